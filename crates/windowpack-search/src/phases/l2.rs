//! The lower bound L2, which counts the room beside large items that no other items can fill. A grid
//! misses that room where it is smaller than a cell.
//!
//! Martello and Toth (1990), "Lower bounds and reduction procedures for the bin packing problem".

use windowpack_core::internal::{LeafPrices, ProofNode};
use windowpack_core::{Budget, PriceList, Problem, Step, Stop};

use crate::bounds::Gaps;
use crate::certify;
use crate::phase::Phase;
use crate::search::Search;

/// The prices of L2, where that is more than the volume bound.
pub fn prices(problem: &Problem) -> Option<PriceList> {
    let gaps = Some(Gaps::worst(problem)).filter(|gaps| gaps.waste > 0)?;
    // An item that leaves such a gap is priced as a bin, one that fits it at nothing, and any other
    // at its size.
    let (capacity, large) = (problem.capacity(), problem.capacity() - gaps.size);
    let sizes = problem.types().iter().rev().map(|ty| ty.size);
    let steps = sizes.filter(|&it| gaps.size < it && it < large).map(|size| Step::new(size, size));
    Some(PriceList::new(capacity, 0, 0, steps.chain([Step::new(large, capacity)]).collect()))
}

pub fn raise_bound(search: &mut Search, budget: &mut Budget) -> Result<(), Stop> {
    let problem = search.problem;
    let Some(prices) = prices(problem) else { return Ok(()) };
    // A proof that names each size's price is quick to check even where the certificate is not.
    search.raise_bound(Phase::L2Bound, prices.bound(problem), |_| {
        let items = prices.of_types(problem).map(|(_, price)| price as u64).collect();
        let leaf = LeafPrices { items, dearest: vec![prices.bin_price], ..LeafPrices::default() };
        vec![ProofNode::Prices(leaf.into())]
    });
    if certify::is_checkable(problem, &prices) {
        search.offer_prices(Phase::L2Bound, prices, budget);
    }
    Ok(())
}
