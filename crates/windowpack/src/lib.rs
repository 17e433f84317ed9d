//! Bin packing with one resource or several, a limit on items per bin, optional items and a stock of [`Bin`]s.
//!
//! Every [`Solution`] is an exactly feasible packing together with a lower bound that [`check`]
//! re-derives. The work grows with the number of distinct items, not with their counts.
//!
//! ```
//! use windowpack::{Instance, Item, Options, Status};
//!
//! let instance = Instance::builder("0.3".parse()?)
//!     .item(Item::new("0.1".parse()?).with_count(5_000_000_000))
//!     .item(Item::new("0.2".parse()?).with_count(5_000_000_000))
//!     .max_items(2)
//!     .build()?;
//! let solution = windowpack::solve(&instance, &Options::default())?;
//! assert_eq!((solution.bin_count, solution.status), (5_000_000_000, Status::Optimal));
//! assert_eq!(windowpack::check(&instance, &solution)?, solution.lower_bound);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `highs` builds the HiGHS simplex. Without it, [`Method::Auto`] does without
//! its largest linear programs, and [`Method::Scheme`] is an error.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod balance;
mod error;
mod few_patterns;
mod least_cost;
mod options;
mod progress;
mod rack;
mod replan;
mod rework;
mod run;
mod solve;
mod translate;

pub use error::Error;
pub use options::{Epsilon, Gap, LpEngine, Method, Options, Progress};
pub use solve::solve;
pub use windowpack_check::{Refutation, check, check_packing, check_strictly};
pub use windowpack_core::{
    Bin, Cancel, Certificate, Difference, EarlierBin, EarlierPlan, GroupSolution, Groups,
    Guarantee, Instance, InstanceBuilder, InstanceError, Item, LabelLimit, Ledger, MAX_RESOURCES,
    Move, Moves, Need, Objective, Offcut, Oversize, Packing, Pattern, PatternCount, PriceList,
    Proof, Quantity, QuantityError, Rate, ResourceFill, SchemeCase, SearchProof, Setting, Slot,
    Solution, Stage, Status, Step, Stop,
};
pub use windowpack_search::Phase;

/// What the front ends need beyond [`solve`]. It is no part of the promised interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::few_patterns::with_few_patterns;
}
