//! Cells of processors and memory, as Kubernetes and price lists write them.

use std::borrow::Cow;

use windowpack_core::Quantity;
use windowpack_spec::headers::{names_processors, resource_key};
use windowpack_table::reader::Header;
use windowpack_table::row::TextRow;
use windowpack_units::SizeUnit;
use windowpack_units::number::{self, Number};

/// Suffixes that are powers of ten in a quantity, and no units.
const POWERS: [(char, &str); 3] = [('n', "e-9"), ('u', "e-6"), ('m', "e-3")];
/// What `kubectl` prints for a container that asks for nothing.
const NONE: &str = "<none>";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Resource {
    Processors,
    Memory,
}

/// Which columns of a table hold such cells.
#[derive(Clone, Debug, Default)]
pub(crate) struct Quantities {
    by_column: Vec<Option<Resource>>,
    /// Whether commas part the containers of a pod, so that `1,500m` is no one number.
    has_lists: bool,
}

impl Quantities {
    pub fn of(headers: &[Header], sample: &[TextRow]) -> Self {
        let resource = |head: &Header| match names_processors(head.word()) {
            true => Some(Resource::Processors),
            false => (resource_key(head.word()) == "memory").then_some(Resource::Memory),
        };
        let by_column: Vec<_> = headers.iter().map(resource).collect();
        let cells = sample.iter().flat_map(|row| row.cells.iter().zip(&by_column));
        let mut cells = cells.filter_map(|(cell, resource)| resource.map(|_| cell));
        let is_from_kubectl = headers.iter().any(|head| head.text == "NAME");
        Self {
            has_lists: is_from_kubectl || cells.any(|cell| cell == NONE || is_list(cell)),
            by_column,
        }
    }

    pub fn simplify_row(&self, cells: &mut [String]) {
        for (position, cell) in
            cells.iter_mut().enumerate().filter(|(at, _)| self.resource(*at).is_some())
        {
            *cell = self.simplify(position, cell).into_owned();
        }
    }

    fn resource(&self, position: usize) -> Option<Resource> {
        *self.by_column.get(position)?
    }

    /// `cell` as one number. That of a pod is the sum of its containers.
    pub fn simplify<'a>(&self, position: usize, cell: &'a str) -> Cow<'a, str> {
        let Some(resource) = self.resource(position) else { return cell.into() };
        // As in "750m (19%)" and "8 vCPUs".
        let is_remark = |(_, last): &(&str, &str)| last.ends_with("%)") || names_processors(last);
        let cell =
            cell.rsplit_once(' ').filter(is_remark).map_or(cell, |(number, _)| number.trim_end());
        let is_list = self.has_lists && cell.contains(',') || is_list(cell);
        let sum = is_list.then(|| sum(cell, resource)).flatten();
        sum.map_or_else(|| without_power(cell, resource), Cow::from)
    }
}

/// Whether a number follows a suffix, as in `900Mi,200Mi`.
fn is_list(cell: &str) -> bool {
    let first = cell
        .split_once([',', ' '])
        .filter(|(_, rest)| rest.starts_with(|it: char| it.is_ascii_digit()));
    first.is_some_and(|(first, _)| first.ends_with(char::is_alphabetic))
}

fn without_power(part: &str, resource: Resource) -> Cow<'_, str> {
    if part == NONE {
        return "0".into();
    }
    // Millicores are a unit of their own. Of memory, Kubernetes writes only long numbers in thousandths.
    let applies = |suffix: char| suffix != 'm' || resource == Resource::Memory && part.len() > 9;
    let found =
        POWERS.into_iter().filter(|&(suffix, _)| applies(suffix)).find_map(|(suffix, power)| {
            part.strip_suffix(suffix)
                .filter(|digits| number::is_whole(digits))
                .map(|digits| format!("{digits}{power}"))
        });
    found.map_or(part.into(), Cow::from)
}

/// The sum of a list, in the unit of its parts if they have one.
fn sum(list: &str, resource: Resource) -> Option<String> {
    let parts = list.split([',', ' ']).filter(|part| !part.is_empty());
    let parts: Vec<Number> = parts
        .map(|part| number::parse(&without_power(part, resource)).ok())
        .collect::<Option<_>>()?;
    let is_processors = resource == Resource::Processors;
    let factor = |unit: Option<SizeUnit>| {
        unit.map_or(Quantity::ONE, |unit| unit.in_kubernetes(is_processors).value().clone())
    };
    let smallest = parts.iter().map(|part| part.style.unit).min_by_key(|&unit| factor(unit))?;
    let values = Vec::from_iter(parts.iter().map(|part| &part.value * &factor(part.style.unit)));
    let total =
        Quantity::total(values.iter().map(|value| (value, 1))).checked_div(&factor(smallest))?;
    Some(format!("{total}{}", smallest.map_or("", SizeUnit::symbol)))
}
