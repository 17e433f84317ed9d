//! What a report calls things: the words of the trade that the plan is for.

use windowpack_core::Instance;
use windowpack_spec::{Input, Reading};
use windowpack_units::{Dimension, Notation};

use crate::shows_loads;

/// The words of one trade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Words {
    pub(crate) title: &'static str,
    /// A bin with its contents.
    pub bin: &'static str,
    /// A bin as it stands in the stock.
    pub(crate) kind: &'static str,
    pub(crate) item: &'static str,
    pub(crate) size: &'static str,
    pub(crate) group: &'static str,
    /// What an item is too much of, if it fits nowhere.
    pub(crate) large: &'static str,
}

pub(crate) const CUTTING: Words = Words {
    title: "Cut sheet",
    bin: "bar",
    kind: "bar",
    item: "part",
    size: "length",
    group: "material",
    large: "long",
};
pub(crate) const PACKING: Words = Words {
    title: "Packing list",
    bin: "bin",
    kind: "bin",
    item: "item",
    size: "size",
    group: "group",
    large: "large",
};
const LOADING: Words = Words { title: "Loading list", bin: "load", kind: "vehicle", ..PACKING };
const SHARING: Words = Words {
    title: "Work list",
    bin: "worker",
    kind: "worker",
    item: "task",
    size: "amount",
    ..PACKING
};

/// What speaks for a trade, beside the instance and its units.
pub(crate) struct Signs<'a> {
    /// The form of the web page that the job was made in.
    pub task: &'a str,
    pub reading: Option<&'a Reading>,
    pub has_few_patterns: bool,
    pub has_workers: bool,
}

impl Words {
    /// The words for any plan of `input`.
    pub fn of_input(input: &Input) -> Self {
        let Input { instance, notation, task, reading, workers, .. } = input;
        let (has_few_patterns, has_workers) = (input.wants_few_patterns, workers.count() > 0);
        Self::of(
            instance,
            notation,
            Signs { task, reading: Some(reading), has_few_patterns, has_workers },
        )
    }

    pub(crate) fn of(instance: &Instance, notation: &Notation, signs: Signs) -> Self {
        let has_saw = || {
            !instance.kerf().is_zero()
                || instance.has_trim()
                || instance.min_offcut().is_some()
                || signs.has_few_patterns
                || signs.task == "cut"
                || signs.reading.is_some_and(Reading::is_cut_list)
        };
        let measures = |dimension| {
            let mut units = (0..instance.resource_count()).filter_map(|at| notation.of(at).unit());
            units.any(|unit| unit.dimension() == dimension)
        };
        let are_workers = signs.task == "split"
            || signs.has_workers
            || instance.speeds().is_some()
            || measures(Dimension::Time);

        if are_workers && instance.bin_count().is_some() {
            SHARING
        } else if signs.task == "load" || measures(Dimension::Weight) || measures(Dimension::Volume)
        {
            LOADING
        } else if !instance.has_several_resources()
            && !shows_loads(instance)
            && notation.is_in_lengths().unwrap_or_else(has_saw)
        {
            CUTTING
        } else {
            PACKING
        }
    }
}

pub(crate) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
