//! Planning again after a few items were added or removed: the cost beside a fresh solve's, and the moves.

use anyhow::{Context, Result};
use fastrand::Rng;
use serde_json::{Value, json};

use super::generate::mixed;
use super::{Bench, percent_above};
use crate::manifest::Row;
use crate::table;

const JOBS: u64 = 20;
const CHANGED: f64 = 0.03;
/// So many further jobs have their rows so often that each has about `LARGE` pieces.
const LARGE_JOBS: u64 = 4;
const LARGE: u64 = 10_000;
const GAP: &str = "--gap 0.5%";

/// The job of `row` with names and with its rows repeated up to so many `pieces`, whole and without some rows.
fn orders(row: &Row, pieces: u64, random: &mut Rng) -> Result<[Row; 2]> {
    let job: Value = serde_json::from_slice(&std::fs::read(&row.file)?)?;
    let rows = job["items"].as_array().context("a job has items")?;
    let own: u64 = rows.iter().filter_map(|row| row["count"].as_u64()).sum();
    let all = rows.len() * pieces.div_ceil(own).max(1) as usize;
    let gone = random.choose_multiple(0..all, (CHANGED * all as f64).ceil() as usize);
    let write = |name: &str, gone: &[usize]| {
        let (kept, mut own) =
            (Vec::from_iter((0..all).filter(|it| !gone.contains(it))), job.clone());
        let named = |&index: &usize| {
            let mut row = rows[index % rows.len()].clone();
            row["name"] = json!(format!("item {index}"));
            row
        };
        let renumbered = |pair: &Value| {
            [0, 1]
                .map(|end| kept.binary_search(&(pair[end].as_u64()? as usize)).ok())
                .into_iter()
                .collect::<Option<Vec<_>>>()
        };
        own["items"] = kept.iter().map(named).collect();
        own["conflicts"] =
            job["conflicts"].as_array().into_iter().flatten().filter_map(renumbered).collect();
        let file = row.file.with_extension(format!("{name}.json"));
        std::fs::write(&file, own.to_string()).map(|()| Row { file, ..row.clone() })
    };
    Ok([write("whole", &[])?, write("part", &gone)?])
}

pub fn run(bench: &Bench) -> Result<()> {
    let (first, limit) = (bench.arguments.seed, bench.arguments.time_limit);
    let first_large = first + bench.arguments.sample.map_or(JOBS, |it| it as u64);
    let (mut lines, mut shares) = (Vec::new(), Vec::new());
    for seed in first..first_large + LARGE_JOBS {
        let is_large = seed >= first_large;
        let (row, words) = mixed::job(seed, false)?;
        eprintln!("running {}", row.name());
        let [whole, part] =
            orders(&row, if is_large { LARGE } else { 0 }, &mut Rng::with_seed(seed))?;
        let (change, before, after) =
            if seed % 2 == 0 { ("added", part, whole) } else { ("removed", whole, part) };
        let (plan, table) = (
            row.file.with_extension("csv"),
            bench.solver.print(&before, &format!("--time-limit {limit} --format csv"))?,
        );
        std::fs::write(&plan, &table)?;
        let mut reader = csv::Reader::from_reader(table.as_bytes());
        let count =
            reader.headers()?.iter().position(|it| it == "count").context("a plan has counts")?;
        let packed: f64 = reader
            .records()
            .flatten()
            .filter(|it| !it[0].is_empty())
            .flat_map(|it| it[count].parse::<f64>())
            .sum();
        let fresh = bench.in_time(&after, "")?;
        let near = Row { options: format!("{} --from {}", after.options, plan.display()), ..after };
        let [with_gap, without] = [bench.in_time(&near, GAP)?, bench.in_time(&near, "")?];
        let [share, at_no_gap] = [&with_gap, &without]
            .map(|it| 100.0 * it.moves.as_ref().map_or(0.0, |it| it.count) / packed);
        shares.extend((!is_large).then_some([share, at_no_gap]));
        let figures = [
            percent_above(with_gap.cost, Some(fresh.cost)),
            format!("{share:.1}%"),
            format!("{:.1}", with_gap.seconds),
            percent_above(without.cost, Some(fresh.cost)),
            format!("{at_no_gap:.1}%"),
            format!("{:.1}", without.seconds),
        ];
        lines.push(
            [
                seed.to_string(),
                if is_large { format!("as {words}, but {LARGE} items") } else { words },
                change.into(),
            ]
            .into_iter()
            .chain(figures)
            .collect(),
        );
    }
    table::print(
        "seed|job|change|above fresh|moved|seconds|no gap: above fresh|no gap: moved|no gap: seconds",
        &lines,
    );
    for (at, name) in [GAP, "no gap"].into_iter().enumerate() {
        shares.sort_by(|left, right| left[at].total_cmp(&right[at]));
        let middle =
            shares.get(shares.len().saturating_sub(1) / 2).zip(shares.get(shares.len() / 2));
        println!(
            "{name}: {:.1}% moved in the median, without the large jobs",
            middle.map_or(0.0, |(low, high)| low[at].midpoint(high[at]))
        );
    }
    Ok(())
}
