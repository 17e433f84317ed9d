#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! [`read_instance`] takes tables, lists, workbooks, JSON, JUnit XML, NumPy, Parquet, Arrow, BPPLIB and
//! VPSolver files, with or without units. Its [`Reading`] says what each column was taken for and why, and
//! holds a [`Diagnostic`] for each note and doubt. [`read_file`] and [`read_stream`] do so without
//! holding token data in memory, [`read_files`] joins several files or a folder, and [`read_stock`] takes
//! a table of bins. [`Sources`] reads all that a command names, and gives the reading even of what it refuses.
//!
//! [`Report`] writes a solution, and [`read_solution`] reads the two formats that keep all of it. A
//! search's proof has [`write_proof`] and [`read_proof`]. `docs/input.md` and `docs/formats.md` describe
//! each format.

mod assembly;
mod columns;
mod earlier;
mod fields;
mod fleet;
mod intake;
mod items;
mod job;
mod judge;
mod labels;
mod listed;
mod marks;
mod outcome;
mod plausibility;
mod quantities;
mod read;
mod request;
mod review;
mod sorting;
mod source;
mod sources;
mod stock;
mod sums;
mod totals;

pub use outcome::Outcome;
pub use read::{read_file, read_files, read_instance, read_stream};
pub use sources::{BinSource, Sources};
pub use stock::{StockTable, read_stock};
pub use windowpack_diagnostic::{Code, Diagnostic, Edit, Fix, Level, Place, Span, Table, Text};
pub use windowpack_diagnostic::{ReadError, printable};
pub use windowpack_report::{OutputFormat, Report};
pub use windowpack_spec::{Column, Doubt, Input, Names, Reading, Role};
pub use windowpack_spec::{
    Headings, ReadOptions, RuleCells, StatedBin, TotalRows, Uncounted, Unpriced,
};
pub use windowpack_stored::{read_proof, read_solution, write_proof};
pub use windowpack_table::{InputFormat, TestsBy, read_limited, read_names};
pub use windowpack_units::{DecimalMark, Measure, Notation, SizeUnit};

/// What the front ends need beside the above. It is no part of the promised interface.
#[doc(hidden)]
pub mod internal {
    pub use windowpack_diagnostic::{Remark, error, note, text};
    pub use windowpack_report::{Words, cost_in_words};
    pub use windowpack_spec::setting::{Kind, Scope, Setting};
    pub use windowpack_spec::{
        Origin, SETTINGS, Spec, bins, build, headers, label_rules, resources, twin_of,
    };
    pub use windowpack_units::resolve::Sizes;

    pub use crate::earlier::read_plan;
    pub use crate::job::{Job, Opened, open_as_job, pasted_cells};
    pub use crate::sources::read_whole;
}
