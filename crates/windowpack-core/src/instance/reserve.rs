//! A reserve: what every bin that is used keeps for itself. It only lowers the capacities.

use super::{Instance, InstanceBuilder, InstanceError};
use crate::{Bin, Quantity};

impl InstanceBuilder {
    /// Takes so much of each resource off every bin, such as its tare. The costs stay. A kind of bin that
    /// has nothing left, or lacks any of it, is not used. Default: nothing.
    pub fn reserve(mut self, amounts: impl IntoIterator<Item = Quantity>) -> Self {
        self.0.reserve = amounts.into_iter().collect();
        self
    }
}

impl Instance {
    /// The [reserve](InstanceBuilder::reserve) in each resource, or nothing. [`Bin::capacities`] are without it.
    pub fn reserve(&self) -> &[Quantity] {
        &self.reserve
    }

    pub(super) fn take_reserve(&mut self) -> Result<(), InstanceError> {
        let (sizes, resources) = (self.reserve.len(), self.resource_count());
        if self.reserve.iter().all(Quantity::is_zero) {
            self.reserve.clear();
            return Ok(());
        } else if sizes != resources {
            return Err(InstanceError::WrongReserveCount { sizes, resources });
        } else if !self.has_capacity() {
            return Err(InstanceError::Unsupported {
                rule: "a reserve",
                other: "bins without a capacity",
            });
        }
        for Bin { capacities, count, before_reserve, .. } in &mut self.bins {
            let (whole, _) = &**before_reserve.get_or_insert((capacities.clone(), *count).into());
            let pairs = || whole.iter().zip(&self.reserve);
            let is_usable =
                pairs().all(|(own, taken)| own >= taken) && pairs().any(|(own, taken)| own > taken);
            let left =
                pairs().map(|(own, taken)| own.saturating_sub(if is_usable { taken } else { own }));
            (*capacities, *count) = (left.collect(), if is_usable { *count } else { Some(0) });
        }
        let is_spent = |bin: &Bin| bin.capacities.iter().all(Quantity::is_zero);
        if !self.bins.is_empty() && self.bins.iter().all(is_spent) {
            Err(InstanceError::ReserveTooLarge)
        } else {
            Ok(())
        }
    }
}
