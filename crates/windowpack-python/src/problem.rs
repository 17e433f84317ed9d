//! From the package's normalized arguments to an instance and options.

use std::fmt::{Display, LowerExp};
use std::str::FromStr;
use std::time::Duration;

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use windowpack::{Instance, InstanceError, Item, Options, Quantity};
use windowpack_io::Measure;

pyo3::create_exception!(
    _native,
    BadRow,
    PyValueError,
    "A row's index, its column, and what is wrong."
);

/// A column of numbers. NaN and `None` are missing values.
#[derive(FromPyObject)]
enum Numbers<'py> {
    Whole(PyReadonlyArray1<'py, i64>),
    Double(PyReadonlyArray1<'py, f64>),
    Single(PyReadonlyArray1<'py, f32>),
    Text(Vec<Option<String>>),
}

type Parsed = Result<Option<Quantity>, String>;

fn parse_text(text: &str) -> Parsed {
    text.parse().map(Some).map_err(|error| format!("{text}, which {error}"))
}

/// Each float type has its own shortest decimal.
fn parse_float(value: impl Copy + Display + LowerExp + Into<f64>) -> Parsed {
    if value.into().is_nan() {
        Ok(None)
    } else {
        parse_text(&format!("{value:e}")).or_else(|_| parse_text(&value.to_string()))
    }
}

impl Numbers<'_> {
    fn parse(&self, column: &'static str) -> PyResult<Vec<Option<Quantity>>> {
        let whole = |&value: &i64| {
            u64::try_from(value)
                .map_or_else(|_| parse_text(&value.to_string()), |it| Ok(Some(it.into())))
        };
        let parsed: Vec<Parsed> = match self {
            Self::Whole(values) => values.as_array().iter().map(whole).collect(),
            Self::Double(values) => values.as_array().iter().copied().map(parse_float).collect(),
            Self::Single(values) => values.as_array().iter().copied().map(parse_float).collect(),
            Self::Text(values) => {
                values.iter().map(|text| text.as_deref().map_or(Ok(None), parse_text)).collect()
            }
        };
        parsed
            .into_iter()
            .enumerate()
            .map(|(row, it)| it.map_err(|fault| BadRow::new_err((row, column, fault))))
            .collect()
    }
}

/// Reads the attributes of `windowpack._problem.Problem`.
#[derive(FromPyObject)]
pub struct Problem<'py> {
    sizes: Numbers<'py>,
    counts: Numbers<'py>,
    penalties: Option<Numbers<'py>>,
    capacity: String,
    max_items: Option<u64>,
    bin_cost: String,
    kerf: String,
    oversize: String,
}

fn option<T: FromStr<Err: Display>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|error| PyValueError::new_err(format!("{name} is {text}: {error}")))
}

impl Problem<'_> {
    pub fn instance(&self) -> PyResult<Instance> {
        let mut penalties = self
            .penalties
            .as_ref()
            .map(|it| it.parse("penalties"))
            .transpose()?
            .unwrap_or_default()
            .into_iter();
        let rows = self.sizes.parse("sizes")?.into_iter().zip(self.counts.parse("counts")?);
        let items = rows.enumerate().map(|(row, (size, count))| {
            let missing = |column| BadRow::new_err((row, column, "missing (None or nan)"));
            let (size, count) =
                (size.ok_or_else(|| missing("sizes"))?, count.ok_or_else(|| missing("counts"))?);
            let whole = count.to_u64().ok_or_else(|| {
                BadRow::new_err((
                    row,
                    "counts",
                    format!("{count}, which is not a whole number in range"),
                ))
            })?;
            Ok(Item::new(size).with_count(whole).with_penalty(penalties.next().flatten()))
        });
        let measure =
            |name: &str, text: &str| option::<Measure>(name, text).map(|it| it.value().clone());
        let builder = Instance::builder(measure("capacity", &self.capacity)?)
            .items(items.collect::<PyResult<Vec<_>>>()?)
            .max_items(self.max_items)
            .bin_cost(measure("bin_cost", &self.bin_cost)?)
            .kerf(measure("kerf", &self.kerf)?)
            .oversize(option("oversize", &self.oversize)?);
        builder.build().map_err(|error| match error {
            InstanceError::Oversize { item, size, capacity } => {
                let remedy = "give it a penalty, or pass oversize='own-bin' or oversize='skip'";
                BadRow::new_err((
                    item,
                    "sizes",
                    format!("{size}, more than the capacity {capacity}; {remedy}"),
                ))
            }
            InstanceError::PenaltyNotDecimal { item, penalty } => BadRow::new_err((
                item,
                "penalties",
                format!("{penalty}, which is not a decimal number"),
            )),
            error => PyValueError::new_err(error.to_string()),
        })
    }
}

/// Reads a dict of the solver's keywords.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    method: String,
    epsilon: String,
    gap: String,
    time_limit: Option<f64>,
    work_limit: Option<u64>,
    threads: usize,
    seed: u64,
    lp_engine: String,
}

impl Settings {
    pub fn options(&self) -> PyResult<Options> {
        let options = Options::default()
            .method(option("method", &self.method)?)
            .epsilon(option("epsilon", &self.epsilon)?)
            .gap(option("gap", &self.gap)?)
            .lp_engine(option("lp_engine", &self.lp_engine)?)
            .threads(self.threads)
            .seed(self.seed);
        let time_limit = self
            .time_limit
            .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        let options = time_limit.into_iter().fold(options, Options::time_limit);
        Ok(self.work_limit.into_iter().fold(options, Options::work_limit))
    }
}
