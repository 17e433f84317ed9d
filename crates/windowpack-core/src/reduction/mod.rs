//! From an [`Instance`] to a [`Problem`], and from its answers back.

mod ranks;
mod rows;
mod shares;
mod stock;

use std::collections::HashMap;
use std::sync::Arc;

use crate::instance::joined::Joined;
use crate::problem::unlike::{Clock, HEADROOM};
use crate::search_proof::Claim;
use crate::vectors::Vectors;
use crate::{Bin, Rate, Slot, Unit};
use crate::{Certificate, Instance, Item, Packing, Pattern, PriceList, Problem, Quantity};
use ranks::Ranks;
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
    /// Under placement rules, the rows here are the joined ones.
    joined: Option<Arc<Joined>>,
    rows: RowOrigins,
    bins: BinOrigins,
    /// Whether the instance has just one kind of bin, unlimited and not free.
    is_uniform: bool,
    has_leaves: bool,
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
        Self::new(instance, Unit::floor, false)
    }

    /// Rounds sizes up where they need rounding, so every packing of the problem fits the instance.
    pub fn restricted(instance: &Instance) -> Self {
        Self::new(instance, Unit::ceil, false)
    }

    /// As [`relaxed`](Self::relaxed), but it keeps the kinds of bin that others beat. Also returns the item type
    /// of each joined row and the problem's kind for each of the instance's, where they have one.
    #[doc(hidden)]
    pub fn with_every_kind(instance: &Instance) -> (Self, Vec<Option<usize>>, Vec<Option<usize>>) {
        let (own, mut kinds) =
            (Self::new(instance, Unit::floor, true), vec![None; instance.bins().len()]);
        own.bins.kinds().for_each(|(bin, kind)| kinds[bin] = Some(kind));
        let types = own.rows.types();
        (own, types, kinds)
    }

    fn new(stated: &Instance, round: impl Fn(&Unit, &Quantity) -> u64, keeps_all: bool) -> Self {
        let instance = stated.joined();
        let headroom = if instance.has_unlike_bins() { HEADROOM } else { 1 };
        if instance.has_several_resources() {
            let shares = Shares::new(instance, headroom);
            let (ranks, measure) =
                (shares.ranks(instance, &round), |bin: &Bin| shares.capacities(bin));
            return Self::measured(
                stated,
                &shares.unit,
                measure,
                |row, _| ranks.of_row[row],
                &ranks,
                keeps_all,
            );
        }
        let sizes = instance.items().iter().filter(|it| instance.is_packable(it)).map(Item::size);
        // One kerf after every piece, in a bin one kerf longer, is one kerf between pieces.
        let room = instance.largest_in_stock().unwrap_or(instance.capacity()) + instance.kerf();
        // Items of size zero may be packed with just the smallest kind, which must then hold a unit too.
        let smaller =
            instance.bins().iter().map(Bin::capacity).filter(|&it| !it.is_zero() && *it < room);
        let smallest = smaller
            .min()
            .filter(|_| instance.kerf().is_zero() && sizes.clone().any(Quantity::is_zero));
        let unit = Unit::measuring(
            &(&room * &headroom.into()),
            sizes.chain([instance.kerf()]).chain(smallest),
        );
        // Where all sizes are zero, any unit serves of which a bin holds one.
        let unit = if unit.floor(&room) > 0 { unit } else { Unit::measuring(&room, []) };
        let (capacity, kerf) = (unit.floor(&room), round(&unit, instance.kerf()));
        let size = |item: &Item| (round(&unit, item.size()) + kerf).min(capacity);
        let has_ties = !instance.ties().is_empty();
        let measure = |bin: &Bin| {
            let capacity = unit.floor(&(bin.capacity() + instance.kerf()));
            (capacity, Vec::from_iter(has_ties.then_some(capacity)))
        };
        if has_ties {
            let ranks = Ranks::new(instance, |item| vec![size(item)]);
            return Self::measured(
                stated,
                &unit,
                measure,
                |row, _| ranks.of_row[row],
                &ranks,
                keeps_all,
            );
        }
        let size = |_, item: &Item| instance.is_packable(item).then(|| size(item));
        Self::measured(stated, &unit, measure, size, &Ranks::default(), keeps_all)
    }

    /// `key` gives each joined row that fits a bin its size or, without dominance, its place in `ranks`.
    fn measured<'a>(
        stated: &'a Instance,
        size_unit: &Unit,
        measure: impl Fn(&Bin) -> (u64, Vec<u64>),
        key: impl Fn(usize, &Item) -> Option<u64>,
        ranks: &Ranks,
        keeps_all: bool,
    ) -> Self {
        let (instance, distinct) = (stated.joined(), &ranks.sizes);
        let sizes = |key: u64| distinct.get(key as usize);
        let size = |key: u64| if distinct.width == 0 { key } else { sizes(key).iter().sum() };
        let packable =
            instance.items().iter().enumerate().filter(|it| instance.has_a_bin_for(it.0));
        let useful =
            UsefulBins::new(instance, measure, packable.map(|it| it.1.count()).sum(), keeps_all);
        let penalty = |item: &'a Item, key| {
            item.penalty()
                .filter(|it| useful.is_below_own_bin(size(key), sizes(key), ranks.needs(key), it))
        };
        let optional = || instance.items().iter().enumerate().filter(|it| it.1.penalty().is_some());
        let penalties = || optional().filter_map(|(row, it)| penalty(it, key(row, it)?));
        let costs = || penalties().chain(useful.costs());
        let cost_unit = Unit::measuring(costs().max().unwrap_or(&Quantity::ONE), costs());
        let (stock, bins) = useful.in_units(&cost_unit);
        let (rows, mut types) = RowOrigins::new(instance.items(), &key, |item, key| {
            let penalty = penalty(item, key).map(|it| cost_unit.floor(it));
            stock.useful_penalty(size(key), sizes(key), ranks.needs(key), penalty)
        });
        let width = stock.capacities.width;
        let vectors = Vectors::new(width, types.iter().map(|ty| sizes(ty.size)));
        let ties = types.iter().map_while(|ty| ranks.ties.get(ty.size as usize).cloned()).collect();
        types.iter_mut().take_while(|_| width > 0).for_each(|ty| ty.size = size(ty.size));
        let mut problem = Problem::of_sorted(stock, instance.max_items(), types, vectors, ties);
        problem.clock = Clock::new(instance, size_unit, problem.capacity()).map(Arc::new);
        let is_uniform =
            problem.is_uniform() && matches!(instance.bins(), [bin] if bin.count().is_none());
        let oversize = instance.oversize_packing();
        let oversize_cost = instance.cost(&oversize);
        Self {
            problem,
            joined: Joined::of(stated),
            rows,
            bins,
            is_uniform,
            has_leaves: instance.is_certified_by_leaf(),
            size_unit: size_unit.clone(),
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

    /// The instance's packing that `patterns` over the problem's item types stand for. Where the bins are
    /// unlike, each pattern must name its own.
    pub fn to_packing(&self, patterns: &[Pattern]) -> Packing {
        let mut packing = self.oversize.clone();
        let is_whole = self.problem.is_packed_by(patterns);
        let unpacked = if is_whole { Vec::new() } else { self.problem.unpacked(patterns) };
        let dealt = self.rows.deal(patterns, &unpacked, |ty, rows| {
            let is_optional = self.problem.types()[ty].penalty.is_some();
            if is_optional { &mut packing.rejected } else { &mut packing.unplaced }.push(rows);
        });
        let is_numbered = self.problem.clock().is_some();
        let mut dealt = if is_numbered { dealt } else { self.bins.deal(dealt) };
        dealt.append(&mut packing.patterns);
        packing.patterns = dealt;
        if let Some(joined) = &self.joined {
            packing.normalize();
            packing = joined.expand(packing);
        }
        packing.normalize();
        if is_numbered {
            packing.patterns.sort_by_key(|pattern| pattern.bin);
        }
        packing
    }

    /// The patterns over the problem's item types that `packing` stands for.
    pub fn to_patterns(&self, packing: &Packing) -> Vec<Pattern> {
        let contracted = self.joined.as_ref().map(|joined| joined.contract(packing.clone()));
        let type_of = self.rows.types();
        let bin_of: HashMap<usize, usize> = self.bins.kinds().collect();
        let to_type = |slot: &Slot| Some(Slot::new((*type_of.get(slot.item)?)?, slot.count));
        let patterns =
            contracted.as_ref().unwrap_or(packing).patterns.iter().filter_map(|pattern| {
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

    /// What a bound on the load of one of the problem's bins amounts to for the instance. Where the
    /// bins are unlike, it is a bound on a time.
    pub fn to_load(&self, load: u128) -> Quantity {
        match self.problem.clock() {
            Some(clock) => clock.at_least(load),
            None => self.size_unit.times(load).saturating_sub(&self.kerf),
        }
    }

    /// The certificate that some bin has `load` or more, where `prices` show that the bins are too few
    /// at one unit less.
    pub fn to_load_certificate(&self, load: u128, mut prices: PriceList) -> Certificate {
        if self.has_leaves {
            // Without prices, the bound is the load of a single item.
            let is_priced = !self.to_load(load).is_zero() && prices != PriceList::default();
            let proof = is_priced.then(|| (self.load_claim(load), prices));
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
        if self.has_leaves {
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
