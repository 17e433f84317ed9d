//! What writing and checking proofs costs.

use super::Measured;
use crate::solver::Outcome;
use crate::{manifest, table};

/// Prints a line for each suite that has rows with a proof.
pub(super) fn report(results: &[Measured]) {
    let pairs = |suite: Option<&str>| -> Vec<(&Outcome, &Outcome)> {
        let rows = results.iter().filter(|it| suite.is_none_or(|suite| it.row.suite == suite));
        rows.filter_map(|it| Some((&it.own, it.with_proof.as_ref()?))).collect()
    };
    let suites = manifest::suites(results.iter().map(|it| &it.row)).into_iter().map(Some);
    let lines = suites.chain([None]).filter_map(|it| line(it.unwrap_or("all"), &pairs(it)));
    let lines: Vec<_> = lines.collect();
    if !lines.is_empty() {
        let headings = "suite|proved|strict|by search|solve s|with proof s|check s|checks slower than solve|max proof MB";
        table::print(headings, &lines);
    }
}

fn line(suite: &str, pairs: &[(&Outcome, &Outcome)]) -> Option<Vec<String>> {
    let strict = || pairs.iter().map(|it| it.1);
    let largest = strict().map(|it| it.proof_megabytes).reduce(f64::max)?;
    let count = |holds: fn(&Outcome) -> bool| strict().filter(|it| holds(it)).count().to_string();
    let total =
        |of: fn(&(&Outcome, &Outcome)) -> f64| format!("{:.2}", pairs.iter().map(of).sum::<f64>());
    Some(vec![
        suite.to_owned(),
        pairs.len().to_string(),
        count(Outcome::is_proved),
        count(Outcome::rests_on_search),
        total(|it| it.0.seconds),
        total(|it| it.1.seconds),
        total(|it| it.1.check_seconds),
        count(|it| it.check_seconds > it.seconds),
        format!("{largest:.2}"),
    ])
}
