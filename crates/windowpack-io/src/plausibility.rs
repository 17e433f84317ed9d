//! Numbers that are well formed, and yet hardly what was meant.

use windowpack_core::{Instance, Item, Quantity};
use windowpack_diagnostic::{Edit, Fix, Likelihood, Remark, Table, Text, doubt, quoted, text};
use windowpack_spec::{Input, headers, is_speck};
use windowpack_units::Measure;

use crate::columns::Columns;

/// Without a capacity, a size is plausible up to so many times another.
const MAX_SPREAD: u64 = 50;

/// Whether sizes without a unit, which were read as bytes, count something larger, as those of `du` do.
pub(crate) fn larger_than_bytes(
    input: &Input,
    resource: usize,
    columns: &Columns,
) -> Option<Remark> {
    let Input { instance, notation, .. } = input;
    let largest = instance.items().iter().map(|it| &it.sizes()[resource]).max()?;
    let would_fit =
        largest * &1024.into() <= instance.bins()[instance.largest_bin()].capacities()[resource];
    if !(notation.of(resource).is_in_bytes() && would_fit && is_speck(instance, resource)) {
        return None;
    }
    let position = columns.sizes().nth(resource)?;
    if !instance.has_several_resources() {
        let doubt = doubt!(MayBeBlocks, Likelihood::Medium,
            "read as bytes, all [items] together fill less than 1% of one [bin]. Are the [sizes] in KiB, as du prints them?";
            ["KiB", "B"].map(|unit| Fix::set("size-unit", unit).passed()));
        return Some(columns.at(position, doubt));
    }
    let with_unit = |unit: &str| {
        let text = format!("{} ({unit})", columns.heads[position].text);
        Fix::new(unit.into(), [Edit::Header { table: Table::Items, column: position + 1, text }])
    };
    let smaller = Text::choices(["KiB", "MiB"].map(with_unit));
    let answers = [
        text!("add that unit to the header, as in {}({})", smaller, with_unit("GiB")),
        text!("add ({})", with_unit("bytes")),
    ];
    let doubt = doubt!(MayBeBlocks, Likelihood::High,
        "read as bytes, all [items] together take less than 1% of one [bin]'s {}. Is it in a larger unit?",
        quoted(&instance.resource_name(resource)); answers);
    (!largest.is_zero()).then(|| columns.at(position, doubt))
}

/// Whether sizes that took the unit of the bins have another in their header, which is not known.
pub(crate) fn unknown_unit(input: &Input, resource: usize, columns: &Columns) -> Option<Remark> {
    let (position, unit) = (columns.sizes().nth(resource)?, input.notation.of(resource).unit()?);
    let header = &columns.heads[position].text;
    let word = headers::unknown_unit(header)?;
    let name = columns.resources.get(resource);
    let text = header.replace(word, unit.symbol());
    let fix = match name {
        Some(_) => Fix::new(
            text!("head it {}", quoted(&text)),
            [Edit::Header { table: Table::Items, column: position + 1, text }],
        )
        .into(),
        None => Fix::set("size-unit", unit).passed(),
    };
    let doubt = doubt!(UnsureUnit, Likelihood::High,
"{} in the header of column {} is no unit that is known, so its [sizes] were read as {}. Is it another unit?",
quoted(word), columns.describe(position), quoted(unit.symbol());
[text!("convert them, or name a known unit such as {}", unit.usual_kin().join(", ")), fix]);
    Some(columns.at(position, doubt).at(|at| at.resource = name.cloned()))
}

/// Whether the points in the sizes of the `unsure` items mark thousands, as in `1.250`.
pub(crate) fn thousands(instance: &Instance, unsure: &[usize]) -> Option<Remark> {
    let items = instance.items();
    let unsure = unsure.iter().map(|&it| items[it].size());
    match instance.has_capacity() {
        true => (unsure.max()? * &1000.into() <= *instance.capacity()).then(may_be_thousands),
        false => thousands_among(items.iter().map(Item::size), unsure),
    }
}

/// The same where only the other `sizes` show what is plausible.
pub(crate) fn thousands_among<'a>(
    mut sizes: impl Iterator<Item = &'a Quantity>,
    unsure: impl Iterator<Item = &'a Quantity>,
) -> Option<Remark> {
    let thousandfold = unsure.max()? * &1000.into();
    sizes.any(|size| thousandfold <= size * &MAX_SPREAD.into()).then(may_be_thousands)
}

fn may_be_thousands() -> Remark {
    doubt!(MayBeThousands, Likelihood::High,
        "some [sizes] are tiny, and each point has three digits after it. Do the points mark thousands?";
        ["comma", "point"].map(|mark| Fix::set("decimal-mark", mark).passed()))
}

/// Whether a capacity such as `6,12` is a list.
pub(crate) fn several_capacities(capacity: &Measure) -> Option<Remark> {
    let (parts, one) = (capacity.as_several()?, capacity.without_comma());
    // In "6,12m" the unit is that of both.
    let unit = capacity.unit().map_or("", |unit| unit.symbol());
    let bin = |part: &&str| {
        let unit = if part.ends_with(|it: char| it.is_ascii_digit()) { unit } else { "" };
        Fix::set("bin", format!("{part}{unit}"))
    };
    let bins = parts.iter().map(bin).fold(Fix::set("capacity", ""), Fix::and);
    let answers = [text!("{} in its place", bins.passed()), Fix::set("capacity", &one).passed()];
    let doubt = doubt!(MayBeCapacities, Likelihood::High,
        "the [capacity] {} was read as the one number {}. Is it {} capacities?",
        quoted(&parts.join(",")), one, parts.len(); answers);
    Some(doubt.at_setting("capacity"))
}
