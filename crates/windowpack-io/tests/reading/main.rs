//! Files as people save or type them give the clean file's result, or a message that helps.

mod fuzz;
mod plain;
mod proofs;
mod stock;
mod support;
mod tables;
#[cfg(all(feature = "npy", feature = "parquet"))]
mod training;
mod units;
mod workbooks;
