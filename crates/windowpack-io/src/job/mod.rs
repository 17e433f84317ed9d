//! A job: the web page's two tables as they were typed, with its options. The page solves what is read
//! here, so the command line finds the same problem in the saved file. `docs/web.md` has the format.

mod edits;
pub(crate) mod file;
mod reading;
mod rules;
mod transcript;
mod workers;

pub use file::Job;
pub use transcript::{Opened, open_as_job, pasted_cells};
