#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! - [`Knapsack::approximate`] is a fully polynomial approximation scheme. Its time does not
//!   depend on the capacity or the limit.
//! - [`Frontier`] is that scheme's table, which answers every smaller capacity and limit at once.
//! - [`ExactOracle`] prices columns: it finds the best selection and varied good ones, under the
//!   side constraints of branch-and-price.

mod exact;
mod fptas;
mod frontier;
mod knapsack;
mod lagrangian;
mod tuning;
mod work;

pub use exact::{ExactOracle, Limit, Priced, Query, Room, Rules, SubsetRowCut};
pub use fptas::Approximation;
pub use frontier::{Frontier, State};
pub use knapsack::{Item, Knapsack, Selection};

/// The former name of [`SubsetRowCut`].
#[deprecated(note = "renamed to SubsetRowCut")]
pub type Toll = SubsetRowCut;
