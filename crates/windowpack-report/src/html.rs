//! The plan as a page that draws each pattern to scale.

use maud::{Markup, PreEscaped, html};
use windowpack_core::{Quantity, Slot};
use windowpack_diagnostic::printable;

use crate::drawing::Drawing;
use crate::markup::{self, joined};
use crate::parts::{Numbered, Part, patterns_per_part};
use crate::{Report, resources, sheet, stock, summary};

/// These keep the page within a few megabytes, however large the plan.
const MAX_PATTERNS: usize = 1000;
const MAX_LISTED: usize = 40;
const MAX_LEFT_OUT: usize = 500;

pub(crate) fn page(report: &Report) -> Markup {
    html! {
        (PreEscaped("<!doctype html>"))
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            @if report.is_for_cutting() {
                title { "Cut sheet" @if let Some(job) = sheet::job_name(report) { ": " (job) } }
                body style="margin:0" { (sheet::sheet(report, MAX_PATTERNS, true)) }
            } @else {
                title { "Packing plan: " (report.solution.bin_count) " bins" }
                body { (fragment(report, MAX_PATTERNS)) }
            }
        }
    }
}

pub(crate) fn fragment(report: &Report, max_patterns: usize) -> Markup {
    if report.is_for_cutting() {
        return sheet::sheet(report, max_patterns, false);
    }
    let (instance, parts, offcuts) = (report.instance, report.parts(), report.offcut_list());
    let most = patterns_per_part(&parts, max_patterns.div_ceil(instance.resource_count()));
    let longest = |resource: usize| {
        let patterns = report.solution.packing.patterns.iter();
        let lengths = patterns.map(|pattern| report.drawn_length(pattern.bin, resource));
        lengths.max().unwrap_or(instance.capacity().clone())
    };
    let longest: Vec<_> = (0..instance.resource_count()).map(longest).collect();
    let for_resources =
        if instance.has_several_resources() { include_str!("resources.css") } else { "" };
    html! {
        .windowpack {
            (markup::style(&[include_str!("page.css"), for_resources]))
            h1 { "Packing plan" }
            p { (summary::rules(report)) }
            dl { @for (heading, text) in summary::figures(report) { (figure(heading, &text)) } }
            (markup::reading(report, &["read", "doubt", "note"]))
            (markup::ledger(report))
            (shopping_list(report))
            @for own in &parts { (part(report, own, most, &longest)) }
            @if !offcuts.is_empty() {
                h3 { "offcuts: " (offcuts.iter().map(|(_, count)| count).sum::<u64>()) }
                p { (shortened(offcuts.into_iter(), MAX_LEFT_OUT)) }
            }
        }
    }
}

fn figure(heading: &str, text: &str) -> Markup {
    let is_sentence = ["shortage", "oversize", "warning", "fill", "rules"].contains(&heading);
    let (main, detail) =
        text.split_at(text.find(" (").filter(|_| !is_sentence).unwrap_or(text.len()));
    let class = ["shortage", "warning"].contains(&heading).then_some("alert");
    html! { div class=[class] { dt { (heading) } dd { b { (main) } (detail) } } }
}

/// The kinds that are used, and behind them those that are not, as a list since they may be hundreds.
fn shopping_list(report: &Report) -> Markup {
    let (used, unused): (Vec<_>, Vec<_>) =
        report.shopping_list().into_iter().partition(|line| line[2] != "0");
    let (shown, omitted) = used.split_at(used.len().min(MAX_PATTERNS));
    let unused = unused.into_iter().filter(|line| line[5] != "0").map(|[_, bin, .., left]| {
        (left.parse().map_or(format!("{bin} (unlimited)"), |left| summary::times(left) + &bin), 1)
    });
    let unused = shortened(unused, MAX_LEFT_OUT);
    html! {
        @if !shown.is_empty() { (markup::table(None, stock::HEADINGS, shown)) }
        @if !omitted.is_empty() { p { (omitted.len()) " more kinds are in the text format and the workbook." } }
        @if !unused.is_empty() { p.unused { "Not used: " (unused) "." } }
    }
}

fn part(report: &Report, part: &Part, max_patterns: usize, longest: &[Quantity]) -> Markup {
    let (drawn, omitted) = part.split(max_patterns);
    html! {
        @if let Some(group) = part.group {
            @let figures = summary::group_figures(report, group, &part.patterns).into_iter();
            header {
                h2 { (summary::group_name(group)) }
                p { (joined(figures.map(|(heading, figure)| html! { (heading) " " b { (figure) } }), " · ")) }
            }
        }
        @if !omitted.is_empty() {
            p {
                "The " (drawn.len()) " most repeated patterns are drawn. The other " (omitted.len()) ", with "
                (omitted.iter().map(|(_, pattern)| pattern.repeat).sum::<u64>())
                " bins, are in the CSV and JSON formats."
            }
        }
        @for numbered @ (first_bin, _) in drawn { (pattern(report, numbered, &part.setup_label(first_bin), longest)) }
        @for (heading, slots) in &part.left_out {
            h3 { (heading) ": " (summary::total(slots)) }
            p { (list(report, slots, MAX_LEFT_OUT)) }
        }
    }
}

fn list(report: &Report, slots: &[Slot], most: usize) -> String {
    let (listed, rest) = slots.split_at(slots.len().min(most));
    let listed = listed.iter().map(|slot| (report.describe(slot), slot.count));
    shortened(listed.chain(rest.iter().map(|slot| (String::new(), slot.count))), most)
}

/// The first of some entries, each for a number of things, and how many things the others are.
fn shortened(mut entries: impl Iterator<Item = (String, u64)>, most: usize) -> String {
    let mut listed: Vec<String> = entries.by_ref().take(most).map(|(entry, _)| entry).collect();
    listed.extend(
        entries.map(|(_, count)| count).reduce(|a, b| a + b).map(|rest| format!("and {rest} more")),
    );
    listed.join(", ")
}

/// `longest` has the capacity that takes the page's width, for each resource.
fn pattern(
    report: &Report,
    (first_bin, pattern): Numbered,
    setup: &str,
    longest: &[Quantity],
) -> Markup {
    let (has_stock, is_several) =
        (report.instance.has_stock(), report.instance.has_several_resources());
    let (slots, fills) =
        (report.longest_first(pattern), resources::labelled(&report.fills(pattern)));
    let bins = match pattern.repeat {
        1 => report.unlike_bin(pattern).unwrap_or(format!("bin {first_bin}")),
        repeat => format!("bins {first_bin}–{}", first_bin + repeat - 1),
    };
    let name = match has_stock && is_several {
        true => Some(report.bin_label(pattern.bin)),
        false => report.bin_name(pattern.bin).map(|it| printable(it).into()),
    };
    html! {
        section class=[is_several.then_some("resources")] {
            b { (pattern.repeat) " ×" @if has_stock && !is_several { u { (report.capacity(pattern.bin)) } } }
            @for (resource, longest) in longest.iter().enumerate() {
                (Drawing { pattern, slots: &slots, resource, longest, has_names: resource == 0 }.draw(report))
                span {
                    @if let Some((name, fill)) = fills.get(resource) { (name) " " (fill) } @else {
                        (summary::labelled_waste(report, pattern))
                        @if let Some(time) = report.time(pattern) { br; "time " (time) }
                    }
                }
            }
            small { (setup) (bins) @if let Some(name) = name { ", " (name) } ": " (list(report, &slots, MAX_LISTED)) }
        }
    }
}
