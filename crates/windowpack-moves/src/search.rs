//! An iterated search: kick the plan, repair it, and keep the result unless it is worse by more than a little.
//!
//! The plan's *energy* is its moves, plus a price for what it costs above the goal. That price rises slowly while the plan
//! is too dear, so the savings that take the fewest moves come first.

use fastrand::Rng;
use windowpack_core::{Budget, Packing};

use crate::goal::{Goal, Rank};
use crate::model::Model;
use crate::plan::{Figures, Plan};
use crate::repair::Repair;
use crate::tuning::*;

/// The best packing so far, and the one that is being changed.
#[derive(Clone)]
pub struct Search<'a> {
    /// Its journal leads back to the best packing.
    plan: Plan<'a>,
    figures: Figures,
    best: Rank,
    energy: Energy,
    random: Rng,
}

#[derive(Clone, Copy)]
pub(crate) struct Energy {
    pub goal: Goal,
    /// The moves that it is worth to save what a mean piece costs.
    price: f64,
    piece_cost: f64,
    piece_size: f64,
}

impl Energy {
    pub fn of(&self, Figures { moves, unplaced, cost, .. }: Figures) -> f64 {
        let above = (cost as i128 - self.goal.cost as i128) as f64 / self.piece_cost;
        moves as f64
            + above * if above > 0.0 { self.price } else { PRICE_BELOW_GOAL }
            + UNPLACED_PRICE * unplaced as f64 / self.piece_size
    }
}

impl<'a> Search<'a> {
    /// A search from a `packing` that has numbers.
    pub fn new(model: &'a Model<'a>, packing: &Packing, goal: Goal, seed: u64) -> Self {
        let plan = Plan::of(model, packing);
        let (figures, rows) = (plan.figures(), model.rows.iter());
        let (pieces, size) = rows.fold((1.0, 1.0), |(pieces, size), row| {
            (pieces + row.count as f64, size + row.count as f64 * row.bulk as f64)
        });
        let whole =
            goal.cost.max(1) as f64 * if model.is_timed { model.homes.len() as f64 } else { 1.0 };
        let energy = Energy {
            goal,
            price: FIRST_PRICE,
            piece_cost: whole / pieces,
            piece_size: size / pieces,
        };
        Self { plan, figures, best: goal.rank(figures), energy, random: Rng::with_seed(seed) }
    }

    /// Goes on for as long as `budget` lasts.
    pub fn improve(&mut self, budget: &mut Budget) {
        while budget.keep_going(KICK_WORK + BIN_WORK * self.plan.bins.len() as u64) {
            let Self { plan, figures, energy, random, .. } = self;
            let (goal, mark) = (energy.goal, plan.journal.len());
            let is_dear = !goal.is_met(goal.rank(*figures)) && figures.moves <= goal.max_moves;
            let most = energy.of(*figures) - TEMPERATURE * (1.0 - random.f64()).ln();
            let mut repair = Repair::new(plan, *energy, *figures, random);
            let is_repaired = repair.kick(is_dear) && repair.run(most, budget);
            let is_allowed = |it: &Figures| {
                energy.of(*it) <= most && it.moves <= goal.max_moves.max(figures.moves)
            };
            let found = is_repaired.then(|| plan.figures());
            budget.spend(STEP_WORK * (plan.journal.len() - mark) as u64);
            let has_saved = found.is_some_and(|it| is_allowed(&it) && it.cost < figures.cost);
            match found.filter(|it| is_allowed(it) || goal.rank(*it) < self.best) {
                Some(found) => *figures = found,
                None => plan.rewind(mark),
            }
            self.steer(is_dear, has_saved);
            if goal.rank(self.figures) <= self.best {
                self.best = goal.rank(self.figures);
                self.plan.journal.clear();
            } else if self.plan.journal.len() > MAX_STRAYING {
                self.plan.rewind(0);
                self.figures = self.plan.figures();
            }
        }
    }

    /// A price that has become so high that it decides alone starts again, which undoes some savings and tries others.
    fn steer(&mut self, is_dear: bool, has_saved: bool) {
        let price = &mut self.energy.price;
        let highest = if self.plan.model.is_timed { HIGHEST_PRICE_OF_TIME } else { HIGHEST_PRICE };
        *price = match is_dear {
            true if *price > highest => FIRST_PRICE,
            true if has_saved => *price,
            true => *price * PRICE_RISE,
            false => (*price * PRICE_FALL).max(LOWEST_PRICE),
        };
        // Saving the last digits of a time may take a swap for each bin.
        let Energy { goal, piece_cost, price, .. } = &mut self.energy;
        if self.plan.model.is_timed && self.figures.cost > goal.cost && !goal.is_met(self.best) {
            let above = (self.figures.cost - goal.cost) as f64 / *piece_cost;
            *price = price.max(2.0 * self.plan.bins.len() as f64 / above);
        }
    }

    /// That of the best packing.
    pub fn rank(&self) -> Rank {
        self.best
    }

    /// The best packing.
    pub fn best(&self) -> Packing {
        let mut plan = self.plan.clone();
        plan.rewind(0);
        plan.model.numbered(&plan.packing())
    }

    /// Goes on from where `other` is, with its own random choices.
    pub fn follow(&mut self, other: &Self) {
        *self = Self { random: self.random.fork(), ..other.clone() };
    }
}
