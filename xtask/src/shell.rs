//! Paths and subprocesses.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// A folder under the target folder, made if need be.
pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder = target().join("xtask").join(name);
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// A command to run in the workspace root, with arguments split at spaces.
pub fn command(program: impl AsRef<OsStr>, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(root());
    // `cargo run` describes xtask in these, and build scripts that watch them would run again.
    let inherited = std::env::vars_os().map(|(name, _)| name);
    for name in inherited.filter(|it| {
        it.to_str()
            .is_some_and(|it| it.starts_with("CARGO_PKG_") || it.starts_with("CARGO_MANIFEST_"))
    }) {
        command.env_remove(name);
    }
    command
}

pub fn cargo(arguments: &str) -> Command {
    command(std::env::var_os("CARGO").unwrap_or("cargo".into()), arguments)
}

pub trait Run {
    /// Runs to success.
    fn run(&mut self) -> Result<()>;

    /// Runs to success, and returns the standard output.
    fn read(&mut self) -> Result<String>;

    /// Whether it can be run, silently, to success.
    fn succeeds(&mut self) -> bool;
}

impl Run for Command {
    fn run(&mut self) -> Result<()> {
        let status =
            self.status().with_context(|| format!("cannot start {:?}", self.get_program()))?;
        ensure!(
            status.success(),
            "{:?} {:?} ended with {status}",
            self.get_program(),
            self.get_args().collect::<Vec<_>>()
        );
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output =
            self.output().with_context(|| format!("cannot start {:?}", self.get_program()))?;
        ensure!(
            output.status.success(),
            "{} ({})",
            String::from_utf8_lossy(&output.stderr).trim(),
            output.status
        );
        Ok(String::from_utf8(output.stdout)?)
    }

    fn succeeds(&mut self) -> bool {
        self.stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
    }
}
