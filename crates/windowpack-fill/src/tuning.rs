//! Tuning values and work formulas, each with its reason. Work is in units of roughly a nanosecond.

/// Pairs tried when closing a bin: many among few item types, where each bin counts, and a dozen among a
/// million, where the first few already fit well.
pub fn closing_tries(types: usize) -> usize {
    (8_000_000 / types).clamp(12, 2000)
}

/// Bins filled between two questions whether to go on, so that the clock costs next to nothing.
pub const BINS_PER_POLL: usize = 512;
/// Sizes in a bucket of the index: two cache lines.
pub const SIZES_PER_BUCKET: usize = 16;

/// The work of indexing one item type for a pool.
pub const INDEX_WORK: u64 = 15;
/// The work of making or visiting one pattern: an allocation and a short sort.
pub const PATTERN_WORK: u64 = 60;

/// The work of finding an item by its size. Cache misses make it grow with the number of item types.
pub fn lookup_work(types: usize) -> u64 {
    match types {
        ..20_000 => 20,
        _ => 40,
    }
}

/// Different items of a bin whose pairs may be exchanged. The pairs grow as its square.
pub const MAX_PAIRED_SLOTS: usize = 14;

/// The work of looking for an exchange between two bins: a binary search for each subset of one.
pub fn exchange_work(subsets: usize) -> u64 {
    40 + 10 * subsets as u64
}

/// Pairs drawn to close a bin. Among thousands of sizes, one of the first few fits exactly.
pub const CLOSING_DRAWS: usize = 30;
/// Room below this share of a bin is not worth another draw.
pub const NEGLIGIBLE_ROOM_DIVISOR: u64 = 200_000;
/// A bin that wants more items takes several copies at a draw, so that work does not grow with counts.
pub const MAX_DRAWS_PER_BIN: u64 = 32;
/// Under a count limit, a bin takes at least this part of its share of the items. With less, small
/// items are left over at the end. With the whole share, too few may be left to close the last
/// bins.
pub const SHARE_UNDER_A_LIMIT: f64 = 0.7;
/// The probabilities of the draw are computed afresh once the pool has changed by one part in this
/// many.
pub const STALE_DIVISOR: u64 = 8;
/// The templates take turns in this many passes, each of which fills a part of every template's
/// bins.
pub const TEMPLATE_PASSES: u64 = 4;
/// A template's bin is repeated until it has used one part in this many of its rarest item. If it
/// used all copies, sizes would run out and the last bins could not be closed.
pub const REPEAT_DIVISOR: u64 = 3;

/// Longest-first gives copies out one by one for this many rounds of the bins, and then all at once.
pub const MAX_SINGLE_ROUNDS: usize = 16;
/// The work of finding the lightest bin, and of adding to it.
pub const HEAP_WORK: u64 = 150;
/// Each item looks at the lightest bin of every speed, and so many looks count as that work again.
pub const SPEEDS_PER_HEAP_WORK: usize = 16;
/// Levelling tries single items with this many partners before it lists pairs, which takes longer.
pub const PARTNERS_BEFORE_PAIRS: usize = 8;
/// Levelling doubles the number of partners once less than one try in this many succeeds.
pub const USEFUL_ROUND_DIVISOR: usize = 4;

/// Levelling gives up on an item after so many partners that its ties rule out. Often they rule out all.
pub const MAX_BARRED_TRIES: usize = 8;

pub mod resources {
    /// Item types that a step chooses from. Local search makes up for what more would gain.
    pub const MAX_CANDIDATES: usize = 256;
    /// A bin wastes up to this part of its capacity to take a label whole, which spares a place for another.
    pub const SNUG_DIVISOR: u64 = 10;
    /// A step takes one part in this many of the copies that fit.
    pub const BATCH_DIVISOR: u64 = 4;
    /// Kinds of bin that are filled on trial, at the most.
    pub const MAX_TRIED_KINDS: usize = 32;

    /// The work of testing whether one item fits a bin with so many `tags`.
    pub fn look_work(tags: usize) -> u64 {
        8 + 4 * tags.min(16) as u64
    }

    /// First fit tries this many item types in a row, and then every second, every fourth and so on. No
    /// limit ends it, so it tries fewer where it has many `patterns` still to fill.
    pub fn tries_per_stride(patterns: usize) -> usize {
        (10_000_000 / patterns.max(1)).clamp(32, 1000)
    }

    /// The best kind is chosen afresh for one bin in this many, which keeps all trials to a tenth of a second.
    pub fn bins_per_trial(types: usize, kinds: usize) -> usize {
        1 + types * kinds.min(MAX_TRIED_KINDS) / 50_000
    }
}

pub mod squeeze {
    /// Copies of repeated bins are listed up to this many pieces, so that work does not grow with counts.
    pub const EXTRA_PIECES: u64 = 300_000;
    /// Full bins take part only until each size is found in this many bins of three items or more.
    pub const HOLDERS: u8 = 2;
    /// The first batch empties as many bins as this share of the total room can hold, which nearly
    /// always succeeds.
    pub const FIRST_BATCH_DIVISOR: u64 = 32;
    /// Each batch goes through all bins once, so they grow fast.
    pub const BATCH_GROWTH: u64 = 3;
    /// A bin with a single item and less room than this share takes no part, since mostly nothing
    /// fits that room.
    pub const STUCK_ROOM_DIVISOR: u64 = 8;
    /// Pieces of a bin whose pairs are tried. The pairs grow as its square.
    pub const MAX_PAIRED_PIECES: usize = 8;
    /// Progress means that the total excess falls by one part in this many. Otherwise tiny gains
    /// could keep the search going for ever.
    pub const PROGRESS_DIVISOR: i128 = 8;

    /// The work of one try. Cache misses make it grow with the number of `pieces` and of `bins`.
    pub fn try_work(pieces: usize, bins: usize) -> u64 {
        60 + (pieces.min(1_000_000) / 10_000 + bins.min(400_000) / 1000) as u64
    }

    /// The work without progress after which squeezing gives up. It grows with the problem, since
    /// an excess meets the last bin with room only by chance.
    pub fn patience(pieces: usize, bins: usize) -> u64 {
        (20_000_000 + 400 * pieces + 1000 * bins) as u64
    }

    /// The work of trying the pairs of so many `pieces`.
    pub fn pair_work(pieces: usize) -> u64 {
        60 + 2 * pieces.pow(2) as u64
    }

    /// Bins with more pieces take no part. A swap scans all pieces of its bins, and the heuristics
    /// fill such bins well.
    pub const MAX_PIECES_PER_BIN: u64 = 4096;
    /// Items of an overfull bin that are tried for one swap.
    pub const TRIES: usize = 6;
    /// Pairs leave less often than single items, since few bins have a place for the second.
    pub const PAIR_CHANCE: f32 = 0.33;
    /// The chance of making a swap that moves only a part of an excess and gains nothing. Mostly it
    /// is better to wait for one that moves all of it.
    pub const PARTIAL_SWAP_CHANCE: f32 = 0.05;
    /// Pieces of about the wanted size whose bins are looked at. They share a cache line.
    pub const NEIGHBOURS: usize = 4;
    /// The work of moving the pieces of a swap.
    pub const SWAP_WORK: u64 = 150;
    /// Swaps between two looks at the clock.
    pub const STEPS_PER_POLL: u64 = 256;
}
