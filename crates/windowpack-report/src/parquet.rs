//! The plan as a Parquet table. An empty cell is null.

use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use crate::Report;
use crate::assignment::Cell;

/// The rows that are held at a time.
const ROWS_PER_GROUP: usize = 1 << 16;

/// The type of a column is the greatest that any of its cells needs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Empty,
    Whole,
    Float,
    Text,
}

fn kind(cell: &Cell) -> Kind {
    match cell {
        Cell::Shown(text) | Cell::Text(text) if text.is_empty() => Kind::Empty,
        Cell::Shown(_) | Cell::Text(_) => Kind::Text,
        Cell::Share(_) => Kind::Float,
        _ => whole(cell).map_or(Kind::Float, |_| Kind::Whole),
    }
}

fn whole(cell: &Cell) -> Option<i64> {
    match cell {
        Cell::Whole(number) => (*number).try_into().ok(),
        Cell::Size(size) => size.to_u64()?.try_into().ok(),
        _ => text(cell).parse().ok(),
    }
}

fn float(cell: &Cell) -> f64 {
    if let Cell::Size(size) = cell { size.to_f64() } else { text(cell).parse().unwrap_or(f64::NAN) }
}

fn text(cell: &Cell) -> String {
    match cell {
        Cell::Whole(number) => number.to_string(),
        Cell::Size(size) => size.to_string(),
        Cell::Share(share) => share.to_string(),
        Cell::Shown(text) | Cell::Text(text) | Cell::Written(text) => text.clone(),
    }
}

fn field(header: &str, kind: Kind) -> Result<Arc<Type>> {
    let (physical, logical) = match kind {
        Kind::Whole => (Physical::INT64, None),
        Kind::Float => (Physical::DOUBLE, None),
        Kind::Empty | Kind::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
    };
    Type::primitive_type_builder(header, physical)
        .with_repetition(Repetition::OPTIONAL)
        .with_logical_type(logical)
        .build()
        .map(Arc::new)
}

/// Writes the `columns` as one group of rows, and empties them.
fn write_group(
    file: &mut SerializedFileWriter<Vec<u8>>,
    columns: &mut [Vec<Cell>],
    kinds: &[Kind],
) -> Result<()> {
    let mut group = file.next_row_group()?;
    for (cells, own) in columns.iter_mut().zip(kinds) {
        let Some(mut column) = group.next_column()? else { break };
        let levels = Vec::from_iter(cells.iter().map(|cell| i16::from(kind(cell) != Kind::Empty)));
        let (filled, levels) =
            (cells.iter().filter(|cell| kind(cell) != Kind::Empty), Some(&levels[..]));
        match own {
            Kind::Whole => column.typed::<Int64Type>().write_batch(
                &Vec::from_iter(filled.filter_map(whole)),
                levels,
                None,
            ),
            Kind::Float => column.typed::<DoubleType>().write_batch(
                &Vec::from_iter(filled.map(float)),
                levels,
                None,
            ),
            _ => column.typed::<ByteArrayType>().write_batch(
                &Vec::from_iter(filled.map(|it| ByteArray::from(text(it).into_bytes()))),
                levels,
                None,
            ),
        }?;
        column.close()?;
        cells.clear();
    }
    group.close().map(drop)
}

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let headers = report.headers();
    let mut kinds = vec![Kind::Empty; headers.len()];
    report.for_each_record(
        |row| Vec::from_iter(row.iter().map(kind)),
        |first, others, last| {
            let own = [kind(first)].into_iter().chain(others.iter().copied()).chain(last.map(kind));
            kinds.iter_mut().zip(own).for_each(|(kind, own)| *kind = own.max(*kind));
            Ok(())
        },
    )?;
    let fields = headers
        .iter()
        .zip(&kinds)
        .map(|(header, &kind)| field(header, kind))
        .collect::<Result<_>>()?;
    let schema = Type::group_type_builder("plan").with_fields(fields).build()?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut file = SerializedFileWriter::new(Vec::new(), schema.into(), properties.into())?;
    let mut columns = vec![Vec::new(); headers.len()];
    report.for_each_record(
        |row| row,
        |first, others, last| {
            columns
                .iter_mut()
                .zip([first].into_iter().chain(others).chain(last))
                .for_each(|(column, cell)| column.push(cell.clone()));
            if columns[0].len() == ROWS_PER_GROUP {
                write_group(&mut file, &mut columns, &kinds)?;
            }
            Ok(())
        },
    )?;
    write_group(&mut file, &mut columns, &kinds)?;
    out.write_all(&file.into_inner()?)
}
