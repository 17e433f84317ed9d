//! From an [`Instance`] to a [`Problem`], and from its answers back.

use std::ops::Range;

use crate::{Certificate, Instance, Item, Kind, Packing, Pattern, PriceList, Problem, Quantity};
use crate::{Slot, Unit, deal};

/// An instance's [`Problem`], with what is needed to translate answers back to rows.
///
/// Oversize items stay out of the problem. Sizes are exact unless they span more than 18 digits.
#[derive(Clone, Debug)]
pub struct Reduction {
    problem: Problem,
    /// The rows of each kind, which `queues` indexes.
    rows: Vec<Slot>,
    queues: Vec<Range<usize>>,
    size_unit: Unit,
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
        let packable = |item: &&Item| item.count() > 0 && !instance.is_oversize(item);
        let items = || instance.items().iter().filter(packable);
        let penalty = |item| Item::penalty(item).filter(|&penalty| penalty < instance.bin_cost());

        // One kerf after every piece, in a bin one kerf longer, is one kerf between pieces.
        let room = instance.capacity() + instance.kerf();
        let size_unit = Unit::measuring(&room, items().map(Item::size).chain([instance.kerf()]));
        let costs = items().filter_map(penalty).chain([instance.bin_cost()]);
        let cost_unit = Unit::measuring(instance.bin_cost(), costs);
        let (capacity, kerf) = (size_unit.floor(&room), round(&size_unit, instance.kerf()));
        let bin_cost = cost_unit.floor(instance.bin_cost());

        let rows = instance.items().iter().enumerate().filter(|(_, item)| packable(item));
        let mut sorted: Vec<(u64, u64, usize)> = rows
            .map(|(row, item)| {
                let size = (round(&size_unit, item.size()) + kerf).min(capacity);
                let penalty = penalty(item).map_or(bin_cost, |penalty| cost_unit.floor(penalty));
                (!size, !penalty, row)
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
            kinds.push(Kind::new(!equal[0].0, count, Some(!equal[0].1)));
            queues.push(queue);
        }
        let problem = Problem::new(capacity, instance.max_items(), bin_cost, kinds);
        let oversize = instance.oversize_packing();
        let oversize_cost = instance.cost(&oversize);
        Self { problem, rows, queues, size_unit, cost_unit, oversize, oversize_cost }
    }

    /// The problem to solve.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The instance's packing that `patterns` over the problem's kinds stand for.
    pub fn to_packing(&self, patterns: &[Pattern]) -> Packing {
        let mut rows = self.rows.clone();
        let mut packing = self.oversize.clone();
        packing.patterns.extend(deal(patterns, &mut rows, &mut self.queues.clone()));
        packing.rejected.extend(rows.into_iter().filter(|row| row.count > 0));
        packing.normalize();
        packing
    }

    /// The patterns over the problem's kinds that `packing` stands for.
    pub fn to_patterns(&self, packing: &Packing) -> Vec<Pattern> {
        let mut kind_of = vec![None; self.rows.iter().map(|row| row.item + 1).max().unwrap_or(0)];
        for (kind, queue) in self.queues.iter().enumerate() {
            self.rows[queue.clone()].iter().for_each(|row| kind_of[row.item] = Some(kind));
        }
        let to_kind = |slot: &Slot| Some(Slot::new((*kind_of.get(slot.item)?)?, slot.count));
        let patterns = packing.patterns.iter().filter_map(|pattern| {
            let items = pattern.items.iter().map(to_kind).collect::<Option<_>>()?;
            Some(Pattern::new(pattern.repeat, items))
        });
        patterns.collect()
    }

    /// What a cost or bound of the problem amounts to for the instance.
    pub fn to_cost(&self, cost: u128) -> Quantity {
        &self.cost_unit.times(cost) + &self.oversize_cost
    }

    /// The certificate that `prices` for the problem give the instance.
    pub fn to_certificate(&self, prices: PriceList) -> Certificate {
        let bound = self.to_cost(prices.bound(&self.problem));
        Certificate::new(bound, self.size_unit.times(1), self.cost_unit.times(1), prices)
    }
}
