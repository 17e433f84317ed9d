//! The columns of a price list that no header gives away: its prices, and what each is for.

use windowpack_diagnostic::{Code, text};
use windowpack_spec::vocabulary::{COORDINATES, DIMENSIONS, FEES, PRICE_BASES};
use windowpack_spec::{Role, headers};
use windowpack_units::costs::{rate_in_cell, without_rate};
use windowpack_units::money::currency_in;
use windowpack_units::{Dimension, SizeUnit};

use super::evidence::Judge;

impl Judge<'_> {
    /// Without prices a bin costs its capacity, so an unused column of amounts may change the plan.
    pub(super) fn doubt_costs(&mut self) {
        let is_amount = |&it: &usize| {
            let (header, values) = (self.head(it).word(), &self.values[it]);
            let is_other = !headers::roles_in(self.columns.table, header).is_empty()
                || headers::unit(header).is_some()
                || headers::names_resource(header)
                || [COORDINATES, DIMENSIONS].iter().any(|list| self.has_word(it, list));
            let has_cents = values
                .all_numbers()
                .is_some_and(|numbers| numbers.iter().any(|it| it.fract() != 0.0));
            let is_money =
                self.holds_money(it) || currency_in(header).is_some() || self.has_word(it, FEES);
            self.is_open(Role::Penalty, it)
                && values.distinct().len() > 1
                && !is_other
                && (has_cents || is_money)
        };
        let found = self.weighed().find(is_amount);
        if let Some(position) = found.filter(|_| self.columns.position(Role::Penalty).is_none()) {
            let question = text!(
                "Is that the cost of each [bin]? The least [capacity] is now used, whatever it costs."
            );
            self.doubt_role(Code::Unpriced, Role::Penalty, position, question);
        }
    }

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
