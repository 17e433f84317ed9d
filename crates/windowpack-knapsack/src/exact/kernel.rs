//! The inner loop of the dynamic program.

/// Two vectors of the widest kind, which every narrower kind divides.
const LANES: usize = 16;

/// `table[target + i] = max(table[target + i], table[source + i] + profit)` for `i < length`, where
/// `source <= target` and every read sees the old value. Picks vector instructions at run time.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2", "x86_64+sse4.2"))]
pub(super) fn relax(table: &mut [i64], source: usize, target: usize, length: usize, profit: i64) {
    relax_portable(table, source, target, length, profit);
}

#[inline(always)]
fn relax_portable(table: &mut [i64], source: usize, target: usize, mut length: usize, profit: i64) {
    while length >= LANES {
        length -= LANES;
        let mut moved = [0; LANES];
        moved.copy_from_slice(&table[source + length..][..LANES]);
        for (cell, moved) in table[target + length..][..LANES].iter_mut().zip(moved) {
            *cell = (*cell).max(moved + profit);
        }
    }
    for offset in (0..length).rev() {
        table[target + offset] = table[target + offset].max(table[source + offset] + profit);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn vector_and_portable_kernels_match_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let old: Vec<i64> = (0..200).map(|_| random.i64(0..1 << 50)).collect();
            let target = random.usize(0..100);
            let (source, length) = (random.usize(0..=target), random.usize(0..=100));
            let profit = random.i64(0..1 << 49);
            let mut expected = old.clone();
            for offset in 0..length {
                expected[target + offset] = old[target + offset].max(old[source + offset] + profit);
            }
            for kernel in [super::relax, super::relax_portable] {
                let mut table = old.clone();
                kernel(&mut table, source, target, length, profit);
                assert_eq!(table, expected);
            }
        }
    }
}
