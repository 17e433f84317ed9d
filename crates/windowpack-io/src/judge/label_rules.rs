//! The columns of needs and of limited labels. Only an option gives them their role.

use windowpack_diagnostic::{Code, Edit, Fix, Likelihood, Result, Text, error, quoted, text};
use windowpack_spec::Role;
use windowpack_spec::bins::Label;
use windowpack_spec::label_rules::LabelRule;
use windowpack_spec::vocabulary::PLACEHOLDERS;
use windowpack_units::number::is_number;

use super::evidence::Judge;
use super::values::switch;

impl Judge<'_> {
    /// An option may lead through the `collection` that holds the rows.
    pub(super) fn follow_label_rules(&mut self, collection: &str) -> Result<()> {
        for (choice, rule) in self.options.label_rules() {
            let within = choice
                .strip_prefix(collection)
                .and_then(|it| it.strip_prefix('.'))
                .unwrap_or(choice);
            let found = match &rule {
                // What is not found here is looked for again, or missed, once the items are read.
                LabelRule::Needs(chosen) if self.is_stock() => {
                    let own =
                        chosen.as_ref().and_then(|it| self.columns.look_up(Role::Needs, it).ok());
                    own.unwrap_or_else(|| self.columns.named(choice))
                }
                _ => self.columns.look_up_for(rule.setting(), rule.role(), within)?,
            };
            let Some(&position) = found.first() else { continue };
            if self.head(position).is_list {
                let error = error!(BadCell, "the cells are lists, and {} takes texts", Text::setting(rule.setting(), None);
                    "write each as one text, with | between several needs or offers");
                return Err(self.columns.at(position, error));
            }
            self.columns.ruled.push((rule.role(), position));
            self.columns.evidence[position] = "an option names it";
        }
        Ok(())
    }

    /// The fix that adds a column to the needs, for that of the stock's `label` to meet.
    pub(super) fn as_need(&self, position: usize, label: &Label) -> Fix {
        let is_alike = self.head(position).word().eq_ignore_ascii_case(&label.header);
        let theirs = (!is_alike).then(|| label.column.to_string());
        let earlier = self
            .columns
            .ruled
            .iter()
            .zip(&self.options.needs_columns)
            .map(|(own, it)| (own.1, it.1.clone()));
        let entry = |(own, theirs): (usize, Option<String>)| {
            (
                self.columns.choice(own) + &theirs.map(|it| format!("={it}")).unwrap_or_default(),
                own + 1,
            )
        };
        let (entries, columns): (Vec<_>, _) =
            earlier.chain([(position, theirs)]).map(entry).unzip();
        Fix::of([Edit::Role { setting: Role::Needs.setting(), value: entries.join(","), columns }])
    }

    /// Cells are taken as they are written, which a "no" or a list with commas may not mean.
    pub(super) fn doubt_label_cells(&mut self) {
        for (role, position) in
            self.columns.ruled.clone().into_iter().filter(|_| !self.options.exact_labels)
        {
            let (values, is_need) = (&self.values[position], role == Role::Needs);
            let are_bits = is_need && values.filled().all(|cell| ["0", "1"].contains(&cell));
            let is_any = |cell: &str| is_need && ["any", "all"].contains(&&*cell.to_lowercase());
            let says_none = |cell: &str| {
                PLACEHOLDERS.contains(&&*cell.to_lowercase())
                    || is_need && switch(cell) == Some(false)
                    || are_bits && cell == "0"
            };
            let is_vague = |cell: &&str| is_any(cell) || !self.is_stock() && says_none(cell);
            let is_list = |cell: &&str| is_need && cell.contains([',', ';']) && !is_number(cell);
            let (from, to, question, remedy) =
                match (values.filled().find(is_list), values.filled().find(is_vague)) {
                    (Some(cell), _) => (
                        cell,
                        cell.replace([',', ';'], "|"),
                        "list several values? It is now one",
                        "part them by |",
                    ),
                    (_, Some(cell)) if self.is_stock() => {
                        (cell, "*".into(), "offer every value? It is now one itself", "write *")
                    }
                    (_, Some(cell)) if is_need => (
                        cell,
                        String::new(),
                        "mean that nothing is needed? It is now a need itself",
                        "empty those cells",
                    ),
                    (_, Some(cell)) => (
                        cell,
                        String::new(),
                        "mean that there is no label? It now counts as one",
                        "empty those cells",
                    ),
                    _ => continue,
                };
            let edit = Edit::Replace {
                table: self.columns.table,
                column: position + 1,
                from: from.into(),
                to,
            };
            let answers =
                [Fix::new(remedy.into(), [edit]).into(), Fix::switch_on("exact-labels").passed()];
            let question = text!("Does {} {}.", quoted(from), question);
            self.doubt_in_words(
                (Code::PlaceholderLabel, Likelihood::High),
                position,
                question,
                answers,
            );
        }
    }
}
