//! Ctrl-C: the first one during a solve asks for the best packing so far; any other ends the run.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use windowpack::Cancel;

pub const INTERRUPTED: u8 = 130;
/// Wrappers such as `timeout` deliver one interrupt twice.
const ECHO: Duration = Duration::from_millis(200);

#[derive(Default)]
struct State {
    solve: Option<Cancel>,
    cancelled_at: Option<Instant>,
    temporaries: Vec<PathBuf>,
}

#[derive(Clone, Default)]
pub struct Interrupt(Arc<Mutex<State>>);

impl Interrupt {
    pub fn install() -> Result<Self, ctrlc::Error> {
        let interrupt = Self::default();
        let handler = interrupt.clone();
        ctrlc::set_handler(move || handler.handle())?;
        Ok(interrupt)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn handle(&self) {
        let mut state = self.state();
        if let Some(cancel) = state.solve.take() {
            state.cancelled_at = Some(Instant::now());
            cancel.cancel();
        } else if state.cancelled_at.is_none_or(|at| at.elapsed() > ECHO) {
            // Exiting runs no destructors. If the file is already gone, all is well.
            state.temporaries.iter().for_each(|path| drop(std::fs::remove_file(path)));
            std::process::exit(INTERRUPTED.into());
        }
    }

    pub fn remove_on_exit(&self, paths: Vec<PathBuf>) {
        self.state().temporaries = paths;
    }

    /// Runs `solve` with a handle that Ctrl-C triggers.
    pub fn cancelling<T>(&self, solve: impl FnOnce(Cancel) -> T) -> T {
        let cancel = Cancel::default();
        self.state().solve = Some(cancel.clone());
        let result = solve(cancel);
        self.state().solve = None;
        result
    }
}
