//! Kinds of bin as people state them.

use std::str::FromStr;

use windowpack_core::{Bin, Quantity};
use windowpack_diagnostic::{Result, Text, error, quoted, text};
use windowpack_units::costs::{parse_cost, without_rate};
use windowpack_units::money::rounded;
use windowpack_units::{Measure, Notation};

use crate::headers::are_alike;
use crate::resources::{find, parse_resources};

const TIMES: [char; 4] = ['x', 'X', '×', '*'];
/// A price for each foot gives a bar in metres a cost with endless decimals, which is rounded to so many.
const COST_DECIMALS: u32 = 6;

/// A kind of bin, whose capacity may have a unit. It parses from `[COUNTx]CAPACITY[@COST]`, such as
/// `6m@24.90`, `6m@4.15/m`, `3x4200mm` or `3xcpu=8,memory=32GiB@0.38`.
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
    /// The amount of the capacity that `cost` is for, such as one metre, if it is not for a whole bin.
    pub cost_per: Option<Measure>,
    /// What is lost at each end, in place of the problem's trim.
    pub trim: Option<Measure>,
    /// The other numbers in a table of bins. Each is a resource if the items have a column for it.
    #[doc(hidden)]
    pub extras: Vec<(String, Measure)>,
    #[doc(hidden)]
    pub row: StockRow,
}

/// What the row of a table said of a kind of bin, beside its figures.
#[derive(Clone, Debug, Default, Eq)]
pub struct StockRow {
    /// `None` for a kind that comes from no table.
    pub line: Option<u64>,
    pub labels: Vec<Label>,
    /// The header and the cell of each column that may mean nothing to windowpack.
    pub others: Vec<(String, String)>,
    /// The columns of its capacities, from 1: those of the resources, and then those of the extras.
    pub limits: Vec<usize>,
    /// Whether it has a cell for the price, and nothing in that.
    pub has_empty_price: bool,
    /// What a header has in place of the unit of a capacity.
    pub unknown_unit: Option<String>,
}

/// A kind is the same wherever it was stated.
impl PartialEq for StockRow {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A cell of the stock that the items may have to match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub header: String,
    pub cell: String,
    /// From 1.
    pub column: usize,
    /// Whether it is a part of the kind's own group.
    pub is_group: bool,
}

impl StockRow {
    /// Its cell in the column that has the same header as one of the items.
    pub fn label(&self, header: &str) -> Option<&Label> {
        let same = self.labels.iter().find(|label| label.header == header);
        same.or_else(|| self.labels.iter().find(|label| are_alike(&label.header, header)))
    }
}

impl StatedBin {
    /// Any number of bins of `capacity`.
    pub fn new(capacity: Measure) -> Self {
        let (cost, count, name, group, resources, cost_per, trim, extras, row) = Default::default();
        Self { capacity, cost, count, name, group, resources, cost_per, trim, extras, row }
    }

    /// Any number of bins with a capacity for each resource, by its name.
    pub fn of_resources(resources: Vec<(String, Measure)>) -> Self {
        let first = resources.first().map_or(Quantity::ZERO.into(), |(_, first)| first.clone());
        Self { resources, ..Self::new(first) }
    }

    /// Sets the cost from a text such as `24,90 €` or `$1.20/ft`.
    #[doc(hidden)]
    pub fn with_cost(self, text: &str) -> std::result::Result<Self, String> {
        let (cost, cost_per) = without_rate(text);
        Ok(Self { cost: Some(parse_cost(cost)?), cost_per, ..self })
    }

    /// The bin, given its capacities in the problem's units.
    pub(crate) fn to_bin(&self, capacities: &[Quantity], notation: &Notation) -> Result<Bin> {
        let unusable = |cause: Text| {
            error!(UnusableRate, "{}", cause;
                "give the [capacity] a unit of that kind, or state this for a whole [bin] and without a unit")
        };
        let in_units = |measure: &Measure, what: &str| {
            let unit = quoted(measure.unit().map_or("", |it| it.symbol()));
            notation.value_of(&measure.number).ok_or_else(|| match notation.unit() {
                Some(own) => unusable(text!(
                    "{} {}, which does not compare with the [capacity] in {}",
                    what,
                    unit,
                    quoted(own.symbol())
                )),
                None => unusable(text!("{} {}, but the [capacity] has no unit", what, unit)),
            })
        };
        let mut cost = self.cost.as_ref().map(|it| it.value().clone());
        if let Some((cost, per)) = cost.as_mut().zip(self.cost_per.as_ref()) {
            let [capacity] = capacities else {
                return Err(unusable(text!(
                    "a cost for each unit of size cannot go with several [resources]"
                )));
            };
            let whole = (&*cost * capacity).checked_div(&in_units(per, "a cost is for each")?);
            let whole = whole.ok_or_else(|| unusable(text!("a cost is for an amount of zero")))?;
            *cost = if whole.is_decimal() { whole } else { rounded(&whole, COST_DECIMALS) };
        }
        let trim = self.trim.as_ref().map(|it| in_units(it, "a trim is in")).transpose()?;
        let bin = Bin::of_capacities(capacities.iter().cloned()).with_count(self.count);
        let bin = trim.into_iter().fold(cost.into_iter().fold(bin, Bin::with_cost), Bin::with_trim);
        Ok(self.group.iter().fold(bin, Bin::with_group))
    }
}

impl FromStr for StatedBin {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let (rest, cost) =
            text.split_once('@').map_or((text, None), |(rest, cost)| (rest, Some(cost)));
        let has_names = rest.contains('=');
        // The name of a resource may have an x of its own.
        let counted = rest
            .split_once(TIMES)
            .filter(|(count, _)| !has_names || count.trim().parse::<u64>().is_ok());
        let part = |noun: &str, text: &str, fault: String| {
            format!(
                "the {noun} {}: {fault}. The form is [COUNTx]CAPACITY[@COST], as in 3x4200mm@9.50",
                quoted(text).render()
            )
        };
        let count = counted.map(|(count, _)| {
            count
                .trim()
                .parse()
                .map_err(|_| part("count", count, "it is not a whole number".into()))
        });
        let capacity = counted.map_or(rest, |(_, capacity)| capacity);
        let count = count.transpose()?;
        let bin = match has_names {
            true => parse_resources(capacity).map(Self::of_resources)?,
            false => {
                Self::new(capacity.parse().map_err(|fault| part("capacity", capacity, fault))?)
            }
        };
        let bin = Self { count, ..bin };
        cost.into_iter()
            .try_fold(bin, |bin, cost| bin.with_cost(cost).map_err(|it| part("cost", cost, it)))
    }
}

/// Reads one capacity, or `cpu=8,memory=32GiB`.
pub fn parse_capacity(text: &str) -> std::result::Result<StatedBin, Text> {
    if text.contains('=') {
        return Ok(StatedBin::of_resources(parse_resources(text)?));
    }
    let remedy = text!(
        ". For several kinds, [give] [--bin] for each; for several [resources], name each as in cpu=8,memory=32GiB"
    );
    let remedy = remedy.when(text.contains([',', '@']));
    text.parse().map(StatedBin::new).map_err(|error: String| text!("{}{}", error, remedy))
}

/// The resources that any of `bins` names, in order.
pub fn resource_names(bins: &[StatedBin]) -> Vec<String> {
    let mut names = Vec::<String>::new();
    for bin in bins {
        // Two resources of one kind are different, however alike their names are.
        let earlier = names.len();
        let own = bin.resources.iter().map(|(name, _)| name);
        let new: Vec<String> =
            own.filter(|it| find(it, names[..earlier].iter()).is_none()).cloned().collect();
        names.extend(new);
    }
    names
}

/// The capacity of each of `bins` in the resource with this `name`, which is one of several or `is_alone`.
pub(crate) fn capacities_in(
    bins: &[StatedBin],
    name: &str,
    is_alone: bool,
) -> Result<Vec<Measure>> {
    let capacity = |(index, bin): (usize, &StatedBin)| {
        let stated: Vec<_> = bin.resources.iter().chain(&bin.extras).collect();
        if is_alone && stated.is_empty() {
            return Ok(bin.capacity.clone());
        }
        let found = find(name, stated.iter().map(|(name, _)| name)).ok_or_else(|| {
            let kind =
                if bins.len() > 1 { text!("[bin] {} has", index) } else { text!("there is") };
            error!(MissingResource, "{} no [capacity] for the [resource] {}", kind, quoted(name);
                "name every [resource] for every kind of [bin], with 0 for none, as in cpu=8,gpu=0")
            .at(|at| at.bin = Some(index))
        })?;
        let (_, capacity) = stated[found];
        Ok(capacity.clone())
    };
    bins.iter().enumerate().map(capacity).collect()
}
