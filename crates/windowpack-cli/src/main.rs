//! The `windowpack` command.

mod arguments;
mod destination;
mod input;
mod interrupt;
mod progress;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use tracing::Level;
use tracing_subscriber::fmt::format::FmtSpan;
use windowpack::{Proof, Status, Stop};
use windowpack_io::{Report, printable};

use arguments::{Arguments, Check, Command, Solve};
use destination::Destination;
use input::{ensure_one_stdin, read_input, read_stored};
use interrupt::{INTERRUPTED, Interrupt};
use progress::ProgressLine;

const REFUTED: u8 = 1;
const BAD_INPUT: u8 = 2;
const UNPLACED: u8 = 3;

fn main() -> ExitCode {
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let matches = matches.subcommand().map_or(&matches, |it| it.1);
    start_tracing(arguments.verbose);
    let result = match arguments.command {
        Command::Solve(arguments) => solve(&arguments, matches),
        Command::Check(arguments) => check(&arguments, matches),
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

fn solve(arguments: &Solve, matches: &ArgMatches) -> Result<ExitCode> {
    let (interrupt, inputs) = (Interrupt::install()?, arguments.source.paths());
    let output = arguments.output.as_deref();
    let destination = match arguments.print_bin {
        Some(bin) => {
            Destination::for_bin(output, bin, if arguments.null { '\0' } else { '\n' }, &inputs)?
        }
        None => Destination::open(output, arguments.format, &inputs)?,
    };
    let stock_out =
        arguments.stock_out.as_deref().map(|it| Destination::for_stock(it, output, &inputs));
    let stock_out = stock_out.transpose()?;
    interrupt.remove_on_exit(
        [&destination]
            .into_iter()
            .chain(&stock_out)
            .filter_map(Destination::temporary_path)
            .collect(),
    );
    let input = read_input(&arguments.source, matches)?;
    let ensure_bin = |bins: u64| match arguments.print_bin.filter(|&bin| bin >= bins) {
        Some(bin) => {
            Err(anyhow!("there is no bin {bin}: --print-bin counts the {bins} bins from 0"))
        }
        None => Ok(()),
    };
    input.instance.bin_count().map(ensure_bin).transpose()?;

    let progress = ProgressLine::start();
    let options = arguments.options().observer(progress.observer());
    let solution =
        interrupt.cancelling(|cancel| windowpack::solve(&input.instance, &options.cancel(cancel)));
    drop(progress);
    let solution = solution?;
    ensure_bin(input.instance.bin_count().unwrap_or(solution.bin_count))?;
    if arguments.print_bin.is_some() && solution.stop == Stop::Cancelled {
        tell("error", "interrupted; the bins so far would not match those of other runs");
        return Ok(ExitCode::from(INTERRUPTED));
    }

    let _span = tracing::info_span!("write").entered();
    let report = Report::new(&input.instance, &solution)
        .names(&input.names)
        .bin_names(&input.bin_names)
        .notation(&input.notation);
    report.oversize_note().inspect(|note| tell("note", note));
    report.allowance_note().inspect(|note| tell("warning", note));
    report.shortage_note().inspect(|note| tell("warning", note));
    match solution.stop {
        Stop::Cancelled => tell("note", "interrupted; this is the best packing so far"),
        Stop::LpFailure => {
            tell("note", "a linear program failed; this is the best packing and bound up to then")
        }
        _ => {}
    }
    // The stock comes first, since a reader of the plan may close its pipe.
    stock_out.map(|it| it.write(report)).transpose()?;
    destination.write(report)?;
    Ok(if solution.packing.unplaced.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::from(UNPLACED)
    })
}

fn check(arguments: &Check, matches: &ArgMatches) -> Result<ExitCode> {
    ensure_one_stdin(&[arguments.source.paths(), vec![&arguments.solution]].concat())?;
    let input = read_input(&arguments.source, matches)?;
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
    let cost = format!("{} {}", solution.objective.name().replace('-', " "), solution.cost);
    if !solution.packing.unplaced.is_empty() {
        let unplaced: u64 = solution.packing.unplaced.iter().map(|slot| slot.count).sum();
        writeln!(out, "valid: {} bins, {cost}, {unplaced} item(s) unplaced", solution.bin_count)?;
        let verdict = match (solution.status, solution.proof) {
            (Status::Infeasible, Proof::Certificate) => {
                "infeasible: the certificate proves that the bins cannot hold all items"
            }
            (Status::Infeasible, _) => {
                "not checked: that the bins cannot hold all items rests on the solver's exact search"
            }
            _ => "unknown: the solution does not claim that the bins fall short",
        };
        writeln!(out, "{verdict}")?;
        return Ok(ExitCode::SUCCESS);
    }
    writeln!(out, "valid: {} bins, {cost}, certified lower bound {proved}", solution.bin_count)?;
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
