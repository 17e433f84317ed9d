//! Few sizes: column generation on the true sizes, diving, and branch-and-price.

mod branch;
mod cuts;
mod dive;
mod node;
mod root;
mod rounds;
mod splits;
mod tree;

use windowpack_core::{Budget, Stop};

use crate::phase::Phase;
use crate::search::Search;
use crate::tuning::exact::{FIRST_ROUND_WORK, SEARCHING_SHARE};
use dive::Dive;
use node::NodeSolver;
use root::Root;
use rounds::{Rounds, Turn};
use tree::Tree;

/// Solves the root, dives and branches, with local search and more dives beside them.
pub fn solve(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let (mut rounds, settings) = (Rounds::open(search, budget), search.settings);
    search.proceed(budget)?;

    let mut solver = NodeSolver::new(search);
    let mut root = Root::new(solver.root(search));
    rounds.run(search, budget, None, |search, budget, work| {
        root.take_turn(&mut solver, work, search, budget)
    })?;
    // Where items may be rejected, the largest one left is not always the best for a free place.
    root.node.exchanges &= !search.problem.has_penalties();
    let dive_root = root.node.clone();
    if search.runs(Phase::Diving) {
        let mut dive = Dive::new(dive_root.clone(), None);
        rounds.run(search, budget, None, |search, budget, work| {
            let (_span, start) = (tracing::info_span!("dive").entered(), budget.spent());
            while dive.step(&mut solver, search, budget)? {
                search.proceed(budget)?;
                if budget.spent() - start > work {
                    return Ok(Turn::Advanced);
                }
            }
            Ok(Turn::Done)
        })?;
    }
    if !search.runs(Phase::BranchAndPrice) {
        return Ok(());
    }
    root.node.exchanges = false;
    rounds.run(search, budget, None, |search, budget, work| {
        root.take_turn(&mut solver, work, search, budget)
    })?;

    let _span = tracing::info_span!("branch and price").entered();
    let mut tree = Tree::new(root.node, search);
    (rounds.work, rounds.searching) = (FIRST_ROUND_WORK.max(budget.spent() / 2), SEARCHING_SHARE);
    rounds.run(search, budget, Some(&dive_root), |search, budget, work| {
        let until = budget.spent().saturating_add(work);
        settings.measure(Phase::BranchAndPrice, budget, |it| {
            tree.grow(&mut solver, until, search, it)
        })?;
        // A tree shows nothing until its last node, so it keeps its thread.
        Ok(if tree.is_exhausted() { Turn::Done } else { Turn::Advanced })
    })?;
    Err(Stop::Finished)
}
