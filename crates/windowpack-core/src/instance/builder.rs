//! Collecting and validating an instance.

use super::{Instance, MAX_TOTAL_COUNT};
use crate::sizes::Sizes;
use crate::{Bin, Groups, Item, MAX_RESOURCES, Oversize, Quantity, Unit};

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
    #[error("pins need a fixed number of bins, or speeds")]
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
            Self::OversizeSet { items, .. } | Self::OverfullPins { items, .. } => {
                items.first().copied()
            }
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
            _ => return vec![self.to_string().into()],
        };
        let more = items.len().checked_sub(MAX_NAMED + 1).map(|it| format!("{} more", it + 1));
        let named =
            items.iter().take(MAX_NAMED).map(|&item| name(item)).chain(more.map(Into::into));
        let linked = named.flat_map(|part| [link.to_owned().into(), part]).skip(1);
        [before.into()].into_iter().chain(linked).chain([after.into()]).collect()
    }
}

/// Collects the items and rules of an [`Instance`].
#[derive(Clone, Debug)]
pub struct InstanceBuilder(pub(super) Instance);

impl InstanceBuilder {
    /// Adds one item.
    pub fn item(mut self, item: Item) -> Self {
        self.0.items.push(item);
        self
    }

    /// Adds items.
    pub fn items(mut self, items: impl IntoIterator<Item = Item>) -> Self {
        if self.0.items.is_empty() {
            // Collecting a vector reuses its allocation.
            self.0.items = items.into_iter().collect();
        } else {
            self.0.items.extend(items);
        }
        self
    }

    /// Limits the number of items in a bin. Default: no limit.
    pub fn max_items(mut self, max_items: impl Into<Option<u64>>) -> Self {
        self.0.max_items = max_items.into();
        self
    }

    /// Sets the cost of a bin of any kind, in the money of the penalties. Default: 1.
    pub fn bin_cost(mut self, bin_cost: Quantity) -> Self {
        self.0.bins.iter_mut().for_each(|bin| bin.cost = bin_cost.clone());
        self
    }

    /// Sets the space lost between two neighbours in a bin. Default: 0.
    pub fn kerf(mut self, kerf: Quantity) -> Self {
        self.0.kerf = kerf;
        self
    }

    /// Takes `trim` off each end of every kind of bin that has no [trim of its own](Bin::with_trim). Default: 0.
    pub fn trim(mut self, trim: Quantity) -> Self {
        for bin in self.0.bins.iter_mut().filter(|bin| bin.trim.is_none() && !trim.is_zero()) {
            *bin = bin.clone().with_trim(trim.clone());
        }
        self
    }

    /// Chooses what happens to items larger than a bin. Default: [`Oversize::Error`].
    pub fn oversize(mut self, oversize: Oversize) -> Self {
        self.0.oversize = oversize;
        self
    }

    /// Keeps the items of different `groups` apart. They name one for each item. Default: none.
    pub fn groups(mut self, groups: Groups) -> Self {
        self.0.groups = groups;
        self
    }

    /// Counts each size as the next multiple of `multiple`. Default: as it is.
    pub fn round_up(mut self, multiple: impl Into<Option<Quantity>>) -> Self {
        self.0.round_up = multiple.into();
        self
    }

    /// Reports remainders of `length` or more as offcuts, and gathers waste into such pieces where
    /// that costs nothing. Default: none are kept.
    pub fn keep_offcuts(mut self, length: impl Into<Option<Quantity>>) -> Self {
        self.0.min_offcut = length.into();
        self
    }

    /// Validates the instance.
    pub fn build(self) -> Result<Instance, InstanceError> {
        let mut instance = self.0;
        let (items, grouped) = (instance.items.len(), instance.groups.item_count());
        if grouped != items && grouped > 0 {
            return Err(InstanceError::WrongGroupCount { items, grouped });
        }
        instance.validate_resources()?;
        if let Some(multiple) = &instance.round_up {
            let unit = Unit::new(multiple).ok_or(InstanceError::ZeroRoundUp)?;
            let round = |item: &mut Item| {
                let stated = item.size().clone();
                item.sizes = Sizes::One(unit.round_up(&stated));
                stated
            };
            instance.stated_sizes = instance.items.iter_mut().map(round).collect();
        }
        if instance.has_trim() && !instance.has_capacity() {
            return Err(InstanceError::Unsupported {
                rule: "a trim",
                other: "bins without a capacity",
            });
        }
        if let Some(bin) =
            instance.bins.iter().position(|it| it.capacities.iter().all(Quantity::is_zero))
        {
            let (trim, length) =
                (instance.bins[bin].trim().clone(), instance.bins[bin].length().clone());
            return Err(match length.is_zero() {
                true => InstanceError::ZeroCapacity,
                false => InstanceError::TrimTooLong { bin, trim, length },
            });
        }
        if instance.max_items == Some(0) {
            return Err(InstanceError::ZeroMaxItems);
        }
        if instance.min_offcut.as_ref().is_some_and(Quantity::is_zero) {
            return Err(InstanceError::ZeroOffcut);
        }
        validate_bins(&instance)?;
        instance.settle_balance()?;
        instance.outermost = instance.undominated(0..instance.bins.len());
        instance.largest = *instance.outermost.first().ok_or(InstanceError::NoBins)?;
        instance.update_reach();
        validate_items(&instance)?;
        instance.join();
        instance.validate_joined()?;
        Ok(instance)
    }
}

fn validate_bins(instance: &Instance) -> Result<(), InstanceError> {
    for (bin, Bin { cost, .. }) in instance.bins.iter().enumerate() {
        if !instance.has_stock && (cost.is_zero() || !cost.is_decimal()) {
            return Err(InstanceError::BadBinCost(cost.clone()));
        }
        if !cost.is_decimal() {
            return Err(InstanceError::CostNotDecimal { bin, cost: cost.clone() });
        }
    }
    // Stock of one material suits a list that names none.
    let materials = instance.groups.alike().with(instance.bins.iter().filter_map(Bin::group));
    if materials.names().len() > 1 && instance.groups.item_count() < instance.items.len() {
        return Err(InstanceError::ItemsWithoutGroups);
    }
    Ok(())
}

fn validate_items(instance: &Instance) -> Result<(), InstanceError> {
    let mut total = 0u64;
    for (item, row) in instance.items.iter().enumerate() {
        total = total.saturating_add(row.count);
        if total > MAX_TOTAL_COUNT {
            return Err(InstanceError::TooManyItems { item });
        }
        if let Some(penalty) = row.penalty().filter(|penalty| !penalty.is_decimal()) {
            return Err(InstanceError::PenaltyNotDecimal { item, penalty: penalty.clone() });
        }
        match instance.oversize {
            Oversize::Error if row.penalty.is_none() && instance.is_oversize(row) => {
                if instance.has_several_resources() {
                    return Err(InstanceError::FitsNoBin {
                        item,
                        resources: instance.lacking(row),
                    });
                }
                let (size, capacity) = (row.size().clone(), instance.capacity().clone());
                return Err(InstanceError::Oversize { item, size, capacity });
            }
            Oversize::OwnBin
                if !instance.bins[instance.largest].is_always_available()
                    && instance.is_oversize(row) =>
            {
                return Err(InstanceError::NoOwnBin { item });
            }
            _ => {}
        }
    }
    Ok(())
}
