//! A number in an option.

use std::str::FromStr;

use windowpack_core::Quantity;
use windowpack_diagnostic::{Remark, note, quoted};

use crate::money::Money;
use crate::number::{self, Hint, Number, trim};
use crate::style::DecimalMark::Comma;
use crate::table::{Dimension, SizeUnit};

/// A size as typed: `96`, `1/8`, `6m`, `7' 3"`, `80:00` or `4.7GB`.
#[derive(Clone, Debug)]
pub struct Measure {
    #[doc(hidden)]
    pub number: Number,
    value: Quantity,
    /// The text, if it has a comma.
    with_comma: Option<String>,
    pub(crate) money: Money,
}

impl Measure {
    /// The value: in bytes if it has a unit of bytes, and else in its own last unit.
    pub fn value(&self) -> &Quantity {
        &self.value
    }

    /// The value as a cost, which has no unit. Bytes pass, for their number.
    pub fn to_cost(&self) -> Result<Quantity, String> {
        match self
            .number
            .style
            .unit
            .filter(|it| it.dimension() != Dimension::Bytes || it.is_letter_for_bytes())
        {
            Some(unit) => Err(format!(
                "a cost has no unit, but this one has {}",
                quoted(unit.symbol()).render()
            )),
            None => Ok(self.value.clone()),
        }
    }

    /// How it was read, if it has a comma, since that may have been meant to part several numbers.
    /// `noun` is what it measures.
    pub fn comma_note(&self, noun: &str) -> Option<String> {
        self.comma_remark(noun).map(|note| note.to_string())
    }

    /// The currency that stood beside it, if it is a cost.
    pub fn currency(&self) -> Option<&str> {
        self.money.currency.as_deref()
    }
}

#[doc(hidden)]
impl Measure {
    /// [`comma_note`](Self::comma_note) as a diagnostic.
    pub fn comma_remark(&self, noun: &str) -> Option<Remark> {
        let (text, value) = (quoted(self.with_comma.as_ref()?), &self.number.value);
        let unit = self.number.style.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        Some(note!(Comma; "the {} {} was read as the one number {}{}", noun, text, value, unit))
    }

    pub fn in_money(self, money: Money) -> Self {
        Self { money, ..self }
    }

    pub fn unit(&self) -> Option<SizeUnit> {
        self.number.style.unit
    }

    /// The value in millimetres, seconds, grams or bytes, if it has a unit.
    pub fn in_base_unit(&self) -> Quantity {
        &self.number.value * self.unit().map_or(&Quantity::ONE, SizeUnit::value)
    }

    /// About how much of this capacity a size takes, unless their units do not compare.
    pub fn share_taken_by(&self, size: f64, unit: Option<SizeUnit>) -> Option<f64> {
        let Some((own, unit)) = self.unit().zip(unit) else {
            return Some(size / self.value.to_f64());
        };
        let factor =
            unit.readings().find_map(|it| Some(it.per(own.reading_in(it.dimension())?)))?;
        Some(size * factor.to_f64() / self.number.value.to_f64())
    }

    /// The parts between its commas, if each could be a number of its own, as in `6,12`.
    pub fn as_several(&self) -> Option<Vec<&str>> {
        let parts: Vec<&str> = self.with_comma.as_ref()?.split([',', '，']).map(trim).collect();
        parts.iter().all(|it| !it.starts_with('0') && number::is_number(it)).then_some(parts)
    }

    /// The same number as an option without a comma.
    pub fn without_comma(&self) -> String {
        format!("{}{}", self.number.value, self.unit().map_or("", SizeUnit::symbol))
    }

    /// The same number, with the unit that `reread` gives for its own.
    pub fn with_unit(&self, reread: impl Fn(Option<SizeUnit>) -> Option<SizeUnit>) -> Self {
        let mut number = self.number.clone();
        number.style.unit = reread(number.style.unit);
        Self::new(number, self.with_comma.clone())
    }

    pub fn new(number: Number, with_comma: Option<String>) -> Self {
        let bytes = number.style.unit.filter(|unit| unit.dimension() == Dimension::Bytes);
        let value = bytes.map_or_else(|| number.value.clone(), |unit| &number.value * unit.value());
        Self { number, value, with_comma, money: Money::default() }
    }

    /// The value and what it counts, however it was spelled.
    fn key(&self) -> (&Quantity, Option<&Quantity>, Option<Dimension>) {
        let unit = self.number.style.unit;
        let scale =
            unit.filter(|unit| unit.dimension() != Dimension::Bytes).map(|unit| unit.value());
        (&self.value, scale, unit.map(|unit| unit.dimension()))
    }
}

impl PartialEq for Measure {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Measure {}

impl From<Quantity> for Measure {
    fn from(value: Quantity) -> Self {
        Self::new(value.into(), None)
    }
}

impl FromStr for Measure {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match number::parse(trim(text)) {
            Ok(Number { hint: Hint::Assumes(Comma), .. }) => {
                Err("it is ambiguous: the comma may mark thousands or decimals; leave it out or use a point".into())
            }
            Ok(number) => Ok(Self::new(number, text.contains([',', '，']).then(|| text.to_owned()))),
            Err(error) => Err(format!("it {error}; write one number such as 96, 0.3, 1/8, 6m, 80min or 4.7GB")),
        }
    }
}
