//! A job's file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use windowpack_diagnostic::{Result, error, quoted};
use windowpack_spec::ReadOptions;
use windowpack_stored::check_version_up_to;

/// The first key of a job, whose value is the version of the format.
const KEY: &str = "\"windowpack_job\"";
/// Version 2 has the table of workers, and version 3 the earlier plan.
const LATEST_VERSION: u32 = 3;

/// A table as its cells. The first row is the header.
#[cfg_attr(feature = "typescript", tsify::declare)]
pub type Cells = Vec<Vec<String>>;

pub(super) fn is_blank(row: &[String]) -> bool {
    row.iter().all(|cell| cell.trim().is_empty())
}

/// All that states a problem in the web page.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(default, deny_unknown_fields)]
pub struct Job {
    /// The version of the format.
    pub windowpack_job: u32,
    /// What reports call it.
    pub name: String,
    /// The form in which the page shows it: `cut`, `load` or `split`.
    pub task: String,
    /// By the names of the command line's options.
    #[cfg_attr(feature = "typescript", tsify(type = "Record<string, string>"))]
    pub options: BTreeMap<String, String>,
    /// The kinds of bin. It is empty if the options state the bins.
    pub stock: Cells,
    /// The people or machines, each with a name and a speed. It is empty unless the job is theirs to share.
    pub workers: Cells,
    /// The items.
    pub items: Cells,
    /// The plan to stay near, as its CSV. It is empty unless some of its bins are frozen.
    #[cfg_attr(feature = "typescript", tsify(optional))]
    #[serde(skip_serializing_if = "String::is_empty")]
    pub earlier: String,
}

impl Job {
    /// Whether `text` is a job. Other JSON may well hold the key, but not among its outermost.
    pub(crate) fn is_in(text: &str) -> bool {
        text.contains(KEY) && Self::version_in(text).is_some()
    }

    fn version_in(text: &str) -> Option<u32> {
        let keys: BTreeMap<String, &serde_json::value::RawValue> =
            serde_json::from_str(text).ok()?;
        keys.get(KEY.trim_matches('"')).map(|it| it.get().parse().unwrap_or(0))
    }

    /// Reads a job from its JSON.
    pub fn parse(text: &str) -> Result<Self> {
        let invalid = |cause: String| error!(Damaged, "this is not a valid job: {}", cause; "save it from the page again");
        let version = Self::version_in(text).filter(|&it| it > 0);
        let version =
            version.ok_or_else(|| invalid(format!("{KEY} must be a version such as 1")))?;
        check_version_up_to(version, LATEST_VERSION)?;
        serde_json::from_str(text).map_err(|error| invalid(error.to_string()))
    }

    /// Its options, and the first fault among them. It goes on after that, so that the tables can be shown.
    pub(super) fn settings(&self) -> (ReadOptions, Result<()>) {
        let (mut options, mut result) = (ReadOptions::default(), Ok(()));
        for (name, value) in self.options.iter().filter(|(_, value)| !value.trim().is_empty()) {
            let set = options.set(name, if name == "sheet" { value } else { value.trim() });
            result = result.and(set.map_err(|remedy| {
                error!(BadSetting, "{} is not valid", quoted(value); "{}", remedy)
                    .at_setting(name)
                    .in_file(name)
            }));
        }
        (options, result)
    }
}
