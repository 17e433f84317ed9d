//! Finding columns that lower the cost.

mod exact;
mod filling;
mod fptas;
mod labels;
mod neighbours;
mod resources;

use windowpack_core::{Budget, Residual, Slot};
use windowpack_knapsack::{Item, Knapsack, Selection};
use windowpack_windows::Window;

use crate::master::{Column, Contents, Demand, Master};
use crate::prices::Prices;
use crate::tuning::CLEAR_GAIN;
use filling::Fillings;

pub use exact::ExactPricer;
pub use fptas::FptasPricer;
pub(crate) use fptas::main_window;

/// The separation oracle of column generation.
pub trait Pricer {
    /// Returns columns worth more than `threshold` at `prices`, and a number that the worth of no
    /// column exceeds.
    fn price(
        &mut self,
        master: &Master,
        prices: &Prices,
        threshold: u64,
        budget: &mut Budget,
    ) -> (Vec<Column>, u128);

    /// The same with a threshold and a number for each kind of bin. By default, columns are found
    /// for the largest kind alone.
    fn price_each(
        &mut self,
        master: &Master,
        prices: &Prices,
        thresholds: &[u64],
        budget: &mut Budget,
    ) -> (Vec<Column>, Vec<u128>) {
        let (columns, max_value) = self.price(master, prices, thresholds[0], budget);
        (columns, vec![max_value; thresholds.len()])
    }
}

/// One round's pricing problem, built once for all the oracles that look at it.
struct Subproblem<'a> {
    master: &'a Master,
    prices: &'a Prices,
    /// The threshold of the largest kind of bin.
    threshold: u64,
    /// The large items.
    knapsack: Knapsack,
    /// With several resources, it is about this kind of bin alone, and these are the items' sizes.
    resources: Option<(usize, Vec<u64>)>,
    fillings: Fillings,
}

/// An oracle's answer to a [`Subproblem`].
struct Found {
    columns: Vec<Column>,
    /// No column is worth more.
    upper_bound: u128,
}

impl<'a> Subproblem<'a> {
    fn new(master: &'a Master, prices: &'a Prices, threshold: u64) -> Self {
        let demands = master.large.iter().zip(&prices.large);
        let copies = |it: &Demand| it.most_in_a_bin();
        let mut items: Vec<Item> =
            demands.map(|(demand, &price)| Item::new(demand.size, price, copies(demand))).collect();
        master
            .conflicts
            .iter()
            .filter(|(a, b)| a == b)
            .for_each(|&(alone, _)| items[alone].copies = 1);
        let knapsack = Knapsack::new(items, master.capacity, master.max_items);
        let fillings = Fillings::new(master, prices);
        Self { master, prices, threshold, knapsack, resources: None, fillings }
    }

    /// Whether a column of this `worth` lowers the cost by more than the rounding of the prices can
    /// explain.
    fn is_clear_gain(&self, worth: u128) -> bool {
        worth > (self.threshold + self.threshold / CLEAR_GAIN).into()
    }

    /// `column` with the best filling of its window, if its contents fit.
    fn filled(&self, column: Column, window: &impl Fn(Residual) -> Window) -> Option<Column> {
        let left = self.master.residual(column.bin, &column.contents)?;
        Some(Column { filling: self.fillings.best(window(left)), ..column })
    }
}

fn contents(selection: &Selection) -> Contents {
    selection.counts.iter().map(|&(item, count)| Slot::new(item, count)).collect()
}
