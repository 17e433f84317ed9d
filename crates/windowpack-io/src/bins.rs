//! Kinds of bin as people state them.

use std::str::FromStr;

use windowpack_core::{Bin, Quantity};

use crate::Measure;
use crate::error::quoted;

const TIMES: [char; 4] = ['x', 'X', '×', '*'];
/// Signs and codes that may stand beside a cost. Longer ones come before their endings.
const CURRENCIES: &str =
    "US$ R$ € $ £ ¥ ￥ ₩ ₹ ₽ ₺ 円 元 원 zł kč kr eur usd gbp chf jpy cny cad aud sek nok dkk pln";

/// A kind of bin, whose capacity may have a unit. It parses from `[COUNTx]CAPACITY[@COST]`, such as
/// `6m@24.90` or `3x4200mm`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatedBin {
    /// The capacity of one bin.
    pub capacity: Measure,
    /// The cost of one bin. Without it, a bin costs its capacity in the problem's unit.
    pub cost: Option<Measure>,
    /// The number in stock, if it is limited.
    pub count: Option<u64>,
    /// What reports call it.
    pub name: Option<String>,
    /// The group that it is kept for.
    pub group: Option<String>,
}

impl StatedBin {
    /// Any number of bins of `capacity`.
    pub fn new(capacity: Measure) -> Self {
        Self { capacity, cost: None, count: None, name: None, group: None }
    }

    /// The bin, given its capacity in the problem's unit.
    fn to_bin(&self, capacity: Quantity) -> Bin {
        let bin = Bin::new(capacity).with_count(self.count);
        let bin = self.cost.iter().fold(bin, |bin, cost| bin.with_cost(cost.value().clone()));
        self.group.iter().fold(bin, Bin::with_group)
    }
}

impl FromStr for StatedBin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (rest, cost) = text.split_once('@').map_or((text, None), |it| (it.0, Some(it.1)));
        let counted = rest.split_once(TIMES);
        let part = |noun: &str, text: &str, fault: String| {
            format!(
                "the {noun} {}: {fault}. The form is [COUNTx]CAPACITY[@COST], as in 3x4200mm@9.50",
                quoted(text)
            )
        };
        let count = counted.map(|(count, _)| {
            count
                .trim()
                .parse()
                .map_err(|_| part("count", count, "it is not a whole number".into()))
        });
        let capacity = counted.map_or(rest, |it| it.1);
        let cost = cost.map(|cost| parse_cost(cost).map_err(|fault| part("cost", cost, fault)));
        Ok(Self {
            count: count.transpose()?,
            cost: cost.transpose()?,
            ..Self::new(capacity.parse().map_err(|fault| part("capacity", capacity, fault))?)
        })
    }
}

/// A cost, which may have a currency but no unit.
pub fn parse_cost(text: &str) -> Result<Measure, String> {
    let cost: Measure = without_currency(text).0.parse()?;
    cost.to_cost().map(|_| cost)
}

/// The number in a cost such as `24,90 €`, and its currency.
pub(crate) fn without_currency(text: &str) -> (&str, Option<&'static str>) {
    let text = text.trim();
    let strip = |sign: &'static str| {
        let is_sign = |part: &str| part.to_lowercase() == sign.to_lowercase();
        let before = text.split_at_checked(sign.len()).filter(|it| is_sign(it.0)).map(|it| it.1);
        let at = text.len().checked_sub(sign.len())?;
        let after = text.split_at_checked(at).filter(|it| is_sign(it.1)).map(|it| it.0);
        Some((before.or(after)?.trim(), Some(sign)))
    };
    CURRENCIES.split(' ').find_map(strip).unwrap_or((text, None))
}

/// The bins of `stated`, given their `capacities` in the problem's unit, and notes on what was assumed.
pub fn to_bins(stated: &[StatedBin], capacities: Vec<Quantity>) -> (Vec<Bin>, Vec<String>) {
    let bins: Vec<Bin> =
        stated.iter().zip(capacities).map(|(it, capacity)| it.to_bin(capacity)).collect();
    let costs = || stated.iter().filter_map(|it| it.cost.as_ref());
    let mut notes = Vec::from_iter(costs().find_map(|cost| cost.comma_note("cost")));
    if let Some(bin) =
        stated.iter().position(|it| it.cost.is_none()).filter(|_| costs().count() > 0)
    {
        notes.push(format!(
            "{} kind(s) of bin have no cost, so each costs its capacity: {} for kind {bin}; give 0 for bins that are paid for",
            stated.len() - costs().count(),
            bins[bin].cost()
        ));
    }
    (bins, notes)
}
