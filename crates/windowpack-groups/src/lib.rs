#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! [`solve`] splits an instance by group, has a [`PartSolver`] solve the parts, and joins their solutions.

mod join;
mod sharing;

use windowpack_core::internal::Parts;
use windowpack_core::{Budget, Instance, Solution};

/// Solves instances without groups.
pub trait PartSolver {
    /// Why a part has no solution.
    type Error;

    /// The solutions of `parts`, which together are the whole run.
    fn solve_all(&self, parts: &[Instance]) -> Result<Vec<Solution>, Self::Error>;

    /// The budget of the whole run, for a search that tries parts with one stock after another.
    fn budget(&self) -> Budget;

    /// The solution of one such try.
    fn solve_one(&self, part: &Instance, budget: &mut Budget) -> Result<Solution, Self::Error>;

    /// Whether a bound this near to the cost of `solution` ends the run.
    fn is_near_enough(&self, solution: &Solution) -> bool;

    /// Whether more work could give a part a better solution.
    fn gains_from_work(&self) -> bool;

    /// Told of the best solution so far, between the rounds of that search.
    fn observe(&self, solution: &Solution);
}

/// Solves `instance`, whose items are in groups.
pub fn solve<S: PartSolver>(instance: &Instance, solver: &S) -> Result<Solution, S::Error> {
    let parts = Parts::new(instance);
    if sharing::is_needed(instance, &parts) {
        return sharing::solve(instance, &parts, solver, &mut solver.budget());
    }
    let alone = (0..parts.items().len()).map(|group| parts.alone(group));
    let (instances, bins): (Vec<_>, Vec<_>) = alone.map(|it| (it.instance, it.bins)).unzip();
    let mut solutions = solver.solve_all(&instances)?;
    solutions.iter_mut().zip(&bins).for_each(|(it, bins)| join::renumber_bins(it, bins));
    Ok(join::join(instance, solutions, parts.items()))
}
