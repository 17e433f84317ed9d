//! The generated suites of the approximation schemes.

use anyhow::{Context, Result};

use super::generate::planted::{FAMILIES, Family};
use super::generate::spreads;
use super::{Bench, ROW_HEADINGS, figures, percent_above, suites};
use crate::manifest::Row;
use crate::table;

const HEADINGS: &str = "case|epsilon|types|program|above bound";

pub fn on_families(bench: &Bench) -> Result<()> {
    let line =
        |family: &Family| line(bench, &family.generate(suites::ITEMS, bench.arguments.seed)?, 5);
    table::print_all(&format!("{ROW_HEADINGS}|{HEADINGS}"), FAMILIES.iter().map(line))
}

/// What a finer epsilon gains and costs, on one instance for each of the paper's three cases.
pub fn by_epsilon(bench: &Bench) -> Result<()> {
    let seed = bench.arguments.seed;
    let rows = [
        Family::Triples.generate(30_000, seed)?,
        spreads::files(110_000, seed)?,
        spreads::random_penalties(20_000, seed)?,
    ];
    let lines = rows.iter().flat_map(|row| [3, 5, 7, 10, 14].map(|n| line(bench, row, n)));
    table::print_all(&format!("{ROW_HEADINGS}|{HEADINGS}"), lines)
}

fn line(bench: &Bench, row: &Row, inverse_epsilon: u32) -> Result<Vec<String>> {
    let epsilon = format!("1/{inverse_epsilon}");
    let row = Row { epsilon: Some(epsilon.clone()), ..row.clone() };
    let own = bench.measure(&row, &format!("--method scheme --epsilon {epsilon}"))?;
    let ledger = own.scheme.as_ref().context("the scheme was stopped")?;
    let others = vec![
        ledger.case.clone(),
        epsilon,
        ledger.item_types.to_string(),
        format!("{:.1}", ledger.lp_value),
        percent_above(own.cost, Some(own.lower_bound)),
    ];
    Ok([figures(&row, &own), others].concat())
}
