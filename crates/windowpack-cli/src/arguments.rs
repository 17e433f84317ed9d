//! The command line's grammar.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, Args, Parser, Subcommand};
use windowpack::{Epsilon, Gap, LpEngine, Method, Options, Phase};
use windowpack_io::{Input, OutputFormat, StatedBin};

use crate::settings::Settings;

const EXAMPLES: &str = "\
Examples:
  windowpack solve lengths.csv --capacity 512 --max-items 3
  windowpack solve cuts.xlsx --capacity 6m --kerf 3mm --trim 10mm --few-patterns -o plan.html
  windowpack solve cuts.csv --bin 6m@24.90 --stock rack.csv --keep-offcuts 50cm --stock-out left.csv
  windowpack solve pods.csv --capacity cpu=8,memory=32GiB
  windowpack solve pods.csv --capacity cpu=8,memory=32GiB --apart-column service
  windowpack solve reports/ --names tests.txt --bin-count 4 --print-bin 0
  windowpack solve jobs.csv --speeds 2,1,1 --together-column fixture --pin-column runner
    windowpack solve cuts.csv --capacity 6m --from monday.csv --frozen 0-4,9 -o tuesday.csv
  windowpack read order.xlsx --format json
  windowpack solve files.tsv --capacity 4.7GB --oversize skip -o plan.csv
  windowpack solve parcels.csv --capacity 30 --bin-cost 12.50 -o plan.json --proof proof.json
  windowpack check parcels.csv plan.json --capacity 30 --bin-cost 12.50 --proof proof.json

Exit status: 0 done, 1 check refuted the solution, 2 bad input or usage, 3 items are left unplaced.";

/// Packs items into few bins, with a lower bound that anyone can check.
#[derive(Parser)]
#[command(name = "windowpack", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Trace each stage on standard error; repeat for more detail
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

/// A negative value gets its own error. Among the files, `-0` must stay a flag.
fn with_negative_values(argument: Arg) -> Arg {
    let has_value = !argument.is_positional() && argument.get_action().takes_values();
    argument.allow_negative_numbers(has_value)
}

#[derive(Subcommand)]
pub enum Command {
    /// Find a packing and a lower bound
    #[command(after_help = EXAMPLES, mut_args = with_negative_values)]
    Solve(Solve),
    /// Check a solution's packing, cost and bound in exact arithmetic
    #[command(after_help = EXAMPLES, mut_args = with_negative_values)]
    Check(Check),
    /// Show how an input is understood, and solve nothing
    #[command(after_help = EXAMPLES, mut_args = with_negative_values)]
    Read(Read),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Source {
    /// The items: CSV, TSV, a list, xlsx, JSON, JSON Lines, JUnit XML, .npy, Parquet, Arrow, BPPLIB or .vbp. Several files, or a folder, are one list; - is standard input
    #[arg(value_name = "FILE", required_unless_present = "names")]
    pub files: Vec<PathBuf>,

    #[command(flatten)]
    pub settings: Settings,
    /// A kind of bin, such as 6m@24.90, 6m@4.15/m, 3x4200mm or 3xcpu=8,memory=32GiB@0.38; repeat it for each. Default: unlimited, at the cost of its capacity, or of 1 with several resources
    #[arg(long, value_name = "[COUNTx]CAPACITY[@COST]", help_heading = "Problem")]
    pub bin: Vec<StatedBin>,
    /// A table of kinds of bin, with the columns capacity, cost, count, name, group and trim, or one for each resource in place of capacity
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    pub stock: Vec<PathBuf>,
    /// Pack just these names, one to a line, such as the tests that exist now. One without a size gets the median of the others, and the items' files may be missing
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub names: Option<PathBuf>,
    /// Stay near this earlier plan: a CSV or workbook that windowpack wrote, or any table of names and bins
    #[arg(long, value_name = "PLAN", help_heading = "Problem")]
    pub from: Option<PathBuf>,
    /// Stop with an error if there is a doubt about how the input is read
    #[arg(long, help_heading = "Input")]
    pub strict_input: bool,
}

#[derive(Args)]
pub struct Read {
    #[command(flatten)]
    pub source: Source,
    /// json: the reading with its diagnostics and their fixes, also if the input is refused
    #[arg(long, default_value = "text", help_heading = "Output", value_parser = one_of::<OutputFormat>(["text", "json"]))]
    pub format: OutputFormat,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub source: Source,

    /// auto: the fewest bins; scheme: Epstein and Levin's guarantee; greedy: heuristics alone
    #[arg(long, default_value = "auto", help_heading = "Solver", value_parser = one_of::<Method>(["auto", "scheme", "greedy"]))]
    pub method: Method,
    /// The precision of --method scheme [default: 1/5]
    #[arg(long, value_name = "1/N", help_heading = "Solver")]
    pub epsilon: Option<Epsilon>,
    /// Return the best packing after this long; inf for no limit [default: 10, none for scheme]
    #[arg(long, value_name = "SECONDS", help_heading = "Solver", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// A repeatable limit in place of the clock; 1000000000 takes about a second
    #[arg(long, value_name = "UNITS", help_heading = "Solver")]
    work_limit: Option<u64>,
    /// Stop once the bound is this near to the cost, such as 0.1%. With --from: how much more may be paid for fewer moves [default: 0, but 0.01% when balancing sizes of over 7 digits]
    #[arg(long, help_heading = "Solver")]
    gap: Option<Gap>,
    /// The most threads; 0 for all cores. The result does not depend on it
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Solver")]
    threads: usize,
    /// Seeds the random choices
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Solver")]
    seed: u64,
    /// auto: a dense simplex for small linear programs and HiGHS for large ones
    #[arg(long, value_name = "ENGINE", default_value = "auto", help_heading = "Solver", value_parser = one_of::<LpEngine>(["auto", "highs"]))]
    lp_engine: LpEngine,
    /// Switch these phases of the method auto off, to measure them. -v shows what each has done
    #[arg(long, value_name = "PHASE", value_delimiter = ',', help_heading = "Solver", hide_short_help = true, value_parser = phase())]
    without: Vec<Phase>,

    /// The format of the result [default: from the extension of -o, else text]
    #[arg(long, help_heading = "Output", value_parser = one_of::<OutputFormat>(["text", "json", "csv", "jsonl", "parquet", "html", "xlsx", "binary"]))]
    pub format: Option<OutputFormat>,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Write the unused stock and the new offcuts to this CSV file, for --stock in the next job
    #[arg(long, value_name = "FILE", help_heading = "Output", conflicts_with_all = ["bin-count", "speeds", "workers"])]
    pub stock_out: Option<PathBuf>,
    /// Write what proves the bound beyond the certificate to this file, for check --proof
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub proof: Option<PathBuf>,
    /// Print just the names in this bin, counted from 0. Work then limits the run, so that every machine finds the same
    #[arg(long, value_name = "I", help_heading = "Output", conflicts_with = "format")]
    pub print_bin: Option<u64>,
    /// End each name with NUL and not with a line break, for xargs -0
    #[arg(short = '0', long, help_heading = "Output", requires = "print_bin")]
    pub null: bool,
}

// The solution is the last of the files. As an argument of its own, it could not follow an option.
#[derive(Args)]
#[command(override_usage = "windowpack check [OPTIONS] <FILE>... <SOLUTION>")]
#[command(mut_arg("files", |files| files.help("The items, as for solve, and last the solution, in JSON or the binary format; - is standard input")))]
pub struct Check {
    #[command(flatten)]
    pub source: Source,
    /// The file from solve --proof. It must prove all that the certificate does not
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// Refute a solution that claims more than is proved
    #[arg(long)]
    pub strict: bool,
}

/// A parser that lists its values in help and completions.
fn one_of<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr + Clone + Send + Sync + 'static,
    T::Err: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.parse::<f64>().ok().filter(|&it| it >= 0.0).ok_or("expected zero or more seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn phase() -> impl TypedValueParser<Value = Phase> {
    let names = PossibleValuesParser::new(Phase::ALL.iter().map(|it| it.name()));
    names.map(|name| *Phase::ALL.iter().find(|it| it.name() == name).expect("clap took the name"))
}

impl Solve {
    pub fn options(&self, input: &Input) -> Options {
        let options =
            Options::default().method(self.method).epsilon(self.epsilon.unwrap_or_default());
        let options = options.threads(self.threads).seed(self.seed).lp_engine(self.lp_engine);
        let options = options.proof(self.proof.is_some()).few_patterns(input.wants_few_patterns);
        let options = self.without.iter().copied().fold(options, Options::without);
        let options = self.gap.into_iter().fold(options, Options::gap);
        let options = self.time_limit.into_iter().fold(options, Options::time_limit);
        let options = self.work_limit.into_iter().fold(options, Options::work_limit);
        if self.print_bin.is_some() { options.repeatable() } else { options }
    }
}
