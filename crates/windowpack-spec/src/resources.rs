//! Capacities by the name of their resource.

use windowpack_diagnostic::quoted;
use windowpack_units::Measure;

use crate::headers::resource_key;

/// Reads `cpu=8,memory=32GiB`. A name may also be the position of a column, from 1.
pub fn parse_resources(text: &str) -> Result<Vec<(String, Measure)>, String> {
    let mut parts = Vec::<(&str, String)>::new();
    for part in text.split(',') {
        match (part.rsplit_once('='), parts.last_mut()) {
            (Some((name, capacity)), _) if !name.trim().is_empty() => {
                parts.push((name.trim(), capacity.into()))
            }
            // The comma is within a number.
            (None, Some((_, capacity))) if part.starts_with(|it: char| it.is_ascii_digit()) => {
                *capacity += &format!(",{part}");
            }
            _ => {
                return Err(format!(
                    "{} is not NAME=CAPACITY, as in cpu=8,memory=32GiB",
                    quoted(part).render()
                ));
            }
        }
    }
    let resource = |(at, (name, capacity)): (usize, &(&str, String))| {
        if parts[..at].iter().any(|(other, _)| other.eq_ignore_ascii_case(name)) {
            return Err(format!("the resource {} is given twice", quoted(name).render()));
        }
        let capacity = capacity
            .parse()
            .map_err(|fault| format!("the capacity of {}: {fault}", quoted(name).render()))?;
        Ok((name.to_string(), capacity))
    };
    parts.iter().enumerate().map(resource).collect()
}

/// The place among `names` of the one that is `name`, or else of the only one that means the same.
pub fn find<'a>(name: &str, names: impl Iterator<Item = &'a String> + Clone) -> Option<usize> {
    names.clone().position(|it| it.eq_ignore_ascii_case(name)).or_else(|| {
        let key = resource_key(name);
        let mut alike = names.enumerate().filter(|(_, other)| resource_key(other) == key);
        alike.next().filter(|_| alike.next().is_none()).map(|(at, _)| at)
    })
}

/// The name of a resource that is known only by its place, counted from 0.
pub fn unnamed(resource: usize) -> String {
    format!("resource {}", resource + 1)
}
