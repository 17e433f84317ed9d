//! Rows of cells, as every format hands them over.

use super::text::trim;

/// A row of a table.
pub(super) trait Row {
    fn width(&self) -> usize;

    /// The trimmed text of a cell; empty past the end.
    fn text(&self, position: usize) -> &str;

    /// Whether the format itself says that the cell is a number, so that its point is a point.
    fn is_typed(&self, _position: usize) -> bool {
        false
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|position| self.text(position))
    }

    fn is_blank(&self) -> bool {
        self.cells().all(str::is_empty)
    }
}

impl Row for [&str] {
    fn width(&self) -> usize {
        self.len()
    }

    fn text(&self, position: usize) -> &str {
        self.get(position).map_or("", |cell| trim(cell))
    }
}

/// A cell of a format that has types.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell<'a> {
    pub text: std::borrow::Cow<'a, str>,
    pub is_number: bool,
}

impl Row for [Cell<'_>] {
    fn width(&self) -> usize {
        self.len()
    }

    fn text(&self, position: usize) -> &str {
        self.get(position).map_or("", |cell| trim(&cell.text))
    }

    fn is_typed(&self, position: usize) -> bool {
        self.get(position).is_some_and(|cell| cell.is_number)
    }
}
