//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::{Duration, Instant};

use windowpack_core::*;

fn number(text: &str) -> Quantity {
    text.parse().unwrap()
}

fn instance() -> Instance {
    let builder: InstanceBuilder = Instance::builder(number("1"))
        .item(Item::new(number("0.4")).with_count(4))
        .items([Item::new(number("0.9")).with_penalty(number("0.5")), Item::new(number("2"))]);
    builder
        .max_items(3)
        .bin_cost(2.into())
        .kerf(number("0.1"))
        .oversize(Oversize::Skip)
        .build()
        .unwrap()
}

#[test]
fn quantities_and_units() {
    let (third, half) = (number("1/3"), Quantity::try_from(0.5).unwrap());
    assert_eq!((&third + &half).to_string(), "5/6");
    assert_eq!((&half * &4.into()).to_u64(), Some(2));
    assert_eq!(Quantity::total([(&third, 3)]), Quantity::ONE);
    assert!(third.saturating_sub(&half).is_zero() && !third.is_decimal() && Quantity::ZERO < third);
    assert_eq!((half.to_f64(), half.share_of(&2.into())), (0.5, 0.25));
    assert_eq!("-1".parse::<Quantity>(), Err(QuantityError::Negative));
    let unit = Unit::measuring(&Quantity::ONE, [&third, &half]);
    assert_eq!(
        (unit.times(1), unit.floor(&number("0.4")), unit.ceil(&number("0.4"))),
        (number("1/6"), 2, 3)
    );
    assert!(Unit::new(&Quantity::ZERO).is_none());
    assert_eq!((MAX_UNITS, MAX_TOTAL_COUNT), (4 * 10u64.pow(18), 10u64.pow(15)));
    assert_eq!(PRICE_SCALE, 720_720 << 25);
}

#[test]
fn instances() {
    let instance = instance();
    let first = &instance.items()[0];
    assert_eq!((first.size(), first.count(), first.penalty()), (&number("0.4"), 4, None));
    assert_eq!((instance.capacity(), instance.bin_cost()), (&1.into(), &2.into()));
    assert_eq!((instance.max_items(), instance.kerf()), (Some(3), &number("0.1")));
    assert_eq!(instance.oversize().name().parse(), Ok(Oversize::Skip));
    assert!(instance.is_oversize(&instance.items()[2]));
    assert_eq!(instance.load(&[Slot::new(0, 2)]), number("0.9"));
    assert_eq!(instance.oversize_packing().skipped, [Slot::new(2, 1)]);
    let error = Instance::builder(1.into()).item(Item::new(2.into())).build().unwrap_err();
    assert_eq!(error.item(), Some(0));
    assert_eq!(error, InstanceError::Oversize { item: 0, size: 2.into(), capacity: 1.into() });
}

#[test]
fn problems_and_solutions() {
    let instance = instance();
    let reduction = Reduction::relaxed(&instance);
    let problem = reduction.problem();
    let kinds = vec![Kind::new(5, 4, None), Kind::new(10, 1, Some(1))];
    assert_eq!(problem, &Problem::new(11, Some(3), 4, kinds));
    assert_eq!(Reduction::restricted(&instance).problem(), problem);
    assert_eq!((problem.capacity(), problem.max_items(), problem.slots()), (11, Some(3), 3));
    assert_eq!((problem.bin_cost(), problem.in_bins(6), problem.item_count()), (4, 1.5, 5));
    assert!(problem.has_penalties() && problem.kinds()[0].size == 10 && problem.counts() == [1, 4]);
    assert_eq!(problem.part(&[0, 2]).1, [1]);

    let patterns = [Pattern::new(2, vec![Slot::new(1, 2)])];
    assert!(
        problem.fits(&patterns[0]) && patterns[0].item_count() == 2 && bin_count(&patterns) == 2
    );
    assert_eq!((problem.load(&patterns[0].items), problem.penalty(&patterns[0].items)), (10, None));
    assert_eq!((problem.unpacked(&patterns), problem.cost(&patterns)), (vec![1, 0], 9));
    let packing = reduction.to_packing(&patterns);
    assert_eq!(reduction.to_patterns(&packing), patterns);

    let prices = PriceList::new(2, 0, 0, vec![Step::new(5, 1)]);
    assert_eq!((prices.bound(problem), PriceList::default().bound(problem)), (9, 0));
    let certificate: Certificate = reduction.to_certificate(prices);
    let (cost, bound) = (instance.cost(&packing), reduction.to_cost(9));
    let mut solution = Solution::new(packing, cost, bound, certificate, Stop::Proved);
    assert_eq!(
        (solution.status, solution.proof, solution.gap()),
        (Status::Optimal, Proof::Certificate, 0.0)
    );
    assert_eq!((solution.bin_count, &solution.certificate.bound), (2, &number("4.5")));
    let mut ledger = Ledger::new(SchemeCase::from_name("small-k").unwrap(), 1.5, 1, 0);
    ledger.stages.push(Stage::new("round up", 0.5, 1.0));
    assert_eq!(ledger.lp_value + ledger.stages[0].added, 2.0);
    (solution.scheme, solution.fingerprint) = (Some(ledger), Some(instance.fingerprint()));
    assert_eq!((solution.stop.name(), solution.first_fit_cost), ("proved", None));
}

#[test]
fn dealing_and_normalizing() {
    let mut members = [Slot::new(7, 1), Slot::new(5, 3)];
    let classes = [Pattern::new(2, vec![Slot::new(0, 2)])];
    let mut packing = Packing::new(deal(&classes, &mut members, &mut [0..2, 2..2]), Vec::new());
    packing.normalize();
    assert_eq!(packing.bin_count(), 2);
    assert_eq!(packing.patterns[0].items, [Slot::new(5, 1), Slot::new(7, 1)]);
}

#[test]
fn budgets() {
    let cancel = Cancel::default();
    let deadline = Instant::now() + Duration::from_secs(3600);
    let mut budget = Budget::new(Some(deadline), Some(10), cancel.clone());
    let lent = budget.lend(2, |budget| {
        budget.spend(3);
        budget.check()
    });
    assert_eq!((lent, budget.check(), budget.spent()), (Err(Stop::WorkLimit), Ok(()), 3));
    assert_eq!(budget.racing(Arc::new(AtomicU64::new(1))).check(), Err(Stop::WorkLimit));
    assert!(budget.with_grace(Duration::from_secs(3600)).time_left() > budget.time_left());
    cancel.cancel();
    assert!(cancel.is_cancelled() && budget.check() == Err(Stop::Cancelled));
}
