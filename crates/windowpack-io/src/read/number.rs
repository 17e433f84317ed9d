//! Numbers as people and spreadsheets write them.

use std::str::FromStr;

use windowpack_core::{Quantity, QuantityError};

use super::DecimalMark::{self, Comma, Point};
use super::text::trim;

const FRACTIONS: [(char, &str); 9] = [
    ('½', "1/2"),
    ('¼', "1/4"),
    ('¾', "3/4"),
    ('⅛', "1/8"),
    ('⅜', "3/8"),
    ('⅝', "5/8"),
    ('⅞', "7/8"),
    ('⅓', "1/3"),
    ('⅔', "2/3"),
];
const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
const GROUPERS: [char; 7] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '_'];

/// What a number's spelling says about the decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hint {
    None,
    /// It makes sense only with this mark.
    Shows(DecimalMark),
    /// Like `1,234`: read with this mark, but a thousand times more under the other.
    Assumes(DecimalMark),
}

#[derive(Clone, Debug)]
pub(super) struct Number {
    pub value: Quantity,
    pub hint: Hint,
    /// Whether it carried a byte unit, by which `value` is already multiplied.
    pub in_bytes: bool,
}

/// The bytes in a unit such as `kB` or `MiB`, in any letter case.
pub(super) fn byte_unit(name: &str) -> Option<u64> {
    let name = name.to_ascii_lowercase();
    if ["b", "byte", "bytes"].contains(&name.as_str()) {
        return Some(1);
    }
    let (prefix, base) = name
        .strip_suffix("ib")
        .map(|it| (it, 1024u64))
        .or(name.strip_suffix('b').map(|it| (it, 1000)))?;
    let power = ["k", "m", "g", "t", "p"].iter().position(|it| *it == prefix)?;
    Some(base.pow(power as u32 + 1))
}

/// Reads a trimmed cell. Commas and points are judged by their places alone.
pub(super) fn parse(text: &str) -> Result<Number, QuantityError> {
    let (value, hint) = match text.parse::<Quantity>() {
        Ok(value) => (value, hint_of(text, '.', Point)),
        Err(QuantityError::NotANumber) => return parse_spelled(text),
        Err(error) => return Err(error),
    };
    Ok(Number { value, hint, in_bytes: false })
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
    if let Some(magnitude) = text.strip_prefix(['-', '−']).filter(|it| !it.starts_with(['-', '−']))
    {
        return parse(magnitude)
            .and_then(|it| if it.value.is_zero() { Ok(it) } else { Err(QuantityError::Negative) });
    }
    let digits = text.trim_end_matches(|it: char| it.is_ascii_alphabetic());
    let unit = (digits.len() < text.len())
        .then(|| byte_unit(&text[digits.len()..]).ok_or(QuantityError::NotANumber))
        .transpose()?;
    let mut digits = trim(digits).replace('⁄', "/");
    for (sign, fraction) in FRACTIONS {
        digits = digits.replace(sign, &format!(" {fraction}"));
    }
    let (value, hint) = if digits.contains('/') {
        (parse_mixed(trim(&digits))?, Hint::None)
    } else {
        parse_separated(&digits)?
    };
    Ok(Number { value: &value * &unit.unwrap_or(1).into(), hint, in_bytes: unit.is_some() })
}

/// `3/8`, `12 3/8` or `12-3/8`.
fn parse_mixed(text: &str) -> Result<Quantity, QuantityError> {
    let (whole, fraction) =
        text.rsplit_once(|it: char| it == '-' || it.is_whitespace()).unwrap_or(("0", text));
    let whole: u64 = trim(whole).parse().map_err(|_| QuantityError::NotANumber)?;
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

/// A capacity or a kerf as typed: `96`, `1/8`, `4.7GB` or `256KiB`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measure {
    pub(super) value: Quantity,
    pub(super) in_bytes: bool,
}

impl Measure {
    /// The value, in bytes if it had a unit.
    pub fn value(&self) -> &Quantity {
        &self.value
    }
}

impl From<Quantity> for Measure {
    fn from(value: Quantity) -> Self {
        Self { value, in_bytes: false }
    }
}

impl FromStr for Measure {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match parse(trim(text)) {
            Ok(Number { hint: Hint::Assumes(Comma), .. }) => {
                Err("it is ambiguous: the comma may mark thousands or decimals; leave it out or use a point".into())
            }
            Ok(Number { value, in_bytes, .. }) => Ok(Self { value, in_bytes }),
            Err(error) => Err(format!("it {error}; write a number such as 96, 0.3, 1/8, 4.7GB or 256KiB")),
        }
    }
}
