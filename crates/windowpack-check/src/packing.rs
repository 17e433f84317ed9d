//! Feasibility and cost.

use windowpack_core::{Instance, Item, Oversize, Packing, Quantity, Slot, Unit};

use crate::Refutation;
use crate::groups::check_separation;

/// Checks that `packing` places every item once, overfills no bin and mixes no groups, and returns
/// its cost.
pub fn check_packing(instance: &Instance, packing: &Packing) -> Result<Quantity, Refutation> {
    check_counts(instance, packing)?;
    check_bins(instance, packing)?;
    check_separation(instance, packing)?;
    let item = |slot: &Slot| &instance.items()[slot.item];
    if let Some(slot) =
        packing.rejected.iter().find(|it| it.count > 0 && item(it).penalty().is_none())
    {
        return Err(Refutation::NotOptional { item: slot.item });
    }
    let skippable = |item: &Item| {
        instance.oversize() == Oversize::Skip
            && instance.is_oversize(item)
            && item.penalty().is_none()
    };
    if let Some(slot) = packing.skipped.iter().find(|slot| !skippable(item(slot))) {
        return Err(Refutation::NotSkippable { item: slot.item });
    }
    Ok(instance.cost(packing))
}

fn check_counts(instance: &Instance, packing: &Packing) -> Result<(), Refutation> {
    let rows = instance.items().len();
    let mut found = vec![0u64; rows];
    let bins = packing.patterns.iter().map(|pattern| (&pattern.items, pattern.repeat));
    for (slots, repeat) in bins.chain([(&packing.rejected, 1), (&packing.skipped, 1)]) {
        for &Slot { item, count, .. } in slots {
            let total = found.get_mut(item).ok_or(Refutation::UnknownItem { item, rows })?;
            *total = total.saturating_add(count.saturating_mul(repeat));
        }
    }
    for (item, (row, found)) in instance.items().iter().zip(found).enumerate() {
        let ordered = row.count();
        if found < ordered {
            return Err(Refutation::LostItem { item, ordered, found });
        }
        if found > ordered {
            return Err(Refutation::ExtraItem { item, ordered, found });
        }
    }
    Ok(())
}

fn check_bins(instance: &Instance, packing: &Packing) -> Result<(), Refutation> {
    // Sizes rounded up to machine integers clear nearly every bin; the rest are summed exactly.
    let room = instance.capacity() + instance.kerf();
    let unit =
        Unit::measuring(&room, instance.items().iter().map(Item::size).chain([instance.kerf()]));
    let (room, kerf) = (u128::from(unit.floor(&room)), unit.ceil(instance.kerf()));
    let sizes: Vec<u64> =
        instance.items().iter().map(|item| unit.ceil(item.size()).saturating_add(kerf)).collect();

    for (pattern, bins) in packing.patterns.iter().enumerate() {
        let count = bins.item_count();
        if count == 0 {
            return Err(Refutation::EmptyBin { pattern });
        }
        let space = |slot: &Slot| u128::from(sizes[slot.item]) * u128::from(slot.count);
        let own_bin = count == 1 && instance.oversize() == Oversize::OwnBin;
        if bins.items.iter().map(space).fold(0, u128::saturating_add) > room && !own_bin {
            let (load, capacity) = (instance.load(&bins.items), instance.capacity().clone());
            if load > capacity {
                return Err(Refutation::Overfull { pattern, load, capacity });
            }
        }
        if let Some(limit) = instance.max_items().filter(|&limit| count > limit) {
            return Err(Refutation::TooManyItems { pattern, count, limit });
        }
    }
    Ok(())
}
