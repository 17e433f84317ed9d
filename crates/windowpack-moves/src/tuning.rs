//! The search's constants. They were chosen on generated jobs with 3% of the items added or removed.

/// More new bins than this stay patterns, which the search leaves alone.
pub const MAX_NEW_BINS: u64 = 20_000;

pub mod numbering {
    /// A home that loses all its choices to others chooses again.
    pub const ROUNDS: usize = 4;
    pub const CHOICES: usize = 8;
    /// In one round, which keeps it to some hundredths of a second.
    pub const COMPARISONS: usize = 2_000_000;
}

/// A kick that adds one move is kept about once in fifty times.
pub const TEMPERATURE: f64 = 0.25;
/// A plan that is so many steps from the best returns to it.
pub const MAX_STRAYING: usize = 2000;

/// Emptying a bin takes at least a move for each piece, so no lower price saves anything.
pub const FIRST_PRICE: f64 = 1.0;
pub const LOWEST_PRICE: f64 = 0.5;
pub const HIGHEST_PRICE: f64 = 1e3;
/// The last digits of a time are a tiny part of a piece.
pub const HIGHEST_PRICE_OF_TIME: f64 = 1e9;
/// By each kick that saves nothing while the plan is too dear, and by each while it is not.
pub const PRICE_RISE: f64 = 1.02;
pub const PRICE_FALL: f64 = 0.998;
/// It only breaks ties, so that no more is paid than the moves need.
pub const PRICE_BELOW_GOAL: f64 = 0.01;
pub const UNPLACED_PRICE: f64 = 1e4;

/// The shares of the kicks that try to save, and of the others those that send a piece home.
pub const SAVING_WHILE_DEAR: f64 = 0.6;
pub const SAVING_OTHERWISE: f64 = 0.2;
pub const GOING_HOME: f64 = 0.7;
/// Of those, the share that restores the whole bin.
pub const WHOLE_BIN: f64 = 0.2;
pub const ACROSS_GROUPS: f64 = 0.1;
/// How often bins are changed although that cannot pay without other items left out.
pub const TRADING: f64 = 0.05;
/// The bins that a kick closes and opens are drawn from these, up to so many times.
pub const CLOSINGS: [usize; 7] = [0, 1, 1, 1, 1, 2, 3];
pub const OPENINGS: [usize; 6] = [0, 0, 0, 1, 1, 2];
pub const TRIES: usize = 12;
/// How often a piece that could stay out displaces another instead, and how many may in one repair.
pub const FORCING: f64 = 0.3;
pub const MAX_FORCED: usize = 3;
pub const MAX_KINDS: usize = 64;
pub const MAX_SHAKEN: usize = 3;
pub const DRAWS: usize = 8;

/// The bins, the rows that are left out, and the rows of an overfull bin that a step looks at.
pub const MAX_TARGETS: usize = 40;
pub const MAX_SPARE: usize = 24;
pub const MAX_ENTRIES: usize = 24;
/// More copies of a row than this are placed in batches.
pub const MAX_COPIES: u64 = 16;
pub const STEPS: u64 = 24;
pub const STEPS_PER_FAULT: u64 = 3;
/// A repair goes on with so many moves too many, since some pieces may yet return.
pub const MARGIN: f64 = 2.0;
/// Any overload counts as this many mean pieces more, since the least takes a move too.
pub const LEAST_OVERLOAD: f64 = 0.3;
/// The moves that an overload of one mean piece is worth at first, from the least to so many times that.
pub const LEAST_WEIGHT: f64 = 2.0;
pub const WEIGHT_SPAN: f64 = 10.0;
pub const WEIGHT_GROWTH: f64 = 1.6;
/// Nearly even bins have crumbs of room. At this weight an overload is shared among those, and not passed on whole.
pub const STRICT_WEIGHT: f64 = 1e9;
/// The weights differ at random, and so decide between bins that have room.
pub const TIE_BREAK: f64 = 1e-3;

pub const KICK_WORK: u64 = 5000;
pub const BIN_WORK: u64 = 50;
pub const STEP_WORK: u64 = 150;
pub const FIT_WORK: u64 = 20;
pub const GLANCE_WORK: u64 = 4;
pub const RESOURCE_WORK: u64 = 3;
