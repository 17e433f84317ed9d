//! Pricing with several resources. Each kind of bin has a knapsack of its own, on a weighted sum of them.
//!
//! Caprara and Toth (2001), "Lower bounds and algorithms for the 2-dimensional vector packing problem".

use windowpack_core::internal::weighted;
use windowpack_core::{Budget, Residual};
use windowpack_knapsack::{Item, Knapsack, Room};
use windowpack_windows::Window;

use super::filling::Fillings;
use super::{ExactPricer, Subproblem, neighbours};
use crate::master::{Column, Master};
use crate::prices::Prices;
use crate::tuning::{ENOUGH_NEIGHBOURS, MAX_EFFORT_WITH_RESOURCES};
use crate::weights::knapsack_weights;

impl ExactPricer {
    /// Tries the neighbours of the columns, and then each kind with more effort until a column is found.
    pub(super) fn price_kind_by_kind(
        &mut self,
        master: &Master,
        prices: &Prices,
        thresholds: &[u64],
        budget: &mut Budget,
    ) -> (Vec<Column>, Vec<u128>) {
        let (limit, mut columns) = (self.max_effort, Vec::new());
        if master.conflicts.is_empty() && master.cuts.is_empty() {
            columns = neighbours::improved(master, prices, thresholds, budget);
        }
        if columns.len() >= ENOUGH_NEIGHBOURS {
            return (columns, vec![u128::MAX; thresholds.len()]);
        }
        let mut max_values = vec![0; thresholds.len()];
        let in_stock = (0..thresholds.len()).filter(|&bin| master.stock[bin].count != Some(0));
        let mut open: Vec<_> =
            in_stock.map(|bin| (bin, knapsack_weights(master, prices, bin, budget))).collect();
        let most = limit.unwrap_or(MAX_EFFORT_WITH_RESOURCES);
        // One kind needs no turns, and its oracle knows the effort that it last took.
        let least = if open.len() > 1 || !columns.is_empty() { 0 } else { most };
        for effort in least..=most {
            self.max_effort = Some(effort);
            open.retain(|(bin, weights)| {
                if effort > least && !columns.is_empty() {
                    return false;
                }
                let (subproblem, room) = of_kind(master, prices, *bin, weights, thresholds[*bin]);
                let window = |_: Residual| Window::new(0, 0);
                let (priced, found) = self.search_rooms(&subproblem, &[room], &window, budget);
                max_values[*bin] = priced[0].upper_bound;
                columns.extend(found);
                !priced[0].exact
            });
        }
        self.max_effort = limit;
        (columns, max_values)
    }
}

fn of_kind<'a>(
    master: &'a Master,
    prices: &'a Prices,
    bin: usize,
    weights: &[u64],
    threshold: u64,
) -> (Subproblem<'a>, Room) {
    let item = |(index, &price): (usize, &u64)| {
        let size = weighted(master.large[index].sizes(), weights);
        Item::new(size, price, master.most_within(index, bin))
    };
    let capacity = weighted(master.stock[bin].capacities(), weights);
    let items = prices.large.iter().enumerate().map(item).collect();
    let knapsack = Knapsack::new(items, capacity, master.max_items);
    let sizes = master.large.iter().flat_map(|demand| demand.sizes()).copied().collect();
    let (resources, fillings) = (Some((bin, sizes)), Fillings::new(master, prices));
    let subproblem = Subproblem { master, prices, threshold, knapsack, resources, fillings };
    (subproblem, Room::new(capacity, threshold))
}
