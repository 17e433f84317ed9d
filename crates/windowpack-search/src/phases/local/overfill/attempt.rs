//! One attempt at a cheaper plan in given bins.
//!
//! An overfull bin makes a swap that lowers the penalties and the weighted excess together. Where none
//! does, what it breaks gets more weight, until passing the excess on pays. If no item may be rejected,
//! that is all, and the attempt ends once no bin is overfull. Otherwise random items make swaps too, which may
//! cost a little, and less and less. The weights then fall whenever all bins fit, so the search keeps
//! crossing the border of what is feasible.
//!
//! Morris (1993), "The breakout method for escaping from local minima".
//!
//! Kirkpatrick, Gelatt and Vecchi (1983), "Optimization by simulated annealing".

use fastrand::Rng;
use windowpack_core::{Budget, Problem, Stop};

use super::Plan;
use super::clashes::Pairs;
use super::loading::{LANES, Loading};
use super::swaps::{self, Order};
use crate::tuning::overfill::*;
use crate::work;

pub(super) struct Attempt<'a> {
    loading: Loading<'a>,
    /// The copies from closed bins that must be packed.
    homeless: Vec<usize>,
    /// What the mean penalty weighs, if there are penalties.
    penalty: Option<f32>,
    pace: &'static Pace,
    allowance: u64,
    done: u64,
    growths: u32,
    /// The steps since all bins last fitted.
    strayed: usize,
    /// The copies that the next swap chooses from.
    leaving: Vec<usize>,
}

impl<'a> Attempt<'a> {
    /// It may take this `multiple` of the usual work.
    pub fn new(problem: &'a Problem, start: Plan, multiple: f64, pairs: &Pairs) -> Self {
        let (mut penalties, mut sizes, mut count) = (1.0, 1.0, 0);
        for ty in start.types.iter().map(|&ty| problem.types()[ty]) {
            let Some(penalty) = ty.penalty else { continue };
            (penalties, sizes, count) =
                (penalties + penalty as f32, sizes + ty.size as f32, count + 1);
        }
        // Rejecting a bin's worth of average items weighs as much as exceeding a level by a whole bin.
        let whole: f32 = problem.largest_capacities().iter().map(|&it| it as f32).sum();
        let binful = penalties / sizes * whole;
        let penalty = (count > 0).then(|| penalties / count as f32 / binful);
        let pace = if count > 0 { &ANNEALING } else { &BREAKOUT };
        let allowance = (multiple * (pace.work_per_copy * (start.types.len() + 1)) as f64) as u64;
        let loading =
            Loading::new(problem, start, binful, pace.clash * penalty.unwrap_or(1.0), pairs);
        let (homeless, (done, growths, strayed, leaving)) =
            (loading.homeless(), Default::default());
        Self { loading, homeless, penalty, pace, allowance, done, growths, strayed, leaving }
    }

    pub fn is_over(&self) -> bool {
        self.done >= self.allowance
    }

    /// Goes on until it has a plan below `cost`, or its work is done.
    pub fn run(
        &mut self,
        mut cost: u128,
        pairs: &mut Pairs,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> Result<Option<Plan>, Stop> {
        let (mut found, copies) = (None, self.loading.copy_count());
        // Handing a plan over takes about as long as setting one up.
        let stretch =
            work::loading(copies, self.loading.start.len(), pairs.weights.len()).max(WORK_PER_POLL);
        while !self.is_over() && found.is_none() {
            budget.check()?;
            let start = self.done;
            self.done += if start == 0 { stretch } else { 0 };
            loop {
                self.step(pairs, random);
                self.strayed += 1;
                if self.homeless.is_empty() && self.loading.overfull.is_empty() {
                    if self.loading.cost < cost {
                        (cost, found) =
                            (self.loading.cost, Some(self.loading.plan_without_empty_bins()));
                        self.done += work::weighing(copies as u64);
                    }
                    self.strayed = 0;
                    self.allowance = self.penalty.map_or(0, |_| self.allowance);
                }
                if self.is_over() || self.done > start + stretch {
                    break;
                }
            }
            budget.spend(self.done - start);
        }
        Ok(found)
    }

    fn step(&mut self, pairs: &mut Pairs, random: &mut Rng) {
        let (loading, blocks) = (&self.loading, self.loading.blocks.len());
        self.leaving.clear();
        if let Some(&copy) = self.homeless.last() {
            self.leaving.push(copy);
            let first = loading.first_gap() / LANES;
            let gaps = Order { first, count: blocks - first, further: blocks };
            match self.try_swap(gaps, f32::INFINITY, pairs) {
                true => _ = self.homeless.pop(),
                false => self.allowance = 0,
            }
            return;
        }
        let (first, further) = (random.usize(..blocks), self.pace.further);
        let order = Order { first, count: blocks.min(MAX_BLOCKS), further };
        let is_lost = self.strayed > STRAY_STEPS_PER_COPY * loading.copy_count();
        let bin =
            random.choice(&loading.overfull).filter(|_| is_lost || random.f32() < self.pace.focus);
        match (bin, self.penalty) {
            (Some(&bin), _) => self.relieve(bin, order, pairs, random),
            (None, Some(penalty)) => {
                let fits = loading.overfull.is_empty();
                self.leaving.push(random.usize(..loading.copy_count()));
                let progress = self.done as f32 / self.allowance as f32;
                let heat = penalty * FIRST_HEAT * exp2(-HALVINGS * progress);
                self.try_swap(order, -heat * log2(1.0 - random.f32()), pairs);
                if fits && random.u32(..self.pace.decay_period) == 0 {
                    self.done += self.loading.decay(self.pace, pairs);
                }
            }
            (None, None) => {}
        }
    }

    /// Makes a swap that relieves `bin`, or else makes what it breaks weigh more.
    fn relieve(&mut self, bin: usize, order: Order, pairs: &mut Pairs, random: &mut Rng) {
        let is_exceeded = self.loading.exceeds_a_level(bin);
        let copies = self.loading.bins[bin].copies.iter().copied();
        self.leaving
            .extend(copies.filter(|&copy| is_exceeded || self.loading.clashes.of(copy, bin) > 0.0));
        let count = self.leaving.len();
        for at in (0..MAX_LEAVING).filter(|_| count > MAX_LEAVING) {
            self.leaving.swap(at, random.usize(at..count));
        }
        self.leaving.truncate(MAX_LEAVING);
        self.done += self.loading.bins[bin].copies.len() as u64;
        if self.try_swap(order, -MIN_GAIN * self.loading.burden(bin), pairs) {
            return;
        }
        let growth = || 1.0 + self.pace.growth * (0.5 + random.f32());
        self.done += self.loading.grow(bin, growth, pairs);
        self.growths += 1;
        if self.penalty.is_none() && self.growths.is_multiple_of(self.pace.decay_period) {
            self.done += self.loading.decay(self.pace, pairs);
        }
    }

    /// Makes the swap of one of `leaving` that [`swaps::find`] finds, if any.
    fn try_swap(&mut self, order: Order, most: f32, pairs: &Pairs) -> bool {
        let (swap, seen, counted) = swaps::find(&self.loading, pairs, &self.leaving, order, most);
        let (levels, has_clashes) = (self.loading.start.len(), !pairs.weights.is_empty());
        self.done += work::swap_weighing(seen * self.leaving.len(), levels, has_clashes);
        self.done +=
            work::misfit_counting(counted, self.loading.copy_count() / self.loading.bins.len());
        swap.inspect(|&[copy, other]| self.done += self.loading.swap(copy, other, pairs)).is_some()
    }
}

/// The bits of a float rise like its logarithm, within 0.09. Unlike a library's, this and its inverse are
/// the same on every machine.
fn log2(value: f32) -> f32 {
    (value.to_bits() as i32 - 1f32.to_bits() as i32) as f32 / (1 << 23) as f32
}

fn exp2(value: f32) -> f32 {
    f32::from_bits((1f32.to_bits() as i32 + (value * (1 << 23) as f32) as i32) as u32)
}
