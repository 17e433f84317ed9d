//! Settings and diagnostics in Python's terms.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBool;
use windowpack_io::{Code, ReadError, ReadOptions, Span, Text};

pyo3::create_exception!(_native, Refusal, PyValueError, "Why there is no instance, in parts.");

/// The terms for which Python has words of its own.
const TERMS: [(&str, &str); 4] = [
    (
        "say there what each kind in the stock offers, or name its column after an equals sign",
        "give the bins their offers",
    ),
    ("has size", "is"),
    ("fits no bin", "is too large for every bin"),
    ("give", "pass"),
];

/// A part of a refusal. Only the package knows what the caller calls a row.
#[derive(IntoPyObject)]
enum Part {
    Words(String),
    /// What the column is called, the row, and whether its index is worth giving beside its name.
    Row(String, usize, bool),
}

/// Sets a setting to a keyword's value. `None` and `False` leave it as it is.
pub fn set(options: &mut ReadOptions, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
    let text = match value.cast::<PyBool>().map(|it| it.is_true()) {
        _ if value.is_none() => return Ok(()),
        Ok(false) => return Ok(()),
        Ok(true) => "true".into(),
        Err(_) => value.str()?.to_string(),
    };
    options.set(name, &text).map_err(|remedy| {
        PyValueError::new_err(format!("{} is {text}: {}", name.replace('-', "_"), worded(&remedy)))
    })
}

fn words(span: &Span) -> String {
    match span {
        Span::Term(term) => {
            TERMS.iter().find(|(own, _)| own == term).map_or(&**term, |(_, words)| words).into()
        }
        // A program passes the columns themselves.
        Span::Setting { name, value } => match (&**name, value.as_deref()) {
            ("group-column", value) => format!("groups{}", value.map_or("", |_| "=None")),
            ("penalty-column", _) => "penalties=None".into(),
            ("bin", _) => "bins".into(),
            ("from", _) => "from_".into(),
            (name, None) => name.replace('-', "_"),
            (name, Some(value)) => format!("{}='{value}'", name.replace('-', "_")),
        },
        Span::Fix(fix) => worded(&fix.label),
        span => span.render(),
    }
}

pub fn worded(text: &Text) -> String {
    text.0.iter().map(words).collect()
}

pub fn refusal(ReadError { code, at, text, remedy, .. }: &ReadError) -> PyErr {
    let label = || at.header.clone().unwrap_or("sizes".into());
    let part = |span: &Span| match span {
        Span::Item { index, .. } => Part::Row(label(), *index, *code != Code::BrokenRule),
        span => Part::Words(words(span)),
    };
    let names_item = text.0.iter().any(|span| matches!(span, Span::Item { .. }));
    // A line of a file is no row of the items.
    let row =
        at.line.filter(|_| at.file.is_none()).map(|row| Part::Row(label(), row as usize, true));
    let place =
        row.or(at.header.clone().or(at.file.clone()).map(Part::Words)).filter(|_| !names_item);
    let place = place.into_iter().flat_map(|place| [place, Part::Words(": ".into())]);
    let remedy = Part::Words(format!("; {}", worded(remedy)));
    Refusal::new_err((Vec::from_iter(place.chain(text.0.iter().map(part)).chain([remedy])),))
}
