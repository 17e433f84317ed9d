//! Arrow IPC streams, as Hugging Face's `save_to_disk` writes them, and Arrow or Feather files. They pass
//! through one batch at a time, and a list counts by its length.

use std::collections::{HashMap, VecDeque};
use std::io::{ErrorKind, Read};
use std::mem::replace;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{
    Array, ArrayRef, RecordBatch, downcast_dictionary_array, downcast_integer_array,
    downcast_temporal_array,
};
use arrow_buffer::{Buffer, NullBuffer};
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_ipc::{Message, convert, root_as_message};
use arrow_schema::{DataType, Fields, SchemaRef, TimeUnit};
use windowpack_diagnostic::{ReadError, Result, error};

use crate::limits::{MAX_BYTES, MAX_ROWS, charge_texts, too_large, too_many_rows};
use crate::limits::{unreadable, without_panics};
use crate::reader::{Header, Reader};
use crate::row::{Cell, DATE, EVIDENCE_ROWS, Row, TextRow};

/// The marker that precedes the length of each message.
const MARKER: [u8; 4] = [0xff; 4];

fn damaged(error: impl std::fmt::Display) -> Box<ReadError> {
    error!(Damaged, "this is not a readable Arrow file ({})", error;
        "write it again")
}

fn parse(metadata: &[u8]) -> Result<Message<'_>> {
    root_as_message(metadata).map_err(|_| damaged("a message is damaged"))
}

/// The messages are framed here, since Arrow's own readers unpack whatever size a buffer claims.
struct Batches<R> {
    source: R,
    schema: Option<SchemaRef>,
    dictionaries: HashMap<i64, ArrayRef>,
    /// The header and the body of each batch of rows that is read and not yet decoded.
    waiting: VecDeque<(Vec<u8>, Buffer)>,
    unpacked_bytes: u64,
    /// A file goes on with an index, which holds no message.
    has_ended: bool,
}

impl<R: Read> Batches<R> {
    /// The next `length` bytes, or none at the end of the source if it `may_end`.
    fn take(&mut self, length: u64, may_end: bool) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let read = self.source.by_ref().take(length).read_to_end(&mut bytes);
        read.map_err(|error| {
            if error.kind() == ErrorKind::FileTooLarge { unreadable(error) } else { damaged(error) }
        })?;
        let is_whole = bytes.len() as u64 == length || may_end && bytes.is_empty();
        if is_whole { Ok(bytes) } else { Err(damaged("it is cut short")) }
    }

    /// The header of the next message, unless the stream has ended.
    fn metadata(&mut self) -> Result<Option<Vec<u8>>> {
        let mut word = self.take(4, true)?;
        // A file is a stream behind its padded signature.
        if self.schema.is_none() && word == b"ARRO" {
            while [b"ARRO", b"W1\0\0", &[0; 4]].iter().any(|it| word == **it) {
                word = self.take(4, false)?;
            }
            // Polars gives the schema no marker and no length, so it lasts until the next marker.
            let mut schema = Vec::new();
            while word != MARKER {
                schema.extend(replace(&mut word, self.take(4, false)?));
            }
            if !schema.is_empty() {
                return Ok(Some(schema));
            }
        }
        if word == MARKER {
            word = self.take(4, false)?;
        }
        let length = word.try_into().map_or(0, u32::from_le_bytes);
        self.has_ended = length == 0;
        (!self.has_ended).then(|| self.take(length.into(), false)).transpose()
    }

    /// Reads one message. A batch of rows joins the waiting ones.
    fn advance(&mut self) -> Result<()> {
        let Some(metadata) = self.metadata()? else { return Ok(()) };
        let message = parse(&metadata)?;
        let body = Buffer::from_vec(self.take(message.bodyLength().unsigned_abs(), false)?);
        if let Some(schema) = message.header_as_schema() {
            self.schema = Some(Arc::new(convert::try_fb_to_schema(schema).map_err(damaged)?));
        } else if let Some(dictionary) = message.header_as_dictionary_batch() {
            self.charge(dictionary.data(), &body)?;
            let (schema, version) = (self.schema()?, &message.version());
            read_dictionary(&body, dictionary, &schema, &mut self.dictionaries, version)
                .map_err(damaged)?;
        } else {
            self.charge(message.header_as_record_batch(), &body)?;
            self.waiting.push_back((metadata, body));
        }
        Ok(())
    }

    fn schema(&self) -> Result<SchemaRef> {
        self.schema.clone().ok_or_else(|| damaged("it has no schema"))
    }

    fn next(&mut self) -> Result<Option<RecordBatch>> {
        while self.waiting.is_empty() && !self.has_ended {
            self.advance()?;
        }
        let Some((metadata, body)) = self.waiting.pop_front() else { return Ok(None) };
        let message = parse(&metadata)?;
        let batch = message.header_as_record_batch().ok_or_else(|| damaged("it holds no table"))?;
        loop {
            let (known, version) = (&self.dictionaries, &message.version());
            let rows = read_record_batch(&body, batch, self.schema()?, known, None, version);
            if rows.is_ok() || self.has_ended {
                return rows.map(Some).map_err(damaged);
            }
            // Polars writes the dictionaries after the rows that use them.
            while !self.has_ended {
                self.advance()?;
            }
        }
    }

    /// A compressed buffer starts with the size that it unpacks to.
    fn charge(&mut self, batch: Option<arrow_ipc::RecordBatch>, body: &[u8]) -> Result<()> {
        let compressed = batch.filter(|it| it.compression().is_some());
        for buffer in compressed
            .and_then(|it| it.buffers())
            .into_iter()
            .flatten()
            .filter(|it| it.length() > 0)
        {
            let start = body.get(buffer.offset() as usize..).and_then(<[u8]>::first_chunk);
            let claimed = start.map_or(0, |bytes| i64::from_le_bytes(*bytes).max(0));
            self.unpacked_bytes = self.unpacked_bytes.saturating_add(claimed as u64);
        }
        if self.unpacked_bytes > MAX_BYTES { Err(too_large()) } else { Ok(()) }
    }
}

/// A column of values, with the rows in which a record around it is missing.
struct Leaf {
    head: Header,
    values: ArrayRef,
    missing: Option<NullBuffer>,
}

fn leaves(
    parent: &str,
    fields: &Fields,
    arrays: &[ArrayRef],
    missing: Option<&NullBuffer>,
) -> Vec<Leaf> {
    let of_field = |(field, array): (&Arc<arrow_schema::Field>, &ArrayRef)| {
        let head = Header::nested(parent, field.name(), field.data_type().is_list());
        match array.as_struct_opt() {
            Some(record) => {
                let missing = NullBuffer::union(missing, record.nulls());
                leaves(&head.text, record.fields(), record.columns(), missing.as_ref())
            }
            None => vec![Leaf { head, values: array.clone(), missing: missing.cloned() }],
        }
    };
    fields.iter().zip(arrays).flat_map(of_field).collect()
}

impl Leaf {
    fn cell(&self, row: usize) -> Cell<'_> {
        if self.missing.as_ref().is_some_and(|it| it.is_null(row)) {
            Cell::default()
        } else {
            cell(&self.values, row)
        }
    }
}

fn cell(array: &dyn Array, row: usize) -> Cell<'_> {
    let duration = |value: i64, unit: &str| Cell::number(format!("{value} {unit}"));
    match array.data_type() {
        DataType::Null => Cell::default(),
        _ if array.is_null(row) => Cell::default(),
        DataType::List(_) => Cell::number(array.as_list::<i32>().value_length(row)),
        DataType::LargeList(_) => Cell::number(array.as_list::<i64>().value_length(row)),
        DataType::ListView(_) => Cell::number(array.as_list_view::<i32>().value_size(row)),
        DataType::LargeListView(_) => Cell::number(array.as_list_view::<i64>().value_size(row)),
        DataType::FixedSizeList(_, length) => Cell::number(length),
        DataType::Utf8 => Cell::text(array.as_string::<i32>().value(row)),
        DataType::LargeUtf8 => Cell::text(array.as_string::<i64>().value(row)),
        DataType::Utf8View => Cell::text(array.as_string_view().value(row)),
        DataType::Boolean => Cell::text(array.as_boolean().value(row).to_string()),
        DataType::Float16 => Cell::half(array.as_primitive::<Float16Type>().value(row)),
        DataType::Float32 => Cell::number(array.as_primitive::<Float32Type>().value(row)),
        DataType::Float64 => Cell::number(array.as_primitive::<Float64Type>().value(row)),
        DataType::Decimal128(..) => {
            Cell::number(array.as_primitive::<Decimal128Type>().value_as_string(row))
        }
        DataType::Duration(unit) => match unit {
            TimeUnit::Second => {
                duration(array.as_primitive::<DurationSecondType>().value(row), "s")
            }
            TimeUnit::Millisecond => {
                duration(array.as_primitive::<DurationMillisecondType>().value(row), "ms")
            }
            TimeUnit::Microsecond => {
                duration(array.as_primitive::<DurationMicrosecondType>().value(row), "us")
            }
            TimeUnit::Nanosecond => {
                duration(array.as_primitive::<DurationNanosecondType>().value(row), "ns")
            }
        },
        DataType::Dictionary(..) => downcast_dictionary_array! {
            array => array.key(row).map(|key| cell(array.values(), key)).unwrap_or_default(),
            _ => Cell::default()
        },
        kind if kind.is_temporal() => downcast_temporal_array! {
            array => {
                let day = array.value_as_datetime(row).map(|it| it.to_string().replace(" 00:00:00", ""));
                Cell::date(day.or_else(|| Some(array.value_as_time(row)?.to_string())).unwrap_or_default())
            },
            _ => Cell::text(DATE)
        },
        _ => downcast_integer_array! {
            array => Cell::number(array.value(row)),
            kind => Cell::text(format!("a value of the type {kind}"))
        },
    }
}

pub(crate) fn read(source: impl Read, reader: &mut Reader) -> Result<()> {
    let batches = Batches {
        source,
        schema: None,
        dictionaries: HashMap::new(),
        waiting: VecDeque::new(),
        unpacked_bytes: 0,
        has_ended: false,
    };
    without_panics(|| read_batches(batches, reader), || damaged("its data is damaged"))
}

fn read_batches(mut batches: Batches<impl Read>, reader: &mut Reader) -> Result<()> {
    let mut next = || -> Result<Option<(usize, Vec<Leaf>)>> {
        Ok(batches
            .next()?
            .map(|it| (it.num_rows(), leaves("", it.schema_ref().fields(), it.columns(), None))))
    };
    let (mut held, mut sample) = (Vec::new(), Vec::<TextRow>::new());
    while sample.len() < EVIDENCE_ROWS
        && let Some((rows, leaves)) = next()?
    {
        for row in 0..rows.min(EVIDENCE_ROWS) {
            let cells: Vec<Cell> = leaves.iter().map(|leaf| leaf.cell(row)).collect();
            let cells = Row::Cells(&cells).to_sample();
            sample.push(TextRow { line: sample.len() as u64 + 1, cells });
        }
        held.push((rows, leaves));
    }
    let Some((_, first)) = held.first().filter(|_| !sample.is_empty()) else { return Ok(()) };
    reader.head_of_records(first.iter().map(|leaf| leaf.head.clone()).collect(), &sample)?;

    let (used, mut line, mut text_bytes) = (reader.sink.used().to_vec(), 0, 0);
    for batch in held.into_iter().map(Ok).chain(std::iter::from_fn(|| next().transpose())) {
        let (rows, leaves) = batch?;
        if line.max(rows as u64) > MAX_ROWS as u64 {
            return Err(too_many_rows());
        }
        let mut cells = vec![Cell::default(); leaves.len()];
        for row in 0..rows {
            used.iter().for_each(|&position| cells[position] = leaves[position].cell(row));
            line += 1;
            charge_texts(&cells, &mut text_bytes)?;
            reader.row(line, &cells[..])?;
        }
    }
    Ok(())
}
