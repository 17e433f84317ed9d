#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! A [`Master`] is plain data: demands, side constraints and the columns found so far.
//! [`Master::solve`] extends it with a [`Pricer`] and returns a bound that holds in integer
//! arithmetic however early it stops. [`solve_window_program`] is the paper's use of it.

mod deprecated;
mod generation;
mod layout;
mod master;
mod prices;
mod pricing;
mod program;
mod supply;
mod tuning;
mod weights;
mod window_program;
mod work;

pub use generation::{Relaxation, Settings};
pub use master::{Column, Contents, Cut, Demand, Master, Quota};
pub use prices::Prices;
pub use pricing::{ExactPricer, FptasPricer, Pricer};
pub use program::{Engine, HAS_HIGHS};
pub use supply::{BinLimit, Supply};
pub use weights::volume_weights;
pub use window_program::solve_window_program;
