//! The best ways to fill a bin that an order can repeat so many times: a knapsack with a gain for each
//! number of copies, solved by branch and bound within a limit on its steps.

use windowpack_core::internal::OpenBin;
use windowpack_core::{Budget, Pattern, Residual, Slot};

use crate::order::{Margin, Order};
use crate::tuning::*;

/// What makes one pattern better than another.
pub(crate) trait Merit {
    /// What it is worth to take so many of the `count` copies that are left of an item type.
    fn gain(&self, ty: usize, count: u64, taken: u64) -> f64;

    /// The score of a pattern with this `gain` that loses this `share` of the slack. It is at most the gain.
    fn score(&self, gain: f64, share: f64) -> f64;
}

/// The patterns with the best scores so far.
pub(crate) struct Shortlist {
    length: usize,
    /// A pattern must score more than this to get in.
    threshold: f64,
    patterns: Vec<(f64, Pattern)>,
}

impl Shortlist {
    pub fn new(length: usize, threshold: f64) -> Self {
        Self { length, threshold, patterns: Vec::new() }
    }

    fn insert(&mut self, score: f64, pattern: Pattern) {
        self.patterns.insert(self.patterns.partition_point(|it| it.0 >= score), (score, pattern));
        self.patterns.truncate(self.length);
        self.threshold = self.patterns.get(self.length - 1).map_or(self.threshold, |it| it.0);
    }

    /// The best first.
    pub fn into_patterns(self) -> Vec<Pattern> {
        self.patterns.into_iter().map(|it| it.1).collect()
    }

    /// Adds the best patterns of `repeat` bins of the kind `bin`.
    pub fn search(
        &mut self,
        order: &Order,
        (bin, repeat): (usize, u64),
        merit: &impl Merit,
        budget: &mut Budget,
    ) {
        let empty = order.problem.empty_bin(bin);
        let (by_volume, margin) = (&order.margins[0], &order.margins[order.margins.len() - 1]);
        let least_load = by_volume.prices.bins[bin] - by_volume.slack / repeat as f64;
        let mut tree = Tree {
            order,
            margin,
            merit,
            shortlist: self,
            pattern: Pattern::new(repeat, Vec::new()).in_bin(bin),
            open: (!order.problem.has_dominance()).then(|| order.problem.open_bin(bin, &[])),
            offers: Vec::new(),
            rate: 0.0,
            max_room: empty.room().saturating_sub((least_load * (1.0 - TOLERANCE)) as u64),
            max_loss: margin.slack / repeat as f64,
            steps: 0,
        };
        tree.list_offers(empty);
        tree.extend(0, empty, margin.prices.bins[bin], 0.0);
        budget.spend(knapsack_work(order.counts.len(), tree.offers.len(), tree.steps));
    }
}

/// An item type of which each bin can have up to so many `copies`.
#[derive(Clone, Copy)]
struct Offer {
    ty: usize,
    size: u64,
    copies: u64,
    /// The number of copies that gains most for its size, and that ratio.
    best: (u64, f64),
    /// The other fields are about this offer and all later ones together.
    least_size: u64,
    volume: u64,
    price_per_size: f64,
    /// What they can gain beyond the value of the room that they take.
    surplus: f64,
}

struct Tree<'a, M> {
    order: &'a Order<'a>,
    margin: &'a Margin,
    merit: &'a M,
    shortlist: &'a mut Shortlist,
    pattern: Pattern,
    /// The same contents, where there is no dominance.
    open: Option<OpenBin>,
    /// By falling gain for their size.
    offers: Vec<Offer>,
    /// The value of a unit of room in the linear relaxation.
    rate: f64,
    max_room: u64,
    max_loss: f64,
    steps: u64,
}

/// The numbers of copies that stand for all up to `most`.
pub(crate) fn some_counts(most: u64) -> impl Iterator<Item = u64> {
    (1..most.min(TRIED_COUNTS)).chain((most > 0).then_some(most))
}

impl<M: Merit> Tree<'_, M> {
    fn gain(&self, ty: usize, copies: u64) -> f64 {
        self.merit.gain(ty, self.order.counts[ty], copies * self.pattern.repeat)
    }

    fn list_offers(&mut self, empty: Residual) {
        let offer = |(ty, &count): (usize, &u64)| {
            let size = self.order.problem.types()[ty].size;
            let copies = empty.fitting(size, count / self.pattern.repeat);
            let ratio = |it: u64| (it, self.gain(ty, it) / (it * size).max(1) as f64);
            Some(Offer {
                best: some_counts(copies).map(ratio).max_by(|a, b| a.1.total_cmp(&b.1))?,
                ty,
                size,
                copies,
                least_size: size,
                volume: size * copies,
                price_per_size: self.margin.prices.items[ty] / (size as f64).max(TOLERANCE),
                surplus: 0.0,
            })
        };
        let mut offers: Vec<Offer> =
            self.order.counts.iter().enumerate().filter_map(offer).collect();
        offers.sort_by(|left, right| right.best.1.total_cmp(&left.best.1));
        let mut load = 0;
        let critical = offers.iter().find(|it| {
            load += it.size * it.best.0;
            load > empty.room()
        });
        self.rate = critical.map_or(0.0, |it| it.best.1.max(0.0));
        let mut later: Option<Offer> = None;
        for own in offers.iter_mut().rev() {
            let surplus = |it: u64| self.gain(own.ty, it) - self.rate * (it * own.size) as f64;
            own.surplus = some_counts(own.copies).map(surplus).fold(0.0, f64::max);
            if let Some(later) = later {
                own.least_size = own.least_size.min(later.least_size);
                own.volume = own.volume.saturating_add(later.volume);
                own.price_per_size = own.price_per_size.max(later.price_per_size);
                own.surplus += later.surplus;
            }
            later = Some(*own);
        }
        self.offers = offers;
    }

    /// Whether `offer` and those after it could still make the pattern good enough.
    fn is_promising(&self, offer: &Offer, room: u64, loss: f64, gain: f64) -> bool {
        let space = room.max(1) as f64;
        let further = (offer.best.1.max(0.0) * space).min(offer.surplus + self.rate * space);
        offer.least_size <= room
            && room.saturating_sub(offer.volume) <= self.max_room
            && loss - offer.price_per_size * space <= self.max_loss
            && (gain + further > self.shortlist.threshold || offer.least_size == 0)
    }

    /// Tries each of the offers `from` here on as the pattern's next slot.
    fn extend(&mut self, from: usize, left: Residual, loss: f64, gain: f64) {
        let problem = self.order.problem;
        for at in from..self.offers.len() {
            let offer @ Offer { ty, size, .. } = self.offers[at];
            self.steps += 1;
            if !self.is_promising(&offer, left.room(), loss, gain) {
                return;
            }
            if !left.fits(size) {
                continue;
            }
            let (piece, most) = (problem.piece(ty), left.fitting(size, offer.copies));
            let most = self.open.as_ref().map_or(most, |open| open.fitting(piece, most));
            let next_size = self.offers.get(at + 1).map_or(u64::MAX, |it| it.least_size);
            for copies in (1..=most).rev() {
                self.steps += 1;
                if self.steps > MAX_KNAPSACK_STEPS {
                    return;
                }
                let mut left = left;
                left.add(size * copies, piece.places * copies);
                let (is_full, has_room) = (left.room() <= self.max_room, left.fits(next_size));
                if !is_full && !has_room {
                    continue;
                }
                self.steps += 2;
                let loss = loss - self.margin.prices.items[ty] * copies as f64;
                let gain = gain + self.gain(ty, copies);
                self.pattern.items.push(Slot::new(ty, copies));
                if is_full && loss <= self.max_loss && gain > self.shortlist.threshold {
                    self.judge(gain);
                }
                if has_room {
                    self.open.iter_mut().for_each(|open| open.add(piece, copies));
                    self.extend(at + 1, left, loss, gain);
                    self.open.iter_mut().for_each(|open| open.remove(piece, copies));
                }
                self.pattern.items.pop();
            }
        }
    }

    fn judge(&mut self, gain: f64) {
        let Pattern { ref items, bin, repeat, .. } = self.pattern;
        self.steps += (items.len() * self.order.margins.len()) as u64;
        let share = self.order.share_lost(bin, items, repeat);
        let score = self.merit.score(gain, share);
        if share <= 1.0 && score > self.shortlist.threshold {
            self.shortlist.insert(score, self.pattern.clone());
        }
    }
}

/// Within 0.09 of the logarithm to base 2. Unlike a library's, it has the same bits on every machine.
pub(crate) fn log2(value: f64) -> f64 {
    (value.to_bits() as i64 - 1f64.to_bits() as i64) as f64 / (1u64 << 52) as f64
}
