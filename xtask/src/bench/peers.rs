//! Other solvers, installed from PyPI into the target folder.

use anyhow::Result;

use super::Score;
use crate::manifest::Row;
use crate::python::Environment;
use crate::shell::Run;

pub fn environment() -> Result<Environment> {
    Environment::new("peers", 12, "xtask/scripts/requirements.txt")
}

pub struct Peers(Environment);

impl Peers {
    pub fn install() -> Result<Self> {
        environment().map(Self)
    }

    /// A peer that crashes, or cannot take the row, has found nothing.
    pub fn measure(&self, row: &Row, time_limit: f64) -> Result<Score> {
        let mut peer = self.0.python("xtask/scripts/peer.py");
        peer.arg(serde_json::to_string(row)?).arg(time_limit.to_string());
        let output = peer
            .read()
            .inspect_err(|error| eprintln!("the peer failed on {}: {error:#}", row.name()));
        let Ok(output) = output else {
            return Ok(Score { cost: None, proved: false, seconds: time_limit });
        };
        Ok(serde_json::from_str(output.lines().last().unwrap_or_default())?)
    }
}
