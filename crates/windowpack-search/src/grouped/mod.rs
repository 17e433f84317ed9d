//! Many sizes: the window program on ever finer grids.
//!
//! Each grid gives three programs. Those with sizes rounded up and with mean sizes are rounded down
//! to real bins, and the rest is solved again. With sizes rounded down, the prices hold for the
//! true items and give the bound.

mod follow;
mod level;
mod pack;
mod prove;

use std::time::Instant;

use windowpack_core::{Budget, Cancel, Stop};
use windowpack_rounding::Grid;

use crate::parallel::side_by_side;
use crate::tuning::grid::*;
use crate::{Search, local};
use level::{Level, Rounding, Solved, WarmStart};

/// Refines the grid until the goal is reached or it would have more than `max_types` large types.
pub(crate) fn refine(
    search: &mut Search,
    max_types: usize,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let mut warm_start = WarmStart::default();
    for cells in CELLS {
        search.proceed(budget)?;
        let gap = (search.cost() - search.bound()) as f64 / search.cost() as f64;
        let grid = Grid::new(search.problem.capacity(), cells);
        if gap * (cells as f64) < MIN_GAP_IN_CELLS && cells < search.problem.capacity() {
            continue;
        }
        let level = Level::new(search, grid, &warm_start);
        if level.grouping.large.len() > max_types.min(MAX_TYPES) {
            break;
        }
        let _span =
            tracing::info_span!("grid", cells, types = level.grouping.large.len()).entered();
        let start = budget.spent();
        warm_start = solve_level(&level, &warm_start, search, budget)?;
        if level.is_exact() {
            break;
        }
        drop(level);
        // Its own limit ends the polish; the caller's is checked next.
        let _ = budget.lend((budget.spent() - start) / LOCAL_SEARCH_DIVISOR, |budget| {
            local::polish(search, budget)
        });
    }
    search.proceed(budget)
}

fn solve_level(
    level: &Level,
    warm_start: &WarmStart,
    search: &mut Search,
    budget: &mut Budget,
) -> Result<WarmStart, Stop> {
    let parallel = search.settings.threads > 1;
    let solve =
        |rounding, budget: &mut Budget| level.solve(level.master(warm_start), rounding, budget);
    // On an exact grid nothing is rounded, and templates need no second program either.
    let needs_up = !level.is_exact() && !level.is_followed();
    let solve_up = |budget: &mut Budget| needs_up.then(|| solve(Rounding::Up, budget));
    let (up, mean) = side_by_side(parallel, budget, solve_up, |it| solve(Rounding::Mean, it));
    let programs = || [&mean].into_iter().chain(&up);
    if let Some(stop) = programs().find_map(|it| it.relaxation.interrupted) {
        salvage(level, programs(), stop, search, budget);
        return Err(stop);
    }

    let next = level.warm_start(&mean);
    let (packed, prices) = side_by_side(
        parallel,
        budget,
        |budget| programs().try_for_each(|program| offer_packing(level, program, search, budget)),
        |budget| level.prove(mean.master.clone(), &next, budget),
    );
    prices.into_iter().for_each(|prices| search.offer_prices(prices, budget));
    if let Err(stop @ (Stop::TimeLimit | Stop::WorkLimit | Stop::Cancelled)) = packed {
        salvage(level, programs(), stop, search, budget);
    }
    packed.map(|()| next)
}

fn offer_packing(
    level: &Level,
    program: &Solved,
    search: &mut Search,
    budget: &mut Budget,
) -> Result<(), Stop> {
    search.proceed(budget)?;
    if program.relaxation.value < search.problem.in_bins(search.cutoff()) {
        let pack = if level.is_followed() { Level::follow } else { Level::pack };
        search.offer(pack(level, program, budget)?);
    }
    Ok(())
}

/// Packs and certifies what `programs` had reached at `stop`. Each has a feasible solution and
/// valid prices from its first round on.
fn salvage<'a>(
    level: &Level,
    programs: impl Iterator<Item = &'a Solved>,
    stop: Stop,
    search: &mut Search,
    budget: &mut Budget,
) {
    let is_by_clock = matches!(stop, Stop::TimeLimit | Stop::Cancelled);
    if is_by_clock && search.problem.kinds().len() > MAX_KINDS_IN_GRACE {
        return;
    }
    let from_now = &mut Budget::new(Some(Instant::now()), None, Cancel::default());
    let budget = if is_by_clock { from_now } else { budget };
    budget.in_grace(GRACE, |budget| {
        for program in programs {
            if offer_packing(level, program, search, budget).is_err() {
                break;
            }
            level
                .certify(program, budget)
                .into_iter()
                .for_each(|prices| search.offer_prices(prices, budget));
        }
    });
}

#[test]
fn an_interrupted_grid_keeps_what_its_programs_have_reached() {
    use windowpack_core::{Kind, Problem};

    let mut random = fastrand::Rng::with_seed(1);
    let kinds = (0..9000).map(|_| Kind::new(random.u64(260_000..520_000), 1, None));
    let problem = Problem::new(1_000_000, None, 1, kinds.collect());
    let mut search = Search::start(&problem, Default::default());
    let (cost, bound, cold) = (search.cost(), search.bound(), WarmStart::default());
    let level = Level::new(&search, Grid::new(problem.capacity(), 720), &cold);
    let mut needed = Budget::default();
    level.solve(level.master(&cold), Rounding::Mean, &mut needed);

    let budget = &mut Budget::new(None, Some(needed.spent() * 9 / 10), Cancel::default());
    assert_eq!(solve_level(&level, &cold, &mut search, budget).err(), Some(Stop::WorkLimit));
    assert!(search.cost() < cost - 100 && search.bound() > bound + 50);
}
