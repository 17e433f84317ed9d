//! Columns of placement rules. Only an option gives them their role, so a header just raises a doubt.

use windowpack_core::Groups;
use windowpack_diagnostic::{Code, Text, text};
use windowpack_spec::vocabulary::PLACEMENT_HEADERS;
use windowpack_spec::{Role, headers};

use super::evidence::Judge;
use crate::labels::listed_in;

impl Judge<'_> {
    /// Whether a cell of a column holds the name of another row.
    fn names_rows(&self, position: usize) -> bool {
        let Some(names) = self.columns.position(Role::Name).filter(|&names| names != position)
        else {
            return false;
        };
        let (names, cells) = (&self.values[names].cells, &self.values[position].cells);
        cells
            .iter()
            .zip(names)
            .any(|(cell, own)| listed_in(cell).any(|name| name != *own && names.contains(&name)))
    }

    pub(super) fn doubt_placement(&mut self) {
        let workers = Groups::from_iter(self.options.workers.iter().flatten());
        for (role, words, question) in PLACEMENT_HEADERS {
            let is_headed = |&it: &usize| {
                (self.has_word(it, words)
                    || role == Role::Pin
                        && self.values[it].filled().any(|cell| workers.number(cell).is_some())
                    || role == Role::Apart
                        && self.has_word(it, "not avoid never")
                        && self.names_rows(it))
                    && (role != Role::Together
                        || !headers::has_word(self.head(it).word(), "anti not"))
                    && self.values[it].filled().next().is_some()
            };
            let is_possible = self.columns.is_guessed(role)
                && (role != Role::Pin || self.options.is_balanced() || self.options.bins.is_some());
            let names = self.columns.position(Role::Name).filter(|_| self.columns.has_chance_names);
            let column = self.weighed().chain(names).find(is_headed).filter(|_| is_possible);
            if let Some(position) = column {
                let question = match role {
                    Role::Apart if self.names_rows(position) => text!(
                        "Do its cells name other rows, as pairs that may not share a [bin]? They now can."
                    ),
                    _ => Text::fill(question, Vec::new()),
                };
                self.doubt_role(Code::MayBeRule, role, position, question);
            }
        }
    }
}
