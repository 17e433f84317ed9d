//! With a stock or penalties: choosing cheaper bins and rejections, and then making the items fit.
//!
//! The choice is an integer cover of the items' prices. The cheapest may leave too little room to
//! spare, so some tries ask for a random amount of slack. A try either keeps as much of the present
//! bins as fits, or splits the items over the bins afresh by subset sums.
//!
//! Pisinger (1999), "An exact algorithm for large multiple knapsack problems", for the splitting.

use std::cmp::Reverse;

use windowpack_core::{Budget, Problem, Stop};

use super::{Bin, Piece, PoolSearch};
use crate::phases::local::Engine;
use crate::subset_sums::SubsetSums;
use crate::tuning::local::*;
use crate::work;

impl PoolSearch<'_> {
    /// Tries choices until one succeeds. False if there is none that costs less.
    pub(super) fn restock(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let problem = self.problem;
        let (part, origin) =
            problem.part_beside(&self.untouched, &problem.unpacked(&self.untouched));
        let untouched = self.untouched.iter();
        let paid =
            untouched.map(|it| u128::from(problem.stock()[it.bin].cost) * u128::from(it.repeat));
        let cost =
            problem.cost(&[self.untouched.clone(), self.bins()].concat()) - paid.sum::<u128>();
        let pieces = self.bins.iter().map(|bin| bin.pieces.len() as u64).sum::<u64>();
        let (start, mut allowance) = (self.bins.clone(), TRY_WORK_PER_PIECE * (pieces + 1));
        let mut used = vec![0; part.stock().len()];
        start.iter().for_each(|bin| used[bin.kind] += 1);

        for tries in 0.. {
            budget.spend(work::sampling(problem.types().len()) + work::weighing(pieces));
            let mut cover = self.prices[tries % self.prices.len()].cover(&part);
            let is_first = tries < self.prices.len();
            let is_near = !is_first && used.len() > NEW_KINDS && self.random.bool();
            if is_near {
                let open = self.random.choose_multiple(0..used.len(), NEW_KINDS);
                let closed = (0..used.len()).filter(|kind| !open.contains(kind));
                closed.for_each(|kind| cover.limit(kind, used[kind]));
            }
            let is_tightest = is_first || self.random.bool();
            let relaxed = cover.relax().filter(|_| !is_tightest);
            if let Some(relaxed) = relaxed.filter(|it| it.ceil < cost && it.rate.cost > 0) {
                let saving = (cost - 1 - relaxed.floor) as f64 * self.random.f64();
                cover.require(
                    (saving * relaxed.rate.price as f64 / relaxed.rate.cost as f64) as i128,
                );
            }
            let integer = budget.lend(allowance, |budget| cover.integer(cost, budget));
            if is_tightest && !is_near && integer.bound >= cost {
                break;
            }
            let is_aimed =
                integer.counts.as_ref().map(|counts| self.aim_at(counts, &part, &origin));
            if is_aimed == Some(true) {
                if !is_first && self.random.bool() {
                    self.split(budget);
                }
                if self.pool.is_empty() || budget.lend(allowance, |it| self.place_pool(it)).is_ok()
                {
                    self.bins.retain(|bin| !bin.pieces.is_empty());
                    return Ok(true);
                }
            }
            // The work did not suffice to pack the cover, or to find one.
            if is_aimed.unwrap_or(integer.bound < cost) {
                allowance += allowance / TRY_GROWTH_DIVISOR;
            }
            budget.check()?;
            self.bins.clone_from(&start);
        }
        Ok(false)
    }

    /// Fills each bin, smallest first, as full as any subset of the pieces that are left can. Large
    /// pieces are preferred, which keeps the small ones for the last bins, where the choice is narrow.
    fn split(&mut self, budget: &mut Budget) {
        let pieces = self.pool.len() + self.bins.iter().map(|bin| bin.pieces.len()).sum::<usize>();
        if self.problem.capacity().saturating_mul(pieces as u64) > MAX_SPLIT_BITS {
            return;
        }
        for bin in &mut self.bins {
            self.pool.append(&mut bin.pieces);
            bin.left = self.problem.empty_bin(bin.kind);
        }
        let noise = self.random.f64();
        let mut blurred = |piece: &Piece| piece.size as f64 * (1.0 - noise * self.random.f64());
        self.pool.sort_by_cached_key(|piece| Reverse(blurred(piece) as u64));
        for bin in self.bins.iter_mut().rev() {
            // Entry i has the sums of the first i pieces.
            let (mut sums, mut earlier) = (SubsetSums::new(bin.left.room()), Vec::new());
            for piece in &self.pool {
                earlier.push(sums.clone());
                if !sums.add(piece.size, budget) || sums.contains(bin.left.room()) {
                    break;
                }
            }
            let mut load = sums.largest();
            for (position, sums) in earlier.iter().enumerate().rev() {
                let size = self.pool[position].size;
                if !sums.contains(load) && bin.left.fits(size) {
                    load -= size;
                    bin.left.add(size, 1);
                    bin.pieces.push(self.pool.remove(position));
                }
            }
        }
    }

    /// Takes the bins and rejections that `counts` give for `part`, and pools what then lacks a place.
    /// False if that is too much for local search, or cannot succeed.
    fn aim_at(&mut self, counts: &[u64], part: &Problem, origin: &[usize]) -> bool {
        let (bins, rejections) = counts.split_at(part.stock().len());
        let mut rejections = rejections.iter();
        let mut wanted = vec![0; self.problem.types().len()];
        for (ty, &index) in part.types().iter().zip(origin) {
            wanted[index] = ty.count - ty.penalty.and_then(|_| rejections.next()).unwrap_or(&0);
        }
        let total = |counts: &[u64]| counts.iter().copied().fold(0, u64::saturating_add);
        if total(bins) > 2 * MAX_BINS as u64 || total(&wanted) > 2 * MAX_ITEMS {
            return false;
        }

        let stock = part.stock();
        let mut old = std::mem::take(&mut self.bins);
        self.random.shuffle(&mut old);
        old.sort_by_key(|bin| Reverse(stock[bin.kind].capacity - bin.left.room()));
        let mut old = old.into_iter();
        for (kind, &count) in bins.iter().enumerate() {
            for _ in 0..count {
                let mut bin = Bin {
                    kind,
                    left: self.problem.empty_bin(kind),
                    ..old.next().unwrap_or_default()
                };
                bin.pieces.sort_by_key(|piece| Reverse(piece.size));
                bin.pieces.retain(|piece| {
                    let stays = wanted[piece.ty] > 0 && bin.left.fits(piece.size);
                    if stays {
                        wanted[piece.ty] -= 1;
                        bin.left.add(piece.size, 1);
                    }
                    stays
                });
                self.bins.push(bin);
            }
        }
        let piece = |ty: usize| Piece { ty, size: self.problem.types()[ty].size, weight: 0.0 };
        let pool =
            origin.iter().flat_map(|&ty| std::iter::repeat_n(piece(ty), wanted[ty] as usize));
        self.pool = pool.collect();

        let volume = self.pool.iter().map(|piece| u128::from(piece.size)).sum::<u128>();
        let largest = self.bins.first().map(|bin| stock[bin.kind].capacity);
        self.pool.first().map(|piece| piece.size) <= largest
            && volume <= self.bins.iter().map(|bin| u128::from(bin.left.room())).sum()
    }
}
