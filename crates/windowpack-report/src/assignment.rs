//! The plan as a table of bins and items, and that table as CSV, streamed.

use std::io::{self, Write};

use windowpack_core::{Pattern, Quantity, ResourceFill, Slot};
use windowpack_diagnostic::printable;
use windowpack_spec::cells;
use windowpack_stored::FALLBACK;

use crate::parts::Numbered;
use crate::{Report, summary};

#[derive(Clone)]
pub(crate) enum Cell {
    Whole(u64),
    Size(Quantity),
    /// From 0 to 1.
    Share(f64),
    /// A size in its notation.
    Shown(String),
    Text(String),
}

impl<'a> Report<'a> {
    /// The headers after `bin`. A column that a plan does not need is left out.
    pub(crate) fn headers(&self) -> Vec<String> {
        let (instance, is_several) = (self.instance, self.instance.has_several_resources());
        let each = |header: &'static str| {
            (0..instance.resource_count()).map(move |at| match is_several {
                true => format!("{header}_{}", printable(&instance.resource_name(at))),
                false => header.to_owned(),
            })
        };
        let plain = |headers: &'static [&str], is_wanted: bool| {
            headers.iter().filter(move |_| is_wanted).map(|it| it.to_string())
        };
        let headers = plain(&["item", "name"], true)
            .chain(each("size"))
            .chain(plain(&["count", "status"], true));
        headers
            .chain(plain(&["group"], !instance.groups().names().is_empty()))
            .chain(self.rule_columns().map(|(header, _)| header.to_owned()))
            .chain(plain(&["display_size", "display_waste"], self.shows_notation()))
            .chain(plain(&["kind", "kind_name"], instance.has_stock()))
            .chain(each("capacity").filter(|_| instance.has_stock()))
            .chain(plain(&["offcut"], instance.min_offcut().is_some()))
            .chain(plain(&["speed"], instance.speeds().is_some()))
            .chain(each("fill").filter(|_| is_several))
            .chain(plain(&["binds"], is_several))
            .chain(plain(&["trim"], instance.has_trim()))
            .chain(plain(&["pattern"], self.solution.pattern_count.is_some()))
            .chain(plain(&["fallback"], self.solution.is_fallback))
            .collect()
    }

    fn fallback(&self) -> Option<Cell> {
        self.solution.is_fallback.then(|| Cell::Text(FALLBACK.into()))
    }

    fn shows_notation(&self) -> bool {
        self.notation.is_special() && !self.instance.has_several_resources()
    }

    /// Each pattern with the number of its first bin, and the rows of one bin.
    pub(crate) fn packed(&self) -> impl Iterator<Item = (Numbered<'a>, Vec<Vec<Cell>>)> {
        let (mut setups, has_trim) = (self.setup_of_each().into_iter(), self.instance.has_trim());
        self.numbered_patterns().map(move |numbered @ (_, pattern)| {
            let trim =
                has_trim.then(|| Cell::Size(self.instance.bins()[pattern.bin].trim().clone()));
            let setup = setups.next().map(|(_, number)| Cell::Whole(number as u64));
            let last = trim.into_iter().chain(setup).chain(self.fallback());
            (numbered, self.packed_rows(pattern, last))
        })
    }

    fn packed_rows(&self, pattern: &Pattern, last: impl Iterator<Item = Cell>) -> Vec<Vec<Cell>> {
        let waste = self.shows_notation().then(|| summary::waste(self, pattern)).flatten();
        let fills = self.fills(pattern);
        let mut of_bin: Vec<Cell> =
            fills.iter().map(|it| Cell::Share(it.load.share_of(&it.capacity))).collect();
        let binding = ResourceFill::binding(&fills).map_or("", |it| &fills[it].name);
        of_bin.extend((!fills.is_empty()).then(|| Cell::Text(printable(binding).into())));
        of_bin.extend(last);
        let row = |slot: &Slot| {
            let is_oversize = self.instance.is_oversize(self.instance.joined_item(slot.item));
            let status = if is_oversize { "oversize" } else { "packed" };
            let mut row = self.row(slot, status, waste.as_deref(), Some(pattern));
            row.extend(of_bin.iter().cloned());
            row
        };
        pattern.items.iter().map(row).collect()
    }

    pub(crate) fn left_out_rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        let width = self.headers().len() - usize::from(self.solution.is_fallback);
        let rows = self.left_out().into_iter().flat_map(move |(status, slots)| {
            slots.iter().map(move |it| self.row(it, status, None, None))
        });
        rows.map(move |mut row| {
            row.resize(width, Cell::Text(String::new()));
            row.extend(self.fallback());
            row
        })
    }

    fn row(
        &self,
        slot: &Slot,
        status: &str,
        waste: Option<&str>,
        pattern: Option<&Pattern>,
    ) -> Vec<Cell> {
        let (text, groups) =
            (|text: &str| Cell::Text(printable(text).into_owned()), self.instance.groups());
        let mut row = vec![
            Cell::Whole(slot.item as u64),
            text(self.name(slot.item).unwrap_or("")),
            Cell::Size(self.instance.stated_size(slot.item).clone()),
        ];
        row.extend(self.instance.items()[slot.item].sizes()[1..].iter().cloned().map(Cell::Size));
        row.extend([Cell::Whole(slot.count), text(status)]);
        row.extend(groups.of(slot.item).map(|group| text(&groups.names()[group])));
        row.extend(self.rule_columns().map(|(header, cell)| match self.instance.pin(slot.item) {
            Some(pin) if header == "pin" => Cell::Whole(pin),
            _ => text(&cell(self.instance, slot.item).unwrap_or_default()),
        }));
        if self.shows_notation() {
            row.extend([self.size(slot.item), waste.unwrap_or("").into()].map(Cell::Shown));
        }
        let Some(pattern @ &Pattern { bin, .. }) = pattern else { return row };
        if self.instance.has_stock() {
            row.extend([Cell::Whole(bin as u64), text(self.bin_name(bin).unwrap_or(""))]);
            row.extend(self.instance.bins()[bin].lengths().iter().cloned().map(Cell::Size));
        }
        if self.instance.min_offcut().is_some() {
            row.push(self.offcut(pattern).map_or(text(""), Cell::Size));
        }
        row.extend(self.instance.speeds().map(|speeds| Cell::Size(speeds[bin].clone())));
        row
    }
}

/// The row as CSV, from the comma after its bin.
fn line(row: Vec<Cell>) -> String {
    use std::fmt::Write;
    let mut line = String::new();
    for cell in row {
        let written = match cell {
            Cell::Whole(number) => write!(line, ",{number}"),
            Cell::Share(share) => write!(line, ",{share:.4}"),
            // A spreadsheet would take 1/3 for a date.
            Cell::Size(size) => write!(line, ",{}{size}", if size.is_decimal() { "" } else { "'" }),
            Cell::Shown(text) if text.contains('/') && text.parse::<Quantity>().is_ok() => {
                write!(line, ",'{text}")
            }
            Cell::Shown(text) | Cell::Text(text) => {
                write!(line, ",{}", cells::cell(&text, cells::is_formula(&text)))
            }
        };
        written.expect("writing to memory succeeds");
    }
    line + "\n"
}

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    write!(out, "bin{}", line(report.headers().into_iter().map(Cell::Text).collect()))?;
    for ((first_bin, pattern), rows) in report.packed() {
        // Everything after the bin's number is formatted once for a pattern, however often it repeats.
        let lines: Vec<String> = rows.into_iter().map(line).collect();
        for bin in first_bin..first_bin + pattern.repeat {
            lines.iter().try_for_each(|line| write!(out, "{bin}{line}"))?;
        }
    }
    report.left_out_rows().try_for_each(|row| out.write_all(line(row).as_bytes()))
}
