//! Reading a job's two tables, by the same steps as files.

use windowpack_diagnostic::{Code, ReadError, Remark, Result, Table, error, note, printable};
use windowpack_spec::earlier::PlanTable;
use windowpack_spec::{ReadOptions, Reading, Role, StatedBin};
use windowpack_table::reader::{Head, Layout, Reader, same_header};
use windowpack_table::row::{EVIDENCE_ROWS, Row, TextRow};

use super::file::{Cells, Job};
use crate::assembly::Assembly;
use crate::earlier::read_plan;
use crate::outcome::Outcome;
use crate::source::Source;
use crate::stock::{Stock, in_stock};

/// What errors call the two tables.
const ITEMS: &str = "items";
const STOCK: &str = "stock";

impl Job {
    /// Reads the tables. What `given` sets overrides the job's options.
    pub fn read(&self, given: &ReadOptions) -> Outcome {
        self.read_in("", Vec::new(), given)
    }

    /// The same for the job in a `file`, about which there are these `notes`.
    pub(crate) fn read_in(
        &self,
        file: &str,
        mut notes: Vec<Remark>,
        given: &ReadOptions,
    ) -> Outcome {
        let (mut options, mut result) = self.options_under(given);
        result = result.and(self.state_workers(&mut options));
        if !self.earlier.is_empty() && given.earlier.is_none() {
            let plan = read_plan(self.earlier.as_bytes(), "the earlier plan");
            result =
                result.and(plan.map(|plan| {
                    options.earlier = Some(PlanTable { is_of_job: true, ..plan }.into())
                }));
        }
        let stock =
            (!self.stock.is_empty() && !given.has_bins()).then(|| self.read_stock(&options, given));
        match stock.as_ref().map(|stock| stock.bins.clone()) {
            Some(Ok(bins)) => {
                state_bins(bins, self.items.first().map_or(&[], |it| it), &mut options)
            }
            Some(Err(error)) => result = result.and(Err(error)),
            None if self.stock.is_empty() => {}
            None => notes
                .push(note!(ReplacedBins; "the options replace the [bins] that the file states")),
        }
        let mut assembly = Assembly::new(&options);
        assembly.rows.spec.remarks = notes;
        let added = assembly.add(ITEMS, &mut |reader| feed(&self.items, reader));
        let result = result.and(ensure_one_role(&assembly.files.sources[0])).and(added);
        let Outcome { mut reading, input, .. } = assembly.finish(ITEMS, result);
        reading.source = Self::source(&self.name, file);

        let input = input
            .map(|mut input| {
                input.task.clone_from(&self.task);
                input
            })
            .map_err(|error| {
                let within = |part: &String| {
                    if file.is_empty() { part.clone() } else { format!("{file}, {part}") }
                };
                at_bin(error, stock.as_ref()).at(|at| at.file = at.file.as_ref().map(within))
            });
        let stock = stock.map(|stock| {
            if input.is_ok() { without_idle(stock.reading, &reading) } else { stock.reading }
        });
        Outcome::new(reading, input).with_stocks(stock, &options)
    }

    /// What a reading calls the job with this `name`, or without one its `file`.
    pub fn source(name: &str, file: &str) -> String {
        // Reports would take what stands before a slash for a folder.
        let name = name.replace('/', "∕").replace('\\', "∖");
        printable(if name.is_empty() { file } else { &name }).into()
    }

    fn options_under(&self, given: &ReadOptions) -> (ReadOptions, Result<()>) {
        let (mut own, result) = self.settings();
        // A column that the caller chooses is in use, whatever the job says.
        for choice in given.columns(Role::ALL).into_iter().flat_map(|it| it.split(',')) {
            let header = |number: usize| self.items.first()?.get(number - 1);
            let is_named = |number| header(number).is_some_and(|it| same_header(choice, it.trim()));
            own.unused_columns
                .retain(|&number| choice.trim().parse() != Ok(number) && !is_named(number));
        }
        own.frozen.take_if(|_| given.earlier.is_some());
        let mut options = given.clone().or(own);
        // The stock is read first, and finds the column that meets a need by its header.
        for (choice, _) in &mut options.needs_columns {
            let headers = self.items.first().map_or(&[][..], |it| it);
            let header =
                choice.parse().ok().and_then(|number: usize| headers.get(number.checked_sub(1)?));
            let is_only = |own: &&String| {
                headers.iter().filter(|it| same_header(it.trim(), own.trim())).count() == 1
            };
            header
                .filter(is_only)
                .filter(|it| it.contains(char::is_alphabetic))
                .inspect(|it| *choice = it.trim().into());
        }
        (options, result)
    }

    fn read_stock(&self, options: &ReadOptions, given: &ReadOptions) -> Stock {
        let read = |options| Stock::read(STOCK, options, &mut |reader| feed(&self.stock, reader));
        let (own, mut unchosen) =
            (options.for_table(Table::Stock), options.for_table(Table::Stock));
        // A job may name just the last column that was made a limit, and that must not put an end to the others.
        let is_tied =
            options.size_column.as_ref().is_some_and(|choice| choice.parse::<usize>().is_ok());
        let is_noted = !is_tied
            && given.for_table(Table::Stock).size_column.is_none()
            && unchosen.size_column.take().is_some_and(|choice| !choice.contains(','));
        let several =
            is_noted.then(|| read(unchosen)).filter(|it| !it.source.columns.resources.is_empty());
        let Stock { source, reading, bins } = several.unwrap_or_else(|| read(own));
        let bins = ensure_one_role(&source)
            .map_err(|error| in_stock(error, STOCK))
            .and(bins)
            .and_then(|bins| {
                let error =
                    error!(NoRows, "there is no stock"; "give at least one [capacity]").on_line(2);
                let error =
                    source.columns.at(source.columns.position(Role::Size).unwrap_or(0), error);
                if bins.is_empty() { Err(in_stock(error, STOCK)) } else { Ok(bins) }
            });
        Stock { source, reading, bins }
    }
}

/// The header is known, so a row's line is its number in the table, with the header as the first.
pub(super) fn feed(cells: &Cells, reader: &mut Reader) -> Result<()> {
    let mut rows =
        (1..).zip(cells).map(|(line, row)| (line, Vec::from_iter(row.iter().map(|it| &**it))));
    let header = rows.next().map(|(_, cells)| Row::Texts(&cells).to_strings()).unwrap_or_default();
    let mut rows = rows.filter(|(_, cells)| !Row::Texts(cells).is_blank());
    let sample = rows.clone().take(EVIDENCE_ROWS);
    let sample = Vec::from_iter(
        sample.map(|(line, cells)| TextRow { line, cells: Row::Texts(&cells).to_sample() }),
    );
    let headers = header.into_iter().map(Into::into).collect();
    reader.sink.head(Head {
        layout: Layout::Separated,
        headers,
        sample: &sample,
        ..Head::default()
    })?;
    rows.try_for_each(|(line, cells)| reader.sink.row(line, Row::Texts(&cells)).map(drop))
}

/// One kind that states nothing but its capacity stands for `--capacity`, so the cost counts the bins.
/// The items have these `headers`.
fn state_bins(bins: Vec<StatedBin>, headers: &[String], options: &mut ReadOptions) {
    let is_bare = |bin: &StatedBin| {
        let mut bare = StatedBin::new(bin.capacity.clone());
        bare.resources.clone_from(&bin.resources);
        *bin == bare && headers.iter().all(|header| bin.row.label(header).is_none())
    };
    match &bins[..] {
        [only] if is_bare(only) && options.needs_columns.is_empty() => {
            options.state_capacity(only.clone())
        }
        _ => options.bins = Some(bins),
    }
}

/// The page shows one role for each column, so a second would go unseen.
fn ensure_one_role(Source { columns, name, .. }: &Source) -> Result<()> {
    for role in [Role::Count, Role::Penalty] {
        if let Some(column) = columns.sizes().find(|&it| Some(it) == columns.position(role)) {
            let error = error!(AmbiguousColumn, "this column is both [a size] and the {}", columns.term(role);
                "give one of the two roles to another column");
            return Err(columns.at(column, error).in_file(name));
        }
    }
    Ok(())
}

/// Moves an error about a kind of bin to its cell in the `stock`, or without one to the capacity.
fn at_bin(error: Box<ReadError>, stock: Option<&Stock>) -> Box<ReadError> {
    let Some(bin) = error.at.bin else { return error };
    let Some(Stock { source, .. }) = stock else { return error.at_setting("capacity") };
    let resource =
        source.columns.resources.iter().position(|it| Some(it) == error.at.resource.as_ref());
    let position = match error.code {
        Code::UnusableRate | Code::BadCell => source.columns.position(Role::Penalty),
        Code::BadSetting => source.columns.position(Role::Trim),
        _ => source.columns.sizes().nth(resource.unwrap_or(0)),
    };
    let error = source
        .columns
        .at(position.unwrap_or(0), error)
        .at(|at| at.line = source.lines.get(bin).map(|&line| line.into()));
    error.at(|at| (at.table, at.file) = (Table::Stock, Some(STOCK.into())))
}

/// The stock's further numbers are resources only if the items have them too.
fn without_idle(mut stock: Reading, items: &Reading) -> Reading {
    let named = stock.columns.iter_mut().filter(|column| column.resource.is_some());
    for (index, column) in named.enumerate() {
        if items.columns.iter().all(|own| own.resource != column.resource) {
            column.resource = None;
            column.role.take_if(|role| *role == Role::Size && index > 0);
        }
    }
    stock
}
