//! Tables of bins whose rows are single things, such as the vehicles of a fleet.

use windowpack_diagnostic::{Code, Fix, Likelihood, note, text};
use windowpack_spec::Role;
use windowpack_spec::vocabulary::{IDS, KINDS, PLATES, VEHICLES};

use super::evidence::{Judge, Rows};

/// Such as "Van 2" or "KX21 ABC", and not "Luton van" or "7.5t".
fn is_serial(cell: &str) -> bool {
    let is_plate =
        cell.contains(|it: char| it.is_ascii_digit()) && !cell.contains(char::is_lowercase);
    is_plate || cell.ends_with(|it: char| it.is_ascii_digit())
}

impl Judge<'_> {
    /// Whether two rows have the same capacities, cost and groups, which two kinds would not, and the same `more`.
    fn repeats_a_kind(&self, more: &[usize]) -> bool {
        let columns = &self.columns;
        let columns = Vec::from_iter(
            columns
                .sizes()
                .chain(columns.position(Role::Penalty))
                .chain(columns.groups())
                .chain(more.to_vec()),
        );
        let figures =
            |row: usize| Vec::from_iter(columns.iter().map(|&it| self.values[it].cells[row]));
        let (mut seen, rows) = (rustc_hash::FxHashSet::default(), self.sizes().cells.len());
        !(0..rows).all(|row| seen.insert(figures(row)))
    }

    /// Without counts, a number plate or a vehicle's id shows that each row is one bin. Other ids raise a doubt.
    pub(super) fn review_singles(&mut self) {
        let is_open = self.columns.position(Role::Count).is_none()
            && self.options.uncounted.is_none()
            && self.columns.doubts.iter().all(|doubt| doubt.code != Code::OtherCounts);
        let tells_apart = |&it: &usize| {
            is_open
                && self.values[it].distinct().len() == self.values[it].cells.len()
                && !self.has_word(it, KINDS)
        };
        let name = self.columns.position(Role::Name);
        let unique = Vec::from_iter(self.weighed().chain(name).filter(tells_apart));
        let has_costs = self.columns.position(Role::Penalty).is_some();
        let is_id = |it: usize| self.has_word(it, IDS);
        // Numbered rows that are each of another type may be a price list.
        let are_kinds = self.weighed().chain(name).any(|it| {
            self.has_word(it, KINDS)
                && self.values[it].distinct().len() == self.values[it].cells.len()
        });
        let is_sure = |&&it: &&usize| {
            let is_bare_id = self.has_word(it, "id")
                && self.rows() == Rows::Loads
                && !(are_kinds && self.values[it].counts_up());
            self.has_word(it, PLATES) || is_id(it) && self.has_word(it, VEHICLES) || is_bare_id
        };
        let is_numbered = |it: usize| self.values[it].mostly(1.0, is_serial);
        let is_possible = |&&it: &&usize| {
            is_id(it) && (!has_costs || matches!(self.rows(), Rows::Loads | Rows::Unknown))
                || self.has_word(it, VEHICLES) && is_numbered(it)
                || Some(it) == name
                    && (self.rows() == Rows::Loads || !has_costs && self.rows() != Rows::Cuts)
                    && self.repeats_a_kind(&[])
        };
        let all = Vec::from_iter(self.weighed().chain(name));
        let repeated =
            self.columns.position(Role::Size).filter(|_| is_open && self.repeats_a_kind(&all));
        let [one, unlimited] = ["one", "unlimited"].map(|policy| Fix::set("uncounted", policy));
        if let Some(&position) = unique.iter().find(is_sure) {
            let note = note!(Uncounted; "column {} tells vehicles apart, so each row is used only once; if the rows are kinds, {}",
                self.columns.describe(position), unlimited.passed());
            self.columns.doubts.push(self.columns.at(position, note));
            self.columns.are_single = true;
            if name.is_none() && self.columns.is_guessed(Role::Name) {
                self.columns.assign(Role::Name, position, "it tells the vehicles apart");
            }
        } else if let Some(position) = unique.iter().find(is_possible).copied().or(repeated) {
            let question =
                text!("Is each row one [bin], which can be used only once? Each is now unlimited.");
            self.doubt((Code::Uncounted, Likelihood::High), position, question, [one, unlimited]);
        }
    }
}
