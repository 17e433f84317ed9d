//! The reserve as it was stated.

use windowpack_diagnostic::{Result, Text, error, quoted};
use windowpack_units::Measure;

use crate::resources::{find, parse_resources, unnamed};

/// Reads `25kg` or `cpu=300m,memory=1Gi`.
pub(crate) fn parse(text: &str) -> std::result::Result<Vec<(String, Measure)>, Text> {
    Ok(if text.contains('=') {
        parse_resources(text)?
    } else {
        vec![(String::new(), text.parse()?)]
    })
}

/// The amount for each resource, if it has one. They have these `names`, or are one that may have none.
pub(crate) fn by_resource(
    stated: &[(String, Measure)],
    names: &[String],
) -> Result<Vec<Option<Measure>>> {
    let mut amounts = vec![None; names.len().max(1)];
    for (name, amount) in stated {
        let is_the_one = names.len() <= 1 && name.is_empty();
        let numbered = || find(&unnamed(name.parse::<usize>().ok()?.checked_sub(1)?), names.iter());
        let own = find(name, names.iter())
            .or_else(numbered)
            .or(is_the_one.then_some(0))
            .filter(|&at| amounts[at].is_none());
        let Some(at) = own else {
            let error = match names {
                [] => {
                    error!(MissingResource, "the [sizes] have no name, and the reserve is for {}", quoted(name); "give the amount alone")
                }
                _ => {
                    error!(MissingResource, "the reserve must name each [resource] that it is for once, among {}", Text::join(names.iter().map(|it| quoted(it)), ", ");
                    "write it as in {}=AMOUNT", &names[0])
                }
            };
            return Err(error.at_setting("reserve"));
        };
        amounts[at] = Some(amount.clone());
    }
    Ok(amounts)
}
