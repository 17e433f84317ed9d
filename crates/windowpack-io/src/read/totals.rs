//! Rows that sum other rows, and must not become items unnoticed.

use windowpack_core::{Item, Quantity};

use super::columns::{Columns, Role};
use super::number::{self, Hint, Number};
use super::row::Row;
use super::{DecimalMark, TotalRows};
use crate::error::{ReadError, Result, quoted};

const LABELS: [&str; 12] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub-total",
    "sub total",
    "sum",
    "summe",
    "gesamt",
    "totaal",
    "totale",
    "somme",
];

pub(super) struct TotalRow {
    line: u64,
    label: String,
    column: String,
    items_above: usize,
    size: Option<Number>,
    count: Option<Number>,
}

fn is_label(cell: &str) -> bool {
    if !cell.starts_with(['t', 'T', 's', 'S', 'g', 'G']) {
        return false;
    }
    let label = cell.split(['(', ':']).next().unwrap_or("").trim_end();
    let of_column =
        label.split_once(' ').filter(|(_, rest)| Role::of(rest).is_some_and(|(_, rank)| rank == 0));
    LABELS.iter().any(|it| it.eq_ignore_ascii_case(of_column.map_or(label, |(first, _)| first)))
}

impl TotalRow {
    /// The total that `row` is labelled as, in its name or in its first cell with content.
    pub fn recognise(
        line: u64,
        row: &(impl Row + ?Sized),
        columns: &Columns,
        items_above: usize,
    ) -> Option<Self> {
        let first = row.cells().position(|cell| !cell.is_empty());
        let position = first
            .into_iter()
            .chain(columns.position(Role::Name))
            .find(|&it| is_label(row.text(it)))?;
        let number = |role| {
            let position = columns.position(role)?;
            let number = number::parse(row.text(position)).ok()?;
            Some(if row.is_typed(position) {
                Number { hint: Hint::None, ..number }
            } else {
                number
            })
        };
        let (label, column) = (quoted(row.text(position)), columns.describe(position));
        Some(Self {
            line,
            label,
            column,
            items_above,
            size: number(Role::Size),
            count: number(Role::Count),
        })
    }

    /// Whether it holds the sum of the sizes, of size times count, or of the counts of `items`.
    fn sums(&self, items: &[Item], unit: Option<u64>, mark: Option<DecimalMark>) -> bool {
        let value = |number: &Number| {
            let thousands = matches!(number.hint, Hint::Assumes(it) if it != mark.unwrap_or(DecimalMark::Point));
            number.value.to_f64() * if thousands { 1000.0 } else { 1.0 }
        };
        // A spreadsheet's sum is a float. This judges a label, not a packing.
        let equals = |stated: f64, term: fn(&Item) -> f64| {
            (items.iter().map(term).sum::<f64>() - stated).abs() <= 1e-9 * stated
        };
        let Some(size) = &self.size else {
            return self
                .count
                .as_ref()
                .is_none_or(|count| equals(value(count), |it| it.count() as f64));
        };
        let stated = value(size) * unit.filter(|_| !size.in_bytes).unwrap_or(1) as f64;
        equals(stated, |it| it.size().to_f64())
            || equals(stated, |it| it.size().to_f64() * it.count() as f64)
    }
}

/// A note for each total, or an error for the first that may be an item after all.
pub(super) fn review(
    totals: &[TotalRow],
    items: &[Item],
    unit: Option<u64>,
    mark: Option<DecimalMark>,
    policy: TotalRows,
) -> Result<Vec<(u64, String)>> {
    let mut section_start = 0;
    let review = |total: &TotalRow| {
        let starts = [std::mem::replace(&mut section_start, total.items_above), 0];
        if policy == TotalRows::Skip
            || starts.iter().any(|&start| total.sums(&items[start..total.items_above], unit, mark))
        {
            return Ok((
                total.line,
                format!("left out the row {}, which is a total and not an item", total.label),
            ));
        }
        let cause = format!(
            "the row {} looks like a total, but is not the sum of the rows above",
            total.label
        );
        let remedy =
            "pass --total-rows skip to leave it out, or --total-rows keep if it is an item";
        Err(ReadError::new(cause, remedy).on_line(total.line).in_column(&total.column))
    };
    totals.iter().map(review).collect()
}

/// Whether the last size is the sum of three or more before it, as in an unlabelled total.
pub(super) fn ends_in_sum(items: &[Item]) -> bool {
    let Some((last, above)) = items.split_last().filter(|(_, above)| above.len() >= 3) else {
        return false;
    };
    let sum = |count: fn(&Item) -> u64| {
        Quantity::total(above.iter().map(|item| (item.size(), count(item))))
    };
    above.iter().all(|item| item.size() < last.size())
        && [sum(|_| 1), sum(Item::count)].contains(last.size())
}
