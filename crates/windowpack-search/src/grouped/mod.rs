//! Many sizes: the window program on ever finer grids.
//!
//! Each grid gives three programs. Those with sizes rounded up and with mean sizes are rounded down
//! to real bins, and the rest is solved again. With sizes rounded down, the prices hold for the
//! true items and give the bound.

mod level;
mod pack;
mod prove;

use windowpack_core::{Budget, Stop};
use windowpack_rounding::Grid;

use crate::parallel::join;
use crate::{Search, local};
use level::{Hints, Level, Rounding};

/// Highly composite, so that halves, thirds and their like fall on cell boundaries.
const GRID_CELLS: [u64; 8] = [120, 360, 720, 1440, 2880, 5760, 11_520, 23_040];
const MAX_TYPES: usize = 4000;
/// A grid is skipped if the gap is below this many of its cells, which it could not resolve.
const MIN_GAP_IN_CELLS: f64 = 0.1;

/// Refines the grid until the goal is reached or it would have more than `max_types` large types.
pub(crate) fn refine(
    search: &mut Search,
    max_types: usize,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let mut hints = Hints::default();
    for cells in GRID_CELLS {
        search.proceed(budget)?;
        let gap = (search.cost() - search.bound()) as f64 / search.cost() as f64;
        let grid = Grid::new(search.problem.capacity(), cells);
        if gap * (cells as f64) < MIN_GAP_IN_CELLS && cells < search.problem.capacity() {
            continue;
        }
        let level = Level::new(search, grid, &hints);
        if level.grouping.large.len() > max_types.min(MAX_TYPES) {
            break;
        }
        let _span =
            tracing::info_span!("grid", cells, types = level.grouping.large.len()).entered();
        let start = budget.spent();
        hints = solve_level(&level, &hints, search, budget)?;
        if level.is_exact() {
            break;
        }
        drop(level);
        // Its own limit ends the polish; the caller's is checked next.
        let _ = budget.lend((budget.spent() - start) / 3, |budget| local::polish(search, budget));
    }
    search.proceed(budget)
}

fn solve_level(
    level: &Level,
    hints: &Hints,
    search: &mut Search,
    budget: &mut Budget,
) -> Result<Hints, Stop> {
    let parallel = search.settings.threads > 1;
    let solve = |rounding: Rounding, mut budget: Budget| {
        let mut master = level.master(hints);
        let skipped = rounding == Rounding::Up && level.is_exact();
        let relaxation = (!skipped).then(|| level.solve(&mut master, rounding, &mut budget));
        (master, relaxation, budget)
    };
    let (up, mean) = join(
        parallel,
        || solve(Rounding::Up, budget.clone()),
        || solve(Rounding::Mean, budget.clone()),
    );
    budget.spend(up.2.spent().max(mean.2.spent()) - budget.spent());
    let relaxations = || [&mean.1, &up.1].into_iter().flatten();
    relaxations().find_map(|it| it.interrupted).map_or(Ok(()), Err)?;
    let hints = level.hints(&mean.0, mean.1.as_ref());

    let mut other_budget = budget.clone();
    let pack = || {
        for (rounding, (master, relaxation, _)) in [(Rounding::Mean, &mean), (Rounding::Up, &up)] {
            search.proceed(budget)?;
            let cost = search.problem.in_bins(search.cost());
            if relaxation.as_ref().is_some_and(|it| it.value < cost) {
                search.offer(level.pack(master, rounding, budget)?);
            }
        }
        Ok(())
    };
    let (packed, prices) =
        join(parallel, pack, || level.prove(mean.0.clone(), &hints, &mut other_budget));
    budget.spend(other_budget.spent().saturating_sub(budget.spent()));
    prices.into_iter().for_each(|prices| search.offer_prices(prices));
    packed.map(|()| hints)
}
