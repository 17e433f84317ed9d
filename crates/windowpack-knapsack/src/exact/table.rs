//! Upper bounds on the profit of completing a selection with the items that come later in the order.

use super::kernel::relax;
use super::order::Order;
use super::{Limit, Query};
use crate::knapsack::batches;
use crate::tuning::{
    BASE_CELLS, BASE_ENTRIES, MAX_ENTRIES, MAX_LAYERS, MAX_TABLE_EFFORT, MIN_SNAPSHOTS,
};
use crate::work;

/// What a table spends its entries on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    /// Fine cells, which a proof needs.
    Room,
    /// A snapshot for each item. With a shared snapshot the bounds are looser, and the search can
    /// get lost among the subsets of the smallest items.
    Items,
}

/// The best profit by (items left to choose from, places left, room left).
///
/// Three relaxations keep it small. Sizes are rounded down to cells of `1 << shift`. Only some
/// suffixes of the item order get a snapshot, and the others borrow that of a longer one. Places
/// are tabulated only where they are few and matter.
#[derive(Debug, Default)]
pub(super) struct Table {
    entries: Vec<i64>,
    /// For each suffix of the order, where its snapshot starts.
    snapshot_of: Vec<usize>,
    cells: usize,
    shift: u32,
    /// The most places that a selection can use, if they are tabulated.
    counted: Option<u64>,
    can_refine: bool,
    borrows: bool,
    work: u64,
}

impl Table {
    /// Tabulates the items of `order`. False if `keep_going` ended it.
    pub fn build(
        &mut self,
        query: &Query,
        Order { items: order, clique_ends, limit }: &Order,
        effort: u32,
        detail: Detail,
        keep_going: &mut dyn FnMut(u64) -> bool,
    ) -> bool {
        if let Some(limit) = limit {
            self.build_by_label(query, order, limit, effort);
            return keep_going(self.work);
        }
        let knapsack = query.knapsack;
        let places_of = |index: usize| query.slots.get(index).copied().unwrap_or(1);
        let widest = order.iter().map(|&index| places_of(index)).max().unwrap_or(1);
        let most_places = knapsack.most_that_fit().saturating_mul(widest);
        let limited = knapsack.max_items < u64::MAX;
        let places_matter = knapsack.max_items < most_places || limited && query.leftover.is_some();
        self.counted = Some(most_places.min(knapsack.max_items))
            .filter(|&it| places_matter && it <= query.max_layers.min(MAX_LAYERS));
        // The first item of a selection is chosen without the table, which saves one layer and some
        // cells.
        let layers = self.counted.map_or(1, |places| places.max(1) as usize);
        let smallest = order.iter().map(|&index| knapsack.items[index].size).min().unwrap_or(0);
        let most_room = knapsack.capacity - smallest;

        // Each effort quadruples the cells and the entries.
        let growth = 1usize << (2 * effort.min(MAX_TABLE_EFFORT));
        let allowed = BASE_ENTRIES.saturating_mul(growth).min(MAX_ENTRIES);
        let max_cells = match detail {
            Detail::Room => {
                (BASE_CELLS.saturating_mul(growth)).min(MAX_ENTRIES / MIN_SNAPSHOTS / layers)
            }
            Detail::Items => (allowed / order.len().max(MIN_SNAPSHOTS) / layers).max(2),
        };
        self.shift = (0..64).find(|shift| most_room >> shift < max_cells as u64).unwrap_or(63);
        self.cells = (most_room >> self.shift) as usize + 1;
        let plane = layers * self.cells;
        // In the order by size, an item above half the capacity never follows another, so it changes nothing.
        let is_by_size = clique_ends.is_empty();
        let first = order.partition_point(|&index| {
            is_by_size && knapsack.items[index].size > knapsack.capacity / 2
        });
        let cliques = clique_ends.chunk_by(|a, b| a == b).map(|it| it[0] - it.len()..it[0]);
        let steps = cliques.chain((first.max(clique_ends.len())..order.len()).map(|it| it..it + 1));
        let count =
            order.len() - first - clique_ends.len() + clique_ends.chunk_by(|a, b| a == b).count();
        let stride = count.div_ceil((allowed / plane).max(MIN_SNAPSHOTS)).max(1);
        self.can_refine = self.shift > 0 && max_cells == BASE_CELLS * growth
            || stride > 1 && allowed < MAX_ENTRIES;
        self.borrows = stride > 1;

        self.entries.clear();
        self.entries.resize(plane, 0);
        self.work = 0;
        if let Some(value) = query.leftover {
            let spare = knapsack.max_items - self.counted.unwrap_or(0);
            for (layer, row) in self.entries.chunks_mut(self.cells).enumerate() {
                for (cell, entry) in row.iter_mut().enumerate() {
                    let room = ((cell as u64) << self.shift) | ((1 << self.shift) - 1);
                    *entry = value(room.min(knapsack.capacity), spare + layer as u64) as i64;
                }
            }
            self.work += work::LEFTOVER_CALL * plane as u64;
        }
        self.snapshot_of.clear();
        self.snapshot_of.resize(order.len() + 1, 0);
        let (mut start, mut reported) = (0, 0);
        for (done, step) in steps.rev().enumerate() {
            // The members of a clique each build on the table as it was before all of them.
            let (before, is_clique) = (start, step.len() > 1);
            if done % stride == 0 || is_clique {
                self.entries.extend_from_within(start..);
                start += plane;
                self.work += work::table_copy(plane);
            }
            for &index in &order[step.clone()] {
                let item = knapsack.items[index];
                // By size, a selection that takes this item from the table already holds one at least
                // as large, so that much room is gone.
                let held = if is_by_size { item.size } else { smallest };
                let reach = ((knapsack.capacity - held) >> self.shift) as usize + 1;
                for copies in batches(item.copies) {
                    let width = ((item.size * copies) >> self.shift) as usize;
                    let places =
                        self.counted.map_or(0, |_| copies.saturating_mul(places_of(index)));
                    for layer in (places as usize..layers).rev().filter(|_| width < reach) {
                        let source = if is_clique { before } else { start }
                            + (layer - places as usize) * self.cells;
                        let target = start + layer * self.cells + width;
                        relax(
                            &mut self.entries,
                            source,
                            target,
                            reach - width,
                            (item.profit * copies) as i64,
                        );
                        self.work += work::table_pass(reach - width);
                    }
                }
            }
            if is_clique && done % stride != 0 {
                self.entries.drain(before..start);
                start = before;
            }
            self.snapshot_of[step].fill(start);
            if self.work > reported + work::PER_REPORT {
                if !keep_going(self.work - reported) {
                    return false;
                }
                reported = self.work;
            }
        }
        self.snapshot_of[..first].fill(start);
        keep_going(self.work - reported + work::ITEM_SETUP * order.len() as u64)
    }

    /// Gives each item a snapshot, with a layer for each number that `limit` may still allow. Within a label
    /// the layers take it as chosen already, and the label's first item has those of a fresh start.
    fn build_by_label(&mut self, query: &Query, order: &[usize], limit: &Limit, effort: u32) {
        let (knapsack, layers) = (query.knapsack, limit.most as usize + 1);
        let allowed = (BASE_ENTRIES << (2 * effort.min(MAX_TABLE_EFFORT / 2))).min(MAX_ENTRIES);
        let max_cells = (allowed / (order.len() + 1) / layers).max(1) as u64;
        self.shift = (0..64).find(|shift| knapsack.capacity >> shift < max_cells).unwrap_or(63);
        self.cells = (knapsack.capacity >> self.shift) as usize + 1;
        (self.counted, self.borrows) = (Some(limit.most), false);
        self.can_refine = self.shift > 0 && allowed < MAX_ENTRIES;
        let (cells, plane, mut start) = (self.cells, layers * self.cells, 0);
        self.entries.clear();
        self.entries.resize(plane, 0);
        self.snapshot_of = (0..=order.len()).rev().map(|done| done * plane).collect();
        self.work = (work::ITEM_SETUP + work::table_copy(plane)) * order.len() as u64;
        for items in order.chunk_by(|&left, &right| limit.labels[left] == limit.labels[right]).rev()
        {
            let (before, has_label) = (start, limit.labels[items[0]].is_some());
            for item in items.iter().rev().map(|&index| knapsack.items[index]) {
                self.entries.extend_from_within(start..);
                start += plane;
                for copies in batches(item.copies) {
                    let width = ((item.size * copies) >> self.shift) as usize;
                    let used = if has_label && limit.is_per_label { copies as usize } else { 0 };
                    for layer in (used..layers).rev() {
                        let (source, target) =
                            (start + (layer - used) * cells, start + layer * cells + width);
                        relax(
                            &mut self.entries,
                            source,
                            target,
                            cells - width,
                            (item.profit * copies) as i64,
                        );
                        self.work += work::table_pass(cells - width);
                    }
                }
            }
            for layer in (0..layers).rev().filter(|_| has_label) {
                let (entries, target) = (&mut self.entries, start + layer * cells);
                let source =
                    if limit.is_per_label { start + plane - cells } else { before + layer * cells };
                entries.copy_within(source..source + cells, target);
                if !limit.is_per_label && layer > 0 {
                    relax(entries, target - cells, target, cells, 0);
                }
            }
        }
    }

    /// Bounds the profit from `room` and the items from `position` on, for a selection that is not
    /// empty, has only earlier items, and has `used_places`, or has used so much of the limit on labels.
    #[inline]
    pub fn bound(&self, position: usize, room: u64, used_places: u64) -> i64 {
        let layer = self.counted.map_or(0, |places| (places - used_places) as usize);
        self.entries
            [self.snapshot_of[position] + layer * self.cells + (room >> self.shift) as usize]
    }

    /// Whether more effort would give tighter bounds.
    pub fn can_refine(&self) -> bool {
        self.can_refine
    }

    /// Whether some items share a snapshot.
    pub fn borrows(&self) -> bool {
        self.borrows
    }

    pub fn work(&self) -> u64 {
        self.work
    }
}
