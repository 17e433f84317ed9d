//! The columns that windowpack has no use for, and carries along.

use crate::names::Names;

/// One such column. The cells at its end may be lacking.
#[derive(Clone, Debug, Default)]
pub struct Kept {
    pub header: String,
    pub cells: Names,
    /// Whether any cell is other than a number that a program would write the same.
    pub has_text: bool,
}

impl Kept {
    /// Adds the cell of a `row`, which `is_text` if its format says so.
    pub fn push(&mut self, row: usize, cell: &str, is_text: bool) {
        let is_plain = || {
            let (whole, decimals) = cell.strip_prefix('-').unwrap_or(cell).split_once('.').unzip();
            let is_float = cell.parse::<f64>().is_ok_and(f64::is_finite)
                && decimals.is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()));
            let whole = whole.filter(|_| is_float).unwrap_or(cell);
            whole.parse::<i64>().is_ok_and(|it| it.to_string() == whole) && !cell.starts_with("--")
        };
        self.has_text = self.has_text || !cell.is_empty() && (is_text || !is_plain());
        self.cells.set_last(row, cell);
    }

    /// The one of `all` with this `header`, which is added if need be. Only the first so many are looked at.
    pub fn find<'a>(all: &'a mut Vec<Self>, header: &str, among: usize) -> &'a mut Self {
        let at = all[..among].iter().position(|it| it.header == header).unwrap_or(all.len());
        all.extend((at == all.len()).then(|| Self { header: header.into(), ..Self::default() }));
        &mut all[at]
    }
}

/// `headers`, of which each that is among those `taken` or an earlier one gets `input_` before it.
pub fn distinct<'a>(
    taken: impl Iterator<Item = String>,
    headers: impl Iterator<Item = &'a str>,
) -> Vec<String> {
    let mut taken = rustc_hash::FxHashSet::from_iter(taken.map(|it| it.to_lowercase()));
    let own = |header: &str| {
        let mut header = String::from(if header.is_empty() { "column" } else { header });
        while !taken.insert(header.to_lowercase()) {
            header.insert_str(0, "input_");
        }
        header
    };
    headers.map(own).collect()
}
