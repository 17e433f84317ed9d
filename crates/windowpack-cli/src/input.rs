//! Reading the files that a command names, and saying how they were read.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::ArgMatches;
use windowpack_io::{BinSource, Code, Doubt, Input, Level, Outcome, OutputFormat, Sources, Table};

use crate::arguments::{Read, Source};
use crate::tell;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Source {
    /// The kinds of `--bin` and `--stock` come in the order of the command line.
    pub fn sources(&self, matches: &ArgMatches) -> Sources {
        let places = |option| matches.indices_of(option).into_iter().flatten();
        let kinds =
            places("bin").zip(self.bin.iter().map(|bin| BinSource::Kind(bin.clone().into())));
        let tables = places("stock").zip(self.stock.iter().cloned().map(BinSource::Table));
        let mut bins: Vec<_> = kinds.chain(tables).collect();
        bins.sort_by_key(|&(place, _)| place);
        let mut sources = Sources::default();
        (sources.items, sources.names) = (self.files.clone(), self.names.clone());
        sources.earlier.clone_from(&self.from);
        sources.bins = bins.into_iter().map(|(_, source)| source).collect();
        sources
    }

    fn read(&self, matches: &ArgMatches, is_preview: bool) -> Outcome {
        let _span = tracing::info_span!("read").entered();
        let mut options = self.settings.0.clone();
        options.is_preview = is_preview;
        self.sources(matches).read(&options)
    }

    fn ensure_sure(&self, input: &Input) -> Result<()> {
        ensure!(
            input.reading.doubts.is_empty() || !self.strict_input,
            "--strict-input allows no doubt about the reading; settle each of those below"
        );
        Ok(())
    }
}

/// The doubts about the input. They are told last, so that a terminal shows them under the result.
#[derive(Default)]
pub struct Doubts(Vec<Doubt>);

impl Doubts {
    pub fn tell(&self) {
        self.0.iter().for_each(|doubt| tell("doubt", &doubt.to_string()));
    }
}

/// Tells how the files of a `source` were read. The summary of the items is left out unless it `is_wanted`.
fn told(source: &Source, outcome: Outcome, is_wanted: bool, doubts: &mut Doubts) -> Result<Input> {
    let Outcome { reading, stocks, input, .. } = outcome;
    let tell_notes = |table: Table| {
        for note in
            reading.diagnostics.iter().filter(|it| it.level == Level::Note && it.at.table == table)
        {
            let stock = note.at.file.as_ref().filter(|_| table == Table::Stock);
            tell("note", &format!("{}: {note}", stock.unwrap_or(&reading.source)));
        }
    };
    if !input.as_ref().is_err_and(|error| error.at.table == Table::Stock) {
        stocks.iter().take(source.stock.len()).for_each(|stock| tell("stock", &stock.to_string()));
        tell_notes(Table::Stock);
    }
    // A plan may not match because the items were read otherwise.
    let is_read = input.as_ref().err().is_none_or(|error| error.code == Code::FrozenBin);
    (is_wanted && is_read).then(|| tell("read", &reading.to_string()));
    let input = input?;
    tell_notes(Table::Items);
    doubts.0 = reading.doubts;
    Ok(input)
}

/// Reads the input, and says how it was read.
pub fn read_input(source: &Source, matches: &ArgMatches, doubts: &mut Doubts) -> Result<Input> {
    let input = told(source, source.read(matches, false), true, doubts)?;
    source.ensure_sure(&input).map(|()| input)
}

/// The `read` command.
pub fn preview(
    Read { source, format }: &Read,
    matches: &ArgMatches,
    doubts: &mut Doubts,
) -> Result<ExitCode> {
    let outcome = source.read(matches, true);
    if *format == OutputFormat::Json {
        writeln!(io::stdout(), "{}", outcome.to_json())?;
    }
    let input = told(source, outcome, false, doubts)?;
    if *format == OutputFormat::Text {
        input.write_preview(io::stdout().lock())?;
    }
    source.ensure_sure(&input).map(|()| ExitCode::SUCCESS)
}
