//! The column in a price list that says what each price is for.

use windowpack_spec::vocabulary::PRICE_BASES;
use windowpack_spec::{Role, headers};
use windowpack_units::costs::{rate_in_cell, without_rate};
use windowpack_units::{Dimension, SizeUnit};

use super::evidence::Judge;

impl Judge<'_> {
    /// A cell such as "per m" is enough, and so is "LM" under a header about units. A bare "m" may be the unit
    /// of the capacity, so it needs a header about prices, or a capacity that has another unit.
    pub(super) fn find_rates(&mut self) {
        if !self.is_stock() || self.columns.position(Role::Penalty).is_none() {
            return;
        }
        let own = self.stated_unit().map(SizeUnit::value);
        let holds_rates = |&position: &usize| {
            let is_about_prices = self.has_word(position, PRICE_BASES);
            let is_about_units = headers::is_word_for(Role::Unit, self.head(position).word());
            self.values[position].filled().any(|cell| match SizeUnit::from_name(cell) {
                Some(unit) => {
                    let is_other = unit.dimension() == Dimension::Length
                        && own.is_some_and(|it| it != unit.value());
                    is_about_prices || is_about_units && is_other
                }
                None if is_about_prices || is_about_units => {
                    rate_in_cell(cell).is_some() || headers::is_area(cell)
                }
                None => matches!(without_rate(cell), ("", Some(_))),
            })
        };
        let found = self.weighed().find(holds_rates);
        found.inspect(|&it| self.columns.assign(Role::Per, it, "it says what each cost is for"));
    }
}
