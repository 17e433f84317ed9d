//! What a solution says of each group.

use windowpack_core::{GroupSolution, Instance, Packing, Proof, Quantity, Solution};

use crate::Refutation;

/// Checks that no bin holds items of two groups, or is kept for another group.
pub(crate) fn check_separation(instance: &Instance, packing: &Packing) -> Result<(), Refutation> {
    let groups = instance.groups();
    for (pattern, bins) in
        packing.patterns.iter().enumerate().filter(|_| !groups.names().is_empty())
    {
        let mut held =
            bins.items.iter().filter(|slot| slot.count > 0).filter_map(|it| groups.of(it.item));
        let Some(first) = held.next() else { continue };
        if !instance.serves(bins.bin, first) {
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

/// Checks the name, patterns and totals of each group, given a valid packing and certificate.
pub(crate) fn check_parts(instance: &Instance, solution: &Solution) -> Result<(), Refutation> {
    let (groups, packing) = (instance.groups(), &solution.packing);
    let (claimed, actual) = (solution.groups.len(), groups.names().len());
    // A solution made without groups claims nothing about them.
    if claimed == 0 {
        return Ok(());
    }
    if claimed != actual {
        return Err(Refutation::WrongGroupCount { claimed, actual });
    }
    let mut parts = vec![(Vec::new(), Packing::default()); actual];
    for (index, pattern) in packing.patterns.iter().enumerate() {
        let first = pattern.items.iter().find(|slot| slot.count > 0);
        if let Some(group) = first.and_then(|slot| groups.of(slot.item)) {
            parts[group].0.push(index);
            parts[group].1.patterns.push(pattern.clone());
        }
    }
    for slot in &packing.rejected {
        groups.of(slot.item).inspect(|&group| parts[group].1.rejected.push(*slot));
    }

    for (index, (group, (patterns, part))) in solution.groups.iter().zip(parts).enumerate() {
        let GroupSolution { name, cost, lower_bound, .. } = group;
        let certified =
            solution.certificate.groups.get(index).map_or(&Quantity::ZERO, |it| &it.bound);
        let claims = [
            ("name", name.to_uppercase() == groups.names()[index].to_uppercase()),
            ("patterns", group.patterns == patterns),
            ("bin count", group.bin_count == part.bin_count()),
            ("cost", *cost == instance.cost(&part)),
            (
                "lower bound",
                (lower_bound <= cost || !packing.unplaced.is_empty())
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
