//! The phases of the default method. Each works on a [`Search`](crate::Search), and offers it the
//! packings and the bounds that it finds. `method.rs` puts them in order.

pub mod clique;
pub mod exact;
pub mod forced;
pub mod grids;
pub mod heuristics;
pub mod l2;
pub mod local;
pub mod projection;
pub mod shortage;
pub mod squeeze;
