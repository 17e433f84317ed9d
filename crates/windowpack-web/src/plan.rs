//! A plan, which exists only once the checker has accepted it, and what is written of it.

use std::cmp::Reverse;
use std::sync::Arc;

use wasm_bindgen::prelude::wasm_bindgen;
use windowpack::internal::with_few_patterns;
use windowpack::{Options, Quantity, Refutation, Solution, Status};
use windowpack_io::internal::{Job, cost_in_words};
use windowpack_io::{Input, OutputFormat, Report, read_proof, read_solution, write_proof};

use crate::messages::{Stored, Summary, Thrown, json, thrown};

/// A solution whose packing and bound are confirmed.
#[wasm_bindgen]
pub struct Plan {
    input: Arc<Input>,
    solution: Solution,
}

fn unplaced(solution: &Solution) -> u64 {
    solution.packing.unplaced.iter().map(|slot| slot.count).sum()
}

fn refuted(refutation: Refutation) -> Thrown {
    thrown(format!("the checker did not confirm the plan, so it is not shown: {refutation}"))
}

impl Plan {
    pub(crate) fn confirm(input: &Arc<Input>, solution: Solution) -> Result<Self, Thrown> {
        windowpack::check_strictly(&input.instance, &solution).map_err(refuted)?;
        Ok(Self { input: input.clone(), solution })
    }

    pub(crate) fn restore(input: &Arc<Input>, Stored { plan, proof }: Stored) -> Option<Self> {
        let mut solution = read_solution(plan.as_bytes(), "plan").ok()?;
        solution.search_proof = Some(read_proof(proof.as_bytes(), "proof").ok()?);
        Self::confirm(input, solution).ok()
    }

    /// Its cost, if it places all.
    pub(crate) fn cost(&self) -> Option<Quantity> {
        (unplaced(&self.solution) == 0).then(|| self.solution.cost.clone())
    }

    /// Whether no search can improve on it.
    pub(crate) fn is_proved(&self) -> bool {
        matches!(self.solution.status, Status::Optimal | Status::Infeasible)
    }

    /// Itself, unless an `earlier` plan places more, costs less or has the higher bound. Either way it says how
    /// the latest search ended.
    pub(crate) fn or_better(self, earlier: Option<Self>) -> Self {
        let rank = |Self { solution, .. }: &Self| {
            (unplaced(solution), solution.cost.clone(), Reverse(solution.lower_bound.clone()))
        };
        let Some(mut earlier) =
            earlier.filter(|earlier| !self.is_proved() && rank(earlier) < rank(&self))
        else {
            return self;
        };
        earlier.solution.stop = self.solution.stop;
        earlier
    }
}

#[wasm_bindgen]
impl Plan {
    /// Whether the job asks for few patterns, and the plan has not been cut anew yet.
    #[wasm_bindgen(js_name = awaitsPatterns)]
    pub fn awaits_patterns(&self) -> bool {
        self.input.wants_few_patterns && self.solution.pattern_count.is_none()
    }

    /// Cuts the same pieces in few patterns. The bound and its proof stay, so only the rest is checked again.
    #[wasm_bindgen(js_name = reducePatterns)]
    pub fn reduce_patterns(&mut self) -> Result<(), Thrown> {
        let instance = &self.input.instance;
        let recut = with_few_patterns(instance, self.solution.clone(), &Options::default())
            .map_err(thrown)?;
        windowpack::check(instance, &recut).map_err(refuted)?;
        self.solution = recut;
        Ok(())
    }

    /// The figures at the top of the page.
    pub fn summary(&self) -> String {
        let Self { input, solution } = self;
        let report = Report::of_input(input, solution);
        let in_words = |cost| cost_in_words(&input.instance, &input.notation, cost, report.words());
        json(Summary {
            status: solution.status.name(),
            stop: solution.stop.name(),
            bins: solution.bin_count,
            bin: report.words().bin,
            is_about_loads: input.instance.bin_count().is_some(),
            exact_cost: solution.cost.to_string(),
            cost: in_words(&solution.cost),
            bound: in_words(&solution.lower_bound),
            saving: report.saving(),
            unplaced: unplaced(solution),
            left_out: solution
                .packing
                .rejected
                .iter()
                .chain(&solution.packing.skipped)
                .map(|slot| slot.count)
                .sum(),
            is_overloaded: !input.instance.oversize_packing().patterns.is_empty(),
            problems: report.problems(),
        })
    }

    /// Gives the job another name, for what is written from now on.
    pub fn rename(&mut self, name: &str) {
        Arc::make_mut(&mut self.input).reading.source = Job::source(name, "");
    }

    /// The bytes of the `stock` that is left, of the `proof`, or of the plan in an output format.
    pub fn write(&self, what: &str) -> Result<Vec<u8>, Thrown> {
        let (report, mut bytes) = (Report::of_input(&self.input, &self.solution), Vec::new());
        let written = match what {
            "stock" => report.write_stock(&mut bytes),
            "proof" => {
                self.solution.search_proof.iter().try_for_each(|it| write_proof(it, &mut bytes))
            }
            format => report.write(format.parse::<OutputFormat>().map_err(thrown)?, &mut bytes),
        };
        written.map(|()| bytes).map_err(thrown)
    }
}
