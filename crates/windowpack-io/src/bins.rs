//! Kinds of bin as people state them.

use std::str::FromStr;

use windowpack_core::{Bin, Quantity};

use crate::Measure;
use crate::error::quoted;
use crate::resources::{find, parse_resources};

const TIMES: [char; 4] = ['x', 'X', '×', '*'];
/// Signs and codes that may stand beside a cost. Longer ones come before their endings.
const CURRENCIES: &str =
    "US$ R$ € $ £ ¥ ￥ ₩ ₹ ₽ ₺ 円 元 원 zł kč kr eur usd gbp chf jpy cny cad aud sek nok dkk pln";

const PERIODS: [&str; 4] = ["hour hourly hr h", "day daily", "month monthly mo", "year yearly yr"];

/// A kind of bin, whose capacity may have a unit. It parses from `[COUNTx]CAPACITY[@COST]`, such as
/// `6m@24.90`, `3x4200mm` or `3xcpu=8,memory=32GiB@0.38`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatedBin {
    /// The capacity of one bin; of several resources, in the first.
    pub capacity: Measure,
    /// The cost of one bin. Without it, a bin costs its capacity in the problem's unit, or 1 if there are
    /// several resources.
    pub cost: Option<Measure>,
    /// The number in stock, if it is limited.
    pub count: Option<u64>,
    /// What reports call it.
    pub name: Option<String>,
    /// The group that it is kept for.
    pub group: Option<String>,
    /// Where resources have names, the capacity in each. They then take the place of `capacity`.
    pub resources: Vec<(String, Measure)>,
    /// The other numbers in a table of bins. Each is a resource if the items have a column for it.
    pub(crate) extras: Vec<(String, Measure)>,
}

impl StatedBin {
    /// Any number of bins of `capacity`.
    pub fn new(capacity: Measure) -> Self {
        let (resources, extras) = Default::default();
        Self { capacity, cost: None, count: None, name: None, group: None, resources, extras }
    }

    /// Any number of bins with a capacity for each resource, by its name.
    pub fn of_resources(resources: Vec<(String, Measure)>) -> Self {
        let first = resources.first().map_or(Quantity::ZERO.into(), |it| it.1.clone());
        Self { resources, ..Self::new(first) }
    }

    /// The bin, given its capacities in the problem's units.
    fn to_bin(&self, capacities: &[Quantity]) -> Bin {
        let bin = Bin::of_capacities(capacities.iter().cloned()).with_count(self.count);
        let bin = self.cost.iter().fold(bin, |bin, cost| bin.with_cost(cost.value().clone()));
        self.group.iter().fold(bin, Bin::with_group)
    }
}

impl FromStr for StatedBin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (rest, cost) = text.split_once('@').map_or((text, None), |it| (it.0, Some(it.1)));
        let has_names = rest.contains('=');
        // The name of a resource may have an x of its own.
        let counted =
            rest.split_once(TIMES).filter(|it| !has_names || it.0.trim().parse::<u64>().is_ok());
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
        let (count, cost) = (count.transpose()?, cost.transpose()?);
        let bin = match has_names {
            true => parse_resources(capacity).map(Self::of_resources)?,
            false => {
                Self::new(capacity.parse().map_err(|fault| part("capacity", capacity, fault))?)
            }
        };
        Ok(Self { count, cost, ..bin })
    }
}

/// A cost, which may have a currency but no unit.
pub fn parse_cost(text: &str) -> Result<Measure, String> {
    let cost: Measure = without_currency(text).0.parse()?;
    cost.to_cost().map(|_| cost)
}

/// A rent such as `$0.19 per hour` or `150/mo` without its period, and the words for that period.
pub(crate) fn without_period(text: &str) -> (&str, Option<&'static str>) {
    let split = || {
        let (before, word) = text.split_at(text.rfind(['/', ' '])? + 1);
        let (before, word) = (before.trim_end(), word.to_lowercase());
        let period = PERIODS.into_iter().find(|words| words.split(' ').any(|it| it == word))?;
        let price = before.strip_suffix('/').or(before.strip_suffix(" per"));
        Some((price.or(word.ends_with("ly").then_some(before))?, Some(period)))
    };
    split().unwrap_or((text, None))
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

/// The resources that any of `bins` names, in order.
pub fn resource_names(bins: &[StatedBin]) -> Vec<String> {
    let mut names = Vec::<String>::new();
    for bin in bins {
        // Two resources of one kind are different, however alike their names are.
        let earlier = names.len();
        let own = bin.resources.iter().map(|it| &it.0);
        let new: Vec<String> =
            own.filter(|it| find(it, names[..earlier].iter()).is_none()).cloned().collect();
        names.extend(new);
    }
    names
}

/// The capacities of each of `bins` in turn, in the resources with these `names` if there are any.
pub fn capacities_of(bins: &[StatedBin], names: &[String]) -> Result<Vec<Measure>, String> {
    let mut capacities = Vec::new();
    for (index, bin) in bins.iter().enumerate() {
        let stated: Vec<_> = bin.resources.iter().chain(&bin.extras).collect();
        if names.is_empty() || names.len() == 1 && stated.is_empty() {
            capacities.push(bin.capacity.clone());
            continue;
        }
        for name in names {
            let kind = if bins.len() > 1 { format!("bin {index} has") } else { "there is".into() };
            let found = find(name, stated.iter().map(|it| &it.0));
            let found = found
                .ok_or_else(|| format!("{kind} no capacity for the resource {}", quoted(name)))?;
            capacities.push(stated[found].1.clone());
        }
    }
    Ok(capacities)
}

/// The bins of `stated`, given their `capacities` in the problem's units, and notes on what was assumed.
pub fn to_bins(stated: &[StatedBin], capacities: Vec<Quantity>) -> (Vec<Bin>, Vec<String>) {
    let resources = (capacities.len() / stated.len().max(1)).max(1);
    let bins: Vec<Bin> =
        stated.iter().zip(capacities.chunks(resources)).map(|(it, own)| it.to_bin(own)).collect();
    let costs = || stated.iter().filter_map(|it| it.cost.as_ref());
    let mut notes = Vec::from_iter(costs().find_map(|cost| cost.comma_note("cost")));
    if let Some(bin) =
        stated.iter().position(|it| it.cost.is_none()).filter(|_| costs().count() > 0)
    {
        notes.push(format!(
            "{} kind(s) of bin have no cost, so each costs {}{} for kind {bin}; give 0 for bins that are paid for",
            stated.len() - costs().count(),
            if resources == 1 { "its capacity: " } else { "the same: " },
            bins[bin].cost()
        ));
    }
    (bins, notes)
}
