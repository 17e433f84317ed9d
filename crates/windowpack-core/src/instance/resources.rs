//! Several resources: each item has a size in each, and each bin a capacity.

use std::borrow::Cow;

use super::{Instance, InstanceBuilder, InstanceError};
use crate::{Bin, MAX_RESOURCES, Quantity};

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
