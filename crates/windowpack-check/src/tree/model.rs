//! A claim's problem in integers.

use std::cmp::Reverse;

use windowpack_core::internal::Claim;
use windowpack_core::{Instance, MAX_UNITS, Quantity, Unit};

use super::case::{Case, Tier, Type};
use super::{Fault, ensure};

/// Far above any cost, and far enough below overflow.
const MAX_TARGET: u128 = 1 << 120;

/// Bins of one kind.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub capacity: u64,
    pub cost: u64,
    pub count: Option<u64>,
}

/// What all cases of a tree have in common.
pub(super) struct Model {
    /// By falling capacity.
    pub kinds: Vec<Kind>,
    pub max_items: u64,
    /// No packing may cost less.
    pub target: u128,
}

/// An item's size, its penalty if it has one, and its copies.
type Row = (u64, Option<u64>, u64);

pub(super) fn unit(length: &Quantity) -> Result<Unit, Fault> {
    Unit::new(length).ok_or_else(|| "a unit is zero".into())
}

impl Model {
    /// The model, and the case that holds every packing.
    pub fn new(instance: &Instance, claim: &Claim) -> Result<(Self, Case), Fault> {
        let (Claim::Cost { size_unit, .. }
        | Claim::Shortage { size_unit }
        | Claim::Load { size_unit, .. }) = claim;
        let size_unit = unit(size_unit)?;
        let cost_unit = unit(if let Claim::Cost { cost_unit, .. } = claim {
            cost_unit
        } else {
            &Quantity::ONE
        })?;
        let cost = |cost: &Quantity| cost_unit.floor(cost).min(MAX_UNITS);

        let kerf = size_unit.floor(instance.kerf());
        let packable = instance.items().iter().filter(|item| instance.is_packable(item));
        let rows = packable.map(|it| {
            (size_unit.floor(it.size()).saturating_add(kerf), it.penalty().map(cost), it.count())
        });
        let mut rows: Vec<Row> = rows.collect();
        let mut kinds = useful_kinds(instance, &size_unit, cost, rows.iter().map(|it| it.2).sum());
        let unlimited: Vec<Kind> = kinds.iter().copied().filter(|it| it.count.is_none()).collect();
        // They fall in cost as in capacity, so the last that holds an item is the cheapest.
        let own_bin =
            |size| unlimited[..unlimited.partition_point(|it| it.capacity >= size)].last();

        let target = match (claim, instance.bin_count()) {
            (Claim::Cost { units, .. }, None) => {
                for (size, penalty, _) in &mut rows {
                    *penalty = penalty.filter(|&it| own_bin(*size).is_none_or(|bin| it < bin.cost));
                }
                *units
            }
            (Claim::Shortage { .. }, _) => {
                kinds.retain(|kind| own_bin(kind.capacity).is_none());
                kinds.iter_mut().for_each(|kind| kind.cost = 0);
                rows.retain(|&(size, penalty, _)| penalty.is_none() && own_bin(size).is_none());
                rows.iter_mut().for_each(|row| row.1 = Some(row.0.clamp(1, MAX_UNITS)));
                1
            }
            (Claim::Load { bound, .. }, Some(bins)) if !bound.is_zero() => {
                let capacity = size_unit.ceil(&(bound + instance.kerf())) - 1;
                kinds = vec![Kind { capacity, cost: 1, count: None }];
                u128::from(bins) + 1
            }
            _ => return Err("the claim is not about what the instance asks".into()),
        };
        let is_in_range = kinds.iter().all(|kind| kind.capacity <= MAX_UNITS);
        ensure(is_in_range && target <= MAX_TARGET, "a capacity or the bound is out of range")?;
        let max_items = instance.max_items().unwrap_or(u64::MAX);
        Ok((Self { kinds, max_items, target }, Case::new(types(rows))))
    }
}

/// The kinds in stock that no unlimited kind beats, with equal ones joined.
fn useful_kinds(
    instance: &Instance,
    size_unit: &Unit,
    in_units: impl Fn(&Quantity) -> u64,
    items: u64,
) -> Vec<Kind> {
    let in_stock = instance.bins().iter().filter(|bin| bin.count() != Some(0));
    let mut stated: Vec<_> = in_stock
        .map(|bin| {
            let capacity = size_unit.floor(&(bin.capacity() + instance.kerf()));
            (Reverse(capacity), bin.cost(), bin.count().filter(|&count| count < items))
        })
        .collect();
    stated.sort();
    let (mut kinds, mut cheapest_unlimited) = (Vec::new(), None);
    for equal in stated.chunk_by(|left, right| (left.0, left.1) == (right.0, right.1)) {
        let (Reverse(capacity), cost, _) = equal[0];
        if cheapest_unlimited.is_none_or(|cheapest| cost < cheapest) {
            let count = equal.iter().try_fold(0u64, |sum, it| Some(sum.saturating_add(it.2?)));
            cheapest_unlimited = if count.is_none() { Some(cost) } else { cheapest_unlimited };
            kinds.push(Kind { capacity, cost: in_units(cost), count });
        }
    }
    kinds
}

fn types(mut rows: Vec<Row>) -> Vec<Type> {
    rows.sort_unstable_by_key(|&(size, penalty, _)| (Reverse(size), penalty));
    let of_size = |rows: &[Row]| {
        let tiers = rows.chunk_by(|left, right| left.1 == right.1).filter_map(|equal| {
            Some(Tier { penalty: equal[0].1?, count: equal.iter().map(|it| it.2).sum() })
        });
        let count = rows.iter().map(|it| it.2).sum();
        Type { size: rows[0].0, places: 1, count, tiers: tiers.collect() }
    };
    rows.chunk_by(|left, right| left.0 == right.0).map(of_size).collect()
}
