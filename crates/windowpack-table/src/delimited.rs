//! Tables in text: CSV, TSV and their kin.

use std::borrow::Cow;
use std::io::Read;

use csv::StringRecord;
use windowpack_diagnostic::{Result, error};
use windowpack_units::DecimalMark;
use windowpack_units::number::is_number;

use crate::grid::{self, Grid, find_header};
use crate::reader::{Fact, Reader, Request, VAGUE_SCORE};
use crate::row::{Row, SAMPLE_BYTES, SAMPLE_ROWS, TextRow, has_numbers};
use crate::text::content_lines;
use crate::{aligned, json, list, listing, orders, prose};

/// Decoded text never has a NUL, so with NUL as the delimiter each line stays one cell.
const WHOLE_LINES: u8 = 0;
const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', WHOLE_LINES];
/// A mark that is appended to the text. If it ends up inside a cell, some quote was never closed.
const END_MARK: &str = "\0";

struct Delimited<'a> {
    text: &'a str,
    delimiter: u8,
}

impl Grid for Delimited<'_> {
    fn for_each_row(&mut self, mut visit: impl FnMut(u64, Row) -> Result<bool>) -> Result<()> {
        for_each_record(self.text, self.delimiter, |line, record| visit(line, Row::Csv(record)))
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
        .map_err(|error| error!(Damaged, "{}", error; "save the file as CSV again"))?
    {
        let (start, line) = record.position().map_or((0, 1), |it| (it.byte() as usize, it.line()));
        let rest = text.as_bytes().get(start..).unwrap_or_default();
        let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
        if blank_lines == rest.len() {
            break;
        }
        let line = line + blank_lines as u64;
        if record.as_slice().ends_with(END_MARK) {
            let error = error!(Malformed, "a quote is opened and never closed";
                "close it, or double a quote that is part of a name");
            return Err(error.on_line(line));
        }
        if !Row::Csv(&record).is_blank() && !visit(line, &record)? {
            break;
        }
    }
    Ok(())
}

/// The first rows under `delimiter`.
fn sample(text: &str, delimiter: u8) -> Vec<TextRow> {
    let start = (0..=SAMPLE_BYTES.min(text.len())).rev().find_map(|end| text.get(..end));
    Delimited { text: start.unwrap_or(""), delimiter }.sample(SAMPLE_ROWS)
}

/// How well a delimiter explains the table. More is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fitness {
    header_score: usize,
    /// Rows as wide as the header, with a number.
    even_rows: usize,
    /// Whether all rows below the header are such.
    is_even: bool,
}

fn fitness(rows: &[TextRow], request: &Request) -> Fitness {
    let header = find_header(rows, request);
    let last = rows.iter().rfind(|row| has_numbers(&row.cells)).or(rows.last());
    let width = header.map(|it| &rows[it.index]).or(last).map_or(0, |row| row.cells.len());
    let is_full = |row: &&TextRow| row.cells.len() == width && has_numbers(&row.cells);
    let even_rows = rows.iter().filter(is_full).count();
    let is_even = even_rows + header.map_or(0, |it| it.index + 1) >= rows.len();
    Fitness { header_score: header.map_or(0, |it| it.score), even_rows, is_even }
}

fn best_delimiter(text: &str, request: &Request) -> (Fitness, u8) {
    let rate = |delimiter: u8| {
        let rows = sample(text, delimiter);
        let splits = find_header(&rows, request).map_or_else(
            || rows.iter().rev().take(2).all(|row| row.cells.len() > 1),
            |header| rows[header.index].cells.len() > 1,
        );
        (splits || delimiter == WHOLE_LINES).then(|| (fitness(&rows, request), delimiter))
    };
    DELIMITERS
        .into_iter()
        .rev()
        .filter_map(rate)
        .max_by_key(|&(fitness, _)| fitness)
        .unwrap_or((Fitness::default(), WHOLE_LINES))
}

pub(crate) fn read(text: &str, reader: &mut Reader) -> Result<()> {
    // Excel's first line "sep=;" names the delimiter.
    let first_line = text.split('\n').next().unwrap_or("");
    if let Some(&[delimiter @ (b'\t' | b' '..=b'~')]) =
        first_line.trim_matches('"').strip_prefix("sep=").map(str::as_bytes)
    {
        return read_table(&text[first_line.len()..], delimiter, reader);
    }
    if content_lines(text).next().is_none() {
        return Ok(());
    }
    let has_wide_commas = first_line.contains('，') && !first_line.contains([',', ';', '\t']);
    let text: &str =
        &if has_wide_commas { Cow::from(text.replace('，', ",")) } else { text.into() };

    let (text, request): (&str, _) = (&aligned::without_rules(text), reader.request);
    let (fit, delimiter) = best_delimiter(text, request);
    let is_table = delimiter != WHOLE_LINES && fit.is_even;
    // The commas of a headerless text may be decimal ones.
    let may_be_lines = !is_table || delimiter == b',' && fit.header_score == 0;
    let expects_headers = request.expects_headers;
    let has_choices =
        expects_headers || request.count_column.is_some() || !request.other_columns.is_empty();
    if may_be_lines
        && (orders::read_if_recognised(text, reader)?
            || !has_choices && listing::read_if_recognised(text, is_table, reader)?)
    {
        return Ok(());
    }
    if fit.header_score == 0 && !expects_headers && list::is_list(text, request.decimal_mark)? {
        return list::read(text, reader);
    }
    if let Some(table) = (!is_table).then(|| aligned::by_gaps(text)).flatten()
        && fitness(&sample(&table, b'\t'), request).even_rows > fit.even_rows
    {
        return read_table(&table, b'\t', reader);
    }
    let is_plain = !is_table && fit.header_score <= VAGUE_SCORE;
    let as_prose = |error| if is_plain { prose::explain(text, error) } else { error };
    if delimiter == WHOLE_LINES && (fit.even_rows == 0 || expects_headers && fit.header_score == 0)
    {
        let spaced = aligned::by_words(text);
        let rows = sample(&spaced, b'\t');
        let spaced_fit = fitness(&rows, request);
        if spaced_fit.even_rows > 0 && (spaced_fit >= fit || grid::is_sideways(&rows, request)) {
            return read_table(&spaced, b'\t', reader).map_err(as_prose);
        }
    }
    let commas_are_decimal = delimiter == b','
        && fit.header_score == 0
        && request.decimal_mark == Some(DecimalMark::Comma);
    read_table(text, if commas_are_decimal { WHOLE_LINES } else { delimiter }, reader)
        .map_err(as_prose)
}

/// Whether the text has a header or a form of its own, and is not just some cells of a spreadsheet.
pub fn is_whole_table(text: &str, request: &Request) -> bool {
    let (fit, delimiter) = best_delimiter(text, request);
    let rows = sample(text, delimiter);
    let has_numbers = |row: &TextRow| has_numbers(&row.cells);
    let is_titled = rows.first().is_some_and(|row| row.cells.len() > 1 && !has_numbers(row));
    let has_header = (fit.header_score > 0 || is_titled) && rows.iter().any(has_numbers);
    let is_column = content_lines(text).all(|(_, line)| is_number(line));
    let has_form = json::is_likely(text)
        || orders::is_likely(text, request) && !text.contains('\t')
        || ![b'\t', WHOLE_LINES].contains(&delimiter) && fit.is_even && !is_column;
    has_header || has_form
}

/// Text that was copied from a spreadsheet as its cells, blank rows included.
pub fn pasted_cells(text: &str) -> Result<Vec<Vec<String>>> {
    let (mut cells, mut next_line) = (Vec::new(), 1);
    let read = for_each_record(text, b'\t', |line, record| {
        cells.extend((next_line..line).map(|_| Vec::new()));
        cells.push(Row::Csv(record).to_strings());
        next_line = line + 1 + record.as_slice().matches('\n').count() as u64;
        Ok(true)
    });
    read.map(|()| cells)
}

fn read_table(text: &str, delimiter: u8, reader: &mut Reader) -> Result<()> {
    if delimiter == b';' {
        reader.sink.fact(Fact::Semicolons)?;
    }
    grid::read(&mut Delimited { text, delimiter }, reader)
}
