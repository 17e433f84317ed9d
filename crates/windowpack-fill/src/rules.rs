//! Filling bins from an [`ItemPool`], one pattern at a time.

use windowpack_core::{Budget, Pattern, Residual, Slot};

use crate::ItemPool;
use crate::tuning::{BINS_PER_POLL, PATTERN_WORK, SHARE_UNDER_A_LIMIT, closing_tries};

/// How the items for a bin are chosen. A new bin starts with the largest item under every rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Always the largest item that fits, which gives the bins of first-fit decreasing.
    FirstFit,
    /// As `FirstFit`, but the last one or two items give way to the pair that fits best.
    Tight,
    /// Reserves the bin's share of the item count in the smallest items, then trades those for the
    /// largest that fit. Size and count run out together, so no small items are stranded.
    Balanced,
    /// Another name for `Balanced`.
    Even,
    /// Draws items at random, and closes the bin with a pair that fits exactly.
    Drawn,
    /// As `Drawn`, but under a count limit every bin takes its whole share of the item count.
    Crowded,
    /// Without dominance, always the item that leaves the least room in all resources together.
    /// Every rule but `FirstFit` then acts as this one. With dominance it acts as `Tight`.
    Aligned,
}

/// One bin being filled where there is dominance. Its items are already taken from the pool.
pub(crate) struct Bin {
    pub items: Vec<Slot>,
    pub left: Residual,
}

impl Bin {
    pub fn new(left: Residual) -> Self {
        Self { items: Vec::new(), left }
    }
}

impl ItemPool<'_> {
    /// Packs the pool into new bins, as far as the stock lasts.
    pub fn pack(&mut self, rule: Rule, budget: &mut Budget) -> Vec<Pattern> {
        self.pack_while(rule, budget, &mut |_| true)
    }

    /// As [`pack`](Self::pack), but stops early once `keep_going` returns false.
    pub fn pack_while(
        &mut self,
        rule: Rule,
        budget: &mut Budget,
        keep_going: &mut dyn FnMut(&Budget) -> bool,
    ) -> Vec<Pattern> {
        if !self.problem.has_dominance() {
            return self.pack_resources(rule, budget, keep_going);
        }
        let mut bins = Vec::new();
        let places = self.problem.places();
        while let Some(&Slot { item: kind, count: in_stock, .. }) = self.stock.last() {
            let capacity = self.problem.stock()[kind].capacity;
            let largest = self.present.at_or_after(0).and_then(|largest| {
                if self.sizes[largest] <= capacity {
                    Some(largest)
                } else {
                    self.largest_within(capacity)
                }
            });
            let Some(largest) = largest else {
                self.stock.pop();
                continue;
            };
            if bins.len() % BINS_PER_POLL == BINS_PER_POLL - 1 && !keep_going(budget) {
                break;
            }
            let bins_needed =
                (self.volume.div_ceil(capacity.max(1).into()).min(self.item_count.into()) as u64)
                    .max(self.item_count.div_ceil(places));
            let share = self.item_count.div_ceil(bins_needed);
            let mut bin = Bin::new(self.problem.empty_bin(kind));
            self.add(&mut bin, largest, 1);
            self.fill(&mut bin, rule, share - 1, 1);
            let filled = self.repeat(bin.items, in_stock).in_bin(kind);
            self.stock.pop();
            self.stock.extend(
                (in_stock > filled.repeat).then(|| Slot::new(kind, in_stock - filled.repeat)),
            );
            bins.push(filled);
            budget.spend(std::mem::take(&mut self.work));
        }
        bins
    }

    /// Adds items to what room and places `bins` have left, and returns the bins with them. Those
    /// with the least room for each place choose first, since only the smallest items suit them.
    pub fn top_up(&mut self, bins: Vec<Pattern>, rule: Rule, budget: &mut Budget) -> Vec<Pattern> {
        let problem = self.problem;
        self.work += PATTERN_WORK * bins.len() as u64;
        let smallest = self.smallest().map_or(u64::MAX, |ty| self.sizes[ty]);
        let (mut open, mut done) = (Vec::new(), Vec::with_capacity(bins.len()));
        for bin in bins {
            let left = problem.residual(&bin);
            if left.fits(smallest) { open.push((left, bin)) } else { done.push(bin) }
        }
        open.sort_by_cached_key(|(left, _)| (left.room() / left.places(), left.room()));
        for (left, mut base) in open {
            while base.repeat > 0 && self.item_count > 0 {
                let added = match problem.has_dominance() {
                    true => self.fill_room(left, rule),
                    false => self.fill_open(base.bin, &base.items, left.room(), rule),
                };
                let mut filled = self.repeat(added, base.repeat).in_bin(base.bin);
                base.repeat -= filled.repeat;
                filled.items.extend(&base.items);
                filled.normalize();
                done.push(filled);
            }
            done.extend((base.repeat > 0).then_some(base));
        }
        budget.spend(std::mem::take(&mut self.work));
        done
    }

    /// Takes the items for what is `left` of a bin.
    fn fill_room(&mut self, left: Residual, rule: Rule) -> Vec<Slot> {
        let mean_size = self.volume.div_ceil(self.item_count.into()).max(1) as u64;
        // If the count limit alone asks for half as many bins as the volume does, the bin aims to use
        // all its places.
        let crowded = u128::from(mean_size) * u128::from(self.problem.places())
            <= 2 * u128::from(self.problem.capacity());
        let share = if crowded { u64::MAX } else { left.room().div_ceil(mean_size) };
        let mut bin = Bin::new(left);
        self.fill(&mut bin, rule, left.places().min(share), 0);
        bin.items
    }

    /// Fills `bin`, aiming for `share` more items and keeping its first `fixed` slots as they are.
    fn fill(&mut self, bin: &mut Bin, rule: Rule, share: u64, fixed: usize) {
        match rule {
            Rule::Balanced | Rule::Even => self.reserve_and_trade(bin, share),
            Rule::Drawn => self.draw_and_close(bin, share as f64 * SHARE_UNDER_A_LIMIT),
            Rule::Crowded => self.draw_and_close(bin, share as f64),
            Rule::FirstFit | Rule::Tight | Rule::Aligned => {}
        }
        self.add_largest(bin);
        if rule != Rule::FirstFit {
            if matches!(rule, Rule::Tight | Rule::Aligned) && bin.left.places() > 0 {
                self.close(bin, 1, fixed);
            }
            self.close(bin, 2, fixed);
            self.add_largest(bin);
        }
    }

    /// Takes as many more bins with these `items` from the pool as it holds, up to `most` in all.
    pub(crate) fn repeat(&mut self, items: Vec<Slot>, most: u64) -> Pattern {
        self.work += PATTERN_WORK;
        let mut pattern = Pattern::new(1, items);
        pattern.normalize();
        // Spare capacity in a million bins would be a quarter of all memory.
        pattern.items.shrink_to_fit();
        let more =
            pattern.items.iter().map(|it| self.counts[it.item] / it.count).fold(most - 1, u64::min);
        if more > 0 {
            pattern.items.iter().for_each(|it| self.take(it.item, it.count * more));
        }
        pattern.repeat += more;
        pattern
    }

    /// Adds up to `most` copies of `ty`, and returns how many.
    pub(crate) fn add(&mut self, bin: &mut Bin, ty: usize, most: u64) -> u64 {
        let size = self.sizes[ty];
        let copies = bin.left.fitting(size, most.min(self.counts[ty]));

        if copies > 0 {
            self.work += self.lookup_work;
            self.take(ty, copies);
            bin.left.add(size * copies, copies);
            bin.items.push(Slot::new(ty, copies));
        }
        copies
    }

    /// Returns `copies` of the last slot of `bin` to the pool.
    fn remove_last(&mut self, bin: &mut Bin, copies: u64) -> usize {
        let last = bin.items.last_mut().expect("only added items are removed");
        let ty = last.item;
        last.count -= copies;
        bin.items.pop_if(|last| last.count == 0);
        self.put(ty, copies);
        bin.left.remove(self.sizes[ty] * copies, copies);
        ty
    }

    pub(crate) fn add_largest(&mut self, bin: &mut Bin) {
        while self.smallest().is_some_and(|ty| bin.left.fits(self.sizes[ty]))
            && let Some(ty) = self.largest_within(bin.left.room())
        {
            self.add(bin, ty, u64::MAX);
        }
    }

    fn reserve_and_trade(&mut self, bin: &mut Bin, mut share: u64) {
        let fixed = bin.items.len();
        while share > 0
            && let Some(ty) = self.smallest()
        {
            match self.add(bin, ty, share) {
                0 => break,
                added => share -= added,
            }
        }
        let mut traded = Vec::new();
        while let Some(&reserved) = bin.items[fixed..].last() {
            let size = self.sizes[reserved.item];
            let Some(larger) =
                self.largest_within(bin.left.room() + size).filter(|&it| self.sizes[it] > size)
            else {
                break;
            };
            let copies = reserved
                .count
                .min(self.counts[larger])
                .min(bin.left.room() / (self.sizes[larger] - size));
            self.remove_last(bin, copies);
            self.add(bin, larger, copies);
            traded.extend(bin.items.pop());
        }
        // Closing replaces the last items of the bin. A traded item goes last, since it is large
        // enough to be replaced by many pairs.
        bin.items.extend(traded.pop());
        bin.items.splice(fixed..fixed, traded);
    }

    /// Replaces the last `count` items of `bin` by a pair, if one fills the bin better.
    fn close(&mut self, bin: &mut Bin, count: usize, fixed: usize) {
        let waste = bin.left.room();
        if waste == 0
            || bin.items[fixed..].iter().rev().take(count).map(|it| it.count).sum::<u64>()
                < count as u64
        {
            return;
        }
        let mut removed = [None; 2];
        removed[..count].iter_mut().for_each(|it| *it = Some(self.remove_last(bin, 1)));
        let pair = self.best_pair(bin.left.room(), waste).map(|pair| pair.map(Some));
        for ty in pair.unwrap_or(removed).into_iter().rev().flatten() {
            self.add(bin, ty, 1);
        }
    }

    /// A pair of item types that leaves less than `waste` of `room`, the best of the first few tried.
    fn best_pair(&mut self, room: u64, mut waste: u64) -> Option<[usize; 2]> {
        let mut large = self.largest_within(room.checked_sub(self.sizes[self.smallest()?])?)?;
        let mut best = None;
        for _ in 0..closing_tries(self.sizes.len()) {
            let Some(small) = self.largest_within(room - self.sizes[large]) else { break };
            let left = room - self.sizes[large] - self.sizes[small];
            if left < waste && (small != large || self.counts[small] > 1) {
                (waste, best) = (left, Some([small, large]));
            }
            // Skip to the first item that leaves room for a larger partner.
            let next_small = self.present.before(small).filter(|_| waste > 0 && small > large);
            let next_room = next_small.and_then(|next| room.checked_sub(self.sizes[next]));
            match next_room.and_then(|room| self.largest_within(room)) {
                Some(next) => large = next,
                None => break,
            }
        }
        best
    }
}
