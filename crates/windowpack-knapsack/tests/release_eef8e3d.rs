//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use windowpack_knapsack::*;

fn knapsack() -> Knapsack {
    Knapsack::new(vec![Item::new(6, 70, 1), Item::new(2, 30, 5), Item::new(4, 50, 1)], 10, Some(3))
}

#[test]
fn approximating() {
    let knapsack = knapsack();
    let Approximation { selection, upper_bound, .. } = knapsack.approximate(100);
    assert_eq!((selection.counts, selection.profit), (vec![(0, 1), (1, 2)], 130));
    assert!((130..=131).contains(&upper_bound));

    let frontier: Frontier = knapsack.frontier(100, &mut || true).unwrap();
    let best: &State = frontier.states().max_by_key(|state| state.profit).unwrap();
    assert_eq!((best.size, best.count, frontier.selection(best).profit), (10, 3, 130));
    assert!(frontier.error() <= 1 && frontier.work() > 0);
    assert!(knapsack.frontier(100, &mut || false).is_none());
}

#[test]
fn pricing_exactly() {
    let (knapsack, mut oracle) = (knapsack(), ExactOracle::default());
    let mut best = |query: &Query| {
        oracle.start_at(1);
        let Priced { selections, upper_bound, exact, .. } = oracle.solve(query, &mut |_work| true);
        let Selection { profit, .. } = selections[0];
        assert!(exact && upper_bound == profit);
        profit
    };
    let mut query = Query::new(&knapsack);
    (query.threshold, query.wanted, query.max_effort) = (10, 2, 3);
    assert_eq!(best(&query), 130);
    let tolls = [Toll::new(15, vec![(1, 1)])];
    assert_eq!((tolls[0].price, tolls[0].members.len()), (15, 1));
    query.tolls = &tolls;
    assert_eq!(best(&query), 120);
    query.conflicts = &[(0, 2)];
    assert_eq!(best(&query), 115);
    query.slots = &[2, 1, 1];
    assert_eq!(best(&query), 100);
    let leftover = |room: u64, _slots: u64| 100 * room;
    query.leftover = Some(&leftover);
    assert_eq!(best(&query), 1000);
}
