//! An input as it was understood, before anything is solved.

use std::io::{self, Write};

use windowpack_core::Instance;
use windowpack_diagnostic::printable;
use windowpack_units::Notation;

use crate::input::Input;
use crate::label_rules::cells_of;
use crate::placement::COLUMNS;
use crate::role::Role;

/// With the columns, these fit one screen.
const ROWS: usize = 10;

impl Input {
    /// Writes the reading as text: its summary, each column with its role and the evidence for it, and
    /// the first rows as they were understood.
    pub fn write_preview(&self, mut out: impl Write) -> io::Result<()> {
        let Self { instance, names, notation, reading, .. } = self;
        writeln!(out, "{reading}\n")?;
        let columns = (1..).zip(&reading.columns).map(|(number, column): (usize, _)| {
            let role = column.role.map_or("-", Role::noun);
            [&number.to_string(), &*printable(&column.header), role, &column.evidence]
                .map(String::from)
        });
        let headings = ["column", "header", "role", "evidence"].map(String::from);
        write_table(&[vec![headings], columns.collect()].concat(), |column| column > 0, &mut out)?;

        let (items, groups) = (instance.items(), instance.groups());
        let rows = items.iter().enumerate().take(ROWS).map(|(index, item)| {
            let rules = COLUMNS
                .map(|(_, cell)| printable(&cell(instance, index).unwrap_or_default()).into());
            let cells = [
                index.to_string(),
                written_sizes(instance, notation, index),
                item.count().to_string(),
                item.penalty().map(ToString::to_string).unwrap_or_default(),
                printable(groups.of(index).map_or("", |it| &groups.names()[it])).into(),
                printable(names.get(index).unwrap_or("")).into(),
            ];
            let labels = cells_of(instance, index).map(|(.., cell)| printable(cell).into());
            cells.into_iter().chain(rules).chain(labels).collect()
        });
        let headings = ["item", "size", "count", "penalty", "group", "name"].into_iter();
        let headings = headings.chain(COLUMNS.map(|(header, _)| header));
        let headings = headings.chain(cells_of(instance, 0).map(|(_, name, _)| name));
        let headings: Vec<String> = headings.map(|it| printable(it).into()).collect();
        let mut lines = [vec![headings.clone()], rows.collect()].concat();
        for column in (0..headings.len()).rev() {
            if lines[1..].iter().all(|line| line[column].is_empty()) {
                lines.iter_mut().for_each(|line| drop(line.remove(column)));
            }
        }
        writeln!(out)?;
        write_table(
            &lines,
            |column| !["item", "size", "count", "penalty", "pin"].contains(&&*lines[0][column]),
            &mut out,
        )?;
        match items.len().saturating_sub(ROWS) {
            0 => Ok(()),
            more => writeln!(out, "... and {more} more"),
        }
    }
}

/// Writes equally long `lines` in columns. Text is set to the left, and figures to the right.
pub fn write_table(
    lines: &[impl AsRef<[String]>],
    is_text: impl Fn(usize) -> bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let width = |column: usize| lines.iter().map(|it| it.as_ref()[column].chars().count()).max();
    let widths: Vec<_> =
        (0..lines.first().map_or(0, |it| it.as_ref().len())).filter_map(width).collect();
    for line in lines {
        let cells =
            line.as_ref().iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
                if is_text(column) { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
            });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

/// An item's sizes as they were written, before any rounding up.
pub fn written_sizes(instance: &Instance, notation: &Notation, item: usize) -> String {
    match instance.items()[item].sizes() {
        [_] => notation.size(item, instance.stated_size(item)),
        sizes => notation.sizes(item, sizes),
    }
}
