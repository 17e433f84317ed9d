//! Local search on a sample of bins: by `pool` where there is dominance, and by `overfill` under any rules.

mod overfill;
mod pool;
mod sample;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use windowpack_core::{Budget, Pattern, Problem, Stop};

use crate::phase::Phase;
use crate::search::Search;
use crate::tuning::local::*;
use crate::work;
use overfill::OverfillSearch;
use pool::PoolSearch;
use sample::Sample;

/// For each choice of bins, the work of the next attempt at it as a multiple of the first.
type Efforts = FxHashMap<u64, f64>;

/// A search among the bins of one sample.
trait Engine: Send {
    /// Tries to lower the cost. False if there is nothing left to try.
    fn improve(&mut self, efforts: &mut Efforts, budget: &mut Budget) -> Result<bool, Stop>;
    /// The sample's bins, after an improvement.
    fn bins(&self) -> Vec<Pattern>;
}

pub(crate) struct LocalSearch<'a> {
    pub random: Rng,
    /// The work on the next sample. It grows by half while samples bring nothing.
    allowance: u64,
    efforts: Efforts,
    /// The engine that goes on while the best packing has this cost, and the bins outside its sample.
    present: Option<(u128, Box<dyn Engine + 'a>, Vec<Pattern>)>,
}

/// Whether only a whole bin can be saved, for which the room of many must be gathered.
pub fn is_plain(problem: &Problem) -> bool {
    problem.is_uniform() && !problem.has_penalties()
}

fn gains_in_small_samples(problem: &Problem) -> bool {
    !problem.has_dominance() && !is_plain(problem)
}

impl<'a> LocalSearch<'a> {
    pub fn new(problem: &Problem, seed: u64) -> Self {
        let least =
            LEAST_SAMPLE_WORK.max(SAMPLINGS_PER_SAMPLE * work::sampling(problem.types().len()));
        let allowance = if gains_in_small_samples(problem) { least } else { SAMPLE_WORK };
        Self { random: Rng::with_seed(seed), allowance, efforts: Efforts::default(), present: None }
    }

    /// Offers `search` one cheaper packing, or where a sample is a part of a packing without dominance, the
    /// best that it gives. False if there is none within `budget`.
    pub fn offer_next(&mut self, search: &mut Search<'a>, budget: &mut Budget) -> bool {
        let (settings, runs) = (search.settings, search.runs(Phase::LocalSearch));
        let next =
            |budget: &mut Budget| self.advance(search.problem.has_dominance(), search, budget);
        runs && settings.measure(Phase::LocalSearch, budget, next) == Ok(true)
    }

    /// Goes on until the goal is reached, or so much `work` brings no cheaper packing.
    pub fn offer_all(&mut self, work: u64, search: &mut Search<'a>, budget: &mut Budget) {
        while search.proceed(budget).is_ok() && budget.lend(work, |it| self.offer_next(search, it))
        {
        }
    }

    /// If it `stays`, it keeps a sample that is only a part of the packing.
    fn advance(
        &mut self,
        stays: bool,
        search: &mut Search<'a>,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        loop {
            let (mut engine, untouched) =
                match self.present.take().filter(|it| it.0 == search.cost()) {
                    Some((_, engine, untouched)) => (engine, untouched),
                    None => self.draw(search),
                };
            let has_dominance = search.problem.has_dominance();
            if stays || untouched.is_empty() && !has_dominance {
                let result = engine.improve(&mut self.efforts, budget);
                if result == Ok(true) {
                    search.offer(Phase::LocalSearch, [untouched.clone(), engine.bins()].concat());
                }
                // The pool has items of its own after a failure.
                self.present = (result == Ok(true) || !has_dominance)
                    .then(|| (search.cost(), engine, untouched));
                return result;
            }
            budget.spend(work::sampling(search.problem.types().len()));
            let (mut best, mut efforts) = (None, Efforts::default());
            let end = budget.lend(self.allowance, |budget| {
                while engine.improve(&mut efforts, budget)? {
                    best = Some(engine.bins());
                }
                Ok::<_, Stop>(())
            });
            if let Some(bins) = best {
                search.offer(Phase::LocalSearch, [untouched, bins].concat());
                return Ok(true);
            }
            if end.is_ok() && self.most_items(search.problem) == MAX_ITEMS {
                return Ok(false);
            }
            budget.check()?;
            self.allowance = self.allowance.saturating_add(self.allowance / 2);
        }
    }

    fn most_items(&self, problem: &Problem) -> u64 {
        let is_partial = gains_in_small_samples(problem) && problem.item_count() > MAX_WHOLE_ITEMS;
        MAX_ITEMS.min(if is_partial { self.allowance / WORK_PER_SAMPLED_ITEM } else { u64::MAX })
    }

    fn draw(&mut self, search: &Search<'a>) -> (Box<dyn Engine + 'a>, Vec<Pattern>) {
        let mut random = self.random.clone();
        self.random = self.random.fork();
        let sample = Sample::draw(search, self.most_items(search.problem), &mut random);
        let engine: Box<dyn Engine> = match search.problem.has_dominance() {
            true => Box::new(PoolSearch::new(search, &sample, random)),
            false => Box::new(OverfillSearch::new(search, &sample, random)),
        };
        (engine, sample.untouched)
    }
}

/// Runs local search on changing samples of bins until the goal is reached or `budget` runs out.
pub fn improve(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let _span = tracing::info_span!("local search").entered();
    let mut local = LocalSearch::new(search.problem, search.settings.seed ^ budget.spent());
    loop {
        search.proceed(budget)?;
        if !local.advance(false, search, budget)? {
            return Ok(());
        }
    }
}
