//! Giving the bins of any packing the numbers of the earlier bins that they are most like.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use windowpack_core::{Packing, Pattern, Slot, deal};

use crate::model::Model;
use crate::plan::Plan;
use crate::tuning::numbering::*;

/// `slots` with each row as its class.
fn by_class(model: &Model, slots: &[Slot]) -> Pattern {
    let mut classes =
        Pattern::new(1, slots.to_vec()).renumbered(|row| model.rows[row].class, |bin| bin);
    classes.normalize();
    classes
}

impl Model<'_> {
    /// The same bins, with numbers, and with equal items and equal kinds exchanged so that few items move. The first
    /// patterns may have numbers already, and those of earlier bins stay as they are.
    pub fn numbered(&self, packing: &Packing) -> Packing {
        let (mut known, first_new) = (packing.clone(), self.instance.first_new_number());
        known
            .numbers
            .retain(|&first| first < first_new.max(self.instance.bin_count().unwrap_or(0)));
        let mut others = known.patterns.split_off(known.numbers.len());
        if let Some((first, last)) =
            known.numbers.last().zip(known.patterns.last_mut()).filter(|_| !self.is_timed)
        {
            let new = (first + last.repeat).saturating_sub(first_new);
            others.push(Pattern::new(new, last.items.clone()).in_bin(last.bin));
            last.repeat -= new;
        }
        let mut plan = Plan::of(self, &known);
        let of_classes = |it: &Pattern| {
            let mut own = by_class(self, &self.rows_of(&it.items)).in_bin(self.kinds[it.bin].class);
            own.repeat = it.repeat;
            own
        };
        let mut others: Vec<Pattern> = others.iter().map(of_classes).collect();
        let mut matched = self.match_homes(&plan, &mut others);

        // Each home first gets back its own of the items that it is to hold.
        for (home, wanted) in &mut matched {
            for &Slot { item: row, count, .. } in &self.homes[*home].rows {
                if let Ok(at) =
                    wanted.items.binary_search_by_key(&self.rows[row].class, |it| it.item)
                {
                    let copies = count.min(plan.out[row]).min(wanted.items[at].count);
                    wanted.items[at].count -= copies;
                    plan.put(row, *home, copies);
                }
            }
        }
        let (mut rows, mut queues) = queues_of(
            plan.out
                .iter()
                .enumerate()
                .map(|(row, &count)| (self.rows[row].class, Slot::new(row, count))),
        );
        for (home, wanted) in &matched {
            deal([wanted], &mut rows, &mut queues)
                .iter()
                .flat_map(|it| &it.items)
                .for_each(|it| plan.put(it.item, *home, it.count));
        }
        let left = |(index, kind): (usize, &crate::model::Kind)| {
            (kind.class, Slot::new(index, kind.count.saturating_sub(plan.used[index])))
        };
        let (mut kinds, mut kind_queues) = queues_of(self.kinds.iter().enumerate().map(left));
        for pattern in deal(&others, &mut rows, &mut queues) {
            let bins = Pattern::new(pattern.repeat, vec![Slot::new(pattern.bin, 1)]);
            for bins in deal([&bins], &mut kinds, &mut kind_queues) {
                let bin = plan.add_bin(bins.items[0].item, bins.repeat);
                pattern.items.iter().for_each(|it| plan.put(it.item, bin, it.count));
            }
        }
        plan.packing()
    }

    /// Takes a bin of `patterns`, which are in classes, for as many of the empty homes as it can. The pairs that
    /// share the most items come first.
    fn match_homes(&self, plan: &Plan, patterns: &mut [Pattern]) -> Vec<(usize, Pattern)> {
        let mut homes = Vec::from_iter(
            (0..self.homes.len()).filter(|&home| plan.bins[home].entries.is_empty()),
        );
        let (mut used, mut matched) = (plan.used.clone(), Vec::new());
        let mut pair = |home: usize, pattern: &mut Pattern, homes_left: &mut [bool]| {
            let kind = self.homes[home].kind;
            let is_free =
                homes_left[home] && pattern.repeat > 0 && used[kind] < self.kinds[kind].count;
            if is_free {
                (homes_left[home], used[kind], pattern.repeat) =
                    (false, used[kind] + 1, pattern.repeat - 1);
                matched.push((home, Pattern::new(1, pattern.items.clone())));
            }
        };
        let (mut is_left, class_of) =
            (vec![true; self.homes.len()], |home: usize| self.kinds[self.homes[home].kind].class);
        let slots: usize = homes.iter().map(|&home| self.homes[home].rows.len()).sum();
        for _ in 0..ROUNDS {
            let (mut holders, mut pairs) = (HashMap::<_, Vec<_>>::new(), Vec::new());
            for (index, pattern) in patterns.iter().enumerate().filter(|it| it.1.repeat > 0) {
                pattern.items.iter().for_each(|it| {
                    holders.entry((pattern.bin, it.item)).or_default().push((index, it.count))
                });
            }
            let (mut shared, mut seen) = (vec![0u64; patterns.len()], Vec::new());
            for &home in &homes {
                for held in by_class(self, &self.homes[home].rows).items {
                    let holders =
                        holders.get(&(class_of(home), held.item)).map_or(&[][..], |it| it);
                    // Homes look at different stretches of a long list, or all would want the same few.
                    let most = (COMPARISONS / slots).clamp(1, holders.len().max(1));
                    for &(index, count) in holders
                        .iter()
                        .skip((holders.len().saturating_sub(most)) * home / self.homes.len())
                        .take(most)
                    {
                        seen.extend((shared[index] == 0).then_some(index));
                        shared[index] = shared[index].saturating_add(count.min(held.count));
                    }
                }
                let mut own = Vec::from_iter(seen.drain(..).map(|index| {
                    (Reverse(std::mem::take(&mut shared[index])), index ^ home, index, home)
                }));
                own.sort_unstable();
                pairs.extend(own.into_iter().take(CHOICES));
            }
            pairs.sort_unstable();
            pairs
                .into_iter()
                .for_each(|(_, _, index, home)| pair(home, &mut patterns[index], &mut is_left));
            homes.retain(|&home| is_left[home]);
        }
        // A bin with nothing in common still takes a number that is free.
        let mut waiting = HashMap::<_, Vec<_>>::new();
        homes
            .into_iter()
            .rev()
            .for_each(|home| waiting.entry(class_of(home)).or_default().push(home));
        for pattern in patterns {
            while pattern.repeat > 0
                && let Some(home) = waiting.get_mut(&pattern.bin).and_then(Vec::pop)
            {
                pair(home, pattern, &mut is_left);
            }
        }
        matched
    }
}

/// The members by class, and for each class where its own stand, as [`deal`] takes them.
fn queues_of(members: impl Iterator<Item = (usize, Slot)>) -> (Vec<Slot>, Vec<Range<usize>>) {
    let mut members = Vec::from_iter(members);
    members.sort_unstable();
    let start = |class: usize| members.partition_point(|it| it.0 < class);
    let queues = (0..members.len()).map(|class| start(class)..start(class + 1)).collect();
    (members.into_iter().map(|it| it.1).collect(), queues)
}
