//! The plan as CSV, streamed. Programs rely on its headers and its numbers.

use std::io::{self, Write};

use windowpack_core::Quantity;
use windowpack_diagnostic::printable;
use windowpack_spec::cells;

use crate::Report;
use crate::assignment::{Cell, Column, Statuses};
use crate::parts::LEFT_OUT;

const STATUSES: Statuses = Statuses { packed: "packed", oversize: "oversize", left_out: LEFT_OUT };

fn header(report: &Report, column: Column) -> Cell {
    let each = |header: &str, resource| match report.instance.has_several_resources() {
        true => {
            Cell::Text(format!("{header}_{}", printable(&report.instance.resource_name(resource))))
        }
        false => Cell::Text(header.into()),
    };
    let header = match column {
        Column::Size(resource) => return each("size", resource),
        Column::Capacity(resource) => return each("capacity", resource),
        Column::Fill(resource) => return each("fill", resource),
        Column::Reserve(resource) => return each("reserve", resource),
        Column::Label(at) => return Cell::Text(report.label_title(at, "_")),
        Column::Item => "item",
        Column::Name => "name",
        Column::Count => "count",
        Column::Status => "status",
        Column::Group => "group",
        Column::Together => "together",
        Column::Apart => "apart",
        Column::Pin => "pin",
        Column::ShownSize => "display_size",
        Column::ShownWaste => "display_waste",
        Column::Kind => "kind",
        Column::KindName => "kind_name",
        Column::Offcut => "offcut",
        Column::Speed => "speed",
        Column::Binds => "binds",
        Column::Trim => "trim",
        Column::Pattern => "pattern",
        Column::Fallback => "fallback",
    };
    Cell::Text(header.into())
}

/// The row as CSV, from the comma after its bin and without its end.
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
    line
}

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let columns = report.columns();
    let headers = line(columns.iter().map(|&column| header(report, column)).collect());
    let worker = |name: &str| {
        report.workers.map(|_| line(vec![Cell::Text(name.into())])).unwrap_or_default()
    };
    writeln!(out, "bin{headers}{}", worker("worker"))?;
    for ((first_bin, pattern), rows) in report.packed(&columns, STATUSES) {
        // The rows are formatted once for a pattern, however often it repeats.
        let lines: Vec<String> = rows.into_iter().map(line).collect();
        for bin in first_bin..first_bin + pattern.repeat {
            let last = report.worker(bin).map(|name| worker(&name)).unwrap_or_default();
            lines.iter().try_for_each(|line| writeln!(out, "{bin}{line}{last}"))?;
        }
    }
    report
        .left_out_rows(&columns, STATUSES)
        .try_for_each(|row| writeln!(out, "{}{}", line(row), worker("")))
}
