//! The problem as a user states it.

use crate::packing::{Packing, Slot};
use crate::quantity::{Quantity, Repr};
use crate::{Groups, Item, Oversize, Unit};

/// The most items in an instance, copies included.
pub const MAX_TOTAL_COUNT: u64 = 1_000_000_000_000_000;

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
}

impl InstanceError {
    /// The index of the item at fault, if one is.
    pub fn item(&self) -> Option<usize> {
        match self {
            Self::Oversize { item, .. }
            | Self::PenaltyNotDecimal { item, .. }
            | Self::TooManyItems { item } => Some(*item),
            _ => None,
        }
    }
}

/// A validated bin packing instance. Start with [`Instance::builder`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    items: Vec<Item>,
    capacity: Quantity,
    max_items: Option<u64>,
    bin_cost: Quantity,
    kerf: Quantity,
    oversize: Oversize,
    groups: Groups,
    round_up: Option<Quantity>,
    /// The sizes before they were rounded up, if they were.
    stated_sizes: Vec<Quantity>,
}

/// Collects the items and rules of an [`Instance`].
#[derive(Clone, Debug)]
pub struct InstanceBuilder(Instance);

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

    /// Sets the cost of a bin, in the money of the penalties. Default: 1.
    pub fn bin_cost(mut self, bin_cost: Quantity) -> Self {
        self.0.bin_cost = bin_cost;
        self
    }

    /// Sets the space lost between two neighbours in a bin. Default: 0.
    pub fn kerf(mut self, kerf: Quantity) -> Self {
        self.0.kerf = kerf;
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

    /// Validates the instance.
    pub fn build(self) -> Result<Instance, InstanceError> {
        let mut instance = self.0;
        let (items, grouped) = (instance.items.len(), instance.groups.item_count());
        if grouped != items && grouped > 0 {
            return Err(InstanceError::WrongGroupCount { items, grouped });
        }

        if let Some(multiple) = &instance.round_up {
            let unit = Unit::new(multiple).ok_or(InstanceError::ZeroRoundUp)?;
            let round = |item: &mut Item| {
                let rounded = unit.round_up(&item.size);
                std::mem::replace(&mut item.size, rounded)
            };
            instance.stated_sizes = instance.items.iter_mut().map(round).collect();
        }
        if instance.capacity.is_zero() {
            return Err(InstanceError::ZeroCapacity);
        }
        if instance.max_items == Some(0) {
            return Err(InstanceError::ZeroMaxItems);
        }
        if instance.bin_cost.is_zero() || !instance.bin_cost.is_decimal() {
            return Err(InstanceError::BadBinCost(instance.bin_cost));
        }
        let mut total = 0u64;
        for (item, row) in instance.items.iter().enumerate() {
            total = total.saturating_add(row.count);
            if total > MAX_TOTAL_COUNT {
                return Err(InstanceError::TooManyItems { item });
            }
            match &row.penalty {
                Some(penalty) if !penalty.is_decimal() => {
                    return Err(InstanceError::PenaltyNotDecimal {
                        item,
                        penalty: penalty.clone(),
                    });
                }
                None if instance.oversize == Oversize::Error && instance.is_oversize(row) => {
                    let (size, capacity) = (row.size.clone(), instance.capacity);
                    return Err(InstanceError::Oversize { item, size, capacity });
                }
                _ => {}
            }
        }
        Ok(instance)
    }
}

impl Instance {
    /// Starts an instance with bins of the given capacity.
    pub fn builder(capacity: Quantity) -> InstanceBuilder {
        InstanceBuilder(Self {
            items: Vec::new(),
            capacity,
            max_items: None,
            bin_cost: Quantity::ONE,
            kerf: Quantity::ZERO,
            oversize: Oversize::Error,
            groups: Groups::default(),
            round_up: None,
            stated_sizes: Vec::new(),
        })
    }

    /// The rows, in the order given, with their sizes [rounded up](InstanceBuilder::round_up).
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The size of `item` before it was rounded up.
    ///
    /// # Panics
    /// If the instance lacks that item.
    pub fn stated_size(&self, item: usize) -> &Quantity {
        self.stated_sizes.get(item).unwrap_or(&self.items[item].size)
    }

    /// The multiple that sizes were rounded up to.
    pub fn round_up(&self) -> Option<&Quantity> {
        self.round_up.as_ref()
    }

    /// The items' groups, which are empty if it has none.
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// Each group as an instance of its own, with the index here of each of its items.
    pub fn split_by_group(&self) -> Vec<(Self, Vec<usize>)> {
        let rules = Self::builder(self.capacity.clone())
            .max_items(self.max_items)
            .bin_cost(self.bin_cost.clone());
        let InstanceBuilder(empty) = rules.kerf(self.kerf.clone()).oversize(self.oversize);
        let mut parts = vec![(empty, Vec::new()); self.groups.names().len()];
        for (index, group) in (0..).map_while(|index| Some((index, self.groups.of(index)?))) {
            let (part, origin) = &mut parts[group];
            part.items.push(self.items[index].clone());
            origin.push(index);
        }
        parts
    }

    /// The capacity of a bin.
    pub fn capacity(&self) -> &Quantity {
        &self.capacity
    }

    /// The limit on items per bin.
    pub fn max_items(&self) -> Option<u64> {
        self.max_items
    }

    /// The cost of a bin.
    pub fn bin_cost(&self) -> &Quantity {
        &self.bin_cost
    }

    /// The space lost between two neighbours in a bin.
    pub fn kerf(&self) -> &Quantity {
        &self.kerf
    }

    /// What happens to items larger than a bin.
    pub fn oversize(&self) -> Oversize {
        self.oversize
    }

    /// Whether `item` is ordered at least once and is larger than a bin.
    pub fn is_oversize(&self, item: &Item) -> bool {
        item.count > 0 && item.size > self.capacity
    }

    /// The space that `contents` take in one bin, with the kerf between them.
    ///
    /// # Panics
    /// If a slot names an item that the instance lacks.
    pub fn load(&self, contents: &[Slot]) -> Quantity {
        let pieces = contents.iter().fold(0u64, |sum, slot| sum.saturating_add(slot.count));
        let sizes = contents.iter().map(|slot| (&self.items[slot.item].size, slot.count));
        Quantity::total(sizes.chain([(&self.kerf, pieces.saturating_sub(1))]))
    }

    /// The cost of the bins of `packing` plus the penalties of its rejected items.
    ///
    /// # Panics
    /// If a rejected item is not in the instance.
    pub fn cost(&self, packing: &Packing) -> Quantity {
        let rejected = packing.rejected.iter();
        let penalties = rejected.filter_map(|it| Some((self.items[it.item].penalty()?, it.count)));
        Quantity::total(penalties.chain([(&self.bin_cost, packing.bin_count())]))
    }

    /// The packing of the oversize items alone, which leaves a solver nothing to decide.
    pub fn oversize_packing(&self) -> Packing {
        let mut packing = Packing::default();
        for (item, row) in self.items.iter().enumerate().filter(|(_, it)| self.is_oversize(it)) {
            let bin_pays = row.penalty().is_none_or(|penalty| *penalty >= self.bin_cost);
            if self.oversize == Oversize::OwnBin && bin_pays {
                packing.patterns.push(crate::Pattern::new(row.count, vec![Slot::new(item, 1)]));
            } else if row.penalty.is_some() {
                packing.rejected.push(Slot::new(item, row.count));
            } else {
                packing.skipped.push(Slot::new(item, row.count));
            }
        }
        packing
    }

    /// A hash of the rows that tells instances apart. Stored solutions hold it, so it never
    /// changes. It guards against mix-ups, not against forgery.
    pub fn fingerprint(&self) -> u64 {
        let mix =
            |hash: u64, word: u64| (hash.rotate_left(23) ^ word).wrapping_mul(0x100_0000_01b3);
        let mix_quantity = |hash: u64, quantity: &Quantity| match &quantity.0 {
            Repr::Decimal { digits, exponent } => mix(mix(hash, *digits), *exponent as u64),
            Repr::Ratio(_) => quantity.to_string().bytes().map(u64::from).fold(hash, mix),
        };
        self.items.iter().fold(0xcbf2_9ce4_8422_2325, |hash, item| {
            let hash = mix(mix_quantity(hash, &item.size), item.count);
            item.penalty().map_or(hash, |penalty| mix_quantity(hash, penalty))
        })
    }
}
