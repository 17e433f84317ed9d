//! Collecting and validating an instance.

use super::{Instance, InstanceError, MAX_TOTAL_COUNT};
use crate::sizes::Sizes;
use crate::{Bin, Groups, Item, Oversize, Quantity, Unit};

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
        let mut instance = self.with_pins_as_needs()?.0;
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
        instance.take_reserve()?;
        instance.settle_balance()?;
        instance.outermost = instance.undominated(0..instance.bins.len());
        instance.largest = *instance.outermost.first().ok_or(InstanceError::NoBins)?;
        instance.update_reach();
        validate_items(&instance)?;
        instance.validate_needs()?;
        instance.join();
        instance.validate_joined()?;
        instance.settle_needs()?;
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
