//! The bins that local search works on. It lists their items one by one, so it takes only so many.

use fastrand::Rng;
use windowpack_core::{Pattern, Slot, bin_count};

use crate::search::Search;
use crate::tuning::local::*;

pub(super) struct Sample {
    /// Each is a single bin.
    pub bins: Vec<Pattern>,
    pub untouched: Vec<Pattern>,
    /// Without dominance, the types of some rejected copies.
    pub rejected: Vec<usize>,
}

impl Sample {
    /// Takes the emptiest bins of the best packing and others at random, with up to `most_items`.
    pub fn draw(search: &Search, most_items: u64, random: &mut Rng) -> Self {
        let (problem, patterns) = (search.problem, search.patterns());
        let mut untouched = patterns.to_vec();
        let mut order: Vec<usize> = (0..patterns.len()).collect();
        // Bins with one large item and a little room must not crowd out bins whose room is usable.
        let is_stuck = |bin: &Pattern| {
            patterns.len() > MAX_BINS
                && bin.item_count() == 1
                && problem.room(bin) < problem.capacity() / STUCK_ROOM_DIVISOR
        };
        let usable_room = |bin: &Pattern| if is_stuck(bin) { 0 } else { problem.room(bin) };
        order.sort_by_cached_key(|&index| std::cmp::Reverse(usable_room(&patterns[index])));
        // Half the sample is for the emptiest bins.
        let mut emptiest = MAX_BINS / 2;
        if most_items < MAX_ITEMS {
            let per_bin = problem.item_count().div_ceil(bin_count(patterns).max(1));
            emptiest = (most_items / 2 / per_bin) as usize;
            random.shuffle(&mut order[..patterns.len().min(EMPTIEST_CHOICE * emptiest)]);
        }
        random.shuffle(order.get_mut(emptiest..).unwrap_or_default());
        // With conflicts, each bin and each copy with tags has a row of weights, one for each copy.
        let (mut bins, mut items, mut rows) = (Vec::new(), 0u64, 0);
        let own_row = u64::from(problem.has_conflicts());
        // One bin of each pattern in turn, so that a frequent pattern does not crowd out the rest.
        while !order.is_empty() {
            order.retain(|&index| {
                let pattern = &mut untouched[index];
                let with_tags =
                    pattern.items.iter().filter(|it| !problem.ties(it.item).tags.is_empty());
                let more = [
                    items + pattern.item_count(),
                    rows + with_tags.map(|it| it.count).sum::<u64>() + own_row,
                ];
                let most = if bins.len() < LEAST_BINS { MAX_ITEMS } else { most_items };
                let is_too_large = more[0] > most || more[0] * more[1] > MAX_PAIRS;
                if pattern.repeat == 0 || bins.len() == MAX_BINS || is_too_large {
                    return false;
                }
                pattern.repeat -= 1;
                [items, rows] = more;
                bins.push(Pattern::new(1, pattern.items.clone()).in_bin(pattern.bin));
                true
            });
        }
        untouched.retain(|pattern| pattern.repeat > 0);
        let mut rejected = Vec::new();
        if !problem.has_dominance() && problem.has_penalties() {
            let left = problem.unpacked(patterns).into_iter().enumerate();
            for (ty, count) in left.filter(|it| problem.types()[it.0].penalty.is_some()) {
                rejected.extend(std::iter::repeat_n(ty, count.min(MAX_REJECTED_COPIES) as usize));
            }
            random.shuffle(&mut rejected);
            let most = (most_items / 2).min(MAX_WHOLE_ITEMS).min(MAX_PAIRS / (own_row * items + 1));
            rejected.truncate(most as usize);
        }
        Self { bins, untouched, rejected }
    }
}

/// The item type of each copy in `slots`.
pub(super) fn copies(slots: &[Slot]) -> impl Iterator<Item = usize> {
    slots.iter().flat_map(|it| std::iter::repeat_n(it.item, it.count as usize))
}

/// One bin of `kind`, with a copy of each of `types`.
pub(super) fn single_bin(kind: usize, types: impl Iterator<Item = usize>) -> Pattern {
    let mut pattern = Pattern::new(1, types.map(|ty| Slot::new(ty, 1)).collect());
    pattern.normalize();
    pattern.in_bin(kind)
}
