//! Other solvers, installed from PyPI into the target folder.

use std::process::Command;

use anyhow::Result;

use super::Score;
use crate::manifest::Row;
use crate::python::Environment;
use crate::shell::Run;
use crate::tools::{self, Tool};

const CBC: Tool = Tool {
    name: "CBC",
    is_present: || crate::shell::command("cbc", "-quit").succeeds(),
    packages: ["coinor-cbc", "coin-or-Cbc", "coin-or-cbc", "coin-or-Cbc", "cbc", "cbc"],
};

pub fn environment() -> Result<Environment> {
    Environment::new("peers", 12, "xtask/scripts/requirements.txt")
}

/// VPSolver has an environment of its own, since another peer brings a program named `cbc`.
fn vpsolver() -> Result<Environment> {
    tools::ensure(&[CBC])?;
    let environment = Environment::new("vpsolver", 12, "xtask/scripts/requirements-vpsolver.txt")?;
    environment.pip_install().args(["--no-build-isolation", "pyvpsolver==3.1.4"]).run()?;
    Ok(environment)
}

pub struct Peers {
    usual: Environment,
    /// Installed for the first row with several resources.
    vpsolver: Option<Environment>,
}

impl Peers {
    pub fn install() -> Result<Self> {
        Ok(Self { usual: environment()?, vpsolver: None })
    }

    /// The score of each peer that suits the row.
    pub fn measure(&mut self, row: &Row, has_resources: bool, limit: f64) -> Result<Vec<Score>> {
        if !has_resources {
            return Ok(vec![score(
                "peer",
                self.usual.python("xtask/scripts/peer.py"),
                row,
                limit,
            )?]);
        }
        let vpsolver = self.vpsolver.take().map_or_else(vpsolver, Ok)?;
        [("PackingSolver", &self.usual), ("VPSolver", self.vpsolver.insert(vpsolver))]
            .into_iter()
            .map(|(name, it)| score(name, it.python("xtask/scripts/vector_peer.py"), row, limit))
            .collect()
    }
}

/// A peer that crashes, or cannot take the row, has found nothing.
pub(super) fn score(
    solver: &'static str,
    mut script: Command,
    row: &Row,
    limit: f64,
) -> Result<Score> {
    script.arg(serde_json::to_string(row)?).arg(limit.to_string()).arg(solver);
    let output = script
        .read()
        .inspect_err(|error| eprintln!("{solver} failed on {}: {error:#}", row.name()));
    let Ok(output) = output else {
        return Ok(Score { solver, cost: None, proved: false, seconds: limit });
    };
    Ok(Score { solver, ..serde_json::from_str(output.lines().last().unwrap_or_default())? })
}
