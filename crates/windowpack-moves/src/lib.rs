#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! A [`Model`] gives what is [kept](Model::kept) of the earlier plan, and [numbers](Model::numbered) any other packing
//! after it. A [`Search`] goes from either towards a [`Goal`].

mod goal;
mod kicks;
mod model;
mod numbering;
mod plan;
mod repair;
mod search;
mod start;
mod tuning;

pub use goal::{Goal, Rank};
pub use model::Model;
pub use search::Search;
