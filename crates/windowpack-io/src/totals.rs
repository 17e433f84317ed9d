//! Rows that sum other rows, and must not become items unnoticed.

use windowpack_diagnostic::{Fix, ReadError, Remark, Result, error, note, quoted};
use windowpack_spec::headers::is_total;
use windowpack_spec::{Role, TotalRows};
use windowpack_table::row::{CellKind, Row};
use windowpack_units::number::{self, Hint, Number};
use windowpack_units::{DecimalMark, Notation};

use crate::columns::Columns;

/// The tolerance for a spreadsheet's sum, which is a float. It decides only whether a row is a total.
const TOLERANCE: f64 = 1e-9;
/// `du -ch` rounds each size, and its total, to two digits.
const TOLERANCE_OF_DU: f64 = 0.1;

pub(crate) struct TotalRow {
    pub line: u64,
    label: String,
    column: usize,
    /// The rows of its file that were taken before it.
    pub rows_above: usize,
    /// For a row without a label: what is wrong with it if it is no sum.
    fault: Option<Box<ReadError>>,
    size: Option<Number>,
    count: Option<Number>,
}

/// What a row adds to a total.
#[derive(Clone, Copy)]
pub(crate) struct Summand {
    pub size: f64,
    pub count: f64,
}

impl TotalRow {
    /// The total that `row` is labelled as, in its name or in its first cell with content.
    #[inline]
    pub fn recognise(line: u64, row: Row, columns: &Columns, rows_above: usize) -> Option<Self> {
        let (first, text) = row.cells().enumerate().find(|(_, cell)| !cell.is_empty())?;
        // A list of sizes has a second cell only for such a label.
        let name = || {
            columns.position(Role::Name).or((row.width() > 1 && columns.is_fixed()).then_some(1))
        };
        let name = || name().filter(|&at| at != first && is_total(row.text(at)));
        let column = is_total(text).then_some(first).or_else(name)?;
        Some(Self::new(line, row, columns, rows_above, Some(column)))
    }

    /// `label` is the column of its label, if that is not its first cell with content.
    #[cold]
    pub fn new(
        line: u64,
        row: Row,
        columns: &Columns,
        rows_above: usize,
        label: Option<usize>,
    ) -> Self {
        let column = label.or(row.cells().position(|cell| !cell.is_empty())).unwrap_or(0);
        let number = |role| {
            let position =
                columns.position(role).filter(|&it| row.kind(it) != CellKind::Uncomputed)?;
            let mut number = number::parse(row.text(position)).ok()?;
            if row.kind(position) == CellKind::Number {
                number.hint = Hint::None;
            }
            let unit = columns.position(Role::Unit).filter(|_| role == Role::Size);
            number.style.unit = number.style.unit.or(unit.and_then(|it| row.text(it).parse().ok()));
            Some(number)
        };
        let (size, count) = (number(Role::Size), number(Role::Count));
        Self { line, label: row.text(column).into(), column, rows_above, fault: None, size, count }
    }

    pub fn or_else(self, fault: Box<ReadError>) -> Self {
        Self { fault: Some(fault), ..self }
    }

    /// Whether it holds the sum of the sizes, of size times count, or of the counts of `rows`.
    fn sums(&self, rows: &[Summand], notation: &Notation, mark: Option<DecimalMark>) -> bool {
        let scale = |number: &Number| {
            let thousands = matches!(number.hint, Hint::Assumes(it) if it != mark.unwrap_or(DecimalMark::Point));
            if thousands { 1000.0 } else { 1.0 }
        };
        let is_from_du = self
            .size
            .as_ref()
            .and_then(|it| it.style.unit)
            .is_some_and(|it| it.is_letter_for_bytes());
        let tolerance =
            if is_from_du && notation.is_in_bytes() { TOLERANCE_OF_DU } else { TOLERANCE };
        let equals = |stated: f64, term: fn(&Summand) -> f64| {
            (rows.iter().map(term).sum::<f64>() - stated).abs() <= tolerance * stated
        };
        let Some(size) = &self.size else {
            return self
                .count
                .as_ref()
                .is_none_or(|count| equals(count.value.to_f64() * scale(count), |it| it.count));
        };
        notation.value_of(size).map(|it| it.to_f64() * scale(size)).is_some_and(|stated| {
            equals(stated, |it| it.size) || equals(stated, |it| it.size * it.count)
        })
    }
}

/// A note for each of the `totals` among the `rows` of a file, or an error for the first that may be an
/// item after all.
pub(crate) fn review(
    totals: &[TotalRow],
    (rows, columns): (&[Summand], &Columns),
    (notation, mark): (&Notation, Option<DecimalMark>),
    policy: TotalRows,
) -> Result<Vec<Remark>> {
    let mut section_start = 0;
    let review = |total: &TotalRow| {
        let (label, line) = (quoted(&total.label), total.line);
        let starts = [std::mem::replace(&mut section_start, total.rows_above), 0];
        let is_sum = |&start: &usize| total.sums(&rows[start..total.rows_above], notation, mark);
        if let Some(fault) = &total.fault
            && !(total.rows_above > 1 && is_sum(&0))
        {
            return Err(fault.clone());
        }
        if policy == TotalRows::Skip || starts.iter().any(is_sum) {
            let note = note!(PassedOver;
                "[line] {}: left out the row {}, which is a total and not [an item]", line, label);
            return Ok(note.on_line(line));
        }
        let [skip, keep] = ["skip", "keep"].map(|policy| Fix::set("total-rows", policy));
        let error = error!(WrongTotal, "the row {} looks like a total, but is not the sum of the rows above", label;
            "[pass] {} to leave it out, or {} if it is [an item]", skip, keep);
        Err(columns.at(total.column, error).on_line(line))
    };
    totals.iter().map(review).collect()
}

pub(crate) fn is_near(sum: f64, stated: f64) -> bool {
    (sum - stated).abs() <= TOLERANCE * stated
}
