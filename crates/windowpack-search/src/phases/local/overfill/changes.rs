//! Changes to the bins of a plan, which are drawn at random. One is worth trying if it would lower the
//! cost where items could be split.

use fastrand::Rng;
use windowpack_core::Problem;

use super::Plan;
use super::measure::Measure;
use crate::tuning::overfill::*;

#[derive(Default)]
pub(super) struct Change {
    /// Indices of bins.
    closed: Vec<usize>,
    /// Kinds of bin.
    opened: Vec<usize>,
}

pub(super) struct Changes<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    /// Each with what the plan's bins offer of it.
    measures: Vec<(&'a Measure, f64)>,
    penalties: f64,
    /// For each bin, what it holds for its cost.
    uses: Vec<f64>,
    /// The bins of each kind that are not in use.
    left: Vec<u64>,
    key: u64,
}

impl<'a> Changes<'a> {
    /// `stock` has the bins of each kind that the plan may use.
    pub fn new(
        problem: &'a Problem,
        plan: &'a Plan,
        measures: &'a [Measure],
        stock: &[u64],
    ) -> Self {
        let (mut uses, mut left, mut penalties) =
            (vec![0.0; plan.kinds.len()], stock.to_vec(), 0.0);
        for (&ty, &home) in plan.types.iter().zip(&plan.homes) {
            let ty = problem.types()[ty];
            match plan.kinds.get(home).map(|&kind| problem.stock()[kind].cost) {
                Some(cost) => uses[home] += (ty.size + 1) as f64 / cost as f64,
                None => penalties += ty.penalty.unwrap_or(0) as f64,
            }
        }
        plan.kinds.iter().for_each(|&kind| left[kind] -= 1);
        let room = |it: &Measure| plan.kinds.iter().map(|&kind| it.capacities[kind]).sum();
        let measures = measures.iter().map(|it| (it, room(it))).collect();
        let key = plan.kinds.iter().map(|&kind| key(kind)).fold(0, u64::wrapping_add);
        Self { problem, plan, measures, penalties, uses, left, key }
    }

    fn cost(&self, kind: usize) -> f64 {
        self.problem.stock()[kind].cost as f64
    }

    /// The one of `bins` that holds least for its cost.
    fn least_useful(&self, bins: impl Iterator<Item = usize>) -> Option<usize> {
        bins.min_by_key(|&bin| self.uses[bin].to_bits())
    }

    pub fn close_the_emptiest(&self) -> Change {
        Change { closed: Vec::from_iter(self.least_useful(0..self.uses.len())), opened: Vec::new() }
    }

    /// Closes a few bins, and opens others for less than that saves or than rejections cost.
    pub fn draw(&self, random: &mut Rng) -> Change {
        let (mut closed, mut opened, kinds) = (Vec::new(), Vec::new(), &self.plan.kinds);
        let mut funds = self.penalties.min(2.0 * self.problem.bin_cost() as f64) * random.f64();
        let most = random.usize(1..=MAX_CLOSED);
        for _ in 0..random.usize(usize::from(funds == 0.0)..=most).min(kinds.len()) {
            let rivals = (0..random.usize(1..=TOURNAMENT)).map(|_| random.usize(..kinds.len()));
            if let Some(bin) = self.least_useful(rivals).filter(|bin| !closed.contains(bin)) {
                funds += self.cost(kinds[bin]);
                closed.push(bin);
            }
        }
        let worth =
            |&kind: &usize| (self.measures[0].0.capacities[kind] / self.cost(kind)).to_bits();
        let rivals = self.left.len().div_ceil(KINDS_PER_RIVAL).min(MAX_RIVALS);
        for _ in 0..2 * closed.len() + 2 {
            let rivals = (0..rivals).map(|_| random.usize(..self.left.len()));
            let affordable = rivals.filter(|&kind| self.cost(kind) < funds.max(0.5));
            let Some(kind) = affordable.max_by_key(worth) else { continue };
            let taken = opened.iter().filter(|&&it| it == kind).count() as u64;
            match closed.iter().position(|&bin| kinds[bin] == kind) {
                Some(at) => _ = closed.swap_remove(at),
                None if self.left[kind] > taken => opened.push(kind),
                None => continue,
            }
            funds -= self.cost(kind);
        }
        Change { closed, opened }
    }

    /// What `change` may save, unless that is nothing, and the largest share of a spare room that it uses.
    pub fn promise(&self, Change { closed, opened }: &Change) -> Option<(f64, f64)> {
        let added = |of: &dyn Fn(usize) -> f64| {
            let lost: f64 = closed.iter().map(|&bin| of(self.plan.kinds[bin])).sum();
            opened.iter().map(|&kind| of(kind)).sum::<f64>() - lost
        };
        let (mut penalties, mut used) = (0f64, LEAST_USED_SHARE);
        for (measure, room) in &self.measures {
            let more = added(&|kind| measure.capacities[kind]);
            penalties = penalties.max(measure.penalties(room + more)?);
            used = used.max(-more / (measure.spare(room + more) + 1.0));
        }
        let saving = self.penalties - penalties - added(&|kind| self.cost(kind));
        (saving > 0.5).then_some((saving, used))
    }

    /// A number that tells the bins after `change` from any other choice.
    pub fn key_after(&self, Change { closed, opened }: &Change) -> u64 {
        let closed = closed.iter().map(|&bin| key(self.plan.kinds[bin]).wrapping_neg());
        closed.chain(opened.iter().map(|&kind| key(kind))).fold(self.key, u64::wrapping_add)
    }

    /// Opened bins take over the contents of closed ones, the largest first, since those keep to the rules.
    /// Other contents count as rejected.
    pub fn apply(&self, Change { mut closed, mut opened }: Change) -> Plan {
        let mut kinds: Vec<_> = self.plan.kinds.iter().copied().map(Some).collect();
        closed.sort_by_key(|&bin| kinds[bin]);
        opened.sort_unstable_by(|a, b| b.cmp(a));
        closed.into_iter().for_each(|bin| kinds[bin] = opened.pop());
        kinds.extend([None].into_iter().chain(opened.into_iter().map(Some)));
        self.plan.with_kinds(&kinds)
    }
}

fn key(kind: usize) -> u64 {
    Rng::with_seed(kind as u64).u64(..)
}
