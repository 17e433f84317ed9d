//! One bin, drawn to scale.

use maud::{Markup, html};
use windowpack_core::{Pattern, Quantity, Slot};

use crate::{Report, summary};

/// Further pieces are drawn as one block.
const MAX_PIECES: u64 = 40;
/// About the share of a bin that one digit covers. A clipped number would mislead.
const DIGIT_PERCENT: f64 = 1.2;
/// As many as `page.css` has.
const COLOURS: usize = 8;

/// A bin of `pattern`, where there is one resource.
pub(crate) struct Drawing<'a> {
    pub pattern: &'a Pattern,
    /// Its items from left to right.
    pub slots: &'a [Slot],

    /// The length that takes the page's width.
    pub longest: &'a Quantity,
    pub has_names: bool,
}

impl Report<'_> {
    /// The items of one bin in the order in which they are drawn and cut.
    pub(crate) fn longest_first(&self, pattern: &Pattern) -> Vec<Slot> {
        let mut slots = pattern.items.clone();
        slots.sort_by_key(|slot| std::cmp::Reverse(self.instance.items()[slot.item].size()));
        slots
    }

    /// The whole of a bin, with the ends that are trimmed.
    pub(crate) fn drawn_length(&self, bin: usize) -> Quantity {
        let trim = self.instance.bins()[bin].trim();
        &*self.full_load(bin) + &(trim + trim)
    }
}

impl Drawing<'_> {
    pub fn draw(self, report: &Report) -> Markup {
        let Self { pattern, slots, longest, has_names } = self;
        let instance = report.instance;
        let size = |slot: &Slot| instance.items()[slot.item].size();
        let capacity = &report.drawn_length(pattern.bin);
        let (kerf, scale) =
            (100.0 * instance.kerf().share_of(capacity), capacity.share_of(longest));
        let width = |slot: &Slot| (100.0 * size(slot).share_of(capacity)).min(100.0);

        let trim = 100.0 * instance.bins()[pattern.bin].trim().share_of(capacity);
        let (mut left, mut drawn) = (trim, Vec::new());
        let mut add = |class: &str, width: f64, label: Markup| {
            drawn.push(html! { i.(class) style=(format!("left:{left:.3}%;width:{width:.3}%")) { (label) } });
            left += width + kerf;
        };
        let mut pieces = 0;
        for (index, slot) in slots.iter().enumerate() {
            pieces += slot.count;
            if pieces > MAX_PIECES {
                let rest = &slots[index..];
                let width: f64 = rest.iter().map(|it| (width(it) + kerf) * it.count as f64).sum();
                let label = match rest {
                    [only] => report.describe(only),
                    _ => format!("{} items", summary::total(rest)),
                };
                add("many", width - kerf, html! { (label) });
                break;
            }
            let written = report.size(slot.item);
            let label = html! {
                @if width(slot) * scale >= DIGIT_PERCENT * written.chars().count() as f64 {
                    @if has_names && report.name(slot.item).is_some() { (report.label(slot.item)) br; }
                    (written)
                }
            };
            let class = format!("c{}", slot.item % COLOURS);
            (0..slot.count).for_each(|_| add(&class, width(slot), label.clone()));
        }
        html! {
            .bin.kept[report.offcut(pattern).is_some()] style=(format!("width:{:.3}%", 100.0 * scale)) {
                @for end in ["left", "right"] {
                    @if trim > 0.0 { i.trim style=(format!("{end}:0;width:{trim:.3}%")) {} }
                }
                @for piece in drawn { (piece) }
            }
        }
    }
}
