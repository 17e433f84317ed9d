//! Inputs that are well formed, and yet hardly what was meant.

use rustc_hash::FxHashMap;
use windowpack_core::{Bin, Groups, Instance, Item};

use crate::error::{ReadError, quoted};
use crate::{Names, Notation};

/// Nobody packs a load of less than this share of one bin.
const SPECK: f64 = 0.01;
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
    let (speck, mut load) = (SPECK * instance.capacity().to_f64(), 0.0);
    let is_speck = items.iter().all(|item| {
        load += item.size().to_f64() * item.count() as f64;
        load < speck
    });
    let cause = if notation.is_in_bytes() {
        "sizes from du count KiB, so pass --size-unit KiB for those"
    } else {
        "the sizes may be in a larger unit than the capacity, which --size-unit or a unit on the capacity mends, or the capacity may be several numbers read as one"
    };
    (is_speck && instance.has_capacity())
        .then(|| format!("all items together fill less than 1% of one bin; {cause}"))
}

/// A folder that is listed beside something within it, which would then be packed twice.
pub(super) fn folder_beside_contents(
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
