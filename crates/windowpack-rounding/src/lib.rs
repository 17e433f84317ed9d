#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! [`Grouping::for_scheme`] follows Epstein and Levin. [`Grouping::on_grid`] takes its resolution
//! from the caller instead. Both give large item types and blocks of small items.

mod class;
mod grid;
mod scheme;

pub use class::{Grouping, SizeClass, Tier};
pub use grid::Grid;

/// The former name of [`SizeClass`].
#[deprecated(note = "use SizeClass")]
pub type Group = SizeClass;
