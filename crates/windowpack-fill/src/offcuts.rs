//! Gathering waste into fewer, longer pieces.

use std::cmp::Reverse;

use windowpack_core::internal::{Subset, merge_equal_neighbours};
use windowpack_core::{Budget, Pattern, Problem};

use crate::exchange::{Allowance, exchanged, list_subsets};
use crate::tuning::{PATTERN_WORK, exchange_work};

/// Bins with room.
struct Open {
    bins: Pattern,
    room: u64,
    /// Rising in size.
    subsets: Vec<Subset>,
}

impl Open {
    fn new(problem: &Problem, bins: Pattern) -> Self {
        let mut subsets = Vec::new();
        list_subsets(problem, &bins, true, &mut subsets);
        Self { room: problem.room(&bins), subsets, bins }
    }
}

/// Exchanges items between bins, while `budget` lasts, so that the roomier of two gets more room.
/// The cost stays the same, and the total of the rooms of `min_room` or more never falls.
pub fn gather_waste(
    problem: &Problem,
    bins: Vec<Pattern>,
    min_room: u64,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let (mut done, mut open) = (Vec::new(), Vec::new());
    for mut bins in bins {
        bins.normalize();
        if problem.room(&bins) == 0 { done.push(bins) } else { open.push(Open::new(problem, bins)) }
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) && budget.keep_going(PATTERN_WORK * open.len() as u64) {
        open.sort_by_key(|it| Reverse(it.room));
        for mut roomy in 0..open.len() {
            let mut other = 0;
            while other < open.len() && open[roomy].bins.repeat > 0 && budget.check().is_ok() {
                let (left, right) = (&open[roomy], &open[other]);
                let repeat = left.bins.repeat.min(right.bins.repeat) >> u32::from(roomy == other);
                budget.spend(exchange_work(left.subsets.len()));
                let found = (repeat > 0).then(|| best_exchange(problem, left, right, min_room));
                if let Some([out, back]) = found.flatten() {
                    let fuller = exchanged(&mut open[other].bins, repeat, [back, out], 1);
                    let emptier = exchanged(&mut open[roomy].bins, repeat, [out, back], 1);
                    open.extend([fuller, emptier].map(|bins| Open::new(problem, bins)));
                    (roomy, has_changed) = (open.len() - 1, true);
                }
                other += 1;
            }
        }
        open.retain(|it| it.bins.repeat > 0 && !it.bins.items.is_empty());
        open.sort_by(|left, right| left.bins.cmp(&right.bins));
        merge_equal_neighbours(
            &mut open,
            |a, b| a.bins.items == b.bins.items && a.bins.bin == b.bins.bin,
            |kept, next| kept.bins.repeat += next.bins.repeat,
        );
    }
    done.extend(open.into_iter().map(|it| it.bins));
    done
}

/// What leaves `roomy` and what comes back from `other`, if that leaves it more room than either had.
fn best_exchange(
    problem: &Problem,
    roomy: &Open,
    other: &Open,
    min_room: u64,
) -> Option<[Subset; 2]> {
    let kept = |room: u64| if room >= min_room { room } else { 0 };
    let (own, others) = (roomy.bins.item_count(), other.bins.item_count());
    let mut allowance = Allowance::new(problem, [&roomy.bins, &other.bins]);
    let is_free = problem.stock()[roomy.bins.bin].cost == 0;
    let (mut best, mut best_gain) = (None, other.room.saturating_sub(roomy.room));
    for &out in &roomy.subsets {
        let first = other.subsets.partition_point(|back| back.size + other.room < out.size);
        for &back in &other.subsets[first..] {
            let gain = out.size.saturating_sub(back.size);
            if gain <= best_gain {
                break;
            }
            let counts = [own - out.count() + back.count(), others - back.count() + out.count()];
            if counts.iter().all(|&count| count > 0 || is_free)
                && allowance.allows(out, back, 1)
                && kept(roomy.room + gain) + kept(other.room - gain)
                    >= kept(roomy.room) + kept(other.room)
            {
                (best, best_gain) = (Some([out, back]), gain);
            }
        }
    }
    best
}
