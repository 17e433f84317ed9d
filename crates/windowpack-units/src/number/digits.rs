//! Digits with their separators and fractions.

use windowpack_core::{Quantity, QuantityError};

use crate::style::DecimalMark::{self, Comma, Point};
use crate::style::{Form, Style};

const GROUPERS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];

/// What a number's spelling says about the decimal mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hint {
    #[default]
    None,
    /// It makes sense only with this mark.
    Shows(DecimalMark),
    /// Like `1,234`: read with this mark, but a thousand times more under the other.
    Assumes(DecimalMark),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    /// In the unit of `style`.
    pub value: Quantity,
    pub hint: Hint,
    pub style: Style,
}

impl Number {
    pub(super) fn plain(value: Quantity, hint: Hint) -> Self {
        Self { value, hint, style: Style::default() }
    }
}

impl From<Quantity> for Number {
    fn from(value: Quantity) -> Self {
        Self::plain(value, Hint::None)
    }
}

/// `text` without surrounding spaces, invisible ones included.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_plain = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if is_plain(text.as_bytes().first()) && is_plain(text.as_bytes().last()) {
        return text;
    }
    trim_any(text)
}

fn trim_any(text: &str) -> &str {
    text.trim_matches(|it: char| {
        it.is_whitespace() || matches!(it, '\u{feff}' | '\u{200b}' | '\u{1a}')
    })
}

/// The hint of a number that has at most one `sign`, read as the decimal mark `mark`.
pub(super) fn hint_of(text: &str, sign: char, mark: DecimalMark) -> Hint {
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

/// A number without a unit.
pub(super) fn parse_digits(text: &str) -> Result<Number, QuantityError> {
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
