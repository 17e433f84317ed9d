//! Needs: an item goes only into a kind of bin that offers what it needs.

use std::sync::Arc;

use super::{Instance, InstanceBuilder, InstanceError};
use crate::Groups;

/// One thing that items may need and kinds of bin offer, such as a temperature or a model of GPU.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Need {
    name: String,
    /// As they were written.
    cells: Groups,
    offers: Vec<String>,
    are_pins: bool,
    /// The numbers of the values, rising: for each item, and for each kind of bin.
    pub(super) wanted: Vec<Arc<[usize]>>,
    pub(super) offered: Vec<Arc<[usize]>>,
}

impl Need {
    /// The number of the value `*`, which meets any other.
    #[doc(hidden)]
    pub const ANY: usize = 0;

    /// What messages and reports call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it stands for the [pins](InstanceBuilder::pins) in a stock. Its values are then the kinds' indices.
    pub fn is_of_pins(&self) -> bool {
        self.are_pins
    }

    /// What `item` needs, as it was written, if it needs anything.
    pub fn of_item(&self, item: usize) -> Option<&str> {
        self.cells
            .of(item)
            .filter(|_| !self.wanted(item).is_empty())
            .map(|it| &*self.cells.names()[it])
    }

    /// What the kind `bin` offers, as it was written.
    pub fn of_bin(&self, bin: usize) -> &str {
        self.offers.get(bin).map_or("", |it| it)
    }

    /// The numbers of the values of which `item` needs one, rising.
    #[doc(hidden)]
    pub fn wanted(&self, item: usize) -> &[usize] {
        self.wanted.get(item).map_or(&[], |it| it)
    }

    /// The same for those that the kind `bin` offers.
    #[doc(hidden)]
    pub fn offered(&self, bin: usize) -> &[usize] {
        self.offered.get(bin).map_or(&[], |it| it)
    }

    /// For some of the `items` and `bins`, without the words.
    pub(super) fn among(&self, items: &[usize], bins: impl Iterator<Item = usize>) -> Self {
        Self {
            wanted: items.iter().filter_map(|&it| self.wanted.get(it).cloned()).collect(),
            offered: bins.filter_map(|it| self.offered.get(it).cloned()).collect(),
            ..Self::default()
        }
    }
}

impl InstanceBuilder {
    /// Adds a need, with a cell for each of the `items` and for each kind of the `bins`. An item goes only
    /// into a bin whose cell has one of the values in its own. Values are parted by `|`, and compared as
    /// `items` compares names. An empty cell needs or offers nothing, and `*` stands for any value.
    ///
    /// ```
    /// use windowpack_core::{Bin, Instance, Item};
    ///
    /// let vans = Instance::with_bins([Bin::new(900.into()), Bin::new(700.into())]);
    /// let goods = vans.items([300, 200].map(|it: u64| Item::new(it.into())));
    /// let goods = goods.need("temperature", ["chilled", ""].into_iter().collect(), ["", "chilled|frozen"]).build()?;
    /// assert!(goods.meets_needs(1, 0) && !goods.meets_needs(0, 0) && goods.meets_needs(0, 1));
    /// # Ok::<(), windowpack_core::InstanceError>(())
    /// ```
    pub fn need(
        mut self,
        name: impl Into<String>,
        items: Groups,
        bins: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let mut values = items.alike().with(["*"]);
        let mut numbered = |cell: &String| {
            let number = |value: &str| {
                values.push(value);
                values.of(values.item_count() - 1)
            };
            let mut numbers = Vec::from_iter(
                cell.split('|').filter(|it| !it.trim().is_empty()).filter_map(number),
            );
            numbers.sort_unstable();
            numbers.dedup();
            Arc::<[usize]>::from(numbers)
        };
        let offers: Vec<String> = bins.into_iter().map(Into::into).collect();
        let offered = offers.iter().map(&mut numbered).collect();
        let of_cell = Vec::from_iter(items.names().iter().map(numbered));
        let wanted = (0..).map_while(|item| Some(of_cell[items.of(item)?].clone())).collect();
        self.0.placement.needs.push(Need {
            name: name.into(),
            cells: items,
            offers,
            are_pins: false,
            wanted,
            offered,
        });
        self
    }

    /// In a stock, a pin is a need that just one kind of bin meets.
    pub(super) fn with_pins_as_needs(mut self) -> Result<Self, InstanceError> {
        let Instance { placement, bins, has_stock, balance, .. } = &mut self.0;
        if !*has_stock
            || *balance != Default::default()
            || placement.pins.iter().all(Option::is_none)
        {
            return Ok(self);
        }
        let (pins, bins) = (std::mem::take(&mut placement.pins), bins.len() as u64);
        if let Some((item, pin)) = (0..).zip(&pins).find(|it| *it.1 >= Some(bins)) {
            return Err(InstanceError::UnknownPin { item, pin: pin.unwrap_or(bins), bins });
        }
        let cells = pins.iter().map(|pin| pin.map(|it| it.to_string()).unwrap_or_default());
        self = self.need("the kind of bin", cells.collect(), (0..bins).map(|it| it.to_string()));
        self.0.placement.needs.last_mut().into_iter().for_each(|it| it.are_pins = true);
        Ok(self)
    }
}

impl Instance {
    /// What items [need](InstanceBuilder::need) of their bins.
    pub fn needs(&self) -> &[Need] {
        &self.placement.needs
    }

    /// The bin that `item` is pinned to or, in a stock, its kind.
    pub fn stated_pin(&self, item: usize) -> Option<u64> {
        let of_stock = || self.needs().last().filter(|it| it.are_pins)?.of_item(item)?.parse().ok();
        self.pin(item).or_else(of_stock)
    }
}
