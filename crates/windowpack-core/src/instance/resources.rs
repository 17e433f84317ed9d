//! Several resources: each item has a size in each, and each bin a capacity.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::{Instance, InstanceBuilder, InstanceError};
use crate::dominated::dominated;
use crate::{Bin, Item, MAX_RESOURCES, Pattern, Quantity, ResourceFill, Slot};

impl InstanceBuilder {
    /// Names the resources, in the order of the sizes. Default: "resource 1" and so on.
    pub fn resources(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.resource_names = names.into_iter().map(Into::into).collect();
        self
    }
}

impl Instance {
    /// Starts an instance with any number of bins that have a capacity for each resource.
    ///
    /// ```
    /// use windowpack_core::{Instance, Item};
    ///
    /// let pod = Item::of_sizes(["0.75".parse()?, 2.into()]).with_count(40);
    /// let nodes = Instance::with_capacities([8.into(), 32.into()]).resources(["cpu", "memory"]);
    /// assert_eq!(nodes.item(pod).build()?.resource_name(1), "memory");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_capacities(capacities: impl IntoIterator<Item = Quantity>) -> InstanceBuilder {
        let mut builder =
            Self::with_bins([Bin::of_capacities(capacities).with_cost(Quantity::ONE)]);
        builder.0.has_stock = false;
        builder
    }

    /// The number of sizes that each item has.
    pub fn resource_count(&self) -> usize {
        self.bins.first().map_or(1, |bin| bin.capacities.len())
    }

    /// Whether items have more than one size.
    pub fn has_several_resources(&self) -> bool {
        self.resource_count() > 1
    }

    /// The name of a resource, which are counted from 0.
    pub fn resource_name(&self, resource: usize) -> Cow<'_, str> {
        let name = self.resource_names.get(resource);
        name.map_or_else(|| format!("resource {}", resource + 1).into(), Into::into)
    }

    /// What `contents` take of one resource of a bin, with the kerf between them.
    ///
    /// # Panics
    /// If the instance lacks that resource, or an item that a slot names.
    pub fn load_in(&self, resource: usize, contents: &[Slot]) -> Quantity {
        let pieces = contents.iter().fold(0u64, |sum, slot| sum.saturating_add(slot.count));
        let sizes = contents.iter().map(|it| (&self.items[it.item].sizes[resource], it.count));
        Quantity::total(sizes.chain([(&self.kerf, pieces.saturating_sub(1))]))
    }

    /// How full the bins of `patterns` are in each resource. It is empty unless there are several.
    ///
    /// # Panics
    /// If they name an item or a kind of bin that the instance lacks.
    pub fn fills<'a>(
        &self,
        patterns: impl IntoIterator<Item = &'a Pattern, IntoIter: Clone>,
    ) -> Vec<ResourceFill> {
        let patterns = patterns.into_iter();
        let fill = |at: usize| {
            let capacity = move |it: &Pattern| &self.bins[it.bin].capacities[at];
            let sizes = patterns.clone().flat_map(|bins| {
                let size =
                    move |slot: &Slot| (&self.items[slot.item].sizes[at]).min(capacity(bins));
                bins.items
                    .iter()
                    .map(move |slot| (size(slot), slot.count.saturating_mul(bins.repeat)))
            });
            let capacities = patterns.clone().map(|it| (capacity(it), it.repeat));
            ResourceFill::new(
                self.resource_name(at).into(),
                Quantity::total(sizes),
                Quantity::total(capacities),
            )
        };
        (0..self.resource_count()).filter(|_| self.has_several_resources()).map(fill).collect()
    }

    /// The largest share that `contents` take of any resource of the largest bin.
    pub(super) fn fullest_share(&self, contents: &[Slot]) -> Quantity {
        let capacities = self.bins[self.largest].capacities.iter().enumerate();
        let shares = capacities.filter_map(|(at, it)| self.load_in(at, contents).checked_div(it));
        shares.max().unwrap_or(Quantity::ZERO)
    }

    /// For each resource, the largest capacity that is in stock, or 1 if that is 0. A solver and a
    /// proof measure the resource in shares of this.
    #[doc(hidden)]
    pub fn scales(&self) -> &[Quantity] {
        &self.scales
    }

    /// Works out the kinds in stock that no other holds, and the scales.
    pub(super) fn update_reach(&mut self) {
        let in_stock = (0..self.bins.len()).filter(|&bin| self.bins[bin].count != Some(0));
        self.reach = self.undominated(in_stock);
        let largest =
            |at: usize| self.reach.iter().map(|&bin| &self.bins[bin].capacities[at]).max();
        let scale = |at| largest(at).filter(|it| !it.is_zero()).map_or(Quantity::ONE, Clone::clone);
        self.scales = (0..self.resource_count()).map(scale).collect();
    }

    /// One number for how large `sizes` or capacities are. With several resources, it is the sum of their
    /// shares of the [scales](Self::scales).
    #[doc(hidden)]
    pub fn bulk(&self, sizes: &[Quantity]) -> Quantity {
        if let [size] = sizes {
            return size.clone();
        }
        let shares =
            sizes.iter().zip(self.scales()).filter_map(|(size, scale)| size.checked_div(scale));
        shares.fold(Quantity::ZERO, |sum, share| &sum + &share)
    }

    /// The kinds among `bins` that no other holds in every resource, the largest first. Of equal ones,
    /// that which is easiest to get stays.
    pub(super) fn undominated(&self, bins: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut bins: Vec<usize> = bins.collect();
        bins.sort_by_key(|&bin| {
            let bin = &self.bins[bin];
            (Reverse(bin.capacities()), !bin.is_always_available(), &bin.cost)
        });
        // With one resource, this leaves just the first.
        bins.dedup_by(|next, kept| {
            self.bins[*next].capacities.are_within(&self.bins[*kept].capacities)
        });
        let capacities: Vec<_> = bins.iter().map(|&bin| self.bins[bin].capacities()).collect();
        let marks = dominated(&capacities, (0..bins.len()).collect());
        bins.into_iter().zip(marks).filter(|it| !it.1).map(|it| it.0).collect()
    }

    /// The resources in which `item` is too large for some of the largest kinds of bin.
    pub(super) fn lacking(&self, item: &Item) -> String {
        let is_lacking = |&at: &usize| {
            self.outermost.iter().any(|&bin| item.sizes[at] > self.bins[bin].capacities[at])
        };
        let lacking = (0..self.resource_count()).filter(is_lacking);
        lacking.map(|at| self.resource_name(at)).collect::<Vec<_>>().join(" or ")
    }

    /// Checks that all have the same resources, and refuses what has no meaning with several.
    pub(super) fn validate_resources(&self) -> Result<(), InstanceError> {
        let resources = self.resource_count();
        let unsupported = |other| InstanceError::Unsupported { rule: "several resources", other };
        if !(1..=MAX_RESOURCES).contains(&resources) {
            return Err(InstanceError::BadResourceCount(resources));
        }
        if ![0, resources].contains(&self.resource_names.len()) {
            let names = self.resource_names.len();
            return Err(InstanceError::WrongNameCount { names, resources });
        }
        if let Some(bin) = self.bins.iter().position(|it| it.capacities.len() != resources) {
            let capacities = self.bins[bin].capacities.len();
            return Err(InstanceError::WrongCapacityCount { bin, capacities, resources });
        }
        match self.items.iter().position(|it| it.sizes.len() != resources) {
            Some(_) if !self.has_capacity() => return Err(unsupported("bins without capacities")),
            Some(item) => {
                let sizes = self.items[item].sizes.len();
                return Err(InstanceError::WrongSizeCount { item, sizes, resources });
            }
            None => {}
        }
        let rules = [
            ("a kerf", !self.kerf.is_zero()),
            ("a trim", self.has_trim()),
            ("keeping offcuts", self.min_offcut.is_some()),
            ("rounding sizes up", self.round_up.is_some()),
        ];
        rules.iter().find(|it| it.1 && resources > 1).map_or(Ok(()), |it| Err(unsupported(it.0)))
    }
}
