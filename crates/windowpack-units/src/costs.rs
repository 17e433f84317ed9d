//! Costs as people write them: for a period, or for each metre.

use crate::measure::Measure;
use crate::money::{Money, is_in, without_currency};

const PERIODS: [&str; 4] = ["hour hourly hr h", "day daily", "month monthly mo", "year yearly yr"];

/// The words before the unit of a rate, beside a slash.
const PER: [&str; 10] = ["per", "pro", "je", "par", "au", "por", "al", "za", "за", "pr"];
/// These only say that a unit is one of length, as in "linear foot".
const ALONG: &str =
    "linear lineal lin running run laufender laufenden lfd linéaire lineare strekkende";
/// What the timber and steel trades call a metre and a foot of their goods.
const TRADE_UNITS: [(&str, &str); 2] =
    [("m", "lm ml m1 mb rm lfdm пог.м п.м"), ("ft", "lf lft rft")];

/// A cost, which may have a currency but no unit.
pub fn parse_cost(text: &str) -> Result<Measure, String> {
    let (number, currency) = without_currency(text);
    let mut cost: Measure = number.parse()?;
    let decimal_comma = number.rsplit_once(',').is_some_and(|(_, decimals)| decimals.len() < 3);
    cost.money = Money { currency: currency.map(String::from), decimal_comma };
    cost.to_cost().map(|_| cost)
}

/// A rent such as `$0.19 per hour` or `150/mo` without its period, and the words for that period.
pub fn without_period(text: &str) -> (&str, Option<&'static str>) {
    let split = || {
        let (before, word) = text.split_at(text.rfind(['/', ' '])? + 1);
        let (before, word) = (before.trim_end(), word.to_lowercase());
        let period = PERIODS.into_iter().find(|words| is_in(words, &word))?;
        let price = before.strip_suffix('/').or(before.strip_suffix(" per"));
        Some((price.or(word.ends_with("ly").then_some(before))?, Some(period)))
    };
    split().unwrap_or((text, None))
}

/// The text before a rate such as `/m`, `per linear foot` or `per 100 ft`, and the amount that it is for.
/// Words may follow in a header, as in "Price per metre (excl. VAT)".
pub fn without_rate(text: &str) -> (&str, Option<Measure>) {
    let is_break = |it: char| it.is_whitespace() || "_()[],/".contains(it);
    let starts = text.match_indices(is_break).map(|(at, sign)| at + sign.len()).chain([0]);
    let after_words = starts.filter_map(|at| {
        let word = text[at..].split(is_break).next()?;
        PER.contains(&word.trim_end_matches('.').to_lowercase().as_str())
            .then_some((at, at + word.len()))
    });
    let mut marks = text.match_indices('/').map(|(at, _)| (at, at + 1)).chain(after_words);
    let rate = marks.find_map(|(start, end)| {
        let words = text[end..].split(is_break).map(|it| it.trim_end_matches('.').to_lowercase());
        let mut words = words.filter(|it| !it.is_empty() && !is_in(ALONG, it));
        let first = words.next()?;
        let (count, unit) = match first.find(|it: char| !it.is_ascii_digit()) {
            Some(0) => ("1", first.clone()),
            Some(at) => (&first[..at], first[at..].to_owned()),
            None => (&first[..], words.next()?),
        };
        let trade = TRADE_UNITS.iter().find(|(_, names)| is_in(names, &unit));
        let unit = trade.map_or(&unit[..], |(symbol, _)| symbol);
        let per: Measure = format!("{count} {unit}").parse().ok()?;
        (per.unit().is_some() && !per.value().is_zero())
            .then(|| (text[..start].trim_end(), Some(per)))
    });
    rate.unwrap_or((text, None))
}

/// The amount in a cell that holds nothing else, such as `m`, `LF` or `per 100 ft`.
pub fn rate_in_cell(cell: &str) -> Option<Measure> {
    match without_rate(cell) {
        ("", rate @ Some(_)) => rate,
        (_, Some(_)) => None,
        (_, None) => without_rate(&format!("/{cell}")).1,
    }
}
