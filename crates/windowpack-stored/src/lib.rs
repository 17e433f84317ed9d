#![doc = include_str!("../README.md")]

mod certificate;
mod fields;
mod proof;
mod solution;
mod values;
mod versions;

pub use proof::{read_proof, write_proof};
pub use solution::{read_solution, write_binary, write_json};
#[doc(hidden)]
pub use {fields::FALLBACK, versions::check_version_up_to};
