//! The column of sizes, its unit, and the columns that might be meant instead.

use windowpack_diagnostic::{Code, Likelihood, Result, error, quoted, text};
use windowpack_spec::vocabulary::{
    COORDINATES, OF_BINS, PIECES, ROW_NUMBERS, Strength, TOKEN_COUNTS, TOTALS_OF,
};
use windowpack_spec::{Role, headers};
use windowpack_units::number::{self, is_number, is_whole};
use windowpack_units::{Dimension, Measure, SizeUnit};

use super::evidence::{Judge, least};
use super::values::Rough;
use crate::columns::BY_HEADER;

/// Beside a size from `du`, a shorter number may be a count rather than a folder.
const YEAR_DIGITS: usize = 4;
const NOT_NUMBERS: [&str; 7] = ["nan", "inf", "infinity", "n/a", "na", "null", "none"];

impl Judge<'_> {
    pub(super) fn sizes_by_header(&mut self) -> Result<()> {
        let mut ranked = self.candidates(Role::Size);
        let is_tokens =
            |it: usize| self.head(it).is_list && headers::names_tokens(self.head(it).word());
        // Beside tokens, a weight or a size is about something else, unless the capacity has a unit.
        if self.columns.free().any(is_tokens) && self.stated_unit().is_none() {
            ranked.retain(|&(_, column)| {
                is_tokens(column) || headers::has_only(self.head(column).word(), TOKEN_COUNTS)
            });
        }
        // The capacity's unit rules out the columns with an unlike one, and decides between equals.
        let by_unit = |(merit, position)| {
            let clashes = headers::unit(self.head(position).word()).is_some()
                && self.matches_unit(position) == Some(false);
            let is_of_bins =
                self.has_word(position, OF_BINS) && self.values[position].distinct().len() == 1;
            (
                (
                    clashes,
                    merit,
                    self.matches_unit(position) != Some(true),
                    is_of_bins && !self.is_stock(),
                    // A form has a column for each usual measure, and some may be left empty.
                    self.values[position].filled().next().is_none(),
                ),
                position,
            )
        };
        match least(ranked.into_iter().map(by_unit).collect())[..] {
            [] => {}
            [only] if self.head(only).is_list => {
                self.columns.assign(Role::Size, only, "it holds lists, which count by their length")
            }
            [only] => self.columns.assign(Role::Size, only, BY_HEADER),
            ref several => return Err(self.ambiguous(Role::Size, several)),
        }
        Ok(())
    }

    /// Whether a column measures what the capacity does, if both say.
    fn matches_unit(&self, position: usize) -> Option<bool> {
        let (unit, dimensions) =
            (self.capacity?.unit()?, headers::dimensions(self.head(position).word()));
        (!dimensions.is_empty())
            .then(|| dimensions.into_iter().any(|it| unit.reading_in(it).is_some()))
    }

    /// Whether a column holds the numbers of the rows. A histogram's sizes count up too, but have a header.
    pub(super) fn numbers_rows(&self, position: usize) -> bool {
        self.values[position].counts_up()
            && self.columns.heads.iter().any(|head| !head.text.is_empty())
            && headers::has_only(self.head(position).word(), ROW_NUMBERS)
    }

    /// Without a known header, the sizes are the only column of numbers.
    pub(super) fn sizes_by_values(&mut self) -> Result<()> {
        let cells = |it: usize| self.values[it].first();
        let is_numeric = |&it: &usize| cells(it).any(is_number) && !self.has_word(it, COORDINATES);
        let mut numeric: Vec<usize> = self.columns.free().filter(is_numeric).collect();
        // Among the stops of a route, whose other numbers are ids, the demand is what a vehicle carries.
        let demand = self
            .columns
            .position(Role::Count)
            .filter(|&it| self.has_word(it, "demand") && self.columns.is_guessed(Role::Count));
        let are_stops = (0..self.values.len()).any(|it| self.has_word(it, COORDINATES));
        if let Some(demand) = demand.filter(|_| are_stops) {
            self.columns.positions[Role::Count as usize] = None;
            self.columns.assign(Role::Size, demand, "it is the demand of each stop");
            return Ok(());
        }
        let in_letters = |cell: &str| {
            number::parse(cell)
                .is_ok_and(|it| it.style.unit.is_some_and(SizeUnit::is_letter_for_bytes))
        };
        // Some names look like numbers, as a part "3s" does, or a folder "2019" that `du -h` lists.
        if self.values.len() == 2
            && numeric.first() == Some(&0)
            && cells(0).all(in_letters)
            && !cells(1).all(|it| is_whole(it) && it.len() < YEAR_DIGITS)
        {
            numeric.truncate(1);
        }
        let has_names = |it: usize| {
            cells(it).any(|cell| !is_number(cell))
                && !cells(it).any(|cell| is_number(cell) && !number::has_unit(cell))
        };
        let is_otherwise = |it: usize| {
            let header = self.head(it).word();
            self.numbers_rows(it)
                || self.columns.rank(it, Role::Name).is_some()
                || self.head(it).is_in_path
                || header.is_empty() && self.values[it].is_constant_but_for_zeros()
                || headers::has_word(header, PIECES)
                    && headers::has_only(header, PIECES)
                    && self.values[it].whole_numbers().is_some()
        };
        let merit =
            |it: usize| (has_names(it), is_otherwise(it), !self.head(it).parent().is_empty());
        let mut numeric = least(numeric.into_iter().map(|it| (merit(it), it)).collect());
        // The lists of one record, such as tokens and their mask, are equally long.
        numeric.dedup_by(|next, kept| {
            self.head(*next).is_list && self.head(*kept).is_list && cells(*next).eq(cells(*kept))
        });
        let size = match numeric[..] {
            [only] => only,
            [] => {
                return Err(error!(NoSizes, "no column of [sizes] was found";
                    "head it \"size\", or choose it with [--size-column]"));
            }
            _ => return Err(self.ambiguous(Role::Size, &numeric)),
        };
        let header = &self.head(size).text;
        if header.starts_with(|it: char| it.is_ascii_digit() || it == '-')
            || NOT_NUMBERS.contains(&header.to_lowercase().as_str())
        {
            let error = error!(BadCell, "the [size] {} is not [a finite number]", quoted(header);
                "correct it or, if it is a header, name it with [--size-column]");
            return Err(error.at(|at| at.column = Some(size + 1)));
        }
        let evidence = match self.head(size).is_list {
            true => "it holds the only lists, which count by their length",
            false => "it holds the only numbers that are no ids or counts",
        };
        self.columns.assign(Role::Size, size, evidence);
        Ok(())
    }

    /// Finds the unit in the sizes' header, and a column of units: one headed so, or the next.
    pub(super) fn find_units(&mut self) {
        let Some(size) = self.columns.position(Role::Size) else { return };
        self.columns.units = vec![headers::unit(self.head(size).word())];
        // An "L" beside a length is likelier "left" than a litre.
        let is_volume = headers::resource_key(self.head(size).word()) == "volume";
        let is_unit = |cell: &str| {
            SizeUnit::from_name(cell)
                .is_some_and(|it| is_volume || it.dimension() != Dimension::Volume)
        };
        let holds_units = |&position: &usize| {
            let (head, mut cells) = (self.head(position), self.values[position].first());
            let is_candidate = head.parent() == self.head(size).parent()
                && (position == size + 1 || headers::is_word_for(Role::Unit, head.word()));
            // Names may be single letters, of which some are units by chance.
            let is_sure = |cell: &str| is_unit(cell) && cell.len() > 1 && position == size + 1;
            is_candidate
                && (cells.clone().any(is_sure)
                    || cells.clone().next().is_some() && cells.all(is_unit))
        };
        let found = self.columns.free().find(holds_units);
        found.inspect(|&it| self.columns.assign(Role::Unit, it, "it holds the names of units"));
    }

    /// Each row's share of a bin if a column were the sizes, or `None` if it cannot be them.
    fn shares(&self, position: usize) -> Option<Vec<f64>> {
        let declared = self.options.size_unit.or(headers::unit(self.head(position).word()));
        let share = |number: &Option<Rough>| {
            let Rough { value, unit } = (*number)?;
            self.capacity.map_or(Some(0.0), |capacity: &Measure| {
                capacity.share_taken_by(value, unit.or(declared))
            })
        };
        self.values[position].numbers.iter().map(share).collect()
    }

    /// Finds the other columns that would do as sizes, and doubts the choice if one may be meant.
    pub(super) fn review_sizes(&mut self) -> Result<()> {
        let size = self.columns.position(Role::Size);
        let Some(size) = size.filter(|_| self.columns.is_guessed(Role::Size)) else {
            return Ok(());
        };
        let (head, column) = (self.head(size), self.columns.describe(size));
        // A list under "size" may be a width and a height, so it does not count by its length.
        let is_headed =
            !headers::names_tokens(head.word()) && self.columns.rank(size, Role::Size).is_some();
        if head.is_list && is_headed || head.holds_records {
            let (what, remedy) = match head.is_list && is_headed {
                true => (
                    "",
                    text!(
                        "give one number for each [item], or a list of capacities for several [resources]"
                    ),
                ),
                false => (" of records", text!("add [a size] to each row")),
            };
            let error = error!(AmbiguousList, "column {} holds lists{}", column, what;
                "{}, or name the column with [--size-column] to take each list's length", remedy);
            return Err(error.offering([self.columns.give(Role::Size, &[size])]));
        }
        let would_do = |&it: &usize| {
            self.shares(it).is_some_and(|shares| shares.iter().all(|&share| share <= 1.0))
                && !self.values[it].is_zero()
                && !self.numbers_rows(it)
        };
        let lists = self.columns.free().filter(|&it| self.head(it).is_list);
        let mut rivals: Vec<usize> = self.weighed().chain(lists).filter(would_do).collect();
        rivals.sort_by_key(|&it| (self.columns.rank(it, Role::Size).is_none(), it));
        let likeliest =
            rivals.iter().filter_map(|&it| Some((self.likelihood_as_sizes(it, size)?, it))).min();
        if let Some((likelihood, rival)) = likeliest.filter(|_| !self.is_stock()) {
            let question = text!(
                "Are these the [sizes], and not those of column {}? The whole plan would change.",
                column
            );
            let fixes = [rival, size].map(|it| self.columns.give(Role::Size, &[it]));
            self.doubt((Code::OtherSizes, likelihood), rival, question, fixes);
        }
        self.columns.rivals.extend(rivals.into_iter().map(|it| (Role::Size, it)));
        Ok(())
    }

    /// Whether a `rival` that fits the bins may be meant in place of the column `size`.
    fn likelihood_as_sizes(&self, rival: usize, size: usize) -> Option<Likelihood> {
        let (own, other) = (&self.values[size], &self.values[rival]);
        let counts = self.columns.position(Role::Count).map(|it| &self.values[it]);
        let (own_shares, rank) = (self.shares(size)?, self.columns.rank(rival, Role::Size));
        if 2 * own_shares.iter().filter(|&&share| share > 1.0).count() > own_shares.len() {
            return Some(if rank.is_some() { Likelihood::High } else { Likelihood::Low });
        }
        if counts.is_some_and(|counts| own.is_product_of([other, counts])) {
            return Some(Likelihood::High);
        }
        if self.head(rival).is_list {
            let is_weight = headers::dimensions(self.head(size).word()) == [Dimension::Weight];
            let differs =
                headers::names_tokens(self.head(rival).word()) && own.numbers != other.numbers;
            return ((is_weight || differs)
                && !self.head(size).is_list
                && self.stated_unit().is_none())
            .then_some(Likelihood::Medium);
        }
        let copies = counts
            .and_then(|it| it.all_numbers())
            .into_iter()
            .flatten()
            .chain(std::iter::repeat(1.0));
        let bins: f64 =
            self.shares(rival)?.into_iter().zip(copies).map(|(share, copies)| share * copies).sum();
        let is_plausible = (bins > 1.0 || self.capacity.is_none())
            && other.distinct().len() > 1
            && !other.is_proportional_to(own)
            && self.matches_unit(rival) != Some(false)
            && !self.has_word(rival, TOTALS_OF)
            && !counts.is_some_and(|counts| other.is_product_of([own, counts]));
        let is_nested = |it: usize| !self.head(it).parent().is_empty();
        match rank.map(|it| it.strength) {
            _ if !is_plausible || self.head(size).is_list => None,
            Some(_) if self.matches_unit(rival) > self.matches_unit(size) => Some(Likelihood::High),
            // A width stands beside the length in most cut lists.
            Some(Strength::Second) => None,
            Some(_) => Some(Likelihood::Medium),
            None => (is_nested(size) && !is_nested(rival)).then_some(Likelihood::Low),
        }
    }
}
