//! The items that are not packed yet.

use windowpack_core::{Pattern, Problem, Slot};

use crate::drawn::Lottery;
use crate::index_set::IndexSet;
use crate::kin::Kin;
use crate::size_index::SizeIndex;
use crate::{Opening, tuning};

/// Unpacked items, searchable by size. It fills bins in time that does not depend on the counts.
#[derive(Clone, Debug)]
pub struct ItemPool<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) sizes: SizeIndex,
    pub(crate) counts: Vec<u64>,
    pub(crate) present: IndexSet,
    smallest: Option<usize>,
    pub(crate) item_count: u64,
    pub(crate) volume: u128,
    /// Where items have ties: the label of each type, and for each label its items in the pool.
    labels: Vec<Option<usize>>,
    labelled: Vec<u64>,
    pub(crate) kin: Option<Kin>,
    /// The bins that it may open, the next one last.
    pub(crate) stock: Vec<Slot>,
    pub(crate) lottery: Lottery,
    /// Not yet charged to a budget.
    pub(crate) work: u64,
    pub(crate) lookup_work: u64,
}

impl<'a> ItemPool<'a> {
    /// A pool of `counts[i]` copies of each item type `i`.
    pub fn new(problem: &'a Problem, counts: &[u64]) -> Self {
        Self::of_items(problem, counts.iter().enumerate().map(|(ty, &count)| Slot::new(ty, count)))
    }

    /// A pool of `items`.
    pub fn of_items(problem: &'a Problem, items: impl IntoIterator<Item = Slot>) -> Self {
        let types = problem.types();
        let labels: Vec<_> = problem.all_ties().iter().map(|it| it.label()).collect();
        let mut pool = Self {
            labelled: vec![0; labels.iter().flatten().max().map_or(0, |it| it + 1)],
            labels,
            kin: Kin::new(problem),
            problem,
            sizes: SizeIndex::new(types.iter().map(|ty| ty.size).collect()),
            counts: vec![0; types.len()],
            present: IndexSet::new(types.len()),
            smallest: None,
            item_count: 0,
            volume: 0,
            lottery: Lottery::default(),
            stock: Opening::Cheapest.order(problem.stock()),
            work: tuning::INDEX_WORK * types.len() as u64,
            lookup_work: tuning::lookup_work(types.len()),
        };
        pool.extend(items);
        pool
    }

    /// A pool of the contents of `bins`.
    pub fn of_bins(problem: &'a Problem, bins: &[Pattern]) -> Self {
        let contents = bins
            .iter()
            .flat_map(|bin| bin.items.iter().map(|it| Slot::new(it.item, it.count * bin.repeat)));
        Self::of_items(problem, contents)
    }

    /// Lets the pool open only the bins that `used` leave in stock, in this `order`. Default: the
    /// whole stock, cheapest first.
    pub fn open_beside(&mut self, used: &[Pattern], order: Opening) {
        self.stock = order.order(&self.problem.stock_beside(used));
    }

    /// The copies of each item type in the pool.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    pub(crate) fn put(&mut self, ty: usize, copies: u64) {
        if self.counts[ty] == 0 && copies > 0 {
            self.present.insert(ty);
            self.kin.iter_mut().for_each(|kin| kin.insert(ty));
            self.smallest = self.smallest.max(Some(ty));
        }
        self.counts[ty] += copies;
        self.item_count += copies;
        if let Some(&Some(label)) = self.labels.get(ty) {
            self.labelled[label] += copies;
        }
        self.volume += u128::from(self.sizes[ty]) * u128::from(copies);
    }

    pub(crate) fn take(&mut self, ty: usize, copies: u64) {
        self.counts[ty] -= copies;
        self.item_count -= copies;
        if let Some(&Some(label)) = self.labels.get(ty) {
            self.labelled[label] -= copies;
        }
        self.volume -= u128::from(self.sizes[ty]) * u128::from(copies);
        if self.counts[ty] == 0 {
            self.present.remove(ty);
            self.kin.iter_mut().for_each(|kin| kin.remove(ty));
            if self.smallest == Some(ty) {
                self.smallest = self.present.before(ty);
            }
        }
    }

    /// Whether each item in the pool has one of `tags` as its label.
    pub(crate) fn is_shut_out_by(&self, tags: impl Iterator<Item = usize>) -> bool {
        tags.filter_map(|tag| self.labelled.get(tag)).sum::<u64>() == self.item_count
    }

    /// The largest item type in the pool that fits `room`.
    pub(crate) fn largest_within(&mut self, room: u64) -> Option<usize> {
        self.work += self.lookup_work;
        self.present.at_or_after(self.sizes.first_within(room))
    }

    /// The smallest item type in the pool.
    pub(crate) fn smallest(&self) -> Option<usize> {
        self.smallest
    }
}

impl Extend<Slot> for ItemPool<'_> {
    fn extend<I: IntoIterator<Item = Slot>>(&mut self, items: I) {
        items.into_iter().for_each(|slot| self.put(slot.item, slot.count));
    }
}
