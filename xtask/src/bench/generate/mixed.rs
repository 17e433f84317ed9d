//! Jobs that mix the rules at random. Their optimum is unknown.

use anyhow::Result;
use fastrand::Rng;
use serde_json::{Value, json};

use super::{Draw, save};
use crate::manifest::Row;

/// The largest kind of bin has this capacity in each resource, and costs `COST`.
const CAPACITY: f64 = 100_000.0;
const COST: f64 = 500.0;

struct Item {
    /// As shares of the largest bin.
    shares: Vec<f64>,
    count: u64,
}

/// The job of this `seed`, and its rules in words. One that `is_choosy` may have needs, limits on labels and a reserve too.
pub fn job(seed: u64, is_choosy: bool) -> Result<(Row, String)> {
    let random = &mut Rng::with_seed(seed);
    let mut one_of = |choices: &[usize]| choices[random.usize(..choices.len())];
    let (pieces, per_bin) = (one_of(&[80, 200, 400]), one_of(&[4, 8, 16, 40]));
    let (resources, kinds) = (one_of(&[1, 2, 3, 5]), one_of(&[1, 2, 4, 8]));
    let [is_short, has_labels, has_limit] =
        [2, 3, 4].map(|odds| one_of(&[0, 1, 2, 3][..odds]) == 0);
    let (clashing, most_copies) = (one_of(&[0, 0, 0, 2, 10, 30]), one_of(&[1, 1, 7]));

    let item = |_| {
        let bulk = random.around(0.8, 0.55) / per_bin as f64;
        let shares = (0..resources).map(|_| random.around(bulk, 0.35).min(0.9)).collect();
        Item { shares, count: random.u64(1..=most_copies as u64) }
    };
    let items: Vec<Item> = (0..2 * pieces / (1 + most_copies)).map(item).collect();
    let load = |at: usize| items.iter().map(|it| it.shares[at] * it.count as f64).sum::<f64>();
    let needed = (0..resources).map(load).fold(0.0, f64::max);
    let bins = (0..kinds).map(|kind| {
        let scale = if kind == 0 { 1.0 } else { random.between(0.2, 0.85) };
        let share = |_| if kind == 0 { 1.0 } else { scale * random.between(0.7, 1.3) };
        let shares: Vec<f64> = (0..resources).map(share).collect();
        // Room in a small bin costs a little more, and a short fleet has each kind carry a like part.
        let cost = COST * mean(&shares) * (1.0 + (1.0 - scale) * random.between(0.0, 0.3));
        let count = (0.75 * needed / kinds as f64 / scale).round().max(1.0) as u64;
        object([
            ("capacity", Some(sizes(&shares))),
            ("cost", Some((cost as u64).into())),
            ("count", is_short.then(|| count.into())),
        ])
    });
    let bins: Vec<Value> = bins.collect();
    let rows = items.iter().map(|Item { shares, count }| {
        let penalty = (COST * mean(shares) * random.between(0.9, 3.5)).ceil() as u64;
        let label = format!("service {}", random.usize(..3 * per_bin));
        object([
            ("size", Some(sizes(shares))),
            ("count", Some((*count).into())),
            ("penalty", is_short.then(|| penalty.into())),
            ("apart", has_labels.then(|| label.into())),
        ])
    });
    let rows: Vec<Value> = rows.collect();
    let pairs = (0..items.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
    let conflicts: Vec<_> = pairs.filter(|_| random.usize(..100) < clashing).collect();
    let mut job = object([
        ("bins", Some(bins.into())),
        ("items", Some(rows.into())),
        ("conflicts", (clashing > 0).then(|| json!(conflicts))),
        ("max_items", has_limit.then(|| per_bin.into())),
    ]);

    let mut words =
        format!("{pieces} items, {per_bin} to a bin, {resources} resources, {kinds} kinds");
    let rules = [(is_short, "short fleet"), (has_labels, "labels"), (has_limit, "count limit")];
    let conflicts = format!("{clashing}% conflicts");
    for (_, rule) in rules.into_iter().chain([(clashing > 0, &*conflicts)]).filter(|it| it.0) {
        words += &format!(", {rule}");
    }
    let mut options = String::from(if has_labels { "--apart-column apart" } else { "" });
    for rule in is_choosy.then(|| add_choosy_rules(&mut job, per_bin, random)).into_iter().flatten()
    {
        (options, words) = (format!("{options} {rule}"), format!("{words}, {rule}"));
    }
    let name = format!("mixed_{}{seed}.json", if is_choosy { "labels_" } else { "" });
    Ok((Row { options, ..save(&name, "", [job])? }, words))
}

/// Gives `job` the cells for some of the rules, and returns their options.
fn add_choosy_rules(job: &mut Value, per_bin: usize, random: &mut Rng) -> Vec<String> {
    let (chosen, mut options) = (random.u8(1..16), Vec::new());
    let mut label = |table: &str, key: &str, cell: &mut dyn FnMut(usize) -> String| {
        for (index, row) in job[table].as_array_mut().into_iter().flatten().enumerate() {
            row[key] = cell(index).into();
        }
    };
    if chosen & 1 > 0 {
        let values = |random: &mut Rng, odds| {
            Vec::from_iter(["a", "b", "c", "d"].into_iter().filter(|_| random.u8(..odds) == 0))
                .join("|")
        };
        label("items", "need", &mut |_| values(random, 10));
        label("bins", "need", &mut |kind| if kind == 0 { "*".into() } else { values(random, 2) });
        options.push("--needs-column=need".into());
    }
    if chosen & 2 > 0 {
        let labels = [6, 15, 40][random.usize(..3)];
        label("items", "customer", &mut |_| format!("customer {}", random.usize(..labels)));
        options.push(format!("--max-labels=customer={}", random.usize(2..=2 + per_bin / 4)));
    }
    if chosen & 4 > 0 {
        label("items", "tenant", &mut |_| format!("tenant {}", random.usize(..6)));
        options.push(format!("--max-per-label=tenant={}", 1 + per_bin / 4));
    }
    if chosen & 8 > 0 {
        let name = if job["bins"][0]["capacity"].is_array() { "1=" } else { "" };
        options
            .push(format!("--reserve={name}{}", (CAPACITY * random.between(0.01, 0.08)).round()));
    }
    options
}

fn mean(shares: &[f64]) -> f64 {
    shares.iter().sum::<f64>() / shares.len() as f64
}

/// One size, or a list of them.
fn sizes(shares: &[f64]) -> Value {
    let sizes: Vec<u64> = shares.iter().map(|share| (share * CAPACITY).ceil() as u64).collect();
    if let [size] = sizes[..] { size.into() } else { sizes.into() }
}

fn object<const N: usize>(entries: [(&str, Option<Value>); N]) -> Value {
    entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}
