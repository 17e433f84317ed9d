//! From bytes to an instance. Each format turns its content into rows for one [`Collector`].

mod collect;
mod columns;
mod delimited;
mod json;
mod number;
mod options;
mod plain;
mod row;
pub(crate) mod text;
mod totals;
mod xlsx;

use std::io::Read;

use windowpack_core::Instance;

use crate::Names;
use crate::error::{ReadError, Result};
use collect::Collector;

pub use number::Measure;
pub use options::{DecimalMark, InputFormat, ReadOptions, TotalRows};

/// The largest file, and the most that a workbook may unpack to.
const MAX_BYTES: u64 = 1 << 31;

/// What a file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The instance, with one item for each data row.
    pub instance: Instance,
    /// The items' names.
    pub names: Names,
    /// What the reader assumed or passed over. Show these to the user.
    pub notes: Vec<String>,
}

fn too_large() -> Box<ReadError> {
    let remedy = "give equal items one row with a count";
    ReadError::new(
        format!("the content is larger than the limit of {} GiB", MAX_BYTES >> 30),
        remedy,
    )
}

/// Reads all of `source`, unless it is past the limit on file size. `length` is its size, if known.
pub fn read_limited(source: impl Read, length: Option<u64>, name: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if length.is_none_or(|length| length <= MAX_BYTES) {
        bytes.reserve(length.unwrap_or(0) as usize);
        let read = source.take(MAX_BYTES + 1).read_to_end(&mut bytes);
        read.map_err(|error| ReadError::new(error, "give a readable file").in_file(name))?;
        if bytes.len() as u64 <= MAX_BYTES {
            return Ok(bytes);
        }
    }
    Err(too_large().in_file(name))
}

/// Reads an instance. `name` stands in messages, and its extension helps to detect the format.
pub fn read_instance(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Input> {
    let mut collector = Collector::new(options);
    collect(bytes, name, &mut collector)
        .and_then(|()| collector.finish())
        .map_err(|error| error.in_file(name))
}

fn collect(bytes: &[u8], name: &str, collector: &mut Collector) -> Result<()> {
    let by_extension = name.to_lowercase().ends_with(".vbp").then_some(InputFormat::Vbp);
    let format = collector.options.format.or(by_extension);
    if format == Some(InputFormat::Xlsx) || format.is_none() && bytes.starts_with(b"PK\x03\x04") {
        return xlsx::read(bytes, collector);
    }
    let text = text::decode(bytes, collector.options.encoding.as_deref(), &mut collector.notes)?;
    match format {
        Some(InputFormat::Json) => json::read(&text, collector),
        Some(InputFormat::Bpplib) => plain::read_bpplib(&text, collector),
        Some(InputFormat::Vbp) => plain::read_vbp(&text, collector),
        Some(InputFormat::List) => plain::read_list(&text, collector),
        Some(_) => delimited::read(&text, collector),
        None if json::is_likely(&text) => json::read(&text, collector),
        None if plain::read_if_recognised(&text, collector)? => Ok(()),
        None => delimited::read(&text, collector),
    }
}
