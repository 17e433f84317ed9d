//! Integer dual prices, and the bound that they prove.
//!
//! Farley (1990), "A note on bounding a class of linear programming problems, including cutting
//! stock problems".

use windowpack_core::PRICE_SCALE;
use windowpack_core::internal::Cover;

use crate::layout::Layout;
use crate::master::Master;
use crate::tuning::MAX_PRICE;

/// Prices for a [`Master`]'s rows, where a bin costs [`PRICE_SCALE`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Prices {
    /// The price of one item of each large type.
    pub large: Vec<u64>,
    /// The price of one item of each small block.
    pub small: Vec<f64>,
    /// The charge of each cut.
    pub cuts: Vec<u64>,
    /// The price of each quota.
    pub quotas: Vec<u64>,
    /// The price of each limit on bins.
    pub bin_limits: Vec<u64>,
}

pub(crate) fn to_price(dual: f64) -> u64 {
    (dual.clamp(0.0, MAX_PRICE) * PRICE_SCALE as f64 + 0.5) as u64
}

impl Prices {
    pub(crate) fn new(master: &Master, layout: &Layout, duals: &[f64]) -> Self {
        // An item that fits a free and unlimited bin must have the price zero. Any round-off above
        // that would void the bound.
        let free = master.free_bins();
        let price = |(index, &dual): (usize, &f64)| {
            if free.iter().any(|&bin| master.holds(bin, index)) { 0 } else { to_price(dual) }
        };
        let small = duals[layout.small_rows.clone()].iter().zip(&layout.block_units);
        Self {
            large: duals[..master.large.len()].iter().enumerate().map(price).collect(),
            small: small.map(|(&dual, per_bin)| to_price(dual) as f64 / per_bin).collect(),
            quotas: duals[layout.quota_rows.clone()].iter().copied().map(to_price).collect(),
            bin_limits: duals[layout.limit_rows.clone()].iter().copied().map(to_price).collect(),
            cuts: duals[layout.cut_rows.clone()].iter().copied().map(to_price).collect(),
        }
    }

    /// All of the master's rows summed at these prices, given that no bin's contents are worth more
    /// than its entry in `max_values`. It holds for any prices, and exactly where there are no small
    /// blocks. `cost` converts the master's costs.
    pub(crate) fn cover(
        &self,
        master: &Master,
        max_values: &[u128],
        cost: impl Fn(u64) -> u64,
    ) -> Cover {
        let mut cover = Cover::default();
        let quotas = || master.quotas.iter().zip(self.quotas.iter().copied().map(i128::from));
        let limits =
            || master.bin_limits.iter().zip(self.bin_limits.iter().copied().map(i128::from));
        for (bin, (supply, &max_value)) in master.stock.iter().zip(max_values).enumerate() {
            let bonus: i128 =
                limits().map(|(it, price)| price * i128::from(it.coefficient(bin))).sum();
            let price = max_value.min(1 << 100) as i128 + bonus;
            let range = master.bin_range.as_ref();
            let least = range.filter(|_| master.stock.len() == 1).map_or(0, |it| *it.start());
            let most = supply.count.into_iter().chain(range.map(|it| *it.end())).min();
            cover.force(price, cost(supply.cost), least);
            cover.offer(price, cost(supply.cost), most.map(|most| most.saturating_sub(least)));
        }
        let small = self.small.iter().map(|&price| price as i128);
        let prices = self.large.iter().copied().map(i128::from).chain(small);
        for (demand, price) in master.demands().zip(prices) {
            let rebate: i128 =
                quotas().map(|(quota, price)| price * i128::from(quota.coefficient(demand))).sum();
            cover.require(price * i128::from(demand.count));
            for tier in &demand.tiers {
                cover.offer(price + rebate, cost(tier.penalty), Some(tier.count));
            }
        }
        for (cut, &charge) in master.cuts.iter().zip(&self.cuts) {
            cover.require(-i128::from(charge) * i128::from(cut.limit(&master.large)));
        }
        quotas().for_each(|(quota, price)| cover.require(price * i128::from(quota.floor)));
        limits().for_each(|(limit, price)| cover.require(price * i128::from(limit.floor)));
        cover
    }
}
