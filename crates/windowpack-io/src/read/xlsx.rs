//! Excel workbooks, read cell by cell so that a far-off cell allocates nothing.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::collect::Collector;
use super::columns::{Columns, MAX_TITLE_ROWS, TextRow, find_header};
use super::row::{Cell, Row};
use super::{MAX_BYTES, too_large};
use crate::error::{ReadError, Result, quoted};

const MAX_COLUMNS: u32 = 16_384;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(error: impl std::fmt::Display) -> Box<ReadError> {
    ReadError::new(
        format!("this is not a readable xlsx workbook ({error})"),
        "save it as xlsx or CSV again",
    )
}

/// Refuses an archive that unpacks past the limit, or to more than it declares.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0u64;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let declared = entry.size();
        total = total.saturating_add(declared);
        if total > MAX_BYTES {
            return Err(too_large());
        }
        if std::io::copy(&mut entry.take(declared + 1), &mut std::io::sink()).map_err(damaged)?
            > declared
        {
            return Err(damaged("a part is larger than it declares"));
        }
    }
    Ok(())
}

fn cell(value: &DataRef) -> Cell<'static> {
    let (text, is_number) = match value {
        DataRef::Int(number) => (number.to_string(), true),
        DataRef::Float(number) => (number.to_string(), true),
        DataRef::String(text) => (text.clone(), false),
        DataRef::SharedString(text) => ((*text).to_owned(), false),
        DataRef::Bool(value) => (value.to_string(), false),
        DataRef::Error(error) => (error.to_string(), false),
        DataRef::Empty => (String::new(), false),
        _ => ("a date or time".to_owned(), false),
    };
    Cell { text: text.into(), is_number }
}

/// Calls `visit` with each non-blank row and its number, until it returns false.
fn for_each_row(
    workbook: &mut Workbook,
    sheet: &str,
    mut visit: impl FnMut(u64, &[Cell]) -> Result<bool>,
) -> Result<()> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut row, mut number) = (Vec::<Cell>::new(), 0);
    loop {
        let next = cells.next_cell().map_err(damaged)?;
        if next.as_ref().is_none_or(|cell| cell.get_position().0 != number) {
            if !row.is_blank() && !visit(u64::from(number) + 1, &row)? {
                return Ok(());
            }
            row.clear();
        }
        let Some(next) = next else { return Ok(()) };
        let column;
        (number, column) = next.get_position();
        if column >= MAX_COLUMNS {
            return Err(damaged("a cell lies beyond the last column"));
        }
        if *next.get_value() != DataRef::Empty {
            row.resize(row.len().max(column as usize + 1), Cell::default());
            row[column as usize] = cell(next.get_value());
        }
    }
}

fn sample(workbook: &mut Workbook, sheet: &str) -> Result<Vec<TextRow>> {
    let mut rows = Vec::new();
    for_each_row(workbook, sheet, |line, row| {
        rows.push((line, row.cells().map(str::to_owned).collect()));
        Ok(rows.len() < MAX_TITLE_ROWS)
    })?;
    Ok(rows)
}

/// The sheet asked for, else the only one with content, else the only one with a header of sizes.
fn choose_sheet(workbook: &mut Workbook, collector: &mut Collector) -> Result<Option<String>> {
    let worksheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let remedy = format!(
        "give --sheet one of {}",
        names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
    );
    if let Some(wanted) = &collector.options.sheet {
        let found = names.into_iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        return found.map(Some).ok_or_else(|| {
            ReadError::new(format!("no sheet is called {}", quoted(wanted)), remedy)
        });
    }
    let (mut filled, mut headed) = (Vec::new(), Vec::new());
    for name in names {
        let rows = sample(workbook, &name)?;
        headed.extend(find_header(&rows, collector.options).map(|_| name.clone()));
        filled.extend(rows.first().map(|_| name));
    }
    match (filled.len(), &headed[..]) {
        (0 | 1, _) => Ok(filled.pop()),
        (_, [only]) => {
            collector.notes.push(format!("read the sheet {} and no other", quoted(only)));
            Ok(headed.pop())
        }
        _ => Err(ReadError::new("several sheets could hold the items", remedy)),
    }
}

pub(super) fn read(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    check_size(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let Some(sheet) = choose_sheet(&mut workbook, collector)? else { return Ok(()) };
    let rows = sample(&mut workbook, &sheet)?;
    if rows.is_empty() {
        return Ok(());
    }
    let mut before_data;
    (collector.columns, before_data) =
        Columns::detect(&rows, collector.options, &mut collector.notes)?;
    for_each_row(&mut workbook, &sheet, |line, row| {
        match before_data.checked_sub(1) {
            Some(left) => before_data = left,
            None => collector.push(line, row)?,
        }
        Ok(true)
    })
}
