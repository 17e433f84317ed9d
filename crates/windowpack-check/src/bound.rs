//! The lower bound, by the steps of `docs/certificate.md`.

use windowpack_core::{Certificate, Instance, MAX_UNITS, Quantity, Unit};

use crate::Refutation::{self, MalformedCertificate};
use crate::dearest_bin::{Class, dearest_bin};

/// Checks that `certificate` proves its bound for `instance`, and returns the bound it proves.
pub fn check_certificate(
    instance: &Instance,
    certificate: &Certificate,
) -> Result<Quantity, Refutation> {
    let proved = match certificate.groups.len() {
        0 => bound_of_prices(instance, certificate)?,
        claimed => {
            // Groups share no bin, so their costs add up, and so do their bounds.
            let parts = instance.split_by_group();
            if claimed != parts.len() {
                return Err(Refutation::WrongGroupCount { claimed, actual: parts.len() });
            }
            let bounds = parts
                .iter()
                .zip(&certificate.groups)
                .map(|((part, _), own)| check_certificate(part, own));
            let bounds: Vec<Quantity> = bounds.collect::<Result<_, _>>()?;
            Quantity::total(bounds.iter().map(|bound| (bound, 1)))
        }
    };
    if certificate.bound > proved {
        return Err(Refutation::BoundNotProved { claimed: certificate.bound.clone(), proved });
    }
    Ok(proved)
}

fn bound_of_prices(instance: &Instance, certificate: &Certificate) -> Result<Quantity, Refutation> {
    let prices = &certificate.prices;
    let unit = |length| Unit::new(length).ok_or(MalformedCertificate("a unit is zero"));
    let (size_unit, cost_unit) = (unit(&certificate.size_unit)?, unit(&certificate.cost_unit)?);
    let capacity = size_unit.floor(&(instance.capacity() + instance.kerf()));
    let bin_cost = cost_unit.floor(instance.bin_cost());
    if ![capacity, bin_cost, prices.bin_price].iter().all(|it| (1..=MAX_UNITS).contains(it)) {
        return Err(MalformedCertificate("the capacity, bin cost or bin price is out of range"));
    }
    if !prices.steps.is_sorted_by(|left, right| left.size < right.size) {
        return Err(MalformedCertificate("the steps are not in rising order of size"));
    }

    let kerf = size_unit.floor(instance.kerf());
    let (bin_cost, bin_price) = (u128::from(bin_cost), u128::from(prices.bin_price));
    let mut classes: Vec<Class> = prices
        .steps
        .iter()
        .map(|step| Class { size: step.size, price: step.price, count: 0 })
        .collect();
    let (mut item_count, mut price_sum, mut penalty_sum) = (0u64, 0u128, 0u128);
    for item in instance.items().iter().filter(|it| it.count() > 0 && !instance.is_oversize(it)) {
        let size = size_unit.floor(item.size()) + kerf;
        let mut price = u128::from(prices.volume_price) * u128::from(size) / u128::from(capacity)
            + u128::from(prices.item_price);
        if let Some(step) = prices.steps.partition_point(|step| step.size <= size).checked_sub(1) {
            price += u128::from(classes[step].price);
            classes[step].count += item.count();
        }
        item_count += item.count();
        match item.penalty().map(|penalty| u128::from(cost_unit.floor(penalty))) {
            Some(penalty) if penalty * bin_price < price * bin_cost => {
                penalty_sum += penalty * u128::from(item.count());
            }
            _ => price_sum += price * u128::from(item.count()),
        }
    }

    let places = instance.max_items().unwrap_or(u64::MAX).min(item_count);
    let dearest = u128::from(prices.volume_price)
        + u128::from(prices.item_price) * u128::from(places)
        + dearest_bin(&classes, capacity, places)?;
    if dearest > bin_price {
        return Err(Refutation::BinPriceExceeded { dearest, bin_price: prices.bin_price });
    }

    let (whole_bins, part) = (price_sum / bin_price, price_sum % bin_price);
    let units = penalty_sum + whole_bins * bin_cost + (part * bin_cost).div_ceil(bin_price);
    Ok(&cost_unit.times(units) + &instance.cost(&instance.oversize_packing()))
}
