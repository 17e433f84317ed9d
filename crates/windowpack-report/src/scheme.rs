//! What the reports say of an approximation scheme: its ledger, or why it has none.

use windowpack_core::{Guarantee, Ledger, SchemeCase, Stage, Stop};
use windowpack_diagnostic::{counted, printable, quoted};

use crate::Report;

pub(crate) const HEADINGS: [&str; 5] = ["stage", "adds", "may add", "by", "what it does"];

/// Whether a column under the [`HEADINGS`] holds words, and not figures.
pub(crate) fn is_text(column: usize) -> bool {
    !(1..=2).contains(&column)
}

/// The lines under the [`HEADINGS`], or none without a ledger. The last is the sum.
pub(crate) fn stages(report: &Report) -> Vec<[String; 5]> {
    let Some(ledger) = &report.solution.scheme else { return Vec::new() };
    let unbounded = |name: &str, cost: f64, purpose: &str| {
        [name, &format!("{cost:.2}"), "", "", purpose].map(String::from)
    };
    let line = |Stage { name, added, allowed, lemma, purpose, .. }: &Stage| {
        let (added, allowed) = (format!("{added:.2}"), format!("{allowed:.2}"));
        [name, &added, &allowed, lemma, purpose].map(|cell| printable(cell).into_owned())
    };
    [unbounded("linear program", ledger.lp_value, "packs rounded items into fractions of bins")]
        .into_iter()
        .chain(ledger.stages.iter().map(line))
        .chain([unbounded("cost", report.solution.cost.to_f64(), "")])
        .collect()
}

/// The sentences that stand above the stages.
pub(crate) fn introduction(report: &Report) -> Vec<String> {
    let solution = report.solution;
    let Some(Ledger { case, item_types, main_windows, guarantee, .. }) = &solution.scheme else {
        return Vec::new();
    };
    let subject = match case {
        SchemeCase::SmallK => "a count limit of at most 1/ε²",
        SchemeCase::Rejection => "items with penalties",
        _ => "a count limit above 1/ε², or none",
    };
    let epsilon = guarantee.iter().map(|it| format!(", with ε = 1/{}", it.inverse_epsilon));
    let epsilon: String = epsilon.collect();
    let (types, windows) = (counted(*item_types, "type"), counted(*main_windows, "window"));
    let mut sentences = vec![
        format!("Epstein and Levin's scheme for {subject} ({}){epsilon}.", case.name()),
        match case {
            SchemeCase::SmallK => format!("It rounded the items to H = {types}."),
            _ => format!(
                "It rounded the large items to H = {types}, and the room that they leave to W = {windows}."
            ),
        },
    ];
    sentences.extend(guarantee.iter().flat_map(|guarantee| theorem(report, guarantee)));
    if solution.first_fit_cost.as_ref().is_some_and(|first_fit| *first_fit < solution.cost) {
        sentences.push(
            "Costing more than first fit is no fault: the scheme rounds to keep this bound on every input, and promises no more."
                .into(),
        );
    }
    sentences
}

fn theorem(report: &Report, guarantee: &Guarantee) -> [String; 2] {
    let (Guarantee { theorem, factor, additive, .. }, solution) = (guarantee, report.solution);
    let short = |value: f64, decimals: usize| {
        format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    let scope = if solution.groups.is_empty() { "" } else { " in each group" };
    let bound = guarantee.bound(solution.lower_bound.to_f64());
    let [factor, additive, bound] = [short(*factor, 6), short(*additive, 2), short(bound, 2)];
    [
        format!("{}{scope}, where OPT is the least possible cost.", printable(theorem)),
        format!(
            "Here that is {factor} OPT + {additive}, or at least {bound}, since OPT is at least {}.",
            solution.lower_bound
        ),
    ]
}

impl Report<'_> {
    /// That the packing is not the scheme's, if a scheme was stopped before it had one.
    pub fn fallback_note(&self) -> Option<String> {
        let cause = match self.solution.stop {
            Stop::TimeLimit => "the time limit stopped the scheme",
            Stop::WorkLimit => "the work limit stopped the scheme",
            Stop::LpFailure => "a linear program failed, which stopped the scheme",
            _ => "the scheme was stopped",
        };
        let outcome = match self.solution.groups.len() {
            0 | 1 => "a plan, so this is a greedy plan",
            _ => "a plan for every group, so the plan is greedy in some or all of them",
        };
        let note = format!("{cause} before it had {outcome}, without the scheme's guarantee");
        self.solution.is_fallback.then_some(note)
    }

    /// Which stages of a scheme added more than they may, if any did.
    pub fn allowance_note(&self) -> Option<String> {
        let stages = self.solution.scheme.iter().flat_map(|ledger| &ledger.stages);
        let exceeded: Vec<String> = stages
            .filter(|stage| stage.exceeds_allowance())
            .map(|it| {
                format!(
                    "{} added {:.2} where {:.2} is allowed",
                    quoted(&it.name).render(),
                    it.added,
                    it.allowed
                )
            })
            .collect();
        (!exceeded.is_empty()).then(|| {
            format!(
                "the scheme's guarantee does not hold for this run: {}. The packing and its bound are valid all the same",
                exceeded.join(", ")
            )
        })
    }

    /// Why the scheme's guarantee does not cover the packing, if one was asked for and it does not.
    pub(crate) fn scheme_warning(&self) -> Option<String> {
        self.fallback_note().or_else(|| self.allowance_note())
    }
}
