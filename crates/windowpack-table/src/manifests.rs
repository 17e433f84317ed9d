//! What a folder says of its own files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use windowpack_diagnostic::{Result, error, quoted};

const SPLITS: [&str; 7] = ["train", "test", "validation", "valid", "val", "dev", "eval"];

/// The kind of table that `folder` holds, if that keeps replaced files beside its live ones.
fn versioned_table(folder: &Path) -> Option<&'static str> {
    let metadata = fs::read_dir(folder.join("metadata")).into_iter().flatten().flatten();
    let mut names = metadata.map(|entry| entry.file_name());
    let is_iceberg = names.any(|name| name.to_string_lossy().ends_with(".metadata.json"));
    let logs = [("_delta_log", "Delta"), (".hoodie", "Hudi")];
    let logged = logs.into_iter().find(|(log, _)| folder.join(log).is_dir());
    logged.map(|(_, kind)| kind).or(is_iceberg.then_some("Iceberg"))
}

/// Refuses a `folder` that is such a table, a part of one, or has one around its `files`.
pub(crate) fn refuse_versioned(folder: &Path, files: &[PathBuf]) -> Result<()> {
    let whole = folder.canonicalize().unwrap_or(folder.into());
    let around =
        files.iter().flat_map(|file| file.ancestors().skip(1)).filter(|it| it.starts_with(folder));
    let folders: BTreeSet<&Path> = around.chain(whole.ancestors()).collect();
    folders.into_iter().find_map(versioned_table).map_or(Ok(()), |kind| {
        Err(error!(UnknownFormat, "this is a table in the {} format, whose folder also holds files that were replaced", kind;
            "name its live files, or export it to plain Parquet"))
    })
}

/// The split that the path of a `file` within `folder` names, as `train/0.parquet` and `test-00001.arrow` do.
fn split_of(file: &Path, folder: &Path) -> Option<&'static str> {
    file.strip_prefix(folder).ok()?.iter().find_map(|part| {
        let part = part.to_str()?;
        let word = part.strip_prefix("split=").unwrap_or(part).split(['.', '-', '_']).next()?;
        SPLITS.into_iter().find(|split| *split == word)
    })
}

pub(crate) fn refuse_splits(folder: &Path, files: &[PathBuf]) -> Result<()> {
    let mut splits = BTreeSet::from_iter(files.iter().filter_map(|file| split_of(file, folder)));
    if folder.join("dataset_dict.json").exists() {
        splits = files.iter().filter_map(|file| file.parent()?.file_name()?.to_str()).collect();
    }
    let [first, second, ..] = Vec::from_iter(splits)[..] else { return Ok(()) };
    Err(
        error!(UnlikeFiles, "the data set has several splits, such as {} and {}", quoted(first), quoted(second);
        "name the folder or the files of each that is wanted"),
    )
}

/// The live files that the `state.json` of a data set from Hugging Face lists, if `folder` has one.
fn live_files(folder: &Path) -> Option<Vec<PathBuf>> {
    let state: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.join("state.json")).ok()?).ok()?;
    let files = state["_data_files"].as_array()?.iter();
    files.map(|file| Some(folder.join(file["filename"].as_str()?))).collect()
}

/// `files` in order, with those of each saved data set replaced by its live ones.
pub(crate) fn keep_live(files: &[PathBuf]) -> Vec<PathBuf> {
    let of_folder = |own: &[PathBuf]| own[0].parent().and_then(live_files).unwrap_or(own.to_vec());
    files.chunk_by(|file, next| file.parent() == next.parent()).flat_map(of_folder).collect()
}
