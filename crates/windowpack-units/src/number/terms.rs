//! Numbers with units: `900 mm`, `7' 3 1/2"`, `7m30s` and `4:16`.

use windowpack_core::Quantity;
use windowpack_core::QuantityError::{self, NotANumber};

use super::digits::{Hint, Number, parse_digits};
use crate::style::{Form, Style};
use crate::table::{Dimension, SizeUnit};

const FOOT_MARKS: [char; 4] = ['\'', '’', '′', '‘'];
const INCH_MARKS: [char; 4] = ['"', '”', '″', '“'];
/// The unit of a last number that has none, by the unit before it: `5'10` and `1h30`.
const IMPLIED: [(&str, &str); 3] = [("'", "\""), ("ft", "in"), ("h", "min")];

type Term = (Number, Option<SizeUnit>);

/// Reads ASCII digits with any units.
pub(super) fn parse(text: &str) -> Result<Number, QuantityError> {
    let (digits, unit, mut rest) = split_term(text)?;
    if digits.contains(':') && rest.is_empty() {
        return parse_clock(digits, unit);
    }
    let mut number = parse_digits(digits)?;
    if rest.is_empty() {
        number.style.unit = unit;
        return Ok(number);
    }
    let mut terms = vec![(number, unit)];
    while !rest.is_empty() {
        let (digits, unit, after) = split_term(rest.trim_start_matches([' ', '-']))?;
        let before = terms.last().and_then(|&(_, unit)| unit).map(SizeUnit::symbol);
        let implied = IMPLIED.into_iter().find(|&(larger, _)| Some(larger) == before);
        let implied = implied.map(|(_, smaller)| SizeUnit::of(smaller));
        terms.push((parse_digits(digits)?, unit.or(implied)));
        rest = after;
    }
    add_up(terms)
}

/// The first number's digits, its unit, and the text after that.
fn split_term(text: &str) -> Result<(&str, Option<SizeUnit>, &str), QuantityError> {
    let in_unit = |sign: char| {
        sign.is_alphabetic()
            || FOOT_MARKS.contains(&sign)
            || INCH_MARKS.contains(&sign)
            || ('㎀'..='㏟').contains(&sign)
    };
    let digits_at = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let starts_unit = |&(at, sign): &(usize, char)| {
        let after = &text[at + sign.len_utf8()..];
        let is_exponent =
            matches!(sign, 'e' | 'E') && digits_at(after.trim_start_matches(['+', '-'])) > 0;
        // The Swiss write 1'250.
        let groups_thousands =
            FOOT_MARKS.contains(&sign) && digits_at(after) == 3 && !text.contains(INCH_MARKS);
        in_unit(sign) && !is_exponent && !groups_thousands
    };
    let Some((start, _)) = text.char_indices().find(starts_unit) else {
        return Ok((text, None, ""));
    };
    let rest = text[start..].trim_start_matches(in_unit);
    if let Some(unit) =
        SizeUnit::from_name(&text[start..]).filter(|it| it.dimension() == Dimension::Volume)
    {
        return Ok((text[..start].trim_end(), Some(unit), ""));
    }
    let unit = SizeUnit::from_name(&text[start..text.len() - rest.len()]).ok_or(NotANumber)?;
    let abbreviated = rest.strip_prefix('.').filter(|after| digits_at(after) == 0);
    Ok((text[..start].trim_end(), Some(unit), abbreviated.unwrap_or(rest)))
}

/// `4:16` is minutes and seconds, unless it is followed by hours; `1:02:30` has all three.
fn parse_clock(digits: &str, unit: Option<SizeUnit>) -> Result<Number, QuantityError> {
    let parts: Vec<&str> = digits.split(':').collect();
    let unit =
        unit.map(|it| it.reading_in(Dimension::Time).map(SizeUnit::symbol).ok_or(NotANumber));
    let symbols: &[&str] = match (parts.len(), unit.transpose()?) {
        (2, None | Some("min")) => &["min", "s"],
        (2, Some("h")) => &["h", "min"],
        (3, None | Some("h")) => &["h", "min", "s"],
        _ => return Err(NotANumber),
    };
    // "1:2" is a scale rather than a time.
    if parts[1..].iter().any(|part| part.bytes().take_while(u8::is_ascii_digit).count() != 2) {
        return Err(NotANumber);
    }
    let term = |(part, symbol): (&str, &&str)| {
        let value: Quantity = part.replace(',', ".").parse()?;
        Ok((value.into(), Some(SizeUnit::of(symbol))))
    };
    let sum = add_up(parts.into_iter().zip(symbols).map(term).collect::<Result<_, _>>()?)?;
    Ok(Number { style: Style { form: Form::Clock, ..sum.style }, ..sum })
}

/// The sum of whole terms in falling units, and a last one, each less than one of the unit before.
fn add_up(terms: Vec<Term>) -> Result<Number, QuantityError> {
    let all_in = |dimension| {
        terms.iter().map(|&(_, unit)| unit?.reading_in(dimension)).collect::<Option<Vec<_>>>()
    };
    let dimensions = [Dimension::Length, Dimension::Time, Dimension::Weight];
    let units = dimensions.into_iter().find_map(all_in).ok_or(NotANumber)?;
    let mut numbers = terms.into_iter().map(|(number, _)| number);
    let mut sum = numbers.next().ok_or(NotANumber)?;
    for (number, pair) in numbers.zip(units.windows(2)) {
        let per = pair[0].per(pair[1]);
        let is_whole = sum.hint == Hint::None && sum.value.to_u64().is_some();
        if !is_whole || per <= Quantity::ONE || number.value >= per {
            return Err(NotANumber);
        }
        // Such a term is too small to have a thousands separator.
        let hint =
            if let Hint::Assumes(mark) = number.hint { Hint::Shows(mark) } else { number.hint };
        sum = Number { value: &(&sum.value * &per) + &number.value, hint, ..number };
    }
    (sum.style.larger, sum.style.unit) = (units.first().copied(), units.last().copied());
    Ok(sum)
}
