//! Writing sizes as they came in.

use std::sync::LazyLock;

use windowpack_core::{Item, Quantity};
use windowpack_diagnostic::{Remark, printable};

use crate::measure::Measure;
use crate::money::{Money, currency_in};
use crate::number::Number;
use crate::style::{Form, Style};
use crate::table::{Dimension, SizeUnit};

/// Rulers have no other fractions, so those are written as decimals.
const DENOMINATORS: [u64; 14] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 32, 64, 128];
/// A figure without an exact decimal form is cut to this many parts of its unit.
const ROUNDED_LENGTH: u64 = 1000;
/// Bytes are cut to this many, as tools that show them do.
const ROUNDED_BYTES: u64 = 100;
/// Feet and inches, in marks and in letters.
const IMPERIAL: [(&str, &str); 2] = [("'", "\""), ("ft", "in")];

/// The units and the notation of an instance's sizes. The default writes plain numbers.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    /// The unit of the instance's numbers.
    pub(crate) unit: Option<SizeUnit>,
    /// The unit of the numbers that were written without one.
    pub(crate) bare: Option<SizeUnit>,
    /// By item, up to the last that is not a plain number.
    pub(crate) styles: Vec<Style>,
    /// Of the settings that are measured like sizes, each with its name.
    pub(crate) settings: Vec<(&'static str, Style)>,
    /// By kind of bin.
    pub(crate) capacities: Vec<Style>,
    /// For figures that nobody wrote, such as waste.
    pub(crate) common: Style,
    pub(crate) decimal_comma: bool,
    pub(crate) money: Money,
    /// Those of the resources after the first.
    #[doc(hidden)]
    pub further: Vec<Notation>,
}

static PLAIN: LazyLock<Notation> = LazyLock::new(Notation::default);

impl Notation {
    /// The notation of one of several resources. Its own methods are about the first.
    pub fn of(&self, resource: usize) -> &Self {
        resource.checked_sub(1).map_or(self, |further| self.further.get(further).unwrap_or(&PLAIN))
    }

    /// The unit of the instance's sizes, capacity and kerf, if they have one.
    pub fn unit(&self) -> Option<SizeUnit> {
        self.unit
    }

    /// `size` as `item` was written.
    pub fn size(&self, item: usize, size: &Quantity) -> String {
        self.write(size, self.settled(self.styles.get(item).copied().unwrap_or_default()))
    }

    /// A figure such as waste, in the manner of the sizes. Bytes are cut to two decimals of a unit
    /// that suits them.
    pub fn amount(&self, value: &Quantity) -> String {
        let (Some(unit), Some(scale)) =
            (self.unit.filter(|_| self.is_in_bytes()), self.common.unit)
        else {
            return self.write(value, self.common);
        };
        let bytes = value * unit.value();
        let scales = SizeUnit::byte_scale(scale.is_binary()).filter(|_| scale.symbol() != "B");
        let suited = scales.rev().find(|it| *it.value() <= bytes).unwrap_or(SizeUnit::of("B"));
        format!("{} {suited}", self.decimal(&cut(&divided(&bytes, suited.value()), ROUNDED_BYTES)))
    }

    /// `capacity` as that of the kind `bin` was written.
    pub fn capacity(&self, bin: usize, capacity: &Quantity) -> String {
        self.write(capacity, self.settled(self.capacities.get(bin).copied().unwrap_or_default()))
    }
}

#[doc(hidden)]
impl Notation {
    pub fn plain() -> &'static Self {
        &PLAIN
    }

    /// The `sizes` of `item` as they were written, with commas between them.
    pub fn sizes(&self, item: usize, sizes: &[Quantity]) -> String {
        let sizes = sizes.iter().enumerate().map(|(at, size)| self.of(at).size(item, size));
        sizes.collect::<Vec<_>>().join(if self.decimal_comma { "; " } else { ", " })
    }

    /// Makes it the notation of other items, each written like the one at its origin or else like most.
    pub fn keep(&mut self, origins: &[Option<usize>]) {
        let style = |origin: Option<usize>| {
            origin.map_or(self.common, |it| self.styles.get(it).copied().unwrap_or_default())
        };
        // One more serves for a size that no item has.
        let origins_and_one = origins.iter().copied().chain([None]);
        self.styles = origins_and_one.take_while(|_| !self.styles.is_empty()).map(style).collect();
        self.further.iter_mut().for_each(|it| it.keep(origins));
    }

    /// `value` as the setting with this `name` was written.
    pub fn setting(&self, name: &str, value: &Quantity) -> String {
        let found = self.settings.iter().find(|(setting, _)| *setting == name);
        self.write(value, self.settled(found.map(|&(_, style)| style).unwrap_or_default()))
    }

    /// `value` in the unit of the kind `bin`, or else the problem's, so that it reads back exactly.
    pub fn exact(&self, bin: Option<usize>, value: &Quantity) -> String {
        let Some(unit) = self.unit else { return self.exact_number(value) };
        let own = bin.and_then(|bin| self.settled(*self.capacities.get(bin)?).unit);
        let own = own.unwrap_or(unit);
        format!("{} {own}", self.exact_number(&divided(&(value * unit.value()), own.value())))
    }

    /// Three decimals could be taken for thousands, so they get a fourth.
    pub fn exact_number(&self, value: &Quantity) -> String {
        let has_three =
            value.to_string().split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
        let number = self.decimal(value) + if has_three { "0" } else { "" };
        // A stock can have a decimal comma where the order has none.
        if self.money.decimal_comma { number.replace('.', ",") } else { number }
    }

    /// `cost` with its currency, if that reads back.
    pub fn exact_cost(&self, cost: &Quantity) -> String {
        let currency = self
            .money
            .currency
            .as_deref()
            .filter(|sign| currency_in(sign).is_some() && !cost.is_zero());
        self.exact_number(cost) + &currency.map(|sign| format!(" {sign}")).unwrap_or_default()
    }

    /// Whether it says more than the numbers do.
    pub fn is_special(&self) -> bool {
        self.unit.is_some() || self.common.form != Form::Decimal || !self.styles.is_empty()
    }

    /// Writes money as `costs` were written, or in this `currency`. Returns a note if they have several.
    pub fn adopt_money<'a>(
        &mut self,
        costs: impl Iterator<Item = &'a Measure> + Clone,
        currency: Option<&str>,
    ) -> Option<Remark> {
        let (money, note) = Money::of(costs.map(|cost| &cost.money));
        let currency = currency.map(|it| printable(it.trim()).into()).or(money.currency);
        self.money = Money { currency, decimal_comma: money.decimal_comma || self.decimal_comma };
        self.further.iter_mut().for_each(|it| it.money = self.money.clone());
        note
    }

    pub fn money(&self) -> &Money {
        &self.money
    }

    /// `None` without a unit.
    pub fn is_in_lengths(&self) -> Option<bool> {
        self.unit.map(|unit| unit.dimension() == Dimension::Length)
    }

    pub fn is_in_bytes(&self) -> bool {
        self.unit.is_some_and(|unit| unit.dimension() == Dimension::Bytes)
    }

    /// `number` in the instance's unit, unless it measures something else.
    pub fn value_of(&self, number: &Number) -> Option<Quantity> {
        match (self.settled(number.style).unit, self.unit) {
            (Some(own), Some(unit)) => {
                (own.dimension() == unit.dimension()).then(|| &number.value * &own.per(unit))
            }
            (own, _) => own.is_none().then(|| number.value.clone()),
        }
    }

    /// `style` with what it left open decided by the problem.
    fn settled(&self, style: Style) -> Style {
        let Some(bare) = self.bare else { return style };
        let unit = style.unit.map_or(bare, |it| it.reading_in(bare.dimension()).unwrap_or(it));
        // Under a header in hours, 4:16 is hours and minutes.
        if style.form == Form::Clock
            && bare.symbol() == "h"
            && style.larger.is_some_and(|it| it.symbol() == "min")
        {
            return Style { unit: style.larger, larger: Some(bare), ..style };
        }
        Style { unit: Some(unit), ..style }
    }

    /// The style for [`amount`](Self::amount), given the `written` ones of `items` in their own units.
    pub fn common_style(&self, written: impl Iterator<Item = Style>, items: &[Item]) -> Style {
        let written: Vec<Style> = written.map(|style| self.settled(style)).collect();
        let settings = self.settings.iter().map(|(_, style)| style);
        let rules =
            || self.capacities.iter().chain(settings.clone()).map(|&style| self.settled(style));
        let all = || written.iter().copied().chain(rules());
        let mut common = Style { unit: self.bare, ..Style::default() };
        if self.is_in_bytes() {
            let mut units = self.bare.into_iter().chain(all().filter_map(|style| style.unit));
            return Style { unit: units.find(|unit| unit.symbol() != "B").or(self.bare), ..common };
        }
        let compound = |style: &&Style| {
            style.larger.is_some() && (style.unit == self.bare || style.form == Form::Clock)
        };
        if let Some(&longest) =
            written.iter().filter(compound).max_by_key(|it| it.larger.map(SizeUnit::value))
        {
            common = longest;
        }
        if common.form == Form::Clock {
            return common;
        }
        let symbol = common.unit.map_or("", SizeUnit::symbol);
        let is_imperial = IMPERIAL.iter().any(|&(foot, inch)| symbol == foot || symbol == inch);
        let has_decimals = |(index, item): (usize, &Item)| {
            self.styles.get(index).is_none_or(|it| it.form == Form::Decimal)
                && item.size().to_u64().is_none()
        };
        // Fractions of an inch are no reason to write those of a millimetre.
        let wants_fractions = is_imperial
            || all().any(|style| style.form == Form::Fraction && style.unit == common.unit);
        if !wants_fractions || items.iter().enumerate().any(has_decimals) {
            return Style { form: Form::Decimal, ..common };
        }
        // Fractions are used for inches, but not for feet.
        if let Some((_, inch)) = IMPERIAL.into_iter().find(|&(foot, _)| foot == symbol) {
            (common.larger, common.unit) = (common.unit, Some(SizeUnit::of(inch)));
        }
        Style { form: Form::Fraction, ..common }
    }

    fn write(&self, value: &Quantity, style: Style) -> String {
        let (Some(from), Some(unit)) = (self.unit, style.unit) else {
            return self.digits(value, style.form);
        };
        let mut rest = if from == unit {
            value.clone()
        } else {
            divided(&(value * from.value()), unit.value())
        };
        let Some(larger) = style.larger else { return term(self.digits(&rest, style.form), unit) };

        let minutes = (larger.symbol() == "h" && unit.symbol() == "s").then(|| SizeUnit::of("min"));
        let mut terms = Vec::new();
        for each in [larger].into_iter().chain(minutes) {
            let whole = divided(&rest, &each.per(unit)).floor();
            rest = rest.saturating_sub(&(&whole * &each.per(unit)));
            terms.push((whole, each));
        }
        terms.push((rest, unit));
        if style.form == Form::Clock {
            return self.clock(&terms);
        }
        let is_zero = terms.iter().all(|(value, _)| value.is_zero());
        terms.retain(|(value, own)| !value.is_zero() || is_zero && *own == unit);
        let terms =
            terms.into_iter().map(|(count, unit)| term(self.digits(&count, style.form), unit));
        terms.collect::<Vec<_>>().join(" ")
    }

    fn clock(&self, terms: &[(Quantity, SizeUnit)]) -> String {
        let terms = if terms.len() == 3 && terms[0].0.is_zero() { &terms[1..] } else { terms };
        let part = |(index, (count, _)): (usize, &(Quantity, SizeUnit))| {
            let padding = if index > 0 && *count < 10.into() { "0" } else { "" };
            format!("{padding}{}", self.decimal(&cut(count, ROUNDED_LENGTH)))
        };
        terms.iter().enumerate().map(part).collect::<Vec<_>>().join(":")
    }

    fn digits(&self, value: &Quantity, form: Form) -> String {
        match (form == Form::Fraction).then(|| mixed_fraction(value)).flatten() {
            Some(fraction) => fraction,
            None if value.is_decimal() || self.unit.is_none() => self.decimal(value),
            None => format!("~{}", self.decimal(&cut(value, ROUNDED_LENGTH))),
        }
    }

    fn decimal(&self, value: &Quantity) -> String {
        let text = value.to_string();
        if self.decimal_comma { text.replace('.', ",") } else { text }
    }
}

fn term(digits: String, unit: SizeUnit) -> String {
    let space = if unit.symbol().starts_with(char::is_alphabetic) { " " } else { "" };
    format!("{digits}{space}{unit}")
}

fn divided(value: &Quantity, divisor: &Quantity) -> Quantity {
    value.checked_div(divisor).expect("no unit is zero")
}

/// `value` rounded down to a multiple of 1/`parts`.
fn cut(value: &Quantity, parts: u64) -> Quantity {
    divided(&(value * &parts.into()).floor(), &parts.into())
}

/// Such as `22 7/8`, if `value` is not whole and has a small denominator.
fn mixed_fraction(value: &Quantity) -> Option<String> {
    let whole = value.floor();
    let part = (whole != *value).then(|| value.saturating_sub(&whole))?;
    let near = |below: &u64| {
        let above = part.to_f64() * *below as f64;
        (above - above.round()).abs() < 1e-6
    };
    // The float only proposes a denominator.
    let below = DENOMINATORS.into_iter().find(near)?;
    let fraction = format!("{}/{below}", (&part * &below.into()).to_u64()?);
    Some(if whole.is_zero() { fraction } else { format!("{whole} {fraction}") })
}
