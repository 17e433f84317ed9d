//! Reads instances from the files that people have, and writes plans that they can use.
//!
//! [`read_instance`] takes CSV, TSV, lists, xlsx, JSON, BPPLIB and VPSolver files, and never guesses
//! silently. [`Report`] writes a solution, and [`read_solution`] reads the two formats that keep
//! all of it. `docs/formats.md` describes each format.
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

mod error;
mod names;
mod read;
mod stored;
mod write;

pub use error::ReadError;
pub use names::{Names, printable};
pub use read::{
    DecimalMark, Input, InputFormat, Measure, ReadOptions, TotalRows, read_instance, read_limited,
};
pub use stored::read_solution;
pub use write::{OutputFormat, Report};
