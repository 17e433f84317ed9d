//! Filling bins without dominance: with several resources, or with ties.
//!
//! No order of the items then tells which fit. A step looks at a bounded number of them, so that the
//! time grows linearly.
//!
//! Panigrahy, Talwar, Uyeda and Wieder (2011), "Heuristics for vector bin packing".

use windowpack_core::internal::{OpenBin, fits};
use windowpack_core::{Budget, Pattern, Slot};

use crate::tuning::BINS_PER_POLL;
use crate::tuning::resources::*;
use crate::{ItemPool, Rule};

impl ItemPool<'_> {
    /// Starts each bin with the largest item that is left, or of a label that is begun. First fit opens the next kind that holds it,
    /// and the other rules the kind that then costs least for its load.
    pub(crate) fn pack_resources(
        &mut self,
        rule: Rule,
        budget: &mut Budget,
        keep_going: &mut dyn FnMut(&Budget) -> bool,
    ) -> Vec<Pattern> {
        let (problem, mut bins, mut from) = (self.problem, Vec::<Pattern>::new(), 0);
        let bins_per_trial = bins_per_trial(self.sizes.len(), self.stock.len());
        while let Some(largest) = self.present.at_or_after(from) {
            let begun = bins
                .last()
                .filter(|_| rule != Rule::FirstFit)
                .and_then(|it| self.rest_of_a_class(it, from));
            let first = begun.filter(|&ty| problem.own_bin_of(ty).is_some()).unwrap_or(largest);
            if bins.len() % BINS_PER_POLL == BINS_PER_POLL - 1 && !keep_going(budget) {
                break;
            }
            let holds = |it: &&Slot| {
                it.count > 0
                    && problem.meets(it.item, first)
                    && fits(problem.sizes(first), problem.capacities(it.item))
            };
            let mut kinds: Vec<usize> =
                self.stock.iter().rev().filter(holds).map(|it| it.item).collect();
            self.work += look_work(0) * self.stock.len() as u64;
            let last = bins.last().map(|it| it.bin).filter(|it| kinds.contains(it));
            let stride = kinds.len().div_ceil(MAX_TRIED_KINDS).max(1);
            match last.filter(|_| bins.len() % bins_per_trial > 0) {
                _ if rule == Rule::FirstFit => kinds.truncate(1),
                Some(last) => kinds = vec![last],
                None => kinds = Vec::from_iter(kinds.chunks(stride).map(|it| it[0])),
            }
            let kind = match kinds[..] {
                [] => {
                    from = first + 1;
                    continue;
                }
                [only] => only,
                _ => self.best_kind(first, &kinds, rule),
            };
            let (bin, at) =
                (self.opened(kind, first, rule), self.stock.iter().position(|it| it.item == kind));
            let at = at.expect("the kind is in stock");
            let filled = self.repeat(bin, self.stock[at].count).in_bin(kind);
            self.stock[at].count -= filled.repeat;
            bins.push(filled);
            budget.spend(std::mem::take(&mut self.work));
        }
        bins
    }

    /// The largest item that is left of a label in `bin`, under a limit on different ones. Finishing each label before
    /// the next is begun leaves no crumbs that would each take the place of a label.
    fn rest_of_a_class(&self, bin: &Pattern, from: usize) -> Option<usize> {
        let mut labelled =
            bin.items.iter().filter(|it| !self.problem.ties(it.item).classes.is_empty());
        labelled.find_map(|it| self.kin.as_ref()?.of(it.item, from).next())
    }

    /// Takes the items for a new bin that starts with one of the type `first`.
    fn opened(&mut self, kind: usize, first: usize, rule: Rule) -> Vec<Slot> {
        let (problem, first) = (self.problem, Slot::new(first, 1));
        let room = problem.stock()[kind].capacity - self.sizes[first.item];
        self.take(first.item, 1);
        let mut items = self.fill_open(kind, &[first], room, rule);
        items.push(first);
        items
    }

    /// Among free bins, that is the one which is fullest.
    fn best_kind(&mut self, first: usize, kinds: &[usize], rule: Rule) -> usize {
        let tried = kinds.iter().map(|&kind| {
            let (bin, stocked) = (self.opened(kind, first, rule), self.problem.stock()[kind]);
            let load = self.problem.load(&bin) as f64 + 1.0;
            self.extend(bin);
            ([stocked.cost, stocked.capacity].map(|it| (it as f64 / load).to_bits()), kind)
        });
        tried.min().map_or(kinds[0], |it| it.1)
    }

    /// Takes the items that join `contents` in a bin of that `kind`, whose rooms add up to `room`.
    pub(crate) fn fill_open(
        &mut self,
        kind: usize,
        contents: &[Slot],
        mut room: u64,
        rule: Rule,
    ) -> Vec<Slot> {
        let (mut bin, mut added, mut from) = (self.problem.open_bin(kind, contents), Vec::new(), 0);
        // The items in the bin whose kin may still join it.
        let mut hosts =
            Vec::from_iter(contents.iter().filter(|_| self.kin.is_some()).map(|it| it.item));
        while bin.has_a_place() && !self.is_shut_out_by(bin.tags()) {
            from = from.max(self.sizes.first_within(room));
            let next = self.next_of_kin(&bin, &mut hosts, room).or_else(|| {
                let next = match rule {
                    Rule::FirstFit => self.first_fitting(&bin, from).inspect(|&ty| from = ty),
                    _ => {
                        self.snug_class(&bin, from, room).or_else(|| self.best_aligned(&bin, from))
                    }
                };
                hosts.extend(next.filter(|_| self.kin.is_some()));
                next
            });
            let Some(ty) = next else { break };
            // Taking a part of the copies at once keeps the steps few, and still mixes the items.
            let copies = bin.fitting(self.problem.piece(ty), self.counts[ty]);
            let copies =
                if rule == Rule::FirstFit { copies } else { copies.div_ceil(BATCH_DIVISOR) };
            bin.add(self.problem.piece(ty), copies);
            room -= self.sizes[ty] * copies;
            self.work += self.lookup_work;
            self.take(ty, copies);
            added.push(Slot::new(ty, copies));
        }
        added
    }

    /// Of some items from all sizes, one whose label is limited and nearly fills the `room` with all that is left of it.
    fn snug_class(&mut self, bin: &OpenBin, from: usize, room: u64) -> Option<usize> {
        let (kin, problem) = (self.kin.as_ref()?, self.problem);
        let stride = 1 + self.smallest()?.saturating_sub(from) / MAX_CANDIDATES;
        let sample = std::iter::successors(self.present.at_or_after(from), |ty| {
            self.present.at_or_after((ty + stride).min(self.sizes.len()))
        });
        let waste = |ty: usize| {
            let mut members = kin.of(ty, 0);
            let mut loads = members
                .by_ref()
                .take(MAX_CANDIDATES)
                .map(|it| self.sizes[it].saturating_mul(self.counts[it]));
            let left = loads.try_fold(room, u64::checked_sub);
            self.work += look_work(0) * MAX_CANDIDATES as u64 / 4;
            Some((left.filter(|_| members.next().is_none() && bin.fits(problem.piece(ty)))?, ty))
        };
        let (waste, ty) =
            sample.filter(|&ty| !problem.ties(ty).classes.is_empty()).filter_map(waste).min()?;
        kin.of(ty, 0)
            .next()
            .filter(|&ty| waste <= problem.capacity() / SNUG_DIVISOR && bin.fits(problem.piece(ty)))
    }

    /// The largest kin of the `hosts` that fits. Those that have none are dropped.
    fn next_of_kin(&mut self, bin: &OpenBin, hosts: &mut Vec<usize>, room: u64) -> Option<usize> {
        let (kin, problem) = (self.kin.as_ref()?, self.problem);
        loop {
            let tried = kin.of(*hosts.last()?, self.sizes.first_within(room)).take(MAX_CANDIDATES);
            let found = tried
                .inspect(|_| self.work += look_work(bin.tags().len()))
                .find(|&ty| bin.fits(problem.piece(ty)));
            if found.is_some() {
                return found;
            }
            hosts.pop();
        }
    }

    #[inline]
    fn admits(&mut self, bin: &OpenBin, ty: usize) -> bool {
        self.work += look_work(bin.tags().len());
        bin.fits(self.problem.piece(ty))
    }

    /// The largest item that fits. After many that do not, it skips more and more.
    fn first_fitting(&mut self, bin: &OpenBin, mut from: usize) -> Option<usize> {
        let bins = self.volume / u128::from(self.problem.capacity());
        let tries_per_stride = tries_per_stride(bins.min(self.sizes.len() as u128) as usize);
        for tries in 0.. {
            let ty = self.present.at_or_after(from.min(self.sizes.len()))?;
            if self.admits(bin, ty) {
                return Some(ty);
            }
            from = ty + (1 << (tries / tries_per_stride));
        }
        None
    }

    /// Of some items from all sizes, that which leaves the least sum of squared rooms.
    fn best_aligned(&mut self, bin: &OpenBin, mut from: usize) -> Option<usize> {
        let smallest = self.smallest()?;
        let stride = 1 + smallest.saturating_sub(from) / MAX_CANDIDATES;
        let mut best = None;
        while let Some(ty) = self.present.at_or_after(from) {
            let sizes = self.problem.sizes(ty);
            if self.admits(bin, ty) {
                let gain = |(&size, excess): (&u64, i128)| {
                    size as f64 * (-2 * excess as i64 - size as i64) as f64
                };
                let gain: f64 = sizes.iter().zip(bin.excess()).map(gain).sum();
                best = best.filter(|&(most, _)| most >= gain).or(Some((gain, ty)));
            }
            from = (ty + stride).min(smallest).max(ty + 1);
        }
        best.map(|it| it.1)
    }
}
