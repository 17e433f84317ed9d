//! Tuning values and tolerances, each with its reason. No bound rests on any of them.

// Column generation

/// A column must save this much of a bin. Less is within the simplex's tolerance, so the column
/// would be found for ever and never enter.
pub const MIN_SAVING: f64 = 4.0 * OPTIMALITY;
/// The fall in value that counts as progress: more than the simplex's tolerances can explain.
pub const MIN_PROGRESS: f64 = 1e-7;
/// Far above what any program here needs, so it only ends a simplex that cycles.
pub const DEFAULT_ITERATION_LIMIT: u64 = 10_000_000;
/// No useful price is this many bins, and the cap keeps integer sums in range.
pub const MAX_PRICE: f64 = 4096.0;
/// A count of rejected items this near to a tier's end lies in the tier, for guessing a basis.
pub const TIER_TOLERANCE: f64 = 1e-6;

/// The columns kept before the worse half is deleted. Each costs time in every pivot, and one that
/// is missed is priced again.
pub fn max_columns(rows: usize) -> usize {
    4 * rows + 100
}

/// Columns wanted from a round: enough to replace a part of the basis, few enough to stay cheap.
pub fn columns_per_round(types: usize) -> usize {
    (types / 4).clamp(10, 400)
}

/// The columns wanted for each of several kinds of bin. Many kinds find none, so each may return
/// twice its share.
pub fn columns_per_kind(types: usize, kinds: usize) -> usize {
    (2 * columns_per_round(types)).div_ceil(kinds.max(2))
}

/// The cost of an artificial variable, which misses a limit by one or leaves out a bin's worth of
/// items. It is as high as the prices of all types together can go within the oracle's integers.
pub fn artificial_cost(types: usize) -> f64 {
    (50_000.0 / types as f64).clamp(4.0, 1000.0)
}

// Pricing

/// Up to this many types, the FPTAS is quick enough to tighten a bound that the search gave up on.
pub const MAX_FALLBACK_TYPES: usize = 200;
/// That bound is then within half a percent. The table grows with this number.
pub const FALLBACK_PRECISION: u32 = 200;
/// The best states of the FPTAS's table that become columns. They differ little, so more add nothing.
pub const BEST_STATES: usize = 10;
/// States tried as the rest of a bin around each large type. Each costs a filling for every type.
pub const MAX_COMPLETIONS: usize = 300;
/// With more layers for the count limit, the brief search takes longer than the FPTAS.
pub const BRIEF_LAYERS: u64 = 32;
/// While the brief search finds columns, the FPTAS's table only adds variety. It is built only if
/// that takes at most this much work.
pub const MAX_OPTIONAL_TABLE_WORK: u64 = 100_000_000;
/// A column that beats the threshold by less than one part in this many may owe that to rounding.
pub const CLEAR_GAIN: u64 = 1_000_000;
/// The FPTAS first looks for a column at this precision, which takes milliseconds, and doubles it.
pub const FIRST_PRECISION: u32 = 16;

// Several resources

/// A weighted capacity has at least this many units, so that rounding the sizes loses next to nothing.
pub const MIN_WEIGHTED_CAPACITY: f64 = (1 << 24) as f64;
/// The weights for a volume bound are found from a sample of this many optional item types.
pub const MAX_WEIGHED_TYPES: usize = 2000;
/// There, lacking a bin's worth of a resource costs this many bins: more than any way to get it.
pub const SHORTAGE_COST: f64 = 1e4;
/// A column with fewer items has no neighbours tried, since the oracle then does better.
pub const MIN_ITEMS_FOR_NEIGHBOURS: u64 = 5;
/// Slots of a column whose neighbours are sought together. Pairs give way in the first group alone, since
/// they grow as its square.
pub const SLOTS_PER_GROUP: usize = 6;
/// The oracle is not asked while so many neighbours of the columns lower the cost.
pub const ENOUGH_NEIGHBOURS: usize = 5;
/// A kind is not priced if its bound with split items, and one part in this many more, is too low for a
/// column. That much slack lets the checker confirm it with a coarse table.
pub const SPLIT_BOUND_SLACK: u128 = 50;
/// Items may be split in a kind that the oracle has not settled at this effort, some milliseconds,
pub const SPLITTING_EFFORT: u32 = 1;
/// and that is then worth at most this share more than it costs. Beyond that the bound would be poor.
pub const MAX_SPLIT_GAIN: f64 = 0.06;
/// The oracle gives up after this effort, about a second. Its table is much weaker than with one
/// resource, so where it has not ended by then it mostly never will.
pub const MAX_EFFORT_WITH_RESOURCES: u32 = 5;

// The schemes' programs

/// Rounding can put the first solution below the known bound, and a few rounds still improve it.
pub const MIN_ROUNDS: u64 = 10;
/// Stopping within epsilon/2 would do; going on to epsilon/8 gives fewer bins for little time.
pub const CLOSENESS: f64 = 8.0;
/// The share of epsilon below which the penalty of a bin's worth of items is negligible.
pub const NEGLIGIBLE_PENALTY: f64 = 1e-5;
/// A window is then at least 1/256 of its row's unit, which is 10^4 times HiGHS's tolerance.
pub const MAX_WINDOWS_PER_UNIT: f64 = 256.0;
/// Each round of refinement gains six digits or more, so 10^15 items need three.
pub const MAX_REFINEMENTS: u32 = 8;
/// A value this near to an integer is taken for it: ten times HiGHS's feasibility tolerance.
pub const INTEGRAL: f64 = 1e-6;

// Both simplex codes

/// Above this many rows, HiGHS's sparse factors beat a dense inverse. On random orders the two are level
/// at 400 to 550 sizes, and from 700 on HiGHS takes half the time.
pub const MAX_DENSE_ROWS: usize = 600;
/// Demands are scaled down to this, where an absolute tolerance of 10^-7 is still above round-off.
pub const MAX_DEMAND: f64 = (1 << 20) as f64;
/// The least coefficient that a program holds. HiGHS ignores those of 10^-9 and less.
pub const MIN_COEFFICIENT: f64 = 2e-9;
/// A reduced cost this near to zero is zero. Looser, and large programs would miss their bound.
pub const OPTIMALITY: f64 = 1e-9;

// The dense simplex

/// Entries of the inverse below this are round-off, and clearing them keeps updates sparse.
pub const NEGLIGIBLE: f64 = 1e-13;
/// Dividing by a smaller pivot would cost the inverse half its digits.
pub const MIN_PIVOT: f64 = 1e-7;
/// A starting basis is only a guess, so it takes none but safe pivots.
pub const MIN_CRASH_PIVOT: f64 = 1e-5;
/// A column whose reduced cost is further from zero has changed since it was basic.
pub const MAX_GUESS_ERROR: f64 = 1e-6;
/// Added to a row's price when choosing the row that a column replaces, so that free rows compete.
pub const CRASH_PRICE_OFFSET: f64 = 0.05;
/// The error in the duals past which the inverse is rebuilt, since it would decide optimality.
pub const MAX_DRIFT: f64 = OPTIMALITY;
/// A basis that drifts after this many rebuilds is ill-conditioned, and is taken as it is.
pub const MAX_RESTARTS: u32 = 20;
/// Breaks ties against cycling. It is also the feasibility tolerance, as in HiGHS.
pub const PERTURBATION: f64 = 1e-7;
/// The slack of the ratio test and the least step, small enough to keep the perturbation intact.
pub const RATIO_SLACK: f64 = PERTURBATION / 100.0;
/// Devex weights are estimates, and larger ones would shut a row out for good.
pub const MAX_DEVEX_WEIGHT: f64 = 1e8;
/// Pivots before the duals are computed afresh, which costs as much as a dense pivot.
pub const PIVOTS_PER_REFRESH: u64 = 500;
/// Pivots between two looks at the budget: a few milliseconds at the most rows.
pub const PIVOTS_PER_POLL: u64 = 32;
/// The same while a starting basis is built, where pivots are sparser.
pub const CRASH_PIVOTS_PER_POLL: usize = 64;
/// With fewer than one entry in this many, a scattered update beats the vector kernel.
pub const SPARSE_RATIO: usize = 12;

/// A higher limit on labels is left out of the oracle's table, since its layers would leave too few cells.
pub const MAX_TABLED_LIMIT: u64 = 64;
