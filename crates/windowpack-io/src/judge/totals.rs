//! Sizes that may be for all pieces of a row together.

use windowpack_diagnostic::{Code, Fix, Likelihood, Text, text};
use windowpack_spec::Role;
use windowpack_spec::vocabulary::{SHIPMENTS, TOTALS_OF};

use super::evidence::{Judge, Rows};

/// With one of these, a header says that its sizes are those of one piece.
const OF_ONE: &str = "each ea unit per piece pc stück item";

impl Judge<'_> {
    /// The columns of sizes that are headed as totals, or are those of a shipment in several pieces.
    pub(super) fn possible_totals(&self) -> Vec<usize> {
        let Some(counts) = self.columns.position(Role::Count) else { return Vec::new() };
        let has_copies = self.values[counts].cells.iter().any(|cell| *cell != "1");
        let are_shipments = self.rows() == Rows::Loads
            && (0..self.values.len()).any(|it| self.has_word(it, SHIPMENTS));
        let is_of_one = |it: usize| {
            self.head(it)
                .word()
                .to_lowercase()
                .split(|sign: char| !sign.is_alphabetic())
                .any(|word| OF_ONE.split(' ').any(|own| own == word))
        };
        let is_open = |&it: &usize| {
            (self.options.size_column.is_none() || self.options.open_columns.contains(&(it + 1)))
                && !self.options.total_columns.contains(&(it + 1))
                && (self.has_word(it, TOTALS_OF) || are_shipments && !is_of_one(it))
        };
        self.columns
            .sizes()
            .filter(is_open)
            .filter(|_| has_copies && !self.options.has_no_other_totals)
            .collect()
    }

    /// One question covers them all, since a yes to one of them alone would leave the others multiplied.
    pub(super) fn doubt_totals(&mut self) {
        let totals = self.possible_totals();
        let has_rival = self.columns.doubts.iter().any(|doubt| doubt.code == Code::OtherSizes);
        let Some((&first, others)) = totals.split_first().filter(|_| !has_rival) else { return };
        let known = self.options.total_columns.iter().map(usize::to_string);
        let with = |more: Vec<String>| {
            Fix::set("total-columns", Text::join(known.clone().chain(more), ",").render())
        };
        let fixes = [
            with(totals.iter().map(|it| (it + 1).to_string()).collect()),
            with(vec!["none".into()]),
        ];
        let others = text!(", like column {},", self.columns.list(others)).when(!others.is_empty());
        let question = text!(
            "Is that{} for all pieces of a row together? It is now read for each piece.",
            others
        );
        self.doubt((Code::MayBeTotals, Likelihood::High), first, question, fixes);
    }
}
