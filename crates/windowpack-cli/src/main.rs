//! The `windowpack` command.

mod arguments;
mod destination;
mod interrupt;
mod progress;

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{CommandFactory, Parser};
use tracing::Level;
use tracing_subscriber::fmt::format::FmtSpan;
use windowpack::{Solution, Stop};
use windowpack_io::{
    Input, Report, printable, read_file, read_limited, read_solution, read_stream,
};

use arguments::{Arguments, Check, Command, Solve, Source};
use destination::Destination;
use interrupt::Interrupt;
use progress::ProgressLine;

const REFUTED: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    start_tracing(arguments.verbose);
    let result = match arguments.command {
        Command::Solve(arguments) => solve(&arguments),
        Command::Check(arguments) => check(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "windowpack", &mut script);
            io::stdout().write_all(&script).map(|()| ExitCode::SUCCESS).map_err(Into::into)
        }
    };
    result.unwrap_or_else(|error| {
        if error.downcast_ref::<io::Error>().is_some_and(|it| it.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        tell("error", &format!("{error:#}"));
        ExitCode::from(BAD_INPUT)
    })
}

/// Writes to standard error, which may be closed.
fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

fn start_tracing(verbosity: u8) {
    let level =
        [Level::WARN, Level::INFO, Level::DEBUG, Level::TRACE][usize::from(verbosity.min(3))];
    let logger =
        tracing_subscriber::fmt().with_writer(io::stderr).with_max_level(level).with_target(false);
    logger
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_span_events(FmtSpan::CLOSE)
        .log_internal_errors(false)
        .init();
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file or else standard input, and the name to use in messages.
fn open(path: &Path) -> Result<(Option<File>, String)> {
    if is_stdin(path) {
        return Ok((None, "standard input".into()));
    }
    let name = path.display().to_string();
    Ok((Some(File::open(path).with_context(|| format!("cannot open {name}"))?), name))
}

fn read_input(source: &Source) -> Result<Input> {
    let _span = tracing::info_span!("read").entered();
    source.comma_note().inspect(|note| tell("note", note));
    let ((file, name), options) = (open(&source.file)?, source.read_options());
    let input = match file {
        Some(file) => read_file(file, &name, &options)?,
        None => read_stream(io::stdin().lock(), &name, &options)?,
    };
    input.notes.iter().for_each(|note| tell("note", &format!("{name}: {note}")));
    Ok(input)
}

fn read_stored(path: &Path) -> Result<Solution> {
    let (file, name) = open(path)?;
    let bytes = match file {
        Some(file) => read_limited(&file, file.metadata().ok().map(|it| it.len()), &name)?,
        None => read_limited(io::stdin().lock(), None, &name)?,
    };
    Ok(read_solution(&bytes, &name)?)
}

fn solve(arguments: &Solve) -> Result<ExitCode> {
    let interrupt = Interrupt::install()?;
    let destination =
        Destination::open(arguments.output.as_deref(), arguments.format, &arguments.source.file)?;
    interrupt.remove_on_exit(destination.temporary_path());
    let input = read_input(&arguments.source)?;

    let progress = ProgressLine::start();
    let options = arguments.options().observer(progress.observer());
    let solution =
        interrupt.cancelling(|cancel| windowpack::solve(&input.instance, &options.cancel(cancel)));
    drop(progress);
    let solution = solution?;

    let _span = tracing::info_span!("write").entered();
    let report =
        Report::new(&input.instance, &solution).names(&input.names).notation(&input.notation);
    report.oversize_note().inspect(|note| tell("note", note));
    report.allowance_note().inspect(|note| tell("warning", note));
    match solution.stop {
        Stop::Cancelled => tell("note", "interrupted; this is the best packing so far"),
        Stop::LpFailure => {
            tell("note", "a linear program failed; this is the best packing and bound up to then")
        }
        _ => {}
    }
    destination.write(report)?;
    Ok(ExitCode::SUCCESS)
}

fn check(arguments: &Check) -> Result<ExitCode> {
    if is_stdin(&arguments.source.file) && is_stdin(&arguments.solution) {
        bail!("only one of FILE and SOLUTION can be standard input");
    }
    let input = read_input(&arguments.source)?;
    let solution = read_stored(&arguments.solution)?;
    let proved = match tracing::info_span!("check")
        .in_scope(|| windowpack::check(&input.instance, &solution))
    {
        Ok(proved) => proved,
        Err(refutation) => {
            tell("refuted", &refutation.to_string());
            return Ok(ExitCode::from(REFUTED));
        }
    };
    let mut out = io::stdout();
    writeln!(
        out,
        "valid: {} bins, cost {}, certified lower bound {proved}",
        solution.bin_count, solution.cost
    )?;
    if proved == solution.cost {
        writeln!(out, "the packing is optimal")?;
    } else if proved < solution.lower_bound {
        writeln!(
            out,
            "not checked: the lower bound {} rests on the solver's exact search",
            solution.lower_bound
        )?;
    }
    Ok(ExitCode::SUCCESS)
}
