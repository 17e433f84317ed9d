//! Prices by which every packing of a case reaches the target.

use windowpack_core::internal::{LeafPrices, Total};
use windowpack_core::{MAX_UNITS, PriceList};

use super::case::{Case, sign};
use super::contents::overpriced_kind;
use super::cover::{Offer, is_affordable};
use super::model::Model;
use super::{Fault, ensure};
use crate::bound::ListedPrices;

/// The format's limits on a leaf, which keep all sums within 127 bits.
const MAX_ROWS: usize = 4096;
const MAX_CUT_WEIGHT: u128 = 1 << 16;
const OUT_OF_RANGE: &str = "a price is out of range";

pub(super) fn check_prices(
    model: &Model,
    case: &Case,
    prices: &LeafPrices,
    effort: &mut u32,
) -> Result<(), Fault> {
    check_cover(model, case, prices)?;
    let overpriced = overpriced_kind(model, case, prices, effort)?;
    overpriced.map_or(Ok(()), |kind| Err(format!("a bin of kind {kind} holds more than it states")))
}

pub(super) fn check_list(model: &Model, case: &Case, list: &PriceList) -> Result<(), Fault> {
    let capacities: Vec<u64> = model.kinds.iter().map(|kind| kind.capacity).collect();
    let mut listed = ListedPrices::new(list, capacities.first().map_or(1, |&it| it.max(1)))
        .map_err(|it| it.to_string())?;
    let items: Vec<u128> = case.types.iter().map(|it| listed.add(it.size, it.count)).collect();
    let dearest = listed.max_value(&capacities, model.max_items).map_err(|it| it.to_string())?;
    let narrow = |prices: Vec<u128>| {
        let prices =
            prices.into_iter().map(|it| u64::try_from(it).ok().filter(|&it| it < u64::MAX));
        prices.collect::<Option<_>>().ok_or(OUT_OF_RANGE)
    };
    let (items, dearest) = (narrow(items)?, narrow(dearest)?);
    check_cover(model, case, &LeafPrices { items, dearest, ..LeafPrices::default() })
}

/// Bins and rejections must cover the prices of all items. Checks that they cannot below the target,
/// if no bin holds more than it states.
fn check_cover(model: &Model, case: &Case, prices: &LeafPrices) -> Result<(), Fault> {
    let LeafPrices { items, dearest, cuts, limits, .. } = prices;
    let lengths = [items.len(), dearest.len()] == [case.types.len(), model.kinds.len()];
    ensure(lengths, "it does not price each type of item and each kind of bin")?;
    ensure(cuts.len() + limits.len() <= MAX_ROWS, "it has too many cuts and limits")?;
    let all = items.iter().chain(cuts.iter().map(|it| &it.0)).chain(limits.iter().map(|it| &it.0));
    ensure(all.max() <= Some(&MAX_UNITS), OUT_OF_RANGE)?;

    let worth = |(it, &price): (&super::case::Type, &u64)| i128::from(price) * i128::from(it.count);
    let mut need: i128 = case.types.iter().zip(items).map(worth).sum();
    for (charge, members) in cuts {
        let weight = members.iter().try_fold(0, |sum, &(index, weight)| {
            let sum = sum + u128::from(weight) * u128::from(case.types.get(index)?.count);
            (sum <= MAX_CUT_WEIGHT).then_some(sum)
        });
        let weight = weight.ok_or("a cut has a type that is not there, or too much weight")?;
        need -= i128::from(*charge) * (weight / 2) as i128;
    }
    for &(price, total, is_from_below) in limits {
        let floor = case.floors.get(&(total, is_from_below));
        need += i128::from(price) * floor.ok_or("it prices a limit that no split has set")?;
    }
    let offer = |price: u64, counts: &dyn Fn(Total) -> bool, cost, count| {
        let counted = limits.iter().filter(|it| counts(it.1));
        let bonus: i128 = counted.map(|it| i128::from(it.0) * sign(it.2)).sum();
        let price = u64::try_from((i128::from(price) + bonus).max(0)).map_err(|_| OUT_OF_RANGE)?;
        Ok::<_, Fault>(Offer { price, cost, count })
    };

    let mut offers = Vec::new();
    for (index, (kind, &price)) in model.kinds.iter().zip(dearest).enumerate() {
        let counts = |total| matches!(total, Total::Bins(kinds) if index < kinds);
        offers.push(offer(price, &counts, kind.cost, kind.count)?);
    }
    for (it, &price) in case.types.iter().zip(items) {
        let counts = |total| matches!(total, Total::Rejected(from) if it.size >= from);
        for tier in &it.tiers {
            offers.push(offer(price, &counts, tier.penalty, Some(tier.count))?);
        }
    }

    // A limit on the first kind of bin alone bounds that offer's count directly, so it needs no
    // price.
    let mut paid = case.paid;
    if let Some(first) = offers.first_mut().filter(|_| !model.kinds.is_empty()) {
        let limit =
            |side| case.floors.get(&(Total::Bins(1), side)).map(|it| it.unsigned_abs() as u64);
        let least = limit(true).unwrap_or(0);
        let most = first.count.into_iter().chain(limit(false)).min();
        first.count = most.map(|most| most.saturating_sub(least));
        need -= i128::from(first.price) * i128::from(least);
        paid += u128::from(first.cost) * u128::from(least);
    }
    let Some(budget) = model.target.checked_sub(paid + 1) else { return Ok(()) };
    ensure(!is_affordable(offers, need, budget as i128)?, "its prices do not prove the bound")
}
