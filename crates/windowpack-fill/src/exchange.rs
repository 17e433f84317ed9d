//! Exchanging a few items between two bins.

use windowpack_core::internal::{OpenBin, Subset};
use windowpack_core::{Pattern, Problem, Slot};

use crate::tuning::MAX_PAIRED_SLOTS;

/// What the count limit and the ties allow two bins to exchange.
pub(crate) struct Allowance<'a> {
    problem: &'a Problem,
    free_places: [u64; 2],
    /// Only where items have ties.
    bins: Option<[OpenBin; 2]>,
}

impl<'a> Allowance<'a> {
    pub fn new(problem: &'a Problem, bins: [&Pattern; 2]) -> Self {
        let free_places = bins.map(|bin| problem.places() - problem.places_of(&bin.items));
        let open = || bins.map(|bin| problem.roomy_bin(bin.bin, &bin.items));
        Self { problem, free_places, bins: (!problem.all_ties().is_empty()).then(open) }
    }

    /// How often items that take so many places may be exchanged.
    #[inline]
    pub fn by_places(&self, out: u64, back: u64) -> u64 {
        match out.abs_diff(back) {
            0 => u64::MAX,
            more => self.free_places[usize::from(out > back)] / more,
        }
    }

    /// Whether `out` may leave the first bin for the second so many `times`, while `back` comes the
    /// other way. The bins must hold that much.
    #[inline]
    pub fn allows(&mut self, out: Subset, back: Subset, times: u64) -> bool {
        let problem = self.problem;
        let Some([first, second]) = &mut self.bins else {
            return self.by_places(out.count(), back.count()) >= times;
        };
        let swap = |bin: &mut OpenBin, leaving: Subset, entering: Subset| {
            leaving.iter().for_each(|ty| bin.remove(problem.piece(ty), times));
            entering.iter().for_each(|ty| bin.add(problem.piece(ty), times));
            !bin.is_overfull()
        };
        [(first, out, back), (second, back, out)].into_iter().all(|(bin, leaving, entering)| {
            let fits = swap(bin, leaving, entering);
            swap(bin, entering, leaving);
            fits
        })
    }
}

/// The copies of an `item` that `bin`, which is normalized, holds.
fn copies(bin: &Pattern, item: usize) -> u64 {
    bin.items[bin.items.partition_point(|it| it.item < item)].count
}

/// How often `bin`, which is normalized, holds `subset`.
pub(crate) fn times_in(bin: &Pattern, subset: Subset) -> u64 {
    let is_twice_the_same = subset.items[0] == subset.items[1];
    subset
        .iter()
        .map(|item| copies(bin, item))
        .min()
        .map_or(u64::MAX, |least| least >> u32::from(is_twice_the_same))
}

/// Lists, by rising size, nothing, each item of `bin` and perhaps pairs of them, but none that is
/// pinned. The bin is normalized.
pub(crate) fn list_subsets(
    problem: &Problem,
    bin: &Pattern,
    with_pairs: bool,
    subsets: &mut Vec<Subset>,
) {
    let subset = |items| Subset::new(items, |item| problem.types()[item].size);
    subsets.clear();
    subsets.push(Subset::default());
    let is_free = |it: &&Slot| problem.ties(it.item).pin.is_none();
    subsets.extend(bin.items.iter().rev().filter(is_free).map(|it| subset([Some(it.item), None])));
    if !with_pairs {
        return;
    }
    let paired = bin.items.iter().step_by(bin.items.len().div_ceil(MAX_PAIRED_SLOTS).max(1));
    let paired = paired.filter(is_free);
    for (position, first) in paired.clone().enumerate() {
        let seconds = paired.clone().skip(position + usize::from(first.count == 1));
        subsets.extend(seconds.map(|second| subset([Some(first.item), Some(second.item)])));
    }
    subsets.sort_unstable();
}

/// Splits `repeat` of `bins` off, in which `leaving` gives way to `entering` so many `times`.
pub(crate) fn exchanged(
    bins: &mut Pattern,
    repeat: u64,
    [leaving, entering]: [Subset; 2],
    times: u64,
) -> Pattern {
    bins.repeat -= repeat;
    let mut items =
        if bins.repeat == 0 { std::mem::take(&mut bins.items) } else { bins.items.clone() };
    for item in entering.iter() {
        match items.binary_search_by_key(&item, |slot| slot.item) {
            Ok(at) => items[at].count += times,
            Err(at) => items.insert(at, Slot::new(item, times)),
        }
    }
    for item in leaving.iter() {
        let at = items.partition_point(|slot| slot.item < item);
        items[at].count -= times;
    }
    items.retain(|slot| slot.count > 0);
    Pattern::new(repeat, items).in_bin(bins.bin)
}
