//! From the package's normalized arguments to an instance and options.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use windowpack::{Groups, Item, Options, Quantity};
use windowpack_io::internal::bins::{Label, resource_names};
use windowpack_io::internal::build::build;
use windowpack_io::internal::label_rules::{LabelColumn, LabelRule, match_needs};
use windowpack_io::internal::{
    Origin, Remark, SETTINGS, Sizes, Spec, headers, note, read_plan, resources,
};
use windowpack_io::{Code, Input, Notation, ReadError, Role, StatedBin};

use crate::numbers::{BadRow, Numbers};
use crate::wording::{refusal, set, worded};

/// Reads the attributes of `windowpack._problem.Problem`, other than its settings.
#[derive(FromPyObject)]
struct Problem<'py> {
    sizes: Numbers<'py>,
    more_sizes: Vec<Numbers<'py>>,
    resources: Vec<String>,
    headers: Vec<String>,
    counts: Numbers<'py>,
    penalties: Option<Numbers<'py>>,
    groups: Option<Vec<String>>,
    capacity: Option<String>,
    bins: Option<Vec<BinRow>>,
    rules: Option<Placement>,
    workers: Option<Vec<String>>,
    /// The keyword, the name, the labels and the limit of each.
    label_rules: Vec<(String, String, Vec<String>, u64)>,
    /// The name of the plan, its table, and the names of the items.
    earlier: Option<(String, Bound<'py, PyBytes>, Vec<String>)>,
}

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
    #[pyo3(default)]
    offers: BTreeMap<String, String>,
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
        let label = |(header, cell)| Label { header, cell, column: 0, is_group: false };
        bin.row.labels =
            self.offers.clone().into_iter().filter(|it| !it.1.is_empty()).map(label).collect();
        Ok(bin)
    }
}

/// A problem as it was understood.
pub struct Reading {
    pub input: Input,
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

/// Fills a spec from a `windowpack._problem.Problem`, and builds its instance.
pub fn read(object: &Bound<PyAny>) -> PyResult<Reading> {
    let (mut problem, mut spec) = (object.extract::<Problem>()?, Spec::default());
    for setting in SETTINGS {
        let value = object.getattr_opt(setting.name.replace('-', "_"))?;
        value.map(|value| set(&mut spec.options, setting.name, &value)).transpose()?;
    }
    problem.fill(&mut spec)?;
    let has_units = spec.sizes.iter().any(Sizes::has_units);
    let input = build(&mut spec, &mut problem).map_err(|error| refusal(&error))?;
    // Plain numbers leave nothing to guess, and in a program they are bytes beside "4.7GB".
    let mut units =
        (0..input.instance.resource_count()).filter_map(|at| input.notation.of(at).unit());
    let guesses_units = units.any(|unit| has_units || unit.to_string() != "B");
    let is_guess = |note: &&Remark| match note.code {
        Code::BareSizes
        | Code::BareSetting
        | Code::ByteLetters
        | Code::TinyItems
        | Code::NoRows => guesses_units,
        code => ![Code::StockGroups, Code::MergedLabels, Code::Changes].contains(&code),
    };
    let guesses = spec.remarks.iter().filter(is_guess).map(|note| worded(&note.text)).collect();
    Ok(Reading {
        input,
        notes: spec.remarks.iter().map(|note| worded(&note.text)).collect(),
        guesses,
    })
}

impl Origin for Problem<'_> {
    /// An item's row stands in for a line, and what its sizes are called for a header.
    fn locate(
        &self,
        error: Box<ReadError>,
        item: Option<usize>,
        column: Option<(Role, usize)>,
    ) -> Box<ReadError> {
        let label = column
            .filter(|&(role, _)| role == Role::Size)
            .map(|(_, resource)| self.label(resource));
        let label = label.filter(|_| item.is_some() || !self.resources.is_empty());
        error.at(|at| (at.line, at.header) = (item.map(|row| row as u64), label))
    }

    fn review(
        &mut self,
        Spec { groups, remarks, .. }: &mut Spec,
        _: &mut Notation,
    ) -> Result<(), Box<ReadError>> {
        if groups.names().len() > 1 && groups.names().contains(&String::new()) {
            remarks.push(
                note!(EmptyGroup; "some items have no group; they form one group of their own"),
            );
        }
        Ok(())
    }
}

impl Problem<'_> {
    fn fill(&self, spec: &mut Spec) -> PyResult<()> {
        let mut columns = Vec::new();
        for (resource, column) in [&self.sizes].into_iter().chain(&self.more_sizes).enumerate() {
            let (mut sizes, header) = (Sizes::default(), self.headers.get(resource));
            sizes.declared = spec.options.size_unit.or(header.and_then(|it| headers::unit(it)));
            let (column, comma) = column.parse_sizes(&self.label(resource), &mut sizes)?;
            spec.remarks.extend(comma);
            spec.sizes.push(sizes);
            columns.push(column);
        }
        (spec.items, spec.resources) = (self.items(columns)?, self.resources.clone());
        spec.groups = Groups::new(spec.options.exact_labels).with(self.groups.iter().flatten());
        spec.capacity_as_given.clone_from(&self.capacity);
        if let Some(bins) = &self.bins {
            let bins = bins.iter().enumerate().map(|(index, bin)| {
                bin.read().map_err(|fault| PyValueError::new_err(format!("bins[{index}]: {fault}")))
            });
            // A problem always has a bin cost, which is the default here.
            (spec.options.bins, spec.options.bin_cost) =
                (Some(bins.collect::<PyResult<_>>()?), None);
        }
        spec.options.workers.clone_from(&self.workers);
        if let Some((source, table, names)) = &self.earlier {
            let plan = read_plan(table.as_bytes(), source).map_err(|error| refusal(&error))?;
            (spec.options.earlier, spec.names) = (Some(plan.into()), names.iter().collect());
        }
        if let Some(Placement { together, apart, conflicts, pins, speeds }) = &self.rules {
            let placement = &mut spec.placement;
            (placement.together, placement.apart) =
                (together.iter().collect(), apart.iter().collect());
            (placement.conflicts, placement.pins) = (conflicts.clone(), pins.clone());
            let speeds = speeds
                .as_ref()
                .map(|speeds| speeds.iter().map(|it| option("a speed", it)).collect());
            spec.options.speeds = speeds.transpose()?;
        }
        for (keyword, header, cells, most) in &self.label_rules {
            let rule = match &**keyword {
                "needs" => LabelRule::Needs(Some(header.clone())),
                "max_labels" => LabelRule::MaxLabels(*most),
                _ => LabelRule::MaxPerLabel(*most),
            };
            spec.placement.columns.push(LabelColumn {
                rule,
                header: header.clone(),
                cells: cells.iter().collect(),
            });
        }
        match_needs(spec).map_err(|error| refusal(&error))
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
    resources::find(name, headers.iter())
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
