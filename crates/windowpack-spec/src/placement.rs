//! Placement rules as they were stated.

use windowpack_core::{Groups, Instance, InstanceBuilder};
use windowpack_diagnostic::Remark;

use crate::names::Names;
use crate::plausibility;

/// The cell of an item under a rule.
pub type RuleCell = fn(&Instance, usize) -> Option<String>;

/// The rules that are columns in a table of items.
pub const COLUMNS: [(&str, RuleCell); 3] = [
    ("together", |instance, item| instance.together(item).map(Into::into)),
    ("apart", |instance, item| instance.apart(item).map(Into::into)),
    ("pin", |instance, item| instance.pin(item).map(|it| it.to_string())),
];

/// Each list has an entry for each item up to the last that was read with its column.
#[derive(Default)]
pub struct Placement {
    pub together: Names,
    pub apart: Names,
    pub pins: Vec<Option<u64>>,
    pub conflicts: Vec<(usize, usize)>,
}

impl Placement {
    pub(crate) fn apply(
        self,
        builder: InstanceBuilder,
        items: usize,
        is_exact: bool,
        notes: &mut Vec<Remark>,
    ) -> InstanceBuilder {
        let length = |stated: usize| if stated > 0 { items } else { 0 };
        let [together, apart] = [&self.together, &self.apart].map(|labels| {
            Groups::new(is_exact)
                .with((0..length(labels.count())).map(|it| labels.get(it).unwrap_or("")))
        });
        notes.extend([&together, &apart].into_iter().filter_map(plausibility::merged));
        let pins = (0..length(self.pins.len())).map(|it| *self.pins.get(it)?);
        builder.labels(together, apart).pins(pins).conflicts(self.conflicts)
    }
}
