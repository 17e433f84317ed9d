//! A job: the web page's two tables as they were typed, with its options. The page solves what is read
//! here, so the command line finds the same problem in the saved file. `docs/web.md` has the format.

mod options;
mod transcript;

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::collect::Collector;
use super::columns::{Columns, Head};
use super::row::{EVIDENCE_ROWS, Row};
use super::{Input, ReadOptions, StockTable, stock, table};
use crate::error::{ReadError, Result};
use crate::stored::check_version_up_to;
use crate::{Column, Reading, Role, StatedBin};
use options::TableOptions;

pub(super) use transcript::Transcript;
pub use transcript::{Opened, open_as_job, pasted_cells};

/// The first key of a job, whose value is the version of the format.
const KEY: &str = "\"windowpack_job\"";
const LATEST_VERSION: u32 = 1;
/// What errors call the two tables.
const ITEMS: &str = "items";
const STOCK: &str = "stock";

/// A table as its cells. The first row is the header.
type Cells = Vec<Vec<String>>;

/// All that states a problem in the web page.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Job {
    /// The version of the format.
    pub windowpack_job: u32,
    /// What reports call it.
    pub name: String,
    /// The form in which the page shows it: `cut`, `load` or `split`.
    pub task: String,
    /// By the names of the command line's options.
    pub options: BTreeMap<String, String>,
    /// The kinds of bin. It is empty if the options state the bins.
    pub stock: Cells,
    /// The items.
    pub items: Cells,
}

/// What the columns of a job's table were taken for.
#[derive(Debug, Default)]
pub struct Roles {
    /// Empty if no roles could be given out.
    pub columns: Vec<Column>,
    /// The name and the column of each resource, if they have names.
    pub resources: Vec<(String, usize)>,
}

/// How a job was understood. The roles are known even if a cell is at fault.
#[derive(Debug)]
pub struct JobReading {
    /// Of the items.
    pub items: Roles,
    /// Of the stock.
    pub stock: Roles,
    /// The stock's own notes and doubts.
    pub of_stock: Reading,
    /// An error names `items`, `stock` or an option as its file.
    pub input: Result<Input>,
}

impl Roles {
    fn of(columns: &Columns) -> Self {
        let resources = columns.resources.iter().cloned().zip(columns.sizes()).collect();
        Self { columns: columns.shown(), resources }
    }
}

impl Job {
    /// Whether `text` is a job. Other JSON may well hold the key, but not among its outermost.
    pub(super) fn is_in(text: &str) -> bool {
        text.contains(KEY) && Self::version_in(text).is_some()
    }

    fn version_in(text: &str) -> Option<u32> {
        let keys: BTreeMap<String, &serde_json::value::RawValue> =
            serde_json::from_str(text).ok()?;
        keys.get(KEY.trim_matches('"')).map(|it| it.get().parse().unwrap_or(0))
    }

    /// Reads a job from its JSON.
    pub fn parse(text: &str) -> Result<Self> {
        let invalid = |cause: &dyn Display| {
            ReadError::new(
                format!("this is not a valid job: {cause}"),
                "save it from the page again",
            )
        };
        let version = Self::version_in(text).filter(|&it| it > 0);
        let version =
            version.ok_or_else(|| invalid(&format!("{KEY} must be a version such as 1")))?;
        check_version_up_to(version, LATEST_VERSION)?;
        serde_json::from_str(text).map_err(|error| invalid(&error))
    }

    /// Reads the tables. What `given` sets overrides the job's options.
    pub fn read(&self, given: &ReadOptions) -> JobReading {
        let (mut options, mut fault) = (given.clone(), None);
        let [of_items, of_stock] = self.apply_options(&mut options, &mut fault);
        let (mut items, mut stock, mut stock_reading) = Default::default();
        if !self.stock.is_empty() && !given.has_bins() {
            match self.read_stock(&options, &of_stock, &mut stock) {
                Ok(StockTable { bins, reading, .. }) => {
                    state_bins(bins, &mut options);
                    stock_reading = reading;
                }
                Err(error) => _ = fault.get_or_insert(error.in_file(STOCK)),
            }
        }
        let mut collector = Collector::new(&options);
        if !self.stock.is_empty() && given.has_bins() {
            collector.notes.push("the options replace the bins that the file states".into());
        }
        collector.notes.extend(self.bin_cost(given).and_then(|cost| cost.comma_note("bin cost")));
        let input =
            collector.read_cells(ITEMS, &self.items, &of_items, &mut items).and_then(|()| {
                collector.divide_totals(&of_items.totals);
                // Reports would take what stands before a slash for a folder.
                collector
                    .finish(&self.name.replace('/', "∕").replace('\\', "∖"))
                    .map_err(|error| error.in_file(ITEMS))
            });
        let input = fault.map_or(input, Err).map(|mut input| {
            input.wants_few_patterns = self.options.contains_key(options::FEW_PATTERNS);
            input
        });
        // The stock's further numbers are resources only if the items have them too.
        if input.is_ok() {
            let is_idle =
                |it: &mut (String, usize)| items.resources.iter().all(|own| own.0 != it.0);
            let first = stock.resources.first().map(|it| it.1);
            for (_, column) in stock.resources.extract_if(.., is_idle) {
                stock.columns[column].role.take_if(|it| *it == Role::Size && first != Some(column));
            }
        }
        JobReading { items, stock, of_stock: stock_reading, input }
    }

    fn read_stock(
        &self,
        of_items: &ReadOptions,
        table: &TableOptions,
        roles: &mut Roles,
    ) -> Result<StockTable> {
        let mut options = stock::for_bins(of_items);
        table.choose_columns(&mut options);
        let mut collector = Collector::new(&options);
        collector.read_cells(STOCK, &self.stock, table, roles)?;
        let columns = &collector.source_of(0).columns;
        if collector.items.is_empty() {
            let error = ReadError::new("there is no stock", "give at least one capacity");
            let column = columns.describe(columns.position(Role::Size).unwrap_or(0));
            return Err(error.on_line(2).in_column(&column));
        }
        collector.finish_bins(STOCK)
    }
}

/// One kind that states nothing but its capacity stands for `--capacity`, so the cost counts the bins.
fn state_bins(bins: Vec<StatedBin>, options: &mut ReadOptions) {
    let is_bare = |it: &StatedBin| {
        *it == StatedBin { resources: it.resources.clone(), ..StatedBin::new(it.capacity.clone()) }
    };
    match &bins[..] {
        [only] if is_bare(only) => options.state_capacity(only.clone()),
        _ => options.bins = Some(bins),
    }
}

/// The page shows one role for each column, so a second would go unseen.
fn ensure_one_role(columns: &Columns) -> Result<()> {
    let clash = [Role::Count, Role::Penalty].into_iter().find_map(|role| {
        Some((role, columns.sizes().find(|&it| Some(it) == columns.position(role))?))
    });
    clash.map_or(Ok(()), |(role, column)| {
        let cause = format!("this column is both a size and the {}", columns.noun(role));
        let error = ReadError::new(cause, "give one of the two roles to another column");
        Err(error.in_column(&columns.describe(column)))
    })
}

impl Collector<'_> {
    /// Reads a job that is all of the input, in place of any rows.
    pub fn read_job(&mut self, text: &str, name: &str) -> Result<()> {
        let job = Job::parse(text)?;
        if let Some(transcript) = &mut self.transcript {
            transcript.job = Some(job);
            return Ok(());
        }
        let JobReading { of_stock, input, .. } = job.read(self.options);
        let mut input = input.map_err(|error| error.within(name))?;
        input.reading.notes.extend(of_stock.notes.iter().map(|note| format!("{STOCK}: {note}")));
        input.reading.add_doubts(of_stock.doubts);
        if input.reading.source.is_empty() {
            input.reading.source = crate::printable(name).into();
        }
        input.notes = input.reading.remarks();
        self.job = Some(input);
        Ok(())
    }

    /// The header is known, so a row's line is its number in the table, with the header as the first.
    fn read_cells(
        &mut self,
        name: &str,
        cells: &Cells,
        options: &TableOptions,
        roles: &mut Roles,
    ) -> Result<()> {
        let mut rows = (1..).zip(cells).map(|(line, row)| {
            let cell = |at: usize| if options.unused.contains(&at) { "" } else { &*row[at] };
            (line, (0..row.len()).map(cell).collect::<Vec<&str>>())
        });
        let header = rows.next().map(|it| it.1.to_strings()).unwrap_or_default();
        let rows = rows.filter(|it| !it.1.is_blank());
        let sample = rows.clone().take(EVIDENCE_ROWS).map(|(line, row)| (line, row.to_sample()));
        self.marks.distrust_points = options.distrusts_points;
        self.read_source(name, false, |collector| {
            let heads = header.into_iter().map(Head::from).collect();
            collector.choose_columns(heads, &sample.collect::<Vec<_>>())?;
            *roles = Roles::of(&collector.columns);
            ensure_one_role(&collector.columns)?;
            rows.into_iter().try_for_each(|(line, row)| {
                table::check_width(line, &row[..], collector)?;
                collector.push(line, &row[..])
            })
        })
    }

    /// Turns the sizes in these columns from those of a whole row into those of one piece.
    fn divide_totals(&mut self, totals: &[usize]) {
        let sizes = self.sources[0].columns.sizes().enumerate();
        for (resource, _) in sizes.filter(|it| totals.contains(&it.1)) {
            for item in &mut self.items {
                let mut sizes = item.sizes().to_vec();
                if let Some(each) = sizes[resource].checked_div(&item.count().into()) {
                    sizes[resource] = each;
                }
                *item = item.clone().with_sizes(sizes);
            }
        }
    }
}
