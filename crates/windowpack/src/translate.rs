//! From the result of a search back to the user's instance, with the packing checked exactly.

use std::borrow::Cow;
use std::time::Duration;

use tracing::info_span;
use windowpack_check::{Refutation, check_packing, least_moves, list_moves};
use windowpack_core::internal::{Claim, ProofNode};
use windowpack_core::{
    Budget, Instance, Offcut, Packing, Pattern, Quantity, Rate, Reduction, SearchProof, Solution,
    Status, Stop, bin_count,
};
use windowpack_fill::{arrange, gather_waste, mend};
use windowpack_scheme::Outcome;
use windowpack_search::Search;

use crate::error::Error;
use crate::options::Options;

/// A tenth of a second, in which a cut list of some hundred patterns is gathered as far as it goes.
const GATHERING_WORK: u64 = 100_000_000;
/// All groups together may gather for this long past the deadline.
const GATHERING_GRACE: Duration = Duration::from_millis(100);

/// Which packing a part ends with.
pub(crate) enum Ending {
    /// The best that its search held when it stopped.
    Search(Stop),
    /// That one, rearranged.
    With(Vec<Pattern>, Stop),
    Scheme(Outcome),
    /// That of the search, since the scheme was stopped before it had one.
    Fallback(Stop),
}

/// Translates the result back to `instance`, and checks it.
pub(crate) fn finish(
    instance: &Instance,
    reduction: &Reduction,
    search: &Search,
    ending: Ending,
    options: &Options,
    budget: &Budget,
) -> Result<Solution, Error> {
    let (patterns, stop) = match &ending {
        Ending::Search(stop) | Ending::Fallback(stop) => (search.patterns(), *stop),
        Ending::With(patterns, stop) => (&patterns[..], *stop),
        Ending::Scheme(outcome) => (&outcome.bins[..], Stop::Finished),
    };
    let patterns = gather_offcuts(instance, reduction, patterns, budget);
    let (packing, cost) = checked_packing(instance, reduction, &patterns)?;
    let mut certificate = reduction.to_certificate(search.prices().clone());
    certificate.bound = instance.next_possible_cost(certificate.bound);
    let is_complete = packing.unplaced.is_empty();
    let bound = if is_complete {
        instance.next_possible_cost(reduction.to_cost(search.bound()))
    } else {
        certificate.bound.clone()
    };
    // Where the reduction had to round, a proof for the problem may fall short for the instance.
    let stop =
        if stop == Stop::Proved && cost != bound && is_complete { Stop::Finished } else { stop };
    let mut solution = Solution::new(packing, cost, bound, certificate, stop);
    if !is_complete {
        let is_certified = search.prices().rate == Some(Rate::COSTLESS)
            || !instance.oversize_packing().unplaced.is_empty();
        if is_certified || search.is_infeasible() {
            solution.declare_infeasible(is_certified);
        }
    }
    if options.proof {
        let claim = match search.is_infeasible() {
            true => reduction.shortage_claim(),
            false => reduction.cost_claim(search.bound()),
        };
        solution.search_proof = Some(proof(claim, search.proof()));
    }
    solution.offcuts = offcuts(instance, &solution.packing);
    solution.is_fallback = matches!(ending, Ending::Fallback(_));
    if let Ending::Scheme(mut outcome) = ending {
        let reduced_cost = reduction.to_cost(search.problem().cost(&outcome.bins));
        outcome.enter_lost_digits(&reduced_cost, &solution.cost);
        solution.scheme = Some(outcome.ledger);
    }
    Ok(solution)
}

/// Gives `solution` another packing, and works out all that follows from it. The bounds stay.
pub(crate) fn replace_packing(
    instance: &Instance,
    solution: &mut Solution,
    packing: Packing,
) -> Result<(), Error> {
    solution.cost = check_packing(instance, &packing).map_err(|it| Error::Internal(it.into()))?;
    if solution.status != Status::Infeasible {
        solution.status = Status::of(&packing, &solution.cost, &solution.lower_bound);
        solution.stop = match (solution.status, solution.stop) {
            (_, Stop::Cancelled) => Stop::Cancelled,
            (Status::Optimal, _) => Stop::Proved,
            (_, Stop::Proved) => Stop::Finished,
            (_, stop) => stop,
        };
    }
    let mut parts = vec![(Vec::new(), Packing::default()); solution.groups.len()];
    for (index, pattern) in packing.patterns.iter().enumerate() {
        if let Some((indices, own)) = instance.group_of(pattern).and_then(|it| parts.get_mut(it)) {
            indices.push(index);
            own.patterns.push(pattern.clone());
        }
    }
    for slot in &packing.rejected {
        instance
            .groups()
            .of(slot.item)
            .and_then(|it| parts.get_mut(it))
            .into_iter()
            .for_each(|it| it.1.rejected.push(*slot));
    }
    for (group, (indices, own)) in solution.groups.iter_mut().zip(parts) {
        (group.patterns, group.bin_count, group.cost) =
            (indices, own.bin_count(), instance.cost(&own));
    }
    if let Some(moves) = &mut solution.moves {
        (moves.list, moves.lower_bound) =
            (list_moves(instance, &packing), least_moves(instance, &solution.cost));
    }
    (solution.bin_count, solution.offcuts) = (packing.bin_count(), offcuts(instance, &packing));
    (solution.resources, solution.packing) = (instance.fills(&packing.patterns), packing);
    Ok(())
}

pub(crate) fn gather_offcuts<'a>(
    instance: &Instance,
    reduction: &Reduction,
    patterns: &'a [Pattern],
    budget: &Budget,
) -> Cow<'a, [Pattern]> {
    let Some(min_room) = min_room(instance, reduction) else { return patterns.into() };
    let _span = info_span!("offcuts").entered();
    let gather =
        |it: &mut Budget| gather_waste(reduction.problem(), patterns.to_vec(), min_room, it);
    budget.with_grace(GATHERING_GRACE).lend(GATHERING_WORK, gather).into()
}

/// The room that a bin must have left to give an offcut, if those are kept.
pub(crate) fn min_room(instance: &Instance, reduction: &Reduction) -> Option<u64> {
    instance.min_offcut().map(|length| reduction.to_units(&(length + instance.kerf())))
}

fn offcuts(instance: &Instance, packing: &Packing) -> Vec<Offcut> {
    let Some(least) = instance.min_offcut() else { return Vec::new() };
    let remainders = packing.patterns.iter().map(|pattern| instance.remainder(pattern)).enumerate();
    remainders
        .filter(|it| it.1 >= *least)
        .map(|(pattern, length)| Offcut::new(pattern, length))
        .collect()
}

/// The proof that `tree` gives of `claim`. It does not name its instance yet.
pub(crate) fn proof(claim: Claim, tree: &[ProofNode]) -> SearchProof {
    SearchProof::new(0, [&[ProofNode::Claim(claim.into())], tree].concat())
}

pub(crate) fn checked_packing(
    instance: &Instance,
    reduction: &Reduction,
    patterns: &[Pattern],
) -> Result<(Packing, Quantity), Error> {
    let _span = info_span!("check").entered();
    let mut packing = reduction.to_packing(patterns);
    let mut verdict = check_packing(instance, &packing);
    if matches!(verdict, Err(Refutation::Overfull { .. } | Refutation::OverfullIn { .. })) {
        // Sizes that span more than 18 digits were rounded down, and the lost digits mattered.
        let restricted = Reduction::restricted(instance);
        let patterns = restricted.to_patterns(&packing);
        let mended = mend(restricted.problem(), patterns, &mut Budget::default());
        let own_bins = instance.oversize_packing().bin_count();
        let multiple = (bin_count(&mended) + own_bins)
            .checked_next_multiple_of(instance.bin_multiple().unwrap_or(1));
        let bins = instance.bin_count().unwrap_or(multiple.unwrap_or(own_bins) - own_bins);
        packing = restricted.to_packing(&arrange(restricted.problem(), mended, bins));
        verdict = check_packing(instance, &packing);
    }
    Ok((packing, verdict.map_err(|refutation| Error::Internal(Box::new(refutation)))?))
}
