//! The fixture suites: every method on every case, against known optima and snapshots.

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow, ensure};

use crate::manifest::{self, Row};
use crate::solver::{self, Solver};
use crate::{layering, table};

/// Snapshots must not depend on the clock.
const WORK_LIMIT: &str = "--work-limit 3000000000";

fn full_name(row: &Row) -> String {
    format!("{}/{}", row.suite, row.name())
}

/// The cases whose suite/name contains `filter`.
pub fn cases(filter: Option<&str>) -> Result<Vec<Row>> {
    let mut rows = manifest::read(&manifest::fixtures())?;
    rows.retain(|row| filter.is_none_or(|filter| full_name(row).contains(filter)));
    Ok(rows)
}

pub fn run(suite: Option<&str>, filter: Option<&str>) -> Result<()> {
    let mut rows = cases(filter)?;
    ensure!(!rows.is_empty(), "no fixture has {} in its name", filter.unwrap_or_default());
    let known = manifest::suites(&rows).join(", ");
    rows.retain(|row| suite.is_none_or(|suite| row.suite == suite));
    ensure!(!rows.is_empty(), "there is no suite {}; there are {known}", suite.unwrap_or_default());

    let solver = Solver::new(solver::build_with_checks()?)?;
    let (edges, mut failures) = layering::check()?;
    let verdict = |failed: bool| if failed { "FAILED" } else { "ok" }.to_owned();
    let mut lines = vec![
        [
            vec![format!("dependency rules ({edges} edges)")],
            vec![String::new(); 5],
            vec![verdict(!failures.is_empty())],
        ]
        .concat(),
    ];
    for row in &rows {
        let name = full_name(row);
        let figures =
            verify(&solver, row).inspect_err(|error| failures.push(format!("{name}: {error:#}")));
        let failed = figures.is_err();
        lines.push(
            [vec![name], figures.unwrap_or(vec![String::new(); 5]), vec![verdict(failed)]].concat(),
        );
    }
    table::print("case|optimum|auto|greedy|scheme|scheme's case|result", &lines);
    let failed = lines.iter().filter(|line| line.last() == Some(&verdict(true))).count();
    println!("\n{} passed, {failed} failed", lines.len() - failed);
    ensure!(failures.is_empty(), "\n{}", failures.join("\n"));
    Ok(())
}

/// The figures of one case's line in the table.
fn verify(solver: &Solver, row: &Row) -> Result<Vec<String>> {
    let mut snapshot = String::new();
    let mut run = |method: &str| {
        let options = format!("--method {method} {WORK_LIMIT}");
        let print = |threads: u32| solver.print(row, &format!("{options} --threads {threads}"));
        let text = print(1)?;
        ensure!(text == print(2)?, "{method} gives another answer on two threads");
        writeln!(snapshot, "== {method} ==\n{text}")?;
        solver.measure_strictly(row, &options)
    };
    let (auto, greedy) = (run("auto")?, run("greedy")?);
    let scheme = row
        .epsilon
        .as_ref()
        .map(|epsilon| run(&format!("scheme --epsilon {epsilon}")))
        .transpose()?;
    row.gap.as_ref().map(|gap| run(&format!("auto --gap {gap}"))).transpose()?;
    ensure!(
        auto.is_proved() && row.best == Some(auto.cost),
        "auto ends at {} with the bound {}",
        auto.cost,
        auto.lower_bound
    );

    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(manifest::fixtures().with_file_name(&row.suite).join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let compare =
        AssertUnwindSafe(|| settings.bind(|| insta::assert_snapshot!(row.name(), snapshot)));
    catch_unwind(compare)
        .map_err(|_| anyhow!("the solutions differ from their snapshot; run cargo xtask review"))?;

    let (scheme_cost, case) =
        scheme.map(|it| (it.cost.to_string(), it.scheme.map(|ledger| ledger.case))).unzip();
    let figures =
        [row.best.unwrap_or_default(), auto.cost, greedy.cost].map(|cost| cost.to_string());
    Ok(figures
        .into_iter()
        .chain([scheme_cost, case.flatten()].map(|it| it.unwrap_or("-".into())))
        .collect())
}
