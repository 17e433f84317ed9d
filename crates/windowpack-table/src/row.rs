//! Rows of cells, as every format hands them over.

use std::borrow::Cow;

use csv::StringRecord;
use windowpack_units::number::{has_unit, is_number, trim};

/// Headers, and the look of a table, are judged by this many rows from the top.
pub const SAMPLE_ROWS: usize = 50;

/// The values of a column are judged by this many.
pub const EVIDENCE_ROWS: usize = 1000;
/// A separator is tried on this much, so that one long line does not cost five readings.
pub(crate) const SAMPLE_BYTES: usize = 1 << 18;
/// Longer than any number.
const MAX_SAMPLED_CHARS: usize = 1024;
/// The text of a cell that its format knows to be a date.
pub const DATE: &str = "a date or time";

/// A non-blank row, with its cells trimmed.
#[derive(Clone)]
pub struct TextRow {
    pub line: u64,
    pub cells: Vec<String>,
}

/// What the format itself says of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CellKind {
    #[default]
    Text,
    /// Its point is a point.
    Number,
    /// A formula that no spreadsheet has computed. Its text is a stand-in.
    Uncomputed,
    /// Its text is in the ISO form, and a row shows it only as [`raw`](Row::raw).
    Date,
    /// A key that a record lacks, which unlike an empty cell means the default.
    Absent,
}

/// A row of a table.
#[derive(Clone, Copy)]
pub enum Row<'a> {
    Csv(&'a StringRecord),
    Texts(&'a [&'a str]),
    Cells(&'a [Cell<'a>]),
}

impl<'a> Row<'a> {
    pub fn width(self) -> usize {
        match self {
            Self::Csv(record) => record.len(),
            Self::Texts(texts) => texts.len(),
            Self::Cells(cells) => cells.len(),
        }
    }

    /// The trimmed text of a cell; empty past the end.
    #[inline(always)]
    pub fn text(self, position: usize) -> &'a str {
        match self {
            Self::Texts(texts) => texts.get(position).map_or("", |text| trim(text)),
            Self::Cells(cells) => cells.get(position).map_or("", |cell| {
                if cell.kind == CellKind::Date { DATE } else { trim(&cell.text) }
            }),
            Self::Csv(record) => {
                let raw = record.get(position).unwrap_or("");
                let cell = trim(raw);
                // After a space, the CSV parser leaves a cell's quotes in place.
                let unquoted = || cell.strip_prefix('"')?.strip_suffix('"');
                if raw.starts_with(' ') { unquoted().unwrap_or(cell) } else { cell }
            }
        }
    }

    /// The cell as it came, where the format has types, and otherwise its text.
    pub fn raw(self, position: usize) -> &'a str {
        let Self::Cells(cells) = self else { return self.text(position) };
        cells.get(position).map_or("", |cell| &cell.text)
    }

    pub fn cell(self, position: usize) -> Cell<'a> {
        Cell { text: self.raw(position).into(), kind: self.kind(position) }
    }

    #[inline]
    pub fn kind(self, position: usize) -> CellKind {
        let Self::Cells(cells) = self else { return CellKind::Text };
        cells.get(position).map_or(CellKind::Text, |cell| cell.kind)
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |position| self.text(position))
    }

    #[inline]
    pub fn is_blank(self) -> bool {
        self.cells().all(str::is_empty)
    }

    pub fn to_strings(self) -> Vec<String> {
        self.cells().map(str::to_owned).collect()
    }

    /// The cells as evidence, for which the start of a document is enough.
    pub fn to_sample(self) -> Vec<String> {
        self.cells().map(|cell| cell.chars().take(MAX_SAMPLED_CHARS).collect()).collect()
    }
}

impl<'a> From<&'a [&'a str]> for Row<'a> {
    fn from(texts: &'a [&'a str]) -> Self {
        Self::Texts(texts)
    }
}

impl<'a> From<&'a [Cell<'a>]> for Row<'a> {
    fn from(cells: &'a [Cell<'a>]) -> Self {
        Self::Cells(cells)
    }
}

pub fn has_numbers(cells: &[String]) -> bool {
    // As in "1Gi,512Mi" and "750m (19%)".
    let starts_with_quantity = |cell: &str| {
        cell.split_once([',', ' ']).is_some_and(|(first, rest)| {
            has_unit(first) && rest.starts_with(|it: char| it.is_ascii_digit() || it == '(')
        })
    };
    cells.iter().any(|cell| is_number(cell) || starts_with_quantity(cell))
}

/// A cell of a format that has types.
#[derive(Clone, Debug, Default)]
pub struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub kind: CellKind,
}

impl<'a> Cell<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), kind: CellKind::Text }
    }

    pub fn number(number: impl ToString) -> Self {
        Self { text: number.to_string().into(), kind: CellKind::Number }
    }

    pub fn date(text: String) -> Self {
        Self { text: text.into(), kind: CellKind::Date }
    }

    /// The shortest decimal that reads back as `value`, as for wider floats.
    #[cfg(any(feature = "arrow", feature = "npy", feature = "parquet"))]
    pub fn half(value: half::f16) -> Self {
        let wide = value.to_f32();
        let mut decimals = (0..f32::DIGITS as usize).map(|digits| format!("{wide:.digits$e}"));
        let shortest = decimals.find(|it| it.parse() == Ok(value)).filter(|_| wide.fract() != 0.0);
        Self::number(shortest.unwrap_or_else(|| wide.to_string()))
    }

    pub fn into_owned(self) -> Cell<'static> {
        Cell { text: self.text.into_owned().into(), kind: self.kind }
    }
}
