//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use windowpack_core::{Kind, Pattern, Problem, SchemeCase, Slot, bin_count};
use windowpack_rounding::Grouping;
use windowpack_windows::*;

fn problem() -> Problem {
    Problem::new(100, None, 1, vec![Kind::new(80, 2, None), Kind::new(9, 5, None)])
}

#[test]
fn from_a_fractional_packing_to_bins() {
    let problem = problem();
    let grouping = Grouping::for_scheme(&problem, SchemeCase::Windows, 3);
    let window = WindowTable::new(100, Some(9), 3).main_window(20, u64::MAX);
    assert_eq!(window, Window::new(25, u64::MAX));
    let mut solution = FractionalPacking::default();
    (solution.value, solution.windows) = (2.0, vec![window]);
    solution.bins = vec![FractionalBins::new(vec![Slot::new(0, 1)], 0, 1.5)];
    (solution.assigned, solution.rejected) = (vec![(0, 0, 5.0)], vec![0.0; 2]);
    let Rounded { windows, fractional, rounded_penalty, penalty, .. } =
        round_up(&problem, &grouping, &solution);
    assert_eq!((fractional, rounded_penalty, penalty), (vec![], 0.0, 0));

    let WindowLoad { bins, small, .. } = &windows[0];
    let shared: Vec<Shared> = round_robin(bins, small);
    assert_eq!((shared[0].large.repeat, &shared[0].small), (1, &vec![Slot::new(1, 3)]));
    let Repaired { bins, largest, misfits, excess, .. } = repair(&problem, shared);
    assert_eq!([bins, misfits, excess].map(|it| bin_count(&it)), [2, 0, 0]);
    let settled: Settled = settle(&problem, &largest, 3);
    assert_eq!((settled.cost(&problem), settled.bins.len(), settled.penalty), (1, 1, 0));

    let planned = [Pattern::new(1, vec![Slot::new(0, 1)])];
    let (placed, left) = place_large(&problem, &grouping.large, &planned, vec![Slot::new(0, 2)]);
    assert_eq!((placed, left), (vec![planned.to_vec()], vec![Slot::new(0, 1)]));
}

#[test]
fn filling() {
    let problem = problem();
    for rule in [Rule::FirstFit, Rule::Tight, Rule::Balanced, Rule::Even] {
        let mut stock: Stock<'_> = Stock::new(&problem, &problem.counts());
        let bins = stock.clone().pack(rule);
        assert_eq!(stock.pack_while(rule, &mut || true), bins);
        assert_eq!((bin_count(&bins), stock.counts()), (3, &[0, 0][..]));
        assert_eq!(Stock::of_bins(&problem, &bins).counts(), [2, 5]);

        let mut stock = Stock::of_items(&problem, [Slot::new(1, 1)]);
        stock.extend([Slot::new(1, 2)]);
        let topped = stock.top_up(vec![Pattern::new(1, vec![Slot::new(0, 1)])], rule);
        assert_eq!(topped, [Pattern::new(1, vec![Slot::new(0, 1), Slot::new(1, 2)])]);
    }
}
