//! The plan as a page that draws each pattern to scale.

use std::io::{self, Write};

use windowpack_core::{Pattern, Slot};

use super::parts::{Part, patterns_per_part};
use super::{Report, summary};

/// These keep the page within a few megabytes, however large the plan.
const MAX_PATTERNS: usize = 1000;
const MAX_PIECES: u64 = 40;
const MAX_LISTED: usize = 40;
const MAX_LEFT_OUT: usize = 500;
/// About the share of a bin that one digit covers. A clipped number would mislead.
const DIGIT_PERCENT: f64 = 1.2;
/// As many as `page.css` has.
const COLOURS: usize = 8;

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub(super) fn write_page(report: &Report, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(out, "<title>Packing plan: {} bins</title>\n<body>", report.solution.bin_count)?;
    write_fragment(report, MAX_PATTERNS, out)?;
    writeln!(out, "</body>\n</html>")
}

pub(super) fn write_fragment(
    report: &Report,
    max_patterns: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(
        out,
        "<div class=\"windowpack\">\n<style>{}</style>\n<h1>Packing plan</h1>",
        include_str!("page.css")
    )?;
    writeln!(out, "<p>{}</p>\n<dl>", escape(&summary::rules(report)))?;
    for (heading, figure) in summary::figures(report) {
        let (main, detail) = figure
            .split_once(' ')
            .filter(|_| !["oversize", "warning"].contains(&heading))
            .unwrap_or((&figure, ""));
        writeln!(
            out,
            "<div><dt>{heading}</dt><dd><b>{}</b> {}</dd></div>",
            escape(main),
            escape(detail)
        )?;
    }
    writeln!(out, "</dl>")?;

    let parts = report.parts();
    let most = patterns_per_part(&parts, max_patterns);
    parts.iter().try_for_each(|part| write_part(report, part, most, out))?;
    writeln!(out, "</div>")
}

fn write_part(
    report: &Report,
    part: &Part,
    max_patterns: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    let patterns = &part.patterns;
    if let Some(group) = part.group {
        let figures = summary::group_figures(report, group, patterns)
            .map(|(heading, figure)| format!("{heading} <b>{}</b>", escape(&figure)));
        writeln!(
            out,
            "<header><h2>{}</h2><p>{}</p></header>",
            escape(&summary::group_name(group)),
            figures.join(" &middot; ")
        )?;
    }
    let (drawn, omitted) = patterns.split_at(patterns.len().min(max_patterns));
    if !omitted.is_empty() {
        let bins: u64 = omitted.iter().map(|(_, pattern)| pattern.repeat).sum();
        let (shown, rest) = (drawn.len(), omitted.len());
        writeln!(
            out,
            "<p>The {shown} most repeated patterns are drawn. The other {rest}, with {bins} bins, are in the CSV and JSON formats.</p>"
        )?;
    }
    drawn
        .iter()
        .try_for_each(|&(first_bin, pattern)| write_pattern(report, first_bin, pattern, out))?;
    for (heading, slots) in &part.left_out {
        writeln!(
            out,
            "<h3>{heading}: {}</h3>\n<p>{}</p>",
            summary::total(slots),
            list(report, slots, MAX_LEFT_OUT)
        )?;
    }
    Ok(())
}

fn list(report: &Report, slots: &[Slot], most: usize) -> String {
    let (listed, rest) = slots.split_at(slots.len().min(most));
    let more = (!rest.is_empty()).then(|| format!("and {} more", summary::total(rest)));
    escape(
        &listed.iter().map(|slot| report.describe(slot)).chain(more).collect::<Vec<_>>().join(", "),
    )
}

fn write_pattern(
    report: &Report,
    first_bin: u64,
    pattern: &Pattern,
    out: &mut impl Write,
) -> io::Result<()> {
    let instance = report.instance;
    let size = |slot: &Slot| instance.items()[slot.item].size();
    let mut slots = pattern.items.clone();
    slots.sort_by_key(|slot| std::cmp::Reverse(size(slot)));
    let kerf = 100.0 * instance.kerf().share_of(instance.capacity());
    let width = |slot: &Slot| (100.0 * size(slot).share_of(instance.capacity())).min(100.0);

    write!(out, "<section><b>{} &times;</b><div class=\"bin\">", pattern.repeat)?;
    let (mut left, mut pieces) = (0.0, 0);
    for (index, slot) in slots.iter().enumerate() {
        if pieces + slot.count > MAX_PIECES {
            let rest = &slots[index..];
            let width =
                rest.iter().map(|it| (width(it) + kerf) * it.count as f64).sum::<f64>() - kerf;
            let label = if let [only] = rest {
                escape(&report.describe(only))
            } else {
                format!("{} items", summary::total(rest))
            };
            write!(
                out,
                "<i class=\"many\" style=\"left:{left:.3}%;width:{width:.3}%\">{label}</i>"
            )?;
            break;
        }
        let (width, name) = (
            width(slot),
            report.name(slot.item).map(|_| escape(&report.label(slot.item)) + "<br>"),
        );
        let written = report.size(slot.item);
        let label = if width < DIGIT_PERCENT * written.chars().count() as f64 {
            String::new()
        } else {
            format!("{}{}", name.unwrap_or_default(), escape(&written))
        };
        for _ in 0..slot.count {
            write!(
                out,
                "<i class=\"c{}\" style=\"left:{left:.3}%;width:{width:.3}%\">{label}</i>",
                slot.item % COLOURS
            )?;
            left += width + kerf;
        }
        pieces += slot.count;
    }
    let bins = if pattern.repeat == 1 {
        format!("bin {first_bin}")
    } else {
        format!("bins {first_bin}&ndash;{}", first_bin + pattern.repeat - 1)
    };
    writeln!(
        out,
        "</div><span>{}</span><small>{bins}: {}</small></section>",
        escape(&summary::labelled_waste(report, &slots)),
        list(report, &slots, MAX_LISTED)
    )
}
