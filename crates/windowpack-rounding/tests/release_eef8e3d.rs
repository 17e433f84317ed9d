//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use windowpack_core::{Kind, PRICE_SCALE, Problem, SchemeCase, Slot};
use windowpack_rounding::{Grid, Group, Grouping, Tier};

#[test]
fn grouping() {
    let kinds = (1..=540).map(|size| Kind::new(size, 1, None)).collect();
    let problem = Problem::new(1000, Some(3), 1, kinds);
    let Grouping { large, small, set_aside, .. } =
        Grouping::for_scheme(&problem, SchemeCase::SmallK, 3);
    assert_eq!((set_aside.len(), large.len(), small.len()), (20, 26, 0));
    assert_eq!((large[0].size, large[0].count(), large[0].members[0]), (520, 20, Slot::new(20, 1)));

    let grid = Grid::new(1000, 10);
    assert_eq!((grid.cells(), grid.cover(101), grid.largest_size(2)), (10, 2, 200));
    assert_eq!(Grouping::on_grid(&problem, grid, 101, &|_size| 0).large.len(), 5);
}

#[test]
fn penalties() {
    let problem = Problem::new(10, None, 4, vec![Kind::new(6, 2, Some(1)), Kind::new(6, 1, None)]);
    let group: &Group = &Grouping::by_size(&problem).large[0];
    let Tier { count, penalty, .. } = group.tiers[0];
    assert_eq!((count, penalty), (2, PRICE_SCALE / 4));
    assert_eq!(group.tiers, [Tier::new(2, 1, 4)]);
    assert_eq!(group.rounded_penalty(2), 0.5);
    assert_eq!(group.without_cheapest(&problem, 2), [Slot::new(0, 1)]);
}
