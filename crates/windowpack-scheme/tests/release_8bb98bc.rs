//! A program written against release 8bb98bc. It must keep working, so it is never edited.

#![cfg(feature = "highs")]

use windowpack_core::{Budget, Cancel, Instance, Item, Quantity, Reduction, SchemeCase, Stop};
use windowpack_scheme::{Outcome, Scheme};

fn instance(max_items: Option<u64>, penalty: Option<u64>) -> Instance {
    let item = |(size, count): (u64, u64)| {
        Item::new(size.into()).with_count(count).with_penalty(penalty.map(Quantity::from))
    };
    let items = [(60, 40), (35, 40), (5, 40)].map(item);
    Instance::builder(100.into()).items(items).max_items(max_items).build().unwrap()
}

#[test]
fn each_case() {
    for (instance, case) in [
        (instance(Some(3), None), SchemeCase::SmallK),
        (instance(Some(30), None), SchemeCase::Windows),
        (instance(None, Some(2)), SchemeCase::Rejection),
    ] {
        let (scheme, reduction) =
            (Scheme::new(&instance, 3).unwrap(), Reduction::relaxed(&instance));
        let problem = reduction.problem();
        let mut outcome = scheme.run(problem, 40, &mut Budget::default()).unwrap();
        let Outcome { bins, ledger, .. } = outcome.clone();
        assert_eq!(ledger.case, case);
        assert!(bins.iter().all(|bin| problem.fits(bin)));
        let added: f64 = ledger.stages.iter().map(|stage| stage.added).sum();
        let cost = reduction.to_cost(problem.cost(&bins));
        assert!((ledger.lp_value + added - cost.to_f64()).abs() < 1e-6);

        outcome.enter_lost_digits(&cost, &(&cost + &1.into()));
        let last = outcome.ledger.stages.pop().unwrap();
        assert_eq!((last.name.as_str(), last.added), ("lost digits", 1.0));
    }
}

#[test]
fn no_scheme_and_no_budget() {
    assert!(Scheme::new(&instance(Some(3), Some(2)), 3).is_none());
    let instance = instance(None, None);
    let (scheme, budget) =
        (Scheme::new(&instance, 3).unwrap(), &mut Budget::new(None, Some(0), Cancel::default()));
    let stop = scheme.run(Reduction::relaxed(&instance).problem(), 40, budget).unwrap_err();
    assert_eq!(stop, Stop::WorkLimit);
}
