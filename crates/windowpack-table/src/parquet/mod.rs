//! Parquet tables. Only the columns in use are read, and a list counts by its length.

mod guards;

use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, FileReader, RowGroupReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::SchemaDescriptor;
use windowpack_diagnostic::{ReadError, Result, error, note, several};

use crate::limits::{MAX_BYTES, MAX_ROWS, charge_texts, too_large, too_many_rows, without_panics};
use crate::reader::{Header, Reader};
use crate::row::{Cell, EVIDENCE_ROWS, Row, TextRow};
use guards::{GuardedPages, GuardedSource};

type Cells<'a> = Box<dyn Iterator<Item = Result<Cell<'static>>> + 'a>;

/// Values that are decoded at a time. They may be whole documents or images.
const BATCH: usize = 64;

/// A field that holds one value, or one list of values, in each row.
#[derive(Clone, Copy)]
struct Column {
    leaf: usize,
    is_list: bool,
}

fn damaged(error: impl std::fmt::Display) -> Box<ReadError> {
    error!(Damaged, "this is not a readable Parquet file ({})", error;
        "write it again, compressed with snappy, zstd or gzip or not at all")
}

fn failed(error: ParquetError) -> Box<ReadError> {
    if guards::is_past_limit(&error) { too_large() } else { damaged(error) }
}

pub(crate) fn read(source: impl ChunkReader + 'static, reader: &mut Reader) -> Result<()> {
    without_panics(
        || read_table(&SerializedFileReader::new(GuardedSource(source)).map_err(failed)?, reader),
        || damaged("its data is damaged"),
    )
}

fn read_table(file: &dyn FileReader, reader: &mut Reader) -> Result<()> {
    let groups = file.metadata().row_groups();
    if groups.iter().map(|group| group.num_rows().unsigned_abs()).fold(0, u64::saturating_add)
        > MAX_ROWS as u64
    {
        return Err(too_many_rows());
    }
    let schema = file.metadata().file_metadata().schema_descr();
    let (heads, columns) = columns(schema);
    if let others @ 1.. = schema.num_columns() - columns.len() {
        let others = several(others, "column");
        reader.remark(note!(PassedOver; "ignored {} within lists of records", others))?;
    }
    let all: Vec<usize> = (0..columns.len()).collect();
    let mut sample = Vec::<TextRow>::new();
    for_each_row(file, &columns, &all, |line, row| {
        sample.push(TextRow { line, cells: Row::Cells(row).to_sample() });
        Ok(sample.len() < EVIDENCE_ROWS)
    })?;
    if sample.is_empty() {
        return Ok(());
    }
    reader.head_of_records(heads, &sample)?;

    let used = reader.sink.used().to_vec();
    let chunks =
        groups.iter().flat_map(|group| used.iter().map(|&it| group.column(columns[it].leaf)));
    if chunks.map(|it| it.uncompressed_size().unsigned_abs()).fold(0, u64::saturating_add)
        > MAX_BYTES
    {
        return Err(too_large());
    }
    let mut text_bytes = 0;
    for_each_row(file, &columns, &used, |line, row| {
        charge_texts(row, &mut text_bytes)?;
        reader.row(line, row).map(|()| true)
    })
}

fn columns(schema: &SchemaDescriptor) -> (Vec<Header>, Vec<Column>) {
    let mut found = Vec::new();
    for (leaf, column) in schema.columns().iter().enumerate() {
        let root = schema.get_column_root_idx(leaf);
        let has_siblings = [leaf.wrapping_sub(1), leaf + 1]
            .iter()
            .any(|&it| it < schema.num_columns() && schema.get_column_root_idx(it) == root);
        let (head, is_list) = match (column.max_rep_level(), column.path().parts()) {
            (0, [records @ .., key]) => (Header::nested(&records.join("."), key, false), false),
            (1, [root, ..]) if !has_siblings => (Header::nested("", root, true), true),
            _ => continue,
        };
        found.push((head, Column { leaf, is_list }));
    }
    found.into_iter().unzip()
}

/// Calls `visit` with each row and its number, until it returns false. Only `wanted` have content.
fn for_each_row(
    file: &dyn FileReader,
    columns: &[Column],
    wanted: &[usize],
    mut visit: impl FnMut(u64, &[Cell]) -> Result<bool>,
) -> Result<()> {
    let (mut row, mut line) = (vec![Cell::default(); columns.len()], 0);
    for index in 0..file.num_row_groups() {
        let group = file.get_row_group(index).map_err(failed)?;
        let mut cells =
            wanted.iter().map(|&it| cells(&*group, columns[it])).collect::<Result<Vec<_>>>()?;
        for _ in 0..group.metadata().num_rows() {
            for (&position, cells) in wanted.iter().zip(&mut cells) {
                row[position] =
                    cells.next().ok_or_else(|| damaged("a column is shorter than the table"))??;
            }
            line += 1;
            if !visit(line, &row)? {
                return Ok(());
            }
        }
    }
    Ok(())
}

fn cells(group: &dyn RowGroupReader, Column { leaf, is_list }: Column) -> Result<Cells<'_>> {
    let (chunk, schema) = (group.metadata().column(leaf), group.metadata().schema_descr());
    guards::check_codec(chunk.compression()).map_err(failed)?;
    let pages = GuardedPages::new(group.get_column_page_reader(leaf).map_err(failed)?);
    let column = schema.column(leaf);
    let levels = Levels {
        element: is_list.then(|| column.repeated_ancestor_def_level()),
        value: column.max_def_level(),
        values_read: pages.counter(),
    };
    Ok(match get_column_reader(column.clone(), Box::new(pages)) {
        ColumnReader::BoolColumnReader(it) => levels.cells(it, |it| Ok(Field::Bool(it))),
        ColumnReader::Int32ColumnReader(it) => {
            levels.cells(it, move |it| Ok(Field::convert_int32(&column, it)))
        }
        ColumnReader::Int64ColumnReader(it) => {
            levels.cells(it, move |it| Ok(Field::convert_int64(&column, it)))
        }
        ColumnReader::Int96ColumnReader(it) => {
            levels.cells(it, move |it| Ok(Field::convert_int96(&column, it)))
        }
        ColumnReader::FloatColumnReader(it) => levels.cells(it, |it| Ok(Field::Float(it))),
        ColumnReader::DoubleColumnReader(it) => levels.cells(it, |it| Ok(Field::Double(it))),
        ColumnReader::ByteArrayColumnReader(it) => {
            levels.cells(it, move |it| Field::convert_byte_array(&column, it))
        }
        ColumnReader::FixedLenByteArrayColumnReader(it) => {
            levels.cells(it, move |it| Field::convert_byte_array(&column, it.into()))
        }
    })
}

fn cell(field: Field) -> Cell<'static> {
    match field {
        Field::Null => Cell::default(),
        Field::Str(text) => Cell::text(text),
        Field::Bytes(bytes) => Cell::text(String::from_utf8_lossy(bytes.data()).into_owned()),
        Field::Float16(value) => Cell::half(value),
        Field::Float(value) => Cell::number(value),
        Field::Double(value) => Cell::number(value),
        other => Cell::number(other),
    }
}

/// The definition levels of a column.
struct Levels {
    /// In a column of lists, that of an element. One less is an empty list, and less still a null.
    element: Option<i16>,
    /// That of a value that is not null.
    value: i16,
    values_read: guards::Counter,
}

impl Levels {
    /// Lists are read one at a time, so that no more than one's values are in memory.
    fn cells<T: DataType>(
        self,
        mut reader: ColumnReaderImpl<T>,
        convert: impl Fn(T::T) -> parquet::errors::Result<Field> + 'static,
    ) -> Cells<'static> {
        let (mut levels, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let mut next_batch = move || -> parquet::errors::Result<Vec<Cell<'static>>> {
            levels.clear();
            repetitions.clear();
            values.clear();
            self.values_read.reset();
            let wanted = if self.element.is_some() { 1 } else { BATCH };
            let (rows, ..) = reader.read_records(
                wanted,
                Some(&mut levels),
                Some(&mut repetitions),
                &mut values,
            )?;
            if let Some(element) = self.element {
                return Ok(Vec::from_iter(levels.first().map(|level| match level - element {
                    0.. => Cell::number(levels.len()),
                    -1 => Cell::number(0),
                    _ => Cell::default(),
                })));
            }
            let mut values = values.drain(..);
            let is_present = |row: usize| levels.get(row).is_none_or(|&level| level == self.value);
            let field = |row| {
                is_present(row).then(|| values.next()).flatten().map_or(Ok(Field::Null), &convert)
            };
            (0..rows).map(field).map(|field| field.map(cell)).collect()
        };
        let batches = std::iter::from_fn(move || match next_batch() {
            Ok(cells) => (!cells.is_empty()).then(|| cells.into_iter().map(Ok).collect()),
            Err(error) => Some(vec![Err(failed(error))]),
        });
        Box::new(batches.flatten())
    }
}
