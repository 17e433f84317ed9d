//! From a grid's prices to a certificate for the true items.

use std::time::Duration;

use windowpack_core::{Budget, PRICE_SCALE, PriceList};
use windowpack_knapsack::{Item, Knapsack};
use windowpack_lp::{Master, Relaxation};

use super::level::{Hints, Level, Rounding};
use crate::certify;

/// The prices of an interrupted program are still worth this long to certify.
const GRACE: Duration = Duration::from_millis(30);

/// Up to this count limit the grid resolves small items too, which a certificate needs where their
/// prices do not lie on a line.
const MAX_RESOLVED_ITEMS: u64 = 64;

impl Level<'_> {
    /// Price lists from the rounded-down program, unless its value cannot beat the known bound.
    pub fn prove(&self, mut master: Master, hints: &Hints, budget: &mut Budget) -> Vec<PriceList> {
        if self.problem.slots() <= MAX_RESOLVED_ITEMS && !self.grouping.small.is_empty() {
            let level = self.without_small_items(hints);
            return level.prove(level.master(hints), hints, budget);
        }
        let relaxation = self.solve(&mut master, Rounding::Down, budget);
        if relaxation.value <= self.bound || relaxation.bound == 0 {
            return Vec::new();
        }
        let budget = &mut budget.with_grace(GRACE);
        let certify = |(volume_price, item_price): (u64, u64)| {
            let (mut in_cells, mut classes) = (Vec::new(), Vec::new());
            for ((demand, price), group) in
                master.large.iter().zip(&relaxation.prices.large).zip(&self.grouping.large)
            {
                let least_size = self.grid.largest_size(demand.size)
                    + u64::from(!self.is_exact() && group.size > 0);
                let share = u128::from(volume_price) * u128::from(least_size)
                    / u128::from(self.problem.capacity());
                let surcharge = price.saturating_sub(share as u64 + item_price);
                in_cells.push(Item::new(demand.size, surcharge, demand.count));
                classes.push(Item::new(least_size, surcharge, demand.count));
            }
            // The last step must not reach down to small items, which its count leaves out.
            if let (Some(last), Some(block)) = (classes.last_mut(), self.grouping.small.first()) {
                last.size = last.size.max(block.size + 1);
            }
            let dearest = certify::most_profit(
                &Knapsack::new(in_cells, master.capacity, master.max_items),
                budget,
            );
            certify::price_list(
                self.problem,
                classes,
                dearest,
                (volume_price, item_price),
                Some(self.grid.cells()),
                budget,
            )
        };
        self.small_item_lines(&relaxation).into_iter().filter_map(certify).collect()
    }

    /// A certificate prices small items on one line. These are candidates, as the price of a bin's
    /// volume and the price of a slot.
    fn small_item_lines(&self, relaxation: &Relaxation) -> Vec<(u64, u64)> {
        let shares = self.grouping.small.iter().map(|block| self.mean_share(block));
        let points: Vec<(f64, f64)> = shares.zip(relaxation.prices.small.iter().copied()).collect();
        let slopes = points.iter().filter(|point| point.0 > 0.0).map(|point| point.1 / point.0);
        let mut lines = vec![(slopes.fold(0.0, f64::max), 0.0)];
        if let (Some(largest), Some(smallest), Some(_)) =
            (points.first(), points.last(), self.problem.max_items())
        {
            let slope = ((largest.1 - smallest.1) / (largest.0 - smallest.0)).max(0.0);
            lines.extend([
                (slope, smallest.1 - slope * smallest.0),
                (largest.1 / largest.0, 0.0),
                (0.0, smallest.1),
            ]);
        }
        let sane = lines
            .into_iter()
            .filter(|line| line.0 <= 2.0 * PRICE_SCALE as f64 && line.1 <= PRICE_SCALE as f64);
        let mut lines: Vec<(u64, u64)> =
            sane.map(|(slope, base)| (slope as u64, base as u64)).collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }
}
