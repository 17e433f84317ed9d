//! For many sizes: linear programs on sizes that are rounded to ever finer grids.
//!
//! Each grid gives up to three programs. Those with sizes rounded up and with mean sizes are turned
//! into real bins, and the rest is solved again. With sizes rounded down, the prices hold for the
//! true items and give the bound.
//!
//! The programs are those of Epstein and Levin (2010), with a grid in place of linear grouping.

mod certificate;
mod pack;
mod program;
mod remainder;
mod templates;

use windowpack_core::{Budget, Stop};
use windowpack_rounding::Grid;

use super::local;
use crate::parallel::side_by_side;
use crate::phase::{Phase, Shape};
use crate::search::{Search, Solvers};
use crate::tuning::QUICK_PROGRAM;
use crate::tuning::grid::*;
use program::{GridModel, Rounding, Solved, WarmStart};

/// Refines the grid until the goal is reached. If the program on the true sizes follows, no grid has
/// more than half its rows.
pub fn refine(search: &mut Search, solvers: Solvers, budget: &mut Budget) -> Result<(), Stop> {
    let problem = search.problem;
    let exact_rows = search.runs(Phase::ColumnGeneration).then(|| Shape::of(problem).rows);
    let max_types = exact_rows.map_or(MAX_TYPES, |rows| MAX_TYPES.min(rows / 2));
    let is_exact_quick = exact_rows.is_some_and(|rows| rows <= QUICK_PROGRAM.0);
    let mut warm_start = WarmStart::default();
    for cells in CELLS {
        search.proceed(budget)?;
        let grid = Grid::new(problem.capacity(), cells);
        if is_too_coarse(grid, search) && (is_exact_quick || !search.has_few_per_bin())
            || cells < FINEST_SKIPPED
                && search.runs(Phase::Squeezing)
                && is_cheap_beside_packing(grid, search)
        {
            continue;
        }
        let model = GridModel::new(search, solvers, grid, &warm_start);
        if model.grouping.large.len() > max_types {
            break;
        }
        let _span =
            tracing::info_span!("grid", cells, types = model.grouping.large.len()).entered();
        let start = budget.spent();
        warm_start = solve_model(&model, &warm_start, search, budget)?;
        if model.is_exact() {
            break;
        }
        let local_work = (budget.spent() - start) / LOCAL_SEARCH_DIVISOR;
        drop(model);
        if !search.runs(Phase::Squeezing) && search.runs(Phase::LocalSearch) {
            // Running out of the work that is lent here does not end the search.
            let _ = search.settings.measure(Phase::LocalSearch, budget, |budget| {
                budget.lend(local_work, |budget| local::improve(search, budget))
            });
        }
    }
    Ok(())
}

fn is_too_coarse(grid: Grid, search: &Search) -> bool {
    let gap = (search.cost() - search.bound()) as f64 / search.cost() as f64;
    gap * (grid.cells() as f64) < MIN_GAP_IN_CELLS && grid.cells() < search.problem.capacity()
}

/// Whether even the next grid's program would take less time than putting the items into bins.
fn is_cheap_beside_packing(grid: Grid, search: &Search) -> bool {
    let types = search.problem.types();
    // The copies of one type go into many patterns.
    let slots: usize = search.patterns().iter().map(|it| it.items.len()).sum();
    let below = |cells| types.partition_point(|ty| ty.size > grid.largest_size(cells));
    let classes = (0..grid.cells()).filter(|&cells| below(cells) > below(cells + 1)).count();
    (classes + 1).pow(2) * TYPES_PER_SQUARED_TYPE < slots.max(types.len())
}

fn solve_model(
    model: &GridModel,
    warm_start: &WarmStart,
    search: &mut Search,
    budget: &mut Budget,
) -> Result<WarmStart, Stop> {
    let parallel = search.settings.threads > 1;
    let solve =
        |rounding, budget: &mut Budget| model.solve(model.master(warm_start), rounding, budget);
    // On an exact grid nothing is rounded, and templates need no second program either.
    let needs_up = !model.is_exact() && !model.uses_templates;
    let solve_up = |budget: &mut Budget| needs_up.then(|| solve(Rounding::Up, budget));
    let (up, mean) = side_by_side(parallel, budget, solve_up, |it| solve(Rounding::Mean, it));
    let programs = || [&mean].into_iter().chain(&up);
    if let Some(stop) = programs().find_map(|it| it.relaxation.interrupted) {
        salvage(model, programs(), stop, search, budget);
        return Err(stop);
    }

    let next = model.warm_start(&mean);
    let (packed, prices) = side_by_side(
        parallel,
        budget,
        |budget| programs().try_for_each(|program| offer_packing(model, program, search, budget)),
        |budget| model.prove(mean.master.clone(), &next, budget),
    );
    prices.into_iter().for_each(|prices| search.offer_prices(Phase::Grids, prices, budget));
    if let Err(stop @ (Stop::TimeLimit | Stop::WorkLimit | Stop::Cancelled)) = packed {
        salvage(model, programs(), stop, search, budget);
    }
    packed.map(|()| next)
}

fn offer_packing(
    model: &GridModel,
    program: &Solved,
    search: &mut Search,
    budget: &mut Budget,
) -> Result<(), Stop> {
    search.proceed(budget)?;
    // Templates win back what the grid blurs.
    let blur = if model.uses_templates { 1.0 / model.grid.cells() as f64 } else { 0.0 };
    if program.relaxation.value * (1.0 - blur) < search.problem.in_bins(search.cutoff()) {
        search.offer(model.phase(), model.packing(program, search, budget)?);
    }
    Ok(())
}

/// Packs and certifies what `programs` had reached at `stop`. Each has a feasible solution and
/// valid prices from its first round on.
fn salvage<'a>(
    model: &GridModel,
    programs: impl Iterator<Item = &'a Solved>,
    stop: Stop,
    search: &mut Search,
    budget: &mut Budget,
) {
    let is_by_clock = matches!(stop, Stop::TimeLimit | Stop::Cancelled);
    if is_by_clock && search.problem.types().len() > MAX_TYPES_IN_GRACE {
        return;
    }
    let from_now = &mut Budget::until_now();
    let budget = if is_by_clock { from_now } else { budget };
    budget.in_grace(GRACE, |budget| {
        for program in programs {
            if offer_packing(model, program, search, budget).is_err() {
                break;
            }
            model
                .certify(program, budget)
                .into_iter()
                .for_each(|prices| search.offer_prices(Phase::Grids, prices, budget));
        }
    });
}

#[test]
fn an_interrupted_grid_keeps_what_its_programs_have_reached() {
    use windowpack_core::{ItemType, Problem};

    let mut random = fastrand::Rng::with_seed(1);
    let types = (0..9000).map(|_| ItemType::new(random.u64(260_000..520_000), 1, None));
    let problem = Problem::new(1_000_000, None, 1, types.collect());
    let mut search = Search::start(&problem, Default::default());
    let (cost, bound, cold) = (search.cost(), search.bound(), WarmStart::default());
    let solvers = Solvers {
        heuristics: |it, budget| it.try_heuristics(budget),
        whole_method: |it, budget| it.improve(budget),
    };
    let model = GridModel::new(&search, solvers, Grid::new(problem.capacity(), 720), &cold);
    let mut needed = Budget::default();
    model.solve(model.master(&cold), Rounding::Mean, &mut needed);

    let budget = &mut Budget::new(None, Some(needed.spent() * 9 / 10), Default::default());
    assert_eq!(solve_model(&model, &cold, &mut search, budget).err(), Some(Stop::WorkLimit));
    assert!(search.cost() < cost - 100 && search.bound() > bound + 50);
}
