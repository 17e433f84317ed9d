//! Sorting rows that one size does not describe: they have several, or ties.

use std::sync::Arc;

use crate::ties::Ties;
use crate::vectors::Vectors;
use crate::{Instance, Item};

#[derive(Default)]
pub(super) struct Ranks {
    /// The rows' different sizes and ties, rising by the sum of the sizes, then resource by resource, and
    /// then by the ties.
    pub sizes: Vectors,
    pub ties: Vec<Arc<Ties>>,
    /// For each row that fits a bin, its index there.
    pub of_row: Vec<Option<u64>>,
}

impl Ranks {
    #[inline]
    pub fn needs(&self, rank: u64) -> &[usize] {
        self.ties.get(rank as usize).map_or(&[], |it| &it.needs)
    }

    pub fn new(instance: &Instance, sizes: impl Fn(&Item) -> Vec<u64>) -> Self {
        let rows = instance.items().iter().enumerate().filter(|it| instance.has_a_bin_for(it.0));
        let measure = |(row, item): (usize, &Item)| {
            let sizes = sizes(item);
            ((sizes.iter().sum::<u64>(), sizes, instance.ties().get(row)), row)
        };
        let mut measured: Vec<_> = rows.map(measure).collect();
        measured.sort_unstable();
        let mut ranks = Self { of_row: vec![None; instance.items().len()], ..Self::default() };
        ranks.sizes.width = instance.resource_count();
        for (rank, equal) in (0..).zip(measured.chunk_by(|left, right| left.0 == right.0)) {
            let (_, sizes, ties) = &equal[0].0;
            ranks.sizes.values.extend(sizes);
            ranks.ties.extend(ties.cloned());
            equal.iter().for_each(|it| ranks.of_row[it.1] = Some(rank));
        }
        ranks
    }
}
