//! What a bound is about: some of the joined rows, with the bins that they may use.

use windowpack_core::{Instance, Item, LabelLimit, Oversize, Quantity, Unit};

use crate::bound::Proved;
use crate::stated::Stated;
use crate::ties::{self, Key, Ties};

pub(crate) struct Part<'a> {
    pub stated: &'a Stated<'a>,
    /// The joined rows that fit one of the kinds.
    pub rows: Vec<usize>,
    /// For each of them, unless no item has any.
    pub ties: Vec<Ties>,
    /// Those in stock, each with its count.
    pub kinds: Vec<(usize, Option<u64>)>,
    /// For each of them, the needs that it meets, unless each meets all.
    pub offers: Vec<Vec<Key>>,
    /// Whether a price does not follow from one size.
    pub has_leaves: bool,
    /// What the other rows cost.
    left_out: Proved,
}

/// For each group its items and the kinds that are kept for it, and then the kinds that all share.
pub(crate) struct Grouped(pub Vec<(Vec<usize>, Vec<usize>)>, Vec<usize>);

impl Grouped {
    pub fn new(instance: &Instance) -> Self {
        // Labels of which a bin holds only one part the items as groups do.
        let parts = |it: &&LabelLimit| {
            it.most() == 1 && (0..instance.items().len()).all(|item| it.label(item).is_some())
        };
        let is_open = instance.groups().names().is_empty()
            && instance.bin_count().or(instance.bin_multiple()).is_none();
        let labels =
            instance.max_labels().iter().find(parts).filter(|_| is_open).map(LabelLimit::labels);
        let groups = labels.unwrap_or(instance.groups());
        let mut all = Self(vec![Default::default(); groups.names().len()], Vec::new());
        (0..)
            .map_while(|item| Some((item, groups.of(item)?)))
            .for_each(|(item, it)| all.0[it].0.push(item));
        for (bin, name) in
            instance.bins().iter().map(|it| it.group().filter(|_| labels.is_none())).enumerate()
        {
            let kinds =
                name.map_or(Some(&mut all.1), |name| Some(&mut all.0[groups.number(name)?].1));
            kinds.into_iter().for_each(|kinds| kinds.push(bin));
        }
        all
    }

    /// A `group` that may use at most its `limit` of each kind.
    pub fn part<'a>(
        &self,
        stated: &'a Stated,
        group: usize,
        limit: impl Fn(usize) -> Option<u64>,
    ) -> Part<'a> {
        let (items, own) = &self.0[group];
        let count =
            |bin: usize| stated.instance.bins()[bin].count().into_iter().chain(limit(bin)).min();
        Part::new(stated, items.clone(), own.iter().chain(&self.1).map(|&bin| (bin, count(bin))))
    }
}

impl<'a> Part<'a> {
    /// All rows and all kinds, as if there were no groups.
    pub fn whole(stated: &'a Stated) -> Self {
        Self::new(
            stated,
            (0..stated.rows.len()).collect(),
            stated.instance.bins().iter().map(|it| it.count()).enumerate(),
        )
    }

    fn new(
        stated: &'a Stated,
        mut rows: Vec<usize>,
        kinds: impl Iterator<Item = (usize, Option<u64>)>,
    ) -> Self {
        let (instance, kinds) =
            (stated.instance, Vec::from_iter(kinds.filter(|it| it.1 != Some(0))));
        let (mut ties, offers) = ties::derive(stated, &rows, &kinds);
        let has_leaves =
            instance.has_several_resources() || instance.has_unlike_bins() || !ties.is_empty();
        let (largest, mut left_out) =
            (stated.by_size(kinds.iter().map(|it| it.0)), Proved::NOTHING);
        let bin_cost = instance.bins()[stated.largest()].cost();
        let mut is_packable = |row: usize| {
            let item = &stated.rows[row];
            if item.count() == 0 || stated.fits_any(row, &largest) {
                return item.count() > 0;
            }
            let by_policy = match instance.oversize() {
                _ if stated.has_own_bin(row) => Some(bin_cost),
                Oversize::Skip if item.penalty().is_none() => Some(&Quantity::ZERO),
                _ => None,
            };
            let least = by_policy
                .filter(|_| stated.is_oversize(row))
                .into_iter()
                .chain(item.penalty())
                .min();
            let bound = least.map_or(Quantity::ZERO, |it| it * &item.count().into());
            left_out = left_out.plus(&Proved { is_infeasible: least.is_none(), bound });
            false
        };
        let kept = Vec::from_iter(rows.iter().map(|&row| is_packable(row)));
        let [mut of_rows, mut of_ties] = [kept.iter(), kept.iter()];
        rows.retain(|_| of_rows.next() == Some(&true));
        ties.retain(|_| of_ties.next() == Some(&true));
        Self { stated, rows, ties, kinds, offers, has_leaves, left_out }
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> + Clone {
        self.rows.iter().map(|&row| &self.stated.rows[row])
    }

    /// The largest capacity in stock in a `resource`, if any bin is.
    pub fn largest_in(&self, resource: usize) -> Option<&Quantity> {
        self.kinds.iter().map(|it| &self.stated.instance.bins()[it.0].capacities()[resource]).max()
    }

    /// What follows from a `bound` on its rows: the others add their cost, and a multiple of bins rounds up.
    pub fn proved(&self, bound: Quantity, is_infeasible: bool) -> Proved {
        let (instance, sum) =
            (self.stated.instance, self.left_out.plus(&Proved { is_infeasible, bound }));
        let step = instance
            .bin_multiple()
            .and_then(|it| Unit::new(&(instance.bins()[0].cost() * &it.into())));
        Proved { bound: step.map(|step| step.round_up(&sum.bound)).unwrap_or(sum.bound), ..sum }
    }
}
