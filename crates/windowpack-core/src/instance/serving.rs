//! Which kinds of bin meet the needs of which rows, as a solver sees it.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Instance, InstanceError, Need};
use crate::Oversize;
use crate::ties::Offers;

/// Each different need is tried with each kind of bin, which takes about a second at this many.
const MAX_PAIRS: usize = 50_000_000;

/// Of a joined instance. Both lists are empty if every kind in stock meets every need.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Service {
    /// For each kind of bin.
    pub offers: Vec<Offers>,
    /// For each row, whether no kind in stock both holds it and meets its needs.
    pub stranded: Vec<bool>,
}

fn is_met(wanted: &[usize], offered: &[usize]) -> bool {
    let is_any = |values: &[usize]| values.first() == Some(&Need::ANY);
    wanted.is_empty()
        || is_any(offered)
        || is_any(wanted) && !offered.is_empty()
        || wanted.iter().any(|value| offered.binary_search(value).is_ok())
}

impl Instance {
    /// Whether the kind `bin` offers all that `item` [needs](crate::InstanceBuilder::need).
    pub fn meets_needs(&self, bin: usize, item: usize) -> bool {
        self.needs().iter().all(|need| is_met(need.wanted(item), need.offered(bin)))
    }

    /// The needs that each kind of bin of a [joined](Self::joined) instance meets. It is empty if they never differ.
    pub(crate) fn offers(&self) -> &[Offers] {
        &self.service.offers
    }

    /// Whether a row of a joined instance is [packable](Self::is_packable) into a kind that meets its needs.
    #[inline]
    pub(crate) fn has_a_bin_for(&self, row: usize) -> bool {
        self.is_packable(&self.items[row]) && self.service.stranded.get(row) != Some(&true)
    }

    /// Numbers the needs that some kind in stock does not meet, column by column and as they first appear.
    /// Returns those of each item, and those that each kind meets.
    pub(super) fn numbered_needs(&self) -> (Vec<Vec<usize>>, Vec<Offers>) {
        let rows = if self.needs().is_empty() { 0 } else { self.items.len() };
        let (mut of_items, mut of_bins, mut count) =
            (vec![Vec::new(); rows], vec![Vec::new(); self.bins.len()], 0);
        for need in self.needs() {
            let mut numbers = HashMap::new();
            for (wanted, own) in need.wanted.iter().zip(&mut of_items) {
                own.extend(*numbers.entry(wanted).or_insert_with(|| {
                    let meets = |bin: &usize| is_met(wanted, need.offered(*bin));
                    (0..self.bins.len())
                        .find(|bin| self.bins[*bin].count != Some(0) && !meets(bin))?;
                    (0..self.bins.len()).filter(meets).for_each(|bin| of_bins[bin].push(count));
                    count += 1;
                    Some(count - 1)
                }));
            }
        }
        (of_items, of_bins.into_iter().filter(|_| count > 0).map(Offers::new).collect())
    }

    /// Gives a joined instance, which has its ties, the `offers` of its kinds.
    pub(super) fn serve(&mut self, offers: Vec<Offers>) {
        let (mut serving, mut stranded) = (HashMap::new(), Vec::new());
        for (row, ties) in self.items.iter().zip(&self.ties).filter(|_| !offers.is_empty()) {
            let serves =
                |&bin: &usize| self.bins[bin].count != Some(0) && offers[bin].meet(&ties.needs);
            let kinds = serving
                .entry(&ties.needs)
                .or_insert_with(|| Vec::from_iter((0..offers.len()).filter(serves)));
            stranded.push(!self.fits_any(row, kinds));
        }
        self.service = Service { offers, stranded };
    }

    /// Refuses needs that would take long, before they are joined.
    pub(super) fn validate_needs(&self) -> Result<(), InstanceError> {
        let (bins, mut different) = (self.bins.len(), 0);
        for need in self.needs() {
            if ![0, bins].contains(&need.offered.len()) && self.has_stock {
                return Err(InstanceError::WrongOfferCount {
                    name: need.name().into(),
                    offers: need.offered.len(),
                    bins,
                });
            }
            different +=
                HashSet::<_>::from_iter(need.wanted.iter().filter(|it| !it.is_empty())).len();
        }
        let other = match self.bin_count() {
            Some(_) if different > 0 => "a fixed number of bins",
            _ if different.saturating_mul(bins) > MAX_PAIRS => {
                "more than 50 million pairs of a need and a kind of bin"
            }
            _ => return Ok(()),
        };
        Err(InstanceError::Unsupported { rule: "needs", other })
    }

    /// Refuses an item or a set for which no kind of bin meets the needs, unless it may be left out.
    pub(super) fn settle_needs(&mut self) -> Result<(), InstanceError> {
        let Some(joined) = self.joined.clone().filter(|_| !self.needs().is_empty()) else {
            return Ok(());
        };
        let mut unserved = vec![false; self.items.len()];
        let rows = joined.members.iter().zip(&joined.instance.items).enumerate();
        for (_, (members, row)) in
            rows.filter(|(at, (_, row))| row.count > 0 && !joined.instance.has_a_bin_for(*at))
        {
            let mut items = Vec::from_iter(members.slots(1).iter().map(|it| it.item));
            let meets = |bin: &usize| items.iter().all(|&item| self.meets_needs(*bin, item));
            let mut kinds = (0..self.bins.len()).filter(meets).peekable();
            let is_met = kinds.peek().is_some();
            let has_own_bin = self.oversize == Oversize::OwnBin && self.is_oversize(row);
            if kinds.any(|bin| row.sizes.are_within(&self.bins[bin].capacities))
                || has_own_bin && meets(&self.largest)
            {
                continue;
            }
            if self.oversize == Oversize::Skip {
                items.iter().for_each(|&item| unserved[item] = true);
            } else if !is_met || has_own_bin || row.penalty.is_none() {
                items.retain(|&item| self.needs().iter().any(|need| need.of_item(item).is_some()));
                return Err(InstanceError::Unserved {
                    needs: self.needs_in_words(&items),
                    items,
                    is_too_large: is_met,
                });
            }
        }
        if unserved.contains(&true) {
            self.placement.unserved = unserved;
            self.join();
        }
        Ok(())
    }

    /// Such as `gpu "A100" and zone "west"`.
    #[doc(hidden)]
    pub fn needs_in_words(&self, items: &[usize]) -> String {
        let of_need = |need: &Need| {
            let cells = BTreeSet::from_iter(items.iter().filter_map(|&it| need.of_item(it)));
            Vec::from_iter(cells.into_iter().map(|cell| format!("{} {cell:?}", need.name())))
        };
        Vec::from_iter(self.needs().iter().flat_map(of_need)).join(" and ")
    }
}
