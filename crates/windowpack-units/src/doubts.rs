//! Units that may mean something else than they were read as.

use windowpack_core::Quantity;
use windowpack_diagnostic::{Fix, Likelihood, Remark, Span, Text, doubt, quoted, several, text};

use crate::measure::Measure;
use crate::style::{Form, Style};
use crate::table::{Dimension, SizeUnit};

/// The most that these settings usually are, in millimetres.
const USUAL_LENGTHS: [(&str, u64); 2] = [("kerf", 15), ("trim", 200)];

/// A longer capacity is a working day, and no disc or tape.
const MAX_PLAYING_MINUTES: f64 = 180.0;

/// A ton or a gallon that is converted to another of the `units`. It may be one that `--size-unit` sets.
pub(crate) fn by_country(units: &[SizeUnit], settable: Option<SizeUnit>) -> Option<Remark> {
    let vague = *units.iter().find(|unit| !unit.by_country().is_empty())?;
    units.iter().find(|unit| **unit != vague)?;
    let (present, others) = vague.by_country().split_at(1);
    let answer = |symbols: &[&str]| match settable == Some(vague) {
        true => Text::join(symbols.iter().map(|it| Fix::set("size-unit", it).passed()), " or "),
        false => text!("write {} in its place", symbols.join(" or ")),
    };
    let meaning = if vague.dimension() == Dimension::Weight { "1000 kg" } else { "a US gallon" };
    Some(doubt!(UnsureUnit, Likelihood::High,
        "the unit {} differs by country, and was read as {}. Is it another?", quoted(vague.symbol()), meaning;
        [answer(others), answer(present)]))
}

/// So many `sizes` without a unit beside others in feet. People who write 8' mean inches by a plain 48.
pub(crate) fn inches(bare: SizeUnit, sizes: usize) -> Option<Remark> {
    ["'", "ft"].contains(&bare.symbol()).then(|| doubt!(UnsureUnit, Likelihood::High,
        "{} [have] no unit and [were] read as feet, like the others. Are plain numbers inches?", several(sizes, "size");
        ["in", "ft"].map(|unit| Fix::set("size-unit", unit).passed())))
}

/// Whether a time such as `1:30` was read as minutes and seconds.
pub(crate) fn is_short_clock(style: Style) -> bool {
    style.form == Form::Clock && style.larger == Some(SizeUnit::of("min"))
}

/// Such times beside `sizes` in minutes or hours, or alone in a `capacity` of hours.
pub(crate) fn hours(sizes: &[Style], capacity: Option<&Measure>) -> Option<Remark> {
    let is_in = |style: &Style, symbols: &[&str]| {
        let unit = style.unit.and_then(|unit| unit.reading_in(Dimension::Time));
        unit.is_some_and(|unit| symbols.contains(&unit.symbol()))
    };
    let is_long = |it: &Measure| {
        is_in(&it.number.style, &["h"])
            || is_in(&it.number.style, &["min"]) && it.value().to_f64() > MAX_PLAYING_MINUTES
    };
    let is_coarse = sizes.iter().any(|size| is_in(size, &["min", "h"]))
        || sizes.iter().all(|size| is_short_clock(*size)) && capacity.is_some_and(is_long);
    (is_coarse && sizes.iter().copied().any(is_short_clock)).then(|| {
        doubt!(MayBeHours, Likelihood::High,
        "a time such as 1:30 was read as minutes and seconds. Is it hours and minutes?";
        ["h", "min"].map(|unit| Fix::set("size-unit", unit).passed()))
    })
}

/// A `setting` without a unit that is far too large in the `bare` one, as a kerf of 3 is in metres.
pub(crate) fn large_setting(setting: &str, measure: &Measure, bare: SizeUnit) -> Option<Remark> {
    let &(_, usual) = USUAL_LENGTHS.iter().find(|(name, _)| *name == setting)?;
    let smaller = if ["ft", "'", "yd"].contains(&bare.symbol()) { "in" } else { "mm" };
    let is_large = measure.value() * bare.value() > Quantity::from(usual)
        && bare.dimension() == Dimension::Length
        && bare.value() > SizeUnit::of(smaller).value();
    let fix = |unit| Fix::set(setting, format!("{}{unit}", measure.without_comma())).passed();
    let doubt = doubt!(LargeSetting, Likelihood::High,
        "the {} has no unit and was read as {} {}. Is it in {}?",
        Span::Term(setting.into()), measure.without_comma(), bare, smaller;
        [smaller, bare.symbol()].map(fix));
    is_large.then(|| doubt.at_setting(setting))
}
