//! The items that a plan has no place for: which they are, why, and what would hold them.

use std::cell::LazyCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use windowpack_core::{Proof, Quantity, Slot, Status};
use windowpack_diagnostic::{counted, printable};

use crate::words::Words;
use crate::{Report, summary};

/// The items that one sentence names.
const MAX_NAMED: usize = 6;
/// The sentences in a note of one line.
const MAX_IN_A_NOTE: usize = 3;
/// Counting the bins to add is quadratic in the rows.
const MAX_COUNTED_ROWS: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cause {
    /// No kind of bin is for the item's group, and meets its needs.
    NoKind,
    /// The item fits none of those that are.
    TooLarge,
    /// It fits this kind, and no larger one.
    TooFew(usize),
}

/// The unplaced items by their group and their cause.
pub(crate) type Shortages = BTreeMap<(Option<usize>, Cause), Vec<Slot>>;

impl Report<'_> {
    pub(crate) fn shortages(&self) -> Shortages {
        let (instance, mut all, mut kinds) =
            (self.instance, Shortages::new(), FxHashMap::default());
        let largest_first = LazyCell::new(|| {
            let mut bins = Vec::from_iter(0..instance.bins().len());
            bins.sort_by_cached_key(|&bin| {
                Reverse(instance.bulk(instance.bins()[bin].capacities()))
            });
            bins
        });
        let serving = |group: Option<usize>| {
            let serves = |&bin: &usize| group.is_none_or(|group| instance.serves(bin, group));
            Vec::from_iter(largest_first.iter().copied().filter(serves))
        };
        // A bin must meet the needs of all members of a set.
        let mut sets = FxHashMap::<_, Vec<usize>>::default();
        for &Slot { item, .. } in
            self.solution.packing.unplaced.iter().filter(|_| !instance.needs().is_empty())
        {
            instance.together(item).inspect(|&set| sets.entry(set).or_default().push(item));
        }
        for slot in &self.solution.packing.unplaced {
            let group = instance.groups().of(slot.item);
            let bins = kinds.entry(group).or_insert_with(|| serving(group));
            let set = instance.together(slot.item).and_then(|set| sets.get(set));
            let members = set.map_or(std::slice::from_ref(&slot.item), Vec::as_slice);
            let meets = |bin: usize| members.iter().all(|&item| instance.meets_needs(bin, item));
            let holds = |bin: &&usize| {
                let mut sizes = instance
                    .joined_item(slot.item)
                    .sizes()
                    .iter()
                    .zip(instance.bins()[**bin].capacities());
                sizes.all(|(size, capacity)| size <= capacity) && meets(**bin)
            };
            let cause = match bins.iter().find(holds) {
                Some(&bin) => Cause::TooFew(bin),
                None if !bins.iter().any(|&bin| meets(bin)) => Cause::NoKind,
                None => Cause::TooLarge,
            };
            all.entry((group, cause)).or_default().push(*slot);
        }
        all
    }

    /// For each shortage, such as "missing: 3 x post (2 m); the stock of oak runs out, so add 1 bar of 6 m".
    pub(crate) fn missing(&self) -> impl ExactSizeIterator<Item = String> {
        self.shortages().into_iter().map(|((group, cause), slots)| {
            format!("missing: {}; {}", self.named(&slots), self.remedy(group, cause, &slots))
        })
    }

    /// The first few of `slots`, and how many pieces the others are.
    pub(crate) fn named(&self, slots: &[Slot]) -> String {
        let (named, rest) = slots.split_at(slots.len().min(MAX_NAMED));
        let more = (!rest.is_empty()).then(|| format!("and {} more", summary::total(rest)));
        Vec::from_iter(named.iter().map(|slot| self.describe(slot)).chain(more)).join(", ")
    }

    fn remedy(&self, group: Option<usize>, cause: Cause, slots: &[Slot]) -> String {
        let (instance, words) = (self.instance, self.words());
        let name = group.map(|group| printable(&instance.groups().names()[group]));
        let of_group = name
            .filter(|name| !name.is_empty())
            .map(|name| format!(" for {name}"))
            .unwrap_or_default();
        let Words { kind, large, .. } = words;
        let needs = instance
            .needs_in_words(&Vec::from_iter(slots.iter().take(MAX_NAMED).map(|slot| slot.item)));
        let is_beside = !needs.is_empty() && !matches!(cause, Cause::TooFew(_));
        let of_group = if is_beside { format!("{of_group} with {needs}") } else { of_group };
        match cause {
            _ if !instance.has_stock() => {
                format!("use more {}s, or loosen the limits or the rules", words.bin)
            }
            Cause::NoKind => format!("the stock has no {kind}{of_group}, so add one"),
            Cause::TooLarge => {
                let trim =
                    instance.bins().iter().map(|bin| bin.trim()).max().unwrap_or(&Quantity::ZERO);
                let least = self.by_resource(|at, notation| {
                    let sizes =
                        slots.iter().map(|slot| &instance.joined_item(slot.item).sizes()[at]);
                    let reserve = instance.reserve().get(at).unwrap_or(&Quantity::ZERO);
                    notation.amount(
                        &(&(sizes.max().unwrap_or(&Quantity::ZERO) + reserve) + &(trim + trim)),
                    )
                });

                format!("no {kind}{of_group} is that {large}, so add one of at least {least}")
            }
            Cause::TooFew(bin) => {
                let more = self
                    .bins_for(slots, bin)
                    .map_or(format!("more {kind}s"), |count| counted(count, kind));
                let label = self.bin_name(bin).map_or("of", |_| "like");
                format!(
                    "the stock{of_group} runs out, so add {more} {label} {}",
                    self.bin_label(bin)
                )
            }
        }
    }

    /// A number of bins of the kind `bin` that hold `slots`, by first-fit decreasing.
    fn bins_for(&self, slots: &[Slot], bin: usize) -> Option<u64> {
        let instance = self.instance;
        if instance.has_placement_rules() || slots.len() > MAX_COUNTED_ROWS {
            return None;
        }
        let (mut left, kerf, mut bins) = (slots.to_vec(), instance.kerf(), 0);
        left.sort_by_cached_key(|slot| Reverse(instance.bulk(instance.items()[slot.item].sizes())));
        while !left.is_empty() {
            let mut rooms =
                Vec::from_iter(instance.bins()[bin].capacities().iter().map(|room| room + kerf));
            let mut places = instance.max_items().unwrap_or(u64::MAX);
            let take = |slot: &Slot| {
                let sizes = Vec::from_iter(
                    instance.items()[slot.item].sizes().iter().map(|size| size + kerf),
                );
                let fitting = rooms
                    .iter()
                    .zip(&sizes)
                    .filter_map(|(room, size)| room.checked_div(size)?.floor().to_u64());
                let count = fitting.fold(slot.count.min(places), u64::min);
                for (room, size) in rooms.iter_mut().zip(&sizes) {
                    *room = room.saturating_sub(&(size * &count.into()));
                }
                places -= count;
                count
            };
            let taken = Vec::from_iter(left.iter().map(take));
            let repeat = left
                .iter()
                .zip(&taken)
                .filter_map(|(slot, &count)| slot.count.checked_div(count))
                .min()?;
            left.iter_mut().zip(taken).for_each(|(slot, count)| slot.count -= count * repeat);
            left.retain(|slot| slot.count > 0);
            bins += repeat;
        }
        Some(bins)
    }

    /// What the stock has no room for, what to add, and whether the shortage is proved, if there is one.
    pub fn shortage_note(&self) -> Option<String> {
        let Report { instance, solution, .. } = self;
        let bins = if instance.has_stock() { "the stock" } else { "the bins" };
        let verdict = match (solution.status, solution.proof) {
            (Status::Infeasible, Proof::Search) => {
                format!("{bins} cannot hold all items, as exact search proves")
            }
            (Status::Infeasible, _) => {
                format!("{bins} cannot hold all items, as the certificate proves")
            }
            (Status::Unknown, _) => {
                format!("no way was found to fit all items into {bins}, but none is ruled out")
            }
            _ => return None,
        };
        let unplaced = &solution.packing.unplaced;
        let sizes = self.by_resource(|at, notation| {
            let sizes =
                unplaced.iter().map(|slot| (&instance.items()[slot.item].sizes()[at], slot.count));
            notation.amount(&Quantity::total(sizes))
        });
        let missing = Vec::from_iter(self.missing().take(MAX_IN_A_NOTE)).join("; ");
        Some(format!(
            "{missing} ({verdict}; {} left unplaced, of {sizes} in all)",
            summary::total(unplaced)
        ))
    }
}
