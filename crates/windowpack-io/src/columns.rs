//! Which column of a table means what.

use windowpack_diagnostic::{Edit, Fix, ReadError, Remark, Result, Span, Table, Text};
use windowpack_diagnostic::{error, is_plain_word, quoted, text};
use windowpack_spec::vocabulary::PIECES;
use windowpack_spec::{Column, Role, headers};
use windowpack_table::reader::{Header, same_header};
use windowpack_units::SizeUnit;

use crate::quantities::Quantities;

/// Columns named in one message.
pub(crate) const MAX_LISTED: usize = 20;
pub(crate) const BY_HEADER: &str = "its header says so";
pub(crate) const EMPTY: &str = "it is empty";
const BY_FORMAT: &str = "the format has it in this place";

/// The meaning of a table's columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    pub table: Table,
    /// By [`Role`].
    pub positions: [Option<usize>; Role::ALL.len()],
    /// By [`Role`]: whether an option or the format settles it, so that nothing is guessed.
    pub is_settled: [bool; Role::ALL.len()],
    /// Further columns that keep groups apart, as a profile beside a material.
    pub more_groups: Vec<usize>,
    /// The columns of the resources after the first.
    pub more_sizes: Vec<usize>,
    /// The column of each rule on labels, in the order of the options. A stock has those that meet needs.
    pub ruled: Vec<(Role, usize)>,
    /// The name of each resource, if they have names.
    pub resources: Vec<String>,
    /// In a table of bins, so many of the last resources count only if the items have them too.
    pub extras: usize,
    pub heads: Vec<Header>,
    /// By column.
    pub evidence: Vec<&'static str>,
    /// The columns that could stand in for a guessed one if that fails.
    pub rivals: Vec<(Role, usize)>,
    /// By resource: the unit that its header names, or the row under it.
    pub units: Vec<Option<SizeUnit>>,
    /// Whether the names were taken for want of others, and so need not be paths or labels.
    pub has_chance_names: bool,
    /// Whether the rows may be pieces that are cut to a length.
    pub may_be_bars: bool,
    /// Whether all names have small letters, so that a row in capitals is a heading.
    pub has_small_names: bool,
    /// In a table of bins without counts: whether each row is one thing, such as a vehicle.
    pub are_single: bool,
    pub quantities: Quantities,
    /// What the judge has to say, doubts above all.
    pub doubts: Vec<Remark>,
}

/// Whether a header of counts can only mean copies, as "qty" and "piece_count" do.
pub(crate) fn names_copies(header: &str) -> bool {
    headers::tallied(header).is_none_or(|what| headers::has_only(&what, PIECES))
}

impl Columns {
    /// Columns that hold `roles` in order.
    pub fn fixed(roles: &[Role]) -> Self {
        Self {
            positions: Role::ALL.map(|role| roles.iter().position(|it| *it == role)),
            more_sizes: (0..roles.len()).filter(|&it| roles[it] == Role::Size).skip(1).collect(),
            is_settled: [true; Role::ALL.len()],
            heads: roles.iter().map(|role| role.noun().to_owned().into()).collect(),
            evidence: vec![BY_FORMAT; roles.len()],
            ..Self::default()
        }
    }

    /// Columns that have no roles yet.
    pub fn open(table: Table, heads: Vec<Header>) -> Self {
        Self { table, evidence: vec![""; heads.len()], heads, ..Self::default() }
    }

    /// Adds a column that first appears late in the data, with its role if that is still open.
    pub fn adopt(&mut self, head: Header) {
        let is_open = |role: &Role| {
            let is_sure = *role != Role::Count || names_copies(head.word());
            self.position(*role).is_none()
                && self.is_guessed(*role)
                && *role != Role::Unit
                && is_sure
        };
        let role = headers::roles_in(self.table, head.word())
            .into_iter()
            .map(|(role, _)| role)
            .find(is_open);
        let role = role.filter(|_| !head.is_list && head.parent().is_empty());
        self.heads.push(head);
        self.evidence.push("");
        role.inspect(|&role| self.assign(role, self.heads.len() - 1, BY_HEADER));
    }

    /// Whether a table of bins has several resources, whatever columns the items have.
    pub fn has_several_resources(&self) -> bool {
        self.resources.len() - self.extras > 1
    }

    pub fn position(&self, role: Role) -> Option<usize> {
        self.positions[role as usize]
    }

    pub fn is_stock(&self) -> bool {
        self.table == Table::Stock
    }

    /// Whether `cells` are the headers again.
    pub fn is_header<'a>(&self, cells: impl Iterator<Item = &'a str>) -> bool {
        self.heads.len() > 1
            && self.heads.iter().map(|head| head.text.as_str()).eq(cells.take(self.heads.len()))
    }

    /// Whether the format has set the roles, and not a header.
    pub fn is_fixed(&self) -> bool {
        self.evidence.first() == Some(&BY_FORMAT)
    }

    pub fn is_guessed(&self, role: Role) -> bool {
        !self.is_settled[role as usize]
    }

    /// The header of the column of `role`.
    pub fn header(&self, role: Role) -> Option<&str> {
        self.position(role).map(|position| self.heads[position].text.as_str())
    }

    pub fn noun(&self, role: Role) -> &'static str {
        role.noun_in(self.table)
    }

    /// The columns that have a role.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        let ruled = self.ruled.iter().map(|(_, position)| position);
        self.positions
            .iter()
            .flatten()
            .chain(&self.more_groups)
            .chain(&self.more_sizes)
            .chain(ruled)
            .copied()
    }

    /// The column of each resource.
    pub fn sizes(&self) -> impl Iterator<Item = usize> {
        self.position(Role::Size).into_iter().chain(self.more_sizes.iter().copied())
    }

    /// The unit that the header gives a resource.
    pub fn unit_of(&self, resource: usize) -> Option<SizeUnit> {
        self.units.get(resource).copied().flatten()
    }

    pub fn groups(&self) -> impl Iterator<Item = usize> {
        self.position(Role::Group).into_iter().chain(self.more_groups.iter().copied())
    }

    /// The term for `role`.
    pub fn term(&self, role: Role) -> Text {
        Span::Term(self.noun(role).into()).into()
    }

    /// A column's number and header, for messages.
    pub fn describe(&self, position: usize) -> Text {
        let header = self.heads.get(position).map_or("", |head| &head.text);
        text!("{}{}", position + 1, text!(" ({})", quoted(header)).when(!header.is_empty()))
    }

    /// Places a diagnostic in a column.
    pub fn at(&self, position: usize, diagnostic: Remark) -> Remark {
        let header = self.heads.get(position).map(|head| head.text.clone());
        let header = header.filter(|header| !header.is_empty());
        diagnostic.at(|at| (at.column, at.header) = (Some(position + 1), header))
    }

    /// Each column as a reading shows it. Empty columns at the end are left out.
    pub fn shown(&self) -> Vec<Column> {
        let column = |position: usize| {
            let (mut column, resource) =
                (Column::default(), self.sizes().position(|it| it == position));
            column.header =
                if self.is_fixed() { String::new() } else { self.heads[position].text.clone() };
            let ruled = self.ruled.iter().find(|it| it.1 == position).map(|it| it.0);
            column.role = ruled
                .or((Role::OF_PLACEMENT.into_iter().chain(Role::ALL))
                    .find(|&role| self.position(role) == Some(position)))
                .or(self.more_groups.contains(&position).then_some(Role::Group))
                .or(resource.map(|_| Role::Size));
            column.resource = resource.and_then(|resource| self.resources.get(resource).cloned());
            column.evidence = self.evidence[position].into();
            column
        };
        let mut columns: Vec<_> = (0..self.heads.len()).map(column).collect();
        let is_idle =
            |it: &mut Column| it.evidence == EMPTY || self.is_fixed() && it.role.is_none();
        while columns.pop_if(|it| it.header.is_empty() && is_idle(it)).is_some() {}
        columns
    }

    /// The columns that could have `role` in place of its own.
    fn rivals(&self, role: Role) -> Vec<usize> {
        self.rivals.iter().filter(|(own, _)| *own == role).map(|&(_, position)| position).collect()
    }

    /// The error of a guessed column that has only zeros, if another column could take its place.
    pub fn only_zeros(&self, role: Role) -> Option<Box<ReadError>> {
        let position = self.position(role).filter(|_| !self.rivals(role).is_empty())?;
        let error = error!(OnlyZeros, "every {} is 0", self.term(role);
            "if that is so, {}", self.give(role, &[position]).passed());
        Some(self.with_rivals(self.at(position, error)))
    }

    /// Adds to an error in a guessed column what else might be meant.
    pub fn with_rivals(&self, error: Box<ReadError>) -> Box<ReadError> {
        let is_at_fault = |role: &Role| {
            let number = self.position(*role).map(|position| position + 1);
            self.is_guessed(*role) && number.is_some() && error.at.column == number
        };
        let Some(role) = [Role::Size, Role::Count, Role::Penalty].into_iter().find(is_at_fault)
        else {
            return error;
        };
        let rivals = self.rivals(role);
        let fixes = rivals.iter().take(MAX_LISTED).map(|&rival| self.give(role, &[rival]));
        let fixes =
            Text::join(fixes.chain((role != Role::Size).then(|| self.give(role, &[]))), " or ");
        match (&rivals[..], self.term(role)) {
            ([], _) if role == Role::Size => error,
            // Without its costs or its counts, a stock would give another plan.
            _ if role != Role::Size && self.is_stock() => error,
            ([], term) => error.adding(text!("If the column holds no {}, [pass] {}", term, fixes)),
            (_, term) => error.adding(text!(
                "If the {} is in column {}, [pass] {}",
                term,
                self.list(&rivals),
                fixes
            )),
        }
    }

    pub fn assign(&mut self, role: Role, position: usize, evidence: &'static str) {
        match &mut self.positions[role as usize] {
            Some(_) if role == Role::Group => self.more_groups.push(position),
            Some(_) if role == Role::Size => self.more_sizes.push(position),
            own => *own = Some(position),
        }
        self.evidence[position] = evidence;
    }

    pub fn list(&self, positions: &[usize]) -> Text {
        Text::join(positions.iter().take(MAX_LISTED).map(|&it| self.describe(it)), ", ")
    }

    pub fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.heads.len()).filter(|&position| self.used().all(|used| used != position))
    }

    /// What an option calls a column: its header or, if that needs quotes or is not unique, its number.
    pub fn choice(&self, position: usize) -> String {
        let header = &self.heads[position].text;
        let is_usable = is_plain_word(header)
            && !header.contains('=')
            && !["", "none"].contains(&header.as_str())
            && self.named(header) == [position];
        if is_usable { header.clone() } else { (position + 1).to_string() }
    }

    /// The fix that gives `role` to these columns, or to none.
    pub fn give(&self, role: Role, positions: &[usize]) -> Fix {
        let choices = Vec::from_iter(positions.iter().map(|&position| self.choice(position)));
        let value = if choices.is_empty() { "none".into() } else { choices.join(",") };
        let columns = positions.iter().map(|position| position + 1).collect();
        Fix::of([Edit::Role { setting: role.setting(), value, columns }])
    }

    /// The columns with this header or path or, failing those, with this last key.
    pub fn named(&self, choice: &str) -> Vec<usize> {
        let by = |part: fn(&Header) -> &str| -> Vec<usize> {
            (0..self.heads.len()).filter(|&it| same_header(choice, part(&self.heads[it]))).collect()
        };
        Some(by(|head| &head.text)).filter(|it| !it.is_empty()).unwrap_or_else(|| by(Header::word))
    }

    /// The column of an option, or for groups and capacities the columns of a list such as "material,profile".
    pub fn look_up(&self, role: Role, choice: &str) -> Result<Vec<usize>> {
        self.look_up_for(&role.setting(), role, choice)
    }

    /// The same for a role that several settings give.
    pub fn look_up_for(&self, setting: &str, role: Role, choice: &str) -> Result<Vec<usize>> {
        let named = self.named(choice);
        let numbered =
            choice.trim().parse::<usize>().ok().filter(|it| (1..=self.heads.len()).contains(it));
        match (named.len(), numbered, choice.split_once(',')) {
            (1, ..) => Ok(named),
            (_, Some(number), _) => Ok(vec![number - 1]),
            (.., Some((first, rest)))
                if role == Role::Group || self.is_stock() && role == Role::Size =>
            {
                Ok([self.look_up(role, first)?, self.look_up(role, rest)?].concat())
            }
            _ => {
                let all: Vec<usize> = (0..self.heads.len()).collect();
                let as_resources = text!(
                    ". For several [resources], name each in [--capacity], as in cpu=8,memory=32GiB"
                );
                Err(error!(NoSuchColumn, "no single column is called {}", quoted(choice);
                    "give {} one of {}{}", Text::setting(setting, None), self.list(&all),
                    as_resources.when(role == Role::Size && choice.contains(','))))
            }
        }
    }

    /// Whether a header names `role` in a table of this subject.
    pub fn rank(&self, position: usize, role: Role) -> Option<headers::Rank> {
        headers::rank(self.table, self.heads[position].word(), role)
    }
}
