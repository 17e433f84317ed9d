#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! [`read_instance`] takes tables, lists, workbooks, JSON, JUnit XML, NumPy, Parquet, Arrow, BPPLIB and
//! VPSolver files, with or without units. Its [`Reading`] says what each column was taken for and why, and
//! holds a [`Doubt`] wherever something else may be meant. [`read_file`] and [`read_stream`] do so without
//! holding token data in memory, [`read_files`] joins several files or a folder, and [`read_stock`] takes
//! a table of bins.
//!
//! [`Report`] writes a solution, and [`read_solution`] reads the two formats that keep all of it. A
//! search's proof has [`write_proof`] and [`read_proof`]. `docs/input.md` and `docs/formats.md` describe
//! each format.

mod bins;
mod cells;
mod error;
mod money;
mod names;
mod offcuts;
mod read;
mod reading;
mod resources;
mod stored;
mod units;
mod write;

pub use bins::StatedBin;
pub use error::ReadError;
pub use names::{Names, printable};
pub use read::read_names;
pub use read::{DecimalMark, Input, InputFormat, ReadOptions, StockTable, TestsBy, TotalRows};
pub use read::{read_file, read_files, read_instance, read_limited, read_stock, read_stream};
pub use reading::{Column, Doubt, Reading, Role};
pub use stored::{read_proof, read_solution, write_proof};
pub use units::{Measure, Notation, SizeUnit};
pub use write::{OutputFormat, Report};

/// What the front ends need to treat units, folders and jobs as the readers do. It is no part of the promised
/// interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::bins::{capacities_of, parse_capacity, resource_names, to_bins};
    pub use crate::money::parse_cost;
    pub use crate::read::files::files_of;
    pub use crate::read::headers::unit as unit_of_header;
    pub use crate::read::job::{Job, JobReading, Opened, Roles, open_as_job, pasted_cells};
    pub use crate::read::plausibility::{note as plausibility_note, stock_notes};
    pub use crate::resources::{find as find_resource, parse_resources};
    pub use crate::units::{Resolved, Rules, Sizes, UnlikeUnits, resolve};
}
