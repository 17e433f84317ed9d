//! Several resources in integers.
//!
//! Each resource is measured as a share of its largest capacity, all in one unit. The sum of an item's
//! shares then serves as its size: whatever fits a bin in every resource fits it in that sum too. The
//! vectors here are the further conditions. With one resource all are empty, unless the items have ties:
//! the algorithms that do without dominance then find the one size here.

/// A resource of this weight counts with its size as it is.
pub const UNIT_WEIGHT: u64 = 1 << 32;

/// The sum of `sizes` under `weights`, with each term rounded down. If some items fit a bin, so do
/// their weighted sums.
pub fn weighted(sizes: &[u64], weights: &[u64]) -> u64 {
    let term = |(&size, &weight): (&u64, &u64)| {
        u128::from(size) * u128::from(weight) / u128::from(UNIT_WEIGHT)
    };
    sizes.iter().zip(weights).map(term).sum::<u128>().try_into().unwrap_or(u64::MAX)
}

/// Whether an item of `sizes` fits `rooms` in every resource.
#[inline]
pub fn fits(sizes: &[u64], rooms: &[u64]) -> bool {
    sizes.iter().zip(rooms).all(|(size, room)| size <= room)
}

/// How many of so many `copies` of an item of `sizes` fit `rooms`.
#[inline]
pub fn fitting(sizes: &[u64], rooms: &[u64], copies: u64) -> u64 {
    let lower = |most: u64, (&size, &room): (&u64, &u64)| {
        if most.saturating_mul(size) > room { room / size } else { most }
    };
    sizes.iter().zip(rooms).fold(copies, lower)
}

/// A vector for each item type, or for each kind of bin.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Vectors {
    pub width: usize,
    pub values: Vec<u64>,
}

impl Vectors {
    pub fn new<'a>(width: usize, vectors: impl Iterator<Item = &'a [u64]>) -> Self {
        Self { width, values: vectors.take_while(|_| width > 0).flatten().copied().collect() }
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u64] {
        &self.values[index * self.width..][..self.width]
    }

    /// The same, or with no vectors just `only`.
    #[inline]
    pub fn or_only<'a>(&'a self, index: usize, only: &'a u64) -> &'a [u64] {
        if self.width == 0 { std::slice::from_ref(only) } else { self.get(index) }
    }

    pub fn pick(&self, indices: impl Iterator<Item = usize>) -> Self {
        Self::new(self.width, indices.map(|index| self.get(index)))
    }
}
