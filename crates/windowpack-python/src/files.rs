//! Reading files as the command line does.

use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use windowpack_io::internal::{SETTINGS, twin_of};
use windowpack_io::{BinSource, ReadOptions, Sources, StatedBin};

use crate::wording::set;

/// The JSON of `windowpack read`. `settings` are keywords with their values.
#[pyfunction]
pub fn read_files(
    py: Python,
    items: Vec<PathBuf>,
    stock: Vec<PathBuf>,
    names: Option<PathBuf>,
    earlier: Option<PathBuf>,
    bins: Vec<String>,
    settings: Vec<(String, Bound<PyAny>)>,
) -> PyResult<String> {
    let (mut options, mut sources) = (ReadOptions::default(), Sources::default());
    for (keyword, value) in settings {
        let name = keyword.replace('_', "-");
        if !SETTINGS.iter().any(|it| it.name == name || twin_of(it.name) == name) {
            return Err(PyTypeError::new_err(format!("read() has no keyword {keyword}")));
        }
        set(&mut options, &name, &value)?;
    }
    for (index, text) in bins.iter().enumerate() {
        let bin = text.parse::<StatedBin>();
        let bin = bin.map_err(|fault| PyValueError::new_err(format!("bins[{index}]: {fault}")))?;
        sources.bins.push(BinSource::Kind(bin.into()));
    }
    sources.bins.extend(stock.into_iter().map(BinSource::Table));
    (sources.items, sources.names, sources.earlier) = (items, names, earlier);
    options.is_preview = true;
    Ok(py.detach(|| sources.read(&options).to_json()))
}
