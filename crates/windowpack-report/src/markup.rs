//! What the lists and the cut sheet share. All HTML comes from `html!`, which escapes what it is given.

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

/// A box to tick.
pub(crate) fn tick() -> Markup {
    html! { span.box {} }
}

/// Such as "beams.csv", without its folder.
pub(crate) fn job_name<'a>(report: &Report<'a>) -> Option<&'a str> {
    let name = report.reading?.source.rsplit(['/', '\\']).next();
    name.filter(|name| !["", "standard input"].contains(name))
}

pub(crate) fn title(report: &Report) -> Markup {
    html! { h1 { (report.words().title) @if let Some(job) = job_name(report) { " " small { (job) } } } }
}

pub(crate) fn footer(report: &Report) -> Markup {
    html! { footer { (ledger(report)) (reading(report, &["read", "note"])) } }
}

fn ledger(report: &Report) -> Markup {
    let lines = scheme::stages(report);
    html! {
        @if !lines.is_empty() {
            p { (scheme::introduction(report).join(" ")) }
            table.ledger {
                thead { tr { @for heading in scheme::HEADINGS { th { (heading) } } } }
                @for line in lines { tr { @for cell in line { td { (cell) } } } }
            }
        }
    }
}
