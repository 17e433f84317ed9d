//! Several resources, in every combination with the other rules.

use std::collections::HashMap;
use std::sync::Arc;

use fastrand::Rng;
use windowpack::{Bin, Error, Instance, InstanceBuilder, Item, Method, Oversize, Packing, Pattern};
use windowpack::{Proof, Quantity, Refutation, Slot, Status, check, check_packing, solve};
use windowpack_core::internal::{Claim, ProofNode};

use crate::cases::{Case, quantities};
use crate::support::{number, options, solved};

fn plain(capacities: &[u64], items: &[&[u64]]) -> InstanceBuilder {
    Instance::with_capacities(quantities(capacities))
        .items(items.iter().map(|it| Item::of_sizes(quantities(it))))
}

#[test]
fn auto_proves_the_optimum_or_the_shortage_and_greedy_brackets_it() {
    let (random, mut seen) = (&mut Rng::with_seed(1), HashMap::new());
    for round in 0..2500 {
        let case = Case::with_resources(random, 1 + round % 4, false);
        let (instance, optimum) =
            (case.with_stock().build().unwrap(), case.least_cost().map(Quantity::from));
        let [auto, greedy] =
            [Method::Auto, Method::Greedy].map(|it| solved(&instance, &options(it)));
        *seen.entry((auto.status.name(), auto.proof.name())).or_insert(0) += 1;
        let Some(optimum) = optimum else {
            assert_eq!(auto.status, Status::Infeasible, "{case:?}");
            continue;
        };
        assert_eq!((&auto.cost, auto.status), (&optimum, Status::Optimal), "{case:?}");
        assert!(greedy.lower_bound <= optimum && greedy.status != Status::Infeasible, "{case:?}");
        assert!(greedy.status == Status::Unknown || greedy.cost >= optimum, "{case:?}");
    }
    assert!(seen.len() == 4 && seen.values().all(|&it| it >= 3), "{seen:?}");
}

#[test]
fn a_fixed_number_of_bins_has_the_least_fullest_share() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..500 {
        let (case, bins) = (Case::with_resources(random, 1, true), random.u64(1..5));
        let builder = Instance::with_capacities(quantities(&case.bins[0].0)).bin_count(bins);
        let instance = case.with_items(builder).build().unwrap();
        let [auto, greedy] =
            [Method::Auto, Method::Greedy].map(|it| solved(&instance, &options(it)));
        match case.least_time(bins, true) {
            Some(share) => {
                assert_eq!((&auto.cost, auto.status), (&share, Status::Optimal), "{bins} {case:?}");
                assert!(greedy.lower_bound <= share, "{bins} {case:?}");
            }
            None => assert_eq!(auto.status, Status::Infeasible, "{bins} {case:?}"),
        }
    }
}

#[test]
fn a_multiple_of_bins_is_the_next_above_the_fewest_and_can_be_balanced() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..300 {
        let (case, multiple) = (Case::with_resources(random, 1, true), random.u64(1..4));
        let bins = (case.least_cost().unwrap() / case.bins[0].1).next_multiple_of(multiple);
        let builder = Instance::with_capacities(quantities(&case.bins[0].0));
        let instance =
            case.with_items(builder.bin_multiple(multiple).balance(true)).build().unwrap();
        if bins > case.copies().len() as u64 {
            assert!(matches!(
                solve(&instance, &options(Method::Auto)),
                Err(Error::TooFewItems { .. })
            ));
            continue;
        }
        let solution = solved(&instance, &options(Method::Auto));
        assert_eq!((solution.bin_count, solution.status), (bins, Status::Optimal), "{case:?}");
        assert_eq!(
            Some(instance.largest_load(&solution.packing)),
            case.least_time(bins, true),
            "{case:?}"
        );
    }
}

#[test]
fn no_damage_lets_a_certificate_prove_more_than_the_optimum() {
    let (random, mut damaged) = (&mut Rng::with_seed(4), 0);
    for round in 0..200 {
        let instance =
            Case::with_resources(random, 1 + round % 3, true).with_stock().build().unwrap();
        let mut solution = solved(&instance, &options(Method::Auto));
        let [ProofNode::Claim(claim), ProofNode::Prices(_)] = &mut solution.certificate.nodes[..]
        else {
            continue;
        };
        let Claim::Cost { units, cost_unit, .. } = Arc::make_mut(claim) else {
            panic!("{claim:?}")
        };
        *units = u128::from(solution.cost.checked_div(cost_unit).unwrap().to_u64().unwrap()) + 1;
        for _ in 0..30 {
            let mut certificate = solution.certificate.clone();
            let ProofNode::Prices(leaf) = &mut certificate.nodes[1] else { unreachable!() };
            let leaf = Arc::make_mut(leaf);
            for value in leaf
                .items
                .iter_mut()
                .chain(&mut leaf.dearest)
                .chain(leaf.weights.iter_mut().flatten())
            {
                *value = [
                    *value,
                    *value,
                    *value / 2,
                    value.saturating_mul(3),
                    0,
                    u64::MAX >> random.u32(..40),
                ][random.usize(..6)];
            }
            let verdict = windowpack_check::check_certificate(&instance, &certificate);
            assert!(matches!(verdict, Err(Refutation::WrongPrices(_))), "{certificate:?}");
            damaged += 1;
        }
    }
    assert!(damaged > 2000, "{damaged}");
}

#[test]
fn the_checker_tests_each_resource_and_the_fills() {
    let builder = plain(&[10, 10], &[&[4, 6], &[4, 5]]).resources(["cpu", "memory"]);
    let instance = builder.clone().build().unwrap();
    let together =
        Packing::new(vec![Pattern::new(1, vec![Slot::new(0, 1), Slot::new(1, 1)])], vec![]);
    let message = check_packing(&instance, &together).unwrap_err().to_string();
    assert!(message.contains("holds 11 of memory, more than the capacity 10"), "{message}");

    let mut solution = solved(&instance, &options(Method::Auto));
    assert_eq!(
        (&solution.resources[1].load, &solution.resources[1].capacity),
        (&11.into(), &20.into())
    );
    let other = plain(&[10, 10], &[&[4, 6], &[4, 4]]).build().unwrap();
    assert!(matches!(check(&other, &solution), Err(Refutation::WrongInstance { .. })));
    solution.resources[0].load = 7.into();
    assert_eq!(check(&instance, &solution), Err(Refutation::WrongFills));
}

#[test]
fn an_own_bin_is_only_for_an_item_that_fits_no_kind() {
    let bins = [[10, 2], [2, 10]].map(|it| Bin::of_capacities(quantities(&it)));
    let items = [[5, 5], [1, 9]].map(|it| Item::of_sizes(quantities(&it)));
    let builder = Instance::with_bins(bins).items(items).resources(["cpu", "gpu"]);
    let refusal = builder.clone().build().unwrap_err().to_string();
    assert_eq!(refusal, "item 0 fits no bin, for lack of cpu or gpu");
    let instance = builder.oversize(Oversize::OwnBin).build().unwrap();
    let mut solution = solved(&instance, &options(Method::Auto));
    assert_eq!((&solution.cost, solution.status), (&2.into(), Status::Optimal));
    solution.packing.patterns.iter_mut().for_each(|it| it.bin = 0);
    assert!(matches!(check(&instance, &solution), Err(Refutation::OverfullIn { pattern: 1, .. })));
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let two = || plain(&[10, 10], &[&[4, 6]]);
    for (builder, fault) in [
        (two().kerf(1.into()), "several resources cannot go with a kerf"),
        (two().keep_offcuts(Quantity::ONE), "keeping offcuts"),
        (two().round_up(Quantity::ONE), "rounding sizes up"),
        (two().item(Item::new(1.into())), "item 1 has 1 size(s), but the bins have 2 resource(s)"),
        (two().resources(["cpu"]), "1 name(s) for 2 resource(s)"),
        (plain(&[1; 65], &[]), "1 to 64"),
        (plain(&[], &[]), "1 to 64"),
        (plain(&[0, 0], &[]), "above zero"),
        (
            Instance::with_bin_count(2).item(Item::of_sizes(quantities(&[1, 1]))),
            "without capacities",
        ),
        (
            Instance::with_bins([Bin::new(1.into()), Bin::of_capacities(quantities(&[1, 1]))]),
            "bin 1 has 2",
        ),
    ] {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
    assert_eq!(
        solve(&two().build().unwrap(), &options(Method::Scheme)),
        Err(Error::SchemeWithResources)
    );
}

#[test]
fn a_resource_that_no_bin_has_is_ordinary() {
    let builder = plain(&[0, 10, 10], &[&[0, 6, 1], &[0, 1, 6], &[0, 5, 5], &[0, 0, 0]]);
    let solution = solved(&builder.clone().build().unwrap(), &options(Method::Auto));
    assert_eq!((solution.bin_count, solution.status), (2, Status::Optimal));
    let solution = solved(&builder.bin_count(2).build().unwrap(), &options(Method::Auto));
    assert_eq!((solution.cost, solution.status), (number("0.7"), Status::Optimal));
}

#[test]
fn work_does_not_grow_with_the_counts() {
    let random = &mut Rng::with_seed(5);
    let sizes: Vec<[u64; 3]> = (0..12).map(|_| [(); 3].map(|()| random.u64(5..60))).collect();
    for copies in [1000, 1_000_000_000_000] {
        let items = sizes.iter().map(|it| Item::of_sizes(quantities(it)).with_count(copies));
        let specks = Item::of_sizes(["1e-9", "0", "2e-9"].map(number)).with_count(copies);
        let instance = plain(&[100, 100, 100], &[]).items(items).item(specks).build().unwrap();
        let solution = solved(
            &instance,
            &options(Method::Auto).gap("0.01%".parse().unwrap()).work_limit(300_000_000),
        );
        assert!(solution.gap() <= 1e-3 && solution.packing.patterns.len() < 200, "{solution:?}");
    }
}

#[test]
fn digits_that_the_integers_lose_do_not_overfill_a_bin() {
    let half = Item::of_sizes([number("0.5000000000000000000000001"), number("1/3")]).with_count(4);
    let instance = plain(&[1, 1], &[]).item(half).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!((solution.bin_count, solution.proof), (4, Proof::Certificate));
}
