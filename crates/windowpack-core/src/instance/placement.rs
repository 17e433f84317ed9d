//! Placement rules as a user states them: together, apart, pins and speeds.

use super::{Instance, InstanceBuilder, InstanceError, LabelLimit, Need};
use crate::{Groups, Quantity};

/// With pins or speeds each bin is a kind of its own, so their number is limited.
const MAX_UNLIKE_BINS: u64 = 100_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Placement {
    pub together: Groups,
    pub apart: Groups,
    pub conflicts: Vec<(usize, usize)>,
    pub pins: Vec<Option<u64>>,
    /// Once it is settled, there is one for each bin wherever the bins are unlike.
    pub speeds: Vec<Quantity>,
    pub has_speeds: bool,
    pub needs: Vec<Need>,
    pub max_labels: Vec<LabelLimit>,
    pub max_per_label: Vec<LabelLimit>,
    /// For each item, whether it is skipped since no kind of bin that meets its needs holds it.
    pub unserved: Vec<bool>,
}

/// The number of the label of `item`, unless that is empty.
pub(super) fn label(labels: &Groups, item: usize) -> Option<usize> {
    labels.of(item).filter(|&it| !labels.names()[it].is_empty())
}

pub(super) fn name(labels: &Groups, item: usize) -> Option<&str> {
    label(labels, item).map(|it| &labels.names()[it][..])
}

/// The labels of some of the `items`.
pub(super) fn among(labels: &Groups, items: &[usize]) -> Groups {
    labels.alike().with(items.iter().filter_map(|&item| Some(&labels.names()[labels.of(item)?])))
}

impl InstanceBuilder {
    /// Gives each item a label. All copies of the items with one label are a *set*, which shares a bin or
    /// is left out as a whole. An empty label is none, and letter case and outer spaces do not count.
    ///
    /// ```
    /// use windowpack_core::{Instance, Item};
    ///
    /// let tests = Instance::with_speeds([2.into(), 1.into()]).items([4, 3, 2].map(|it: u64| Item::new(it.into())));
    /// let tests = tests.together(["db", "", "db"]).pins([None, Some(1), None]).build()?;
    /// assert_eq!((tests.together(2), tests.pin(1)), (Some("db"), Some(1)));
    /// # Ok::<(), windowpack_core::InstanceError>(())
    /// ```
    pub fn together(mut self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.0.placement.together = labels.into_iter().collect();
        self
    }

    /// Gives each item a label, as for [`together`](Self::together). No two items with one label share a
    /// bin, and nor do two copies.
    pub fn apart(mut self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.0.placement.apart = labels.into_iter().collect();
        self
    }

    /// Takes the labels of [`together`](Self::together) and [`apart`](Self::apart) as groups, which may
    /// compare them exactly.
    pub fn labels(mut self, together: Groups, apart: Groups) -> Self {
        (self.0.placement.together, self.0.placement.apart) = (together, apart);
        self
    }

    /// Keeps the two items of each pair, by their indices, out of each other's bins. An item that is
    /// paired with itself goes one copy to a bin.
    pub fn conflicts(mut self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let pairs = pairs.into_iter().map(|(a, b)| (a.min(b), a.max(b)));
        self.0.placement.conflicts = pairs.collect();
        self.0.placement.conflicts.sort_unstable();
        self.0.placement.conflicts.dedup();
        self
    }

    /// With a [fixed number of bins](Self::bin_count): for each item, the bin that all its copies go to,
    /// counted from 0. With a stock it is the index of a kind, which is one bin if its count is 1.
    pub fn pins(mut self, pins: impl IntoIterator<Item = Option<u64>>) -> Self {
        self.0.placement.pins = pins.into_iter().collect();
        self
    }

    /// Uses one bin for each speed. The cost is then the largest of the loads, each divided by its bin's speed.
    pub fn speeds(mut self, speeds: impl IntoIterator<Item = Quantity>) -> Self {
        self.0.placement.speeds = speeds.into_iter().collect();
        self.0.placement.has_speeds = true;
        self
    }
}

impl Instance {
    /// Starts an instance with a bin of any capacity for each of the [speeds](InstanceBuilder::speeds).
    pub fn with_speeds(speeds: impl IntoIterator<Item = Quantity>) -> InstanceBuilder {
        Self::with_bin_count(1).bin_count(None).speeds(speeds)
    }

    /// The label of the set that `item` belongs to.
    pub fn together(&self, item: usize) -> Option<&str> {
        name(&self.placement.together, item)
    }

    /// The label whose other items may not share a bin with `item`.
    pub fn apart(&self, item: usize) -> Option<&str> {
        name(&self.placement.apart, item)
    }

    /// The pairs of items that may not share a bin, in rising order.
    pub fn conflicts(&self) -> &[(usize, usize)] {
        &self.placement.conflicts
    }

    /// The bin that `item` is pinned to, among a fixed number.
    pub fn pin(&self, item: usize) -> Option<u64> {
        *self.placement.pins.get(item)?
    }

    /// The speed of each bin, if speeds were stated.
    pub fn speeds(&self) -> Option<&[Quantity]> {
        self.placement.has_speeds.then_some(&self.placement.speeds)
    }

    /// Whether there are pins or speeds. Each bin is then a kind of its own, so that a pattern's
    /// [`bin`](Pattern::bin) is the number of its bin.
    pub fn has_unlike_bins(&self) -> bool {
        !self.placement.speeds.is_empty()
    }

    /// Whether any item is tied to another, has a label or a need, or is pinned, or the bins have speeds.
    pub fn has_placement_rules(&self) -> bool {
        self.joined.is_some()
    }

    /// As [`has_placement_rules`](Self::has_placement_rules), from the rules themselves. It may look at every item.
    #[doc(hidden)]
    pub fn states_placement_rules(&self) -> bool {
        !self.placement.is_empty()
    }

    /// The speed of the kind `bin`, which is 1 unless speeds were stated.
    pub fn speed(&self, bin: usize) -> &Quantity {
        self.placement.speeds.get(bin).unwrap_or(&Quantity::ONE)
    }
}

impl Placement {
    /// Whether no rule has any effect.
    pub fn is_empty(&self) -> bool {
        let has_labels = |labels: &Groups| labels.names().iter().any(|name| !name.is_empty());
        !has_labels(&self.together)
            && !has_labels(&self.apart)
            && self.conflicts.is_empty()
            && self.speeds.is_empty()
            && !self.limits().any(|it| has_labels(&it.labels))
            && self.needs.iter().flat_map(|it| &it.wanted).all(|it| it.is_empty())
    }

    pub fn limits(&self) -> impl Iterator<Item = &LabelLimit> {
        self.max_labels.iter().chain(&self.max_per_label)
    }

    /// Checks the rules for so many `items`, and returns the number of bins if that is fixed.
    pub fn settle(
        &mut self,
        items: usize,
        bins: Option<u64>,
    ) -> Result<Option<u64>, InstanceError> {
        let lists = [
            ("labels for together", self.together.item_count()),
            ("labels for apart", self.apart.item_count()),
            ("pins", self.pins.len()),
        ];
        let needs = self.needs.iter().map(|it| ("needs", it.wanted.len()));
        let limits = self.limits().map(|it| ("labels for a limit", it.labels.item_count()));
        if let Some(limit) = self.limits().find(|it| it.most() == 0) {
            return Err(InstanceError::ZeroLabelLimit { name: limit.name().into() });
        }
        if let Some((list, length)) =
            lists.into_iter().chain(needs).chain(limits).find(|it| ![0, items].contains(&it.1))
        {
            return Err(InstanceError::WrongListLength { list, length, items });
        }
        if let Some(&(_, index)) = self.conflicts.iter().find(|it| it.1 >= items) {
            return Err(InstanceError::UnknownConflict { index, items });
        }
        if self.speeds.iter().any(Quantity::is_zero) {
            return Err(InstanceError::ZeroSpeed);
        }
        let speeds = self.has_speeds.then_some(self.speeds.len() as u64);
        if let Some((speeds, bins)) = speeds.zip(bins).filter(|it| it.0 != it.1) {
            return Err(InstanceError::WrongSpeedCount { speeds, bins });
        }
        let (bins, has_pins) = (bins.or(speeds), self.pins.iter().any(Option::is_some));
        if has_pins || self.has_speeds {
            let bins = bins.ok_or(InstanceError::PinsWithoutBinCount)?;
            if bins > MAX_UNLIKE_BINS {
                let (rule, other) = ("pins or speeds", "more than 100,000 bins");
                return Err(InstanceError::Unsupported { rule, other });
            }
            if let Some((item, pin)) = (0..).zip(&self.pins).find(|it| *it.1 >= Some(bins)) {
                return Err(InstanceError::UnknownPin { item, pin: pin.unwrap_or(bins), bins });
            }
            self.speeds.resize(bins as usize, Quantity::ONE);
        }
        Ok(bins)
    }

    /// The rules for some of the `items`, which are rising, and some `bins`. A part has no fixed number of bins.
    pub fn among(&self, items: &[usize], bins: impl Iterator<Item = usize> + Clone) -> Self {
        let limits = |all: &[LabelLimit]| all.iter().map(|it| it.among(items)).collect();
        let partners = |(own, &item): (usize, &usize)| {
            let pairs = &self.conflicts[self.conflicts.partition_point(|it| it.0 < item)..];
            let pairs = pairs.iter().take_while(move |it| it.0 == item);
            pairs.filter_map(move |it| Some((own, items.binary_search(&it.1).ok()?)))
        };
        let conflicts = items.iter().enumerate().flat_map(partners).collect();
        Self {
            together: among(&self.together, items),
            apart: among(&self.apart, items),
            needs: self.needs.iter().map(|it| it.among(items, bins.clone())).collect(),
            max_labels: limits(&self.max_labels),
            max_per_label: limits(&self.max_per_label),
            unserved: items.iter().filter_map(|&it| self.unserved.get(it).copied()).collect(),
            conflicts,
            ..Self::default()
        }
    }
}
