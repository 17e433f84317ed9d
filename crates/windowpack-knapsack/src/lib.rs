//! Knapsack oracles for items with multiplicities, with or without a limit on their number.
//!
//! - [`Knapsack::approximate`] is a fully polynomial approximation scheme. Its time does not
//!   depend on the capacity or the limit.
//! - [`Frontier`] is that scheme's table, which answers every smaller capacity and limit at once.
//! - [`ExactOracle`] prices columns: it finds the best selection and varied good ones, under the
//!   side constraints of branch-and-price.
//!
//! All arithmetic is on integers, and every answer comes with an upper bound on the optimum.
//!
//! ```
//! use windowpack_knapsack::{Item, Knapsack};
//!
//! let items = vec![Item::new(6, 70, 1), Item::new(2, 30, 5)];
//! let answer = Knapsack::new(items, 10, Some(3)).approximate(100);
//! assert_eq!(answer.selection.counts, [(0, 1), (1, 2)]);
//! assert_eq!((answer.selection.profit, answer.upper_bound), (130, 130));
//! ```

mod exact;
mod fptas;
mod frontier;
mod knapsack;
mod lagrangian;
mod tuning;
mod work;

pub use exact::{ExactOracle, Priced, Query, Room, SubsetRowCut};
pub use fptas::Approximation;
pub use frontier::{Frontier, State};
pub use knapsack::{Item, Knapsack, Selection};

/// The former name of [`SubsetRowCut`].
#[deprecated(note = "renamed to SubsetRowCut")]
pub type Toll = SubsetRowCut;
