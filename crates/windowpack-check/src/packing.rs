//! Feasibility and cost.

use windowpack_core::{Instance, Oversize, Packing, Pattern, Quantity, Slot, Unit};

use crate::Refutation;
use crate::groups::check_separation;
use crate::placement::{check_placement, is_single};
use crate::plan::Plan;
use crate::stated::{Stated, copies};

/// Checks that `packing` places every item once, keeps to the stock, overfills no bin, mixes no groups
/// and keeps the placement rules, and returns its cost. Only where the stock is limited may items be listed as unplaced.
pub fn check_packing(instance: &Instance, packing: &Packing) -> Result<Quantity, Refutation> {
    check_plan(&Stated::new(instance), &Plan::new(instance, packing)?)
}

pub(crate) fn check_plan(stated: &Stated, plan: &Plan) -> Result<Quantity, Refutation> {
    let instance = stated.instance;
    check_stock(instance, plan)?;
    for (pattern, bins) in plan.patterns() {
        let count = copies(&bins.items);
        if let Some(limit) =
            instance.max_items().filter(|&limit| count > limit && !is_own_bin(stated, bins))
        {
            return Err(Refutation::TooManyItems { pattern, count, limit });
        }
    }
    let loads = (0..instance.resource_count()).map(|it| check_loads(stated, plan, it));
    let fullest = loads.collect::<Result<Vec<_>, _>>()?.concat();
    check_separation(instance, plan)?;
    check_placement(instance, plan)?;
    let is_optional = |item: usize| stated.rows[stated.head(item)].penalty().is_some();
    let is_oversize = |item: usize| stated.is_oversize(stated.head(item));
    let first = |slots: &[Slot], is_wrong: &dyn Fn(usize) -> bool| {
        slots.iter().map(|it| it.item).find(|&it| is_wrong(it))
    };
    let can_run_short = instance.bins().iter().any(|bin| !bin.is_always_available());
    if let Some(item) = first(plan.rejected(), &|it| !is_optional(it)) {
        Err(Refutation::NotOptional { item })
    } else if let Some(item) = first(plan.skipped(), &|it| {
        instance.oversize() != Oversize::Skip || !is_oversize(it) || is_optional(it)
    }) {
        Err(Refutation::NotSkippable { item })
    } else if let Some(item) =
        first(plan.unplaced(), &|it| !can_run_short || is_optional(it) || is_oversize(it))
    {
        Err(Refutation::NotUnplaceable { item })
    } else if instance.bin_count().is_some() {
        Ok(fullest.into_iter().map(|it| stated.time_of(it)).max().unwrap_or(Quantity::ZERO))
    } else {
        Ok(cost(instance, plan.patterns().map(|it| it.1), plan.rejected()))
    }
}

/// That of some bins and of some rejected items.
pub(crate) fn cost<'a>(
    instance: &Instance,
    patterns: impl Iterator<Item = &'a Pattern>,
    rejected: &[Slot],
) -> Quantity {
    let penalties =
        rejected.iter().filter_map(|it| Some((instance.items()[it.item].penalty()?, it.count)));
    Quantity::total(patterns.map(|it| (instance.bins()[it.bin].cost(), it.repeat)).chain(penalties))
}

fn check_stock(instance: &Instance, plan: &Plan) -> Result<(), Refutation> {
    let (bins, mut used) = (plan.bin_count(), vec![0; instance.bins().len()]);
    if let Some(count) = instance.bin_count().filter(|&count| bins > count) {
        return Err(Refutation::TooManyBins { bins, count });
    }
    plan.patterns().for_each(|(_, it)| used[it.bin] += it.repeat);
    for (bin, used) in used.into_iter().enumerate() {
        if let Some(count) = instance.bins()[bin].count().filter(|&count| used > count) {
            return Err(Refutation::OutOfStock { bin, used, count });
        }
    }
    if let Some(multiple) = instance.bin_multiple().filter(|&it| !bins.is_multiple_of(it)) {
        return Err(Refutation::NotAMultiple { bins, multiple });
    }
    // A bin that has a number of its own may stay empty.
    let could_spread = || {
        !instance.has_unlike_bins()
            && plan.packing().numbers.is_empty()
            && plan.patterns().any(|it| !is_single(instance, it.1))
    };
    if let Some(count) = instance.bin_count().filter(|&count| bins < count && could_spread()) {
        return Err(Refutation::UnusedBins { bins, count });
    }
    Ok(())
}

fn is_own_bin(stated: &Stated, bins: &Pattern) -> bool {
    bins.bin == stated.largest()
        && is_single(stated.instance, bins)
        && stated.has_own_bin(stated.head(bins.items[0].item))
}

/// With a fixed number of bins, returns some patterns among which each kind has its fullest in this `resource`.
fn check_loads<'a>(
    stated: &Stated,
    plan: &'a Plan,
    resource: usize,
) -> Result<Vec<&'a Pattern>, Refutation> {
    // Sizes rounded up to machine integers clear nearly every bin; the rest are summed exactly.
    let instance = stated.instance;
    let sizes = || instance.items().iter().map(|item| &item.sizes()[resource]);
    let rooms = || instance.bins().iter().map(|bin| &bin.capacities()[resource] + instance.kerf());
    let largest = rooms().max().unwrap_or(Quantity::ZERO);
    let unit = Unit::measuring(&largest, sizes().chain([instance.kerf()]));
    let rooms: Vec<u128> = rooms().map(|room| unit.floor(&room).into()).collect();
    let kerf = unit.ceil(instance.kerf());
    let sizes: Vec<u64> = sizes().map(|size| unit.ceil(size).saturating_add(kerf)).collect();
    // For each kind: the units that the fullest bin so far surely takes, its load, and its pattern.
    let mut fullest =
        vec![(0, Quantity::ZERO, None); instance.bin_count().map_or(0, |_| rooms.len())];

    for (pattern, bins) in plan.patterns() {
        let space = |slot: &Slot| u128::from(sizes[slot.item]) * u128::from(slot.count);
        let space = bins.items.iter().map(space).fold(0, u128::saturating_add);
        if space <= rooms[bins.bin] && fullest.get(bins.bin).is_none_or(|it| space <= it.0) {
            continue;
        }
        let load = stated.load(resource, &bins.items);
        let capacity = instance.bins()[bins.bin].capacities()[resource].clone();
        if load > capacity && instance.has_capacity() && !is_own_bin(stated, bins) {
            let resource = instance.resource_name(resource).into_owned();
            return Err(match instance.has_several_resources() {
                true => Refutation::OverfullIn { pattern, resource, load, capacity },
                false => Refutation::Overfull { pattern, load, capacity },
            });
        }
        if let Some(own) = fullest.get_mut(bins.bin).filter(|it| load > it.1) {
            *own = (unit.floor(&(&load + instance.kerf())).into(), load, Some(bins));
        }
    }
    Ok(fullest.into_iter().filter_map(|it| it.2).collect())
}
