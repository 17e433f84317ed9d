//! Groups that draw on the same limited bins.
//!
//! Each group is first solved as if it had all of them, which bounds the cost. If together they take
//! too many, a branch and bound divides the bins, and solves each group again with its share. All items
//! as one group give a second bound, which sees the limits. The work for a group grows in rounds.

use std::collections::{BTreeSet, HashMap};

use windowpack_core::internal::{ProofNode, Recording};
use windowpack_core::{Budget, bins_used};

use crate::solve::{reduce, solve_parts};
use crate::{Certificate, groups, proof};
use crate::{Error, Instance, Method, Options, Progress, Proof, Quantity, SearchProof};
use crate::{Solution, Status, Stop};

/// The work for one group in the first round. Most small ones are proved within it.
const FIRST_TURN: u64 = 20_000_000;
/// As between the turns of groups that share nothing.
const TURN_GROWTH: u64 = 4;
/// A round's branching may take as long as this many turns of every group.
const BRANCHING_TURNS: u64 = 2;
/// Reducing, checking and copying one row of a group, which no search counts.
const ROW_WORK: u64 = 3000;

/// For each group, a number of each shared kind.
type Shares = Vec<Vec<u64>>;

/// Divisions of the bins in which each group is given from `least` to `most`, whether it uses them or not.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    /// Set once it is proved that none of them places all items: about the least size that is left over.
    /// Such a node is searched only for a better partial plan.
    shortfall: Option<Quantity>,
    bound: Quantity,
    least: Shares,
    most: Shares,
    /// Its number in the recording.
    case: usize,
}

pub(crate) struct SharedStock<'a> {
    instance: &'a Instance,
    parts: &'a [Instance],
    origins: &'a [Vec<usize>],
    options: &'a Options,
    /// The kinds that are limited and that several groups may use, with their counts.
    shared: Vec<(usize, u64)>,
    turn: u64,
    solved: HashMap<(usize, Vec<u64>), Solution>,
    /// The best solutions of the groups that keep to the stock together.
    best: Vec<Solution>,
}

impl<'a> SharedStock<'a> {
    /// `None` if the groups cannot be in each other's way.
    pub fn new(
        instance: &'a Instance,
        parts: &'a [Instance],
        origins: &'a [Vec<usize>],
        options: &'a Options,
    ) -> Option<Self> {
        let bins = instance.bins().iter().enumerate().filter(|it| it.1.group().is_none());
        let shared: Vec<_> = bins.filter_map(|(index, bin)| Some((index, bin.count()?))).collect();
        let (solved, best) = Default::default();
        (parts.len() > 1 && !shared.is_empty()).then_some(Self {
            instance,
            parts,
            origins,
            options,
            shared,
            turn: FIRST_TURN,
            solved,
            best,
        })
    }

    pub fn solve(mut self, budget: &mut Budget) -> Result<Solution, Error> {
        let all: Vec<u64> = self.shared.iter().map(|it| it.1).collect();
        let root = Node {
            shortfall: None,
            bound: Quantity::ZERO,
            least: vec![vec![0; all.len()]; self.parts.len()],
            most: vec![all; self.parts.len()],
            case: 0,
        };
        loop {
            let alone = self.solve_all(&root.most, budget)?;
            let mut as_one = None;
            if self.overdrawn(&alone).is_some() {
                as_one = Some(self.solve_one(self.instance.without_groups(), budget)?);
            }
            let known = as_one.as_ref().map_or(Some(Quantity::ZERO), bound_of);
            let bound = self.branch(root.clone(), known.clone(), budget)?;
            let is_cut_short = |it: &Solution| it.stop == Stop::WorkLimit;
            let is_settled = bound.is_final && !self.solved.values().any(is_cut_short);
            let search_proof = match as_one.as_ref().filter(|_| known == bound.value) {
                Some(as_one) => as_one.search_proof.clone(),
                None => self.options.proof.then(|| {
                    SearchProof::new(0, bound.recording.proof_of(&strength(bound.value.clone())))
                }),
            };
            let mut solution = self.joined(alone, as_one, bound.value);
            solution.search_proof = search_proof;
            solution.stop = match (solution.status, budget.check()) {
                (Status::Optimal, _) => Stop::Proved,
                (Status::Feasible, _)
                    if solution.gap() <= self.options.gap.unwrap_or_default().0 =>
                {
                    Stop::Gap
                }
                _ if is_settled || self.options.method == Method::Greedy => Stop::Finished,
                (_, Err(stop)) => stop,
                _ => Stop::WorkLimit,
            };
            if solution.stop != Stop::WorkLimit || budget.check().is_err() {
                return Ok(solution);
            }
            if let Some(observer) =
                self.options.observer.as_ref().filter(|_| solution.status == Status::Feasible)
            {
                observer(&Progress { cost: solution.cost, lower_bound: solution.lower_bound });
            }
            self.solved.retain(|_, it| !is_cut_short(it));
            self.turn = self.turn.saturating_mul(TURN_GROWTH);
        }
    }

    /// Best first, for one round, from the bound `known`.
    fn branch(
        &mut self,
        root: Node,
        known: Option<Quantity>,
        budget: &mut Budget,
    ) -> Result<Bound, Error> {
        let turns = if self.options.method == Method::Greedy { 0 } else { BRANCHING_TURNS };
        let until = budget
            .spent()
            .saturating_add(self.turn.saturating_mul(turns * self.parts.len() as u64));
        let mut open =
            BTreeSet::from([Node { bound: known.clone().unwrap_or(Quantity::ZERO), ..root }]);
        let (mut closed, mut recording) = (Vec::new(), Recording::default());
        for visits in 0.. {
            let Some(mut node) = open.pop_first() else { break };
            let relaxed = self.solve_all(&node.most, budget)?;
            self.serve_in_turn(&node, &relaxed, visits, budget)?;
            let bounds: Option<Vec<Quantity>> = relaxed.iter().map(bound_of).collect();
            let sum = bounds.map(|bounds| Quantity::total(bounds.iter().map(|it| (it, 1))));
            if let Some(nodes) = proof::of_groups(&relaxed) {
                recording.prove(node.case, strength(sum.clone()), nodes);
            }
            let best = score(self.parts, &self.best);
            let is_hopeless =
                if let Some(sum) = sum.filter(|_| known.is_some() && node.shortfall.is_none()) {
                    node.bound = node.bound.max(sum);
                    best <= (Quantity::ZERO, 0, node.bound.clone())
                } else {
                    let hope = score(self.parts, &relaxed);
                    node.shortfall = Some(hope.0.clone());
                    best.1 == 0 || best <= hope
                };
            match self.overdrawn(&relaxed).filter(|_| !is_hopeless) {
                Some(kind) => open.extend(self.split(node, kind, &relaxed, &mut recording)),
                None => closed.extend(node.shortfall.is_none().then_some(node.bound)),
            }
            if !budget.keep_going(ROW_WORK * self.parts.len() as u64) || budget.spent() > until {
                break;
            }
        }
        let is_final = open.is_empty();
        let open = open.into_iter().filter(|node| node.shortfall.is_none());
        Ok(Bound { value: open.map(|node| node.bound).chain(closed).min(), is_final, recording })
    }

    /// The group that takes most of `kind` beyond its due is given less than it takes, or at least more
    /// than it was due.
    fn split(
        &self,
        node: Node,
        kind: usize,
        relaxed: &[Solution],
        recording: &mut Recording<Strength>,
    ) -> [Node; 2] {
        let beyond =
            |group: usize| self.used(&relaxed[group])[kind].saturating_sub(node.least[group][kind]);
        let group = (0..relaxed.len()).max_by_key(|&group| beyond(group)).unwrap_or(0);
        let middle = node.least[group][kind] + (beyond(group) - 1) / 2;
        let (mut less, mut more) = (node.clone(), node);
        let share = ProofNode::Share { group, bin: self.shared[kind].0, at_most: middle };
        [less.case, more.case] = recording.split(less.case, share);
        less.most[group][kind] = middle;
        more.least[group][kind] = middle + 1;
        let spare = self.shared[kind].1 - more.least.iter().map(|it| it[kind]).sum::<u64>();
        for (most, least) in more.most.iter_mut().zip(&more.least) {
            most[kind] = most[kind].min(least[kind] + spare);
        }
        [less, more]
    }

    /// Lets the groups take their bins one after another, from the `first` on, and keeps the best plan.
    fn serve_in_turn(
        &mut self,
        node: &Node,
        relaxed: &[Solution],
        first: usize,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let mut left: Vec<u64> = self.shared.iter().map(|it| it.1).collect();
        let mut plan = relaxed.to_vec();
        for group in (first..first + plan.len()).map(|it| it % relaxed.len()) {
            if self.used(&plan[group]).iter().zip(&left).any(|(used, left)| used > left) {
                let share = left.iter().zip(&node.most[group]).map(|(left, most)| *left.min(most));
                plan[group] = self.solve_group(group, share.collect(), budget)?;
            }
            left.iter_mut().zip(self.used(&plan[group])).for_each(|(left, used)| *left -= used);
        }
        if self.best.is_empty() || score(self.parts, &plan) < score(self.parts, &self.best) {
            self.best = plan;
        }
        Ok(())
    }

    fn used(&self, solution: &Solution) -> Vec<u64> {
        let used = bins_used(&solution.packing.patterns, self.instance.bins().len());
        self.shared.iter().map(|&(bin, _)| used[bin]).collect()
    }

    /// A shared kind of which `solutions` together take too many.
    fn overdrawn(&self, solutions: &[Solution]) -> Option<usize> {
        let used: Shares = solutions.iter().map(|it| self.used(it)).collect();
        (0..self.shared.len())
            .find(|&kind| used.iter().map(|it| it[kind]).sum::<u64>() > self.shared[kind].1)
    }

    fn solve_all(&mut self, shares: &Shares, budget: &mut Budget) -> Result<Vec<Solution>, Error> {
        let shares = shares.iter().enumerate();
        shares.map(|(group, share)| self.solve_group(group, share.clone(), budget)).collect()
    }

    fn solve_group(
        &mut self,
        group: usize,
        share: Vec<u64>,
        budget: &mut Budget,
    ) -> Result<Solution, Error> {
        let (part, key) = (&self.parts[group], (group, share));
        budget.spend(ROW_WORK * part.items().len() as u64);
        if !self.solved.contains_key(&key) {
            let mut counts: Vec<_> = part.bins().iter().map(|bin| bin.count()).collect();
            self.shared
                .iter()
                .zip(&key.1)
                .for_each(|(&(bin, _), &count)| counts[bin] = Some(count));
            let solution = self.solve_one(part.with_bin_counts(counts), budget)?;
            self.solved.insert(key.clone(), solution);
        }
        Ok(self.solved[&key].clone())
    }

    fn solve_one(&self, part: Instance, budget: &mut Budget) -> Result<Solution, Error> {
        let (parts, mut options) = ([part], self.options.clone());
        options.observer = None;
        let solve = |budget: &mut Budget| solve_parts(&parts, &reduce(&parts), &options, budget);
        Ok(budget.lend(self.turn, solve)?.remove(0))
    }

    /// The best plan, with the proofs of the groups `alone` and of all items `as_one`.
    fn joined(
        &self,
        alone: Vec<Solution>,
        as_one: Option<Solution>,
        bound: Option<Quantity>,
    ) -> Solution {
        let is_certified =
            |it: &Solution| it.status == Status::Infeasible && it.proof == Proof::Certificate;
        let is_certified_infeasible = alone.iter().chain(&as_one).any(is_certified);
        let with_own_proof = |(mut part, alone): (Solution, Solution)| {
            (part.status, part.first_fit_cost) = (Status::Unknown, None);
            (part.lower_bound, part.certificate) =
                (alone.certificate.bound.clone(), alone.certificate);
            part
        };
        let parts = self.best.iter().cloned().zip(alone).map(with_own_proof).collect();
        let mut solution = groups::join(self.instance, parts, self.origins);
        if let Some(Solution { mut certificate, .. }) = as_one {
            let Certificate { bound, groups, .. } = solution.certificate;
            (certificate.bound, certificate.groups) = (certificate.bound.max(bound), groups);
            solution.certificate = certificate;
        }
        let certified = solution.certificate.bound.clone();
        match bound {
            None => groups::declare_infeasible(&mut solution, is_certified_infeasible),
            Some(bound) if solution.packing.unplaced.is_empty() => {
                solution.proof = if bound > certified { Proof::Search } else { Proof::Certificate };
                solution.lower_bound = bound.max(certified).min(solution.cost.clone());
                let is_optimal = solution.lower_bound == solution.cost;
                solution.status = if is_optimal { Status::Optimal } else { Status::Feasible };
            }
            Some(_) => {}
        }
        solution
    }
}

/// What a round has proved.
struct Bound {
    /// `None` if no division of the bins places all items.
    value: Option<Quantity>,
    /// Whether no node is left to split.
    is_final: bool,
    recording: Recording<Strength>,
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

/// The size and the number of the unplaced items, and the cost. Less is better.
fn score(parts: &[Instance], plan: &[Solution]) -> (Quantity, u64, Quantity) {
    let unplaced = parts.iter().zip(plan).flat_map(|(part, solution)| {
        solution.packing.unplaced.iter().map(|slot| (part.items()[slot.item].size(), slot.count))
    });
    let count = unplaced.clone().map(|it| it.1).sum();
    (Quantity::total(unplaced), count, Quantity::total(plan.iter().map(|it| (&it.cost, 1))))
}
