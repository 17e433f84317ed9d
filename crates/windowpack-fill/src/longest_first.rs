//! Longest-first: each item in turn goes to the bin that would finish it first, of those that may take it.
//!
//! Graham (1969), "Bounds on multiprocessing timing anomalies".

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use windowpack_core::internal::OpenBin;
use windowpack_core::{Budget, Pattern, Problem, Slot};

use crate::speeds::{relative_speeds, scaled};
use crate::tuning::{HEAP_WORK, MAX_SINGLE_ROUNDS, SPEEDS_PER_HEAP_WORK};

/// Equal bins with a free place, as their load, their used places and their index.
type Open = Reverse<(u128, u64, usize)>;

struct Bins<'a> {
    problem: &'a Problem,
    patterns: Vec<Pattern>,
    /// For each pattern, if items have ties.
    contents: Vec<OpenBin>,
    /// The bins of each speed.
    open: Vec<(f64, BinaryHeap<Open>)>,
    /// Bins that may not take an item with the present ties, each with the index of its speed.
    barred: Vec<(usize, Open)>,
    /// Where bins hold few labels: the bin that the present label went to, and that label's load there.
    held: Option<((usize, Open), u128)>,
    /// The load of a label beyond which it goes on in another bin.
    mean: u128,
}

/// The items in at most `count` bins, whatever the capacity. `None` if the count limit or the ties leave
/// an item without a bin. Unlike bins come one to a pattern, the empty ones too.
pub fn longest_first(problem: &Problem, count: u64, budget: &mut Budget) -> Option<Vec<Pattern>> {
    if count.saturating_mul(problem.places()) < problem.item_count() {
        return None;
    }
    let (mut bins, mut ties) = (Bins::new(problem, count), None);
    for item in order(problem) {
        let ty = problem.types()[item];
        if ties.replace(problem.ties(item)) != Some(problem.ties(item)) {
            bins.release();
            bins.barred.drain(..).for_each(|(speed, it)| bins.open[speed].1.push(it));
        }
        for (_, open) in
            bins.open.iter_mut().filter(|_| ty.size == 0 && problem.ties(item).classes.is_empty())
        {
            // These come last and change no load, so they level the counts.
            *open =
                open.iter().map(|&Reverse((_, count, index))| Reverse((0, count, index))).collect();
        }
        let (mut left, mut steps) = (ty.count, 0);
        while left > 0 {
            steps += 1;
            let open = || bins.open.iter().map(|it| it.1.len()).sum::<usize>().max(1);
            left -= if steps % MAX_SINGLE_ROUNDS == 0 && steps % (MAX_SINGLE_ROUNDS * open()) == 0 {
                bins.flood(item, left)
            } else {
                bins.add_to_first(item, left)?
            };
        }
        budget.spend(HEAP_WORK * (steps + steps * bins.open.len() / SPEEDS_PER_HEAP_WORK) as u64);
    }
    bins.patterns.retain(|bins| !bins.items.is_empty() || problem.clock().is_some());
    Some(bins.patterns)
}

/// The types that are not pinned, largest first. Items in many conflicts come before all, and those with
/// equal ties together, so that a bin is found to bar them just once. Labels of which a bin holds few come heaviest first.
fn order(problem: &Problem) -> Vec<usize> {
    let mut order: Vec<usize> =
        (0..problem.types().len()).filter(|&ty| problem.ties(ty).pin.is_none()).collect();
    let (mut first_with, mut loads) = (BTreeMap::new(), BTreeMap::<_, u128>::new());
    for (ties, ty) in
        problem.all_ties().iter().zip(problem.types()).filter(|it| !it.0.classes.is_empty())
    {
        *loads.entry(&ties.classes).or_default() += u128::from(ty.size) * u128::from(ty.count);
    }
    if !problem.all_ties().is_empty() {
        order.sort_by_cached_key(|&ty| {
            let ties = problem.ties(ty);
            let first = if ties.tags.is_empty() && !ties.is_choosy() {
                ty
            } else {
                *first_with.entry(ties).or_insert(ty)
            };
            (
                problem.types()[ty].size == 0 && ties.classes.is_empty(),
                Reverse(ties.shuns.len().max(1)),
                Reverse(loads.get(&ties.classes).copied()),
                first,
            )
        });
    }
    order
}

impl<'a> Bins<'a> {
    fn new(problem: &'a Problem, count: u64) -> Self {
        let (speeds, mut open) = (relative_speeds(problem), BTreeMap::<_, BinaryHeap<_>>::new());
        let unlike = problem.pinned(speeds.len()).into_iter().enumerate().map(|(bin, pinned)| {
            Pattern::new(1, pinned.into_iter().map(|ty| Slot::new(ty, 1)).collect()).in_bin(bin)
        });
        let alike =
            speeds.is_empty().then(|| Pattern::new(count.min(problem.item_count()), Vec::new()));
        let patterns: Vec<Pattern> = unlike.chain(alike).collect();
        for (index, Pattern { items, .. }) in patterns.iter().enumerate() {
            let speed = Reverse(speeds.get(index).unwrap_or(&1.0).to_bits());
            open.entry(speed).or_default().push(Reverse((
                problem.load(items),
                problem.places_of(items),
                index,
            )));
        }
        let tagged = patterns.iter().take_while(|_| !problem.all_ties().is_empty());
        let contents = tagged.map(|it| problem.roomy_bin(it.bin, &it.items)).collect();
        let open = open.into_iter().map(|(speed, bins)| (f64::from_bits(speed.0), bins)).collect();
        let loads = problem.types().iter().map(|ty| u128::from(ty.size) * u128::from(ty.count));
        let mean = loads.sum::<u128>() / u128::from(count.max(1));
        Self { problem, patterns, contents, open, barred: Vec::new(), held: None, mean }
    }

    fn release(&mut self) {
        self.held.take().into_iter().for_each(|((speed, it), _)| self.open[speed].1.push(it));
    }

    /// How many copies of `item` each of `bins` may still take.
    fn room_for(&self, &Reverse((_, used, index)): &Open, item: usize) -> u64 {
        let free = self.problem.places() - used;
        self.contents.get(index).map_or(free, |bin| bin.fitting(self.problem.piece(item), free))
    }

    /// Adds one of the `left` copies of `item` to each of the bins that would finish it first, unless
    /// they bar it. Returns the copies used.
    fn add_to_first(&mut self, item: usize, left: u64) -> Option<u64> {
        let size = u128::from(self.problem.types()[item].size);
        if let Some((bins, load)) = self.held.take_if(|it| it.1 + size <= self.mean) {
            if self.room_for(&bins.1, item) > 0 {
                return Some(self.add_and_hold(bins, item, load, left));
            }
            self.barred.push(bins);
        }
        self.release();
        let finish = |(index, (speed, open)): (usize, &(f64, BinaryHeap<Open>))| {
            let load = open.peek()?.0.0 + size;
            Some(((load as f64 / speed).to_bits(), index))
        };
        let speeds = self.open.iter().enumerate();
        let speed = if self.open.len() == 1 { 0 } else { speeds.filter_map(finish).min()?.1 };
        let lightest = self.open[speed].1.pop()?;
        if self.room_for(&lightest, item) == 0 {
            self.barred.push((speed, lightest));
            return Some(0);
        }
        Some(self.add_and_hold((speed, lightest), item, 0, left))
    }

    /// Adds one copy to each of `bins`, or to `most` of them, in which its label has this `load` so far.
    fn add_and_hold(&mut self, bins: (usize, Open), item: usize, load: u128, most: u64) -> u64 {
        let speed = bins.0;
        if self.problem.ties(item).classes.is_empty() {
            let (copies, after) = self.add(bins, item, 1, most);
            self.open[speed].1.extend(after);
            return copies;
        }
        let size = u128::from(self.problem.types()[item].size);
        let needed =
            (size * u128::from(most)).div_ceil(self.mean.max(1)).clamp(1, most.into()) as u64;
        let (copies, after) = self.add(bins, item, 1, needed);
        self.held = after.map(|after| ((speed, after), load + size));
        copies
    }

    /// Adds `copies` of `item` to each of `bins`, or to `most` of them. Returns the copies in all, and
    /// those bins if they still have a place.
    fn add(
        &mut self,
        (speed, bins): (usize, Open),
        item: usize,
        copies: u64,
        most: u64,
    ) -> (u64, Option<Open>) {
        let (Reverse((load, used, mut index)), open) = (bins, &mut self.open[speed].1);
        if self.patterns[index].repeat > most {
            self.patterns[index].repeat -= most;
            self.patterns.push(Pattern::new(most, self.patterns[index].items.clone()));
            self.contents.extend(self.contents.get(index).cloned());
            open.push(bins);
            index = self.patterns.len() - 1;
        }
        let (pattern, ties) = (&mut self.patterns[index], self.problem.ties(item));
        match pattern.items.last_mut().filter(|slot| slot.item == item) {
            Some(slot) => slot.count += copies,
            None => pattern.items.extend((copies > 0).then_some(Slot::new(item, copies))),
        }
        self.contents
            .get_mut(index)
            .into_iter()
            .for_each(|it| it.add(self.problem.piece(item), copies));
        let load = load + u128::from(self.problem.types()[item].size) * u128::from(copies);
        let used = used + copies * ties.places;
        (
            copies * pattern.repeat,
            (used < self.problem.places()).then_some(Reverse((load, used, index))),
        )
    }

    /// Fills all bins at once to the highest level that `left` copies of `item` reach, so that their
    /// number costs no time. Returns the copies used.
    fn flood(&mut self, item: usize, left: u64) -> u64 {
        self.release();
        let mut open = Vec::new();
        for speed in 0..self.open.len() {
            let bins = std::mem::take(&mut self.open[speed].1).into_iter();
            open.extend(bins.map(|it| (speed, it, self.room_for(&it, item).min(left + 1))));
        }
        let size = self.problem.types()[item].size;
        let (step, speeds) =
            (u128::from(size.max(1)), Vec::from_iter(self.open.iter().map(|it| it.0)));
        let copies = |&(speed, Reverse((load, used, _)), room): &(usize, Open, u64),
                      level: u128| {
            let own = if size > 0 { load } else { used.into() };
            (scaled(level, speeds[speed]).saturating_sub(own) / step).min(room.into()) as u64
        };
        let used = |level| {
            let used = open
                .iter()
                .map(|it| copies(it, level).saturating_mul(self.patterns[it.1.0.2].repeat));
            used.fold(0, u64::saturating_add)
        };
        let full = |&(speed, Reverse((load, used, _)), _): &(usize, Open, u64)| {
            scaled(load.max(used.into()) + step * u128::from(left + 1), speeds[speed].recip())
        };
        let (mut low, mut high) = (0u128, open.iter().map(full).max().unwrap_or(0));
        while low + 1 < high {
            let middle = low.midpoint(high);
            if used(middle) <= left { low = middle } else { high = middle }
        }
        let fill = |it: &(usize, Open, u64)| {
            let (used, after) = self.add((it.0, it.1), item, copies(it, low), u64::MAX);
            self.open[it.0].1.extend(after);
            used
        };
        open.iter().map(fill).sum()
    }
}
