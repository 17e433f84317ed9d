//! Needs, limits on labels and the reserve, in every combination with the other rules.

use std::collections::HashMap;

use fastrand::Rng;
use windowpack::{Bin, Instance, InstanceBuilder, Item, Method, Oversize, Packing, Pattern, Phase};
use windowpack::{Quantity, Refutation, Slot, check_packing};

use crate::cases::{Case, quantities};
use crate::placement::{compare, tied};
use crate::support::{number, options, planted, solved, with_sizes};

const ROUNDS: usize = 4000;

/// A case with some of these rules, and half the time with the older ones too.
pub fn labelled(random: &mut Rng, kinds: usize, is_plain: bool) -> Case {
    let mut case = tied(random, kinds, is_plain);
    if random.bool() {
        (case.rules.together, case.rules.apart, case.rules.conflicts) = Default::default();
    }
    let cells = |random: &mut Rng, length, names: &[&'static str]| {
        Vec::from_iter((0..length).map(|_| names[random.usize(..names.len())]))
    };
    let (rows, rules) = (case.rows.len(), &mut case.rules);
    for _ in 0..2 {
        let limit = |random: &mut Rng| {
            let first = random.usize(..2);
            (random.u8(..3) == 0).then(|| {
                (cells(random, rows, &["", "p", "p", "q", "r", "s"][first..]), random.u64(1..4))
            })
        };
        rules.max_labels.extend(limit(random));
        rules.max_per_label.extend(limit(random));
        if kinds > 1 && random.bool() {
            let wanted = cells(random, rows, &["", "", "", "u", "v", "u|w"]);
            rules
                .needs
                .push([wanted, cells(random, case.bins.len(), &["", "u", "u|v", "v|w", "*"])]);
        }
    }
    if random.u8(..4) == 0 {
        rules.reserve = case.bins[0].0.iter().map(|it| random.u64(..=it / 3)).collect();
    }
    case
}

#[test]
fn the_least_cost_is_that_of_trying_everything() {
    let (random, mut seen) = (&mut Rng::with_seed(1), HashMap::new());
    for round in 0..ROUNDS {
        let case = labelled(random, 1 + round % 4, round % 3 == 0);
        let outcome = compare(&case, case.with_stock(), case.least_cost().map(Quantity::from));
        *seen.entry(outcome).or_insert(0) += 1;
    }
    assert!(seen.len() == 5 && seen[&["refused"; 2]] < ROUNDS / 2, "{seen:?}");
}

#[test]
fn the_least_time_is_that_of_trying_everything() {
    let (random, mut seen) = (&mut Rng::with_seed(2), HashMap::new());
    for _ in 0..ROUNDS / 3 {
        let (mut case, bins) = (labelled(random, 1, true), random.u64(1..6));
        let mut builder = Instance::with_capacities(quantities(&case.bins[0].0)).bin_count(bins);
        if random.bool() {
            case.rules.pins = (0..case.rows.len())
                .map(|_| (random.u8(..4) == 0).then(|| random.u64(..bins)))
                .collect();
        }
        if random.bool() {
            case.rules.speeds = (0..bins).map(|_| random.u64(1..4).into()).collect();
            builder = builder.speeds(case.rules.speeds.clone());
        }
        let outcome = compare(&case, case.with_items(builder), case.least_time(bins, true));
        *seen.entry(outcome).or_insert(0) += 1;
    }
    assert!(seen.len() >= 4, "{seen:?}");
}

#[test]
fn offcuts_few_patterns_and_levelling_keep_the_rules_and_the_cost() {
    let (random, mut compared) = (&mut Rng::with_seed(3), [0; 3]);
    for round in 0..ROUNDS / 2 {
        let (way, options) = (round % 3, options(Method::Auto));
        let mut case = labelled(random, if way == 2 { 1 } else { 3 }, true);
        let (builder, options) = match way {
            0 => (case.with_stock().keep_offcuts(number("2")), options),
            1 => (case.with_stock(), options.few_patterns(true)),
            _ => {
                case.bins[0].1 = 1;
                (
                    case.with_items(Instance::with_capacities(quantities(&case.bins[0].0)))
                        .balance(true),
                    options,
                )
            }
        };
        if let (Ok(instance), Some(least)) = (builder.build(), case.least_cost()) {
            assert_eq!(solved(&instance, &options).cost, least.into(), "{case:?}");
            compared[way] += 1;
        }
    }
    assert!(compared.iter().all(|&it| it > ROUNDS / 40), "{compared:?}");
}

#[test]
fn the_oversize_policies_and_limited_kinds_pass_the_checker() {
    let (random, mut compared) = (&mut Rng::with_seed(4), 0);
    for round in 0..ROUNDS / 2 {
        let mut case = labelled(random, 3, false);
        case.rows.iter_mut().filter(|_| random.u8(..5) == 0).for_each(|row| row.0[0] *= 3);
        let policy = [Oversize::Skip, Oversize::OwnBin][round % 2];
        let Ok(instance) = case.with_stock().oversize(policy).build() else { continue };
        for Pattern { items, bin, .. } in solved(&instance, &options(Method::Auto)).packing.patterns
        {
            assert!(items.iter().all(|slot| case.serves(bin, slot.item)), "{case:?}");
        }
        compared += 1;
    }
    assert!(compared > ROUNDS / 8, "{compared}");
}

/// Full bins of two labels each, so that the optimum is known.
#[test]
fn the_tree_alone_finds_a_planted_optimum_under_both_limits() {
    let random = &mut Rng::with_seed(5);
    for seed in 0..12 {
        let pairs = (0..9).map(|_| [random.u8(..4), random.u8(4..8)].map(|it| it.to_string()));
        let labels = Vec::from_iter(pairs.flat_map(|[a, b]| [a.clone(), a, b.clone(), b]));
        let builder = with_sizes(100, planted(seed, 100, 9, 4, 1.0));
        let builder = builder.max_labels("a", labels.iter().collect(), 2).max_per_label(
            "b",
            labels.iter().collect(),
            2,
        );
        let options = options(Method::Auto).without(Phase::LocalSearch).without(Phase::Diving);
        assert_eq!(solved(&builder.build().unwrap(), &options).bin_count, 9);
    }
}

/// Each bin is full with two labels of ten items, and has no place for a third.
#[test]
fn labels_stay_whole_where_their_places_are_scarce() {
    let labels = || (0..2000).map(|item| (item / 10).to_string()).collect();
    let builder =
        || with_sizes(10_000, planted(1, 10_000, 100, 20, 3.0)).max_labels("customer", labels(), 2);
    let fewest = solved(&builder().build().unwrap(), &options(Method::Greedy)).bin_count;
    assert!(fewest <= 106, "{fewest}");
    let items = builder().build().unwrap().items().to_vec();
    let even = Instance::with_bin_count(100).items(items).max_labels("customer", labels(), 2);
    let largest = solved(&even.build().unwrap(), &options(Method::Greedy)).cost;
    assert!(largest <= 10_500.into(), "{largest}");
}

#[test]
fn a_billion_copies_take_no_longer_than_their_rows() {
    let rows = [3, 7, 30].map(|size: u64| Item::new(size.into()).with_count(1_000_000_000));
    let labels = || ["a", "b", "c"].into_iter().collect();
    let plain = || Instance::builder(100.into()).items(rows.clone());
    let kinds = [Bin::new(100.into()).with_cost(1.into()), Bin::new(30.into()).with_cost(1.into())];
    let needy = Instance::with_bins(kinds).items(rows.clone()).need(
        "cold",
        ["", "", "x"].into_iter().collect(),
        ["", "x"],
    );
    for (builder, bins) in [
        (plain().max_labels("label", labels(), 1), 30_303_031 + 71_428_572 + 333_333_334),
        (plain().max_per_label("label", labels(), 2), 500_000_000),
        (needy, 1_100_000_000),
    ] {
        let solution = solved(&builder.build().unwrap(), &options(Method::Auto));
        assert_eq!(solution.bin_count, bins);
        assert!(solution.gap() < 1e-8, "{}", solution.gap());
    }
}

#[test]
fn the_checker_refuses_a_packing_that_breaks_a_rule() {
    let all = Packing::new(
        vec![Pattern::new(1, (0..3).map(|it| Slot::new(it, 1)).collect())],
        Vec::new(),
    );
    let verdict = |builder: InstanceBuilder| check_packing(&builder.build().unwrap(), &all);
    let (three, labels) = (|| with_sizes(10, [1, 2, 3]), || ["a", "b", "A"].into_iter().collect());
    assert!(
        verdict(
            three()
                .max_labels("x", labels(), 2)
                .max_per_label("x", labels(), 2)
                .reserve([4.into()])
        )
        .is_ok()
    );
    assert!(matches!(
        verdict(three().max_labels("x", labels(), 1)),
        Err(Refutation::TooManyLabels { count: 2, .. })
    ));
    assert!(matches!(
        verdict(three().max_per_label("x", labels(), 1)),
        Err(Refutation::TooManyOfALabel { count: 2, .. })
    ));
    assert!(matches!(verdict(three().reserve([5.into()])), Err(Refutation::Overfull { .. })));
    let vans = Instance::with_bins([10, 10].map(|it: u64| Bin::new(it.into())))
        .items([1, 2, 3].map(|it: u64| Item::new(it.into())));
    assert!(matches!(
        verdict(vans.need("x", labels(), ["a", "*"])),
        Err(Refutation::NeedNotMet { item: 1, .. })
    ));
}

#[test]
fn rules_that_cannot_be_kept_are_errors_that_name_the_items() {
    let vans = || {
        Instance::with_bins([10, 4].map(|it: u64| Bin::new(it.into())))
            .items([3, 5].map(|it: u64| Item::new(it.into())))
    };
    let needing =
        |cells: [&str; 2]| vans().need("gpu", cells.into_iter().collect(), ["T4", "A100"]);
    let labels = || ["a", "b"].into_iter().collect();
    for (builder, expected) in [
        (needing(["", "H100"]), "item 1 needs gpu \"H100\", and no bin offers this"),
        (
            needing(["", "A100"]),
            "item 1 needs gpu \"A100\", and no bin that offers this is large enough",
        ),
        (needing(["A100", "T4"]).together(["s", "s"]), "item 0, item 1 stay together and need"),
        (vans().max_labels("customer", labels(), 1).together(["s", "s"]), "item 0 and item 1"),
        (vans().max_labels("customer", labels(), 0), "customer"),
        (vans().reserve([10.into()]), "leaves nothing"),
    ] {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
