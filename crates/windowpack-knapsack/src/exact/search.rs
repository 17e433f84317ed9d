//! Depth-first search over the items in their order, most promising branch first.

use super::labels::{Limit, Used};
use super::order::Order;
use super::resources::Resources;
use super::table::Table;
use super::tags::Tags;
use super::{MAX_TOTAL_PROFIT, Priced, Query, Room};
use crate::knapsack::{Selection, fitting};
use crate::tuning::{MAX_COUNTS, MAX_SHARING, STARTS_PER_EXTRA, STEPS_PER_EXTRA};
use crate::work::{self, SEARCH_STEP, STEPS_PER_REPORT};

struct Entry {
    index: usize,
    /// The first position that may follow it.
    after: usize,
    size: u64,
    profit: i64,
    copies: u64,
    places: u64,
    /// How many things bar it now: each chosen item that it conflicts with, and its use in too many
    /// selections of the answer.
    blocked: u32,
    /// Ranges of `Search::conflicts` and `Search::cut_weights`.
    conflicts: std::ops::Range<usize>,
    cuts: std::ops::Range<usize>,
}

#[derive(Clone, Copy)]
struct Branch {
    bound: i64,
    position: usize,
    copies: u64,
}

#[derive(Clone, Copy)]
struct Partial {
    room: u64,
    used_places: u64,
    used: Used,
    profit: i64,
}

pub(super) struct Search<'a> {
    query: &'a Query<'a>,
    table: &'a Table,
    keep_going: &'a mut dyn FnMut(u64) -> bool,
    entries: Vec<Entry>,
    /// From this position on, the entries fall in size.
    by_size: usize,
    limit: Option<&'a Limit>,
    resources: Resources,
    tags: Tags<'a>,
    /// (position, position of an item that it excludes).
    conflicts: Vec<(usize, usize)>,
    /// (position, cut, weight).
    cut_weights: Vec<(usize, usize, u64)>,
    cut_sums: Vec<u64>,
    cut_prices: Vec<u64>,
    branches: Vec<Branch>,
    path: Vec<(usize, u64)>,
    best_profit: i64,
    best_path: Option<Vec<(usize, u64)>>,
    steps: u64,
    reported_steps: u64,
    step_limit: u64,
    complete: bool,
    is_stopped: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        query: &'a Query<'a>,
        sorted: &Order<'a>,
        table: &'a Table,
        keep_going: &'a mut dyn FnMut(u64) -> bool,
    ) -> Self {
        let order = &sorted.items[..];
        let mut position_of = vec![None; query.knapsack.items.len()];
        order.iter().enumerate().for_each(|(position, &index)| position_of[index] = Some(position));
        let pairs = query.conflicts.iter().filter_map(|&(a, b)| position_of[a].zip(position_of[b]));
        let mut conflicts: Vec<_> = pairs.map(|(a, b)| (a.min(b), a.max(b))).collect();
        conflicts.sort_unstable();
        let mut cut_weights = Vec::new();
        for (cut, charge) in query.all_cuts().enumerate().filter(|(_, cut)| cut.price > 0) {
            let members = charge.members.iter();
            cut_weights
                .extend(members.filter_map(|&(it, weight)| Some((position_of[it]?, cut, weight))));
        }
        cut_weights.sort_unstable();

        let entries = order.iter().enumerate().map(|(position, &index)| {
            let item = query.knapsack.items[index];
            Entry {
                index,
                after: sorted.after(position),
                size: item.size,
                profit: item.profit as i64,
                copies: item.copies,
                places: query.slots.get(index).copied().unwrap_or(1),
                blocked: 0,
                conflicts: conflicts.partition_point(|it| it.0 < position)
                    ..conflicts.partition_point(|it| it.0 <= position),
                cuts: cut_weights.partition_point(|it| it.0 < position)
                    ..cut_weights.partition_point(|it| it.0 <= position),
            }
        });
        Self {
            query,
            table,
            keep_going,
            entries: entries.collect(),
            by_size: sorted.limit.map_or(sorted.clique_ends.len(), |_| order.len()),
            limit: sorted.limit,
            resources: Resources::new(query, order),
            tags: Tags::new(query, order),
            conflicts,
            cut_weights,
            cut_sums: vec![0; query.all_cuts().count()],
            cut_prices: query.all_cuts().map(|cut| cut.price).collect(),
            branches: Vec::new(),
            path: Vec::new(),
            best_profit: 0,
            best_path: None,
            steps: 0,
            reported_steps: 0,
            step_limit: 0,
            complete: true,
            is_stopped: false,
        }
    }

    /// Looks for the best selection for `allowance` steps, then briefly for unlike good ones.
    pub fn run(&mut self, room: Room, allowance: u64) -> Priced {
        let threshold = room.threshold.min(i64::MAX as u64) as i64;
        let empty =
            Partial { room: room.capacity, used_places: 0, used: Used::default(), profit: 0 };
        (self.best_profit, self.step_limit) = (threshold, self.steps.saturating_add(allowance));
        self.complete = true;
        self.branches.clear();
        self.consider(empty);
        let table_bound = self.list_branches(0, empty).max(self.value(empty));
        let firsts = self.branches.clone();
        for &first in &firsts {
            self.descend(first, empty);
        }
        let exact = self.complete;
        let upper_bound = if exact { table_bound.min(self.best_profit) } else { table_bound };

        let mut selections = Vec::new();
        let mut sharing = vec![0; self.entries.len()];
        let mut led = vec![false; self.entries.len()];
        let mut firsts = firsts.into_iter().take(STARTS_PER_EXTRA * self.query.wanted);
        while self.best_path.is_some() || !selections.is_empty() {
            if let Some(path) = self.best_path.take() {
                for &(position, _) in &path {
                    sharing[position] += 1;
                    self.entries[position].blocked += u32::from(sharing[position] == MAX_SHARING);
                }
                path.first().inspect(|&&(position, _)| led[position] = true);
                let counts =
                    path.iter().map(|&(position, copies)| (self.entries[position].index, copies));
                let selection = self.query.knapsack.select(counts.collect());
                selections.push(Selection { profit: self.best_profit as u128, ..selection });
            }
            let next =
                firsts.find(|it| !led[it.position] && self.entries[it.position].blocked == 0);
            let Some(first) = next.filter(|_| selections.len() < self.query.wanted) else { break };
            (self.best_profit, self.step_limit) = (threshold, self.steps + STEPS_PER_EXTRA);
            self.descend(first, empty);
        }
        self.entries.iter_mut().for_each(|entry| entry.blocked = 0);
        self.report();
        selections.sort_by_key(|selection| std::cmp::Reverse(selection.profit));
        Priced { selections, upper_bound: upper_bound.max(0) as u128, exact }
    }

    fn value(&self, partial: Partial) -> i64 {
        let places = self.query.knapsack.max_items - partial.used_places;
        partial.profit + self.query.leftover.map_or(0, |value| value(partial.room, places) as i64)
    }

    fn consider(&mut self, partial: Partial) {
        let value = self.value(partial);
        if value > self.best_profit {
            (self.best_profit, self.best_path) = (value, Some(self.path.clone()));
        }
    }

    /// Pushes the branches that could beat the best profit, best first. Returns a bound on all.
    fn list_branches(&mut self, from: usize, partial: Partial) -> i64 {
        match self.resources.count() {
            0 if self.tags.is_empty() && self.query.rules.is_none() => {
                self.list::<false>(from, partial)
            }
            _ => self.list::<true>(from, partial),
        }
    }

    /// It is compiled apart for further resources, tags and rules, so that a plain knapsack pays nothing for them.
    fn list<const RESOURCES: bool>(&mut self, from: usize, partial: Partial) -> i64 {
        let start = self.branches.len();
        let places = self.query.knapsack.max_items - partial.used_places;
        let from = match RESOURCES && from < self.by_size {
            true => from,
            false => from + self.entries[from..].partition_point(|entry| entry.size > partial.room),
        };
        let (mut highest, mut next, mut candidates) = (i64::MIN, from, 0);
        while let Some(entry) = self.entries.get(next) {
            let position = next;
            next += 1;
            self.steps += 1;
            let used = |copies: u64| match self.limit.filter(|_| RESOURCES) {
                Some(limit) => limit.after(partial.used, entry.index, copies).count,
                None => partial.used_places + copies * entry.places,
            };
            if partial.used_places > 0
                && partial.profit + self.table.bound(position, partial.room, used(0))
                    <= self.best_profit
            {
                break;
            }
            if RESOURCES {
                if position == from || position.is_multiple_of(64) {
                    candidates = self.resources.candidates(position / 64)
                        & self.tags.candidates(position / 64);
                    self.steps += work::resource_steps(self.resources.count());
                }
                let later = candidates >> (position % 64) >> 1;
                next = (next + later.trailing_zeros() as usize).min(next.next_multiple_of(64));
                if candidates >> (position % 64) & 1 == 0 || entry.size > partial.room {
                    continue;
                }
                self.steps += work::resource_steps(self.resources.count());
            }
            if entry.blocked > 0 || entry.places > places {
                continue;
            }
            let most = if entry.copies == 1 || entry.size > partial.room / 2 {
                1
            } else {
                entry.copies.min(fitting(partial.room, entry.size)).min(places / entry.places)
            };
            let mut most = if RESOURCES { self.resources.fitting(position, most) } else { most };
            let bound = |copies: u64, charged: u64| {
                let room = partial.room - copies * entry.size;
                let rest = self.table.bound(entry.after, room, used(copies));
                partial.profit + entry.profit * charged as i64 + rest
            };
            if let Some(rules) = self.query.rules.filter(|_| RESOURCES) {
                // The table is quicker to ask than the rules, and rules out most items.
                let is_over = self.limit.is_some_and(|it| used(1) > it.most);
                if is_over
                    || most == 1 && partial.used_places > 0 && bound(1, 1) <= self.best_profit
                {
                    continue;
                }
                most = rules.fitting(entry.index, most);
                self.steps += work::RULE_STEPS;
            }
            if RESOURCES && most == 0 {
                continue;
            }
            if most > MAX_COUNTS {
                self.complete = false;
                highest = highest.max(bound(1, most));
            }
            self.steps += most.min(MAX_COUNTS) - 1;
            for copies in most.saturating_sub(MAX_COUNTS) + 1..=most {
                let bound = bound(copies, copies);
                highest = highest.max(bound);
                if bound > self.best_profit {
                    self.branches.push(Branch { bound, position, copies });
                }
            }
        }
        self.steps += work::branching_steps(self.branches.len() - start);
        self.branches[start..]
            .sort_unstable_by_key(|it| (std::cmp::Reverse(it.bound), it.position, it.copies));
        highest
    }

    fn descend(&mut self, branch: Branch, parent: Partial) {
        if branch.bound <= self.best_profit || !self.may_continue() {
            return;
        }
        let entry = &self.entries[branch.position];
        let (conflicts, cuts, after) = (entry.conflicts.clone(), entry.cuts.clone(), entry.after);
        let (index, mut charge) = (entry.index, 0i64);
        for &(_, cut, weight) in &self.cut_weights[cuts.clone()] {
            let before = self.cut_sums[cut];
            self.cut_sums[cut] += weight * branch.copies;
            let pairs = self.cut_sums[cut] / 2 - before / 2;
            let price = self.cut_prices[cut].saturating_mul(pairs).min(MAX_TOTAL_PROFIT as u64);
            charge = (charge + price as i64).min(MAX_TOTAL_PROFIT as i64);
        }
        if branch.bound - charge > self.best_profit {
            let partial = Partial {
                room: parent.room - entry.size * branch.copies,
                used_places: parent.used_places + entry.places * branch.copies,
                used: self
                    .limit
                    .map_or(parent.used, |it| it.after(parent.used, index, branch.copies)),
                profit: parent.profit + entry.profit * branch.copies as i64 - charge,
            };
            self.path.push((branch.position, branch.copies));
            self.conflicts[conflicts.clone()].iter().for_each(|it| self.entries[it.1].blocked += 1);
            self.resources.add(branch.position, branch.copies);
            self.query.rules.inspect(|it| it.add(index, branch.copies));
            self.steps += self.tags.push(branch.position);
            self.consider(partial);
            let start = self.branches.len();
            self.list_branches(after, partial);
            for index in start..self.branches.len() {
                self.descend(self.branches[index], partial);
            }
            self.branches.truncate(start);
            self.conflicts[conflicts].iter().for_each(|it| self.entries[it.1].blocked -= 1);
            self.resources.remove(branch.position, branch.copies);
            self.query.rules.inspect(|it| it.remove(index, branch.copies));
            self.tags.pop();
            self.path.pop();
        }
        self.steps += 1 + cuts.len() as u64;
        for &(_, cut, weight) in &self.cut_weights[cuts] {
            self.cut_sums[cut] -= weight * branch.copies;
        }
    }

    fn may_continue(&mut self) -> bool {
        if self.steps > self.reported_steps + STEPS_PER_REPORT {
            self.report();
        }
        let may = self.steps < self.step_limit && !self.is_stopped;
        self.complete &= may;
        may
    }

    fn report(&mut self) {
        self.is_stopped |= !(self.keep_going)((self.steps - self.reported_steps) * SEARCH_STEP);
        self.reported_steps = self.steps;
    }
}
