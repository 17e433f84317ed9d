//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use windowpack_core::{Budget, Kind, PRICE_SCALE, Problem, SchemeCase, Slot};
use windowpack_lp::*;
use windowpack_rounding::Grouping;
use windowpack_windows::WindowTable;

fn master(problem: &Problem) -> Master {
    Master::new(problem, &Grouping::by_size(problem))
}

fn solve(master: &mut Master, pricer: &mut dyn Pricer) -> Relaxation {
    let mut settings = Settings::default();
    (settings.engine, settings.exchanges, settings.iteration_limit) =
        (Engine::BySize, false, 10_000);
    master.solve(pricer, &settings, &|it| it.rounds > 100, &mut Budget::default())
}

fn assert_value(master: &mut Master, value: f64) {
    assert!((solve(master, &mut ExactPricer::default()).value - value).abs() < 1e-5);
}

/// A pricer of the caller's own.
struct Counting(ExactPricer, u64);

impl Pricer for Counting {
    fn price(
        &mut self,
        master: &Master,
        prices: &Prices,
        threshold: u64,
        budget: &mut Budget,
    ) -> (Vec<Column>, u128) {
        assert_eq!(
            (prices.large.len(), prices.small.len()),
            (master.large.len(), master.small.len())
        );
        assert_eq!(
            (prices.cuts.len(), prices.quotas.len()),
            (master.cuts.len(), master.quotas.len())
        );
        self.1 += 1;
        self.0.price(master, prices, threshold, budget)
    }
}

fn three_items(penalty: Option<u64>) -> Problem {
    Problem::new(100, None, 10, [42, 41, 40].map(|size| Kind::new(size, 1, penalty)).to_vec())
}

#[test]
fn generating_columns() {
    let problem = three_items(None);
    let mut counting = Counting(ExactPricer::default(), 0);
    counting.0.set_max_effort(Some(4));
    let mut fptas = FptasPricer::new(100, WindowTable::new(100, None, 100));
    for pricer in [&mut counting as &mut dyn Pricer, &mut fptas] {
        let mut master = master(&problem);
        master.columns.push(Column::new(Contents::from_slice(&[Slot::new(0, 1)])));
        let Relaxation { value, bound, dearest_bin, interrupted, .. } = solve(&mut master, pricer);
        assert!((value - 1.5).abs() < 1e-5 && dearest_bin >= PRICE_SCALE.into());
        assert_eq!((Relaxation::in_units(bound, 1), interrupted), (2, None));
        for column in master.columns.iter().filter(|column| column.bins > 0.1) {
            assert!(column.is_basic() && column.filled().next().is_none());
            assert!(master.left_by(&column.contents).unwrap().0 < 20);
        }
        assert_eq!((master.capacity, master.max_items, master.small_scale), (100, None, 1));
        assert_eq!(master.most_per_bin(0), 1);
    }
    assert!(counting.1 > 0);
}

#[test]
fn side_constraints() {
    let problem = three_items(None);
    let mut with_cut = master(&problem);
    with_cut.cuts.push(Cut::new(vec![(0, 1), (1, 1), (2, 1)]));
    assert_value(&mut with_cut, 2.0);
    assert!(with_cut.cuts[0].is_binding() && with_cut.cuts[0].members.len() == 3);

    let mut with_conflict = master(&problem);
    with_conflict.conflicts.push((0, 1));
    assert_value(&mut with_conflict, 2.0);
    let Demand { size, slots, count, tiers, rejected, .. } =
        with_conflict.large[0].glued_to(&with_conflict.large[2]);
    assert_eq!((size, slots, count, tiers, rejected), (82, 2, 1, vec![], 0.0));

    let mut with_quota = master(&three_items(Some(9)));
    let mut quota = Quota::at_least(2, 0);
    quota.count_rejected(&with_quota.large[0], 1);
    (with_quota.quotas, with_quota.bin_range) = (vec![quota, Quota::at_most(3, 0)], Some(0..=3));
    assert_value(&mut with_quota, 1.9);
}

#[test]
fn the_window_program() {
    let problem = Problem::new(100, None, 1, vec![Kind::new(80, 2, None), Kind::new(9, 5, None)]);
    let grouping = Grouping::for_scheme(&problem, SchemeCase::Windows, 3);
    let solution =
        solve_window_program(&problem, &grouping, 3, 0.0, &mut Budget::default()).unwrap();
    assert!((2.0..2.4).contains(&solution.value) && !solution.assigned.is_empty());
}
