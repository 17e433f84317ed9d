//! What the page and the cut sheet share. All HTML comes from `html!`, which escapes what it is given.

use maud::{Markup, PreEscaped, Render, html};

use crate::{Report, scheme, summary};

/// Only the project's own style sheets go into a page as they are.
pub(crate) fn style(sheets: &[&'static str]) -> Markup {
    html! { style { @for sheet in sheets { (PreEscaped(sheet)) } } }
}

/// The `parts` with a `link` between each two.
pub(crate) fn joined(parts: impl IntoIterator<Item = impl Render>, link: &str) -> Markup {
    html! { @for (index, part) in parts.into_iter().enumerate() { @if index > 0 { (link) } (part) } }
}

/// The lines about the reading that have one of these `headings`.
pub(crate) fn reading(report: &Report, headings: &[&str]) -> Markup {
    html! {
        @for (heading, text) in summary::reading(report) {
            @if headings.contains(&heading) { p.reading.(heading) { b { (heading) } " " (text) } }
        }
    }
}

pub(crate) fn table<const N: usize>(
    class: Option<&str>,
    headings: [&str; N],
    lines: &[[String; N]],
) -> Markup {
    html! {
        table class=[class] {
            thead { tr { @for heading in headings { th { (heading) } } } }
            @for line in lines { tr { @for cell in line { td { (cell) } } } }
        }
    }
}

pub(crate) fn ledger(report: &Report) -> Markup {
    let lines = scheme::stages(report);
    html! {
        @if !lines.is_empty() {
            p { (scheme::introduction(report).join(" ")) }
            (table(Some("ledger"), scheme::HEADINGS, &lines))
        }
    }
}
