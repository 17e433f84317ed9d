//! Integer dual prices, and the bound that they prove.

use windowpack_core::PRICE_SCALE;

use crate::layout::Layout;
use crate::master::Master;

/// No useful price is this many bins, and the cap keeps integer sums in range.
const MAX_PRICE: f64 = 4096.0;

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
        let small = duals[layout.small_rows.clone()].iter().zip(&layout.binfuls);
        Self {
            large: duals[..layout.small_rows.start].iter().copied().map(to_price).collect(),
            small: small.map(|(&dual, binful)| to_price(dual) as f64 / binful).collect(),
            quotas: duals[layout.quota_rows.clone()].iter().copied().map(to_price).collect(),
            cuts: duals[layout.cut_rows.clone()].iter().copied().map(to_price).collect(),
        }
    }

    /// A lower bound on the master's cost, given that no bin's contents are worth more than
    /// `dearest_bin`. It holds for any prices, and is exact where there are no small blocks.
    pub(crate) fn bound(&self, master: &Master, dearest_bin: u128) -> u128 {
        let Ok(dearest_bin) = u64::try_from(dearest_bin.max(1)) else { return 0 };
        let (scale, dearest_bin) = (i128::from(PRICE_SCALE), i128::from(dearest_bin));
        // Scaled so that no bin is worth more than it costs, the prices are a feasible dual.
        let (penalties, prices) = self.totals(master, dearest_bin, &[]);
        let (bins, part) = (prices.div_euclid(dearest_bin), prices.rem_euclid(dearest_bin));
        let scaled = penalties + bins.saturating_mul(scale) + part * scale / dearest_bin;
        // Unscaled, each bin makes up the difference between its cost and its worth.
        let unscaled = master.bin_range.as_ref().map_or(0, |range| {
            let bins = if dearest_bin > scale { range.end() } else { range.start() };
            let (penalties, prices) = self.totals(master, scale, &self.quotas);
            penalties + prices + i128::from(*bins) * (scale - dearest_bin)
        });
        scaled.max(unscaled).max(0) as u128
    }

    /// The penalties of the items that are cheaper to reject when a bin is priced `bin_price`, and
    /// the prices of all others less the cuts' limits. Quotas shift the penalties by their prices.
    fn totals(&self, master: &Master, bin_price: i128, quota_prices: &[u64]) -> (i128, i128) {
        let quotas = || master.quotas.iter().zip(quota_prices.iter().copied().map(i128::from));
        let small = self.small.iter().map(|&price| price as u64);
        let mut penalties: i128 =
            quotas().map(|(quota, price)| price * i128::from(quota.floor)).sum();
        let mut prices = 0;
        for (demand, price) in
            master.large.iter().chain(&master.small).zip(self.large.iter().copied().chain(small))
        {
            let mut packed = demand.count;
            let rebate: i128 =
                quotas().map(|(quota, price)| price * i128::from(quota.coefficient(demand))).sum();
            for tier in &demand.tiers {
                let penalty = i128::from(tier.penalty) - rebate;
                if penalty * bin_price < i128::from(price) * i128::from(PRICE_SCALE) {
                    penalties += penalty * i128::from(tier.count);
                    packed -= tier.count;
                }
            }
            prices += i128::from(price) * i128::from(packed);
        }
        for (cut, &charge) in master.cuts.iter().zip(&self.cuts) {
            prices -= i128::from(charge) * i128::from(cut.limit(&master.large));
        }
        (penalties, prices)
    }
}
