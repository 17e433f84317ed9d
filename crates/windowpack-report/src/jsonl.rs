//! The plan as JSON Lines, streamed. An empty cell is `null`.

use std::io::{self, Write};

use serde_json::Value;

use crate::Report;
use crate::assignment::Cell;

/// Numbers keep all their digits. One whose digits never end is a string such as "1/3".
fn value(cell: &Cell) -> String {
    match cell {
        Cell::Whole(number) => number.to_string(),
        Cell::Written(number) => number.clone(),
        Cell::Share(share) => Value::from(*share).to_string(),
        Cell::Size(size) if size.is_decimal() => size.to_string(),
        Cell::Size(size) => format!("\"{size}\""),
        Cell::Shown(text) | Cell::Text(text) => {
            Value::from(Some(&**text).filter(|it| !it.is_empty())).to_string()
        }
    }
}

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let keys =
        Vec::from_iter(report.headers().into_iter().map(|header| Value::from(header).to_string()));
    let members = |row: Vec<Cell>| {
        String::from_iter(
            keys[1..].iter().zip(&row).map(|(key, cell)| format!(",{key}:{}", value(cell))),
        )
    };
    report.for_each_record(members, |first, others, last| {
        let last = last.map(|cell| format!(",{}:{}", keys[keys.len() - 1], value(cell)));
        writeln!(out, "{{{}:{}{others}{}}}", keys[0], value(first), last.unwrap_or_default())
    })
}
