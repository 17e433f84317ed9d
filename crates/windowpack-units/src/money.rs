//! Currencies, and how an amount of money is written.

use windowpack_core::Quantity;
use windowpack_diagnostic::{Remark, note};

/// Signs and codes that may stand beside a cost. Longer ones come before their endings.
const CURRENCIES: &str = "US$ R$ € $ £ ¥ ￥ ₩ ₹ ₽ ₺ 円 元 원 zł Kč kr EUR USD GBP CHF JPY CNY CAD AUD NZD SEK \
     NOK DKK PLN CZK HUF INR ZAR BRL MXN";
/// Each entry has signs, and the codes of the currencies that they may stand for.
const SPELLINGS: [&str; 7] = [
    "€ EUR",
    "$ US$ USD CAD AUD NZD MXN",
    "£ GBP",
    "¥ ￥ 円 元 JPY CNY",
    "kr SEK NOK DKK",
    "zł PLN",
    "Kč CZK",
];
const WITHOUT_CENTS: &str = "¥ ￥ 円 ₩ 원 JPY";
const BEFORE_THE_NUMBER: [char; 7] = ['$', '£', '¥', '￥', '₩', '₹', '₺'];

/// How a cost was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Money {
    pub currency: Option<String>,
    pub decimal_comma: bool,
}

pub(crate) fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|it| it == word)
}

impl Money {
    /// How all of `costs` were written, and a note if they are in different currencies.
    pub fn of<'a>(costs: impl Iterator<Item = &'a Self> + Clone) -> (Self, Option<Remark>) {
        let mut currencies = costs.clone().filter_map(|it| it.currency.as_deref());
        let first = currencies.clone().next();
        let is_code = |it: &str| it.bytes().all(|it| it.is_ascii_uppercase());
        let is_same = |a: &str, b: &str| {
            let share_sign = SPELLINGS.iter().any(|it| is_in(it, a) && is_in(it, b));
            a == b || share_sign && !(is_code(a) && is_code(b))
        };
        let surest = currencies.clone().find(|it| is_code(it)).or(first);
        let other = surest.and_then(|surest| currencies.find(|it| !is_same(surest, it)));
        let note = surest.zip(other).map(|(first, other)| {
            note!(MixedCurrencies; "costs in {} and in {} are added up as they stand; convert them to one currency", first, other)
        });
        let currency = first.filter(|_| note.is_none()).map(String::from);
        (Self { currency, decimal_comma: costs.into_iter().any(|it| it.decimal_comma) }, note)
    }

    /// The decimals of its smallest coin.
    pub fn decimals(&self) -> u32 {
        if self.currency.as_ref().is_some_and(|it| is_in(WITHOUT_CENTS, it)) { 0 } else { 2 }
    }

    /// Such as `$355.20` or `355,20 €`, with every decimal that `amount` has.
    pub fn write(&self, amount: &Quantity) -> String {
        let digits = amount.to_string();
        let (whole, decimals) = digits.split_once('.').unwrap_or((&digits, ""));
        let decimals = format!("{decimals:0<width$}", width = self.decimals() as usize);
        let mark = if decimals.is_empty() {
            ""
        } else if self.decimal_comma {
            ","
        } else {
            "."
        };
        let [before, after] = self.affixes();
        format!("{before}{whole}{mark}{decimals}{after}")
    }

    /// What stands before the digits of an amount, and after them.
    #[doc(hidden)]
    pub fn affixes(&self) -> [String; 2] {
        match self.currency.as_deref() {
            None => Default::default(),
            Some(sign)
                if sign.ends_with(BEFORE_THE_NUMBER) || sign == "€" && !self.decimal_comma =>
            {
                [sign.into(), String::new()]
            }
            Some(sign) => [String::new(), format!("\u{a0}{sign}")],
        }
    }
}

/// `amount` to the nearest number with so many `decimals`.
pub fn rounded(amount: &Quantity, decimals: u32) -> Quantity {
    let share = |amount: Quantity, parts: u64| amount.checked_div(&parts.into()).unwrap_or(amount);
    let parts = 10u64.pow(decimals);
    share((&(amount * &parts.into()) + &share(Quantity::ONE, 2)).floor(), parts)
}

/// The number in a cost such as `24,90 €`, and its currency.
pub fn without_currency(text: &str) -> (&str, Option<&'static str>) {
    let text = text.trim();
    let strip = |sign: &'static str| {
        let is_sign = |part: &str| part.to_lowercase() == sign.to_lowercase();
        let before = text.split_at_checked(sign.len()).filter(|(start, _)| is_sign(start));
        let at = text.len().checked_sub(sign.len())?;
        let after = text.split_at_checked(at).filter(|(_, end)| is_sign(end));
        let number = before.map(|(_, rest)| rest).or(after.map(|(rest, _)| rest))?;
        Some((number.trim(), Some(sign)))
    };
    CURRENCIES.split(' ').find_map(strip).unwrap_or((text, None))
}

/// The currency that a header such as "Price (EUR)" or "€/m" names.
pub fn currency_in(header: &str) -> Option<&'static str> {
    let words = header.split([' ', '_', '(', ')', '[', ']', '/', ',']).map(without_currency);
    words.filter(|(rest, _)| rest.is_empty()).find_map(|(_, sign)| sign)
}
