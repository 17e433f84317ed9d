#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod bins;
#[doc(hidden)]
pub mod build;
#[doc(hidden)]
pub mod cells;
#[doc(hidden)]
pub mod earlier;
mod explain;
#[doc(hidden)]
pub mod headers;
mod input;
#[doc(hidden)]
pub mod kept;
#[doc(hidden)]
pub mod label_rules;
mod names;
mod offcuts;
#[doc(hidden)]
pub mod placement;
mod plausibility;
#[doc(hidden)]
pub mod preview;
mod prices;
mod reading;
mod reserve;
#[doc(hidden)]
pub mod resources;
mod role;
#[doc(hidden)]
pub mod setting;
mod settings;
mod spec;
#[doc(hidden)]
pub mod supply;
mod units;
#[doc(hidden)]
pub mod vocabulary;

pub use bins::StatedBin;
pub use input::Input;
pub use names::Names;
pub use reading::{Column, Doubt, Reading};
pub use role::Role;
pub use setting::{Headings, RuleCells, TotalRows, Uncounted, Unpriced};
pub use settings::ReadOptions;
#[doc(hidden)]
pub use {
    plausibility::is_speck,
    settings::{SETTINGS, twin_of},
    spec::{Origin, Spec},
};
