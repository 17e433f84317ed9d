//! The plan as text.

use std::io::{self, Write};

use windowpack_core::Slot;
use windowpack_diagnostic::printable;
use windowpack_spec::preview::write_table;

use crate::changes::Change;
use crate::parts::{Part, patterns_per_part};
use crate::stock::Kind;
use crate::{Report, scheme, summary};

/// With the summary, these fit one tall screen.
const TERMINAL_PATTERNS: usize = 25;
const TERMINAL_KINDS: usize = 15;
const TERMINAL_LINES_PER_PATTERN: usize = 2;

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    for (heading, figure) in summary::figures(report) {
        writeln!(out, "{heading:<12} {figure}")?;
    }
    write_ledger(report, out)?;
    write_shopping_list(report, out)?;
    write_changes(report, out)?;

    let parts = report.parts();
    let most =
        report.terminal_width.map_or(usize::MAX, |_| patterns_per_part(&parts, TERMINAL_PATTERNS));
    parts.iter().try_for_each(|part| write_part(report, part, most, out))?;
    let offcuts = report.offcut_list();
    if !offcuts.is_empty() {
        let count: u64 = offcuts.iter().map(|(_, count)| count).sum();
        writeln!(out, "\noffcuts ({count}): {}", shortened(report, offcuts.into_iter()))?;
    }
    Ok(())
}

fn write_shopping_list(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let line = |Kind { bin, label, used, each, cost, left }| {
        let left = left.map_or("unlimited".into(), |left: u64| left.to_string());
        [bin.to_string(), label, used.to_string(), each.to_string(), cost.to_string(), left]
    };
    let mut lines = Vec::from_iter(report.kinds_in_use().into_iter().map(line));
    let most = report.terminal_width.map_or(usize::MAX, |_| TERMINAL_KINDS);
    let omitted = lines.drain(most.min(lines.len())..).count();
    if lines.is_empty() {
        return Ok(());
    }
    lines.insert(0, ["kind", "bin", "used", "cost each", "cost", "left"].map(String::from));
    writeln!(out)?;
    write_table(&lines, |column| column == 1, out)?;
    if omitted > 0 {
        writeln!(out, "... and {omitted} more kinds; -o plan.txt writes them all")?;
    }
    Ok(())
}

fn write_changes(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let (changes, most) =
        (report.changes(), report.terminal_width.map_or(usize::MAX, |_| TERMINAL_KINDS));
    let id = |bin: u64| printable(&report.bin_id(bin)).into_owned();
    let line = |change: &Change| {
        let [from, to] = report.ends(change, id);
        [change.what.into(), summary::times(change.count) + &change.name, from, to]
    };
    if !changes.is_empty() {
        let header = ["change", "item", "from bin", "to bin"].map(String::from);
        writeln!(out)?;
        write_table(
            &Vec::from_iter([header].into_iter().chain(changes.iter().take(most).map(line))),
            |_| true,
            out,
        )?;
    }
    if changes.len() > most {
        writeln!(
            out,
            "... and {} more changes; -o plan.txt writes them all",
            changes.len() - most
        )?;
    }
    let closed = shortened(report, report.closed_bins().map(|bin| (id(bin), 1)));
    if closed.is_empty() { Ok(()) } else { writeln!(out, "\nbins no longer used: {closed}") }
}

fn write_part(report: &Report, part: &Part, most: usize, out: &mut impl Write) -> io::Result<()> {
    let (patterns, (shown, omitted)) = (&part.patterns, part.split(most));
    let repeats = patterns.iter().map(|(_, pattern)| pattern.repeat);
    let digits = repeats.max().map_or(0, |most| most.to_string().len());
    if let Some(group) = part.group {
        let figures = summary::group_figures(report, group, patterns).into_iter();
        let figures: Vec<_> =
            figures.map(|(heading, figure)| format!("{heading} {figure}")).collect();
        writeln!(out, "\n{}: {}", summary::group_name(group), figures.join(", "))?;
    } else if !patterns.is_empty() {
        writeln!(out)?;
    }
    let width = shown.last().map_or(0, |&(bin, _)| part.setup_label(bin).len());
    let mut above = String::new();
    for (first_bin, pattern) in shown {
        // Lines that differ only in their names are one pattern, which has its number once.
        let setup = part.setup_label(first_bin);
        write!(out, "{:<width$}", if setup == above { "" } else { &setup })?;
        above = setup;
        let (items, waste) =
            (list(report, &pattern.items), summary::labelled_waste(report, pattern));
        let name = report.name_of_bin(first_bin);
        let bin = match report.bin_name(pattern.bin) {
            _ if !report.instance.has_stock() => String::new(),
            own @ Some(_) if own == name.as_deref() => {
                format!("({}) ", report.capacity(pattern.bin))
            }
            _ => report.bin_label(pattern.bin) + " ",
        };
        let bins = report
            .unlike_bin((first_bin, pattern))
            .unwrap_or(format!("{:>digits$} x", pattern.repeat));
        let time = report.time(pattern).map(|time| format!(", time {time}")).unwrap_or_default();
        writeln!(out, "{bins} {bin}[{items}]  {waste}{time}")?;
    }
    if !omitted.is_empty() {
        writeln!(out, "... and {} more patterns; -o plan.txt writes them all", omitted.len())?;
    }
    for (heading, slots) in &part.left_out {
        let gap = if part.group.is_some() { "" } else { "\n" };
        writeln!(out, "{gap}{heading} ({}): {}", summary::total(slots), list(report, slots))?;
    }
    Ok(())
}

fn list(report: &Report, slots: &[Slot]) -> String {
    shortened(report, slots.iter().map(|slot| (report.describe(slot), slot.count)))
}

/// Entries, each for a number of things, of which a terminal gets as many as fill a couple of lines.
fn shortened(report: &Report, mut entries: impl Iterator<Item = (String, u64)>) -> String {
    let room = report
        .terminal_width
        .map(|width| (width * TERMINAL_LINES_PER_PATTERN).saturating_sub(50).max(30));
    let mut text = String::new();
    while let Some((entry, count)) = entries.next() {
        let separator = if text.is_empty() { "" } else { ", " };
        match room.filter(|&room| text.chars().count() + entry.chars().count() > room) {
            Some(_) if !text.is_empty() => {
                let later: u64 = entries.map(|(_, count)| count).sum();
                return format!("{text}, ... {} more", count + later);
            }
            Some(room) => text = entry.chars().take(room).chain("...".chars()).collect(),
            None => text.extend([separator, &entry]),
        }
    }
    text
}

fn write_ledger(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let mut lines = scheme::stages(report);
    if lines.is_empty() {
        return Ok(());
    }
    lines.insert(0, scheme::HEADINGS.map(String::from));
    writeln!(out, "\n{}\n", scheme::introduction(report).join("\n"))?;
    write_table(&lines, scheme::is_text, out)
}
