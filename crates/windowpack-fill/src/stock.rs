//! Which kinds of bin to use.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use windowpack_core::{BinKind, Pattern, Problem, Slot};

/// The order in which a pool opens the kinds of bin. Each takes the largest items that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Opening {
    /// By cost for each unit of capacity and then the smallest first, which suit the fewest items.
    Cheapest,
    /// By falling capacity.
    Largest,
    /// By rising capacity, which leaves the smallest bins the widest choice of items.
    Smallest,
}

impl Opening {
    /// The bins of `stock`, last to open first.
    pub(crate) fn order(self, stock: &[BinKind]) -> Vec<Slot> {
        let bins =
            stock.iter().enumerate().map(|(bin, it)| Slot::new(bin, it.count.unwrap_or(u64::MAX)));
        let mut bins: Vec<Slot> = bins.filter(|bins| bins.count > 0).collect();
        let cost_for = |a: &Slot, b: &Slot| {
            u128::from(stock[a.item].cost) * u128::from(stock[b.item].capacity.max(1))
        };
        match self {
            Self::Cheapest => bins.sort_by(|a, b| cost_for(b, a).cmp(&cost_for(a, b))),
            Self::Largest => bins.reverse(),
            Self::Smallest => {}
        }
        bins
    }
}

/// Moves the contents of `bins` into the kinds of bin that together cost least. The fullest
/// contents choose first. They lose nothing by taking the cheapest kind that holds them, since that
/// kind holds all later ones too. Contents for which no bin is left are dropped.
///
/// With several resources or needs no such order exists. Contents then keep their kind as far as the stock
/// lasts, and move to a cheaper one that is left.
pub fn choose_bins(problem: &Problem, mut bins: Vec<Pattern>) -> Vec<Pattern> {
    if problem.is_uniform() {
        return bins;
    }
    bins.retain(|bin| !bin.items.is_empty());
    bins.sort_by_cached_key(|bin| Reverse(problem.load(&bin.items)));
    if problem.has_unranked_kinds() {
        return move_to_cheaper_bins(problem, bins);
    }
    let mut stock = problem.stock().iter().enumerate().peekable();
    let (mut holding, mut chosen) = (BinaryHeap::new(), Vec::with_capacity(bins.len()));
    for mut bin in bins {
        let load = problem.load(&bin.items);
        while let Some((index, kind)) = stock.next_if(|it| u128::from(it.1.capacity) >= load) {
            holding.push((Reverse(kind.cost), index, kind.count.unwrap_or(u64::MAX)));
        }
        while bin.repeat > 0
            && let Some((cost, index, count)) = holding.pop()
        {
            let repeat = count.min(bin.repeat);
            bin.repeat -= repeat;
            holding.extend((count > repeat).then_some((cost, index, count - repeat)));
            let items =
                if bin.repeat > 0 { bin.items.clone() } else { std::mem::take(&mut bin.items) };
            chosen.extend((repeat > 0).then(|| Pattern::new(repeat, items).in_bin(index)));
        }
    }
    chosen
}

fn move_to_cheaper_bins(problem: &Problem, bins: Vec<Pattern>) -> Vec<Pattern> {
    let stock = problem.stock();
    let mut left: Vec<u64> = stock.iter().map(|kind| kind.count.unwrap_or(u64::MAX)).collect();
    let mut take = |bin: &Pattern| {
        let taken = if problem.fits(bin) { bin.repeat.min(left[bin.bin]) } else { 0 };
        left[bin.bin] -= taken;
        taken
    };
    let held: Vec<u64> = bins.iter().map(&mut take).collect();
    let mut by_cost: Vec<usize> = (0..stock.len()).collect();
    by_cost.sort_by_key(|&kind| (stock[kind].cost, stock[kind].capacity));
    let mut chosen = Vec::with_capacity(bins.len());
    for (bin, held) in bins.into_iter().zip(held) {
        left[bin.bin] += held;
        let loads: Vec<u128> = problem.loads(&bin.items).collect();
        let holds = |kind: usize| {
            loads.iter().zip(problem.capacities(kind)).all(|(&a, &b)| a <= b.into())
                && bin.items.iter().all(|it| problem.meets(kind, it.item))
        };
        let mut wanted = bin.repeat;
        for &kind in by_cost.iter().filter(|&&kind| holds(kind)) {
            let repeat = wanted.min(left[kind]);
            (wanted, left[kind]) = (wanted - repeat, left[kind] - repeat);
            chosen
                .extend((repeat > 0).then(|| Pattern::new(repeat, bin.items.clone()).in_bin(kind)));
            if wanted == 0 {
                break;
            }
        }
    }
    chosen
}
