//! Running the built binary, and judging what it returns.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use wait4::Wait4;

use crate::manifest::Row;
use crate::shell::{Run, cargo, scratch, target};

/// Costs arrive as exact decimals and are compared as floats, so equal ones may differ by this.
const ROUNDING: f64 = 1e-12;

pub fn build() -> Result<PathBuf> {
    // Building one package could choose other features, and with them another build of HiGHS.
    cargo("build --release --workspace --bins").run()?;
    Ok(target().join("release").join(format!("windowpack{}", std::env::consts::EXE_SUFFIX)))
}

#[derive(Debug, Deserialize)]
pub struct Stage {
    name: String,
    added: f64,
    allowed: f64,
}

#[derive(Debug, Deserialize)]
pub struct Ledger {
    pub case: String,
    pub lp_value: f64,
    stages: Vec<Stage>,
}

#[derive(Debug, Deserialize)]
pub struct Certificate {
    pub bound: f64,
}

/// A checked solution and what it took.
#[derive(Debug, Deserialize)]
pub struct Outcome {
    status: String,
    pub cost: f64,
    pub lower_bound: f64,
    pub certificate: Certificate,
    pub scheme: Option<Ledger>,
    #[serde(skip)]
    pub seconds: f64,
    #[serde(skip)]
    pub megabytes: f64,
    #[serde(skip)]
    pub check_seconds: f64,
}

pub fn at_most(left: f64, right: f64) -> bool {
    left <= right + ROUNDING * right.abs()
}

pub struct Solver {
    binary: PathBuf,
    solution: PathBuf,
}

impl Solver {
    pub fn build() -> Result<Self> {
        let solution = scratch("solutions")?.join(format!("{}.json", std::process::id()));
        Ok(Self { binary: build()?, solution })
    }

    fn command(&self, subcommand: &str, row: &Row, file: Option<&Path>) -> Command {
        let mut command = Command::new(&self.binary);
        command.arg(subcommand).arg(&row.file).args(file).args(row.problem());
        command
    }

    /// The standard output of `solve`.
    pub fn print(&self, row: &Row, options: &str) -> Result<String> {
        self.command("solve", row, None).args(options.split_whitespace()).read()
    }

    /// Solves `row`, timing the whole process, and tests the answer against all that is known.
    pub fn measure(&self, row: &Row, options: &str) -> Result<Outcome> {
        let mut solve = self.command("solve", row, None);
        solve.args(options.split_whitespace()).arg("--format=json");
        solve.stdout(std::fs::File::create(&self.solution)?).stderr(Stdio::null());
        let start = Instant::now();
        let usage = solve.spawn()?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        if !usage.status.success() {
            // Run again, to hear what it says.
            self.print(row, options)
                .with_context(|| format!("solve ended with {}", usage.status))?;
        }

        let start = Instant::now();
        self.command("check", row, Some(&self.solution)).read()?;
        let check_seconds = start.elapsed().as_secs_f64();
        let outcome =
            serde_json::from_reader(std::io::BufReader::new(std::fs::File::open(&self.solution)?))?;
        std::fs::remove_file(&self.solution)?;
        let outcome = Outcome {
            seconds,
            check_seconds,
            megabytes: usage.rusage.maxrss as f64 / 1e6,
            ..outcome
        };
        outcome.test(row).map(|()| outcome)
    }
}

impl Outcome {
    pub fn is_proved(&self) -> bool {
        self.status == "optimal"
    }

    fn test(&self, row: &Row) -> Result<()> {
        let Self { cost, lower_bound, .. } = *self;
        if let Some(best) = row.best {
            ensure!(
                at_most(lower_bound, best),
                "the bound {lower_bound} is above the known cost {best}"
            );
            ensure!(
                row.proved == 0 || at_most(best, cost),
                "the cost {cost} is below the optimum {best}"
            );
        }
        let Some(ledger) = &self.scheme else { return Ok(()) };
        // The ledger holds the linear program's floats.
        let slack = 1e-6 * (1.0 + cost);
        for Stage { name, added, allowed } in &ledger.stages {
            ensure!(
                *added <= allowed + slack,
                "the stage {name} added {added}, above its allowance of {allowed}"
            );
        }
        let total = ledger.lp_value + ledger.stages.iter().map(|stage| stage.added).sum::<f64>();
        ensure!(
            (total - cost).abs() <= slack,
            "the ledger adds up to {total}, not to the cost {cost}"
        );
        if let Some((best, n)) = row
            .best
            .zip(row.epsilon.as_ref().and_then(|it| it.strip_prefix("1/")?.parse::<f64>().ok()))
        {
            ensure!(
                ledger.lp_value <= (1.0 + 1.0 / n) * best + slack,
                "the program's value {} is above (1 + epsilon) x {best}",
                ledger.lp_value
            );
        }
        Ok(())
    }
}
