//! A label for each piece, in the order of the cuts.

use maud::{Markup, html};

use super::{Sheet, counted};
use crate::markup::{job_name, joined};

/// About 250 sheets of labels, and a megabyte of the page.
const MAX_LABELS: usize = 5000;
/// The letters of a name that the smaller label holds in large print, and in small print.
const LARGE_NAME: usize = 30;
const LONGEST_NAME: usize = 84;

/// Chinese and Japanese letters take the room of two.
fn width(name: &str) -> usize {
    name.chars().map(|letter| if letter >= '\u{2e80}' { 2 } else { 1 }).sum()
}

/// A name that is too long loses its middle, since parts often differ only at the end.
fn fitted(name: &str) -> String {
    let letters = Vec::from_iter(name.chars());
    match letters.len() * LONGEST_NAME / width(name).max(1) {
        room if room >= letters.len() => name.into(),
        room => String::from_iter(
            [&letters[..room / 2], &['…'], &letters[letters.len() - room / 2..]].concat(),
        ),
    }
}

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
            let bars = bars
                .zip(1u64..)
                .zip(self.bars(setup))
                .filter(|&(_, number)| !self.report.is_frozen(number));
            bars.flat_map(move |((slots, bar), _)| {
                let items = slots.into_iter().flat_map(|it| (0..it.count).map(move |_| it.item));
                items.zip(1u64..).map(move |(item, cut)| (setup, bar, cut, item))
            })
        });
        let cut =
            self.report.instance.frozen().patterns.iter().map(|it| it.item_count()).sum::<u64>();
        let count = self.report.piece_count() - cut;
        let pieces = Vec::from_iter(pieces.take(MAX_LABELS));
        let shortened =
            pieces.iter().filter(|&&(.., item)| width(&self.part(item)) > LONGEST_NAME).count();
        html! {
            .labels {
                @if count > MAX_LABELS as u64 {
                    p.alert {
                        "These are the first " (MAX_LABELS) " of " (count)
                        " labels. The CSV lists every piece, for a label program."
                    }
                }
                @if shortened > 0 {
                    p.alert { "On " (counted(shortened as u64, "label")) " the name is too long, and “…” stands for its middle." }
                }
                ol {
                    @for (setup, bar, cut, item) in pieces {
                        @let name = self.part(item);
                        li {
                            b class=[(width(&name) > LARGE_NAME).then_some("long")] { (fitted(&name)) }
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
