//! Columns that differ from a good one in a few items. With several resources they are found far
//! sooner than the oracle's.

use std::cmp::Reverse;
use std::ops::Range;

use windowpack_core::{Budget, Pattern, Slot};

use crate::master::{Column, Master};
use crate::prices::Prices;
use crate::tuning::{CLEAR_GAIN, MIN_ITEMS_FOR_NEIGHBOURS, SLOTS_PER_GROUP};
use crate::work;

/// The best neighbour of each column that the solution may use, where it is worth more than the
/// threshold of its kind. Conflicts and cuts are not heeded, so `master` must have none.
pub(super) fn improved(
    master: &Master,
    prices: &Prices,
    thresholds: &[u64],
    budget: &mut Budget,
) -> Vec<Column> {
    let mut by_price: Vec<usize> =
        (0..master.large.len()).filter(|&it| prices.large[it] > 0).collect();
    by_price.sort_by_key(|&it| Reverse(prices.large[it]));
    let worth = |slots: &[Slot]| -> u128 {
        slots.iter().map(|it| u128::from(prices.large[it.item]) * u128::from(it.count)).sum()
    };
    let mut found = Vec::new();
    for column @ Column { contents, bin, .. } in &master.columns {
        let (threshold, margin) =
            (u128::from(thresholds[*bin]), u128::from(thresholds[*bin] / CLEAR_GAIN));
        let items: u64 = contents.iter().map(|it| it.count).sum();
        if items < MIN_ITEMS_FOR_NEIGHBOURS
            || worth(contents) + margin < threshold
            || budget.check().is_err()
        {
            continue;
        }
        let mut best = (threshold + margin, None);
        for first in (0..contents.len()).step_by(SLOTS_PER_GROUP) {
            let group = first..contents.len().min(first + SLOTS_PER_GROUP);
            refill(master, column, group, &by_price, budget, |slots| {
                if worth(slots) > best.0 {
                    best = (worth(slots), Some(slots.to_vec()));
                }
            });
        }
        found.extend(best.1.map(|slots| Pattern::new(1, slots).in_bin(*bin)));
    }
    found.iter_mut().for_each(Pattern::normalize);
    found.sort_unstable();
    found.dedup();
    found.into_iter().map(|it| Column::new(it.items.into()).in_bin(it.bin)).collect()
}

/// Visits `column` without one or two copies from a `group` of its slots, and filled up with other items
/// by price.
fn refill(
    master: &Master,
    Column { contents, bin, .. }: &Column,
    group: Range<usize>,
    by_price: &[usize],
    budget: &mut Budget,
    mut visit: impl FnMut(&[Slot]),
) {
    let (piece, mut open) =
        (|item: usize| master.large[item].piece(), master.open_bin(*bin, contents));
    let held = |item: usize| {
        contents.binary_search_by_key(&item, |it| it.item).map_or(0, |at| contents[at].count)
    };
    let load: u64 = contents.iter().map(|it| master.large[it.item].size * it.count).sum();
    // Few items fit even without the whole group, where many clash.
    let mut without = open.clone();
    contents[group.clone()].iter().for_each(|it| without.remove(piece(it.item), it.count));
    let offered = by_price.iter().filter(|&&item| without.fits(piece(item)));
    let offered =
        offered.map(|&item| (item, master.large[item].size, master.large[item].count - held(item)));
    let offered: Vec<_> = offered.filter(|it| it.2 > 0).collect();
    budget.spend(work::fitting(by_price.len(), open.tags().len()));

    let paired = if group.start == 0 { group.end } else { 0 };
    let pairs = (0..paired)
        .flat_map(|first| (first..paired).map(move |second| [Some(first), Some(second)]));
    let mut slots = Vec::new();
    for leaving in group.map(|at| [Some(at), None]).chain(pairs) {
        if leaving[0] == leaving[1] && leaving[0].is_some_and(|at| contents[at].count < 2) {
            continue;
        }
        slots.clear();
        slots.extend_from_slice(contents);
        let (mut room, mut tests) = (master.capacity_of(*bin).saturating_sub(load), 0);
        let leaving = leaving.into_iter().flatten();
        for at in leaving.clone() {
            slots[at].count -= 1;
            room += master.large[slots[at].item].size;
            open.remove(piece(slots[at].item), 1);
        }
        for &(item, size, left) in &offered {
            if size <= room && leaving.clone().all(|at| contents[at].item != item) {
                let copies = open.admit(piece(item), left);
                (room, tests) = (room - size * copies, tests + 1);
                slots.extend((copies > 0).then_some(Slot::new(item, copies)));
            }
        }
        visit(&slots);
        slots[contents.len()..].iter().for_each(|it| open.remove(piece(it.item), it.count));
        leaving.for_each(|at| open.add(piece(contents[at].item), 1));
        budget.spend(work::refilling(offered.len()) + work::fitting(tests + 8, open.tags().len()));
    }
}
