//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use std::sync::{Arc, Mutex};
use std::time::Duration;

use windowpack::*;

fn builder() -> InstanceBuilder {
    let optional = Item::new(9.into()).with_penalty("0.25".parse::<Quantity>().unwrap());
    Instance::builder(10.into()).item(Item::new(5.into()).with_count(4)).item(optional)
}

#[test]
fn solving_and_checking() {
    let instance = builder().oversize(Oversize::Error).build().unwrap();
    for method in [Method::Auto, Method::Greedy, "scheme".parse().unwrap()] {
        let seen = Arc::new(Mutex::new(None));
        let log = seen.clone();
        let options = Options::default()
            .method(method)
            .epsilon(Epsilon::one_in(4).unwrap())
            .gap(Gap::new(0.0).unwrap())
            .time_limit(Duration::from_secs(600))
            .work_limit(1_000_000_000)
            .threads(1)
            .seed(1)
            .lp_engine(LpEngine::Highs)
            .cancel(Cancel::default())
            .observer(move |it: &Progress| *log.lock().unwrap() = Some(it.lower_bound.clone()));
        let solution: Solution = solve(&instance, &options).unwrap();
        assert_eq!((solution.bin_count, solution.cost.to_string()), (2, "2.25".into()));
        assert_eq!((solution.status, solution.proof), (Status::Optimal, Proof::Certificate));
        assert_eq!(seen.lock().unwrap().as_ref(), Some(&solution.lower_bound));
        assert_eq!(solution.packing.patterns, [Pattern::new(2, vec![Slot::new(0, 2)])]);
        assert_eq!(check(&instance, &solution), check_packing(&instance, &solution.packing));
        assert!(matches!(solution.stop, Stop::Proved | Stop::Finished));

        let Certificate { prices: PriceList { steps, .. }, .. } = &solution.certificate;
        assert!(steps.is_sorted_by_key(|step: &Step| step.size));
        assert_eq!(solution.scheme.is_some(), method == Method::Scheme);
        if let Some(Ledger { case, stages, .. }) = solution.scheme {
            let Stage { name, added, allowed, .. } = &stages[0];
            assert!(case == SchemeCase::Rejection && name == "round up" && added <= allowed);
        }
    }
}

#[test]
fn errors() {
    let limited = builder().max_items(2).build().unwrap();
    let scheme = Options::default().method(Method::Scheme);
    assert_eq!(solve(&limited, &scheme), Err(Error::SchemeWithLimitAndPenalties));
    assert!(matches!("1/2".parse::<Epsilon>(), Err(Error::BadOption { .. })));
    assert_eq!("1%".parse(), Gap::new(0.01));
    assert_eq!(builder().max_items(0).build(), Err(InstanceError::ZeroMaxItems));
    assert_eq!("x".parse::<Quantity>(), Err(QuantityError::NotANumber));
    assert!(matches!(
        check_packing(&limited, &Packing::default()),
        Err(Refutation::LostItem { .. })
    ));
}
