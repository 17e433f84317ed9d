//! Finding the sizes and their unit by the cells, where the headers do not settle it.

use super::Columns;
use crate::SizeUnit;
use crate::error::{ReadError, Result, quoted};
use crate::read::row::{TextRow, column};
use crate::read::vocabulary::Role;
use crate::read::{ReadOptions, headers};
use crate::units::number::{self, is_number, is_whole};

/// Beside a size from `du`, a shorter number may be a count rather than a folder.
const YEAR_DIGITS: usize = 4;
const NOT_NUMBERS: [&str; 7] = ["nan", "inf", "infinity", "n/a", "na", "null", "none"];

impl Columns {
    /// Without a known header, the sizes are the only column of numbers.
    pub(super) fn guess_sizes(
        &mut self,
        sample: &[TextRow],
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let mut numeric: Vec<usize> =
            self.free().filter(|&it| column(sample, it).any(is_number)).collect();
        // Some names look like numbers, as a part "3s" does, or a folder "2019" that `du -h` lists.
        let has_names = |it: usize| {
            column(sample, it).any(|cell| !is_number(cell))
                && !column(sample, it).any(|cell| is_number(cell) && !number::has_unit(cell))
        };
        let in_letters = |cell: &str| {
            number::parse(cell)
                .is_ok_and(|it| it.style.unit.is_some_and(SizeUnit::is_letter_for_bytes))
        };
        if self.headers.len() == 2
            && numeric.first() == Some(&0)
            && column(sample, 0).all(in_letters)
            && !column(sample, 1).all(|it| is_whole(it) && it.len() < YEAR_DIGITS)
        {
            numeric.truncate(1);
        } else if numeric.iter().any(|&it| !has_names(it)) {
            numeric.retain(|&it| !has_names(it));
        }
        // The lists of one record, such as tokens and their mask, are equally long.
        numeric.dedup_by(|next, kept| {
            self.lists.contains(next)
                && self.lists.contains(kept)
                && column(sample, *next).eq(column(sample, *kept))
        });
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
        self.assign(Role::Size, [size]);
        let header = self.headers[size].to_lowercase();
        if header.starts_with(|it: char| it.is_ascii_digit() || it == '-')
            || NOT_NUMBERS.contains(&header.as_str())
        {
            let cause = format!("the size {} is not a finite number", quoted(&self.headers[size]));
            let error = ReadError::new(
                cause,
                "correct it or, if it is a header, name it with --size-column",
            );
            return Err(error.in_column(&(size + 1).to_string()));
        }
        if !header.is_empty() && !self.lists.contains(&size) {
            notes.push(format!(
                "took column {} as the sizes, and its first line as a header",
                self.describe(size)
            ));
        }
        Ok(())
    }

    /// Finds the unit in the sizes' header, and a column of units: one headed so, or the next.
    pub(super) fn find_units(&mut self, sample: &[TextRow], notes: &mut Vec<String>) {
        let Some(size) = self.position(Role::Size) else { return };
        self.size_unit = headers::unit(&self.headers[size]);
        let is_unit = |cell: &str| SizeUnit::from_name(cell).is_some();
        let holds_units = |&position: &usize| {
            let mut cells = column(sample, position);
            let is_candidate =
                position == size + 1 || headers::is_word_for(Role::Unit, &self.headers[position]);
            // Names may be single letters, of which some are units by chance.
            let is_sure = |cell: &str| is_unit(cell) && cell.len() > 1 && position == size + 1;
            is_candidate
                && (cells.clone().any(is_sure)
                    || cells.clone().next().is_some() && cells.all(is_unit))
        };
        let found = self.free().find(holds_units);
        notes.extend(
            found.map(|it| format!("took column {} as the sizes' units", self.describe(it))),
        );
        self.assign(Role::Unit, found);
    }

    /// A list under "size" may be a width and a height, so it does not count by its length.
    pub(super) fn check_lists(&self, options: &ReadOptions, notes: &mut Vec<String>) -> Result<()> {
        let Some(size) = self.position(Role::Size).filter(|it| self.lists.contains(it)) else {
            return Ok(());
        };
        let (header, column) = (&self.headers[size], self.describe(size));
        if headers::names_tokens(header) || options.size_column.is_some() {
            return Ok(());
        }
        if headers::rank(header, Role::Size).is_some() {
            let remedy = "give one number for each item, or name the column with --size-column to take each list's length";
            return Err(ReadError::new(format!("column {column} holds lists"), remedy));
        }
        notes.push(format!("took the lengths of the lists in column {column} as the sizes"));
        Ok(())
    }
}
