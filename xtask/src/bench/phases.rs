//! What each phase is worth: the rows on which it runs are solved again without it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::generate::planted::FAMILIES;
use super::generate::{jobs, mixed};
use super::{Arguments, suites};
use crate::manifest::{self, Row};
use crate::solver::{Outcome, Solver};
use crate::table;

/// A limit on work, unlike one on time, makes every difference in cost the phase's own.
const OPTIONS: &str = "--work-limit 1000000000";
/// So many items of each family get through their first grids within that work.
const ITEMS: u64 = 200_000;
const MIXED_JOBS: usize = 20;

pub fn run(solver: &Solver, manifests: &[PathBuf], arguments: &Arguments) -> Result<()> {
    let mut rows = Vec::new();
    for path in manifests {
        rows.extend(arguments.select(&manifest::read(path)?));
    }
    for family in FAMILIES.iter().filter(|_| arguments.wants("families")) {
        rows.push(family.generate(ITEMS, arguments.seed)?);
    }
    if arguments.wants("contexts") {
        rows.extend(suites::context_rows(arguments.seed)?);
    }
    if arguments.wants("everyday") {
        rows.extend(jobs::everyday(arguments.seed)?);
    }
    for seed in (arguments.seed..).take(MIXED_JOBS).filter(|_| arguments.wants("mixed")) {
        rows.push(mixed::job(seed, false)?.0);
    }
    let mut pairs: BTreeMap<String, Vec<[Figures; 2]>> = BTreeMap::new();
    for row in &rows {
        eprintln!("running {}", row.name());
        let usual = Figures::of(solver, row, OPTIONS)?;
        for phase in solver.phases(row, OPTIONS)? {
            let pair = [usual, Figures::of(solver, row, &format!("{OPTIONS} --without {phase}"))?];
            pairs.entry(phase).or_default().push(pair);
        }
    }
    let lines: Vec<_> = pairs.into_iter().map(|(phase, pairs)| line(phase, &pairs)).collect();
    table::print("without|rows|worse|better|proofs lost|most gap added|time", &lines);
    Ok(())
}

#[derive(Clone, Copy)]
struct Figures {
    gap: f64,
    seconds: f64,
}

impl Figures {
    fn of(solver: &Solver, row: &Row, options: &str) -> Result<Self> {
        let outcome = solver.measure(row, options).with_context(|| row.name())?;
        let Outcome { cost, lower_bound, seconds, .. } = outcome;
        let gap = if outcome.is_proved() { 0.0 } else { (cost - lower_bound) / cost };
        Ok(Self { gap: if outcome.is_complete() { gap } else { 1.0 }, seconds })
    }
}

fn line(phase: String, pairs: &[[Figures; 2]]) -> Vec<String> {
    let count = |test: fn(f64, f64) -> bool| {
        pairs.iter().filter(|[with, without]| test(with.gap, without.gap)).count().to_string()
    };
    let most = pairs.iter().map(|[with, without]| without.gap - with.gap).fold(0.0, f64::max);
    let [with, without] = [0, 1].map(|side| pairs.iter().map(|it| it[side].seconds).sum::<f64>());
    vec![
        phase,
        pairs.len().to_string(),
        count(|with, without| without > with),
        count(|with, without| without < with),
        count(|with, without| with == 0.0 && without > 0.0),
        format!("{:.3}%", 100.0 * most),
        format!("{:.2}", without / with),
    ]
}
