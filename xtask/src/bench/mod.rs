//! Benchmarks: a manifest's rows, generated families, and peers in the same run.

mod generate;
mod mixed;
mod page;
mod patterns;
mod peers;
mod phases;
mod plot;
mod proofs;
mod replanning;
mod scheme;
mod suites;
mod summary;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::manifest::{self, Row};
use crate::python::Environment;
use crate::shell::Run;
use crate::solver::{Outcome, Solver};
use generate::spreads;
use peers::Peers;

const OWN: &str = "windowpack";

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSV with the columns suite, file, capacity, max_items, best and proved [default: the fixtures']
    manifest: Option<PathBuf>,
    /// Run these alone: suites of the manifest, or the generated penalties, families, scaling, contexts, everyday, mixed, mixed-labels, replanning, full-bins, scheme and epsilon
    #[arg(long, value_delimiter = ',')]
    suite: Vec<String>,
    /// Take this many rows of each suite, evenly spaced
    #[arg(long)]
    sample: Option<usize>,
    /// The time limit of each run
    #[arg(long, default_value_t = 10.0)]
    time_limit: f64,
    /// More options for windowpack solve
    #[arg(long, default_value = "", allow_hyphen_values = true)]
    options: String,
    /// The seed of the generated suites
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Also run PackingSolver, with VPSolver for several resources, OR-Tools for penalties with one size of bin, prtpy for a fixed number of bins, or HiGHS and CP-SAT for mixed jobs, under the same limit
    #[arg(long)]
    peers: bool,
    /// Solve each proved row again with --proof, and check it strictly
    #[arg(long)]
    proofs: bool,
    /// Write a plot of rows proved over time to this SVG file
    #[arg(long)]
    plot: Option<PathBuf>,
    /// Instead, race the web page in Chromium against the command line on one thread
    #[arg(long, value_name = "STATE", conflicts_with_all = ["python", "training", "baseline", "phases"])]
    page: Option<page::Start>,
    /// Instead, race the Python package against seqpacker on these size,count histograms
    #[arg(long, value_name = "HISTOGRAM", num_args = 1..)]
    python: Vec<PathBuf>,
    /// Instead, race pack_dataset against TRL's on data sets with the lengths of these histograms
    #[arg(long, value_name = "HISTOGRAM", num_args = 1.., conflicts_with = "python")]
    training: Vec<PathBuf>,
    /// Instead, take the families to a gap of 0.05% in turns with this other windowpack
    #[arg(long, value_name = "BINARY", conflicts_with_all = ["python", "training"])]
    baseline: Option<PathBuf>,
    /// Instead, switch each phase off in turn, on these manifests and the generated families, contexts, everyday and mixed
    #[arg(long, value_name = "MANIFEST", num_args = 1.., conflicts_with_all = ["python", "training", "baseline"])]
    phases: Vec<PathBuf>,
}

/// One solver's result on one row.
#[derive(serde::Deserialize)]
struct Score {
    #[serde(skip)]
    solver: &'static str,
    cost: Option<f64>,
    proved: bool,
    seconds: f64,
}

struct Measured {
    row: Row,
    own: Outcome,
    with_proof: Option<Outcome>,
    /// Its own, and then the peers'.
    scores: Vec<Score>,
}

/// A solver under the options of this run.
struct Bench<'a> {
    solver: Solver,
    arguments: &'a Arguments,
}

impl Bench<'_> {
    fn measure(&self, row: &Row, options: &str) -> Result<Outcome> {
        let options = format!("{options} {}", self.arguments.options);
        self.solver.measure(row, &options).with_context(|| row.name())
    }

    /// The same within the time limit.
    fn in_time(&self, row: &Row, options: &str) -> Result<Outcome> {
        self.measure(row, &format!("--time-limit {} {options}", self.arguments.time_limit))
    }
}

impl Arguments {
    fn names(&self, suite: &str) -> bool {
        self.suite.iter().any(|it| it == suite)
    }

    fn wants(&self, suite: &str) -> bool {
        self.suite.is_empty() || self.names(suite)
    }

    fn select(&self, rows: &[Row]) -> Vec<Row> {
        let sample = |suite: &str| {
            let all: Vec<&Row> = rows.iter().filter(|row| row.suite == suite).collect();
            let count = self.sample.unwrap_or(usize::MAX).min(all.len());
            (0..count).map(move |index| all[index * all.len() / count].clone())
        };
        manifest::suites(rows)
            .into_iter()
            .filter(|suite| self.wants(suite))
            .flat_map(sample)
            .collect()
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if !arguments.python.is_empty() {
        return race(&peers::environment()?, "sequences.py", &arguments.python);
    }
    if !arguments.training.is_empty() {
        return race(&Environment::training()?, "training.py", &arguments.training);
    }
    if !arguments.phases.is_empty() {
        return phases::run(&Solver::new(crate::solver::build()?)?, &arguments.phases, arguments);
    }
    let mut rows = manifest::read(&arguments.manifest.clone().unwrap_or_else(manifest::fixtures))?;
    if arguments.names(spreads::PENALTIES) {
        rows.extend(spreads::penalties(arguments.seed)?);
    }
    let mut known = manifest::suites(&rows);
    known.extend(suites::ALL.map(|(name, _)| name).into_iter().chain([spreads::PENALTIES]));
    let unknown = arguments.suite.iter().find(|suite| !known.contains(&suite.as_str()));
    ensure!(
        unknown.is_none(),
        "there is no suite {}; there are {}",
        unknown.map_or("", |it| it),
        known.join(", ")
    );

    let bench = Bench { solver: Solver::new(crate::solver::build()?)?, arguments };
    let solver = &bench.solver;
    if let Some(binary) = &arguments.baseline {
        let baseline = Bench { solver: Solver::new(std::path::absolute(binary)?)?, arguments };
        return suites::compare([&baseline, &bench]);
    }
    if let Some(start) = arguments.page {
        return page::run(solver, &arguments.select(&rows), start);
    }
    let mut peers = arguments.peers.then(Peers::install).transpose()?;
    let options = format!("--time-limit {} {}", arguments.time_limit, arguments.options);
    let mut results = Vec::new();
    for row in arguments.select(&rows) {
        if results.last().is_none_or(|last: &Measured| last.row.suite != row.suite) {
            eprintln!("running {}", row.suite);
        }
        let own = solver.measure(&row, &options).with_context(|| row.name())?;
        let with_proof =
            (arguments.proofs && own.is_proved()).then(|| solver.measure_strictly(&row, &options));
        let with_proof = with_proof.transpose().with_context(|| row.name())?;
        let (cost, proved) = (own.is_complete().then_some(own.cost), own.is_proved());
        let mut scores = vec![Score { solver: OWN, cost, proved, seconds: own.seconds }];
        if let Some(peers) = &mut peers {
            scores.extend(peers.measure(&row, own.resources.is_some(), arguments.time_limit)?);
        }
        results.push(Measured { row, own, with_proof, scores });
    }
    if !results.is_empty() {
        summary::report(&results, arguments)?;
        proofs::report(&results);
        patterns::report(&results);
    }
    let mut generated = suites::ALL.iter().filter(|(name, _)| arguments.names(name));
    generated.try_for_each(|(_, suite)| suite(&bench))
}

/// Runs a script on `histograms`, with the wheel that would ship.
fn race(environment: &Environment, script: &str, histograms: &[PathBuf]) -> Result<()> {
    environment.install_wheel(&[])?;
    let files = histograms.iter().map(std::path::absolute).collect::<Result<Vec<_>, _>>()?;
    environment.python(&format!("xtask/scripts/{script}")).args(files).run()
}

fn percent_above(cost: f64, base: Option<f64>) -> String {
    base.map_or("-".into(), |base| format!("{:.3}%", 100.0 * (cost - base) / base))
}

const ROW_HEADINGS: &str = "row|best|cost|bound|certified|seconds|MB";

fn figures(row: &Row, own: &Outcome) -> Vec<String> {
    let short = |value: f64| format!("{}", (value * 100.0).round() / 100.0);
    let costs = [own.cost, own.lower_bound, own.certificate.bound].map(short);
    let usage = [format!("{:.3}", own.seconds), format!("{:.0}", own.megabytes)];
    [row.name(), row.best.map_or("-".into(), short)].into_iter().chain(costs).chain(usage).collect()
}
