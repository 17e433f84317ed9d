//! What a solution says of the earlier plan: the bins' numbers, the frozen bins and the moves.

use std::collections::{BTreeMap, HashMap};

use windowpack_core::{
    EarlierBin, Instance, Move, Oversize, Packing, Pattern, Quantity, Slot, Solution, Unit,
};

use crate::Refutation;
use crate::plan::Plan;
use crate::stated::{Stated, copies, is_met};

pub(crate) fn check_moves(
    instance: &Instance,
    plan: &Plan,
    solution: &Solution,
) -> Result<(), Refutation> {
    let Packing { numbers, patterns, .. } = plan.packing();
    let mut next = 0;
    let is_in_order = |(&first, it): (&u64, &Pattern)| {
        let is_rising = std::mem::replace(&mut next, first.saturating_add(it.repeat)) <= first;
        let is_own = !instance.has_unlike_bins() || first == it.bin as u64;
        is_rising && is_own && it.repeat > 0 && next <= instance.bin_count().unwrap_or(u64::MAX - 1)
    };
    let expected = if solution.moves.is_some() { patterns.len() } else { 0 };
    if numbers.len() != expected || !numbers.iter().zip(patterns).all(is_in_order) {
        return Err(Refutation::WrongNumbers);
    }
    let Some(earlier) = instance.earlier() else { return Ok(()) };
    let claim = solution.moves.as_ref().ok_or(Refutation::WrongNumbers)?;
    let is_changed =
        |bin: &&EarlierBin| bin.is_frozen && contents(plan.packing(), bin) != bin.items;
    if let Some(bin) = earlier.bins.iter().find(is_changed) {
        return Err(Refutation::FrozenBinChanged { bin: bin.name.clone() });
    }
    let list = list_moves(instance, plan.packing());
    let (claimed, actual) = (claim.count(), list.iter().map(|it| it.slot.count).sum());
    if claim.list != list {
        return Err(Refutation::WrongMoves { claimed, actual });
    } else if let Some(limit) = earlier.max_moves.filter(|&limit| actual > limit) {
        return Err(Refutation::TooManyMoves { moves: actual, limit });
    }
    match (claim.lower_bound, least_moves(instance, &solution.cost)) {
        (claimed, proved) if claimed > proved => {
            Err(Refutation::MoveBoundNotProved { claimed, proved })
        }
        _ => Ok(()),
    }
}

/// What an earlier `bin` holds now. One of another kind is another bin, whatever its number.
fn contents<'a>(Packing { numbers, patterns, .. }: &'a Packing, bin: &EarlierBin) -> &'a [Slot] {
    let at = numbers.partition_point(|&first| first <= bin.number).checked_sub(1);
    let is_same = |&at: &usize| {
        bin.number - numbers[at] < patterns[at].repeat && Some(patterns[at].bin) == bin.kind
    };
    at.filter(is_same).map_or(&[], |at| &patterns[at].items)
}

/// For each item, the copies that were in a bin and are still ordered.
fn staying(instance: &Instance) -> Vec<u64> {
    let mut held = vec![0u64; instance.items().len()];
    for slot in instance.earlier_bins().iter().flat_map(|it| &it.items) {
        held[slot.item] =
            held[slot.item].saturating_add(slot.count).min(instance.items()[slot.item].count());
    }
    held
}

/// The moves of a valid `packing` that has numbers and sorted contents. The copies of an item that leave and
/// those that arrive are paired by the rising numbers of their bins.
pub fn list_moves(instance: &Instance, packing: &Packing) -> Vec<Move> {
    let (mut moving, mut kept, mut leaving) =
        (staying(instance), HashMap::new(), BTreeMap::<_, Vec<_>>::new());
    for bin in instance.earlier_bins() {
        let now = contents(packing, bin);
        for &Slot { item, count, .. } in &bin.items {
            let own = now
                .binary_search_by_key(&item, |it| it.item)
                .map_or(0, |at| now[at].count.min(count));
            moving[item] -= own;
            kept.insert((item, bin.number), own);
            if own < count {
                leaving.entry(item).or_default().push((bin.number, count - own));
            }
        }
    }
    let mut places = HashMap::<_, Vec<_>>::new();
    for (&first, Pattern { items, repeat, .. }) in packing.numbers.iter().zip(&packing.patterns) {
        for slot in items.iter().filter(|it| moving[it.item] > 0) {
            places.entry(slot.item).or_default().push((first..first + repeat, slot.count));
        }
    }
    let mut moves = Vec::new();
    for (item, leaving) in leaving {
        let runs = places.remove(&item).into_iter().flatten();
        let mut arriving = runs.flat_map(|(bins, count)| bins.map(move |bin| (bin, count)));
        let (mut to, mut room) = (None, 0);
        for (from, mut count) in leaving {
            while count.min(moving[item]) > 0 {
                if room == 0 {
                    let new =
                        |(bin, held)| (Some(bin), held - kept.get(&(item, bin)).unwrap_or(&0));
                    (to, room) =
                        arriving.by_ref().map(new).find(|it| it.1 > 0).unwrap_or((None, u64::MAX));
                }
                let moved = count.min(room).min(moving[item]);
                (count, room, moving[item]) = (count - moved, room - moved, moving[item] - moved);
                moves.push(Move::new(Slot::new(item, moved), from, to));
            }
        }
    }
    moves
}

/// A bound on the moves of any packing of this `cost` or less. Each earlier bin keeps at most the items that
/// still fit it, and no more of those bins stay than the cost pays for.
pub fn least_moves(instance: &Instance, cost: &Quantity) -> u64 {
    let (stated, bins) = (Stated::new(instance), instance.earlier_bins().iter());
    let in_stock =
        |it: &&EarlierBin| it.kind.is_some_and(|kind| instance.bins()[kind].count() != Some(0));
    let figures = |bin: &EarlierBin| {
        Some((instance.bins()[bin.kind?].cost(), most_kept(&stated, bin.kind?, &bin.items, cost)))
    };
    let (mut costs, mut kept): (Vec<_>, Vec<_>) = bins.filter(in_stock).filter_map(figures).unzip();
    costs.sort_unstable();
    kept.sort_unstable_by(|left, right| right.cmp(left));
    let totals = costs.into_iter().scan(Quantity::ZERO, |sum, it| {
        Some({
            *sum = &*sum + it;
            sum.clone()
        })
    });
    let paid = totals.take_while(|total| total <= cost).zip(kept);
    paid.fold(staying(instance).into_iter().sum(), |left: u64, (_, kept)| left.saturating_sub(kept))
}

/// The most of these `items` that a bin of this `kind` holds, by each resource alone.
fn most_kept(stated: &Stated, kind: usize, items: &[Slot], cost: &Quantity) -> u64 {
    let instance = stated.instance;
    let is_served = |it: &&Slot| instance.needs().iter().all(|need| is_met(need, it.item, kind));
    let ordered = |it: &Slot| Slot::new(it.item, it.count.min(instance.items()[it.item].count()));
    let mut items = Vec::from_iter(items.iter().filter(is_served).map(ordered));
    let all = copies(&items);
    let in_resource = |(at, capacity): (usize, &Quantity)| {
        let whole = if instance.has_several_resources() { capacity } else { &Quantity::ONE };
        let by_time = instance.bin_count().map(|_| &(cost * instance.speed(kind)) * whole);
        let limit =
            by_time.into_iter().chain(instance.has_capacity().then(|| capacity.clone())).min()?;
        let mut room = (stated.load(at, &items) > limit).then(|| &limit + instance.kerf())?;
        items.sort_by_key(|it| &instance.items()[it.item].sizes()[at]);
        let fitting = |slot: &Slot| {
            let space = &instance.items()[slot.item].sizes()[at] + instance.kerf();
            let count =
                Unit::new(&space).map_or(slot.count, |unit| unit.floor(&room).min(slot.count));
            room = room.saturating_sub(&(&space * &count.into()));
            count
        };
        Some(items.iter().map(fitting).sum())
    };
    let limits = instance.bins()[kind]
        .capacities()
        .iter()
        .enumerate()
        .filter_map(in_resource)
        .chain(instance.max_items());
    limits.filter(|_| instance.oversize() != Oversize::OwnBin).fold(all, u64::min)
}

/// A `bound` on what the `frozen` bins leave, as one on all.
pub(crate) fn beside_frozen(stated: &Stated, frozen: &[Pattern], bound: &Quantity) -> Quantity {
    let instance = stated.instance;
    match instance.bin_count() {
        Some(_) => frozen.iter().map(|it| stated.time_of(it)).fold(bound.clone(), Quantity::max),
        None => &crate::packing::cost(instance, frozen.iter(), &[]) + bound,
    }
}

/// What the `frozen` bins of each group cost.
pub(crate) fn frozen_by_group(instance: &Instance, frozen: &[Pattern]) -> Vec<Quantity> {
    let mut costs = vec![Quantity::ZERO; instance.groups().names().len()];
    for (group, bin) in
        frozen.iter().filter_map(|it| Some((instance.groups().of(it.items[0].item)?, it.bin)))
    {
        costs[group] = &costs[group] + instance.bins()[bin].cost();
    }
    costs
}
