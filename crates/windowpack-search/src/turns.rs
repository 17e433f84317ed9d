//! Several searches that share one budget.

use windowpack_core::internal::growing_turns;
use windowpack_core::{Budget, Stop};

use crate::parallel::on_all_threads;
use crate::search::Search;

/// The work of a search's first turn, and more for each item type. Most small groups end in it.
const FIRST_TURN: u64 = 2_000_000;
const FIRST_TURN_PER_TYPE: u64 = 1000;

/// Improves the searches in turns, so that a hard one starves no other. Those of one round run side by
/// side. Turns are measured in work, which keeps the result repeatable. Returns why each search ended.
pub fn improve_in_turns(searches: &mut [Search], budget: &mut Budget) -> Vec<Stop> {
    let threads = searches.first().map_or(1, |it| it.settings.threads);
    let mut stops: Vec<Stop> = searches.iter_mut().map(|it| it.try_heuristics(budget)).collect();
    let mut open: Vec<_> = searches.iter_mut().zip(&mut stops).collect();
    open.retain(|(search, _)| search.goal().is_none());
    for growth in growing_turns(1) {
        if let Err(stop) = budget.check() {
            open.drain(..).for_each(|it| *it.1 = stop);
        }
        let Some(share) = budget.work_left().checked_div(open.len() as u64) else { break };
        let (is_last, own_threads) = (open.len() == 1, threads / open.len());
        let is_parallel = threads > 1 && !is_last;
        on_all_threads(threads, &mut open, budget, |(search, stop), budget| {
            let first_turn =
                FIRST_TURN + FIRST_TURN_PER_TYPE * search.problem().types().len() as u64;
            let turn =
                if is_last { u64::MAX } else { first_turn.saturating_mul(growth).min(share) };
            // An observer is promised the caller's thread.
            let settings = search.settings;
            search.settings.observer = settings.observer.filter(|_| !is_parallel);
            search.settings.threads = own_threads.max(1);
            **stop = budget.lend(turn, |budget| search.improve(budget));
            search.settings = settings;
        });
        open.iter().filter(|_| is_parallel).for_each(|(search, _)| search.report());
        open.retain(|(_, stop)| **stop == Stop::WorkLimit && !is_last);
    }
    stops
}
