//! One dynamic program over (count, scaled profit) -> least size.
//!
//! Copies are split into batches, of which a selection uses at most `P`. Profits are rounded down
//! to a unit of `error / P`, which loses at most `error` in all.

use std::collections::BTreeMap;

use crate::knapsack::{Knapsack, Selection, batches};
use crate::tuning::MIN_LINKS_TO_COLLECT;
use crate::work;

/// A selection in a [`Frontier`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct State {
    /// The total size.
    pub size: u64,
    /// The number of items.
    pub count: u64,
    /// The total profit.
    pub profit: u128,
    scaled_profit: u64,
    /// The index of its last link; zero for the empty selection.
    link: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    previous: usize,
    item: usize,
    copies: u64,
}

#[derive(Clone, Copy)]
struct Batch {
    item: usize,
    copies: u64,
    scaled_profit: u64,
}

/// Selections that stand in for all others. For every feasible selection there is a state with no
/// more size, no more items if they are counted, and at most [`error`](Self::error) less profit.
#[derive(Clone, Debug)]
pub struct Frontier<'a> {
    knapsack: &'a Knapsack,
    /// By count, or all under zero if uncounted; then by rising size and scaled profit.
    layers: BTreeMap<u64, Vec<State>>,
    links: Vec<Link>,
    greedy: State,
    error: u128,
    work: u64,
    reported_work: u64,
}

/// What a [`Frontier`] tabulates.
pub(crate) struct Scope {
    /// The indices of the items.
    pub items: Vec<usize>,
    /// No selection holds more of them.
    pub most_items: u64,
    /// The profit that rounding may lose.
    pub error: u128,
    pub counted: bool,
}

impl Knapsack {
    /// The table for all capacities and count limits up to this problem's, with an error of at most
    /// its best state's profit over `inverse_epsilon`. Items are counted if there is a limit, and
    /// time then grows with the number that fit. `None` once `keep_going` returns false.
    pub fn frontier(
        &self,
        inverse_epsilon: u32,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Option<Frontier<'_>> {
        self.frontier_while(inverse_epsilon, &mut |_| keep_going())
    }

    /// As [`frontier`](Self::frontier), and `keep_going` is told of work done, in units of roughly
    /// a nanosecond.
    pub fn frontier_while(
        &self,
        inverse_epsilon: u32,
        keep_going: &mut dyn FnMut(u64) -> bool,
    ) -> Option<Frontier<'_>> {
        let greedy = self.best_greedy();
        let scope = Scope {
            items: self.useful(),
            most_items: self.most_that_fit().min(self.max_items),
            error: greedy.profit / u128::from(inverse_epsilon.max(1)),
            counted: self.max_items < u64::MAX,
        };
        let mut frontier = Frontier::build(self, scope, keep_going)?;
        for (item, copies) in greedy.counts {
            frontier.greedy = frontier.extend(frontier.greedy, item, copies);
        }
        Some(frontier)
    }
}

impl<'a> Frontier<'a> {
    pub(crate) fn build(
        knapsack: &'a Knapsack,
        mut scope: Scope,
        keep_going: &mut dyn FnMut(u64) -> bool,
    ) -> Option<Self> {
        scope.items.sort_by_key(|&item| knapsack.items[item].size);
        let split = |&item: &usize| batches(knapsack.items[item].copies).map(move |n| (item, n));
        let batches: Vec<(usize, u64)> = scope.items.iter().flat_map(split).collect();
        let most_batches = u128::from(scope.most_items.min(batches.len() as u64)).max(1);
        let profit_unit = (scope.error / most_batches).max(1);

        let mut frontier = Self {
            knapsack,
            layers: BTreeMap::from([(0, vec![State::default()])]),
            links: vec![Link::default()],
            greedy: State::default(),
            error: most_batches * (profit_unit - 1),
            work: 0,
            reported_work: 0,
        };
        let (mut merged, mut max_links) = (Vec::new(), MIN_LINKS_TO_COLLECT);
        for (item, copies) in batches {
            let scaled_profit = (knapsack.profit(item, copies) / profit_unit) as u64;
            let batch = Batch { item, copies, scaled_profit };
            let shift = if scope.counted { copies } else { 0 };
            let last_source = scope.most_items.checked_sub(shift).filter(|_| scaled_profit > 0);
            let sources = last_source.into_iter().flat_map(|last| frontier.layers.range(..=last));
            for source in sources.rev().map(|(&count, _)| count).collect::<Vec<_>>() {
                frontier.merge(source + shift, source, batch, &mut merged, keep_going)?;
            }
            if frontier.links.len() > max_links {
                frontier.drop_dead_links();
                max_links = max_links.max(2 * frontier.links.len());
            }
            frontier.report(keep_going)?;
        }
        Some(frontier)
    }

    fn report(&mut self, keep_going: &mut dyn FnMut(u64) -> bool) -> Option<()> {
        let unreported = self.work - std::mem::replace(&mut self.reported_work, self.work);
        keep_going(unreported).then_some(())
    }

    fn extend(&mut self, state: State, item: usize, copies: u64) -> State {
        self.links.push(Link { previous: state.link, item, copies });
        State {
            size: state.size + self.knapsack.items[item].size * copies,
            count: state.count + copies,
            profit: state.profit + self.knapsack.profit(item, copies),
            link: self.links.len() - 1,
            ..state
        }
    }

    /// Gives `layer` the undominated ones of its own states and of those of `source` with `batch`.
    /// `out` is spare memory.
    fn merge(
        &mut self,
        layer: u64,
        source: u64,
        batch: Batch,
        out: &mut Vec<State>,
        keep_going: &mut dyn FnMut(u64) -> bool,
    ) -> Option<()> {
        let mut layers = std::mem::take(&mut self.layers);
        let added_size = self.knapsack.items[batch.item].size * batch.copies;
        let room = self.knapsack.capacity - added_size;
        let improves =
            |out: &[State], scaled| out.last().is_none_or(|it| it.scaled_profit < scaled);
        let mut old = layers.get(&layer).map_or(&[][..], Vec::as_slice);
        let mut charged = 0;
        out.clear();
        for &from in layers[&source].iter().take_while(|from| from.size <= room) {
            let size = from.size + added_size;
            while let [state, rest @ ..] = old
                && state.size <= size
            {
                out.extend(improves(out, state.scaled_profit).then_some(state));
                old = rest;
            }
            let scaled_profit = from.scaled_profit + batch.scaled_profit;
            if improves(out, scaled_profit) {
                out.pop_if(|last| last.size == size);
                out.push(State { scaled_profit, ..self.extend(from, batch.item, batch.copies) });
            }
            self.work +=
                work::STATE_COPY * (out.len() - std::mem::replace(&mut charged, out.len())) as u64;
            if self.work > self.reported_work + work::PER_REPORT {
                self.report(keep_going)?;
            }
        }
        out.extend(&old[old.partition_point(|state| !improves(out, state.scaled_profit))..]);
        self.work += work::STATE_COPY * (out.len() - charged) as u64;
        if !out.is_empty() {
            std::mem::swap(layers.entry(layer).or_default(), out);
        }
        self.layers = layers;
        Some(())
    }

    /// Most states are soon dominated. Without this, memory would grow with the time taken.
    fn drop_dead_links(&mut self) {
        let mut is_live = vec![false; self.links.len()];
        self.layers.values().flatten().for_each(|state| is_live[state.link] = true);
        for (index, link) in self.links.iter().enumerate().rev() {
            is_live[link.previous] |= is_live[index];
        }
        let (mut renumbered, mut kept) = (vec![0; self.links.len()], 0);
        for index in (0..is_live.len()).filter(|&index| is_live[index]) {
            let link = self.links[index];
            self.links[kept] = Link { previous: renumbered[link.previous], ..link };
            renumbered[index] = kept;
            kept += 1;
        }
        self.links.truncate(kept);
        self.layers.values_mut().flatten().for_each(|state| state.link = renumbered[state.link]);
    }

    /// The selections, the empty one or a better one included.
    pub fn states(&self) -> impl Iterator<Item = &State> {
        self.layers.values().flatten().chain([&self.greedy])
    }

    /// The most profit lost by replacing a selection with its state.
    pub fn error(&self) -> u128 {
        self.error
    }

    /// The effort that building the table took, in units of roughly a nanosecond.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The items of one of this frontier's states.
    pub fn selection(&self, state: &State) -> Selection {
        let link = |index: usize| (index > 0).then(|| self.links[index]);
        let chain = std::iter::successors(link(state.link), |last| link(last.previous));
        self.knapsack.select(chain.map(|link| (link.item, link.copies)).collect())
    }
}
