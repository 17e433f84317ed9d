#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod costs;
mod doubts;
mod measure;
#[doc(hidden)]
pub mod money;
mod notation;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod resolve;
mod style;
mod table;

pub use measure::Measure;
pub use notation::Notation;
pub use style::DecimalMark;
#[doc(hidden)]
pub use style::{Form, Style};
#[doc(hidden)]
pub use table::Dimension;
pub use table::SizeUnit;
