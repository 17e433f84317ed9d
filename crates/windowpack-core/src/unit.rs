//! Turning exact quantities into integers.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use crate::quantity::{Quantity, Repr, power_of_ten};

/// The most units in a bin's capacity or cost. Four such values add up without overflow.
pub const MAX_UNITS: u64 = 4_000_000_000_000_000_000;

/// Powers of ten either side of zero whose factor is kept: enough for any measured value.
const CACHED_EXPONENTS: i16 = 48;

/// A measuring unit: counts how often it goes into a quantity.
#[derive(Clone, Debug)]
pub struct Unit {
    length: BigRational,
    exact: Quantity,
    /// `10^exponent / length` in machine integers, which spares most items big arithmetic.
    factors: Vec<OnceLock<Option<(u64, u128)>>>,
}

impl PartialEq for Unit {
    fn eq(&self, other: &Self) -> bool {
        self.exact == other.exact
    }
}

impl Eq for Unit {}

impl Unit {
    /// A unit of the given length, or `None` for zero.
    pub fn new(length: &Quantity) -> Option<Self> {
        (!length.is_zero()).then(|| Self::from_ratio(length.to_ratio()))
    }

    fn from_ratio(length: BigRational) -> Self {
        Self {
            exact: Quantity::from_ratio(length.clone()),
            length,
            factors: vec![OnceLock::new(); 2 * CACHED_EXPONENTS as usize],
        }
    }

    /// The greatest common divisor of `parts`. Where `whole` would hold more than [`MAX_UNITS`] of
    /// it, the finest power of ten that keeps within that limit.
    pub fn measuring<'a>(whole: &Quantity, parts: impl IntoIterator<Item = &'a Quantity>) -> Self {
        let whole = if whole.is_zero() { Quantity::ONE.to_ratio() } else { whole.to_ratio() };
        let finest = &whole / BigInt::from(MAX_UNITS);
        let join = |divisor: BigRational, part: &BigRational| {
            if !divisor.is_zero() && divisor < finest {
                return divisor;
            }
            BigRational::new(divisor.numer().gcd(part.numer()), divisor.denom().lcm(part.denom()))
        };
        let mut divisor = BigRational::zero();
        let mut by_exponent = BTreeMap::<i16, u64>::new();
        // Once a power of ten is a part's divisor, parts with that exponent or a higher one add nothing.
        let mut settled_from = i16::MAX;
        for part in parts {
            match &part.0 {
                Repr::Decimal { exponent, .. } if *exponent >= settled_from => {}
                Repr::Decimal { digits, exponent } => {
                    let common = by_exponent.entry(*exponent).or_default();
                    *common = common.gcd(digits);
                    settled_from = if *common == 1 { *exponent } else { settled_from };
                }
                Repr::Ratio(ratio) => divisor = join(divisor, ratio),
            }
        }
        for (exponent, digits) in by_exponent {
            divisor = join(divisor, &(power_of_ten(exponent.into()) * BigInt::from(digits)));
        }
        if divisor.is_zero() {
            return Self::from_ratio(whole);
        }
        if divisor < finest {
            // A bit is 0.30103 digits, so this starts a little below the power that is sought.
            let bits = finest.numer().bits() as i64 - finest.denom().bits() as i64;
            divisor = power_of_ten((bits * 30_103 / 100_000) as i32 - 2);
            while divisor < finest {
                divisor *= BigInt::from(10);
            }
        }
        Self::from_ratio(divisor)
    }

    /// The length of `units` units.
    pub fn times(&self, units: u128) -> Quantity {
        Quantity::from_ratio(&self.length * BigInt::from(units))
    }

    /// Whole units in `quantity`, at most `u64::MAX`.
    #[inline]
    pub fn floor(&self, quantity: &Quantity) -> u64 {
        self.divide(quantity).0
    }

    /// Units needed to cover `quantity`, at most `u64::MAX`.
    #[inline]
    pub fn ceil(&self, quantity: &Quantity) -> u64 {
        let (units, exact) = self.divide(quantity);
        units.saturating_add(u64::from(!exact))
    }

    /// The least multiple of this unit that covers `quantity`.
    #[doc(hidden)]
    pub fn round_up(&self, quantity: &Quantity) -> Quantity {
        match self.ceil(quantity) {
            u64::MAX => {
                Quantity::from_ratio((quantity.to_ratio() / &self.length).ceil() * &self.length)
            }
            units => &self.exact * &units.into(),
        }
    }

    #[inline]
    fn divide(&self, quantity: &Quantity) -> (u64, bool) {
        if let Repr::Decimal { digits, exponent } = quantity.0
            && let Some((above, below)) = self.factor(exponent)
        {
            let scaled = u128::from(digits) * u128::from(above);
            let (units, rest) = if below == 1 { (scaled, 0) } else { scaled.div_rem(&below) };
            return (units.try_into().unwrap_or(u64::MAX), rest == 0);
        }
        self.divide_ratio(quantity)
    }

    #[cold]
    fn divide_ratio(&self, quantity: &Quantity) -> (u64, bool) {
        let units = quantity.to_ratio() / &self.length;
        (units.to_integer().to_u64().unwrap_or(u64::MAX), units.is_integer())
    }

    #[inline]
    fn factor(&self, exponent: i16) -> Option<(u64, u128)> {
        let index = usize::try_from(exponent.checked_add(CACHED_EXPONENTS)?).ok()?;
        *self.factors.get(index)?.get_or_init(|| {
            let factor = power_of_ten(exponent.into()) / &self.length;
            Some((factor.numer().to_u64()?, factor.denom().to_u128()?))
        })
    }
}
