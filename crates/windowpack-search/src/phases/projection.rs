//! The bounds of one resource alone hold for all together.

use windowpack_core::{Budget, ItemType, Problem, Stop};
use windowpack_knapsack::Item;

use super::l2;
use crate::phase::Phase;
use crate::search::Search;
use crate::{bounds, certify, work};

/// Offers the best bound by large items that any resource has in the largest bin.
pub fn raise_bound(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let (problem, capacities) = (search.problem, search.problem.largest_capacities());
    let lists =
        capacities.iter().enumerate().filter(|it| *it.1 > 0).flat_map(|(resource, &capacity)| {
            let types = problem.types().iter().enumerate();
            let types =
                types.map(|(ty, it)| ItemType::new(problem.sizes(ty)[resource], it.count, None));
            let alone = Problem::new(capacity, None, 1, types.collect());
            let lists = bounds::by_large_items(&alone).into_iter().chain(l2::prices(&alone));
            lists.map(move |list| (list.bound(&alone), resource, list))
        });
    budget.spend(work::sampling(problem.types().len() * capacities.len()));
    let Some((bins, resource, list)) = lists.max_by_key(|it| it.0) else { return Ok(()) };
    if bins * u128::from(problem.bin_cost()) <= search.certified {
        return Ok(());
    }

    let item = |class: std::ops::Range<usize>| {
        let size = problem.sizes(class.start)[resource];
        let step = list.steps[..list.steps.partition_point(|it| it.size <= size)].last();
        let count = problem.types()[class].iter().map(|ty| ty.count).sum();
        Item::new(size, step.map_or(0, |it| it.price), count)
    };
    let items: Vec<Item> = problem.size_classes().map(item).collect();
    // The oracle's value is one that the checker can confirm, where the list's own may not be.
    let kinds = (0..problem.stock().len()).map(|bin| problem.capacities(bin)[resource]);
    let rooms: Vec<u64> = [capacities[resource]].into_iter().chain(kinds).collect();
    let values = certify::most_profits(items.clone(), &rooms, problem.max_items(), budget);
    if let Ok(dearest) = values[1..].iter().map(|&it| u64::try_from(it)).collect() {
        let items = items.iter().map(|it| it.profit).collect();
        let prices = bounds::in_one_resource(problem, resource, items, dearest);
        search.offer_prices(Phase::ResourceBounds, prices, budget);
    }
    Ok(())
}
