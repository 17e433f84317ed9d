//! From an [`Instance`] to a [`Problem`], and from its answers back.

mod rows;
mod shares;
mod stock;

use std::collections::HashMap;

use crate::search_proof::Claim;
use crate::vectors::Vectors;
use crate::{Bin, Rate, Slot, Unit};
use crate::{Certificate, Instance, Item, Packing, Pattern, PriceList, Problem, Quantity};
use rows::RowOrigins;
use shares::Shares;
use stock::{BinOrigins, UsefulBins};

type Round<'a> = &'a dyn Fn(&Unit, &Quantity) -> u64;

/// An instance's [`Problem`], with what is needed to translate answers back to rows.
///
/// Oversize items stay out of the problem. Sizes are exact unless they span more than 18 digits.
#[derive(Clone, Debug)]
pub struct Reduction {
    problem: Problem,
    rows: RowOrigins,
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

    fn new(instance: &Instance, round: impl Fn(&Unit, &Quantity) -> u64) -> Self {
        if instance.has_several_resources() {
            let shares = Shares::new(instance, &round);
            let rank = |row: usize, _: &Item| shares.ranks[row];
            let measure = |bin: &Bin| shares.capacities(bin);
            return Self::measured(instance, shares.unit.clone(), measure, rank, &shares.distinct);
        }
        let sizes = instance.items().iter().filter(|it| instance.is_packable(it)).map(Item::size);
        // One kerf after every piece, in a bin one kerf longer, is one kerf between pieces.
        let room = instance.largest_in_stock().unwrap_or(instance.capacity()) + instance.kerf();
        let unit = Unit::measuring(&room, sizes.chain([instance.kerf()]));
        let (capacity, kerf) = (unit.floor(&room), round(&unit, instance.kerf()));
        let size = |_, item: &Item| {
            instance.is_packable(item).then(|| (round(&unit, item.size()) + kerf).min(capacity))
        };
        let measure = |bin: &Bin| (unit.floor(&(bin.capacity() + instance.kerf())), Vec::new());
        Self::measured(instance, unit.clone(), measure, size, &Vectors::default())
    }

    /// `key` gives each row that fits a bin its size or, with several resources, the index of its
    /// sizes in `distinct`.
    fn measured<'a>(
        instance: &'a Instance,
        size_unit: Unit,
        measure: impl Fn(&Bin) -> (u64, Vec<u64>),
        key: impl Fn(usize, &Item) -> Option<u64>,
        distinct: &Vectors,
    ) -> Self {
        let sizes = |key: u64| distinct.get(key as usize);
        let size = |key: u64| if distinct.width == 0 { key } else { sizes(key).iter().sum() };
        let packable = instance.items().iter().filter(|it| instance.is_packable(it));
        let useful = UsefulBins::new(instance, measure, packable.map(Item::count).sum());
        let penalty = |item: &'a Item, key| {
            item.penalty().filter(|it| useful.is_below_own_bin(size(key), sizes(key), it))
        };
        let optional = || instance.items().iter().enumerate().filter(|it| it.1.penalty().is_some());
        let penalties = || optional().filter_map(|(row, it)| penalty(it, key(row, it)?));
        let costs = || penalties().chain(useful.costs());
        let cost_unit = Unit::measuring(costs().max().unwrap_or(&Quantity::ONE), costs());
        let (stock, bins) = useful.in_units(&cost_unit);
        let (rows, mut types) = RowOrigins::new(instance.items(), &key, |item, key| {
            let penalty = penalty(item, key).map(|it| cost_unit.floor(it));
            stock.useful_penalty(size(key), sizes(key), penalty)
        });
        let width = stock.capacities.width;
        let vectors = Vectors::new(width, types.iter().map(|ty| sizes(ty.size)));
        types.iter_mut().take_while(|_| width > 0).for_each(|ty| ty.size = size(ty.size));
        let problem = Problem::of_sorted(stock, instance.max_items(), types, vectors);
        let is_uniform =
            problem.is_uniform() && matches!(instance.bins(), [bin] if bin.count().is_none());
        let oversize = instance.oversize_packing();
        let oversize_cost = instance.cost(&oversize);
        Self {
            problem,
            rows,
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

    /// The instance's packing that `patterns` over the problem's item types stand for.
    pub fn to_packing(&self, patterns: &[Pattern]) -> Packing {
        let mut packing = self.oversize.clone();
        let is_whole = self.problem.is_packed_by(patterns);
        let unpacked = if is_whole { Vec::new() } else { self.problem.unpacked(patterns) };
        let mut dealt = self.bins.deal(self.rows.deal(patterns, &unpacked, |ty, rows| {
            let is_optional = self.problem.types()[ty].penalty.is_some();
            if is_optional { &mut packing.rejected } else { &mut packing.unplaced }.push(rows);
        }));
        dealt.append(&mut packing.patterns);
        packing.patterns = dealt;
        packing.normalize();
        packing
    }

    /// The patterns over the problem's item types that `packing` stands for.
    pub fn to_patterns(&self, packing: &Packing) -> Vec<Pattern> {
        let type_of = self.rows.types();
        let bin_of: HashMap<usize, usize> = self.bins.kinds().collect();
        let to_type = |slot: &Slot| Some(Slot::new((*type_of.get(slot.item)?)?, slot.count));
        let patterns = packing.patterns.iter().filter_map(|pattern| {
            let items = pattern.items.iter().map(to_type).collect::<Option<_>>()?;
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
        if self.problem.has_several_resources() {
            let proof = (load > 0).then(|| (self.load_claim(load), prices));
            return Certificate::of_leaf(self.to_load(load), proof);
        }
        prices.dearest_bins.clear();
        Certificate::new(self.to_load(load), self.size_unit.times(1), Quantity::ONE, prices)
    }

    /// The claim that the problem costs at least so many `units`.
    #[doc(hidden)]
    pub fn cost_claim(&self, units: u128) -> Claim {
        Claim::Cost {
            units,
            size_unit: self.size_unit.times(1),
            cost_unit: self.cost_unit.times(1),
        }
    }

    /// The claim that one of the problem's bins has `load` or more.
    #[doc(hidden)]
    pub fn load_claim(&self, load: u128) -> Claim {
        Claim::Load { bound: self.to_load(load), size_unit: self.size_unit.times(1) }
    }

    /// The claim that the problem's stock does not hold its items.
    #[doc(hidden)]
    pub fn shortage_claim(&self) -> Claim {
        Claim::Shortage { size_unit: self.size_unit.times(1) }
    }

    /// The certificate that `prices` for the problem give the instance.
    pub fn to_certificate(&self, mut prices: PriceList) -> Certificate {
        let units = prices.bound(&self.problem);
        let bound = self.to_cost(units);
        if self.problem.has_several_resources() {
            let claim = match prices.rate {
                Some(Rate::COSTLESS) => Some(self.shortage_claim()),
                _ => (units > 0).then(|| self.cost_claim(units)),
            };
            return Certificate::of_leaf(bound, claim.map(|claim| (claim, prices)));
        }
        if !self.is_uniform {
            prices.rate.get_or_insert(Rate::new(prices.bin_price, self.problem.bin_cost()));
        }
        prices.dearest_bins.clear();
        Certificate::new(bound, self.size_unit.times(1), self.cost_unit.times(1), prices)
    }
}
