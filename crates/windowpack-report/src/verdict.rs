//! What a plan vouches for, in words for those who did not make it.

use maud::{Markup, html};
use windowpack_core::{Quantity, Status};
use windowpack_diagnostic::counted;

use crate::costs::{has_prices, in_words};
use crate::words::{Words, capitalised};
use crate::{Report, markup, summary};

/// An order may lack hundreds of materials, and the list of its items has them all.
const MAX_SHORTAGES: usize = 10;

impl Report<'_> {
    /// What keeps the plan from being the whole order in ordinary bins, as sentences.
    #[doc(hidden)]
    pub fn problems(&self) -> Vec<String> {
        let (Report { instance, solution, .. }, words) = (self, self.words());
        let (packing, Words { kind, large, .. }) = (&solution.packing, words);
        let (missing, overloaded) = (self.missing(), instance.oversize_packing());
        let others = missing.len().saturating_sub(MAX_SHORTAGES);
        let alone =
            Vec::from_iter(overloaded.patterns.iter().flat_map(|pattern| pattern.items.clone()));
        let penalties = packing
            .rejected
            .iter()
            .filter_map(|slot| Some((instance.items()[slot.item].penalty()?, slot.count)));
        let problems = [
            (others > 0)
                .then(|| format!("more is missing, in {}", counted(others as u64, "other case"))),
            (!packing.skipped.is_empty()).then(|| {
                format!("left out, as too {large} for any {kind}: {}", self.named(&packing.skipped))
            }),
            (!alone.is_empty()).then(|| {
                let bins = counted(overloaded.bin_count(), words.bin);
                format!(
                    "over the limit: {bins} with {}, too {large} for any {kind}",
                    self.named(&alone)
                )
            }),
            (!packing.rejected.is_empty()).then(|| {
                let penalty = self.money(&Quantity::total(penalties));
                format!(
                    "left out at a cost of {penalty}, which the total includes: {}",
                    self.named(&packing.rejected)
                )
            }),
        ];
        let all = missing.take(MAX_SHORTAGES).chain(problems.into_iter().flatten());
        all.map(|problem| capitalised(&problem) + ".").collect()
    }

    /// Such as "Total cost: €181.40" or "Longest time: 8 h".
    pub(crate) fn result(&self) -> String {
        let Report { instance, solution, notation, .. } = self;
        match instance.bin_count() {
            Some(_) => format!(
                "{}: {}",
                capitalised(summary::objective(instance)),
                self.load(&solution.cost)
            ),
            None if has_prices(instance, notation) => {
                let frozen = if instance.has_frozen_bins() { ", with what is frozen" } else { "" };
                format!("Total cost{frozen}: {}", self.money(&solution.cost))
            }
            None => {
                let bins = counted(solution.bin_count, self.words().bin);
                let cost = in_words(instance, notation, &solution.cost, self.words());
                if cost == bins { bins } else { format!("{bins}, {cost}") }
            }
        }
    }

    /// How good the plan is. While a doubt is open, that holds for one reading alone.
    pub(crate) fn verdict(&self) -> String {
        let better = if self.instance.bin_count().is_some() { "better" } else { "cheaper" };
        let missing = counted(summary::total(&self.solution.packing.unplaced), "piece");
        let claim = match self.solution.status {
            Status::Optimal if self.instance.has_frozen_bins() => {
                format!("no {better} plan keeps the frozen {}s", self.words().bin)
            }
            Status::Optimal => format!("no {better} plan exists"),
            Status::Feasible => {
                format!("a {better} plan may exist, but it could save at most {}", self.saving())
            }
            Status::Infeasible => format!("that is without {missing}: no plan has room for all"),
            _ => format!(
                "that is without {missing}: no plan for all was found, though one may exist"
            ),
        };
        match self.reading.map_or(0, |reading| reading.doubts.len()) {
            0 => capitalised(&claim) + ".",
            doubts => format!(
                "Not settled, with {} above. As the input was read, {claim}.",
                counted(doubts as u64, "open question")
            ),
        }
    }

    /// What must be read before anything else on a page.
    pub(crate) fn alerts(&self) -> Markup {
        html! {
            @for problem in self.problems() { p.alert.problem { (problem) } }
            (markup::reading(self, &["doubt"]))
            @if let Some(warning) = self.scheme_warning() { p.reading.doubt { b { "warning" } " " (warning) } }
        }
    }
}
