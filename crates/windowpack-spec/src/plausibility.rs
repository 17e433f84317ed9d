//! Instances that are valid, and yet hardly what was meant.

use windowpack_core::{Bin, Groups, Instance};
use windowpack_diagnostic::{Fix, Likelihood, Remark, Table, doubt, note, quoted, several, text};
use windowpack_units::Notation;

use crate::settings::ReadOptions;

/// If all items together fill less than this share of one bin, a unit is probably wrong.
const SPECK: f64 = 0.01;
/// No saw takes this share of a bar.
const WIDE_KERF: f64 = 0.15;
/// For a unit: the most of it that a bar or a roll usually has, and the unit that a larger figure suggests.
const LONGEST_BARS: [(&str, u64, &str); 3] = [("'", 40, "in"), ("ft", 40, "in"), ("m", 500, "mm")];

pub(crate) fn notes(instance: &Instance, notation: &Notation) -> impl Iterator<Item = Remark> {
    let (groups, bins) = (instance.groups(), instance.bins());
    let mut kept_for = bins.iter().filter_map(Bin::group);
    let idle = kept_for.find(|name| !groups.names().is_empty() && groups.number(name).is_none());
    let idle = idle.map(|name| {
        note!(StockGroups; "no [item] is of the [group] {}, so its [bins] stay in stock", quoted(name))
    });
    let spent = bins.iter().filter(|bin| bin.count() != bin.stated_count()).count();
    let spent = (spent > 0).then(|| note!(IdleLimit; "the reserve leaves no room in {} of the stock", several(spent, "kind")));
    [
        on_items(instance, notation),
        on_supply(groups, bins),
        idle,
        spent,
        wide_kerf(instance, notation),
    ]
    .into_iter()
    .flatten()
}

/// Capacities that took the unit of the items, although their header has another that is not known.
pub(crate) fn unknown_unit(options: &ReadOptions, notation: &Notation) -> Option<Remark> {
    let (word, unit) =
        (options.bins.as_ref()?.first()?.row.unknown_unit.as_ref()?, notation.unit()?);
    let no = match notation.further.is_empty() {
        true => Fix::set("stock-size-unit", unit).passed(),
        false => text!("take it out of the header"),
    };
    options.for_table(Table::Stock).size_unit.is_none().then(|| doubt!(UnsureUnit, Likelihood::High,
"{} in a header of the stock is no unit that is known, so the unit of the [items] was taken. Is it another unit?", quoted(word);
[text!("convert the [capacity], or name a known unit"), no]))
}

/// A bar in a table that has no unit, took that of the sizes, and is then longer than any that is sold.
pub(crate) fn long_bars(options: &ReadOptions, notation: &Notation) -> Option<Remark> {
    let unit = notation.unit().filter(|_| notation.further.is_empty())?;
    let &(_, longest, smaller) =
        LONGEST_BARS.iter().find(|(symbol, ..)| *symbol == unit.symbol())?;
    let kinds = options
        .kinds()
        .into_iter()
        .filter(|kind| kind.row.line.is_some() || options.is_capacity_tabled);
    let long = kinds
        .map(|kind| kind.capacity)
        .find(|length| length.unit().is_none() && *length.value() > longest.into())?;
    let doubt = doubt!(UnsureUnit, Likelihood::High,
        "the [capacity] {} has no unit, and was read as {} like the [sizes]. Is it in {}?",
        long.value(), notation.amount(long.value()), smaller;
        [smaller, unit.symbol()].map(|unit| Fix::set("stock-size-unit", unit).passed()));
    Some(doubt.at(|at| at.table = Table::Stock))
}

/// Where nothing has a unit, a kerf of 3 beside a length of 2.4 is in millimetres beside metres.
fn wide_kerf(instance: &Instance, notation: &Notation) -> Option<Remark> {
    let kerf = instance
        .kerf()
        .to_u64()
        .filter(|_| notation.unit().is_none() && instance.has_capacity())?;
    let is_wide = kerf as f64 >= WIDE_KERF * instance.capacity().to_f64()
        && instance.items().iter().any(|item| item.size().to_u64().is_none());
    let fix = |unit: &str| {
        Fix::set("size-unit", "m").and(Fix::set("kerf", format!("{kerf}{unit}"))).passed()
    };
    let doubt = doubt!(LargeSetting, Likelihood::High,
"the [kerf] of {} takes much of a [bin]. Is it in millimetres, beside [sizes] in metres?", kerf; ["mm", "m"].map(fix));
    is_wide.then(|| doubt.at_setting("kerf"))
}

/// Two spellings that were taken as one label.
pub(crate) fn merged(labels: &Groups) -> Option<Remark> {
    let [first, other] = labels.merged()?.map(quoted);
    Some(note!(MergedLabels; "{} and {} are taken as one label; if they differ, {}",
            first, other, Fix::switch_on("exact-labels").passed()))
}

/// Where the groups of the bins and of the items may not meet as the user expects.
fn on_supply(groups: &Groups, bins: &[Bin]) -> Option<Remark> {
    let supplied: Groups = bins.iter().filter_map(Bin::group).collect();
    if groups.names().is_empty() {
        return Some(note!(StockGroups;
            "the [bins] are for {}; the [items] have no [groups], and were all taken as that",
            quoted(supplied.names().first()?)));
    }
    if supplied.item_count() == bins.len() {
        let lacking = groups.names().iter().find(|name| supplied.number(name).is_none())?;
        return Some(note!(StockGroups;
            "no [bin] is for the [group] {}; is it spelled alike in the stock?", quoted(lacking)));
    }
    let is_shared = |bin: &Bin| bin.group().is_none() && bin.count().is_some();
    (groups.names().len() > 1 && bins.iter().any(is_shared)).then(|| note!(StockGroups;
        "limited [bins] without a [group] are shared: all [groups] together take at most their [count]"))
}

/// The likely cause if there is nothing, or next to nothing, to pack.
fn on_items(instance: &Instance, notation: &Notation) -> Option<Remark> {
    let items = instance.items();
    Some(if items.is_empty() {
        note!(NoRows; "there are no [items]; the input is empty, or has only a header, comments or totals")
    } else if items.iter().all(|item| item.count() == 0) {
        note!(NoRows; "there are no [items], since every [count] is 0; is that the right column?")
    } else if !(0..instance.resource_count()).all(|resource| is_speck(instance, resource)) {
        return None;
    } else if notation.is_in_bytes() {
        note!(TinyItems; "all [items] together fill less than 1% of one [bin]; sizes from du count KiB, so [pass] [--size-unit KiB] for those")
    } else {
        note!(TinyItems; "all [items] together fill less than 1% of one [bin]; the [sizes] may be in a larger unit than the [capacity], which [--size-unit] or a unit on the [capacity] mends, or the [capacity] may be several numbers read as one")
    })
}

/// Whether all items together take next to nothing of one bin's `resource`.
pub fn is_speck(instance: &Instance, resource: usize) -> bool {
    let capacity = &instance.bins()[instance.largest_bin()].capacities()[resource];
    let (speck, mut load) = (SPECK * capacity.to_f64(), 0.0);
    instance.has_capacity()
        && instance.items().iter().all(|item| {
            load += item.sizes()[resource].to_f64() * item.count() as f64;
            load < speck
        })
}
