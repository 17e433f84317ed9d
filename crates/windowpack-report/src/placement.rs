//! What reports say of placement rules.

use std::collections::BTreeSet;

use windowpack_core::{Instance, Pattern};
use windowpack_diagnostic::{counted, printable, quoted};
use windowpack_spec::label_rules::{cells_of, stated_needs};
use windowpack_spec::placement::COLUMNS;

use crate::Report;
use crate::parts::Numbered;
use crate::words::Words;

/// More equal bins go by their numbers.
const MAX_NAMED: u64 = 1000;

fn ruled_items(instance: &Instance) -> std::ops::Range<usize> {
    0..if instance.has_placement_rules() { instance.items().len() } else { 0 }
}

/// For the columns together, apart and pin, whether any item has a cell in it.
pub(crate) fn filled_columns(instance: &Instance) -> [bool; 3] {
    COLUMNS.map(|(_, cell)| ruled_items(instance).any(|item| cell(instance, item).is_some()))
}

/// Such as "2 set(s) together, 1 item(s) pinned".
pub(crate) fn in_words(instance: &Instance) -> Option<String> {
    let items = || ruled_items(instance);
    let counts = [
        (
            items().filter_map(|it| instance.together(it)).collect::<BTreeSet<_>>().len(),
            "set(s) together",
        ),
        (
            items().filter_map(|it| instance.apart(it)).collect::<BTreeSet<_>>().len(),
            "label(s) apart",
        ),
        (instance.conflicts().len(), "pair(s) apart"),
        (items().filter_map(|it| instance.stated_pin(it)).count(), "item(s) pinned"),
    ];
    let rules = counts
        .into_iter()
        .filter(|&(count, _)| count > 0)
        .map(|(count, rule)| format!("{count} {rule}"));
    rules.reduce(|all, next| format!("{all}, {next}"))
}

impl Report<'_> {
    /// Such as "needs_gpu", for one of the columns of needs and limited labels.
    pub(crate) fn label_title(&self, at: usize, link: &str) -> String {
        let title = cells_of(self.instance, 0)
            .nth(at)
            .map(|(role, name, _)| [role.noun(), link, &printable(name)].concat());
        title.unwrap_or_default()
    }

    /// The rules on columns of labels, such as `at most 3 labels under "customer" to a load`.
    pub(crate) fn label_rules(&self) -> impl Iterator<Item = String> {
        let (instance, Words { bin, item, .. }) = (self.instance, self.words());
        let under = |name: &str| format!("under {}", quoted(name).render());
        let needs =
            stated_needs(instance).map(move |it| format!("needs {} are met", under(it.name())));
        let different = instance.max_labels().iter().map(|it| (it, counted(it.most(), "label")));
        let alike = instance
            .max_per_label()
            .iter()
            .map(move |it| (it, counted(it.most(), item) + " with one label"));
        needs.chain(
            different
                .chain(alike)
                .map(move |(it, most)| format!("at most {most} {} to a {bin}", under(it.name()))),
        )
    }

    /// Such as "gpu: A100", for each need that the kind `bin` offers anything for.
    pub(crate) fn offers(&self, bin: usize) -> impl Iterator<Item = String> {
        let offers = stated_needs(self.instance)
            .map(move |it| (it.name(), it.of_bin(bin)))
            .filter(|it| !it.1.is_empty());
        offers.map(|(name, cell)| printable(&format!("{name}: {cell}")).into())
    }

    /// Such as "25 kg", if the bins have a reserve.
    pub(crate) fn reserve(&self) -> Option<String> {
        let reserve = Some(self.instance.reserve()).filter(|it| !it.is_empty())?;
        Some(self.by_resource(|at, notation| notation.setting("reserve", &reserve[at])))
    }

    /// Such as "bin 2" or "bin 2 (speed 1.5)", where the bins are unlike or keep their numbers, or their names.
    pub(crate) fn unlike_bin(&self, (first, pattern): Numbered) -> Option<String> {
        let (speed, last) = (
            self.instance.speeds().map(|it| format!(" (speed {})", it[pattern.bin])),
            first + pattern.repeat - 1,
        );
        let names = (first..=last)
            .map_while(|bin| self.name_of_bin(bin))
            .map(|name| printable(&name).into_owned());
        let number =
            if last > first { format!("bins {first}-{last}") } else { format!("bin {first}") };
        let number =
            (self.instance.has_unlike_bins() || self.solution.moves.is_some()).then_some(number);
        let names = names.take_while(|_| self.workers.is_some() || pattern.repeat <= MAX_NAMED);
        Some(names.reduce(|all, next| all + ", " + &next).or(number)? + &speed.unwrap_or_default())
    }

    /// How long a bin of `pattern` takes, where the bins have speeds.
    pub(crate) fn time(&self, pattern: &Pattern) -> Option<String> {
        self.instance.speeds().map(|_| self.load(&self.instance.time(pattern)))
    }
}
