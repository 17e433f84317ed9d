//! Where the result goes. It is opened before solving, so that a bad path wastes no run.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use same_file::Handle;
use tempfile::NamedTempFile;
use windowpack::Solution;
use windowpack_io::{OutputFormat, Report, write_proof};

use crate::input::is_stdin;

enum Sink {
    Stdout,
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    /// Written beside its path and renamed, so that no reader sees half a file.
    Atomic(NamedTempFile, PathBuf),
}

pub struct Destination {
    sink: Sink,
    content: Content,
}

#[derive(Clone, Copy)]
enum Content {
    Plan(OutputFormat),
    Stock,
    Proof,
    /// The number of a bin, and what ends each of its names.
    Names(u64, char),
}

impl Destination {
    pub fn open(
        path: Option<&Path>,
        format: Option<OutputFormat>,
        inputs: &[&Path],
    ) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_stdin(path)) else {
            if matches!(
                format,
                Some(OutputFormat::Binary | OutputFormat::Xlsx | OutputFormat::Parquet)
            ) && io::stdout().is_terminal()
            {
                bail!("that format is not for a terminal; pass -o FILE");
            }
            return Ok(Self {
                sink: Sink::Stdout,
                content: Content::Plan(format.unwrap_or_default()),
            });
        };
        let sink = open_sink(path, inputs).with_context(|| cannot_write(path))?;
        let by_extension = path.extension().map_or(Some(OutputFormat::Text), |it| {
            OutputFormat::from_extension(&it.to_string_lossy())
        });
        let unknown = || {
            format!(
                "the extension of {} names no format; use .txt, .json, .csv, .jsonl, .parquet, .html, .xlsx or .bin, or pass --format",
                path.display()
            )
        };
        Ok(Self { sink, content: Content::Plan(format.or(by_extension).with_context(unknown)?) })
    }

    /// For the names in one bin.
    pub fn for_bin(path: Option<&Path>, bin: u64, end: char, inputs: &[&Path]) -> Result<Self> {
        Ok(Self {
            content: Content::Names(bin, end),
            ..Self::open(path, Some(OutputFormat::Text), inputs)?
        })
    }

    /// For the stock that is left.
    pub fn for_stock(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let format =
            path.extension().and_then(|it| OutputFormat::from_extension(&it.to_string_lossy()));
        if !matches!(format, None | Some(OutputFormat::Csv | OutputFormat::Text)) {
            bail!("the stock is written as CSV, so give --stock-out a name that ends in .csv");
        }
        Self::for_content(path, Content::Stock, inputs)
    }

    /// For the search's proof.
    pub fn for_proof(path: &Path, inputs: &[&Path]) -> Result<Self> {
        Self::for_content(path, Content::Proof, inputs)
    }

    fn for_content(path: &Path, content: Content, inputs: &[&Path]) -> Result<Self> {
        let sink = if is_stdin(path) { Ok(Sink::Stdout) } else { open_sink(path, inputs) };
        Ok(Self { sink: sink.with_context(|| cannot_write(path))?, content })
    }

    pub fn temporary_path(&self) -> Option<PathBuf> {
        if let Sink::Atomic(file, _) = &self.sink { Some(file.path().to_owned()) } else { None }
    }

    /// A file is not yet under its name after this.
    fn write(&mut self, report: Report, solution: &Solution) -> Result<()> {
        let content = self.content;
        let write = |report: Report, out: &mut dyn Write| match content {
            Content::Plan(format) => report.write(format, out),
            Content::Names(bin, end) => report.write_bin(bin, end, out),
            Content::Stock => report.write_stock(out),
            Content::Proof => solution.search_proof.iter().try_for_each(|it| write_proof(it, out)),
        };
        match &mut self.sink {
            Sink::Stdout => {
                let width =
                    || terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into());
                write(
                    report.terminal_width(io::stdout().is_terminal().then(width)),
                    &mut io::stdout().lock(),
                )?;
            }
            Sink::Stream(file) => write(report, file)?,
            Sink::Atomic(file, path) => {
                let written =
                    write(report, &mut file.as_file()).and_then(|()| file.as_file().sync_data());
                written.with_context(|| cannot_write(path))?;
            }
        }
        Ok(())
    }
}

/// Writes all, and only then gives the files their names, so that a stock is not used up by a plan that was lost.
/// The plan comes first among the `destinations`. A reader that closes its pipe has had what it wanted.
pub fn write_all(
    mut destinations: Vec<Destination>,
    report: Report,
    solution: &Solution,
) -> Result<()> {
    for destination in &mut destinations {
        destination
            .write(report, solution)
            .or_else(|error| if is_broken_pipe(&error) { Ok(()) } else { Err(error) })?;
    }
    for Destination { sink, .. } in destinations {
        if let Sink::Atomic(file, path) = sink {
            file.persist(&path).with_context(|| cannot_write(&path))?;
        }
    }
    Ok(())
}

pub fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Refuses two outputs that would go to one place. Each has its content, its option and its path, if it is wanted.
pub fn ensure_apart(outputs: &[(&str, &str, Option<&Path>)]) -> Result<()> {
    let place = |path: &Path| (!is_stdin(path)).then(|| resolved(path).ok());
    for (index, &(content, option, path)) in outputs.iter().enumerate() {
        let same =
            outputs[..index].iter().find(|it| path.is_some() && it.2.map(place) == path.map(place));
        if let Some((other, other_option, _)) = same {
            bail!(
                "the {other} and the {content} would go to the same place; change {other_option} or {option}"
            );
        }
    }
    Ok(())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// A symbolic link stays one: the file behind it is replaced.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    Ok(fs::canonicalize(&path).ok().or_else(in_folder).unwrap_or(path))
}

fn open_sink(path: &Path, inputs: &[&Path]) -> Result<Sink> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok(Sink::Stream(File::options().write(true).open(path)?));
    }
    // Opening a named pipe to compare it would disturb its writer.
    let handle = |input: &&Path| match is_stdin(input) {
        true => Handle::stdin().ok(),
        false => input.is_file().then(|| Handle::from_path(input).ok()).flatten(),
    };
    if Handle::from_path(path).is_ok_and(|own| inputs.iter().filter_map(handle).any(|it| it == own))
    {
        bail!("it is the input file; choose another name");
    }
    let path = resolved(path)?;
    let folder =
        path.parent().filter(|folder| folder.is_dir()).context("its folder does not exist")?;
    let file = tempfile::Builder::new()
        .prefix(".windowpack-")
        .make_in(folder, |it| File::create_new(it))?;
    existing.map(|metadata| file.as_file().set_permissions(metadata.permissions())).transpose()?;
    Ok(Sink::Atomic(file, path))
}
