//! A packing in its canonical form, which is the only one that is checked.

use std::borrow::Cow;

use windowpack_core::{Instance, Packing, Pattern, Slot};

use crate::Refutation;

/// Every index is in range, and every item is there as often as it was ordered. Each list names an item at most
/// once, in rising order and with a count above zero. No bin is empty.
pub(crate) struct Plan<'a>(Cow<'a, Packing>);

impl<'a> Plan<'a> {
    pub fn new(instance: &Instance, packing: &'a Packing) -> Result<Self, Refutation> {
        let (rows, kinds) = (instance.items().len(), instance.bins().len());
        let (mut found, mut is_canonical) = (vec![0u64; rows], true);
        let bins = packing.patterns.iter().map(|pattern| (&pattern.items, pattern.repeat));
        for (slots, repeat) in
            bins.chain([&packing.rejected, &packing.skipped, &packing.unplaced].map(|it| (it, 1)))
        {
            is_canonical &= slots.is_sorted_by(|left, right| left.item < right.item);
            for &Slot { item, count, .. } in slots {
                let total = found.get_mut(item).ok_or(Refutation::UnknownItem { item, rows })?;
                *total = total.saturating_add(count.saturating_mul(repeat));
                is_canonical &= count > 0;
            }
        }
        for (item, (ordered, found)) in
            instance.items().iter().map(|it| it.count()).zip(found).enumerate()
        {
            if found < ordered {
                return Err(Refutation::LostItem { item, ordered, found });
            } else if found > ordered {
                return Err(Refutation::ExtraItem { item, ordered, found });
            }
        }
        for (pattern, &Pattern { ref items, bin, .. }) in packing.patterns.iter().enumerate() {
            if bin >= kinds {
                return Err(Refutation::UnknownBin { pattern, bin, kinds });
            } else if items.iter().all(|slot| slot.count == 0) {
                return Err(Refutation::EmptyBin { pattern });
            }
        }
        let mut packing = Cow::Borrowed(packing);
        for slots in (!is_canonical).then(|| packing.to_mut().lists()).into_iter().flatten() {
            slots.retain(|slot| slot.count > 0);
            slots.sort_unstable();
            let merged = slots.chunk_by(|left, right| left.item == right.item);
            *slots = merged.map(|it| Slot::new(it[0].item, crate::stated::copies(it))).collect();
        }
        Ok(Self(packing))
    }

    pub fn packing(&self) -> &Packing {
        &self.0
    }

    /// The patterns that stand for any bin, each with its index in the packing.
    pub fn patterns(&self) -> impl Iterator<Item = (usize, &Pattern)> + Clone {
        self.0.patterns.iter().enumerate().filter(|it| it.1.repeat > 0)
    }

    pub fn pattern(&self, index: usize) -> Option<&Pattern> {
        self.0.patterns.get(index).filter(|it| it.repeat > 0)
    }

    pub fn bin_count(&self) -> u64 {
        self.patterns().map(|it| it.1.repeat).sum()
    }

    pub fn rejected(&self) -> &[Slot] {
        &self.0.rejected
    }

    pub fn skipped(&self) -> &[Slot] {
        &self.0.skipped
    }

    pub fn unplaced(&self) -> &[Slot] {
        &self.0.unplaced
    }
}
