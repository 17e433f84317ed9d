//! Exchanging a few items between two bins.

use windowpack_core::{Pattern, Problem, Slot};

use crate::tuning::MAX_PAIRED_SLOTS;

/// Up to two items of a bin.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Choice {
    pub size: u64,
    items: [Option<usize>; 2],
}

impl Choice {
    pub fn count(&self) -> u64 {
        self.items.iter().flatten().count() as u64
    }

    /// How often `bin` holds it.
    pub fn times_in(&self, bin: &Pattern) -> u64 {
        let copies =
            |item: &usize| bin.items[bin.items.partition_point(|it| it.item < *item)].count;
        let least = self.items.iter().flatten().map(copies).min();
        least.map_or(u64::MAX, |least| least >> u32::from(self.items[0] == self.items[1]))
    }
}

/// Lists, by rising size, nothing, each item of `bin` and perhaps pairs of them. The bin is normalized.
pub(crate) fn list_choices(
    problem: &Problem,
    bin: &Pattern,
    with_pairs: bool,
    choices: &mut Vec<Choice>,
) {
    let size = |slot: &Slot| problem.kinds()[slot.item].size;
    choices.clear();
    choices.push(Choice { size: 0, items: [None; 2] });
    choices.extend(
        bin.items.iter().rev().map(|it| Choice { size: size(it), items: [Some(it.item), None] }),
    );
    if !with_pairs {
        return;
    }
    let paired = bin.items.iter().step_by(bin.items.len().div_ceil(MAX_PAIRED_SLOTS).max(1));
    for (position, first) in paired.clone().enumerate() {
        let pair = |second: &Slot| Choice {
            size: size(first) + size(second),
            items: [first.item, second.item].map(Some),
        };
        choices.extend(paired.clone().skip(position + usize::from(first.count == 1)).map(pair));
    }
    choices.sort_unstable();
}

/// Splits `repeat` of `bins` off, in which the first choice gives way to the second so many `times`.
pub(crate) fn exchanged(
    bins: &mut Pattern,
    repeat: u64,
    [leaving, entering]: [Choice; 2],
    times: u64,
) -> Pattern {
    bins.repeat -= repeat;
    let mut items =
        if bins.repeat == 0 { std::mem::take(&mut bins.items) } else { bins.items.clone() };
    for item in entering.items.into_iter().flatten() {
        match items.binary_search_by_key(&item, |slot| slot.item) {
            Ok(at) => items[at].count += times,
            Err(at) => items.insert(at, Slot::new(item, times)),
        }
    }
    for item in leaving.items.into_iter().flatten() {
        let at = items.partition_point(|slot| slot.item < item);
        items[at].count -= times;
    }
    items.retain(|slot| slot.count > 0);
    Pattern::new(repeat, items).in_bin(bins.bin)
}
