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

/// The job of this `seed`, and its rules in words.
pub fn job(seed: u64) -> Result<(Row, String)> {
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
    let job = object([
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
    let options = if has_labels { "--apart-column apart".into() } else { String::new() };
    Ok((Row { options, ..save(&format!("mixed_{seed}.json"), "", [job])? }, words))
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
