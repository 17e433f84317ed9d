//! The limit on a file's size, which holds for what it unpacks to as well.

use std::io::{self, ErrorKind, Read};

use windowpack_diagnostic::{ReadError, Result, error};

/// How a gzip stream starts.
pub(crate) const GZIP: &[u8] = b"\x1f\x8b\x08";
/// The largest file, and the most that a compressed one may unpack to.
pub(crate) const MAX_BYTES: u64 = 1 << 31;
/// At about 100 bytes each, rows beyond this would not fit the memory of most machines.
pub const MAX_ROWS: usize = 100_000_000;

/// The error of a file beyond [`MAX_ROWS`].
pub fn too_many_rows() -> Box<ReadError> {
    error!(TooLarge, "there are more than {} rows", MAX_ROWS; "give equal items one row with a count")
}

pub(crate) fn too_large() -> Box<ReadError> {
    error!(TooLarge, "the content is larger than the limit of {} GiB", MAX_BYTES >> 30;
        "give equal items one row with a count, or lengths in place of tokens")
}

pub(crate) fn unreadable(error: io::Error) -> Box<ReadError> {
    match error.kind() {
        ErrorKind::FileTooLarge => too_large(),
        _ => error!(Unreadable, "{}", error; "give a readable file"),
    }
}

/// Refuses texts that come from a dictionary, by which a short file can repeat a long name in every row.
/// `total` is their length before this `row`.
#[cfg(any(feature = "arrow", feature = "parquet"))]
pub(crate) fn charge_texts(row: &[crate::row::Cell], total: &mut u64) -> Result<()> {
    *total += row.iter().map(|cell| cell.text.len() as u64).sum::<u64>();
    if *total > MAX_BYTES { Err(too_large()) } else { Ok(()) }
}

/// A source that fails once it has given more than the limit.
pub(crate) struct Limited<R>(io::Take<R>);

impl<R: Read> Limited<R> {
    pub fn new(source: R) -> Self {
        Self(source.take(MAX_BYTES + 1))
    }
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        if self.0.limit() == 0 { Err(ErrorKind::FileTooLarge.into()) } else { Ok(length) }
    }
}

/// Reads all of `source`, unless it is past the limit on file size. `length` is its size, if known.
pub fn read_limited(source: impl Read, length: Option<u64>, name: &str) -> Result<Vec<u8>> {
    if length.is_some_and(|length| length > MAX_BYTES) {
        return Err(too_large().in_file(name));
    }
    let mut bytes = Vec::with_capacity(length.unwrap_or(0) as usize);
    Limited::new(source)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(error).in_file(name))?;
    Ok(bytes)
}

/// Runs a decoder that may panic on damaged data, and makes `damaged` of that.
#[cfg(any(feature = "arrow", feature = "npy", feature = "parquet"))]
pub(crate) fn without_panics(
    decode: impl FnOnce() -> Result<()>,
    damaged: impl FnOnce() -> Box<ReadError>,
) -> Result<()> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(damaged()))
}
