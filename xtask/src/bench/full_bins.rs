//! How time and memory grow with several resources, on items that were cut from full bins.

use anyhow::Result;

use super::families::{generate, percent_above};
use super::{Arguments, ROW_HEADINGS, figures};
use crate::shell::root;
use crate::solver::Solver;
use crate::table;

pub const SUITE: &str = "full-bins";
/// Distinct items, and the copies of each.
const SIZES: [[u64; 2]; 4] = [[10_000, 1], [100_000, 1], [100_000, 1000], [100_000, 1_000_000]];
const NEAR: &str = "1%";

pub fn run(solver: &Solver, arguments: &Arguments) -> Result<()> {
    let line = |[items, count]: [u64; 2]| {
        let (generator, name) =
            (root().join("xtask/scripts/full_bins.py"), format!("{items}_times_{count}"));
        let row = generate(&generator, &name, &[items, count, arguments.seed])?;
        let options = format!("--time-limit {} {}", arguments.time_limit, arguments.options);
        let own = solver.measure(&row, &options)?;
        let near = solver.measure(&row, &format!("{options} --gap {NEAR}"))?;
        let others = vec![percent_above(own.cost, row.best), format!("{:.2}", near.seconds)];
        Ok([figures(&row, &own), others].concat())
    };
    let lines = SIZES.into_iter().map(line).collect::<Result<Vec<_>>>()?;
    table::print(&format!("{ROW_HEADINGS}|above optimum|seconds to {NEAR}"), &lines);
    Ok(())
}
