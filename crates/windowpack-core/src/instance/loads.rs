//! What a packing amounts to: loads, times and costs. The checker works these out for itself.

use super::Instance;
use crate::{EarlierBin, EarlierPlan, Item, Packing, Pattern, Quantity, ResourceFill, Slot, Unit};

/// The units between which the load of a bin of `pattern` lies.
struct LoadRange<'a> {
    least: u128,
    most: u128,
    pattern: &'a Pattern,
}

impl EarlierPlan {
    /// The bins of a `packing` of `instance`, for an instance whose items and kinds of bin have the same indices.
    pub fn of(instance: &Instance, packing: &Packing) -> Self {
        let each = |(first, it): (u64, &Pattern)| {
            Vec::from_iter(
                (first..first + it.repeat)
                    .map(|number| EarlierBin::new(number, it.bin, it.items.clone())),
            )
        };
        Self { bins: instance.numbered(packing).flat_map(each).collect(), max_moves: None }
    }
}

impl Instance {
    /// What `contents` take of one resource of a bin, with the kerf between them.
    ///
    /// # Panics
    /// If the instance lacks that resource, or an item that a slot names.
    pub fn load_in(&self, resource: usize, contents: &[Slot]) -> Quantity {
        let pieces = contents.iter().fold(0u64, |sum, slot| sum.saturating_add(slot.count));
        let sizes = contents.iter().map(|it| (&self.items[it.item].sizes[resource], it.count));
        Quantity::total(sizes.chain([(&self.kerf, pieces.saturating_sub(1))]))
    }

    /// The space that `contents` take in one bin, with the kerf between them. With several resources,
    /// it is the largest share that they take of any resource of the largest bin.
    ///
    /// # Panics
    /// If a slot names an item that the instance lacks.
    pub fn load(&self, contents: &[Slot]) -> Quantity {
        match self.has_several_resources() {
            true => self.fullest_share(contents),
            false => self.load_in(0, contents),
        }
    }

    /// The piece that remains of a bin of `pattern`, after one more kerf has parted it from the last
    /// item.
    ///
    /// # Panics
    /// If it names an item or a kind of bin that the instance lacks.
    pub fn remainder(&self, pattern: &Pattern) -> Quantity {
        self.bins[pattern.bin]
            .capacity()
            .saturating_sub(&(&self.load_in(0, &pattern.items) + &self.kerf))
    }

    /// The cost of the bins of `packing` plus the penalties of its rejected items; with a fixed number
    /// of bins, the largest load, or with speeds the longest [time](Self::time).
    ///
    /// # Panics
    /// If a rejected item or a kind of bin is not in the instance.
    pub fn cost(&self, packing: &Packing) -> Quantity {
        if self.speeds().is_some() {
            let used = packing.patterns.iter().filter(|pattern| pattern.repeat > 0);
            return used.map(|pattern| self.time(pattern)).max().unwrap_or(Quantity::ZERO);
        }
        if self.bin_count().is_some() {
            return self.largest_load(packing);
        }
        let rejected = packing.rejected.iter();
        let penalties = rejected.filter_map(|it| Some((self.items[it.item].penalty()?, it.count)));
        let bins = packing.patterns.iter().map(|it| (self.bins[it.bin].cost(), it.repeat));
        Quantity::total(penalties.chain(bins))
    }

    /// The [load](Self::load) of a bin of `pattern`, divided by its speed.
    ///
    /// # Panics
    /// If it names an item that the instance lacks.
    pub fn time(&self, pattern: &Pattern) -> Quantity {
        let load = self.load(&pattern.items);
        self.speeds().and_then(|_| load.checked_div(self.speed(pattern.bin))).unwrap_or(load)
    }

    /// Each pattern of `packing` with the number of its first bin, counted from 0.
    pub fn numbered<'a>(
        &self,
        packing: &'a Packing,
    ) -> impl Iterator<Item = (u64, &'a Pattern)> + use<'a> {
        let is_unlike = self.has_unlike_bins();
        packing.patterns.iter().enumerate().scan(0, move |next, (index, it)| {
            let first = std::mem::replace(next, *next + it.repeat);
            let kept = packing.numbers.get(index).copied();
            Some((kept.unwrap_or(if is_unlike { it.bin as u64 } else { first }), it))
        })
    }

    /// What a cost or a bound of the [rest](Self::rest) amounts to beside the `settled` bins.
    #[doc(hidden)]
    pub fn cost_beside(&self, settled: &Packing, rest: &Quantity) -> Quantity {
        let own = self.cost(settled);
        if self.bin_count().is_some() { own.max(rest.clone()) } else { &own + rest }
    }

    /// The length of the bins of `patterns` that come from the *rack*: they cost nothing, and have one resource.
    #[doc(hidden)]
    pub fn drawn(&self, patterns: &[Pattern]) -> Quantity {
        let drawn = patterns.iter().filter(|it| self.is_in_rack(it.bin));
        Quantity::total(drawn.map(|it| (self.bins[it.bin].length(), it.repeat)))
    }

    /// Whether the kind `bin` counts towards that.
    #[doc(hidden)]
    pub fn is_in_rack(&self, bin: usize) -> bool {
        self.has_stock && !self.has_several_resources() && self.bins[bin].cost.is_zero()
    }

    /// The largest share that `contents` take of any resource of the largest bin.
    fn fullest_share(&self, contents: &[Slot]) -> Quantity {
        let capacities = self.bins[self.largest].capacities.iter().enumerate();
        let shares = capacities.filter_map(|(at, it)| self.load_in(at, contents).checked_div(it));
        shares.max().unwrap_or(Quantity::ZERO)
    }

    /// How full the bins of `patterns` are in each resource. It is empty unless there are several.
    ///
    /// # Panics
    /// If they name an item or a kind of bin that the instance lacks.
    pub fn fills<'a>(
        &self,
        patterns: impl IntoIterator<Item = &'a Pattern, IntoIter: Clone>,
    ) -> Vec<ResourceFill> {
        let patterns = patterns.into_iter();
        let fill = |at: usize| {
            let capacity = move |it: &Pattern| &self.bins[it.bin].capacities[at];
            let sizes = patterns.clone().flat_map(|bins| {
                let size =
                    move |slot: &Slot| (&self.items[slot.item].sizes[at]).min(capacity(bins));
                bins.items
                    .iter()
                    .map(move |slot| (size(slot), slot.count.saturating_mul(bins.repeat)))
            });
            let capacities = patterns.clone().map(|it| (capacity(it), it.repeat));
            ResourceFill::new(
                self.resource_name(at).into(),
                Quantity::total(sizes),
                Quantity::total(capacities),
            )
        };
        (0..self.resource_count()).filter(|_| self.has_several_resources()).map(fill).collect()
    }

    /// The least cost from `cost` on that a multiple of bins can have.
    pub fn next_possible_cost(&self, cost: Quantity) -> Quantity {
        let step = self.bin_multiple().and_then(|it| Unit::new(&(self.bin_cost() * &it.into())));
        step.map(|step| step.round_up(&cost)).unwrap_or(cost)
    }

    /// The largest [load](Self::load) of a bin of `packing`.
    ///
    /// # Panics
    /// If it names an item that the instance lacks.
    pub fn largest_load(&self, packing: &Packing) -> Quantity {
        let ranges = self.load_ranges(packing);
        let reached = ranges.iter().map(|it| it.least).max().unwrap_or(0);
        self.exact_loads(ranges, |it| it.most >= reached).max().unwrap_or(Quantity::ZERO)
    }

    /// The same for the least load.
    pub fn least_load(&self, packing: &Packing) -> Quantity {
        let ranges = self.load_ranges(packing);
        let reached = ranges.iter().map(|it| it.most).min().unwrap_or(0);
        self.exact_loads(ranges, |it| it.least <= reached).min().unwrap_or(Quantity::ZERO)
    }

    /// Exact sums are slow, so machine integers first rule out most bins.
    fn load_ranges<'a>(&self, packing: &'a Packing) -> Vec<LoadRange<'a>> {
        let used = packing.patterns.iter().filter(|pattern| pattern.repeat > 0);
        if self.has_several_resources() {
            return used.map(|pattern| LoadRange { least: 0, most: u128::MAX, pattern }).collect();
        }
        let lengths = || self.items.iter().map(Item::size).chain([&self.kerf]);
        let unit = Unit::measuring(lengths().max().unwrap_or(&self.kerf), lengths());
        let in_units = |length| [unit.floor(length), unit.ceil(length)].map(u128::from);
        let kerf = in_units(&self.kerf);
        let range = |pattern: &'a Pattern| {
            let cuts = (kerf, pattern.item_count().saturating_sub(1));
            let pieces =
                pattern.items.iter().map(|it| (in_units(self.items[it.item].size()), it.count));
            let [least, most] = pieces.chain([cuts]).fold([0u128; 2], |sums, (units, count)| {
                [0, 1].map(|end| sums[end].saturating_add(units[end] * u128::from(count)))
            });
            LoadRange { least, most, pattern }
        };
        used.map(range).collect()
    }

    /// The loads that may be the extreme one. Of those that the units give exactly, one is enough.
    fn exact_loads(
        &self,
        mut ranges: Vec<LoadRange>,
        may_be_extreme: impl Fn(&LoadRange) -> bool,
    ) -> impl Iterator<Item = Quantity> {
        ranges.retain(may_be_extreme);
        ranges.dedup_by(|a, b| [a.most, b.least, b.most] == [a.least; 3] && a.most < u128::MAX);
        ranges.into_iter().map(|it| self.load(&it.pattern.items))
    }
}
