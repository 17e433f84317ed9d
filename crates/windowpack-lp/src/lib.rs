//! The master program of bin packing, solved by column generation.
//!
//! A [`Master`] is plain data: demands, side constraints and the columns found so far.
//! [`Master::solve`] extends it with a [`Pricer`] and returns a bound that holds in integer
//! arithmetic however early it stops. [`solve_window_program`] is the paper's use of it.
//!
//! ```
//! use windowpack_core::{Budget, ItemType, Problem};
//! use windowpack_lp::{ExactPricer, Master, Relaxation, Settings};
//! use windowpack_rounding::Grouping;
//!
//! let problem = Problem::new(10, None, 1, vec![ItemType::new(4, 5, None)]);
//! let mut master = Master::new(&problem, &Grouping::by_size(&problem));
//! let mut pricer = ExactPricer::default();
//! let relaxation = master.solve(&mut pricer, &Settings::default(), &|_| false, &mut Budget::default());
//! assert!((relaxation.value - 2.5).abs() < 1e-9);
//! assert_eq!(Relaxation::in_units(relaxation.bound, 1), 3);
//! ```

mod deprecated;
mod generation;
mod layout;
mod master;
mod prices;
mod pricing;
mod program;
mod supply;
mod tuning;
mod weights;
mod window_program;
mod work;

pub use generation::{Relaxation, Settings};
pub use master::{Column, Contents, Cut, Demand, Master, Quota};
pub use prices::Prices;
pub use pricing::{ExactPricer, FptasPricer, Pricer};
pub use program::{Engine, HAS_HIGHS};
pub use supply::{BinLimit, Supply};
pub use weights::volume_weights;
pub use window_program::solve_window_program;
