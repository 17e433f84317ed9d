//! Tables that read well on a terminal and paste into Markdown.

use anyhow::Result;

/// As [`print`], unless one of the `rows` is an error.
pub fn print_all(
    headings: &str,
    rows: impl IntoIterator<Item = Result<Vec<String>>>,
) -> Result<()> {
    rows.into_iter().collect::<Result<Vec<_>>>().map(|rows| print(headings, &rows))
}

/// Prints `rows` under the `|`-separated `headings`; the first column is text, the others figures.
pub fn print(headings: &str, rows: &[Vec<String>]) {
    let headings: Vec<String> = headings.split('|').map(String::from).collect();
    let width = |column: usize| {
        rows.iter().chain([&headings]).map(|row| row[column].chars().count()).fold(3, usize::max)
    };
    let widths: Vec<usize> = (0..headings.len()).map(width).collect();
    let rule = widths
        .iter()
        .enumerate()
        .map(|(column, width)| "-".repeat(width - 1) + if column == 0 { "-" } else { ":" });
    println!();
    for row in [&headings, &rule.collect()].into_iter().chain(rows) {
        let cells = row.iter().zip(&widths).enumerate();
        let cells = cells.map(|(column, (cell, &width))| {
            if column == 0 { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        println!("| {} |", cells.collect::<Vec<_>>().join(" | "));
    }
}
