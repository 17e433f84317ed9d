//! The bins of an attempt, with their contents and with what their excess weighs.
//!
//! An `OpenBin` alone decides whether a bin is overfull. The floats only steer. They stand in blocks of
//! copies, each copy with all that a swap must know of its bin, so that one pass serves many bins.
//! After the copies comes a *gap* for each bin: a copy of nothing, so that a move is a swap too.

use windowpack_core::Problem;
use windowpack_core::internal::{FREE, OpenBin, Ties};

use super::Plan;
use super::clashes::{Clashes, Pairs};
use crate::tuning::overfill::{MAX_WEIGHT, PAIR_WEIGHT, Pace};
use crate::work;

/// The copies in a block.
pub(super) const LANES: usize = 16;
pub(super) type Row = [f32; LANES];
/// Stands for the penalty of an item that must be packed. It is finite, so that zero times it is zero.
const MANDATORY: f32 = 1e30;

/// One resource, or the count limit, for a block.
#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    pub size: Row,
    /// That of the bin, where room is below zero.
    pub excess: Row,
    pub weight: Row,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub home: [u32; LANES],
    pub ty: [u32; LANES],
    pub penalty: Row,
    /// 1 for a rejected copy, and else 0.
    pub rejected: Row,
    /// The weighted excess of the bin.
    pub burden: Row,
    /// The weight of the copy's own clashes.
    pub clashes: Row,
}

pub(super) struct Bin {
    /// `None` for the rejected items.
    open: Option<OpenBin>,
    pub copies: Vec<usize>,
    weights: Vec<f32>,
    /// What a copy weighs that has to go for its needs or its labels, and how many do.
    misfit: f32,
    pub misfits: u64,
}

pub(super) struct Loading<'a> {
    problem: &'a Problem,
    plan: Plan,
    /// The rejected items come last.
    pub bins: Vec<Bin>,
    pub overfull: Vec<usize>,
    /// The cost, with the empty bins.
    pub cost: u128,
    /// The weights at the start, by which a full bin weighs 1 in each level.
    pub start: Vec<f32>,
    /// What a unit of the pairs' weights counts.
    pub scale: f32,
    /// Whether any copy has needs or labels under a limit.
    pub is_choosy: bool,
    pub clashes: Clashes,
    pub blocks: Vec<Block>,
    /// Those of the first block, then those of the second.
    pub levels: Vec<Levels>,
}

impl<'a> Loading<'a> {
    /// The cost `binful` weighs 1, and a pair of copies that clash weighs `clash` at the start.
    pub fn new(problem: &'a Problem, plan: Plan, binful: f32, clash: f32, pairs: &Pairs) -> Self {
        let capacities = problem.largest_capacities().into_iter().chain(problem.max_items());
        let start: Vec<f32> = capacities.map(|it| (it.max(1) as f32).recip()).collect();
        let kinds = plan.kinds.iter().map(Some).chain([None]);
        let bin = |kind: Option<&usize>| Bin {
            open: kind.map(|&kind| problem.open_bin(kind, &[])),
            copies: Vec::new(),
            misfit: clash,
            misfits: 0,
            weights: kind.map_or(vec![0.0; start.len()], |_| start.clone()),
        };
        let bins: Vec<Bin> = kinds.map(bin).collect();
        let (count, clashes) = (plan.types.len(), Clashes::new(pairs, bins.len()));
        // No swap gains with a lane that is not used.
        let (burden, ty) = ([f32::NEG_INFINITY; LANES], [u32::MAX; LANES]);
        let unused = Block { burden, ty, ..Block::default() };
        let mut blocks = vec![unused; count.div_ceil(LANES) + bins.len().div_ceil(LANES)];
        let mut levels = vec![Levels::default(); blocks.len() * start.len()];
        for (copy, &ty) in plan.types.iter().enumerate() {
            let (piece, block, lane) = (problem.piece(ty), copy / LANES, copy % LANES);
            let sizes = piece.sizes.iter().chain([&piece.places]).take(start.len());
            let levels = levels[block * start.len()..].iter_mut();
            levels.zip(sizes).for_each(|(level, &size)| level.size[lane] = size as f32);
            let penalty = problem.types()[ty].penalty.map_or(MANDATORY, |it| it as f32 / binful);
            (blocks[block].ty[lane], blocks[block].penalty[lane]) = (ty as u32, penalty);
        }
        let (cost, scale, overfull) = (plan.cost(problem), clash / PAIR_WEIGHT, Vec::new());
        let is_choosy = plan.types.iter().any(|&ty| problem.ties(ty).is_choosy());
        let mut new = Self {
            problem,
            plan,
            bins,
            overfull,
            cost,
            start,
            scale,
            is_choosy,
            clashes,
            blocks,
            levels,
        };
        (0..count).for_each(|copy| new.enter(copy, new.plan.homes[copy], pairs));
        (0..new.bins.len()).for_each(|bin| _ = new.refresh(bin));
        new
    }

    pub fn copy_count(&self) -> usize {
        self.plan.types.len()
    }

    pub fn first_gap(&self) -> usize {
        self.plan.types.len().next_multiple_of(LANES)
    }

    #[inline(always)]
    pub fn levels_of(&self, block: usize) -> &[Levels] {
        &self.levels[block * self.start.len()..][..self.start.len()]
    }

    /// The rejected copies that must be packed, the largest last.
    pub fn homeless(&self) -> Vec<usize> {
        let mut copies = self.bins[self.plan.kinds.len()].copies.clone();
        copies.retain(|&copy| self.problem.types()[self.plan.types[copy]].penalty.is_none());
        copies.sort_by_key(|&copy| self.plan.types[copy]);
        copies
    }

    pub fn plan_without_empty_bins(&self) -> Plan {
        let kinds = self.plan.kinds.iter().copied().map(Some).chain([None]).zip(&self.bins);
        let kinds = kinds.map(|(kind, bin)| kind.filter(|_| !bin.copies.is_empty()));
        self.plan.with_kinds(&Vec::from_iter(kinds))
    }

    /// Whether `bin` is overfull for more than its clashes.
    pub fn exceeds_a_level(&self, bin: usize) -> bool {
        self.bins[bin].misfits > 0
            || self.bins[bin].open.iter().flat_map(OpenBin::excess).any(|it| it > 0)
    }

    /// What the misfits of both bins would weigh after `copy` was exchanged for `other`, which may be a gap.
    #[inline]
    pub fn misfits_after(&self, [copy, other]: [usize; 2]) -> f32 {
        let ties = |copy: usize| -> &Ties {
            self.plan.types.get(copy).map_or(&FREE, |&ty| self.problem.ties(ty))
        };
        let weight = |leaving: usize, entering: usize| {
            let bin = &self.bins[self.blocks[leaving / LANES].home[leaving % LANES] as usize];
            bin.open
                .as_ref()
                .map_or(0.0, |open| open.misfits(ties(leaving), ties(entering)) as f32 * bin.misfit)
        };
        weight(copy, other) + weight(other, copy)
    }

    /// The weighted excess of the levels of `bin`, and its weighted misfits.
    pub fn burden(&self, bin: usize) -> f32 {
        self.blocks[self.first_gap() / LANES + bin / LANES].burden[bin % LANES]
    }

    /// Multiplies the weight of each level that `bin` exceeds by a `growth`, and adds to that of its
    /// clashes. Returns the work done, as the next two do.
    pub fn grow(&mut self, bin: usize, mut growth: impl FnMut() -> f32, pairs: &mut Pairs) -> u64 {
        let Bin { open, copies, weights, misfit, misfits } = &mut self.bins[bin];
        if *misfits > 0 {
            *misfit = (*misfit * growth()).min(MAX_WEIGHT);
        }
        let levels = weights.iter_mut().zip(&self.start).zip(open.iter().flat_map(OpenBin::excess));
        for ((weight, start), _) in levels.filter(|it| it.1 > 0) {
            *weight = (*weight * growth()).min(start * MAX_WEIGHT);
        }
        let clashing: Vec<usize> =
            copies.iter().copied().filter(|&it| self.clashes.of(it, bin) > 0.0).collect();
        pairs.grow(&clashing, &self.plan.homes, &mut self.clashes);
        self.refresh(bin) + work::reweighing(clashing.len().pow(2) / 2)
    }

    /// Lets the weights fall at this `pace`.
    pub fn decay(&mut self, pace: &Pace, pairs: &mut Pairs) -> u64 {
        let heavy = pairs.decay(pace.pair_decay, &self.plan.homes, &mut self.clashes);
        let mut done = work::reweighing(heavy);
        for bin in 0..self.plan.kinds.len() {
            for (weight, start) in self.bins[bin].weights.iter_mut().zip(&self.start) {
                *weight += (start * pace.floor - *weight) * (1.0 - pace.decay);
            }
            let misfit = &mut self.bins[bin].misfit;
            *misfit += (self.scale * PAIR_WEIGHT * pace.floor - *misfit) * (1.0 - pace.decay);
            done += self.refresh(bin);
        }
        done
    }

    /// Exchanges `copy` for `other`, which may be a gap.
    #[inline(always)]
    pub fn swap(&mut self, copy: usize, other: usize, pairs: &Pairs) -> u64 {
        let homes = [copy, other].map(|it| self.blocks[it / LANES].home[it % LANES] as usize);
        for (copy, [from, to]) in [(copy, homes), (other, [homes[1], homes[0]])] {
            let Some(&ty) = self.plan.types.get(copy) else { continue };
            let (penalty, bin) =
                (self.problem.types()[ty].penalty.unwrap_or(0), &mut self.bins[from]);
            bin.copies
                .swap_remove(bin.copies.iter().position(|&it| it == copy).expect("it is there"));
            match &mut bin.open {
                Some(open) => open.remove(self.problem.piece(ty), 1),
                None => self.cost -= u128::from(penalty),
            }
            self.clashes.count(pairs, copy, from, -1.0);
            self.enter(copy, to, pairs);
            if self.bins[to].open.is_none() {
                self.cost += u128::from(penalty);
                self.describe(copy, to);
            }
        }
        // What a swap must know of the other rejected items never changes.
        let rejected = self.plan.kinds.len();
        let done = homes.map(|bin| if bin == rejected { 0 } else { self.refresh(bin) });
        done[0] + done[1] + work::overfill_swap(self.start.len(), pairs.weights.len())
    }

    #[inline(always)]
    fn enter(&mut self, copy: usize, bin: usize, pairs: &Pairs) {
        self.plan.homes[copy] = bin;
        self.bins[bin].copies.push(copy);
        let piece = self.problem.piece(self.plan.types[copy]);
        self.bins[bin].open.iter_mut().for_each(|it| it.add(piece, 1));
        self.clashes.count(pairs, copy, bin, 1.0);
    }

    /// Brings the floats of `bin` up to date, after a change to its contents or its weights.
    #[inline(always)]
    fn refresh(&mut self, bin: usize) -> u64 {
        let gap = self.first_gap() + bin;
        let Bin { open, weights, misfit, misfits, .. } = &mut self.bins[bin];
        *misfits =
            open.as_ref().filter(|_| self.is_choosy).map_or(0, |it| it.misfits(&FREE, &FREE));
        let mut burden = *misfits as f32 * *misfit;
        let levels = self.levels[gap / LANES * weights.len()..].iter_mut().zip(weights.iter_mut());
        for ((level, &mut weight), excess) in levels.zip(open.iter().flat_map(OpenBin::excess)) {
            let excess = excess.min(i64::MAX.into()) as i64 as f32;
            (level.excess[gap % LANES], level.weight[gap % LANES]) = (excess, weight);
            burden += excess.max(0.0) * weight;
        }
        let (block, lane) = (&mut self.blocks[gap / LANES], gap % LANES);
        (block.home[lane], block.burden[lane]) = (bin as u32, burden);
        block.rejected[lane] = open.is_none().into();
        self.overfull.retain(|&it| it != bin);
        self.overfull.extend(open.as_ref().is_some_and(OpenBin::is_overfull).then_some(bin));
        (0..self.bins[bin].copies.len())
            .for_each(|at| self.describe(self.bins[bin].copies[at], bin));
        work::refresh(self.bins[bin].copies.len(), self.start.len())
    }

    /// Gives `copy` the floats of the gap of `bin`.
    #[inline(always)]
    fn describe(&mut self, copy: usize, bin: usize) {
        let (gap, count) = (self.first_gap() + bin, self.start.len());
        let ((block, lane), (from, at)) =
            ((copy / LANES, copy % LANES), (gap / LANES, gap % LANES));
        let (own, gaps) = self.levels.split_at_mut(from * count);
        for (own, gap) in own[block * count..][..count].iter_mut().zip(gaps) {
            (own.excess[lane], own.weight[lane]) = (gap.excess[at], gap.weight[at]);
        }
        let (burden, rejected) = (self.blocks[from].burden[at], self.blocks[from].rejected[at]);
        let block = &mut self.blocks[block];
        // A copy that must be packed saves no penalty by leaving the rejected ones.
        let rejected = if block.penalty[lane] == MANDATORY { 0.0 } else { rejected };
        (block.home[lane], block.burden[lane], block.rejected[lane]) =
            (bin as u32, burden, rejected);
        block.clashes[lane] = self.clashes.of(copy, bin) * (1.0 - rejected);
    }
}
