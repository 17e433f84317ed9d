//! What the formats are asked for, and how headers are scored for them.

use windowpack_diagnostic::Table;
use windowpack_spec::vocabulary::Strength;
use windowpack_spec::{ReadOptions, Role, headers};
use windowpack_table::reader::{
    EXACT_SCORE, Field, Fit, Request, Scorer, VAGUE_SCORE, same_header,
};
use windowpack_table::row::has_numbers;
use windowpack_units::number::is_number;

/// What a header that the options name adds to its row's score.
const CHOSEN_SCORE: usize = 4;

/// Scores words for one of the two tables.
pub(crate) struct Words {
    table: Table,
    /// The headers that the options expect of the sizes.
    expected: Vec<String>,
}

pub(crate) fn role_of(field: Field) -> Role {
    match field {
        Field::Size => Role::Size,
        Field::Count => Role::Count,
        Field::Name => Role::Name,
    }
}

impl Words {
    pub fn new(table: Table, options: &ReadOptions) -> Self {
        Self { table, expected: options.size_headers() }
    }

    pub fn request<'a>(&'a self, options: &'a ReadOptions) -> Request<'a> {
        let others = [Role::Penalty, Role::Group].into_iter().chain(Role::OF_PLACEMENT);
        let filter = options.column(Role::Filter).filter(|column| *column != "none");
        Request {
            scorer: self,
            format: options.format,
            encoding: options.encoding.as_deref(),
            sheet: options.sheet.as_deref(),
            decimal_mark: options.decimal_mark,
            tests_by: options.tests_by,
            has_listed_names: options.names.is_some(),
            size_column: options.column(Role::Size),
            count_column: options.column(Role::Count),
            name_column: options.column(Role::Name),
            other_columns: options.columns(others).into_iter().chain(filter).collect(),
            expects_headers: !self.expected.is_empty(),
            capacity: options.capacity.as_ref(),
            resources: &options.resources,
            is_stock: self.table == Table::Stock,
            keeps_all: self.table == Table::Stock || options.keep_columns,
        }
    }
}

impl Scorer for Words {
    fn header_score(&self, cells: &[String]) -> usize {
        let is_chosen = |cell: &&String| {
            let is_same = |it: &String| {
                same_header(it, cell)
                    || headers::names_resource(it)
                        && headers::resource_key(it) == headers::resource_key(cell)
            };
            self.expected.iter().any(is_same) && !is_number(cell)
        };
        let is_one_cell = |cell: &&String| {
            !cell.contains([',', ';', '\t', '|'])
                || cell.contains(['(', '['])
                || cells.len() > 1 && headers::unit(cell).is_some()
        };
        let role = |cell: &String| headers::roles_in(self.table, cell).first().copied();
        let roles: Vec<_> = cells.iter().filter(is_one_cell).filter_map(role).collect();
        let mut chosen = cells.iter().filter(is_chosen).count();
        if self.table == Table::Stock {
            let resources = cells.iter().filter(|cell| headers::names_resource(cell)).count();
            chosen += if resources > 1 && !has_numbers(cells) { resources } else { 0 };
        }
        if chosen == 0 && roles.iter().all(|(role, _)| *role != Role::Size) {
            return 0;
        }
        let score = |(_, rank): &(Role, headers::Rank)| {
            if rank.is_compound || rank.strength == Strength::Weak {
                VAGUE_SCORE
            } else {
                EXACT_SCORE
            }
        };
        CHOSEN_SCORE * chosen + roles.iter().map(score).sum::<usize>()
    }

    fn fit(&self, word: &str, field: Field) -> Option<Fit> {
        let rank = headers::rank(self.table, word, role_of(field))?;
        Some(Fit { is_sure: rank.strength != Strength::Weak, is_alone: !rank.is_compound })
    }

    fn names_tokens(&self, word: &str) -> bool {
        headers::names_tokens(word)
    }

    fn is_unit(&self, cell: &str) -> bool {
        headers::unit_in_cell(cell).is_some()
    }

    fn is_total(&self, cell: &str) -> bool {
        headers::is_total(cell)
    }
}
