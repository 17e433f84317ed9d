//! From bytes to an instance, in steps:
//!
//! 1. This module tells the format, and that format's module turns the content into rows of cells.
//! 2. `table` finds the header, and `columns` each column's role and the doubts about it.
//! 3. `collect` reads each row into an item.
//! 4. `files` ends the file by settling its decimal `marks`, and goes on with the next.
//! 5. `finish` settles units and `totals`, keeps the `listed` names, and looks at the result's `plausibility`.

#[cfg(feature = "arrow")]
mod arrow;
mod benchmarks;
mod collect;
mod columns;
mod delimited;
mod explain;
pub(crate) mod files;
mod finish;
pub(crate) mod headers;
pub(crate) mod job;
mod json;
mod junit;
mod limits;
mod list;
mod listed;
mod listing;
mod markdown;
mod marks;
#[cfg(feature = "npy")]
mod npy;
mod options;
mod orders;
#[cfg(feature = "parquet")]
mod parquet;
mod placement;
pub(crate) mod plausibility;
mod row;
mod stock;
mod table;
pub(crate) mod text;
pub(crate) mod totals;
pub(crate) mod vocabulary;
mod words;
mod xlsx;
mod xml;

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use windowpack_core::Instance;

use crate::error::{ReadError, Result};
use crate::reading::Subject;
use crate::{Names, Notation, Reading};
use collect::Collector;
use limits::{Limited, MAX_BYTES, too_large, unreadable};
use table::Table;

pub use limits::read_limited;
pub use listed::read_names;
pub use options::{DecimalMark, InputFormat, ReadOptions, TestsBy, TotalRows};
pub(crate) use stock::{STOCK_HEADER, TRIM_HEADER};
pub use stock::{StockTable, read_stock};

/// How the binary formats start.
const SIGNATURES: [(&[u8], InputFormat); 5] = [
    (b"ARROW1", InputFormat::Arrow),
    (b"\xff\xff\xff\xff", InputFormat::Arrow),
    (b"PK\x03\x04", InputFormat::Xlsx),
    (b"\x93NUMPY", InputFormat::Npy),
    (b"PAR1\x15", InputFormat::Parquet),
];
const GZIP: &[u8] = b"\x1f\x8b\x08";
const LONGEST_SIGNATURE: u64 = 6;
/// Large enough that a line of tokens takes few system calls.
const BUFFER_BYTES: usize = 1 << 16;

/// What a file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The instance, with one item for each data row.
    pub instance: Instance,
    /// The items' names.
    pub names: Names,
    /// The names of the kinds of bin.
    pub bin_names: Names,
    /// The units and the notation of the sizes.
    pub notation: Notation,
    /// How the input was understood, and what else may have been meant.
    pub reading: Reading,
    /// The reading's notes and doubts as one list. Show the user either these or the reading.
    pub notes: Vec<String>,
    /// Whether the file is a job of the web page that asks for few patterns.
    pub wants_few_patterns: bool,
    /// The groups that the stock states, which the instance lacks if they are to be ignored.
    pub(crate) bin_groups: Names,
}

/// Reads an instance. `name` stands in messages, and its extension helps to detect the format.
pub fn read_instance(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Input> {
    if bytes.starts_with(GZIP) {
        return read_stream(bytes, name, options);
    }
    collected(name, options, |collector| from_bytes(bytes, name, collector))
}

/// As [`read_instance`], but JSON Lines, Arrow and NumPy arrays pass through without being held.
pub fn read_stream(mut source: impl Read, name: &str, options: &ReadOptions) -> Result<Input> {
    collected(name, options, |collector| from_stream(&mut source, 0, name, collector))
}

/// As [`read_stream`], and of a Parquet file only the columns in use are read, page by page.
pub fn read_file(file: File, name: &str, options: &ReadOptions) -> Result<Input> {
    collected(name, options, |collector| from_file(file, name, collector))
}

/// As [`read_file`], with the rows of all `paths` as one list. A folder stands for the data files in it
/// and in its folders, in the order of their names.
pub fn read_files(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Input> {
    let (files, notes) = files::files_of(paths, options.names.is_some())?;
    let mut collector = Collector::new(options);
    collector.notes = notes;
    for path in &files {
        let name = path.to_string_lossy();
        collector.read_source(&name, files.len() > 1, |collector| {
            from_file(File::open(path).map_err(unreadable)?, &name, collector)
        })?;
    }
    let source = match (paths, &files[..]) {
        (_, [only]) => only.display().to_string(),
        ([folder], [_, ..]) => format!("{} ({} files)", folder.as_ref().display(), files.len()),
        (_, [first, others @ ..]) => format!("{} and {} more", first.display(), others.len()),
        (_, []) if options.names.is_some() => {
            collector.read_source("", false, |_| Ok(()))?;
            "the names".into()
        }
        (_, []) => return Err(ReadError::new("no file is given", "name one")),
    };
    collector.finish(&source).map_err(|error| error.in_file(&source))
}

fn collected(
    name: &str,
    options: &ReadOptions,
    collect: impl FnOnce(&mut Collector) -> Result<()>,
) -> Result<Input> {
    let mut collector = Collector::new(options);
    collector.read_source(name, false, collect)?;
    collector.finish(name).map_err(|error| error.in_file(name))
}

fn from_file(file: File, name: &str, collector: &mut Collector) -> Result<()> {
    let length = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
    if length.is_some_and(|length| length > MAX_BYTES) {
        return Err(too_large());
    }
    // A pipe cannot be rewound.
    #[cfg(feature = "parquet")]
    if length.is_some() {
        let signature = first_bytes(&file)?;
        std::io::Seek::rewind(&mut &file).map_err(unreadable)?;
        if format_of(&signature, name, collector.options) == Some(InputFormat::Parquet)
            && !signature.starts_with(GZIP)
        {
            return parquet::read(file, collector);
        }
    }
    from_stream(&mut &file, length.unwrap_or(0) as usize, name, collector)
}

fn first_bytes(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(LONGEST_SIGNATURE).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// The format that the options, the first bytes or the extension give.
fn format_of(bytes: &[u8], name: &str, options: &ReadOptions) -> Option<InputFormat> {
    let signed = SIGNATURES.iter().find(|it| bytes.starts_with(it.0)).map(|it| it.1);
    let named = [("vbp", InputFormat::Vbp), ("parquet", InputFormat::Parquet)]
        .into_iter()
        .find(|it| extension(name) == it.0);
    options.format.or(signed).or(named.map(|it| it.1))
}

fn extension(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or(String::new(), |it| it.1.to_owned())
}

/// `length` is how many bytes to expect, or zero. The source is not generic, so that the readers behind it
/// are compiled once.
fn from_stream(
    source: &mut dyn Read,
    length: usize,
    name: &str,
    collector: &mut Collector,
) -> Result<()> {
    let signature = first_bytes(&mut *source)?;
    let source = buffered(&signature, source);
    if !signature.starts_with(GZIP) {
        return from_unpacked(source, &signature, length, name, collector);
    }
    let mut unpacked = MultiGzDecoder::new(source);
    let signature = first_bytes(&mut unpacked)?;
    from_unpacked(buffered(&signature, &mut unpacked), &signature, 0, name, collector)
}

fn buffered<'a>(signature: &'a [u8], rest: &'a mut dyn Read) -> impl BufRead {
    BufReader::with_capacity(BUFFER_BYTES, Limited::new(signature.chain(rest)))
}

fn from_unpacked(
    mut source: impl BufRead,
    signature: &[u8],
    length: usize,
    name: &str,
    collector: &mut Collector,
) -> Result<()> {
    let mut bytes = Vec::new();
    match format_of(signature, name, collector.options) {
        #[cfg(feature = "npy")]
        Some(InputFormat::Npy) => return npy::read(source, collector),
        #[cfg(feature = "arrow")]
        Some(InputFormat::Arrow) => return arrow::read(source, collector),
        None | Some(InputFormat::Json)
            if collector.options.encoding.is_none()
                && json::has_lines(&mut source, &mut bytes)? =>
        {
            collector.is_about_tests = junit::is_about_tests(&bytes);
            return json::read_lines(bytes.as_slice().chain(source), collector);
        }
        _ => {}
    }
    bytes.reserve(length.saturating_sub(bytes.len()));
    source.read_to_end(&mut bytes).map_err(unreadable)?;
    from_bytes(&bytes, name, collector)
}

fn from_bytes(bytes: &[u8], name: &str, collector: &mut Collector) -> Result<()> {
    let format = format_of(bytes, name, collector.options);
    match format {
        Some(InputFormat::Xlsx) => return xlsx::read(bytes, collector),
        #[cfg(feature = "npy")]
        Some(InputFormat::Npy) => return npy::read(buffered(&[], &mut &*bytes), collector),
        #[cfg(feature = "parquet")]
        Some(InputFormat::Parquet) => {
            return parquet::read(bytes::Bytes::copy_from_slice(bytes), collector);
        }
        #[cfg(feature = "arrow")]
        Some(InputFormat::Arrow) => return arrow::read(buffered(&[], &mut &*bytes), collector),
        #[allow(unreachable_patterns, reason = "it is reached without one of the features")]
        Some(InputFormat::Arrow | InputFormat::Npy | InputFormat::Parquet) => {
            return Err(ReadError::new(
                "this build has no reader for the format",
                "build with the feature array-formats of windowpack-cli, or with arrow, npy and parquet of windowpack-io",
            ));
        }
        _ => {}
    }
    let text = text::decode(bytes, collector.options.encoding.as_deref(), &mut collector.notes)?;
    if format.map_or(junit::is_xml(&text), |it| it == InputFormat::Junit) {
        return junit::read(&text, collector);
    }
    collector.is_about_tests = junit::is_about_tests(text.as_bytes());
    let unfenced = markdown::unfenced(&text, &mut collector.notes)?;
    let text = unfenced.as_deref().unwrap_or(&text);
    let takes_job = collector.options.subject == Subject::Items || collector.transcript.is_some();
    if takes_job && job::Job::is_in(text) {
        return collector.read_job(text, name);
    }
    from_text(text, format, name, collector)
}

fn from_text(
    text: &str,
    format: Option<InputFormat>,
    name: &str,
    collector: &mut Collector,
) -> Result<()> {
    match format {
        Some(InputFormat::Bpplib) => benchmarks::read_bpplib(text, collector),
        Some(InputFormat::Vbp) => benchmarks::read_vbp(text, collector),
        Some(InputFormat::List) => list::read(text, collector),
        _ if format.map_or(json::is_likely(text), |it| it == InputFormat::Json) => {
            json::read(text, ["jsonl", "ndjson"].contains(&extension(name).as_str()), collector)
        }
        None if collector.options.subject == Subject::Items
            && benchmarks::read_if_recognised(text, collector)? =>
        {
            Ok(())
        }
        _ => match markdown::table(text, &mut collector.notes)? {
            Some(mut rows) => {
                rows.sample().and_then(|sample| table::read(&mut rows, &sample, collector))
            }
            None => delimited::read(text, collector),
        },
    }
}
