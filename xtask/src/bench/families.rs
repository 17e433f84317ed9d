//! Large instances, from the `generate.py` beside a manifest.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{Arguments, ROW_HEADINGS, figures};
use crate::manifest::Row;
use crate::shell::{Run, command, scratch};
use crate::solver::{Outcome, Solver};
use crate::table;

pub const SUITES: [&str; 3] = ["families", "scheme", "scaling"];
const FAMILIES: [&str; 6] = ["triples", "dozens", "hundreds", "crumbs", "decoys", "awkward"];
const FINE_FAMILIES: [&str; 2] = ["hundreds", "crumbs"];
const ITEMS: u64 = 1_000_000;
const COMPARED_OPTIONS: &str = "--gap 0.05% --time-limit 60";
const COMPARED_RUNS: usize = 5;
const SCALING_OPTIONS: &str = "--gap 0.1% --time-limit 300";

/// The instance that `generator` makes of `numbers`, generated unless an earlier run left it in the target folder.
pub fn generate(generator: &Path, family: &str, numbers: &[u64]) -> Result<Row> {
    let numbers: Vec<String> = numbers.iter().map(u64::to_string).collect();
    let file = scratch(&format!("families/{}", numbers.join("-")))?.join(format!("{family}.csv"));
    let description = file.with_extension("json");
    if !description.exists() {
        eprintln!("generating {family}");
        let mut generate = command("python3", "");
        generate.arg(generator).arg(family).args(numbers).arg(&file);
        std::fs::write(&description, generate.read()?)?;
    }
    let stated: Value = serde_json::from_slice(&std::fs::read(description)?)?;
    let best = stated["optimum"].as_f64().or_else(|| stated["optimum"].as_str()?.parse().ok());
    let capacity = Some(stated["capacity"].to_string().replace('"', ""));
    let max_items = stated["max_items"].as_u64();
    Ok(Row {
        suite: family.into(),
        file,
        capacity,
        max_items,
        best,
        proved: Some(1),
        ..Row::default()
    })
}

pub fn rows(manifest: &Path, items: u64, seed: u64) -> Result<Vec<Row>> {
    let generator = manifest.with_file_name("generate.py");
    FAMILIES.iter().map(|name| generate(&generator, name, &[items, seed])).collect()
}

/// A copy of a `size,count` histogram with every count multiplied by 1,000.
fn thousandfold(row: &Row) -> Result<Option<Row>> {
    let text = std::fs::read_to_string(&row.file)?;
    let Some(("size,count", lines)) = text.split_once('\n') else { return Ok(None) };
    let file = scratch("families/thousandfold")?.join(row.file.file_name().unwrap_or_default());
    std::fs::write(
        &file,
        lines.lines().fold("size,count\n".to_owned(), |text, line| text + line + "000\n"),
    )?;
    Ok(Some(Row { file, best: row.best.map(|best| best * 1000.0), proved: None, ..row.clone() }))
}

pub fn percent_above(cost: f64, base: Option<f64>) -> String {
    base.map_or("-".into(), |base| format!("{:.3}%", 100.0 * (cost - base) / base))
}

/// The median runs of two solvers, which take turns so that the machine's moods hit both alike.
pub fn compare(solvers: [&Solver; 2], manifest: &Path, arguments: &Arguments) -> Result<()> {
    let line = |name: &&str| {
        let row =
            generate(&manifest.with_file_name("generate.py"), name, &[ITEMS, arguments.seed])?;
        let mut runs = [Vec::new(), Vec::new()];
        for turn in 0..2 * COMPARED_RUNS {
            runs[turn % 2].push(solvers[turn % 2].measure(&row, COMPARED_OPTIONS)?);
        }
        runs.iter_mut().for_each(|runs| runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
        Ok(growth(row.name(), &runs[0][COMPARED_RUNS / 2], &runs[1][COMPARED_RUNS / 2]))
    };
    let lines = FAMILIES.iter().map(line).collect::<Result<Vec<_>>>()?;
    table::print("row|baseline seconds|own|ratio|baseline MB|own|ratio|own gap", &lines);
    Ok(())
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

pub fn run(solver: &Solver, manifest: &Path, rows: &[Row], arguments: &Arguments) -> Result<()> {
    let generator = manifest.with_file_name("generate.py");
    let asked = |suite: &str| arguments.suite.iter().any(|it| it == suite);
    if !generator.exists() {
        ensure!(!SUITES.into_iter().any(asked), "{} does not exist", generator.display());
        return Ok(());
    }
    let family = |name: &str, items: u64| generate(&generator, name, &[items, arguments.seed]);
    let measure = |row: &Row, options: &str| {
        solver.measure(row, &format!("{options} {}", arguments.options)).with_context(|| row.name())
    };
    let by_default = |suite: &str| asked(suite) || arguments.wants(suite) && !arguments.peers;

    if by_default("families") {
        let line = |name: &&str| {
            let row = family(name, ITEMS)?;
            let own = measure(&row, &format!("--time-limit {}", arguments.time_limit))?;
            let gaps = [
                percent_above(own.cost, row.best),
                percent_above(own.cost, Some(own.certificate.bound)),
            ];
            Ok([figures(&row, &own), gaps.to_vec(), vec![format!("{:.2}", own.check_seconds)]]
                .concat())
        };
        let lines = FAMILIES.iter().map(line).collect::<Result<Vec<_>>>()?;
        table::print(&format!("{ROW_HEADINGS}|above optimum|certified gap|check s"), &lines);
    }
    if by_default("scheme") {
        let line = |(name, epsilon): (&str, &str)| {
            let row = Row { epsilon: Some(epsilon.into()), ..family(name, ITEMS)? };
            let own = measure(&row, &format!("--method scheme --epsilon {epsilon}"))?;
            let value = own.scheme.as_ref().context("the scheme wrote no ledger")?.lp_value;
            Ok([
                figures(&row, &own),
                vec![epsilon.into(), format!("{value:.1}"), percent_above(own.cost, row.best)],
            ]
            .concat())
        };
        let runs = FAMILIES
            .map(|name| (name, "1/5"))
            .into_iter()
            .chain(FINE_FAMILIES.map(|name| (name, "1/10")));
        table::print(
            &format!("{ROW_HEADINGS}|epsilon|program|above optimum"),
            &runs.map(line).collect::<Result<Vec<_>>>()?,
        );
    }
    if asked("scaling") {
        let mut lines = Vec::new();
        for name in FAMILIES {
            let [small, large] =
                [ITEMS, 10 * ITEMS].map(|items| measure(&family(name, items)?, SCALING_OPTIONS));
            lines.push(growth(format!("{name}, items x 10"), &small?, &large?));
        }
        for row in rows.iter().filter(|row| row.capacity.is_some()) {
            if let Some(larger) = thousandfold(row)? {
                lines.push(growth(
                    format!("{}, counts x 1000", row.name()),
                    &measure(row, "")?,
                    &measure(&larger, "")?,
                ));
            }
        }
        table::print("row|seconds|then|ratio|MB|then|ratio|gap then", &lines);
    }
    Ok(())
}
