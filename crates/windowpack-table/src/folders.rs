//! The files that some paths stand for.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};
use windowpack_diagnostic::{Remark, Result, error, note, several};

use crate::format::extension;
use crate::outputs::Output;
use crate::{junit, manifests};

/// The extensions that a folder is searched for. Those of the second list often just describe the others.
const KINDS: [&str; 2] =
    ["csv tsv xlsx jsonl ndjson xml parquet arrow feather npy vbp", "json txt"];

/// The files at `paths`, with each folder's data files in its place. The `notes` say what was left out.
/// Where they `may_be_missing`, a path with nothing at it or in it is no error.
pub fn files_of(
    paths: &[impl AsRef<Path>],
    may_be_missing: bool,
    notes: &mut Vec<Remark>,
) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        let is_empty = || path.is_dir() && walk(path).is_ok_and(|all| all.is_empty());
        if may_be_missing && (path.try_exists().is_ok_and(|exists| !exists) || is_empty()) {
            notes.push(note!(NoFiles; "there is nothing at {}", path.display()));
        } else if path.is_dir() {
            files
                .extend(data_files(path, notes).map_err(|it| it.in_file(&path.to_string_lossy()))?);
        } else {
            files.push(path.to_owned());
        }
    }
    // Runners write summaries in XML beside their reports.
    let is_summary = |file: &PathBuf| junit::is_report(file) == Some(false);
    if files.len() > 1 && files.iter().any(|file| junit::is_report(file) == Some(true)) {
        for summary in files.extract_if(.., |file| is_summary(file)) {
            notes.push(
                note!(PassedOver; "passed over {}, which is no JUnit report", summary.display()),
            );
        }
    }
    let mut seen = HashSet::new();
    let twice = files.iter().find(|file| file.canonicalize().is_ok_and(|it| !seen.insert(it)));
    let error =
        error!(RepeatedFile, "the file is given twice, and would be packed twice"; "name it once");
    twice.map(|file| error.in_file(&file.to_string_lossy())).map_or(Ok(files), Err)
}

fn data_files(folder: &Path, notes: &mut Vec<Remark>) -> Result<Vec<PathBuf>> {
    let all =
        walk(folder).map_err(|error| error!(Unreadable, "{}", error; "give a readable folder"))?;
    let mut all: Vec<PathBuf> = all.into_iter().map(DirEntry::into_path).collect();
    manifests::refuse_versioned(folder, &all)?;
    for output in all.extract_if(.., |file| is_output(file)) {
        notes.push(note!(PassedOver; "passed over {}, which windowpack wrote", output.display()));
    }
    let (total, mut kinds) = (all.len(), BTreeMap::<String, Vec<PathBuf>>::new());
    let has_reports = all.iter().any(|file| junit::is_report(file) == Some(true));
    for file in all {
        let kind = extension(&file.to_string_lossy());
        if !has_reports || kind == "xml" {
            kinds.entry(kind).or_default().push(file);
        }
    }
    let among = |list: &str| {
        Vec::from_iter(kinds.keys().filter(|kind| list.split(' ').any(|it| it == *kind)))
    };
    let kind = match KINDS.map(among).into_iter().find(|found| !found.is_empty()).as_deref() {
        Some(&[only]) => only,
        Some([first, second, ..]) => {
            return Err(
                error!(UnlikeFiles, "the folder holds both .{} and .{} files", first, second;
                "name those of one kind, as in {}", folder.join(format!("*.{first}")).display()),
            );
        }
        _ => {
            return Err(
                error!(NoFiles, "the folder holds no tables, reports or data sets"; "name the files"),
            );
        }
    };
    let files =
        if kind == "arrow" { manifests::keep_live(&kinds[kind]) } else { kinds[kind].clone() };
    if !has_reports {
        manifests::refuse_splits(folder, &files)?;
    }
    if files.iter().ne(&kinds[kind]) {
        notes.push(
            note!(PassedOver; "read just the files of {} that state.json lists", folder.display()),
        );
    } else if files.len() < total {
        notes.push(note!(PassedOver; "read the .{} files of {}, and not the {}",
            kind, folder.display(), several(total - files.len(), "other file")));
    }
    Ok(files)
}

/// Whether `file` is a plan or a stock that windowpack wrote.
fn is_output(file: &Path) -> bool {
    // Opening a named pipe would disturb its writer.
    let Some(Ok(opened)) = file.is_file().then(|| File::open(file)) else { return false };
    Output::of(&mut BufReader::new(opened), &file.to_string_lossy()).is_some()
}

/// Hidden files, markers such as `_SUCCESS`, lock files and the caches of Hugging Face are no data.
fn walk(folder: &Path) -> std::result::Result<Vec<DirEntry>, walkdir::Error> {
    let is_data = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_cache = name.starts_with("cache-") && name.ends_with(".arrow");
        !name.starts_with(['.', '_', '~']) && !is_cache
    };
    let walker = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name();
    let entries = walker.into_iter().filter_entry(is_data);
    entries.filter(|entry| !entry.as_ref().is_ok_and(|it| it.file_type().is_dir())).collect()
}
