//! An instance under placement rules, restated with one row for each set and for each bin's pinned items.
//!
//! Solvers work on this form, in which every rule is in the rows' [`Ties`].

use std::collections::HashMap;
use std::sync::Arc;

use super::Instance;
use super::placement::{Placement, label};
use crate::ties::Ties;
use crate::{Item, Oversize, Packing, Quantity, Slot};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Joined {
    pub(super) instance: Instance,
    /// For each row there, the stated rows that it stands for.
    pub(super) members: Vec<Members>,
    /// For each stated row, its row there.
    pub(super) row_of: Vec<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Members {
    /// Copy for copy.
    Row(usize),
    /// One copy stands for all of these.
    Whole(Vec<Slot>),
}

impl Members {
    pub(super) fn slots(&self, copies: u64) -> Vec<Slot> {
        match self {
            Self::Row(item) => vec![Slot::new(*item, copies)],
            Self::Whole(slots) => slots.clone(),
        }
    }
}

/// Makes one of the `members` with equal keys, in the place of the first.
fn join_by<K: Eq + std::hash::Hash>(
    instance: &Instance,
    members: impl IntoIterator<Item = Members>,
    key: impl Fn(&Members) -> Option<K>,
) -> Vec<Members> {
    let (mut joined, mut places) = (Vec::new(), HashMap::new());
    for next in members {
        let Some(key) = key(&next) else {
            joined.push(next);
            continue;
        };
        let place = *places.entry(key).or_insert(joined.len());
        joined.extend((place == joined.len()).then_some(Members::Whole(Vec::new())));
        if let Members::Whole(slots) = &mut joined[place] {
            slots.extend(instance.all_of(&next));
        }
    }
    joined
}

impl Instance {
    /// This instance with one row for each set, and for all that is pinned to one bin. It has no groups.
    #[doc(hidden)]
    pub fn joined(&self) -> &Self {
        self.joined.as_ref().map_or(self, |it| &it.instance)
    }

    /// The row there that stands for `item`. It tells whether the item is oversize, or may be rejected.
    #[doc(hidden)]
    pub fn joined_item(&self, item: usize) -> &Item {
        &self.joined().items[self.joined_row(item)]
    }

    /// The index of that row.
    #[doc(hidden)]
    pub fn joined_row(&self, item: usize) -> usize {
        self.joined.as_ref().map_or(item, |it| it.row_of[item])
    }

    /// What one copy of a joined `row` is made of.
    #[doc(hidden)]
    pub fn members(&self, row: usize) -> Vec<Slot> {
        self.joined.as_ref().map_or(vec![Slot::new(row, 1)], |it| it.members[row].slots(1))
    }

    /// The ties of each row of a [joined](Self::joined) instance. It is empty if no row has any.
    #[doc(hidden)]
    pub fn ties(&self) -> &[Arc<Ties>] {
        &self.ties
    }

    /// Whether a certificate is a leaf of a proof, since a price does not follow from one size.
    #[doc(hidden)]
    pub fn is_certified_by_leaf(&self) -> bool {
        self.has_several_resources() || self.has_unlike_bins() || !self.joined().ties.is_empty()
    }

    fn all_of(&self, members: &Members) -> Vec<Slot> {
        match *members {
            Members::Row(item) => members.slots(self.items[item].count),
            Members::Whole(_) => members.slots(1),
        }
    }

    /// The one item that stands for `slots`. Above the count limit it fits no bin, whatever its size.
    fn item_of(&self, slots: &[Slot]) -> Item {
        let is_too_many = self.max_items.is_some_and(|it| copies(slots) > it);
        let size = |at: usize| match is_too_many {
            true => self
                .outermost
                .iter()
                .fold(Quantity::ONE, |sum, &bin| &sum + &self.bins[bin].capacities[at]),
            false => self.load_in(at, slots),
        };
        let penalties = slots.iter().map(|it| Some((self.items[it.item].penalty()?, it.count)));
        let penalty = penalties.collect::<Option<Vec<_>>>().map(Quantity::total);
        Item::of_sizes((0..self.resource_count()).map(size)).with_penalty(penalty)
    }

    /// Works out the joined form, which needs the bins as they finally are.
    pub(super) fn join(&mut self) {
        if self.placement.is_empty() {
            self.joined = None;
            return;
        }
        let is_ordered = |item: &usize| self.items[*item].count > 0;
        let rows = (0..self.items.len()).map(Members::Row);
        let sets = join_by(self, rows, |it| {
            Some(self.all_of(it)[0].item)
                .filter(is_ordered)
                .and_then(|it| label(&self.placement.together, it))
        });
        // What is left out for its size takes no other item of its bin with it.
        let members = join_by(self, sets, |it| {
            let slots = self.all_of(it);
            let pin =
                slots.iter().map(|it| it.item).filter(is_ordered).find_map(|it| self.pin(it))?;
            let is_skipped = |slots: &[Slot]| self.is_oversize(&self.item_of(slots));
            (self.oversize != Oversize::Skip || !is_skipped(&it.slots(1))).then_some(pin)
        });
        let item = |it: &Members| match it {
            Members::Row(item) => self.items[*item].clone(),
            Members::Whole(slots) => self.item_of(slots),
        };
        let mut row_of = vec![0; self.items.len()];
        for (row, members) in members.iter().enumerate() {
            members.slots(1).iter().for_each(|it| row_of[it.item] = row);
        }
        let (Placement { speeds, has_speeds, unserved, .. }, (needs, offers)) =
            (&self.placement, self.numbered_needs());
        let mut instance = Self {
            items: members.iter().map(item).collect(),
            ties: self.ties_of(&members, &needs),
            placement: Placement {
                speeds: speeds.clone(),
                has_speeds: *has_speeds,
                unserved: members
                    .iter()
                    .map_while(|it| unserved.get(it.slots(1)[0].item).copied())
                    .collect(),
                ..Placement::default()
            },
            balance: self.balance,
            ..self.with_only(&[], &self.every_bin())
        };
        instance.serve(offers);
        self.joined = Some(Arc::new(Joined { instance, members, row_of }));
    }
}

pub(super) fn copies(slots: &[Slot]) -> u64 {
    slots.iter().map(|it| it.count).sum()
}

impl Joined {
    pub fn of(instance: &Instance) -> Option<Arc<Self>> {
        instance.joined.clone()
    }

    /// `packing`, which is of the joined rows, in the stated ones.
    pub fn expand(&self, mut packing: Packing) -> Packing {
        for slots in packing.lists() {
            *slots = slots.iter().flat_map(|it| self.members[it.item].slots(it.count)).collect();
            slots.sort_unstable();
        }
        packing
    }

    /// The reverse.
    pub fn contract(&self, mut packing: Packing) -> Packing {
        let joined = |slot: &Slot| match &self.members[*self.row_of.get(slot.item)?] {
            Members::Row(_) => Some(Slot::new(self.row_of[slot.item], slot.count)),
            Members::Whole(slots) => {
                (slots[0].item == slot.item).then(|| Slot::new(self.row_of[slot.item], 1))
            }
        };
        packing.lists().for_each(|slots| *slots = slots.iter().filter_map(joined).collect());
        packing
    }
}
