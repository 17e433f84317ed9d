//! What the placement rules say of each joined row, by the section on them in `docs/certificate.md`.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

use windowpack_core::{LabelLimit, Slot};

use crate::stated::{Stated, is_met};

/// The number of a rule, and the first row that has the label or the need.
pub(crate) type Key = (usize, usize);

/// The tag of all that is pinned. Those for apart, for conflicts and for limits of 1 follow.
pub(crate) const PINNED: Key = (0, 0);

/// All lists are rising.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ties {
    pub places: u64,
    /// No bin holds two items of which one has a tag that the other shuns.
    pub tags: Vec<Key>,
    pub shuns: Vec<Key>,
    pub pin: Option<u64>,
    pub needs: Vec<Key>,
    /// Under the limits on different labels, and under those on the items with one label.
    pub labels: [Vec<Label>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    pub key: Key,
    pub most: u64,
    pub copies: u64,
}

impl Ties {
    pub fn free() -> Self {
        Self { places: 1, ..Self::default() }
    }

    /// Those of one item that is made of all `parts`.
    pub fn joined(parts: &[&Self]) -> Self {
        fn all<'a, T: Copy + Ord + 'a>(
            parts: &[&'a Ties],
            list: impl Fn(&'a Ties) -> &'a Vec<T>,
        ) -> Vec<T> {
            let mut all = Vec::from_iter(parts.iter().flat_map(|it| list(it)).copied());
            all.sort_unstable();
            all
        }
        let labels = |at: usize| {
            let sum = |equal: &[Label]| Label {
                copies: equal.iter().map(|it| it.copies).sum(),
                ..equal[0]
            };
            all(parts, |it| &it.labels[at]).chunk_by(|a, b| a.key == b.key).map(sum).collect()
        };
        let (tags, shuns, mut needs) =
            (all(parts, |it| &it.tags), all(parts, |it| &it.shuns), all(parts, |it| &it.needs));
        needs.dedup();
        let (places, pin) =
            (parts.iter().map(|it| it.places).sum(), parts.iter().find_map(|it| it.pin));
        Self { places, tags, shuns, pin, needs, labels: [0, 1].map(labels) }
    }
}

/// For each of `items` that has a `value`: the first of them with that, and the copies of all.
fn alike<V: Eq + Hash>(
    stated: &Stated,
    items: &[usize],
    value: impl Fn(usize) -> Option<V>,
) -> HashMap<usize, (usize, u64)> {
    let (valued, mut all) =
        (|| items.iter().filter_map(|&item| Some((item, value(item)?))), HashMap::new());
    valued().for_each(|(item, it)| {
        all.entry(it).or_insert((item, 0)).1 += stated.instance.items()[item].count()
    });
    valued().map(|(item, it)| (item, all[&it])).collect()
}

/// The ties of each of `items`, which are rising, and the needs that each of the `kinds` meets. Either list is
/// empty where it would say nothing.
pub(crate) fn derive(
    stated: &Stated,
    items: &[usize],
    kinds: &[(usize, Option<u64>)],
) -> (Vec<Ties>, Vec<Vec<Key>>) {
    let instance = stated.instance;
    if !stated.has_rules {
        return Default::default();
    }
    let (mut own, mut needs) = (vec![Ties::default(); items.len()], BTreeSet::new());
    let place = |item: usize| items.binary_search(&item).ok();
    let mut tie = |item: usize, add: &mut dyn FnMut(&mut Ties)| {
        place(item).into_iter().for_each(|at| add(&mut own[at]))
    };
    let labelled = |limit: &LabelLimit| alike(stated, items, |item| limit.label(item));
    let apart = (1, 1, alike(stated, items, |item| instance.apart(item)));
    let caps =
        (3..).zip(instance.max_per_label()).map(|(rule, it)| (rule, it.most(), labelled(it)));
    for (rule, most, labels) in [apart].into_iter().chain(caps) {
        for (item, (first, _)) in labels.into_iter().filter(|(_, (_, copies))| *copies > most) {
            tie(item, &mut |it| match most {
                1 => [&mut it.tags, &mut it.shuns]
                    .into_iter()
                    .for_each(|list| list.push((rule, first))),
                _ => it.labels[1].push(Label { key: (rule, first), most, copies: 1 }),
            });
        }
    }
    for (rule, (most, labels)) in
        instance.max_labels().iter().map(|it| (it.most(), labelled(it))).enumerate()
    {
        let binds = BTreeSet::from_iter(labels.values().filter(|it| it.1 > 0)).len() as u64 > most;
        for (item, (first, _)) in labels.into_iter().filter(|_| binds) {
            tie(item, &mut |it| it.labels[0].push(Label { key: (rule, first), most, copies: 1 }));
        }
    }
    for &first in items {
        let pairs =
            &instance.conflicts()[instance.conflicts().partition_point(|it| it.0 < first)..];
        for &(_, second) in
            pairs.iter().take_while(|it| it.0 == first).filter(|it| place(it.1).is_some())
        {
            for (item, other) in BTreeSet::from([(first, second), (second, first)]) {
                tie(item, &mut |it| {
                    it.tags.extend((it.tags.last() != Some(&(2, item))).then_some((2, item)));
                    it.shuns.push((2, other));
                });
            }
        }
    }
    for (rule, need) in instance.needs().iter().enumerate() {
        let firsts = alike(stated, items, |item| Some(need.wanted(item)));
        let distinct = BTreeSet::from_iter(firsts.values().map(|it| (rule, it.0)));
        needs.extend(
            distinct.into_iter().filter(|key| kinds.iter().any(|it| !is_met(need, key.1, it.0))),
        );
        for (item, (first, _)) in firsts.into_iter().filter(|(_, it)| needs.contains(&(rule, it.0)))
        {
            tie(item, &mut |it| it.needs.push((rule, first)));
        }
    }

    let of_member = |Slot { item, count, .. }| {
        let mut ties = Ties { places: count, ..own[place(item)?].clone() };
        ties.labels.iter_mut().flatten().for_each(|label| label.copies = count);
        Some(ties)
    };
    let of_row = |&row: &usize| {
        let pin = stated.pin(row);
        let pinned =
            pin.map(|_| Ties { tags: vec![PINNED], shuns: vec![PINNED], pin, ..Ties::default() });
        let parts = Vec::from_iter(stated.members(row).filter_map(of_member).chain(pinned));
        let ties = Ties::joined(&Vec::from_iter(&parts));
        Ties { places: instance.max_items().map_or(1, |_| ties.places), ..ties }
    };
    let ties = Vec::from_iter(items.iter().map(of_row));
    let met = |bin: usize| {
        needs
            .iter()
            .copied()
            .filter(|&(rule, row)| is_met(&instance.needs()[rule], row, bin))
            .collect()
    };
    let offers = kinds.iter().filter(|_| !needs.is_empty()).map(|it| met(it.0)).collect();
    (if ties.iter().all(|it| *it == Ties::free()) { Vec::new() } else { ties }, offers)
}
