//! Finding columns that lower the cost.

mod exact;
mod filling;
mod fptas;

use windowpack_core::{Budget, Slot};
use windowpack_knapsack::{Item, Knapsack, Selection};

use crate::master::{Column, Contents, Master};
use crate::prices::Prices;

pub use exact::ExactPricer;
pub use fptas::FptasPricer;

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
}

/// The knapsack of a master's large items.
fn knapsack(master: &Master, prices: &Prices) -> Knapsack {
    let demands = master.large.iter().zip(&prices.large);
    let mut items: Vec<Item> =
        demands.map(|(demand, &price)| Item::new(demand.size, price, demand.count)).collect();
    master.conflicts.iter().filter(|(a, b)| a == b).for_each(|&(alone, _)| items[alone].copies = 1);
    Knapsack::new(items, master.capacity, master.max_items)
}

fn contents(selection: &Selection) -> Contents {
    selection.counts.iter().map(|&(item, count)| Slot::new(item, count)).collect()
}

/// How many columns a round should bring.
fn wanted(master: &Master) -> usize {
    (master.large.len() / 4).clamp(10, 400)
}
