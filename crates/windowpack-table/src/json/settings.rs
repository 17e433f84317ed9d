//! The settings that a document states around its items.

use serde_json::value::RawValue;
use windowpack_core::Quantity;
use windowpack_diagnostic::{Result, error, quoted, text};
use windowpack_units::Measure;

use super::search::plain_key;
use super::values::{Lines, Member, cell, is_list, is_object, members, parse, unexpected};
use crate::reader::Fact;

/// Each setting as a fact with its line. A setting without a value is none.
pub(super) fn facts(settings: &[Member], lines: &mut Lines) -> Result<Vec<(u64, Fact)>> {
    let mut facts = Vec::new();
    for (index, Member { key, value }) in settings.iter().enumerate() {
        let (name, line) = (plain_key(key), lines.of(value));
        let differs = |it: &Member| plain_key(&it.key) == name && it.value.get() != value.get();
        if settings[..index].iter().any(differs) {
            return Err(unexpected(line, value, text!("{} only once", quoted(key))));
        }
        if !written(value).is_empty() {
            facts.push((line, fact(&name, line, value)?));
        }
    }
    Ok(facts)
}

/// A list must not pass as its length.
fn written(value: &RawValue) -> String {
    if is_list(value) { value.get().into() } else { cell(value).text.into() }
}

fn fact(name: &str, line: u64, value: &RawValue) -> Result<Fact> {
    let capacity = |name: Option<String>, value: &RawValue| -> Result<(_, Measure)> {
        let text = Some(written(value)).filter(|text| !text.is_empty());
        let text = text.ok_or_else(|| unexpected(line, value, "a capacity for each resource"))?;
        let invalid =
            |why| error!(BadSetting, "the capacity {} is not valid", quoted(&text); "{}", why);
        Ok((name, text.parse().map_err(|why: String| invalid(why).on_line(line))?))
    };
    let list = |expected: &str| parse::<Vec<&RawValue>>(line, value, expected);
    Ok(match name {
        "capacity" if is_object(value) => {
            let named = members(value).into_iter().map(|it| capacity(Some(it.key), it.value));
            Fact::Capacities(named.collect::<Result<_>>()?)
        }
        "capacity" => {
            let values = if is_list(value) { list("a list of capacities")? } else { vec![value] };
            Fact::Capacities(values.iter().map(|it| capacity(None, it)).collect::<Result<_>>()?)
        }
        "kerf" => Fact::Setting("kerf", written(value)),
        "trim" => Fact::Setting("trim", written(value)),
        "bincost" => Fact::Setting("bin-cost", written(value)),
        "maxitems" => Fact::Setting("max-items", written(value)),
        "bincount" => Fact::Setting("bin-count", written(value)),
        "speeds" => {
            let speed = |it: &&RawValue| Some(cell(it).text.parse::<Quantity>().ok()?.to_string());
            let speeds: Option<Vec<_>> = list("a list of speeds")?.iter().map(speed).collect();
            let speeds =
                speeds.ok_or_else(|| unexpected(line, value, "a number for each speed"))?;
            Fact::Setting("speeds", speeds.join(", "))
        }
        "conflicts" => {
            let expected = "conflicts as pairs of item indices, counted from 0";
            let pairs: Vec<[&RawValue; 2]> = parse(line, value, expected)?;
            let index =
                |it| usize::try_from(cell(it).text.parse::<Quantity>().ok()?.to_u64()?).ok();
            let pairs: Option<_> = pairs.into_iter().map(|[a, b]| index(a).zip(index(b))).collect();
            Fact::Conflicts(pairs.ok_or_else(|| unexpected(line, value, expected))?)
        }
        _ => Fact::Bins("\n".repeat(line as usize - 1) + value.get()),
    })
}
