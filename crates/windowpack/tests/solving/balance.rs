//! A fixed number of bins, even loads, and a multiple of bins.

use fastrand::Rng;
use windowpack::{
    Bin, Error, Gap, Instance, InstanceBuilder, InstanceError, Item, Method, Oversize,
};
use windowpack::{Proof, Quantity, Refutation, Solution, Status, Stop, check};

use windowpack_check::check_certificate;

use crate::support::{number, options, solved, with_sizes};

fn rows(rows: &[(u64, u64)]) -> Vec<Item> {
    rows.iter().map(|&(size, count)| Item::new(size.into()).with_count(count)).collect()
}

/// Each load with its number of bins, heaviest first.
fn loads(instance: &Instance, solution: &Solution) -> Vec<(u64, u64)> {
    let mut loads = std::collections::BTreeMap::new();
    for pattern in &solution.packing.patterns {
        *loads.entry(instance.load(&pattern.items).to_u64().unwrap()).or_default() +=
            pattern.repeat;
    }
    loads.into_iter().rev().collect()
}

fn balanced(builder: InstanceBuilder) -> Vec<(u64, u64)> {
    let instance = builder.build().unwrap();
    loads(&instance, &solved(&instance, &options(Method::Auto)))
}

/// For each number of bins from 1, the least largest load, if the count limit allows any.
fn brute_force(sizes: &[u64], kerf: u64, limit: Option<u64>) -> Vec<Option<u64>> {
    let sets = 1usize << sizes.len();
    let load = |set: usize| {
        let members = (0..sizes.len()).filter(|it| set >> it & 1 == 1);
        let fits = limit.is_none_or(|limit| u64::from(set.count_ones()) <= limit);
        fits.then(|| members.map(|it| sizes[it] + kerf).sum::<u64>().saturating_sub(kerf))
    };
    let one_bin: Vec<Option<u64>> = (0..sets).map(load).collect();
    let with_one_more = |least: &Vec<Option<u64>>| {
        let best = |set: usize| {
            let parts =
                std::iter::successors(Some(set), |&part| (part > 0).then(|| (part - 1) & set));
            parts.filter_map(|part| Some(one_bin[part]?.max(least[set ^ part]?))).min()
        };
        Some((0..sets).map(best).collect())
    };
    std::iter::successors(Some(one_bin.clone()), with_one_more)
        .take(12)
        .map(|it| it[sets - 1])
        .collect()
}

#[test]
fn every_mode_agrees_with_brute_force() {
    let rounds = std::env::var("BALANCE_ROUNDS").map_or(500, |it| it.parse().unwrap());
    let (mut infeasible, mut improved) = (0, 0);
    for seed in 0..rounds {
        let random = &mut Rng::with_seed(seed);
        let top = [5, 30, 2000][random.usize(..3)];
        let least = [0, top / 3][random.usize(..2)];
        let sizes: Vec<u64> = (0..random.usize(1..=9)).map(|_| random.u64(least..=top)).collect();
        let (kerf, limit) =
            ([0, 0, 2][random.usize(..3)], (random.u8(..3) == 0).then(|| random.u64(1..5)));
        let (bins, capacity) = (random.u64(1..5), random.u64(top..3 * top));
        let optima = brute_force(&sizes, kerf, limit);
        let build =
            |builder: InstanceBuilder| builder.kerf(kerf.into()).max_items(limit).build().unwrap();

        let items = sizes.iter().map(|&size| Item::new(size.into()));
        let uncapped = build(Instance::with_bin_count(bins).items(items));
        let capped = build(with_sizes(capacity, sizes.clone()).bin_count(bins));
        for (instance, cap) in [(uncapped, u64::MAX), (capped, capacity)] {
            let [auto, greedy] =
                [Method::Auto, Method::Greedy].map(|it| solved(&instance, &options(it)));
            let Some(optimum) = optima[bins as usize - 1].filter(|&it| it <= cap) else {
                assert_eq!(auto.status, Status::Infeasible, "seed {seed}");
                infeasible += 1;
                continue;
            };
            let expected = (Status::Optimal, optimum.into(), bins.min(sizes.len() as u64));
            assert_eq!((auto.status, auto.cost.clone(), auto.bin_count), expected, "seed {seed}");
            assert!(
                greedy.lower_bound <= optimum.into() && greedy.status != Status::Infeasible,
                "seed {seed}"
            );
            improved += u64::from(auto.first_fit_cost > Some(auto.cost));
        }

        let fewest =
            1 + optima.iter().position(|it| it.is_some_and(|it| it <= capacity)).unwrap() as u64;
        let needed = fewest.next_multiple_of(bins);
        let instance = build(with_sizes(capacity, sizes.clone()).balance(true).bin_multiple(bins));
        if needed > sizes.len() as u64 {
            let error = windowpack::solve(&instance, &options(Method::Auto));
            assert!(matches!(error, Err(Error::TooFewItems { .. })), "seed {seed}");
            continue;
        }
        let solution = solved(&instance, &options(Method::Auto));
        assert_eq!((solution.status, solution.bin_count), (Status::Optimal, needed), "seed {seed}");
        assert_eq!(
            Some(loads(&instance, &solution)[0].0),
            optima[needed as usize - 1],
            "seed {seed}"
        );
    }
    assert!(infeasible > rounds / 10 && improved > rounds / 20);
}

#[test]
fn the_other_loads_are_level_too() {
    let fixed =
        |bins, items: &[(u64, u64)]| balanced(Instance::with_bin_count(bins).items(rows(items)));
    assert_eq!(fixed(3, &[(1, 40)]), [(14, 1), (13, 2)]);
    assert_eq!(fixed(3, &[(1000, 1), (3, 2), (2, 3)]), [(1000, 1), (6, 2)]);
    assert_eq!(fixed(4, &[(5, 1), (0, 7)]), [(5, 1), (0, 3)]);
    assert_eq!(fixed(5, &[(5, 2)]), [(5, 2)]);
    assert_eq!(fixed(5, &[]), []);
    assert_eq!(balanced(with_sizes(15, [1; 40]).balance(true)), [(14, 1), (13, 2)]);
    assert_eq!(balanced(with_sizes(15, [1; 40]).bin_multiple(4)), [(10, 4)]);
    let beside_full_bins = Instance::builder(10.into()).items(rows(&[(10, 900), (1, 500)]));
    assert_eq!(balanced(beside_full_bins.bin_multiple(1000)), [(10, 900), (5, 100)]);
}

#[test]
fn counts_in_the_trillions_cost_no_time() {
    let many = 10u64.pow(11) * 4;
    let items = rows(&[(1_000_003, 3 * many), (1_000_001, 6 * many), (0, many)]);
    let few_bins = balanced(Instance::with_bin_count(3).items(items.clone()));
    assert_eq!(few_bins, [(3_000_005 * many, 3)]);
    assert_eq!(
        balanced(Instance::with_bin_count(3 * many).items(items).max_items(4)),
        [(3_000_005, 3 * many)]
    );
    let beside_a_light_bin = rows(&[(9, many), (1, 1), (0, many)]);
    assert_eq!(
        balanced(Instance::with_bin_count(many + 1).items(beside_a_light_bin)),
        [(9, many), (1, 1)]
    );
    let spread = Instance::builder(10.into()).items(rows(&[(5, 2 * many + 2)])).bin_multiple(many);
    assert_eq!(balanced(spread), [(10, 2), (5, 2 * many - 2)]);
}

#[test]
fn a_count_limit_gives_every_bin_the_same_count() {
    let instance =
        Instance::with_bin_count(3).items(rows(&[(90, 1), (10, 11)])).max_items(4).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert!(
        solution.cost == 120.into()
            && solution.packing.patterns.iter().all(|it| it.item_count() == 4)
    );
}

#[test]
fn measured_sizes_stop_at_a_gap_that_nobody_sees_unless_one_is_given() {
    let mut random = Rng::with_seed(1);
    let durations =
        (0..300).map(|_| Item::new(Quantity::try_from(random.f64().powi(6) * 40.0).unwrap()));
    let instance = Instance::with_bin_count(16).items(durations).build().unwrap();
    let by_default = solved(&instance, &options(Method::Auto));
    assert!(by_default.stop == Stop::Gap && by_default.gap() <= 1e-4);
    let asked = options(Method::Auto).gap(Gap::default()).work_limit(30_000_000);
    assert_eq!(solved(&instance, &asked).stop, Stop::WorkLimit);
}

#[test]
fn false_claims_about_loads_are_refuted() {
    let items = || rows(&[(7, 3), (3, 1)]);
    let instance = Instance::with_bin_count(2).items(items()).kerf(number("0.5")).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!(
        (solution.proof, check(&instance, &solution)),
        (Proof::Certificate, Ok(number("14.5")))
    );

    let mut raised = solution.clone();
    raised.certificate.bound = number("14.6");
    assert!(check_certificate(&instance, &raised.certificate).is_err());
    let with_bins =
        |bins| Instance::with_bin_count(bins).items(items()).kerf(number("0.5")).build().unwrap();
    assert_eq!(check(&with_bins(1), &solution), Err(Refutation::TooManyBins { bins: 2, count: 1 }));
    assert_eq!(check(&with_bins(3), &solution), Err(Refutation::UnusedBins { bins: 2, count: 3 }));
    assert!(check_certificate(&with_bins(3), &solution.certificate).is_err());

    let plain = || Instance::builder(20.into()).items(items());
    assert!(matches!(
        check(&plain().build().unwrap(), &solution),
        Err(Refutation::WrongObjective { .. })
    ));
    let fewest = solved(&plain().build().unwrap(), &options(Method::Auto));
    let refuted = check(&plain().bin_multiple(3).build().unwrap(), &fewest);
    assert_eq!(refuted, Err(Refutation::NotAMultiple { bins: 2, multiple: 3 }));
}

#[test]
fn bins_of_oversize_items_count_towards_the_multiple() {
    let builder = with_sizes(10, [12, 2, 2, 2, 2]).oversize(Oversize::OwnBin).bin_multiple(3);
    assert_eq!(balanced(builder), [(12, 1), (4, 2)]);
}

#[test]
fn what_does_not_go_together_is_refused_by_name() {
    let item = || Item::new(1.into());
    let fixed = || Instance::with_bin_count(2);
    let cases = [
        (
            fixed().item(item().with_penalty(Quantity::ONE)),
            "a fixed number of bins cannot go with penalties",
        ),
        (fixed().item(item()).groups(["oak"].into_iter().collect()), "cannot go with groups"),
        (fixed().bin_multiple(2), "cannot go with a multiple of bins"),
        (
            Instance::with_bins([Bin::new(1.into())]).balance(true),
            "balancing cannot go with several kinds of bin",
        ),
    ];
    for (builder, expected) in cases {
        assert!(builder.build().unwrap_err().to_string().contains(expected), "{expected}");
    }
    assert_eq!(Instance::with_bin_count(0).build(), Err(InstanceError::ZeroBins));
    let error = windowpack::solve(&fixed().build().unwrap(), &options(Method::Scheme));
    assert_eq!(error, Err(Error::SchemeWithBalance));
}
