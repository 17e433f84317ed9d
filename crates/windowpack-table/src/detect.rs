//! Telling a file's format, and handing the file to it.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};

use flate2::bufread::MultiGzDecoder;
use windowpack_diagnostic::{Result, error};

use crate::format::{InputFormat, extension};
use crate::limits::{GZIP, Limited, MAX_BYTES, too_large, unreadable};
use crate::partitions::Partitioned;
use crate::reader::{Reader, Request};
use crate::{benchmarks, delimited, grid, json, junit, list, markdown, prose, text, xlsx};

/// How the binary formats start.
const SIGNATURES: [(&[u8], InputFormat); 5] = [
    (b"ARROW1", InputFormat::Arrow),
    (b"\xff\xff\xff\xff", InputFormat::Arrow),
    (b"PK\x03\x04", InputFormat::Xlsx),
    (b"\x93NUMPY", InputFormat::Npy),
    (b"PAR1\x15", InputFormat::Parquet),
];
const LONGEST_SIGNATURE: u64 = 6;
/// Large enough that a line of tokens takes few system calls.
const BUFFER_BYTES: usize = 1 << 16;

/// As [`from_stream`], and of a Parquet file only the columns in use are read, page by page.
pub fn from_file(file: &File, name: &str, reader: &mut Reader) -> Result<()> {
    match Partitioned::new(name, reader.sink) {
        Some(mut sink) => {
            from_own_columns(file, name, &mut Reader { request: reader.request, sink: &mut sink })
        }
        None => from_own_columns(file, name, reader),
    }
}

fn from_own_columns(mut file: &File, name: &str, reader: &mut Reader) -> Result<()> {
    let length = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
    if length.is_some_and(|length| length > MAX_BYTES) {
        return Err(too_large());
    }
    // A pipe cannot be rewound.
    #[cfg(feature = "parquet")]
    if length.is_some() {
        let signature = first_bytes(file)?;
        std::io::Seek::rewind(&mut file).map_err(unreadable)?;
        if format_of(&signature, name, reader.request) == Some(InputFormat::Parquet)
            && !signature.starts_with(GZIP)
        {
            return crate::parquet::read(file.try_clone().map_err(unreadable)?, reader);
        }
    }
    from_stream(&mut file, length.unwrap_or(0) as usize, name, reader)
}

fn first_bytes(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(LONGEST_SIGNATURE).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// The format that the options, the first bytes or the extension give.
fn format_of(bytes: &[u8], name: &str, request: &Request) -> Option<InputFormat> {
    let signed =
        SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map(|&(_, format)| format);
    let named = [("vbp", InputFormat::Vbp), ("parquet", InputFormat::Parquet)]
        .into_iter()
        .find(|(ending, _)| extension(name) == *ending);
    request.format.or(signed).or(named.map(|(_, format)| format))
}

/// JSON Lines, Arrow and NumPy arrays pass through without being held. `length` is how many bytes to
/// expect, or zero. The source is not generic, so that the formats are compiled once.
pub fn from_stream(
    source: &mut dyn Read,
    length: usize,
    name: &str,
    reader: &mut Reader,
) -> Result<()> {
    let signature = first_bytes(&mut *source)?;
    let source = buffered(&signature, source);
    if !signature.starts_with(GZIP) {
        return from_unpacked(source, &signature, length, name, reader);
    }
    let mut unpacked = MultiGzDecoder::new(source);
    let signature = first_bytes(&mut unpacked)?;
    from_unpacked(buffered(&signature, &mut unpacked), &signature, 0, name, reader)
}

fn buffered<'a>(signature: &'a [u8], rest: &'a mut dyn Read) -> impl BufRead {
    BufReader::with_capacity(BUFFER_BYTES, Limited::new(signature.chain(rest)))
}

fn from_unpacked(
    mut source: impl BufRead,
    signature: &[u8],
    length: usize,
    name: &str,
    reader: &mut Reader,
) -> Result<()> {
    let mut bytes = Vec::new();
    match format_of(signature, name, reader.request) {
        #[cfg(feature = "npy")]
        Some(InputFormat::Npy) => return crate::npy::read(source, reader),
        #[cfg(feature = "arrow")]
        Some(InputFormat::Arrow) => return crate::arrow::read(source, reader),
        None | Some(InputFormat::Json)
            if reader.request.encoding.is_none() && json::has_lines(&mut source, &mut bytes)? =>
        {
            let read =
                |reader: &mut Reader| json::read_lines(bytes.as_slice().chain(source), reader);
            return junit::with_pointer(&bytes, reader, read);
        }
        _ => {}
    }
    bytes.reserve(length.saturating_sub(bytes.len()));
    source.read_to_end(&mut bytes).map_err(unreadable)?;
    from_held(&bytes, name, reader)
}

/// As [`from_stream`], without a copy.
pub fn from_bytes(bytes: &[u8], name: &str, reader: &mut Reader) -> Result<()> {
    match bytes.starts_with(GZIP) {
        true => from_stream(&mut &*bytes, 0, name, reader),
        false => from_held(bytes, name, reader),
    }
}

fn from_held(bytes: &[u8], name: &str, reader: &mut Reader) -> Result<()> {
    let format = format_of(bytes, name, reader.request);
    match format {
        Some(InputFormat::Xlsx) => return xlsx::read(bytes, reader),
        #[cfg(feature = "npy")]
        Some(InputFormat::Npy) => return crate::npy::read(buffered(&[], &mut &*bytes), reader),
        #[cfg(feature = "parquet")]
        Some(InputFormat::Parquet) => {
            return crate::parquet::read(bytes::Bytes::copy_from_slice(bytes), reader);
        }
        #[cfg(feature = "arrow")]
        Some(InputFormat::Arrow) => return crate::arrow::read(buffered(&[], &mut &*bytes), reader),
        #[allow(unreachable_patterns, reason = "it is reached without one of the features")]
        Some(InputFormat::Arrow | InputFormat::Npy | InputFormat::Parquet) => {
            return Err(error!(UnknownFormat, "this build has no reader for the format";
                "[build with the feature array-formats of windowpack-cli, or with arrow, npy and parquet of windowpack-io]"));
        }
        _ => {}
    }
    let label = reader.request.encoding;
    let (text, note) = text::decode(bytes, text::encoding_of(bytes, label)?, label.is_some());
    let text = text::normalized(text)?;
    note.map(|note| reader.remark(note)).transpose()?;
    if format.map_or(junit::is_xml(&text), |it| it == InputFormat::Junit) {
        return junit::read(&text, reader);
    }
    let unfenced = markdown::unfenced(&text, reader)?;
    let content = unfenced.as_deref().unwrap_or(&text);
    if reader.sink.claims(content) {
        return Ok(());
    }
    // A path into a manifest in JSON says what is wanted of it.
    if reader.request.size_column.is_none() || !json::is_likely(content) {
        prose::refuse_manifest(content)?;
    }
    junit::with_pointer(text.as_bytes(), reader, |reader| from_text(content, format, name, reader))
}

fn from_text(
    text: &str,
    format: Option<InputFormat>,
    name: &str,
    reader: &mut Reader,
) -> Result<()> {
    match format {
        Some(InputFormat::Bpplib) => benchmarks::read_bpplib(text, reader),
        Some(InputFormat::Vbp) => benchmarks::read_vbp(text, reader),
        Some(InputFormat::List) => list::read(text, reader),
        _ if format.map_or(json::is_likely(text), |it| it == InputFormat::Json) => {
            json::read(text, ["jsonl", "ndjson"].contains(&extension(name).as_str()), reader)
        }
        None if !reader.request.is_stock && benchmarks::read_if_recognised(text, reader)? => Ok(()),
        _ => match markdown::table(text, reader)? {
            Some(mut rows) => grid::read(&mut rows, reader),
            None => delimited::read(text, reader),
        },
    }
}
