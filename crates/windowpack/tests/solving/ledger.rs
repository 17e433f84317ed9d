//! The schemes on extreme inputs. `scheme` holds every stage to its allowance, with no tolerance,
//! and the ledger's sum to a fraction of a bin.

use std::time::Duration;

use proptest::prelude::*;
use windowpack::{Cancel, Epsilon, Instance, Item, Method, Options, Quantity, Stop};

use crate::support::{config, number, options, scheme, solved};

const TRILLION: u64 = 1_000_000_000_000;

fn rows(capacity: u64, max_items: Option<u64>, rows: &[(u64, u64)]) -> Instance {
    let items = rows.iter().map(|&(size, count)| Item::new(size.into()).with_count(count));
    Instance::builder(capacity.into()).items(items).max_items(max_items).build().unwrap()
}

/// Numbers up to `most`, of every order of magnitude.
fn magnitudes(most: u64) -> impl Strategy<Value = u64> + Clone {
    (0..=most, 0..=most.ilog2()).prop_map(|(value, shift)| value >> shift)
}

/// An instance and 1/epsilon. Sizes are tiny, anything, or all but a speck of a bin.
fn extreme_cases() -> impl Strategy<Value = (Instance, u32)> {
    let scales = (1..=18u32, 0..=14u32, prop_oneof![3 => 3..8u32, 1 => 8..25u32], 0..3u8);
    scales.prop_flat_map(|(size_digits, count_digits, n, case)| {
        let (capacity, most, bin_cost) = (10u64.pow(size_digits), 10u64.pow(count_digits), 10u64.pow(18));
        let speck = magnitudes(capacity);
        let size = prop_oneof![speck.clone(), 0..=capacity, speck.prop_map(move |it| capacity - it)];
        let count = prop_oneof![0..=most, magnitudes(most)];
        let penalty = prop::option::weighted(0.8, prop_oneof![0..=bin_cost, magnitudes(bin_cost)]);
        let square = u64::from(n * n);
        let limit = prop_oneof![4 => square - 2..=square + 2, 1 => magnitudes(TRILLION).prop_map(|it| it + 1)];
        (prop::collection::vec((size, count, penalty), 1..=10), limit).prop_map(move |(rows, limit)| {
            let items = rows.into_iter().map(|(size, count, penalty)| {
                let penalty = penalty.filter(|_| case == 0).map(|it| &Quantity::from(it) * &number("1e-18"));
                Item::new(size.into()).with_count(count).with_penalty(penalty)
            });
            let builder = Instance::builder(capacity.into()).items(items);
            (builder.max_items((case == 1).then_some(limit)).build().unwrap(), n)
        })
    })
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn the_ledger_holds_at_every_magnitude((instance, n) in extreme_cases()) {
        let (_, ledger) = scheme(&instance, n);
        let known = solved(&instance, &options(Method::Auto).work_limit(5_000_000)).cost.to_f64();
        prop_assert!(ledger.lp_value <= (1.0 + 1.0 / f64::from(n)) * known + 1e-6, "{known}: {ledger:?}");
    }
}

#[test]
fn a_window_of_a_billionth_of_a_bin_holds_no_more_than_that() {
    for capacity in [TRILLION, 1_000_000 * TRILLION] {
        let instance = rows(capacity, Some(30), &[(capacity - 7, 500), (25, 15_000), (1, 1)]);
        let (solution, ledger) = scheme(&instance, 5);
        // No item of 25 fits beside a large one. The program may put 7/25 of one there.
        assert_eq!(solution.bin_count, 1000);
        assert!(ledger.lp_value > 990.0, "{ledger:?}");
    }
}

#[test]
fn rare_items_beside_a_hundred_trillion_are_in_the_program() {
    let (_, ledger) = scheme(&rows(100, Some(2), &[(100, 27 * 30 * TRILLION), (50, 101)]), 3);
    // The largest class takes a 27th of all items. The halves are rounded up with their class.
    assert_eq!(ledger.lp_value, (26 * 30 * TRILLION + 97) as f64);
    let (_, ledger) = scheme(&rows(100, None, &[(100, 27 * 30 * TRILLION), (10, 101)]), 3);
    assert_eq!(ledger.lp_value, (26 * 30 * TRILLION) as f64 + 10.125);
}

#[test]
fn penalties_below_a_price_unit_still_add_up() {
    let dust = Item::new(1.into()).with_count(900 * TRILLION).with_penalty(number("3e-14"));
    let instance = Instance::builder((900 * TRILLION).into()).item(dust).build().unwrap();
    assert_eq!(scheme(&instance, 3).1.lp_value, 1.0);
}

/// Bins of some hundreds of items, where both the count and the size bind.
fn crowded(limit: u64) -> Instance {
    let mut random = fastrand::Rng::with_seed(1);
    let row = |_| (random.u64(100_000..300_000) >> random.u32(0..10), random.u64(1..30));
    rows(1_000_000, Some(limit), &(0..150).map(row).collect::<Vec<_>>())
}

#[test]
fn the_largest_small_limit_takes_little_work() {
    for n in [20, 30] {
        let options = options(Method::Scheme).epsilon(Epsilon::one_in(n).unwrap());
        let solution = solved(&crowded((n * n).into()), &options.work_limit(3_000_000_000));
        assert!(solution.scheme.is_some(), "1/{n}: {:?}", solution.stop);
    }
}

#[test]
fn the_finest_epsilon_obeys_every_limit() {
    let cancel = Cancel::default();
    cancel.cancel();
    let limits = [
        (Options::default().work_limit(50_000_000), Stop::WorkLimit),
        (Options::default().time_limit(Duration::ZERO), Stop::TimeLimit),
        (options(Method::Scheme).cancel(cancel), Stop::Cancelled),
    ];
    for (options, stop) in limits {
        let options = options.method(Method::Scheme).epsilon(Epsilon::one_in(1_000_000).unwrap());
        assert_eq!(solved(&crowded(400), &options).stop, stop);
    }
}

#[test]
fn bins_that_the_nineteenth_digit_adds_are_in_the_ledger() {
    let half = |count| Item::new(number("0.5000000000000000000000001")).with_count(count);
    let instance = |count| {
        Instance::builder(1.into())
            .items([half(count), Item::new(number("1e-30"))])
            .build()
            .unwrap()
    };
    let few = scheme(&instance(2), 3).1.stages.pop().unwrap();
    assert_eq!((few.name.as_str(), few.added), ("lost digits", 1.0));
    let many = windowpack::solve(
        &instance(20_000),
        &options(Method::Scheme).epsilon(Epsilon::one_in(20).unwrap()),
    );
    assert!(many.unwrap().scheme.unwrap().stages.last().unwrap().exceeds_allowance());
}
