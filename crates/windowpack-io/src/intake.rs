//! Taking in one file's head and rows, in the same way for items and for bins.

use std::mem::take;

use windowpack_core::Quantity;
use windowpack_diagnostic::{Fix, ReadError, Result, Table, Text, error, note, quoted};
use windowpack_spec::bins::resource_names;
use windowpack_spec::kept::Kept;
use windowpack_spec::resources::unnamed;
use windowpack_spec::{Headings, ReadOptions, Role, TotalRows, headers};
use windowpack_table::reader::{Fact, Head, Header, Layout, Reader, Sink};
use windowpack_table::row::{Cell, CellKind, Row};
use windowpack_table::{MAX_ROWS, too_many_rows};
use windowpack_units::SizeUnit;

use crate::columns::Columns;
use crate::fields::Fields;
use crate::job::file::Job;
use crate::judge::choose_roles;
use crate::marks::{Figure, Marks};
use crate::quantities::Quantities;
use crate::request::{Words, role_of};
use crate::sorting::{Sort, Sorter};
use crate::source::Source;
use crate::totals::TotalRow;

/// What the rows of a table become: items, or kinds of bin.
pub(crate) trait Schema {
    /// The options for this table, with what its files have stated so far.
    fn options(&self) -> &ReadOptions;
    /// Takes what a file states beside its rows.
    fn state(&mut self, fact: Fact, source: &mut Source) -> Result<()>;
    /// Takes a row, with its size and count if those are `plain`. Returns whether it is a new one, and not added
    /// to an earlier.
    fn push(&mut self, fields: &mut Fields, plain: Option<(u64, u64)>) -> Result<bool>;
    fn scale(&mut self, figure: Figure, factor: &Quantity);
}

/// Hands a file to the reader of its format.
pub(crate) type Feed<'a> = &'a mut dyn FnMut(&mut Reader) -> Result<()>;

pub(crate) struct Intake<'a> {
    schema: &'a mut dyn Schema,
    pub source: &'a mut Source,
    pub marks: Marks,
    pub sorter: Sorter,
    needed: Vec<usize>,
    /// Those and the ones that are kept.
    used: Vec<usize>,
    /// A row that lacks its size or its count. It is a total if it is the last and sums the others, and else this error.
    incomplete: Option<(TotalRow, Box<ReadError>)>,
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
        let (options, is_stock) = (schema.options(), source.columns.is_stock());
        let marks = Marks::new(options.decimal_mark, is_stock, options.distrusts_points);
        Self {
            schema,
            source,
            marks,
            sorter: Sorter::default(),
            needed: vec![0],
            used: vec![0],
            incomplete: None,
        }
    }

    /// The first cell beyond the header, if that shows a separator to be misread.
    #[inline]
    pub fn stray_cell(&self, row: Row) -> Option<usize> {
        let beyond = self.source.columns.heads.len()..row.width();
        let is_stray = |&at: &usize| !row.text(at).is_empty() && !row.text(0).starts_with("# ");
        beyond.filter(|_| self.sorter.layout == Layout::Separated).find(is_stray)
    }

    #[inline]
    pub fn sort(&mut self, line: u64, row: Row) -> Sort {
        self.sorter.sort(line, row, self.source, self.schema.options())
    }

    /// Gives the schema a row that is an entry.
    pub fn enter(&mut self, line: u64, row: Row) -> Result<()> {
        let Source { columns, lines, first_row, .. } = self.source;
        let index = *first_row + lines.len();
        if index == MAX_ROWS {
            return Err(too_many_rows().on_line(line));
        }
        if let Some(&position) =
            self.needed.iter().find(|&&at| row.kind(at) == CellKind::Uncomputed)
        {
            let error = error!(BadCell, "the cell has a formula with no stored value";
                "open the file in a spreadsheet program and save it, which computes its formulas");
            return Err(columns.with_rivals(columns.at(position, error).on_line(line)));
        }
        if let Some((_, error)) = self.incomplete.take() {
            return Err(error);
        }
        let (options, Sorter { layout, heading, .. }) = (self.schema.options(), &self.sorter);
        let heading = (options.headings == Some(Headings::Groups)).then_some(heading.as_str());
        let mut fields =
            Fields { row, line, index, layout: *layout, heading, columns, marks: &mut self.marks };
        let plain = fields.plain_figures();
        if plain.is_none()
            && options.total_rows != TotalRows::Keep
            && let Some(error) = fields.lack()
        {
            let total = TotalRow::new(line, row, columns, lines.len(), None);
            self.incomplete = Some((total, columns.with_rivals(error)));
            return Ok(());
        }
        let is_new =
            self.schema.push(&mut fields, plain).map_err(|error| columns.with_rivals(error))?;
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

    /// Notes the columns that are needed, and keeps those of these `headers` that no output would show otherwise.
    fn want(&mut self, headers: impl Iterator<Item = (usize, Header)>) {
        let Source { columns, kept, remarks, .. } = &mut *self.source;
        self.needed = columns.used().collect();
        let own: &[Role] = match columns.table {
            Table::Stock => {
                &[Role::Name, Role::Count, Role::Penalty, Role::Trim, Role::Unit, Role::Per]
            }
            _ => &[Role::Name, Role::Count, Role::Together, Role::Apart],
        };
        let sizes = columns.sizes().take(columns.sizes().count() - columns.extras);
        let groups = columns.groups().filter(|_| columns.is_stock());
        let shown =
            own.iter().filter_map(|&role| columns.position(role)).chain(sizes).chain(groups);
        let shown =
            Vec::from_iter(shown.chain(columns.ruled.iter().map(|&(_, position)| position)));
        let keeps =
            !columns.is_fixed() && (columns.is_stock() || self.schema.options().keep_columns);
        for (position, header) in headers.filter(|(position, _)| keeps && !shown.contains(position))
        {
            match header.is_list {
                true => remarks.push(note!(PassedOver; "the column {} holds lists, and is not carried along", quoted(&header.text))),
                false => kept.push((position, Kept { header: header.text, ..Kept::default() })),
            }
        }
        self.used = self
            .needed
            .iter()
            .copied()
            .chain(kept.iter().map(|it| it.0).filter(|it| !self.needed.contains(it)))
            .collect();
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

    fn finish(self) -> Result<()> {
        let Self { schema, source, marks, sorter, incomplete, .. } = self;
        source
            .remarks
            .extend(sorter.notes().chain(sorter.doubt(&source.columns, schema.options())));
        match incomplete {
            Some((row, error)) if source.totals.iter().any(|total| total.line > row.line) => {
                return Err(error);
            }
            last => source.totals.extend(last.map(|(total, error)| total.or_else(error))),
        }
        let lacks_column = |role: &Role| {
            schema.options().column(*role).is_some_and(|choice| choice != "none")
                && source.columns.position(*role).is_none()
        };
        let lacking = Role::OF_PLACEMENT.into_iter().chain([Role::Filter]).find(lacks_column);
        let lacking = lacking.map(|role| (role.setting(), source.columns.give(role, &[])));
        let has_rules = source.columns.is_stock() || !source.columns.ruled.is_empty();
        let rule =
            schema.options().label_rules().find(|_| !has_rules).map(|(_, rule)| rule.setting());
        let lacking = lacking.or(rule.map(|it| (it.into(), Fix::set(it, ""))));
        if let Some((setting, fix)) = lacking.filter(|_| !source.lines.is_empty()) {
            let error = error!(NoSuchColumn, "the file has no columns for {}", Text::setting(&setting, None);
                "leave that option out");
            return Err(error.offering([fix]));
        }
        source.may_have_sums = sorter.layout != Layout::Timings;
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
                self.source.columns.adopt(header.clone());
                self.want([(self.source.columns.heads.len() - 1, header)].into_iter());
            }
            Fact::Conflicts(pairs)
                if !pairs.is_empty()
                    && (self.sorter.has_passed_over() || !self.source.totals.is_empty()) =>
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
        let (mut sample, as_given) = (sample.to_vec(), headers.clone());
        for position in options.unused_columns.iter().map(|number| number - 1) {
            headers.get_mut(position).map(take);
            sample.iter_mut().for_each(|row| _ = row.cells.get_mut(position).map(take));
        }
        let quantities = Quantities::of(&headers, &sample);
        sample.iter_mut().for_each(|row| quantities.simplify_row(&mut row.cells));
        let open = Columns { quantities, ..Columns::open(source.columns.table, headers) };
        let chosen = match fields {
            [] => choose_roles(open.clone(), &sample, &source.collection, options),
            _ => Ok(self.fixed_columns(&Vec::from_iter(fields.iter().copied().map(role_of)))),
        };
        let (result, mut columns) = (chosen.clone().map(drop), chosen.unwrap_or(open));
        let below = |size: usize| headers::unit_in_cell(units?.get(size)?);
        let seconds = (layout == Layout::Timings).then(|| SizeUnit::of("s"));
        let unit = |(resource, size)| below(size).or(columns.unit_of(resource)).or(seconds);
        columns.units = columns.sizes().enumerate().map(unit).collect();
        self.sorter.awaits_units =
            units.is_some() && result.is_err() || columns.sizes().any(|size| below(size).is_some());
        (self.sorter.layout, self.source.columns) = (layout, columns);
        self.want(as_given.into_iter().enumerate());
        result
    }

    fn row(&mut self, line: u64, row: Row) -> Result<bool> {
        let (unused, index) = (&self.schema.options().unused_columns, self.source.lines.len());
        let cell =
            |at: usize| if unused.contains(&(at + 1)) { Cell::default() } else { row.cell(at) };
        let is_taken = match unused.is_empty() {
            true => self.take_row(line, row)?,
            false => {
                self.take_row(line, Row::Cells(&Vec::from_iter((0..row.width()).map(cell))))?
            }
        };
        let is_new = self.source.lines.len() > index;
        for (position, kept) in self.source.kept.iter_mut().filter(|_| is_new) {
            let is_text = matches!(row, Row::Cells(_)) && row.kind(*position) != CellKind::Number;
            kept.push(
                index,
                if row.kind(*position) == CellKind::Uncomputed { "" } else { row.raw(*position) },
                is_text,
            );
        }
        Ok(is_taken)
    }

    fn used(&self) -> &[usize] {
        &self.used
    }

    fn resources(&self) -> usize {
        resource_names(&self.schema.options().kinds()).len()
    }
}
