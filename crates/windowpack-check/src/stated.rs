//! What follows from an instance as it was stated. The solver derives the same for itself, and the checker
//! calls none of that.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::Hash;

use windowpack_core::{Instance, Item, Need, Oversize, Pattern, Quantity, Slot};

pub(crate) struct Stated<'a> {
    pub instance: &'a Instance,
    pub has_rules: bool,
    /// The joined rows. A set, or all that is pinned to one bin, is one item in its first row, and its other
    /// rows have no copies.
    pub rows: Cow<'a, [Item]>,
    /// What those items are made of, by their rows.
    wholes: HashMap<usize, Vec<Slot>>,
    /// The first row of each of their members.
    heads: HashMap<usize, usize>,
    /// The kinds of bin that decide what is oversize. The first is the largest.
    largest: Vec<usize>,
}

pub(crate) fn are_within<T: Ord>(sizes: &[T], capacities: &[T]) -> bool {
    sizes.iter().zip(capacities).all(|(size, capacity)| size <= capacity)
}

pub(crate) fn copies(slots: &[Slot]) -> u64 {
    slots.iter().fold(0, |sum, slot| sum.saturating_add(slot.count))
}

/// Whether the kind `bin` offers one of the values that `item` needs.
pub(crate) fn is_met(need: &Need, item: usize, bin: usize) -> bool {
    let meets = |&wanted: &usize| {
        need.offered(bin).iter().any(|&it| it == wanted || [it, wanted].contains(&Need::ANY))
    };
    need.wanted(item).is_empty() || need.wanted(item).iter().any(meets)
}

impl<'a> Stated<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (rows, wholes, heads) = (instance.items().into(), HashMap::new(), HashMap::new());
        let has_rules = instance.states_placement_rules();
        let mut stated = Self { instance, has_rules, rows, wholes, heads, largest: Vec::new() };
        stated.largest = stated.by_size(0..instance.bins().len());
        if has_rules {
            stated.join(|_, row| instance.together(row));
            let is_skipped =
                |own: &Self, row| instance.oversize() == Oversize::Skip && own.is_oversize(row);
            stated.join(|own, row| own.pin(row).filter(|_| !is_skipped(own, row)));
        }
        stated
    }

    /// Makes one item of the rows with equal keys.
    fn join<K: Eq + Hash>(&mut self, key: impl Fn(&Self, usize) -> Option<K>) {
        let (items, mut firsts) = (self.instance.items(), HashMap::new());
        let ordered = (0..items.len()).filter(|&row| self.rows[row].count() > 0);
        for (row, key) in Vec::from_iter(ordered.filter_map(|row| Some((row, key(self, row)?)))) {
            let slots =
                self.wholes.remove(&row).unwrap_or(vec![Slot::new(row, items[row].count())]);
            self.wholes.entry(*firsts.entry(key).or_insert(row)).or_default().extend(slots);
        }
        for first in firsts.into_values() {
            let slots = &self.wholes[&first];
            let penalties: Option<Vec<_>> =
                slots.iter().map(|it| Some((items[it.item].penalty()?, it.count))).collect();
            let whole =
                Item::of_sizes((0..self.instance.resource_count()).map(|at| self.load(at, slots)));
            for slot in slots {
                self.rows.to_mut()[slot.item] = Item::new(Quantity::ZERO).with_count(0);
                self.heads.insert(slot.item, first);
            }
            self.rows.to_mut()[first] = whole.with_penalty(penalties.map(Quantity::total));
        }
    }

    /// `kinds`, the largest and then the easiest to get first, less most that cannot matter for what fits.
    pub fn by_size(&self, kinds: impl Iterator<Item = usize>) -> Vec<usize> {
        let (bins, mut kinds) = (self.instance.bins(), Vec::from_iter(kinds));
        kinds.sort_by_key(|&it| {
            (Reverse(bins[it].capacities()), !bins[it].is_always_available(), bins[it].cost())
        });
        if self.instance.needs().is_empty() {
            kinds.dedup_by(|next, kept| {
                are_within(bins[*next].capacities(), bins[*kept].capacities())
            });
        }
        kinds
    }

    /// The kind that an oversize item's own bin is of.
    pub fn largest(&self) -> usize {
        self.largest[0]
    }

    /// The joined row that `item` is in.
    pub fn head(&self, item: usize) -> usize {
        self.heads.get(&item).copied().unwrap_or(item)
    }

    /// What one copy of a joined row is made of.
    pub fn members(&self, row: usize) -> impl Iterator<Item = Slot> {
        let whole = self.wholes.get(&row);
        whole.into_iter().flatten().copied().chain(whole.is_none().then(|| Slot::new(row, 1)))
    }

    pub fn pin(&self, row: usize) -> Option<u64> {
        self.members(row).find_map(|it| self.instance.pin(it.item))
    }

    /// Whether the kind `bin` meets the needs of a joined row.
    pub fn serves(&self, bin: usize, row: usize) -> bool {
        self.instance
            .needs()
            .iter()
            .all(|need| self.members(row).all(|it| is_met(need, it.item, bin)))
    }

    /// Whether one copy of a joined row keeps to the capacities of the kind `bin`, and to the count limit.
    fn holds(&self, bin: usize, row: usize) -> bool {
        let has_places = self
            .instance
            .max_items()
            .zip(self.wholes.get(&row))
            .is_none_or(|(most, slots)| copies(slots) <= most);
        has_places && are_within(self.rows[row].sizes(), self.instance.bins()[bin].capacities())
    }

    pub fn fits_any(&self, row: usize, kinds: &[usize]) -> bool {
        kinds.iter().any(|&bin| self.holds(bin, row) && self.serves(bin, row))
    }

    /// Whether a joined row may overfill a bin of the largest kind.
    pub fn has_own_bin(&self, row: usize) -> bool {
        self.instance.oversize() == Oversize::OwnBin
            && !self.largest.iter().any(|&bin| self.holds(bin, row))
    }

    pub fn is_oversize(&self, row: usize) -> bool {
        !self.fits_any(row, &self.largest)
    }

    /// What `contents` take of one resource, with the kerf between them.
    pub fn load(&self, resource: usize, contents: &[Slot]) -> Quantity {
        let sizes =
            contents.iter().map(|it| (&self.instance.items()[it.item].sizes()[resource], it.count));
        Quantity::total(sizes.chain([(self.instance.kerf(), copies(contents).saturating_sub(1))]))
    }

    /// The [time](Self::time) of a bin of `pattern`.
    pub fn time_of(&self, Pattern { items, bin, .. }: &Pattern) -> Quantity {
        self.time(
            *bin,
            &Vec::from_iter((0..self.instance.resource_count()).map(|at| self.load(at, items))),
        )
    }

    /// With a fixed number of bins: how long `bin` takes for these `loads`, one for each resource.
    pub fn time(&self, bin: usize, loads: &[Quantity]) -> Quantity {
        let shares = loads
            .iter()
            .zip(self.instance.bins()[bin].capacities())
            .filter_map(|(load, it)| load.checked_div(it));
        let load = if let [load] = loads { Some(load.clone()) } else { shares.max() };
        load.and_then(|load| load.checked_div(self.instance.speed(bin))).unwrap_or(Quantity::ZERO)
    }
}
