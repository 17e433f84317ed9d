//! The explicit inverse of a basis.

use super::kernels::{self, LANES};
use crate::tuning::{NEGLIGIBLE, SPARSE_RATIO};
use crate::work;

/// Stored by columns: column `i` belongs to program row `i`, and entry `p` to basis position `p`.
/// Vectors by position are padded with zeros to [`stride`](Self::stride).
#[derive(Debug, Default)]
pub(super) struct Inverse {
    storage: Vec<f64>,
    /// Where the entries start in `storage`: on a cache line.
    start: usize,
    size: usize,
    stride: usize,
}

impl Inverse {
    /// Becomes the inverse of the basis of all slacks, which is minus the identity.
    pub fn reset(&mut self, size: usize) {
        // An odd number of cache lines spreads the entries of one position over all cache sets.
        (self.size, self.stride) = (size, (size.div_ceil(LANES) | 1) * LANES);
        self.storage.clear();
        self.storage.resize(size * self.stride + LANES, 0.0);
        self.start = self.storage.as_ptr().align_offset(64).min(LANES);
        self.storage[self.start..]
            .iter_mut()
            .step_by(self.stride + 1)
            .take(size)
            .for_each(|entry| *entry = -1.0);
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    /// `out = inverse * column`. Returns the squared norm of `out`.
    pub fn times(&self, column: &[(u32, f64)], out: &mut [f64]) -> f64 {
        kernels::combine(&self.storage[self.start..], column, out)
    }

    /// `out = vector * inverse`.
    pub fn project(&self, vector: &[f64], out: &mut [f64]) {
        kernels::project(&self.storage[self.start..], vector, out);
    }

    /// Lists the non-zero entries of the row of `position`.
    pub fn row(&mut self, position: usize, row: &mut Vec<(u32, f64)>) {
        row.resize(self.size, (0, 0.0));
        let mut length = 0;
        for (column, entries) in
            (0..).zip(self.storage[self.start..].chunks_exact_mut(self.stride)).take(self.size)
        {
            let entry = entries[position];
            row[length] = (column, entry);
            length += usize::from(entry.abs() > NEGLIGIBLE);
            entries[position] = if entry.abs() > NEGLIGIBLE { entry } else { 0.0 };
        }
        row.truncate(length);
    }

    /// Puts the column whose image is `image` at `position`, whose [`row`](Self::row) is given.
    /// Leaves `image` scaled. Returns the work done.
    pub fn pivot(&mut self, position: usize, image: &mut [f64], row: &[(u32, f64)]) -> u64 {
        let scale = image[position].recip();
        image[position] -= 1.0;
        let mut moving = 0;
        for entry in image.iter_mut() {
            moving += usize::from(entry.abs() > NEGLIGIBLE);
            *entry = if entry.abs() > NEGLIGIBLE { *entry * scale } else { 0.0 };
        }
        let entries = &mut self.storage[self.start..];
        if moving * SPARSE_RATIO < self.size {
            for (index, step) in image.iter().enumerate().filter(|(_, step)| **step != 0.0) {
                row.iter().for_each(|&(column, weight)| {
                    entries[column as usize * self.stride + index] -= weight * step
                });
            }
        } else {
            kernels::eliminate(entries, row, image);
        }
        work::inverse_update(self.size, row.len(), moving)
    }
}
