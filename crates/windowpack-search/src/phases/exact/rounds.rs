//! Sharing the work between the linear programs and the searches for packings.
//!
//! Work is done in growing rounds, and in two lanes that trade packings after each. One lane leads with the
//! programs. The other helps with local search and random dives. Within a lane, a task gets work by
//! what it has lately achieved.

use fastrand::Rng;
use windowpack_core::{Budget, Stop, bin_count};

use super::dive::Dive;
use super::node::{Node, NodeSolver};
use crate::parallel::{Helper, race};
use crate::phase::Phase;
use crate::phases::local::{LocalSearch, is_plain};
use crate::search::Search;
use crate::tuning::rounds::*;
use crate::work::DIVE_RESTART;

/// How a turn of the leading task has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Turn {
    Done,
    Advanced,
    Idle,
}

pub(super) struct Rounds<'a> {
    random: Rng,
    /// That of each lane in the next round.
    pub work: u64,
    /// The leading task's share of its lane. Local search has the rest.
    leading: f64,
    /// Local search's share of the other lane. Dives have the rest, if there are any.
    pub searching: f64,
    /// That of each lane.
    locals: [LocalSearch<'a>; 2],
}

impl<'a> Rounds<'a> {
    /// Starts with local search alone, which often ends the matter sooner than a second thread starts.
    pub fn open(search: &mut Search<'a>, budget: &mut Budget) -> Self {
        let (mut random, problem) = (Rng::with_seed(search.settings.seed), search.problem);
        let seed = random.u64(..);
        let mut locals = [!seed, seed].map(|seed| LocalSearch::new(problem, seed));
        let each = OPENING_WORK_PER_TYPE * problem.types().len() as u64;
        let (all, each) =
            if problem.has_dominance() { (OPENING_WORK, u64::MAX) } else { (u64::MAX, each) };
        budget.lend(all, |budget| locals[1].offer_all(each, search, budget));
        let is_sparse = problem.item_count() / SPARSE_ITEMS_PER_BIN <= bin_count(search.patterns());
        let (work, searching) = match problem.has_dominance() {
            // Its programs end soon, and stopping them would only slow them down.
            true => (u64::MAX, 1.0),
            false if is_plain(problem) && is_sparse => FIRST_SPARSE_ROUND,
            false => (FIRST_WORK, 1.0),
        };
        Self { random, work, leading: 1.0, searching, locals }
    }

    /// Gives `task` one turn after another, each with its work, until it is done. Dives start from `root`.
    pub fn run(
        &mut self,
        search: &mut Search<'a>,
        budget: &mut Budget,
        root: Option<&Node>,
        mut task: impl FnMut(&mut Search<'a>, &mut Budget, u64) -> Result<Turn, Stop>,
    ) -> Result<(), Stop> {
        loop {
            let Self { work, leading, searching, locals: [spare, local], .. } = self;
            let (seed, work, cost, mut turn) =
                (self.random.u64(..), *work, search.cost(), Turn::Done);
            let part = |share: f64| (work as f64 * share) as u64;
            let (until, mut random) = (budget.spent().saturating_add(work), Rng::with_seed(seed));
            local.random = Rng::with_seed(root.map_or(seed, |_| random.u64(..)));
            let lead = |search: &mut Search<'a>, budget: &mut Budget| {
                turn = task(search, budget, part(*leading))?;
                if turn != Turn::Done && budget.spent() < until {
                    let left = until.saturating_sub(budget.spent());
                    budget.lend(left, |it| spare.offer_all(u64::MAX, search, it));
                    // With nothing to try, the round still lasts as long, so that the helper's part is repeatable.
                    turn = if budget.spent() < until { Turn::Advanced } else { turn };
                    budget.spend(until.saturating_sub(budget.spent()));
                }
                Ok(())
            };
            let (mut searched, local_work) = (cost, part(*searching));
            race(search, budget, lead, |helper| {
                let result = search_locally(local, local_work, helper);
                searched = helper.search.cost();
                result
                    .and_then(|()| root.map_or(Ok(()), |root| dive_at_random(root, random, helper)))
            })?;
            if turn == Turn::Done {
                // How far the helper had come depends on the threads.
                *local = LocalSearch::new(search.problem, seed);
                *spare = LocalSearch::new(search.problem, !seed);
                return Ok(());
            }
            let gives_way = turn == Turn::Idle && search.cost() < cost;
            *leading =
                (*leading * if gives_way { 0.5 } else { 2.0 }).clamp(LEAST_LEADING_SHARE, 1.0);
            let is_best = searched < cost && searched == search.cost();
            // With dominance another share makes no difference. Where any gain counts, there is always hope.
            if !search.problem.has_dominance() && (root.is_some() || is_plain(search.problem)) {
                let share = if is_best { 1.0 } else { *searching / 2.0 };
                *searching = share.clamp(SEARCHING_SHARES.0, SEARCHING_SHARES.1);
            }
            self.work =
                root.map_or(work.saturating_mul(2), |_| (work + work / 2).min(MAX_WORK.max(work)));
        }
    }
}

fn search_locally<'a>(
    local: &mut LocalSearch<'a>,
    work: u64,
    helper: &mut Helper<'a>,
) -> Result<(), Stop> {
    let until = helper.budget.spent().saturating_add(work);
    while let Some(work) = until.checked_sub(helper.budget.spent())
        && helper.budget.lend(work, |it| local.offer_next(&mut helper.search, it))
    {
        helper.proceed()?;
    }
    helper.proceed()
}

fn dive_at_random(root: &Node, mut random: Rng, helper: &mut Helper) -> Result<(), Stop> {
    let mut solver = NodeSolver::new(&helper.search);
    while helper.search.runs(Phase::Diving) {
        let mut dive = Dive::new(root.clone(), Some(random.fork()));
        while dive.step(&mut solver, &mut helper.search, &mut helper.budget)? {
            helper.proceed()?;
        }
        helper.budget.spend(DIVE_RESTART);
        helper.proceed()?;
    }
    Ok(())
}
