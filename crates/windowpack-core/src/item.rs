//! The rows of an instance.

use std::str::FromStr;

use crate::Quantity;
use crate::sizes::Sizes;

/// One row of an instance: some copies of an item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub(crate) sizes: Sizes,
    pub(crate) count: u64,
    pub(crate) penalty: Option<Quantity>,
}

impl Item {
    /// One item that must be packed.
    #[inline]
    pub fn new(size: Quantity) -> Self {
        Self { sizes: Sizes::One(size), count: 1, penalty: None }
    }

    /// One item that must be packed, with a size for each resource.
    pub fn of_sizes(sizes: impl IntoIterator<Item = Quantity>) -> Self {
        Self::new(Quantity::ZERO).with_sizes(sizes)
    }

    /// Sets the size of one copy, which then has one resource.
    pub fn with_size(self, size: Quantity) -> Self {
        Self { sizes: Sizes::One(size), ..self }
    }

    /// Sets the size of one copy in each resource.
    pub fn with_sizes(self, sizes: impl IntoIterator<Item = Quantity>) -> Self {
        Self { sizes: sizes.into_iter().collect(), ..self }
    }

    /// Sets the number of copies.
    #[inline]
    pub fn with_count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Sets the cost of leaving one copy out. With `None`, every copy must be packed.
    #[inline]
    pub fn with_penalty(self, penalty: impl Into<Option<Quantity>>) -> Self {
        Self { penalty: penalty.into(), ..self }
    }

    /// The size of one copy; of several resources, in the first.
    #[inline]
    pub fn size(&self) -> &Quantity {
        self.sizes.first()
    }

    /// The size of one copy in each resource.
    #[inline]
    pub fn sizes(&self) -> &[Quantity] {
        &self.sizes
    }

    /// The number of copies.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The cost of leaving one copy out, if that is allowed.
    pub fn penalty(&self) -> Option<&Quantity> {
        self.penalty.as_ref()
    }
}

/// What happens to an item that is larger than a bin and has no penalty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Oversize {
    /// The instance is refused.
    #[default]
    Error,
    /// Each copy gets a bin to itself. So does one with a penalty, unless rejecting it is cheaper.
    OwnBin,
    /// The item is left out at no cost, and listed as skipped.
    Skip,
}

impl Oversize {
    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::OwnBin => "own-bin",
            Self::Skip => "skip",
        }
    }
}

impl FromStr for Oversize {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let policies = [Self::Error, Self::OwnBin, Self::Skip];
        policies.into_iter().find(|it| it.name() == name).ok_or("expected error, own-bin or skip")
    }
}
