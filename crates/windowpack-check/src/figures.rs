//! What a solution says of its bins beside their cost: offcuts, fills and the count of patterns.

use std::collections::{BTreeMap, BTreeSet};

use windowpack_core::{Offcut, Pattern, Quantity, Solution, Unit};

use crate::Refutation;
use crate::plan::Plan;
use crate::stated::Stated;

pub(crate) fn check_offcuts(
    stated: &Stated,
    plan: &Plan,
    offcuts: &[Offcut],
) -> Result<(), Refutation> {
    let (instance, mut previous) = (stated.instance, None);
    let remainder = |it: &Pattern| {
        instance.bins()[it.bin]
            .capacity()
            .saturating_sub(&(&stated.load(0, &it.items) + instance.kerf()))
    };
    for &Offcut { pattern, ref length, .. } in offcuts {
        let is_long_enough = instance.min_offcut().is_none_or(|least| length >= least);
        if plan.pattern(pattern).map(remainder).as_ref() != Some(length)
            || !is_long_enough
            || previous >= Some(pattern)
        {
            return Err(Refutation::WrongOffcut { pattern, claimed: length.clone() });
        }
        previous = Some(pattern);
    }
    Ok(())
}

/// A solution may leave them out. Their names are only remarks.
pub(crate) fn check_fills(
    stated: &Stated,
    plan: &Plan,
    solution: &Solution,
) -> Result<(), Refutation> {
    let instance = stated.instance;
    let amounts = |at: usize| {
        let capacity = move |it: &Pattern| &instance.bins()[it.bin].capacities()[at];
        let sizes = plan.patterns().flat_map(|(_, bins)| {
            let size = move |item: usize| {
                instance.items()[item].sizes()[at].clone().min(capacity(bins).clone())
            };
            bins.items.iter().map(move |it| (size(it.item), it.count * bins.repeat))
        });
        let load = Quantity::total(Vec::from_iter(sizes).iter().map(|it| (&it.0, it.1)));
        (load, Quantity::total(plan.patterns().map(|(_, it)| (capacity(it), it.repeat))))
    };
    let claimed = solution.resources.iter().map(|it| (it.load.clone(), it.capacity.clone()));
    let actual =
        (0..instance.resource_count()).filter(|_| instance.has_several_resources()).map(amounts);
    (solution.resources.is_empty() || claimed.eq(actual))
        .then_some(())
        .ok_or(Refutation::WrongFills)
}

/// Each size of a group stands in some pattern, so there are no fewer than one copy of each needs bins: by
/// volume, by the sizes of over half a bin, and by the count limit.
pub(crate) fn check_pattern_count(
    stated: &Stated,
    plan: &Plan,
    solution: &Solution,
) -> Result<(), Refutation> {
    let (Some(claim), instance) = (solution.pattern_count, stated.instance) else { return Ok(()) };
    let (mut setups, mut sizes_of, mut proved) =
        (BTreeSet::new(), BTreeMap::<_, BTreeSet<_>>::new(), 0);
    for (_, Pattern { items, bin, .. }) in plan.patterns() {
        let (group, mut sizes) = (instance.groups().of(items[0].item), BTreeMap::<_, u64>::new());
        items.iter().for_each(|it| {
            *sizes.entry(instance.items()[it.item].sizes()).or_default() += it.count
        });
        let is_oversize = stated.is_oversize(stated.head(items[0].item));
        sizes_of.entry(group).or_default().extend(sizes.keys().copied().filter(|_| !is_oversize));
        proved += u64::from(setups.insert((group, bin, sizes)) && is_oversize);
    }
    let in_stock = instance.bins().iter().filter(|bin| bin.count() != Some(0));
    let room = |at: usize| {
        in_stock
            .clone()
            .map(|bin| &bin.capacities()[at] + instance.kerf())
            .max()
            .unwrap_or(Quantity::ZERO)
    };
    let rooms = Vec::from_iter((0..instance.resource_count()).map(room));
    for sizes in sizes_of.values() {
        let in_resource = |(at, room): (usize, &Quantity)| {
            let spaces = Vec::from_iter(sizes.iter().map(|it| &it[at] + instance.kerf()));
            let volume = Quantity::total(spaces.iter().map(|it| (it, 1)));
            Unit::new(room)
                .map_or(0, |bin| bin.ceil(&volume))
                .max(spaces.iter().filter(|&it| it + it > *room).count() as u64)
        };
        let by_count = (sizes.len() as u64).div_ceil(instance.max_items().unwrap_or(u64::MAX));
        proved += rooms.iter().enumerate().map(in_resource).fold(by_count, u64::max);
    }
    match (claim.count, setups.len() as u64, claim.lower_bound) {
        (claimed, actual, _) if claimed != actual => {
            Err(Refutation::WrongPatternCount { claimed, actual })
        }
        (.., claimed) if claimed > proved => {
            Err(Refutation::PatternBoundNotProved { claimed, proved })
        }
        _ => Ok(()),
    }
}
