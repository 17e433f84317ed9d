//! What reports say of several resources.

use windowpack_core::{Instance, Pattern, Quantity, ResourceFill};
use windowpack_diagnostic::printable;
use windowpack_units::{Dimension, Notation};

use crate::Report;
use crate::summary::percent;
use crate::words::capitalised;

/// A load, which with several resources is a share.
pub(crate) fn written_load(instance: &Instance, notation: &Notation, load: &Quantity) -> String {
    if instance.has_several_resources() { percent(load.to_f64()) } else { notation.amount(load) }
}

/// Such as "cpu 94% (binds), memory 63%".
pub(crate) fn in_words(fills: &[ResourceFill]) -> String {
    let binding = ResourceFill::binding(fills);
    let label = |(at, it): (usize, &ResourceFill)| {
        let fill = if it.capacity.is_zero() {
            "none".into()
        } else {
            percent(it.load.share_of(&it.capacity))
        };
        format!(
            "{} {fill}{}",
            printable(&it.name),
            if binding == Some(at) { " (binds)" } else { "" }
        )
    };
    Vec::from_iter(fills.iter().enumerate().map(label)).join(", ")
}

impl Report<'_> {
    /// The fills of one bin of `pattern`. It is empty unless there are several resources.
    pub(crate) fn fills(&self, pattern: &Pattern) -> Vec<ResourceFill> {
        if !self.instance.has_several_resources() {
            return Vec::new();
        }
        let mut one = pattern.clone();
        one.repeat = 1;
        self.instance.fills([&one])
    }

    /// What `write` makes of each resource, after its name if there are several: "cpu 8, memory 32 GiB".
    pub(crate) fn by_resource(&self, write: impl Fn(usize, &Notation) -> String) -> String {
        if !self.instance.has_several_resources() {
            return write(0, self.notation);
        }
        let named = |at: usize| {
            format!(
                "{} {}",
                printable(&self.instance.resource_name(at)),
                write(at, self.notation.of(at))
            )
        };
        (0..self.instance.resource_count()).map(named).collect::<Vec<_>>().join(", ")
    }

    /// What heads the sizes in one resource, such as "Weight".
    pub(crate) fn size_title(&self, resource: usize) -> String {
        capitalised(&match self.notation.unit().map(|unit| unit.dimension()) {
            _ if self.instance.has_several_resources() => {
                printable(&self.instance.resource_name(resource)).into_owned()
            }
            Some(Dimension::Length) => "length".into(),
            Some(Dimension::Time) => "time".into(),
            Some(Dimension::Weight) => "weight".into(),
            Some(Dimension::Volume) => "volume".into(),
            _ => self.words().size.into(),
        })
    }

    pub(crate) fn load(&self, load: &Quantity) -> String {
        written_load(self.instance, self.notation, load)
    }
}
