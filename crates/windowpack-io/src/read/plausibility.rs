//! Inputs that are well formed, and yet hardly what was meant.

use rustc_hash::FxHashMap;
use windowpack_core::{Bin, Groups, Instance, Item};

use super::collect::Collector;
use super::columns::shell_word;
use super::{TotalRows, totals};
use crate::error::{ReadError, Result, quoted};
use crate::reading::Likelihood;
use crate::{Doubt, Measure, Names, Notation, Reading, Role};

/// If all items together fill less than this share of one bin, a unit is probably wrong.
const SPECK: f64 = 0.01;
/// Without a capacity, a size is plausible up to so many times another.
const MAX_SPREAD: u64 = 50;
const SEPARATORS: [char; 2] = ['/', '\\'];

/// Where the groups of the bins and of the items may not meet as the user expects.
pub fn stock_notes(instance: &Instance) -> Vec<String> {
    let (groups, bins) = (instance.groups(), instance.bins());
    let kept_for = || bins.iter().filter_map(Bin::group);
    let mut notes = Vec::new();
    if groups.names().is_empty() {
        notes.extend(kept_for().next().map(|name| {
            format!(
                "the bins are for {}; the items have no groups, and were all taken as that",
                quoted(name)
            )
        }));
    } else if kept_for().count() == bins.len() {
        let supplied: Groups = kept_for().collect();
        notes.extend(groups.names().iter().find(|name| supplied.number(name).is_none()).map(
            |name| {
                format!(
                    "no bin is for the group {}; is it spelled alike in the stock?",
                    quoted(name)
                )
            },
        ));
    } else if groups.names().len() > 1
        && bins.iter().any(|it| it.group().is_none() && it.count().is_some())
    {
        notes.push(
            "limited bins without a group are shared: all groups together take at most their count"
                .into(),
        );
    }
    if let Some(name) =
        kept_for().find(|it| !groups.names().is_empty() && groups.number(it).is_none())
    {
        notes.push(format!("no item is of the group {}, so its bins stay in stock", quoted(name)));
    }
    notes
}

/// The likely cause if there is nothing, or next to nothing, to pack.
pub fn note(instance: &Instance, notation: &Notation) -> Option<String> {
    let items = instance.items();
    if items.is_empty() {
        return Some(
            "there are no items; the input is empty, or has only a header, comments or totals"
                .into(),
        );
    }
    if items.iter().all(|item| item.count() == 0) {
        return Some(
            "there are no items, since every count is 0; is that the right column?".into(),
        );
    }
    let cause = if notation.is_in_bytes() {
        "sizes from du count KiB, so pass --size-unit KiB for those"
    } else {
        "the sizes may be in a larger unit than the capacity, which --size-unit or a unit on the capacity mends, or the capacity may be several numbers read as one"
    };
    let are_specks = (0..instance.resource_count()).all(|resource| is_speck(instance, resource));
    are_specks.then(|| format!("all items together fill less than 1% of one bin; {cause}"))
}

fn is_speck(instance: &Instance, resource: usize) -> bool {
    let capacity = &instance.bins()[instance.largest_bin()].capacities()[resource];
    let (speck, mut load) = (SPECK * capacity.to_f64(), 0.0);
    instance.has_capacity()
        && instance.items().iter().all(|item| {
            load += item.sizes()[resource].to_f64() * item.count() as f64;
            load < speck
        })
}

/// Whether sizes without a unit, which were read as bytes, count something larger, as those of `du` do.
pub(super) fn larger_than_bytes(
    instance: &Instance,
    resource: usize,
    notation: &Notation,
) -> Option<Doubt> {
    let largest = instance.items().iter().map(|it| &it.sizes()[resource]).max()?;
    let would_fit =
        largest * &1024.into() <= instance.bins()[instance.largest_bin()].capacities()[resource];
    if !(notation.of(resource).is_in_bytes() && would_fit && is_speck(instance, resource)) {
        return None;
    }
    if !instance.has_several_resources() {
        let question = "read as bytes, all items together fill less than 1% of one bin. Are the sizes in KiB, as du prints them?";
        let options = ["KiB", "B"].map(|unit| format!("--size-unit {unit}"));
        return Some(Doubt::new(Likelihood::Medium, question.into(), options));
    }
    let name = quoted(&instance.resource_name(resource));
    let question = format!(
        "read as bytes, all items together take less than 1% of one bin's {name}. Is it in a larger unit?"
    );
    let (if_so, if_not) = ("add that unit to the header, as in (GiB)".into(), "add (bytes)".into());
    (!largest.is_zero()).then_some(Doubt {
        column: None,
        question,
        if_so,
        if_not,
        likelihood: Likelihood::High,
    })
}

/// Whether the points in the sizes of the `unsure` items mark thousands, as in `1.250`.
pub(super) fn thousands(instance: &Instance, unsure: &[usize]) -> Option<Doubt> {
    let items = instance.items();
    let thousandfold = unsure.iter().map(|&it| items[it].size()).max()? * &1000.into();
    let would_fit = match instance.has_capacity() {
        true => thousandfold <= *instance.capacity(),
        false => items.iter().any(|it| thousandfold <= it.size() * &MAX_SPREAD.into()),
    };
    let question = "some sizes are tiny, and each point has three digits after it. Do the points mark thousands?";
    let options = ["comma", "point"].map(|mark| format!("--decimal-mark {mark}"));
    would_fit.then(|| Doubt::new(Likelihood::High, question.into(), options))
}

/// Whether a capacity such as `6,12` is a list.
pub(super) fn several_capacities(capacity: &Measure) -> Option<Doubt> {
    let (parts, one) = (capacity.as_several()?, capacity.without_comma());
    let question = format!(
        "the capacity {} was read as the one number {one}. Is it {} capacities?",
        quoted(&parts.join(",")),
        parts.len()
    );
    // In "6,12m" the unit is that of both.
    let unit = capacity.unit().map_or("", |unit| unit.symbol());
    let bin = |part: &&str| {
        let unit = if part.ends_with(|it: char| it.is_ascii_digit()) { unit } else { "" };
        format!("--bin {}", shell_word(&format!("{part}{unit}")))
    };
    let bins = parts.iter().map(bin).collect::<Vec<_>>().join(" ");
    let mut doubt =
        Doubt::new(Likelihood::High, question, [bins, format!("--capacity {}", shell_word(&one))]);
    doubt.if_so += " in its place";
    Some(doubt)
}

impl Collector<'_> {
    /// Tells of the rows that add nothing, or that may add something twice.
    pub(super) fn review_rows(&mut self, notation: &Notation, reading: &mut Reading) -> Result<()> {
        let mut unordered = (0..self.items.len()).filter(|&it| self.items[it].count() == 0);
        if let Some(first) = unordered.next() {
            let (rows, place) = (1 + unordered.count(), self.place_of(first));
            self.notes
                .push(format!("left out {rows} row(s) with a count of 0, the first on {place}"));
        }
        let groups = &self.groups;
        let unnamed =
            groups.names().iter().position(String::is_empty).filter(|_| groups.names().len() > 1);
        if let Some(first) =
            unnamed.and_then(|group| (0..self.items.len()).find(|&it| groups.of(it) == Some(group)))
        {
            let note =
                "the group is empty; all such rows form one group, so fill it in if they differ";
            self.notes.push(format!("{}: {note}", self.place_of(first)));
        }
        self.review_last_row(reading);
        let columns = &self.source_of(0).columns;
        let may_be_paths = columns.position(Role::Count).is_none() && !columns.has_chance_names;
        match may_be_paths
            .then(|| folder_beside_contents(&self.items, &self.names, notation))
            .flatten()
        {
            Some((folder, error)) => Err(self.at_item(folder, Role::Name, error)),
            None => Ok(()),
        }
    }

    /// A last row without a name that sums the others may be a total.
    fn review_last_row(&mut self, reading: &mut Reading) {
        let last = self.items.len().wrapping_sub(1);
        let has_totals = self.sources.iter().any(|source| !source.totals.is_empty());
        if has_totals || self.names.get(last).is_some() || !totals::ends_in_sum(&self.items) {
            return;
        }
        let place = self.place_of(last);
        match self.options.total_rows {
            TotalRows::Keep => {}
            TotalRows::Skip => {
                self.items[last] = self.items[last].clone().with_count(0);
                self.notes
                    .push(format!("{place}: left out the last row, which is the sum of all above"));
            }
            TotalRows::Check => {
                let question = format!(
                    "the size on {place} is the sum of all above. Is it a total? It is now packed as an item."
                );
                let options = ["skip", "keep"].map(|policy| format!("--total-rows {policy}"));
                reading.add_doubts([Doubt::new(Likelihood::Medium, question, options)]);
            }
        }
    }
}

/// A folder that is listed beside something within it, which would then be packed twice.
fn folder_beside_contents(
    items: &[Item],
    names: &Names,
    notation: &Notation,
) -> Option<(usize, Box<ReadError>)> {
    if notation.unit().is_some() && !notation.is_in_bytes()
        || !SEPARATORS.iter().any(|&it| names.contain(it))
    {
        return None;
    }
    let paths = || names.iter().map(|name| name.trim_end_matches(SEPARATORS)).enumerate();
    let mut contents = FxHashMap::<&str, usize>::default();
    for (item, mut path) in paths() {
        while let Some((folder, _)) = path.rsplit_once(SEPARATORS)
            && !contents.contains_key(folder)
        {
            contents.insert(folder, item);
            path = folder;
        }
    }
    // A part may be called "door/left" beside a smaller "door", but a folder is never the smaller.
    let (folder, inside) =
        paths().filter(|&(item, _)| names.get(item).is_some()).find_map(|(item, path)| {
            contents
                .get(path)
                .filter(|&&inside| items[item].size() >= items[inside].size())
                .map(|&inside| (item, inside))
        })?;
    let [outer, inner] = [folder, inside].map(|item| quoted(names.get(item).unwrap_or("")));
    let cause = format!(
        "the folder {outer} is listed beside {inner}, which it contains, so that would be packed twice"
    );
    Some((
        folder,
        ReadError::new(
            cause,
            "list one level only, as `du -s *` does, or pass --name-column none if these are no paths",
        ),
    ))
}
