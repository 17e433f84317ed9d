//! What each operation counts as, in units of roughly a nanosecond.

/// Choosing a sample of bins for local search: a copy and a sort of all patterns.
pub fn sampling(types: usize) -> u64 {
    100 * types as u64
}

/// Weighing all pieces before a bin is emptied.
pub fn weighing(pieces: u64) -> u64 {
    1000 + 5 * pieces
}

/// Looking for a swap with one bin: a short binary search for each of its subsets.
pub fn swap_search(subsets: u64) -> u64 {
    10 + 4 * subsets
}

/// Making a swap, and sorting the pool's pairs again.
pub fn swap(choices: usize) -> u64 {
    100 + 15 * choices.pow(2) as u64
}

/// Turning a node's solution into bins of the problem's item types, apart from completing them.
pub fn node_rounding(types: usize) -> u64 {
    3000 + 200 * types as u64
}

/// Copying a node, and renumbering and hashing its columns.
pub fn child_node(columns: usize) -> u64 {
    100 * columns as u64
}

/// Trying each pair of an item's neighbours for a cut, with a hash look-up each.
pub fn cut_search(neighbours: usize) -> u64 {
    100 + 10 * neighbours.pow(2) as u64
}

/// Starting a dive again. Charging it also ensures that a round ends even if every dive in it fails
/// at once.
pub const DIVE_RESTART: u64 = 500_000;

/// Listing the item types that fit a gap, and going through them from both ends.
pub fn pair_search(types: usize) -> u64 {
    50 + 3 * types as u64
}

/// Adding one item to a set of sums.
pub fn subset_sums(words: usize) -> u64 {
    30 + words as u64
}

/// Testing whether two items fit one bin. It mostly ends at an early resource.
pub fn pair_test(resources: usize) -> u64 {
    4 + resources as u64 / 2
}

/// Setting up an attempt with so many `copies`, each with so many `levels`, and so many that may clash.
pub fn loading(copies: usize, levels: usize, tied: usize) -> u64 {
    (1000 + copies * (30 + 8 * levels + tied / 8)) as u64
}

/// Weighing the swaps of one copy with each of so many `blocks`.
pub fn swap_weighing(blocks: usize, levels: usize, has_clashes: bool) -> u64 {
    (40 + blocks * (4 + 2 * levels + 13 * usize::from(has_clashes))) as u64
}

/// Counting the misfits after so many `swaps`, between bins of so many `copies`.
pub fn misfit_counting(swaps: usize, copies: usize) -> u64 {
    (swaps * (50 + 2 * copies.min(30))) as u64
}

/// Making a swap, with exact loads and with the table of clashes.
pub fn overfill_swap(levels: usize, tied: usize) -> u64 {
    (80 + 15 * levels + tied.min(300) + tied / 4) as u64
}

/// Telling so many `copies` of a change to their bin.
pub fn refresh(copies: usize, levels: usize) -> u64 {
    ((4 + copies) * (4 + levels)) as u64
}

/// Changing the weights of so many `pairs`.
pub fn reweighing(pairs: usize) -> u64 {
    12 * pairs as u64
}

/// Drawing and judging so many changes to the bins.
pub fn change(count: usize, measures: usize) -> u64 {
    (count * (200 + 15 * measures)) as u64
}
