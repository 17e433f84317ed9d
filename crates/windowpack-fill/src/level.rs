//! Evening out the loads of bins.

use std::cmp::Reverse;

use windowpack_core::internal::{Subset, merge_equal_neighbours};
use windowpack_core::{Budget, Pattern, Problem, Slot, bin_count};

use crate::exchange::{Allowance, exchanged, list_subsets, times_in};
use crate::speeds::{relative_speeds, scaled};
use crate::tuning::{
    BINS_PER_POLL, MAX_BARRED_TRIES, PARTNERS_BEFORE_PAIRS, PATTERN_WORK, USEFUL_ROUND_DIVISOR,
    exchange_work,
};

/// Makes `bins` into the `count` bins of `problem`, of which they may be no more. Like bins are
/// [spread]. Unlike ones each get a pattern and their number: by a pin, or else the heaviest the fastest.
pub fn arrange(problem: &Problem, bins: Vec<Pattern>, count: u64) -> Vec<Pattern> {
    let Some(clock) = problem.clock() else { return spread(bins, count) };
    let mut arranged =
        Vec::from_iter((0..count as usize).map(|bin| Pattern::new(1, Vec::new()).in_bin(bin)));
    let mut unpinned = Vec::new();
    for Pattern { items, repeat, .. } in bins {
        match items.iter().find_map(|it| problem.ties(it.item).pin) {
            Some(bin) => arranged[bin].items = items,
            None => unpinned.extend(std::iter::repeat_n(items, repeat as usize)),
        }
    }
    unpinned.sort_by_cached_key(|items| Reverse(problem.load(items)));
    let mut empty: Vec<_> = arranged.iter_mut().filter(|it| it.items.is_empty()).collect();
    empty.sort_by_key(|it| Reverse(&clock.speeds()[it.bin]));
    empty.into_iter().zip(unpinned).for_each(|(bin, items)| bin.items = items);
    arranged
}

/// Moves items out of shared bins until there are `count` bins, or no bin is shared.
pub fn spread(mut bins: Vec<Pattern>, count: u64) -> Vec<Pattern> {
    let (mut missing, mut index) = (count.saturating_sub(bin_count(&bins)), 0);
    while missing > 0 && index < bins.len() {
        let spare = bins[index].item_count().saturating_sub(1);
        if spare == 0 {
            index += 1;
            continue;
        }
        if bins[index].repeat > missing {
            let others = Pattern::new(bins[index].repeat - missing, bins[index].items.clone());
            bins[index].repeat = missing;
            bins.push(others);
        }
        let Pattern { items, repeat, .. } = &mut bins[index];
        let Some(last) = items.last_mut() else { break };
        let copies = last.count.min(spare).min(missing / *repeat);
        let alone = Pattern::new(copies * *repeat, vec![Slot::new(last.item, 1)]);
        last.count -= copies;
        items.pop_if(|last| last.count == 0);
        missing -= alone.repeat;
        bins.push(alone);
    }
    bins
}

struct Leveller<'a> {
    problem: &'a Problem,
    /// Each with its load.
    bins: Vec<(u128, Pattern)>,
    /// Empty where the bins are alike.
    speeds: Vec<f64>,
    tolerance: u128,
    with_pairs: bool,
    subsets: [Vec<Subset>; 2],
}

/// Exchanges items between heavier and lighter bins, while `budget` lasts, until no exchange brings two
/// nearer that differ by more than `tolerance`. No load rises above the largest, and no bin is emptied.
/// Of unlike bins it evens out the times instead, within their capacity.
pub fn level(
    problem: &Problem,
    bins: Vec<Pattern>,
    tolerance: u64,
    budget: &mut Budget,
) -> Vec<Pattern> {
    let loaded = |mut bins: Pattern| {
        bins.normalize();
        (problem.load(&bins.items), bins)
    };
    let (bins, tolerance) = (bins.into_iter().map(loaded).collect(), tolerance.max(1).into());
    let speeds = relative_speeds(problem);
    let mut leveller = Leveller {
        problem,
        bins,
        speeds,
        tolerance,
        with_pairs: false,
        subsets: Default::default(),
    };
    let mut partners = 1;
    while budget.check().is_ok() {
        let (exchanges, count) = (leveller.round(partners, budget), leveller.bins.len());
        // Rounds with few partners are cheap, and are repeated for as long as they change many
        // bins.
        if exchanges * partners <= count / USEFUL_ROUND_DIVISOR {
            if exchanges == 0 && partners >= count && leveller.with_pairs {
                break;
            }
            leveller.with_pairs |= partners >= count.min(PARTNERS_BEFORE_PAIRS);
            partners = (2 * partners).min(count.max(1));
        }
    }
    leveller.bins.into_iter().map(|it| it.1).filter(|bins| bins.repeat > 0).collect()
}

impl Leveller<'_> {
    /// Pairs each bin, heaviest first, with the lightest bins until so many `partners` have failed.
    /// Returns the number of exchanges.
    fn round(&mut self, partners: usize, budget: &mut Budget) -> usize {
        self.bins.retain(|it| it.1.repeat > 0);
        let time = |it: &(u128, Pattern)| Reverse(scaled(it.0, speed(&self.speeds, &it.1).recip()));
        self.bins.sort_by(|a, b| (time(a), &a.1.items).cmp(&(time(b), &b.1.items)));
        merge_equal_neighbours(
            &mut self.bins,
            |a, b| a.0 == b.0 && a.1.items == b.1.items && a.1.bin == b.1.bin,
            |kept, next| kept.1.repeat += next.1.repeat,
        );
        budget.spend(PATTERN_WORK * self.bins.len() as u64);

        let (count, mut exchanges) = (self.bins.len(), 0);
        let is_plain = self.speeds.is_empty() && self.problem.all_ties().is_empty();
        let exchange = if is_plain { Self::exchange::<true> } else { Self::exchange::<false> };
        let mut lightest = count;
        for heavy in 0..count {
            // Among like bins, one with a single item cannot become lighter.
            let may_gain = self.bins[heavy].1.item_count() > 1 || !self.speeds.is_empty();
            let mut failures = if may_gain { 0 } else { partners };
            for light in (heavy + 1..lightest).rev() {
                let [(own, giver), (others, taker)] = [heavy, light].map(|it| &self.bins[it]);
                let ratio = speed(&self.speeds, taker) / speed(&self.speeds, giver);
                // What the light bin could take before it ends as late as the heavy one.
                let difference = scaled(*own, ratio).saturating_sub(*others);
                if failures == partners
                    || difference <= scaled(self.tolerance, ratio.min(1.0))
                    || self.bins[heavy].1.repeat == 0
                {
                    break;
                }
                if self.bins[light].1.repeat > 0 {
                    if exchange(self, heavy, light, difference, ratio) {
                        exchanges += 1;
                    } else {
                        failures += 1;
                    }
                    let subsets = self.subsets[0].len() + self.subsets[1].len();
                    budget.spend(exchange_work(subsets) << u32::from(self.with_pairs));
                }
                // A light bin that suits no heavy one must not hold up the others.
                if light + 1 == lightest && (self.bins[light].1.repeat == 0 || failures == partners)
                {
                    lightest = light;
                }
            }
            if (partners > 1 || heavy % BINS_PER_POLL == 0) && budget.check().is_err() {
                break;
            }
        }
        exchanges
    }

    /// Makes the exchange that comes nearest to evening the two out, if any lessens their `difference`.
    /// The light bin is `ratio` times as fast. It is compiled apart for like bins without ties, so that
    /// those pay nothing for the rest.
    fn exchange<const PLAIN: bool>(
        &mut self,
        heavy: usize,
        light: usize,
        difference: u128,
        ratio: f64,
    ) -> bool {
        let (giver, taker) = (&self.bins[heavy].1, &self.bins[light].1);
        let [outs, backs] = &mut self.subsets;
        list_subsets(self.problem, giver, self.with_pairs, outs);
        list_subsets(self.problem, taker, self.with_pairs, backs);
        let mut allowance = Allowance::new(self.problem, [giver, taker]);
        let ratio = if PLAIN { 1.0 } else { ratio };
        let tries =
            if PLAIN || self.problem.all_ties().is_empty() { usize::MAX } else { MAX_BARRED_TRIES };
        let room = match PLAIN || self.speeds.is_empty() {
            true => u128::MAX,
            false => u128::from(self.problem.capacity()).saturating_sub(self.bins[light].0),
        };
        let closes = |moved: u128| moved + scaled(moved, ratio);
        let (mut best, mut least, mut at) = (None, difference, 0);
        for &out in outs.iter() {
            let moves = |back: &Subset| u128::from(out.size.saturating_sub(back.size));
            let is_too_much =
                |back: &&Subset| closes(moves(back)) > difference || moves(back) > room;
            at += backs[at..].iter().take_while(is_too_much).count();
            let mut is_allowed = |back: &&Subset| match PLAIN {
                true => allowance.by_places(out.count(), back.count()) > 0,
                false => allowance.allows(out, **back, 1),
            };
            let around = [
                backs[..at].iter().rev().take(tries).find(&mut is_allowed),
                backs[at..].iter().take(tries).find(is_allowed),
            ];
            for back in around.into_iter().flatten().filter(|back| moves(back) <= room) {
                let left = difference.saturating_sub(scaled(moves(back), ratio)).max(moves(back));
                if left < least {
                    (best, least) = (Some((out, *back)), left);
                }
            }
        }
        let Some((out, back)) = best else { return false };
        let moved = u128::from(out.size - back.size);
        let wanted =
            (difference / closes(moved)).min(room / moved).clamp(1, u64::MAX.into()) as u64;
        let places = [out, back].map(|it| it.iter().map(|ty| self.problem.ties(ty).places).sum());
        let most = wanted
            .min(times_in(giver, out))
            .min(times_in(taker, back))
            .min(allowance.by_places(places[0], places[1]));
        let times = if PLAIN || allowance.allows(out, back, most) { most } else { 1 };
        let (repeat, moved) = (giver.repeat.min(taker.repeat), moved * u128::from(times));
        let lighter = (
            self.bins[heavy].0 - moved,
            exchanged(&mut self.bins[heavy].1, repeat, [out, back], times),
        );
        let heavier = (
            self.bins[light].0 + moved,
            exchanged(&mut self.bins[light].1, repeat, [back, out], times),
        );
        self.bins.extend([lighter, heavier]);
        true
    }
}

fn speed(speeds: &[f64], bins: &Pattern) -> f64 {
    speeds.get(bins.bin).copied().unwrap_or(1.0)
}
