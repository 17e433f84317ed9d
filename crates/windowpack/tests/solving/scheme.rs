//! The lemmas, on instances large enough for every stage to act, and the pitfalls of the paper that
//! show only end to end. The others are tested in the crates that they concern.

use windowpack::{Error, Instance, Item, Ledger, Method, Quantity, SchemeCase};

use crate::support::{number, options, planted, scheme, solved, with_sizes};

const CAPACITY: u64 = 1_000_000;

/// Full bins of one large item and many small ones.
fn large_and_tiny(seed: u64, bins: u64, per_bin: usize) -> Vec<u64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let bin = |_| {
        let large = random.u64(CAPACITY * 2 / 5..CAPACITY * 9 / 10);
        [vec![large], planted(random.u64(..), CAPACITY - large, 1, per_bin - 1, 2.0)].concat()
    };
    (0..bins).flat_map(bin).collect()
}

fn added(ledger: &Ledger, stage: &str) -> f64 {
    ledger.stages.iter().find(|it| it.name == stage).unwrap().added
}

/// Copies of each item, so that the theorems' additive terms are under 1% of the optimum.
const COPIES: u64 = 1_000_000;

fn copied(sizes: Vec<u64>) -> impl Iterator<Item = Item> {
    sizes.into_iter().map(|size| Item::new(size.into()).with_count(COPIES))
}

/// `scheme` holds each stage to its allowance; this adds the theorem, and that the stages acted.
/// `optimum` is for one copy of each item.
fn assert_theorem(instance: &Instance, n: u32, optimum: f64, case: SchemeCase, acting: &[&str]) {
    let ((solution, ledger), epsilon) = (scheme(instance, n), 1.0 / f64::from(n));
    let optimum = optimum * COPIES as f64;
    assert_eq!(ledger.case, case);
    assert!(ledger.item_types > 10 && ledger.lp_value <= (1.0 + epsilon) * optimum);
    let (factor, constant) = match case {
        SchemeCase::SmallK => (2.0, 1),
        SchemeCase::Windows => (10.0, 5),
        _ => (10.0, 4),
    };
    let additive = (constant * (ledger.item_types + ledger.main_windows + 1)) as f64;
    assert!(additive < optimum / 100.0);
    let stated = ledger.guarantee.as_ref().unwrap();
    assert_eq!((stated.inverse_epsilon, stated.additive), (n, additive));
    assert!((stated.factor - (1.0 + factor * epsilon)).abs() < 1e-12);
    // Refilling is no part of the paper, and must not be what keeps its promise.
    let cost = solution.cost.to_f64() - added(&ledger, "refill");
    assert!(cost <= (1.0 + factor * epsilon) * optimum + additive, "1/{n}: {ledger:?}");
    for stage in acting {
        assert!(added(&ledger, stage) > 0.0, "{stage} did nothing at 1/{n}: {ledger:?}");
    }
}

#[test]
fn the_small_limit_scheme_keeps_its_theorem() {
    for n in [3, 4, 6, 10, 20] {
        let items = copied(planted(n.into(), CAPACITY, 25, 6, 3.0));
        let instance =
            Instance::builder(CAPACITY.into()).items(items).max_items(6).build().unwrap();
        assert_theorem(&instance, n, 25.0, SchemeCase::SmallK, &["round up", "largest class"]);
        let first_fit = scheme(&instance, 3).0.first_fit_cost.unwrap().to_f64();
        assert!(first_fit > 1.1 * 25.0 * COPIES as f64, "first fit would break it at 1/20");
    }
}

#[test]
fn the_window_scheme_keeps_its_theorem_with_and_without_a_limit() {
    for (n, limited) in [(3, true), (4, false), (7, true), (12, false), (20, true), (40, false)] {
        let per_bin = if limited { n * n + 1 } else { 60 };
        let items = copied(large_and_tiny(n.into(), 40, per_bin as usize));
        let limit = limited.then_some(per_bin.into());
        let instance =
            Instance::builder(CAPACITY.into()).items(items).max_items(limit).build().unwrap();
        let acting = ["round up", "largest class", "first repair", "second repair"];
        assert_theorem(&instance, n, 40.0, SchemeCase::Windows, &acting);
    }
}

#[test]
fn the_rejection_scheme_keeps_its_theorem() {
    for n in [3, 5, 10, 25] {
        let mut random = fastrand::Rng::with_seed(n.into());
        let item = |size: u64, penalty: u64| {
            let penalty = &Quantity::from(penalty) * &number("1e-6");
            Item::new(size.into()).with_count(COPIES).with_penalty(penalty)
        };
        // Full bins of items worth more than their space, among items worth less than theirs.
        let mut items: Vec<Item> = large_and_tiny(n.into(), 40, 60)
            .into_iter()
            .map(|size| item(size, size + random.u64(1..=size / 4 + 1)))
            .collect();
        let decoys: Vec<u64> = (0..40).map(|_| random.u64(2..CAPACITY)).collect();
        items.extend(decoys.iter().map(|&size| item(size, size * 3 / 4)));
        let optimum = 40.0 + decoys.iter().map(|size| size * 3 / 4).sum::<u64>() as f64 / 1e6;
        let instance = Instance::builder(CAPACITY.into()).items(items).build().unwrap();
        let acting = ["true penalties", "largest class", "first repair", "second repair"];
        assert_theorem(&instance, n, optimum, SchemeCase::Rejection, &acting);
    }
}

#[test]
fn refilling_wins_back_what_the_repairs_add_to_files() {
    let mut random = fastrand::Rng::with_seed(1);
    let sizes = (0..8000).map(|_| (CAPACITY as f64 * (-7.0 * random.f64()).exp()) as u64);
    let instance = with_sizes(CAPACITY, sizes.collect::<Vec<_>>()).build().unwrap();
    for n in [3, 5, 7] {
        let (solution, ledger) = scheme(&instance, n);
        assert!(added(&ledger, "first repair") > 20.0, "{ledger:?}");
        assert!(solution.cost <= &solution.lower_bound + &Quantity::ONE, "1/{n}: {ledger:?}");
    }
}

#[test]
fn pitfall_11_merged_types_keep_the_program_near_the_optimum() {
    let mut random = fastrand::Rng::with_seed(1);
    // Full bins of items that are all worth their room, at penalties of every class.
    let items = planted(1, CAPACITY, 1000, 3, 0.5).into_iter().map(|size| {
        let penalty = &Quantity::from(random.u64(size..CAPACITY)) * &number("1e-6");
        Item::new(size.into()).with_penalty(penalty)
    });
    let instance = Instance::builder(CAPACITY.into()).items(items).build().unwrap();
    let [(coarse, _), (fine, ledger)] = [3, 6].map(|n| scheme(&instance, n));
    assert!(ledger.item_types <= 12 * 6 * 6, "{ledger:?}");
    assert!(ledger.lp_value <= 1000.0 * (1.0 + 1.0 / 6.0), "{ledger:?}");
    assert!(fine.cost < coarse.cost && fine.cost <= 1015.into(), "{} {}", fine.cost, coarse.cost);
}

#[test]
fn the_guarantees_of_groups_add_up() {
    let optional = Item::new(6.into()).with_count(9).with_penalty(number("0.9"));
    let instance = Instance::builder(10.into()).item(Item::new(4.into()).with_count(9));
    let instance = instance.item(optional).groups(["oak", "ash"].into_iter().collect());
    let (_, ledger) = scheme(&instance.build().unwrap(), 3);
    let guarantee = ledger.guarantee.unwrap();
    assert!(guarantee.theorem.starts_with("Theorem 11"));
    // Each group has one type, and no window.
    assert_eq!(guarantee.additive, 5.0 * 2.0 + 4.0 * 2.0);
    assert_eq!((&*ledger.stages[0].lemma, &*ledger.stages[1].lemma), ("Lemma 8", "Lemma 7"));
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
