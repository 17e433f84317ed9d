//! Counting copies, for the checker's knapsacks. The solver has its own.

use num_integer::Integer;

/// Batches of 1, 2, 4, ... copies, some of which add up to every number up to `count`.
pub(crate) fn batches<T: Integer + Copy>(count: T) -> impl Iterator<Item = T> {
    let mut taken = T::zero();
    std::iter::from_fn(move || {
        let batch = (taken < count).then(|| (count - taken).min(taken + T::one()))?;
        taken = taken + batch;
        Some(batch)
    })
}

/// The most items that `room` holds. They come as sizes and counts, by rising size.
pub(crate) fn most_that_fit(items: impl Iterator<Item = (u64, u64)>, mut room: u64) -> u64 {
    let fitting = items.map(|(size, count)| {
        let copies = room.checked_div(size).map_or(count, |fit| fit.min(count));
        room -= copies * size;
        copies
    });
    fitting.sum()
}
