//! Columns that the items and the stock both have, such as a grade. They must match, or are asked about.

use windowpack_core::Groups;
use windowpack_diagnostic::{Code, Fix, Likelihood, Table, quoted, text};
use windowpack_spec::bins::Label;
use windowpack_spec::supply::{counterpart, ignoring, plain};
use windowpack_spec::vocabulary::{COORDINATES, IDS, REMARKS, SECTIONS};
use windowpack_spec::{Role, headers};
use windowpack_units::number::is_number;

use super::evidence::Judge;
use super::values::{is_date, switch};

/// A column of the items, and how the stock's compares.
pub(super) struct Shared<'a> {
    pub position: usize,
    /// The first cell of the stock's.
    label: &'a Label,
    /// Whether the stock offers each of its values, under the same header.
    is_covered: bool,
    /// Whether it would mean something else as needs: a cell has several values or says no, or a kind offers none.
    may_be_needs: bool,
}

impl<'a> Judge<'a> {
    /// A column that the stock has too, unless matching them could not change the plan or makes no sense.
    fn shared(&self, position: usize) -> Option<Shared<'a>> {
        let (header, values, bins) =
            (self.head(position).word(), &self.values[position], self.options.bins.as_ref()?);
        let is_taken =
            |it: &&str| self.options.needs_columns.iter().any(|need| need.1.as_deref() == Some(it));
        let theirs = counterpart(bins, header, &values.cells).filter(|it| !is_taken(it))?;
        let labels = Vec::from_iter(bins.iter().filter_map(|bin| bin.row.label(theirs)));
        let label = *labels.first()?;
        let offered = Groups::new(self.options.exact_labels)
            .with(labels.iter().flat_map(|label| label.cell.split('|')).map(plain));
        let mut cells = labels.iter().map(|label| &*label.cell).chain(values.filled());
        let has_lists = cells.any(|cell| cell.contains('|') || cell == "*");
        let tabled = bins.iter().filter(|bin| bin.row.line.is_some()).count();
        let is_material =
            self.columns.rank(position, Role::Group).is_some() || self.has_word(position, SECTIONS);
        let has_gaps = labels.len() < tabled && headers::are_alike(header, theirs) && !is_material;
        let is_offered = |cell: &&str| offered.number(&plain(cell)).is_some();
        let (overlaps, is_covered) =
            (values.filled().any(|it| is_offered(&it)), values.cells.iter().all(is_offered));
        let is_name =
            self.columns.rank(position, Role::Name).is_some() || self.has_word(position, IDS);
        let is_figure = values.filled().all(is_number)
            && (headers::names_resource(header)
                || [Role::Count, Role::Penalty]
                    .iter()
                    .any(|&role| headers::rank(Table::Stock, header, role).is_some()));
        let is_harmless = values.filled().all(|cell| {
            is_date(cell) || switch(cell).is_some() && !headers::are_alike(header, theirs)
        }) || is_figure
            || [REMARKS, COORDINATES].iter().any(|list| self.has_word(position, list))
            || is_covered && offered.names().len() == 1 && !has_gaps && !has_lists
            || is_name
                && (!overlaps || values.filled().all(|cell| is_number(cell) || cell.len() == 1));
        (!is_harmless).then_some(Shared {
            position,
            label,
            may_be_needs: has_lists
                || has_gaps
                || values.filled().any(|cell| switch(cell) == Some(false)),
            is_covered: is_covered && !has_lists && !is_name && headers::are_alike(header, theirs),
        })
    }

    pub(super) fn shared_columns(&self) -> Vec<Shared<'a>> {
        let is_wanted = !self.is_stock()
            && !self.options.is_balanced()
            && self.options.for_table(Table::Stock).group_column.as_deref() != Some("none");
        let is_asked = |&it: &usize| {
            is_wanted
                && (self.options.column(Role::Group) != Some("none")
                    || self.is_open(Role::Group, it))
        };
        let columns = self.weighed().chain(self.columns.position(Role::Name));
        let columns = columns.filter(|it| self.columns.groups().all(|group| group != *it));
        columns.filter(is_asked).filter_map(|position| self.shared(position)).collect()
    }

    /// The column that the stock's groups go on with, as those of an earlier job do in "IPE 200 / S355".
    fn next_in_stock_groups(&self) -> Option<usize> {
        let kept_for = self.options.bins.iter().flatten().filter_map(|bin| bin.group.as_deref());
        let kept_for = Vec::from_iter(kept_for.map(|group| format!("{} / ", group.to_lowercase())));
        let (labels, has_groups) = (self.labels(), self.columns.position(Role::Group).is_some());
        let goes_on = |&position: &usize| {
            labels.iter().zip(&self.values[position].cells).any(|(label, cell)| {
                let start = format!("{label} / {} / ", cell.to_lowercase());
                kept_for.iter().any(|group| group.starts_with(&start))
            })
        };
        self.weighed().filter(|_| has_groups && !kept_for.is_empty()).find(goes_on)
    }

    /// Where the stock offers each value of such a column, it is one of groups.
    pub(super) fn match_shared(&mut self) {
        if !self.columns.is_guessed(Role::Group) {
            return;
        }
        while let Some(position) = self.next_in_stock_groups() {
            self.columns.assign(Role::Group, position, "the stock's groups have it too");
        }
        for Shared { position, is_covered, .. } in self.shared_columns() {
            if is_covered {
                self.columns.assign(
                    Role::Group,
                    position,
                    "the stock has it too, with each of its values",
                );
            }
        }
    }

    /// `yes` makes the column one of groups, and the other way to match it is as a need.
    pub(super) fn doubt_shared(&mut self, Shared { position, label, .. }: &Shared, yes: Fix) {
        let unused = self.options.for_table(Table::Stock).unused_columns;
        let no = ignoring(label.column, &unused);
        let question = text!(
            "The stock has a column {} with {}. Must the two match? Any [bin] is now used for any of them.",
            quoted(&label.header),
            quoted(&label.cell)
        );
        let yes = text!(
            "{}, or {} if a [bin] that offers several of them may hold them all",
            yes.passed(),
            self.as_need(*position, label)
        );
        self.doubt_in_words(
            (Code::SharedColumn, Likelihood::High),
            *position,
            question,
            [yes, no.passed()],
        );
    }

    /// A column that was taken for one of groups may hold needs. `no` keeps it.
    pub(super) fn doubt_needs(&mut self, no: Fix) {
        let listed =
            self.columns.groups().filter_map(|it| self.shared(it)).find(|it| it.may_be_needs);
        if let Some(Shared { position, label, .. }) = listed {
            let question = text!(
                "Are those needs, which only a [bin] that offers them meets? Each cell is now one [group], and an empty one in the stock suits all."
            );
            self.doubt(
                (Code::SharedColumn, Likelihood::High),
                position,
                question,
                [self.as_need(position, label), no],
            );
        }
    }
}
