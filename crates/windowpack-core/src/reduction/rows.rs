//! Which of an instance's rows make up each item type.

use std::cmp::Reverse;
use std::ops::Range;

use crate::{Item, ItemType, Pattern, Slot, deal};

/// Most item types of a large problem are one row, which takes no queue.
#[derive(Clone, Debug)]
pub(super) struct RowOrigins {
    row_count: usize,
    /// For each item type, the index of its only row. A value past the last row is the index of its
    /// queue plus `row_count`.
    origins: Vec<usize>,
    members: Vec<Slot>,
    queues: Vec<Range<usize>>,
}

impl RowOrigins {
    /// Sorts and merges the rows for which `size` returns a size. Also returns their item types.
    /// With several resources, that "size" is the rank of the row's sizes.
    pub fn new<'a>(
        items: &'a [Item],
        size: impl Fn(usize, &'a Item) -> Option<u64>,
        penalty: impl Fn(&'a Item, u64) -> Option<u64>,
    ) -> (Self, Vec<ItemType>) {
        let mut sorted = Vec::with_capacity(items.len());
        // Rows are visited in their own order only, since a million of them exceed the cache.
        let is_plain = items.iter().all(|item| item.count == 1 && item.penalty.is_none());
        let mut details = vec![(1, u64::MAX); if is_plain { 0 } else { items.len() }];
        for (row, item) in items.iter().enumerate() {
            let Some(size) = size(row, item) else { continue };
            sorted.push((size, row));
            if !is_plain {
                details[row] = (item.count, penalty(item, size).unwrap_or(u64::MAX));
            }
        }
        sorted.sort_unstable_by_key(|it| Reverse(it.0));
        let ty = |&(size, row): &(u64, usize)| {
            let (count, penalty) = details.get(row).copied().unwrap_or((1, u64::MAX));
            ItemType::new(size, count, Some(penalty).filter(|&it| it < u64::MAX))
        };
        let mut types: Vec<ItemType> = sorted.iter().map(ty).collect();
        drop(details);

        let (members, queues) = Default::default();
        let origins = Vec::with_capacity(sorted.len());
        let mut rows = Self { row_count: items.len(), origins, members, queues };
        let (mut read, mut of_size) = (0, Vec::new());
        for equal in sorted.chunk_by(|left, right| left.0 == right.0) {
            of_size.clear();
            of_size.extend(types[read..].iter().zip(equal).map(|(&ty, it)| (ty, it.1)));
            of_size.sort_unstable_by_key(|(ty, row)| (ty.order(), *row));
            read += equal.len();
            for equal in of_size.chunk_by(|left, right| left.0.penalty == right.0.penalty) {
                let count = equal.iter().map(|it| it.0.count).sum();
                types[rows.origins.len()] = ItemType { count, ..equal[0].0 };
                rows.push(equal);
            }
        }
        types.truncate(rows.origins.len());
        types.shrink_to_fit();
        (rows, types)
    }

    fn push(&mut self, equal: &[(ItemType, usize)]) {
        if let [(_, row)] = equal {
            return self.origins.push(*row);
        }
        let start = self.members.len();
        self.members.extend(equal.iter().map(|(ty, row)| Slot::new(*row, ty.count)));
        self.origins.push(self.row_count + self.queues.len());
        self.queues.push(start..self.members.len());
    }

    /// `patterns` in terms of rows. Calls `leave` with each item type of `unpacked` and the rows left of it.
    pub fn deal(
        &self,
        patterns: &[Pattern],
        unpacked: &[u64],
        mut leave: impl FnMut(usize, Slot),
    ) -> Vec<Pattern> {
        let (mut members, mut queues) = (self.members.clone(), self.queues.clone());
        let (mut dealt, mut queued) =
            (Vec::with_capacity(patterns.len()), Pattern::new(0, Vec::new()));
        for pattern in patterns {
            let origin = |it: &Slot| Slot::new(self.origins[it.item], it.count);
            let mut items: Vec<Slot> = pattern.items.iter().map(origin).collect();
            let of_queues = items.extract_if(.., |it| it.item >= self.row_count);
            queued
                .items
                .splice(.., of_queues.map(|it| Slot::new(it.item - self.row_count, it.count)));
            if queued.items.is_empty() {
                dealt.push(Pattern { items, ..*pattern });
                continue;
            }
            queued.repeat = pattern.repeat;
            for bins in deal([&queued], &mut members, &mut queues) {
                dealt.push(
                    Pattern::new(bins.repeat, [&items[..], &bins.items].concat())
                        .in_bin(pattern.bin),
                );
            }
        }
        for (ty, &count) in unpacked.iter().enumerate().filter(|it| *it.1 > 0) {
            match self.origins[ty].checked_sub(self.row_count) {
                None => leave(ty, Slot::new(self.origins[ty], count)),
                Some(queue) => members[queues[queue].clone()].iter().for_each(|&it| leave(ty, it)),
            }
        }
        dealt
    }

    /// The item type of each row that has one.
    pub fn types(&self) -> Vec<Option<usize>> {
        let mut types = vec![None; self.row_count];
        for (ty, &origin) in self.origins.iter().enumerate() {
            match origin.checked_sub(self.row_count) {
                None => types[origin] = Some(ty),
                Some(queue) => {
                    let members = &self.members[self.queues[queue].clone()];
                    members.iter().for_each(|it| types[it.item] = Some(ty));
                }
            }
        }
        types
    }
}
