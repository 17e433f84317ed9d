//! Everyday jobs that lie between the public sets. Their optimum is unknown.

use std::ops::RangeInclusive;

use anyhow::Result;
use fastrand::Rng;
use serde_json::{Value, json};

use super::spreads::{histogram, lengths};
use super::{Draw, save};
use crate::manifest::Row;

pub fn everyday(seed: u64) -> Result<Vec<Row>> {
    let jobs: [fn(&mut Rng) -> Result<Row>; 7] = [
        templated,
        |random| histogram("uniform", 1_000_000, sizes(random, 20_000, 1..=1_000_000)),
        |random| histogram("thirds", 1_000_000_000, sizes(random, 5000, 200_000_000..=500_000_000)),
        |random| rack(random, "rack", [2500, 500], None),
        |random| rack(random, "shared_rack", [1400, 200], Some(35)),
        optional_parcels,
        fleet,
    ];
    jobs.iter().map(|job| job(&mut Rng::with_seed(seed))).collect()
}

fn sizes(random: &mut Rng, count: usize, range: RangeInclusive<u64>) -> Vec<u64> {
    (0..count).map(|_| random.u64(range.clone())).collect()
}

/// Bins that cost nothing, one of each capacity.
fn at_hand(capacities: Vec<u64>) -> Vec<Value> {
    capacities.iter().map(|capacity| json!({"capacity": capacity, "cost": 0, "count": 1})).collect()
}

fn save_json(name: &str, instance: Value) -> Result<Row> {
    save(&format!("{name}.json"), "", [instance])
}

/// Token lengths, half of which have one of twelve sizes.
fn templated(random: &mut Rng) -> Result<Row> {
    const CONTEXT: u64 = 1 << 14;
    const HALF: u64 = 150_000;
    let (templates, mut all) =
        (sizes(random, 12, 1500..=7000), lengths(random, CONTEXT, (HALF, 3600.0, 0.6)));
    all.extend((0..HALF).filter_map(|_| random.choice(&templates)));
    histogram("templated", CONTEXT, all)
}

/// A cut list for new bars and free offcuts, perhaps in groups of so many pieces.
fn rack(
    random: &mut Rng,
    name: &str,
    [pieces, offcuts]: [usize; 2],
    group: Option<usize>,
) -> Result<Row> {
    let mut bins = at_hand(sizes(random, offcuts, 300..=5000));
    bins.push(json!({"capacity": 6000, "cost": 25}));
    let item = |(index, size): (usize, u64)| match group {
        Some(pieces) => json!({"size": size, "group": format!("order {}", index / pieces)}),
        None => json!({"size": size}),
    };
    let items: Vec<_> =
        sizes(random, pieces, 200..=2800).into_iter().enumerate().map(item).collect();
    let options = group.map_or(String::new(), |_| "--group-column group".into());
    Ok(Row { options, ..save_json(name, json!({"bins": bins, "items": items}))? })
}

/// Dozens of items go into a bin, and each is worth about its room.
fn optional_parcels(random: &mut Rng) -> Result<Row> {
    let items = sizes(random, 600, 100..=700).into_iter().map(
        |size| json!({"size": size, "penalty": (size as f64 * random.between(0.8, 1.3)) as u64}),
    );
    let instance = json!({"capacity": 15_000, "bin_cost": 15_000, "items": Vec::from_iter(items)});
    save_json("optional_parcels", instance)
}

/// Sixty unlike trucks cannot take all the freight, and each load has its own value.
fn fleet(random: &mut Rng) -> Result<Row> {
    let trucks = at_hand(sizes(random, 60, 8000..=24_000));
    let loads = sizes(random, 360, 1000..=9000).into_iter();
    let loads = loads.map(|size| json!({"size": size, "penalty": size + random.u64(..=900)}));
    save_json("fleet", json!({"bins": trucks, "items": Vec::from_iter(loads)}))
}
