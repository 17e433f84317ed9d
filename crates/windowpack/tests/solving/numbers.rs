//! Exactness, and sizes and counts of every magnitude.

use windowpack::{Instance, Item, Method, Oversize, Quantity, Slot, Status};

use crate::support::{METHODS, number, options, planted, solved, with_sizes};

fn decimals(capacity: &str, sizes: &[&str]) -> windowpack::InstanceBuilder {
    Instance::builder(number(capacity)).items(sizes.iter().map(|size| Item::new(number(size))))
}

#[test]
fn every_method_decides_fits_exactly() {
    let cases: [(&str, &[&str], &str, u64); 9] = [
        ("0.3", &["0.1", "0.2"], "0", 1),
        ("0.3", &["0.1", "0.20000000000000004"], "0", 2),
        ("1", &["1/3", "1/3", "1/3"], "0", 1),
        ("1", &["0.5", "0.5", "1e-300"], "0", 2),
        ("1", &["0.5", "0.5", "1e-300", "0.7"], "0", 2),
        ("1.00000000000000000000001", &["1.00000000000000000000001", "0"], "0", 1),
        ("96", &["96"], "1/8", 1),
        ("96", &["47.9375", "47.9375"], "1/8", 1),
        ("96", &["48", "48"], "1e-30", 2),
    ];
    for (capacity, sizes, kerf, bins) in cases {
        for method in METHODS {
            let solution = solved(
                &decimals(capacity, sizes).kerf(number(kerf)).build().unwrap(),
                &options(method),
            );
            assert_eq!(solution.bin_count, bins, "{sizes:?} by {method:?}");
        }
    }
}

#[test]
fn floats_of_all_magnitudes_give_a_valid_packing_and_a_tight_bound() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut float = |scale: f64| Quantity::try_from(scale * random.f64().powi(5)).unwrap();
    let items: Vec<Item> =
        (0..150).map(|_| Item::new(float(700.0)).with_penalty(float(5.0))).collect();
    let instance = Instance::builder(number("1000.0000000000001")).items(items).build().unwrap();
    assert!(solved(&instance, &options(Method::Auto).work_limit(100_000_000)).gap() < 0.05);
    assert!(solved(&instance, &options(Method::Scheme)).gap() < 0.3);
}

#[test]
fn random_instances_with_extreme_counts_and_sizes_are_solved_and_certified() {
    // The last three put whole blocks of items below the simplex tolerance.
    for seed in (0..300).chain([432, 650, 1241]) {
        let mut random = fastrand::Rng::with_seed(seed);
        let capacity = 10u64.pow(random.u32(0..=18)) + random.u64(0..3);
        let (digits, optional) = (random.u32(0..=13), random.bool());
        let mut spread =
            |most: u64| random.u64(0..=most) >> (random.u32(0..8) * random.u32(0..3).pow(3));
        let items: Vec<Item> = (0..1 + spread(40))
            .map(|_| {
                let item = Item::new(spread(capacity).into()).with_count(spread(10u64.pow(digits)));
                item.with_penalty((optional && spread(3) < 3).then(|| spread(1200).into()))
            })
            .collect();
        let limit = (seed % 3 == 0).then(|| 1 + spread(10u64.pow(seed as u32 % 7)));
        let instance = Instance::builder(capacity.into())
            .items(items)
            .max_items(limit)
            .bin_cost(1000.into())
            .build()
            .unwrap();
        let greedy = solved(&instance, &options(Method::Greedy));
        let auto = solved(&instance, &options(Method::Auto).work_limit(20_000_000));
        assert!(auto.cost <= greedy.cost && auto.lower_bound >= greedy.lower_bound, "seed {seed}");
        if !optional || limit.is_none() {
            assert!(
                solved(&instance, &options(Method::Scheme)).cost >= auto.lower_bound,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn counts_in_the_billions_are_proved_optimal() {
    let items = planted(1, 500, 30, 3, 1.0)
        .into_iter()
        .map(|size| Item::new(size.into()).with_count(1_000_000_007));
    let instance = Instance::builder(500.into()).items(items).max_items(3).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!((solution.bin_count, solution.status), (30_000_000_210, Status::Optimal));
    assert!(solution.packing.patterns.len() < 400);
}

#[test]
fn oversize_items_follow_the_policy_and_their_penalties() {
    let large = |penalty: Option<&str>| {
        Item::new(11.into()).with_count(2).with_penalty(penalty.map(number))
    };
    let builder =
        with_sizes(10, [0, 10]).items([large(None), large(Some("0.5")), large(Some("3"))]);
    assert_eq!(builder.clone().build().unwrap_err().item(), Some(2));
    for method in METHODS {
        let own_bin =
            solved(&builder.clone().oversize(Oversize::OwnBin).build().unwrap(), &options(method));
        assert_eq!(
            (own_bin.bin_count, own_bin.lower_bound, own_bin.packing.rejected),
            (5, 6.into(), vec![Slot::new(3, 2)])
        );
        let skip =
            solved(&builder.clone().oversize(Oversize::Skip).build().unwrap(), &options(method));
        assert_eq!(
            (skip.bin_count, skip.lower_bound, skip.packing.skipped),
            (1, 8.into(), vec![Slot::new(2, 2)])
        );
    }
}
