//! Reads instances from the files that people have, and writes plans that they can use.
//!
//! [`read_instance`] takes tables, lists, workbooks, JSON, NumPy, Parquet, BPPLIB and VPSolver files,
//! with or without units, and never guesses silently. [`read_file`] and [`read_stream`] do so without
//! holding token data in memory. [`read_stock`] takes a table of bins. [`Report`] writes a solution, and [`read_solution`] reads the two
//! formats that keep all of it; a search's proof has [`write_proof`] and [`read_proof`]. `docs/input.md` and `docs/formats.md` describe each format.
//!
//! The features `npy` and `parquet`, both on by default, add those two readers.
//!
//! ```
//! use windowpack_io::{ReadOptions, read_instance};
//!
//! let mut options = ReadOptions::default();
//! options.capacity = Some("96".parse()?);
//! let input = read_instance("Part;Length;Qty\nshelf;12 3/8;4\nleg;29,5;2\n".as_bytes(), "cuts.csv", &options)?;
//! assert_eq!(input.instance.items()[0].size().to_string(), "12.375");
//! assert_eq!(input.names.get(1), Some("leg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bins;
mod error;
mod names;
mod read;
mod stored;
mod units;
mod write;

pub use bins::StatedBin;
pub use error::ReadError;
pub use names::{Names, printable};
pub use read::{DecimalMark, Input, InputFormat, ReadOptions, StockTable, TotalRows};
pub use read::{read_file, read_instance, read_limited, read_stock, read_stream};
pub use stored::{read_proof, read_solution, write_proof};
pub use units::{Measure, Notation, SizeUnit};
pub use write::{OutputFormat, Report};

/// What the Python package needs to treat units as the readers do. It is no part of the promised
/// interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::bins::{parse_cost, to_bins};
    pub use crate::read::plausibility::{note as plausibility_note, stock_notes};
    pub use crate::units::{Resolved, Rules, Sizes, UnlikeUnits};
}
