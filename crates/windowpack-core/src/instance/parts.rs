//! An instance's groups, each as an instance of its own.

use std::collections::BTreeMap;

use super::{Instance, LabelLimit};
use crate::{Bin, Packing, Pattern, Quantity, Slot};

/// Builds a group's instance when it is wanted, with just the bins that the group may use. Thousands
/// of groups beside thousands of kinds of bin then need no memory for their product.
pub struct Parts<'a> {
    instance: &'a Instance,
    items: Vec<Vec<usize>>,
    /// For each group, the kinds of bin that are kept for it.
    kept: Vec<Vec<usize>>,
    shared: Vec<usize>,
}

/// The items of one group, with some of the kinds of bin.
pub struct Part {
    /// It has no groups.
    pub instance: Instance,
    /// The index in the whole instance of each kind of bin, rising.
    pub bins: Vec<usize>,
}

impl Part {
    /// Its instance, with each kind of bin at the `cost` for its index in the whole instance.
    pub fn with_costs(&self, cost: impl Fn(usize) -> Quantity) -> Instance {
        let mut instance = self.instance.clone();
        instance.bins.iter_mut().zip(&self.bins).for_each(|(it, &bin)| it.cost = cost(bin));
        instance.join();
        instance
    }
}

impl<'a> Parts<'a> {
    /// Sorts the items and the bins of `instance` by their group.
    pub fn new(instance: &'a Instance) -> Self {
        let empty = vec![Vec::new(); instance.groups.names().len()];
        let mut parts = Self { instance, items: empty.clone(), kept: empty, shared: Vec::new() };
        for (item, group) in (0..).map_while(|item| Some((item, instance.groups.of(item)?))) {
            parts.items[group].push(item);
        }
        for bin in 0..instance.bins.len() {
            match instance.kept_for(bin) {
                None => parts.shared.push(bin),
                Some(Some(group)) => parts.kept[group].push(bin),
                Some(None) => {}
            }
        }
        parts
    }

    /// For each group, the index in the whole instance of each of its items.
    pub fn items(&self) -> &[Vec<usize>] {
        &self.items
    }

    /// The kinds of bin that are kept for no group.
    pub fn shared(&self) -> &[usize] {
        &self.shared
    }

    /// The kinds of bin that are kept for `group`.
    pub fn kept_for(&self, group: usize) -> &[usize] {
        &self.kept[group]
    }

    /// `group` with all the bins that it may use.
    pub fn alone(&self, group: usize) -> Part {
        self.within(group, &self.shared, |_| None)
    }

    /// `group` with its own bins and those of the `shared` kinds, of each at most its `limit`.
    pub fn within(
        &self,
        group: usize,
        shared: &[usize],
        limit: impl Fn(usize) -> Option<u64>,
    ) -> Part {
        let whole = self.instance;
        let usable = shared.iter().chain(&self.kept[group]);
        let count = |bin: usize| whole.bins[bin].count.into_iter().chain(limit(bin)).min();
        // A need that only other kinds meet is still met by some kind, of which the part has none.
        let others = (0..whole.bins.len())
            .take_while(|_| !whole.needs().is_empty())
            .map(|bin| (bin, Some(0)));
        whole.part(&self.items[group], usable.map(|&bin| (bin, count(bin))).chain(others))
    }
}

impl Instance {
    /// Some of the items, with some kinds of bin and their new counts.
    fn part(&self, items: &[usize], bins: impl Iterator<Item = (usize, Option<u64>)>) -> Part {
        // The largest kinds decide what is oversize, so they are there even if the part may use none.
        let largest = self.outermost.iter().map(|&bin| (bin, Some(0)));
        let mut bins: Vec<_> = bins.chain(largest).collect();
        bins.sort_by_key(|it| it.0);
        bins.dedup_by_key(|it| it.0);
        let instance = self.with_only(items, &bins);
        Part { instance, bins: bins.into_iter().map(|it| it.0).collect() }
    }

    /// The part that must pack just the items of `patterns`, which are of one group. It has their bins, and
    /// the `spare` ones of their kinds and of some other `kinds`. Also returns the index here of each of its
    /// items, and `patterns` in its terms.
    #[doc(hidden)]
    pub fn part_for(
        &self,
        patterns: &[Pattern],
        kinds: impl Iterator<Item = usize>,
        spare: &[Option<u64>],
    ) -> (Part, Vec<usize>, Packing) {
        let mut stock: BTreeMap<usize, Option<u64>> = kinds.map(|bin| (bin, spare[bin])).collect();
        let mut all = Pattern::new(1, Vec::new());
        for Pattern { items, bin, repeat } in patterns {
            stock.entry(*bin).or_insert(spare[*bin]).iter_mut().for_each(|count| *count += repeat);
            all.items.extend(items.iter().map(|it| Slot::new(it.item, it.count * repeat)));
        }
        all.normalize();
        let items: Vec<usize> = all.items.iter().map(|it| it.item).collect();
        let mut part = self.part(&items, stock.into_iter());
        for (item, packed) in part.instance.items.iter_mut().zip(&all.items) {
            (item.count, item.penalty) = (packed.count, None);
        }
        part.instance.join();
        let place = |among: &[usize], own: usize| among.partition_point(|&it| it < own);
        let own = patterns
            .iter()
            .map(|it| it.renumbered(|it| place(&items, it), |it| place(&part.bins, it)));
        let own = Packing::new(own.collect(), Vec::new());
        (part, items, own)
    }

    /// Each group as an instance of its own, with the index here of each of its items. It has the
    /// same kinds of bin: none of those that are kept for another group, and all of the others.
    pub fn split_by_group(&self) -> Vec<(Self, Vec<usize>)> {
        let kept_for: Vec<_> = (0..self.bins.len()).map(|bin| self.kept_for(bin)).collect();
        let part = |(group, items): (usize, Vec<usize>)| {
            let count = |(bin, kept_for): (usize, &Option<Option<usize>>)| {
                let is_usable = kept_for.is_none_or(|it| it == Some(group));
                (bin, if is_usable { self.bins[bin].count } else { Some(0) })
            };
            let bins: Vec<_> = kept_for.iter().enumerate().map(count).collect();
            (self.with_only(&items, &bins), items)
        };
        Parts::new(self).items.into_iter().enumerate().map(part).collect()
    }

    /// The same with labels as its groups, if it has none, each item has a label and a bin holds only one.
    #[doc(hidden)]
    pub fn parted_by_label(&self) -> Option<Self> {
        let parts = |it: &&LabelLimit| {
            it.most() == 1 && (0..self.items.len()).all(|item| it.label(item).is_some())
        };
        let limit =
            self.max_labels().iter().find(parts).filter(|_| self.groups.names().is_empty())?;
        let mut parted = self.without_groups();
        parted.groups = limit.labels().clone();
        parted.join();
        Some(parted)
    }

    /// The same items with no groups, so that any of them may share any bin.
    pub fn without_groups(&self) -> Self {
        self.with_only(&Vec::from_iter(0..self.items.len()), &self.every_bin())
    }

    pub(super) fn every_bin(&self) -> Vec<(usize, Option<u64>)> {
        self.bins.iter().map(Bin::count).enumerate().collect()
    }

    /// Some of the items under the same rules, without groups. `bins` are kinds with their new counts,
    /// in rising order and with the largest among them.
    pub(super) fn with_only(&self, items: &[usize], bins: &[(usize, Option<u64>)]) -> Self {
        let bin = |&(bin, count): &(usize, Option<u64>)| Bin {
            count,
            group: None,
            ..self.bins[bin].clone()
        };
        let builder = Self::with_bins(bins.iter().map(bin))
            .items(items.iter().map(|&item| self.items[item].clone()))
            .resources(&self.resource_names)
            .max_items(self.max_items)
            .kerf(self.kerf.clone())
            .oversize(self.oversize)
            .keep_offcuts(self.min_offcut.clone());
        let place = |&bin: &usize| bins.partition_point(|it| it.0 < bin);
        let (largest, outermost) =
            (place(&self.largest), self.outermost.iter().map(place).collect());
        let (has_stock, placement) =
            (self.has_stock, self.placement.among(items, bins.iter().map(|it| it.0)));
        let mut part = Self { has_stock, largest, outermost, placement, ..builder.0 };
        part.update_reach();
        part.join();
        part
    }
}
