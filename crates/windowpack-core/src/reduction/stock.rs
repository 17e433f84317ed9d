//! From an instance's kinds of bin to a problem's, and back.

use std::cmp::Reverse;
use std::ops::Range;

use crate::dominated::dominated;
use crate::stock::Stock;
use crate::ties::Offers;
use crate::vectors::{Vectors, fits};
use crate::{Bin, BinKind, Instance, Pattern, Quantity, Slot, Unit, deal};

/// A kind of bin whose capacity is in units, but whose cost is not yet.
struct Measured<'a> {
    capacity: u64,
    capacities: Vec<u64>,
    cost: &'a Quantity,
    offers: Option<&'a Offers>,
    count: Option<u64>,
    index: usize,
}

/// The kinds that are worth using, by falling capacity: those in stock that no unlimited kind beats.
pub(super) struct UsefulBins<'a> {
    kinds: Vec<Measured<'a>>,
    /// The places of the unlimited ones. With one resource they fall in cost too.
    unlimited: Vec<usize>,
}

/// The instance's kinds of bin behind each of the problem's.
#[derive(Clone, Debug, Default)]
pub(super) struct BinOrigins {
    members: Vec<Slot>,
    queues: Vec<Range<usize>>,
}

impl Measured<'_> {
    fn meets(&self, needs: &[usize]) -> bool {
        self.offers.is_none_or(|it| it.meet(needs))
    }
}

impl<'a> UsefulBins<'a> {
    /// A kind with a bin for each of so many `items` is as good as unlimited. `measure` gives the
    /// capacity of a kind, and its capacities if there are several resources.
    pub fn new(
        instance: &'a Instance,
        measure: impl Fn(&Bin) -> (u64, Vec<u64>),
        items: u64,
        keeps_all: bool,
    ) -> Self {
        let in_stock = instance.bins().iter().enumerate().filter(|it| it.1.count() != Some(0));
        let mut kinds: Vec<Measured> = in_stock
            .map(|(index, bin)| {
                let ((capacity, capacities), cost) = (measure(bin), bin.cost());
                let count = bin.count().filter(|&count| count < items);
                Measured {
                    capacity,
                    capacities,
                    cost,
                    offers: instance.offers().get(index),
                    count,
                    index,
                }
            })
            .collect();
        // Of kinds that the units make equal, the truly larger comes first.
        let larger = |it: &Measured| Reverse(instance.bins()[it.index].capacities());
        let size = |it: &Measured| Reverse((it.capacity, it.capacities.clone()));
        kinds.sort_by_key(|it| (size(it), it.cost, it.offers, it.count.is_some(), larger(it)));
        // With its rank in cheapness as one more capacity, a kind is beaten by any that holds it.
        let mut costs: Vec<_> = kinds.iter().map(|it| Reverse(it.cost)).collect();
        costs.sort_unstable();
        let rank = |kind: &Measured| costs.partition_point(|it| it.0 > kind.cost) as u64;
        let vectors: Vec<_> =
            kinds.iter().map(|it| [&it.capacities[..], &[rank(it)]].concat()).collect();
        let unlimited =
            |kinds: &[Measured]| (0..kinds.len()).filter(|&it| kinds[it].count.is_none()).collect();
        let rivals: Vec<usize> = unlimited(&kinds);
        let mut marks =
            dominated(&Vec::from_iter(vectors.iter().map(|it| &it[..])), rivals.clone());
        for (own, mark) in marks.iter_mut().enumerate().filter(|it| *it.1) {
            let Some(needs) = kinds[own].offers.map(Offers::all) else { break };
            let mut earlier = rivals.iter().take_while(|&&it| it < own);
            *mark = earlier.any(|&it| fits(&vectors[own], &vectors[it]) && kinds[it].meets(needs));
        }
        let kinds: Vec<_> =
            kinds.into_iter().zip(marks).filter(|it| keeps_all || !it.1).map(|it| it.0).collect();
        Self { unlimited: unlimited(&kinds), kinds }
    }

    pub fn costs(&self) -> impl Iterator<Item = &'a Quantity> + Clone {
        self.kinds.iter().map(|kind| kind.cost)
    }

    /// Whether `cost` is below that of every unlimited kind that holds `size` and `sizes`, and meets the `needs`. An item
    /// with such a penalty might be rejected, rather than get a bin of its own.
    #[inline]
    pub fn is_below_own_bin(
        &self,
        size: u64,
        sizes: &[u64],
        needs: &[usize],
        cost: &Quantity,
    ) -> bool {
        let holding = self.unlimited.partition_point(|&it| self.kinds[it].capacity >= size);
        let cheapest_first = self.unlimited[..holding].iter().rev().map(|&it| &self.kinds[it]);
        let mut rivals = cheapest_first.take(if sizes.is_empty() { 1 } else { holding });
        rivals.all(|kind| cost < kind.cost || !fits(sizes, &kind.capacities) || !kind.meets(needs))
    }

    /// The problem's stock, in which equal kinds are one. With no bin there is no item to pack
    /// either, and any stock serves.
    pub fn in_units(&self, cost_unit: &Unit) -> (Stock, BinOrigins) {
        let (mut stock, mut origins) = (Vec::new(), BinOrigins::default());
        let are_equal = |a: &Measured, b: &Measured| {
            (a.capacity, &a.capacities, a.cost, a.offers)
                == (b.capacity, &b.capacities, b.cost, b.offers)
        };
        for equal in self.kinds.chunk_by(are_equal) {
            let start = origins.members.len();
            let members = equal.iter().map(|it| Slot::new(it.index, it.count.unwrap_or(u64::MAX)));
            origins.members.extend(members);
            origins.queues.push(start..origins.members.len());
            let count = equal.iter().try_fold(0u64, |sum, it| Some(sum.saturating_add(it.count?)));
            stock.push(BinKind::new(equal[0].capacity, cost_unit.floor(equal[0].cost), count));
        }
        stock.extend(stock.is_empty().then_some(BinKind::new(1, 1, None)));
        let width = self.kinds.first().map_or(0, |it| it.capacities.len());
        let capacities = self.kinds.chunk_by(are_equal).map(|equal| &equal[0].capacities[..]);
        let mut stock = Stock::new(stock, Vectors::new(width, capacities));
        stock
            .offers
            .extend(self.kinds.chunk_by(are_equal).filter_map(|equal| equal[0].offers.cloned()));
        (stock, origins)
    }
}

impl BinOrigins {
    /// `patterns` in the instance's kinds of bin. Equal kinds are used up in the order given.
    pub fn deal(&self, patterns: Vec<Pattern>) -> Vec<Pattern> {
        if self.members.len() == self.queues.len() {
            let original = |it: Pattern| Pattern { bin: self.members[it.bin].item, ..it };
            return patterns.into_iter().map(original).collect();
        }
        let (mut members, mut queues) = (self.members.clone(), self.queues.clone());
        let split = |pattern: Pattern| {
            let bins = Pattern::new(pattern.repeat, vec![Slot::new(pattern.bin, 1)]);
            let dealt = deal([&bins], &mut members, &mut queues).into_iter();
            dealt.map(move |it| {
                Pattern::new(it.repeat, pattern.items.clone()).in_bin(it.items[0].item)
            })
        };
        patterns.into_iter().flat_map(split).collect()
    }

    /// The problem's kind for each of the instance's that has one.
    pub fn kinds(&self) -> impl Iterator<Item = (usize, usize)> {
        let queues = self.queues.iter().enumerate();
        queues.flat_map(|(kind, queue)| {
            self.members[queue.clone()].iter().map(move |it| (it.item, kind))
        })
    }
}
