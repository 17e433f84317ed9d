//! Integer dual prices, and the bound that they prove.

use windowpack_core::PRICE_SCALE;
use windowpack_core::internal::DualBound;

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
}

pub(crate) fn to_price(dual: f64) -> u64 {
    (dual.clamp(0.0, MAX_PRICE) * PRICE_SCALE as f64 + 0.5) as u64
}

impl Prices {
    pub(crate) fn new(layout: &Layout, duals: &[f64]) -> Self {
        let small = duals[layout.small_rows.clone()].iter().zip(&layout.block_units);
        Self {
            large: duals[..layout.small_rows.start].iter().copied().map(to_price).collect(),
            small: small.map(|(&dual, per_bin)| to_price(dual) as f64 / per_bin).collect(),
            quotas: duals[layout.quota_rows.clone()].iter().copied().map(to_price).collect(),
            cuts: duals[layout.cut_rows.clone()].iter().copied().map(to_price).collect(),
        }
    }

    /// A lower bound on the master's cost, given that no bin's contents are worth more than
    /// `dearest_bin`. It holds for any prices, and is exact where there are no small blocks.
    pub(crate) fn bound(&self, master: &Master, dearest_bin: u128) -> u128 {
        let Ok(dearest_bin) = u64::try_from(dearest_bin.max(1)) else { return 0 };
        // Scaled so that no bin is worth more than it costs, the prices are a feasible dual.
        let scaled = self.dual_value(master, dearest_bin, &[]);
        // Unscaled, each bin makes up the difference between its cost and its worth.
        let unscaled = master.bin_range.as_ref().map_or(0, |range| {
            let bins = if dearest_bin > PRICE_SCALE { range.end() } else { range.start() };
            let difference = i128::from(PRICE_SCALE) - i128::from(dearest_bin);
            self.dual_value(master, PRICE_SCALE, &self.quotas) + i128::from(*bins) * difference
        });
        scaled.max(unscaled).max(0) as u128
    }

    /// The value of the prices when a bin is priced `bin_price`. Quotas shift the penalties.
    fn dual_value(&self, master: &Master, bin_price: u64, quota_prices: &[u64]) -> i128 {
        let quotas = || master.quotas.iter().zip(quota_prices.iter().copied().map(i128::from));
        let small = self.small.iter().map(|&price| price as i128);
        let prices = self.large.iter().copied().map(i128::from).chain(small);
        let mut bound = DualBound::new(bin_price, PRICE_SCALE);
        for (demand, price) in master.demands().zip(prices) {
            let rebate: i128 =
                quotas().map(|(quota, price)| price * i128::from(quota.coefficient(demand))).sum();
            let mut mandatory = demand.count;
            for tier in &demand.tiers {
                bound.add_items(tier.count, price, Some(i128::from(tier.penalty) - rebate));
                mandatory -= tier.count;
            }
            bound.add_items(mandatory, price, None);
        }
        for (cut, &charge) in master.cuts.iter().zip(&self.cuts) {
            bound.add_price(-i128::from(charge) * i128::from(cut.limit(&master.large)));
        }
        bound.floor() + quotas().map(|(quota, price)| price * i128::from(quota.floor)).sum::<i128>()
    }
}
