#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! An [`ItemPool`] holds the items that are not packed yet, and gives them out by a [`Rule`] to new
//! bins or to the room left in others. [`complete`], [`refill`] and [`mend`] finish a packing with
//! it. Each charges its work to a budget, but runs to the end. [`longest_first`] and [`level`] load
//! a fixed number of bins evenly, and [`squeeze`] gets rid of bins by swaps.

mod complete;
mod drawn;
mod exchange;
mod index_set;
mod kin;
mod level;
mod longest_first;
mod offcuts;
mod pool;
mod resources;
mod rules;
mod size_index;
mod speeds;
mod squeeze;
mod stock;
mod templates;
mod tuning;

pub use complete::{complete, mend, refill, use_penalties};
pub use level::{arrange, level, spread};
pub use longest_first::longest_first;
pub use offcuts::gather_waste;
pub use pool::ItemPool;
pub use rules::Rule;
pub use squeeze::squeeze;
pub use stock::{Opening, choose_bins};
pub use templates::Template;
