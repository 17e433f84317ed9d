//! The paper's analysis: what each stage added, and the most that its lemma allows.
//!
//! Costs are in fixed point until they are entered, so no count makes them lose a bin.

use windowpack_core::{
    Guarantee, Ledger, Pattern, PreciseCost, Problem, Quantity, SchemeCase, Stage, bin_count,
};
use windowpack_rounding::Grouping;
use windowpack_windows::{FractionalPacking, Rounded, Settled};

use crate::{Outcome, Scheme};

/// What the paper proves of one scheme, and where.
struct Analysis {
    /// The cost is at most (1 + `epsilons` × epsilon) OPT + `per_row` × (H + W + 1).
    epsilons: u32,
    per_row: u64,
    theorem: &'static str,
    round_up: &'static str,
    largest_class: &'static str,
}

impl Analysis {
    fn of(case: SchemeCase) -> Self {
        let (epsilons, per_row, theorem, round_up, largest_class) = match case {
            SchemeCase::SmallK => (2, 1, "Theorem 6", "Theorem 6", "Theorem 6"),
            SchemeCase::Rejection => (10, 4, "Theorem 11", "Lemma 8", "Lemma 9"),
            _ => (10, 5, "Theorem 4", "Lemma 1", "Lemma 2"),
        };
        Self { epsilons, per_row, theorem, round_up, largest_class }
    }

    fn guarantee(&self, scheme: &Scheme, ledger: &Ledger) -> Guarantee {
        let (&Self { epsilons, per_row, theorem, .. }, n) = (self, scheme.inverse_epsilon);
        let rows = match scheme.case {
            SchemeCase::SmallK => "H + 1".into(),
            _ => format!("{per_row} (H + W + 1)"),
        };
        let bins = per_row * (ledger.item_types + ledger.main_windows + 1);
        Guarantee::new(
            n,
            format!("{theorem}: cost ≤ (1 + {epsilons}ε) OPT + {rows} bins"),
            f64::from(n + epsilons) / f64::from(n),
            bins as f64 * scheme.instance.bin_cost().to_f64(),
        )
    }
}

pub(crate) struct Accounts<'a> {
    scheme: &'a Scheme<'a>,
    problem: &'a Problem,
    analysis: Analysis,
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
        let types = grouping.large.len() as u64;
        let mut ledger = Ledger::new(scheme.case, value, types, windows as u64);
        let analysis = Analysis::of(scheme.case);
        ledger.guarantee = Some(analysis.guarantee(scheme, &ledger));
        Self { scheme, problem, analysis, ledger, lp_value: PreciseCost::from_f64(solution.value) }
    }

    /// Lemmas 1 and 8: a basic solution has at most one fractional variable for each type and for
    /// each row of a window.
    pub fn round_up(&mut self, rounded: &Rounded, fractional: &[Pattern]) {
        let bins = PreciseCost::bins(window_bins(rounded) + bin_count(fractional));
        let rows_per_window = if self.problem.max_items().is_some() { 2 } else { 1 };
        let rows = self.ledger.item_types + rows_per_window * self.ledger.main_windows;
        let added = bins + rounded.rejection_cost - self.lp_value;
        let stage = self.stage("round up", added, PreciseCost::bins(rows));
        self.enter(stage, self.analysis.round_up, "makes those fractions whole");
    }

    /// Lemma 7: a large item's penalty is at least epsilon, and lost less than epsilon squared.
    pub fn true_penalties(&mut self, rounded: &Rounded) {
        if self.scheme.case == SchemeCase::Rejection {
            let added = self.in_bins(rounded.penalty) - rounded.rejection_cost;
            let stage =
                self.stage("true penalties", added, self.times_epsilon(rounded.rejection_cost));
            self.enter(stage, "Lemma 7", "pays what rounding took off the penalties");
        }
    }

    /// Lemmas 2 and 9: the class holds at most 2 epsilon³ of the large items, each of which adds
    /// epsilon to the bound. Under a small limit each adds epsilon², and the class is rounded up.
    pub fn largest_class(&mut self, bins: &[Pattern], lower_bound: u128) {
        let rounding = PreciseCost::bins((self.scheme.case == SchemeCase::SmallK).into());
        let allowed = self.times_epsilon(self.in_bins(lower_bound)) + rounding;
        let stage = self.stage("largest class", PreciseCost::bins(bin_count(bins)), allowed);
        self.enter(stage, self.analysis.largest_class, "packs the items that rounding set aside");
    }

    /// The paper's `SOL_inter`: each bin with a window loses one small item.
    pub fn first_repair(&mut self, rounded: &Rounded, largest: &Settled) {
        let purpose = "moves one small item out of each overfull bin";
        self.enter_repair("first repair", purpose, rounded, &[largest]);
    }

    /// The paper's `SOL_final`: each loses its first misfit, and a rest of at most epsilon in size.
    pub fn second_repair(&mut self, rounded: &Rounded, misfits_and_excess: [&Settled; 2]) {
        let purpose = "moves out what still does not fit";
        self.enter_repair("second repair", purpose, rounded, &misfits_and_excess);
    }

    /// The losses of 1/epsilon bins share a new one, and the last new one may be part full.
    fn enter_repair(&mut self, name: &str, purpose: &str, rounded: &Rounded, losses: &[&Settled]) {
        if self.scheme.case != SchemeCase::SmallK {
            let added = self.in_bins(losses.iter().map(|it| it.cost(self.problem)).sum());
            let each =
                self.times_epsilon(PreciseCost::bins(window_bins(rounded))) + PreciseCost::bins(1);
            let stage = self.stage(name, added, each * losses.len() as u64);
            self.enter(stage, self.analysis.theorem, purpose);
        }
    }

    /// No part of the paper, so it may add nothing.
    pub fn refill(&mut self, cost_before: u128, bins: &[Pattern]) {
        let added = self.in_bins(self.problem.cost(bins)) - self.in_bins(cost_before);
        let stage = self.stage("refill", added, PreciseCost::default());
        self.enter(stage, "", "fills gaps to save bins; not in the paper");
    }

    /// Oversize items are outside the scheme, and cost what they must.
    pub fn close(mut self) -> Ledger {
        let instance = self.scheme.instance;
        let oversize = instance.cost(&instance.oversize_packing()).to_f64();
        if oversize > 0.0 {
            let stage = Stage::new("oversize items", oversize, oversize);
            self.enter(stage, "", "pays for items larger than a bin, as every plan must");
        }
        self.ledger
    }

    fn stage(&self, name: &str, added: PreciseCost, allowed: PreciseCost) -> Stage {
        let bin_cost = self.scheme.instance.bin_cost().to_f64();
        Stage::new(name, added.to_f64() * bin_cost, allowed.to_f64() * bin_cost)
    }

    fn enter(&mut self, stage: Stage, lemma: &str, purpose: &str) {
        self.ledger.stages.push(stage.explained(lemma, purpose));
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
            let stage = Stage::new("lost digits", added, unused.max(0.0));
            self.ledger.stages.push(stage.explained("", "pays for digits past the 18th"));
        }
    }
}

fn window_bins(rounded: &Rounded) -> u64 {
    rounded.windows.iter().map(|load| bin_count(&load.bins)).sum()
}
