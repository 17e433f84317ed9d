//! The generated suites of the default method, each with its own table.

use anyhow::{Context, Result};

use super::generate::planted::{self, FAMILIES};
use super::generate::{jobs, spreads};
use super::{Bench, ROW_HEADINGS, figures, mixed, percent_above, replanning, scheme};
use crate::manifest::Row;
use crate::solver::Outcome;
use crate::table;

type Suite = fn(&Bench) -> Result<()>;

/// They run only where `--suite` names them.
pub const ALL: [(&str, Suite); 10] = [
    ("families", families),
    ("scaling", scaling),
    ("contexts", contexts),
    ("everyday", everyday),
    ("mixed", |bench| mixed::run(bench, false)),
    ("mixed-labels", |bench| mixed::run(bench, true)),
    ("replanning", replanning::run),
    ("full-bins", full_bins),
    ("scheme", scheme::on_families),
    ("epsilon", scheme::by_epsilon),
];
pub const ITEMS: u64 = 1_000_000;

fn families(bench: &Bench) -> Result<()> {
    let line = |family: &planted::Family| {
        let row = family.generate(ITEMS, bench.arguments.seed)?;
        let own = bench.in_time(&row, "")?;
        let others = vec![
            percent_above(own.cost, row.best),
            percent_above(own.cost, Some(own.certificate.bound)),
            format!("{:.2}", own.check_seconds),
        ];
        Ok([figures(&row, &own), others].concat())
    };
    let headings = format!("{ROW_HEADINGS}|above optimum|certified gap|check s");
    table::print_all(&headings, FAMILIES.iter().map(line))
}

/// Each context without a count limit, and with two.
pub fn context_rows(seed: u64) -> Result<Vec<Row>> {
    let limited =
        |row: Row| [None, Some(8), Some(16)].map(|max_items| Row { max_items, ..row.clone() });
    Ok(spreads::contexts(seed)?.into_iter().flat_map(limited).collect())
}

fn contexts(bench: &Bench) -> Result<()> {
    let line = |row: &Row| {
        let (own, near) = (bench.in_time(row, "")?, bench.in_time(row, "--gap 0.01%")?);
        let greedy = bench.in_time(row, "--method greedy")?;
        let others =
            vec![format!("{:.2}", near.seconds), percent_above(greedy.cost, Some(own.lower_bound))];
        Ok([figures(row, &own), others].concat())
    };
    let headings = format!("{ROW_HEADINGS}|seconds to 0.01%|greedy above bound");
    table::print_all(&headings, context_rows(bench.arguments.seed)?.iter().map(line))
}

fn everyday(bench: &Bench) -> Result<()> {
    let line = |row: &Row| {
        let own = bench.in_time(row, "")?;
        Ok([figures(row, &own), vec![percent_above(own.cost, Some(own.lower_bound))]].concat())
    };
    let rows = jobs::everyday(bench.arguments.seed)?;
    table::print_all(&format!("{ROW_HEADINGS}|gap"), rows.iter().map(line))
}

fn full_bins(bench: &Bench) -> Result<()> {
    let line = |(items, copies): (u64, u64)| {
        let row = planted::full_bins(items, copies, bench.arguments.seed)?;
        let (own, near) = (bench.in_time(&row, "")?, bench.in_time(&row, "--gap 1%")?);
        let others = vec![percent_above(own.cost, row.best), format!("{:.2}", near.seconds)];
        Ok([figures(&row, &own), others].concat())
    };
    let sizes = [(10_000, 1), (100_000, 1), (100_000, 1000), (100_000, 1_000_000)];
    table::print_all(&format!("{ROW_HEADINGS}|above optimum|seconds to 1%"), sizes.map(line))
}

/// Ten times the distinct items, and then a thousand times the copies of each.
fn scaling(bench: &Bench) -> Result<()> {
    let measure = |row: &Row| bench.measure(row, "--gap 0.1% --time-limit 300");
    let more_items = FAMILIES.iter().map(|family| {
        let [small, large] = [ITEMS, 10 * ITEMS]
            .map(|items| measure(&family.generate(items, bench.arguments.seed)?));
        Ok(growth(format!("{family:?}, items x 10").to_lowercase(), &small?, &large?))
    });
    let more_copies = spreads::contexts(bench.arguments.seed)?.into_iter().map(|row| {
        let larger = Row { file: row.file.with_file_name("thousandfold.csv"), ..row.clone() };
        let text = std::fs::read_to_string(&row.file)?;
        let (header, lines) = text.split_once('\n').context("a histogram has a header")?;
        std::fs::write(&larger.file, format!("{header}\n{}", lines.replace('\n', "000\n")))?;
        Ok(growth(format!("{}, counts x 1000", row.name()), &measure(&row)?, &measure(&larger)?))
    });
    table::print_all("row|seconds|then|ratio|MB|then|ratio|gap then", more_items.chain(more_copies))
}

/// The median runs of two solvers, which take turns so that the machine's moods hit both alike.
pub fn compare(benches: [&Bench; 2]) -> Result<()> {
    const RUNS: usize = 5;
    let line = |family: &planted::Family| {
        let row = family.generate(ITEMS, benches[0].arguments.seed)?;
        let mut runs = [Vec::new(), Vec::new()];
        for turn in 0..2 * RUNS {
            runs[turn % 2].push(benches[turn % 2].measure(&row, "--gap 0.05% --time-limit 60")?);
        }
        runs.iter_mut().for_each(|runs| runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
        Ok(growth(row.name(), &runs[0][RUNS / 2], &runs[1][RUNS / 2]))
    };
    let headings = "row|baseline seconds|own|ratio|baseline MB|own|ratio|own gap";
    table::print_all(headings, FAMILIES.iter().map(line))
}

fn growth(name: String, small: &Outcome, large: &Outcome) -> Vec<String> {
    let seconds =
        [small.seconds, large.seconds, large.seconds / small.seconds].map(|it| format!("{it:.2}"));
    let megabytes = [
        format!("{:.0}", small.megabytes),
        format!("{:.0}", large.megabytes),
        format!("{:.2}", large.megabytes / small.megabytes),
    ];
    [name]
        .into_iter()
        .chain(seconds)
        .chain(megabytes)
        .chain([percent_above(large.cost, Some(large.lower_bound))])
        .collect()
}
