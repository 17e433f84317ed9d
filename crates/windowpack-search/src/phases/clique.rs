//! Items of which no two share a bin need a bin each.
//!
//! Spieksma (1994), "A branch-and-bound algorithm for the two-dimensional vector packing problem".

use windowpack_core::internal::LeafPrices;
use windowpack_core::{Budget, PriceList, Stop};

use crate::phase::Phase;
use crate::search::Search;
use crate::tuning::CLIQUE_WORK;
use crate::work;

/// Takes the items by falling size, each if it fits beside none of those taken.
pub fn raise_bound(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let problem = search.problem;
    let largest = problem.largest_capacities();
    let clash = |a: usize, b: usize| {
        let sizes = problem.sizes(a).iter().zip(problem.sizes(b));
        sizes.zip(&largest).any(|((a, b), &capacity)| a + b > capacity)
    };
    let (mut members, mut items, mut spent) = (Vec::new(), Vec::new(), 0);
    for class in problem.size_classes() {
        let (ty, is_single) =
            (class.start, class.len() == 1 && problem.types()[class.start].count == 1);
        // The smallest members are the likeliest to fit beside it.
        let mut others = members.iter().rev().inspect(|_| spent += work::pair_test(largest.len()));
        let joins = (is_single || clash(ty, ty)) && others.all(|&other| clash(ty, other));
        members.extend(joins.then_some(ty));
        items.push(u64::from(joins));
        if spent > CLIQUE_WORK {
            break;
        }
    }
    items.resize(problem.size_classes().count(), 0);
    budget.spend(spent);
    let leaf =
        LeafPrices { items, dearest: vec![1; problem.stock().len()], ..LeafPrices::default() };
    search.offer_prices(Phase::Cliques, PriceList::of_leaf(leaf), budget);
    Ok(())
}
