//! Limits on the labels in a bin.

use super::{Instance, InstanceBuilder};
use crate::Groups;

/// A label for each item, and a limit that each bin keeps to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LabelLimit {
    name: String,
    pub(super) labels: Groups,
    most: u64,
}

impl LabelLimit {
    /// What messages and reports call the labels, such as "customer".
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The limit.
    pub fn most(&self) -> u64 {
        self.most
    }

    /// The label of `item`, in its first spelling, unless it is empty.
    pub fn label(&self, item: usize) -> Option<&str> {
        super::placement::name(&self.labels, item)
    }

    /// The label of each item, empty ones included.
    #[doc(hidden)]
    pub fn labels(&self) -> &Groups {
        &self.labels
    }

    pub(super) fn among(&self, items: &[usize]) -> Self {
        Self { name: String::new(), labels: super::placement::among(&self.labels, items), ..*self }
    }
}

impl InstanceBuilder {
    /// Adds a limit: a bin holds at `most` so many different `labels`. An empty label does not count.
    ///
    /// ```
    /// use windowpack_core::{Instance, Item};
    ///
    /// let goods = Instance::builder(900.into()).items([300, 200, 100].map(|it: u64| Item::new(it.into())));
    /// let goods = goods.max_labels("customer", ["Ada", "Bo", "ada"].into_iter().collect(), 1).build()?;
    /// assert_eq!(goods.max_labels()[0].label(2), Some("Ada"));
    /// # Ok::<(), windowpack_core::InstanceError>(())
    /// ```
    pub fn max_labels(mut self, name: impl Into<String>, labels: Groups, most: u64) -> Self {
        self.0.placement.max_labels.push(LabelLimit { name: name.into(), labels, most });
        self
    }

    /// Adds a limit: a bin holds at `most` so many items, copies included, with any one of the `labels`.
    pub fn max_per_label(mut self, name: impl Into<String>, labels: Groups, most: u64) -> Self {
        self.0.placement.max_per_label.push(LabelLimit { name: name.into(), labels, most });
        self
    }
}

impl Instance {
    /// The limits on [different labels](InstanceBuilder::max_labels) in a bin.
    pub fn max_labels(&self) -> &[LabelLimit] {
        &self.placement.max_labels
    }

    /// The limits on the [items with one label](InstanceBuilder::max_per_label) in a bin.
    pub fn max_per_label(&self) -> &[LabelLimit] {
        &self.placement.max_per_label
    }
}
