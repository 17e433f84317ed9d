//! An instance, with what is needed to show it.

use windowpack_core::Instance;
use windowpack_units::Notation;

use crate::earlier::Earlier;
use crate::kept::Kept;
use crate::names::Names;
use crate::reading::Reading;

/// What a file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The instance, with one item for each data row.
    pub instance: Instance,
    /// The items' names.
    pub names: Names,
    /// The names of the kinds of bin.
    pub bin_names: Names,
    /// The name of each of a fixed number of bins, or none.
    pub workers: Names,
    /// The units and the notation of the sizes.
    pub notation: Notation,
    /// How the input was understood, and what else may have been meant.
    pub reading: Reading,
    /// The reading's notes and doubts as one list. Show the user either these or the reading.
    pub notes: Vec<String>,
    /// Whether the options, or a job of the web page, ask for few patterns.
    pub wants_few_patterns: bool,
    /// The groups that the stock states, which the instance lacks if they are to be ignored.
    #[doc(hidden)]
    pub bin_groups: Names,
    /// The form of the web page that a job was made in, which chooses the words of its reports.
    #[doc(hidden)]
    pub task: String,
    /// The items' other columns, if they are to be kept.
    #[doc(hidden)]
    pub kept: Vec<Kept>,
    /// For each kind of bin, the headers and the cells of the other columns in its row.
    #[doc(hidden)]
    pub bin_cells: Vec<Vec<(String, String)>>,
    /// What the instance does not say of the earlier plan.
    #[doc(hidden)]
    pub earlier: Earlier,
}
