//! The paper's separation oracle: the knapsack FPTAS, with main windows.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use windowpack_core::{Budget, Residual, Slot};
use windowpack_knapsack::State;
use windowpack_windows::{Window, WindowTable};

use super::{ExactPricer, Found, Pricer, Subproblem, contents};
use crate::master::{Column, Master};
use crate::prices::Prices;
use crate::tuning::{
    BEST_STATES, FIRST_PRECISION, MAX_COMPLETIONS, MAX_OPTIONAL_TABLE_WORK, columns_per_round,
};
use crate::work;

/// Prices to within a factor of 1 + epsilon in polynomial time. It knows no conflicts or cuts.
#[derive(Debug)]
pub struct FptasPricer {
    inverse_epsilon: u32,
    windows: WindowTable,
    /// Finds columns that share few items, without which a thousand types take a thousand rounds.
    brief: ExactPricer,
    /// Whether the FPTAS's table has proved too large to build in every round.
    table_is_large: bool,
}

/// A configuration: a state of the table, perhaps with one more item of a large type.
struct Candidate<'a> {
    worth: u128,
    state: &'a State,
    extra: Option<usize>,
}

impl FptasPricer {
    /// A pricer with epsilon = 1/`inverse_epsilon` whose windows come from `table`.
    pub fn new(inverse_epsilon: u32, table: WindowTable) -> Self {
        Self { inverse_epsilon, windows: table, brief: ExactPricer::brief(), table_is_large: false }
    }

    pub(crate) fn windows(&self) -> &WindowTable {
        &self.windows
    }

    /// One table of configurations, which answers every window at once.
    fn by_table(&self, subproblem: &Subproblem, budget: &mut Budget) -> Option<Found> {
        let Subproblem { master, prices, knapsack, fillings, threshold, .. } = subproblem;
        let frontier =
            knapsack.frontier_while(self.inverse_epsilon, &mut |work| budget.keep_going(work))?;
        let window = main_window(&self.windows, master);
        // Of the windows that a configuration may have, its main window is worth most, so only that
        // is priced.
        let candidate = |state, extra: Option<usize>| {
            let &State { size, count, profit, .. } = state;
            let (extra_size, price) =
                extra.map_or((0, 0), |it| (master.large[it].size, prices.large[it]));
            let left = master
                .residual(0, &[])?
                .after(size + extra_size, count + u64::from(extra.is_some()))?;
            let filling = if master.small.is_empty() { 0 } else { fillings.value(window(left)) };
            Some(Candidate { worth: profit + u128::from(price + filling), state, extra })
        };

        let mut found: Vec<_> = frontier.states().filter_map(|it| candidate(it, None)).collect();
        budget.keep_going(work::valuations(found.len())).then_some(())?;
        found.sort_by_key(|it| Reverse(it.worth));
        let upper_bound = found.first().map_or(0, |best| best.worth) + frontier.error();
        // The best states differ little, so each large type also gets a bin built around it.
        let stride = found.len().div_ceil(MAX_COMPLETIONS);
        let completions: Vec<&State> = found.iter().step_by(stride).map(|it| it.state).collect();
        found.truncate(BEST_STATES);
        for extra in (0..master.large.len()).filter(|&it| prices.large[it] > 0) {
            let bins = completions.iter().filter_map(|state| candidate(state, Some(extra)));
            found.extend(bins.max_by_key(|it| it.worth));
            budget.keep_going(work::valuations(completions.len())).then_some(())?;
        }
        found.sort_by_key(|it| Reverse(it.worth));

        let mut seen = FxHashSet::default();
        let improving = found.into_iter().take_while(|it| it.worth > u128::from(*threshold));
        let columns = improving.filter_map(|Candidate { state, extra, .. }| {
            let mut contents = contents(&frontier.selection(state));
            if let Some(extra) = extra {
                match contents.binary_search_by_key(&extra, |slot| slot.item) {
                    Ok(at) if contents[at].count == master.large[extra].count => return None,
                    Ok(at) => contents[at].count += 1,
                    Err(at) => contents.insert(at, Slot::new(extra, 1)),
                }
            }
            seen.insert(contents.clone())
                .then(|| subproblem.filled(Column::new(contents), &window))?
        });
        let columns = columns.take(columns_per_round(master.large.len()) / 2).collect();
        Some(Found { columns, upper_bound })
    }

    /// Without small items there is one knapsack to solve, whose time the count limit does not raise.
    fn by_single_knapsack(&self, subproblem: &Subproblem, budget: &mut Budget) -> Option<Found> {
        let keep_going = &mut |work| budget.keep_going(work);
        let mut precision = self.inverse_epsilon.min(FIRST_PRECISION);
        loop {
            let answer = subproblem.knapsack.approximate_while(precision, keep_going)?;
            let profit = answer.selection.profit;
            // Only the last round needs all of the precision.
            if subproblem.is_clear_gain(profit) || precision == self.inverse_epsilon {
                let improves = profit > subproblem.threshold.into();
                let columns =
                    Vec::from_iter(improves.then(|| Column::new(contents(&answer.selection))));
                return Some(Found { columns, upper_bound: answer.upper_bound });
            }
            precision = self.inverse_epsilon.min(precision.saturating_mul(2));
        }
    }
}

/// The main window of a configuration that leaves some room and places.
pub(crate) fn main_window(table: &WindowTable, master: &Master) -> impl Fn(Residual) -> Window {
    |left| table.main_window(left.room(), master.max_items.map_or(u64::MAX, |_| left.places()))
}

impl Pricer for FptasPricer {
    fn price(
        &mut self,
        master: &Master,
        prices: &Prices,
        threshold: u64,
        budget: &mut Budget,
    ) -> (Vec<Column>, u128) {
        let subproblem = Subproblem::new(master, prices, threshold);
        let window = main_window(&self.windows, master);
        let (mut brief, varied) = self.brief.search(&subproblem, &[threshold], &window, budget);
        let brief = brief.remove(0);
        drop(window);
        let mut found = None;
        if !self.table_is_large {
            found =
                budget.lend(MAX_OPTIONAL_TABLE_WORK, |budget| self.by_table(&subproblem, budget));
            self.table_is_large = found.is_none();
        }

        // The FPTAS must run unless the brief search found a column or showed that none gains epsilon.
        let within_epsilon = threshold + threshold / u64::from(self.inverse_epsilon.max(1));
        let is_settled = brief.upper_bound <= within_epsilon.into()
            || brief.selections.first().is_some_and(|best| subproblem.is_clear_gain(best.profit));
        let found = match found {
            None if is_settled => None,
            None if master.small.is_empty() => self.by_single_knapsack(&subproblem, budget),
            None => self.by_table(&subproblem, budget),
            found => found,
        };
        let Found { mut columns, upper_bound } =
            found.unwrap_or(Found { columns: Vec::new(), upper_bound: brief.upper_bound });
        columns.extend(varied);
        (columns, upper_bound)
    }
}
