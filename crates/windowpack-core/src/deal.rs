//! Replacing classes of items by their members.

use std::ops::Range;

use crate::packing::{Pattern, Slot};

/// Replaces each slot for class `c` in `patterns` by items taken in order from
/// `members[queues[c]]`, splitting a pattern where a member runs out.
///
/// Taken copies are subtracted from `members`. Slots that outlast their queue stay empty, and so
/// may whole bins. Queues may overlap. Bins keep their order, and the work does not depend on
/// counts or repeats.
pub fn deal<'a>(
    patterns: impl IntoIterator<Item = &'a Pattern>,
    members: &mut [Slot],
    queues: &mut [Range<usize>],
) -> Vec<Pattern> {
    let (mut dealt, mut wanted_of) = (Vec::new(), Vec::new());
    for pattern in patterns {
        let mut bins_left = pattern.repeat;
        while bins_left > 0 {
            let mut repeat = bins_left;
            wanted_of.clear();
            for slot in pattern.items.iter().filter(|slot| slot.count > 0 && bins_left > 1) {
                let queue = &mut queues[slot.item];
                if let Some(count) = head(members, queue).map(|head| head.count) {
                    wanted_of.push((queue.start, slot.count));
                    let same_head = wanted_of.iter().filter(|it| it.0 == queue.start);
                    repeat = repeat.min((count / same_head.map(|it| it.1).sum::<u64>()).max(1));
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

#[test]
fn two_classes_may_draw_on_one_member() {
    let mut members = [Slot::new(7, 0), Slot::new(8, 10)];
    let bins = Pattern::new(8, vec![Slot::new(0, 1), Slot::new(1, 1)]);
    let dealt = deal([&bins], &mut members, &mut [0..2, 1..2]);
    assert_eq!(dealt, [Pattern::new(5, vec![Slot::new(8, 1); 2]), Pattern::new(3, Vec::new())]);
    assert_eq!(members[1].count, 0);
}
