//! What one size does not say of a problem's items: several resources, and ties.

use std::sync::Arc;

use super::Problem;
use crate::Slot;
use crate::open_bin::{OpenBin, Piece};
use crate::ties::{FREE, Offers, Ties};

impl Problem {
    /// The number of resources. With several, sizes and capacities are sums over all of them, and
    /// what keeps to those need not [fit](Self::fits).
    pub fn resource_count(&self) -> usize {
        self.sizes.width.max(1)
    }

    /// Whether items have more than one size.
    #[inline]
    pub fn has_several_resources(&self) -> bool {
        self.sizes.width > 1
    }

    /// Whether a kind of bin that is larger in sum need not hold what a smaller one does. That is so with
    /// several resources, and with needs.
    #[doc(hidden)]
    #[inline]
    pub fn has_unranked_kinds(&self) -> bool {
        self.has_several_resources() || !self.stock.offers.is_empty()
    }

    /// The needs that the kind `bin` meets.
    #[doc(hidden)]
    #[inline]
    pub fn offers(&self, bin: usize) -> Offers {
        self.stock.offers.get(bin).cloned().unwrap_or_default()
    }

    /// Whether the kind `bin` meets the needs of the item type `ty`.
    #[doc(hidden)]
    #[inline]
    pub fn meets(&self, bin: usize, ty: usize) -> bool {
        self.stock.meets(bin, &self.ties(ty).needs)
    }

    /// Whether a smaller item can always take the place of a larger one. That needs one resource, and no
    /// placement rule but together, and that only without a count limit.
    #[inline]
    pub fn has_dominance(&self) -> bool {
        self.sizes.width == 0
    }

    /// The ties of each item type. It is empty if none has any.
    #[doc(hidden)]
    #[inline]
    pub fn all_ties(&self) -> &[Arc<Ties>] {
        &self.ties
    }

    /// Whether some items may not share a bin, whatever their sizes.
    #[doc(hidden)]
    pub fn has_conflicts(&self) -> bool {
        self.ties.iter().any(|it| !it.tags.is_empty())
    }

    /// The ties of the item type `ty`.
    #[doc(hidden)]
    #[inline]
    pub fn ties(&self, ty: usize) -> &Ties {
        self.ties.get(ty).map_or(&FREE, |it| it)
    }

    /// How much of the count limit `contents` take.
    #[doc(hidden)]
    pub fn places_of(&self, contents: &[Slot]) -> u64 {
        let places = |it: &Slot| it.count.saturating_mul(self.ties(it.item).places);
        contents.iter().map(places).fold(0, u64::saturating_add)
    }

    /// What a copy of the item type `ty` asks of a bin.
    #[doc(hidden)]
    #[inline]
    pub fn piece(&self, ty: usize) -> Piece<'_> {
        let ties = self.ties(ty);
        Piece { sizes: self.sizes.or_only(ty, &self.types[ty].size), places: ties.places, ties }
    }

    /// A bin of the kind `bin` that holds `contents`.
    #[doc(hidden)]
    pub fn open_bin(&self, bin: usize, contents: &[Slot]) -> OpenBin {
        self.opened(self.stock.capacities.or_only(bin, &self.stock()[bin].capacity), bin, contents)
    }

    /// The same with room for any load. `bin` may also be the number of one of unlike bins.
    #[doc(hidden)]
    pub fn roomy_bin(&self, bin: usize, contents: &[Slot]) -> OpenBin {
        self.opened(&[], bin, contents)
    }

    fn opened(&self, capacities: &[u64], bin: usize, contents: &[Slot]) -> OpenBin {
        let mut open = OpenBin::new(capacities, self.max_items).offering(self.offers(bin));
        contents.iter().for_each(|it| open.add(self.piece(it.item), it.count));
        open
    }

    /// The size of the item type `ty` in each resource. It is empty where there is dominance.
    #[inline]
    pub fn sizes(&self, ty: usize) -> &[u64] {
        self.sizes.get(ty)
    }

    /// The same for the capacities of the kind `bin`.
    #[inline]
    pub fn capacities(&self, bin: usize) -> &[u64] {
        self.stock.capacities.get(bin)
    }

    /// For each of several resources, the largest capacity of any kind.
    #[doc(hidden)]
    pub fn largest_capacities(&self) -> Vec<u64> {
        let largest = |at: usize| (0..self.stock().len()).map(|bin| self.capacities(bin)[at]).max();
        (0..self.sizes.width).filter_map(largest).collect()
    }

    /// The runs of item types that differ in their penalty alone.
    #[doc(hidden)]
    pub fn size_classes(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let (key, mut end) =
            (|ty: usize| (self.types[ty].size, self.sizes(ty), self.ties.get(ty)), 0);
        std::iter::from_fn(move || {
            let start = end;
            end += (start..self.types.len()).take_while(|&ty| key(ty) == key(start)).count();
            (start < end).then_some(start..end)
        })
    }

    /// What `contents` take of each of several resources.
    #[doc(hidden)]
    pub fn loads(&self, contents: &[Slot]) -> impl Iterator<Item = u128> {
        let size =
            |it: &Slot, at: usize| u128::from(self.sizes(it.item)[at]) * u128::from(it.count);
        (0..self.sizes.width).map(move |at| contents.iter().map(|it| size(it, at)).sum())
    }

    /// What all items together take of each of several resources.
    #[doc(hidden)]
    pub fn volumes(&self) -> Vec<u128> {
        let all = self.types.iter().enumerate().map(|(item, ty)| Slot::new(item, ty.count));
        self.loads(&all.collect::<Vec<_>>()).collect()
    }
}
