//! The paper's analysis: what each stage added, and the most that its lemma allows.
//!
//! Costs are in fixed point until they are entered, so no count makes them lose a bin.

use windowpack_core::{
    Ledger, Pattern, PreciseCost, Problem, Quantity, SchemeCase, Stage, bin_count,
};
use windowpack_rounding::Grouping;
use windowpack_windows::{FractionalPacking, Rounded, Settled};

use crate::{Outcome, Scheme};

pub(crate) struct Accounts<'a> {
    scheme: &'a Scheme<'a>,
    problem: &'a Problem,
    ledger: Ledger,
    lp_value: PreciseCost,
}

impl<'a> Accounts<'a> {
    pub fn open(
        scheme: &'a Scheme,
        problem: &'a Problem,
        grouping: &Grouping,
        solution: &FractionalPacking,
    ) -> Self {
        let windows = if grouping.small.is_empty() { 0 } else { solution.windows.len() };
        let value = solution.value * scheme.instance.bin_cost().to_f64();
        let ledger = Ledger::new(scheme.case, value, grouping.large.len() as u64, windows as u64);
        Self { scheme, problem, ledger, lp_value: PreciseCost::from_f64(solution.value) }
    }

    /// Lemmas 1 and 8: a basic solution has at most one fractional variable for each type and for
    /// each row of a window.
    pub fn round_up(&mut self, rounded: &Rounded, fractional: &[Pattern]) {
        let bins = PreciseCost::bins(window_bins(rounded) + bin_count(fractional));
        let rows_per_window = if self.problem.max_items().is_some() { 2 } else { 1 };
        let rows = self.ledger.item_types + rows_per_window * self.ledger.main_windows;
        self.enter(
            "round up",
            bins + rounded.rejection_cost - self.lp_value,
            PreciseCost::bins(rows),
        );
    }

    /// Lemma 7: a large item's penalty is at least epsilon, and lost less than epsilon squared.
    pub fn true_penalties(&mut self, rounded: &Rounded) {
        if self.scheme.case == SchemeCase::Rejection {
            let added = self.in_bins(rounded.penalty) - rounded.rejection_cost;
            self.enter("true penalties", added, self.times_epsilon(rounded.rejection_cost));
        }
    }

    /// Lemmas 2 and 9: the class holds at most 2 epsilon³ of the large items, each of which adds
    /// epsilon to the bound. Under a small limit each adds epsilon², and the class is rounded up.
    pub fn largest_class(&mut self, bins: &[Pattern], lower_bound: u128) {
        let rounding = PreciseCost::bins((self.scheme.case == SchemeCase::SmallK).into());
        let allowed = self.times_epsilon(self.in_bins(lower_bound)) + rounding;
        self.enter("largest class", PreciseCost::bins(bin_count(bins)), allowed);
    }

    /// The paper's `SOL_inter`: each bin with a window loses one small item.
    pub fn first_repair(&mut self, rounded: &Rounded, largest: &Settled) {
        self.enter_repair("first repair", rounded, &[largest]);
    }

    /// The paper's `SOL_final`: each loses its first misfit, and a rest of at most epsilon in size.
    pub fn second_repair(&mut self, rounded: &Rounded, misfits_and_excess: [&Settled; 2]) {
        self.enter_repair("second repair", rounded, &misfits_and_excess);
    }

    /// The losses of 1/epsilon bins share a new one, and the last new one may be part full.
    fn enter_repair(&mut self, name: &str, rounded: &Rounded, losses: &[&Settled]) {
        if self.scheme.case != SchemeCase::SmallK {
            let added = self.in_bins(losses.iter().map(|it| it.cost(self.problem)).sum());
            let each =
                self.times_epsilon(PreciseCost::bins(window_bins(rounded))) + PreciseCost::bins(1);
            self.enter(name, added, each * losses.len() as u64);
        }
    }

    /// No part of the paper, so it may add nothing.
    pub fn refill(&mut self, cost_before: u128, bins: &[Pattern]) {
        let added = self.in_bins(self.problem.cost(bins)) - self.in_bins(cost_before);
        self.enter("refill", added, PreciseCost::default());
    }

    /// Oversize items are outside the scheme, and cost what they must.
    pub fn close(mut self) -> Ledger {
        let instance = self.scheme.instance;
        let oversize = instance.cost(&instance.oversize_packing()).to_f64();
        self.ledger
            .stages
            .extend((oversize > 0.0).then(|| Stage::new("oversize items", oversize, oversize)));
        self.ledger
    }

    fn enter(&mut self, name: &str, added: PreciseCost, allowed: PreciseCost) {
        let bin_cost = self.scheme.instance.bin_cost().to_f64();
        self.ledger.stages.push(Stage::new(
            name,
            added.to_f64() * bin_cost,
            allowed.to_f64() * bin_cost,
        ));
    }

    fn in_bins(&self, cost: u128) -> PreciseCost {
        PreciseCost::new(cost, self.problem.bin_cost())
    }

    fn times_epsilon(&self, cost: PreciseCost) -> PreciseCost {
        cost / self.scheme.inverse_epsilon.into()
    }
}

impl Outcome {
    /// Enters what the packing's `true_cost` differs from the `reduced_cost` of these bins, which it
    /// can where values span more than 18 digits. The theorem holds if other stages left that much.
    pub fn enter_lost_digits(&mut self, reduced_cost: &Quantity, true_cost: &Quantity) {
        if true_cost != reduced_cost {
            let added = true_cost.saturating_sub(reduced_cost).to_f64()
                - reduced_cost.saturating_sub(true_cost).to_f64();
            let unused: f64 = self.ledger.stages.iter().map(|it| it.allowed - it.added).sum();
            self.ledger.stages.push(Stage::new("lost digits", added, unused.max(0.0)));
        }
    }
}

fn window_bins(rounded: &Rounded) -> u64 {
    rounded.windows.iter().map(|load| bin_count(&load.bins)).sum()
}
