//! Rounding to a grid of the caller's choice.

use windowpack_core::{PRICE_SCALE, Problem, Slot};

use crate::class::{Grouping, SizeClass, Tier, all_items, blocks};

/// Sizes in a block differ by at most 1/4. A block counts at its mean size, so coarse ones serve.
const BLOCK_PRECISION: u64 = 4;
/// The narrowest tiers hold 1/64 of their class, which keeps a class to about a dozen columns.
const FINEST_TIER: u64 = 64;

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
    /// Puts items of `min_large` or more into classes by the cells that cover them, and the others
    /// into geometric blocks. Nothing is set aside.
    ///
    /// Tiers have their members' mean penalty. They are narrow near `expected_price` of their size,
    /// where packing or rejecting is decided, and double in width away from it.
    pub fn on_grid(
        problem: &Problem,
        grid: Grid,
        min_large: u64,
        expected_price: &dyn Fn(u64) -> u64,
    ) -> Self {
        Self::on_grid_around(problem, grid, min_large, &[], expected_price)
    }

    /// As [`on_grid`](Self::on_grid), but each large item type in `frequent`, which rise, is a class of its own.
    #[doc(hidden)]
    pub fn on_grid_around(
        problem: &Problem,
        grid: Grid,
        min_large: u64,
        frequent: &[usize],
        expected_price: &dyn Fn(u64) -> u64,
    ) -> Self {
        let items: Vec<Slot> = all_items(problem).collect();
        let first_small = problem.types().partition_point(|ty| ty.size >= min_large);
        let mut large = Vec::new();
        let mut start = 0;
        while start < first_small {
            let cells = grid.cover(problem.types()[start].size);
            let end =
                problem.types()[..first_small].partition_point(|ty| grid.cover(ty.size) >= cells);
            let own = frequent.get(frequent.partition_point(|&own| own < start));
            let end = own.map_or(end, |&own| end.min(own.max(start + 1)));
            large.push(SizeClass::new(problem, items[start..end].to_vec()));
            start = end;
        }
        let mut small = blocks(problem, &items[first_small..], BLOCK_PRECISION);
        for class in large.iter_mut().chain(&mut small) {
            class.tiers = merge_around(&class.exact_tiers(problem), expected_price(class.size));
        }
        Self { large, small, set_aside: Vec::new() }
    }

    /// One large type for each distinct size, with exact penalties.
    pub fn by_size(problem: &Problem) -> Self {
        let items: Vec<Slot> = all_items(problem).collect();
        let large = problem.size_classes().map(|equal| {
            let class = SizeClass::new(problem, items[equal].to_vec());
            SizeClass { tiers: class.exact_tiers(problem), ..class }
        });
        Self { large: large.collect(), ..Self::default() }
    }
}

fn merge_around(exact: &[Tier], price: u64) -> Vec<Tier> {
    let finest = exact.iter().map(|tier| tier.count).sum::<u64>().div_ceil(FINEST_TIER);
    let (cheaper, costlier) = exact.split_at(exact.partition_point(|tier| tier.penalty < price));
    let mut merged = merge_doubling(cheaper.iter().rev(), finest);
    merged.reverse();
    merged.extend(merge_doubling(costlier.iter(), finest));
    merged
}

fn merge_doubling<'a>(
    mut tiers: impl ExactSizeIterator<Item = &'a Tier>,
    mut width: u64,
) -> Vec<Tier> {
    let mut merged = Vec::new();
    let (mut count, mut penalties) = (0, 0);
    while let Some(tier) = tiers.next() {
        count += tier.count;
        penalties += u128::from(tier.penalty) * u128::from(tier.count);
        if count >= width || tiers.len() == 0 {
            merged.push(Tier::new(count, (penalties / u128::from(count)) as u64, PRICE_SCALE));
            (count, penalties, width) = (0, 0, 2 * width);
        }
    }
    merged
}
