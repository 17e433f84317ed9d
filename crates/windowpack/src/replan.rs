//! After an earlier plan: the least cost beside its frozen bins, and then the fewest moves at that cost.

use std::sync::Arc;

use windowpack_check::{check_packing, least_moves};
use windowpack_core::{Budget, Instance, Moves, Packing, Pattern, Solution, Stop};
use windowpack_moves::{Goal, Model, Rank, Search};
use windowpack_search::on_all_threads;

use crate::error::Error;
use crate::options::{Options, Progress};
use crate::run::Run;
use crate::solve::for_objective;
use crate::translate::replace_packing;

/// For packing what the earlier bins leave, before the real search. First fit always finishes.
const START_WORK: u64 = 20_000_000;
/// The shares of the earlier bins that are packed anew, until that is cheap enough, and the work for each.
const SHARES: [f64; 4] = [0.05, 0.1, 0.25, 0.5];
const SHARE_WORK: u64 = 150_000_000;
/// None of those gets more than one part in this many of a limit.
const BRIEF_DIVISOR: u64 = 50;
/// The searches compare their packings after each turn.
const TURN: u64 = 10_000_000;
const TURN_PER_SLOT: u64 = 10_000;
/// They end after so many turns without a gain, and more where there are many items and many moves.
const PATIENCE: u64 = 3;
const SLOTS_PER_TURN: u64 = 3;
const TURNS_PER_MOVE: u64 = 8;
const MAX_PATIENCE: u64 = 150;

pub(crate) fn solve(instance: &Instance, run: &Run) -> Result<Solution, Error> {
    let model = &Model::new(instance);
    let kept = run.budget(0).sparing(2, |budget| model.kept(budget));
    let kept = kept.map_err(|bin| Error::BrokenFrozenBin { bin: bin.name.clone() })?;
    // The limits themselves decide, and not the clock, so that a run that ends in time can be repeated.
    let limits = run.options.clone().repeatable().work_limit;
    let brief = |work: u64| limits.map_or(work, |limit| work.min(limit / BRIEF_DIVISOR));
    let briefly =
        |settled: &Packing, work: u64| {
            let time_limit = run.options.effective_time_limit();
            let options = Options {
                observer: None,
                proof: false,
                gap: None,
                work_limit: Some(brief(work)),
                time_limit,
                ..run.options.clone()
            };
            Ok::<_, Error>(model.numbered(
                &solve_beside(instance, settled, None, &run.with(&options, true))?.packing,
            ))
        };
    let is_whole =
        kept.unplaced.is_empty() && kept.rejected.is_empty() || instance.bin_count().is_some();
    let start = if is_whole { kept.clone() } else { briefly(&kept, START_WORK)? };

    let frozen = instance.frozen();
    let mut options = Options { gap: None, ..run.options.clone() };
    if let Some(observer) = options.observer.clone().filter(|_| !frozen.patterns.is_empty()) {
        let (instance, frozen) = (instance.clone(), frozen.clone());
        options.observer = Some(Arc::new(move |rest: &Progress| {
            let [cost, lower_bound] =
                [&rest.cost, &rest.lower_bound].map(|it| instance.cost_beside(&frozen, it));
            observer(&Progress { cost, lower_bound });
        }));
    }
    let mut solution = solve_beside(instance, &frozen, Some(&start), &run.with(&options, false))?;

    let _span = tracing::info_span!("few moves").entered();
    let (fresh, budget) = (model.numbered(&solution.packing), &mut run.budget_for_moves(&solution));
    // Of equally good packings the first is taken, so one that needs no change gets none.
    let mut found = Vec::from_iter(
        [kept, start.clone(), fresh].into_iter().filter(|it| check_packing(instance, it).is_ok()),
    );
    let cheapest = found.iter().min_by_key(|it| model.goal(it, 0.0));
    let mut near = cheapest.unwrap_or(&solution.packing).clone();
    let (goal, least) = (
        model.goal(&near, run.options.gap.unwrap_or_default().0),
        least_moves(instance, &instance.cost(&near)),
    );
    if goal.is_met(model.rank(&start, goal)) {
        near = start.clone();
    }
    for share in SHARES.into_iter().filter(|_| instance.bin_count().is_none()) {
        if near == start || !budget.keep_going(brief(SHARE_WORK)) {
            break;
        }
        let other = briefly(&model.fullest(&start, share), SHARE_WORK)?;
        if goal.is_met(model.rank(&other, goal)) {
            near = std::cmp::min_by_key(near, other, |it| model.rank(it, goal));
            break;
        }
    }
    if budget.check().is_ok() {
        found.extend(search(model, [&start, &near], goal, least, run, budget));
    } else {
        found.push(near.clone());
    }
    found.sort_by_cached_key(|it| model.rank(it, goal));
    let valid = found.into_iter().find(|it| check_packing(instance, it).is_ok());
    solution.moves = Some(Moves::default());
    replace_packing(instance, &mut solution, valid.unwrap_or(near))?;

    let (moves, limit) = (
        solution.moves.as_ref().map_or(0, Moves::count),
        instance.earlier().and_then(|it| it.max_moves),
    );
    if let Some(limit) = limit.filter(|&limit| moves > limit) {
        return Err(Error::TooManyMoves { limit, fewest: moves });
    }
    solution.stop = match solution.stop {
        _ if run.options.cancel.is_cancelled() => Stop::Cancelled,
        Stop::Finished if solution.cost > solution.lower_bound => match (limit, run.options.gap) {
            (None, Some(_)) => Stop::Gap,
            _ => budget.check().err().unwrap_or(Stop::Finished),
        },
        stop => stop,
    };
    Ok(solution)
}

/// Searches from two `starts` side by side. It ends early once a packing is cheap enough with the `least` moves.
fn search(
    model: &Model,
    starts: [&Packing; 2],
    goal: Goal,
    least: u64,
    run: &Run,
    budget: &mut Budget,
) -> [Packing; 2] {
    let slots = starts[0].patterns.iter().map(|it| it.items.len() as u64).sum::<u64>()
        + starts[0].rejected.len() as u64;
    let mut searches =
        [0, 1].map(|lane| Search::new(model, starts[lane], goal, run.options.seed ^ lane as u64));
    let patience = |best: Rank| {
        PATIENCE
            + (slots / SLOTS_PER_TURN)
                .min(TURNS_PER_MOVE.saturating_mul(1 + best.moves()))
                .min(MAX_PATIENCE)
    };
    let (mut best, mut idle) = (searches[0].rank().min(searches[1].rank()), [0, 0]);
    let mut turns_left = if goal.is_met(best) && best.moves() == 0 && run.options.gap.is_some() {
        0
    } else {
        patience(best)
    };
    while turns_left > 0 && budget.check().is_ok() {
        let (before, mut turn) = (searches.each_ref().map(Search::rank), budget.clone());
        on_all_threads(
            run.options.effective_threads(),
            &mut searches,
            &mut turn,
            |search, budget| {
                budget.lend(TURN + TURN_PER_SLOT * slots, |budget| search.improve(budget))
            },
        );
        budget.spend((turn.spent() - budget.spent()) / 2);
        let [first, second] = &mut searches;
        tracing::debug!(ranks = ?[first.rank(), second.rank()]);
        idle = [0, 1].map(|lane| {
            if [&first, &second][lane].rank() < before[lane] { 0 } else { idle[lane] + 1 }
        });
        let (leader, other, lane) =
            if first.rank() <= second.rank() { (first, second, 1) } else { (second, first, 0) };
        if idle[lane] > patience(best) / 2 && leader.rank() < other.rank() {
            other.follow(leader);
        }
        turns_left = if leader.rank() < best { patience(leader.rank()) } else { turns_left - 1 };
        best = leader.rank();
        if goal.is_met(best) && best.moves() <= least {
            turns_left = turns_left.min(PATIENCE) * u64::from(idle.contains(&0));
        }
    }
    searches.map(|it| it.best())
}

/// Solves what the `settled` bins leave, from the other bins of a packing to `start` with. They come first in the
/// solution, and only they have numbers. Its cost and its bounds are those of the whole, but not its certificate.
fn solve_beside(
    instance: &Instance,
    settled: &Packing,
    start: Option<&Packing>,
    run: &Run,
) -> Result<Solution, Error> {
    let mut own = Packing::new(settled.patterns.clone(), Vec::new());
    let rest = instance.rest(&own.patterns);
    let start = start.filter(|_| instance.bin_count().is_none()).map(|start| {
        let others = |(first, pattern): (u64, &Pattern)| {
            let before = |number: u64| settled.numbers.partition_point(|&it| it < number) as u64;
            Pattern::new(
                pattern.repeat - (before(first + pattern.repeat) - before(first)),
                pattern.items.clone(),
            )
            .in_bin(pattern.bin)
        };
        Vec::from_iter(instance.numbered(start).map(others).filter(|it| it.repeat > 0))
    });
    let mut solution = for_objective(&rest, &start.unwrap_or_default(), run)?;

    solution.lower_bound = instance.cost_beside(&own, &solution.lower_bound);
    for pattern in &own.patterns {
        let Some(group) = instance.group_of(pattern).and_then(|it| solution.groups.get_mut(it))
        else {
            continue;
        };
        group.lower_bound = &group.lower_bound + instance.bins()[pattern.bin].cost();
    }
    if instance.has_unlike_bins() {
        let free = Vec::from_iter(
            (0..instance.bins().len())
                .filter(|&bin| settled.numbers.binary_search(&(bin as u64)).is_err()),
        );
        solution.packing.patterns.iter_mut().for_each(|it| it.bin = free[it.bin]);
    }
    own.patterns.append(&mut solution.packing.patterns);
    (solution.packing.patterns, solution.packing.numbers) = (own.patterns, settled.numbers.clone());
    solution.first_fit_cost = None;
    Ok(solution)
}
