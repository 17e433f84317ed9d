//! A label for each piece, in the order of the cuts.

use maud::{Markup, html};

use super::{Sheet, job_name};
use crate::markup::joined;

/// About 250 sheets of labels, and a megabyte of the page.
const MAX_LABELS: usize = 5000;

/// The style sheet shows and prints the view that is chosen, so the page needs no script.
pub(super) fn choice() -> Markup {
    let views = [
        ("sheet", "Cut sheet", None),
        ("a4", "Labels on A4", Some("21 of 63.5 × 38.1 mm")),
        ("letter", "Labels on Letter", Some("30 of 2⅝ × 1 in")),
    ];
    html! {
        fieldset.views {
            legend { "Show and print" }
            @for (view, text, labels) in views {
                label {
                    input type="radio" name="view" value=(view) checked[labels.is_none()];
                    " " (text) @if let Some(labels) = labels { " " small { (labels) } }
                }
            }
        }
    }
}

impl Sheet<'_> {
    pub(super) fn labels(&self) -> Markup {
        let pieces = self.setups.iter().flat_map(|setup| {
            let bars = setup.patterns.iter().flat_map(|(_, pattern)| {
                (0..pattern.repeat).map(|_| self.report.longest_first(pattern))
            });
            bars.zip(1u64..).flat_map(move |(slots, bar)| {
                let items = slots.into_iter().flat_map(|it| (0..it.count).map(move |_| it.item));
                items.zip(1u64..).map(move |(item, cut)| (setup, bar, cut, item))
            })
        });
        let count = self.piece_count();
        html! {
            .labels {
                @if count > MAX_LABELS as u64 {
                    p.alert {
                        "These are the first " (MAX_LABELS) " of " (count)
                        " labels. The CSV lists every piece, for a label program."
                    }
                }
                ol {
                    @for (setup, bar, cut, item) in pieces.take(MAX_LABELS) {
                        li {
                            b { (self.part(item)) }
                            strong { (self.report.size(item)) }
                            span { (joined(self.material(setup.group).as_deref().into_iter().chain(job_name(self.report)), " · ")) }
                            span { "Pattern " (setup.number) ", bar " (bar) ", cut " (cut) }
                        }
                    }
                }
            }
        }
    }
}
