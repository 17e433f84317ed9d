//! Which group of the items each kind of bin is for.

use rustc_hash::FxHashMap;
use windowpack_core::Groups;
use windowpack_diagnostic::{Result, error, printable, quoted};

use windowpack_units::number::is_number;

use crate::bins::StatedBin;
use crate::cells::unguarded;

/// The cells that the items' groups are made of.
#[derive(Default)]
pub struct Parts {
    /// The header of each column of groups.
    pub headers: Vec<String>,
    /// By group, and then by column.
    pub cells: Vec<Vec<String>>,
}

/// The header of the stock's column that is the items' column `header`: one so headed, or else one with some of
/// its `cells` that are words.
pub fn counterpart<'a>(bins: &'a [StatedBin], header: &str, cells: &[&str]) -> Option<&'a str> {
    let is_word = |cell: &&str| cell.len() > 1 && !is_number(cell);
    let words = Groups::from_iter(cells.iter().copied().filter(is_word));
    let by_header =
        bins.iter().find_map(|bin| bin.row.label(header)).filter(|_| !header.is_empty());
    let mut labels = bins.iter().flat_map(|bin| &bin.row.labels);
    let label = by_header.or_else(|| labels.find(|label| words.number(&label.cell).is_some()))?;
    Some(&label.header)
}

/// What `bin` offers under each of the items' `headers`, where an empty cell offers anything. It is `None` if the
/// bin's own group says it all. A column of its groups under another header stands in for one that it lacks.
fn offer<'a>(bin: &'a StatedBin, headers: &[String]) -> Option<Vec<&'a str>> {
    let shared = Vec::from_iter(headers.iter().map(|header| bin.row.label(header)));
    shared.iter().flatten().next()?;
    let mut own = bin.row.labels.iter().filter(|it| it.is_group && !shared.contains(&Some(it)));
    let cells = shared.iter().map(|label| label.or_else(|| own.next()).map_or("", |it| &it.cell));
    Some(cells.collect())
}

/// Keeps each kind for the groups whose cells it has too. A kind that suits some groups and not all becomes
/// one kind for each, and the further ones come last.
pub fn match_groups(bins: &mut Vec<StatedBin>, groups: &Groups, parts: &Parts) -> Result<()> {
    let keys = |cells: &Vec<String>| Vec::from_iter(cells.iter().map(|cell| groups.key(cell)));
    let wanted: Vec<Vec<String>> = parts.cells.iter().map(keys).collect();
    // A stock file holds no control codes, and an apostrophe in it may be the name's own.
    let written = groups.names().iter().map(|name| (groups.key(unguarded(&printable(name))), name));
    let (written, mut further) = (FxHashMap::from_iter(written), Vec::new());
    let in_stock = |(column, header): (usize, &String)| {
        let cells = Vec::from_iter(
            parts.cells.iter().filter_map(|cells| Some(cells.get(column)?.as_str())),
        );
        counterpart(bins, header, &cells).unwrap_or(header).to_owned()
    };
    let headers = Vec::from_iter(parts.headers.iter().enumerate().map(in_stock));
    for bin in bins.iter_mut() {
        let known = bin.group.as_ref().and_then(|own| {
            groups.number(own).map(|_| own).or_else(|| written.get(&groups.key(own)).copied())
        });
        let offer = offer(bin, &headers).filter(|_| known.is_none());
        let Some(offer) = offer else {
            bin.group = known.cloned().or(bin.group.take());
            continue;
        };
        let offered = Vec::from_iter(offer.iter().map(|cell| groups.key(cell)));
        let suits = |&group: &usize| {
            offered.iter().zip(&wanted[group]).all(|(own, wanted)| own.is_empty() || own == wanted)
        };
        let suited: Vec<usize> = (0..wanted.len()).filter(suits).collect();
        let label = Vec::from_iter(offer.into_iter().filter(|cell| !cell.is_empty())).join(" / ");
        let name = |group: usize| Some(groups.names()[group].clone());
        bin.group = match suited[..] {
            _ if label.is_empty() => None,
            [] => Some(label),
            [only] => name(only),
            _ if suited.len() == wanted.len() => None,
            [first, ..] if bin.count.is_none() => {
                further.extend(
                    suited[1..].iter().map(|&it| StatedBin { group: name(it), ..bin.clone() }),
                );
                name(first)
            }
            [first, second, ..] => {
                let [first, second] = [first, second].map(|group| quoted(&groups.names()[group]));
                return Err(error!(StockGroups,
                    "the limited [bins] for {} suit both {} and {}, and only all [groups] can share a [count]",
                    quoted(&label), first, second;
                    "give the stock each column that parts the [items], and a row for each [group]"));
            }
        };
    }
    bins.extend(further);
    Ok(())
}
