//! The plan as a page that draws each pattern to scale.

use std::io::{self, Write};

use windowpack_core::{Quantity, Slot};

use super::drawing::Drawing;
use super::parts::{Numbered, Part, patterns_per_part};
use super::{Report, resources, scheme, sheet, stock, summary};
use crate::printable;

/// These keep the page within a few megabytes, however large the plan.
const MAX_PATTERNS: usize = 1000;
const MAX_LISTED: usize = 40;
const MAX_LEFT_OUT: usize = 500;

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub(super) fn write_page(report: &Report, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    if report.is_for_cutting() {
        let job = sheet::job_name(report).map(|it| format!(": {}", escape(it))).unwrap_or_default();
        writeln!(out, "<title>Cut sheet{job}</title>\n<body style=\"margin:0\">")?;
        sheet::write(report, MAX_PATTERNS, true, out)?;
    } else {
        writeln!(out, "<title>Packing plan: {} bins</title>\n<body>", report.solution.bin_count)?;
        write_fragment(report, MAX_PATTERNS, out)?;
    }
    writeln!(out, "</body>\n</html>")
}

pub(super) fn write_fragment(
    report: &Report,
    max_patterns: usize,
    out: &mut impl Write,
) -> io::Result<()> {
    if report.is_for_cutting() {
        return sheet::write(report, max_patterns, false, out);
    }
    writeln!(
        out,
        "<div class=\"windowpack\">\n<style>{}{}</style>\n<h1>Packing plan</h1>",
        include_str!("page.css"),
        if report.instance.has_several_resources() { include_str!("resources.css") } else { "" }
    )?;
    writeln!(out, "<p>{}</p>\n<dl>", escape(&summary::rules(report)))?;
    for (heading, figure) in summary::figures(report) {
        let is_sentence = ["shortage", "oversize", "warning", "fill", "rules"].contains(&heading);
        let (main, detail) =
            figure.split_at(figure.find(" (").filter(|_| !is_sentence).unwrap_or(figure.len()));
        writeln!(
            out,
            "<div{}><dt>{heading}</dt><dd><b>{}</b>{}</dd></div>",
            if ["shortage", "warning"].contains(&heading) { " class=\"alert\"" } else { "" },
            escape(main),
            escape(detail)
        )?;
    }
    writeln!(out, "</dl>")?;
    write_reading(report, &["read", "doubt", "note"], out)?;
    write_ledger(report, out)?;
    write_shopping_list(report, out)?;

    let parts = report.parts();
    let most = patterns_per_part(&parts, max_patterns.div_ceil(report.instance.resource_count()));
    let longest = |resource: usize| {
        let capacities =
            report.solution.packing.patterns.iter().map(|it| report.drawn_length(it.bin, resource));
        capacities.max().unwrap_or(report.instance.capacity().clone())
    };
    let longest: Vec<_> = (0..report.instance.resource_count()).map(longest).collect();
    parts.iter().try_for_each(|part| write_part(report, part, most, &longest, out))?;
    let offcuts = report.offcut_list();
    if !offcuts.is_empty() {
        let count: u64 = offcuts.iter().map(|it| it.1).sum();
        writeln!(
            out,
            "<h3>offcuts: {count}</h3>\n<p>{}</p>",
            shortened(offcuts.into_iter(), MAX_LEFT_OUT)
        )?;
    }
    writeln!(out, "</div>")
}

/// The lines about the reading that have one of these `headings`.
pub(super) fn write_reading(
    report: &Report,
    headings: &[&str],
    out: &mut impl Write,
) -> io::Result<()> {
    for (heading, text) in summary::reading(report).iter().filter(|it| headings.contains(&it.0)) {
        writeln!(out, "<p class=\"reading {heading}\"><b>{heading}</b> {}</p>", escape(text))?;
    }
    Ok(())
}

fn row<const N: usize>(tag: &str, cells: [impl AsRef<str>; N]) -> String {
    let cells = cells.map(|cell| format!("<{tag}>{}</{tag}>", escape(cell.as_ref())));
    format!("<tr>{}</tr>", cells.concat())
}

pub(super) fn write_ledger(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let lines = scheme::stages(report);
    if lines.is_empty() {
        return Ok(());
    }
    writeln!(out, "<p>{}</p>", escape(&scheme::introduction(report).join(" ")))?;
    writeln!(out, "<table class=\"ledger\">\n<thead>{}</thead>", row("th", scheme::HEADINGS))?;
    lines.into_iter().try_for_each(|line| writeln!(out, "{}", row("td", line)))?;
    writeln!(out, "</table>")
}

/// The kinds that are used, and behind them those that are not, as a list since they may be hundreds.
fn write_shopping_list(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let (used, unused): (Vec<_>, Vec<_>) =
        report.shopping_list().into_iter().partition(|line| line[2] != "0");
    if !used.is_empty() {
        writeln!(out, "<table>\n<thead>{}</thead>", row("th", stock::HEADINGS))?;
        let omitted = used.len().saturating_sub(MAX_PATTERNS);
        used.into_iter()
            .take(MAX_PATTERNS)
            .try_for_each(|line| writeln!(out, "{}", row("td", line)))?;
        writeln!(out, "</table>")?;
        if omitted > 0 {
            writeln!(out, "<p>{omitted} more kinds are in the text format and the workbook.</p>")?;
        }
    }
    let unused = unused.into_iter().filter(|line| line[5] != "0").map(|[_, bin, .., left]| {
        (left.parse().map_or(format!("{bin} (unlimited)"), |left| summary::times(left) + &bin), 1)
    });
    match shortened(unused, MAX_LEFT_OUT) {
        list if list.is_empty() => Ok(()),
        list => writeln!(out, "<p class=\"unused\">Not used: {list}.</p>"),
    }
}

fn write_part(
    report: &Report,
    part: &Part,
    max_patterns: usize,
    longest: &[Quantity],
    out: &mut impl Write,
) -> io::Result<()> {
    let patterns = &part.patterns;
    if let Some(group) = part.group {
        let figures = summary::group_figures(report, group, patterns).into_iter();
        let figures: Vec<_> = figures
            .map(|(heading, figure)| format!("{heading} <b>{}</b>", escape(&figure)))
            .collect();
        writeln!(
            out,
            "<header><h2>{}</h2><p>{}</p></header>",
            escape(&summary::group_name(group)),
            figures.join(" &middot; ")
        )?;
    }
    let (drawn, omitted) = part.split(max_patterns);
    if !omitted.is_empty() {
        let bins: u64 = omitted.iter().map(|(_, pattern)| pattern.repeat).sum();
        let (shown, rest) = (drawn.len(), omitted.len());
        writeln!(
            out,
            "<p>The {shown} most repeated patterns are drawn. The other {rest}, with {bins} bins, are in the CSV and JSON formats.</p>"
        )?;
    }
    drawn.iter().try_for_each(|&(first_bin, pattern)| {
        write_pattern(report, (first_bin, pattern), &part.setup_label(first_bin), longest, out)
    })?;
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
    let listed = listed.iter().map(|slot| (report.describe(slot), slot.count));
    shortened(listed.chain(rest.iter().map(|slot| (String::new(), slot.count))), most)
}

/// The first of some entries, each for a number of things, and how many things the others are.
fn shortened(mut entries: impl Iterator<Item = (String, u64)>, most: usize) -> String {
    let mut listed: Vec<String> = entries.by_ref().take(most).map(|it| it.0).collect();
    listed
        .extend(entries.map(|it| it.1).reduce(|a, b| a + b).map(|rest| format!("and {rest} more")));
    escape(&listed.join(", "))
}

/// `longest` has the capacity that takes the page's width, for each resource.
fn write_pattern(
    report: &Report,
    (first_bin, pattern): Numbered,
    setup: &str,
    longest: &[Quantity],
    out: &mut impl Write,
) -> io::Result<()> {
    let instance = report.instance;
    let slots = report.longest_first(pattern);
    let class = if instance.has_several_resources() { " class=\"resources\"" } else { "" };
    write!(out, "<section{class}><b>{} &times;", pattern.repeat)?;
    if instance.has_stock() && !instance.has_several_resources() {
        write!(out, "<u>{}</u>", escape(&report.capacity(pattern.bin)))?;
    }
    write!(out, "</b>")?;
    let fills = resources::labelled(&report.fills(pattern));
    for (resource, longest) in longest.iter().enumerate() {
        Drawing { pattern, slots: &slots, resource, longest, has_names: resource == 0 }
            .write(report, out)?;
        let remark = fills.get(resource).map(|(name, fill)| format!("{name} {fill}"));
        let remark = remark.unwrap_or_else(|| summary::labelled_waste(report, pattern));
        write!(out, "<span>{}</span>", escape(&remark).replace(", time", "<br>time"))?;
    }
    let bins = if pattern.repeat == 1 {
        report.unlike_bin(pattern).unwrap_or(format!("bin {first_bin}"))
    } else {
        format!("bins {first_bin}&ndash;{}", first_bin + pattern.repeat - 1)
    };
    let name = match instance.has_stock() && instance.has_several_resources() {
        true => Some(report.bin_label(pattern.bin)),
        false => report.bin_name(pattern.bin).map(|it| printable(it).into()),
    };
    let name = name.map(|it| format!(", {}", escape(&it))).unwrap_or_default();
    writeln!(
        out,
        "<small>{setup}{bins}{name}: {}</small></section>",
        list(report, &slots, MAX_LISTED)
    )
}
