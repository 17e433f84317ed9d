//! Placement rules as they were stated.

use windowpack_core::{Groups, Instance, InstanceBuilder};
use windowpack_diagnostic::{Remark, Result, error, quoted};

use crate::label_rules::LabelColumn;
use crate::names::Names;
use crate::plausibility;
use crate::settings::ReadOptions;

/// The cell of an item under a rule.
pub type RuleCell = fn(&Instance, usize) -> Option<String>;

/// The rules that are columns in a table of items.
pub const COLUMNS: [(&str, RuleCell); 3] = [
    ("together", |instance, item| instance.together(item).map(Into::into)),
    ("apart", |instance, item| instance.apart(item).map(Into::into)),
    ("pin", |instance, item| instance.stated_pin(item).map(|it| it.to_string())),
];

/// Each list has an entry for each item up to the last that was read with its column.
#[derive(Default)]
pub struct Placement {
    pub together: Names,
    pub apart: Names,
    pub pins: Vec<Option<u64>>,
    pub conflicts: Vec<(usize, usize)>,
    pub columns: Vec<LabelColumn>,
}

impl Placement {
    pub(crate) fn apply(
        mut self,
        builder: InstanceBuilder,
        items: usize,
        options: &ReadOptions,
        notes: &mut Vec<Remark>,
    ) -> InstanceBuilder {
        let length = |stated: usize| if stated > 0 { items } else { 0 };
        let [together, apart] = [&self.together, &self.apart].map(|labels| {
            Groups::new(options.exact_labels)
                .with((0..length(labels.count())).map(|it| labels.get(it).unwrap_or("")))
        });
        notes.extend([&together, &apart].into_iter().filter_map(plausibility::merged));
        let pins = (0..length(self.pins.len())).map(|it| *self.pins.get(it)?);
        let builder = builder.labels(together, apart).pins(pins).conflicts(self.conflicts);
        // The order of the options must not make another problem.
        self.columns
            .sort_by(|left, right| (&left.header, &left.rule).cmp(&(&right.header, &right.rule)));
        self.columns
            .into_iter()
            .fold(builder, |builder, column| column.apply(builder, items, options, notes))
    }
}

/// Workers must be as many as the bins, and each must have a name of its own.
pub(crate) fn ensure_workers(options: &ReadOptions) -> Result<()> {
    let (Some(workers), Some(bins)) = (&options.workers, options.fixed_bins()) else {
        return Ok(());
    };
    let names = Groups::new(options.exact_labels).with(workers);
    let error = match (0..workers.len())
        .find(|&at| names.of(at) != Some(at) || workers[at].is_empty())
    {
        Some(at) => {
            error!(BadSetting, "{} does not tell one worker from the others", quoted(&workers[at]); "give each a name of its own")
        }
        None if workers.len() as u64 == bins => return Ok(()),
        None => {
            error!(BadSetting, "the [bins] are {}, but the names of workers are {}", bins, workers.len(); "give one name for each")
        }
    };
    Err(error.at_setting("workers"))
}
