//! The kinds of bin in an instance.

use crate::sizes::Sizes;
use crate::{Quantity, Unit};

/// A capacity such as 1/3 costs the next multiple of this, since costs are decimal numbers.
const FINEST_COST: &str = "0.000001";

/// A kind of bin: a length of bar, a size of machine, one lorry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bin {
    pub(crate) capacities: Sizes,
    pub(crate) cost: Quantity,
    pub(crate) count: Option<u64>,
    pub(crate) group: Option<String>,
    /// What is lost at each end, and the length before that.
    pub(crate) trim: Option<Box<(Quantity, Quantity)>>,
    /// The capacities and the count before the instance's reserve was taken.
    pub(crate) before_reserve: Option<Box<(Sizes, Option<u64>)>>,
}

impl Bin {
    /// Any number of bins that cost their capacity, so that the least material is used.
    pub fn new(capacity: Quantity) -> Self {
        let finest = || FINEST_COST.parse().ok().as_ref().and_then(Unit::new);
        let rounded = (!capacity.is_decimal()).then(finest).flatten();
        let cost = rounded.map_or_else(|| capacity.clone(), |unit| unit.round_up(&capacity));
        Self {
            capacities: Sizes::One(capacity),
            cost,
            count: None,
            group: None,
            trim: None,
            before_reserve: None,
        }
    }

    /// Any number of bins with a capacity for each resource. With several, a bin costs 1.
    pub fn of_capacities(capacities: impl IntoIterator<Item = Quantity>) -> Self {
        match capacities.into_iter().collect() {
            Sizes::One(capacity) => Self::new(capacity),
            capacities => Self { capacities, ..Self::new(Quantity::ONE) },
        }
    }

    /// Sets the cost of one bin, which may be zero.
    pub fn with_cost(self, cost: Quantity) -> Self {
        Self { cost, ..self }
    }

    /// Sets the number in stock. With `None` there is no limit.
    pub fn with_count(self, count: impl Into<Option<u64>>) -> Self {
        Self { count: count.into(), ..self }
    }

    /// Keeps these bins for the items of one group. Default: all groups draw on them.
    pub fn with_group(self, group: impl Into<String>) -> Self {
        Self { group: Some(group.into()), ..self }
    }

    /// Takes `trim` off each end of a bar, in place of any earlier trim. The cost stays. Give zero for an offcut,
    /// which [the instance's trim](crate::InstanceBuilder::trim) then leaves alone.
    pub fn with_trim(self, trim: Quantity) -> Self {
        let length = self.length().clone();
        let capacity = length.saturating_sub(&(&trim + &trim));
        let capacities =
            [capacity].into_iter().chain(self.capacities.iter().skip(1).cloned()).collect();
        Self { capacities, trim: Some((trim, length).into()), before_reserve: None, ..self }
    }

    /// What is lost at each end.
    pub fn trim(&self) -> &Quantity {
        self.trim.as_ref().map_or(&Quantity::ZERO, |it| &it.0)
    }

    /// The capacity as it was stated, before any trim or reserve.
    pub fn length(&self) -> &Quantity {
        self.lengths().first().unwrap_or(&Quantity::ZERO)
    }

    /// The same in each resource.
    #[doc(hidden)]
    pub fn lengths(&self) -> &[Quantity] {
        match (&self.trim, &self.before_reserve) {
            (Some(trim), _) if !trim.0.is_zero() => std::slice::from_ref(&trim.1),
            (_, Some(before)) => &before.0,
            _ => &self.capacities,
        }
    }

    /// The capacity of one bin, less its trim and reserve; of several resources, in the first.
    pub fn capacity(&self) -> &Quantity {
        self.capacities.first()
    }

    /// The capacity of one bin in each resource.
    pub fn capacities(&self) -> &[Quantity] {
        &self.capacities
    }

    /// The cost of one bin.
    pub fn cost(&self) -> &Quantity {
        &self.cost
    }

    /// The number in stock, if it is limited.
    pub fn count(&self) -> Option<u64> {
        self.count
    }

    /// The same as it was stated, for a kind that the reserve leaves nothing of.
    #[doc(hidden)]
    pub fn stated_count(&self) -> Option<u64> {
        let is_spent = self.capacities.iter().all(Quantity::is_zero);
        self.before_reserve.as_ref().filter(|_| is_spent).map_or(self.count, |it| it.1)
    }

    /// The group that it is kept for.
    pub fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    /// Whether any item may have one, however many others do.
    pub fn is_always_available(&self) -> bool {
        self.count.is_none() && self.group.is_none()
    }
}
