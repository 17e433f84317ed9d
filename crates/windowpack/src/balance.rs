//! A fixed number of bins, even loads, and a multiple of bins.

use windowpack_core::internal::Part;
use windowpack_core::{Budget, Instance, Objective, Packing, Reduction, Solution, Stop, bin_count};
use windowpack_fill::arrange;
use windowpack_search::{Balancer, Search, Settings};

use crate::error::Error;
use crate::options::{Method, Options, Progress};
use crate::rework::{Offer, by_group};
use crate::run::{LOADS_DIVISOR, Run, reduce, run_search};
use crate::translate::{Ending, checked_packing, finish, proof};

pub(crate) fn solve(instance: &Instance, run: &Run) -> Result<Solution, Error> {
    let (reductions, options) = (reduce(std::slice::from_ref(instance)), run.options);
    let (reduction, budget) = (&reductions[0], &mut run.budget_for(&reductions));
    let tell = |cost, lower_bound| {
        if let Some(observer) = &options.observer {
            observer(&Progress { cost, lower_bound });
        }
    };
    let of_loads = |cost, bound| tell(reduction.to_load(cost), reduction.to_load(bound));
    let of_costs = |cost, bound| tell(reduction.to_cost(cost), reduction.to_cost(bound));
    let mut settings = run.settings();
    if let Some(bins) = instance.bin_count() {
        settings.observer = Some(&of_loads);
        least_load(instance, reduction, bins, options, settings, budget)
    } else {
        settings.observer = Some(&of_costs);
        fewest_bins(instance, reduction, options, settings, budget)
    }
}

/// Evens out the loads of each group of `solution`, in the bins that it has.
pub(crate) fn within_groups(
    instance: &Instance,
    solution: &mut Solution,
    run: &Run,
) -> Result<(), Error> {
    let even = |part: &Part, own: &Packing, budget: &mut Budget| {
        let reduction = Reduction::restricted(&part.instance);
        let (problem, patterns) = (reduction.problem(), reduction.to_patterns(own));
        let bins = Some(bin_count(&patterns)).filter(|&bins| bins > 1)?;
        let mut balancer = Balancer::start(problem, bins, run.settings_for_part(), budget);
        balancer.offer(patterns, budget);
        even_out(&mut balancer, run.options, budget);
        let found = balancer.fits().then(|| reduction.to_packing(balancer.patterns()))?;
        Some(found).filter(|it| it.bin_count() == own.bin_count())
    };
    let offer = Offer { is_open: &|_| true, max_kinds: 1 };
    by_group(instance, solution, offer, &mut run.budget_for_loads(solution), even)
}

/// For a search whose costs are not those of the objective.
fn unobserved(mut settings: Settings) -> Settings {
    settings.observer = None;
    settings
}

fn even_out(balancer: &mut Balancer, options: &Options, budget: &mut Budget) -> Stop {
    match (options.method, options.gap) {
        (Method::Greedy, _) => balancer.goal().unwrap_or(Stop::Finished),
        (_, Some(_)) => balancer.improve(budget),
        (_, None) => balancer.improve_visibly(budget),
    }
}

fn least_load(
    instance: &Instance,
    reduction: &Reduction,
    bins: u64,
    options: &Options,
    settings: Settings,
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let mut balancer = Balancer::start(reduction.problem(), bins, settings, budget);
    if !balancer.fits() {
        // The problem has the bins in stock at no cost, so this ends with the first complete packing.
        let mut search = Search::start(reduction.problem(), unobserved(settings));
        let stop = run_search(&mut search, options, budget);
        if !search.is_complete() {
            let patterns = arrange(reduction.problem(), search.patterns().to_vec(), bins);
            let mut solution = finish(
                instance,
                reduction,
                &search,
                Ending::With(patterns, stop),
                options,
                budget,
            )?;
            solution.objective = Objective::LargestLoad;
            return Ok(solution);
        }
        balancer.offer(search.patterns().to_vec(), budget);
    }
    let stop = even_out(&mut balancer, options, budget);

    let (packing, cost) = checked_packing(instance, reduction, balancer.patterns())?;
    let (bound, (certified, prices)) = (reduction.to_load(balancer.bound()), balancer.certified());
    let certificate = reduction.to_load_certificate(certified, prices.clone());
    // Where the reduction had to round, a proof for the problem may fall short for the instance.
    let stop = if stop == Stop::Proved && cost != bound { Stop::Finished } else { stop };
    let mut solution = Solution::new(packing, cost, bound, certificate, stop);
    solution.objective = Objective::LargestLoad;
    if options.proof {
        let claim = reduction.load_claim(balancer.bound());
        solution.search_proof = Some(proof(claim, balancer.proof()));
    }
    solution.first_fit_cost =
        balancer.longest_first().map(|it| reduction.to_load(it).max(solution.cost.clone()));
    Ok(solution)
}

fn fewest_bins(
    instance: &Instance,
    reduction: &Reduction,
    options: &Options,
    settings: Settings,
    budget: &mut Budget,
) -> Result<Solution, Error> {
    let (problem, multiple) = (reduction.problem(), instance.bin_multiple().unwrap_or(1));
    let own_bins = instance.oversize_packing().bin_count();
    let enough = |bins: u64| u128::from(bins + own_bins).next_multiple_of(multiple.into());
    let cost_of = |bins: u128| bins * u128::from(problem.bin_cost());
    let search = Search::start(problem, settings);
    let mut search =
        search.in_steps(cost_of(enough(0) - u128::from(own_bins)), cost_of(multiple.into()));
    let first_fit_cost = reduction.to_cost(search.cost());
    let stop = budget.sparing(LOADS_DIVISOR, |budget| run_search(&mut search, options, budget));

    let (needed, items) = (enough(bin_count(search.patterns())), problem.item_count() + own_bins);
    let needed = u64::try_from(needed).unwrap_or(u64::MAX);
    if needed > items {
        return Err(Error::TooFewItems { items, bins: needed });
    }
    let mut balancer =
        Balancer::start(problem, (needed - own_bins).max(1), unobserved(settings), budget);
    balancer.offer(search.patterns().to_vec(), budget);
    if instance.is_balanced() {
        even_out(&mut balancer, options, budget);
    }
    let ending = Ending::With(balancer.patterns().to_vec(), stop);
    let mut solution = finish(instance, reduction, &search, ending, options, budget)?;
    solution.first_fit_cost = Some(instance.next_possible_cost(first_fit_cost));
    Ok(solution)
}
