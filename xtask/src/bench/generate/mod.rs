//! Seeded instances for the suites that need no outside data. Each is written to the target folder.

pub mod jobs;
pub mod mixed;
pub mod planted;
pub mod spreads;

use std::f64::consts::TAU;
use std::fmt::Display;
use std::io::{BufWriter, Write};

use anyhow::Result;
use fastrand::Rng;

use crate::manifest::Row;
use crate::shell::scratch;

/// The distributions that `fastrand` lacks.
trait Draw {
    fn between(&mut self, low: f64, high: f64) -> f64;

    /// A value whose logarithm is normal, with the standard deviation `spread`.
    fn around(&mut self, median: f64, spread: f64) -> f64;
}

impl Draw for Rng {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.f64()
    }

    fn around(&mut self, median: f64, spread: f64) -> f64 {
        // Box and Muller's transform.
        let normal = (-2.0 * (1.0 - self.f64()).ln()).sqrt() * (TAU * self.f64()).cos();
        median * (spread * normal).exp()
    }
}

/// Writes the `lines` under a `header`, and returns a row that names the file.
fn save(name: &str, header: &str, lines: impl IntoIterator<Item = impl Display>) -> Result<Row> {
    let file = scratch("generated")?.join(name);
    let mut out = BufWriter::new(std::fs::File::create(&file)?);
    writeln!(out, "{header}")?;
    lines.into_iter().try_for_each(|line| writeln!(out, "{line}"))?;
    out.flush()?;
    Ok(Row { file, ..Row::default() })
}
