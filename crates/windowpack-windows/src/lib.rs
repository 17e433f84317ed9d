#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! A *window* is the room and the places that a bin's large items leave. A linear program sends
//! small items to types of windows, not to bins. [`round_up`] makes its solution integral,
//! [`round_robin`] spreads each type's items over its bins, and [`repair`] evicts what overflows.

mod allocate;
mod deprecated;
mod fractional;
mod repair;
mod table;

pub use allocate::{Shared, round_robin};
#[allow(deprecated)]
pub use deprecated::{Rule, Stock};
pub use fractional::{
    FractionalBins, FractionalPacking, Rounded, WindowLoad, place_large, round_up,
};
pub use repair::{Repaired, Settled, repair, settle};
pub use table::{Window, WindowTable};
