//! Running the tests: with the checks of a debug build, and under a watchdog.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::python::SHEET_TESTS;
use crate::shell::{Run, cargo, command};
use crate::{python, solver, tools, verify, web};

/// The slowest test program takes a few minutes, so one that takes this long has hung.
const TIME_LIMIT: Duration = Duration::from_secs(15 * 60);
const POLL: Duration = Duration::from_millis(20);

/// Turns the checks on in the release profile, and keeps what makes the next build quick. `Cargo.toml` keeps
/// both out of the dependencies.
pub const CHECKS: [(&str, &str); 4] = [
    ("CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS", "true"),
    ("CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS", "true"),
    ("CARGO_PROFILE_RELEASE_INCREMENTAL", "true"),
    ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "256"),
];
/// The crates with just the features that the binary has, so that it shares their builds.
const AS_IN_THE_BINARY: &str = "--features windowpack-cli/default";

#[derive(clap::Args)]
pub struct Arguments {
    /// Only the Rust tests and the fixtures whose names contain this
    #[arg(requires = "quick")]
    filter: Option<String>,
    /// Only the Rust tests and the fixtures, without Python or a browser
    #[arg(long, conflicts_with = "extras")]
    quick: bool,
    #[command(flatten)]
    extras: Extras,
    /// Run just what --training and --browser add
    #[arg(long, requires = "extras")]
    only: bool,
}

#[derive(clap::Args)]
#[group(id = "extras")]
struct Extras {
    /// Also test with PyTorch, which takes gigabytes to install
    #[arg(long)]
    training: bool,
    /// Also print the cut sheet in Chromium, which is installed if need be
    #[arg(long)]
    browser: bool,
}

pub fn run(Arguments { filter, quick, extras, only }: &Arguments) -> Result<()> {
    if let Some(filter) = filter {
        return run_matching(filter);
    }
    if !only {
        rust_tests(AS_IN_THE_BINARY)?.run()?;
        rust_tests("--test without_highs")?.run()?;
        cargo("test --package xtask").run()?;
        run_fixtures(&[])?;
    }
    if !only && !quick {
        watch(python::tests(false)?.env("WINDOWPACK", solver::build_with_checks()?))?;
    }
    if extras.browser {
        let mut tests = python::in_browser(&format!("-m pytest {SHEET_TESTS}"))?;
        watch(tests.env("WINDOWPACK", solver::build_with_checks()?))?;
    }
    if extras.training {
        watch(&mut python::tests(true)?)?;
    }
    Ok(())
}

/// A filter that matches nothing is an error, or a slip of the finger would pass.
fn run_matching(filter: &str) -> Result<()> {
    let mut list = rust_tests(&format!("{AS_IN_THE_BINARY} --tests"))?;
    let has_tests =
        list.args([filter, "--", "--list"]).stderr(Stdio::inherit()).read()?.contains(": test");
    let has_fixtures = !verify::cases(Some(filter))?.is_empty();
    ensure!(has_tests || has_fixtures, "no test and no fixture has {filter} in its name");
    if has_tests {
        rust_tests(&format!("{AS_IN_THE_BINARY} --tests"))?.arg(filter).run()?;
    }
    if has_fixtures { run_fixtures(&["--filter", filter]) } else { Ok(()) }
}

fn rust_tests(arguments: &str) -> Result<Command> {
    let runner = serde_json::json!([std::env::current_exe()?, "watch"]);
    let mut test =
        cargo("test --release --workspace --exclude xtask --no-default-features --config");
    test.arg(format!("target.'cfg(all())'.runner={runner}"));
    test.args(arguments.split(' ')).envs(CHECKS);
    Ok(test)
}

fn run_fixtures(arguments: &[&str]) -> Result<()> {
    // Building comes first, so that it does not count against the limit.
    solver::build_with_checks()?;
    watch(command(std::env::current_exe()?, "verify").args(arguments))
}

/// Drives the built `page` in two browsers, and compares it with the command line.
pub fn run_page(page: &Path) -> Result<()> {
    tools::ensure(&[python::FIREFOX])?;
    let solver = solver::build_with_checks()?;
    // Together these would come near the limit.
    for part in ["test_jobs or test_plan", "not (test_jobs or test_plan)"] {
        let mut tests = python::in_browser(&format!("-m pytest {}/tests -k", web::PACKAGE))?;
        watch(tests.arg(part).env("WINDOWPACK", &solver).env("WINDOWPACK_PAGE", page))?;
    }
    Ok(())
}

/// Runs a test program for Cargo, in the folder that Cargo chose.
pub fn watch_for_cargo(program: &OsString, arguments: &[OsString]) -> Result<()> {
    watch(Command::new(program).args(arguments))
}

fn watch(command: &mut Command) -> Result<()> {
    run_within(command, TIME_LIMIT)
}

fn run_within(command: &mut Command, limit: Duration) -> Result<()> {
    let (start, program) = (Instant::now(), command.get_program().to_owned());
    let mut child = command.spawn().with_context(|| format!("cannot start {program:?}"))?;
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            ensure!(status.success(), "{program:?} ended with {status}");
            return Ok(());
        }
        std::thread::sleep(POLL);
    }
    child.kill()?;
    child.wait()?;
    bail!("{program:?} hung, and was stopped after {limit:?}")
}

#[cfg(unix)]
#[test]
fn a_program_that_hangs_or_fails_is_an_error() {
    let outcome = |program: &str, arguments: &str, limit| {
        run_within(&mut command(program, arguments), limit).map_err(|error| error.to_string())
    };
    assert!(outcome("sleep", "600", POLL).unwrap_err().contains("hung"));
    assert!(outcome("false", "", TIME_LIMIT).unwrap_err().contains("ended with"));
    assert_eq!(outcome("true", "", TIME_LIMIT), Ok(()));
}
