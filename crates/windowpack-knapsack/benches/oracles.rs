//! Micro-benchmarks of the oracles, on profits nearly proportional to size as in late pricing
//! rounds.

use divan::Bencher;
use windowpack_knapsack::{ExactOracle, Item, Knapsack, Query};

const CAPACITIES: [u64; 3] = [1_000, 1_500_000, 1_000_000_000_000_000];
const BIN_PRICE: u64 = 1 << 40;

fn pricing_problem(capacity: u64, max_items: Option<u64>) -> Knapsack {
    let mut random = fastrand::Rng::with_seed(1);
    let items = (0..200).map(|_| {
        let size = random.u64(capacity / 20..capacity * 7 / 10);
        let share = size as f64 / capacity as f64 * (0.99 + 0.02 * random.f64());
        Item::new(size, (share * BIN_PRICE as f64) as u64, random.u64(1..4))
    });
    Knapsack::new(items.collect(), capacity, max_items)
}

#[divan::bench(args = CAPACITIES, consts = [0, 4])]
fn exact<const MAX_ITEMS: u64>(bencher: Bencher, capacity: u64) {
    let knapsack = pricing_problem(capacity, Some(MAX_ITEMS).filter(|&limit| limit > 0));
    let mut query = Query::new(&knapsack);
    (query.threshold, query.wanted) = (BIN_PRICE, 50);
    let mut oracle = ExactOracle::default();
    bencher.bench_local(|| oracle.solve(&query, &mut |_| true));
}

#[divan::bench(args = CAPACITIES, consts = [0, 4])]
fn fptas<const MAX_ITEMS: u64>(bencher: Bencher, capacity: u64) {
    let knapsack = pricing_problem(capacity, Some(MAX_ITEMS).filter(|&limit| limit > 0));
    bencher.bench(|| knapsack.approximate(20));
}

fn main() {
    divan::main();
}
