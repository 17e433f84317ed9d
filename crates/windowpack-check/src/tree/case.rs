//! The packings that a node stands for, and how a split divides them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use windowpack_core::MAX_TOTAL_COUNT;
use windowpack_core::internal::{Split, Total};

use super::model::Model;
use super::{Fault, ensure};
use crate::ties::Ties;

/// Copies that may be rejected at one penalty.
#[derive(Clone, Copy)]
pub(super) struct Tier {
    pub penalty: u64,
    pub count: u64,
}

/// Items that can stand in for each other.
#[derive(Clone)]
pub(super) struct Type {
    pub size: u64,
    /// Its size in each resource, if there are several or any needs. `size` is then their sum.
    pub sizes: Box<[u64]>,
    pub ties: Rc<Ties>,
    pub count: u64,
    /// Cheapest first. Whatever is rejected may as well be the cheapest.
    pub tiers: Vec<Tier>,
}

#[derive(Clone, Default)]
pub(super) struct Case {
    pub types: Vec<Type>,
    /// Pairs of types that share no bin, each both ways.
    pub conflicts: BTreeSet<(usize, usize)>,
    /// By a total and whether it is limited from below: the least of that total, or of its negative.
    pub floors: BTreeMap<(Total, bool), i128>,
    /// The cost of what has left the case.
    pub paid: u128,
}

/// The sign with which a total enters a limit.
pub(super) fn sign(is_from_below: bool) -> i128 {
    if is_from_below { 1 } else { -1 }
}

impl Type {
    fn keep_optional(&mut self, mut most: u64) {
        for tier in &mut self.tiers {
            tier.count = tier.count.min(most);
            most -= tier.count;
        }
    }
}

impl Case {
    pub fn new(types: Vec<Type>) -> Self {
        Self { types, ..Self::default() }
    }

    /// A measure of its memory.
    pub fn weight(&self) -> usize {
        let tiers: usize =
            self.types.iter().map(|it| it.tiers.len() + it.sizes.len() + it.ties.tags.len()).sum();
        self.types.len() + tiers + self.conflicts.len() + self.floors.len()
    }

    /// The packings that answer yes, and those that answer no.
    pub fn split(self, split: Split, model: &Model) -> Result<[Self; 2], Fault> {
        let (mut yes, mut no) = (self.clone(), self);
        match split {
            Split::Pair(first, second) => {
                yes.join(first, second)?;
                no.conflicts.extend([(first, second), (second, first)]);
            }
            Split::Rejected { item, at_most } => {
                let tiers = yes.types.get(item).map_or(&[][..], |it| &it.tiers);
                let optional: u64 = tiers.iter().map(|tier| tier.count).sum();
                ensure(at_most < optional, "it rejects more items than may be rejected")?;
                yes.types[item].keep_optional(at_most);
                no.reject(item, at_most + 1);
            }
            Split::Total { of, at_most } => {
                let is_known = !matches!(of, Total::Bins(kinds) if kinds > model.kinds.len());
                ensure(is_known && at_most <= MAX_TOTAL_COUNT, "its total is out of range")?;
                yes.raise_floor((of, false), -i128::from(at_most));
                no.raise_floor((of, true), i128::from(at_most) + 1);
            }
        }
        Ok([yes, no])
    }

    fn raise_floor(&mut self, limit: (Total, bool), floor: i128) {
        self.floors.entry(limit).and_modify(|old| *old = floor.max(*old)).or_insert(floor);
    }

    /// Takes one item of each of `types`, which is then packed.
    pub fn take(&mut self, types: &[usize]) -> Result<(), Fault> {
        for &index in types {
            let taken = self.types.get_mut(index).filter(|it| it.count > 0);
            let taken = taken.ok_or_else(|| format!("no item of type {index} is left"))?;
            taken.count -= 1;
            taken.keep_optional(taken.count);
        }
        Ok(())
    }

    /// Makes one item of two, which conflicts with whatever either did.
    fn join(&mut self, first: usize, second: usize) -> Result<(), Fault> {
        self.take(&[first, second])?;
        let ([a, b], joined) = ([first, second].map(|it| &self.types[it]), self.types.len());
        let size = a.size.saturating_add(b.size);
        let sizes = a.sizes.iter().zip(&b.sizes).map(|(a, b)| a.saturating_add(*b)).collect();
        let ties = Ties::joined(&[&a.ties, &b.ties]).into();
        self.types.push(Type { size, sizes, ties, count: 1, tiers: Vec::new() });
        let inherited = self.conflicts.iter().filter(|it| it.0 == first || it.0 == second);
        let inherited: Vec<_> = inherited.flat_map(|it| [(joined, it.1), (it.1, joined)]).collect();
        self.conflicts.extend(inherited);
        self.drop_used_up();
        Ok(())
    }

    fn reject(&mut self, item: usize, copies: u64) {
        let (rejected, mut left) = (&mut self.types[item], copies);
        rejected.count -= copies;
        for tier in &mut rejected.tiers {
            let taken = left.min(tier.count);
            (tier.count, left) = (tier.count - taken, left - taken);
            self.paid += u128::from(taken) * u128::from(tier.penalty);
        }
        for (&(total, is_from_below), floor) in &mut self.floors {
            if matches!(total, Total::Rejected(from) if rejected.size >= from) {
                *floor -= sign(is_from_below) * i128::from(copies);
            }
        }
        self.drop_used_up();
    }

    /// Removes the types of which nothing is left. Those after them move up.
    pub fn drop_used_up(&mut self) {
        let gone: Vec<usize> =
            (0..self.types.len()).filter(|&it| self.types[it].count == 0).collect();
        let moved = |index: usize| gone.binary_search(&index).err().map(|before| index - before);
        self.conflicts =
            self.conflicts.iter().filter_map(|&(a, b)| moved(a).zip(moved(b))).collect();
        self.types.retain(|it| it.count > 0);
    }
}
