//! A plan in which each group sees only its fair share of the shared bins, so that the work does not
//! grow with groups times bins.
//!
//! A group that got its bins for nothing would waste room that the others need. So the shared bins
//! have a small price while they are dealt. A group then hands back the room that it can spare, and
//! once enough of that has gathered, another group saves a bin.
//!
//! That stalls where the rack is too bare to choose from. So a *sale* starts at the full price of room, at
//! which each group only avoids waste, and lowers it step by step. The groups that can use the bins with
//! the least waste get them first.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use windowpack_core::{Budget, Instance, Quantity, Solution};

use super::{Counts, ROW_WORK, Score, Sharing};
use crate::{PartSolver, join};

/// A group is offered one limited kind for each of its pieces, and this many more to choose from.
const SPARE_KINDS: u64 = 8;
/// This many unlimited kinds, spread over their capacities, serve nearly as well as all of them.
const UNLIMITED_KINDS: usize = 16;
/// A group gets one part in this many of a turn when the bins are dealt, since all groups must be
/// served quickly.
const TURN_DIVISOR: u64 = 5;
/// The usual price of room in a shared bin, in thousandths of what it costs in an unlimited bin. That
/// is enough to break ties, and seldom outweighs a true cost.
pub(super) const LOW_PRICE: u64 = 62;
/// The prices of a sale. Each step allows about twice the waste of the last.
const SALE_PRICES: [u64; 8] = [1000, 995, 990, 980, 950, 900, 700, LOW_PRICE];

/// The shared and limited bins that no group has taken.
struct Rack<'a> {
    instance: &'a Instance,
    /// The kinds by falling capacity. A kind's place is its index here.
    kinds: Vec<usize>,
    /// By kind of bin: its place, and how many are left.
    left: Vec<(usize, u64)>,
    /// The places of the kinds of which some are left.
    places: BTreeSet<usize>,
    /// Where the next offer starts, so that bins that one group spurns do not block the others.
    cursor: usize,
    room: f64,
}

impl<'a> Rack<'a> {
    fn new(instance: &'a Instance, kinds: Vec<usize>) -> Self {
        let (left, places) = (vec![(0, 0); instance.bins().len()], BTreeSet::new());
        let mut rack = Self { instance, kinds, left, places, cursor: 0, room: 0.0 };
        for (place, bin) in rack.kinds.clone().into_iter().enumerate() {
            rack.left[bin].0 = place;
            rack.set(bin, instance.bins()[bin].count().unwrap_or(0));
        }
        rack
    }

    fn capacity(&self, bin: usize) -> f64 {
        self.instance.bulk(self.instance.bins()[bin].capacities()).to_f64()
    }

    fn set(&mut self, bin: usize, count: u64) {
        let (place, before) = self.left[bin];
        self.room += (count as f64 - before as f64) * self.capacity(bin);
        self.left[bin].1 = count;
        if count > 0 {
            self.places.insert(place);
        } else {
            self.places.remove(&place);
        }
    }

    /// Takes out the bins of one plan, and puts back those of the plan that it replaces.
    fn exchange(&mut self, taken: &Counts, returned: &Counts) {
        returned.iter().for_each(|(&bin, count)| self.set(bin, self.left[bin].1 + count));
        taken.iter().for_each(|(&bin, count)| self.set(bin, self.left[bin].1 - count));
    }

    /// About `share` of the room, from so many `kinds`.
    fn fair_share(&mut self, share: f64, kinds: RangeInclusive<usize>) -> Counts {
        let (mut offer, mut due) = (Counts::new(), share * self.room);
        let places = self.places.range(self.cursor..).chain(self.places.range(..self.cursor));
        for &place in places.take(*kinds.end()) {
            let bin = self.kinds[place];
            let count =
                ((share * self.left[bin].1 as f64).ceil() as u64).clamp(1, self.left[bin].1);
            offer.insert(bin, count);
            (due, self.cursor) = (due - count as f64 * self.capacity(bin), place + 1);
            if due <= 0.0 && offer.len() >= *kinds.start() {
                break;
            }
        }
        offer
    }

    /// All bins of the largest `kinds`, which hold whatever others would.
    fn largest(&self, kinds: usize) -> Counts {
        let bins = self.places.iter().take(kinds).map(|&place| self.kinds[place]);
        bins.map(|bin| (bin, self.left[bin].1)).collect()
    }
}

impl<S: PartSolver> Sharing<'_, S> {
    /// Deals the bins at falling prices, and keeps the plan if it is better. Returns whether it is.
    pub(super) fn hold_a_sale(&mut self, budget: &mut Budget) -> Result<bool, S::Error> {
        let is_sold = |&bin: &usize| self.shared_count(bin).is_some();
        if !self.parts.shared().iter().any(is_sold)
            || self.instance.bins().iter().all(|it| it.count().is_some())
        {
            return Ok(false);
        }
        let before = self.best.clone();
        SALE_PRICES.iter().try_for_each(|&price| self.deal(price, budget).map(drop))?;
        let is_better = self.standing(&self.best) < self.standing(&before);
        if !is_better {
            self.best = before;
        }
        Ok(is_better)
    }

    /// The score of a plan, and then the shared room that it uses.
    fn standing(&self, plan: &[Solution]) -> (Score, Quantity) {
        let room = |(bin, count): (usize, u64)| {
            &self.instance.bulk(self.instance.bins()[bin].capacities()) * &count.into()
        };
        let rooms: Vec<Quantity> = self.used(plan).into_iter().map(room).collect();
        (self.score(plan.iter().enumerate()), Quantity::total(rooms.iter().map(|it| (it, 1))))
    }

    /// Gives each group in turn a share of the bins that are left, by its volume, beside those that it
    /// has. Groups that have a plan already are tried only while the budget lasts. Returns whether the
    /// plan has become cheaper, with their room at this `price`.
    pub(super) fn deal(&mut self, price: u64, budget: &mut Budget) -> Result<bool, S::Error> {
        let (instance, mut kinds) = (self.instance, self.parts.shared().to_vec());
        let bins = instance.bins();
        kinds.sort_by_cached_key(|&bin| {
            (Reverse(instance.bulk(bins[bin].capacities())), bins[bin].cost())
        });
        let (limited, unlimited): (Vec<_>, Vec<_>) =
            kinds.into_iter().partition(|&bin| bins[bin].count().is_some());
        // With needs, no kind stands in for another.
        let has_needs = !instance.needs().is_empty();
        let step = if has_needs { 1 } else { unlimited.len().div_ceil(UNLIMITED_KINDS).max(1) };
        let unlimited: Vec<usize> = unlimited.into_iter().step_by(step).collect();
        let rate = |&bin: &usize| {
            let room = &instance.bulk(bins[bin].capacities()) * &1000.into();
            bins[bin].cost().checked_div(&room).filter(|_| bins[bin].count().is_none())
        };
        let mut rack = Rack::new(instance, limited);
        rack.exchange(&self.used(&self.best), &Counts::new());

        let rows = |group: usize| self.parts.items()[group].iter().map(|&it| &instance.items()[it]);
        let volume = |group| {
            rows(group).map(|it| instance.bulk(it.sizes()).to_f64() * it.count() as f64).sum()
        };
        let volumes: Vec<f64> = (0..self.parts.items().len()).map(volume).collect();
        let mut volume_left: f64 = volumes.iter().sum();
        let mut has_gained = false;
        for (group, volume) in volumes.into_iter().enumerate() {
            let present = self.best.get(group);
            if !budget.keep_going(ROW_WORK * rows(group).len() as u64) && present.is_some() {
                break;
            }
            let own = self.used(present);
            let rates = unlimited.iter().chain(self.parts.kept_for(group)).filter_map(rate);
            let rate = &rates.min().unwrap_or(Quantity::ZERO) * &price.into();
            let mut solve = |mut offer: Counts| {
                own.iter().for_each(|(&bin, count)| *offer.entry(bin).or_default() += count);
                let shared: Vec<usize> = offer.keys().chain(&unlimited).copied().collect();
                budget.lend(self.turn / TURN_DIVISOR, |it| {
                    self.solve_sparingly(group, &shared, &offer, &rate, it)
                })
            };
            let pieces: u64 = rows(group).map(|it| it.count()).sum();
            let kinds = usize::try_from(pieces + SPARE_KINDS).unwrap_or(usize::MAX);
            // Once all groups have a plan, the rack holds only bins that nobody uses.
            let least = if present.is_some() { SPARE_KINDS as usize } else { 0 };
            let offer = rack.fair_share(volume / volume_left.max(volume), least..=kinds);
            let mut solution = solve(offer.clone())?;
            let largest = || rack.largest(if has_needs { usize::MAX } else { kinds });
            if !solution.packing.unplaced.is_empty() && largest() != offer {
                solution = solve(largest())?;
            }
            volume_left -= volume;
            let room = |(bin, count): (usize, u64)| rack.capacity(bin) * count as f64;
            let score = |it: &Solution| {
                let ((size, count, cost), used) = (self.score([(group, it)]), self.used([it]));
                let surcharge = |(&bin, &count): (&usize, &u64)| {
                    (self.priced(bin, &rate).saturating_sub(bins[bin].cost()), count)
                };
                let surcharges: Vec<_> =
                    used.iter().filter(|_| price > LOW_PRICE).map(surcharge).collect();
                let cost = &cost + &Quantity::total(surcharges.iter().map(|it| (&it.0, it.1)));
                (size, count, cost, used.into_iter().map(room).sum::<f64>())
            };
            let scores = present.map(|present| (score(&solution), score(present)));
            has_gained |= scores.as_ref().is_some_and(|(new, old)| new < old);
            if scores.is_none_or(|(new, old)| new <= old) {
                rack.exchange(&self.used([&solution]), &own);
                match self.best.get_mut(group) {
                    Some(present) => *present = solution,
                    None => self.best.push(solution),
                }
            }
        }
        Ok(has_gained)
    }

    /// What the kind `bin` costs if shared room has this `rate`.
    fn priced(&self, bin: usize, rate: &Quantity) -> Quantity {
        let stocked = &self.instance.bins()[bin];
        let price =
            self.shared_count(bin).map(|_| &self.instance.bulk(stocked.capacities()) * rate);
        price.unwrap_or(Quantity::ZERO).max(stocked.cost().clone())
    }

    /// As `solve_within`, but the room in the limited bins has its price.
    fn solve_sparingly(
        &self,
        group: usize,
        shared: &[usize],
        limits: &Counts,
        rate: &Quantity,
        budget: &mut Budget,
    ) -> Result<Solution, S::Error> {
        let part = self.parts.within(group, shared, |bin| limits.get(&bin).copied());
        let priced = part.with_costs(|bin| self.priced(bin, rate));
        let mut solution = self.solve_one(priced, budget)?;
        solution.cost = part.instance.cost(&solution.packing);
        join::renumber_bins(&mut solution, &part.bins);
        Ok(solution)
    }
}
