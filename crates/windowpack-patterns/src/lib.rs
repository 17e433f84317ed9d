#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! The crate `windowpack` calls [`fewer_patterns`] for its option `few_patterns`.

mod dive;
mod fillings;
mod neighbourhood;
mod order;
mod planned;
mod prices;
mod search;
mod sequential;
mod tuning;

pub use search::{Settings, fewer_patterns};
