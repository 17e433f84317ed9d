//! Tables in text: CSV, TSV and their kin.

use std::borrow::Cow;
use std::io::Read;

use csv::StringRecord;

use super::collect::Collector;
use super::columns::{Columns, MAX_TITLE_ROWS, TextRow, find_header, is_number};
use super::row::Row;
use super::text::{content_lines, trim};
use super::{DecimalMark, plain};
use crate::error::{ReadError, Result, quoted};

/// Decoded text has no NUL, so as a delimiter it leaves each line whole.
const WHOLE_LINES: u8 = 0;
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', WHOLE_LINES];
/// Appended to the text: a quote that is never closed swallows it.
const END_MARK: &str = "\0";
const SAMPLE_BYTES: usize = 1 << 18;

impl Row for StringRecord {
    fn width(&self) -> usize {
        self.len()
    }

    fn text(&self, position: usize) -> &str {
        let cell = self.get(position).map_or("", trim);
        // After a space, the CSV parser leaves a cell's quotes in place.
        let spaced = self.get(position).is_some_and(|raw| raw.starts_with(' '));
        cell.strip_prefix('"')
            .and_then(|it| it.strip_suffix('"'))
            .filter(|_| spaced)
            .unwrap_or(cell)
    }
}

/// Calls `visit` with each non-blank record and its line, until it returns false.
fn for_each_record(
    text: &str,
    delimiter: u8,
    mut visit: impl FnMut(u64, &StringRecord) -> Result<bool>,
) -> Result<()> {
    let source = text.as_bytes().chain(&b"\n"[..]).chain(END_MARK.as_bytes());
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(source);
    let mut record = StringRecord::new();
    while reader
        .read_record(&mut record)
        .map_err(|error| ReadError::new(error, "save the file as CSV again"))?
    {
        let (start, line) = record.position().map_or((0, 1), |it| (it.byte() as usize, it.line()));
        let rest = text.as_bytes().get(start..).unwrap_or_default();
        let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
        if blank_lines == rest.len() {
            break;
        }
        let line = line + blank_lines as u64;
        if record.as_slice().ends_with(END_MARK) {
            return Err(ReadError::new(
                "a quote is opened and never closed",
                "close it, or double a quote that is part of a name",
            )
            .on_line(line));
        }
        if !record.is_blank() && !visit(line, &record)? {
            break;
        }
    }
    Ok(())
}

/// The first rows under `delimiter`. A fault ends the sample; the full read reports it.
fn sample(text: &str, delimiter: u8) -> Vec<TextRow> {
    let mut rows = Vec::new();
    let start =
        (0..=SAMPLE_BYTES.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or("");
    let _ = for_each_record(start, delimiter, |line, record| {
        rows.push((line, record.cells().map(str::to_owned).collect()));
        Ok(rows.len() < MAX_TITLE_ROWS)
    });
    rows
}

/// How well `delimiter` explains the table: by its header, then by even rows that hold numbers.
fn fitness(rows: &[TextRow], collector: &Collector) -> (usize, usize) {
    let header = find_header(rows, collector.options);
    let width = header.map(|it| &rows[it.0]).or(rows.last()).map_or(0, |row| row.1.len());
    let even = rows
        .iter()
        .filter(|(_, cells)| cells.len() == width && cells.iter().any(|cell| is_number(cell)))
        .count();
    (header.map_or(0, |it| it.1), even)
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<()> {
    // Excel's first line "sep=;" names the delimiter.
    let first_line = text.split('\n').next().unwrap_or("");
    if let Some(&[delimiter @ (b'\t' | b' '..=b'~')]) =
        first_line.trim_matches('"').strip_prefix("sep=").map(str::as_bytes)
    {
        return read_table(&text[first_line.len()..], delimiter, collector);
    }
    if content_lines(text).next().is_none() {
        return Ok(());
    }
    let rate = |delimiter: u8| {
        let rows = sample(text, delimiter);
        let header = find_header(&rows, collector.options).map(|it| it.0);
        let splits = header.map_or_else(
            || rows.iter().rev().take(2).all(|row| row.1.len() > 1),
            |index| rows[index].1.len() > 1,
        );
        (splits || delimiter == WHOLE_LINES).then(|| (fitness(&rows, collector), delimiter))
    };
    let (fit, delimiter) = DELIMITERS
        .into_iter()
        .rev()
        .filter_map(rate)
        .max_by_key(|it| it.0)
        .unwrap_or(((0, 0), WHOLE_LINES));
    let chosen_columns = collector.options.size_column.is_some();
    if fit.0 == 0 && !chosen_columns && plain::is_list(text, collector.options.decimal_mark)? {
        return plain::read_list(text, collector);
    }
    let spaced: Cow<str> = match delimiter {
        WHOLE_LINES if fit.1 == 0 || chosen_columns && fit.0 == 0 => text
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join("\t") + "\n")
            .collect(),
        _ => "".into(),
    };
    let spaced_fit = fitness(&sample(&spaced, b'\t'), collector);
    if spaced_fit.1 > 0 && spaced_fit >= fit {
        return read_table(&spaced, b'\t', collector);
    }
    let commas_are_decimal = delimiter == b','
        && fit.0 == 0
        && collector.options.decimal_mark == Some(DecimalMark::Comma);
    read_table(text, if commas_are_decimal { WHOLE_LINES } else { delimiter }, collector)
}

fn read_table(text: &str, delimiter: u8, collector: &mut Collector) -> Result<()> {
    let (columns, mut before_data) =
        Columns::detect(&sample(text, delimiter), collector.options, &mut collector.notes)?;
    let width = columns.headers.len();
    (collector.columns, collector.distrust_points) = (columns, delimiter == b';');
    let has_quotes = text.contains('"');
    for_each_record(text, delimiter, |line, record| {
        if let Some(left) = before_data.checked_sub(1) {
            before_data = left;
            return Ok(true);
        }
        if let Some(extra) = (width..record.len())
            .find(|&it| !record.text(it).is_empty() && !record.text(0).starts_with("# "))
        {
            let cause =
                format!("the value {} has no column in the header", quoted(record.text(extra)));
            let remedy = "put cells that contain the separator in quotes, or add a header for it";
            return Err(ReadError::new(cause, remedy)
                .on_line(line)
                .in_column(&(extra + 1).to_string()));
        }
        if has_quotes && record.as_slice().contains('\n') {
            collector.note_row(
                line,
                "a quoted cell runs over several lines, which were read as one row",
            );
        }
        collector.push(line, record).map(|()| true)
    })
}
