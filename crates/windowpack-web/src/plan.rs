//! A plan, which exists only once the checker has accepted it, and what is written of it.

use std::sync::Arc;

use wasm_bindgen::prelude::wasm_bindgen;
use windowpack::internal::with_few_patterns;
use windowpack::{Options, Refutation, Solution};
use windowpack_io::internal::cost_in_words;
use windowpack_io::{Input, OutputFormat, Report, read_proof, read_solution, write_proof};

use crate::messages::{Stored, Summary, Thrown, json, thrown};

/// A solution whose packing and bound are confirmed.
#[wasm_bindgen]
pub struct Plan {
    input: Arc<Input>,
    /// What the page calls a bin.
    bin: String,
    solution: Solution,
}

fn refuted(refutation: Refutation) -> Thrown {
    thrown(format!("the checker did not confirm the plan, so it is not shown: {refutation}"))
}

impl Plan {
    pub(crate) fn confirm(
        input: &Arc<Input>,
        bin: &str,
        solution: Solution,
    ) -> Result<Self, Thrown> {
        windowpack::check_strictly(&input.instance, &solution).map_err(refuted)?;
        Ok(Self { input: input.clone(), bin: bin.into(), solution })
    }

    pub(crate) fn restore(
        input: &Arc<Input>,
        bin: &str,
        Stored { plan, proof }: Stored,
    ) -> Option<Self> {
        let mut solution = read_solution(plan.as_bytes(), "plan").ok()?;
        solution.search_proof = Some(read_proof(proof.as_bytes(), "proof").ok()?);
        Self::confirm(input, bin, solution).ok()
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
        let Self { input, bin, solution } = self;
        let report = Report::of_input(input, solution);
        let in_words = |cost| cost_in_words(&input.instance, &input.notation, cost, bin);
        json(Summary {
            status: solution.status.name(),
            stop: solution.stop.name(),
            bins: solution.bin_count,
            exact_cost: solution.cost.to_string(),
            cost: in_words(&solution.cost),
            bound: in_words(&solution.lower_bound),
            saving: report.saving(bin),
            unplaced: solution.packing.unplaced.iter().map(|it| it.count).sum(),
            oversize: report.oversize_note(),
        })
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
