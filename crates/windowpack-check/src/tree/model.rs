//! A claim's problem in integers.

use std::cmp::Reverse;

use windowpack_core::internal::Claim;
use windowpack_core::{Instance, MAX_UNITS, Quantity, Unit};

use super::case::{Case, Tier, Type};
use super::{Fault, ensure};
use crate::part::Part;
use crate::stated::are_within;
use crate::ties::{Key, PINNED, Ties};

/// Far above any cost, and far enough below overflow.
const MAX_TARGET: u128 = 1 << 120;

/// Bins of one kind.
#[derive(Clone)]
pub(super) struct Kind {
    pub capacity: u64,
    /// Its capacity in each resource, if there are several or any needs. `capacity` is then their sum.
    pub capacities: Box<[u64]>,
    /// The needs that it meets, rising.
    pub offers: Vec<Key>,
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
    ties: Ties,
    penalty: Option<u64>,
    count: u64,
}

impl Row {
    /// Rows that are equal in this are one type.
    fn key(&self) -> (&Size, &Ties) {
        (&self.size, &self.ties)
    }
}

pub(super) fn unit(length: &Quantity) -> Result<Unit, Fault> {
    Unit::new(length).ok_or_else(|| "a unit is zero".into())
}

impl Kind {
    pub fn takes(&self, sizes: &[u64], needs: &[Key]) -> bool {
        are_within(sizes, &self.capacities)
            && needs.iter().all(|need| self.offers.binary_search(need).is_ok())
    }
}

fn summed(terms: Box<[u64]>) -> Size {
    (terms.iter().copied().fold(0, u64::saturating_add), terms)
}

/// The `unlimited` kinds that hold `size` and meet the `needs`. With one resource they fall in cost as in capacity, so the
/// last of those stands for all.
fn holding<'a>(
    unlimited: &'a [Kind],
    size: u64,
    sizes: &[u64],
    needs: &[Key],
) -> impl Iterator<Item = &'a Kind> {
    let large = &unlimited[..unlimited.partition_point(|it| it.capacity >= size)];
    let rivals = large.iter().rev().take(if sizes.is_empty() { 1 } else { large.len() });
    rivals.filter(move |kind| kind.takes(sizes, needs))
}

impl Model {
    /// The model of `part`, and the case that holds every packing.
    pub fn new(part: &Part, claim: &Claim) -> Result<(Self, Case), Fault> {
        let (Claim::Cost { size_unit, .. }
        | Claim::Shortage { size_unit }
        | Claim::Load { size_unit, .. }) = claim;
        let instance = part.stated.instance;
        let scale = |at| part.largest_in(at).filter(|it| !it.is_zero()).unwrap_or(&Quantity::ONE);
        let resources = (0..instance.resource_count()).filter(|_| instance.has_several_resources());
        let units: Vec<Unit> =
            resources.map(|at| unit(&(scale(at) * size_unit))).collect::<Result<_, _>>()?;
        let size_unit = unit(size_unit)?;
        // With needs, a larger kind no longer stands for a smaller one.
        let single = |size: u64| (size, part.offers.first().map(|_| size).into_iter().collect());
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
            [size] => single(size_unit.floor(size).saturating_add(kerf)),
            sizes => in_shares(sizes),
        };
        let capacity = |capacities: &[Quantity]| match capacities {
            [capacity] => single(size_unit.floor(&(capacity + instance.kerf()))),
            capacities => in_shares(capacities),
        };
        let rows = part.items().enumerate().map(|(index, it)| Row {
            size: size(it.sizes()),
            ties: part.ties.get(index).map_or_else(Ties::free, Ties::clone),
            penalty: it.penalty().map(cost),
            count: it.count(),
        });
        let mut rows: Vec<Row> = rows.collect();
        let (mut kinds, unlimited) =
            useful_kinds(part, capacity, cost, rows.iter().map(|it| it.count).sum());
        let mut max_items = instance.max_items().unwrap_or(u64::MAX);
        let is_scarce = |size, sizes: &[u64], needs: &[Key]| {
            holding(&unlimited, size, sizes, needs).next().is_none()
        };
        let target = match (claim, instance.bin_count()) {
            (Claim::Cost { units, .. }, None) => {
                for Row { size: (size, sizes), ties, penalty, .. } in &mut rows {
                    penalty.take_if(|it| {
                        holding(&unlimited, *size, sizes, &ties.needs).any(|bin| bin.cost <= *it)
                    });
                }
                *units
            }
            (Claim::Shortage { .. }, _) => {
                kinds.retain(|kind| is_scarce(kind.capacity, &kind.capacities, &kind.offers));
                kinds.iter_mut().for_each(|kind| kind.cost = 0);
                rows.retain(|it| {
                    it.penalty.is_none() && is_scarce(it.size.0, &it.size.1, &it.ties.needs)
                });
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
                kinds = vec![Kind {
                    capacity: below.max(sum),
                    capacities,
                    offers: Vec::new(),
                    cost: 1,
                    count: None,
                }];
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
    let empty = || Row {
        size: (0, vec![0; resources].into()),
        ties: Ties::free(),
        penalty: None,
        count: 1,
    };
    let mut bases: Vec<Row> = capacities.iter().map(|_| empty()).collect();
    for mut row in rows.extract_if(.., |it| it.ties.pin.is_some()) {
        let bin = row.ties.pin.take().unwrap_or(0);
        [&mut row.ties.tags, &mut row.ties.shuns]
            .into_iter()
            .for_each(|it| it.retain(|&tag| tag != PINNED));
        row.ties.places += u64::from(instance.max_items().is_some());
        bases[bin as usize] = row;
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
    part: &Part,
    capacity: impl Fn(&[Quantity]) -> Size,
    in_units: impl Fn(&Quantity) -> u64,
    items: u64,
) -> (Vec<Kind>, Vec<Kind>) {
    let measured = |(at, &(bin, count)): (usize, &(usize, Option<u64>))| {
        let (bin, offers) =
            (&part.stated.instance.bins()[bin], part.offers.get(at).cloned().unwrap_or_default());
        (
            (Reverse(capacity(bin.capacities())), bin.cost(), Reverse(offers.len()), offers),
            count.filter(|&count| count < items),
        )
    };
    let mut stated = Vec::from_iter(part.kinds.iter().enumerate().map(measured));
    stated.sort();
    let (mut kinds, mut unlimited, mut costs) = (Vec::new(), Vec::<Kind>::new(), Vec::new());
    for equal in stated.chunk_by(|left, right| left.0 == right.0) {
        let (Reverse((capacity, capacities)), cost, _, offers) = equal[0].0.clone();
        let rivals = unlimited.iter().zip(&costs).rev();
        let mut rivals = rivals.take(if capacities.is_empty() { 1 } else { costs.len() });
        if !rivals.any(|(it, &own)| own <= cost && it.takes(&capacities, &offers)) {
            let count = equal.iter().try_fold(0u64, |sum, it| Some(sum.saturating_add(it.1?)));
            kinds.push(Kind { capacity, capacities, offers, cost: in_units(cost), count });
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
        let ((size, sizes), ties) = (rows[0].size.clone(), rows[0].ties.clone().into());
        Type { size, sizes, ties, count: count(rows), tiers: tiers.collect() }
    };
    rows.chunk_by(|left, right| left.key() == right.key()).map(of_key).collect()
}
