//! Replacing classes of items by their members.

use std::ops::Range;

use crate::packing::{Pattern, Slot};

/// Replaces each slot for class `c` in `patterns` by items taken in order from
/// `members[queues[c]]`, splitting a pattern where a member runs out.
///
/// Taken copies are subtracted from `members`. Slots that outlast their queue stay empty, and so
/// may whole bins. Bins keep their order, and the work does not depend on counts or repeats.
pub fn deal<'a>(
    patterns: impl IntoIterator<Item = &'a Pattern>,
    members: &mut [Slot],
    queues: &mut [Range<usize>],
) -> Vec<Pattern> {
    let mut dealt = Vec::new();
    for pattern in patterns {
        let mut bins_left = pattern.repeat;
        while bins_left > 0 {
            let mut repeat = bins_left;
            for slot in pattern.items.iter().filter(|slot| slot.count > 0 && bins_left > 1) {
                if let Some(head) = head(members, &mut queues[slot.item]) {
                    let same_class = pattern.items.iter().filter(|it| it.item == slot.item);
                    let per_bin: u64 = same_class.map(|it| it.count).sum();
                    repeat = repeat.min((head.count / per_bin).max(1));
                }
            }
            let mut items = Vec::with_capacity(pattern.items.len());
            for slot in &pattern.items {
                let mut wanted = slot.count;
                while wanted > 0
                    && let Some(head) = head(members, &mut queues[slot.item])
                {
                    let taken = wanted.min(head.count);
                    head.count -= taken * repeat;
                    wanted -= taken;
                    items.push(Slot::new(head.item, taken));
                }
            }
            dealt.push(Pattern::new(repeat, items).in_bin(pattern.bin));
            bins_left -= repeat;
        }
    }
    dealt
}

fn head<'a>(members: &'a mut [Slot], queue: &mut Range<usize>) -> Option<&'a mut Slot> {
    while queue.start < queue.end && members[queue.start].count == 0 {
        queue.start += 1;
    }
    members[queue.clone()].first_mut()
}
