//! The tables and the plot of a run over a manifest's rows.

use anyhow::Result;

use super::{Arguments, Measured, ROW_HEADINGS, Score, figures, plot};
use crate::manifest::{self, Row};
use crate::shell::scratch;
use crate::solver::at_most;
use crate::table;

/// Suites with at most this many rows are also listed row by row.
const MAX_LISTED: usize = 12;

pub(super) fn report(results: &[Measured], arguments: &Arguments) -> Result<()> {
    let path = scratch("bench")?.join("rows.csv");
    let mut all = csv::Writer::from_path(&path)?;
    all.write_record(["suite"].into_iter().chain(ROW_HEADINGS.split('|')))?;
    results.iter().try_for_each(|it| {
        all.write_record([vec![it.row.suite.clone()], figures(&it.row, &it.own)].concat())
    })?;
    all.flush()?;

    let of_suite =
        |suite: &str| results.iter().filter(|it| it.row.suite == suite).collect::<Vec<_>>();
    let listed = results.iter().filter(|it| {
        !it.own.is_proved() || !arguments.peers && of_suite(&it.row.suite).len() <= MAX_LISTED
    });
    let listed: Vec<_> = listed.map(|it| figures(&it.row, &it.own)).collect();
    if !listed.is_empty() {
        table::print(ROW_HEADINGS, &listed);
    }
    let suites = manifest::suites(results.iter().map(|it| &it.row))
        .into_iter()
        .map(|suite| (suite, of_suite(suite)));
    let lines = suites.chain([("all", results.iter().collect())]).flat_map(|(suite, results)| {
        let line = |it: &str| line(suite, it, &results, arguments.time_limit);
        solvers(&results).into_iter().map(line).collect::<Vec<_>>()
    });
    let headings = "suite|solver|rows|packed|at best|proved|above optimum|most above best|mean s|\
        median s|max s|max MB|first fit at best";
    table::print(headings, &lines.collect::<Vec<_>>());
    println!("\nEvery row is in {}", path.display());

    let Some(path) = &arguments.plot else { return Ok(()) };
    let all: Vec<&Measured> = results.iter().collect();
    let curve = |solver| {
        let proved = scores(solver, &all).into_iter().filter(|it| it.1.proved);
        (solver, proved.map(|it| it.1.seconds).collect())
    };
    let curves = solvers(&all).into_iter().map(curve).collect();
    Ok(std::fs::write(path, plot::proved_over_time(curves, results.len(), arguments.time_limit))?)
}

/// Those that ran on every row.
fn solvers(results: &[&Measured]) -> Vec<&'static str> {
    let first = results[0].scores.iter().map(|it| it.solver);
    first.filter(|it| scores(it, results).len() == results.len()).collect()
}

fn scores<'a>(solver: &str, results: &[&'a Measured]) -> Vec<(&'a Row, &'a Score)> {
    let score =
        |it: &&'a Measured| Some((&it.row, it.scores.iter().find(|it| it.solver == solver)?));
    results.iter().filter_map(score).collect()
}

/// One solver on one suite. Mean and median are of the times to a proof, where a run without one counts
/// as the whole limit. "Above optimum" is the mean over the packed rows whose optimum is known.
fn line(suite: &str, solver: &str, results: &[&Measured], limit: f64) -> Vec<String> {
    let scores = scores(solver, results);
    let costs = || scores.iter().filter_map(|(row, it)| Some((row, it.cost?, row.best?)));
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let known = costs().filter(|(row, _, best)| row.proved == Some(1) && *best > 0.0);
    let excess: Vec<f64> = known.map(|(_, cost, best)| 100.0 * (cost / best - 1.0)).collect();
    let mut times: Vec<f64> =
        scores.iter().map(|(_, it)| if it.proved { it.seconds } else { limit }).collect();
    times.sort_by(f64::total_cmp);
    let mut line = vec![
        suite.to_owned(),
        solver.to_owned(),
        scores.len().to_string(),
        scores.iter().filter(|it| it.1.cost.is_some()).count().to_string(),
        costs().filter(|&(_, cost, best)| at_most(cost, best)).count().to_string(),
        scores.iter().filter(|it| it.1.proved).count().to_string(),
        if excess.is_empty() { "-".into() } else { format!("{:.2}%", mean(&excess)) },
        format!("{:.2}", costs().map(|(_, cost, best)| cost - best).fold(0.0, f64::max)),
        format!("{:.3}", mean(&times)),
        format!("{:.3}", times[times.len() / 2]),
        format!("{:.2}", scores.iter().map(|it| it.1.seconds).fold(0.0, f64::max)),
    ];
    let is_enough = |it: &&&Measured| {
        it.own.first_fit_cost.zip(it.row.best).is_some_and(|(cost, best)| at_most(cost, best))
    };
    let own = [
        format!("{:.0}", results.iter().map(|it| it.own.megabytes).fold(0.0, f64::max)),
        results.iter().filter(is_enough).count().to_string(),
    ];
    line.extend(own.map(|it| if solver == super::OWN { it } else { "-".into() }));
    line
}
