//! The placement rules as a solver sees them.
//!
//! An item has *tags*, and *shuns* some. Two items clash if one has a tag that the other shuns. A label
//! is one tag that its members both have and shun, so it takes no list of pairs. An item in a conflict
//! has a tag of its own, which its partners shun.

use std::sync::Arc;

use crate::neighbours::merge_equal_neighbours;

/// The tag of all that is pinned: what is pinned to one bin is one item, so no two of them share a bin.
pub(crate) const PINNED: usize = 0;

/// What sets an item apart from others of its size.
#[derive(Clone, Debug, Eq, PartialOrd, Ord)]
pub struct Ties {
    /// How much of the count limit it takes.
    pub places: u64,
    /// Rising.
    pub tags: Vec<usize>,
    /// Rising, and repeated where several members of a set shun a tag.
    pub shuns: Vec<usize>,
    /// The bin that it is pinned to.
    pub pin: Option<usize>,
    /// What its bin must meet, rising.
    pub needs: Vec<usize>,
    /// Its labels of which a bin holds only so many different ones, rising.
    pub classes: Vec<Label>,
    /// Its labels of each of which a bin holds only so many items, rising.
    pub caps: Vec<Label>,
}

impl PartialEq for Ties {
    /// The derived one calls `memcmp` on empty lists, which some processors take very long over.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.cmp(other).is_eq()
    }
}

/// Some items with one label, under a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    /// The number of the limit.
    pub limit: usize,
    /// The number of the label under it.
    pub label: usize,
    /// What the limit allows.
    pub most: u64,
    /// The number of items.
    pub copies: u64,
}

impl Label {
    /// What tells it from other labels.
    #[inline]
    pub fn key(&self) -> (usize, usize) {
        (self.limit, self.label)
    }
}

/// The needs that a kind of bin meets, rising. One that meets more sorts first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Offers(std::cmp::Reverse<usize>, Option<Arc<[usize]>>);

impl Offers {
    pub(crate) fn new(needs: Vec<usize>) -> Self {
        Self(std::cmp::Reverse(needs.len()), (!needs.is_empty()).then(|| needs.into()))
    }

    pub(crate) fn all(&self) -> &[usize] {
        self.1.as_deref().unwrap_or_default()
    }

    /// Whether they meet all of `needs`.
    #[inline]
    pub fn meet(&self, needs: &[usize]) -> bool {
        needs.iter().all(|need| self.all().binary_search(need).is_ok())
    }
}

/// The ties of an item under no rule.
pub static FREE: Ties = Ties {
    places: 1,
    tags: Vec::new(),
    shuns: Vec::new(),
    pin: None,
    needs: Vec::new(),
    classes: Vec::new(),
    caps: Vec::new(),
};

impl Ties {
    /// Whether it has needs, or labels under a limit.
    #[inline]
    pub fn is_choosy(&self) -> bool {
        self.needs.len() | self.classes.len() | self.caps.len() != 0
    }

    /// Whether the two may not share a bin. An item that clashes with itself goes one copy to a bin.
    #[inline]
    pub fn clashes_with(&self, other: &Self) -> bool {
        self.clashes_among(&other.tags) > 0
    }

    /// How many of `tags` it shuns.
    #[inline]
    pub(crate) fn clashes_among(&self, tags: &[usize]) -> usize {
        tags.iter().map(|&tag| self.shunning(tag)).sum()
    }

    /// How often it shuns `tag`.
    #[inline]
    pub(crate) fn shunning(&self, tag: usize) -> usize {
        let from = self.shuns.partition_point(|&it| it < tag);
        self.shuns[from..].iter().take_while(|&&it| it == tag).count()
    }

    /// The first tag that it both has and shuns. No two items with that label share a bin.
    pub fn label(&self) -> Option<usize> {
        self.tags.iter().copied().find(|tag| self.shuns.binary_search(tag).is_ok())
    }

    /// The ties of one item that is made of all `parts`.
    pub fn joined<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut joined = Self { places: 0, ..FREE.clone() };
        for part in parts {
            joined.places += part.places;
            joined.tags.extend(&part.tags);
            joined.shuns.extend(&part.shuns);
            joined.pin = joined.pin.or(part.pin);
            joined.needs.extend(&part.needs);
            joined.classes.extend(&part.classes);
            joined.caps.extend(&part.caps);
        }
        joined.tags.sort_unstable();
        joined.shuns.sort_unstable();
        joined.needs.sort_unstable();
        joined.needs.dedup();
        for labels in [&mut joined.classes, &mut joined.caps] {
            labels.sort_unstable();
            merge_equal_neighbours(
                labels,
                |a, b| a.key() == b.key(),
                |kept, next| kept.copies += next.copies,
            );
        }
        joined
    }

    /// The same ties, less the pin and its tag.
    pub fn unpinned(&self) -> Self {
        let others = |tags: &[usize]| tags.iter().copied().filter(|&it| it != PINNED).collect();
        Self { tags: others(&self.tags), shuns: others(&self.shuns), pin: None, ..self.clone() }
    }
}
