//! Files as people save or type them give the clean file's result, or a message that helps.

mod accounting;
mod evidence;
mod files;
mod folders;
mod fuzz;
mod nested;
mod placement;
mod plain;
mod proofs;
mod reports;
mod resources;
mod stock;
mod support;
mod tables;
mod tools;
#[cfg(all(feature = "arrow", feature = "npy", feature = "parquet"))]
mod training;
mod units;
mod workbooks;
