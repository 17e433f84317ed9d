#![doc = include_str!("../README.md")]

mod aligned;
#[cfg(feature = "arrow")]
mod arrow;
mod benchmarks;
mod delimited;
#[doc(hidden)]
pub mod detect;
#[doc(hidden)]
pub mod folders;
mod format;
mod grid;
mod json;
mod junit;
mod limits;
mod list;
mod listing;
mod manifests;
mod markdown;
#[cfg(feature = "npy")]
mod npy;
mod orders;
#[doc(hidden)]
pub mod outputs;
#[cfg(feature = "parquet")]
mod parquet;
mod partitions;
mod prose;
#[doc(hidden)]
pub mod reader;
#[doc(hidden)]
pub mod row;
mod text;
mod words;
mod xlsx;
mod xml;

pub use delimited::pasted_cells;
pub use format::{InputFormat, TestsBy};
pub use limits::read_limited;
pub use text::read_names;
#[doc(hidden)]
pub use {
    delimited::is_whole_table,
    junit::is_source_extension,
    limits::{MAX_ROWS, too_many_rows},
};
