//! A set of indices that finds the nearest member on either side in a few steps.

/// A bitmap under a pyramid of bitmaps that mark the non-empty words below.
#[derive(Clone, Debug)]
pub(crate) struct IndexSet {
    levels: Vec<Vec<u64>>,
}

impl IndexSet {
    pub fn new(length: usize) -> Self {
        let words = std::iter::successors(Some(length / 64 + 1), |&words| {
            (words > 1).then(|| words.div_ceil(64))
        });
        Self { levels: words.map(|words| vec![0; words]).collect() }
    }

    pub fn insert(&mut self, mut index: usize) {
        for level in &mut self.levels {
            let old = level[index / 64];
            level[index / 64] = old | 1 << (index % 64);
            index /= 64;
            if old != 0 {
                break;
            }
        }
    }

    pub fn remove(&mut self, mut index: usize) {
        for level in &mut self.levels {
            level[index / 64] &= !(1 << (index % 64));
            index /= 64;
            if level[index] != 0 {
                break;
            }
        }
    }

    /// The least member that is at least `index`.
    pub fn at_or_after(&self, mut index: usize) -> Option<usize> {
        for (depth, level) in self.levels.iter().enumerate() {
            let word = level.get(index / 64)? >> (index % 64);
            if word != 0 {
                let first = |index: usize, level: &Vec<u64>| {
                    index * 64 + level[index].trailing_zeros() as usize
                };
                return Some(
                    self.levels[..depth]
                        .iter()
                        .rfold(index + word.trailing_zeros() as usize, first),
                );
            }
            index = index / 64 + 1;
        }
        None
    }

    /// The greatest member below `index`, which is at most the set's length.
    pub fn before(&self, mut index: usize) -> Option<usize> {
        for (depth, level) in self.levels.iter().enumerate() {
            let word = level[index / 64] & ((1 << (index % 64)) - 1);
            if word != 0 {
                let last =
                    |index: usize, level: &Vec<u64>| index * 64 + level[index].ilog2() as usize;
                return Some(
                    self.levels[..depth]
                        .iter()
                        .rfold(index / 64 * 64 + word.ilog2() as usize, last),
                );
            }
            index /= 64;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_a_sorted_set() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [1, 64, 4095, 4096, 300_000] {
            let (mut set, mut model) =
                (super::IndexSet::new(length), std::collections::BTreeSet::new());
            for _ in 0..2000 {
                let (index, probe) = (random.usize(..length), random.usize(..=length));
                set.insert(index);
                model.insert(index);
                assert_eq!(set.before(probe), model.range(..probe).next_back().copied());
                assert_eq!(set.at_or_after(probe), model.range(probe..).next().copied());
                if let Some(member) = set.at_or_after(probe) {
                    set.remove(member);
                    model.remove(&member);
                }
            }
        }
    }
}
