//! Rounding to a grid of the caller's choice.

use windowpack_core::{Problem, Slot};

use crate::group::{Group, Grouping, Tier, all_items, blocks};

/// An item is small if this many fit in a bin.
const SMALL_ITEMS_PER_BIN: u64 = 32;
const BLOCK_PRECISION: u64 = 4;
const TIERS_PER_GROUP: u64 = 24;

/// A bin's capacity cut into equal cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    capacity: u64,
    cells: u64,
}

impl Grid {
    /// A grid of `cells` cells, or one for each unit of `capacity` if those are fewer.
    pub fn new(capacity: u64, cells: u64) -> Self {
        Self { capacity, cells: cells.clamp(1, capacity.max(1)) }
    }

    /// The number of cells.
    pub fn cells(&self) -> u64 {
        self.cells
    }

    /// The number of cells that cover `size`.
    pub fn cover(&self, size: u64) -> u64 {
        (u128::from(size) * u128::from(self.cells)).div_ceil(self.capacity.into()) as u64
    }

    /// The largest size that `cells` cells cover.
    pub fn largest_size(&self, cells: u64) -> u64 {
        (u128::from(cells) * u128::from(self.capacity) / u128::from(self.cells)) as u64
    }
}

impl Grouping {
    /// Groups large items by the cells that cover them and small ones geometrically. Nothing is set
    /// aside. Each tier holds an equal share of its group at their mean penalty.
    pub fn on_grid(problem: &Problem, grid: Grid) -> Self {
        let items: Vec<Slot> = all_items(problem).collect();
        let above = |size: u64| problem.kinds().partition_point(|kind| kind.size > size);
        let first_small = above(problem.capacity() / SMALL_ITEMS_PER_BIN);
        let mut large = Vec::new();
        let mut start = 0;
        while start < first_small {
            let cells = grid.cover(problem.kinds()[start].size);
            let end = above(grid.largest_size(cells - 1)).min(first_small);
            large.push(Group::new(problem, items[start..end].to_vec()));
            start = end;
        }
        let mut small = blocks(problem, &items[first_small..], BLOCK_PRECISION);
        for group in large.iter_mut().chain(&mut small) {
            group.tiers = merge_evenly(&group.exact_tiers(problem));
        }
        Self { large, small, set_aside: Vec::new() }
    }

    /// One large type for each distinct size, with exact penalties.
    pub fn by_size(problem: &Problem) -> Self {
        let items: Vec<Slot> = all_items(problem).collect();
        let size = |slot: &Slot| problem.kinds()[slot.item].size;
        let large = items.chunk_by(|left, right| size(left) == size(right)).map(|equal| {
            let group = Group::new(problem, equal.to_vec());
            Group { tiers: group.exact_tiers(problem), ..group }
        });
        Self { large: large.collect(), ..Self::default() }
    }
}

fn merge_evenly(exact: &[Tier]) -> Vec<Tier> {
    let share = exact.iter().map(|tier| tier.count).sum::<u64>().div_ceil(TIERS_PER_GROUP);
    let mut merged = Vec::new();
    let (mut count, mut penalties) = (0, 0);
    for (index, tier) in exact.iter().enumerate() {
        count += tier.count;
        penalties += u128::from(tier.penalty) * u128::from(tier.count);
        if count >= share || index + 1 == exact.len() {
            merged.push(Tier { count, penalty: (penalties / u128::from(count)) as u64 });
            (count, penalties) = (0, 0);
        }
    }
    merged
}
