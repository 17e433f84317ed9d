//! Opening and reading the files that a command names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::ArgMatches;
use windowpack_io::{Input, ReadError, ReadOptions, StatedBin};
use windowpack_io::{read_file, read_limited, read_stock, read_stream};

use crate::arguments::Source;
use crate::tell;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Source {
    /// The files of the items and of the stock.
    pub fn paths(&self) -> Vec<&Path> {
        [&self.file].into_iter().chain(&self.stock).map(|path| path.as_path()).collect()
    }
}

pub fn ensure_one_stdin(paths: &[&Path]) -> Result<()> {
    ensure!(
        paths.iter().filter(|it| is_stdin(it)).count() <= 1,
        "only one of the files can be standard input"
    );
    Ok(())
}

/// A file or else standard input, and the name to use in messages.
fn open(path: &Path) -> Result<(Option<File>, String)> {
    if is_stdin(path) {
        return Ok((None, "standard input".into()));
    }
    let name = path.display().to_string();
    Ok((Some(File::open(path).with_context(|| format!("cannot open {name}"))?), name))
}

fn or_stdin(file: Option<File>) -> Box<dyn Read> {
    file.map_or_else(|| Box::new(io::stdin().lock()) as _, |file| Box::new(file) as _)
}

fn tell_notes(name: &str, notes: &[String]) {
    notes.iter().for_each(|note| tell("note", &format!("{name}: {note}")));
}

pub fn read_input(source: &Source, matches: &ArgMatches) -> Result<Input> {
    let _span = tracing::info_span!("read").entered();
    ensure_one_stdin(&source.paths())?;
    source.comma_note().inspect(|note| tell("note", note));
    let ((file, name), mut options) = (open(&source.file)?, source.read_options());
    options.bins = read_bins(source, matches, options.clone())?;
    let input = match file {
        Some(file) => read_file(file, &name, &options)?,
        None => read_stream(io::stdin().lock(), &name, &options)?,
    };
    tell_notes(&name, &input.notes);
    Ok(input)
}

/// The kinds of `--bin` and `--stock`, in the order of the command line.
fn read_bins(
    source: &Source,
    matches: &ArgMatches,
    mut options: ReadOptions,
) -> Result<Option<Vec<StatedBin>>> {
    options.sheet = source.stock_sheet.clone();
    let places = |option| matches.indices_of(option).into_iter().flatten();
    let mut kinds: Vec<_> =
        places("bin").zip(source.bin.iter().map(|bin| vec![bin.clone()])).collect();
    for (place, path) in places("stock").zip(&source.stock) {
        let (file, name) = open(path)?;
        let table = read_stock(or_stdin(file), &name, &options)?;
        tell_notes(&name, &table.notes);
        kinds.push((place, table.bins));
    }
    kinds.sort_by_key(|it| it.0);
    Ok((!kinds.is_empty()).then(|| kinds.into_iter().flat_map(|it| it.1).collect()))
}

/// Reads a whole file as a solution or a proof.
pub fn read_stored<T>(
    path: &Path,
    parse: fn(&[u8], &str) -> Result<T, Box<ReadError>>,
) -> Result<T> {
    let (file, name) = open(path)?;
    let length = file.as_ref().and_then(|file| file.metadata().ok()).map(|it| it.len());
    Ok(parse(&read_limited(or_stdin(file), length, &name)?, &name)?)
}
