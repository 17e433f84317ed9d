//! Local search on the true cost, under any rules.
//!
//! It makes one attempt after another. Each starts from the best plan with one of the `changes` to its
//! bins, and moves the items among those bins and the rejected ones. A bin may be overfull meanwhile.
//! `loading` keeps track of that, and `swaps` finds the next move. A choice of bins gets more work each
//! time that it is tried, and comes up less often by as much.

mod attempt;
mod changes;
mod clashes;
mod loading;
mod measure;
mod swaps;

use fastrand::Rng;
use windowpack_core::{Budget, Pattern, Problem, Stop};

use super::sample::{Sample, copies, single_bin};
use super::{Efforts, Engine};
use crate::search::Search;
use crate::tuning::overfill::{DRAWN_CHANGES, EFFORT_GROWTH, MAX_IDLE_DRAWS};
use crate::work;
use attempt::Attempt;
use changes::{Change, Changes};
use clashes::Pairs;
use measure::Measure;

/// Where each copy of an item is.
struct Plan {
    /// The kind of each bin.
    kinds: Vec<usize>,
    /// The item type of each copy, and its bin. One past the last bin stands for rejection.
    types: Vec<usize>,
    homes: Vec<usize>,
}

pub(super) struct OverfillSearch<'a> {
    problem: &'a Problem,
    random: Rng,
    best: Plan,
    /// The bins of each kind that the sample may use.
    stock: Vec<u64>,
    measures: Vec<Measure>,
    pairs: Pairs,
    attempt: Option<Attempt<'a>>,
    /// The attempts since the last that ended with a cheaper plan.
    failures: usize,
}

impl Plan {
    /// The same plan with these `kinds` for its bins. The copies in a bin without one are rejected.
    fn with_kinds(&self, kinds: &[Option<usize>]) -> Self {
        let mut numbers = 0..;
        let numbers: Vec<_> = kinds.iter().map(|kind| kind.and_then(|_| numbers.next())).collect();
        let kinds: Vec<usize> = kinds.iter().flatten().copied().collect();
        let homes = self.homes.iter().map(|&home| numbers[home].unwrap_or(kinds.len())).collect();
        Self { kinds, types: self.types.clone(), homes }
    }

    fn cost(&self, problem: &Problem) -> u128 {
        let rejected = self.types.iter().zip(&self.homes).filter(|it| *it.1 == self.kinds.len());
        let penalties = rejected.filter_map(|(&ty, _)| problem.types()[ty].penalty);
        let bins = self.kinds.iter().map(|&kind| problem.stock()[kind].cost);
        bins.chain(penalties).map(u128::from).sum()
    }
}

impl<'a> OverfillSearch<'a> {
    pub fn new(search: &Search<'a>, sample: &Sample, mut random: Rng) -> Self {
        let (problem, Sample { bins, untouched, rejected }) = (search.problem, sample);
        let mut placed: Vec<_> = rejected.iter().map(|&ty| (ty, bins.len())).collect();
        placed.extend(
            bins.iter().zip(0..).flat_map(|(it, home)| copies(&it.items).map(move |ty| (ty, home))),
        );
        random.shuffle(&mut placed);
        let (types, homes): (Vec<usize>, _) = placed.into_iter().unzip();
        let (measures, pairs) = (Measure::all(search, &types), Pairs::new(problem, &types));
        let best = Plan { kinds: bins.iter().map(|it| it.bin).collect(), types, homes };
        let stock = problem.stock_beside(untouched).into_iter();
        let stock = stock.map(|it| it.count.unwrap_or(u64::MAX)).collect();
        Self { problem, random, best, stock, measures, pairs, attempt: None, failures: 0 }
    }

    /// The next attempt, unless no change is found that could save anything.
    fn choose(&mut self, efforts: &mut Efforts, budget: &mut Budget) -> Option<Attempt<'a>> {
        let (problem, failures) = (self.problem, self.failures);
        let changes = Changes::new(problem, &self.best, &self.measures, &self.stock);
        budget.spend(work::weighing(self.best.types.len() as u64));
        let best_of = |drawn: Vec<Change>| {
            let merit = |change: Change| {
                let ((saving, used), key) = (changes.promise(&change)?, changes.key_after(&change));
                // Room says little where conflicts decide, so each failure leads to another way to choose.
                let merit = [saving / used, 1.0 / (used * used), 1.0][failures % 3];
                Some(((merit / efforts.get(&key).unwrap_or(&1.0)).to_bits(), change))
            };
            drawn.into_iter().filter_map(merit).max_by_key(|it| it.0).map(|it| it.1)
        };
        // With plain bins, closing the emptiest is all there is to try. Otherwise the same bins with other
        // rejections get every second attempt.
        let is_plain = super::is_plain(problem);
        let usual = if is_plain { changes.close_the_emptiest() } else { Change::default() };
        let mut change = best_of(vec![usual]).filter(|_| is_plain || failures % 2 == 0);
        for _ in (0..MAX_IDLE_DRAWS).filter(|_| !is_plain) {
            if change.is_none()
                && budget.keep_going(work::change(DRAWN_CHANGES, self.measures.len()))
            {
                let drawn = (0..DRAWN_CHANGES).map(|_| changes.draw(&mut self.random));
                change = best_of(drawn.chain([changes.close_the_emptiest()]).collect());
            }
        }
        let effort = efforts.entry(changes.key_after(change.as_ref()?)).or_insert(1.0);
        let multiple = if is_plain { f64::INFINITY } else { *effort };
        (*effort, self.failures) = (*effort * EFFORT_GROWTH, failures + 1);
        Some(Attempt::new(problem, changes.apply(change?), multiple, &self.pairs))
    }
}

impl Engine for OverfillSearch<'_> {
    /// Makes attempts until one lowers the cost. It can go on wherever it was stopped.
    fn improve(&mut self, efforts: &mut Efforts, budget: &mut Budget) -> Result<bool, Stop> {
        let cost = self.best.cost(self.problem);
        loop {
            if self.attempt.as_ref().is_none_or(Attempt::is_over) {
                self.attempt = self.choose(efforts, budget);
            }
            let Some(attempt) = &mut self.attempt else { return budget.check().map(|()| false) };
            if let Some(found) = attempt.run(cost, &mut self.pairs, &mut self.random, budget)? {
                (self.best, self.failures) =
                    (found, if attempt.is_over() { 0 } else { self.failures });
                return Ok(true);
            }
        }
    }

    fn bins(&self) -> Vec<Pattern> {
        let Plan { kinds, types, homes } = &self.best;
        let mut contents = vec![Vec::new(); kinds.len() + 1];
        types.iter().zip(homes).for_each(|(&ty, &home)| contents[home].push(ty));
        kinds.iter().zip(contents).map(|(&kind, it)| single_bin(kind, it.into_iter())).collect()
    }
}
