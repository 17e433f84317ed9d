//! Which column of a table means what.

mod notes;
mod sizes;

use super::ReadOptions;
use super::headers::{self, Rank};
use super::row::{TextRow, column};
use super::vocabulary::{Role, Strength, Subject};
use crate::SizeUnit;
use crate::error::{ReadError, Result, quoted};
use crate::units::number::is_number;

/// Columns named in one message.
const MAX_LISTED: usize = 20;

/// The meaning of a table's columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    subject: Subject,
    /// By [`Role`].
    positions: [Option<usize>; Role::ALL.len()],
    /// Further columns that keep groups apart, as a profile beside a material.
    pub more_groups: Vec<usize>,
    pub headers: Vec<String>,
    /// Those whose cells are the lengths of lists.
    lists: Vec<usize>,
    /// The unit that the sizes' header names, or the row under it.
    pub size_unit: Option<SizeUnit>,
}

pub(super) fn same_header(left: &str, right: &str) -> bool {
    left.trim().to_lowercase() == right.to_lowercase()
}

fn has_digits(cell: &str) -> bool {
    cell.starts_with(char::is_numeric) || is_number(cell)
}

impl Columns {
    /// Columns that hold `roles` in order.
    pub fn fixed(roles: &[Role]) -> Self {
        let positions = Role::ALL.map(|role| roles.iter().position(|it| *it == role));
        Self {
            positions,
            headers: roles.iter().map(|role| role.noun().into()).collect(),
            ..Self::default()
        }
    }

    /// The columns with these headers, which may be empty. `sample` is some of the data.
    pub fn named(
        headers: Vec<String>,
        lists: Vec<usize>,
        sample: &[TextRow],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut columns = Self { headers, lists, subject: options.subject, ..Self::default() };
        for role in Role::ALL {
            if let Some(choice) =
                options.column(role).filter(|&it| it != "none" || role == Role::Size)
            {
                columns.assign(role, columns.look_up(role, choice)?);
            }
        }
        for role in Role::ALL
            .into_iter()
            .filter(|&role| options.column(role).is_none() && role != Role::Unit)
        {
            let found = columns.by_header(role, sample)?;
            notes.extend(columns.note_on_choice(role, &found));
            columns.assign(role, found);
        }
        let is_guessed = columns.position(Role::Size).is_none();
        if is_guessed {
            columns.guess_sizes(sample, notes)?;
        }
        columns.find_units(sample, notes);
        if is_guessed && columns.position(Role::Name).is_none() && options.name_column.is_none() {
            let has_cells =
                |&it: &usize| !columns.lists.contains(&it) && column(sample, it).next().is_some();
            let name = columns.free().find(has_cells);
            columns.assign(Role::Name, name);
        }
        columns.check_lists(options, notes)?;
        columns.note_ignored(sample, options, notes);
        Ok(columns)
    }

    /// Adds a column that first appears late in the data, with its role if that is still open.
    pub fn adopt(
        &mut self,
        header: &str,
        is_list: bool,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) {
        let position = self.headers.len();
        self.headers.push(header.to_owned());
        let is_open = |role: &Role| {
            self.position(*role).is_none() && options.column(*role).is_none() && *role != Role::Unit
        };
        match self
            .subject
            .roles(header)
            .into_iter()
            .map(|it| it.0)
            .find(is_open)
            .filter(|_| !is_list)
        {
            Some(role) => {
                notes.extend(self.note_on_choice(role, &[position]));
                self.assign(role, [position]);
            }
            None => notes.push(format!("ignored column {}", self.describe(position))),
        }
    }

    pub fn position(&self, role: Role) -> Option<usize> {
        self.positions[role as usize]
    }

    pub fn noun(&self, role: Role) -> &'static str {
        self.subject.noun(role)
    }

    /// The columns that have a role.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        self.positions.iter().flatten().chain(&self.more_groups).copied()
    }

    /// A column's number and header, for messages.
    pub fn describe(&self, position: usize) -> String {
        match self.headers.get(position).filter(|header| !header.is_empty()) {
            Some(header) => format!("{} ({})", position + 1, quoted(header)),
            None => (position + 1).to_string(),
        }
    }

    fn assign(&mut self, role: Role, positions: impl IntoIterator<Item = usize>) {
        let mut positions = positions.into_iter();
        self.positions[role as usize] = positions.next();
        self.more_groups.extend(positions);
    }

    fn list(&self, positions: &[usize]) -> String {
        positions
            .iter()
            .take(MAX_LISTED)
            .map(|&it| self.describe(it))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.headers.len()).filter(|&position| self.used().all(|used| used != position))
    }

    /// The column of an option, or for groups the columns of a list such as "material,profile".
    fn look_up(&self, role: Role, choice: &str) -> Result<Vec<usize>> {
        let named: Vec<usize> =
            (0..self.headers.len()).filter(|&it| same_header(choice, &self.headers[it])).collect();
        let numbered =
            choice.trim().parse::<usize>().ok().filter(|it| (1..=self.headers.len()).contains(it));
        match (named.len(), numbered, choice.split_once(',')) {
            (1, ..) => Ok(named),
            (_, Some(number), _) => Ok(vec![number - 1]),
            (.., Some((first, rest))) if role == Role::Group => {
                Ok([self.look_up(role, first)?, self.look_up(role, rest)?].concat())
            }
            _ => {
                let all: Vec<usize> = (0..self.headers.len()).collect();
                let remedy = format!("give --{}-column one of {}", role.noun(), self.list(&all));
                Err(ReadError::new(
                    format!("no single column is called {}", quoted(choice)),
                    remedy,
                ))
            }
        }
    }

    /// The column whose header names `role` best, or all that name a group.
    fn by_header(&self, role: Role, sample: &[TextRow]) -> Result<Vec<usize>> {
        let wants_numbers = matches!(role, Role::Size | Role::Count | Role::Penalty);
        let ranked = self.free().filter_map(|position| {
            let rank = self.subject.rank(&self.headers[position], role)?;
            let lacks_numbers = wants_numbers && !column(sample, position).any(has_digits);
            let is_list = self.lists.contains(&position);
            let is_possible =
                !(lacks_numbers && rank.strength == Strength::Weak && !sample.is_empty()
                    || is_list && role != Role::Size);
            // A column of words, such as a "size" of 2x4, gives way to one of numbers.
            let is_text = wants_numbers
                && column(sample, position).next().is_some()
                && !column(sample, position).any(is_number);
            is_possible.then_some(((is_text, rank, is_list), position))
        });
        let ranked: Vec<((bool, Rank, bool), usize)> = ranked.collect();
        let best_rank = ranked.iter().map(|it| it.0).min();
        let best = ranked
            .iter()
            .filter(|it| Some(it.0) == best_rank || role == Role::Group)
            .map(|it| it.1);
        match (role, best.collect::<Vec<_>>()) {
            (Role::Name, best) => Ok(best
                .into_iter()
                .min_by_key(|&it| headers::preference(&self.headers[it]))
                .into_iter()
                .collect()),
            (_, best) if best.len() > 1 && role != Role::Group => Err(self.ambiguous(role, &best)),
            (_, best) => Ok(best),
        }
    }

    fn ambiguous(&self, role: Role, candidates: &[usize]) -> Box<ReadError> {
        let cause =
            format!("columns {} could each be the {}", self.list(candidates), self.noun(role));
        ReadError::new(cause, format!("choose one with --{}-column", role.noun()))
    }
}
