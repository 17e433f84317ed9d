//! Running tasks on several threads, with the same result as on one.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use windowpack_core::{Budget, Pattern, Stop};

use crate::search::Search;

/// Runs both tasks, side by side if `parallel` is set. No thread outlives the call, so a process
/// may fork between solves.
fn join<A, B: Send>(
    parallel: bool,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if !parallel {
        return (first(), second());
    }
    let span = tracing::Span::current();
    std::thread::scope(|scope| {
        let second = scope.spawn(|| span.in_scope(second));
        (first(), second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// As [`join`], each task with its own copy of `budget`, which is charged the work of the longer.
pub(crate) fn side_by_side<A, B: Send>(
    parallel: bool,
    budget: &mut Budget,
    first: impl FnOnce(&mut Budget) -> A,
    second: impl FnOnce(&mut Budget) -> B + Send,
) -> (A, B) {
    let mut other = budget.clone();
    let results = join(parallel, || first(budget), || second(&mut other));
    budget.spend(other.spent().saturating_sub(budget.spent()));
    results
}

/// Runs `task` on each of `parts` with a copy of `budget`, which is charged the work of all.
pub fn on_all_threads<T: Send>(
    threads: usize,
    parts: &mut [T],
    budget: &mut Budget,
    task: impl Fn(&mut T, &mut Budget) + Sync,
) {
    let (threads, span) = (threads.min(parts.len()), tracing::Span::current());
    let (queue, spent) = (Mutex::new(parts.iter_mut()), AtomicU64::new(0));
    let next = || queue.lock().ok()?.next();
    let work = || {
        for part in std::iter::from_fn(next) {
            let mut own = budget.clone();
            span.in_scope(|| task(part, &mut own));
            spent.fetch_add(own.spent() - budget.spent(), Relaxed);
        }
    };
    std::thread::scope(|scope| {
        (1..threads).for_each(|_| _ = scope.spawn(work));
        work();
    });
    budget.spend(spent.into_inner());
}

/// The helper's side of a [`race`].
pub(crate) struct Helper<'a> {
    pub search: Search<'a>,
    pub budget: Budget,
    finds: Vec<Find>,
    noted_cost: u128,
}

/// An improvement, with the work done when it was noticed.
struct Find {
    work: u64,
    patterns: Vec<Pattern>,
}

/// Ends the race at `work` when dropped, so that a leader that panics does not strand the helper.
struct FinishGuard<'a> {
    finish: &'a AtomicU64,
    work: u64,
}

impl Drop for FinishGuard<'_> {
    fn drop(&mut self) {
        self.finish.fetch_min(self.work, Relaxed);
    }
}

impl Helper<'_> {
    /// Notes any improvement. `Err` once the helper should stop.
    pub fn proceed(&mut self) -> Result<(), Stop> {
        if self.search.cost() < self.noted_cost {
            self.noted_cost = self.search.cost();
            self.finds.push(Find {
                work: self.budget.spent(),
                patterns: self.search.patterns().to_vec(),
            });
        }
        self.search.proceed(&self.budget)
    }
}

/// Runs `helper` for as much work as `leader` takes, or until either reaches the goal.
///
/// The race is judged by work, not by the clock: what one side found after the other's finish is
/// thrown away, so the outcome is the same on any number of threads.
pub(crate) fn race<'a>(
    search: &mut Search<'a>,
    budget: &mut Budget,
    leader: impl FnOnce(&mut Search<'a>, &mut Budget) -> Result<(), Stop>,
    helper: impl FnOnce(&mut Helper<'a>) -> Result<(), Stop> + Send,
) -> Result<(), Stop> {
    let finish = Arc::new(AtomicU64::new(u64::MAX));
    let (mut leading, mut leader_budget) = (search.clone(), budget.racing(finish.clone()));
    let mut helping = Helper {
        search: search.clone(),
        budget: leader_budget.clone(),
        finds: Vec::new(),
        noted_cost: search.cost(),
    };
    helping.search.settings.observer = None;

    let lead = || {
        let mut guard = FinishGuard { finish: &finish, work: 0 };
        let result = leader(&mut leading, &mut leader_budget);
        guard.work = leader_budget.spent();
        result
    };
    let help = || {
        // Whatever ends the helper, the leader's result decides how the search goes on.
        let _ = helper(&mut helping).and(helping.proceed());
        let goal_at =
            helping.finds.last().filter(|_| helping.search.goal().is_some()).map(|find| find.work);
        goal_at.inspect(|&work| drop(FinishGuard { finish: &finish, work }))
    };
    let (result, helper_finish) = join(search.settings.threads > 1, lead, help);

    let mut end = leader_budget.spent();
    let cut_short = matches!(result, Err(Stop::TimeLimit | Stop::Cancelled));
    match helper_finish.filter(|&work| work < end) {
        Some(work) => end = work,
        None => *search = leading,
    }
    if let Some(Find { patterns, .. }) =
        helping.finds.into_iter().rfind(|find| find.work <= end || cut_short)
    {
        search.offer(None, patterns);
    }
    budget.spend(end - budget.spent());
    search.proceed(budget).and(result)
}
