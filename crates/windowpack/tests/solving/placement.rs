//! Placement rules, in every combination with the other rules.

use std::collections::HashMap;
use std::sync::Arc;

use fastrand::Rng;
use windowpack::{Bin, Instance, InstanceBuilder, InstanceError, Item, Method, Oversize, Packing};
use windowpack::{EarlierPlan, check_packing, check_strictly, solve};
use windowpack::{Pattern, Phase, Quantity, Refutation, Slot, Solution, Status};
use windowpack_core::internal::{Claim, ProofNode};

use crate::cases::{Case, quantities};
use crate::support::{number, options, planted, solved, with_sizes};

/// A case with some of the rules that tie items to each other.
pub fn tied(random: &mut Rng, kinds: usize, is_plain: bool) -> Case {
    let resources = [1, 1, 1, 2, 3][random.usize(..5)];
    let mut case = Case::random(random, resources, kinds, is_plain);
    let rows = case.rows.len();
    let mut labels = |names: &[&'static str]| {
        let length = if random.bool() { rows } else { 0 };
        (0..length).map(|_| names[random.usize(..names.len())]).collect()
    };
    (case.rules.together, case.rules.apart) =
        (labels(&["", "", "", "", "a", "b"]), labels(&["", "", "x", "y"]));
    let pairs = if random.bool() { random.usize(..=2 * rows) } else { 0 };
    case.rules.conflicts =
        (0..pairs).map(|_| (random.usize(..rows), random.usize(..rows))).collect();
    case.rules.kerf = u64::from(resources == 1 && random.u8(..4) == 0);
    case.max_items = case.max_items.map(|it| it + 1);
    case
}

/// Compares both methods with the `optimum`, and returns what became of the case.
pub fn compare(
    case: &Case,
    builder: InstanceBuilder,
    optimum: Option<Quantity>,
) -> [&'static str; 2] {
    let instance = match builder.build() {
        Ok(instance) => instance,
        // What could be rejected is refused too, if it contradicts itself or no bin is for it.
        Err(
            InstanceError::Contradiction { .. }
            | InstanceError::Unserved { .. }
            | InstanceError::ReserveTooLarge,
        ) if case.rows.iter().any(|it| it.2.is_some()) => {
            return ["refused"; 2];
        }
        Err(error) => {
            assert_eq!(optimum, None, "{error}: {case:?}");
            return ["refused"; 2];
        }
    };
    let [auto, greedy]: [Solution; 2] =
        [Method::Auto, Method::Greedy].map(|it| solved(&instance, &options(it)));
    match optimum {
        None => assert_eq!(auto.status, Status::Infeasible, "{case:?}"),
        Some(optimum) => {
            assert_eq!((&auto.cost, auto.status), (&optimum, Status::Optimal), "{case:?}");
            assert!(
                greedy.lower_bound <= optimum && greedy.status != Status::Infeasible,
                "{case:?}"
            );
            assert!(greedy.status == Status::Unknown || greedy.cost >= optimum, "{case:?}");
        }
    }
    [auto.status.name(), auto.proof.name()]
}

#[test]
fn the_least_cost_is_that_of_trying_everything() {
    let (random, mut seen) = (&mut Rng::with_seed(1), HashMap::new());
    for round in 0..3000 {
        let case = tied(random, 1 + round % 3, round % 4 == 0);
        let outcome = compare(&case, case.with_stock(), case.least_cost().map(Quantity::from));
        *seen.entry(outcome).or_insert(0) += 1;
    }
    assert!(seen.len() == 5 && seen.values().all(|&it| it >= 1), "{seen:?}");
}

#[test]
fn the_least_time_is_that_of_trying_everything() {
    let (random, mut seen) = (&mut Rng::with_seed(2), HashMap::new());
    for _ in 0..2500 {
        let (mut case, bins) = (tied(random, 1, true), random.u64(1..6));
        if random.bool() {
            let pin = |_| (random.u8(..4) == 0).then(|| random.u64(..bins));
            case.rules.pins = (0..case.rows.len()).map(pin).collect();
        }
        let is_capped = case.bins[0].0.len() > 1 || random.bool();
        let mut builder = match is_capped {
            true => Instance::with_capacities(quantities(&case.bins[0].0)).bin_count(bins),
            false => Instance::with_bin_count(bins),
        };
        if random.bool() {
            let speed = |_| number(["1", "1", "2", "3", "0.7", "1.25", "40"][random.usize(..7)]);
            case.rules.speeds = (0..bins).map(speed).collect();
            builder = builder.speeds(case.rules.speeds.clone());
        }
        let outcome = compare(&case, case.with_items(builder), case.least_time(bins, is_capped));
        *seen.entry(outcome).or_insert(0) += 1;
    }
    assert!(seen.len() >= 4 && seen.values().all(|&it| it >= 1), "{seen:?}");
}

#[test]
fn a_multiple_of_bins_keeps_the_rules_and_is_balanced() {
    let (random, mut compared) = (&mut Rng::with_seed(3), 0);
    for _ in 0..600 {
        let (case, multiple) = (tied(random, 1, true), random.u64(1..4));
        let builder = Instance::with_capacities(quantities(&case.bins[0].0));
        let built = case.with_items(builder.bin_multiple(multiple).balance(true)).build();
        let Some(instance) = built.ok().filter(|it| solve(it, &options(Method::Auto)).is_ok())
        else {
            continue;
        };
        let bins = (case.least_cost().unwrap() / case.bins[0].1).next_multiple_of(multiple);
        let solution = solved(&instance, &options(Method::Auto));
        let largest = Some(instance.largest_load(&solution.packing));
        assert_eq!((solution.bin_count, largest), (bins, case.least_time(bins, true)), "{case:?}");
        compared += 1;
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn gathering_offcuts_keeps_the_rules_and_the_cost() {
    let (random, mut compared) = (&mut Rng::with_seed(4), 0);
    for _ in 0..1000 {
        let case = tied(random, 2, true);
        if let Ok(instance) = case.with_stock().keep_offcuts(number("2")).build() {
            let cost = solved(&instance, &options(Method::Auto)).cost;
            assert_eq!(Some(cost), case.least_cost().map(Quantity::from), "{case:?}");
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}

/// Full bins whose items conflict only with those of other bins, so that the optimum is known.
#[test]
fn the_tree_alone_finds_a_planted_optimum_under_conflicts() {
    let random = &mut Rng::with_seed(5);
    for seed in 0..12 {
        let pairs = (0..36).flat_map(|a| (0..a).map(move |b| (a, b)));
        let pairs: Vec<_> =
            pairs.filter(|it| it.0 / 3 != it.1 / 3 && random.u8(..4) == 0).collect();
        let labels = (0..36).map(|item| if item % 3 == 0 { "first" } else { "" });
        let builder =
            with_sizes(100, planted(seed, 100, 12, 3, 1.0)).conflicts(pairs).apart(labels);
        let options = options(Method::Auto).without(Phase::LocalSearch).without(Phase::Diving);
        assert_eq!(solved(&builder.build().unwrap(), &options).bin_count, 12);
    }
}

#[test]
fn a_large_label_and_a_million_copies_take_no_pairs() {
    let sizes = (0..30_000).map(|it| 1 + it * 7919 % 20_011);
    let labels = (0..30_000).map(|it| if it % 3 == 0 { "replica" } else { "" });
    let members = with_sizes(100_000, sizes).apart(labels).build().unwrap();
    let rows = [(3, 1_000_000), (7, 1_000_000), (30, 3_000_000)];
    let rows = rows.map(|(size, count): (u64, _)| Item::new(size.into()).with_count(count));
    let copies =
        Instance::builder(100.into()).items(rows.clone()).apart(["a", "b", ""]).build().unwrap();
    for (instance, bins) in [(members, 10_000), (copies, 1_000_000)] {
        let solution = solved(&instance, &options(Method::Auto));
        assert_eq!((solution.bin_count, solution.certificate.bound), (bins, bins.into()));
    }
    let unlike = Instance::with_speeds(["2", "1", "1"].map(number)).items(rows).build().unwrap();
    assert_eq!(solved(&unlike, &options(Method::Auto)).cost, 25_000_000.into());
}

#[test]
fn speeds_of_many_digits_are_solved_and_proved_to_within_their_last() {
    let speeds = ["1.3333333333333333", "0.1234567890123457", "1"].map(number);
    let items = (1..=40).map(|size: u64| Item::new((size * size).into()));
    let solution = solved(
        &Instance::with_speeds(speeds).items(items).build().unwrap(),
        &options(Method::Auto),
    );
    assert!(solution.gap() < 1e-12, "{}", solution.gap());
}

#[test]
fn no_certificate_or_proof_can_be_stretched_past_the_optimum() {
    let (random, mut refuted) = (&mut Rng::with_seed(6), 0);
    for round in 0..1200 {
        let mut case = tied(random, 1, true);
        let mut builder = Instance::with_capacities(quantities(&case.bins[0].0));
        if round % 2 == 0 {
            case.rules.pins = (0..case.rows.len()).map(|row| (row == 1).then_some(2)).collect();
            builder = builder.speeds(quantities(&[3, 2, 2]));
        }
        let Ok(instance) = case.with_items(builder).build() else { continue };
        let mut solution = solve(&instance, &options(Method::Auto).proof(true)).unwrap();
        let proof = solution.search_proof.as_mut().filter(|it| !it.nodes.is_empty());
        let nodes = proof.map_or(&mut solution.certificate.nodes, |it| &mut it.nodes);
        let Some(ProofNode::Claim(claim)) = nodes.first_mut() else { continue };
        match Arc::make_mut(claim) {
            Claim::Cost { units, .. } => *units += 1,
            Claim::Load { bound, .. } => *bound = &*bound * &number("1.000001"),
            Claim::Shortage { .. } => continue,
        }
        assert!(check_strictly(&instance, &solution).is_err(), "{case:?}");
        refuted += 1;
    }
    assert!(refuted > 200, "{refuted}");
}

#[test]
fn the_checker_refuses_a_packing_that_breaks_a_rule() {
    let bins = |bins: &[&[usize]]| {
        let slots = |items: &[usize]| items.iter().map(|&it| Slot::new(it, 1)).collect();
        Packing::new(bins.iter().map(|it| Pattern::new(1, slots(it))).collect(), Vec::new())
    };
    let verdict =
        |builder: InstanceBuilder, packing| check_packing(&builder.build().unwrap(), &packing);
    let three = || with_sizes(10, [1, 2, 3]);
    let twice = || Instance::builder(10.into()).item(Item::new(1.into()).with_count(2));
    let not_apart = |item, other| Err(Refutation::NotApart { pattern: 0, item, other });
    assert_eq!(verdict(three().apart(["x", "", "X "]), bins(&[&[0, 2], &[1]])), not_apart(0, 2));
    assert_eq!(verdict(three().conflicts([(2, 1)]), bins(&[&[2, 1], &[0]])), not_apart(1, 2));
    assert_eq!(verdict(twice().apart(["x"]), bins(&[&[0, 0]])), not_apart(0, 0));
    assert_eq!(verdict(twice().conflicts([(0, 0)]), bins(&[&[0, 0]])), not_apart(0, 0));

    let split = |item| Err(Refutation::SplitSet { set: "a".into(), item });
    assert_eq!(verdict(three().together(["a", "", "a"]), bins(&[&[0, 1], &[2]])), split(2));
    let repeated = Packing::new(vec![Pattern::new(2, vec![Slot::new(0, 1)])], Vec::new());
    assert_eq!(verdict(twice().together(["a"]), repeated), split(0));
    let optional = [1, 2].map(|size: u64| Item::new(size.into()).with_penalty(number("0.1")));
    let half = Packing::new(bins(&[&[0]]).patterns, vec![Slot::new(1, 1)]);
    assert_eq!(
        verdict(Instance::builder(10.into()).items(optional).together(["a", "a"]), half),
        split(1)
    );

    let pinned = three().bin_count(2).pins([None, Some(1), None]);
    assert_eq!(
        verdict(pinned, bins(&[&[0, 1, 2]])),
        Err(Refutation::Unpinned { item: 1, pin: 1, bin: 0 })
    );
}

#[test]
fn rules_that_cannot_be_kept_are_errors_that_name_the_items() {
    let three = || with_sizes(10, [4, 5, 6]);
    let (set, fixed) = (|| three().together(["a", "a", ""]), || three().bin_count(2));
    let copies = Instance::builder(10.into()).item(Item::new(1.into()).with_count(2));
    for (builder, expected) in [
        (
            set().apart(["x", "x", ""]),
            "item 0 and item 1 are together as \"a\", but also apart as \"x\"",
        ),
        (
            set().conflicts([(1, 0)]),
            "item 0 and item 1 are together as \"a\", but also in conflict",
        ),
        (set().groups(["oak", "ash", "ash"].into_iter().collect()), "but of different groups"),
        (set().bin_count(2).pins([Some(0), Some(1), None]), "but pinned to bins 0 and 1"),
        (
            set().max_items(1),
            "(item 0, item 1) fits no bin: it has 2 items, more than the limit of 1",
        ),
        (copies.together(["a"]).apart(["x"]), "the copies of item 0 are together"),
        (
            three().together(["", "b", "b"]),
            "the set \"b\" (item 1, item 2) fits no bin: it has the size 11",
        ),
        (
            fixed().pins([Some(1), Some(1), None]).apart(["x", "x", ""]),
            "item 0 and item 1 are tied to one bin",
        ),
        (fixed().pins([None, Some(1), Some(1)]), "pinned to bin 1 (item 1, item 2) does not fit"),
        (fixed().pins([None, Some(1), Some(1)]).oversize(Oversize::Skip), "pinned to bin 1"),
        (fixed().pins([None, Some(2), None]), "item 1 is pinned to bin 2"),
        (fixed().speeds(quantities(&[1, 0])), "above zero"),
        (fixed().speeds(quantities(&[1, 1, 1])), "3 speed(s) for 2 bin(s)"),
        (three().conflicts([(0, 3)]), "names item 3"),
        (three().apart(["x"]), "3 items, but 1 labels"),
    ] {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_set_that_fits_no_bin_follows_the_oversize_policy() {
    let too_large = with_sizes(10, [6, 1, 6]).together(["a", "", "a"]);
    let too_many = with_sizes(10, [1, 1, 1]).together(["a", "", "a"]).max_items(1);
    let set = [Slot::new(0, 1), Slot::new(2, 1)];
    for builder in [too_large, too_many] {
        let packing = |policy| {
            solved(&builder.clone().oversize(policy).build().unwrap(), &options(Method::Auto))
                .packing
        };
        assert_eq!(packing(Oversize::Skip).skipped, set);
        assert_eq!(packing(Oversize::OwnBin).patterns[0].items, set);
        let pinned =
            builder.bin_count(2).pins([Some(1); 3]).oversize(Oversize::Skip).build().unwrap();
        let packing = solved(&pinned, &options(Method::Auto)).packing;
        assert_eq!((&packing.skipped[..], packing.patterns[0].bin), (&set[..], 1));
    }
}

/// Each cell of the table is tried on a small problem, so the page cannot drift from the program.
#[test]
fn the_table_in_the_docs_says_what_combines() {
    let page = include_str!("../../../../docs/placement.md");
    let table =
        page.split_once("## What combines").unwrap().1.lines().filter(|it| it.starts_with('|'));
    let cells =
        |line: &'static str| line.trim_matches('|').split('|').map(str::trim).collect::<Vec<_>>();
    let table: Vec<_> = table.map(cells).collect();
    for row in &table[2..] {
        for (column, &cell) in table[0].iter().zip(row).skip(1).filter(|it| !it.1.is_empty()) {
            let outcome = combined([row[0], column]);
            assert_eq!(outcome.is_ok(), cell == "yes", "{} with {column}: {outcome:?}", row[0]);
        }
    }
    assert!(table.len() > 15);
}

fn combined(features: [&str; 2]) -> Result<(), String> {
    let has = |feature: &str| features.contains(&feature);
    let sizes = |size: u64| quantities(&vec![size; 1 + usize::from(has("several resources"))]);
    let item = |size| {
        let penalty = has("penalties").then(|| number("0.4"));
        Item::of_sizes(sizes(size)).with_count(1 + u64::from(has("counts"))).with_penalty(penalty)
    };
    let is_fixed = has("speeds") || has("fixed number of bins");
    let has_stock = has("stock") || has("needs") || has("pins") && !is_fixed && !has("balancing");
    let mut builder = match has_stock {
        true => Instance::with_bins([20, 9].map(|it| Bin::of_capacities(sizes(it)).with_count(4))),
        false => Instance::with_capacities(sizes(20)),
    };
    builder = builder.items([1, 2, 3, 4].map(item));
    for feature in features {
        builder = match feature {
            "together" => builder.together(["a", "a", "", ""]),
            "apart" => builder.apart(["", "x", "x", ""]).conflicts([(0, 3)]),
            "needs" => builder.need("cold", ["yes", "", "", ""].into_iter().collect(), ["yes", ""]),
            "limits on labels" => {
                let labels = || ["a", "a", "b", "c"].into_iter().collect();
                builder.max_labels("customer", labels(), 2).max_per_label("customer", labels(), 4)
            }
            "reserve" => builder.reserve(sizes(1)),
            "pins" if has_stock => builder.pins([None, None, None, Some(1)]),
            "pins" => builder.bin_count(4).pins([None, None, None, Some(2)]),
            "speeds" => builder.speeds(quantities(&[1, 2, 1, 1])),
            "fixed number of bins" => builder.bin_count(4),
            "balancing" => builder.balance(true),
            "multiple of bins" => builder.bin_multiple(2),
            "count limit" => builder.max_items(4),
            "groups" => builder.groups(["oak", "oak", "ash", "oak"].into_iter().collect()),
            "kerf" => builder.kerf(number("0.5")),
            "trim" => builder.trim(number("0.5")),
            "rounding up" => builder.round_up(number("2")),
            "offcuts" => builder.keep_offcuts(number("2")),
            "own bins for oversize items" => builder.oversize(Oversize::OwnBin),
            "counts" | "stock" | "penalties" | "several resources" | "method scheme"
            | "few patterns" | "earlier plan" => builder,
            unknown => panic!("{unknown}"),
        };
    }
    let mut instance = builder.build().map_err(|it| it.to_string())?;
    if has("earlier plan") {
        let earlier =
            EarlierPlan::of(&instance, &solved(&instance, &options(Method::Greedy)).packing);
        instance = instance.starting_from(earlier).map_err(|it| it.to_string())?;
    }
    let options = options(if has("method scheme") { Method::Scheme } else { Method::Auto });
    let options = options.few_patterns(has("few patterns"));
    solve(&instance, &options).map_err(|it| it.to_string())?;
    assert!(solved(&instance, &options).packing.unplaced.is_empty(), "{features:?}");
    Ok(())
}
