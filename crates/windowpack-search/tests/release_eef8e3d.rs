//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use std::sync::Mutex;

use windowpack_core::{Budget, Kind, Pattern, Problem, Slot, Stop, bin_count};
use windowpack_search::{Observer, Search, Settings, mend, refill};

fn problem() -> Problem {
    let kinds = [(5, 2), (4, 2), (3, 4)].map(|(size, count)| Kind::new(size, count, None));
    Problem::new(10, None, 1, kinds.to_vec())
}

#[test]
fn searching() {
    let (problem, seen) = (problem(), Mutex::new(Vec::new()));
    let observer: Observer = &|cost, bound| seen.lock().unwrap().push((cost, bound));
    let mut settings = Settings::default();
    (settings.gap, settings.seed, settings.threads) = (0.0, 1, 2);
    (settings.lp, settings.observer) = (windowpack_lp::Settings::default(), Some(observer));
    let mut search = Search::start(&problem, settings);
    assert_eq!((search.cost(), search.bound(), search.prices().bound(search.problem())), (4, 3, 3));
    assert!(matches!(search.clone().greedy(&Budget::default()), Stop::Proved | Stop::Finished));
    assert_eq!(search.improve(&mut Budget::default()), Stop::Proved);
    assert_eq!((bin_count(search.patterns()), seen.lock().unwrap().last()), (3, Some(&(3, 3))));
}

#[test]
fn refilling_and_mending() {
    let problem = problem();
    let alone = |kind, count| Pattern::new(count, vec![Slot::new(kind, 1)]);
    let refilled = refill(&problem, vec![alone(0, 2), alone(1, 2)], vec![alone(2, 4)]);
    let overfull = Pattern::new(2, vec![Slot::new(0, 1), Slot::new(1, 1), Slot::new(2, 2)]);
    for bins in [refilled, mend(&problem, vec![overfull])] {
        assert!(bin_count(&bins) <= 4 && bins.iter().all(|bin| problem.fits(bin)));
        assert_eq!(problem.unpacked(&bins), [0, 0, 0]);
    }
}
