#![doc = include_str!("../README.md")]
//!
//! # Where to start
//!
//! Start with [`Instance::builder`]. A [`Reduction`] leads from there to a [`Problem`], and back to a
//! [`Packing`]. All values are [`Quantity`]s.

// The checker's verdicts rest on this crate, so floats stay in the module `floats`.
#![deny(clippy::disallowed_methods, clippy::disallowed_types, clippy::float_arithmetic)]

mod bin;
mod budget;
mod certificate;
mod cover;
mod deal;
mod deprecated;
mod dominated;
mod dual_bound;
mod floats;
mod groups;
mod instance;
mod item;
mod neighbours;
mod open_bin;
mod packing;
mod problem;
mod quantity;
mod reduction;
mod residual;
mod search_proof;
mod sizes;
mod solution;
mod stock;
mod subset;
mod ties;
mod unit;
mod vectors;

pub use bin::Bin;
pub use budget::{Budget, Cancel};
pub use certificate::{Certificate, PRICE_SCALE, PriceList, Rate, Step};
pub use deal::deal;
#[allow(deprecated)]
pub use deprecated::Kind;
pub use floats::ledger::{Guarantee, Ledger, Stage};
pub use floats::precise_cost::PreciseCost;
pub use groups::Groups;
pub use instance::{
    Difference, EarlierBin, EarlierPlan, Instance, InstanceBuilder, InstanceError, LabelLimit,
    MAX_TOTAL_COUNT, Need, Setting,
};
pub use item::{Item, Oversize};
pub use packing::{Packing, Pattern, Slot, bin_count, bins_used};
pub use problem::{ItemType, Problem};
pub use quantity::{Quantity, QuantityError};
pub use reduction::Reduction;
pub use residual::Residual;
pub use search_proof::SearchProof;
pub use sizes::MAX_RESOURCES;
pub use solution::{
    GroupSolution, Move, Moves, Objective, Offcut, PatternCount, Proof, ResourceFill, SchemeCase,
    Solution, Status, Stop,
};
pub use stock::BinKind;
pub use unit::{MAX_UNITS, Unit};

/// Helpers that the solver's crates share. They are no part of the promised interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::budget::growing_turns;
    pub use crate::cover::{Cover, IntegerCover, Relaxed};
    pub use crate::dual_bound::DualBound;
    pub use crate::instance::parts::{Part, Parts};
    pub use crate::neighbours::merge_equal_neighbours;
    pub use crate::open_bin::{OpenBin, Piece};
    pub use crate::problem::unlike::{Clock, WithBases};
    pub use crate::search_proof::{Claim, LeafPrices, ProofNode, Recording, Split, Total};
    pub use crate::subset::Subset;
    pub use crate::ties::{FREE, Label, Offers, Ties};
    pub use crate::vectors::{UNIT_WEIGHT, fits, fitting, weighted};
}
