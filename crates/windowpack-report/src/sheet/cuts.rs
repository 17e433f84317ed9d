//! Each pattern with its drawing, its cuts in order, and boxes to tick.

use std::collections::BTreeSet;

use maud::{Markup, Render, html};
use windowpack_core::{Pattern, Quantity, Slot};

use super::{Sheet, counted};
use crate::drawing::Drawing;
use crate::markup::{joined, tick};
use crate::setups::Setup;
use crate::summary;

/// With more bars, a tally serves better than boxes.
const MAX_BOXES: u64 = 60;
/// So many cuts fit one page. With more, those of one length share an entry.
const MAX_CUTS: u64 = 60;
/// A pattern with more lengths than this is cut short, to keep the page within a few megabytes.
const MAX_LENGTHS: usize = 300;
/// Names at one cut. The labels and the list of parts have the others.
const MAX_NAMES: usize = 4;

/// The pieces of a bar in order, and the number of such bars.
type Bars = (Vec<Slot>, u64);

/// The item that the `cut` of a bar gives, counted from 0.
fn item_at(slots: &[Slot], mut cut: u64) -> usize {
    let slot =
        slots.iter().find(|it| cut.checked_sub(it.count).inspect(|&rest| cut = rest).is_none());
    slot.map_or(0, |it| it.item)
}

/// A stretch of the bar, with a box to tick if it ends at a `mark`.
fn step(class: &str, length: &str, name: impl Render, mark: Option<Markup>) -> Markup {
    html! {
        li class=(class) {
            strong { @if mark.is_some() { (tick()) } " " (length) } " "
            span { (name) } " " span { (mark.unwrap_or_default()) }
        }
    }
}

impl Sheet<'_> {
    pub(super) fn patterns(&self, most: usize) -> Markup {
        let bins = self.report.instance.bins();
        let Some(longest) = self.setups.iter().map(|it| bins[it.bin].length()).max() else {
            return html! {};
        };
        let (shown, omitted) = self.setups.split_at(self.setups.len().min(most));
        html! {
            @for (index, setup) in shown.iter().enumerate() {
                // A heading stays on the page of the pattern after it.
                .whole {
                    @if index == 0 {
                        h2 { "Patterns" }
                        p {
                            "Cut from left to right. Each mark is measured from the left end of the uncut bar, and the blade goes just beyond it."
                            // A blade beyond that mark would take its width from the first piece.
                            @if self.report.instance.has_trim() { " At the first trim it goes before the mark." }
                        }
                    }
                    @if index == 0 || shown[index - 1].group != setup.group {
                        @if let Some(material) = self.material(setup.group) { h3 { (material) } }
                    }
                    (self.pattern(setup, longest))
                }
            }
            @if !omitted.is_empty() {
                p.alert {
                    "Not on this sheet: " (counted(omitted.len() as u64, "more pattern")) ", with "
                    (counted(omitted.iter().map(|it| it.repeat).sum(), "bar"))
                    ". The workbook and the CSV have them all."
                }
            }
        }
    }

    fn pattern(&self, setup: &Setup, longest: &Quantity) -> Markup {
        let Setup { number, repeat, bin, group, .. } = *setup;
        let patterns = setup.patterns.iter();
        let bars =
            Vec::from_iter(patterns.map(|(_, it)| (self.report.longest_first(it), it.repeat)));
        let ((_, pattern), (slots, _)) = (setup.patterns[0], &bars[0]);
        let (material, trim) = (self.material(group), self.report.instance.bins()[bin].trim());
        html! {
            article {
                header {
                    // Only with materials does a heading stand between this one and "Patterns".
                    h4 aria-level=[material.is_none().then_some(3)] { "Pattern " (number) }
                    p { b { (counted(repeat, "bar")) } " of " (self.bar(bin)) @if let Some(name) = material { ", " (name) } @if let Some(place) = self.whereabouts(bin) { " " small { (place) } } }
                    p.boxes {
                        @if repeat > MAX_BOXES { (self.tally(setup)) } @else { @for bar in self.bars(setup) { (self.bar_box(bar)) } }
                    }
                }
                (Drawing { pattern, slots,  longest, has_names: bars.len() == 1 }.draw(self.report))
                ol.cuts {
                    @if !trim.is_zero() {
                        (step("aside", &self.length(trim), "Trim", Some(html! { "cut up to " b { (self.length(trim)) } })))
                    }
                    @for cut in self.cuts(pattern, slots, &bars) { (cut) }
                    (self.rest(pattern))
                }
            }
        }
    }

    /// After an earlier plan, the box shows the bar's number, and is ticked if the bar is frozen.
    fn bar_box(&self, bar: u64) -> Markup {
        html! {
            span.box.done[self.report.is_frozen(bar)] data-bin=(bar) {
                @if self.report.solution.moves.is_some() { small { (self.report.bin_mark(bar)) } }
            }
        }
    }

    fn tally(&self, setup: &Setup) -> Markup {
        let earlier = self.report.instance.earlier_bins().len();
        let done = setup
            .patterns
            .iter()
            .flat_map(|&(index, it)| (self.firsts[index]..).take(earlier.min(it.repeat as usize)))
            .filter(|&bar| self.report.is_frozen(bar))
            .count();
        html! { "Done: " @if done > 0 { (done) " + " } span.tally {} }
    }

    /// `bars` have the pieces of the set-up's bars, which may differ from these `slots` in their names.
    fn cuts(&self, pattern: &Pattern, slots: &[Slot], bars: &[Bars]) -> Vec<Markup> {
        let (instance, mut steps) = (self.report.instance, Vec::new());
        let size = |slot: &Slot| instance.items()[slot.item].size();
        let (mut start, mut cut) = (instance.bins()[pattern.bin].trim().clone(), 0);
        for equal in slots.chunk_by(|left, right| size(left) == size(right)).take(MAX_LENGTHS) {
            let (count, size, length) =
                (summary::total(equal), size(&equal[0]), self.cut_length(equal[0].item));
            let pitch = size + instance.kerf();
            let mark = |nth: u64| html! { b { (self.length(&(&(&start + size) + &(&pitch * &nth.into())))) } };
            if pattern.item_count() > MAX_CUTS && count > 1 {
                let marks = html! { "cut at " (mark(0)) ", then every " (self.length(&pitch)) " up to " (mark(count - 1)) };
                steps.push(step(
                    "",
                    &format!("{count} × {length}"),
                    self.names_of(bars, size),
                    Some(marks),
                ));
            } else {
                let each = |nth| {
                    step(
                        "",
                        &length,
                        self.names_at(bars, cut + nth),
                        Some(html! { "cut at " (mark(nth)) }),
                    )
                };
                steps.extend((0..count).map(each));
            }
            (start, cut) = (&start + &(&pitch * &count.into()), cut + count);
        }
        let more = Some(pattern.item_count() - cut).filter(|&more| more > 0);
        steps.extend(
            more.map(|more| step("keep", &counted(more, "more cut"), "See the workbook", None)),
        );
        steps
    }

    /// What is left of the bar after its last piece.
    fn rest(&self, pattern: &Pattern) -> Markup {
        let instance = self.report.instance;
        let (bar, load) = (&instance.bins()[pattern.bin], instance.load(&pattern.items));
        let far_end = bar.length().saturating_sub(bar.trim());
        if let Some(offcut) = self.report.offcut(pattern) {
            // An offcut is not trimmed again, so it loses its damaged end now.
            let mark =
                (!bar.trim().is_zero()).then(|| html! { "trim at " b { (self.length(&far_end)) } });
            return step("keep", &self.length(&offcut), "Offcut to keep", mark);
        }
        match far_end.saturating_sub(&(&load + instance.kerf())) {
            _ if load > *bar.capacity() => step("keep", "Too long", "Needs a longer bar", None),
            scrap if scrap.is_zero() => html! {},
            scrap if !instance.reserve().is_empty() => {
                step("aside", &self.length(&scrap), "Scrap and reserve", None)
            }
            scrap => step("aside", &self.length(&scrap), "Scrap", None),
        }
    }

    /// What the piece of one `cut` is called, bar by bar if that differs.
    fn names_at(&self, bars: &[Bars], cut: u64) -> Markup {
        let (mut runs, mut bar) = (Vec::<(String, u64, u64)>::new(), 0);
        for (slots, repeat) in bars {
            let name = self.part(item_at(slots, cut));
            match runs.last_mut().filter(|(known, ..)| *known == name) {
                Some((.., last)) => *last += repeat,
                None => runs.push((name, bar + 1, bar + repeat)),
            }
            bar += repeat;
        }
        listed(runs.iter().map(|(name, first, last)| html! {
            (name)
            @if runs.len() > 1 {
                " " small { @if last > first { "(bars\u{a0}" (first) "–" (last) ")" } @else { "(bar\u{a0}" (first) ")" } }
            }
        }))
    }

    /// What the pieces of one `length` are called.
    fn names_of(&self, bars: &[Bars], length: &Quantity) -> Markup {
        let items = bars.iter().flat_map(|(slots, _)| slots).map(|slot| slot.item);
        let items = items.filter(|&it| self.report.instance.items()[it].size() == length);
        listed(items.map(|item| self.part(item)).collect::<BTreeSet<_>>().into_iter())
    }
}

fn listed(names: impl ExactSizeIterator<Item = impl Render>) -> Markup {
    let more = names.len().saturating_sub(MAX_NAMES);
    html! { (joined(names.take(MAX_NAMES), ", ")) @if more > 0 { ", and " (more) " more" } }
}
