//! Each corruption of a valid answer is refused, and for its own reason.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use windowpack_check::{Refutation, check, check_certificate};
use windowpack_core::{
    Certificate, Instance, Item, Packing, Pattern, PriceList, Proof, Slot, Solution, Status, Step,
    Stop,
};

/// Four of size 6, four of size 2, and a 9 that costs 3 to reject where a bin costs 10.
fn instance(largest: u64) -> Instance {
    let items = [
        Item::new(largest.into()).with_count(4),
        Item::new(2.into()).with_count(4),
        Item::new(9.into()).with_penalty(Some(3.into())),
    ];
    Instance::builder(10.into()).items(items).max_items(2).bin_cost(10.into()).build().unwrap()
}

fn bins(repeat: u64, counts: [u64; 2]) -> Pattern {
    Pattern::new(repeat, vec![Slot::new(0, counts[0]), Slot::new(1, counts[1])])
}

fn optimal() -> Solution {
    let certificate = Certificate::new(
        43.into(),
        1.into(),
        1.into(),
        PriceList::new(1, 0, 0, vec![Step::new(6, 1)]),
    );
    let packing = Packing::new(vec![bins(4, [1, 1])], vec![Slot::new(2, 1)]);
    let mut solution = Solution::new(packing, 43.into(), 43.into(), certificate, Stop::Proved);
    solution.fingerprint = Some(instance(6).fingerprint());
    solution
}

#[test]
fn each_corruption_is_refused_for_its_reason() {
    assert_eq!(check(&instance(6), &optimal()), Ok(43.into()));
    type Corruption = fn(&mut Solution);
    let corruptions: [(&str, Corruption); 19] = [
        ("lost item: item 0", |it| it.packing.patterns[0].repeat = 3),
        ("lost item: item 2", |it| it.packing.rejected.clear()),
        ("extra item: item 0", |it| it.packing.patterns[0].repeat = u64::MAX),
        ("unknown item", |it| it.packing.rejected[0].item = 3),
        ("overfull bin: pattern 0 holds 12", |it| {
            it.packing.patterns = vec![bins(2, [2, 0]), bins(2, [0, 2])]
        }),
        ("too many items: pattern 1 holds 3", |it| {
            it.packing.patterns = vec![bins(2, [1, 0]), bins(2, [1, 2])]
        }),
        ("empty bin", |it| it.packing.patterns.push(bins(1, [0, 0]))),
        ("item 1 is rejected", |it| {
            it.packing = Packing::new(vec![bins(4, [1, 0])], vec![Slot::new(1, 4), Slot::new(2, 1)])
        }),
        ("item 2 is skipped", |it| it.packing.skipped = std::mem::take(&mut it.packing.rejected)),
        ("wrong bin count", |it| it.bin_count = 3),
        ("wrong cost", |it| it.cost = 40.into()),
        ("bound not proved: the solution claims 44", |it| it.certificate.bound = 44.into()),
        ("bound not proved: the solution claims 45", |it| it.lower_bound = 45.into()),
        ("the lower bound 45 is above", |it| {
            (it.lower_bound, it.proof) = (45.into(), Proof::Search)
        }),
        ("wrong status", |it| it.status = Status::Feasible),
        ("invalid certificate: one bin can hold items priced 2", |it| {
            it.certificate.prices.steps[0].size = 5
        }),
        ("invalid certificate", |it| it.certificate.prices.item_price = u64::MAX),
        ("malformed certificate", |it| it.certificate.prices.steps.push(Step::new(1, 0))),
        ("malformed certificate", |it| it.certificate.size_unit = 0.into()),
    ];
    for (reason, corrupt) in corruptions {
        let mut solution = optimal();
        corrupt(&mut solution);
        let refutation = check(&instance(6), &solution).unwrap_err().to_string();
        assert!(refutation.starts_with(reason), "expected {reason}, got {refutation}");
    }
}

#[test]
fn another_instance_is_refused_whether_or_not_the_packing_suits_it() {
    assert_eq!(check(&instance(7), &optimal()), Err(Refutation::WrongInstance { symptom: None }));
    let refutation = check(&instance(9), &optimal()).unwrap_err().to_string();
    assert!(refutation.starts_with("wrong instance") && refutation.contains("overfull bin"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_bin_price_is_held_to_the_dearest_bin_exactly(
        classes in prop::collection::btree_map(0..=40u64, (0..50u64, 1..5u64), 0..6),
        limit in prop::option::of(1..7u64),
    ) {
        let mut selections = vec![(0, 0, 0)];
        for (&size, &(price, count)) in &classes {
            selections = selections.iter().flat_map(|it| (0..=count).map(move |n| (it.0 + n * size, it.1 + n, it.2 + n * price))).collect();
        }
        let fitting = selections.iter().filter(|it| it.0 <= 40 && it.1 <= limit.unwrap_or(u64::MAX));
        let dearest = fitting.map(|it| it.2).max().unwrap();

        let items = classes.iter().map(|(&size, &(_, count))| Item::new(size.into()).with_count(count));
        let instance = Instance::builder(40.into()).items(items).max_items(limit).build().unwrap();
        let with_bin_price = |bin_price| {
            let steps = classes.iter().map(|(&size, &(price, _))| Step::new(size, price)).collect();
            check_certificate(&instance, &Certificate::new(0.into(), 1.into(), 1.into(), PriceList::new(bin_price, 0, 0, steps)))
        };
        let total: u64 = classes.values().map(|(price, count)| price * count).sum();
        prop_assert_eq!(with_bin_price(dearest.max(1)), Ok(total.div_ceil(dearest.max(1)).into()));
        prop_assert!(dearest < 2 || with_bin_price(dearest - 1).is_err());
    }
}
