//! Placement rules that no packing can keep.

use std::collections::HashMap;

use super::joined::{Members, copies};
use super::{Instance, InstanceError};
use crate::{Item, Oversize, Slot};

impl Instance {
    /// Refuses rules that contradict each other, and sets that the oversize policy has no place for.
    pub(super) fn validate_joined(&self) -> Result<(), InstanceError> {
        let Some(joined) = &self.joined else { return Ok(()) };
        let contradiction = |item, other, demands: String| {
            let sharing = match self.together(item).filter(|&it| Some(it) == self.together(other)) {
                Some(set) => format!("are together as {set:?}"),
                None => "are tied to one bin by pins".into(),
            };
            Err(InstanceError::Contradiction {
                item,
                other,
                demands: format!("{sharing}, but {demands}"),
            })
        };
        for &(item, other) in &self.placement.conflicts {
            let is_whole = matches!(joined.members[joined.row_of[item]], Members::Whole(_));
            let shares = joined.row_of[item] == joined.row_of[other];
            if is_whole && shares && (item != other || self.items[item].count > 1) {
                return contradiction(item, other, "also in conflict".into());
            }
        }
        for (members, whole) in joined.members.iter().zip(&joined.instance.items) {
            let Members::Whole(slots) = members else { continue };
            let (first, mut labelled) = (slots[0].item, HashMap::new());
            let pinned = slots.iter().map(|it| it.item).find(|&it| self.pin(it).is_some());
            for &Slot { item, count } in slots {
                if self.groups.of(item) != self.groups.of(first) {
                    return contradiction(first, item, "of different groups".into());
                }
                if let Some((pin, other)) = self.pin(item).zip(pinned)
                    && let Some(others) = self.pin(other).filter(|&it| it != pin)
                {
                    return contradiction(
                        other,
                        item,
                        format!("pinned to bins {others} and {pin}"),
                    );
                }
                if let Some(label) = self.apart(item)
                    && let Some(other) =
                        labelled.insert(label, item).or((count > 1).then_some(item))
                {
                    return contradiction(other, item, format!("also apart as {label:?}"));
                }
            }
            if let Some((other, demands)) = self.broken_limit(slots) {
                return contradiction(first, other, demands);
            }
            if self.is_oversize(whole) {
                self.validate_oversize(slots, whole, pinned.and_then(|it| self.pin(it)))?;
            }
        }
        Ok(())
    }

    /// The item with which `slots` first exceed a limit on labels, and that limit in words.
    fn broken_limit(&self, slots: &[Slot]) -> Option<(usize, String)> {
        let limits = self.max_labels().iter().map(|it| (it, true));
        limits.chain(self.max_per_label().iter().map(|it| (it, false))).find_map(
            |(limit, counts_labels)| {
                let (mut held, name, most) = (HashMap::<_, u64>::new(), limit.name(), limit.most());
                slots.iter().find_map(|slot| {
                    let label = limit.label(slot.item)?;
                    *held.entry(label).or_default() += slot.count;
                    let demands = match counts_labels {
                        true if held.len() as u64 > most => {
                            format!("with them a bin has over {most} label(s) of {name:?}")
                        }
                        false if held[label] > most => format!(
                            "with them a bin has over {most} item(s) with the {name} {label:?}"
                        ),
                        _ => return None,
                    };
                    Some((slot.item, demands))
                })
            },
        )
    }

    fn validate_oversize(
        &self,
        slots: &[Slot],
        whole: &Item,
        pin: Option<u64>,
    ) -> Result<(), InstanceError> {
        let item = slots[0].item;
        let set = self
            .together(item)
            .filter(|&set| slots.iter().all(|it| self.together(it.item) == Some(set)));
        let is_allowed = match self.oversize {
            Oversize::Error => whole.penalty.is_some(),
            Oversize::OwnBin if !self.bins[self.largest].is_always_available() => {
                return Err(InstanceError::NoOwnBin { item });
            }
            Oversize::OwnBin => true,
            Oversize::Skip => set.is_some(),
        };
        let excess = match self.max_items.filter(|&it| copies(slots) > it) {
            _ if is_allowed => return Ok(()),
            Some(limit) => format!("{} items, more than the limit of {limit}", copies(slots)),
            None if self.has_several_resources() => format!("too much {}", self.lacking(whole)),
            None => {
                format!("the size {}, more than the capacity {}", whole.size(), self.capacity())
            }
        };
        let items = slots.iter().map(|it| it.item).collect();
        Err(match set {
            Some(set) => InstanceError::OversizeSet { items, set: set.into(), excess },
            None => InstanceError::OverfullPins { items, bin: pin.unwrap_or(0), excess },
        })
    }
}
