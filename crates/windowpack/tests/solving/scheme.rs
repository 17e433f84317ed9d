//! The lemmas, on instances large enough for every stage to act, and the pitfalls of the paper that
//! show only end to end. The others are tested in the crates that they concern.

use windowpack::{Epsilon, Error, Instance, Item, Ledger, Method, Quantity, SchemeCase, Solution};

use crate::support::{number, options, planted, solved, with_sizes};

const CAPACITY: u64 = 1_000_000;

fn scheme(instance: &Instance, n: u32) -> (Solution, Ledger) {
    let solution = solved(
        instance,
        &options(Method::Scheme).work_limit(u64::MAX).epsilon(Epsilon::one_in(n).unwrap()),
    );
    let ledger = solution.scheme.clone().unwrap();
    (solution, ledger)
}

/// Full bins of one large item and 59 small ones.
fn large_and_tiny(seed: u64, bins: u64) -> Vec<u64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let bin = |_| {
        let large = random.u64(CAPACITY * 2 / 5..CAPACITY * 9 / 10);
        [vec![large], planted(random.u64(..), CAPACITY - large, 1, 59, 2.0)].concat()
    };
    (0..bins).flat_map(bin).collect()
}

fn added(ledger: &Ledger, stage: &str) -> f64 {
    ledger.stages.iter().find(|it| it.name == stage).unwrap().added
}

/// `solved` holds each stage to its allowance; this adds the theorem, and that the stages acted.
fn assert_theorem(instance: &Instance, n: u32, optimum: f64, case: SchemeCase, acting: &[&str]) {
    let ((solution, ledger), epsilon) = (scheme(instance, n), 1.0 / f64::from(n));
    assert_eq!(ledger.case, case);
    assert!(ledger.item_types > 10 && ledger.item_types < instance.items().len() as u64 / 4);
    assert!(ledger.lp_value <= (1.0 + epsilon) * optimum);
    let additive = (ledger.item_types + ledger.main_windows + 1) as f64;
    let (factor, constant) = if case == SchemeCase::SmallK { (2.0, 1.0) } else { (10.0, 5.0) };
    assert!(solution.cost.to_f64() <= (1.0 + factor * epsilon) * optimum + constant * additive);
    for stage in acting {
        assert!(added(&ledger, stage) > 0.0, "{stage} did nothing: {ledger:?}");
    }
}

#[test]
fn the_small_limit_scheme_keeps_its_lemmas() {
    for seed in 0..4 {
        let instance = with_sizes(CAPACITY, planted(seed, CAPACITY, 500, 6, 3.0))
            .max_items(6)
            .build()
            .unwrap();
        assert_theorem(
            &instance,
            3 + seed as u32 % 2,
            500.0,
            SchemeCase::SmallK,
            &["round up", "largest class"],
        );
    }
}

#[test]
fn the_window_scheme_keeps_its_lemmas_with_and_without_a_limit() {
    for seed in 0..4 {
        let sizes = large_and_tiny(seed, 600);
        let instance =
            with_sizes(CAPACITY, sizes).max_items((seed % 2 == 0).then_some(60)).build().unwrap();
        assert_theorem(
            &instance,
            4,
            600.0,
            SchemeCase::Windows,
            &["round up", "largest class", "first repair", "second repair"],
        );
    }
}

#[test]
fn the_rejection_scheme_keeps_its_lemmas() {
    for seed in 0..3 {
        let mut random = fastrand::Rng::with_seed(seed);
        let item = |size: u64, penalty: u64| {
            Item::new(size.into()).with_penalty(&Quantity::from(penalty) * &number("1e-6"))
        };
        // Full bins of items worth more than their space, among items worth less than theirs.
        let mut items: Vec<Item> = large_and_tiny(seed, 1500)
            .into_iter()
            .map(|size| item(size, size + random.u64(1..=size / 4 + 1)))
            .collect();
        let decoys: Vec<(u64, u64)> =
            (0..3000).map(|_| random.u64(2..CAPACITY)).map(|size| (size, size * 3 / 4)).collect();
        items.extend(decoys.iter().map(|&(size, penalty)| item(size, penalty)));
        let optimum = 1500.0 + decoys.iter().map(|decoy| decoy.1).sum::<u64>() as f64 / 1e6;
        let instance = Instance::builder(CAPACITY.into()).items(items).build().unwrap();
        let acting =
            ["round up", "true penalties", "largest class", "first repair", "second repair"];
        assert_theorem(&instance, 3, optimum, SchemeCase::Rejection, &acting);
    }
}

#[test]
fn pitfall_2_only_windows_in_use_are_built() {
    let sizes = planted(1, 1 << 50, 10, 2000, 30.0);
    let (solution, ledger) =
        scheme(&with_sizes(1 << 50, sizes).max_items(2000).build().unwrap(), 5);
    // There are 2,001 counts times some 150 sizes.
    assert!((1..=20).contains(&ledger.main_windows) && solution.bin_count <= 12);
}

#[test]
fn pitfall_4_full_bins_offer_no_room() {
    let items = [Item::new(500.into()).with_count(20_000), Item::new(10.into()).with_count(5_000)];
    let (_, ledger) = scheme(&Instance::builder(1000.into()).items(items).build().unwrap(), 3);
    // 19,259 halves are left after the largest class. Small items in full bins would be evicted.
    assert!(ledger.lp_value > 9_630.0 + 35.0, "{ledger:?}");
    assert!(added(&ledger, "second repair") < 20.0, "{ledger:?}");
}

#[test]
fn pitfall_5_zero_sizes_a_slack_limit_and_few_items() {
    let zeros = with_sizes(10, [6, 6, 6].into_iter().chain([0; 97])).max_items(20).build().unwrap();
    assert_eq!(scheme(&zeros, 3).0.bin_count, 5);
    let (solution, ledger) =
        scheme(&with_sizes(10, [7, 6, 3, 2, 2]).max_items(1000).build().unwrap(), 3);
    assert_eq!(
        (ledger.case, ledger.item_types, added(&ledger, "largest class")),
        (SchemeCase::Windows, 2, 0.0)
    );
    assert!(solution.bin_count <= 3);
}

#[test]
fn pitfall_7_cheap_big_items_are_small_and_dear_ones_are_packed() {
    let item = |size: u64, penalty: &str| Item::new(size.into()).with_penalty(number(penalty));
    let items = [item(90, "0.01"), item(80, "7"), item(70, "1"), item(60, "0.47")];
    let (solution, ledger) =
        scheme(&Instance::builder(100.into()).items(items).build().unwrap(), 4);
    assert_eq!((ledger.item_types, solution.bin_count, solution.cost), (3, 2, number("2.48")));
    assert!(added(&ledger, "true penalties") > 0.03);
}

#[test]
fn pitfall_10_only_the_scheme_refuses_a_limit_with_penalties() {
    let item = Item::new(1.into()).with_count(5).with_penalty(number("0.6"));
    let instance = Instance::builder(10.into()).item(item).max_items(2).build().unwrap();
    assert_eq!(
        windowpack::solve(&instance, &options(Method::Scheme)),
        Err(Error::SchemeWithLimitAndPenalties)
    );
    for method in [Method::Auto, Method::Greedy] {
        assert_eq!(solved(&instance, &options(method)).cost, number("2.6"));
    }
}
