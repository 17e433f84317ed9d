//! Merging equal neighbours in a list.

/// Replaces each run of values that are `equal` by its first, after it has absorbed the others.
pub fn merge_equal_neighbours<T>(
    values: &mut Vec<T>,
    equal: impl Fn(&T, &T) -> bool,
    absorb: impl Fn(&mut T, &T),
) {
    values.dedup_by(|next, kept| {
        let merges = equal(kept, next);
        if merges {
            absorb(kept, next);
        }
        merges
    });
}
