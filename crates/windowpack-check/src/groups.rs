//! What a solution says of each group.

use windowpack_core::{GroupSolution, Instance, Proof, Quantity, Solution};

use crate::Refutation;
use crate::packing;
use crate::plan::Plan;

/// Checks that no bin holds items of two groups, or is kept for another group.
pub(crate) fn check_separation(instance: &Instance, plan: &Plan) -> Result<(), Refutation> {
    let groups = instance.groups();
    for (pattern, bins) in plan.patterns().filter(|_| !groups.names().is_empty()) {
        let mut held = bins.items.iter().filter_map(|it| groups.of(it.item));
        let Some(first) = held.next() else { continue };
        if instance.bins()[bins.bin].group().is_some_and(|name| groups.number(name) != Some(first))
        {
            return Err(Refutation::BinOfOtherGroup {
                pattern,
                group: groups.names()[first].clone(),
            });
        }
        if let Some(other) = held.find(|&group| group != first) {
            let [first, other] = [first, other].map(|group| groups.names()[group].clone());
            return Err(Refutation::MixedGroups { pattern, first, other });
        }
    }
    Ok(())
}

/// Checks the name, patterns and totals of each group, given a valid packing and certificate. Its frozen
/// bins have cost what is `paid`.
pub(crate) fn check_parts(
    instance: &Instance,
    plan: &Plan,
    solution: &Solution,
    paid: &[Quantity],
) -> Result<(), Refutation> {
    let groups = instance.groups();
    let (claimed, actual) = (solution.groups.len(), groups.names().len());
    // A solution made without groups claims nothing about them.
    if claimed == 0 {
        return Ok(());
    }
    if claimed != actual {
        return Err(Refutation::WrongGroupCount { claimed, actual });
    }
    let mut parts = vec![(Vec::new(), Vec::new()); actual];
    for (index, pattern) in plan.patterns() {
        groups.of(pattern.items[0].item).inspect(|&group| parts[group].0.push(index));
    }
    for slot in plan.rejected() {
        groups.of(slot.item).inspect(|&group| parts[group].1.push(*slot));
    }

    for (index, (group, (patterns, rejected))) in solution.groups.iter().zip(parts).enumerate() {
        let bins = patterns.iter().filter_map(|&it| plan.pattern(it));
        let GroupSolution { name, cost, lower_bound, .. } = group;
        let certified =
            &(solution.certificate.groups.get(index).map_or(&Quantity::ZERO, |it| &it.bound)
                + &paid[index]);
        let claims = [
            ("name", name.to_uppercase() == groups.names()[index].to_uppercase()),
            (
                "patterns",
                group.patterns.iter().filter(|&&it| plan.pattern(it).is_some()).eq(&patterns),
            ),
            ("bin count", group.bin_count == bins.clone().map(|it| it.repeat).sum::<u64>()),
            ("cost", *cost == packing::cost(instance, bins, &rejected)),
            (
                "lower bound",
                (lower_bound <= cost || !plan.unplaced().is_empty())
                    && (lower_bound <= certified || solution.proof == Proof::Search),
            ),
        ];
        if let Some((claim, _)) = claims.into_iter().find(|(_, holds)| !holds) {
            return Err(Refutation::WrongGroup { group: groups.names()[index].clone(), claim });
        }
    }
    let claimed = Quantity::total(solution.groups.iter().map(|group| (&group.lower_bound, 1)));
    if claimed > solution.lower_bound {
        return Err(Refutation::BoundNotProved { claimed, proved: solution.lower_bound.clone() });
    }
    Ok(())
}
