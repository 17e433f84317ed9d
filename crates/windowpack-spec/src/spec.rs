//! A problem as it was stated, by files, a job or a program.

use windowpack_core::{Groups, Item};
use windowpack_diagnostic::{ReadError, Remark, Result};
use windowpack_units::Notation;
use windowpack_units::resolve::Sizes;

use crate::kept::Kept;
use crate::names::Names;
use crate::placement::Placement;
use crate::role::Role;
use crate::settings::ReadOptions;

/// All that an instance is built from.
#[derive(Default)]
pub struct Spec {
    /// The bins and the rules.
    pub options: ReadOptions,
    /// Each size is still in its own unit.
    pub items: Vec<Item>,
    /// How the sizes of each resource were written.
    pub sizes: Vec<Sizes>,
    /// The names of the resources, or none if there is one without a name.
    pub resources: Vec<String>,
    /// The header of the one resource without a name, if it has one.
    pub size_header: Option<String>,
    /// Of the items.
    pub names: Names,
    /// Of the items. Those at the end may lack one.
    pub groups: Groups,
    /// Which items stay together or apart.
    pub placement: Placement,
    /// How a program wrote its one capacity, which messages then repeat.
    pub capacity_as_given: Option<String>,
    /// The items' other columns, if they are wanted.
    pub kept: Vec<Kept>,
    /// The notes and the doubts so far.
    pub remarks: Vec<Remark>,
}

/// What has filled a [`Spec`], and knows where each value came from.
pub trait Origin {
    /// Gives `error` the place of an `item`, of the column of a `role` and a resource, or of their cell.
    fn locate(
        &self,
        error: Box<ReadError>,
        item: Option<usize>,
        column: Option<(Role, usize)>,
    ) -> Box<ReadError>;

    /// Looks at the rows, and may change them, once their sizes are in one unit.
    fn review(&mut self, spec: &mut Spec, notation: &mut Notation) -> Result<()>;
}
