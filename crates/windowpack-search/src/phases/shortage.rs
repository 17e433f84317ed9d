//! A stock that may not hold all items.
//!
//! Whether it does is again a packing problem: bins cost nothing, and an item may be rejected at a
//! penalty equal to its size. A cost of zero is then a complete packing, and a bound above zero
//! proves that there is none.

use windowpack_core::{Budget, Stop};
use windowpack_fill::{Rule, complete};

use crate::phase::Phase;
use crate::search::{Search, Solver, Solvers, renumbered};
use crate::settings::Settings;

/// Makes the packing complete, or ends the search with the most that fits, as cheaply as it can.
pub fn settle(search: &mut Search, solvers: Solvers, budget: &mut Budget) -> Result<(), Stop> {
    let _span = tracing::info_span!("shortage").entered();
    let stop = find_room(search, solvers.whole_method, budget);
    if search.is_complete() {
        return Ok(());
    }
    let cheapened = cheapen(search, solvers.whole_method, budget);
    Err(if stop == Stop::Proved { cheapened } else { stop })
}

/// Lets `solve` place the items that only limited bins hold, and then adds the others.
pub fn find_room(search: &mut Search, solve: Solver, budget: &mut Budget) -> Stop {
    let problem = search.problem;
    let (fitting, origin, kinds) = problem.shortage();
    let settings =
        Settings { gap: 0.0, proof: search.settings.proof, ..search.settings.for_part() };
    let mut inner = Search::start_within(&fitting, settings, budget);
    inner.proof_goal = inner.proof_goal.min(1);
    let stop = solve(&mut inner, budget);
    if inner.bound() > 0 {
        search.prove_infeasible(&inner);
    }
    let mut bins = inner.patterns_in_whole(&origin);
    bins.iter_mut().for_each(|bin| bin.bin = kinds[bin.bin]);
    let left = problem.types().iter().zip(problem.unpacked(&bins));
    let wanted: Vec<u64> =
        left.map(|(ty, count)| if ty.penalty.is_none() { count } else { 0 }).collect();
    search.offer(
        Phase::Shortage,
        complete(problem, bins, &wanted, Rule::Tight, &mut Budget::default()),
    );
    stop
}

/// Solves the problem without the items that found no room.
fn cheapen(search: &mut Search, solve: Solver, budget: &mut Budget) -> Stop {
    let problem = search.problem;
    let left = problem.types().iter().zip(problem.unpacked(search.patterns()));
    let counts: Vec<u64> =
        left.map(|(ty, left)| ty.count - if ty.penalty.is_none() { left } else { 0 }).collect();
    let (placed, origin) = problem.part(&counts);
    let mut inner = Search::start_within(&placed, search.settings.for_part(), budget);
    inner.offer(None, renumbered(search.patterns(), |ty| origin.partition_point(|&it| it < ty)));
    let stop = solve(&mut inner, budget);
    search.offer(Phase::Shortage, inner.patterns_in_whole(&origin));
    stop
}
