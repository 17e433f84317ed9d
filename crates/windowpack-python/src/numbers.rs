//! Columns of numbers, read exactly.

use std::fmt::{Display, LowerExp};

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use windowpack::Quantity;
use windowpack_io::Measure;
use windowpack_io::internal::{Remark, Sizes};

pyo3::create_exception!(
    _native,
    BadRow,
    PyValueError,
    "A row's index, its column, and what is wrong."
);

/// A column of numbers. NaN and `None` are missing values.
#[derive(FromPyObject)]
pub enum Numbers<'py> {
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
    pub fn parse(&self, column: &str) -> PyResult<Vec<Option<Quantity>>> {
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
            .map(|(row, it)| it.map_err(|fault| BadRow::new_err((row, column.to_owned(), fault))))
            .collect()
    }

    /// As [`parse`](Self::parse), but text may have a unit, which `sizes` records. Returns a note too
    /// if some text has a comma.
    pub fn parse_sizes(
        &self,
        column: &str,
        sizes: &mut Sizes,
    ) -> PyResult<(Vec<Option<Quantity>>, Option<Remark>)> {
        let Self::Text(values) = self else { return Ok((self.parse(column)?, None)) };
        let mut comma_note = None;
        let mut parse = |row: usize, text: &str| {
            parse_text(text).or_else(|fault| match text.parse::<Measure>() {
                Ok(size) => {
                    comma_note = comma_note.take().or_else(|| size.comma_remark("size"));
                    Ok(Some(sizes.add(row, &size)))
                }
                Err(_) if text.parse::<f64>().is_ok() => Err(fault),
                Err(error) => Err(format!("{text}: {error}")),
            })
        };
        let parsed = values.iter().map(Option::as_deref).enumerate().map(|(row, text)| {
            let size = text.map_or(Ok(None), |text| parse(row, text));
            size.map_err(|fault| BadRow::new_err((row, column.to_owned(), fault)))
        });
        Ok((parsed.collect::<PyResult<_>>()?, comma_note))
    }
}
