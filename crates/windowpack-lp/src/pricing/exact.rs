//! Pricing by branch and bound, with windows at their true size.

use windowpack_core::{Budget, Residual};
use windowpack_knapsack::{ExactOracle, Priced, Query, Room, SubsetRowCut};
use windowpack_windows::Window;

use super::labels::Labels;
use super::{Pricer, Subproblem, contents};
use crate::master::{Column, Master};
use crate::prices::Prices;
use crate::tuning::{BRIEF_LAYERS, FALLBACK_PRECISION, MAX_FALLBACK_TYPES, columns_per_kind};

/// Prices exactly, under ties, conflicts and cuts too.
#[derive(Debug, Default)]
pub struct ExactPricer {
    oracle: ExactOracle,
    pub(super) max_effort: Option<u32>,
    max_layers: Option<u64>,
    pub(super) may_split: bool,
}

impl ExactPricer {
    /// A pricer that looks for columns briefly, and seldom proves that there are none.
    pub(super) fn brief() -> Self {
        Self { max_effort: Some(0), max_layers: Some(BRIEF_LAYERS), ..Self::default() }
    }

    /// Limits how often the oracle may quadruple its effort. Bounds stay valid but may be weaker.
    pub fn set_max_effort(&mut self, max_effort: Option<u32>) {
        self.max_effort = max_effort;
    }

    /// With several resources, lets a kind of bin take items in fractions where the oracle is slow and
    /// that gains little. Bounds stay valid. The master must have no cuts.
    #[doc(hidden)]
    pub fn set_splitting(&mut self, may_split: bool) {
        self.may_split = may_split;
    }

    /// The oracle's answer for each kind of bin that has a threshold, and its columns, where `window`
    /// is what the rest of a bin offers to small items.
    pub(super) fn search(
        &mut self,
        subproblem: &Subproblem,
        thresholds: &[u64],
        window: &impl Fn(Residual) -> Window,
        budget: &mut Budget,
    ) -> (Vec<Priced>, Vec<Column>) {
        let master = subproblem.master;
        let room = |(bin, &threshold): (usize, &u64)| match master.stock[bin].count {
            Some(0) => Room::new(0, u64::MAX),
            _ => Room::new(master.capacity_of(bin), threshold),
        };
        let rooms: Vec<Room> = thresholds.iter().enumerate().map(room).collect();
        self.search_rooms(subproblem, &rooms, window, budget)
    }

    /// The same for the `rooms` of some kinds, from the subproblem's first on.
    pub(super) fn search_rooms(
        &mut self,
        subproblem: &Subproblem,
        rooms: &[Room],
        window: &impl Fn(Residual) -> Window,
        budget: &mut Budget,
    ) -> (Vec<Priced>, Vec<Column>) {
        let Subproblem { master, prices, .. } = subproblem;
        let places: Vec<u64> = master.large.iter().map(|demand| demand.slots).collect();
        let conflicts: Vec<_> = master.conflicts.iter().copied().filter(|(a, b)| a != b).collect();
        let tagged = master.large.iter().any(|it| !it.ties().tags.is_empty());
        let tags = master.large.iter().take_while(|_| tagged).map(|it| it.ties());
        let tags: Vec<_> = tags.map(|it| [&it.tags[..], &it.shuns[..]]).collect();
        let charged = master.cuts.iter().zip(&prices.cuts).filter(|(_, price)| **price > 0);
        let cuts: Vec<_> =
            charged.map(|(cut, &price)| SubsetRowCut::new(price, cut.members.clone())).collect();
        let leftover =
            |room: u64, places: u64| subproblem.fillings.value(window(Residual::new(room, places)));

        let labels = Labels::new(master, subproblem.resources.as_ref().map_or(0, |it| it.0));
        let limits = labels.as_ref().map_or(Vec::new(), Labels::limits);

        let mut query = Query::new(&subproblem.knapsack);
        (query.rules, query.limits) = (labels.as_ref().map(|it| it as _), &limits);
        query.wanted = columns_per_kind(master.large.len(), rooms.len());
        (query.slots, query.conflicts, query.cuts) = (&places, &conflicts, &cuts);
        query.tags = &tags;
        query.leftover = subproblem.fillings.have_worth().then_some(&leftover);
        query.max_effort = self.max_effort.unwrap_or(query.max_effort);
        query.max_layers = self.max_layers.unwrap_or(query.max_layers);
        let mut first = 0;
        if let Some((bin, sizes)) = &subproblem.resources {
            (first, query.capacities, query.sizes) = (*bin, master.stock[*bin].capacities(), sizes);
            query.wanted = columns_per_kind(master.large.len(), master.stock.len());
        }
        let priced = self.oracle.solve_each(&query, rooms, &mut |work| budget.keep_going(work));
        let columns = (first..).zip(&priced).flat_map(|(bin, priced)| {
            priced.selections.iter().map(move |it| Column::new(contents(it)).in_bin(bin))
        });
        let columns = columns.filter_map(|column| subproblem.filled(column, window)).collect();
        (priced, columns)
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
        let thresholds = vec![threshold; master.stock.len()];
        let (columns, max_values) = self.price_each(master, prices, &thresholds, budget);
        (columns, max_values.into_iter().max().unwrap_or(0))
    }

    fn price_each(
        &mut self,
        master: &Master,
        prices: &Prices,
        thresholds: &[u64],
        budget: &mut Budget,
    ) -> (Vec<Column>, Vec<u128>) {
        if master.has_unranked_kinds() {
            return self.price_kind_by_kind(master, prices, thresholds, budget);
        }
        let subproblem = Subproblem::new(master, prices, thresholds[0]);
        let sizes = master.small.iter().map(|block| block.size.div_ceil(master.small_scale));
        let smallest = sizes.rev().find(|&size| size > 0);
        let window = |left: Residual| {
            Window::new(if Some(left.room()) < smallest { 0 } else { left.room() }, left.places())
        };
        let (priced, columns) = self.search(&subproblem, thresholds, &window, budget);
        let mut max_values: Vec<u128> = priced.iter().map(|it| it.upper_bound).collect();

        // Where tiny items blur the oracle's table, the FPTAS still bounds the worth within its ratio.
        let gave_up =
            !priced.iter().all(|it| it.exact) && columns.is_empty() && self.max_effort.is_none();
        if gave_up
            && !subproblem.fillings.have_worth()
            && master.max_items.is_none()
            && master.large.len() <= MAX_FALLBACK_TYPES
            && let Some(frontier) = subproblem
                .knapsack
                .frontier_while(FALLBACK_PRECISION, &mut |work| budget.keep_going(work))
        {
            for (bin, max_value) in max_values.iter_mut().enumerate() {
                let fitting =
                    frontier.states().filter(|state| state.size <= master.capacity_of(bin));
                let best = fitting.map(|state| state.profit).max().unwrap_or(0);
                *max_value = (best + frontier.error()).min(*max_value);
            }
        }
        (columns, max_values)
    }
}
