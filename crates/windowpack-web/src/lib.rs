//! The WebAssembly half of the web page, which runs in its worker. Each function answers in JSON, and
//! throws a diagnostic as JSON too.

#![cfg(feature = "bindings")]

mod messages;
mod plan;
mod search;

use wasm_bindgen::prelude::wasm_bindgen;
use windowpack_io::Edit;
use windowpack_io::internal::{Job, SETTINGS, open_as_job, pasted_cells};

use messages::{Field, Pasted, Thrown, json, thrown};

/// The settings that the page shows. The build writes them into its script.
#[wasm_bindgen]
pub fn fields() -> String {
    json(Vec::from_iter(SETTINGS.iter().filter_map(Field::of)))
}

/// Reads a file as a job, with `options` in JSON.
#[wasm_bindgen]
pub fn open(
    bytes: &[u8],
    name: &str,
    options: &str,
    is_stock: bool,
    max_rows: usize,
) -> Result<String, Thrown> {
    let options = serde_json::from_str(options).map_err(thrown)?;
    open_as_job(bytes, name, options, is_stock, max_rows).map(json).map_err(json)
}

/// Splits pasted text into cells.
#[wasm_bindgen]
pub fn split(text: &str, is_stock: bool) -> String {
    let (cells, is_whole_table) = pasted_cells(text, is_stock);
    json(Pasted { cells, is_whole_table })
}

/// How the job in this JSON is understood, with its diagnostics.
#[wasm_bindgen]
pub fn read(job: &str) -> Result<String, Thrown> {
    Ok(Job::parse(job).map_err(json)?.read(&Default::default()).to_json())
}

/// The job after the `edits` of a fix.
#[wasm_bindgen]
pub fn fix(job: &str, edits: &str) -> Result<String, Thrown> {
    let mut job = Job::parse(job).map_err(json)?;
    serde_json::from_str::<Vec<Edit>>(edits)
        .map_err(thrown)?
        .iter()
        .for_each(|edit| job.apply(edit));
    Ok(json(job))
}
