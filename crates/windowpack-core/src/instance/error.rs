//! Why an instance is refused.

use super::MAX_TOTAL_COUNT;
use crate::{MAX_RESOURCES, Quantity};

/// Why an instance is invalid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say it")]
pub enum InstanceError {
    #[error("the capacity must be above zero")]
    ZeroCapacity,
    #[error("the limit on items per bin must be at least 1")]
    ZeroMaxItems,
    #[error("the bin cost must be a decimal number above zero, not {0}")]
    BadBinCost(Quantity),
    #[error("item {item} has size {size}, more than the capacity {capacity}")]
    Oversize { item: usize, size: Quantity, capacity: Quantity },
    #[error("item {item} has penalty {penalty}; costs must be decimal numbers, so round it")]
    PenaltyNotDecimal { item: usize, penalty: Quantity },
    #[error("item {item} takes the total count past the limit of {MAX_TOTAL_COUNT}")]
    TooManyItems { item: usize },
    #[error("sizes cannot be rounded up to a multiple of zero")]
    ZeroRoundUp,
    #[error("there are {items} items, but groups for {grouped}")]
    WrongGroupCount { items: usize, grouped: usize },
    #[error("there is no kind of bin")]
    NoBins,
    #[error("bin {bin} has the cost {cost}; costs must be decimal numbers, so round it")]
    CostNotDecimal { bin: usize, cost: Quantity },
    #[error("the bins are kept for different groups, but the items have none")]
    ItemsWithoutGroups,
    #[error(
        "item {item} needs a bin of its own, but no largest bin is unlimited and for all groups"
    )]
    NoOwnBin { item: usize },
    #[error("the shortest offcut to keep must be above zero")]
    ZeroOffcut,
    #[error("the number of bins, or what it is a multiple of, must be at least 1")]
    ZeroBins,
    #[error("{rule} cannot go with {other}")]
    Unsupported { rule: &'static str, other: &'static str },
    #[error("there are {0} resources, but there must be 1 to {MAX_RESOURCES}")]
    BadResourceCount(usize),
    #[error("there are {names} name(s) for {resources} resource(s)")]
    WrongNameCount { names: usize, resources: usize },
    #[error("bin {bin} has {capacities} resource(s), but bin 0 has {resources}")]
    WrongCapacityCount { bin: usize, capacities: usize, resources: usize },
    #[error("item {item} has {sizes} size(s), but the bins have {resources} resource(s)")]
    WrongSizeCount { item: usize, sizes: usize, resources: usize },
    #[error("item {item} fits no bin, for lack of {resources}")]
    FitsNoBin { item: usize, resources: String },
    #[error("there are {items} items, but {length} {list}")]
    WrongListLength { list: &'static str, length: usize, items: usize },
    #[error("a conflict names item {index}, but there are {items} items, counted from 0")]
    UnknownConflict { index: usize, items: usize },
    #[error("a speed must be above zero")]
    ZeroSpeed,
    #[error("there are {speeds} speed(s) for {bins} bin(s)")]
    WrongSpeedCount { speeds: u64, bins: u64 },
    #[error("pins need a fixed number of bins, speeds or a stock")]
    PinsWithoutBinCount,
    #[error("{}", self.naming(&by_index).concat())]
    UnknownPin { item: usize, pin: u64, bins: u64 },
    #[error("{}", self.naming(&by_index).concat())]
    Contradiction { item: usize, other: usize, demands: String },
    #[error("{}", self.naming(&by_index).concat())]
    OversizeSet { items: Vec<usize>, set: String, excess: String },
    #[error("{}", self.naming(&by_index).concat())]
    OverfullPins { items: Vec<usize>, bin: u64, excess: String },
    #[error("a trim of {trim} at each end leaves nothing of bin {bin}, whose length is {length}")]
    TrimTooLong { bin: usize, trim: Quantity, length: Quantity },
    #[error("the reserve has {sizes} amount(s), but the bins have {resources} resource(s)")]
    WrongReserveCount { sizes: usize, resources: usize },
    #[error("the reserve leaves nothing of any bin")]
    ReserveTooLarge,
    #[error("the limit on {name:?} must be at least 1")]
    ZeroLabelLimit { name: String },
    #[error("there are {bins} kind(s) of bin, but {offers} offer(s) of {name:?}")]
    WrongOfferCount { name: String, offers: usize, bins: usize },
    #[error("{}", self.naming(&by_index).concat())]
    Unserved { items: Vec<usize>, needs: String, is_too_large: bool },
    #[error("bin {bin} of the earlier plan {fault}")]
    BadEarlierBin { bin: String, fault: &'static str },
}

/// Items that one message names.
const MAX_NAMED: usize = 5;

fn by_index(item: usize) -> String {
    format!("item {item}")
}

impl InstanceError {
    /// The index of the item at fault, if one is.
    pub fn item(&self) -> Option<usize> {
        match self {
            Self::Oversize { item, .. }
            | Self::PenaltyNotDecimal { item, .. }
            | Self::WrongSizeCount { item, .. }
            | Self::FitsNoBin { item, .. }
            | Self::UnknownPin { item, .. }
            | Self::Contradiction { item, .. }
            | Self::NoOwnBin { item }
            | Self::TooManyItems { item } => Some(*item),
            Self::OversizeSet { items, .. }
            | Self::OverfullPins { items, .. }
            | Self::Unserved { items, .. } => items.first().copied(),
            _ => None,
        }
    }

    /// The message in parts. Where it is about placement rules, each item is a part that `name` makes.
    #[doc(hidden)]
    pub fn naming<Part: From<String>>(&self, name: &dyn Fn(usize) -> Part) -> Vec<Part> {
        let (before, items, link, after) = match self {
            Self::UnknownPin { item, pin, bins } => {
                let fault =
                    format!(" is pinned to bin {pin}, but the {bins} bin(s) are counted from 0");
                (String::new(), vec![*item], "", fault)
            }
            Self::Contradiction { item, other, demands } if item == other => {
                ("the copies of ".into(), vec![*item], "", format!(" {demands}"))
            }
            Self::Contradiction { item, other, demands } => {
                (String::new(), vec![*item, *other], " and ", format!(" {demands}"))
            }
            Self::OversizeSet { items, set, excess } => {
                let fault = format!(") fits no bin: it has {excess}");
                (format!("the set {set:?} ("), items.clone(), ", ", fault)
            }
            Self::OverfullPins { items, bin, excess } => {
                let fault = format!(") does not fit: it has {excess}");
                (format!("what is pinned to bin {bin} ("), items.clone(), ", ", fault)
            }
            Self::Unserved { items, needs, is_too_large } => {
                let verb = if items.len() > 1 { "stay together and need" } else { "needs" };
                let lack =
                    if *is_too_large { "that offers this is large enough" } else { "offers this" };
                (String::new(), items.clone(), ", ", format!(" {verb} {needs}, and no bin {lack}"))
            }
            _ => return vec![self.to_string().into()],
        };
        let more = items.len().checked_sub(MAX_NAMED + 1).map(|it| format!("{} more", it + 1));
        let named =
            items.iter().take(MAX_NAMED).map(|&item| name(item)).chain(more.map(Into::into));
        let linked = named.flat_map(|part| [link.to_owned().into(), part]).skip(1);
        [before.into()].into_iter().chain(linked).chain([after.into()]).collect()
    }
}
