//! The end of the sheet: the order beside what the patterns give, and the offcuts.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use maud::{Markup, html};
use rustc_hash::FxHashMap;
use windowpack_diagnostic::printable;

use super::Sheet;
use crate::markup::{joined, tick};
use crate::shortage::Cause;
use crate::summary;

/// The lists may be this many times as long as that of the patterns.
const ROWS_PER_PATTERN: usize = 5;
/// The patterns that one row names.
const MAX_SOURCES: usize = 12;

/// For each pattern that gives something, by its number: how many.
type Sources = BTreeMap<usize, u64>;

fn in_words(sources: &Sources) -> Markup {
    let source = |(number, count)| html! { (number) @if sources.len() > 1 { "\u{a0}" small { "(×" (count) ")" } } };
    html! { (joined(sources.iter().take(MAX_SOURCES).map(source), ", ")) @if sources.len() > MAX_SOURCES { ", …" } }
}

impl Sheet<'_> {
    /// The pieces are counted from the patterns, so that the list is a check on them.
    pub(super) fn order(&self, max_patterns: usize) -> Markup {
        let (items, groups) = (self.report.instance.items(), self.report.instance.groups());
        let mut sources = vec![Sources::new(); items.len()];
        for setup in &self.setups {
            for (_, pattern) in &setup.patterns {
                for slot in &pattern.items {
                    *sources[slot.item].entry(setup.number).or_default() +=
                        slot.count * pattern.repeat;
                }
            }
        }
        let (mut missing, mut all_missing) = (BTreeMap::<usize, Vec<Markup>>::new(), 0);
        let shortages =
            self.report.shortages().into_iter().map(|((_, cause), slots)| match cause {
                Cause::TooLarge => (slots, "too long"),
                _ => (slots, "for lack of stock"),
            });
        let packing = &self.report.solution.packing;
        let others = [
            (packing.rejected.clone(), "left out at a cost"),
            (packing.skipped.clone(), "too long"),
        ];
        for (slots, reason) in shortages.chain(others) {
            all_missing += summary::total(&slots);
            for slot in slots {
                missing
                    .entry(slot.item)
                    .or_default()
                    .push(html! { b { (slot.count) } " " (reason) });
            }
        }

        let mut rows: Vec<usize> = (0..items.len()).filter(|&it| items[it].count() > 0).collect();
        rows.sort_by_key(|&it| groups.of(it));
        let (listed, rest) =
            rows.split_at(rows.len().min(max_patterns.saturating_mul(ROWS_PER_PATTERN)));
        let counts = |rows: &[usize]| {
            html! {
                td.n { (rows.iter().map(|&row| items[row].count()).sum::<u64>()) }
                td.n { (rows.iter().flat_map(|&row| sources[row].values()).sum::<u64>()) }
            }
        };
        let sum = |label: &str, rows| {
            html! {
                td { (label) } @if self.has_materials() { td {} } td.n {} (counts(rows)) td {}
            }
        };
        html! {
            .list {
                h2 { "Parts" }
                table {
                    thead { tr {
                        th { "Part" } @if self.has_materials() { th { "Material" } }
                        th.n { "Length" } th.n { "Ordered" } th.n { "Cut" } th { "From pattern" }
                        @if all_missing > 0 { th { "Not cut" } }
                    } }
                    @for &item in listed {
                        tr {
                            td { (self.part(item)) }
                            @if let Some(material) = self.material(groups.of(item)) { td { (material) } }
                            td.n { (self.report.size(item)) } (counts(&[item])) td { (in_words(&sources[item])) }
                            @if all_missing > 0 { td { (joined(missing.get(&item).into_iter().flatten(), ", ")) } }
                        }
                    }
                    @if !rest.is_empty() { tr.aside { (sum(&format!("{} more rows", rest.len()), rest)) } }
                    tr.total { (sum("Total", &rows)) @if all_missing > 0 { td { (all_missing) } } }
                }
            }
        }
    }

    pub(super) fn offcuts(&self, max_patterns: usize) -> Markup {
        let Some(least) = self.report.instance.min_offcut() else { return html! {} };
        let mut offcuts = BTreeMap::<_, Sources>::new();
        let names = FxHashMap::from_iter(
            self.report
                .leftovers()
                .into_iter()
                .map(|it| ((it.group, it.length.clone(), it.bin), it.name)),
        );
        for setup in &self.setups {
            let (_, pattern) = setup.patterns[0];
            if let Some(length) = self.report.offcut(pattern) {
                offcuts
                    .entry((setup.group, Reverse(length), setup.bin))
                    .or_default()
                    .insert(setup.number, setup.repeat);
            }
        }
        let least = self.report.notation.setting("keep-offcuts", least);
        let most = max_patterns.saturating_mul(ROWS_PER_PATTERN);
        html! {
            .list {
                h2 { "Offcuts to keep" }
                @if offcuts.is_empty() { p { "No bar leaves " (least) " or more." } } @else {
                    table {
                        thead { tr {
                            td {} th.n { "Count" } th.n { "Length" }
                            @if self.has_materials() { th { "Material" } } th { "From pattern" } th { "Mark it" }
                        } }
                        @for ((group, Reverse(length), bin), sources) in offcuts.iter().take(most) {
                            tr {
                                td { (tick()) } td.n { b { (sources.values().sum::<u64>()) } } td.n { (self.length(length)) }
                                @if let Some(material) = self.material(*group) { td { (material) } }
                                td { (in_words(sources)) }
                                td { (printable(names.get(&(*group, length.clone(), *bin)).map_or("", |it| it))) }
                            }
                        }
                    }
                    p {
                        "Anything shorter than " (least) " is waste."
                        @if offcuts.len() > most { " The workbook has " (offcuts.len() - most) " more lengths." }
                    }
                }
            }
        }
    }
}
