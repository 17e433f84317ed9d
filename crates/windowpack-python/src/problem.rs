//! From the package's normalized arguments to an instance and options.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use windowpack::{Groups, Instance, InstanceBuilder, InstanceError, Item, Options, Quantity};
use windowpack_io::internal::{Resolved, Rules, Sizes, UnlikeUnits};
use windowpack_io::internal::{
    capacities_of, find_resource, resolve, resource_names, unit_of_header,
};
use windowpack_io::internal::{parse_cost, plausibility_note, stock_notes, to_bins};
use windowpack_io::{Names, Notation, StatedBin};

use crate::numbers::{BadRow, Numbers};

/// Reads the attributes of `windowpack._problem.Problem`.
#[derive(FromPyObject)]
pub struct Problem<'py> {
    sizes: Numbers<'py>,
    more_sizes: Vec<Numbers<'py>>,
    resources: Vec<String>,
    headers: Vec<String>,
    counts: Numbers<'py>,
    penalties: Option<Numbers<'py>>,
    groups: Option<Vec<String>>,
    capacity: Option<String>,
    bins: Option<Vec<BinRow>>,
    keep_offcuts: Option<String>,
    bin_count: Option<u64>,
    balance: bool,
    bin_multiple: Option<u64>,
    max_items: Option<u64>,
    bin_cost: String,
    kerf: String,
    trim: Option<String>,
    round_up: Option<String>,
    size_unit: Option<String>,
    oversize: String,
    rules: Option<Placement>,
}

pyo3::create_exception!(_native, BadRules, PyValueError, "Placement rules that cannot be kept.");

/// Reads a `windowpack._placement.Rules`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Placement {
    together: Vec<String>,
    apart: Vec<String>,
    conflicts: Vec<(usize, usize)>,
    pins: Vec<Option<u64>>,
    speeds: Option<Vec<String>>,
}

impl Placement {
    fn apply(&self, mut builder: InstanceBuilder) -> PyResult<InstanceBuilder> {
        if let Some(speeds) = &self.speeds {
            let speeds: PyResult<Vec<_>> = speeds.iter().map(|it| option("a speed", it)).collect();
            builder = builder.speeds(speeds?);
        }
        let builder = builder.together(&self.together).apart(&self.apart);
        Ok(builder.conflicts(self.conflicts.iter().copied()).pins(self.pins.iter().copied()))
    }
}

/// Reads a `windowpack._bins.BinRow`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct BinRow {
    /// May hold the count and the cost too, as on the command line.
    capacity: String,
    cost: Option<String>,
    count: Option<u64>,
    name: Option<String>,
    group: Option<String>,
    /// Rows from before version 5 of the pickle lack it.
    #[pyo3(default)]
    trim: Option<String>,
}

impl BinRow {
    fn read(&self) -> Result<StatedBin, String> {
        let mut bin: StatedBin = self.capacity.parse()?;
        if bin.cost.is_some() && self.cost.is_some() || bin.count.is_some() && self.count.is_some()
        {
            return Err("it states its cost or its count twice".into());
        }
        if let Some(cost) = &self.cost {
            bin = bin.with_cost(cost).map_err(|fault| format!("the cost {cost}: {fault}"))?;
        }
        let trim = self
            .trim
            .as_ref()
            .map(|it| it.parse().map_err(|fault| format!("the trim {it}: {fault}")));
        (bin.trim, bin.count) = (trim.transpose()?, bin.count.or(self.count));
        (bin.name, bin.group) = (self.name.clone(), self.group.clone());
        Ok(bin)
    }
}

/// A problem as it was understood.
pub struct Reading {
    pub instance: Instance,
    pub notation: Notation,
    pub bin_names: Names,
    pub notes: Vec<String>,
    /// The notes that tell of a guess.
    pub guesses: Vec<String>,
}

fn option<T: FromStr<Err: Display>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|error| PyValueError::new_err(format!("{name} is {text}: {error}")))
}

fn optional<T: FromStr<Err: Display>>(name: &str, text: Option<&str>) -> PyResult<Option<T>> {
    text.map(|text| option(name, text)).transpose()
}

impl Problem<'_> {
    pub fn read(&self) -> PyResult<Reading> {
        let (mut written, mut columns, mut size_comma) = (Vec::new(), Vec::new(), None);
        for (resource, column) in [&self.sizes].into_iter().chain(&self.more_sizes).enumerate() {
            let (mut sizes, header) = (Sizes::default(), self.headers.get(resource));
            sizes.declared = optional("size_unit", self.size_unit.as_deref())?
                .or(header.and_then(|it| unit_of_header(it)));
            let (column, comma) = column.parse_sizes(&self.label(resource), &mut sizes)?;
            size_comma = size_comma.or(comma);
            written.push(sizes);
            columns.push(column);
        }
        let (mut items, sizes_have_units) =
            (self.items(columns)?, written.iter().any(Sizes::has_units));
        let bins = self.bins.iter().flatten().enumerate().map(|(index, bin)| {
            bin.read().map_err(|fault| PyValueError::new_err(format!("bins[{index}]: {fault}")))
        });
        let bins: Vec<StatedBin> = bins.collect::<PyResult<_>>()?;
        let capacity = match self.capacity.as_deref() {
            Some(text) if !self.resources.is_empty() => Some(option("capacity", text)?),
            text => optional("capacity", text)?.map(StatedBin::new),
        };
        let stated = if self.bins.is_some() { &bins[..] } else { capacity.as_slice() };
        let capacities = capacities_of(stated, &self.resources).map_err(PyValueError::new_err)?;
        let (kerf, round_up) =
            (option("kerf", &self.kerf)?, optional("round_up", self.round_up.as_deref())?);
        let min_offcut = optional("keep_offcuts", self.keep_offcuts.as_deref())?;
        let trim = optional("trim", self.trim.as_deref())?;
        let rules = Rules {
            capacities: &capacities,
            kerf: Some(&kerf),
            round_up: round_up.as_ref(),
            min_offcut: min_offcut.as_ref(),
            trim: trim.as_ref(),
        };
        let bin_cost = parse_cost(&self.bin_cost).map_err(|error| {
            PyValueError::new_err(format!("bin_cost is {}: {error}", self.bin_cost))
        })?;
        let commas = rules.comma_notes().chain(size_comma).chain(bin_cost.comma_note("bin cost"));
        let mut guesses: Vec<String> =
            commas.map(|it| it.replace("give --bin for each", "pass bins")).collect();
        let resolved = resolve(&self.resources, written, &mut items, rules)
            .map_err(|it| self.unlike_units(it))?;
        let builder = if self.bins.is_none() {
            let builder = match resolved.capacities.is_empty() {
                true => Instance::with_bin_count(1),
                false => Instance::with_capacities(resolved.capacities.clone()),
            };
            builder.bin_cost(bin_cost.value().clone())
        } else {
            let (bins, notes) = to_bins(&bins, &resolved).map_err(PyValueError::new_err)?;
            guesses.extend(notes);
            Instance::with_bins(bins)
        };
        let Resolved { kerf, round_up, min_offcut, trim, mut notation, notes, .. } = resolved;
        let costs = bins.iter().filter_map(|bin| bin.cost.as_ref()).chain([&bin_cost]);
        guesses.extend(notation.adopt_money(costs, None));

        let groups = Groups::from_iter(self.groups.iter().flatten());
        if groups.names().len() > 1 && groups.names().contains(&String::new()) {
            guesses.push("some items have no group; they form one group of their own".into());
        }
        let builder = builder
            .items(items)
            .resources(&self.resources)
            .groups(groups)
            .max_items(self.max_items)
            .keep_offcuts(min_offcut)
            .bin_count(self.bin_count)
            .balance(self.balance)
            .bin_multiple(self.bin_multiple)
            .kerf(kerf)
            .trim(trim)
            .round_up(round_up)
            .oversize(option("oversize", &self.oversize)?);
        let builder = self.rules.iter().try_fold(builder, |builder, rules| rules.apply(builder))?;
        let instance = builder.build().map_err(|error| self.explain(error, &notation))?;

        let remarks = notes.into_iter().chain(plausibility_note(&instance, &notation));
        let remarks = remarks.map(|note| note.replace("--size-unit", "size_unit"));
        let mut notes: Vec<String> = guesses.iter().cloned().chain(remarks).collect();
        // Plain numbers leave nothing to guess, and in a program they are bytes beside "4.7GB".
        let is_guess = |at| {
            notation.of(at).unit().is_some_and(|unit| sizes_have_units || unit.to_string() != "B")
        };
        if (0..instance.resource_count()).any(is_guess) {
            guesses.clone_from(&notes);
        }
        notes.extend(stock_notes(&instance));
        let bin_names = bins.iter().map(|bin| bin.name.as_deref().unwrap_or("")).collect();
        Ok(Reading { instance, notation, bin_names, notes, guesses })
    }

    /// What messages call the sizes of a resource.
    fn label(&self, resource: usize) -> String {
        self.headers.get(resource).map_or("sizes".into(), |header| format!("sizes['{header}']"))
    }

    fn items(&self, mut columns: Vec<Vec<Option<Quantity>>>) -> PyResult<Vec<Item>> {
        let sizes = columns.remove(0);
        let penalties = self.penalties.as_ref().map(|it| it.parse("penalties")).transpose()?;
        let mut penalties = penalties.unwrap_or_default().into_iter();
        let rows = sizes.into_iter().zip(self.counts.parse("counts")?);
        let items = rows.enumerate().map(|(row, (size, count))| {
            let missing = |column: String| BadRow::new_err((row, column, "missing (None or nan)"));
            let mut item = Item::new(size.ok_or_else(|| missing(self.label(0)))?);
            if !columns.is_empty() {
                let further = (1..).zip(&mut columns).map(|(resource, column)| {
                    column[row].take().ok_or_else(|| missing(self.label(resource)))
                });
                let sizes = [Ok(item.size().clone())].into_iter().chain(further);
                item = Item::of_sizes(sizes.collect::<PyResult<Vec<_>>>()?);
            }
            let count = count.ok_or_else(|| missing("counts".into()))?;
            let whole = count.to_u64().ok_or_else(|| {
                let fault = format!("{count}, which is not a whole number in range");
                BadRow::new_err((row, "counts", fault))
            })?;
            Ok(item.with_count(whole).with_penalty(penalties.next().flatten()))
        });
        items.collect()
    }

    fn explain(&self, error: InstanceError, notation: &Notation) -> PyErr {
        let remedy = "give it a penalty, or pass oversize='own-bin' or oversize='skip'";
        let marked = |row: usize| format!("\0{row}\0");
        match error {
            InstanceError::FitsNoBin { item, resources } => BadRow::new_err((
                item,
                "sizes",
                format!("too large for every bin, for lack of {resources}; {remedy}"),
            )),
            InstanceError::Oversize { item, size, capacity } => {
                let rounded = if self.round_up.is_some() { " once rounded up" } else { "" };
                let own = notation.capacity(0, &capacity);
                let capacity = match self.trim.is_some()
                    || self.bins.iter().flatten().any(|it| it.trim.is_some())
                {
                    true => own + " once trimmed",
                    false => self.capacity.clone().unwrap_or(own),
                };
                let size = notation.size(item, &size);
                let fault = format!("{size}{rounded}, more than the capacity {capacity}; {remedy}");
                BadRow::new_err((item, "sizes", fault))
            }
            InstanceError::PenaltyNotDecimal { item, penalty } => {
                let fault = format!("{penalty}, which is not a decimal number");
                BadRow::new_err((item, "penalties", fault))
            }
            error @ InstanceError::OversizeSet { .. } => BadRules::new_err(format!(
                "{}; split it, or pass oversize='skip'",
                error.naming(&marked)
            )),
            error => BadRules::new_err(error.naming(&marked)),
        }
    }

    fn unlike_units(&self, unlike: UnlikeUnits) -> PyErr {
        let label = self.label(unlike.resource);
        match unlike.item() {
            Some(row) => {
                BadRow::new_err((row, label, format!("in another kind of unit: {unlike}")))
            }
            None if self.resources.is_empty() => PyValueError::new_err(unlike.to_string()),
            None => PyValueError::new_err(format!("{label}: {unlike}")),
        }
    }
}

/// The resources that some capacities name, each written as a kind of bin. One that cannot be read
/// gets its error later, unless it has names.
#[pyfunction]
pub fn resources_of(capacities: Vec<String>) -> PyResult<Vec<String>> {
    let named = capacities.iter().filter(|it| it.contains('='));
    let bins: Vec<StatedBin> = named.map(|it| option("capacity", it)).collect::<PyResult<_>>()?;
    Ok(resource_names(&bins))
}

/// The place among `headers` of the column for the resource `name`.
#[pyfunction]
pub fn column_for(name: &str, headers: Vec<String>) -> Option<usize> {
    find_resource(name, headers.iter())
}

/// Reads a dict of the solver's keywords.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    method: String,
    epsilon: Option<String>,
    gap: Option<String>,
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    threads: usize,
    seed: u64,
    lp_engine: String,
    proof: bool,
    #[pyo3(default)]
    few_patterns: bool,
}

impl Settings {
    /// A note on a keyword that has no effect.
    pub fn note(&self) -> Option<String> {
        let is_idle = self.epsilon.is_some() && self.method != "scheme";
        is_idle.then(|| "epsilon has no effect without method=\"scheme\"".into())
    }

    pub fn options(&self) -> PyResult<Options> {
        let options = Options::default()
            .method(option("method", &self.method)?)
            .epsilon(optional("epsilon", self.epsilon.as_deref())?.unwrap_or_default())
            .lp_engine(option("lp_engine", &self.lp_engine)?)
            .threads(self.threads)
            .proof(self.proof)
            .few_patterns(self.few_patterns)
            .seed(self.seed);
        let options = optional("gap", self.gap.as_deref())?.into_iter().fold(options, Options::gap);
        let time_limit = self
            .time_limit
            .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        let options = time_limit.into_iter().fold(options, Options::time_limit);
        Ok(self.work_limit.into_iter().fold(options, Options::work_limit))
    }
}
