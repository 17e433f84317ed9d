//! Parquet tables. Only the columns in use are read, and a list counts by its length.

mod guards;

use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, FileReader, RowGroupReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::{SchemaDescriptor, Type};

use super::collect::{Collector, MAX_ROWS, too_many_rows};
use super::columns::Columns;
use super::limits::{MAX_BYTES, too_large, without_panics};
use super::row::{Cell, Row, SAMPLE_ROWS, TextRow};
use crate::error::{ReadError, Result};
use guards::{GuardedPages, GuardedSource};

type Cells<'a> = Box<dyn Iterator<Item = Result<Cell<'static>>> + 'a>;

/// A field at the top of the schema that holds one value, or one list of values, in each row.
#[derive(Clone, Copy)]
struct Column {
    leaf: usize,
    is_list: bool,
}

fn damaged(error: impl std::fmt::Display) -> Box<ReadError> {
    ReadError::new(
        format!("this is not a readable Parquet file ({error})"),
        "write it again, compressed with snappy, zstd or gzip or not at all",
    )
}

fn failed(error: ParquetError) -> Box<ReadError> {
    if guards::is_past_limit(&error) { too_large() } else { damaged(error) }
}

pub(super) fn read(source: impl ChunkReader + 'static, collector: &mut Collector) -> Result<()> {
    without_panics(
        || {
            read_table(
                &SerializedFileReader::new(GuardedSource(source)).map_err(failed)?,
                collector,
            )
        },
        || damaged("its data is damaged"),
    )
}

fn read_table(file: &dyn FileReader, collector: &mut Collector) -> Result<()> {
    let groups = file.metadata().row_groups();
    if groups.iter().map(|group| group.num_rows().unsigned_abs()).fold(0, u64::saturating_add)
        > MAX_ROWS as u64
    {
        return Err(too_many_rows());
    }
    let schema = file.metadata().file_metadata().schema_descr();
    let (headers, columns) = columns(schema, &mut collector.notes);
    let all: Vec<usize> = (0..columns.len()).collect();
    let mut sample = Vec::<TextRow>::new();
    for_each_row(file, &columns, &all, |line, row| {
        sample.push((line, row.to_strings()));
        Ok(sample.len() < SAMPLE_ROWS)
    })?;
    if sample.is_empty() {
        return Ok(());
    }
    let lists = all.into_iter().filter(|&it| columns[it].is_list).collect();
    collector.columns =
        Columns::named(headers, lists, &sample, collector.options, &mut collector.notes)?;

    let used: Vec<usize> = collector.columns.used().collect();
    let chunks =
        groups.iter().flat_map(|group| used.iter().map(|&it| group.column(columns[it].leaf)));
    if chunks.map(|it| it.uncompressed_size().unsigned_abs()).fold(0, u64::saturating_add)
        > MAX_BYTES
    {
        return Err(too_large());
    }
    // A dictionary lets a short file repeat a long name in every row.
    let mut text_bytes = 0;
    for_each_row(file, &columns, &used, |line, row| {
        text_bytes += row.iter().map(|cell| cell.text.len() as u64).sum::<u64>();
        if text_bytes > MAX_BYTES {
            Err(too_large())
        } else {
            collector.push_record(line, row).map(|()| true)
        }
    })
}

fn columns(schema: &SchemaDescriptor, notes: &mut Vec<String>) -> (Vec<String>, Vec<Column>) {
    let leaves: Vec<usize> = (0..schema.num_columns()).collect();
    let (mut found, mut nested) = (Vec::new(), 0);
    for leaves in leaves.chunk_by(|&left, &right| {
        schema.get_column_root_idx(left) == schema.get_column_root_idx(right)
    }) {
        let (leaf, root) = (leaves[0], schema.get_column_root(leaves[0]));
        match (leaves.len(), schema.column(leaf).max_rep_level()) {
            (1, 0) if root.is_primitive() => {
                found.push((root.name().to_owned(), Column { leaf, is_list: false }))
            }
            (1, 1) => found.push((root.name().to_owned(), Column { leaf, is_list: true })),
            _ => nested += 1,
        }
    }
    notes.extend((nested > 0).then(|| format!("ignored {nested} column(s) of nested records")));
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
    if !is_list {
        let only = Type::group_type_builder(schema.name())
            .with_fields(vec![schema.get_column_root_ptr(leaf)]);
        let rows = only.build().and_then(|only| group.get_row_iter(Some(only))).map_err(failed)?;
        return Ok(Box::new(rows.map(|row| {
            Ok(row.map_err(failed)?.into_columns().pop().map(|it| cell(it.1)).unwrap_or_default())
        })));
    }
    let (pages, column) = (
        GuardedPages::new(group.get_column_page_reader(leaf).map_err(failed)?),
        schema.column(leaf),
    );
    let list =
        List { element_level: column.repeated_ancestor_def_level(), values_read: pages.counter() };
    Ok(match get_column_reader(column, Box::new(pages)) {
        ColumnReader::BoolColumnReader(reader) => list.lengths(reader),
        ColumnReader::Int32ColumnReader(reader) => list.lengths(reader),
        ColumnReader::Int64ColumnReader(reader) => list.lengths(reader),
        ColumnReader::Int96ColumnReader(reader) => list.lengths(reader),
        ColumnReader::FloatColumnReader(reader) => list.lengths(reader),
        ColumnReader::DoubleColumnReader(reader) => list.lengths(reader),
        ColumnReader::ByteArrayColumnReader(reader) => list.lengths(reader),
        ColumnReader::FixedLenByteArrayColumnReader(reader) => list.lengths(reader),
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

struct List {
    /// The definition level of an element. One less is an empty list, and less still a null.
    element_level: i16,
    values_read: guards::Counter,
}

impl List {
    /// Reads one list at a time, so that no more than its values are in memory.
    fn lengths<T: DataType>(self, mut reader: ColumnReaderImpl<T>) -> Cells<'static> {
        let (mut levels, mut repetitions, mut values) = (Vec::new(), Vec::new(), Vec::new());
        Box::new(std::iter::from_fn(move || {
            levels.clear();
            repetitions.clear();
            values.clear();
            self.values_read.reset();
            if let Err(error) =
                reader.read_records(1, Some(&mut levels), Some(&mut repetitions), &mut values)
            {
                return Some(Err(failed(error)));
            }
            Some(Ok(match *levels.first()? - self.element_level {
                0.. => Cell::number(levels.len()),
                -1 => Cell::number(0),
                _ => Cell::default(),
            }))
        }))
    }
}
