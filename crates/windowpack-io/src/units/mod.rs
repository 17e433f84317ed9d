//! Units: their names, how a number was written, and how to write one back.

mod measure;
mod notation;
pub(crate) mod number;
mod resolve;
mod resources;
mod table;

pub use measure::Measure;
pub use notation::Notation;
pub(crate) use notation::Rule;
pub use resolve::{Resolved, Rules, Sizes, UnlikeUnits};
pub use resources::resolve;
pub(crate) use table::Dimension;
pub use table::SizeUnit;

/// How a number was written. The default is a plain number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Style {
    /// The unit that its value counts: the last, where it has several.
    pub unit: Option<SizeUnit>,
    /// The first of several units, as in `7' 3"` or `4:16`.
    pub larger: Option<SizeUnit>,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    #[default]
    Decimal,
    Fraction,
    Clock,
}
