//! What makes one packing better than another.

use windowpack_core::Packing;

use crate::model::Model;
use crate::plan::{Figures, Plan};

/// The cost that is good enough. Among the packings that reach it, the one with the fewest moves is best. The harder goal is less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Goal {
    pub(crate) unplaced: u128,
    pub(crate) cost: u128,
    pub(crate) max_moves: u64,
}

/// How well a packing meets a [`Goal`]. The better is less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    too_many_moves: u64,
    unplaced: u128,
    too_dear: u128,
    moves: u64,
    cost: u128,
    drawn: u128,
}

impl Model<'_> {
    /// The cost of the `cheapest` packing that is known, and that `share` of it more.
    pub fn goal(&self, cheapest: &Packing, share: f64) -> Goal {
        let Figures { cost, unplaced, .. } = Plan::of(self, cheapest).figures();
        let max_moves = self.instance.earlier().and_then(|it| it.max_moves).unwrap_or(u64::MAX);
        Goal { cost: cost + (cost as f64 * share) as u128, unplaced, max_moves }
    }

    /// That of a `packing` with numbers.
    pub fn rank(&self, packing: &Packing, goal: Goal) -> Rank {
        goal.rank(Plan::of(self, packing).figures())
    }
}

impl Goal {
    pub(crate) fn rank(self, Figures { moves, unplaced, cost, drawn }: Figures) -> Rank {
        let (too_many_moves, too_dear) =
            (moves.saturating_sub(self.max_moves), cost.saturating_sub(self.cost));
        Rank { too_many_moves, unplaced, too_dear, moves, cost, drawn }
    }

    /// Whether a packing of this `rank` is cheap enough, however many moves it makes.
    pub fn is_met(self, rank: Rank) -> bool {
        (rank.unplaced, rank.too_dear) <= (self.unplaced, 0)
    }
}

impl Rank {
    /// The number of pieces that change bins.
    pub fn moves(self) -> u64 {
        self.moves
    }
}
