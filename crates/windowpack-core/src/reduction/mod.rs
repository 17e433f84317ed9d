//! From an [`Instance`] to a [`Problem`], and from its answers back.

mod stock;

use std::collections::HashMap;
use std::ops::Range;

use crate::stock::Stock;
use crate::{Certificate, Instance, Item, Kind, Packing, Pattern, PriceList, Problem, Quantity};
use crate::{Rate, Slot, Unit, deal};
use stock::{BinOrigins, UsefulBins};

/// An instance's [`Problem`], with what is needed to translate answers back to rows.
///
/// Oversize items stay out of the problem. Sizes are exact unless they span more than 18 digits.
#[derive(Clone, Debug)]
pub struct Reduction {
    problem: Problem,
    /// The rows of each kind, which `queues` indexes.
    rows: Vec<Slot>,
    queues: Vec<Range<usize>>,
    bins: BinOrigins,
    /// Whether the instance has just one kind of bin, unlimited and not free.
    is_uniform: bool,
    size_unit: Unit,
    kerf: Quantity,
    cost_unit: Unit,
    oversize: Packing,
    oversize_cost: Quantity,
}

impl Reduction {
    /// Rounds sizes down where they need rounding, so every bound on the problem holds for the
    /// instance.
    pub fn relaxed(instance: &Instance) -> Self {
        Self::new(instance, Unit::floor)
    }

    /// Rounds sizes up where they need rounding, so every packing of the problem fits the instance.
    pub fn restricted(instance: &Instance) -> Self {
        Self::new(instance, Unit::ceil)
    }

    fn new(instance: &Instance, round: fn(&Unit, &Quantity) -> u64) -> Self {
        let packable = |item: &&Item| instance.is_packable(item);
        let items = || instance.items().iter().filter(packable);

        // One kerf after every piece, in a bin one kerf longer, is one kerf between pieces.
        let room = instance.largest_in_stock().unwrap_or(instance.capacity()) + instance.kerf();
        let size_unit = Unit::measuring(&room, items().map(Item::size).chain([instance.kerf()]));
        let (capacity, kerf) = (size_unit.floor(&room), round(&size_unit, instance.kerf()));
        let size = |item: &Item| (round(&size_unit, item.size()) + kerf).min(capacity);

        let useful = UsefulBins::new(instance, &size_unit, items().map(Item::count).sum());
        let penalty =
            |item| Item::penalty(item).filter(|it| useful.is_below_own_bin(size(item), it));
        let costs = || items().filter_map(penalty).chain(useful.costs());
        let cost_unit = Unit::measuring(costs().max().unwrap_or(&Quantity::ONE), costs());
        let (stock, bins) = useful.in_units(&cost_unit);
        let stock = Stock::new(stock);

        let rows = instance.items().iter().enumerate().filter(|(_, item)| packable(item));
        let mut sorted: Vec<(u64, u64, usize)> = rows
            .map(|(row, item)| {
                let (size, penalty) = (size(item), penalty(item).map(|it| cost_unit.floor(it)));
                (!size, !stock.useful_penalty(size, penalty).unwrap_or(u64::MAX), row)
            })
            .collect();
        sorted.sort_unstable();

        let count = |row: usize| instance.items()[row].count();
        let rows: Vec<Slot> = sorted.iter().map(|&(.., row)| Slot::new(row, count(row))).collect();
        let (mut kinds, mut queues) = (Vec::new(), Vec::<Range<usize>>::new());
        for equal in sorted.chunk_by(|left, right| (left.0, left.1) == (right.0, right.1)) {
            let start = queues.last().map_or(0, |queue| queue.end);
            let queue = start..start + equal.len();
            let count = rows[queue.clone()].iter().map(|row| row.count).sum();
            kinds.push(Kind::new(
                !equal[0].0,
                count,
                Some(!equal[0].1).filter(|&it| it < u64::MAX),
            ));
            queues.push(queue);
        }
        let problem = Problem::with_stock(stock.kinds, instance.max_items(), kinds);
        let is_uniform =
            problem.is_uniform() && matches!(instance.bins(), [bin] if bin.count().is_none());
        let oversize = instance.oversize_packing();
        let oversize_cost = instance.cost(&oversize);
        Self {
            problem,
            rows,
            queues,
            bins,
            is_uniform,
            size_unit,
            kerf: instance.kerf().clone(),
            cost_unit,
            oversize,
            oversize_cost,
        }
    }

    /// The problem to solve.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The instance's packing that `patterns` over the problem's kinds stand for.
    pub fn to_packing(&self, patterns: &[Pattern]) -> Packing {
        let mut rows = self.rows.clone();
        let mut packing = self.oversize.clone();
        packing.patterns.extend(self.bins.deal(deal(
            patterns,
            &mut rows,
            &mut self.queues.clone(),
        )));
        for (kind, queue) in self.problem.kinds().iter().zip(&self.queues) {
            let left_out =
                if kind.penalty.is_some() { &mut packing.rejected } else { &mut packing.unplaced };
            left_out.extend(rows[queue.clone()].iter().filter(|row| row.count > 0));
        }
        packing.normalize();
        packing
    }

    /// The patterns over the problem's kinds that `packing` stands for.
    pub fn to_patterns(&self, packing: &Packing) -> Vec<Pattern> {
        let mut kind_of = vec![None; self.rows.iter().map(|row| row.item + 1).max().unwrap_or(0)];
        classes(&self.rows, &self.queues).for_each(|(row, kind)| kind_of[row] = Some(kind));
        let bin_of: HashMap<usize, usize> = self.bins.kinds().collect();
        let to_kind = |slot: &Slot| Some(Slot::new((*kind_of.get(slot.item)?)?, slot.count));
        let patterns = packing.patterns.iter().filter_map(|pattern| {
            let items = pattern.items.iter().map(to_kind).collect::<Option<_>>()?;
            Some(Pattern::new(pattern.repeat, items).in_bin(*bin_of.get(&pattern.bin)?))
        });
        patterns.collect()
    }

    /// What a cost or bound of the problem amounts to for the instance.
    pub fn to_cost(&self, cost: u128) -> Quantity {
        &self.cost_unit.times(cost) + &self.oversize_cost
    }

    /// The problem's size units that cover `length`.
    pub fn to_units(&self, length: &Quantity) -> u64 {
        self.size_unit.ceil(length)
    }

    /// What a bound on the load of one of the problem's bins amounts to for the instance.
    pub fn to_load(&self, load: u128) -> Quantity {
        self.size_unit.times(load).saturating_sub(&self.kerf)
    }

    /// The certificate that some bin has `load` or more, where `prices` show that the bins are too few
    /// at one unit less.
    pub fn to_load_certificate(&self, load: u128, mut prices: PriceList) -> Certificate {
        prices.dearest_bins.clear();
        Certificate::new(self.to_load(load), self.size_unit.times(1), Quantity::ONE, prices)
    }

    /// The certificate that `prices` for the problem give the instance.
    pub fn to_certificate(&self, mut prices: PriceList) -> Certificate {
        let bound = self.to_cost(prices.bound(&self.problem));
        if !self.is_uniform {
            prices.rate.get_or_insert(Rate::new(prices.bin_price, self.problem.bin_cost()));
        }
        prices.dearest_bins.clear();
        Certificate::new(bound, self.size_unit.times(1), self.cost_unit.times(1), prices)
    }
}

/// Each of `members` with the index of the queue that it is in.
fn classes(members: &[Slot], queues: &[Range<usize>]) -> impl Iterator<Item = (usize, usize)> {
    let queues = queues.iter().enumerate();
    queues.flat_map(|(class, queue)| members[queue.clone()].iter().map(move |it| (it.item, class)))
}
