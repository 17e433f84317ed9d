//! A fixed number of unlike bins: speeds and pins.
//!
//! At a given time, each bin has a capacity by its speed, and its pinned items take some of that. Both
//! become one item for each bin, its *base*, which is so large that no two bases share a bin. All bins
//! are then alike again, and the items fit them exactly if the usual problem needs no more.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{ItemType, Problem, like_bins};
use crate::ties::{FREE, Ties};
use crate::vectors::Vectors;
use crate::{Instance, MAX_UNITS, Pattern, Quantity, Slot, Unit};

/// A bin with a base is up to twice as large as the true one, and one more.
pub(crate) const HEADROOM: u64 = 3;

/// Converts between the loads of the bins and *times*: loads divided by speeds, in whole ticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clock {
    speeds: Vec<Quantity>,
    /// For each bin, the first that has its speed. Most bins are alike, and exact times are slow to work out.
    firsts: Vec<usize>,
    size_unit: Unit,
    kerf: Quantity,
    tick: Unit,
}

impl Clock {
    /// A tick is so short that no two different times fall into one, unless that would take over 18 digits.
    pub(crate) fn new(instance: &Instance, size_unit: &Unit, cap: u64) -> Option<Self> {
        let bins = (0..instance.bins().len()).filter(|_| instance.has_unlike_bins());
        let speeds: Vec<Quantity> = bins.map(|bin| instance.speed(bin).clone()).collect();
        let (slowest, fastest) = (speeds.iter().min()?, speeds.iter().max()?);
        let grain = Unit::measuring(fastest, &speeds).times(1);
        let exact = (&size_unit.times(1) * &grain).checked_div(&(fastest * fastest))?;
        let longest = size_unit.times(u128::from(cap) + 1).checked_div(slowest)?;
        let tick = Unit::new(&exact.max(longest.checked_div(&MAX_UNITS.into())?))?;
        let mut first_with = BTreeMap::new();
        let firsts = speeds
            .iter()
            .zip(0..)
            .map(|(speed, bin)| *first_with.entry(speed).or_insert(bin))
            .collect();
        Some(Self {
            speeds,
            firsts,
            size_unit: size_unit.clone(),
            kerf: instance.kerf().clone(),
            tick,
        })
    }

    /// The speed of each bin.
    pub fn speeds(&self) -> &[Quantity] {
        &self.speeds
    }

    fn exact_time(&self, bin: usize, load: u128) -> Quantity {
        let load = self.size_unit.times(load).saturating_sub(&self.kerf);
        load.checked_div(&self.speeds[bin]).expect("no speed is zero")
    }

    /// The first time at which `bin` holds `load`.
    pub fn time(&self, bin: usize, load: u128) -> u128 {
        if load == 0 { 0 } else { self.tick.ceil(&self.exact_time(bin, load)).into() }
    }

    /// The first bin of each speed, with the load that it holds at `time`.
    pub fn by_speed(&self, time: u128) -> impl Iterator<Item = (usize, u64)> {
        let (time, firsts) =
            (self.tick.times(time), (0..self.firsts.len()).filter(|&it| self.firsts[it] == it));
        firsts.map(move |bin| {
            (bin, self.size_unit.floor(&(&(&time * &self.speeds[bin]) + &self.kerf)))
        })
    }

    /// The load that each bin holds at `time`.
    pub fn capacities(&self, time: u128) -> impl Iterator<Item = u64> {
        let mut capacities = vec![0; self.firsts.len()];
        self.by_speed(time).for_each(|(bin, capacity)| capacities[bin] = capacity);
        self.firsts.iter().map(move |&first| capacities[first])
    }

    /// The least exact time that a packing has if it takes `time` or more.
    pub(crate) fn at_least(&self, time: u128) -> Quantity {
        let capacities = time.checked_sub(1).into_iter().flat_map(|before| self.by_speed(before));
        let next = capacities.filter_map(|(bin, it)| Some((bin, it.checked_add(1)?)));
        next.map(|(bin, load)| self.exact_time(bin, load.into())).min().unwrap_or(Quantity::ZERO)
    }
}

/// A problem of like bins in which a base stands for each unlike bin.
pub struct WithBases {
    /// The bases are its first item types.
    pub problem: Problem,
    /// For each bin, the type of its base there, and of its pinned items in the true problem.
    bases: Vec<(usize, Option<usize>)>,
    /// The true type of each type that is no base.
    free: Vec<usize>,
}

impl Problem {
    /// Set where the bins have speeds or pins. A pattern's `bin` may then be the number of its bin.
    #[doc(hidden)]
    pub fn clock(&self) -> Option<&Clock> {
        self.clock.as_deref()
    }

    /// For each of so many `bins`, the item type that is pinned to it.
    #[doc(hidden)]
    pub fn pinned(&self, bins: usize) -> Vec<Option<usize>> {
        let mut pinned = vec![None; bins];
        for (ty, ties) in self.ties.iter().enumerate() {
            ties.pin.inspect(|&bin| pinned[bin] = Some(ty));
        }
        pinned
    }

    /// The problem of packing the items into one bin for each of `capacities`, which hold in every resource.
    ///
    /// # Panics
    /// If an item exceeds the largest, or the pinned items their own.
    #[doc(hidden)]
    pub fn with_bases(&self, capacities: &[u64]) -> WithBases {
        let (resources, pinned) = (self.resource_count(), self.pinned(capacities.len()));
        let capacity = 2 * capacities.iter().copied().max().unwrap_or(0) + 1;
        let sizes = |ty: usize| match self.has_dominance() {
            true => vec![self.types[ty].size],
            false => self.sizes(ty).to_vec(),
        };
        let keyed = |sizes: Vec<u64>, ties| (sizes.iter().sum::<u64>(), sizes, ties);
        let base = |(&own, &pinned): (&u64, &Option<usize>)| {
            let taken = pinned.map_or(vec![0; resources], sizes);
            let mut ties = pinned.map_or(FREE.clone(), |ty| self.ties(ty).unpinned());
            ties.places += u64::from(pinned.is_some() && self.max_items().is_some());
            keyed(taken.iter().map(|size| capacity - own + size).collect(), Arc::new(ties))
        };
        let mut sorted: Vec<_> = capacities.iter().zip(&pinned).map(base).zip(0..).collect();
        sorted.sort_by(|left, right| right.0.cmp(&left.0));

        let (mut types, mut values, mut ties) = (Vec::new(), Vec::new(), Vec::<Arc<Ties>>::new());
        let mut bases: Vec<_> = pinned.into_iter().map(|it| (0, it)).collect();
        for equal in sorted.chunk_by(|left, right| left.0 == right.0) {
            equal.iter().for_each(|&(_, bin): &(_, usize)| bases[bin].0 = types.len());
            let (size, sizes, own) = &equal[0].0;
            types.push(ItemType::new(*size, equal.len() as u64, None));
            values.extend(sizes);
            ties.push(own.clone());
        }
        let free: Vec<usize> =
            (0..self.types.len()).filter(|&ty| self.ties(ty).pin.is_none()).collect();
        types.extend(free.iter().map(|&ty| self.types[ty]));
        values.extend(free.iter().flat_map(|&ty| self.sizes(ty)));
        ties.extend(free.iter().filter_map(|&ty| self.ties.get(ty).cloned()));
        if ties.iter().all(|it| **it == FREE) {
            ties.clear();
        }
        let width = if resources == 1 && ties.is_empty() { 0 } else { resources };
        values.truncate(width * types.len());
        assert!(types.iter().all(|ty| ty.size <= capacity * resources as u64));
        let stock = like_bins(capacity, width);
        let max_items = self.max_items().map(|limit| limit.saturating_add(1));
        let problem = Self::of_sorted(stock, max_items, types, Vectors { width, values }, ties);
        WithBases { problem, bases, free }
    }
}

impl WithBases {
    fn first_free(&self) -> usize {
        self.problem.types.len() - self.free.len()
    }

    /// `bins`, one pattern for each of the unlike bins, as patterns of this problem.
    pub fn to_patterns(&self, bins: &[Pattern]) -> Vec<Pattern> {
        let free = |it: &Slot| {
            Some(Slot::new(self.first_free() + self.free.binary_search(&it.item).ok()?, it.count))
        };
        let with_base = |bin: &Pattern| {
            let base = Slot::new(self.bases[bin.bin].0, 1);
            Pattern::new(1, [base].into_iter().chain(bin.items.iter().filter_map(free)).collect())
        };
        bins.iter().map(with_base).collect()
    }

    /// The reverse.
    ///
    /// # Panics
    /// If `patterns` have more bins than there are bases.
    pub fn to_bins(&self, patterns: &[Pattern]) -> Vec<Pattern> {
        let mut bins_of = vec![Vec::new(); self.first_free()];
        self.bases.iter().enumerate().rev().for_each(|(bin, base)| bins_of[base.0].push(bin));
        let each = patterns.iter().flat_map(|it| (0..it.repeat).map(move |_| &it.items));
        let to_bin = |slots: &Vec<Slot>| {
            let base = slots.iter().find_map(|it| bins_of.get_mut(it.item)?.pop());
            let bin = base.expect("each bin has a base");
            let free = |it: &Slot| {
                Some(Slot::new(self.free[it.item.checked_sub(self.first_free())?], it.count))
            };
            let pinned = self.bases[bin].1.map(|ty| Slot::new(ty, 1));
            Pattern::new(1, slots.iter().filter_map(free).chain(pinned).collect()).in_bin(bin)
        };
        each.map(to_bin).collect()
    }
}
