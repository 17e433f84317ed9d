//! Text in the CSV files that windowpack writes: it stays text in a spreadsheet, and reads back the same.

use windowpack_diagnostic::printable;

pub use windowpack_table::outputs::{STOCK_HEADER, TRIM_HEADER};

use crate::headers;

/// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
/// Stands for the group of the rows whose group is empty, since an empty cell means any group.
pub const NO_GROUP: &str = "(no group)";

pub fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(FORMULA_STARTS)
}

/// Whether a spreadsheet would rewrite `text` as a number or a date, as it does `007` and `1/2`.
fn is_rewritten(text: &str) -> bool {
    let is_plain = text.parse::<u32>().is_ok_and(|number| number.to_string() == text);
    !is_plain
        && text.starts_with(|it: char| it.is_ascii_digit() || it == '.')
        && text.chars().all(|it| it.is_ascii_digit() || "./-:,%eE ".contains(it))
}

/// A label that looks guarded already gets a guard too, so that exactly one is taken off again.
fn needs_guard(label: &str) -> bool {
    let bare = label.trim_start_matches('\'');
    is_formula(bare) || is_rewritten(bare) || headers::is_total(bare) || bare == NO_GROUP
}

/// `text` as a cell, with an apostrophe before it if it `is_guarded`.
pub fn cell(text: &str, is_guarded: bool) -> String {
    let guard = if is_guarded { "'" } else { "" };
    if text.contains([',', ';', '"']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// The name or the group of a kind of bin, as a cell that [`unguarded`] reads back.
pub fn label_cell(label: &str) -> String {
    cell(&printable(label), needs_guard(label))
}

/// A cell of a plan's CSV without the guard that it may have.
pub fn without_guard(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}

pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|label| needs_guard(label)).unwrap_or(cell)
}
