//! Numbers as people and spreadsheets write them.

mod terms;

use windowpack_core::{Quantity, QuantityError};

use super::{Form, Style};
use crate::DecimalMark::{self, Comma, Point};
use crate::read::text::trim;

#[rustfmt::skip]
const FRACTIONS: [(char, &str); 15] = [
    ('½', "1/2"), ('⅓', "1/3"), ('⅔', "2/3"), ('¼', "1/4"), ('¾', "3/4"),
    ('⅕', "1/5"), ('⅖', "2/5"), ('⅗', "3/5"), ('⅘', "4/5"), ('⅙', "1/6"), ('⅚', "5/6"),
    ('⅛', "1/8"), ('⅜', "3/8"), ('⅝', "5/8"), ('⅞', "7/8"),
];
const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '￥'];
const GROUPERS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];
/// A number's own limit, with room for separators and a unit. Longer texts are not looked at.
const MAX_LENGTH: usize = 4000;

/// What a number's spelling says about the decimal mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Hint {
    #[default]
    None,
    /// It makes sense only with this mark.
    Shows(DecimalMark),
    /// Like `1,234`: read with this mark, but a thousand times more under the other.
    Assumes(DecimalMark),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number {
    /// In the unit of `style`.
    pub value: Quantity,
    pub hint: Hint,
    pub style: Style,
}

impl Number {
    fn plain(value: Quantity, hint: Hint) -> Self {
        Self { value, hint, style: Style::default() }
    }
}

impl From<Quantity> for Number {
    fn from(value: Quantity) -> Self {
        Self::plain(value, Hint::None)
    }
}

/// Whether `text` is written as a number, even one that is negative or out of range.
pub(crate) fn is_number(text: &str) -> bool {
    text.len() <= MAX_LENGTH && parse(text).err() != Some(QuantityError::NotANumber)
}

pub(crate) fn has_unit(text: &str) -> bool {
    parse(text).is_ok_and(|number| number.style.unit.is_some())
}

pub(crate) fn is_whole(text: &str) -> bool {
    parse(text).is_ok_and(|it| it.style.unit.is_none() && it.value.to_u64().is_some())
}

/// Reads a trimmed cell. Commas and points are judged by their places alone.
pub(crate) fn parse(text: &str) -> Result<Number, QuantityError> {
    if let Ok(whole) = text.parse::<u64>() {
        return Ok(Quantity::from(whole).into());
    }
    match text.parse::<Quantity>() {
        Ok(value) if !text.contains('/') => Ok(Number::plain(value, hint_of(text, '.', Point))),
        Ok(_) => parse_digits(text),
        Err(QuantityError::NotANumber) => parse_spelled(text),
        Err(error) => Err(error),
    }
}

/// The hint of a number that has at most one `sign`, read as the decimal mark `mark`.
fn hint_of(text: &str, sign: char, mark: DecimalMark) -> Hint {
    match text.trim_start_matches('+').split_once(sign) {
        None => Hint::None,
        Some((head, tail)) if is_grouped(head, [tail]) => Hint::Assumes(mark),
        Some(_) => Hint::Shows(mark),
    }
}

/// Whether these are groups of thousands, or of lakhs as in `12,34,567`.
fn is_grouped<'a>(head: &str, rest: impl IntoIterator<Item = &'a str>) -> bool {
    let digits = |group: &str| group.bytes().all(|it| it.is_ascii_digit());
    let mut rest = rest.into_iter().peekable();
    let mut inner = None;
    let valid = |group: &str, last: bool, inner: &mut Option<usize>| {
        digits(group)
            && if last {
                group.len() == 3
            } else {
                group.len() == *inner.get_or_insert(group.len().clamp(2, 3))
            }
    };
    while let Some(group) = rest.next() {
        if !valid(group, rest.peek().is_none(), &mut inner) {
            return false;
        }
    }
    (1..=inner.unwrap_or(3)).contains(&head.len()) && digits(head) && !head.starts_with('0')
}

fn parse_spelled(text: &str) -> Result<Number, QuantityError> {
    // Spreadsheets mark text as ="12" or '12.
    let text = text.strip_prefix("=\"").and_then(|it| it.strip_suffix('"')).unwrap_or(text);
    let text = trim(text.strip_prefix('\'').unwrap_or(text).trim_matches(CURRENCIES));
    if text.starts_with(char::is_alphabetic) {
        return Err(QuantityError::NotANumber);
    }
    let text = in_ascii(text);
    let text = trim(&text);
    match text.strip_prefix('-') {
        Some(magnitude) => terms::parse(magnitude)
            .and_then(|it| if it.value.is_zero() { Ok(it) } else { Err(QuantityError::Negative) }),
        None => terms::parse(text),
    }
}

/// `text` with full-width characters, dashes and fraction signs as they are typed in ASCII.
fn in_ascii(text: &str) -> String {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    let mut ascii = String::with_capacity(text.len());
    for sign in text.chars() {
        match (sign, FRACTIONS.iter().find(|it| it.0 == sign)) {
            (_, Some((_, fraction))) => ascii.extend([" ", fraction]),
            ('！'..='～', _) => ascii.extend(char::from_u32(sign as u32 - FULL_WIDTH_OFFSET)),
            ('\u{3000}', _) => ascii.push(' '),
            ('⁄', _) => ascii.push('/'),
            ('−' | '–' | '‑', _) => ascii.push('-'),
            _ => ascii.push(sign),
        }
    }
    ascii
}

/// A number without a unit.
fn parse_digits(text: &str) -> Result<Number, QuantityError> {
    if text.contains('/') {
        let style = Style { form: Form::Fraction, ..Style::default() };
        return Ok(Number { value: parse_mixed(text)?, hint: Hint::None, style });
    }
    parse_separated(text).map(|(value, hint)| Number::plain(value, hint))
}

/// `3/8`, `12 3/8` or `12-3/8`.
fn parse_mixed(text: &str) -> Result<Quantity, QuantityError> {
    if let Ok(fraction) = text.parse() {
        return Ok(fraction);
    }
    let (whole, fraction) =
        text.rsplit_once(|it: char| it == '-' || it.is_whitespace()).unwrap_or(("0", text));
    let whole: u64 =
        trim(whole).trim_end_matches('-').parse().map_err(|_| QuantityError::NotANumber)?;
    let fraction: Quantity = fraction.parse()?;
    if whole > 0 && fraction >= Quantity::ONE {
        return Err(QuantityError::NotANumber);
    }
    Ok(&Quantity::from(whole) + &fraction)
}

/// A number with thousands separators, a decimal comma, or both.
fn parse_separated(text: &str) -> Result<(Quantity, Hint), QuantityError> {
    let mark_of = |sign: char| if sign == '.' { Point } else { Comma };
    let last = text.chars().rfind(|it| ['.', ','].contains(it));
    // A sign that comes once, after any other, is the decimal mark.
    let decimal = last.filter(|&sign| text.matches(sign).count() == 1);
    let (whole, decimals) = decimal.and_then(|sign| text.split_once(sign)).unwrap_or((text, ""));
    let grouper = whole.chars().find(|it| GROUPERS.contains(it) || ['.', ','].contains(it));
    let hint = match (grouper, decimal) {
        (None, Some(sign)) => hint_of(text, sign, mark_of(sign)),
        (Some(_), Some(sign)) => Hint::Shows(mark_of(sign)),
        (Some(','), None) => Hint::Shows(Point),
        (Some('.'), None) => Hint::Shows(Comma),
        _ => Hint::None,
    };
    let mut groups = whole.split(|it| Some(it) == grouper);
    if grouper.is_some() && !is_grouped(groups.next().unwrap_or(""), groups) {
        return Err(QuantityError::NotANumber);
    }
    let point = if decimal.is_some() { "." } else { "" };
    Ok((format!("{}{point}{decimals}", whole.replace(|it| Some(it) == grouper, "")).parse()?, hint))
}
