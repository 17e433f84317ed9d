//! The plan as CSV, streamed.

use std::fmt;
use std::io::{self, Write};

use windowpack_core::Quantity;
use windowpack_diagnostic::printable;
use windowpack_spec::cells;

use crate::Report;
use crate::assignment::Cell;

struct Field<'a>(&'a Cell);

impl fmt::Display for Field<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Cell::Whole(number) => number.fmt(out),
            Cell::Written(number) => out.write_str(number),
            Cell::Share(share) => write!(out, "{share:.4}"),
            // A spreadsheet would take 1/3 for a date.
            Cell::Size(size) => write!(out, "{}{size}", if size.is_decimal() { "" } else { "'" }),
            Cell::Shown(text) if text.contains('/') && text.parse::<Quantity>().is_ok() => {
                write!(out, "'{text}")
            }
            Cell::Shown(text) | Cell::Text(text) => {
                let text = printable(text);
                out.write_str(&cells::cell(&text, cells::is_formula(&text)))
            }
        }
    }
}

/// Each cell after a comma.
fn fields(row: Vec<Cell>) -> String {
    use std::fmt::Write;
    let mut line = String::new();
    row.iter()
        .try_for_each(|cell| write!(line, ",{}", Field(cell)))
        .expect("writing to memory succeeds");
    line
}

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", &fields(report.headers().into_iter().map(Cell::Text).collect())[1..])?;
    report.for_each_record(fields, |first, others, last| match last {
        Some(last) => writeln!(out, "{}{others},{}", Field(first), Field(last)),
        None => writeln!(out, "{}{others}", Field(first)),
    })
}
