//! An earlier plan to stay near, and what its frozen bins leave to decide.

use std::sync::Arc;

use super::{Instance, InstanceError};
use crate::{Packing, Pattern, Slot};

/// Each bin of a fixed number is then handled on its own.
const MAX_FIXED_BINS: u64 = 100_000;

/// A bin of an [`EarlierPlan`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EarlierBin {
    /// The number that it keeps.
    pub number: u64,
    /// What messages call it. Default: its number.
    pub name: String,
    /// The index of its kind, which it keeps too, or `None` if the bin is gone.
    pub kind: Option<usize>,
    /// What it held, by the indices that those items have now. They may be more copies than are ordered now.
    pub items: Vec<Slot>,
    /// Whether it stays exactly as it is.
    pub is_frozen: bool,
}

impl EarlierBin {
    /// A bin that is not frozen. With a fixed number of bins, its kind follows from its number.
    pub fn new(number: u64, kind: impl Into<Option<usize>>, items: Vec<Slot>) -> Self {
        Self { number, name: number.to_string(), kind: kind.into(), items, is_frozen: false }
    }
}

/// Where the items were before the order changed. A *move* is a copy that was in a bin, is still ordered, and
/// is not in that bin any more.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EarlierPlan {
    /// An instance has them by rising number.
    pub bins: Vec<EarlierBin>,
    /// The most moves that a new plan may make.
    pub max_moves: Option<u64>,
}

impl Instance {
    /// The same instance, whose solutions stay near to an `earlier` plan.
    pub fn starting_from(mut self, mut earlier: EarlierPlan) -> Result<Self, InstanceError> {
        let others = [
            ("balancing", self.is_balanced() && self.bin_count().is_none()),
            ("a multiple of bins", self.bin_multiple().is_some()),
            ("a fixed number of more than 100,000 bins", self.bin_count() > Some(MAX_FIXED_BINS)),
        ];
        if let Some((other, _)) = others.into_iter().find(|it| it.1) {
            return Err(InstanceError::Unsupported { rule: "an earlier plan", other });
        }
        earlier.bins.sort_by_key(|bin| bin.number);
        let mut ordered = Vec::from_iter(self.items.iter().map(|item| item.count));
        let (mut stock, mut previous) = (Vec::from_iter(self.bins.iter().map(|it| it.count)), None);
        let mut frozen = 0;
        for EarlierBin { number, name, kind, items, is_frozen } in &mut earlier.bins {
            let fault = |fault| Err(InstanceError::BadEarlierBin { bin: name.clone(), fault });
            if let Some(count) = self.bin_count() {
                let own = if self.has_unlike_bins() { *number as usize } else { 0 };
                *kind = kind.and((*number < count).then_some(own));
            }
            let is_unknown =
                |it: &Slot| it.item >= ordered.len() || it.count > super::MAX_TOTAL_COUNT;
            if previous.replace(*number) == Some(*number) || *number > super::MAX_TOTAL_COUNT {
                return fault("has the number of another, or one that is too large");
            } else if *kind >= Some(stock.len()) || items.iter().any(is_unknown) {
                return fault("names an item or a kind of bin that the instance lacks");
            }
            crate::packing::normalize_slots(items);
            if !*is_frozen {
                continue;
            }
            let Some(left) = kind.map(|it| &mut stock[it]).filter(|it| **it != Some(0)) else {
                return fault("is frozen, but is no longer among the bins");
            };
            if items.is_empty() || items.iter().any(|it| it.count > ordered[it.item]) {
                return fault("is frozen, but its contents are not all ordered");
            }
            left.iter_mut().for_each(|left| *left -= 1);
            items.iter().for_each(|it| ordered[it.item] -= it.count);
            frozen += 1;
            if self.bin_count() == Some(frozen) && ordered.iter().any(|&it| it > 0) {
                return fault("is frozen like all others, which leaves no bin for the other items");
            }
        }
        self.earlier = Some(Arc::new(earlier));
        Ok(self)
    }

    /// The plan that it [starts from](Self::starting_from).
    pub fn earlier(&self) -> Option<&EarlierPlan> {
        self.earlier.as_deref()
    }

    /// Its bins by rising number, or none without such a plan.
    #[doc(hidden)]
    pub fn earlier_bins(&self) -> &[EarlierBin] {
        self.earlier().map_or(&[], |it| &it.bins)
    }

    /// The number after those of all earlier bins.
    #[doc(hidden)]
    pub fn first_new_number(&self) -> u64 {
        self.earlier_bins().last().map_or(0, |bin| bin.number + 1)
    }

    #[doc(hidden)]
    pub fn has_frozen_bins(&self) -> bool {
        self.earlier_bins().iter().any(|bin| bin.is_frozen)
    }

    /// The frozen bins of that plan, with their numbers.
    pub fn frozen(&self) -> Packing {
        let bins = self.earlier_bins().iter().filter(|it| it.is_frozen);
        let numbered = |it: &EarlierBin| {
            (it.number, Pattern::new(1, it.items.clone()).in_bin(it.kind.unwrap_or(0)))
        };
        let (numbers, patterns) = bins.map(numbered).unzip();
        Packing { numbers, patterns, ..Packing::default() }
    }

    /// The items and the bins that some `settled` bins leave, with no earlier plan. Unlike bins are numbered anew.
    #[doc(hidden)]
    pub fn rest(&self, settled: &[Pattern]) -> Self {
        let mut rest = Self { earlier: None, ..self.clone() };
        for Pattern { items, bin, repeat } in settled {
            items.iter().for_each(|it| rest.items[it.item].count -= it.count * repeat);
            rest.bins[*bin].count.iter_mut().for_each(|count| *count -= repeat);
        }
        rest.recount_bins();
        rest.update_reach();
        rest.join();
        rest
    }
}
