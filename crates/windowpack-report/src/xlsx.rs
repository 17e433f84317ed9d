//! The plan as a workbook: the CSV's table, and a summary.

use std::io::{self, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use windowpack_core::Quantity;

use crate::assignment::Cell;
use crate::{Report, scheme, stock, summary};

/// The rows of a sheet below its header, and the characters of a cell.
const MAX_ROWS: u32 = (1 << 20) - 1;
const MAX_TEXT: usize = 32_767;
/// Wide enough for most names and for `7' 3 1/2"`, without measuring a million rows.
const COLUMN_WIDTH: u16 = 14;

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let build = || {
        let mut workbook = Workbook::new();
        plan(report)?.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
        workbook.push_worksheet(summary(report)?);
        if report.instance.has_stock() {
            workbook.push_worksheet(table("Stock", &[], &stock::HEADINGS, report.shopping_list())?);
        }
        if report.solution.scheme.is_some() {
            let (sentences, stages) = (scheme::introduction(report), scheme::stages(report));
            workbook.push_worksheet(table("Scheme", &sentences, &scheme::HEADINGS, stages)?);
        }
        workbook.save_to_buffer()
    };
    out.write_all(&build().map_err(io::Error::other)?)
}

/// A row for each item in each bin. Where those would not fit a sheet, equal bins share their rows
/// and a column `repeat` counts them; what still does not fit goes on further sheets.
fn plan(report: &Report) -> Result<Vec<Worksheet>, XlsxError> {
    let packing = &report.solution.packing;
    let left_out: usize = report.left_out().iter().map(|(_, slots)| slots.len()).sum();
    let rows = packing.patterns.iter().map(|it| u128::from(it.repeat) * it.items.len() as u128);
    let by_pattern = rows.sum::<u128>() + left_out as u128 > MAX_ROWS.into();
    let mut headers = [vec!["bin".into()], report.headers()].concat();
    headers.extend(by_pattern.then(|| "repeat".into()));
    let new_sheet = |name: String| {
        let mut sheet = Worksheet::new();
        sheet.set_name(name)?.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        sheet.set_column_range_width(2, headers.len() as u16 - 1, COLUMN_WIDTH)?;
        sheet.write_row_with_format(0, 0, &headers, &Format::new().set_bold())?;
        Ok::<_, XlsxError>(sheet)
    };
    let (mut full, mut sheet, mut row) = (Vec::new(), new_sheet("Plan".into())?, 0);
    let mut push = |bin: Option<u64>, cells: &[Cell], repeat: u64| {
        if row == MAX_ROWS {
            full.push(std::mem::replace(
                &mut sheet,
                new_sheet(format!("Plan {}", full.len() + 2))?,
            ));
            row = 0;
        }
        row += 1;
        let (bin, repeat) = (bin.map(Cell::Whole), by_pattern.then_some(Cell::Whole(repeat)));
        let mut cells = (u16::from(bin.is_none())..).zip(bin.iter().chain(cells).chain(&repeat));
        cells.try_for_each(|(column, cell)| write_cell(&mut sheet, row, column, cell))
    };
    for ((first_bin, pattern), rows) in report.packed() {
        for bin in (first_bin..).take(if by_pattern { 1 } else { pattern.repeat as usize }) {
            rows.iter().try_for_each(|cells| push(Some(bin), cells, pattern.repeat))?;
        }
    }
    report.left_out_rows().try_for_each(|cells| push(None, &cells, 1))?;
    full.push(sheet);
    Ok(full)
}

fn summary(report: &Report) -> Result<Worksheet, XlsxError> {
    let (mut sheet, bold) = (Worksheet::new(), Format::new().set_bold());
    sheet.set_name("Summary")?.set_column_range_width(0, 5, COLUMN_WIDTH)?;
    sheet.write_string(0, 0, summary::rules(report))?;
    let mut row = 2;
    for (heading, figure) in summary::figures(report).into_iter().chain(summary::reading(report)) {
        sheet.write_string_with_format(row, 0, heading, &bold)?;
        write_figure(&mut sheet, row, 1, figure)?;
        row += 1;
    }
    let header = row + 1;
    for (row, part) in (header + 1..).zip(report.parts()) {
        let Some(group) = part.group else { break };
        sheet.write_string_with_format(header, 0, "group", &bold)?;
        write_cell(&mut sheet, row, 0, &Cell::Text(summary::group_name(group).into_owned()))?;
        for (column, (heading, figure)) in
            (1..).zip(summary::group_figures(report, group, &part.patterns))
        {
            sheet.write_string_with_format(header, column, heading, &bold)?;
            write_figure(&mut sheet, row, column, figure)?;
        }
    }
    Ok(sheet)
}

/// A sheet with some `sentences`, and under them a table.
fn table<const N: usize>(
    name: &str,
    sentences: &[String],
    headings: &[&str; N],
    lines: Vec<[String; N]>,
) -> Result<Worksheet, XlsxError> {
    let (mut sheet, header) = (Worksheet::new(), sentences.len() as u32);
    sheet.set_name(name)?.set_column_range_width(0, N as u16 - 1, COLUMN_WIDTH)?;
    sheet.write_column(0, 0, sentences)?;
    sheet.write_row_with_format(header, 0, *headings, &Format::new().set_bold())?;
    for (row, line) in (header + 1..=MAX_ROWS).zip(lines) {
        (0..)
            .zip(line)
            .try_for_each(|(column, cell)| write_figure(&mut sheet, row, column, cell))?;
    }
    Ok(sheet)
}

fn write_figure(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    figure: String,
) -> Result<(), XlsxError> {
    match figure.parse::<Quantity>() {
        Ok(number) if !figure.contains('/') => write_cell(sheet, row, column, &Cell::Size(number)),
        _ => write_cell(sheet, row, column, &Cell::Text(figure)),
    }
}

/// Text is never a formula or a number, and a number that a float would change is text.
fn write_cell(sheet: &mut Worksheet, row: u32, column: u16, cell: &Cell) -> Result<(), XlsxError> {
    let written = match cell {
        Cell::Whole(number) => sheet.write_number(row, column, *number as f64),
        Cell::Share(share) => sheet.write_number(row, column, *share),
        Cell::Size(size) if Quantity::try_from(size.to_f64()).as_ref() == Ok(size) => {
            sheet.write_number(row, column, size.to_f64())
        }
        Cell::Size(size) => sheet.write_string(row, column, size.to_string()),
        Cell::Shown(text) | Cell::Text(text) => {
            sheet.write_string(row, column, text.chars().take(MAX_TEXT).collect::<String>())
        }
    };
    written.map(|_| ())
}
