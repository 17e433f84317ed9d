//! Numbers as people and spreadsheets write them.

mod digits;
mod terms;

use windowpack_core::{Quantity, QuantityError};

use crate::style::DecimalMark::Point;
pub use digits::{Hint, Number, trim};
use digits::{hint_of, parse_digits};

#[rustfmt::skip]
const FRACTIONS: [(char, &str); 15] = [
    ('½', "1/2"), ('⅓', "1/3"), ('⅔', "2/3"), ('¼', "1/4"), ('¾', "3/4"),
    ('⅕', "1/5"), ('⅖', "2/5"), ('⅗', "3/5"), ('⅘', "4/5"), ('⅙', "1/6"), ('⅚', "5/6"),
    ('⅛', "1/8"), ('⅜', "3/8"), ('⅝', "5/8"), ('⅞', "7/8"),
];
const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '￥'];
/// A number's own limit, with room for separators and a unit. Longer texts are not looked at.
const MAX_LENGTH: usize = 4000;

/// Whether `text` is written as a number, even one that is negative or out of range.
pub fn is_number(text: &str) -> bool {
    text.len() <= MAX_LENGTH && parse(text).err() != Some(QuantityError::NotANumber)
}

pub fn has_unit(text: &str) -> bool {
    parse(text).is_ok_and(|number| number.style.unit.is_some())
}

pub fn is_whole(text: &str) -> bool {
    parse(text).is_ok_and(|it| it.style.unit.is_none() && it.value.to_u64().is_some())
}

/// Reads a trimmed cell. Commas and points are judged by their places alone.
pub fn parse(text: &str) -> Result<Number, QuantityError> {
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

fn parse_spelled(text: &str) -> Result<Number, QuantityError> {
    // Spreadsheets mark text as ="12" or '12.
    let text = text.strip_prefix("=\"").and_then(|it| it.strip_suffix('"')).unwrap_or(text);
    // In '12' both marks are quotes, and the second is no foot.
    let unmarked = text.strip_prefix('\'').filter(|rest| {
        rest.split_once('\'')
            .is_none_or(|(_, after)| !after.is_empty() && !after.starts_with([',', ';', '\t']))
    });
    let text = trim(unmarked.unwrap_or(text).trim_matches(CURRENCIES));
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
        match (sign, FRACTIONS.iter().find(|&&(fraction, _)| fraction == sign)) {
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
