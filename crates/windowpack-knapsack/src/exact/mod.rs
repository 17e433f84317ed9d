//! Branch and bound, guided by a dynamic program that ignores the side constraints.
//!
//! The table starts coarse and small enough for the cache. It is refined only when the search
//! overruns its allowance without a find, so large capacities cost little until the last rounds.

mod kernel;
mod labels;
mod order;
mod resources;
mod search;
mod table;
mod tags;

use crate::knapsack::{Knapsack, Selection};
use crate::tuning;
pub use labels::{Limit, Rules};
use order::Order;
use search::Search;
use table::{Detail, Table};

/// Keeps sums of profits far from overflow.
const MAX_TOTAL_PROFIT: u128 = 1 << 61;

/// A subset-row cut with its dual price: a charge for every two of its members in a selection.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubsetRowCut {
    /// The charge.
    pub price: u64,
    /// Pairs of item index and weight.
    pub members: Vec<(usize, u64)>,
}

impl SubsetRowCut {
    /// A charge of `price` for every two of `members`.
    pub fn new(price: u64, members: Vec<(usize, u64)>) -> Self {
        Self { price, members }
    }
}

/// What to search for. Start with [`Query::new`] and set the fields needed.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Query<'a> {
    /// The problem.
    pub knapsack: &'a Knapsack,
    /// Only selections with more profit are returned. Default: 0.
    pub threshold: u64,
    /// The most selections to return. Default: 1.
    pub wanted: usize,
    /// How often the search may quadruple its effort. Default: until it has a find or a proof.
    pub max_effort: u32,
    /// A count limit above this is enforced, but left out of the table of bounds, whose time grows
    /// with it. Default and most: 256.
    pub max_layers: u64,
    /// How much of the count limit each item takes, at least 1. Default: empty, for 1 each.
    pub slots: &'a [u64],
    /// Pairs of different items that exclude each other.
    pub conflicts: &'a [(usize, usize)],
    /// For each item, its tags and those that it shuns, both rising. No selection has an item with a tag that another
    /// shuns. That must go both ways, and does not limit an item's own copies. Default: none.
    pub tags: &'a [[&'a [usize]; 2]],
    /// The capacities of further resources. The table of bounds leaves them out, so the knapsack's own
    /// sizes should be a weighted sum of them. Default: none.
    pub capacities: &'a [u64],
    /// What the items take of those resources: all sizes of the first item, then of the second.
    pub sizes: &'a [u64],
    /// Charges on the profit.
    pub cuts: &'a [SubsetRowCut],
    /// More such charges, under their former name.
    #[deprecated(note = "renamed to cuts")]
    pub tolls: &'a [SubsetRowCut],
    /// The profit from the room and places that a selection leaves, below 2^61. It must not fall as
    /// either grows.
    pub leftover: Option<&'a dyn Fn(u64, u64) -> u64>,
    /// Further rules. They cannot go with `leftover`.
    #[doc(hidden)]
    pub rules: Option<&'a dyn Rules>,
    /// Limits that follow from those, for the table of bounds.
    #[doc(hidden)]
    pub limits: &'a [Limit],
}

#[allow(deprecated, reason = "the former name of cuts still works")]
impl<'a> Query<'a> {
    /// Asks for the best selection.
    pub fn new(knapsack: &'a Knapsack) -> Self {
        Self {
            knapsack,
            threshold: 0,
            wanted: 1,
            max_effort: tuning::DEFAULT_MAX_EFFORT,
            max_layers: tuning::MAX_LAYERS,
            slots: &[],
            conflicts: &[],
            tags: &[],
            capacities: &[],
            sizes: &[],
            cuts: &[],
            tolls: &[],
            leftover: None,
            rules: None,
            limits: &[],
        }
    }

    fn all_cuts(&self) -> impl Iterator<Item = &'a SubsetRowCut> {
        self.cuts.iter().chain(self.tolls)
    }
}

/// One of several capacities that a [`Query`] is asked for at once.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Room {
    /// At most the knapsack's capacity.
    pub capacity: u64,
    /// Only selections with more profit are returned.
    pub threshold: u64,
}

impl Room {
    /// Asks for selections within `capacity` and above `threshold`.
    pub fn new(capacity: u64, threshold: u64) -> Self {
        Self { capacity, threshold }
    }
}

/// The answer to a [`Query`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Priced {
    /// Selections above the threshold, best first, with cuts and leftover in their profit.
    pub selections: Vec<Selection>,
    /// No selection has more profit, even if the search was cut short.
    pub upper_bound: u128,
    /// Whether the search was complete, so that the first selection, if any, is the best.
    pub exact: bool,
}

/// Answers [`Query`]s. Keep one for a series of them: it reuses its memory and remembers the effort
/// that was needed.
#[derive(Debug, Default)]
pub struct ExactOracle {
    table: Table,
    effort: u32,
    /// The limit that the table last heeded, or past the last for none.
    limit: usize,
}

impl ExactOracle {
    /// Makes the next search start with this effort, where the finest table is wanted at once.
    pub fn start_at(&mut self, effort: u32) {
        self.effort = effort.saturating_add(1);
    }

    /// Answers `query`. `keep_going` is told of work done, in units of roughly a nanosecond, and
    /// ends the search by returning false.
    pub fn solve(&mut self, query: &Query, keep_going: &mut dyn FnMut(u64) -> bool) -> Priced {
        let room = Room::new(query.knapsack.capacity, query.threshold);
        self.solve_each(query, &[room], keep_going).remove(0)
    }

    /// As [`solve`](Self::solve) for each of `rooms`, all from one table. It ends once any of them
    /// has a find, so the others' answers may not be exact.
    ///
    /// # Panics
    /// If a room is larger than the knapsack.
    pub fn solve_each(
        &mut self,
        query: &Query,
        rooms: &[Room],
        keep_going: &mut dyn FnMut(u64) -> bool,
    ) -> Vec<Priced> {
        // A table that heeds no limit may heed the count limit and cliques instead.
        let is_plain = !query.tags.is_empty() || query.knapsack.max_items < u64::MAX;
        let choices = (query.limits.len() + usize::from(is_plain)).max(1);
        self.limit %= choices;
        let (knapsack, mut order) = (query.knapsack, Order::new(query, self.limit));
        assert!(rooms.iter().all(|room| room.capacity <= knapsack.capacity));
        let leftover =
            query.leftover.map_or(0, |value| value(knapsack.capacity, knapsack.max_items));
        let everything =
            order.items.iter().map(|&index| knapsack.profit(index, knapsack.items[index].copies));
        let upper_bound = everything.sum::<u128>() + u128::from(leftover);
        let mut priced = vec![Priced { upper_bound, ..Priced::default() }; rooms.len()];
        if upper_bound > MAX_TOTAL_PROFIT {
            return priced;
        }

        self.effort = self.effort.saturating_sub(1).min(query.max_effort);
        let (mut detail, mut built, mut tried) = (Detail::Room, None, 0);
        loop {
            let is_stale = built.replace(detail) != Some(detail) || self.table.can_refine();
            if is_stale && !self.table.build(query, &order, self.effort, detail, keep_going) {
                return priced;
            }
            // With a snapshot for each item the search finds a selection at once or not at all, so
            // it needs no more steps than the effort below.
            let effort = self.effort - u32::from(detail == Detail::Items);
            let allowance = tuning::search_steps(effort, self.table.work());
            let mut search = Search::new(query, &order, &self.table, keep_going);
            for (priced, &room) in priced.iter_mut().zip(rooms).filter(|it| !it.0.exact) {
                let found = search.run(room, allowance);
                *priced =
                    Priced { upper_bound: found.upper_bound.min(priced.upper_bound), ..found };
            }
            let settled = priced.iter().all(|it| it.exact)
                || priced.iter().any(|it| !it.selections.is_empty());
            tried += 1;
            let has_tried_all = tried % choices == 0;
            if settled || self.effort >= query.max_effort && has_tried_all || !keep_going(0) {
                return priced;
            }
            if choices > 1 {
                self.limit = (self.limit + 1) % choices;
                (order, built) = (Order::new(query, self.limit), None);
                self.effort += u32::from(has_tried_all);
            } else if detail == Detail::Room
                && self.table.borrows()
                && self.effort >= tuning::ITEM_TABLE_EFFORT
            {
                detail = Detail::Items;
            } else {
                (detail, self.effort) = (Detail::Room, self.effort + 1);
            }
        }
    }
}
