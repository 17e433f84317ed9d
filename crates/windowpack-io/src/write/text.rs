//! The plan as text.

use std::io::{self, Write};

use windowpack_core::{Ledger, Slot};

use super::parts::{Part, patterns_per_part};
use super::{Report, summary};

/// With the summary, these fit one tall screen.
const TERMINAL_PATTERNS: usize = 25;
const TERMINAL_LINES_PER_PATTERN: usize = 2;
/// The least width of a column of figures.
const LEDGER_COLUMN: usize = 14;

pub(super) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    for (heading, figure) in summary::figures(report) {
        writeln!(out, "{heading:<12} {figure}")?;
    }
    report.solution.scheme.iter().try_for_each(|ledger| write_ledger(ledger, out))?;

    let parts = report.parts();
    let most =
        report.terminal_width.map_or(usize::MAX, |_| patterns_per_part(&parts, TERMINAL_PATTERNS));
    parts.iter().try_for_each(|part| write_part(report, part, most, out))
}

fn write_part(report: &Report, part: &Part, most: usize, out: &mut impl Write) -> io::Result<()> {
    let (patterns, shown) = (&part.patterns, most.min(part.patterns.len()));
    let digits = patterns.first().map_or(0, |(_, most)| most.repeat.to_string().len());
    if let Some(group) = part.group {
        let figures = summary::group_figures(report, group, patterns)
            .map(|(heading, figure)| format!("{heading} {figure}"));
        writeln!(out, "\n{}: {}", summary::group_name(group), figures.join(", "))?;
    } else if !patterns.is_empty() {
        writeln!(out)?;
    }
    for (_, pattern) in &patterns[..shown] {
        let waste = summary::labelled_waste(report, &pattern.items);
        writeln!(out, "{:>digits$} x [{}]  {waste}", pattern.repeat, list(report, &pattern.items))?;
    }
    if shown < patterns.len() {
        writeln!(
            out,
            "... and {} more patterns; -o plan.txt writes them all",
            patterns.len() - shown
        )?;
    }
    for (heading, slots) in &part.left_out {
        let gap = if part.group.is_some() { "" } else { "\n" };
        writeln!(out, "{gap}{heading} ({}): {}", summary::total(slots), list(report, slots))?;
    }
    Ok(())
}

/// The items, of which a terminal gets as many as fill a couple of lines.
fn list(report: &Report, slots: &[Slot]) -> String {
    let room = report
        .terminal_width
        .map(|width| (width * TERMINAL_LINES_PER_PATTERN).saturating_sub(50).max(30));
    let mut text = String::new();
    for (index, slot) in slots.iter().enumerate() {
        let (separator, entry) = (if index == 0 { "" } else { ", " }, report.describe(slot));
        match room.filter(|&room| text.chars().count() + entry.chars().count() > room) {
            Some(_) if index > 0 => {
                return format!("{text}, ... {} more", summary::total(&slots[index..]));
            }
            Some(room) => text = entry.chars().take(room).chain("...".chars()).collect(),
            None => text.extend([separator, &entry]),
        }
    }
    text
}

fn write_ledger(ledger: &Ledger, out: &mut impl Write) -> io::Result<()> {
    let Ledger { case, lp_value, item_types, main_windows, .. } = ledger;
    writeln!(
        out,
        "\nscheme {}: {item_types} item types, {main_windows} main windows",
        case.name()
    )?;
    let figures = ledger.stages.iter().flat_map(|it| [it.added, it.allowed]).chain([*lp_value]);
    let width = figures.map(|it| format!(" {it:.2}").len()).fold(LEDGER_COLUMN, usize::max);
    writeln!(out, "  {:<16}{:>width$}{:>width$}", "stage", "added", "allowed")?;
    writeln!(out, "  {:<16}{lp_value:>width$.2}", "linear program")?;
    ledger.stages.iter().try_for_each(|it| {
        writeln!(out, "  {:<16}{:>width$.2}{:>width$.2}", it.name, it.added, it.allowed)
    })
}
