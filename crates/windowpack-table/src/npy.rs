//! NumPy's `.npy` arrays.

use std::io::{ErrorKind, Read};

use npyz::{DType, Deserialize, NpyFile, Order, TypeChar};
use windowpack_diagnostic::{ReadError, Result, error};

use crate::limits::{MAX_ROWS, too_many_rows, unreadable, without_panics};
use crate::reader::{Header, Reader};
use crate::row::{Cell, EVIDENCE_ROWS, Row, TextRow};

/// A header for plain numbers is some hundred bytes with one pair of brackets. The parser recurses,
/// and allocates what the file claims.
const MAX_HEADER_BYTES: usize = 4096;
const MAX_BRACKETS: usize = 2;
/// A matrix with more columns holds padded tokens rather than sizes and counts.
const MAX_COLUMNS: u64 = 4;

fn damaged(error: impl std::fmt::Display) -> Box<ReadError> {
    error!(Damaged, "this is not a readable npy file ({})", error;
        "save it with numpy.save again")
}

fn failed(error: std::io::Error) -> Box<ReadError> {
    if error.kind() == ErrorKind::FileTooLarge { unreadable(error) } else { damaged(error) }
}

fn not_sizes(what: impl std::fmt::Display) -> Box<ReadError> {
    error!(NoSizes, "the array holds {}", what;
        "save one number for each item, such as each sequence's length")
}

pub(crate) fn read(mut source: impl Read, reader: &mut Reader) -> Result<()> {
    let mut head = Vec::new();
    source.by_ref().take(MAX_HEADER_BYTES as u64).read_to_end(&mut head).map_err(failed)?;
    check_header(&head)?;
    let decode = || {
        let file = NpyFile::new(head.as_slice().chain(source)).map_err(failed)?;
        let DType::Plain(kind) = file.dtype() else { return Err(not_sizes("records")) };
        match (kind.type_char(), kind.size_field()) {
            (TypeChar::Int, 1) => read_as::<i8>(file, reader),
            (TypeChar::Int, 2) => read_as::<i16>(file, reader),
            (TypeChar::Int, 4) => read_as::<i32>(file, reader),
            (TypeChar::Int, 8) => read_as::<i64>(file, reader),
            (TypeChar::Uint, 1) => read_as::<u8>(file, reader),
            (TypeChar::Uint, 2) => read_as::<u16>(file, reader),
            (TypeChar::Uint, 4) => read_as::<u32>(file, reader),
            (TypeChar::Uint, 8) => read_as::<u64>(file, reader),
            (TypeChar::Float, 2) => read_with(file, reader, Cell::half),
            (TypeChar::Float, 4) => read_as::<f32>(file, reader),
            (TypeChar::Float, 8) => read_as::<f64>(file, reader),
            (TypeChar::Object, _) => Err(not_sizes("pickled objects, which are not safe to load")),
            _ => Err(not_sizes(format!("values of the type {kind}"))),
        }
    };
    without_panics(decode, || damaged("its header is damaged"))
}

fn check_header(head: &[u8]) -> Result<()> {
    let (start, length) = match *head {
        [_, _, _, _, _, _, 1, _, a, b, ..] => (10, u32::from_le_bytes([a, b, 0, 0])),
        [_, _, _, _, _, _, _, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => return Err(damaged("it is cut short")),
    };
    let header = head[start..]
        .get(..length as usize)
        .ok_or_else(|| damaged("its header is cut short or too long"))?;
    if header.iter().filter(|it| b"([{".contains(it)).count() > MAX_BRACKETS {
        Err(not_sizes("records"))
    } else {
        Ok(())
    }
}

fn read_as<T: Copy + Deserialize + ToString>(
    file: NpyFile<impl Read>,
    reader: &mut Reader,
) -> Result<()> {
    read_with(file, reader, |value: T| Cell::number(value))
}

fn read_with<T: Copy + Deserialize>(
    file: NpyFile<impl Read>,
    reader: &mut Reader,
    cell: impl Fn(T) -> Cell<'static>,
) -> Result<()> {
    let resources = reader.sink.resources() as u64;
    let (rows, columns) = match *file.shape() {
        [] => (1, 1),
        [rows] | [rows, 1] => (rows, 1),
        [1, rows] if resources < 2 => (rows, 1),
        [rows, columns] if (2..=MAX_COLUMNS + resources).contains(&columns) => {
            (rows, columns as usize)
        }
        ref shape => return Err(not_sizes(format!("a matrix of the shape {shape:?}"))),
    };
    if rows > MAX_ROWS as u64 {
        return Err(too_many_rows());
    }
    let is_by_column = columns > 1 && file.order() == Order::Fortran;
    let mut stored = file.data::<T>().map_err(damaged)?.map(|value| value.map_err(failed));
    // A table that is stored column by column has its first row only at the end.
    let held: Vec<T> =
        if is_by_column { stored.by_ref().collect::<Result<_>>()? } else { Vec::new() };
    let by_row = (0..held.len()).map(|it| Ok(held[it % columns * rows as usize + it / columns]));
    let mut values = by_row.chain(stored).map(|value| value.map(&cell));
    let mut rows = (1..=rows)
        .map(|line| Ok((line, values.by_ref().take(columns).collect::<Result<Vec<_>>>()?)));
    let first: Vec<(u64, Vec<Cell>)> = rows.by_ref().take(EVIDENCE_ROWS).collect::<Result<_>>()?;
    if columns > 1 {
        let sample: Vec<TextRow> = first
            .iter()
            .map(|(line, row)| TextRow { line: *line, cells: Row::Cells(row).to_strings() })
            .collect();
        reader.head_of_records(vec![Header::default(); columns], &sample)?;
    }
    first
        .into_iter()
        .map(Ok)
        .chain(rows)
        .try_for_each(|row: Result<_>| row.and_then(|(line, row)| reader.row(line, &row[..])))
}
