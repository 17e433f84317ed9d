//! Turning rows of cells into items.

use windowpack_core::{Groups, Item, MAX_TOTAL_COUNT, Quantity};

use super::columns::Columns;
use super::marks::Marks;
use super::row::{CellKind, Row};
use super::totals::TotalRow;
use super::vocabulary::{Role, Subject, UNLIMITED};
use super::{ReadOptions, TotalRows, headers};
use crate::bins::without_currency;
use crate::error::{ReadError, Result, quoted};
use crate::units::Sizes;
use crate::units::number::{self, Hint, Number, is_number, is_whole};
use crate::{Measure, Names, SizeUnit, StatedBin};

/// At about 100 bytes each, rows beyond this would not fit the memory of most machines.
pub(super) const MAX_ROWS: usize = 100_000_000;
/// More notes would bury the ones that matter.
const MAX_ROW_NOTES: usize = 20;
/// A form numbers its rows by ones or by tens. A far larger number is an item's id.
const MAX_ROW_NUMBER_PER_LINE: u64 = 10;

/// The rules of the problem, as far as the file states them.
#[derive(Default)]
pub(super) struct Stated {
    pub capacity: Option<Measure>,
    pub bins: Option<Vec<StatedBin>>,
    pub bin_count: Option<u64>,
    pub max_items: Option<u64>,
    pub bin_cost: Option<Quantity>,
    pub kerf: Option<Measure>,
}

/// What the rows have given so far. `finish.rs` makes an instance of it.
pub(super) struct Collector<'a> {
    pub options: &'a ReadOptions,
    pub notes: Vec<String>,
    pub stated: Stated,
    pub columns: Columns,
    pub marks: Marks,
    /// Added to the remedy when no capacity is known.
    pub capacity_hint: String,
    /// Each size is in its own unit still.
    pub items: Vec<Item>,
    pub sizes: Sizes,
    pub lines: Vec<u32>,
    pub names: Names,
    pub groups: Groups,
    pub totals: Vec<TotalRow>,
    /// The lines of the rows that hold nothing but their number.
    pub unused_rows: Vec<u64>,
    /// Of bins: the rows that have no limit, rising, and the currency of the first cost with one.
    pub unlimited: Vec<usize>,
    currency: Option<&'static str>,
}

pub(super) fn too_many_rows() -> Box<ReadError> {
    ReadError::new(
        format!("there are more than {MAX_ROWS} rows"),
        "give equal items one row with a count",
    )
}

/// A cell, for messages about it.
struct Place<'a> {
    columns: &'a Columns,
    role: Role,
    position: usize,
    text: &'a str,
}

impl Place<'_> {
    fn fault(&self, fault: &str, remedy: &str) -> Box<ReadError> {
        let cause = format!("the {} {} {fault}", self.columns.noun(self.role), quoted(self.text));
        ReadError::new(cause, remedy).in_column(&self.columns.describe(self.position))
    }
}

impl<'a> Collector<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            notes: Vec::new(),
            stated: Stated::default(),
            columns: Columns::fixed(&[Role::Size]),
            marks: Marks::new(options.decimal_mark),
            capacity_hint: String::new(),
            items: Vec::new(),
            sizes: Sizes::default(),
            lines: Vec::new(),
            names: Names::default(),
            groups: Groups::default(),
            totals: Vec::new(),
            unused_rows: Vec::new(),
            unlimited: Vec::new(),
            currency: None,
        }
    }

    /// Adds a note about one row, unless there are many already.
    pub fn note_row(&mut self, line: u64, note: &str) {
        match self.notes.len() {
            ..MAX_ROW_NOTES => self.notes.push(format!("line {line}: {note}")),
            MAX_ROW_NOTES => self.notes.push("further notes on single lines are left out".into()),
            _ => {}
        }
    }

    /// Takes a row that people have laid out: it may be blank, unused, a total or a comment.
    pub fn push(&mut self, line: u64, row: &(impl Row + ?Sized)) -> Result<()> {
        let size = self.columns.position(Role::Size).map_or("", |position| row.text(position));
        if size.is_empty() && row.is_blank() || self.push_total(line, row) {
            return Ok(());
        }
        if size.is_empty() && self.is_unused(line, row) {
            self.unused_rows.push(line);
        } else if row.text(0).starts_with("# ") && !is_number(size) {
            self.note_row(line, "skipped a comment");
        } else {
            self.push_item(line, row)?;
        }
        Ok(())
    }

    /// Takes a record that a program has written: it is an item, or a total.
    pub fn push_record(&mut self, line: u64, row: &(impl Row + ?Sized)) -> Result<()> {
        if self.push_total(line, row) { Ok(()) } else { self.push_item(line, row) }
    }

    /// Sets `row` aside if it is labelled as a total.
    pub fn push_total(&mut self, line: u64, row: &(impl Row + ?Sized)) -> bool {
        let total = TotalRow::recognise(line, row, &self.columns, self.items.len());
        let total = total.filter(|_| self.options.total_rows != TotalRows::Keep);
        total.map(|total| self.totals.push(total)).is_some()
    }

    /// Whether a row without a size holds only its number, and what a form fills in by itself.
    fn is_unused(&self, line: u64, row: &(impl Row + ?Sized)) -> bool {
        let mut filled = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty());
        let is_row_number = |(position, cell): (usize, &str)| {
            let number = number::parse(cell.trim_end_matches(['.', ')']))
                .ok()
                .and_then(|it| it.value.to_u64());
            self.columns.position(Role::Count) != Some(position)
                && number.is_some_and(|it| it <= MAX_ROW_NUMBER_PER_LINE * line)
        };
        let is_preset = |(_, cell): (usize, &str)| {
            number::parse(cell).is_ok_and(|it| it.value.is_zero())
                || SizeUnit::from_name(cell).is_some() && cell.len() > 1
        };
        filled.next().is_some_and(is_row_number) && filled.all(is_preset)
    }

    fn push_item(&mut self, line: u64, row: &(impl Row + ?Sized)) -> Result<()> {
        self.read_item(line, row).map_err(|error| error.on_line(line))
    }

    fn read_item(&mut self, line: u64, row: &(impl Row + ?Sized)) -> Result<()> {
        if self.items.len() == MAX_ROWS {
            return Err(too_many_rows());
        }
        if let Some(position) = self.columns.used().find(|&it| row.kind(it) == CellKind::Uncomputed)
        {
            let error = ReadError::new(
                "the cell has a formula with no stored value",
                "open the file in a spreadsheet program and save it, which computes its formulas",
            );
            return Err(error.in_column(&self.columns.describe(position)));
        }
        let size = self.number(line, row, Role::Size)?.unwrap_or(Quantity::ZERO);
        let count = self.number(line, row, Role::Count)?.map_or(Some(1), |count| count.to_u64());
        let count = count.filter(|&count| count <= MAX_TOTAL_COUNT).ok_or_else(|| {
            let position = self.columns.position(Role::Count).unwrap_or(0);
            let place = Place {
                columns: &self.columns,
                role: Role::Count,
                position,
                text: row.text(position),
            };
            place.fault(
                &format!("is not a whole number up to {MAX_TOTAL_COUNT}"),
                "correct the count",
            )
        })?;
        let penalty = self.number(line, row, Role::Penalty)?;
        self.push_labels(row);
        self.items.push(Item::new(size).with_count(count).with_penalty(penalty));
        self.lines.push(line as u32);
        Ok(())
    }

    /// Adds the row's name and group. Their columns may have appeared after earlier rows.
    fn push_labels(&mut self, row: &(impl Row + ?Sized)) {
        if let Some(position) = self.columns.position(Role::Name) {
            (self.names.count()..self.items.len()).for_each(|_| self.names.push(""));
            self.names.push(row.text(position));
        }
        if let Some(position) = self.columns.position(Role::Group) {
            (self.groups.item_count()..self.items.len()).for_each(|_| self.groups.push(""));
            let more = self.columns.more_groups.iter().map(|&it| row.text(it));
            let parts: Vec<&str> = [row.text(position)].into_iter().chain(more).collect();
            self.groups.push(&parts.join(" / "));
        }
    }

    /// The number in the column of `role`; `None` without that column, and for an empty penalty.
    fn number(
        &mut self,
        line: u64,
        row: &(impl Row + ?Sized),
        role: Role,
    ) -> Result<Option<Quantity>> {
        let Some(position) = self.columns.position(role) else { return Ok(None) };
        // Plain digits need none of the care below, and a million rows are mostly those.
        if let Ok(whole) = row.text(position).parse::<u64>()
            && self.columns.position(Role::Unit).is_none()
        {
            return Ok(Some(whole.into()));
        }
        let place = Place { columns: &self.columns, role, position, text: row.text(position) };
        let is_bin = self.options.subject == Subject::Bins;
        if is_bin && role == Role::Count && UNLIMITED.contains(&place.text.to_lowercase().as_str())
        {
            self.unlimited.push(self.items.len());
            return Ok(None);
        }
        if place.text.is_empty() {
            return if role == Role::Penalty {
                Ok(None)
            } else {
                Err(place.fault("is empty", "fill it in or delete the row"))
            };
        }
        let remedy = match role {
            Role::Size => {
                "write a number of zero or more, with or without a unit such as mm, or delete the row"
            }
            Role::Count if is_bin => "write a whole number, or nothing for no limit",
            Role::Penalty if !is_bin => {
                "write a number of zero or more, or nothing for an item that must be packed"
            }
            _ => "write a number of zero or more, or delete the row",
        };
        let (text, currency) = match role {
            Role::Count => (without_pieces(place.text), None),
            Role::Penalty if is_bin => without_currency(place.text),
            _ => (place.text, None),
        };
        if currency.is_some_and(|own| *self.currency.get_or_insert(own) != own) {
            return Err(place.fault("has another currency than those above", "convert it"));
        }
        let mut number =
            number::parse(text).map_err(|error| place.fault(&error.to_string(), remedy))?;
        if row.kind(position) == CellKind::Number {
            number.hint = Hint::None;
        }
        if role == Role::Size {
            apply_unit_column(&mut number, row, &self.columns)?;
            self.sizes.add_style(self.items.len(), number.style);
        } else if number.style.unit.is_some() {
            return Err(place.fault("has a unit", "remove it"));
        }
        self.marks
            .observe(number, (self.items.len(), role), |fault, remedy| {
                place.fault(fault, remedy).on_line(line)
            })
            .map(Some)
    }
}

/// The number of a count such as "8 pcs" or "8x".
fn without_pieces(count: &str) -> &str {
    if count.ends_with(|it: char| it.is_ascii_digit()) && !count.starts_with(['x', '×']) {
        return count;
    }
    let digits = count.trim_matches(|it: char| it.is_alphabetic() || [' ', '.', '×'].contains(&it));
    let word = count.replacen(digits, "", 1);
    let means_pieces = ["x", "X", "×", "ea", "off", "個", "个", "本", "件", "根", "개"]
        .contains(&word.trim())
        || headers::is_word_for(Role::Count, &word);
    if means_pieces && is_whole(digits) { digits } else { count }
}

fn apply_unit_column(
    size: &mut Number,
    row: &(impl Row + ?Sized),
    columns: &Columns,
) -> Result<()> {
    let Some(position) = columns.position(Role::Unit).filter(|&it| !row.text(it).is_empty()) else {
        return Ok(());
    };
    let place = Place { columns, role: Role::Unit, position, text: row.text(position) };
    let remedy = "correct it or, if the column holds names, pass --name-column";
    let unit = SizeUnit::from_name(place.text).ok_or_else(|| place.fault("is unknown", remedy))?;
    if size.style.unit.replace(unit).is_some_and(|own| own != unit) {
        return Err(place.fault("is not the one in the size's own cell", "keep one of the two"));
    }
    Ok(())
}
