//! Which column of a table means what.

use super::ReadOptions;
use super::number::{self, byte_unit};
use crate::error::{ReadError, Result, quoted};

/// A header is looked for in this many rows from the top.
pub(super) const MAX_TITLE_ROWS: usize = 50;

/// A non-blank row: its line and its trimmed cells.
pub(super) type TextRow = (u64, Vec<String>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Size,
    Count,
    Penalty,
    Name,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Size, Self::Count, Self::Penalty, Self::Name];

    pub fn noun(self) -> &'static str {
        self.synonyms()[0]
    }

    fn synonyms(self) -> &'static [&'static str] {
        match self {
            Self::Size => &[
                "size", "length", "weight", "bytes", "tokens", "len", "width", "volume",
                "duration", "filesize",
            ],
            Self::Count => &[
                "count",
                "qty",
                "quantity",
                "demand",
                "copies",
                "pieces",
                "pcs",
                "frequency",
                "multiplicity",
                "quantities",
            ],
            Self::Penalty => &["penalty", "penalties", "rejection", "reject"],
            Self::Name => &[
                "name",
                "label",
                "id",
                "item",
                "part",
                "file",
                "filename",
                "path",
                "description",
                "sku",
            ],
        }
    }

    fn chosen(self, options: &ReadOptions) -> Option<&str> {
        let choices = [
            &options.size_column,
            &options.count_column,
            &options.penalty_column,
            &options.name_column,
        ];
        choices[self as usize].as_deref()
    }

    /// The role that a header suggests, and how well: 0 for a synonym with at most a unit, as in
    /// "Length (mm)", and 1 for a synonym among other words, as in "num_tokens".
    pub fn of(header: &str) -> Option<(Self, u8)> {
        let lower = header.to_lowercase();
        let before_unit = lower.split(['(', '[']).next().unwrap_or("");
        let words: Vec<&str> = words(before_unit).collect();
        let named = |role: &Self| {
            let matches = |word: &&str| {
                role.synonyms().iter().any(|it| it == word || word.strip_suffix('s') == Some(it))
            };
            words.iter().any(matches) && words.len() <= 4
        };
        // A count of tokens or bytes is a size.
        let sizes_counted = words.len() > 1
            && words.iter().any(|word| ["token", "tokens", "byte", "bytes"].contains(word));
        let by_priority = [Self::Penalty, Self::Size, Self::Count, Self::Name];
        let role = by_priority.into_iter().find(named)?;
        let role = if role == Self::Count && sizes_counted { Self::Size } else { role };
        Some((role, u8::from(words.len() > 1)))
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty())
}

pub(super) fn is_number(cell: &str) -> bool {
    number::parse(cell).err() != Some(windowpack_core::QuantityError::NotANumber)
}

/// How much a row looks like a header: zero unless it names the sizes.
pub(super) fn header_score(cells: &[String], options: &ReadOptions) -> usize {
    let chosen = |cell: &String| {
        options.size_column.as_ref().is_some_and(|it| same_header(it, cell) && !is_number(cell))
    };
    let roles = || {
        cells
            .iter()
            .filter(|cell| !cell.contains([',', ';', '\t', '|']) || cell.contains(['(', '[']))
            .filter_map(|cell| Role::of(cell))
    };
    if !cells.iter().any(chosen) && !roles().any(|(role, _)| role == Role::Size) {
        return 0;
    }
    4 * cells.iter().filter(|cell| chosen(cell)).count()
        + roles().map(|(_, rank)| 2 - usize::from(rank)).sum::<usize>()
}

fn same_header(left: &str, right: &str) -> bool {
    left.trim().to_lowercase() == right.to_lowercase()
}

/// The index of the row of `rows` that names the sizes, with its score. A title may look like a
/// header too, so the best one before the first data row counts.
pub(super) fn find_header(rows: &[TextRow], options: &ReadOptions) -> Option<(usize, usize)> {
    let mut best: Option<(usize, usize)> = None;
    for (index, (_, cells)) in rows.iter().enumerate() {
        let has_numbers = cells.iter().any(|cell| is_number(cell));
        if has_numbers
            && best.is_some_and(|(_, score)| {
                score > 1 || index > 0 && rows[index - 1].1.len() == cells.len()
            })
        {
            break;
        }
        let score = header_score(cells, options);
        // "weight,12" is a data row or a setting, unless it names several roles.
        if score > if has_numbers { 2 } else { 0 } && best.is_none_or(|(_, most)| score >= most) {
            best = Some((index, score));
        }
    }
    best
}

/// The meaning of a table's columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    positions: [Option<usize>; 4],
    pub headers: Vec<String>,
    /// The bytes in the unit that the header of the sizes names.
    pub size_unit: Option<u64>,
}

impl Columns {
    /// Columns that hold `roles` in order.
    pub fn fixed(roles: &[Role]) -> Self {
        let positions = Role::ALL.map(|role| roles.iter().position(|it| *it == role));
        Self {
            positions,
            headers: roles.iter().map(|role| role.noun().into()).collect(),
            size_unit: None,
        }
    }

    /// Finds the header among the first `rows` of a table. Returns the columns and the number of
    /// rows before the data.
    pub fn detect(
        rows: &[TextRow],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<(Self, usize)> {
        let first_data =
            rows.iter().position(|(_, cells)| cells.iter().any(|cell| is_number(cell)));
        let header = find_header(rows, options)
            .map(|it| it.0)
            .or(first_data.unwrap_or(rows.len()).checked_sub(1));
        let data = &rows[header.map_or(0, |index| index + 1)..];
        let width = data.iter().map(|(_, cells)| cells.len()).max().unwrap_or(1);
        let headers =
            header.map_or_else(|| vec![String::new(); width], |index| rows[index].1.clone());
        if let Some(titles @ 1..) = header {
            notes.push(format!("the header is on line {}; the {titles} non-blank line(s) above it were read as a title", rows[titles].0));
        }
        let line = rows.get(header.unwrap_or(0)).map_or(1, |row| row.0);
        let columns =
            Self::named(headers, data, options, notes).map_err(|error| error.on_line(line))?;
        Ok((columns, rows.len() - data.len()))
    }

    /// The columns with these headers, which may be empty. `sample` is some of the data.
    pub fn named(
        headers: Vec<String>,
        sample: &[TextRow],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let mut columns = Self { headers, ..Self::default() };
        for role in Role::ALL {
            if let Some(choice) =
                role.chosen(options).filter(|&it| it != "none" || role == Role::Size)
            {
                columns.positions[role as usize] = Some(columns.look_up(role, choice)?);
            }
        }
        for role in Role::ALL.into_iter().filter(|role| role.chosen(options).is_none()) {
            columns.positions[role as usize] = columns.by_synonym(role)?;
        }
        if columns.position(Role::Size).is_none() {
            columns.guess_from(sample, options, notes)?;
        }
        let ignored = columns.free().filter(|&it| !columns.headers[it].is_empty());
        let ignored: Vec<usize> = ignored.collect();
        notes.extend(
            (!ignored.is_empty()).then(|| format!("ignored column(s) {}", columns.list(&ignored))),
        );
        let size_header = columns.position(Role::Size).map_or("", |it| &columns.headers[it]);
        columns.size_unit = words(size_header).skip(1).filter_map(byte_unit).last();
        Ok(columns)
    }

    pub fn position(&self, role: Role) -> Option<usize> {
        self.positions[role as usize]
    }

    /// A column's number and header, for messages.
    pub fn describe(&self, position: usize) -> String {
        match self.headers.get(position).filter(|header| !header.is_empty()) {
            Some(header) => format!("{} ({})", position + 1, quoted(header)),
            None => (position + 1).to_string(),
        }
    }

    fn list(&self, positions: &[usize]) -> String {
        positions.iter().take(20).map(|&it| self.describe(it)).collect::<Vec<_>>().join(", ")
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.headers.len()).filter(|&position| !self.positions.contains(&Some(position)))
    }

    fn look_up(&self, role: Role, choice: &str) -> Result<usize> {
        let named: Vec<usize> =
            (0..self.headers.len()).filter(|&it| same_header(choice, &self.headers[it])).collect();
        let numbered =
            choice.parse::<usize>().ok().filter(|it| (1..=self.headers.len()).contains(it));
        match (&named[..], numbered) {
            (&[position], _) => Ok(position),
            (_, Some(number)) => Ok(number - 1),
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

    fn by_synonym(&self, role: Role) -> Result<Option<usize>> {
        let ranked = self.free().filter_map(|it| {
            Role::of(&self.headers[it]).filter(|found| found.0 == role).map(|found| (found.1, it))
        });
        let ranked: Vec<(u8, usize)> = ranked.collect();
        let best_rank = ranked.iter().map(|it| it.0).min();
        let best: Vec<usize> =
            ranked.iter().filter(|it| Some(it.0) == best_rank).map(|it| it.1).collect();
        if role == Role::Name {
            let preference = |&it: &usize| {
                role.synonyms()
                    .iter()
                    .position(|name| same_header(name, &self.headers[it]))
                    .unwrap_or(usize::MAX)
            };
            return Ok(best.into_iter().min_by_key(preference));
        }
        if best.len() > 1 {
            return Err(self.ambiguous(role, &best));
        }
        Ok(best.first().copied())
    }

    fn ambiguous(&self, role: Role, candidates: &[usize]) -> Box<ReadError> {
        let cause = format!("columns {} could each be the {}", self.list(candidates), role.noun());
        ReadError::new(cause, format!("choose one with --{}-column", role.noun()))
    }

    /// Without a known header, the sizes are the only column of numbers.
    fn guess_from(
        &mut self,
        sample: &[TextRow],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let any_cell = |position: usize, test: fn(&str) -> bool| {
            sample.iter().any(|(_, cells)| cells.get(position).is_some_and(|it| test(it)))
        };
        let numeric: Vec<usize> = self.free().filter(|&it| any_cell(it, is_number)).collect();
        let size = match numeric[..] {
            [only] => only,
            [] => {
                return Err(ReadError::new(
                    "no column of sizes was found",
                    "head it \"size\", or choose it with --size-column",
                ));
            }
            _ => return Err(self.ambiguous(Role::Size, &numeric)),
        };
        self.positions[Role::Size as usize] = Some(size);
        let header = self.headers[size].to_lowercase();
        if header.starts_with(|it: char| it.is_ascii_digit() || it == '-')
            || ["nan", "inf", "infinity", "n/a", "na", "null", "none"].contains(&header.as_str())
        {
            let cause = format!("the size {} is not a finite number", quoted(&self.headers[size]));
            return Err(ReadError::new(
                cause,
                "correct it or, if it is a header, name it with --size-column",
            )
            .in_column(&(size + 1).to_string()));
        }
        if !header.is_empty() {
            notes.push(format!(
                "took column {} as the sizes, and its first line as a header",
                self.describe(size)
            ));
        }
        if self.position(Role::Name).is_none() && options.name_column.is_none() {
            let text = self.free().find(|&it| any_cell(it, |cell| !cell.is_empty()));
            self.positions[Role::Name as usize] = text;
        }
        Ok(())
    }
}
