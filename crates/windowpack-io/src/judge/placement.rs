//! Columns of placement rules. Only an option gives them their role, so a header just raises a doubt.

use windowpack_diagnostic::{Code, Likelihood, Text};
use windowpack_spec::vocabulary::PLACEMENT_HEADERS;
use windowpack_spec::{Role, headers};

use super::evidence::Judge;

impl Judge<'_> {
    pub(super) fn doubt_placement(&mut self) {
        for (role, words, question) in PLACEMENT_HEADERS {
            let is_headed = |&it: &usize| {
                self.has_word(it, words)
                    && (role != Role::Together
                        || !headers::has_word(self.head(it).word(), "anti not"))
                    && self.values[it].filled().next().is_some()
            };
            let is_possible =
                self.columns.is_guessed(role) && (role != Role::Pin || self.options.is_balanced());
            let names = self.columns.position(Role::Name).filter(|_| self.columns.has_chance_names);
            let column = self.weighed().chain(names).find(is_headed).filter(|_| is_possible);
            if let Some(position) = column {
                let fixes = [&[position][..], &[]].map(|columns| self.columns.give(role, columns));
                let question = Text::fill(question, Vec::new());
                self.doubt((Code::MayBeRule, Likelihood::High), position, question, fixes);
            }
        }
    }
}
