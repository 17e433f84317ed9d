//! What a plan changes of the earlier one, and what its bins are then called.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use maud::{Markup, html};
use rustc_hash::FxHashSet;
use windowpack_core::{EarlierBin, Move, Pattern, Slot};
use windowpack_diagnostic::{counted, printable};

use crate::Report;
use crate::words::capitalised;

/// A page lists this many changes, and the workbook all.
const MAX_SHOWN: usize = 500;

/// Some pieces that have `moved`, are `new` or are `gone`.
pub(crate) struct Change {
    pub what: &'static str,
    pub name: String,
    /// In each of the bins that they go to.
    pub count: u64,
    pub from: Option<u64>,
    pub to: Range<u64>,
}

fn with_number(bins: &[EarlierBin], number: u64) -> Option<&EarlierBin> {
    bins.binary_search_by_key(&number, |it| it.number).ok().map(|at| &bins[at])
}

/// The moves, by their new bin and their item.
pub(crate) struct Arrivals<'a> {
    earlier: &'a [EarlierBin],
    moves: BTreeMap<(Option<u64>, usize), Vec<Move>>,
}

impl Arrivals<'_> {
    pub fn moves(&self, bin: Option<u64>, item: usize) -> &[Move] {
        self.moves.get(&(bin, item)).map_or(&[], |it| it)
    }

    /// The copies of `slot` in this bin that were in none before.
    pub fn added(&self, bin: u64, slot: &Slot) -> u64 {
        let held = with_number(self.earlier, bin).map_or(&[][..], |it| &it.items);
        let kept =
            held.binary_search_by_key(&slot.item, |it| it.item).map_or(0, |at| held[at].count);
        slot.count.saturating_sub(
            kept + self.moves(Some(bin), slot.item).iter().map(|it| it.slot.count).sum::<u64>(),
        )
    }
}

impl<'a> Report<'a> {
    pub(crate) fn is_frozen(&self, bin: u64) -> bool {
        with_number(self.instance.earlier_bins(), bin).is_some_and(|it| it.is_frozen)
    }

    pub(crate) fn arrivals(&self) -> Arrivals<'a> {
        let mut moves = BTreeMap::<_, Vec<_>>::new();
        self.solution
            .moves
            .iter()
            .flat_map(|it| &it.list)
            .for_each(|it| moves.entry((it.to, it.slot.item)).or_default().push(*it));
        Arrivals { earlier: self.instance.earlier_bins(), moves }
    }

    /// The bins of each pattern, with its index, in runs that have the same past.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (Range<u64>, usize, &'a Pattern)> + use<'a> {
        let targets = self.solution.moves.iter().flat_map(|it| &it.list).filter_map(|it| it.to);
        let cuts = BTreeSet::from_iter(
            self.instance
                .earlier_bins()
                .iter()
                .map(|it| it.number)
                .chain(targets)
                .flat_map(|it| [it, it + 1]),
        );
        self.numbered_patterns().enumerate().flat_map(move |(index, (first, pattern))| {
            let end = first + pattern.repeat;
            let mut ends = cuts
                .range(first..end)
                .copied()
                .filter(|&it| it > first)
                .collect::<Vec<_>>()
                .into_iter()
                .chain([end]);
            std::iter::successors(ends.next().map(|it| first..it), move |run| {
                ends.next().map(|it| run.end..it)
            })
            .map(move |run| (run, index, pattern))
        })
    }

    /// Whether the earlier plan calls its bins otherwise than by their numbers from 0, and workers do not.
    pub(crate) fn has_own_names(&self) -> bool {
        self.workers.is_none() && self.input.is_some_and(|it| it.earlier.names.count() > 0)
    }

    /// The name of a bin: its worker's, or the earlier plan's. A new one goes on with their numbers, or has that of its
    /// kind if there is one such bin.
    #[doc(hidden)]
    pub fn name_of_bin(&self, bin: u64) -> Option<String> {
        let names = self.input.map(|it| &it.earlier.names).filter(|it| it.count() > 0);
        if let Some(known) =
            self.workers.into_iter().chain(names).find_map(|it| it.get(bin as usize))
        {
            return Some(known.into());
        }
        let (names, last) = names.map(|it| (it, it.count() - 1))?;
        let packing = &self.solution.packing;
        let kind = packing
            .patterns
            .get(packing.numbers.partition_point(|&it| it <= bin).wrapping_sub(1))
            .map(|it| it.bin);
        let single = kind
            .filter(|&it| self.instance.has_stock() && self.instance.bins()[it].count() == Some(1));
        let next = names
            .get(last)?
            .parse::<u64>()
            .ok()
            .and_then(|it| (it + bin).checked_sub(last as u64))
            .map(|it| it.to_string());
        next.or(single.and_then(|it| self.bin_name(it)).map(Into::into))
            .or(Some(format!("new-{bin}")))
    }

    /// What programs call a bin.
    pub(crate) fn bin_id(&self, bin: u64) -> String {
        self.name_of_bin(bin).unwrap_or_else(|| bin.to_string())
    }

    /// What people do, without a noun. They count from 1.
    pub(crate) fn bin_mark(&self, bin: u64) -> String {
        self.name_of_bin(bin).map_or_else(|| (bin + 1).to_string(), |name| printable(&name).into())
    }

    /// Such as "Load 1" for the bin with the number 0, or its name.
    pub(crate) fn bin_title(&self, bin: u64) -> String {
        let mark = self.bin_mark(bin);
        let is_number = self.workers.is_none() && mark.parse::<u64>().is_ok();
        if is_number { format!("{} {mark}", capitalised(self.words().bin)) } else { mark }
    }

    /// Such as "7 pieces moved (no plan as cheap moves fewer than 3), 2 bins frozen".
    pub(crate) fn moves_in_words(&self) -> Option<String> {
        let (moves, frozen) =
            (self.solution.moves.as_ref()?, self.instance.frozen().patterns.len() as u64);
        let rival = if self.instance.bin_count().is_some() { "as even" } else { "as cheap" };
        let bound = match moves.count() {
            0 => String::new(),
            count if count == moves.lower_bound => format!(" (no plan {rival} moves fewer)"),
            _ if moves.lower_bound == 0 => String::new(),
            _ => format!(" (no plan {rival} moves fewer than {})", moves.lower_bound),
        };
        let frozen = if frozen > 0 {
            format!(", {} frozen", counted(frozen, self.words().bin))
        } else {
            String::new()
        };
        Some(format!("{} moved{bound}{frozen}", counted(moves.count(), "piece")))
    }

    pub(crate) fn changes(&self) -> Vec<Change> {
        let Some(moves) = &self.solution.moves else { return Vec::new() };
        let (arrivals, name) = (self.arrivals(), |item: usize| self.describe(&Slot::new(item, 1)));
        let moved = |&Move { slot, from, to, .. }| Change {
            what: "moved",
            name: name(slot.item),
            count: slot.count,
            from: Some(from),
            to: to.map_or(0..0, |it| it..it + 1),
        };
        let mut changes = Vec::from_iter(moves.list.iter().map(moved));
        for (run, _, pattern) in self.runs() {
            let added = pattern
                .items
                .iter()
                .map(|slot| (slot.item, arrivals.added(run.start, slot)))
                .filter(|it| it.1 > 0);
            changes.extend(added.map(|(item, count)| Change {
                what: "new",
                name: name(item),
                count,
                from: None,
                to: run.clone(),
            }));
        }
        let gone = self.input.iter().flat_map(|it| &it.earlier.gone);
        changes.extend(gone.map(|it| Change {
            what: "gone",
            name: printable(&it.name).into(),
            count: it.count,
            from: it.bin,
            to: 0..0,
        }));
        changes
    }

    /// The earlier bins that are not used any more.
    pub(crate) fn closed_bins(&self) -> impl Iterator<Item = u64> {
        let used = FxHashSet::from_iter(self.runs().map(|(run, ..)| run.start));
        self.instance
            .earlier_bins()
            .iter()
            .map(|it| it.number)
            .filter(move |number| !used.contains(number))
    }

    /// Where the pieces of a `change` were and where they go, in the words that `bin` gives.
    pub(crate) fn ends(&self, change: &Change, bin: impl Fn(u64) -> String) -> [String; 2] {
        let to = match change.to.end - change.to.start {
            0 => String::from(if change.what == "moved" { "left out" } else { "" }),
            1 => bin(change.to.start),
            _ => format!("each of {} to {}", bin(change.to.start), bin(change.to.end - 1)),
        };
        [change.from.map(bin).unwrap_or_default(), to]
    }

    pub(crate) fn changes_on_a_page(&self) -> Markup {
        let Some(moves) = self.moves_in_words() else { return html! {} };
        let (changes, words) = (self.changes(), self.words());
        let closed =
            Vec::from_iter(self.closed_bins().take(MAX_SHOWN).map(|bin| self.bin_title(bin)));
        html! {
            .list.changes {
                h2 { "Changes to the earlier plan" }
                p { (moves) "." @if !closed.is_empty() { " No longer used: " (closed.join(", ")) "." } }
                @if !changes.is_empty() { table {
                    thead { tr { th { "Change" } th.n { "Qty" } th { (capitalised(words.item)) } th { "From" } th { "To" } } }
                    @for change in changes.iter().take(MAX_SHOWN) { tr {
                        td { (change.what) } td.n { (change.count) } td { (change.name) }
                        @for end in self.ends(change, |bin| self.bin_title(bin)) { td { (end) } }
                    } }
                } }
                @if changes.len() > MAX_SHOWN { p { "The workbook lists " (counted((changes.len() - MAX_SHOWN) as u64, "more change")) "." } }
            }
        }
    }
}
