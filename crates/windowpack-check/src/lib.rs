#![doc = include_str!("../README.md")]
// No float may take part in a verdict. `.clippy.toml` lists the types and functions that have one.
#![forbid(clippy::disallowed_methods, clippy::disallowed_types, clippy::float_arithmetic)]

mod bound;
mod copies;
mod groups;
mod max_value;
mod packing;
mod placement;
mod refutation;
mod tree;

use windowpack_core::{Instance, Offcut, Proof, Quantity, ResourceFill, Solution, Status};

use bound::Proved;

pub use bound::check_certificate;
pub use packing::check_packing;
pub use refutation::Refutation;

/// Checks every claim of `solution`, and returns the lower bound that its certificate proves.
///
/// A `lower_bound` above the certificate's is accepted only if the solution says that it rests on
/// a search, and then stays unchecked. The same holds for the status infeasible. [`check_strictly`]
/// leaves nothing unchecked.
pub fn check(instance: &Instance, solution: &Solution) -> Result<Quantity, Refutation> {
    check_certified(instance, solution).map(|proved| proved.bound)
}

/// As [`check`], but whatever the certificate does not prove, the solution's `search_proof` must.
pub fn check_strictly(instance: &Instance, solution: &Solution) -> Result<Quantity, Refutation> {
    let certified = check_certified(instance, solution)?;
    let searched = solution.search_proof.as_ref().map(|proof| tree::prove(instance, proof));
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
    let proved = certified.bound.max(searched.bound);
    reaches(&solution.lower_bound, &proved)?;
    for (index, group) in solution.groups.iter().enumerate() {
        let certified = solution.certificate.groups.get(index).map(|it| &it.bound);
        reaches(
            &group.lower_bound,
            certified.max(of_groups.get(index)).unwrap_or(&Quantity::ZERO),
        )?;
    }
    Ok(proved)
}

fn check_certified(instance: &Instance, solution: &Solution) -> Result<Proved, Refutation> {
    let verdict = check_claims(instance, solution);
    if solution.fingerprint.is_some_and(|fingerprint| fingerprint != instance.fingerprint()) {
        return Err(Refutation::WrongInstance { symptom: verdict.err().map(Box::new) });
    }
    verdict
}

fn check_claims(instance: &Instance, solution: &Solution) -> Result<Proved, Refutation> {
    let (claimed, actual) = (solution.objective.name(), instance.objective().name());
    if claimed != actual {
        return Err(Refutation::WrongObjective { claimed, actual });
    }
    let cost = check_packing(instance, &solution.packing)?;
    let bins = solution.packing.bin_count();
    if solution.bin_count != bins {
        return Err(Refutation::WrongBinCount { claimed: solution.bin_count, actual: bins });
    }
    if solution.cost != cost {
        return Err(Refutation::WrongCost { claimed: solution.cost.clone(), actual: cost });
    }
    check_offcuts(instance, solution)?;
    check_fills(instance, solution)?;
    check_pattern_count(instance, solution)?;
    let Proved { bound: proved, is_infeasible } = bound::prove(instance, &solution.certificate)?;
    if solution.lower_bound > proved && solution.proof != Proof::Search {
        return Err(Refutation::BoundNotProved { claimed: solution.lower_bound.clone(), proved });
    }
    check_status(solution, is_infeasible)?;
    groups::check_parts(instance, solution)?;
    Ok(Proved { bound: proved, is_infeasible })
}

fn check_status(solution: &Solution, is_infeasible: bool) -> Result<(), Refutation> {
    let (status, bound, cost) =
        (solution.status.name(), solution.lower_bound.clone(), solution.cost.clone());
    let unplaced = solution.packing.unplaced.iter().map(|slot| slot.count).sum();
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

fn check_offcuts(instance: &Instance, solution: &Solution) -> Result<(), Refutation> {
    let mut previous = None;
    for &Offcut { pattern, ref length, .. } in &solution.offcuts {
        let remainder = solution.packing.patterns.get(pattern).map(|it| instance.remainder(it));
        let is_long_enough = instance.min_offcut().is_none_or(|least| length >= least);
        if remainder.as_ref() != Some(length) || !is_long_enough || previous >= Some(pattern) {
            return Err(Refutation::WrongOffcut { pattern, claimed: length.clone() });
        }
        previous = Some(pattern);
    }
    Ok(())
}

/// A solution may leave them out. Their names are only labels.
fn check_fills(instance: &Instance, solution: &Solution) -> Result<(), Refutation> {
    let (claimed, actual) = (&solution.resources, instance.fills(&solution.packing.patterns));
    let amounts = |it: &ResourceFill| (it.load.clone(), it.capacity.clone());
    let are_right =
        claimed.is_empty() || claimed.iter().map(amounts).eq(actual.iter().map(amounts));
    are_right.then_some(()).ok_or(Refutation::WrongFills)
}

fn check_pattern_count(instance: &Instance, solution: &Solution) -> Result<(), Refutation> {
    let Some(claim) = solution.pattern_count else { return Ok(()) };
    let actual = instance.pattern_count(&solution.packing.patterns);
    if claim.count != actual.count {
        return Err(Refutation::WrongPatternCount { claimed: claim.count, actual: actual.count });
    }
    let (claimed, proved) = (claim.lower_bound, actual.lower_bound);
    (claimed <= proved).then_some(()).ok_or(Refutation::PatternBoundNotProved { claimed, proved })
}
