//! Pricing by the knapsack FPTAS, with the paper's windows.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use windowpack_core::{Budget, Slot};
use windowpack_knapsack::State;
use windowpack_windows::{Window, WindowTable};

use super::filling::Fillings;
use super::{ExactPricer, Pricer, contents, knapsack, wanted};
use crate::master::{Column, Master};
use crate::prices::Prices;

/// States tried as the rest of a bin around each large type.
const MAX_COMPLETIONS: usize = 300;

/// Prices to within a factor of 1 + epsilon in polynomial time. It knows no conflicts or cuts.
#[derive(Debug)]
pub struct FptasPricer {
    inverse_epsilon: u32,
    table: WindowTable,
    /// Adds columns that share few items, without which a thousand types take a thousand rounds.
    varied: ExactPricer,
}

impl FptasPricer {
    /// A pricer with epsilon = 1/`inverse_epsilon` whose windows come from `table`.
    pub fn new(inverse_epsilon: u32, table: WindowTable) -> Self {
        Self { inverse_epsilon, varied: ExactPricer::quick(table.clone()), table }
    }

    /// The main window of a configuration that leaves `room` and `slots`.
    pub(crate) fn main_window(&self, master: &Master, (room, slots): (u64, u64)) -> Window {
        self.table.main_window(room, master.max_items.map_or(u64::MAX, |_| slots))
    }
}

impl Pricer for FptasPricer {
    fn price(
        &mut self,
        master: &Master,
        prices: &Prices,
        threshold: u64,
        budget: &mut Budget,
    ) -> (Vec<Column>, u128) {
        let knapsack = knapsack(master, prices);
        let Some(frontier) =
            knapsack.frontier(self.inverse_epsilon, &mut || budget.check().is_ok())
        else {
            return (Vec::new(), u128::MAX);
        };
        let fillings = Fillings::new(master, prices);
        // Of a configuration's valid windows the main one is worth most, so only that is priced.
        let worth = |state: &State, extra: Option<usize>| {
            let (size, count, price) =
                extra.map_or((0, 0, 0), |it| (master.large[it].size, 1, prices.large[it]));
            let room = master.capacity.checked_sub(state.size + size)?;
            let slots = master.max_items.unwrap_or(u64::MAX).checked_sub(state.count + count)?;
            let window = if master.small.is_empty() {
                0
            } else {
                fillings.value(self.main_window(master, (room, slots)))
            };
            Some(state.profit + u128::from(price + window))
        };

        let mut found: Vec<_> =
            frontier.states().filter_map(|it| Some((worth(it, None)?, it, None))).collect();
        found.sort_by_key(|&(worth, ..)| Reverse(worth));
        let dearest_bin = found.first().map_or(0, |best| best.0) + frontier.error();
        // The best states differ little, so each large type also gets a bin built around it.
        let stride = found.len().div_ceil(MAX_COMPLETIONS);
        let completions: Vec<&State> = found.iter().step_by(stride).map(|it| it.1).collect();
        found.truncate(10);
        for extra in (0..master.large.len()).filter(|&it| prices.large[it] > 0).map(Some) {
            let bins =
                completions.iter().filter_map(|&state| Some((worth(state, extra)?, state, extra)));
            found.extend(bins.max_by_key(|&(worth, ..)| worth));
        }
        found.sort_by_key(|&(worth, ..)| Reverse(worth));
        budget.spend(frontier.work() + 10 * (master.large.len() * completions.len()) as u64);

        let mut seen = FxHashSet::default();
        let improving = found.into_iter().take_while(|&(worth, ..)| worth > threshold.into());
        let columns = improving.filter_map(|(_, state, extra)| {
            let mut contents = contents(&frontier.selection(state));
            if let Some(extra) = extra {
                match contents.binary_search_by_key(&extra, |slot| slot.item) {
                    Ok(at) if contents[at].count == master.large[extra].count => return None,
                    Ok(at) => contents[at].count += 1,
                    Err(at) => contents.insert(at, Slot::new(extra, 1)),
                }
            }
            let filling = fillings.best(self.main_window(master, master.left_by(&contents)?));
            seen.insert(contents.clone()).then(|| Column { filling, ..Column::new(contents) })
        });
        let mut columns: Vec<Column> = columns.take(wanted(master) / 2).collect();
        columns.extend(self.varied.price(master, prices, threshold, budget).0);
        (columns, dearest_bin)
    }
}
