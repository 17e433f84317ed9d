//! Tables whose columns are parted by spaces, as tools print them.

use std::borrow::Cow;

use windowpack_units::number::is_number;

use crate::row::{SAMPLE_BYTES, SAMPLE_ROWS};
use crate::words;

/// As `---- ----` under a header, or `====` under the rows.
fn is_rule(line: &str) -> bool {
    ["---", "==="].iter().any(|run| line.contains(run))
        && line.chars().all(|sign| "-=+ \t".contains(sign))
}

/// `text` with its rules as blank lines.
pub(crate) fn without_rules(text: &str) -> Cow<'_, str> {
    // A long table that has rules has one at its top or at its end.
    let top = text.get(..SAMPLE_BYTES).unwrap_or(text);
    if !top.contains("---")
        && !top.contains("===")
        && !text.lines().rev().take(SAMPLE_ROWS).any(is_rule)
    {
        return text.into();
    }
    text.lines().flat_map(|line| [if is_rule(line) { "" } else { line }, "\n"]).collect()
}

/// `text` with tabs for its spaces. A line with more words than the header has units among them.
pub(crate) fn by_words(text: &str) -> String {
    let (mut table, mut header_width) = (String::with_capacity(text.len()), 0);
    for line in text.lines() {
        let mut cells: Vec<&str> = line.split_whitespace().collect();
        if cells.len() > header_width {
            cells = words::with_units(line);
        }
        let mut line = cells.join("\t");
        if table.len() < SAMPLE_BYTES
            && !cells.is_empty()
            && !cells.iter().any(|cell| is_number(cell))
        {
            line = line.replace("\t(", " (").replace("\t[", " [");
            header_width = line.split('\t').count();
        }
        table.extend([&line, "\n"]);
    }
    table
}

/// The parts of `line` between gaps of two spaces or more, each with the places of its first letter and its end.
fn wide_cells(line: &str) -> Vec<(&str, [usize; 2])> {
    let (mut cells, mut place) = (Vec::new(), 0);
    for part in line.split("  ") {
        let (cell, end) = (part.trim(), place + part.chars().count());
        cells.extend(
            (!cell.is_empty()).then(|| (cell, [end - part.trim_start().chars().count(), end])),
        );
        place = end + 2;
    }
    cells
}

/// `text` with tabs for its wide gaps, if those part it and single spaces do not. In a row that lacks cells,
/// each goes under the header that it overlaps.
pub(crate) fn by_gaps(text: &str) -> Option<String> {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE_ROWS);
    let top: Vec<_> = lines.map(wide_cells).collect();
    let width = top.iter().map(Vec::len).max().filter(|&width| width > 1)?;
    let table = &top[top.iter().position(|cells| cells.len() == width)?..];
    let (header, cells) = (&table[0], || table.iter().flatten().map(|&(cell, _)| cell));
    let are_numbers = |cell: &str| {
        let words = words::with_units(cell);
        words.len() > 1 && words.into_iter().all(is_number) && !is_number(cell)
    };
    let is_needed =
        cells().any(|cell| cell.contains(' ')) || table.iter().any(|row| row.len() < width);
    let is_even = 2 * table[1..].iter().filter(|row| row.len() > 1).count() >= table.len();
    if !is_needed
        || !is_even
        || header.iter().any(|(cell, _)| is_number(cell))
        || cells().any(|cell| cell.contains('\t') || are_numbers(cell))
    {
        return None;
    }
    let row = |line: &str| {
        let (own, mut row) = (wide_cells(line), Vec::new());
        for &(cell, [start, end]) in &own {
            let under = header.iter().position(|&(_, [from, to])| start < to && from < end);
            row.resize(under.filter(|_| own.len() < width).unwrap_or(0).max(row.len()), "");
            row.push(cell);
        }
        row.join("\t") + "\n"
    };
    Some(text.lines().map(row).collect())
}
