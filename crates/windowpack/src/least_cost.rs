//! The usual objective: the least cost of bins and penalties, for one instance or for its groups.

use std::slice::from_ref;

use windowpack_core::{Budget, Instance, Packing, Pattern, Reduction, Solution, internal};
use windowpack_fill::choose_bins;
use windowpack_groups::PartSolver;
use windowpack_scheme::Scheme;
use windowpack_search::{Search, improve_in_turns};

use crate::error::Error;
use crate::options::{Method, Observer, Progress};
use crate::progress::Totals;
use crate::run::{Run, reduce};
use crate::translate::{Ending, finish};

/// For the first bounds of all groups together, which must leave time for their searches.
const STARTING_WORK: u64 = 300_000_000;

pub(crate) fn solve(instance: &Instance, start: &[Pattern], run: &Run) -> Result<Solution, Error> {
    let solver = Parts { instance, start, run };
    if instance.groups().names().is_empty() {
        return Ok(solver.solve_all(from_ref(instance))?.remove(0));
    }
    windowpack_groups::solve(instance, &solver)
}

struct Parts<'a> {
    instance: &'a Instance,
    start: &'a [Pattern],
    run: &'a Run<'a>,
}

impl Parts<'_> {
    /// The bins to start with, for each group and in its own terms.
    fn starts(&self) -> Vec<Packing> {
        let (instance, groups) = (self.instance, self.instance.groups().names().len());
        if groups == 0 || self.start.is_empty() {
            return Vec::from_iter(
                (!self.start.is_empty()).then(|| Packing::new(self.start.to_vec(), Vec::new())),
            );
        }
        let parts = internal::Parts::new(instance);
        let (bins, mut starts) = (
            Vec::from_iter((0..groups).map(|it| parts.alone(it).bins)),
            vec![Packing::default(); groups],
        );
        for (group, pattern) in
            self.start.iter().filter_map(|it| Some((instance.group_of(it)?, it)))
        {
            let place = |among: &[usize], own: usize| among.partition_point(|&it| it < own);
            starts[group].patterns.push(
                pattern.renumbered(
                    |it| place(&parts.items()[group], it),
                    |it| place(&bins[group], it),
                ),
            );
        }
        starts
    }
}

impl PartSolver for Parts<'_> {
    type Error = Error;

    fn solve_all(&self, parts: &[Instance]) -> Result<Vec<Solution>, Error> {
        let (reductions, observer) = (reduce(parts), self.run.options.observer.as_ref());
        solve_parts(
            parts,
            &reductions,
            &self.starts(),
            self.run,
            observer,
            &mut self.run.budget_for(&reductions),
        )
    }

    fn budget(&self) -> Budget {
        self.run.budget(self.instance.items().len() as u64)
    }

    fn solve_one(&self, part: &Instance, budget: &mut Budget) -> Result<Solution, Error> {
        Ok(solve_parts(from_ref(part), &reduce(from_ref(part)), &[], self.run, None, budget)?
            .remove(0))
    }

    fn is_near_enough(&self, solution: &Solution) -> bool {
        solution.gap() <= self.run.options.gap.unwrap_or_default().0
    }

    fn gains_from_work(&self) -> bool {
        self.run.options.method != Method::Greedy
    }

    fn observe(&self, Solution { cost, lower_bound, .. }: &Solution) {
        if let Some(observer) = &self.run.options.observer {
            observer(&Progress { cost: cost.clone(), lower_bound: lower_bound.clone() });
        }
    }
}

/// Solves instances without groups, under one budget.
fn solve_parts(
    parts: &[Instance],
    reductions: &[Reduction],
    starts: &[Packing],
    run: &Run,
    observer: Option<&Observer>,
    budget: &mut Budget,
) -> Result<Vec<Solution>, Error> {
    let options = run.options;
    let schemes = parts
        .iter()
        .filter(|_| options.method == Method::Scheme)
        .map(|part| Scheme::new(part, options.epsilon.0));
    let schemes: Vec<Scheme> =
        schemes.collect::<Option<_>>().ok_or(Error::SchemeWithLimitAndPenalties)?;

    let totals = &observer.map(|observer| Totals::new(observer, parts.len()));
    let observers = reductions.iter().enumerate().map(|(part, reduction)| {
        move |cost, bound| totals.iter().for_each(|it| it.report(part, reduction, cost, bound))
    });
    let (observers, settings): (Vec<_>, _) = (observers.collect(), run.settings());
    let searches = reductions.iter().zip(&observers).map(|(reduction, observer)| {
        let mut settings = settings;
        settings.observer = Some(observer);
        let share = STARTING_WORK / parts.len() as u64;
        budget.lend(share, |limits| Search::start_within(reduction.problem(), settings, limits))
    });
    let mut searches: Vec<Search> = searches.collect();
    let first_fit_costs: Vec<_> =
        searches.iter().map(|it| it.is_complete().then(|| it.cost())).collect();

    for ((search, reduction), start) in searches.iter_mut().zip(reductions).zip(starts) {
        search.resume_from(choose_bins(reduction.problem(), reduction.to_patterns(start)));
    }

    let endings: Vec<Ending> = match options.method {
        Method::Scheme => schemes
            .iter()
            .zip(&mut searches)
            .map(|(scheme, search)| run_scheme(scheme, search, budget))
            .collect(),
        Method::Greedy => {
            searches.iter_mut().map(|it| Ending::Search(it.try_all_heuristics(budget))).collect()
        }
        Method::Auto => {
            improve_in_turns(&mut searches, budget).into_iter().map(Ending::Search).collect()
        }
    };
    let solutions = endings.into_iter().enumerate().map(|(part, ending)| {
        let (instance, reduction) = (&parts[part], &reductions[part]);
        let mut solution = finish(instance, reduction, &searches[part], ending, options, budget)?;
        let first_fit_cost = first_fit_costs[part].filter(|_| solution.packing.unplaced.is_empty());
        solution.first_fit_cost = first_fit_cost.map(|cost| reduction.to_cost(cost));
        Ok(solution)
    });
    solutions.collect()
}

/// A scheme that is stopped has no packing, so the heuristics then give one.
fn run_scheme(scheme: &Scheme, search: &mut Search, budget: &mut Budget) -> Ending {
    scheme.run(search.problem(), search.bound(), budget).map(Ending::Scheme).unwrap_or_else(
        |stop| {
            search.try_heuristics(budget);
            Ending::Fallback(stop)
        },
    )
}
