//! Taking in one file's head and rows, in the same way for items and for bins.

use std::mem::take;

use windowpack_core::Quantity;
use windowpack_diagnostic::{Result, Table, Text, error, note, quoted, several};
use windowpack_spec::bins::resource_names;
use windowpack_spec::resources::unnamed;
use windowpack_spec::{ReadOptions, Role, TotalRows, headers};
use windowpack_table::reader::{Fact, Head, Layout, Reader, Sink, same_header};
use windowpack_table::row::{Cell, CellKind, Row};
use windowpack_table::{MAX_ROWS, too_many_rows};
use windowpack_units::SizeUnit;
use windowpack_units::number::{self, is_number};

use crate::columns::Columns;
use crate::fields::Fields;
use crate::job::file::Job;
use crate::judge::{choose_roles, switch};
use crate::marks::{Figure, Marks};
use crate::request::{Words, role_of};
use crate::source::Source;
use crate::totals::TotalRow;

/// A form numbers its rows in steps of one or ten. A far larger number is the id of a real item.
const MAX_ROW_NUMBER_PER_LINE: u64 = 10;

/// What the rows of a table become: items, or kinds of bin.
pub(crate) trait Schema {
    /// The options for this table, with what its files have stated so far.
    fn options(&self) -> &ReadOptions;
    /// Takes what a file states beside its rows.
    fn state(&mut self, fact: Fact, source: &mut Source) -> Result<()>;
    /// Takes a row. Returns whether it is a new one, and not added to an earlier.
    fn push(&mut self, fields: &mut Fields) -> Result<bool>;
    fn scale(&mut self, figure: Figure, factor: &Quantity);
}

/// Hands a file to the reader of its format.
pub(crate) type Feed<'a> = &'a mut dyn FnMut(&mut Reader) -> Result<()>;

/// What a row is, by its look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    PassedOver,
    Total,
    Entry,
}

/// Why rows are passed over.
#[derive(Clone, Copy)]
enum Reason {
    OnlyNumbered,
    OtherKind,
    Filtered,
}

/// In the order of [`Reason`].
const REASONS: [&str; 3] =
    ["hold only their number", "lack the record that holds the size", "[--where] rules out"];

pub(crate) struct Intake<'a> {
    schema: &'a mut dyn Schema,
    pub source: &'a mut Source,
    pub marks: Marks,
    layout: Layout,
    used: Vec<usize>,
    /// Whether the next row is one of units.
    pub awaits_units: bool,
    /// By [`Reason`]: the number of rows, and the line of the first.
    passed_over: [(usize, u64); REASONS.len()],
}

/// Reads one file into `schema`, and tells `source` how.
pub(crate) fn take_in(schema: &mut dyn Schema, source: &mut Source, feed: Feed) -> Result<()> {
    let (options, name) = (schema.options().clone(), source.name.clone());
    let words = Words::new(source.columns.table, &options);
    let mut intake = Intake::new(schema, source);
    let read = feed(&mut Reader { request: &words.request(&options), sink: &mut intake });
    let read = read.and_then(|()| intake.finish());
    read.map_err(|error| error.in_file(&name))
}

impl<'a> Intake<'a> {
    pub fn new(schema: &'a mut dyn Schema, source: &'a mut Source) -> Self {
        let (options, is_stock) = (schema.options(), source.columns.table == Table::Stock);
        let marks = Marks::new(options.decimal_mark, is_stock, options.distrusts_points);
        let (layout, awaits_units, passed_over) = Default::default();
        Self { schema, source, marks, layout, used: vec![0], awaits_units, passed_over }
    }

    fn pass_over(&mut self, line: u64, reason: Reason) {
        let (rows, first) = &mut self.passed_over[reason as usize];
        (*rows, *first) = (*rows + 1, if *rows == 0 { line } else { *first });
        self.source.is_filtered |= matches!(reason, Reason::Filtered);
    }

    /// The first cell beyond the header, if that shows a separator to be misread.
    #[inline]
    pub fn stray_cell(&self, row: Row) -> Option<usize> {
        let beyond = self.source.columns.heads.len()..row.width();
        let is_stray = |&at: &usize| !row.text(at).is_empty() && !row.text(0).starts_with("# ");
        beyond.filter(|_| self.layout == Layout::Separated).find(is_stray)
    }

    /// Tells what a row is, and keeps a record of those that are no entries.
    pub fn sort(&mut self, line: u64, row: Row) -> Sort {
        let (columns, options) = (&self.source.columns, self.schema.options());
        let is_typed = matches!(self.layout, Layout::Typed | Layout::Separated);
        let size = columns.position(Role::Size).map(|position| row.text(position));
        let has_size = size.is_some_and(|size| !size.is_empty());
        if take(&mut self.awaits_units) || is_typed && !has_size && row.is_blank() {
            return Sort::PassedOver;
        }
        let may_be_total = options.total_rows != TotalRows::Keep && self.layout != Layout::Timings;
        let total = || TotalRow::recognise(line, row, columns, self.source.lines.len());
        let filter = columns.position(Role::Filter);
        let reason = if !is_typed && !has_size && is_of_other_kind(row, columns) {
            Reason::OtherKind
        } else if let Some(total) = may_be_total.then(total).flatten() {
            self.source.totals.push(total);
            return Sort::Total;
        } else if is_typed && size == Some("") && is_unused(line, row, columns) {
            Reason::OnlyNumbered
        } else if is_typed && row.text(0).starts_with("# ") && !size.is_some_and(is_number) {
            self.source
                .remark(note!(PassedOver; "[line] {}: skipped a comment", line).on_line(line));
            return Sort::PassedOver;
        } else if filter.is_some_and(|filter| !is_wanted(row.text(filter), options)) {
            Reason::Filtered
        } else {
            return Sort::Entry;
        };
        self.pass_over(line, reason);
        Sort::PassedOver
    }

    /// Gives the schema a row that is an entry.
    pub fn enter(&mut self, line: u64, row: Row) -> Result<()> {
        let Source { columns, lines, first_row, .. } = self.source;
        let index = *first_row + lines.len();
        if index == MAX_ROWS {
            return Err(too_many_rows().on_line(line));
        }
        if let Some(&position) = self.used.iter().find(|&&at| row.kind(at) == CellKind::Uncomputed)
        {
            let error = error!(BadCell, "the cell has a formula with no stored value";
                "open the file in a spreadsheet program and save it, which computes its formulas");
            return Err(columns.with_rivals(columns.at(position, error).on_line(line)));
        }
        let mut fields =
            Fields { row, line, index, layout: self.layout, columns, marks: &mut self.marks };
        let is_new = self.schema.push(&mut fields).map_err(|error| columns.with_rivals(error))?;
        lines.extend(is_new.then_some(line as u32));
        Ok(())
    }

    fn take_row(&mut self, line: u64, row: Row) -> Result<bool> {
        if let Some(stray) = self.stray_cell(row) {
            let error = error!(StrayCell, "the value {} has no column in the header", quoted(row.text(stray));
                "put cells that contain the separator in quotes, or add a header for it");
            return Err(self.source.columns.at(stray, error).on_line(line));
        }
        let is_entry = self.sort(line, row) == Sort::Entry;
        if is_entry { self.enter(line, row).map(|()| true) } else { Ok(false) }
    }

    /// The roles that a format has set. Several sizes are the resources of the bins, in order.
    fn fixed_columns(&self, roles: &[Role]) -> Columns {
        let mut columns = Columns { table: self.source.columns.table, ..Columns::fixed(roles) };
        let (options, sizes) = (self.schema.options(), columns.sizes().count());
        columns.positions[Role::Name as usize]
            .take_if(|_| options.column(Role::Name) == Some("none"));
        columns.resources = match resource_names(&options.kinds()) {
            _ if sizes == 1 => Vec::new(),
            names if names.len() == sizes => names,
            _ => (0..sizes).map(unnamed).collect(),
        };
        columns
    }

    pub fn note_passed_over(&mut self) {
        for (reason, (rows, line)) in REASONS.into_iter().zip(take(&mut self.passed_over)) {
            let note = note!(PassedOver; "passed over {} that {}, the first on [line] {}",
                several(rows, "row"), Text::fill(reason, Vec::new()), line);
            self.source.remarks.extend((rows > 0).then(|| note.on_line(line)));
        }
    }

    fn finish(mut self) -> Result<()> {
        self.note_passed_over();
        let Self { schema, source, marks, .. } = self;
        let lacks_column = |role: &Role| {
            schema.options().column(*role).is_some_and(|choice| choice != "none")
                && source.columns.position(*role).is_none()
        };
        let lacking = Role::OF_PLACEMENT.into_iter().chain([Role::Filter]).find(lacks_column);
        if let Some(role) = lacking.filter(|_| !source.lines.is_empty()) {
            let error = error!(NoSuchColumn, "the file has no columns for {}", Text::setting(&role.setting(), None);
                "leave that option out");
            return Err(error.offering([source.columns.give(role, &[])]));
        }
        source.unsure_sizes = marks.unsure_sizes().collect();
        let mark = marks.settle(|figure, factor| schema.scale(figure, factor));
        source.mark = mark.map_err(|error| source.columns.with_rivals(error))?;
        source.apply_unit_of_collection();
        Ok(())
    }
}

impl Sink for Intake<'_> {
    fn claims(&mut self, text: &str) -> bool {
        let is_job = self.source.columns.table == Table::Items && Job::is_in(text);
        self.source.job = is_job.then(|| text.into());
        is_job
    }

    fn fact(&mut self, fact: Fact) -> Result<()> {
        match fact {
            Fact::Remark(remark) => self.source.remark(remark),
            Fact::Collection(path) => self.source.collection = path,
            Fact::Semicolons => self.marks.distrust_points = true,
            Fact::Column(header) => {
                self.source.columns.adopt(header);
                self.used = self.source.columns.used().collect();
            }
            Fact::Conflicts(pairs)
                if !pairs.is_empty()
                    && (self.passed_over != [(0, 0); 3] || !self.source.totals.is_empty()) =>
            {
                return Err(
                    error!(Unsupported, "the conflicts count the [items], but some were left out";
                    "read all of them, with [--where none] and [--total-rows keep]"),
                );
            }
            fact => self.schema.state(fact, self.source)?,
        }
        Ok(())
    }

    fn head(&mut self, Head { layout, fields, mut headers, sample, units }: Head) -> Result<()> {
        let (options, source) = (self.schema.options(), &self.source);
        let mut sample = sample.to_vec();
        for position in options.unused_columns.iter().map(|number| number - 1) {
            headers.get_mut(position).map(take);
            sample.iter_mut().for_each(|row| _ = row.cells.get_mut(position).map(take));
        }
        let open = Columns::open(source.columns.table, headers);
        let chosen = match fields {
            [] => choose_roles(open.clone(), &sample, &source.collection, options),
            _ => Ok(self.fixed_columns(&Vec::from_iter(fields.iter().copied().map(role_of)))),
        };
        let (result, mut columns) = (chosen.clone().map(drop), chosen.unwrap_or(open));
        let below = |size: usize| headers::unit_in_cell(units?.get(size)?);
        let seconds = (layout == Layout::Timings).then(|| SizeUnit::of("s"));
        let unit = |(resource, size)| below(size).or(columns.unit_of(resource)).or(seconds);
        columns.units = columns.sizes().enumerate().map(unit).collect();
        self.awaits_units =
            units.is_some() && result.is_err() || columns.sizes().any(|size| below(size).is_some());
        (self.layout, self.used, self.source.columns) = (layout, columns.used().collect(), columns);
        result
    }

    fn row(&mut self, line: u64, row: Row) -> Result<bool> {
        let unused = &self.schema.options().unused_columns;
        if unused.is_empty() {
            return self.take_row(line, row);
        }
        let cell = |at: usize| match unused.contains(&(at + 1)) {
            true => Cell::default(),
            false => Cell { text: row.text(at).into(), kind: row.kind(at) },
        };
        self.take_row(line, Row::Cells(&Vec::from_iter((0..row.width()).map(cell))))
    }

    fn used(&self) -> &[usize] {
        &self.used
    }

    fn resources(&self) -> usize {
        resource_names(&self.schema.options().kinds()).len()
    }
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
