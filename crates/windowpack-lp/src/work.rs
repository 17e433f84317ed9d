//! What each operation counts as, in units of roughly a nanosecond.

/// Building a program from a master: its allocations, and the entries of each column.
pub fn program_setup(columns: usize) -> u64 {
    2000 + 150 * columns as u64
}

/// Valuing configurations with their windows: two binary searches each.
pub fn valuations(count: usize) -> u64 {
    10 * count as u64
}

/// Multiplying a vector with the dense inverse, in vector instructions.
pub fn projection(rows: usize) -> u64 {
    (rows * rows / 10) as u64
}

/// Computing the duals afresh, and the reduced costs from them.
pub fn repricing(rows: usize, entries: usize) -> u64 {
    (rows * rows / 6 + 3 * entries) as u64
}

/// Measuring one column's edge: a few columns of the inverse.
pub fn edge(rows: usize) -> u64 {
    30 + rows as u64 / 2
}

/// Adding a multiple of one sparse row to a dense one.
pub fn sparse_row(entries: usize) -> u64 {
    8 + entries as u64
}

/// Updating `columns` of the inverse in `moving` places each. Eight go in one instruction, and past
/// 500 rows the inverse leaves the cache.
pub fn inverse_update(rows: usize, columns: usize, moving: usize) -> u64 {
    (4 * rows + columns * moving.min(rows / 8) * (1 + rows / 500)) as u64
}

/// A pivot's scans over the basis and over all variables.
pub fn pivot_scans(rows: usize, variables: usize) -> u64 {
    (2 * rows + variables) as u64
}

/// Filling a column up from so many types of item, of which most are too large.
pub fn refilling(types: usize) -> u64 {
    50 + 2 * types as u64
}

/// Testing whether so many `items` fit a bin that has so many `tags`.
pub fn fitting(items: usize, tags: usize) -> u64 {
    (items * (7 + 5 * tags.min(4))) as u64
}

/// Setting up the knapsack of one kind, and the program for its weights.
pub fn knapsack_setup(types: usize, resources: usize) -> u64 {
    (2000 + types * (150 + 20 * resources)) as u64
}
