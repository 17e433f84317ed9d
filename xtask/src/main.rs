//! The project's chores, run as `cargo xtask`. It drives the built binary and links no solver
//! crate, so it builds on a machine that cannot build HiGHS yet.

mod bench;
mod compat;
mod layering;
mod manifest;
mod python;
mod shell;
mod solver;
mod table;
mod testing;
mod tools;
mod verify;
mod web;

use std::ffi::OsString;

use anyhow::Result;
use clap::Parser;

use shell::{Run, cargo, command};

/// Builds, tests and measures windowpack. Each task first installs the build tools that it lacks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Install the tools that building needs
    Setup,
    /// Build the command line and run it with these arguments
    #[command(disable_help_flag = true)]
    Run {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Run the Rust tests, the fixture suites and the Python tests
    Test(testing::Arguments),
    /// Check the fixture suites, their snapshots and the crates' dependency rules
    Verify {
        /// One suite, a folder of fixtures/ [default: all]
        suite: Option<String>,
        /// Only the cases whose suite/name contains this
        #[arg(long, value_name = "TEXT")]
        filter: Option<String>,
    },
    /// Rewrite the snapshots and show how they changed
    Review,
    /// Run rustfmt, clippy, ruff, mypy, ESLint and tsc
    Lint,
    /// Build the web page, and print its path
    Web {
        /// Then test it in Chromium, against the command line
        #[arg(long)]
        test: bool,
    },
    /// Build the Python wheel
    Wheel,
    /// Measure cost, bound, time and peak memory
    Bench(bench::Arguments),
    /// Check with cargo-semver-checks that no library crate breaks programs written for a release
    Compat {
        /// The commit of a release
        #[arg(default_value = compat::RELEASE)]
        commit: String,
    },
    /// Run a test program, and stop it if it hangs
    #[command(hide = true, disable_help_flag = true)]
    Watch {
        program: OsString,
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
}

fn main() -> Result<()> {
    if std::env::var_os(compat::AS_RUSTDOC).is_some() {
        return compat::run_as_rustdoc();
    }
    let task = Task::parse();
    if !matches!(task, Task::Watch { .. } | Task::Web { test: false }) {
        tools::ensure_build_tools()?;
    }
    match task {
        Task::Setup => Ok(()),
        Task::Run { arguments } => {
            let status = std::process::Command::new(solver::build()?).args(arguments).status()?;
            std::process::exit(status.code().unwrap_or(1))
        }
        Task::Test(arguments) => testing::run(&arguments),
        Task::Verify { suite, filter } => verify::run(suite.as_deref(), filter.as_deref()),
        Task::Review => {
            // insta takes this setting from the environment alone.
            command(std::env::current_exe()?, "verify").env("INSTA_UPDATE", "always").run()?;
            command("git", "status --short fixtures").run()?;
            command("git", "diff fixtures").run()
        }
        Task::Lint => {
            cargo("fmt --all --check").run()?;
            // In the release profile, clippy shares the HiGHS build of everything else.
            cargo("clippy --release --workspace --all-targets --all-features -- -D warnings")
                .run()?;
            python::lint()?;
            web::lint()
        }
        Task::Web { test } => {
            let page = web::build()?;
            if test {
                testing::run_page(&page)?;
            }
            println!("{}", page.display());
            Ok(())
        }
        Task::Wheel => python::wheel(&[]).map(|wheel| println!("{}", wheel.display())),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Compat { commit } => compat::run(&commit),
        Task::Watch { program, arguments } => testing::watch_for_cargo(&program, &arguments),
    }
}
