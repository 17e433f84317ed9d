//! Pricing with several resources or with needs. Each kind of bin has a knapsack of its own, on a weighted sum of them.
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
use crate::tuning::{
    ENOUGH_NEIGHBOURS, MAX_EFFORT_WITH_RESOURCES, MAX_SPLIT_GAIN, SPLIT_BOUND_SLACK,
    SPLITTING_EFFORT,
};
use crate::weights::knapsack_weights;
use crate::work;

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
        let (mut open, mut splits) = (Vec::new(), Vec::new());
        for bin in in_stock {
            if !budget.keep_going(work::knapsack_setup(
                master.large.len(),
                master.stock[bin].capacities().len(),
            )) {
                return (columns, vec![u128::MAX; thresholds.len()]);
            }
            let (weights, split) = knapsack_weights(master, prices, bin, budget);
            let (items, capacity) = weighted_items(master, prices, bin, &weights);
            max_values[bin] = split_bound(items, capacity);
            open.extend(
                (max_values[bin] > thresholds[bin].into()).then_some((bin, weights, split)),
            );
        }
        let most = limit.unwrap_or(MAX_EFFORT_WITH_RESOURCES);
        // One kind needs no turns, and its oracle knows the effort that it last took.
        let least = if thresholds.len() > 1 || !columns.is_empty() { 0 } else { most };
        for effort in least..=most {
            self.max_effort = Some(effort);
            open.retain(|(bin, weights, split)| {
                if effort > least && !columns.is_empty() || budget.check().is_err() {
                    return false;
                }
                let (subproblem, room) = of_kind(master, prices, *bin, weights, thresholds[*bin]);
                let window = |_: Residual| Window::new(0, 0);
                let (priced, found) = self.search_rooms(&subproblem, &[room], &window, budget);
                budget.spend(work::knapsack_setup(master.large.len(), weights.len()));
                max_values[*bin] = priced[0].upper_bound.min(max_values[*bin]);
                let worth: f64 =
                    split.iter().map(|&(item, copies)| prices.large[item] as f64 * copies).sum();
                let is_near = worth <= thresholds[*bin] as f64 * (1.0 + MAX_SPLIT_GAIN);
                // A single kind is given all effort at once, so an early find does not show that it is hard.
                let is_hard = !priced[0].exact
                    && effort >= SPLITTING_EFFORT
                    && (effort > least || found.is_empty());
                let is_split = self.may_split && is_near && is_hard;
                splits.extend(is_split.then(|| Column {
                    split: Some(split[..].into()),
                    bin: *bin,
                    ..Column::default()
                }));
                columns.extend(found);
                !priced[0].exact && !is_split
            });
            columns.append(&mut splits);
        }
        self.max_effort = limit;
        (columns, max_values)
    }
}

/// The items that fit the kind `bin` and its capacity, each as one sum under `weights`.
fn weighted_items(
    master: &Master,
    prices: &Prices,
    bin: usize,
    weights: &[u64],
) -> (Vec<Item>, u64) {
    let item = |(index, &price): (usize, &u64)| {
        let size = weighted(master.large[index].sizes(), weights);
        Item::new(size, price, master.most_within(index, bin))
    };
    let items = prices.large.iter().enumerate().map(item).collect();
    (items, weighted(master.stock[bin].capacities(), weights))
}

/// A little more than the most that `items` are worth in `room`, even if one may be split (Dantzig 1957).
fn split_bound(mut items: Vec<Item>, mut room: u64) -> u128 {
    let rate = |a: &Item, b: &Item| u128::from(a.profit) * u128::from(b.size);
    items.retain(|it| it.profit > 0 && it.copies > 0);
    items.sort_unstable_by(|a, b| rate(b, a).cmp(&rate(a, b)));
    let mut worth = 0;
    for Item { size, profit, copies, .. } in items {
        if size.saturating_mul(copies) > room {
            worth += (u128::from(profit) * u128::from(room)).div_ceil(size.into());
            break;
        }
        (room, worth) = (room - size * copies, worth + u128::from(profit) * u128::from(copies));
    }
    worth + worth / SPLIT_BOUND_SLACK
}

fn of_kind<'a>(
    master: &'a Master,
    prices: &'a Prices,
    bin: usize,
    weights: &[u64],
    threshold: u64,
) -> (Subproblem<'a>, Room) {
    let (items, capacity) = weighted_items(master, prices, bin, weights);
    let knapsack = Knapsack::new(items, capacity, master.max_items);
    let sizes = master.large.iter().flat_map(|demand| demand.sizes()).copied().collect();
    let (resources, fillings) = (Some((bin, sizes)), Fillings::new(master, prices));
    let subproblem = Subproblem { master, prices, threshold, knapsack, resources, fillings };
    (subproblem, Room::new(capacity, threshold))
}
