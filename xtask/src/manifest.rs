//! A list of runs: the fixtures', or a benchmark's.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Row {
    pub suite: String,
    /// Relative to the manifest.
    pub file: PathBuf,
    pub capacity: Option<String>,
    pub max_items: Option<u64>,
    /// The most different labels in a bin, of the column `class`.
    #[serde(default)]
    pub max_labels: Option<u64>,
    /// The least known cost.
    pub best: Option<f64>,
    /// 1 where `best` is the optimum.
    pub proved: Option<u8>,
    /// The fewest distinct patterns that are known at that cost.
    #[serde(default, skip_serializing)]
    pub best_patterns: Option<f64>,
    /// More arguments that state the problem.
    #[serde(default)]
    pub options: String,
    /// The epsilon to run the scheme with, where the scheme applies.
    #[serde(default)]
    pub epsilon: Option<String>,
    /// A gap at which to stop one more run, so that its snapshot shows the phases before the last.
    #[serde(default)]
    pub gap: Option<String>,
}

impl Row {
    /// The arguments that state the problem, for `solve` and `check` alike.
    pub fn problem(&self) -> Vec<String> {
        let capacity = self.capacity.iter().map(|it| format!("--capacity={it}"));
        let max_items = self.max_items.iter().map(|it| format!("--max-items={it}"));
        let max_labels = self.max_labels.iter().map(|it| format!("--max-labels=class={it}"));
        capacity
            .chain(max_items)
            .chain(max_labels)
            .chain(self.options.split_whitespace().map(String::from))
            .collect()
    }

    pub fn name(&self) -> String {
        let stem = self.file.file_stem().unwrap_or_default().to_string_lossy();
        self.max_items.map_or_else(|| stem.to_string(), |limit| format!("{stem}_k{limit}"))
    }
}

pub fn fixtures() -> PathBuf {
    crate::shell::root().join("fixtures/manifest.csv")
}

/// The rows, with their files' full paths.
pub fn read(path: &Path) -> Result<Vec<Row>> {
    let context = || format!("cannot read the manifest {}", path.display());
    let path = std::path::absolute(path)?;
    let rows = csv::Reader::from_path(&path).with_context(context)?.into_deserialize::<Row>();
    rows.map(|row| {
        row.map(|row| Row { file: path.with_file_name(&row.file), ..row }).with_context(context)
    })
    .collect()
}

/// The suites of `rows`, in the order in which they first appear.
pub fn suites<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Vec<&'a str> {
    let mut suites = Vec::new();
    rows.into_iter()
        .for_each(|row| suites.extend((!suites.contains(&&*row.suite)).then_some(&*row.suite)));
    suites
}
