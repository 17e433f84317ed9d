//! From an instance's several resources to shares of their largest capacities, all in one unit.

use super::Round;
use super::ranks::Ranks;
use crate::vectors::fits;
use crate::{Bin, Instance, Item, Quantity, Unit};

/// The unit leaves room for the sum of this many shares, or of all. Stored proofs rest on that unit.
const LEAST_SUMMED: usize = 16;

pub(super) struct Shares {
    /// As a share.
    pub unit: Unit,
    /// The same unit in the terms of each resource.
    units: Vec<Unit>,
}

impl Shares {
    /// Sums of so many times the largest bin stay in range.
    pub fn new(instance: &Instance, headroom: u64) -> Self {
        let scales = instance.scales();
        let packable: Vec<_> =
            instance.items().iter().filter(|it| instance.is_packable(it)).collect();
        let grain = |(at, scale): (usize, &Quantity)| {
            let sizes = packable.iter().map(|it| &it.sizes()[at]);
            Unit::measuring(scale, sizes).times(1).checked_div(scale)
        };
        let grains: Vec<Quantity> = scales.iter().enumerate().filter_map(grain).collect();
        let unit =
            Unit::measuring(&(scales.len().max(LEAST_SUMMED) as u64 * headroom).into(), &grains);
        let units =
            scales.iter().filter_map(|scale| Unit::new(&(&unit.times(1) * scale))).collect();
        Self { unit, units }
    }

    pub fn ranks(&self, instance: &Instance, round: Round) -> Ranks {
        let in_stock = instance.bins().iter().filter(|bin| bin.count() != Some(0));
        let bins: Vec<_> = in_stock.map(|bin| (bin, self.capacities(bin).1)).collect();
        Ranks::new(instance, |item| self.sizes(item, round, &bins))
    }

    /// The sum of the capacities of `bin`, and each of them.
    pub fn capacities(&self, bin: &Bin) -> (u64, Vec<u64>) {
        let capacities = self.in_units(bin.capacities(), &Unit::floor);
        (capacities.iter().sum(), capacities)
    }

    fn in_units(&self, values: &[Quantity], round: Round) -> Vec<u64> {
        self.units.iter().zip(values).map(|(unit, value)| round(unit, value)).collect()
    }

    /// An item that is rounded up must still fit one of the `bins` that it truly fits.
    fn sizes(&self, item: &Item, round: Round, bins: &[(&Bin, Vec<u64>)]) -> Vec<u64> {
        let mut sizes = self.in_units(item.sizes(), round);
        if !bins.iter().any(|it| fits(&sizes, &it.1))
            && let Some((_, capacities)) =
                bins.iter().find(|it| item.sizes.are_within(&it.0.capacities))
        {
            sizes.iter_mut().zip(capacities).for_each(|(size, &most)| *size = most.min(*size));
        }
        sizes
    }
}
