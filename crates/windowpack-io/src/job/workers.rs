//! A job's table of workers, whose two columns are the name and the speed.

use windowpack_core::{Groups, Quantity};
use windowpack_diagnostic::{ReadError, Result, error, quoted, several};
use windowpack_spec::ReadOptions;
use windowpack_units::Measure;

use super::file::{Job, is_blank};

/// Beyond this many, workers cannot have pins or speeds, and get no names either.
const MAX_NAMED: u64 = 100_000;

impl Job {
    /// Gives `options` the workers. A larger number of bins adds some, which are called by their numbers from 1.
    pub(super) fn state_workers(&self, options: &mut ReadOptions) -> Result<()> {
        let rows =
            Vec::from_iter((1..).zip(&self.workers).skip(1).filter(|(_, row)| !is_blank(row)));
        let count = options.fixed_bins().unwrap_or(rows.len() as u64);
        if self.workers.is_empty() || options.workers.is_some() || count > MAX_NAMED {
            return Ok(());
        }
        if count < rows.len() as u64 {
            let error = error!(BadSetting, "the table has {}, which is more than {}", several(rows.len(), "worker"), count;
                "leave this empty, or remove some from the table");
            return Err(error.at_setting("bin-count"));
        }
        let (mut names, mut speeds) = (Groups::new(options.exact_labels), Vec::new());
        for worker in 0..count as usize {
            let row = rows.get(worker);
            let cell = |column: usize| {
                row.and_then(|(_, row)| row.get(column))
                    .map(|cell| cell.trim())
                    .filter(|cell| !cell.is_empty())
            };
            let fault = |column: usize, error: Box<ReadError>| {
                error
                    .at_setting("workers")
                    .at(|at| (at.line, at.column) = (row.map(|&(line, _)| line), Some(column + 1)))
            };
            let name = cell(0).map_or(format!("Worker {}", worker + 1), String::from);
            if names.number(&name).is_some() {
                return Err(fault(
                    0,
                    error!(BadCell, "two workers are called {}", quoted(&name); "give each a name of its own"),
                ));
            }
            names.push(&name);
            let speed = |cell: &str| {
                let speed = cell
                    .parse::<Measure>()
                    .ok()
                    .and_then(|speed| speed.to_cost().ok())
                    .filter(|speed| !speed.is_zero());
                speed.ok_or_else(|| {
                    fault(
                        1,
                        error!(BadCell, "the speed {} is not a number above 0", quoted(cell);
                    "write 2 for twice as fast, 0.5 for half as fast, or nothing for 1"),
                    )
                })
            };
            speeds.push(cell(1).map_or(Ok(Quantity::ONE), speed)?);
        }
        options.workers = Some(names.names().to_vec()).filter(|_| count > 0);
        if speeds.iter().any(|speed| *speed != Quantity::ONE) {
            options.speeds.get_or_insert(speeds);
        }
        Ok(())
    }
}
