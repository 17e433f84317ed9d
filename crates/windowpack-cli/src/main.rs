//! The `windowpack` command.

mod arguments;
mod check;
mod destination;
mod input;
mod interrupt;
mod progress;
mod settings;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use tracing::Level;
use tracing_subscriber::fmt::format::FmtSpan;
use windowpack::{Method, Stop};
use windowpack_io::{Report, printable};

use arguments::{Arguments, Command, Solve};
use destination::{Destination, ensure_apart, is_broken_pipe, write_all};
use input::{Doubts, read_input};
use interrupt::{INTERRUPTED, Interrupt};
use progress::ProgressLine;

const BAD_INPUT: u8 = 2;
const UNPLACED: u8 = 3;

fn main() -> ExitCode {
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let matches = matches.subcommand().map_or(&matches, |it| it.1);
    start_tracing(arguments.verbose);
    let doubts = &mut Doubts::default();
    let result = match arguments.command {
        Command::Solve(arguments) => solve(&arguments, matches, doubts),
        Command::Check(arguments) => check::run(arguments, matches, doubts),
        Command::Read(arguments) => input::preview(&arguments, matches, doubts),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "windowpack", &mut script);
            io::stdout().write_all(&script).map(|()| ExitCode::SUCCESS).map_err(Into::into)
        }
    };
    let status = result.unwrap_or_else(|error| {
        if is_broken_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        tell("error", &format!("{error:#}"));
        ExitCode::from(BAD_INPUT)
    });
    doubts.tell();
    status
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

fn solve(arguments: &Solve, matches: &ArgMatches, doubts: &mut Doubts) -> Result<ExitCode> {
    let (interrupt, inputs) = (Interrupt::install()?, arguments.source.sources(matches).files()?);
    let inputs: Vec<&Path> = inputs.iter().map(|path| path.as_path()).collect();
    let output = arguments.output.as_deref();
    let destination = match arguments.print_bin {
        Some(bin) => {
            Destination::for_bin(output, bin, if arguments.null { '\0' } else { '\n' }, &inputs)?
        }
        None => Destination::open(output, arguments.format, &inputs)?,
    };
    let (stock_out, proof) = (arguments.stock_out.as_deref(), arguments.proof.as_deref());
    let plan = output.or(Some(Path::new("-")));
    ensure_apart(&[
        ("plan", "-o", plan),
        ("stock", "--stock-out", stock_out),
        ("proof", "--proof", proof),
    ])?;
    let destinations = [
        Some(destination),
        stock_out.map(|it| Destination::for_stock(it, &inputs)).transpose()?,
        proof.map(|it| Destination::for_proof(it, &inputs)).transpose()?,
    ];
    interrupt.remove_on_exit(
        destinations.iter().flatten().filter_map(Destination::temporary_path).collect(),
    );
    let input = read_input(&arguments.source, matches, doubts)?;
    let ensure_bin = |bins: u64| match arguments.print_bin.filter(|&bin| bin >= bins) {
        Some(bin) => {
            Err(anyhow!("there is no bin {bin}: --print-bin counts the {bins} bins from 0"))
        }
        None => Ok(()),
    };
    input.instance.bin_count().map(ensure_bin).transpose()?;

    if arguments.epsilon.is_some() && arguments.method != Method::Scheme {
        tell("note", "--epsilon has no effect without --method scheme");
    }
    let progress = ProgressLine::start();
    let options = arguments.options(&input).observer(progress.observer());
    let solution =
        interrupt.cancelling(|cancel| windowpack::solve(&input.instance, &options.cancel(cancel)));
    drop(progress);
    let solution = solution?;
    let numbered = input
        .instance
        .numbered(&solution.packing)
        .map(|(first, it)| first + it.repeat)
        .fold(input.instance.first_new_number(), u64::max);
    ensure_bin(input.instance.bin_count().unwrap_or(numbered))?;
    if arguments.print_bin.is_some() && solution.stop == Stop::Cancelled {
        tell("error", "interrupted; the bins so far would not match those of other runs");
        return Ok(ExitCode::from(INTERRUPTED));
    }

    let _span = tracing::info_span!("write").entered();
    let report = Report::of_input(&input, &solution);
    report.oversize_note().inspect(|note| tell("note", note));
    report.fallback_note().inspect(|note| tell("warning", note));
    report.allowance_note().inspect(|note| tell("warning", note));
    report.shortage_note().inspect(|note| tell("warning", note));
    match solution.stop {
        Stop::Cancelled => tell("note", "interrupted; this is the best packing so far"),
        Stop::LpFailure => {
            tell("note", "a linear program failed; this is the best packing and bound up to then")
        }
        _ => {}
    }
    write_all(destinations.into_iter().flatten().collect(), report, &solution)?;
    Ok(if solution.packing.unplaced.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(UNPLACED)
    })
}
