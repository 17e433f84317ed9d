//! The lower bound that dual prices give. The checker derives it on its own.

/// Sums min(penalty, price) over items, where `bin_price` in prices is worth `bin_cost` in costs.
#[derive(Clone, Copy, Debug)]
pub struct DualBound {
    bin_price: i128,
    bin_cost: i128,
    costs: i128,
    prices: i128,
}

impl DualBound {
    /// An empty sum. `bin_price` is the most that the contents of one bin are priced.
    pub fn new(bin_price: u64, bin_cost: u64) -> Self {
        Self { bin_price: bin_price.max(1).into(), bin_cost: bin_cost.into(), costs: 0, prices: 0 }
    }

    /// Adds `count` items at their price or at their penalty, whichever is worth less.
    #[inline]
    pub fn add_items(&mut self, count: u64, price: i128, penalty: Option<i128>) {
        match penalty {
            Some(penalty) if penalty * self.bin_price < price.saturating_mul(self.bin_cost) => {
                self.costs += penalty * i128::from(count);
            }
            _ => self.prices += price * i128::from(count),
        }
    }

    /// Adds the term of a side constraint, in prices.
    pub fn add_price(&mut self, price: i128) {
        self.prices += price;
    }

    /// The bound in costs, rounded down.
    pub fn floor(&self) -> i128 {
        self.rounded(0)
    }

    /// The bound in costs, rounded up, which holds where every packing's cost is whole.
    pub fn ceil(&self) -> i128 {
        self.rounded(self.bin_price - 1)
    }

    fn rounded(&self, bias: i128) -> i128 {
        let (bins, part) =
            (self.prices.div_euclid(self.bin_price), self.prices.rem_euclid(self.bin_price));
        let small_terms = self.costs + (part * self.bin_cost + bias) / self.bin_price;
        bins.saturating_mul(self.bin_cost).saturating_add(small_terms)
    }
}
