//! Any file as a job: the reader runs as usual, and its rows are written down as they pass. A fault in a
//! cell or in the roles stops nothing here, since the page shows it in the table, where it can be mended.

use std::collections::BTreeMap;

use windowpack_core::Quantity;

use super::options::ASK;
use super::{Cells, Job, LATEST_VERSION, Roles};
use crate::error::{ReadError, Result};
use crate::read::collect::Collector;
use crate::read::columns::{Columns, Head};
use crate::read::row::{CellKind, Row};
use crate::read::stock::{self, is_written_stock};
use crate::read::{DecimalMark, ReadOptions, delimited, from_stream, headers};
use crate::units::Dimension;
use crate::units::number::{self, Hint};
use crate::{Doubt, Measure, Role, SizeUnit, StatedBin};

/// A formula without a value must not pass as the zero that stands in for it.
const UNCOMPUTED: &str = "(formula not computed)";

/// The rows of a file, as far as it has been read.
#[derive(Default)]
pub(in crate::read) struct Transcript {
    rows: Cells,
    max_rows: usize,
    /// Numbers of a workbook, such as 1.125, that would be thousands beside a decimal comma.
    pointed: Vec<(usize, usize)>,
    /// Whether a row is wider than the header because a separator was misread.
    pub has_stray_cells: bool,
    /// Set if the file is a job already.
    pub job: Option<Job>,
}

/// A file as a job.
#[derive(Debug, Default)]
pub struct Opened {
    /// What the file states. Its task is empty unless the file suggests one.
    pub job: Job,
    /// Whether the file was a job already.
    pub is_saved: bool,
    /// The usual resources that its columns name, such as weight and volume.
    pub resources: Vec<String>,
    /// What the table no longer shows of how the file was read.
    pub notes: Vec<String>,
    /// Each is settled by opening the file again with an option.
    pub doubts: Vec<Doubt>,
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
    let mut job = Job { windowpack_job: LATEST_VERSION, options, ..Job::default() };
    let (mut options, mut fault) = (ReadOptions::default(), None);
    job.apply_options(&mut options, &mut fault);
    fault.map_or(Ok(()), Err)?;
    let is_stock = is_stock || is_written_stock(bytes);
    if is_stock {
        options = ReadOptions { sheet: options.sheet.clone(), ..stock::for_bins(&options) };
    }
    let mut collector = Collector::new(&options);
    collector.transcript = Some(Transcript { max_rows, ..Transcript::default() });
    from_stream(&mut &*bytes, bytes.len(), name, &mut collector).map_err(|it| it.in_file(name))?;
    let mut transcript = collector.transcript.take().unwrap_or_default();
    if let Some(job) = transcript.job {
        return Ok(Opened { job, is_saved: true, ..Opened::default() });
    }
    if !collector.placement.conflicts.is_empty() || transcript.rows.is_empty() {
        let error = match transcript.rows.is_empty() {
            true => ReadError::new("it has no rows", "choose another file"),
            false => beyond_the_page("a table cannot show its conflicts between items"),
        };
        return Err(error.in_file(name));
    }

    job.options.retain(|name, _| name == "decimal-mark");
    if collector.marks.shows(DecimalMark::Comma) {
        transcript.pointed.iter().for_each(|&(row, column)| transcript.rows[row][column] += "0");
    } else if collector.marks.distrust_points && !is_stock {
        job.options.entry("decimal-mark".into()).or_insert(ASK.into());
    }
    let words = collector.columns.heads.iter().map(Head::word);
    let mut resources =
        Vec::from_iter(words.filter(|it| headers::names_resource(it)).map(headers::resource_key));
    resources.dedup();
    let mut header = header_of(&collector.columns);
    let width = transcript.rows.iter().map(Vec::len).max().filter(|_| !transcript.has_stray_cells);
    // A list has a second cell only for the label of its total.
    let further = if collector.columns.is_fixed() { Role::Name.noun() } else { "" };
    header.resize(header.len().max(width.unwrap_or(0)), further.into());
    transcript.rows.insert(0, header);
    if is_stock {
        job.stock = transcript.rows;
    } else {
        (job.name, job.items) = (name.into(), transcript.rows);
        job.keep_roles(&collector);
        job.state_rules(&collector);
        job.task = task_of(&collector, resources.len()).into();
    }
    collector.note_passed_over();
    let doubts = collector.columns.doubts.into_iter().filter(|it| it.column.is_none());
    Ok(Opened { job, is_saved: false, resources, notes: collector.notes, doubts: doubts.collect() })
}

/// Pasted text as cells, and whether it looks like a whole table, which is better opened as a file.
pub fn pasted_cells(text: &str, is_stock: bool) -> (Cells, bool) {
    let options = ReadOptions::default();
    let options = if is_stock { stock::for_bins(&options) } else { options };
    let cells = delimited::cells(text);
    let is_whole = cells.is_err() || delimited::is_whole_table(text, &options);
    (cells.unwrap_or_default(), is_whole)
}

fn beyond_the_page(cause: &str) -> Box<ReadError> {
    ReadError::new(cause, "use the command line")
}

/// The headers, with the names and the units that the format states elsewhere.
fn header_of(columns: &Columns) -> Vec<String> {
    let mut header: Vec<String> = columns.heads.iter().map(|it| it.text.clone()).collect();
    for (resource, column) in columns.sizes().enumerate() {
        header[column] = columns.resources.get(resource).unwrap_or(&header[column]).clone();
        header[column] = with_unit(&header[column], columns.unit_of(resource));
    }
    header
}

fn with_unit(header: &str, unit: Option<SizeUnit>) -> String {
    let unit =
        unit.filter(|&it| headers::unit(header).is_none_or(|own| own.symbol() != it.symbol()));
    unit.map_or(header.into(), |unit| format!("{header} ({unit})"))
}

/// Three decimals could be taken for thousands, so they get a fourth.
fn written(value: &Quantity, unit: Option<&str>) -> String {
    let number = crate::Notation::plain().exact_number(value);
    unit.map_or(number.clone(), |unit| format!("{number} {unit}"))
}

fn measure(it: &Measure) -> String {
    written(&it.number.value, it.unit().map(SizeUnit::symbol))
}

fn stock_cells(bins: &[StatedBin], bin_cost: Option<&Quantity>) -> Cells {
    let row = |bin: &StatedBin| -> Vec<(String, Option<String>)> {
        let named = bin.resources.iter().chain(&bin.extras).map(|it| (&*it.0, &it.1));
        let plain = bin.resources.is_empty().then_some(("Capacity", &bin.capacity));
        let per = bin.cost_per.as_ref().map_or(String::new(), |it| format!("/{}", measure(it)));
        let cost = bin.cost.as_ref().map(|it| written(it.value(), it.currency()) + &per);
        let cells = plain.into_iter().chain(named).map(|(name, it)| (name, Some(measure(it))));
        let cells = cells.chain([
            ("Price", cost.or(bin_cost.map(|it| written(it, None)))),
            ("In stock", bin.count.map(|it| it.to_string())),
            ("Name", bin.name.clone()),
            ("Group", bin.group.clone()),
            ("Trim", bin.trim.as_ref().map(measure)),
        ]);
        cells.map(|(header, cell)| (header.into(), cell)).collect()
    };
    let rows: Vec<_> = bins.iter().map(row).collect();
    let Some(first) = rows.first() else { return Vec::new() };
    let is_shown = |&at: &usize| at + 3 < first.len() || rows.iter().any(|it| it[at].1.is_some());
    let shown: Vec<usize> = (0..first.len()).filter(is_shown).collect();
    let header = shown.iter().map(|&at| first[at].0.clone()).collect();
    let cells = |row: &Vec<(_, Option<String>)>| {
        shown.iter().map(|&at| row[at].1.clone().unwrap_or_default()).collect()
    };
    [header].into_iter().chain(rows.iter().map(cells)).collect()
}

fn task_of(collector: &Collector, resources: usize) -> &'static str {
    let (columns, sizes) = (&collector.columns, &collector.sizes[0]);
    let in_cells = collector.items.first().and_then(|it| sizes.measure(0, it.size()).unit());
    let in_header = headers::dimensions(columns.header(Role::Size).unwrap_or("")).first().copied();
    match in_header.or(columns.size_unit.or(in_cells).map(SizeUnit::dimension)) {
        _ if collector.bin_count().is_some() => "split",
        _ if columns.resources.len() > 1 => "load",
        Some(Dimension::Length) => "cut",
        Some(Dimension::Time) => "split",
        Some(_) => "load",
        None if resources > 1 => "load",
        None if collector.stated.kerf.is_some() => "cut",
        None if collector.is_about_tests => "split",
        None => "",
    }
}

impl Job {
    /// Names the columns that the table alone would not be read by, such as those of nested records.
    fn keep_roles(&mut self, collector: &Collector) {
        let (own, options) = (&collector.columns, ReadOptions::default());
        if own.position(Role::Size).is_none() || !own.resources.is_empty() || own.is_fixed() {
            return;
        }
        for role in [Role::Size, Role::Count, Role::Penalty, Role::Group, Role::Name] {
            let (mut options, mut roles) = (options.clone(), Roles::default());
            let [table, _] = self.apply_options(&mut options, &mut None);
            let _ = Collector::new(&options).read_cells("", &self.items, &table, &mut roles);
            let numbers = |columns: &[crate::Column]| -> Vec<String> {
                let own = (1..).zip(columns).filter(|it| it.1.role == Some(role));
                own.map(|(number, _): (usize, _)| number.to_string()).collect()
            };
            let wanted = numbers(&own.shown());
            if wanted != numbers(&roles.columns) {
                let choice = if wanted.is_empty() { "none".into() } else { wanted.join(",") };
                self.options.insert(ReadOptions::flag(role)[2..].into(), choice);
            }
        }
    }

    /// Takes over the bins and the rules that the file states beside its items.
    fn state_rules(&mut self, collector: &Collector) {
        let (stated, bins) = (&collector.stated, collector.stated_bins());
        let capacity = |bin: &StatedBin| match &bin.resources[..] {
            [] => measure(&bin.capacity),
            named => Vec::from_iter(named.iter().map(|it| format!("{}={}", it.0, measure(&it.1))))
                .join(","),
        };
        let is_cap = collector.bin_count().is_some() && stated.bins.is_none();
        let speeds = stated.speeds.as_ref().map(|it| it.iter().map(Quantity::to_string));
        let rules = [
            ("capacity", bins.first().filter(|_| is_cap).map(capacity)),
            ("bin-count", collector.bin_count().map(|it| it.to_string())),
            ("speeds", speeds.map(|it| Vec::from_iter(it).join(", "))),
            ("max-items", stated.max_items.map(|it| it.to_string())),
            ("kerf", stated.kerf.as_ref().map(measure)),
            ("trim", stated.trim.as_ref().map(measure)),
        ];
        self.options.extend(rules.into_iter().filter_map(|it| Some((it.0.into(), it.1?))));
        if !is_cap {
            self.stock = stock_cells(&bins, stated.bin_cost.as_ref());
        }
    }
}

impl Transcript {
    /// Replaces a cell of the row of `item`, in a format where no row can be at fault.
    pub fn correct(&mut self, item: usize, column: usize, value: &Quantity) {
        self.rows[item][column] = written(value, None);
    }
}

impl Collector<'_> {
    /// Writes `row` down, if a transcript is wanted.
    pub fn transcribe(&mut self, row: &(impl Row + ?Sized)) -> Result<()> {
        let Some(Transcript { rows, max_rows, pointed, .. }) = &mut self.transcript else {
            return Ok(());
        };
        if rows.len() == *max_rows {
            return Err(beyond_the_page(&format!("it has more than {max_rows} rows")));
        }
        let mut cells = row.to_strings();
        for (column, cell) in cells.iter_mut().enumerate() {
            let is_pointed =
                || number::parse(cell).is_ok_and(|it| it.hint == Hint::Assumes(DecimalMark::Point));
            match row.kind(column) {
                CellKind::Uncomputed => *cell = UNCOMPUTED.into(),
                CellKind::Number if is_pointed() => pointed.push((rows.len(), column)),
                _ => {}
            }
        }
        while cells.pop_if(|it| it.is_empty()).is_some() {}
        rows.push(cells);
        Ok(())
    }

    /// Passes a fault on, unless a transcript is wanted.
    pub fn unless_transcribing(&self, result: Result<()>) -> Result<()> {
        if self.transcript.is_some() { Ok(()) } else { result }
    }

    /// Moves a row of units into the headers of a transcript.
    pub fn transcribe_units(&mut self, units: &[String]) {
        let heads = self.columns.heads.iter_mut().filter(|_| self.transcript.is_some());
        for (head, cell) in heads.zip(units) {
            *head = Head::from(with_unit(&head.text, headers::unit_in_cell(cell)));
        }
    }
}
