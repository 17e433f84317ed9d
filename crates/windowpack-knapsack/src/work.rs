//! What each operation counts as, in units of roughly a nanosecond.

/// Work between two reports. At a millisecond, a stop is prompt and the clock is rarely read.
pub const PER_REPORT: u64 = 1_000_000;

/// One step of the exact search: a look-up in the table.
pub const SEARCH_STEP: u64 = 4;
/// Steps between two reports of the search.
pub const STEPS_PER_REPORT: u64 = 100_000;
/// Sorting an item and setting it up for the search.
pub const ITEM_SETUP: u64 = 40;
/// One call of a query's `leftover`.
pub const LEFTOVER_CALL: u64 = 20;
/// Copying a state of the FPTAS's table.
pub const STATE_COPY: u64 = 8;
/// Ranking an item at one price of room, in 128-bit arithmetic.
pub const ITEM_RANKING: u64 = 50;
/// Bounding one state at one price of room: a binary search and two wide divisions.
pub const STATE_BOUND: u64 = 60;

/// Listing and sorting a node's branches, in steps.
pub fn branching_steps(branches: usize) -> u64 {
    4 + 3 * branches as u64
}

/// Going through so many further `resources` once, in steps.
pub fn resource_steps(resources: usize) -> u64 {
    1 + resources as u64 / 3
}

/// Copying table entries, four at a time.
pub fn table_copy(entries: usize) -> u64 {
    entries as u64 / 4
}

/// One pass of the vector kernel: a call, and five cells a nanosecond.
pub fn table_pass(cells: usize) -> u64 {
    10 + cells as u64 / 5
}

/// Asking the caller's rules about an item.
pub const RULE_STEPS: u64 = 3;
