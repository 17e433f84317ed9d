//! Where the result goes. It is opened before solving, so that a bad path wastes no run.

use std::fs::{self, File};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use same_file::Handle;
use tempfile::NamedTempFile;
use windowpack_io::{OutputFormat, Report};

enum Sink {
    Stdout,
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    /// Written beside its path and renamed, so that no reader sees half a file.
    Atomic(NamedTempFile, PathBuf),
}

pub struct Destination {
    sink: Sink,
    format: OutputFormat,
}

impl Destination {
    pub fn open(path: Option<&Path>, format: Option<OutputFormat>, input: &Path) -> Result<Self> {
        let Some(path) = path.filter(|path| !crate::is_stdin(path)) else {
            if matches!(format, Some(OutputFormat::Binary | OutputFormat::Xlsx))
                && io::stdout().is_terminal()
            {
                bail!("that format is not for a terminal; pass -o FILE");
            }
            return Ok(Self { sink: Sink::Stdout, format: format.unwrap_or_default() });
        };
        let sink =
            open_sink(path, input).with_context(|| format!("cannot write {}", path.display()))?;
        let by_extension = path.extension().map_or(Some(OutputFormat::Text), |it| {
            OutputFormat::from_extension(&it.to_string_lossy())
        });
        let unknown = || {
            format!(
                "the extension of {} names no format; use .txt, .json, .csv, .html, .xlsx or .bin, or pass --format",
                path.display()
            )
        };
        Ok(Self { sink, format: format.or(by_extension).with_context(unknown)? })
    }

    pub fn temporary_path(&self) -> Option<PathBuf> {
        if let Sink::Atomic(file, _) = &self.sink { Some(file.path().to_owned()) } else { None }
    }

    pub fn write(self, report: Report) -> Result<()> {
        match self.sink {
            Sink::Stdout => {
                let width =
                    || terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into());
                report
                    .terminal_width(io::stdout().is_terminal().then(width))
                    .write(self.format, io::stdout().lock())?;
            }
            Sink::Stream(file) => report.write(self.format, file)?,
            Sink::Atomic(file, path) => {
                let written = report
                    .write(self.format, file.as_file())
                    .and_then(|()| file.as_file().sync_data());
                written
                    .and_then(|()| Ok(file.persist(&path)?))
                    .with_context(|| format!("cannot write {}", path.display()))?;
            }
        }
        Ok(())
    }
}

fn open_sink(path: &Path, input: &Path) -> Result<Sink> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok(Sink::Stream(File::options().write(true).open(path)?));
    }
    // Opening a named pipe to compare it would disturb its writer.
    let source = if crate::is_stdin(input) {
        Handle::stdin().ok()
    } else {
        input.is_file().then(|| Handle::from_path(input).ok()).flatten()
    };
    if source.is_some() && source == Handle::from_path(path).ok() {
        bail!("it is the input file; choose another name");
    }
    // A symbolic link stays one: the file behind it is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder =
        path.parent().filter(|folder| folder.is_dir()).context("its folder does not exist")?;
    let file = tempfile::Builder::new()
        .prefix(".windowpack-")
        .make_in(folder, |it| File::create_new(it))?;
    existing.map(|metadata| file.as_file().set_permissions(metadata.permissions())).transpose()?;
    Ok(Sink::Atomic(file, path))
}
