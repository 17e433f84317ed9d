//! The Python package's wheel, tests and linters, in environments under the target folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{Run, command, root, scratch};
use crate::testing::CHECKS;
use crate::tools::{self, Tool};

const PACKAGE: &str = "crates/windowpack-python";
const OLDEST_MINOR_VERSION: u32 = 10;
const PYTHON: Tool = Tool {
    name: "Python 3.10 or later with venv",
    is_present: || interpreter(OLDEST_MINOR_VERSION).is_some(),
    packages: ["python3-venv", "python3", "python", "python3", "python3", "python"],
};

pub const SHEET_TESTS: &str = "crates/windowpack-cli/tests/browser";
const CHROMIUM: Tool = Tool {
    name: "Chromium",
    is_present: || {
        ["chromium", "chromium-browser"].iter().any(|it| command(it, "--version").succeeds())
    },
    packages: ["chromium"; 6],
};

pub const FIREFOX: Tool = Tool {
    name: "Firefox",
    is_present: || ["firefox", "firefox-esr"].into_iter().any(tools::has_program),
    packages: ["firefox-esr", "firefox", "firefox", "MozillaFirefox", "firefox", "firefox"],
};

/// A Python 3 of at least this minor version: `PYTHON`, one on the path, or one of pyenv's.
fn interpreter(minor: u32) -> Option<PathBuf> {
    let named = ["python3".into(), "python".into()]
        .into_iter()
        .chain((minor..minor + 8).map(|it| format!("python3.{it}")));
    let pyenv = command("pyenv", "root").read().map(|root| Path::new(root.trim()).join("versions"));
    let mut versions: Vec<PathBuf> = pyenv
        .into_iter()
        .flat_map(std::fs::read_dir)
        .flatten()
        .flatten()
        .map(|it| it.path().join("bin/python"))
        .collect();
    versions.sort();
    let mut candidates = std::env::var_os("PYTHON")
        .map(PathBuf::from)
        .into_iter()
        .chain(named.map(PathBuf::from))
        .chain(versions);
    let test = format!("import ensurepip, sys; sys.exit(sys.version_info < (3, {minor}))");
    candidates.find(|python| command(python, "-c").arg(&test).succeeds())
}

/// A virtual environment.
pub struct Environment {
    programs: PathBuf,
}

impl Environment {
    /// The environment `name`, made if need be, with the packages of the file `requirements`.
    pub fn new(name: &str, minor: u32, requirements: &str) -> Result<Self> {
        tools::ensure(&[PYTHON])?;
        let folder = scratch(name)?;
        let environment =
            Self { programs: folder.join(if cfg!(windows) { "Scripts" } else { "bin" }) };
        if !environment.python("-m pip --version").succeeds() {
            let python = interpreter(minor).with_context(|| {
                format!("this needs Python 3.{minor} or later; name one in PYTHON")
            })?;
            command(python, "-m venv --clear").arg(&folder).run()?;
        }
        environment.pip_install().args(["--requirement", requirements]).run()?;
        Ok(environment)
    }

    fn development() -> Result<Self> {
        Self::new("python", OLDEST_MINOR_VERSION, &format!("{PACKAGE}/requirements-dev.txt"))
    }

    /// The one with PyTorch, which takes gigabytes.
    pub fn training() -> Result<Self> {
        Self::new("training", OLDEST_MINOR_VERSION, &format!("{PACKAGE}/requirements-training.txt"))
    }

    pub fn python(&self, arguments: &str) -> Command {
        command(self.programs.join("python"), arguments)
    }

    pub fn pip_install(&self) -> Command {
        self.python("-m pip install --quiet --disable-pip-version-check")
    }

    /// Builds the wheel, with `variables` set for Cargo, and installs it here.
    pub fn install_wheel(&self, variables: &[(&str, &str)]) -> Result<()> {
        self.pip_install().args(["--force-reinstall", "--no-deps"]).arg(wheel(variables)?).run()
    }
}

pub fn wheel(variables: &[(&str, &str)]) -> Result<PathBuf> {
    let environment = Environment::development()?;
    std::fs::remove_dir_all(scratch("wheel")?)?;
    let folder = scratch("wheel")?;
    let mut maturin = command(environment.programs.join("maturin"), "build --release --out");
    maturin.arg(&folder).arg("--interpreter").arg(environment.programs.join("python"));
    maturin.envs(variables.iter().copied()).current_dir(root().join(PACKAGE)).run()?;
    Ok(std::fs::read_dir(folder)?.next().context("maturin wrote no wheel")??.path())
}

/// The command that tests the installed wheel, not the sources beside the tests.
pub fn tests(is_training: bool) -> Result<Command> {
    let environment =
        if is_training { Environment::training() } else { Environment::development() }?;
    environment.install_wheel(&CHECKS)?;
    let extra = if is_training { "windowpack[training]" } else { "windowpack[datasets]" };
    environment.pip_install().arg(extra).run()?;
    // A wheel with checks is slow, and must not be taken for the one to ship.
    std::fs::remove_dir_all(scratch("wheel")?)?;
    let training = format!("{PACKAGE}/tests/training");
    let tests = if is_training { training } else { format!("{PACKAGE}/tests --ignore {training}") };
    Ok(environment.python(&format!("-m pytest {tests}")))
}

/// A Python command that has Playwright and Chromium.
pub fn in_browser(arguments: &str) -> Result<Command> {
    tools::ensure(&[CHROMIUM])?;
    let environment = Environment::new(
        "browser",
        OLDEST_MINOR_VERSION,
        &format!("{SHEET_TESTS}/requirements.txt"),
    )?;
    Ok(environment.python(arguments))
}

pub fn lint() -> Result<()> {
    let environment = Environment::development()?;
    environment.python("-m ruff check").run()?;
    environment.python("-m ruff format --check crates xtask").run()?;
    environment
        .python(&format!(
            "-m mypy --config-file {PACKAGE}/pyproject.toml {PACKAGE}/python xtask/scripts"
        ))
        .run()
}
