//! Released functions whose successors charge their work to a budget.

#![allow(missing_docs)]

use windowpack_core::{Budget, Pattern, Problem, Stop};

use crate::Search;

#[deprecated(note = "use windowpack_fill::refill")]
pub fn refill(problem: &Problem, bins: Vec<Pattern>, extra: Vec<Pattern>) -> Vec<Pattern> {
    windowpack_fill::refill(problem, bins, extra, &mut Budget::default())
}

#[deprecated(note = "use windowpack_fill::mend")]
pub fn mend(problem: &Problem, bins: Vec<Pattern>) -> Vec<Pattern> {
    windowpack_fill::mend(problem, bins, &mut Budget::default())
}

impl Search<'_> {
    #[deprecated(note = "use try_heuristics")]
    pub fn greedy(&mut self, budget: &Budget) -> Stop {
        self.try_heuristics(&mut budget.clone())
    }
}
