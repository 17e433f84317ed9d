//! The ties of a joined instance's rows. `docs/certificate.md` says how they are numbered.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Instance;
use super::joined::Members;
use super::placement::label;
use crate::ties::{FREE, Label, PINNED, Ties};
use crate::{Groups, Slot};

/// Labels, with the copies that have each.
struct Column<'a> {
    labels: &'a Groups,
    copies: Vec<u64>,
    most: u64,
}

impl<'a> Column<'a> {
    fn new(instance: &Instance, labels: &'a Groups, most: u64) -> Self {
        let mut copies = vec![0; labels.names().len()];
        for (item, row) in instance.items.iter().enumerate() {
            label(labels, item).inspect(|&it| copies[it] += row.count);
        }
        Self { labels, copies, most }
    }

    /// The label of `item`, if it has more copies than a bin may hold.
    fn capped(&self, item: usize) -> Option<usize> {
        label(self.labels, item).filter(|&it| self.copies[it] > self.most)
    }
}

impl Instance {
    /// The tags are `PINNED`, one for each label that is apart, one for each row, and one for each label of
    /// which a bin holds one item. Each row has these `needs`.
    pub(super) fn ties_of(&self, members: &[Members], needs: &[Vec<usize>]) -> Vec<Arc<Ties>> {
        let [mut classes, mut caps] = [self.max_labels(), self.max_per_label()].map(|limits| {
            Vec::from_iter(limits.iter().map(|it| Column::new(self, &it.labels, it.most())))
        });
        classes
            .retain(|it| it.copies.iter().filter(|&&copies| copies > 0).count() as u64 > it.most);
        let apart = Column::new(self, &self.placement.apart, 1);
        let own_tag = |item: usize| PINNED + 1 + apart.copies.len() + item;
        let singles = Vec::from_iter(caps.extract_if(.., |it| it.most == 1));
        let conflicts = self.placement.conflicts.iter();
        let mut shunned: Vec<_> = conflicts.flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        shunned.sort_unstable();
        shunned.dedup();
        let of_slot = |&Slot { item, count }: &Slot| {
            let singles = (1..)
                .zip(&singles)
                .filter_map(|(at, it)| Some(own_tag(at * self.items.len() + it.capped(item)?)));
            let labels = apart.capped(item).map(|it| PINNED + 1 + it).into_iter().chain(singles);
            let pairs = &shunned[shunned.partition_point(|it| it.0 < item)..];
            let partners = pairs.iter().take_while(|it| it.0 == item).map(|it| own_tag(it.1));
            let own = partners.clone().next().map(|_| own_tag(item));
            let marked = |columns: &[Column], label_in: &dyn Fn(&Column) -> Option<usize>| {
                let columns = columns.iter().enumerate();
                columns
                    .filter_map(|(limit, it)| {
                        Some(Label { limit, label: label_in(it)?, most: it.most, copies: count })
                    })
                    .collect()
            };
            Ties {
                places: count,
                tags: labels.clone().chain(own).collect(),
                shuns: labels.chain(partners).collect(),
                pin: self.pin(item).map(|it| it as usize),
                needs: needs.get(item).cloned().unwrap_or_default(),
                classes: marked(&classes, &|it| label(it.labels, item)),
                caps: marked(&caps, &|it| it.capped(item)),
            }
        };
        let mut distinct = BTreeSet::new();
        let of_members = |members: &Members| {
            let mut parts: Vec<Ties> = members.slots(1).iter().map(of_slot).collect();
            if parts.iter().any(|it| it.pin.is_some()) {
                parts.push(Ties {
                    places: 0,
                    tags: vec![PINNED],
                    shuns: vec![PINNED],
                    ..FREE.clone()
                });
            }
            let mut ties = Ties::joined(&parts);
            ties.places = self.max_items.map_or(1, |_| ties.places);
            distinct.get(&ties).cloned().unwrap_or_else(|| {
                let ties = Arc::new(ties);
                distinct.insert(ties.clone());
                ties
            })
        };
        let ties: Vec<_> = members.iter().map(of_members).collect();
        if ties.iter().all(|it| **it == FREE) { Vec::new() } else { ties }
    }
}
