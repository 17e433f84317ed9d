//! Turning rows of cells into a validated instance.

use windowpack_core::{Instance, InstanceError, Item, MAX_TOTAL_COUNT, Quantity};

use super::columns::{Columns, Role};
use super::number::{self, Hint, Measure};
use super::row::Row;
use super::totals::{self, TotalRow};
use super::{DecimalMark, Input, ReadOptions, TotalRows};
use crate::Names;
use crate::error::{ReadError, Result, quoted};

const MAX_ROWS: usize = 100_000_000;
const MAX_ROW_NOTES: usize = 20;

/// The rules of the problem, as far as the file states them.
#[derive(Default)]
pub(super) struct Stated {
    pub capacity: Option<Measure>,
    pub max_items: Option<u64>,
    pub bin_cost: Option<Quantity>,
    pub kerf: Option<Measure>,
}

/// Numbers like `1,234` that assume one decimal mark, until the whole file has had its say.
#[derive(Default)]
struct Assumed {
    cells: Vec<(u32, Role)>,
    first: Option<Box<ReadError>>,
}

pub(super) struct Collector<'a> {
    pub options: &'a ReadOptions,
    pub notes: Vec<String>,
    pub stated: Stated,
    pub columns: Columns,
    /// Semicolons suggest a country where `1.234` may be a thousand and more.
    pub distrust_points: bool,
    /// Added to the remedy when no capacity is known.
    pub capacity_hint: String,
    items: Vec<Item>,
    lines: Vec<u32>,
    names: Names,
    totals: Vec<TotalRow>,
    /// By [`DecimalMark`].
    shown: [bool; 2],
    assumed: [Assumed; 2],
    saw_byte_unit: bool,
}

impl<'a> Collector<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            notes: Vec::new(),
            stated: Stated::default(),
            columns: Columns::fixed(&[Role::Size]),
            distrust_points: false,
            capacity_hint: String::new(),
            items: Vec::new(),
            lines: Vec::new(),
            names: Names::default(),
            totals: Vec::new(),
            shown: [false; 2],
            assumed: Default::default(),
            saw_byte_unit: false,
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

    /// Takes a data row.
    pub fn push(&mut self, line: u64, row: &(impl Row + ?Sized)) -> Result<()> {
        if row.is_blank() || self.push_total(line, row) {
            return Ok(());
        }
        let size = self.columns.position(Role::Size).map_or("", |position| row.text(position));
        if row.text(0).starts_with("# ") && !super::columns::is_number(size) {
            self.note_row(line, "skipped a comment");
            return Ok(());
        }
        self.push_item(line, row).map_err(|error| error.on_line(line))
    }

    /// Sets `row` aside if it is labelled as a total.
    pub fn push_total(&mut self, line: u64, row: &(impl Row + ?Sized)) -> bool {
        let total = TotalRow::recognise(line, row, &self.columns, self.items.len());
        let total = total.filter(|_| self.options.total_rows != TotalRows::Keep);
        total.map(|total| self.totals.push(total)).is_some()
    }

    fn push_item(&mut self, line: u64, row: &(impl Row + ?Sized)) -> Result<()> {
        if self.items.len() == MAX_ROWS {
            return Err(ReadError::new(
                format!("there are more than {MAX_ROWS} rows"),
                "give equal items one row with a count",
            ));
        }
        let size = self.number(line, row, Role::Size)?.unwrap_or(Quantity::ZERO);
        let count = self.number(line, row, Role::Count)?.map_or(Some(1), |count| count.to_u64());
        let count = count.filter(|&count| count <= MAX_TOTAL_COUNT).ok_or_else(|| {
            self.bad_cell(
                row,
                Role::Count,
                &format!("is not a whole number up to {MAX_TOTAL_COUNT}"),
                "correct the count",
            )
        })?;
        let penalty = self.number(line, row, Role::Penalty)?;
        self.items.push(Item::new(size).with_count(count).with_penalty(penalty));
        self.lines.push(line as u32);
        self.columns.position(Role::Name).inspect(|&position| self.names.push(row.text(position)));
        Ok(())
    }

    fn bad_cell(
        &self,
        row: &(impl Row + ?Sized),
        role: Role,
        fault: &str,
        remedy: &str,
    ) -> Box<ReadError> {
        let position = self.columns.position(role).unwrap_or(0);
        let cause = format!("the {} {} {fault}", role.noun(), quoted(row.text(position)));
        ReadError::new(cause, remedy).in_column(&self.columns.describe(position))
    }

    /// The number in the column of `role`; `None` without that column, and for an empty penalty.
    fn number(
        &mut self,
        line: u64,
        row: &(impl Row + ?Sized),
        role: Role,
    ) -> Result<Option<Quantity>> {
        let Some(position) = self.columns.position(role) else { return Ok(None) };
        let text = row.text(position);
        if text.is_empty() {
            return if role == Role::Penalty {
                Ok(None)
            } else {
                Err(self.bad_cell(row, role, "is empty", "fill it in or delete the row"))
            };
        }
        let remedy = match role {
            Role::Penalty => {
                "write a number of zero or more, or nothing for an item that must be packed"
            }
            _ => {
                "write a number of zero or more, with no unit other than one of bytes, or delete the row"
            }
        };
        let mut number = number::parse(text)
            .map_err(|error| self.bad_cell(row, role, &error.to_string(), remedy))?;
        if number.in_bytes && role != Role::Size {
            return Err(self.bad_cell(row, role, "has a unit", "remove it"));
        }
        self.saw_byte_unit |= number.in_bytes;

        if role == Role::Size
            && !number.in_bytes
            && let Some(unit) = self.header_unit()
        {
            number.value = &number.value * &unit.into();
        }
        match number.hint {
            _ if row.is_typed(position) => {}
            Hint::None => {}
            Hint::Shows(mark) if self.options.decimal_mark.is_some_and(|it| it != mark) => {
                return Err(self.bad_cell(
                    row,
                    role,
                    "does not go with the given --decimal-mark",
                    "correct one of them",
                ));
            }
            Hint::Shows(mark) => self.shown[mark as usize] = true,
            // No count is fractional, so its separator marks thousands.
            Hint::Assumes(mark)
                if role == Role::Count
                    && number.value.to_u64().is_none()
                    && mark == DecimalMark::Comma
                    && self.options.decimal_mark != Some(mark)
                    && !self.distrust_points =>
            {
                self.shown[DecimalMark::Point as usize] = true;
                number.value = &number.value * &1000.into();
            }
            Hint::Assumes(mark) => {
                if self.assumed[mark as usize].first.is_none() {
                    let fault = "is ambiguous: its separator may mark thousands or decimals";
                    let error = self.bad_cell(
                        row,
                        role,
                        fault,
                        "pass --decimal-mark point or --decimal-mark comma",
                    );
                    self.assumed[mark as usize].first = Some(error.on_line(line));
                }
                self.assumed[mark as usize].cells.push((self.items.len() as u32, role));
                // Counts are kept whole until the mark is known.
                if role == Role::Count {
                    number.value = &number.value * &1000.into();
                }
            }
        }
        Ok(Some(number.value))
    }

    fn capacity(&self) -> Option<&Measure> {
        self.options.capacity.as_ref().or(self.stated.capacity.as_ref())
    }

    /// A header's unit counts only against a capacity that has one: "Size (MB)" with 4.7GB.
    fn header_unit(&self) -> Option<u64> {
        self.columns.size_unit.filter(|_| self.capacity().is_some_and(|it| it.in_bytes))
    }

    /// Settles the numbers like `1,234`, by the option or by the file's other numbers. Returns the
    /// decimal mark, if it is known.
    fn resolve_marks(&mut self) -> Result<Option<DecimalMark>> {
        let known = self.options.decimal_mark.or(match self.shown {
            [true, false] => Some(DecimalMark::Point),
            [false, true] => Some(DecimalMark::Comma),
            _ => None,
        });
        let points_are_usual = self.shown == [false; 2] && !self.distrust_points;
        for (mark, assumed) in [DecimalMark::Point, DecimalMark::Comma]
            .into_iter()
            .zip(std::mem::take(&mut self.assumed))
        {
            let Some(ambiguous) = assumed.first else { continue };
            let marks_thousands = match known {
                Some(known) => known != mark,
                None if points_are_usual && mark == DecimalMark::Point => false,
                None => return Err(ambiguous),
            };
            for (index, role) in assumed.cells {
                let (item, thousand) = (&mut self.items[index as usize], Quantity::from(1000));
                let (mut size, mut count, mut penalty) =
                    (item.size().clone(), item.count(), item.penalty().cloned());
                match (role, marks_thousands) {
                    (Role::Size, true) => size = &size * &thousand,
                    (Role::Penalty, true) => penalty = penalty.map(|it| &it * &thousand),
                    (Role::Count, false) if count % 1000 == 0 => count /= 1000,
                    (Role::Count, false) => {
                        let cause =
                            format!("the count {} is not a whole number", count as f64 / 1000.0);
                        return Err(self.at_item(
                            index as usize,
                            role,
                            ReadError::new(cause, "correct it, or pass the other --decimal-mark"),
                        ));
                    }
                    _ => {}
                }
                *item = Item::new(size).with_count(count).with_penalty(penalty);
            }
        }
        Ok(known)
    }

    fn at_item(&self, item: usize, role: Role, error: Box<ReadError>) -> Box<ReadError> {
        let column = self.columns.describe(self.columns.position(role).unwrap_or(0));
        error.on_line(self.lines[item].into()).in_column(&column)
    }

    pub fn finish(mut self) -> Result<Input> {
        let mark = self.resolve_marks()?;
        let unit = self.header_unit();
        for (line, note) in
            totals::review(&self.totals, &self.items, unit, mark, self.options.total_rows)?
        {
            self.note_row(line, &note);
        }
        if self.names.get(self.items.len().wrapping_sub(1)).is_none()
            && totals::ends_in_sum(&self.items)
        {
            let line = self.lines[self.items.len() - 1].into();
            self.note_row(line, "this size is the sum of all above; it was read as an item, so delete it if it is a total");
        }
        self.notes.extend(self.items.is_empty().then(|| "there are no items".into()));
        let remedy = format!("pass --capacity{}", self.capacity_hint);
        let capacity = self
            .capacity()
            .cloned()
            .ok_or_else(|| ReadError::new("the file states no capacity", remedy))?;
        if self.saw_byte_unit && !capacity.in_bytes {
            self.notes.push(
                "sizes carry byte units and the capacity has none, so it was read as bytes".into(),
            );
        }
        let (options, stated) = (self.options, std::mem::take(&mut self.stated));
        let built = Instance::builder(capacity.value)
            .items(std::mem::take(&mut self.items))
            .max_items(options.max_items.or(stated.max_items))
            .bin_cost(options.bin_cost.clone().or(stated.bin_cost).unwrap_or(Quantity::ONE))
            .kerf(options.kerf.clone().or(stated.kerf).map_or(Quantity::ZERO, |kerf| kerf.value))
            .oversize(options.oversize)
            .build();
        let instance = built.map_err(|error| {
            let (role, remedy) = match error {
                InstanceError::Oversize { .. } => (Role::Size, "raise --capacity, give the item a penalty, or pass --oversize own-bin or --oversize skip"),
                InstanceError::PenaltyNotDecimal { .. } => (Role::Penalty, "write it with a decimal point"),
                InstanceError::TooManyItems { .. } => (Role::Count, "divide all counts by a common factor"),
                _ => (Role::Size, "correct that value"),
            };
            let located = ReadError::new(&error, remedy);
            match error.item() {
                Some(item) => self.at_item(item, role, located),
                None => located,
            }
        })?;
        Ok(Input { instance, names: self.names, notes: self.notes })
    }
}
