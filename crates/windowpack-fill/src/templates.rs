//! Filling bins after templates that name classes of items, and closing each as exactly as can be.
//!
//! The two items that close a bin may come from neighbouring classes. Such departures from the
//! templates mostly cancel out, and the caller plans again for what is left.

use std::ops::{Range, RangeInclusive};

use windowpack_core::{Budget, Pattern, Residual, Slot};

use crate::ItemPool;
use crate::rules::Bin;
use crate::tuning::{MAX_DRAWS_PER_BIN, REPEAT_DIVISOR, TEMPLATE_PASSES};

/// Bins that would be filled well by items of average size from some classes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Template {
    /// The bins, with slots for classes.
    pub bins: Pattern,
    /// The room that a bin is to leave. With less it would take items that other templates need. A
    /// bin that leaves more is undone, and ends the template.
    pub room: RangeInclusive<u64>,
}

impl Template {
    /// `bins` that leave this much `room`.
    pub fn new(bins: Pattern, room: RangeInclusive<u64>) -> Self {
        Self { bins, room }
    }
}

impl ItemPool<'_> {
    /// Fills the bins of `templates` for as long as each succeeds. `classes` are ranges of item types, and
    /// only those that `may_close` offer a choice of sizes to close a bin with.
    pub fn fill_templates(
        &mut self,
        templates: &[Template],
        classes: &[Range<usize>],
        may_close: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Vec<Pattern> {
        let sizes: Vec<u64> =
            classes.iter().map(|it| self.counts[it.clone()].iter().sum()).collect();
        let mut open: Vec<(Template, Vec<usize>)> =
            templates.iter().map(|it| with_closers(it, &sizes, &may_close)).collect();
        let mut bins = Vec::new();
        // In passes, so that no template is left with what the others did not want.
        for passes_left in (1..=TEMPLATE_PASSES).rev() {
            open.retain_mut(|(template, closers)| {
                let until = template.bins.repeat - template.bins.repeat.div_ceil(passes_left);
                while template.bins.repeat > until {
                    let Some(bin) = self.fill_like(template, closers, classes) else {
                        return false;
                    };
                    let spare = bin
                        .items
                        .iter()
                        .map(|it| self.counts[it.item] / it.count)
                        .min()
                        .unwrap_or(0);
                    let filled = self
                        .repeat(
                            bin.items,
                            (template.bins.repeat - until).min(1 + spare / REPEAT_DIVISOR),
                        )
                        .in_bin(template.bins.bin);
                    template.bins.repeat -= filled.repeat;
                    bins.push(filled);
                }
                budget.keep_going(std::mem::take(&mut self.work))
            });
        }
        bins
    }

    #[deprecated(note = "use fill_templates")]
    #[allow(missing_docs)]
    pub fn follow(
        &mut self,
        templates: &[Template],
        classes: &[Range<usize>],
        may_close: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Vec<Pattern> {
        self.fill_templates(templates, classes, may_close, budget)
    }

    fn fill_like(
        &mut self,
        template: &Template,
        closers: &[usize],
        classes: &[Range<usize>],
    ) -> Option<Bin> {
        self.refresh_odds();
        let (least, most) = template.room.clone().into_inner();
        let room = self.problem.stock()[template.bins.bin].capacity.saturating_sub(least);
        let mut bin = Bin::new(Residual::new(room, self.problem.places()));
        for &Slot { item: class, count, .. } in &template.bins.items {
            let mut wanted = count;
            while wanted > 0
                && let Some(ty) = self.draw(&classes[class])
            {
                match self.add(&mut bin, ty, wanted.min(count.div_ceil(MAX_DRAWS_PER_BIN))) {
                    0 => break,
                    added => wanted -= added,
                }
            }
        }
        if let [first, _] = *closers {
            let near = classes[first.saturating_sub(1)].start
                ..classes[(first + 1).min(classes.len() - 1)].end;
            let room = bin.left.room();
            self.close_at_random(&mut bin, &[classes[first].clone(), near], room);
        }
        self.add_largest(&mut bin);
        if bin.left.room() + least > most || bin.items.is_empty() {
            bin.items.iter().for_each(|slot| self.put(slot.item, slot.count));
            return None;
        }
        Some(bin)
    }
}

/// The template without the two items that close its bins, and the classes of those two. The
/// classes with the most items offer the widest choice. The item of the larger class is chosen
/// last, to fill the room that is left.
fn with_closers(
    template: &Template,
    class_sizes: &[u64],
    may_close: impl Fn(usize) -> bool,
) -> (Template, Vec<usize>) {
    let (mut template, mut closers) = (template.clone(), Vec::new());
    let wanted = if template.bins.item_count() > 1 { 2 } else { 0 };
    for _ in 0..wanted {
        let slots =
            template.bins.items.iter_mut().filter(|slot| slot.count > 0 && may_close(slot.item));
        if let Some(slot) = slots.max_by_key(|slot| class_sizes[slot.item]) {
            slot.count -= 1;
            closers.insert(0, slot.item);
        }
    }
    (template, closers)
}
