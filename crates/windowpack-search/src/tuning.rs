//! Tuning values, each with its reason. They steer the search, and no bound rests on any of them.
//! Work is in units of roughly a nanosecond.

use std::time::Duration;

use windowpack_lp::HAS_HIGHS;

/// The most rows, item types and items in a bin with which the program on the true sizes converges
/// quickly. Beyond any of them, grids first give a packing and a bound.
pub const QUICK_PROGRAM: (usize, usize, u64) = (1200, 5_000, 64);
/// Beyond these it would not converge within the default time.
pub const SOLVABLE_PROGRAM: (usize, usize, u64) =
    (if HAS_HIGHS { 3000 } else { MAX_DENSE_ROWS }, 50_000, u64::MAX);
/// Without HiGHS the dense simplex takes every program, and its time and memory grow as the square
/// of the rows. So larger programs are not set up.
const MAX_DENSE_ROWS: usize = 1500;
/// With at most this many items in the average bin, grids treat none as small, and use templates.
pub const FEW_PER_BIN: f64 = 24.0;
/// The simple bounds count items of which at most this many share a bin. Smaller items are bounded
/// about as well by their volume.
pub const MAX_LARGE_PER_BIN: u64 = 32;
/// The checker's table heeds a limit on labels up to this, and could not confirm a bound by a higher one.
pub const MAX_CHECKED_LIMIT: u64 = 256;
/// The work allowed for the integer cover of a price list. A search for one that ends at all mostly
/// ends within a millisecond.
pub const COVER_WORK: u64 = 30_000_000;

/// The work allowed for a clique. Its checker tries as many pairs again.
pub const CLIQUE_WORK: u64 = 300_000_000;

pub mod greedy {
    use super::Duration;

    /// The heuristics finish on all but huge problems even when the time is up.
    pub const GRACE: Duration = Duration::from_millis(50);
    /// From this many item types, each rule takes about as long as the first grid, which does better.
    pub const HUGE_TYPES: usize = 200_000;
    /// With fewer items in the average bin, no rule comes near what a grid gives a huge problem.
    pub const MIN_ITEMS_PER_BIN: f64 = 5.0;
    /// Below this many item types, a second thread costs more than it saves.
    pub const MIN_TYPES_FOR_THREADS: usize = 5000;
}

pub mod local {

    /// Local search works on a sample of this many bins, which includes the emptiest. A pass over
    /// more would rarely find more swaps.
    pub const MAX_BINS: usize = 1200;
    /// A bin with a single item and less room than this share is left out of a sample, since mostly
    /// nothing fits that room.
    pub const STUCK_ROOM_DIVISOR: u64 = 8;
    /// The most items in a sample. They are listed one by one, so this bounds the memory.
    pub const MAX_ITEMS: u64 = 80_000;
    /// The most weights of clashes in a sample: 16 MB.
    pub const MAX_PAIRS: u64 = 1 << 22;
    /// Items of one bin, or of the pool, that a swap chooses from. Their pairs grow as its square.
    pub const MAX_CHOICES: usize = 12;
    /// The most that a weight grows in a pass without a swap: enough to reorder items of like size.
    pub const MAX_GROWTH: f64 = 0.2;
    /// Under a count limit, a bin's places together weigh this much and its capacity weighs 1. So
    /// the count decides only between items of like size.
    pub const PLACE_WEIGHT: f64 = 0.1;
    /// Without a count limit an item weighs this much more, so that one of size zero moves too.
    pub const LEAST_WEIGHT: f64 = 1e-9;
    /// Weights are scaled down by this once one reaches it, long before they overflow.
    pub const MAX_WEIGHT: f64 = 1e100;
    /// A swap must gain this share, or round-off would trade equal items for ever.
    pub const MIN_GAIN: f64 = 1e-12;
    /// The work for each item in the first try at a cheaper choice of bins and rejections. Most
    /// tries that succeed take less.
    pub const TRY_WORK_PER_PIECE: u64 = 5000;
    /// After each failed try the work grows by one part in this many, so that a hard choice is
    /// packed in the end.
    pub const TRY_GROWTH_DIVISOR: u64 = 16;
    /// Some tries may add bins of only this many kinds. Among hundreds of kinds, the cheapest
    /// choice changes so many bins that it cannot be packed.
    pub const NEW_KINDS: usize = 6;
    /// Splitting keeps a bit for each piece and each unit of a bin. This many take 4 MB, and half a
    /// millisecond for a bin.
    pub const MAX_SPLIT_BITS: u64 = 1 << 25;
    /// The work on the first sample of bins.
    pub const SAMPLE_WORK: u64 = 150_000_000;
    /// Where any few bins can be improved, it is only this, or so many times the work of drawing the sample.
    pub const LEAST_SAMPLE_WORK: u64 = 20_000_000;
    pub const SAMPLINGS_PER_SAMPLE: u64 = 8;
    /// Such a sample has an item for each so much of its work, which is enough to anneal it,
    pub const WORK_PER_SAMPLED_ITEM: u64 = 25_000;
    /// but at least this many bins.
    pub const LEAST_BINS: usize = 8;
    /// Such samples follow each other quickly, so they choose among this many times the emptiest bins they need.
    pub const EMPTIEST_CHOICE: usize = 6;
    /// Up to this many items are better searched all at once.
    pub const MAX_WHOLE_ITEMS: u64 = 1200;
    /// The rejected copies of one type that take part. The bins seldom admit more at once.
    pub const MAX_REJECTED_COPIES: u64 = 12;
}

pub mod overfill {
    /// How an attempt treats its weights.
    pub struct Pace {
        /// The share of the steps that an overfull bin takes, while there is one.
        pub focus: f32,
        /// The blocks that are still looked at once one has a swap.
        pub further: usize,
        /// A weight grows by about this share at a time.
        pub growth: f32,
        /// Once in so many steps, each weight keeps the share `decay` of what it has above `floor` times its start.
        pub decay_period: u32,
        pub decay: f32,
        pub floor: f32,
        /// The same share for the pairs that clash.
        pub pair_decay: f32,
        /// What a clash weighs at the start: in full bins, or where there are penalties, in mean penalties.
        pub clash: f32,
        /// That of the first attempt at a choice of bins. Most that succeed take less.
        pub work_per_copy: usize,
    }

    /// Where all items must be packed, quick steps and steep weights get out of dead ends soonest. There are
    /// many pairs, so each must remember long.
    pub const BREAKOUT: Pace = Pace {
        focus: 1.0,
        further: 2,
        growth: 1.0,
        decay_period: 32,
        decay: 0.88,
        floor: 1.0,
        pair_decay: 0.99,
        clash: 0.5,
        work_per_copy: 3000,
    };
    /// With penalties, each swap should be the best, and clashes so light that items can pass through bins.
    pub const ANNEALING: Pace = Pace {
        focus: 0.4,
        further: 20,
        growth: 0.6,
        decay_period: 20,
        decay: 0.8,
        floor: 0.1,
        pair_decay: 0.6,
        clash: 0.2,
        work_per_copy: 20_000,
    };
    /// At first a random swap may cost about this share of the mean penalty. Dense conflicts want that much,
    pub const FIRST_HEAT: f32 = 0.18;
    /// and tight resources what is left after it has halved so often.
    pub const HALVINGS: f32 = 4.5;
    /// A step looks at so many blocks at the most, some four thousand copies,
    pub const MAX_BLOCKS: usize = 256;
    /// and at so many copies of the overfull bin. More would slow it for little gain.
    pub const MAX_LEAVING: usize = 24;
    /// A level's weight stops at this many times its start, far below overflow.
    pub const MAX_WEIGHT: f32 = 1e9;
    /// A swap must remove this share of a bin's excess, or round-off would trade items for ever.
    pub const MIN_GAIN: f32 = 1e-4;
    /// A pair's weight starts at this, and grows by as much. Steeper growth colours graphs far worse.
    pub const PAIR_WEIGHT: f32 = 64.0;
    /// Sums of up to 64 weights like this are exact.
    pub const MAX_PAIR_WEIGHT: f32 = 262_144.0;
    /// If the bins have not all fitted for so many steps for each copy, overfull ones take every step until they do.
    pub const STRAY_STEPS_PER_COPY: usize = 5;

    /// The work between two looks at the clock.
    pub const WORK_PER_POLL: u64 = 20_000;

    /// Each further attempt at a choice of bins gets this many times the last, so that a hard choice is packed in the end.
    pub const EFFORT_GROWTH: f64 = 2.0;
    /// Random changes to the bins, of which the most promising is tried.
    pub const DRAWN_CHANGES: usize = 200;
    /// The search is stuck after so many such draws in a row that save nothing.
    pub const MAX_IDLE_DRAWS: usize = 50;
    /// A change closes up to this many bins, since the next cheaper mix of kinds may lie far off.
    pub const MAX_CLOSED: usize = 8;
    /// Each is the one that holds least for its cost among up to this many.
    pub const TOURNAMENT: usize = 6;
    /// It opens the kind that offers most for its cost among one for each so many kinds, and this many at most.
    pub const KINDS_PER_RIVAL: usize = 8;
    pub const MAX_RIVALS: usize = 8;
    /// A change must leave enough bins for the members of so many of the largest labels, and needs.
    pub const MAX_COUNTED_LABELS: usize = 8;
    /// Sums of sizes may be this share too high by round-off, and a choice that just fits must not be lost.
    pub const ROUND_OFF: f64 = 1e-12;
    /// Using less of the spare room than this makes a change no easier.
    pub const LEAST_USED_SHARE: f64 = 0.05;
}

pub mod balance {
    /// From this many units in an item, sizes are measurements rather than counts.
    pub const MEASURED_SIZE: u64 = 10_000_000;
    /// With measured sizes, a gap below this share is not noticed: it is a third of a second in an
    /// hour.
    pub const MEASURED_GAP: f64 = 1e-4;
    /// Measurements vary by about this share from run to run, so a gap below it matters little.
    pub const NEAR_GAP: f64 = 5e-3;
    /// The work that is still spent on a gap below `NEAR_GAP`.
    pub const NEAR_WORK: u64 = 200_000_000;
    /// Measured loads are levelled to one part in this many, well within the gap.
    pub const LEVELLED_PARTS: u64 = 100_000;
    /// Levelling gets this much work, and more for each slot of a pattern. Most of it ends far sooner.
    pub const LEVELLING_WORK: u64 = 30_000_000;
    pub const LEVELLING_WORK_PER_SLOT: u64 = 3000;
    /// The work for one capacity in the first round, and more for each item type. Most are decided in a tenth.
    pub const FIRST_TRY_WORK: u64 = 150_000_000;
    pub const TRY_WORK_PER_TYPE: u64 = 5000;
    /// The optimum is mostly at the bound or just above, so tries start there and step up by this factor.
    pub const STRIDE_GROWTH: u128 = 3;
    /// With several resources the bound is seldom reached, so the first stride is this part of the gap.
    pub const FIRST_STRIDE_DIVISOR: u128 = 8;
}

pub mod grid {
    use super::Duration;

    /// Highly composite, so that halves, thirds and their like fall on cell boundaries.
    pub const CELLS: [u64; 8] = [120, 360, 720, 1440, 2880, 5760, 11_520, 23_040];
    /// A program with more rows takes longer than the default time.
    pub const MAX_TYPES: usize = if super::HAS_HIGHS { 4000 } else { super::MAX_DENSE_ROWS };
    /// A grid blurs the cost by about one cell for each bin. It is skipped if the gap is below this
    /// share of that.
    pub const MIN_GAP_IN_CELLS: f64 = 0.1;
    /// Packing so many item types takes about as long as the next grid's program does for each
    /// squared row of this one. The next grid has two or three times the rows.
    pub const TYPES_PER_SQUARED_TYPE: usize = 12;
    /// Grids from this one on are never skipped as too cheap. Sizes that fall into few of its cells
    /// may fall into few cells of any finer grid too.
    pub const FINEST_SKIPPED: u64 = 1440;
    /// The most work for squeezing a grid's packing. If it has not ended or stalled by then, a finer grid is quicker.
    pub const SQUEEZE_WORK: u64 = 2_000_000_000;
    /// With penalties or a stock, local search gets a third of each grid's work, since the next grid usually gains more.
    pub const LOCAL_SEARCH_DIVISOR: u64 = 3;
    /// An item is small if this many fit in a bin. The program packs small items in fractions,
    /// which then errs by little.
    pub const SMALL_ITEMS_PER_BIN: u64 = 32;
    /// A size is frequent if it has one in this many items, which bounds the rows that frequent sizes add.
    pub const MAX_FREQUENT_SIZES: u64 = 200;
    /// A size with fewer copies is not treated as frequent, since packing it badly costs few bins.
    pub const MIN_FREQUENT_COUNT: u64 = 100;
    /// Frequent sizes get their own classes only if they hold one in this many items. Otherwise the
    /// other items can fill any gap beside them.
    pub const FREQUENT_SHARE_DIVISOR: u64 = 4;
    /// With frequent sizes, the mean program measures a bin in this many units. More make its
    /// oracle slow.
    pub const FREQUENT_UNITS: u64 = 16_384;
    /// Small items' sizes are held in this fraction of a cell, since most are far below one.
    pub const SMALL_SCALE: u64 = 1 << 32;
    /// A grid blurs the cost by about 1/cells, so its program is solved to this share of that.
    pub const PRECISION: f64 = 0.05;
    /// At this effort the oracle's table resolves every cell. More effort would only prove what no
    /// bound needs.
    pub const PRICING_EFFORT: u32 = 3;
    /// A number of bins this near to an integer is that integer: ten times the simplex's tolerance.
    pub const INTEGRAL: f64 = 1e-6;
    /// A remainder of at most this many item types has a quick linear program, and gets the default method.
    pub const MAX_REMAINDER_TYPES: usize = 1000;
    /// It may take this share of the gap that the whole problem is allowed.
    pub const REMAINDER_GAP_SHARE: f64 = 0.25;
    /// A remainder is a few bins of the cost, so it gets a tenth of a second.
    pub const REMAINDER_WORK: u64 = 100_000_000;
    /// Up to this count limit the grid resolves small items too, which a certificate needs where
    /// their prices do not lie on a line.
    pub const MAX_RESOLVED_ITEMS: u64 = 64;
    /// A program that is interrupted gets this much more time to be turned into a packing and a
    /// certificate.
    pub const GRACE: Duration = Duration::from_millis(30);
    /// With more item types, packing a solution outlasts the grace and would only delay the end.
    pub const MAX_TYPES_IN_GRACE: usize = 100_000;
}

pub mod templates {
    /// The share of a column's bins that one round fills, given the `items` in one bin. A bin with
    /// an item above half its capacity counts as having one item. Bins of few items need the widest
    /// choice of items, so they go first. Bins of many items can still be closed at the end.
    pub fn share(items: u64) -> f64 {
        match items {
            ..=2 => 0.95,
            3 => 0.8,
            _ => 0.5,
        }
    }

    /// The room, in half cells, by which a bin may differ from its plan. With less, the items that no
    /// template could use pile up in the remainder.
    pub const TOLERANCE: u64 = 3;
    /// Items that leave at most this many cells of a bin get their partners before the first round.
    /// So do those whose room exceeds the supply of items that fit it.
    pub const GAP_CELLS: u64 = 6;
    /// That does not apply to room above this share of a bin, where a greedy choice would cost more
    /// than it saves.
    pub const MAX_GAP_DIVISOR: u64 = 6;
    /// With fewer items left, the rounds end and the default method takes the rest, since most
    /// classes then hold one item or none.
    pub const MIN_ITEMS: u64 = 500;
    /// The rounds also end once one of them packs less than one item in this many.
    pub const MIN_PROGRESS_DIVISOR: u64 = 6;
}

pub mod certificate {
    /// Merge steps allowed to the checker's knapsack: half its limit, at a few nanoseconds each.
    pub const MAX_STEPS: f64 = (1u64 << 31) as f64;
    /// Prices are tried at larger capacities only where that takes milliseconds.
    pub const MAX_STEPS_FOR_REUSE: f64 = (1u64 << 25) as f64;
    /// With many items, reading them takes a part of the checker's time.
    pub const MAX_STEPS_WITH_MANY_ITEMS: f64 = (1u64 << 28) as f64;
    /// From this many items, reading them takes a noticeable time.
    pub const MANY_ITEMS: u64 = 100_000;
    /// Selections that the checker may store: a quarter of its limit, since this is an estimate.
    pub const MAX_STATES: f64 = (1 << 23) as f64;
    /// With more items in a bin, counting their combinations gives no useful estimate.
    pub const MAX_COUNTED_ITEMS: u64 = 200;
    /// The oracle starts with its finest table here. It is called only once, and any slack in its
    /// answer weakens the certificate.
    pub const ORACLE_EFFORT: u32 = 4;
}

pub mod exact {
    /// Values this near to an integer are taken for it: well above the simplex's perturbation.
    pub const INTEGRAL: f64 = 1e-4;
    /// A value this near to a proved bound, in cost units, has reached it.
    pub const VALUE_TOLERANCE: f64 = 1e-7;
    /// A node's integer cover is sought for about as long as a small program takes.
    pub const NODE_COVER_WORK: u64 = 300_000;
    /// Bins are rounded up from 0.6, so that two columns at a half do not both take the same items.
    pub const ROUNDING_BIAS: f64 = 0.4;
    /// Bins of the best packing that start the root, for each size. A basis needs about one.
    pub const START_COLUMNS_PER_SIZE: usize = 2;
    /// The tree's rounds start short, since most trees are small.
    pub const FIRST_ROUND_WORK: u64 = 20_000_000;
    /// Local search has had its turn before the tree, so it starts with this share of the helper's work.
    pub const SEARCHING_SHARE: f64 = 0.25;
    /// A turn of the root program counts as an advance if it brings the value this much nearer to the bound.
    pub const LEAST_ADVANCE: f64 = 0.1;
    /// Items are split no more once that could raise the bound by less than this share of the gap.
    pub const SPLITTING_GAP: f64 = 0.3;
}

pub mod rounds {
    /// With dominance, local search often ends the matter within this work.
    pub const OPENING_WORK: u64 = 500_000;
    /// Without it, each cheaper packing at the start allows this much more work for each item type.
    pub const OPENING_WORK_PER_TYPE: u64 = 40_000;
    /// The first round of a program that may be slow. Most end within it, and going on later takes a new inverse.
    pub const FIRST_WORK: u64 = 300_000_000;
    /// With plain bins of at most so many items, the program mostly ends and gives the best packing. Each pause
    /// costs it some percent, so the first round has this work, and local search this share of it.
    pub const SPARSE_ITEMS_PER_BIN: u64 = 8;
    pub const FIRST_SPARSE_ROUND: (u64, f64) = (4_000_000_000, 0.25);
    /// The tree's rounds grow by half up to this, so that it never waits long for a better packing.
    pub const MAX_WORK: u64 = 2_000_000_000;

    /// A program that makes no advance while packings improve loses half its share each time, down to this.
    pub const LEAST_LEADING_SHARE: f64 = 0.25;
    /// The least share of local search in the helping lane, and that after it has found the best packing. Even
    /// with nothing else to do the lane then rests, since two busy threads often slow each other.
    pub const SEARCHING_SHARES: (f64, f64) = (0.125, 0.9);
}

pub mod forced {
    /// Each forced bin adds one to the depth of the proof, which the format limits to 10,000.
    pub const MAX_ITEMS: u64 = 10_000;
    /// The table of subset sums has a bit for each unit of room. Above this capacity, one test
    /// takes a tenth of a second.
    pub const MAX_CAPACITY: u64 = 10_000_000;
    /// The search ends after this much work without a forced bin of three items. Most problems have
    /// none, and must not wait long.
    pub const WORK_PER_BIN: u64 = 20_000_000;
}

pub mod dive {
    /// Proving that a node fails is not worth a dive's time.
    pub const PRICING_EFFORT: u32 = 2;
    /// Bins tried at a branch point. If these all fail, the mistake lies higher up.
    pub const ALTERNATIVES: usize = 4;
    /// In a randomized dive, the chance of fixing one bin fewer than the solution has, and the
    /// noise on the values that rank fractional bins. Dives then differ, yet mostly follow the
    /// solution.
    pub const RANDOMNESS: f64 = 0.3;
    /// If the solution has more integral bins than this, fixing them is a step of its own. Fewer
    /// are fixed together with the next fractional bin, which saves a solve.
    pub const MAX_BINS_BESIDE_A_GUESS: u64 = 3;

    /// The last node to solve, if the first dead end came at `nodes`. Mistakes near the bottom are
    /// mended within half as many again, and others are better left to a new dive.
    pub fn last_node(nodes: usize) -> usize {
        nodes + nodes / 2 + 10
    }
}

pub mod cuts {
    /// A cut that is violated by less moves the bound too little to pay for its row.
    pub const MIN_VIOLATION: f64 = 0.02;
    /// Violations are ranked to this many parts of a bin, so that round-off does not order them.
    pub const VIOLATION_STEPS: f64 = 1e4;
    /// The oracle's table ignores cuts, so each one makes pricing slower.
    pub const MAX_CUTS: usize = 100;
    /// Cuts of one round overlap in effect, and the next solution shows which are still needed.
    pub const MAX_CUTS_PER_ROUND: usize = 20;
    /// Spreads a round's cuts over different items.
    pub const MAX_CUTS_PER_ITEM: u32 = 2;
}

pub mod tree {
    /// A node whose value is this near to the best cost, in bins, is past what floats can resolve.
    pub const RESOLUTION: f64 = 1e-8;
    /// Bounds the memory of the open nodes, to about 200 MB.
    pub const MAX_OPEN_COLUMNS: usize = 1_500_000;
    /// A depth-first search this deep will not come back up in any time allowed.
    pub const MAX_OPEN_NODES: usize = 2000;
    /// The root's cuts serve every node, so it gets more rounds than their one.
    pub const ROOT_CUT_ROUNDS: usize = 10;
    /// Parting two items of one label takes one more of the places that a limit on different labels leaves, so
    /// such a pair moves the bound more than another of its size.
    pub const SAME_CLASS_WEIGHT: f64 = 100.0;
    /// Each quota is a row with an entry for most rejections, which slows every pivot below it.
    pub const MAX_QUOTAS: usize = 30;
}
