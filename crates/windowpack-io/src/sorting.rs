//! Telling the entries of a table from its other rows.

use std::mem::take;

use windowpack_diagnostic::{Fix, Likelihood, Remark, Text, doubt, note, quoted, several, text};
use windowpack_spec::vocabulary::{FOOTERS, UNAVAILABLE};
use windowpack_spec::{Headings, ReadOptions, Role, TotalRows, headers};
use windowpack_table::reader::{Layout, same_header};
use windowpack_table::row::Row;
use windowpack_units::SizeUnit;
use windowpack_units::number::{self, is_number};

use crate::columns::Columns;
use crate::judge::switch;
use crate::source::Source;
use crate::totals::TotalRow;

/// A form numbers its rows in steps of one or ten. A far larger number is the id of a real item.
const MAX_ROW_NUMBER_PER_LINE: u64 = 10;

/// What a row is, by its look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    PassedOver,
    /// A total or a heading, which a copy of the table must keep.
    Structure,
    Entry,
}

/// Why rows are passed over.
#[derive(Clone, Copy)]
enum Reason {
    OnlyNumbered,
    OtherKind,
    Filtered,
    Listed,
    Unavailable,
    Furniture,
    Heading,
    Aside,
}

/// In the order of [`Reason`].
const REASONS: [&str; 8] = [
    "[hold] only their number",
    "[lack] the record that holds the size",
    "[--where] rules out",
    "[--skip-lines] names",
    "[are] priced as unavailable",
    "[hold] a page's footer or its header again",
    "[hold] only a heading or a remark",
    "[have] cells only in columns that are not used",
];

#[derive(Default)]
pub(crate) struct Sorter {
    pub layout: Layout,
    /// Whether the next row is one of units.
    pub awaits_units: bool,
    /// The last heading so far.
    pub heading: String,
    /// The first heading that parts entries from earlier ones, and its line.
    parting: Option<(String, u64)>,
    /// The first heading that could as well be the name of an item, and its line.
    unsure: Option<(String, u64)>,
    /// The line of a heading that no entry has followed yet.
    open_heading: Option<u64>,
    /// By [`Reason`]: the number of rows, and the line of the first.
    passed_over: [(usize, u64); REASONS.len()],
}

impl Sorter {
    pub fn has_passed_over(&self) -> bool {
        self.passed_over.iter().any(|&(rows, _)| rows > 0)
    }

    /// A copy of the table keeps the headings, and so needs no note on them.
    pub fn forget_headings(&mut self) {
        self.passed_over[Reason::Heading as usize] = (0, 0);
    }

    /// Tells what a row is, and keeps a record of those that are no entries.
    #[inline]
    pub fn sort(
        &mut self,
        line: u64,
        row: Row,
        source: &mut Source,
        options: &ReadOptions,
    ) -> Sort {
        let columns = &source.columns;
        let is_typed = matches!(self.layout, Layout::Typed | Layout::Separated);
        let size = columns.position(Role::Size).map(|position| row.text(position));
        let has_size = size.is_some_and(|size| !size.is_empty());
        if take(&mut self.awaits_units) || is_typed && !has_size && row.is_blank() {
            return Sort::PassedOver;
        }
        let is_odd = is_typed
            && size.is_some_and(|it| {
                !it.starts_with(|it: char| it.is_ascii_digit()) && !is_number(it)
            });
        let may_be_total = options.total_rows != TotalRows::Keep && self.layout != Layout::Timings;
        let total = || TotalRow::recognise(line, row, columns, source.lines.len());
        let filter = columns.position(Role::Filter);
        let reason = if options.skip_lines.contains(&(line as usize)) {
            Reason::Listed
        } else if !is_typed && !has_size && is_of_other_kind(row, columns) {
            Reason::OtherKind
        } else if let Some(total) = may_be_total.then(total).flatten() {
            source.totals.push(total);
            return Sort::Structure;
        } else if is_odd && !has_size && is_unused(line, row, columns) {
            Reason::OnlyNumbered
        } else if is_odd && row.text(0).starts_with("# ") {
            source.remark(note!(PassedOver; "[line] {}: skipped a comment", line).on_line(line));
            return Sort::PassedOver;
        } else if is_odd && is_furniture(row, columns) {
            Reason::Furniture
        } else if let Some(heading) = is_odd.then(|| heading_in(row, columns)).flatten() {
            let is_name = columns.position(Role::Name).is_some_and(|at| row.text(at) == heading);
            if is_name && !is_set_off(heading, columns) {
                self.unsure.get_or_insert((heading.into(), line));
            }
            (self.heading, self.open_heading) = (heading.trim_end_matches(':').into(), Some(line));
            if options.headings != Some(Headings::Groups) {
                self.pass_over(line, Reason::Heading);
            }
            return Sort::Structure;
        } else if is_odd
            && columns.used().count() > 1
            && columns.used().all(|at| row.text(at).is_empty())
        {
            Reason::Aside
        } else if filter.is_some_and(|filter| !is_wanted(row.text(filter), options)) {
            Reason::Filtered
        } else if columns.is_stock()
            && columns.position(Role::Penalty).is_some_and(|at| is_unavailable(row.text(at)))
        {
            Reason::Unavailable
        } else {
            if let Some(line) = self.open_heading.take().filter(|_| !source.lines.is_empty()) {
                self.parting.get_or_insert((self.heading.clone(), line));
            }
            return Sort::Entry;
        };
        source.is_filtered |= matches!(reason, Reason::Filtered);
        self.pass_over(line, reason);
        Sort::PassedOver
    }

    fn pass_over(&mut self, line: u64, reason: Reason) {
        let (rows, first) = &mut self.passed_over[reason as usize];
        (*rows, *first) = (*rows + 1, if *rows == 0 { line } else { *first });
    }

    pub fn notes(&self) -> impl Iterator<Item = Remark> {
        let reasons = REASONS.into_iter().zip(self.passed_over).filter(|&(_, (rows, _))| rows > 0);
        reasons.map(|(reason, (rows, line))| {
            note!(PassedOver; "passed over {} that {}, [the first on] [line] {}",
                several(rows, "row"), Text::fill(reason, Vec::new()), line)
            .on_line(line)
        })
    }

    /// The headings of a cut list often name its materials. Elsewhere, one may be an item that lacks its figures.
    pub fn doubt(&self, columns: &Columns, options: &ReadOptions) -> Option<Remark> {
        let may_part = options.takes_groups()
            && columns.may_be_bars
            && columns.position(Role::Group).is_none();
        let parting = self.parting.as_ref().filter(|_| may_part);
        let (heading, line) =
            parting.or(self.unsure.as_ref()).filter(|_| options.headings.is_none())?;
        let [groups, skip] = ["groups", "skip"].map(|policy| Fix::set("headings", policy).passed());
        let (question, if_so) = match parting {
            Some(_) => (
                text!("Does it name the material of the rows below? All rows now share [bins]."),
                groups,
            ),
            None => (
                text!("Is it [an item]? It is now passed over as a heading."),
                text!("fill in its [size]"),
            ),
        };
        let doubt = doubt!(MayBeHeadings, Likelihood::High, "[line] {} holds only {}. {}", line, quoted(heading), question; [if_so, skip]);
        Some(doubt.on_line(*line))
    }
}

pub(crate) fn is_unavailable(price: &str) -> bool {
    UNAVAILABLE.contains(&&*price.to_lowercase())
}

/// Whether a row without a size is what a printed report puts on each page.
fn is_furniture(row: Row, columns: &Columns) -> bool {
    let is_footer = |cell: &str| {
        let first = cell.split([' ', ':', '.']).next().unwrap_or("");
        headers::has_word(first, FOOTERS) && cell.contains(|it: char| it.is_ascii_digit())
    };
    let has_count = columns.position(Role::Count).is_some_and(|at| is_number(row.text(at)));
    columns.is_header(row.cells()) || !has_count && row.cells().any(is_footer)
}

/// Whether `text` looks unlike a name, by a colon or by its capitals.
fn is_set_off(text: &str, columns: &Columns) -> bool {
    let is_in_capitals = text.len() > 3 && text.chars().all(|it| it.is_uppercase() || it == ' ');
    text.ends_with(':') || columns.has_small_names && is_in_capitals
}

/// The only cell of a row, unless that may be an entry whose size is missing or mistyped.
fn heading_in<'a>(row: Row<'a>, columns: &Columns) -> Option<&'a str> {
    let mut filled = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty());
    let (position, text) = filled.next().filter(|_| filled.next().is_none())?;
    let has_role = |role| columns.position(role) == Some(position);
    let is_sure = !columns.is_stock() && columns.position(Role::Count).is_some()
        || is_set_off(text, columns)
        || columns.heads.len() > 2
            && (row.width() == 1 || !has_role(Role::Name) && !has_role(Role::Size));
    (is_sure && !columns.is_fixed() && text.contains(char::is_alphabetic) && !has_role(Role::Count))
        .then_some(text)
}

/// Whether the size is in a nested record, and `row` has neither that nor anything else of an item.
fn is_of_other_kind(row: Row, columns: &Columns) -> bool {
    let record = columns.position(Role::Size).map_or("", |size| columns.heads[size].parent());
    let is_count = |at: usize| Some(at) == columns.position(Role::Count);
    !record.is_empty()
        && columns.more_sizes.is_empty()
        && columns.used().all(|at| is_count(at) || row.text(at).is_empty())
}

/// Whether a row without a size holds only its number, and what a form fills in by itself.
fn is_unused(line: u64, row: Row, columns: &Columns) -> bool {
    let mut filled = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty());
    let is_row_number = |(position, cell): (usize, &str)| {
        let number = number::parse(cell.trim_end_matches(['.', ')'])).ok();
        columns.position(Role::Count) != Some(position)
            && number
                .and_then(|it| it.value.to_u64())
                .is_some_and(|it| it <= MAX_ROW_NUMBER_PER_LINE * line)
    };
    let is_preset = |(_, cell): (usize, &str)| {
        number::parse(cell).is_ok_and(|it| it.value.is_zero())
            || SizeUnit::from_name(cell).is_some() && cell.len() > 1
    };
    filled.next().is_some_and(is_row_number) && filled.all(is_preset)
}

/// Whether the filter lets a row through that has this `cell`.
fn is_wanted(cell: &str, options: &ReadOptions) -> bool {
    let wanted = options.wanted_value().unwrap_or("true");
    let side = |cell: &str| switch(cell).or(["0", "1"].contains(&cell).then_some(cell == "1"));
    same_header(cell, wanted) || side(wanted).is_some() && side(wanted) == side(cell)
}
