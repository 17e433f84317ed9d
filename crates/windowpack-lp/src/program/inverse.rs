//! The explicit inverse of a basis.

use multiversion::multiversion;

/// Entries below this are round-off, and clearing them keeps updates sparse.
const NEGLIGIBLE: f64 = 1e-13;

/// Stored by columns: column `i` belongs to program row `i`, and entry `p` to basis position `p`.
#[derive(Debug, Default)]
pub(super) struct Inverse {
    entries: Vec<f64>,
    size: usize,
    /// An odd number of cache lines, so that the entries of one position spread over all sets.
    stride: usize,
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn combine(entries: &[f64], stride: usize, weights: &[(u32, f64)], out: &mut [f64]) {
    out.fill(0.0);
    for &(column, weight) in weights {
        for (sum, entry) in out.iter_mut().zip(&entries[column as usize * stride..]) {
            *sum += weight * entry;
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn eliminate(entries: &mut [f64], stride: usize, row: &[(u32, f64)], direction: &[f64]) {
    for &(column, weight) in row {
        for (entry, step) in entries[column as usize * stride..].iter_mut().zip(direction) {
            *entry -= weight * step;
        }
    }
}

impl Inverse {
    /// Becomes the inverse of the basis of all slacks, which is minus the identity.
    pub fn reset(&mut self, size: usize) {
        (self.size, self.stride) = (size, (size.div_ceil(8) | 1) * 8);
        self.entries.clear();
        self.entries.resize(size * self.stride, 0.0);
        self.entries.iter_mut().step_by(self.stride + 1).for_each(|entry| *entry = -1.0);
    }

    /// `out = inverse * column`.
    pub fn times(&self, column: &[(u32, f64)], out: &mut [f64]) {
        combine(&self.entries, self.stride, column, out);
    }

    /// `out = costs * inverse`, for costs by position.
    pub fn price(&self, costs: &[f64], out: &mut [f64]) {
        for (price, column) in out.iter_mut().zip(self.entries.chunks(self.stride)) {
            let mut sums = [0.0; 8];
            for (costs, entries) in costs.chunks(8).zip(column.chunks(8)) {
                sums.iter_mut().zip(costs.iter().zip(entries)).for_each(|(sum, (cost, entry))| *sum += cost * entry);
            }
            *price = sums.iter().sum();
        }
    }

    /// Negates the basic column at `position`.
    pub fn negate(&mut self, position: usize) {
        self.entries.iter_mut().skip(position).step_by(self.stride).for_each(|entry| *entry = -*entry);
    }

    /// Puts the column whose image is `direction` at `position`, and leaves the non-zero entries of
    /// that position's new row in `row`. Returns the work done.
    pub fn pivot(&mut self, position: usize, direction: &[f64], row: &mut Vec<(u32, f64)>) -> u64 {
        let scale = direction[position].recip();
        row.resize(self.size, (0, 0.0));
        let mut length = 0;
        for column in 0..self.size {
            let entry = std::mem::take(&mut self.entries[column * self.stride + position]);
            row[length] = (column as u32, entry * scale);
            length += usize::from(entry.abs() > NEGLIGIBLE);
        }
        row.truncate(length);

        let moved = |index: &usize| direction[*index].abs() > NEGLIGIBLE;
        let moving = (0..self.size).filter(moved).count();
        if moving * 8 < self.size {
            for index in (0..self.size).filter(moved) {
                for &(column, weight) in row.iter() {
                    self.entries[column as usize * self.stride + index] -= weight * direction[index];
                }
            }
        } else {
            eliminate(&mut self.entries, self.stride, row, direction);
        }
        for &(column, weight) in row.iter() {
            self.entries[column as usize * self.stride + position] = weight;
        }
        (4 * self.size + length * moving.min(self.size / 8) * (1 + self.size / 500)) as u64
    }
}
