//! Running the built binary, and judging what it returns.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use wait4::Wait4;

use crate::manifest::Row;
use crate::shell::{Run, cargo, scratch, target};
use crate::testing::CHECKS;

/// Known costs were summed in floats, so equal ones may differ by this share, but never by more
/// than `MAX_ROUNDING`: at 10^14 bins that share would hide whole ones.
const ROUNDING: f64 = 1e-12;
const MAX_ROUNDING: f64 = 0.01;
/// The exit status of a run that leaves items unplaced.
const UNPLACED: i32 = 3;

/// The binary to measure and to use.
pub fn build() -> Result<PathBuf> {
    build_with(&[])
}

/// The binary to test. It is moved aside, so that nobody measures it by mistake.
pub fn build_with_checks() -> Result<PathBuf> {
    let built = build_with(&CHECKS)?;
    let moved = scratch("checked")?.join(built.file_name().unwrap_or_default());
    // Renaming does nothing where both names are links to one file.
    if moved.exists() {
        std::fs::remove_file(&moved)?;
    }
    std::fs::rename(built, &moved)?;
    Ok(moved)
}

fn build_with(variables: &[(&str, &str)]) -> Result<PathBuf> {
    cargo("build --release --package windowpack-cli").envs(variables.iter().copied()).run()?;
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
    pub item_types: u64,
    stages: Vec<Stage>,
}

#[derive(Debug, Deserialize)]
pub struct Certificate {
    pub bound: f64,
}

#[derive(Debug, Deserialize)]
pub struct BoundedCount {
    pub count: f64,
    pub lower_bound: f64,
}

/// A checked solution and what it took.
#[derive(Debug, Deserialize)]
pub struct Outcome {
    status: String,
    proof: Option<String>,
    pub cost: f64,
    pub lower_bound: f64,
    /// Of first-fit decreasing, or of longest-first.
    pub first_fit_cost: Option<f64>,
    pub certificate: Certificate,
    pub scheme: Option<Ledger>,
    pub pattern_count: Option<BoundedCount>,
    pub moves: Option<BoundedCount>,
    /// Present where there are several.
    pub resources: Option<serde::de::IgnoredAny>,
    #[serde(skip)]
    pub seconds: f64,
    #[serde(skip)]
    pub megabytes: f64,
    #[serde(skip)]
    pub check_seconds: f64,
    #[serde(skip)]
    pub proof_megabytes: f64,
}

pub fn at_most(left: f64, right: f64) -> bool {
    left <= right + (ROUNDING * right.abs()).min(MAX_ROUNDING)
}

pub struct Solver {
    binary: PathBuf,
    solution: PathBuf,
}

impl Solver {
    pub fn new(binary: PathBuf) -> Result<Self> {
        let solution = scratch("solutions")?.join(format!("{}.json", std::process::id()));
        Ok(Self { binary, solution })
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

    /// The phases that run on `row`, as `-v` names them.
    pub fn phases(&self, row: &Row, options: &str) -> Result<Vec<String>> {
        let mut solve = self.command("solve", row, None);
        solve.args(options.split_whitespace()).arg("-v").stdout(Stdio::null());
        let log = String::from_utf8(solve.output()?.stderr)?;
        let name = |line: &str| Some(line.split_once(" phase ")?.1.split_once(':')?.0.to_owned());
        Ok(log.lines().filter_map(name).collect())
    }

    /// Solves `row`, timing the whole process, and tests the answer against all that is known.
    pub fn measure(&self, row: &Row, options: &str) -> Result<Outcome> {
        self.measure_with(row, options, &[])
    }

    /// The same with the search's proof, so that `check` takes nothing on trust.
    pub fn measure_strictly(&self, row: &Row, options: &str) -> Result<Outcome> {
        let proof = self.solution.with_extension("proof");
        let outcome = self.measure_with(row, options, &["--proof".as_ref(), proof.as_ref()])?;
        let proof_megabytes = std::fs::metadata(&proof)?.len() as f64 / 1e6;
        std::fs::remove_file(proof)?;
        Ok(Outcome { proof_megabytes, ..outcome })
    }

    fn measure_with(&self, row: &Row, options: &str, for_both: &[&OsStr]) -> Result<Outcome> {
        let mut solve = self.command("solve", row, None);
        solve.args(options.split_whitespace()).args(for_both).arg("--format=json");
        solve.stdout(std::fs::File::create(&self.solution)?).stderr(Stdio::null());
        // On Linux a child's peak memory starts at this process's, which a generator may have raised.
        let _ = std::fs::write("/proc/self/clear_refs", "5");
        let start = Instant::now();
        let usage = solve.spawn()?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        if !usage.status.success() && usage.status.code() != Some(UNPLACED) {
            // Run again, to hear what it says.
            self.print(row, options)
                .with_context(|| format!("solve ended with {}", usage.status))?;
        }

        let start = Instant::now();
        self.command("check", row, Some(&self.solution)).args(for_both).read()?;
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

    pub fn is_complete(&self) -> bool {
        self.is_proved() || self.status == "feasible"
    }

    pub fn rests_on_search(&self) -> bool {
        self.proof.as_deref() == Some("search")
    }

    fn test(&self, row: &Row) -> Result<()> {
        let Self { cost, lower_bound, .. } = *self;
        if let Some(best) = row.best.filter(|_| self.is_complete()) {
            ensure!(
                at_most(lower_bound, best),
                "the bound {lower_bound} is above the known cost {best}"
            );
            ensure!(
                row.proved != Some(1) || at_most(best, cost),
                "the cost {cost} is below the optimum {best}"
            );
        }
        ensure!(
            self.status != "infeasible",
            "every row has a solution, yet this is called infeasible"
        );
        let Some(ledger) = &self.scheme else { return Ok(()) };
        // Each figure is rounded to a float, which at the most items is a fraction of a bin.
        let slack = 1e-9 + 2.0 * f64::EPSILON * cost;
        for Stage { name, added, allowed } in &ledger.stages {
            ensure!(
                added <= allowed,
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

#[test]
fn one_bin_in_a_quadrillion_is_noticed() {
    let outcome = |lp_value: f64, added: f64| {
        let text = format!(
            r#"{{"status": "feasible", "cost": 1e15, "lower_bound": 9e14, "certificate": {{"bound": 9e14}},
            "scheme": {{"case": "windows", "lp_value": {lp_value}, "item_types": 1, "stages": [{{"name": "a", "added": {added}, "allowed": 5}}]}}}}"#
        );
        serde_json::from_str::<Outcome>(&text).unwrap()
    };
    let any = Row::default();
    assert!(outcome(1e15 - 5.0, 5.0).test(&any).is_ok());
    assert!(outcome(1e15 - 5.0, 4.0).test(&any).is_err());
    assert!(outcome(1e15 - 6.0, 6.0).test(&any).is_err());
    assert!(outcome(1e15, 0.0).test(&Row { best: Some(9e14 - 1.0), ..any }).is_err());
}
