//! The approximation schemes: one dynamic program over (count, scaled profit) -> least size.
//!
//! Copies are split into batches, of which a selection uses at most `P`. Profits are rounded down
//! to a unit of `epsilon * greedy / P`, which loses at most `epsilon * greedy` in all. A count
//! limit too large to tabulate is rounded likewise; the surplus that this admits is at most an
//! epsilon share of the items, and dropping the least profitable ones loses at most that share.

use std::cmp::Reverse;

use crate::knapsack::{Knapsack, Selection, batches};

/// A selection within a factor `1 + epsilon` of `upper_bound`, which the optimum does not exceed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Approximation {
    /// The selection.
    pub selection: Selection,
    /// No selection has more profit.
    pub upper_bound: u128,
}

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
    /// One more than the index of its last link; zero for the empty selection.
    link: usize,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    previous: usize,
    item: usize,
    copies: u64,
}

/// Selections that stand in for all others. For every feasible selection there is a state with no
/// more size, no more items if they are counted, and at most [`error`](Self::error) less profit.
#[derive(Clone, Debug)]
pub struct Frontier<'a> {
    knapsack: &'a Knapsack,
    /// By rounded count, then by rising size and scaled profit.
    layers: Vec<Vec<State>>,
    links: Vec<Link>,
    greedy: State,
    error: u128,
    work: u64,
}

#[derive(Clone, Copy)]
enum Counting {
    Ignored,
    Exact,
    Rounded,
}

impl Knapsack {
    /// Solves to within `1 + 1/inverse_epsilon`, in time polynomial in the number of item types and
    /// in `inverse_epsilon`.
    pub fn approximate(&self, inverse_epsilon: u32) -> Approximation {
        let precision = u128::from(inverse_epsilon.max(1));
        let frontier = if self.max_items < self.most_that_fit() {
            Frontier::build(self, 2 * precision, Counting::Rounded, &mut || true)
        } else {
            Frontier::build(self, precision, Counting::Ignored, &mut || true)
        };
        let frontier = frontier.expect("nothing interrupts the table");
        let best = frontier.states().max_by_key(|state| state.profit).unwrap_or(&frontier.greedy);

        let mut counts = frontier.selection(best).counts;
        counts.sort_unstable_by_key(|&(index, _)| Reverse(self.items[index].profit));
        let mut slots = self.max_items;
        for (_, copies) in &mut counts {
            *copies = slots.min(*copies);
            slots -= *copies;
        }
        let mut selection = self.select(counts);
        if selection.profit < frontier.greedy.profit {
            selection = frontier.selection(&frontier.greedy);
        }
        Approximation { selection, upper_bound: best.profit + frontier.error }
    }

    /// The table for all capacities and count limits up to this problem's, with an error of at most
    /// its best state's profit over `inverse_epsilon`. Items are counted if there is a limit, and
    /// time then grows with the number that fit. `None` once `keep_going` returns false.
    pub fn frontier(
        &self,
        inverse_epsilon: u32,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Option<Frontier<'_>> {
        let counting = if self.max_items < u64::MAX { Counting::Exact } else { Counting::Ignored };
        Frontier::build(self, inverse_epsilon.max(1).into(), counting, keep_going)
    }

    /// A selection at least as good as any one batch.
    fn best_greedy(&self) -> Selection {
        let (mut by_density, mut by_profit) = (self.useful(), self.useful());
        by_density.sort_by(|&left, &right| {
            self.profit(right, self.items[left].size)
                .cmp(&self.profit(left, self.items[right].size))
        });
        by_profit.sort_by_key(|&index| Reverse(self.items[index].profit));
        let alone =
            by_profit.iter().max_by_key(|&&index| self.profit(index, self.items[index].copies));
        [&by_density[..], &by_profit[..], alone.copied().as_slice()]
            .into_iter()
            .map(|order| self.select(self.greedy(order, self.max_items)))
            .max_by_key(|selection| selection.profit)
            .unwrap_or_default()
    }
}

impl<'a> Frontier<'a> {
    fn build(
        knapsack: &'a Knapsack,
        precision: u128,
        counting: Counting,
        keep_going: &mut dyn FnMut() -> bool,
    ) -> Option<Self> {
        let mut useful = knapsack.useful();
        useful.sort_by_key(|&index| knapsack.items[index].size);
        let split = |&index: &usize| batches(knapsack.items[index].copies).map(move |n| (index, n));
        let pieces: Vec<(usize, u64)> = useful.iter().flat_map(split).collect();
        let most_items = knapsack.most_that_fit().min(knapsack.max_items);
        let most_pieces = u128::from(most_items.min(pieces.len() as u64)).max(1);
        let greedy = knapsack.best_greedy();
        let profit_unit = (greedy.profit / (most_pieces * precision)).max(1);
        let count_unit = match counting {
            Counting::Ignored => u64::MAX,
            Counting::Exact => 1,
            Counting::Rounded => (u128::from(most_items) / (most_pieces * precision)).max(1) as u64,
        };

        let mut frontier = Self {
            knapsack,
            layers: vec![Vec::new(); (most_items / count_unit) as usize + 1],
            links: Vec::new(),
            greedy: State::default(),
            error: most_pieces * (profit_unit - 1),
            work: 0,
        };
        frontier.layers[0].push(State::default());
        for &(item, copies) in &greedy.counts {
            frontier.greedy = frontier.extend(frontier.greedy, item, copies);
        }
        let mut merged = Vec::new();
        for (item, copies) in pieces {
            let scaled_profit = (knapsack.profit(item, copies) / profit_unit) as u64;
            let shift = (copies / count_unit) as usize;
            for layer in (shift..frontier.layers.len()).rev().filter(|_| scaled_profit > 0) {
                frontier.merge(layer, layer - shift, (item, copies), scaled_profit, &mut merged);
                std::mem::swap(&mut frontier.layers[layer], &mut merged);
            }
            if !keep_going() {
                return None;
            }
        }
        Some(frontier)
    }

    fn extend(&mut self, state: State, item: usize, copies: u64) -> State {
        self.links.push(Link { previous: state.link, item, copies });
        State {
            size: state.size + self.knapsack.items[item].size * copies,
            count: state.count + copies,
            profit: state.profit + self.knapsack.profit(item, copies),
            link: self.links.len(),
            ..state
        }
    }

    /// Writes to `out` the undominated states of `layer` and of `source` with one more batch.
    fn merge(
        &mut self,
        layer: usize,
        source: usize,
        (item, copies): (usize, u64),
        scaled_profit: u64,
        out: &mut Vec<State>,
    ) {
        let added_size = self.knapsack.items[item].size * copies;
        let improves =
            |out: &[State], scaled| out.last().is_none_or(|it| it.scaled_profit < scaled);
        out.clear();
        let mut old = 0;
        for index in 0..self.layers[source].len() {
            let from = self.layers[source][index];
            if from.size > self.knapsack.capacity - added_size {
                break;
            }
            while let Some(&state) =
                self.layers[layer].get(old).filter(|state| state.size <= from.size + added_size)
            {
                if improves(out, state.scaled_profit) {
                    out.push(state);
                }
                old += 1;
            }
            let scaled_profit = from.scaled_profit + scaled_profit;
            if improves(out, scaled_profit) {
                out.pop_if(|last| last.size == from.size + added_size);
                out.push(State { scaled_profit, ..self.extend(from, item, copies) });
            }
        }
        let rest = &self.layers[layer][old..];
        out.extend(&rest[rest.partition_point(|state| !improves(out, state.scaled_profit))..]);
        self.work += 8 * out.len() as u64;
    }

    /// The selections, the empty one or a better one included.
    pub fn states(&self) -> impl Iterator<Item = &State> {
        self.layers.iter().flatten().chain([&self.greedy])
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
        let link = |number: usize| number.checked_sub(1).map(|index| self.links[index]);
        let chain = std::iter::successors(link(state.link), |last| link(last.previous));
        self.knapsack.select(chain.map(|link| (link.item, link.copies)).collect())
    }
}
