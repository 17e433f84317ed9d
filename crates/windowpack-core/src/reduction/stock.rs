//! From an instance's kinds of bin to a problem's, and back.

use std::cmp::Reverse;
use std::ops::Range;

use crate::{BinKind, Instance, Pattern, Quantity, Slot, Unit, deal};

/// A kind of bin whose capacity is in units, but whose cost is not yet.
struct Measured<'a> {
    capacity: u64,
    cost: &'a Quantity,
    count: Option<u64>,
    index: usize,
}

/// The kinds that are worth using, by falling capacity: those in stock that no unlimited kind beats.
pub(super) struct UsefulBins<'a> {
    kinds: Vec<Measured<'a>>,
    /// The unlimited ones, which fall in cost too.
    unlimited: Vec<(u64, &'a Quantity)>,
}

/// The instance's kinds of bin behind each of the problem's.
#[derive(Clone, Debug, Default)]
pub(super) struct BinOrigins {
    members: Vec<Slot>,
    queues: Vec<Range<usize>>,
}

impl<'a> UsefulBins<'a> {
    /// A kind with a bin for each of so many `items` is as good as unlimited.
    pub fn new(instance: &'a Instance, size_unit: &Unit, items: u64) -> Self {
        let in_stock = instance.bins().iter().enumerate().filter(|it| it.1.count() != Some(0));
        let mut kinds: Vec<Measured> = in_stock
            .map(|(index, bin)| Measured {
                capacity: size_unit.floor(&(bin.capacity() + instance.kerf())),
                cost: bin.cost(),
                count: bin.count().filter(|&count| count < items),
                index,
            })
            .collect();
        // Of kinds that the units make equal, the truly larger comes first.
        let larger = |it: &Measured| Reverse(instance.bins()[it.index].capacity());
        kinds.sort_by_key(|it| (Reverse(it.capacity), it.cost, it.count.is_some(), larger(it)));
        let mut unlimited = Vec::<(u64, &Quantity)>::new();
        kinds.retain(|kind| {
            let is_useful = unlimited.last().is_none_or(|larger| kind.cost < larger.1);
            unlimited
                .extend((is_useful && kind.count.is_none()).then_some((kind.capacity, kind.cost)));
            is_useful
        });
        Self { kinds, unlimited }
    }

    pub fn costs(&self) -> impl Iterator<Item = &'a Quantity> + Clone {
        self.kinds.iter().map(|kind| kind.cost)
    }

    /// Whether an item of `size` might be rejected at `penalty`, rather than get a bin of its own.
    #[inline]
    pub fn is_below_own_bin(&self, size: u64, penalty: &Quantity) -> bool {
        let holding = self.unlimited.partition_point(|&(capacity, _)| capacity >= size);
        self.unlimited[..holding].last().is_none_or(|&(_, cost)| penalty < cost)
    }

    /// The problem's stock, in which equal kinds are one. With no bin there is no item to pack
    /// either, and any stock serves.
    pub fn in_units(&self, cost_unit: &Unit) -> (Vec<BinKind>, BinOrigins) {
        let (mut stock, mut origins) = (Vec::new(), BinOrigins::default());
        for equal in self.kinds.chunk_by(|a, b| (a.capacity, a.cost) == (b.capacity, b.cost)) {
            let start = origins.members.len();
            let members = equal.iter().map(|it| Slot::new(it.index, it.count.unwrap_or(u64::MAX)));
            origins.members.extend(members);
            origins.queues.push(start..origins.members.len());
            let count = equal.iter().try_fold(0u64, |sum, it| Some(sum.saturating_add(it.count?)));
            stock.push(BinKind::new(equal[0].capacity, cost_unit.floor(equal[0].cost), count));
        }
        stock.extend(stock.is_empty().then_some(BinKind::new(1, 1, None)));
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
