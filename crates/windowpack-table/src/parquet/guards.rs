//! Keeping a small Parquet file from unpacking past the limits, whatever its metadata claims.

use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytes::Bytes;
use flate2::bufread::MultiGzDecoder;
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

use crate::limits::{GZIP, Limited, MAX_BYTES};

/// The values that one list may span. Each takes up to 32 bytes while it is read.
const MAX_LIST_VALUES: u64 = MAX_BYTES / 32;

fn past_limit() -> ParquetError {
    io::Error::from(ErrorKind::FileTooLarge).into()
}

pub(super) fn is_past_limit(error: &ParquetError) -> bool {
    let ParquetError::External(error) = error else { return false };
    error.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == ErrorKind::FileTooLarge)
}

/// The decoder of the retired LZ4 framing has no bound on its output. Writers now use `LZ4_RAW`.
pub(super) fn check_codec(codec: Compression) -> Result<()> {
    if codec == Compression::LZ4 {
        Err(ParquetError::General("the retired LZ4 codec is not read".into()))
    } else {
        Ok(())
    }
}

/// The gzip decoder has no bound either, so each gzip page is measured first.
pub(super) struct GuardedSource<R>(pub R);

impl<R: Length> Length for GuardedSource<R> {
    fn len(&self) -> u64 {
        self.0.len()
    }
}

impl<R: ChunkReader> ChunkReader for GuardedSource<R> {
    type T = R::T;

    fn get_read(&self, start: u64) -> Result<R::T> {
        self.0.get_read(start)
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF("a part lies beyond the end".into()));
        }
        let bytes = self.0.get_bytes(start, length)?;
        // Deflate packs at most 1,032 bytes into one. A page's levels may come before its stream.
        if length as u64 * 1032 > MAX_BYTES
            && let Some(stream) = bytes.windows(GZIP.len()).position(|it| it == GZIP)
            && io::copy(&mut Limited::new(MultiGzDecoder::new(&bytes[stream..])), &mut io::sink())
                .is_err_and(|it| it.kind() == ErrorKind::FileTooLarge)
        {
            return Err(past_limit());
        }
        Ok(bytes)
    }
}

/// The values in the pages that were opened since the last reset.
#[derive(Clone, Default)]
pub(super) struct Counter(Arc<AtomicU64>);

impl Counter {
    pub fn reset(&self) {
        self.0.store(0, Relaxed);
    }
}

/// A run of equal values takes a few bytes, however long, so pages are counted as they come.
pub(super) struct GuardedPages {
    pages: Box<dyn PageReader>,
    values: Counter,
}

impl GuardedPages {
    pub fn new(pages: Box<dyn PageReader>) -> Self {
        Self { pages, values: Counter::default() }
    }

    pub fn counter(&self) -> Counter {
        self.values.clone()
    }
}

impl Iterator for GuardedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}

impl PageReader for GuardedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let mut page = self.pages.get_next_page()?;
        // The column reader would take a page without values for the end of the column.
        while page.as_ref().is_some_and(|page| page.is_data_page() && page.num_values() == 0) {
            page = self.pages.get_next_page()?;
        }
        let values = page.as_ref().map_or(0, |page| page.num_values().into());
        if self.values.0.fetch_add(values, Relaxed) + values > MAX_LIST_VALUES {
            Err(past_limit())
        } else {
            Ok(page)
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.pages.at_record_boundary()
    }
}
