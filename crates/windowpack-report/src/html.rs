//! The plan as a page: a cut sheet, or lists.

use maud::{Markup, PreEscaped, html};

use crate::words::CUTTING;
use crate::{Report, lists, markup, sheet};

/// This keeps the page within a few megabytes, however large the plan.
const MAX_PATTERNS: usize = 1000;

pub(crate) fn page(report: &Report) -> Markup {
    html! {
        (PreEscaped("<!doctype html>"))
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            meta name="color-scheme" content="light dark";
            title { (report.words().title) @if let Some(job) = markup::job_name(report) { ": " (job) } }
            body style="margin:0" { (body(report, MAX_PATTERNS, true)) }
        }
    }
}

/// A body that `is_whole` stands in no other page, and has its choices of what to print.
pub(crate) fn body(report: &Report, max_patterns: usize, is_whole: bool) -> Markup {
    let write = if report.words() == CUTTING { sheet::sheet } else { lists::lists };
    write(report, max_patterns, is_whole)
}
