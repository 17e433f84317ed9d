#![doc = include_str!("../README.md")]
// No float may take part in a verdict. `.clippy.toml` lists the types and functions that have one.
#![forbid(clippy::disallowed_methods, clippy::disallowed_types, clippy::float_arithmetic)]

mod bound;
mod copies;
mod figures;
mod groups;
mod max_value;
mod moves;
mod packing;
mod part;
mod placement;
mod plan;
mod refutation;
mod stated;
mod ties;
mod tree;

use windowpack_core::{Instance, Pattern, Proof, Quantity, Solution, Status};

use bound::Proved;
use plan::Plan;
use stated::Stated;

pub use bound::check_certificate;
#[doc(hidden)]
pub use moves::{least_moves, list_moves};
pub use packing::check_packing;
pub use refutation::Refutation;

/// Checks every claim of `solution`, and returns the lower bound that its certificate proves.
///
/// A `lower_bound` above the certificate's is accepted only if the solution says that it rests on
/// a search, and then stays unchecked. The same holds for the status infeasible. [`check_strictly`]
/// leaves nothing unchecked, and so refutes a solution with moves unless the instance has the earlier plan.
///
/// Where bins are frozen, the certificate and the proof are about the items and the bins that those leave.
pub fn check(instance: &Instance, solution: &Solution) -> Result<Quantity, Refutation> {
    check_with(instance, solution, false)
}

/// As [`check`], but whatever the certificate does not prove, the solution's `search_proof` must.
pub fn check_strictly(instance: &Instance, solution: &Solution) -> Result<Quantity, Refutation> {
    check_with(instance, solution, true)
}

fn check_with(
    instance: &Instance,
    solution: &Solution,
    is_strict: bool,
) -> Result<Quantity, Refutation> {
    let (stated, frozen) = (&Stated::new(instance), &instance.frozen().patterns);
    let rest = (!frozen.is_empty()).then(|| instance.rest(frozen));
    let rest = rest.as_ref().map(Stated::new);
    let (rest, paid) = (rest.as_ref().unwrap_or(stated), moves::frozen_by_group(instance, frozen));
    let verdict = check_claims(stated, rest, frozen, &paid, solution);
    if solution.fingerprint.is_some_and(|fingerprint| fingerprint != instance.fingerprint()) {
        return Err(Refutation::WrongInstance { symptom: verdict.err().map(Box::new) });
    }
    let certified = verdict?;
    if !is_strict {
        return Ok(certified.bound);
    } else if solution.moves.is_some() && instance.earlier().is_none() {
        return Err(Refutation::MovesUnchecked);
    }
    let searched = solution.search_proof.as_ref().map(|proof| tree::prove(rest, proof));
    let (searched, of_groups) = searched.unwrap_or(Ok((Proved::NOTHING, Vec::new())))?;
    if solution.status == Status::Infeasible && !certified.is_infeasible && !searched.is_infeasible
    {
        return Err(Refutation::InfeasibilityUnchecked);
    }
    let reaches = |claimed: &Quantity, proved: &Quantity| match claimed <= proved {
        true => Ok(()),
        false => {
            Err(Refutation::BoundUnchecked { claimed: claimed.clone(), proved: proved.clone() })
        }
    };
    let proved = certified.bound.max(moves::beside_frozen(stated, frozen, &searched.bound));
    reaches(&solution.lower_bound, &proved)?;
    for (index, (group, paid)) in solution.groups.iter().zip(&paid).enumerate() {
        let certified = solution.certificate.groups.get(index).map(|it| &it.bound);
        reaches(
            &group.lower_bound,
            &(certified.max(of_groups.get(index)).unwrap_or(&Quantity::ZERO) + paid),
        )?;
    }
    Ok(proved)
}

/// The `rest` is what the `frozen` bins leave, and each group has `paid` so much for them.
fn check_claims(
    stated: &Stated,
    rest: &Stated,
    frozen: &[Pattern],
    paid: &[Quantity],
    solution: &Solution,
) -> Result<Proved, Refutation> {
    let instance = stated.instance;
    let (claimed, actual) = (solution.objective.name(), instance.objective().name());
    if claimed != actual {
        return Err(Refutation::WrongObjective { claimed, actual });
    }
    let plan = &Plan::new(instance, &solution.packing)?;
    let (cost, bins) = (packing::check_plan(stated, plan)?, plan.bin_count());
    if solution.bin_count != bins {
        return Err(Refutation::WrongBinCount { claimed: solution.bin_count, actual: bins });
    }
    if solution.cost != cost {
        return Err(Refutation::WrongCost { claimed: solution.cost.clone(), actual: cost });
    }
    figures::check_offcuts(stated, plan, &solution.offcuts)?;
    figures::check_fills(stated, plan, solution)?;
    figures::check_pattern_count(stated, plan, solution)?;
    moves::check_moves(instance, plan, solution)?;
    let Proved { bound, is_infeasible } = bound::prove(rest, &solution.certificate)?;
    let proved = moves::beside_frozen(stated, frozen, &bound);
    if solution.lower_bound > proved && solution.proof != Proof::Search {
        return Err(Refutation::BoundNotProved { claimed: solution.lower_bound.clone(), proved });
    }
    check_status(solution, stated::copies(plan.unplaced()), is_infeasible)?;
    groups::check_parts(instance, plan, solution, paid)?;
    Ok(Proved { bound: proved, is_infeasible })
}

fn check_status(solution: &Solution, unplaced: u64, is_infeasible: bool) -> Result<(), Refutation> {
    let (status, bound, cost) =
        (solution.status.name(), solution.lower_bound.clone(), solution.cost.clone());

    match (solution.status, unplaced) {
        (Status::Optimal | Status::Feasible, 0) if bound > cost => {
            Err(Refutation::BoundAboveCost { bound, cost })
        }
        (Status::Optimal, 0) if bound == cost => Ok(()),
        (Status::Feasible, 0) if bound < cost => Ok(()),
        (Status::Optimal | Status::Feasible, 0) => {
            Err(Refutation::WrongStatus { status, bound, cost })
        }
        (Status::Infeasible, 1..) if !is_infeasible && solution.proof != Proof::Search => {
            Err(Refutation::InfeasibilityNotProved)
        }
        (Status::Infeasible | Status::Unknown, 1..) => Ok(()),
        _ => Err(Refutation::WrongPlacement { status, unplaced }),
    }
}
