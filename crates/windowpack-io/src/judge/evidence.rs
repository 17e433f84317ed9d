//! What the judge knows of a table, and how it words a doubt.

use std::collections::BTreeSet;

use windowpack_diagnostic::{Code, Diagnostic, Fix, Likelihood, ReadError, Text};
use windowpack_diagnostic::{error, quoted, text};
use windowpack_spec::vocabulary::{DATA, Strength};
use windowpack_spec::{ReadOptions, Role, headers};
use windowpack_table::reader::Header;
use windowpack_units::number::is_number;
use windowpack_units::{Dimension, Measure, SizeUnit};

use super::values::Values;
use crate::columns::{Columns, MAX_LISTED};
use crate::fields::without_pieces;

/// Only this many columns are judged by their values, since one test tries all triples of columns.
const MAX_WEIGHED: usize = 60;
/// Values that a doubt shows.
const EXAMPLES: usize = 3;

/// What kind of thing the rows are, which decides what their other columns may mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    /// Pieces that are cut to a length.
    Cuts,
    /// Goods with a weight.
    Loads,
    /// Files, jobs or sequences, which come once each and may share any bin.
    Data,
    Unknown,
}

pub(super) struct Judge<'a> {
    pub columns: Columns,
    /// By column.
    pub values: Vec<Values<'a>>,
    pub options: &'a ReadOptions,
    /// That of the largest bin.
    pub capacity: Option<&'a Measure>,
}

impl Judge<'_> {
    pub fn is_stock(&self) -> bool {
        self.columns.is_stock()
    }

    /// The free columns whose header names `role`, each with its merit. Less is better.
    pub fn candidates(&self, role: Role) -> Vec<((bool, bool, headers::Rank, bool), usize)> {
        let wants_numbers = matches!(role, Role::Size | Role::Count | Role::Penalty);
        // A count that is mistyped, as "~3" is, must not switch its column off.
        let has_digits = |cell: &str| {
            let cell = if role == Role::Count {
                without_pieces(cell).trim_start_matches(|it: char| !it.is_alphanumeric())
            } else {
                cell
            };
            cell.trim_start_matches("ca. ").starts_with(char::is_numeric) || is_number(cell)
        };
        let ranked = self.columns.free().filter_map(|position| {
            let (head, values) = (self.head(position), &self.values[position]);
            let rank = self.columns.rank(position, role)?;
            let lacks_numbers = wants_numbers && !values.first().any(has_digits);
            let needs_numbers = rank.strength == Strength::Weak || !head.parent().is_empty();
            let is_possible = !(lacks_numbers && needs_numbers && !values.cells.is_empty()
                || head.is_list && role != Role::Size
                || role != Role::Size && self.is_apart(position));
            // A column of numbers is preferred to one of words, such as a "size" of 2x4.
            let is_text =
                wants_numbers && values.first().next().is_some() && !values.first().any(is_number);
            is_possible
                .then_some(((is_text, !head.parent().is_empty(), rank, head.is_list), position))
        });
        ranked.collect()
    }

    /// Whether a nested key stands neither beside the size nor above it, and so is about something else.
    pub fn is_apart(&self, position: usize) -> bool {
        let record = self.columns.position(Role::Size).map_or("", |it| self.head(it).parent());
        !record.starts_with(self.head(position).parent())
    }

    pub fn head(&self, position: usize) -> &Header {
        &self.columns.heads[position]
    }

    pub fn has_word(&self, position: usize, list: &str) -> bool {
        headers::has_word(self.head(position).word(), list)
    }

    /// The values of the sizes, once they are chosen.
    pub fn sizes(&self) -> &Values<'_> {
        &self.values[self.columns.position(Role::Size).unwrap_or(0)]
    }

    /// The free columns whose values may be evidence.
    pub fn weighed(&self) -> impl Iterator<Item = usize> {
        self.columns.free().filter(|&it| !self.head(it).is_list).take(MAX_WEIGHED)
    }

    /// The unit of the sizes or of the problem, if one is stated.
    pub fn stated_unit(&self) -> Option<SizeUnit> {
        let size = self.columns.position(Role::Size);
        let own = size.and_then(|it| {
            let in_cells = self.values[it].numbers.iter().find_map(|it| it.as_ref()?.unit);
            in_cells.or(headers::unit(self.head(it).word()))
        });
        let of_rules = self.capacity.into_iter().chain(&self.options.kerf).find_map(Measure::unit);
        self.options.size_unit.or(own).or(of_rules)
    }

    pub fn rows(&self) -> Rows {
        let size = self.columns.position(Role::Size);
        if self.columns.resources.iter().any(|it| headers::has_word(it, "cpu vcpu gpu memory mem"))
        {
            return Rows::Data;
        }
        let by_header = size.map_or(Vec::new(), |it| headers::dimensions(self.head(it).word()));
        // "m" is minutes under a duration.
        let by_unit = self.stated_unit().map(|unit| {
            let mut readings = unit.readings().map(SizeUnit::dimension);
            readings.find(|it| by_header.contains(it)).unwrap_or(unit.dimension())
        });
        let is_data = |it: usize| self.head(it).is_list || self.has_word(it, DATA);
        let dimension = by_unit.or(self.options.kerf.as_ref().map(|_| Dimension::Length));
        if dimension.is_none() && (0..self.values.len().min(MAX_WEIGHED)).any(is_data) {
            return Rows::Data;
        }
        match dimension.or(by_header.first().copied()) {
            Some(Dimension::Length) => Rows::Cuts,
            Some(Dimension::Weight | Dimension::Volume) => Rows::Loads,
            Some(Dimension::Time | Dimension::Bytes | Dimension::Processors) => Rows::Data,
            None => Rows::Unknown,
        }
    }

    /// Whether it may still be asked if a column has `role`.
    pub fn is_open(&self, role: Role, position: usize) -> bool {
        self.columns.is_guessed(role) || self.options.open_columns.contains(&(position + 1))
    }

    /// An answer settles a role, and with it every question about that role. So `fix`, which is about the columns
    /// `settled`, names the `others` that are still to be asked about.
    pub fn keeping_open(&self, fix: Fix, settled: &[usize], others: &[usize]) -> Fix {
        let before = &self.options.open_columns;
        let open = before.iter().map(|number| number - 1).chain(others.iter().copied());
        let open = BTreeSet::from_iter(open.filter(|it| !settled.contains(it)).map(|it| it + 1));
        match open.iter().eq(before) {
            true => fix,
            false if open.is_empty() => fix.and(Fix::set("open-columns", "none")),
            false => fix.and(Fix::set("open-columns", Text::join(open, ",").render())),
        }
    }

    /// Raises a doubt about a column. `question` follows the column's name, and the fixes answer yes and no.
    pub fn doubt(
        &mut self,
        kind: (Code, Likelihood),
        position: usize,
        question: Text,
        fixes: [Fix; 2],
    ) {
        self.doubt_in_words(kind, position, question, fixes.map(Fix::passed));
    }

    /// Asks whether a column that has no role should have `role`.
    pub fn doubt_role(&mut self, code: Code, role: Role, position: usize, question: Text) {
        let fixes = [&[position][..], &[]].map(|columns| self.columns.give(role, columns));
        self.doubt((code, Likelihood::High), position, question, fixes);
    }

    pub fn doubt_in_words(
        &mut self,
        (code, likelihood): (Code, Likelihood),
        position: usize,
        question: Text,
        answers: [Text; 2],
    ) {
        let distinct = self.values[position].distinct();
        let shown = |cell: &&str| {
            if is_number(cell) && cell.len() < 20 { cell.into() } else { quoted(cell) }
        };
        let examples = Text::join(distinct.iter().take(EXAMPLES).map(shown), ", ");
        let more = text!(" and more").when(distinct.len() > EXAMPLES);
        let text = text!(
            "column {} has {}{}. {}",
            self.columns.describe(position),
            examples,
            more,
            question
        );
        let doubt = self.columns.at(position, Diagnostic::doubt(code, likelihood, text, answers));
        self.columns.doubts.push(doubt);
    }

    pub fn ambiguous(&self, role: Role, candidates: &[usize]) -> Box<ReadError> {
        let columns = &self.columns;
        let (remedy, fixes) = match role {
            Role::Trim => (text!("name all but one in [--unused-columns]"), &[][..]),
            _ => (text!("choose one with {}", Text::setting(&role.setting(), None)), candidates),
        };
        let error = error!(AmbiguousColumn,
            "columns {} could each be the {}", columns.list(candidates), columns.term(role); "{}", remedy);
        let error =
            error.offering(fixes.iter().take(MAX_LISTED).map(|&it| columns.give(role, &[it])));
        // A bar has only its length.
        let is_length =
            |&it: &usize| headers::dimensions(self.head(it).word()).contains(&Dimension::Length);
        match role == Role::Size && !self.is_stock() && !candidates.iter().all(is_length) {
            true => error.adding(text!(
                "If each of them limits a [bin], [pass] {}",
                self.capacities(candidates)
            )),
            false => error,
        }
    }

    /// The setting that makes a resource of each of these columns, with the capacities left to fill in.
    pub fn capacities(&self, positions: &[usize]) -> Text {
        let key = |head: &Header| headers::resource_key(head.word());
        let name = |&position: &usize| {
            let own = self.head(position);
            let is_only = self.columns.heads.iter().filter(|it| key(it) == key(own)).count() == 1;
            let is_usual = is_only && headers::names_resource(own.word());
            format!("{}=CAPACITY", if is_usual { key(own) } else { self.columns.choice(position) })
        };
        let names: Vec<String> = positions.iter().take(MAX_LISTED).map(name).collect();
        Text::setting("capacity", Some(&names.join(",")))
    }
}

/// The columns that share the best merit.
pub(super) fn least<T: Ord + Copy>(ranked: Vec<(T, usize)>) -> Vec<usize> {
    let best = ranked.iter().map(|&(merit, _)| merit).min();
    ranked
        .into_iter()
        .filter_map(|(merit, column)| (Some(merit) == best).then_some(column))
        .collect()
}
