//! A claim's problem in integers.

use std::cmp::Reverse;
use std::sync::Arc;

use windowpack_core::internal::{Claim, FREE, Ties};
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

/// Copies of an item.
struct Row {
    size: Size,
    ties: Option<Arc<Ties>>,
    penalty: Option<u64>,
    count: u64,
}

impl Row {
    /// Rows that are equal in this are one type.
    fn key(&self) -> (&Size, &Ties) {
        (&self.size, self.ties.as_deref().unwrap_or(&FREE))
    }
}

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
    /// The model of a joined instance, and the case that holds every packing.
    pub fn new(instance: &Instance, claim: &Claim) -> Result<(Self, Case), Fault> {
        let (Claim::Cost { size_unit, .. }
        | Claim::Shortage { size_unit }
        | Claim::Load { size_unit, .. }) = claim;
        let scales = instance.scales().iter().filter(|_| instance.has_several_resources()).cloned();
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
        let packable = instance.items().iter().enumerate().filter(|it| instance.is_packable(it.1));
        let rows = packable.map(|(index, it)| Row {
            size: size(it.sizes()),
            ties: instance.ties().get(index).cloned(),
            penalty: it.penalty().map(cost),
            count: it.count(),
        });
        let mut rows: Vec<Row> = rows.collect();
        let (mut kinds, unlimited) =
            useful_kinds(instance, capacity, cost, rows.iter().map(|it| it.count).sum());
        let mut max_items = instance.max_items().unwrap_or(u64::MAX);
        let is_scarce = |size, sizes: &[u64]| holding(&unlimited, size, sizes).next().is_none();
        let target = match (claim, instance.bin_count()) {
            (Claim::Cost { units, .. }, None) => {
                for Row { size: (size, sizes), penalty, .. } in &mut rows {
                    penalty
                        .take_if(|it| holding(&unlimited, *size, sizes).any(|bin| bin.cost <= *it));
                }
                *units
            }
            (Claim::Shortage { .. }, _) => {
                kinds.retain(|kind| is_scarce(kind.capacity, &kind.capacities));
                kinds.iter_mut().for_each(|kind| kind.cost = 0);
                rows.retain(|it| it.penalty.is_none() && is_scarce(it.size.0, &it.size.1));
                rows.iter_mut().for_each(|it| it.penalty = Some(it.size.0.clamp(1, MAX_UNITS)));
                1
            }
            (Claim::Load { bound, .. }, Some(bins)) if !bound.is_zero() => {
                let below =
                    |bin| size_unit.ceil(&(&(bound * instance.speed(bin)) + instance.kerf())) - 1;
                let below = if instance.has_unlike_bins() {
                    let cap = kinds
                        .first()
                        .map_or(0, |it| *it.capacities.iter().max().unwrap_or(&it.capacity));
                    let own =
                        (0..instance.bins().len()).map(|bin| below(bin).min(cap).min(MAX_UNITS));
                    max_items = max_items.saturating_add(1);
                    add_bases(instance, own.collect(), &mut rows)
                } else {
                    below(0)
                };
                let (sum, capacities) = summed(vec![below; units.len()].into());
                kinds = vec![Kind { capacity: below.max(sum), capacities, cost: 1, count: None }];
                u128::from(bins) + 1
            }
            _ => return Err("the claim is not about what the instance asks".into()),
        };
        let is_in_range = kinds.iter().all(|kind| kind.capacity <= MAX_UNITS);
        ensure(is_in_range && target <= MAX_TARGET, "a capacity or the bound is out of range")?;
        Ok((Self { kinds, max_items, target }, Case::new(types(rows))))
    }
}

/// Replaces the pinned rows by a base for each bin, which leaves just that bin's room of one common
/// capacity, and takes one more place. Returns that capacity. No two bases fit it.
fn add_bases(instance: &Instance, capacities: Vec<u64>, rows: &mut Vec<Row>) -> u64 {
    let capacity = 2 * capacities.iter().max().unwrap_or(&0) + 1;
    let resources = if instance.has_several_resources() { instance.resource_count() } else { 0 };
    let empty =
        || Row { size: (0, vec![0; resources].into()), ties: None, penalty: None, count: 1 };
    let mut bases: Vec<Row> = capacities.iter().map(|_| empty()).collect();
    for row in rows.extract_if(.., |it| it.key().1.pin.is_some()) {
        let (mut ties, bin) = (row.key().1.unpinned(), row.key().1.pin.unwrap_or(0));
        ties.places += u64::from(instance.max_items().is_some());
        bases[bin] = Row { ties: Some(ties.into()), ..row };
    }
    for (Row { size, .. }, own) in bases.iter_mut().zip(capacities) {
        let grown = |size: &u64| size.saturating_add(capacity - own);
        *size = match resources {
            0 => (grown(&size.0), Box::default()),
            _ => summed(size.1.iter().map(grown).collect()),
        };
    }
    rows.extend(bases);
    capacity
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
    rows.sort_unstable_by(|a, b| b.key().cmp(&a.key()).then(a.penalty.cmp(&b.penalty)));
    let of_key = |rows: &[Row]| {
        let count = |rows: &[Row]| rows.iter().map(|it| it.count).sum();
        let tiers = rows.chunk_by(|left, right| left.penalty == right.penalty);
        let tiers = tiers.filter_map(|it| Some(Tier { penalty: it[0].penalty?, count: count(it) }));
        let ((size, sizes), places) = (rows[0].size.clone(), rows[0].key().1.places);
        let ties = rows[0].ties.iter().filter(|it| !it.tags.is_empty()).cloned().collect();
        Type { size, sizes, places, ties, count: count(rows), tiers: tiers.collect() }
    };
    rows.chunk_by(|left, right| left.key() == right.key()).map(of_key).collect()
}
