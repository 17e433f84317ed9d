//! Reading the items from bytes, a stream or files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use windowpack_diagnostic::{Result, error};
use windowpack_spec::{Input, ReadOptions};
use windowpack_table::detect;
use windowpack_table::folders::files_of;

use crate::assembly::Assembly;
use crate::intake::Feed;
use crate::job::Job;
use crate::outcome::Outcome;
use crate::source::Source;

/// Reads an instance. `name` stands in messages, and its extension helps to detect the format.
pub fn read_instance(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Input> {
    read_one(name, options, &mut |reader| detect::from_bytes(bytes, name, reader)).input
}

/// As [`read_instance`], but JSON Lines, Arrow and NumPy arrays pass through without being held.
pub fn read_stream(mut source: impl Read, name: &str, options: &ReadOptions) -> Result<Input> {
    read_streamed(&mut source, name, options).input
}

/// As [`read_stream`], and of a Parquet file only the columns in use are read, page by page.
pub fn read_file(file: File, name: &str, options: &ReadOptions) -> Result<Input> {
    read_one(name, options, &mut |reader| detect::from_file(&file, name, reader)).input
}

/// As [`read_file`], with the rows of all `paths` as one list. A folder stands for the data files in it
/// and in its folders, in the order of their names.
pub fn read_files(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Input> {
    read_paths(&Vec::from_iter(paths.iter().map(AsRef::as_ref)), options).input
}

pub(crate) fn read_streamed(source: &mut dyn Read, name: &str, options: &ReadOptions) -> Outcome {
    read_one(name, options, &mut |reader| detect::from_stream(source, 0, name, reader))
}

fn read_one(name: &str, options: &ReadOptions, feed: Feed) -> Outcome {
    let mut assembly = Assembly::new(options);
    let added = assembly.add(name, feed);
    finish(assembly, name, added)
}

pub(crate) fn read_paths(paths: &[&Path], options: &ReadOptions) -> Outcome {
    let (mut assembly, has_names) = (Assembly::new(options), options.names.is_some());
    let files = match files_of(paths, has_names, &mut assembly.rows.spec.remarks) {
        Ok(files) if files.is_empty() && !has_names => {
            Err(error!(NoFiles, "no file is given"; "name one"))
        }
        files => files,
    };
    let name = match (paths, files.as_deref()) {
        (_, Ok([only])) => only.display().to_string(),
        ([folder], Ok(files @ [_, ..])) => format!("{} ({} files)", folder.display(), files.len()),
        (_, Ok([first, others @ ..])) => format!("{} and {} more", first.display(), others.len()),
        (_, Ok([])) => "the names".into(),
        (_, Err(_)) => String::new(),
    };
    let add = |path: &PathBuf| {
        let (name, file) = (path.to_string_lossy(), open(path)?);
        assembly.add(&name, &mut |reader| detect::from_file(&file, &name, reader))
    };
    let added = files.and_then(|files| files.iter().try_for_each(add));
    finish(assembly, &name, added)
}

pub(crate) fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| {
        error!(Unreadable, "cannot open {}: {}", path.display(), error; "give a readable file")
    })
}

/// A job states all of a problem, and so takes the place of the assembly.
fn finish(assembly: Assembly, name: &str, added: Result<()>) -> Outcome {
    let (job, notes) = match &assembly.files.sources[..] {
        [Source { job: Some(text), remarks, .. }] => (Job::parse(text), remarks.clone()),
        sources if sources.iter().all(|source| source.job.is_none()) => {
            return assembly.finish(name, added);
        }
        _ => (
            Err(error!(UnlikeFiles, "a job is one of several files"; "solve it alone")),
            Vec::new(),
        ),
    };
    match job {
        Ok(job) => job.read_in(name, notes, &assembly.rows.given),
        Err(error) => assembly.finish(name, Err(error.in_file(name))),
    }
}
