//! A quantity for each resource.

use std::ops::Deref;
use std::sync::Arc;

use crate::Quantity;

/// The most resources of an instance.
pub const MAX_RESOURCES: usize = 64;

/// The sizes of an item, or the capacities of a bin. It is no larger than one quantity, so a million
/// items with one resource pay nothing for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sizes {
    One(Quantity),
    Several(Arc<Vec<Quantity>>),
}

impl Sizes {
    #[inline]
    pub fn first(&self) -> &Quantity {
        match self {
            Self::One(size) => size,
            Self::Several(sizes) => sizes.first().unwrap_or(&Quantity::ZERO),
        }
    }

    /// Whether none is above its counterpart in `capacities`.
    #[inline]
    pub fn are_within(&self, capacities: &Self) -> bool {
        match (self, capacities) {
            (Self::One(size), Self::One(capacity)) => size <= capacity,
            _ => self.iter().zip(capacities.iter()).all(|(size, capacity)| size <= capacity),
        }
    }
}

impl Deref for Sizes {
    type Target = [Quantity];

    #[inline]
    fn deref(&self) -> &[Quantity] {
        match self {
            Self::One(size) => std::slice::from_ref(size),
            Self::Several(sizes) => sizes,
        }
    }
}

impl FromIterator<Quantity> for Sizes {
    fn from_iter<I: IntoIterator<Item = Quantity>>(sizes: I) -> Self {
        let sizes: Vec<Quantity> = sizes.into_iter().collect();
        <[_; 1]>::try_from(sizes).map_or_else(|it| Self::Several(it.into()), |[it]| Self::One(it))
    }
}

#[test]
fn it_is_as_small_as_one_quantity() {
    assert_eq!(size_of::<Sizes>(), size_of::<Quantity>());
}
