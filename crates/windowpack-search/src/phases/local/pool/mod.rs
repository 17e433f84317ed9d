//! Local search where there is dominance: it empties one bin at a time.
//!
//! The lightest bin's items go to a pool, and are swapped against lighter ones from the other bins.
//! An item's weight starts as its share of a bin and grows while it is stuck in the pool, so the
//! items that are hard to place come to be placed first. With a stock or penalties, `restock`
//! fills the pool.
//!
//! The pool and its swaps follow Buljubašić and Vasquez (2016).

mod restock;

use fastrand::Rng;
use windowpack_core::internal::Subset;
use windowpack_core::{Budget, Pattern, PriceList, Problem, Residual, Stop};

use super::sample::{Sample, copies, single_bin};
use super::{Efforts, Engine};
use crate::phase::Phase;
use crate::search::Search;
use crate::tuning::local::*;
use crate::{bounds, work};

#[derive(Clone, Copy)]
struct Piece {
    ty: usize,
    size: u64,
    weight: f64,
}

#[derive(Clone, Default)]
struct Bin {
    kind: usize,
    pieces: Vec<Piece>,
    left: Residual,
}

/// Visits the subsets of the first `pieces`, each with its weight.
#[inline(always)]
fn subsets(pieces: &[Piece], mut visit: impl FnMut(Subset, f64)) {
    let weight = |position: Option<usize>| position.map_or(0.0, |it| pieces[it].weight);
    Subset::for_each(
        pieces.len().min(MAX_CHOICES),
        |it| pieces[it].size,
        |subset| visit(subset, weight(subset.items[0]) + weight(subset.items[1])),
    );
}

pub(super) struct PoolSearch<'a> {
    problem: &'a Problem,
    random: Rng,
    untouched: Vec<Pattern>,
    bins: Vec<Bin>,
    pool: Vec<Piece>,
    /// The pool's subsets of at most one and at most two pieces, rising in size and weight.
    candidates: [Vec<(Subset, f64)>; 2],
    /// With a stock or penalties, the price lists by which a cheaper choice of bins and rejections is made.
    prices: Vec<PriceList>,
}

impl<'a> PoolSearch<'a> {
    pub(super) fn new(search: &Search<'a>, sample: &Sample, random: Rng) -> Self {
        let problem = search.problem;
        let piece = |ty: usize| Piece { ty, size: problem.types()[ty].size, weight: 0.0 };
        let bin = |it: &Pattern| Bin {
            kind: it.bin,
            pieces: copies(&it.items).map(piece).collect(),
            left: problem.residual(it),
        };
        let (bins, untouched) = (sample.bins.iter().map(bin).collect(), sample.untouched.clone());
        let mut prices = Vec::new();
        if search.runs(Phase::IntegerCover) {
            prices = vec![bounds::volume_prices(problem), search.prices().clone()];
        }
        let (pool, candidates) = Default::default();
        Self { problem, random, untouched, bins, pool, candidates, prices }
    }

    fn save_a_bin(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let (capacity, places) = (self.problem.capacity(), self.problem.places());
        let pieces = self.bins.iter().map(|bin| bin.pieces.len() as u64).sum::<u64>();
        let room = self.bins.iter().map(|bin| u128::from(bin.left.room())).sum::<u128>();
        budget.spend(work::weighing(pieces));
        if room < capacity.into() || pieces.div_ceil(places).max(1) >= self.bins.len() as u64 {
            return Ok(false);
        }
        let emptiest =
            (0..self.bins.len()).max_by_key(|&index| self.bins[index].left.room()).unwrap_or(0);
        self.pool = self.bins.swap_remove(emptiest).pieces;
        self.place_pool(budget).map(|()| true)
    }

    /// Swaps until the pool is empty. There must be a bin.
    fn place_pool(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let place_weight =
            self.problem.max_items().map_or(LEAST_WEIGHT, |limit| PLACE_WEIGHT / limit as f64);
        for piece in self.bins.iter_mut().flat_map(|bin| &mut bin.pieces).chain(&mut self.pool) {
            piece.weight = piece.size as f64 / self.problem.capacity() as f64 + place_weight;
        }
        self.list_candidates();

        loop {
            budget.check()?;
            let mut swapped = false;
            let start = self.random.usize(..self.bins.len());
            for index in (start..self.bins.len()).chain(0..start) {
                swapped |= self.swap(index, budget);
                if self.pool.is_empty() {
                    return Ok(());
                }
            }
            if !swapped {
                self.pool
                    .iter_mut()
                    .for_each(|piece| piece.weight *= 1.0 + MAX_GROWTH * self.random.f64());
                if self.pool.iter().any(|piece| piece.weight > MAX_WEIGHT) {
                    let pieces =
                        self.bins.iter_mut().flat_map(|bin| &mut bin.pieces).chain(&mut self.pool);
                    pieces.for_each(|piece| {
                        piece.weight = (piece.weight / MAX_WEIGHT).max(MAX_WEIGHT.recip())
                    });
                }
                self.list_candidates();
            }
        }
    }

    fn list_candidates(&mut self) {
        if self.pool.len() > MAX_CHOICES {
            self.random.shuffle(&mut self.pool);
        }
        for (most, candidates) in (1..).zip(&mut self.candidates) {
            candidates.clear();
            subsets(&self.pool, |it, weight| {
                candidates.extend((it.count() <= most).then_some((it, weight)))
            });
            candidates.sort_unstable_by_key(|it| it.0.size);
            candidates.dedup_by(|next, kept| next.1 <= kept.1);
        }
    }

    /// Makes the swap with the pool that adds most weight to a bin, if any does.
    fn swap(&mut self, index: usize, budget: &mut Budget) -> bool {
        let bin = &mut self.bins[index];
        let count = bin.pieces.len();
        for position in (0..MAX_CHOICES).filter(|_| count > MAX_CHOICES) {
            bin.pieces.swap(position, self.random.usize(position..count));
        }
        let (mut best_gain, mut best, mut tried) = (0.0, None, 0);
        subsets(&bin.pieces, |out, lost| {
            tried += 1;
            let Some(most) = (bin.left.places().min(2) + out.count()).min(2).checked_sub(1) else {
                return;
            };
            let (candidates, room) = (&self.candidates[most as usize], bin.left.room() + out.size);
            let (candidate, won) =
                &candidates[candidates.partition_point(|it| it.0.size <= room) - 1];
            let gain = won - lost * (1.0 + MIN_GAIN);
            if gain > best_gain {
                (best_gain, best) = (gain, Some((out, *candidate)));
            }
        });
        budget.spend(work::swap_search(tried));
        let Some((out, candidate)) = best else { return false };
        let take = |from: &mut Vec<Piece>, subset: Subset| {
            subset.items.map(|position| Some(from.swap_remove(position?)))
        };
        let (leaving, entering) = (take(&mut bin.pieces, out), take(&mut self.pool, candidate));
        bin.pieces.extend(entering.into_iter().flatten());
        self.pool.extend(leaving.into_iter().flatten());
        bin.left.remove(out.size, out.count());
        bin.left.add(candidate.size, candidate.count());
        self.list_candidates();
        budget.spend(work::swap(self.pool.len().min(MAX_CHOICES)));
        true
    }
}

impl Engine for PoolSearch<'_> {
    /// After `Err` or false the bins may lack items, and must not be used.
    fn improve(&mut self, _: &mut Efforts, budget: &mut Budget) -> Result<bool, Stop> {
        if self.prices.is_empty() { self.save_a_bin(budget) } else { self.restock(budget) }
    }

    fn bins(&self) -> Vec<Pattern> {
        self.bins
            .iter()
            .map(|bin| single_bin(bin.kind, bin.pieces.iter().map(|it| it.ty)))
            .collect()
    }
}
