//! The column of counts. It multiplies the rows, so it needs the strongest evidence.

use windowpack_diagnostic::{Code, Likelihood, text};
use windowpack_spec::vocabulary::{CONTENTS, DIMENSIONS, PIECES, PROPERTIES, TALLIES, TOTALS_OF};
use windowpack_spec::{Role, headers};

use super::evidence::{Judge, Rows};
use crate::columns::names_copies;

/// In a table with further columns, numbers above this are seldom counts of copies.
const MAX_USUAL_COUNT: f64 = 1000.0;
/// Of several columns with unknown headers, only one that is mostly this small may be copies.
const SMALL_COUNT: u64 = 20;
/// From this many rows on, it is no coincidence if a column rises with the sizes.
const MIN_ROWS_IN_STEP: usize = 5;

impl Judge<'_> {
    /// Whether a column that is headed as a count may be copies, rather than what each row contains.
    pub(super) fn may_be_copies(&mut self, position: usize) -> bool {
        let header = self.head(position).word();
        let counts_resource = !self.columns.resources.is_empty() && headers::names_resource(header);
        let is_possible = !counts_resource
            && (self.is_stock()
                || names_copies(header)
                || !self.counts_contents(position)
                    && (self.rows() != Rows::Data || self.is_histogram(position)));
        if !is_possible {
            self.columns.evidence[position] = "it counts something within each row, and no copies";
        }
        is_possible
    }

    fn counts_contents(&self, position: usize) -> bool {
        let Some(size) = self.columns.position(Role::Size) else {
            return self.has_word(position, CONTENTS);
        };
        let rises_with_sizes = self.values[size]
            .all_numbers()
            .zip(self.values[position].all_numbers())
            .is_some_and(|(sizes, counts)| {
                let mut rows: Vec<(f64, f64)> = sizes.into_iter().zip(counts).collect();
                rows.sort_by(|(size, _), (other, _)| size.total_cmp(other));
                rows.len() >= MIN_ROWS_IN_STEP
                    && rows.is_sorted_by(|(_, count), (_, next)| count < next)
            });
        self.head(size).is_list || self.has_word(position, CONTENTS) || rises_with_sizes
    }

    /// Whether the table says how often each size occurs: no size comes twice, and no row has a name.
    fn is_histogram(&self, counts: usize) -> bool {
        let Some(size) = self.columns.position(Role::Size) else { return self.values.len() == 2 };
        let is_name =
            |it: usize| self.values[it].is_text() || self.columns.rank(it, Role::Name).is_some();
        !self.head(size).is_list
            && self.sizes().distinct().len() == self.sizes().filled().count()
            && !(0..self.values.len()).any(|it| it != size && it != counts && is_name(it))
    }

    /// Whether the values of a free column look like copies, and its header does not say otherwise.
    fn looks_like_copies(&self, position: usize) -> bool {
        let (head, values) = (self.head(position), &self.values[position]);
        let Some(numbers) = values.whole_numbers() else { return false };
        let is_alone = self.weighed().count() == 1;
        let is_usual =
            |it: &&f64| **it >= 1.0 && (**it <= MAX_USUAL_COUNT || is_alone && **it < 1e6);
        let is_id = values.counts_up() && !self.has_word(position, PIECES)
            || position == 0 && numbers.len() > 3 && values.is_sorted();
        let is_other = headers::roles_in(self.columns.table, head.word())
            .iter()
            .any(|(role, _)| *role != Role::Count)
            && !self.has_word(position, TALLIES)
            || head.is_in_path
            || headers::unit(head.word()).is_some()
            || [DIMENSIONS, PROPERTIES].iter().any(|list| self.has_word(position, list));
        5 * numbers.iter().filter(is_usual).count() >= 4 * numbers.len()
            && numbers.iter().any(|&it| it > 1.0)
            && !is_id
            && !is_other
            && !self.counts_contents(position)
            && (self.rows() != Rows::Data
                || self.is_histogram(position)
                || self.has_word(position, PIECES))
    }

    /// Where a column is the product of two counts, it becomes the count. Other candidates raise a doubt.
    pub(super) fn review_counts(&mut self) {
        let chosen = self.columns.position(Role::Count);
        let rivals: Vec<usize> = self
            .weighed()
            .filter(|&it| self.is_open(Role::Count, it) && self.looks_like_copies(it))
            .collect();
        let factors = || rivals.iter().chain(&chosen).map(|&it| &self.values[it]);
        let is_product = |it: usize| {
            factors().any(|a| {
                factors().any(|b| !std::ptr::eq(a, b) && self.values[it].is_product_of([a, b]))
            })
        };
        let is_factor_of_total = |it: usize| {
            self.weighed()
                .any(|total| self.values[total].is_product_of([self.sizes(), &self.values[it]]))
        };
        let is_headed = |it: usize| {
            [TALLIES, PIECES].iter().any(|list| self.has_word(it, list))
                || self.columns.rank(it, Role::Count).is_some()
        };
        let likelihood = |it: usize| match chosen {
            _ if is_product(it) => Some(Likelihood::High),
            Some(chosen) => (is_factor_of_total(it)
                && self.values[it].numbers != self.values[chosen].numbers)
                .then_some(Likelihood::Medium),
            None if is_factor_of_total(it) || is_headed(it) => Some(Likelihood::High),
            None if self.values[it].distinct().len() == 1 && self.weighed().count() > 1 => None,
            None if rivals.len() == 1 => Some(Likelihood::Medium),
            None => self.values[it]
                .mostly(0.5, |cell| cell.parse().is_ok_and(|it: u64| it <= SMALL_COUNT))
                .then_some(Likelihood::Low),
        };
        let mut ranked = Vec::from_iter(
            rivals.iter().filter_map(|&it| Some((!is_product(it), likelihood(it)?, it))),
        );
        ranked.sort();
        let open = Vec::from_iter(ranked.iter().map(|&(.., position)| position));
        let (likeliest, asked) = (ranked.first().copied(), &open[..open.len().min(1)]);
        let keep =
            self.keeping_open(self.columns.give(Role::Count, chosen.as_slice()), asked, &open);
        match (likeliest, chosen) {
            (Some((false, _, total)), None)
                if self.has_word(total, TOTALS_OF) && self.columns.is_guessed(Role::Count) =>
            {
                self.columns.assign(
                    Role::Count,
                    total,
                    "it is headed as a total, and is the product of two counts",
                );
            }
            (Some((.., rival)), None) if self.is_stock() => {
                let question =
                    text!("Is that the number of [bins] in stock? Each kind is now unlimited.");
                let fixes =
                    [self.keeping_open(self.columns.give(Role::Count, &[rival]), &open, &[]), keep];
                self.doubt((Code::OtherCounts, Likelihood::High), rival, question, fixes);
            }
            _ if self.is_stock() => {}
            (Some((_, likelihood, rival)), _) => {
                let now = chosen.map(|chosen| text!("column {} is", self.columns.describe(chosen)));
                let now = now.unwrap_or(text!("each row counts once"));
                let question = text!("Is that the number of pieces in each row? Now {}.", now);
                let fixes =
                    [self.keeping_open(self.columns.give(Role::Count, &[rival]), &open, &[]), keep];
                self.doubt((Code::OtherCounts, likelihood), rival, question, fixes);
            }
            (None, Some(chosen))
                if self.columns.is_guessed(Role::Count) && !self.is_surely_copies(chosen) =>
            {
                let question = text!(
                    "Does that only describe each row? It is now read as copies, which multiply the rows."
                );
                let fixes = [self.columns.give(Role::Count, &[]), keep];
                self.doubt((Code::MayBeNoCounts, Likelihood::High), chosen, question, fixes);
            }
            (None, _) => {}
        }
        self.columns.rivals.extend(rivals.into_iter().map(|it| (Role::Count, it)));
    }

    /// A stock's column that is headed as its counts must not be switched off by a word in it.
    pub(super) fn doubt_unread_counts(&mut self) {
        let names = self.columns.position(Role::Name).filter(|_| self.columns.has_chance_names);
        let is_unread = |&it: &usize| {
            self.columns.rank(it, Role::Count).is_some()
                && self.is_open(Role::Count, it)
                && self.values[it].is_text()
                && !headers::has_only(self.head(it).word(), "stock nombre")
        };
        let found = self.weighed().chain(names).find(is_unread);
        if let Some(position) = found.filter(|_| self.columns.position(Role::Count).is_none()) {
            let question = text!(
                "Is that the number of [bins] in stock? It is not written in digits, and so is not used."
            );
            self.doubt_role(Code::OtherCounts, Role::Count, position, question);
        }
    }

    /// A header such as "stud_count" needs more: studs in another header, or the order of a histogram.
    fn is_surely_copies(&self, position: usize) -> bool {
        let header = self.head(position).word();
        let is_the_row = |what: String| {
            (0..self.values.len()).any(|it| it != position && self.has_word(it, &what))
        };
        names_copies(header)
            || self.rows() != Rows::Data && headers::tallied(header).is_some_and(is_the_row)
            || self.is_histogram(position)
                && self.sizes().is_sorted()
                && self.sizes().cells.len() > 2
    }
}
