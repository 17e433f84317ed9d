//! One solution from the solutions of the groups.

use windowpack_core::internal::ProofNode;
use windowpack_core::{
    Certificate, GroupSolution, Instance, Ledger, Offcut, Packing, Proof, Quantity, SchemeCase,
    SearchProof, Slot, Solution, Status, Stop,
};

/// Gives the bins of a part's solution the numbers that its `bins` have in the whole instance.
pub(crate) fn renumber_bins(solution: &mut Solution, bins: &[usize]) {
    solution.packing.patterns.iter_mut().for_each(|pattern| pattern.bin = bins[pattern.bin]);
}

/// One solution from that of each group. `origins` gives each group's items their index in `instance`.
pub(crate) fn join(instance: &Instance, parts: Vec<Solution>, origins: &[Vec<usize>]) -> Solution {
    let total =
        |of: fn(&Solution) -> &Quantity| Quantity::total(parts.iter().map(|it| (of(it), 1)));
    let cost = total(|it| &it.cost);
    let first_fit_costs = parts.iter().map(|it| Some((it.first_fit_cost.as_ref()?, 1)));
    let first_fit_cost = first_fit_costs.collect::<Option<Vec<_>>>().map(Quantity::total);
    let infeasible = parts.iter().filter(|it| it.status == Status::Infeasible);
    let is_certified_infeasible = infeasible.map(|it| it.proof == Proof::Certificate).max();
    let is_complete = parts.iter().all(|it| it.packing.unplaced.is_empty());
    let stop =
        parts.iter().map(|it| it.stop).max_by_key(|&stop| urgency(stop)).unwrap_or(Stop::Proved);
    let ledger = join_ledgers(&parts, instance.groups().names());
    let is_fallback = parts.iter().any(|part| part.is_fallback);
    let nodes = proof_of_sum(&parts);

    let (mut packing, mut groups, mut certificates) = (Packing::default(), Vec::new(), Vec::new());
    let mut offcuts = Vec::new();
    for ((mut part, origin), name) in parts.into_iter().zip(origins).zip(instance.groups().names())
    {
        part.packing.lists().flatten().for_each(|slot: &mut Slot| slot.item = origin[slot.item]);
        let Packing { patterns, rejected, skipped, unplaced, .. } = &mut part.packing;
        // The proof of an incomplete solution is about its status alone.
        let bound = if is_complete { part.lower_bound } else { part.certificate.bound.clone() };
        let mut group = GroupSolution::new(name.clone(), part.bin_count, part.cost, bound);
        let renumbered = |it: Offcut| Offcut::new(packing.patterns.len() + it.pattern, it.length);
        offcuts.extend(part.offcuts.into_iter().map(renumbered));
        group.patterns = (packing.patterns.len()..).take(patterns.len()).collect();
        packing.patterns.append(patterns);
        packing.rejected.append(rejected);
        packing.skipped.append(skipped);
        packing.unplaced.append(unplaced);
        groups.push(group);
        certificates.push(part.certificate);
    }
    packing.rejected.sort_unstable();
    packing.skipped.sort_unstable();
    packing.unplaced.sort_unstable();
    let bound = Quantity::total(groups.iter().map(|it| (&it.lower_bound, 1)));
    let mut solution =
        Solution::new(packing, cost, bound, Certificate::of_groups(certificates), stop);
    (solution.groups, solution.scheme, solution.first_fit_cost) = (groups, ledger, first_fit_cost);
    (solution.offcuts, solution.is_fallback) = (offcuts, is_fallback);
    solution.search_proof = nodes.map(|nodes| SearchProof::new(0, nodes));
    is_certified_infeasible.inspect(|&is_certified| solution.declare_infeasible(is_certified));
    solution
}

/// The proof of the sum of the groups' bounds, if each has a proof.
pub(crate) fn proof_of_sum(parts: &[Solution]) -> Option<Vec<ProofNode>> {
    let mut nodes = vec![ProofNode::Groups(parts.len())];
    for part in parts {
        nodes.extend_from_slice(&part.search_proof.as_ref()?.nodes);
    }
    Some(nodes)
}

/// The run ended for the most urgent of its groups' reasons.
fn urgency(stop: Stop) -> Option<usize> {
    use Stop::{Cancelled, Finished, Gap, LpFailure, Proved, TimeLimit, WorkLimit};
    [Proved, Gap, Finished, WorkLimit, TimeLimit, LpFailure, Cancelled]
        .iter()
        .position(|it| *it == stop)
}

/// The sum of the groups' ledgers, if each has one. A stage that is over its allowance stays apart,
/// so that another group's slack does not hide it.
fn join_ledgers(parts: &[Solution], names: &[String]) -> Option<Ledger> {
    let ledgers = parts.iter().zip(names).map(|(part, name)| Some((part.scheme.as_ref()?, name)));
    let mut ledgers: Vec<_> = ledgers.collect::<Option<_>>()?;
    // The scheme for rejection has all stages of that for windows, and the same factor, so it leads.
    ledgers.sort_by_key(|(ledger, _)| ledger.case != SchemeCase::Rejection);
    let (leading, _) = ledgers.first()?;
    let mut sum = Ledger::new(leading.case, 0.0, 0, 0);
    sum.guarantee = leading.guarantee.clone();
    if let Some(guarantee) = &mut sum.guarantee {
        let all = ledgers.iter().flat_map(|(ledger, _)| &ledger.guarantee);
        guarantee.additive = all.map(|own| own.additive).sum();
    }
    for (ledger, name) in ledgers {
        sum.lp_value += ledger.lp_value;
        sum.item_types += ledger.item_types;
        sum.main_windows += ledger.main_windows;
        for mut stage in ledger.stages.iter().cloned() {
            if stage.exceeds_allowance() {
                stage.name = format!("{} of {name}", stage.name);
            }
            match sum.stages.iter_mut().find(|it| it.name == stage.name) {
                Some(same) => {
                    (same.added, same.allowed) =
                        (same.added + stage.added, same.allowed + stage.allowed)
                }
                None => sum.stages.push(stage),
            }
        }
    }
    Some(sum)
}
