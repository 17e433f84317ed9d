//! From an instance's several resources to shares of their largest capacities, all in one unit.

use super::Round;
use crate::vectors::{Vectors, fits};
use crate::{Bin, Instance, Item, MAX_RESOURCES, Quantity, Unit};

pub(super) struct Shares {
    /// As a share.
    pub unit: Unit,
    /// The same unit in the terms of each resource.
    units: Vec<Unit>,
    /// The different sizes of the items, rising by their sum and then resource by resource.
    pub distinct: Vectors,
    /// For each row that fits a bin, the index there of its sizes.
    pub ranks: Vec<Option<u64>>,
}

impl Shares {
    pub fn new(instance: &Instance, round: Round) -> Self {
        let (scales, items) = (instance.scales(), instance.items());
        let rows: Vec<usize> =
            (0..items.len()).filter(|&it| instance.is_packable(&items[it])).collect();
        let grain = |(at, scale): (usize, &Quantity)| {
            let sizes = rows.iter().map(|&row| &items[row].sizes()[at]);
            Unit::measuring(scale, sizes).times(1).checked_div(scale)
        };
        let grains: Vec<Quantity> = scales.iter().enumerate().filter_map(grain).collect();
        // The sum over all resources must stay in range.
        let unit = Unit::measuring(&(MAX_RESOURCES as u64).into(), &grains);
        let units =
            scales.iter().filter_map(|scale| Unit::new(&(&unit.times(1) * scale))).collect();
        let (width, ranks) = (scales.len(), vec![None; items.len()]);
        let mut shares =
            Self { unit, units, distinct: Vectors { width, values: Vec::new() }, ranks };

        let in_stock = instance.bins().iter().filter(|bin| bin.count() != Some(0));
        let bins: Vec<_> = in_stock.map(|bin| (bin, shares.capacities(bin).1)).collect();
        let measure = |&row: &usize| {
            let sizes = shares.sizes(&items[row], round, &bins);
            (sizes.iter().sum::<u64>(), sizes, row)
        };
        let mut measured: Vec<_> = rows.iter().map(measure).collect();
        measured.sort_unstable();
        for (rank, equal) in (0..).zip(measured.chunk_by(|left, right| left.1 == right.1)) {
            shares.distinct.values.extend(&equal[0].1);
            equal.iter().for_each(|it| shares.ranks[it.2] = Some(rank));
        }
        shares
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
