//! Finding a size among millions without the cache misses of a binary search.

use crate::tuning::SIZES_PER_BUCKET;

/// Falling sizes, in buckets of equal width on a logarithmic scale.
#[derive(Clone, Debug)]
pub(crate) struct SizeIndex {
    sizes: Vec<u64>,
    /// Where each bucket starts in `sizes`, and where the last one ends.
    starts: Vec<usize>,
    top: u64,
    shift: u32,
}

/// A float's bits rise with the logarithm of its value.
fn logarithm(size: u64) -> u64 {
    (size.max(1) as f64).to_bits()
}

impl SizeIndex {
    pub fn new(sizes: Vec<u64>) -> Self {
        let [top, bottom] =
            [sizes.first(), sizes.last()].map(|size| logarithm(size.copied().unwrap_or(0)));
        let buckets = (sizes.len() / SIZES_PER_BUCKET) as u64;
        let shift = (0..63).find(|shift| (top - bottom) >> shift <= buckets).unwrap_or(63);
        let mut starts = Vec::new();
        for (position, &size) in sizes.iter().enumerate() {
            starts.resize(((top - logarithm(size)) >> shift) as usize + 1, position);
        }
        starts.push(sizes.len());
        Self { sizes, starts, top, shift }
    }

    /// The position of the first size that is at most `room`, or the number of sizes.
    pub fn first_within(&self, room: u64) -> usize {
        let bucket = (self.top.saturating_sub(logarithm(room)) >> self.shift) as usize;
        match self.starts.get(bucket..bucket + 2) {
            Some(&[start, end]) => {
                start + self.sizes[start..end].partition_point(|&size| size > room)
            }
            _ => self.sizes.len(),
        }
    }
}

impl std::ops::Deref for SizeIndex {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        &self.sizes
    }
}

#[test]
fn agrees_with_a_binary_search() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in 0..300 {
        let mut size = || random.u64(..) >> random.u32(length % 64..64);
        let mut sizes: Vec<u64> = (0..length).map(|_| size()).collect();
        sizes.sort_unstable_by(|left, right| right.cmp(left));
        let index = SizeIndex::new(sizes.clone());
        for room in
            sizes.iter().flat_map(|&it| [it, it.saturating_sub(1), size()]).chain([0, u64::MAX])
        {
            assert_eq!(index.first_within(room), sizes.partition_point(|&size| size > room));
        }
    }
}
