//! Any file as a job: the reader runs as usual, and its rows are written down as they pass. A fault in a
//! cell or in the roles stops nothing here, since the page shows it in the table, where it can be mended.

use std::collections::BTreeMap;
use std::io::Cursor;

use serde::Serialize;
use windowpack_diagnostic::{Diagnostic, Edit, Level, ReadError, Result, Table, Text, error, text};
use windowpack_spec::{ReadOptions, Role, headers, twin_of};
use windowpack_table::outputs::Output;
use windowpack_table::reader::{Fact, Head, Header, Reader, Request, Sink};
use windowpack_table::row::{CellKind, Row};
use windowpack_table::{detect, is_whole_table};
use windowpack_units::number::{self, Hint};
use windowpack_units::{DecimalMark, Dimension, SizeUnit};

use super::file::{Cells, Job};
use super::reading::feed;
use crate::assembly::Assembly;
use crate::columns::Columns;
use crate::intake::{Intake, Schema};
use crate::items::ItemRows;
use crate::request::Words;
use crate::sorting::Sort;
use crate::source::Source;
use crate::stock::BinRows;

/// A formula without a value must not pass as the zero that stands in for it.
const UNCOMPUTED: &str = "(formula not computed)";

/// Writes down the rows that an intake does not pass over.
struct Transcript<'a> {
    intake: Intake<'a>,
    rows: Cells,
    max_rows: usize,
    /// The row of units under the header, if there is one.
    units: Vec<String>,
    /// The rows and columns of a workbook's numbers, such as 1.125, that would be thousands beside a decimal comma.
    pointed: Vec<(usize, usize)>,
    /// Whether a row is wider than the header because a separator was misread.
    has_stray_cells: bool,
}

/// A file as a job.
#[derive(Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    /// What the file states. Its task is empty unless the file suggests one.
    pub job: Job,
    /// Whether the file was a job already.
    pub is_saved: bool,
    /// The usual resources that its columns name, such as weight and volume.
    pub resources: Vec<String>,
    /// What the table no longer shows of how the file was read. Their fixes are for opening it again.
    #[cfg_attr(feature = "typescript", tsify(type = "Message[]"))]
    pub diagnostics: Vec<Diagnostic>,
}

impl Sink for Transcript<'_> {
    fn claims(&mut self, text: &str) -> bool {
        self.intake.source.job = Job::is_in(text).then(|| text.into());
        self.intake.source.job.is_some()
    }

    fn fact(&mut self, fact: Fact) -> Result<()> {
        if matches!(&fact, Fact::Conflicts(pairs) if !pairs.is_empty()) {
            return Err(beyond_the_page(text!(
                "a table cannot show its conflicts between [items]"
            )));
        }
        self.intake.fact(fact)
    }

    fn head(&mut self, head: Head) -> Result<()> {
        let units = head.units.unwrap_or_default();
        _ = self.intake.head(head);
        self.units = if self.intake.sorter.awaits_units { units.to_vec() } else { Vec::new() };
        Ok(())
    }

    fn row(&mut self, line: u64, row: Row) -> Result<bool> {
        self.has_stray_cells |= self.intake.stray_cell(row).is_some();
        match self.intake.sort(line, row) {
            Sort::PassedOver => return Ok(false),
            Sort::Structure => {}
            Sort::Entry => _ = self.intake.enter(line, row),
        }
        if self.rows.len() == self.max_rows {
            return Err(beyond_the_page(text!("it has more than {} rows", self.max_rows)));
        }
        let (mut cells, columns) = (row.to_strings(), &self.intake.source.columns);
        let counts = columns.position(Role::Count).filter(|_| columns.table == Table::Items);
        for (column, cell) in cells.iter_mut().enumerate() {
            let is_pointed =
                || number::parse(cell).is_ok_and(|it| it.hint == Hint::Assumes(DecimalMark::Point));
            match row.kind(column) {
                CellKind::Uncomputed => *cell = UNCOMPUTED.into(),
                CellKind::Absent if Some(column) == counts => *cell = "1".into(),
                CellKind::Number if is_pointed() => self.pointed.push((self.rows.len(), column)),
                _ => {}
            }
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        self.rows.push(cells);
        Ok(true)
    }

    fn used(&self) -> &[usize] {
        self.intake.used()
    }

    fn resources(&self) -> usize {
        self.intake.resources()
    }
}

impl Transcript<'_> {
    /// The table with its header, which gets the names and the units that the format states elsewhere.
    fn into_cells(mut self) -> Cells {
        self.intake.sorter.forget_headings();
        self.intake.source.remarks.extend(self.intake.sorter.notes());
        self.intake.source.apply_unit_of_collection();
        if self.intake.marks.shows(DecimalMark::Comma) {
            self.pointed.iter().for_each(|&(row, column)| self.rows[row][column] += "0");
        }
        let columns = &self.intake.source.columns;
        let mut header: Vec<String> = columns.heads.iter().map(|it| it.text.clone()).collect();
        for (text, cell) in header.iter_mut().zip(&self.units) {
            *text = with_unit(text, headers::unit_in_cell(cell));
        }
        for (resource, column) in columns.sizes().enumerate() {
            let name = columns.resources.get(resource).unwrap_or(&header[column]);
            header[column] = with_unit(name, columns.unit_of(resource));
        }
        let width = self.rows.iter().map(Vec::len).max().filter(|_| !self.has_stray_cells);
        // A list has a second cell only for the label of its total.
        let further = if columns.is_fixed() { Role::Name.noun() } else { "" };
        header.resize(header.len().max(width.unwrap_or(0)), further.into());
        [vec![header], self.rows].concat()
    }
}

/// Turns a file of at most `max_rows` rows into a job, with `options` as a job has them. The rows are its
/// items, unless the file `is_stock` or is one that windowpack wrote.
pub fn open_as_job(
    bytes: &[u8],
    name: &str,
    options: BTreeMap<String, String>,
    is_stock: bool,
    max_rows: usize,
) -> Result<Opened> {
    let mut job = Job { windowpack_job: 1, options, ..Job::default() };
    let output = Output::of(&mut Cursor::new(bytes), name);
    if output == Some(Output::Plan) {
        return Err(error!(BeyondThePage, "it is a plan that windowpack wrote, and no job";
            "open the job that it was made for, from the list of jobs or from its file")
        .in_file(name));
    }
    let table = if is_stock || output.is_some() { Table::Stock } else { Table::Items };
    let (options, result) = job.settings();
    result?;
    let (mut items, mut bins) = (ItemRows::new(&options), BinRows::new(options.clone()));
    let schema: &mut dyn Schema = if table == Table::Stock { &mut bins } else { &mut items };
    let (words, mut source) = (Words::new(table, &options), Source::new(name, table, 0));
    let (rows, units, pointed, has_stray_cells) = Default::default();
    let intake = Intake::new(schema, &mut source);
    let mut transcript = Transcript { intake, rows, max_rows, units, pointed, has_stray_cells };
    let request = &Request { keeps_all: true, ..words.request(&options) };
    let read = detect::from_bytes(bytes, name, &mut Reader { request, sink: &mut transcript });
    read.map_err(|error| error.in_file(name))?;
    let marks = &transcript.intake.marks;
    let asks = marks.distrust_points && !marks.shows(DecimalMark::Comma);
    let cells = transcript.into_cells();
    if let Some(text) = &source.job {
        let job = Job::parse(text).map_err(|error| error.in_file(name))?;
        return Ok(Opened { job, is_saved: true, ..Opened::default() });
    }
    if cells.len() == 1 {
        return Err(error!(NoRows, "it has no rows"; "choose another file").in_file(name));
    }

    job.options.retain(|name, _| name == "decimal-mark");
    asks.then(|| job.options.entry("decimal-mark".into()).or_insert("ask".into()));
    let words = source.columns.heads.iter().map(Header::word);
    let mut resources =
        Vec::from_iter(words.filter(|it| headers::names_resource(it)).map(headers::resource_key));
    resources.dedup();
    if table == Table::Stock {
        job.stock = cells;
        job.options =
            job.options.into_iter().map(|(name, value)| (twin_of(&name), value)).collect();
        if output.is_some() {
            job.lift_trim();
        }
    } else {
        (job.name, job.items) = (name.into(), cells);
        job.keep_roles(&source.columns);
        job.state_rules(&items);
        job.task = task_of(&items, &source.columns, resources.len()).into();
    }
    let of_stock = items.stock.into_iter().flat_map(|stock| stock.reading.diagnostics);
    let notes = of_stock.filter(|it| it.level == Level::Note);
    let diagnostics = source.remarks.into_iter().map(|remark| *remark).chain(notes).collect();
    Ok(Opened { job, is_saved: false, resources, diagnostics })
}

/// Pasted text as cells, and whether it looks like a whole table, which is better opened as a file.
pub fn pasted_cells(text: &str, is_stock: bool) -> (Cells, bool) {
    let (options, table) =
        (ReadOptions::default(), if is_stock { Table::Stock } else { Table::Items });
    let cells = windowpack_table::pasted_cells(text);
    let is_whole =
        cells.is_err() || is_whole_table(text, &Words::new(table, &options).request(&options));
    (cells.unwrap_or_default(), is_whole)
}

fn beyond_the_page(cause: Text) -> Box<ReadError> {
    error!(BeyondThePage, "{}", cause; "[use the command line]")
}

fn with_unit(header: &str, unit: Option<SizeUnit>) -> String {
    let unit =
        unit.filter(|&it| headers::unit(header).is_none_or(|own| own.symbol() != it.symbol()));
    unit.map_or(header.into(), |unit| format!("{header} ({unit})"))
}

fn task_of(items: &ItemRows, columns: &Columns, resources: usize) -> &'static str {
    let first = items.spec.sizes.first().zip(items.spec.items.first());
    let in_cells = first.and_then(|(sizes, item)| sizes.measure(0, item.size()).unit());
    let in_header = headers::dimensions(columns.header(Role::Size).unwrap_or("")).first().copied();
    match in_header.or(columns.unit_of(0).or(in_cells).map(SizeUnit::dimension)) {
        _ if items.stated.fixed_bins().is_some() => "split",
        _ if columns.resources.len() > 1 => "load",
        Some(Dimension::Length) => "cut",
        Some(Dimension::Time) => "split",
        Some(_) => "load",
        None if resources > 1 => "load",
        None if items.stated.kerf.is_some() => "cut",
        None if items.is_about_tests => "split",
        None => "",
    }
}

impl Job {
    /// Names the columns that the table alone would not be read by, such as those of nested records.
    fn keep_roles(&mut self, own: &Columns) {
        if own.position(Role::Size).is_none() || !own.resources.is_empty() || own.is_fixed() {
            return;
        }
        for role in [Role::Size, Role::Count, Role::Penalty, Role::Group, Role::Name] {
            let (options, _) = self.settings();
            let mut assembly = Assembly::new(&options);
            _ = assembly.add("", &mut |reader| feed(&self.items, reader));
            let numbers = |columns: &Columns| -> Vec<usize> {
                let shown = (1..).zip(columns.shown());
                shown
                    .filter_map(|(number, column)| (column.role == Some(role)).then_some(number))
                    .collect()
            };
            if numbers(own) != numbers(&assembly.files.sources[0].columns) {
                let (setting, columns) = (role.setting(), numbers(own));
                self.apply(&Edit::Role { setting, value: "none".into(), columns });
            }
        }
    }
}
