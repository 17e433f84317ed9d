#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! [`Scheme::run`] is the paper's list of stages, and returns a [`Ledger`](windowpack_core::Ledger).
//! `docs/algorithm.md` leads from each lemma to its code.

mod ledger;
mod refill;
mod stages;

pub use stages::{Outcome, Scheme};
