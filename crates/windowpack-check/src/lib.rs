//! Checks a packing, its cost and its lower bound in exact arithmetic, with no solver code.
//!
//! ```
//! use windowpack_check::{Refutation, check_packing};
//! use windowpack_core::{Instance, Item, Packing, Pattern, Slot};
//!
//! let instance = Instance::builder(10.into()).item(Item::new(4.into()).with_count(6)).build()?;
//! let bins_of = |count| Packing::new(vec![Pattern::new(6 / count, vec![Slot::new(0, count)])], vec![]);
//! assert_eq!(check_packing(&instance, &bins_of(2))?, 3.into());
//! assert!(matches!(check_packing(&instance, &bins_of(3)), Err(Refutation::Overfull { .. })));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod dearest_bin;
mod groups;
mod packing;
mod refutation;

use windowpack_core::{Instance, Proof, Quantity, Solution, Status};

pub use bound::check_certificate;
pub use packing::check_packing;
pub use refutation::Refutation;

/// Checks every claim of `solution`, and returns the lower bound that its certificate proves.
///
/// A `lower_bound` above the certificate's is accepted only if the solution says that it rests on
/// a search, and then stays unchecked.
pub fn check(instance: &Instance, solution: &Solution) -> Result<Quantity, Refutation> {
    let verdict = check_claims(instance, solution);
    if solution.fingerprint.is_some_and(|fingerprint| fingerprint != instance.fingerprint()) {
        return Err(Refutation::WrongInstance { symptom: verdict.err().map(Box::new) });
    }
    verdict
}

fn check_claims(instance: &Instance, solution: &Solution) -> Result<Quantity, Refutation> {
    let cost = check_packing(instance, &solution.packing)?;
    let bins = solution.packing.bin_count();
    if solution.bin_count != bins {
        return Err(Refutation::WrongBinCount { claimed: solution.bin_count, actual: bins });
    }
    if solution.cost != cost {
        return Err(Refutation::WrongCost { claimed: solution.cost.clone(), actual: cost });
    }
    let proved = check_certificate(instance, &solution.certificate)?;
    let claimed = solution.lower_bound.clone();
    if claimed > proved && solution.proof != Proof::Search {
        return Err(Refutation::BoundNotProved { claimed, proved });
    }
    if claimed > cost {
        return Err(Refutation::BoundAboveCost { bound: claimed, cost });
    }
    if (solution.status == Status::Optimal) != (claimed == cost) {
        return Err(Refutation::WrongStatus {
            status: solution.status.name(),
            bound: claimed,
            cost,
        });
    }
    groups::check_parts(instance, solution)?;
    Ok(proved)
}
