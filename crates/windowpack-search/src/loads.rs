//! What the search on the capacity steps through: the loads of like bins, or the times of unlike ones.

use windowpack_core::internal::WithBases;
use windowpack_core::{Pattern, PriceList, Problem};

use crate::bounds;

pub(crate) struct Loads<'a> {
    problem: &'a Problem,
    /// The most that a load may be.
    cap: u64,
    /// Without dominance: for each resource, a divisor of all its loads.
    grains: Vec<u64>,
}

impl<'a> Loads<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let sizes = |at: usize| (0..problem.types().len()).map(move |ty| problem.sizes(ty)[at]);
        let capacities = problem.largest_capacities();
        let grain = |at: usize| sizes(at).fold(0, num_integer::gcd);
        let grains = (0..capacities.len()).map(grain).filter(|&it| it > 0).collect();
        Self { problem, cap: capacities.into_iter().max().unwrap_or(problem.capacity()), grains }
    }

    /// The least difference between two loads of one resource.
    pub fn grain(&self) -> u64 {
        self.grains.iter().copied().min().unwrap_or(1)
    }

    fn load(&self, bins: &Pattern) -> u128 {
        self.problem.loads(&bins.items).max().unwrap_or_else(|| self.problem.load(&bins.items))
    }

    fn time(&self, bin: usize, load: u128) -> u128 {
        self.problem.clock().map_or(load, |clock| clock.time(bin, load))
    }

    /// Whether all `patterns` keep to the cap.
    pub fn fit(&self, patterns: &[Pattern]) -> bool {
        patterns.iter().all(|bins| self.load(bins) <= self.cap.into())
    }

    /// The largest load or time of `patterns`.
    pub fn largest(&self, patterns: &[Pattern]) -> u128 {
        patterns.iter().map(|bins| self.time(bins.bin, self.load(bins))).max().unwrap_or(0)
    }

    /// The first bin of each speed, with what it holds at `time` if there were no cap. Like bins are all as the first.
    pub fn capacities(&self, time: u128) -> Vec<(usize, u64)> {
        let alike = || vec![(0, time.try_into().unwrap_or(u64::MAX))];
        self.problem.clock().map_or_else(alike, |clock| clock.by_speed(time).collect())
    }

    /// The last time at which no bin holds more than it does at `time`.
    pub fn widened(&self, time: u128) -> u128 {
        let next = |(bin, capacity): (usize, u64)| {
            let next = |&grain: &u64| (u128::from(capacity) + 1).next_multiple_of(grain.into());
            self.time(bin, self.grains.iter().map(next).min().unwrap_or(next(&1)))
        };
        let nexts = self.capacities(time).into_iter().map(next);
        nexts.filter(|&next| next > time).min().map_or(time, |next| next - 1)
    }

    /// Where the bins are unlike, the problem of finishing by `time`.
    pub fn with_bases(&self, time: u128) -> Option<WithBases> {
        let capacities = self.problem.clock()?.capacities(time).map(|it| it.min(self.cap));
        Some(self.problem.with_bases(&capacities.collect::<Vec<_>>()))
    }

    /// A bound from the total size and from single items, and prices by which less would need more than so
    /// many `bins`. Of unlike bins, a single item needs no prices.
    pub fn least(&self, bins: u64) -> (u128, PriceList) {
        let (problem, types) = (self.problem, self.problem.types());
        let Some(clock) = problem.clock() else { return bounds::least_load(problem, bins) };
        let size = |ty: usize| problem.sizes(ty).iter().copied().max().unwrap_or(types[ty].size);
        let fastest = (0..bins as usize).max_by_key(|&bin| &clock.speeds()[bin]).unwrap_or(0);
        let pinned = problem.pinned(bins as usize).into_iter().enumerate();
        let pinned = pinned.filter_map(|(bin, ty)| Some((bin, size(ty?))));
        let singles = pinned.chain((0..types.len()).map(size).max().map(|it| (fastest, it)));
        let single = singles.map(|(bin, size)| clock.time(bin, size.into())).max().unwrap_or(0);

        let total = || types.iter().map(|ty| u128::from(ty.size) * u128::from(ty.count)).sum();
        let volume = problem.volumes().into_iter().max().unwrap_or_else(total);
        let holds = |time| {
            clock.capacities(time).map(|it| u128::from(it.min(self.cap))).sum::<u128>() >= volume
        };
        let (mut low, mut high) = (single, u128::from(u64::MAX));
        if holds(low) || !holds(high) {
            return (single, PriceList::default());
        }
        while low + 1 < high {
            let middle = low.midpoint(high);
            if holds(middle) { high = middle } else { low = middle }
        }
        let before = self.with_bases(low).expect("there is a clock").problem;
        match before.has_dominance() {
            true => (high, bounds::volume_prices(&before)),
            false => (high, bounds::least_load(&before, bins).1),
        }
    }
}
