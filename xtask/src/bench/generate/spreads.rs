//! Items that are drawn one by one from a distribution. Their optimum is unknown.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use anyhow::Result;
use fastrand::Rng;

use super::{Draw, save};
use crate::manifest::Row;

/// Sequences of one kind: how many, their median length, and the spread of its logarithm.
type Source = (u64, f64, f64);

/// Token data sets by name, each with its context length.
const CONTEXTS: [(&str, u64, &[Source]); 7] = [
    ("chat_2k", 1 << 11, &[(1_000_000, 400.0, 0.9)]),
    ("chat_4k", 1 << 12, &[(1_000_000, 900.0, 0.8)]),
    ("web_8k", 1 << 13, &[(2_000_000, 1500.0, 1.0)]),
    ("reasoning_16k", 1 << 14, &[(300_000, 6000.0, 0.5)]),
    ("code_32k", 1 << 15, &[(2_000_000, 5400.0, 1.1)]),
    ("blend_64k", 1 << 16, &[(300_000, 3000.0, 0.7), (150_000, 2e4, 0.3), (50_000, 4e4, 0.2)]),
    ("books_128k", 1 << 17, &[(5_000_000, 13_400.0, 1.4)]),
];

/// Longer ones are cut to the `capacity`, as a tokenizer would.
pub(super) fn lengths(
    random: &mut Rng,
    capacity: u64,
    (count, median, spread): Source,
) -> Vec<u64> {
    (0..count).map(|_| capacity.min(random.around(median, spread).ceil() as u64)).collect()
}

pub(super) fn histogram(
    name: &str,
    capacity: u64,
    sizes: impl IntoIterator<Item = u64>,
) -> Result<Row> {
    let mut counts = BTreeMap::<u64, u64>::new();
    sizes.into_iter().for_each(|size| *counts.entry(size).or_default() += 1);
    let lines = counts.iter().map(|(size, count)| format!("{size},{count}"));
    let row = save(&format!("{name}.csv"), "size,count", lines)?;
    Ok(Row { capacity: Some(capacity.to_string()), ..row })
}

pub fn contexts(seed: u64) -> Result<Vec<Row>> {
    let generate = |&(name, context, sources): &(&str, u64, &[Source])| {
        let random = &mut Rng::with_seed(seed);
        histogram(name, context, sources.iter().flat_map(|&it| lengths(random, context, it)))
    };
    CONTEXTS.iter().map(generate).collect()
}

/// Sizes like those of source files, for bins of 64 KiB.
pub fn files(count: u64, seed: u64) -> Result<Row> {
    const CAPACITY: u64 = 1 << 16;
    let sizes = lengths(&mut Rng::with_seed(seed), CAPACITY, (count, 2500.0, 1.4));
    histogram("files", CAPACITY, sizes)
}

/// Items of any size up to a bin, each with any penalty up to a bin's cost.
pub fn random_penalties(count: u64, seed: u64) -> Result<Row> {
    const CAPACITY: u64 = 1_000_000;
    let random = &mut Rng::with_seed(seed);
    let lines = (0..count).map(|_| format!("{},{:.6}", random.u64(1..=CAPACITY), random.f64()));
    let row = save("random_penalties.csv", "size,penalty", lines)?;
    Ok(Row { capacity: Some(CAPACITY.to_string()), ..row })
}

pub const PENALTIES: &str = "penalties";

/// Small orders of optional items, in each combination of their sizes, penalties and number.
pub fn penalties(seed: u64) -> Result<Vec<Row>> {
    const CAPACITY: u64 = 1000;
    const SIZES: [(&str, RangeInclusive<u64>, Option<u64>); 5] = [
        ("large", 250..=650, None),
        ("middling", 150..=450, None),
        ("small", 30..=300, Some(5)),
        ("wide", 10..=900, None),
        ("wide_limited", 10..=900, Some(3)),
    ];
    // Without a penalty an item must be packed.
    type Penalty = fn(&mut Rng, f64) -> Option<f64>;
    const PENALTY_RULES: [(&str, Penalty); 3] = [
        ("any", |random, _| Some(random.between(0.01, 0.7))),
        ("by_size", |random, share| Some(share * random.between(0.85, 1.35))),
        ("some", |random, share| random.bool().then(|| share * random.between(0.6, 1.6))),
    ];
    let (random, mut rows) = (&mut Rng::with_seed(seed), Vec::new());
    for (sizes_name, sizes, max_items) in SIZES {
        for (rule_name, penalty) in PENALTY_RULES {
            for count in [40, 120, 400] {
                let lines = (0..count).map(|_| {
                    let size = random.u64(sizes.clone());
                    let penalty = penalty(random, size as f64 / CAPACITY as f64);
                    format!("{size},{}", penalty.map_or(String::new(), |it| format!("{it:.2}")))
                });
                let row =
                    save(&format!("{sizes_name}_{rule_name}_{count}.csv"), "size,penalty", lines)?;
                let (suite, capacity) = (PENALTIES.into(), Some(CAPACITY.to_string()));
                rows.push(Row { suite, capacity, max_items, ..row });
            }
        }
    }
    Ok(rows)
}
