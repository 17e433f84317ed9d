//! Groups that draw on the same bins.
//!
//! A first plan deals the bins out fairly, and is quick however many groups and bins there are. Then
//! each group is solved as if it had all bins, which bounds the cost. If together they take too many, a
//! branch and bound divides the bins. All items as one group give a second bound, which sees the
//! limits. The work for a group grows in rounds, and the budget may end a round anywhere.

mod branching;
mod dealing;

use std::collections::BTreeMap;

use windowpack_core::internal::{Part, Parts, growing_turns};
use windowpack_core::{
    Budget, Cancel, Certificate, Instance, Proof, Quantity, SearchProof, Slot, Solution, Status,
    Stop,
};

use crate::{PartSolver, join};
use branching::Cache;
use dealing::LOW_PRICE;

/// The work for one group in the first round. Most small ones are proved within it.
const FIRST_TURN: u64 = 20_000_000;
/// Reducing, checking and copying one row of a group, which no search counts.
const ROW_WORK: u64 = 3000;
/// The same for one of its kinds of bin.
const BIN_WORK: u64 = 300;
/// With more unlimited kinds, a copy of them for every group at once would take too much memory.
const MAX_COPIED_KINDS: usize = 64;

/// A number of bins for some of the shared and limited kinds.
type Counts = BTreeMap<usize, u64>;

/// The size and the number of the unplaced items, and the cost. Less is better.
type Score = (Quantity, u64, Quantity);

struct Sharing<'a, S> {
    instance: &'a Instance,
    parts: &'a Parts<'a>,
    solver: &'a S,
    turn: u64,
    /// Whether this round's sale has improved the plan.
    has_sold: bool,
    solved: Cache,
    /// The best solutions of the groups that keep to the stock together.
    best: Vec<Solution>,
}

/// What is proved about all groups together.
struct Bounds {
    /// `None` if no division of the bins places all items.
    value: Option<Quantity>,
    /// Each group with all the bins, or nothing if the budget did not last for every group.
    alone: Vec<Solution>,
    as_one: Option<Solution>,
    search_proof: Option<SearchProof>,
    /// Whether another round would prove no more.
    is_final: bool,
}

/// Whether the groups can be in each other's way, or share too many kinds to be solved side by side.
pub(crate) fn is_needed(instance: &Instance, parts: &Parts) -> bool {
    let is_limited = parts.shared().iter().any(|&bin| instance.bins()[bin].count().is_some());
    parts.items().len() > 1 && (is_limited || parts.shared().len() > MAX_COPIED_KINDS)
}

pub(crate) fn solve<S: PartSolver>(
    instance: &Instance,
    parts: &Parts,
    solver: &S,
    budget: &mut Budget,
) -> Result<Solution, S::Error> {
    let (solved, best) = Default::default();
    let mut sharing =
        Sharing { instance, parts, solver, turn: FIRST_TURN, has_sold: false, solved, best };

    // With no budget a search ends after first fit, so there is a plan and a bound whenever the run ends.
    let cancel = Cancel::default();
    cancel.cancel();
    let no_budget = &mut Budget::new(None, None, cancel);
    sharing.deal(LOW_PRICE, no_budget)?;
    let mut bounds = Bounds::of_one(sharing.solve_one(instance.without_groups(), no_budget)?);
    budget.spend(no_budget.spent());
    for turn in growing_turns(FIRST_TURN) {
        sharing.turn = turn;
        let mut is_open = true;
        while is_open && sharing.deal(LOW_PRICE, budget)? && budget.check().is_ok() {
            is_open = sharing.is_open(&bounds);
        }
        sharing.has_sold = is_open && solver.gains_from_work() && sharing.hold_a_sale(budget)?;
        let round = if is_open && sharing.is_open(&bounds) { sharing.round(budget)? } else { None };
        let is_whole = round.as_ref().is_some_and(|it| !it.alone.is_empty());
        bounds = round
            .filter(|it| is_whole && budget.check().is_ok() || it.beats(&bounds))
            .unwrap_or(bounds);
        let mut solution = sharing.joined(&bounds);
        solution.stop = match (solution.status, budget.check()) {
            (Status::Optimal, _) => Stop::Proved,
            (Status::Feasible, _) if solver.is_near_enough(&solution) => Stop::Gap,
            _ if bounds.is_final || is_whole && !solver.gains_from_work() => Stop::Finished,
            (_, Err(stop)) => stop,
            (status, Ok(())) => {
                if status == Status::Feasible {
                    solver.observe(&solution);
                }
                sharing.solved.retain(|_, it| !is_cut_short(it));
                continue;
            }
        };
        return Ok(solution);
    }
    unreachable!("the turns never end")
}

impl Bounds {
    fn of_one(as_one: Solution) -> Self {
        let (value, search_proof) = (bound_of(&as_one), as_one.search_proof.clone());
        Self { value, alone: Vec::new(), as_one: Some(as_one), search_proof, is_final: false }
    }

    fn beats(&self, other: &Self) -> bool {
        strength(self.value.clone()) > strength(other.value.clone())
    }
}

impl<S: PartSolver> Sharing<'_, S> {
    fn is_open(&self, bounds: &Bounds) -> bool {
        let solution = self.joined(bounds);
        !solution.packing.unplaced.is_empty() || !self.solver.is_near_enough(&solution)
    }

    /// `None` if the budget ran out before anything was proved.
    fn round(&mut self, budget: &mut Budget) -> Result<Option<Bounds>, S::Error> {
        if budget.check().is_err() {
            return Ok(None);
        }
        let as_one = self.solve_one(self.instance.without_groups(), budget)?;
        let Some(alone) = self.solve_all(&Default::default(), budget)? else {
            return Ok(Some(Bounds::of_one(as_one)));
        };
        let as_one = self.overdrawn(&alone).map(|_| as_one);
        let known = as_one.as_ref().map_or(Some(Quantity::ZERO), bound_of);
        let (value, is_final, recording) = self.branch(known.clone(), budget)?;
        let search_proof = match as_one.as_ref().filter(|_| known == value) {
            Some(as_one) => as_one.search_proof.clone(),
            None => (alone[0].search_proof.as_ref())
                .map(|_| SearchProof::new(0, recording.proof_of(&strength(value.clone())))),
        };
        let is_final = is_final && !self.solved.values().any(is_cut_short);
        Ok(Some(Bounds { value, alone, as_one, search_proof, is_final }))
    }

    /// The number of bins of a kind, if it is limited and shared.
    fn shared_count(&self, bin: usize) -> Option<u64> {
        let bin = &self.instance.bins()[bin];
        bin.count().filter(|_| bin.group().is_none())
    }

    fn used<'s>(&self, solutions: impl IntoIterator<Item = &'s Solution>) -> Counts {
        let mut used = Counts::new();
        let patterns = solutions.into_iter().flat_map(|it| &it.packing.patterns);
        for pattern in patterns.filter(|it| self.shared_count(it.bin).is_some()) {
            *used.entry(pattern.bin).or_default() += pattern.repeat;
        }
        used
    }

    /// A shared kind of which `solutions` together take too many.
    fn overdrawn(&self, solutions: &[Solution]) -> Option<usize> {
        let mut used = self.used(solutions).into_iter();
        used.find(|&(bin, used)| Some(used) > self.shared_count(bin)).map(|it| it.0)
    }

    /// Solves `group` with the `shared` kinds, of some of which it may take only its `limits`.
    fn solve_within(
        &self,
        group: usize,
        shared: &[usize],
        limits: &Counts,
        budget: &mut Budget,
    ) -> Result<Solution, S::Error> {
        let Part { instance, bins } =
            self.parts.within(group, shared, |bin| limits.get(&bin).copied());
        let mut solution = self.solve_one(instance, budget)?;
        join::renumber_bins(&mut solution, &bins);
        Ok(solution)
    }

    fn solve_one(&self, part: Instance, budget: &mut Budget) -> Result<Solution, S::Error> {
        budget.spend(BIN_WORK * part.bins().len() as u64);
        budget.lend(self.turn, |budget| self.solver.solve_one(&part, budget))
    }

    /// That of some groups.
    fn score<'s>(
        &self,
        plan: impl IntoIterator<Item = (usize, &'s Solution), IntoIter: Clone>,
    ) -> Score {
        let plan = plan.into_iter();
        let unplaced = plan.clone().flat_map(|(group, solution)| {
            let item = move |item: usize| &self.instance.items()[self.parts.items()[group][item]];
            let size = move |slot: &Slot| self.instance.bulk(item(slot.item).sizes());
            solution.packing.unplaced.iter().map(move |slot| (size(slot), slot.count))
        });
        let unplaced: Vec<(Quantity, u64)> = unplaced.collect();
        let size = Quantity::total(unplaced.iter().map(|(size, count)| (size, *count)));
        (
            size,
            unplaced.iter().map(|it| it.1).sum(),
            Quantity::total(plan.map(|it| (&it.1.cost, 1))),
        )
    }

    /// The best plan, with what `bounds` prove.
    fn joined(&self, bounds: &Bounds) -> Solution {
        let Bounds { value, alone, as_one, search_proof, .. } = bounds;
        let is_certified =
            |it: &Solution| it.status == Status::Infeasible && it.proof == Proof::Certificate;
        let is_certified_infeasible = alone.iter().chain(as_one).any(is_certified);
        // What a group's plan proves holds only for the bins that it was given.
        let with_own_proof = |(group, mut part): (usize, Solution)| {
            part.certificate = alone
                .get(group)
                .map_or(Certificate::of_groups(Vec::new()), |it| it.certificate.clone());
            (part.status, part.first_fit_cost) = (Status::Unknown, None);
            part.lower_bound = part.certificate.bound.clone();
            part
        };
        let parts = self.best.iter().cloned().enumerate().map(with_own_proof).collect();
        let mut solution = join::join(self.instance, parts, self.parts.items());
        solution.certificate.groups.truncate(alone.len());
        if let Some(mut certificate) = as_one.as_ref().map(|it| it.certificate.clone()) {
            let Certificate { bound, groups, .. } = solution.certificate;
            (certificate.bound, certificate.groups) = (certificate.bound.max(bound), groups);
            solution.certificate = certificate;
        }
        let certified = solution.certificate.bound.clone();
        match value.clone() {
            None => solution.declare_infeasible(is_certified_infeasible),
            Some(bound) if solution.packing.unplaced.is_empty() => {
                solution.proof = if bound > certified { Proof::Search } else { Proof::Certificate };
                solution.lower_bound = bound.max(certified).min(solution.cost.clone());
                let is_optimal = solution.lower_bound == solution.cost;
                solution.status = if is_optimal { Status::Optimal } else { Status::Feasible };
            }
            Some(_) => {}
        }
        solution.search_proof.clone_from(search_proof);
        solution
    }
}

fn is_cut_short(solution: &Solution) -> bool {
    matches!(solution.stop, Stop::WorkLimit | Stop::TimeLimit | Stop::Cancelled)
}

/// Whether no division of the bins places all items, and else a bound. The greater proves more.
type Strength = (bool, Option<Quantity>);

fn strength(bound: Option<Quantity>) -> Strength {
    (bound.is_none(), bound)
}

/// `None` if `solution` is proved infeasible.
fn bound_of(solution: &Solution) -> Option<Quantity> {
    (solution.status != Status::Infeasible).then(|| solution.lower_bound.clone())
}
