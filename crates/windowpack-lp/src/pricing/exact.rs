//! Pricing by branch and bound, with windows at their true size.

use windowpack_core::Budget;
use windowpack_knapsack::{ExactOracle, Query, Toll};
use windowpack_windows::{Window, WindowTable};

use super::filling::Fillings;
use super::{Pricer, contents, knapsack, wanted};
use crate::master::{Column, Master};
use crate::prices::Prices;

const MAX_FPTAS_TYPES: usize = 200;
const FPTAS_PRECISION: u32 = 200;

/// Prices exactly, under conflicts and cuts too.
#[derive(Debug, Default)]
pub struct ExactPricer {
    oracle: ExactOracle,
    max_effort: Option<u32>,
    /// Rounds windows up as the paper does.
    table: Option<WindowTable>,
}

impl ExactPricer {
    /// A pricer of least effort, for the windows of `table`.
    pub(super) fn quick(table: WindowTable) -> Self {
        Self { max_effort: Some(0), table: Some(table), ..Self::default() }
    }

    /// Limits how often the oracle may quadruple its effort. Bounds stay valid but may be weaker.
    pub fn set_max_effort(&mut self, max_effort: Option<u32>) {
        self.max_effort = max_effort;
    }
}

impl Pricer for ExactPricer {
    fn price(
        &mut self,
        master: &Master,
        prices: &Prices,
        threshold: u64,
        budget: &mut Budget,
    ) -> (Vec<Column>, u128) {
        let knapsack = knapsack(master, prices);
        let slots: Vec<u64> = master.large.iter().map(|demand| demand.slots).collect();
        let conflicts: Vec<_> = master.conflicts.iter().copied().filter(|(a, b)| a != b).collect();
        let charged = master.cuts.iter().zip(&prices.cuts).filter(|(_, price)| **price > 0);
        let tolls: Vec<Toll> =
            charged.map(|(cut, &price)| Toll::new(price, cut.members.clone())).collect();
        let fillings = Fillings::new(master, prices);
        let smallest = master
            .small
            .iter()
            .map(|block| block.size.div_ceil(master.small_scale))
            .rfind(|&size| size > 0);
        let window = |room: u64, slots: u64| match &self.table {
            Some(table) => table.main_window(room, slots),
            None => Window::new(if Some(room) < smallest { 0 } else { room }, slots),
        };
        let leftover = |room: u64, slots: u64| fillings.value(window(room, slots));

        let mut query = Query::new(&knapsack);
        (query.threshold, query.wanted) = (threshold, wanted(master));
        (query.slots, query.conflicts, query.tolls) = (&slots, &conflicts, &tolls);
        query.leftover = prices.small.iter().any(|&price| price > 0.0).then_some(&leftover);
        query.max_effort = self.max_effort.unwrap_or(query.max_effort);
        let priced = self.oracle.solve(&query, &mut |work| {
            budget.spend(work);
            budget.check().is_ok()
        });
        let columns = priced.selections.iter().filter_map(|selection| {
            let contents = contents(selection);
            let (room, slots) = master.left_by(&contents)?;
            Some(Column { filling: fillings.best(window(room, slots)), ..Column::new(contents) })
        });
        let columns: Vec<Column> = columns.collect();
        // Where tiny items blur the oracle's table, the FPTAS still bounds the worth within its ratio.
        let gave_up = !priced.exact && columns.is_empty() && self.max_effort.is_none();
        if gave_up
            && query.leftover.is_none()
            && master.max_items.is_none()
            && master.large.len() <= MAX_FPTAS_TYPES
            && let Some(frontier) =
                knapsack.frontier(FPTAS_PRECISION, &mut || budget.check().is_ok())
        {
            budget.spend(frontier.work());
            let best = frontier.states().map(|state| state.profit).max().unwrap_or(0);
            return (columns, priced.upper_bound.min(best + frontier.error()));
        }
        (columns, priced.upper_bound)
    }
}
