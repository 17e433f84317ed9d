//! The facade against exhaustive search, against the paper's lemmas, and under limits.

mod balance;
mod brute_force;
mod cases;
mod few_patterns;
mod free_bins;
mod groups;
mod labels;
mod large;
mod ledger;
mod limits;
mod mixed;
mod mutations;
mod numbers;
mod placement;
mod proofs;
mod replanning;
mod resources;
mod scheme;
mod stock;
mod support;
mod trim;
