//! The inner loop: what swaps with a block of copies would change.

use super::clashes::Pairs;
use super::loading::{LANES, Loading, Row};

/// The blocks to look at: so many from the `first` on, but only `further` more once one has a swap.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub first: usize,
    pub count: usize,
    pub further: usize,
}

/// The best swap of one of `leaving`, which share a bin, that changes less than `most`, the number of
/// blocks that were looked at, and that of the swaps whose misfits were counted. Every processor finds the same.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(super) fn find(
    loading: &Loading,
    pairs: &Pairs,
    leaving: &[usize],
    order: Order,
    mut most: f32,
) -> (Option<[usize; 2]>, usize, usize) {
    let mut counted = 0;
    let (mut best, mut seen, mut end, mut block) = (None, 0, order.count, order.first);
    while seen < end {
        seen += 1;
        for &copy in leaving {
            let mut changes = match pairs.weights.is_empty() {
                true => by_load(loading, copy, block),
                false => with_clashes(loading, pairs, [copy, block], most),
            };
            // So far all misfits count as gone, so only a swap that is hopeful even then needs their true number.
            let mut hopeful = if loading.is_choosy { lanes_below(&changes, most) } else { 0 };
            while hopeful != 0 {
                let lane = hopeful.trailing_zeros() as usize % LANES;
                (hopeful, counted) = (hopeful & (hopeful - 1), counted + 1);
                changes[lane] += loading.misfits_after([copy, block * LANES + lane]);
            }
            if lanes_below(&changes, most) != 0 {
                let lower = |a: usize, b: usize| if changes[b] < changes[a] { b } else { a };
                let lane = (0..LANES).fold(0, lower);
                most = changes[lane];
                best = Some([copy, block * LANES + lane]);
                end = end.min(seen + order.further);
            }
        }
        block = if block + 1 < loading.blocks.len() { block + 1 } else { 0 };
    }
    (best, seen, counted)
}

/// A bit for each lane whose change is below `most`.
#[inline(always)]
fn lanes_below(changes: &Row, most: f32) -> u32 {
    (0..LANES).fold(0, |bits, lane| bits | u32::from(changes[lane] < most) << lane)
}

/// The change in the penalties and in the weighted excess of the levels. A branch here would keep the
/// compiler from working on all lanes at once.
#[inline(always)]
fn by_load(loading: &Loading, copy: usize, block: usize) -> Row {
    let above_zero = |excess: f32| if excess > 0.0 { excess } else { 0.0 };
    let (own, at, theirs) = (&loading.blocks[copy / LANES], copy % LANES, &loading.blocks[block]);
    let (home, ty, penalty, rejected, burden) =
        (own.home[at], own.ty[at], own.penalty[at], own.rejected[at], own.burden[at]);
    let mut changes = [0.0; LANES];
    for (lane, change) in changes.iter_mut().enumerate() {
        let is_idle = (theirs.home[lane] == home) | (theirs.ty[lane] == ty);
        let barrier = f32::from_bits(u32::from(is_idle).wrapping_neg() & f32::INFINITY.to_bits());
        let paid = (penalty - theirs.penalty[lane]) * (theirs.rejected[lane] - rejected);
        *change = paid - burden - theirs.burden[lane] + barrier;
    }
    for (own, theirs) in loading.levels_of(copy / LANES).iter().zip(loading.levels_of(block)) {
        let (size, excess, weight) = (own.size[at], own.excess[at], own.weight[at]);
        for (lane, change) in changes.iter_mut().enumerate() {
            let moved = size - theirs.size[lane];
            *change += above_zero(excess - moved) * weight
                + above_zero(theirs.excess[lane] + moved) * theirs.weight[lane];
        }
    }
    changes
}

/// The same with the change in the weight of the clashes, in full only where the sum may stay below `most`.
#[inline(always)]
fn with_clashes(loading: &Loading, pairs: &Pairs, [copy, block]: [usize; 2], most: f32) -> Row {
    const NONE: &Row = &[0.0; LANES];
    let mut changes = by_load(loading, copy, block);
    let (own, at, theirs) = (&loading.blocks[copy / LANES], copy % LANES, &loading.blocks[block]);
    let (table, scale) = (&loading.clashes.0, loading.scale);
    let (packed, clashes) = (1.0 - own.rejected[at], own.clashes[at]);
    // The two pass each other, so a clash between them is in neither bin.
    let mutual = pairs.weights[copy].get(block).unwrap_or(NONE);
    let received = table[own.home[at] as usize].get(block).unwrap_or(NONE);
    for (lane, change) in changes.iter_mut().enumerate() {
        *change +=
            ((received[lane] - mutual[lane]) * packed - clashes - theirs.clashes[lane]) * scale;
    }
    let mut hopeful = lanes_below(&changes, most);
    while hopeful != 0 {
        let lane = hopeful.trailing_zeros() as usize % LANES;
        hopeful &= hopeful - 1;
        let brought = table[theirs.home[lane] as usize][copy / LANES][at] - mutual[lane];
        changes[lane] += brought * (1.0 - theirs.rejected[lane]) * scale;
    }
    changes
}
