//! A full bin that some packing below the target has, if there is any such packing.

use super::case::Case;
use super::model::{Kind, Model};
use super::{Fault, TOO_HARD, ensure};
use crate::copies::{batches, most_that_fit};
use crate::ties::Ties;

/// The format's limits on the sums that are listed.
const MAX_GAP: u64 = 1 << 30;
const MAX_STEPS: u64 = 1 << 32;

/// Checks the bin of `types`, and takes it out of `case`.
///
/// Whatever lies beside the first item can be traded for one item that fills its gap. If two fill it, and
/// every bin that is full enough holds one of them, the rest of that bin can be traded for the other.
pub(super) fn fix(model: &Model, case: &mut Case, types: &[usize]) -> Result<(), Fault> {
    let [Kind { capacity, cost: cost @ 1.., count: None, .. }] = model.kinds[..] else {
        return Err("a forced bin needs one unlimited kind of bin".into());
    };
    let is_plain = case
        .types
        .iter()
        .all(|it| it.tiers.is_empty() && it.sizes.is_empty() && *it.ties == Ties::free());
    let rising = case.types.iter().rev().map(|it| (it.size, it.count));
    ensure(
        is_plain
            && case.conflicts.is_empty()
            && case.floors.is_empty()
            && most_that_fit(rising, capacity) <= model.max_items,
        "a forced bin needs items that only their sizes set apart",
    )?;
    let volume: u128 = case.types.iter().map(|it| u128::from(it.size) * u128::from(it.count)).sum();
    let bins = model.target.saturating_sub(case.paid + 1) / u128::from(cost);
    let waste = bins.saturating_mul(capacity.into()).saturating_sub(volume);

    ensure((2..=3).contains(&types.len()), "a forced bin has two or three items")?;
    case.take(types)?;
    let sizes: Vec<u64> = types.iter().map(|&it| case.types[it].size).collect();
    let load: u128 = sizes.iter().copied().map(u128::from).sum();
    ensure(load == capacity.into(), "the forced bin is not exactly full")?;
    if let [_, second, third] = sizes[..] {
        let others = case.types.iter().filter(|it| it.size != second && it.size != third);
        let gap = second + third;
        let fullest = fullest(others.map(|it| (it.size, it.count)), gap)?;
        ensure(u128::from(gap - fullest) > waste, "other items fill the bin as well")?;
    }
    case.paid += u128::from(cost);
    case.drop_used_up();
    Ok(())
}

/// The largest sum of some of `items`, each a size and a count, that is at most `gap`.
fn fullest(items: impl Iterator<Item = (u64, u64)>, gap: u64) -> Result<u64, Fault> {
    ensure(gap <= MAX_GAP, TOO_HARD)?;
    // Bit n stands for a sum that leaves n of the gap.
    let mut rooms = vec![0u64; gap as usize / 64 + 2];
    rooms[gap as usize / 64] = 1 << (gap % 64);
    let mut steps = 0;
    for (size, count) in items.filter(|it| it.0 > 0) {
        for copies in batches(count.min(gap / size)) {
            let shift = (size * copies) as usize;
            for word in shift / 64..rooms.len() - 1 {
                let two_words = u128::from(rooms[word + 1]) << 64 | u128::from(rooms[word]);
                rooms[word - shift / 64] |= (two_words >> (shift % 64)) as u64;
            }
            steps += rooms.len() as u64;
            ensure(steps <= MAX_STEPS, TOO_HARD)?;
        }
    }
    let word = rooms.iter().position(|&it| it != 0).unwrap_or(0);
    Ok(gap - (64 * word as u64 + u64::from(rooms[word].trailing_zeros())))
}
