//! The linear programs of the paper's schemes.

use std::collections::{BTreeMap, BTreeSet};

use windowpack_core::{Budget, Kind, PRICE_SCALE, Pattern, Problem, Slot, Stop};
use windowpack_rounding::{Group, Grouping};
use windowpack_windows::{FractionalBins, FractionalPacking, Rule, Stock, Window, WindowTable};

use crate::layout::{Entries, Layout};
use crate::master::{Column, Master};
use crate::pricing::FptasPricer;
use crate::program::{Engine, Standing};
use crate::{Relaxation, Settings};

/// Rounding can put the first solution below the known bound, and a few rounds still improve it.
const MIN_ROUNDS: u64 = 10;

/// Solves the window program of `grouping` to within 1 + epsilon/2 by column generation on HiGHS,
/// and returns a basic solution of the program restricted to main windows.
///
/// It also stops within that factor of `known_bound`, a lower bound on the problem's optimum in
/// bins. Without small items this is the configuration program.
pub fn solve_window_program(
    problem: &Problem,
    grouping: &Grouping,
    inverse_epsilon: u32,
    known_bound: f64,
    budget: &mut Budget,
) -> Result<FractionalPacking, Stop> {
    let small_sizes = grouping.small.iter().flat_map(|block| block.members.last());
    let smallest = small_sizes.map(|it| problem.kinds()[it.item].size).rfind(|&size| size > 0);
    let table = WindowTable::new(problem.capacity(), smallest, inverse_epsilon);
    let mut pricer = FptasPricer::new(inverse_epsilon.saturating_mul(2), table);
    let settings = Settings { engine: Engine::Highs, exchanges: true, ..Settings::default() };
    // Stopping at epsilon/2 would do; going on to epsilon/8 gives fewer bins for little time.
    let close = 1.0 + 1.0 / (8.0 * f64::from(inverse_epsilon));
    let enough = |it: &Relaxation| {
        let known_bound = if it.rounds >= MIN_ROUNDS { known_bound } else { 0.0 };
        it.value <= close * known_bound.max(it.bound as f64 / PRICE_SCALE as f64)
    };

    let mut master = Master::new(problem, grouping);
    // The heuristics pack every item, which is a poor start where many are to be rejected.
    if !problem.has_penalties() {
        master.columns = heuristic_columns(problem, grouping);
    }
    let relaxation = master.solve(&mut pricer, &settings, &enough, budget);
    relaxation.interrupted.map_or(Ok(()), Err)?;
    tracing::debug!(relaxation.value, columns = master.columns.len(), "generated columns");
    let window_of =
        |column: &Column| Some(pricer.main_window(&master, master.left_by(&column.contents)?));
    let windows: Vec<Window> =
        master.columns.iter().map(window_of).collect::<Option<_>>().ok_or(Stop::LpFailure)?;
    if windows.is_empty() {
        return Ok(FractionalPacking::default());
    }
    solve_on_main_windows(&master, &windows, &settings, budget)
}

/// The bins that two heuristics find for the rounded items. From the plain columns alone, each
/// round would settle only the dearest block.
fn heuristic_columns(problem: &Problem, grouping: &Grouping) -> Vec<Column> {
    let groups = grouping.large.iter().chain(&grouping.small);
    let kinds = groups.map(|group| Kind::new(group.size, group.count(), None));
    let rounded = Problem::new(problem.capacity(), problem.max_items(), 1, kinds.collect());
    // Groups of one size are one kind there. Exchanges pass the first type's slots to the others.
    let find = |groups: &[Group], size: u64| {
        let index = groups.partition_point(|group| group.size > size);
        groups.get(index).filter(|group| group.size == size).map(|_| index)
    };
    let column = |bin: &Pattern| {
        let mut column = Column::default();
        for slot in &bin.items {
            let size = rounded.kinds()[slot.item].size;
            match find(&grouping.large, size) {
                Some(index) => column
                    .contents
                    .push(Slot::new(index, slot.count.min(grouping.large[index].count()))),
                None => column
                    .filling
                    .extend(find(&grouping.small, size).map(|block| (block, slot.count as f64))),
            }
        }
        column
    };
    let bins = [Rule::Balanced, Rule::Tight]
        .map(|rule| Stock::new(&rounded, &rounded.counts()).pack(rule));
    bins.iter().flatten().map(column).collect()
}

/// The paper's program with explicit rows for the main windows in use, and a `Y` column for each
/// block that one of their bins holds. `window_of` gives each column's main window.
fn solve_on_main_windows(
    master: &Master,
    window_of: &[Window],
    settings: &Settings,
    budget: &mut Budget,
) -> Result<FractionalPacking, Stop> {
    let columns = || master.columns.iter().zip(window_of);
    // Without small items the windows play no part, and one without rows serves all bins.
    let has_small = !master.small.is_empty();
    let in_use = columns().filter(|(column, _)| column.bins > 0.0 || column.contents.is_empty());
    let in_use: BTreeSet<Window> =
        in_use.map(|(_, &window)| window).filter(|_| has_small).collect();
    let index_of: BTreeMap<Window, usize> = in_use.iter().copied().zip(0..).collect();

    let mut layout = Layout::new(master);
    let rows_per_window = if master.max_items.is_some() { 2 } else { 1 };
    let mut program = layout.program(master, settings, rows_per_window * in_use.len());
    let (capacity, max_items) = (master.capacity as f64, master.window_slots() as f64);
    let window_entries = |window: usize, room: f64, slots: f64| {
        let first = (layout.small_rows.end + rows_per_window * window) as u32;
        [(first, room / capacity), (first + 1, slots / max_items)].into_iter().take(rows_per_window)
    };

    let (mut bins, mut pairs, mut entries) = (Vec::new(), BTreeSet::new(), Entries::new());
    for (column, window) in columns() {
        let Some(index) = index_of.get(window).copied().or((!has_small).then_some(0)) else {
            continue;
        };
        layout.entries(&Column::new(column.contents.clone()), &mut entries);
        entries.extend(
            window_entries(index, window.room as f64, window.slots as f64).filter(|_| has_small),
        );
        bins.push((
            program.add_column(1.0, f64::INFINITY, &entries, Standing::Zero),
            column,
            index,
        ));
        pairs.extend(column.filled().map(|(block, _)| (block, index)));
    }
    let mut assignments = Vec::new();
    for (block, window) in pairs {
        let binful = layout.binfuls[block];
        entries = vec![((layout.small_rows.start + block) as u32, 1.0)];
        entries.extend(window_entries(
            window,
            -binful * master.small_size(&master.small[block]),
            -binful,
        ));
        assignments.push((
            program.add_column(0.0, f64::INFINITY, &entries, Standing::Zero),
            block,
            window,
        ));
    }
    program.solve(budget)?;

    let values = &program.vertex.values;
    let mut solution = FractionalPacking::default();
    solution.value = program.objective();
    solution.windows =
        if has_small { in_use.into_iter().collect() } else { vec![Window::new(0, 0)] };
    for (variable, column, window) in bins.into_iter().filter(|it| values[it.0] > 0.0) {
        solution.bins.push(FractionalBins::new(column.contents.to_vec(), window, values[variable]));
    }
    for (variable, block, window) in assignments.into_iter().filter(|it| values[it.0] > 0.0) {
        solution.assigned.push((block, window, values[variable] * layout.binfuls[block]));
    }
    solution.rejected = layout.rejected(&program);
    Ok(solution)
}
