//! How a number is written.

use std::str::FromStr;

use crate::table::SizeUnit;

/// The sign before the decimals. The other one then separates thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err("expected point or comma"),
        }
    }
}

/// How a number was written. The default is a plain number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct Style {
    /// The unit that its value counts: the last, where it has several.
    pub unit: Option<SizeUnit>,
    /// The first of several units, as in `7' 3"` or `4:16`.
    pub larger: Option<SizeUnit>,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub enum Form {
    #[default]
    Decimal,
    Fraction,
    Clock,
}
