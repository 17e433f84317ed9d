//! Which group of the items each kind of bin is for.

use rustc_hash::FxHashMap;
use windowpack_core::Groups;
use windowpack_diagnostic::{Fix, Result, Text, error, printable, quoted};

use windowpack_units::number::{self, is_number};

use crate::bins::{Label, StatedBin};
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

/// `cell`, with a number in the one form that 12 and 12.0 both have.
pub fn plain(cell: &str) -> String {
    let number =
        number::parse(cell).ok().filter(|it| it.style.unit.is_none() && !cell.starts_with('0'));
    number.map_or(cell.into(), |number| number.value.to_string())
}

struct Offer<'a> {
    /// Under each of the items' headers. An empty cell offers anything.
    cells: Vec<&'a str>,
    /// The parts of the bin's own group that the items have no column for.
    unmatched: Vec<&'a Label>,
}

/// What `bin` offers under the items' `headers`, or `None` if its own group says it all. A column of its groups
/// under another header stands in for one that it lacks.
fn offer<'a>(bin: &'a StatedBin, headers: &[String]) -> Option<Offer<'a>> {
    let shared = Vec::from_iter(headers.iter().map(|header| bin.row.label(header)));
    shared.iter().flatten().next()?;
    // A stock that windowpack wrote has the whole label in this column.
    if bin.row.label("group").is_some_and(|label| label.is_group && !shared.contains(&Some(label)))
    {
        return None;
    }
    let mut own = bin.row.labels.iter().filter(|it| it.is_group && !shared.contains(&Some(it)));
    let cells =
        shared.iter().map(|label| label.or_else(|| own.next()).map_or("", |it| &it.cell)).collect();
    Some(Offer { cells, unmatched: own.collect() })
}

/// The fix that adds a `column` of the stock, counted from 1, to those that are `unused`.
pub fn ignoring(column: usize, unused: &[usize]) -> Fix {
    Fix::set("stock-unused-columns", Text::join(unused.iter().chain([&column]), ",").render())
}

/// Bins that differ in a material must not be mixed just because the items say nothing of it.
fn refuse_finer_stock(
    bins: &[StatedBin],
    headers: &[String],
    groups: &Groups,
    unused: &[usize],
) -> Result<()> {
    let mut unmatched =
        bins.iter().flat_map(|bin| offer(bin, headers)).flat_map(|offer| offer.unmatched);
    let Some(first) = unmatched.next() else { return Ok(()) };
    let Some(other) = unmatched
        .find(|it| it.header == first.header && groups.key(&it.cell) != groups.key(&first.cell))
    else {
        return Ok(());
    };
    Err(
        error!(StockGroups, "the stock has {} and {} under {}, but the [items] do not say which they need",
quoted(&first.cell), quoted(&other.cell), quoted(&first.header);
        "give the [items] that column or, if either will do, {}", ignoring(first.column, unused).passed()),
    )
}

/// Keeps each kind for the groups whose cells it has too. A kind that suits some groups and not all becomes
/// one kind for each, and the further ones come last.
pub fn match_groups(
    bins: &mut Vec<StatedBin>,
    groups: &Groups,
    parts: &Parts,
    unused: &[usize],
) -> Result<()> {
    let keys =
        |cells: &Vec<String>| Vec::from_iter(cells.iter().map(|cell| groups.key(&plain(cell))));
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
    refuse_finer_stock(bins, &headers, groups, unused)?;
    for bin in bins.iter_mut() {
        let known = bin.group.as_ref().and_then(|own| {
            groups.number(own).map(|_| own).or_else(|| written.get(&groups.key(own)).copied())
        });
        let offer = offer(bin, &headers).filter(|_| known.is_none());
        let Some(Offer { cells: offer, .. }) = offer else {
            bin.group = known.cloned().or(bin.group.take());
            continue;
        };
        let offered = Vec::from_iter(offer.iter().map(|cell| groups.key(&plain(cell))));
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
