//! A branch and bound on how many of the shared bins each group gets.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use windowpack_core::internal::{ProofNode, Recording};
use windowpack_core::{Budget, Quantity, Solution};

use super::{Counts, ROW_WORK, Sharing, Strength, bound_of, is_cut_short, strength};
use crate::{PartSolver, join};

/// A round's branching may take as long as this many turns of every group.
const BRANCHING_TURNS: u64 = 2;
/// It gets one part in this many of that while sales improve the plan.
const SALE_DIVISOR: u64 = 16;
/// Solutions under more limits than this are not cached. Such sets of limits seldom recur, and
/// would take memory for groups times bins.
const MAX_CACHED_LIMITS: usize = 32;

/// The solutions of groups under limits on the shared kinds.
pub(super) type Cache = HashMap<(usize, Counts), Solution>;

/// By kind of bin and group: the least and the most that the group is given, whether it uses them or not.
type Shares = BTreeMap<(usize, usize), (u64, u64)>;

/// The divisions of the bins that keep to some shares.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    /// Set once it is proved that none of them places all items: about the least size that is left over.
    /// Such a node is searched only for a better partial plan.
    shortfall: Option<Quantity>,
    bound: Quantity,
    shares: Shares,
    /// Its number in the recording.
    case: usize,
}

impl<S: PartSolver> Sharing<'_, S> {
    /// Best first, for one round, from the bound `known`. Returns the new bound, whether no node is left
    /// to split, and the proof.
    pub(super) fn branch(
        &mut self,
        known: Option<Quantity>,
        budget: &mut Budget,
    ) -> Result<(Option<Quantity>, bool, Recording<Strength>), S::Error> {
        let groups = self.best.len() as u64;
        let turns = if self.solver.gains_from_work() { BRANCHING_TURNS } else { 0 };
        let work =
            self.turn.saturating_mul(turns * groups) / if self.has_sold { SALE_DIVISOR } else { 1 };
        let until = budget.spent().saturating_add(work);
        let bound = known.clone().unwrap_or(Quantity::ZERO);
        let root = Node { shortfall: None, bound, shares: Shares::new(), case: 0 };
        let (mut open, mut closed) = (BTreeSet::from([root]), Vec::new());
        let (mut recording, mut is_whole) = (Recording::default(), true);
        for visits in 0.. {
            let Some(mut node) = open.pop_first() else { break };
            let Some(relaxed) = self.solve_all(&node.shares, budget)? else {
                open.insert(node);
                break;
            };
            is_whole &= self.serve_in_turn(&node.shares, &relaxed, visits, budget)?;
            let bounds: Option<Vec<Quantity>> = relaxed.iter().map(bound_of).collect();
            let sum = bounds.map(|bounds| Quantity::total(bounds.iter().map(|it| (it, 1))));
            if let Some(nodes) = join::proof_of_sum(&relaxed) {
                recording.prove(node.case, strength(sum.clone()), nodes);
            }
            let best = self.score(self.best.iter().enumerate());
            let is_hopeless =
                if let Some(sum) = sum.filter(|_| known.is_some() && node.shortfall.is_none()) {
                    node.bound = node.bound.max(sum);
                    best <= (Quantity::ZERO, 0, node.bound.clone())
                } else {
                    let hope = self.score(relaxed.iter().enumerate());
                    node.shortfall = Some(hope.0.clone());
                    best.1 == 0 || best <= hope
                };
            match self.overdrawn(&relaxed).filter(|_| !is_hopeless) {
                Some(bin) => open.extend(self.split(node, bin, &relaxed, &mut recording)),
                None => closed.extend(node.shortfall.is_none().then_some(node.bound)),
            }
            is_whole &= !relaxed.iter().any(is_cut_short);
            if !budget.keep_going(ROW_WORK * groups) || budget.spent() > until {
                break;
            }
        }
        let is_final = open.is_empty() && is_whole;
        let open = open.into_iter().filter(|node| node.shortfall.is_none());
        Ok((open.map(|node| node.bound).chain(closed).min(), is_final, recording))
    }

    /// Splits on the group that exceeds its least share of the kind `bin` by the most. One child
    /// lowers its greatest share below what it takes, and the other raises its least share.
    fn split(
        &self,
        node: Node,
        bin: usize,
        relaxed: &[Solution],
        recording: &mut Recording<Strength>,
    ) -> [Node; 2] {
        let share = |group| node.shares.get(&(bin, group)).copied().unwrap_or((0, u64::MAX));
        let beyond = |group: usize| {
            let used = self.used([&relaxed[group]]);
            used.get(&bin).map_or(0, |used| used.saturating_sub(share(group).0))
        };
        let group = (0..relaxed.len()).max_by_key(|&group| beyond(group)).unwrap_or(0);
        let (least, most) = share(group);
        let at_most = least + (beyond(group) - 1) / 2;
        let [less, more] = recording.split(node.case, ProofNode::Share { group, bin, at_most });
        [(less, (least, at_most)), (more, (at_most + 1, most))].map(|(case, share)| {
            let mut child = Node { case, ..node.clone() };
            child.shares.insert((bin, group), share);
            child
        })
    }

    /// The kinds of which `group` may not take all, with the most that it may.
    fn limits(&self, group: usize, shares: &Shares) -> Counts {
        let mut limits = Counts::new();
        for (&(bin, _), &(least, _)) in shares.iter().filter(|it| it.0.1 != group && it.1.0 > 0) {
            *limits.entry(bin).or_insert(self.shared_count(bin).unwrap_or(0)) -= least;
        }
        for (&(bin, _), &(_, most)) in
            shares.iter().filter(|it| it.0.1 == group && it.1.1 < u64::MAX)
        {
            lower(&mut limits, bin, most);
        }
        limits
    }

    /// Lets the groups take their bins one after another, from the `first` on, and keeps the best plan.
    /// False if the budget did not last.
    fn serve_in_turn(
        &mut self,
        shares: &Shares,
        relaxed: &[Solution],
        first: usize,
        budget: &mut Budget,
    ) -> Result<bool, S::Error> {
        let (mut left, mut plan) = (Counts::new(), relaxed.to_vec());
        for group in (first..first + plan.len()).map(|it| it % relaxed.len()) {
            let is_gone = |(bin, used): (&usize, &u64)| left.get(bin).is_some_and(|it| used > it);
            if self.used([&plan[group]]).iter().any(is_gone) {
                let mut limits = left.clone();
                self.limits(group, shares)
                    .into_iter()
                    .for_each(|it| lower(&mut limits, it.0, it.1));
                let Some(solution) = self.solve_group(group, limits, budget)? else {
                    return Ok(false);
                };
                plan[group] = solution;
            }
            for (bin, used) in self.used([&plan[group]]) {
                *left.entry(bin).or_insert(self.shared_count(bin).unwrap_or(0)) -= used;
            }
        }
        if self.score(plan.iter().enumerate()) < self.score(self.best.iter().enumerate()) {
            self.best = plan;
        }
        Ok(true)
    }

    /// Each group with all that `shares` leave it, if the budget lasts.
    pub(super) fn solve_all(
        &mut self,
        shares: &Shares,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Solution>>, S::Error> {
        let groups = 0..self.best.len();
        groups.map(|group| self.solve_group(group, self.limits(group, shares), budget)).collect()
    }

    fn solve_group(
        &mut self,
        group: usize,
        limits: Counts,
        budget: &mut Budget,
    ) -> Result<Option<Solution>, S::Error> {
        budget.spend(ROW_WORK * self.parts.items()[group].len() as u64);
        let key = (group, limits);
        if self.solved.contains_key(&key) || budget.check().is_err() {
            return Ok(self.solved.get(&key).cloned());
        }
        let solution = self.solve_within(group, self.parts.shared(), &key.1, budget)?;
        if key.1.len() <= MAX_CACHED_LIMITS {
            self.solved.insert(key, solution.clone());
        }
        Ok(Some(solution))
    }
}

fn lower(limits: &mut Counts, bin: usize, most: u64) {
    limits.entry(bin).and_modify(|limit| *limit = most.min(*limit)).or_insert(most);
}
