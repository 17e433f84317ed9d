//! A claim's problem in integers.

use std::cmp::Reverse;

use windowpack_core::internal::Claim;
use windowpack_core::{Instance, MAX_UNITS, Quantity, Unit};

use super::case::{Case, Tier, Type};
use super::{Fault, ensure};

/// Far above any cost, and far enough below overflow.
const MAX_TARGET: u128 = 1 << 120;

/// Bins of one kind.
#[derive(Clone)]
pub(super) struct Kind {
    pub capacity: u64,
    /// Its capacity in each resource, if there are several. `capacity` is then their sum.
    pub capacities: Box<[u64]>,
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

/// A size or a capacity in units and, if there are several resources, the terms that it is the sum of.
type Size = (u64, Box<[u64]>);

/// An item's size, its penalty if it has one, and its copies.
type Row = (Size, Option<u64>, u64);

pub(super) fn unit(length: &Quantity) -> Result<Unit, Fault> {
    Unit::new(length).ok_or_else(|| "a unit is zero".into())
}

pub(super) fn are_within(sizes: &[u64], capacities: &[u64]) -> bool {
    sizes.iter().zip(capacities).all(|(size, capacity)| size <= capacity)
}

fn summed(terms: Box<[u64]>) -> Size {
    (terms.iter().copied().fold(0, u64::saturating_add), terms)
}

/// The `unlimited` kinds that hold `size`. With one resource they fall in cost as in capacity, so the
/// last of those stands for all.
fn holding<'a>(unlimited: &'a [Kind], size: u64, sizes: &[u64]) -> impl Iterator<Item = &'a Kind> {
    let large = &unlimited[..unlimited.partition_point(|it| it.capacity >= size)];
    let rivals = large.iter().rev().take(if sizes.is_empty() { 1 } else { large.len() });
    rivals.filter(move |kind| are_within(sizes, &kind.capacities))
}

impl Model {
    /// The model, and the case that holds every packing.
    pub fn new(instance: &Instance, claim: &Claim) -> Result<(Self, Case), Fault> {
        let (Claim::Cost { size_unit, .. }
        | Claim::Shortage { size_unit }
        | Claim::Load { size_unit, .. }) = claim;
        let scales = instance.scales().into_iter().filter(|_| instance.has_several_resources());
        let units: Vec<Unit> =
            scales.map(|it| unit(&(&it * size_unit))).collect::<Result<_, _>>()?;
        let size_unit = unit(size_unit)?;
        let cost_unit = unit(if let Claim::Cost { cost_unit, .. } = claim {
            cost_unit
        } else {
            &Quantity::ONE
        })?;
        let cost = |cost: &Quantity| cost_unit.floor(cost).min(MAX_UNITS);
        let in_shares = |values: &[Quantity]| {
            summed(units.iter().zip(values).map(|(unit, value)| unit.floor(value)).collect())
        };
        let kerf = size_unit.floor(instance.kerf());
        let size = |sizes: &[Quantity]| match sizes {
            [size] => (size_unit.floor(size).saturating_add(kerf), Box::default()),
            sizes => in_shares(sizes),
        };
        let capacity = |capacities: &[Quantity]| match capacities {
            [capacity] => (size_unit.floor(&(capacity + instance.kerf())), Box::default()),
            capacities => in_shares(capacities),
        };
        let packable = instance.items().iter().filter(|item| instance.is_packable(item));
        let rows = packable.map(|it| (size(it.sizes()), it.penalty().map(cost), it.count()));
        let mut rows: Vec<Row> = rows.collect();
        let (mut kinds, unlimited) =
            useful_kinds(instance, capacity, cost, rows.iter().map(|it| it.2).sum());
        let is_scarce = |size, sizes: &[u64]| holding(&unlimited, size, sizes).next().is_none();
        let target = match (claim, instance.bin_count()) {
            (Claim::Cost { units, .. }, None) => {
                for ((size, sizes), penalty, _) in &mut rows {
                    penalty
                        .take_if(|it| holding(&unlimited, *size, sizes).any(|bin| bin.cost <= *it));
                }
                *units
            }
            (Claim::Shortage { .. }, _) => {
                kinds.retain(|kind| is_scarce(kind.capacity, &kind.capacities));
                kinds.iter_mut().for_each(|kind| kind.cost = 0);
                rows.retain(|(size, penalty, _)| penalty.is_none() && is_scarce(size.0, &size.1));
                rows.iter_mut().for_each(|row| row.1 = Some(row.0.0.clamp(1, MAX_UNITS)));
                1
            }
            (Claim::Load { bound, .. }, Some(bins)) if !bound.is_zero() => {
                let below = size_unit.ceil(&(bound + instance.kerf())) - 1;
                let (sum, capacities) = summed(vec![below; units.len()].into());
                kinds = vec![Kind { capacity: below.max(sum), capacities, cost: 1, count: None }];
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

/// The kinds in stock that no unlimited kind beats, with equal ones joined, and the unlimited among them.
fn useful_kinds(
    instance: &Instance,
    capacity: impl Fn(&[Quantity]) -> Size,
    in_units: impl Fn(&Quantity) -> u64,
    items: u64,
) -> (Vec<Kind>, Vec<Kind>) {
    let in_stock = instance.bins().iter().filter(|bin| bin.count() != Some(0));
    let mut stated: Vec<_> = in_stock
        .map(|bin| {
            let count = bin.count().filter(|&count| count < items);
            (Reverse(capacity(bin.capacities())), bin.cost(), count)
        })
        .collect();
    stated.sort();
    let (mut kinds, mut unlimited, mut costs) = (Vec::new(), Vec::<Kind>::new(), Vec::new());
    for equal in stated.chunk_by(|left, right| (&left.0, left.1) == (&right.0, right.1)) {
        let (Reverse((capacity, capacities)), cost, _) = equal[0].clone();
        let rivals = unlimited.iter().zip(&costs).rev();
        let mut rivals = rivals.take(if capacities.is_empty() { 1 } else { costs.len() });
        if !rivals.any(|(it, &own)| own <= cost && are_within(&capacities, &it.capacities)) {
            let count = equal.iter().try_fold(0u64, |sum, it| Some(sum.saturating_add(it.2?)));
            kinds.push(Kind { capacity, capacities, cost: in_units(cost), count });
            if count.is_none() {
                unlimited.extend(kinds.last().cloned());
                costs.push(cost);
            }
        }
    }
    (kinds, unlimited)
}

fn types(mut rows: Vec<Row>) -> Vec<Type> {
    rows.sort_unstable_by(|left, right| right.0.cmp(&left.0).then(left.1.cmp(&right.1)));
    let of_size = |rows: &[Row]| {
        let tiers = rows.chunk_by(|left, right| left.1 == right.1).filter_map(|equal| {
            Some(Tier { penalty: equal[0].1?, count: equal.iter().map(|it| it.2).sum() })
        });
        let ((size, sizes), count) = (rows[0].0.clone(), rows.iter().map(|it| it.2).sum());
        Type { size, sizes, places: 1, count, tiers: tiers.collect() }
    };
    rows.chunk_by(|left, right| left.0 == right.0).map(of_size).collect()
}
