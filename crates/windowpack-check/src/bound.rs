//! The lower bound, and the proof that the stock does not suffice, by the steps of
//! `docs/certificate.md`.

use windowpack_core::internal::ProofNode;
use windowpack_core::{Certificate, Instance, MAX_UNITS, PriceList, Quantity, Rate, Unit};

use crate::Refutation::{self, MalformedCertificate, UnlimitedBinGains};
use crate::max_value::{Class, max_values};
use crate::part::{Grouped, Part};
use crate::stated::Stated;

/// What a certificate or a search proves. The greater proves more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Proved {
    pub is_infeasible: bool,
    pub bound: Quantity,
}

impl Proved {
    pub const NOTHING: Self = Self { is_infeasible: false, bound: Quantity::ZERO };

    /// Groups share no bin, so their costs add up, and so do their bounds.
    pub fn plus(&self, other: &Self) -> Self {
        let is_infeasible = self.is_infeasible || other.is_infeasible;
        Self { is_infeasible, bound: &self.bound + &other.bound }
    }

    /// What follows from two results about the same items.
    fn and(self, other: Self) -> Self {
        let is_infeasible = self.is_infeasible || other.is_infeasible;
        Self { is_infeasible, bound: self.bound.max(other.bound) }
    }
}

/// Some copies of an item, or some bins, in the certificate's units.
struct Row {
    size: u64,
    /// A bin's cost, or an item's penalty.
    cost: Option<u64>,
    /// Absent for unlimited bins.
    count: Option<u64>,
}

/// Checks that `certificate` proves its bound for `instance`, and returns the bound it proves. It takes no
/// account of frozen bins.
pub fn check_certificate(
    instance: &Instance,
    certificate: &Certificate,
) -> Result<Quantity, Refutation> {
    prove(&Stated::new(instance), certificate).map(|proved| proved.bound)
}

pub(crate) fn prove(stated: &Stated, certificate: &Certificate) -> Result<Proved, Refutation> {
    let (mut proved, groups) = (Proved::NOTHING, Grouped::new(stated.instance));
    if let (claimed @ 1.., actual) = (certificate.groups.len(), groups.0.len())
        && claimed != actual
    {
        return Err(Refutation::WrongGroupCount { claimed, actual });
    }
    for (group, own) in certificate.groups.iter().enumerate() {
        if let claimed @ 1.. = own.groups.len() {
            return Err(Refutation::WrongGroupCount { claimed, actual: 0 });
        }
        proved =
            proved.plus(&prove_part(&groups.part(stated, group, |_| None), own, Proved::NOTHING)?);
    }
    prove_part(&Part::whole(stated), certificate, proved)
}

/// What the certificate's own prices add to what its groups have `proved`.
fn prove_part(
    part: &Part,
    certificate: &Certificate,
    mut proved: Proved,
) -> Result<Proved, Refutation> {
    if part.has_leaves {
        proved = proved.and(by_leaf(part, certificate)?);
    } else if let Some(bins) = part.stated.instance.bin_count() {
        proved = match certificate.prices.rate {
            Some(_) => Proved { bound: Quantity::ZERO, ..by_prices(part, certificate)? },
            None => Proved { bound: largest_load(part, bins, certificate)?, is_infeasible: false },
        };
    } else if certificate.groups.is_empty() || certificate.prices.rate.is_some() {
        proved = proved.and(by_prices(part, certificate)?);
    }
    if certificate.bound > proved.bound {
        let claimed = certificate.bound.clone();
        return Err(Refutation::BoundNotProved { claimed, proved: proved.bound });
    }
    Ok(proved)
}

/// The longest time that a single item takes, in its own bin or else in the fastest.
fn longest_item(Part { stated, rows, .. }: &Part) -> Quantity {
    let instance = stated.instance;
    let fastest = (0..instance.bins().len()).max_by_key(|&bin| instance.speed(bin)).unwrap_or(0);
    let alone = |&row: &usize| {
        stated.time(stated.pin(row).map_or(fastest, |it| it as usize), stated.rows[row].sizes())
    };
    rows.iter().map(alone).max().unwrap_or(Quantity::ZERO)
}

/// Where a price does not follow from one size, a certificate is a proof without splits.
fn by_leaf(part: &Part, certificate: &Certificate) -> Result<Proved, Refutation> {
    let least = part.proved(Quantity::ZERO, false);
    let proved = match &certificate.nodes[..] {
        [] if part.stated.instance.has_unlike_bins() => {
            return Ok(Proved { bound: longest_item(part), ..least });
        }
        [] => return Ok(least),
        nodes @ [ProofNode::Claim(_), ProofNode::Prices(_) | ProofNode::List(_)] => {
            crate::tree::prove_leaf(part, nodes).map_err(|refutation| match refutation {
                Refutation::WrongProof { fault, .. } => Refutation::WrongPrices(fault),
                other => other,
            })?
        }
        _ => return Err(MalformedCertificate("its nodes are not one claim and one leaf")),
    };
    Ok(proved.and(least))
}

/// The certificate's bound, if any less for each bin would need more than so many `bins`.
fn largest_load(part: &Part, bins: u64, certificate: &Certificate) -> Result<Quantity, Refutation> {
    let (instance, prices, size_unit) =
        (part.stated.instance, &certificate.prices, unit(&certificate.size_unit)?);
    let capacity = size_unit.ceil(&(&certificate.bound + instance.kerf())).saturating_sub(1);

    if certificate.bound.is_zero() || part.items().any(|item| *item.size() >= certificate.bound) {
        return Ok(certificate.bound.clone());
    }
    let (rate, kerf) = (Rate::new(prices.bin_price, 1), size_unit.floor(instance.kerf()));
    validate(prices, rate, capacity)?;
    let row = |size, cost, count| Row { size, cost, count };
    let items =
        part.items().map(|it| row(size_unit.floor(it.size()) + kerf, None, Some(it.count())));
    let bin = (0, row(capacity, Some(1), None));
    let total = surplus(prices, rate, capacity, instance.max_items(), items, &[bin])?;
    let is_proved = total > &Quantity::from(bins) * &prices.bin_price.into();
    Ok(if is_proved { certificate.bound.clone() } else { Quantity::ZERO })
}

fn unit(length: &Quantity) -> Result<Unit, Refutation> {
    Unit::new(length).ok_or(MalformedCertificate("a unit is zero"))
}

fn validate(prices: &PriceList, rate: Rate, capacity: u64) -> Result<(), Refutation> {
    let ranged = [capacity, rate.cost, rate.price.max(1), prices.bin_price];
    if !ranged.iter().all(|it| (1..=MAX_UNITS).contains(it)) {
        return Err(MalformedCertificate("the capacity, bin cost or bin price is out of range"));
    }
    Ok(())
}

fn by_prices(part: &Part, certificate: &Certificate) -> Result<Proved, Refutation> {
    let (instance, prices) = (part.stated.instance, &certificate.prices);
    let largest = &instance.bins()[part.stated.largest()];
    let (size_unit, cost_unit) = (unit(&certificate.size_unit)?, unit(&certificate.cost_unit)?);
    let room = |capacity: &Quantity| size_unit.floor(&(capacity + instance.kerf()));
    let capacity = room(part.largest_in(0).unwrap_or(largest.capacity()));
    let rate = prices.rate.unwrap_or(Rate::new(prices.bin_price, cost_unit.floor(largest.cost())));
    validate(prices, rate, capacity)?;

    let (kerf, item_count) =
        (size_unit.floor(instance.kerf()), part.items().map(|item| item.count()).sum::<u64>());
    let mut bins: Vec<(usize, Row)> = (part.kinds.iter())
        .map(|&(index, count)| {
            let (bin, count) = (&instance.bins()[index], count.filter(|&count| count < item_count));
            (
                index,
                Row { size: room(bin.capacity()), cost: Some(cost_unit.floor(bin.cost())), count },
            )
        })
        .collect();
    // Only items that must be packed, and that no unlimited bin holds, can lack room.
    let is_costless = rate.price == 0;
    let unlimited = bins.iter().filter(|it| it.1.count.is_none()).map(|it| it.1.size).max();
    let takes_part = |size: u64| !is_costless || Some(size) > unlimited;
    bins.retain(|it| takes_part(it.1.size) && item_count > 0);
    let items = part.items().map(|item| Row {
        size: size_unit.floor(item.size()) + kerf,
        cost: item.penalty().map(|penalty| cost_unit.floor(penalty)),
        count: Some(item.count()),
    });
    let items = items.filter(|it| takes_part(it.size) && !(is_costless && it.cost.is_some()));

    let surplus = surplus(prices, rate, capacity, instance.max_items(), items, &bins)?;
    let units = (&surplus + &rate.price.saturating_sub(1).into()).checked_div(&rate.price.into());
    let bound = units.map_or(Quantity::ZERO, |units| &units.floor() * &certificate.cost_unit);
    Ok(part.proved(bound, is_costless && !surplus.is_zero()))
}

/// A price list, and the items that it has priced so far.
pub(crate) struct ListedPrices<'a> {
    prices: &'a PriceList,
    capacity: u64,
    classes: Vec<Class>,
    item_count: u64,
}

impl<'a> ListedPrices<'a> {
    pub fn new(prices: &'a PriceList, capacity: u64) -> Result<Self, Refutation> {
        if !prices.steps.is_sorted_by(|left, right| left.size < right.size) {
            return Err(MalformedCertificate("the steps are not in rising order of size"));
        }
        let classes =
            prices.steps.iter().map(|it| Class { size: it.size, price: it.price, count: 0 });
        Ok(Self { prices, capacity, classes: classes.collect(), item_count: 0 })
    }

    fn share(&self, size: u64) -> u128 {
        u128::from(self.prices.volume_price) * u128::from(size) / u128::from(self.capacity)
    }

    /// Adds `count` items, and returns the price of one.
    pub fn add(&mut self, size: u64, count: u64) -> u128 {
        let mut price = self.share(size) + u128::from(self.prices.item_price);
        if let Some(step) = self.classes.partition_point(|it| it.size <= size).checked_sub(1) {
            price += u128::from(self.classes[step].price);
            self.classes[step].count += count;
        }
        self.item_count += count;
        price
    }

    /// For each of `capacities`, the most that a bin of those items is worth, if that is below 2^64 - 1.
    pub fn max_value(&self, capacities: &[u64], max_items: u64) -> Result<Vec<u128>, Refutation> {
        let places = max_items.min(self.item_count);
        let by_count = u128::from(self.prices.item_price) * u128::from(places);
        let steps = max_values(&self.classes, capacities, places)?.into_iter().zip(capacities);
        Ok(steps.map(|(steps, &size)| self.share(size) + by_count + u128::from(steps)).collect())
    }
}

/// The bound in cost units, times the rate's price.
fn surplus(
    prices: &PriceList,
    rate: Rate,
    capacity: u64,
    max_items: Option<u64>,
    items: impl Iterator<Item = Row>,
    bins: &[(usize, Row)],
) -> Result<Quantity, Refutation> {
    let is_below = |cost: u64, price: u128| {
        u128::from(cost) * u128::from(rate.price) < price * u128::from(rate.cost)
    };
    let mut listed = ListedPrices::new(prices, capacity)?;
    let (mut price_sum, mut cost_sum) = (0u128, 0u128);
    for Row { size, cost, count } in items {
        let count = count.unwrap_or(0);
        let price = listed.add(size, count);
        match cost.filter(|&penalty| is_below(penalty, price)) {
            Some(penalty) => cost_sum += u128::from(penalty) * u128::from(count),
            None => price_sum += price * u128::from(count),
        }
    }

    let capacities: Vec<u64> = bins.iter().map(|it| it.1.size).collect();
    let one = Unit::new(&Quantity::ONE).expect("one is not zero");
    let (mut costs, mut held) = (one.times(cost_sum), Quantity::ZERO);
    let max_value = listed.max_value(&capacities, max_items.unwrap_or(u64::MAX))?;
    for (&(bin, Row { cost, count, .. }), max_value) in bins.iter().zip(max_value) {
        if max_value > prices.bin_price.into() {
            return Err(Refutation::BinPriceExceeded {
                dearest: max_value,
                bin_price: prices.bin_price,
            });
        }
        if let Some(cost) = cost.filter(|&cost| is_below(cost, max_value)) {
            let count = u128::from(count.ok_or(UnlimitedBinGains { bin })?);
            costs = &costs + &one.times(count * u128::from(cost));
            held = &held + &one.times(count * max_value);
        }
    }
    let in_costs = |prices: &Quantity| prices * &rate.cost.into();
    let gained = &(&costs * &rate.price.into()) + &in_costs(&one.times(price_sum));
    Ok(gained.saturating_sub(&in_costs(&held)))
}
