//! Which item each row of an earlier plan is now.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use windowpack_core::{EarlierBin, Groups, Quantity, Slot};
use windowpack_diagnostic::{Fix, Result, counted, error, printable, quoted, text};

use super::{Entry, Gone};
use crate::cells::without_guard;
use crate::input::Input;
use crate::settings::ReadOptions;

/// How the order differs from the plan.
#[derive(Default)]
pub(super) struct Tally<'a> {
    /// Rows of the order.
    pub same: usize,
    pub new: usize,
    pub changed: usize,
    /// Rows of the earlier order.
    pub gone_rows: usize,
    pub gone: Vec<Gone>,
    /// The pieces that both have.
    pub matched: u64,
    /// A name of unlike rows, which the plan does not tell apart.
    pub unclear: Option<&'a str>,
}

/// What a row must agree in: its name, or one like it, and perhaps its sizes and its group.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Agreement {
    Whole,
    LikeName,
    NameAlone,
}

/// Puts the items into the `bins` that they were in. Rows that agree in all are matched first. `thaw` unfreezes a bin.
pub(super) fn place<'a>(
    entries: &[Entry<'a>],
    bins: &mut [EarlierBin],
    input: &Input,
    options: &ReadOptions,
    thaw: &dyn Fn(u64) -> Fix,
) -> Result<Tally<'a>> {
    let (instance, labels) = (&input.instance, Groups::new(options.exact_labels));
    let (items, groups) = (instance.items(), instance.groups());
    let has_sizes = entries.iter().all(|entry| entry.sizes.is_some());
    let has_names = !has_sizes
        || input.names.iter().any(|it| !it.is_empty())
            && entries.iter().any(|it| !it.name.is_empty());
    let has_groups =
        !groups.names().is_empty() && entries.iter().all(|entry| entry.group.is_some());
    let key =
        |agreement: Agreement, name: &str, sizes: Option<Vec<Quantity>>, group: Option<&str>| {
            let (name, is_whole) = (
                printable(without_guard(if has_names { name.trim() } else { "" })),
                agreement != Agreement::NameAlone,
            );
            let group = group
                .filter(|_| has_groups && is_whole)
                .map(|it| labels.key(&printable(without_guard(it))));
            let name =
                if agreement == Agreement::LikeName { labels.key(&name) } else { name.into() };
            (!name.is_empty() || has_sizes && is_whole).then_some((
                name,
                sizes.filter(|_| has_sizes && is_whole),
                group,
            ))
        };
    let (mut held, mut is_changed) = (vec![0u64; items.len()], vec![false; items.len()]);
    let mut open = Vec::from_iter(entries.iter().filter(|entry| entry.count > 0));
    let is_frozen = Vec::from_iter(bins.iter().map(|bin| bin.is_frozen));
    let is_frozen = |entry: &Entry| entry.bin.is_some_and(|bin| is_frozen[bin]);
    open.sort_by_key(|entry| (!is_frozen(entry), entry.bin.is_none()));
    let not_ordered = |entry: &Entry, bins: &[EarlierBin], count: u64| {
        let size = entry
            .sizes
            .as_ref()
            .map(|it| text!(" of {}", input.notation.sizes(items.len(), it)))
            .unwrap_or_default();
        let name = text!(" {}", quoted(entry.name)).when(!entry.name.is_empty());
        let bin = &bins[entry.bin.unwrap_or(0)];
        error!(FrozenBin, "[bin] {} is frozen, but holds {}{}{} that the order no longer has", quoted(&bin.name), counted(count, "piece"), name, size;
            "keep what is cut or loaded in the order as it was, or {}", thaw(bin.number))
        .on_line(entry.line)
        .at_setting("frozen")
    };

    let mut unclear = None;
    for agreement in [Agreement::Whole, Agreement::LikeName, Agreement::NameAlone] {
        let own_key = |item: usize| {
            let sizes = [instance.stated_size(item)]
                .into_iter()
                .chain(&items[item].sizes()[1..])
                .cloned()
                .collect();
            key(
                agreement,
                input.names.get(item).unwrap_or(""),
                Some(sizes),
                groups.of(item).map(|it| &*groups.names()[it]),
            )
        };
        // The last of each list is filled first.
        let mut rows = FxHashMap::<_, Vec<usize>>::default();
        for item in (0..items.len())
            .rev()
            .filter(|&item| !open.is_empty() && held[item] == 0 && items[item].count() > 0)
        {
            own_key(item).into_iter().for_each(|key| rows.entry(key).or_default().push(item));
        }
        let mut unmatched = Vec::new();
        for entry in open {
            let wanted = key(agreement, entry.name, entry.sizes.clone(), entry.group);
            let Some(rows) = wanted.as_ref().and_then(|key| rows.get_mut(key)) else {
                unmatched.push(entry);
                continue;
            };
            let differ = |&[left, right]: &[usize; 2]| {
                items[left].sizes() != items[right].sizes() || groups.of(left) != groups.of(right)
            };
            if !has_sizes && entry.bin.is_some() && rows.last_chunk().is_some_and(differ) {
                unclear.get_or_insert(entry.name);
            }
            // A timing may change, but a piece that is cut to another length is another piece.
            let is_other = agreement == Agreement::NameAlone && instance.bin_count().is_none();
            let (mut count, mut hint) = (
                entry.count,
                entry.item.filter(|&item| item < items.len() && own_key(item) == wanted),
            );
            while count > 0 {
                while rows.len() > 1
                    && rows.pop_if(|&mut item| held[item] >= items[item].count()).is_some()
                {
                }
                let item = hint
                    .take()
                    .filter(|&item| held[item] < items[item].count())
                    .unwrap_or(rows[rows.len() - 1]);
                let room = items[item].count().saturating_sub(held[item]);
                if is_frozen(entry) && (room == 0 || is_other) {
                    return Err(not_ordered(entry, bins, count));
                }
                let copies = if room == 0 { count } else { count.min(room) };
                entry.bin.inspect(|&bin| bins[bin].items.push(Slot::new(item, copies)));
                (held[item], count) = (held[item].saturating_add(copies), count - copies);
                is_changed[item] |= agreement == Agreement::NameAlone;
            }
        }
        open = unmatched;
    }
    if let Some(entry) = open.iter().find(|entry| is_frozen(entry)) {
        return Err(not_ordered(entry, bins, entry.count));
    }

    let name = |name: &str, sizes: Option<&[Quantity]>| match sizes.filter(|_| name.is_empty()) {
        Some(sizes) => input.notation.sizes(items.len(), sizes),
        None => without_guard(name).to_owned(),
    };
    let mut tally = Tally {
        gone_rows: FxHashSet::from_iter(open.iter().map(|it| (it.name, &it.sizes, it.item))).len(),
        unclear,
        ..Tally::default()
    };
    let mut gone = BTreeMap::<_, u64>::new();
    for (entry, bin) in open.iter().filter_map(|entry| Some((entry, entry.bin?))) {
        *gone
            .entry((Some(bins[bin].number), name(entry.name, entry.sizes.as_deref())))
            .or_default() += entry.count;
    }
    for (item, row) in items.iter().enumerate().filter(|(_, row)| row.count() > 0) {
        *match held[item] {
            0 => &mut tally.new,
            held if held != row.count() || is_changed[item] => &mut tally.changed,
            _ => &mut tally.same,
        } += 1;
        tally.matched += held[item].min(row.count());
        if held[item] > row.count() {
            *gone
                .entry((None, name(input.names.get(item).unwrap_or(""), Some(row.sizes()))))
                .or_default() += held[item] - row.count();
        }
    }
    tally.gone = gone.into_iter().map(|((bin, name), count)| Gone { name, count, bin }).collect();
    Ok(tally)
}
