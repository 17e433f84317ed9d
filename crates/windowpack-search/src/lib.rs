#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! A [`Search`] always holds a valid packing and a bound; only a limited stock can keep the packing
//! from being [complete](Search::is_complete). [`Search::start`] applies the cheap
//! bounds and first-fit decreasing, [`Search::try_heuristics`] the other heuristics, and
//! [`Search::improve`] column generation, diving, local search and branch-and-price. A [`Balancer`]
//! runs searches to load a fixed number of bins evenly.

mod balance;
mod bounds;
mod certify;
mod deprecated;
mod greedy;
mod loads;
mod method;
mod parallel;
mod phase;
mod phases;
mod search;
mod settings;
mod subset_sums;
mod tuning;
mod turns;
mod work;

pub use balance::Balancer;
#[allow(deprecated)]
pub use deprecated::{mend, refill};
#[doc(hidden)]
pub use parallel::on_all_threads;
pub use phase::{Counters, Phase, Phases, Tally};
pub use search::Search;
pub use settings::{Observer, Settings};
pub use turns::improve_in_turns;
