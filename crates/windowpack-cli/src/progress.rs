//! A progress line for long runs, on a terminal only.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use windowpack::Progress;

/// Most runs end sooner, and a line that flashes up is only noise.
const DELAY: Duration = Duration::from_millis(500);
/// Often enough for the spinner to look alive.
const TICK: Duration = Duration::from_millis(100);

/// Draws until it is dropped.
pub struct ProgressLine {
    bar: ProgressBar,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl ProgressLine {
    pub fn start() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed}  {msg}");
        let bar = ProgressBar::hidden().with_style(style.expect("the template is valid"));
        let wanted = std::io::stderr().is_terminal() && !tracing::enabled!(tracing::Level::INFO);
        let ticker = wanted.then(|| {
            let ((stop, stopped), bar) = (mpsc::channel(), bar.clone());
            let tick = move || {
                let running = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
                if running(DELAY) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while running(TICK) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            };
            (stop, std::thread::spawn(tick))
        });
        Self { bar, ticker }
    }

    pub fn observer(&self) -> impl Fn(&Progress) + Send + Sync + 'static {
        let bar = self.bar.clone();
        move |Progress { cost, lower_bound, .. }| {
            let gap = 100.0 * cost.saturating_sub(lower_bound).share_of(cost);
            bar.set_message(format!(
                "best {cost}  bound {lower_bound}  gap {gap:.3}%  (Ctrl-C keeps the best)"
            ));
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.ticker.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
