//! Tables that people laid out: finding the header, which may run down the first column.

use windowpack_diagnostic::{Result, error, note, several};
use windowpack_units::number::is_number;

use crate::reader::{
    EXACT_SCORE, Field, Head, Header, Layout, Reader, Request, VAGUE_SCORE, same_header,
};
use crate::row::{Cell, EVIDENCE_ROWS, Row, SAMPLE_ROWS, TextRow, has_numbers};

/// With more rows of numbers than this, each row is an item, even one that is called "length".
const MAX_SIDEWAYS_ROWS: usize = 8;

/// Rows that can be gone through more than once.
pub(crate) trait Grid {
    const LAYOUT: Layout = Layout::Separated;

    /// Calls `visit` with each non-blank row and its line, until it returns false.
    fn for_each_row(&mut self, visit: impl FnMut(u64, Row) -> Result<bool>) -> Result<()>;

    /// The first rows. A fault ends them; the full read reports it.
    fn sample(&mut self, most: usize) -> Vec<TextRow> {
        let mut rows = Vec::new();
        let _ = self.for_each_row(|line, row| {
            rows.push(TextRow { line, cells: row.to_sample() });
            Ok(rows.len() < most)
        });
        rows
    }
}

/// Rows in memory, each with its line.
pub(crate) type Rows = Vec<(u64, Vec<Cell<'static>>)>;

impl Grid for Rows {
    fn for_each_row(&mut self, mut visit: impl FnMut(u64, Row) -> Result<bool>) -> Result<()> {
        for (line, cells) in self.iter().filter(|(_, cells)| !Row::Cells(cells).is_blank()) {
            if !visit(*line, Row::Cells(cells))? {
                break;
            }
        }
        Ok(())
    }
}

/// The row that names the sizes.
#[derive(Clone, Copy)]
pub(crate) struct HeaderRow {
    pub index: usize,
    pub score: usize,
}

fn is_row_of_units(cells: &[String], request: &Request) -> bool {
    !has_numbers(cells) && cells.iter().any(|cell| request.scorer.is_unit(cell))
}

/// A title may look like a header too, so the best one before the first data row counts.
pub(crate) fn find_header(rows: &[TextRow], request: &Request) -> Option<HeaderRow> {
    let names_sizes =
        |cell: &String| request.scorer.fit(cell, Field::Size).is_some_and(|fit| fit.is_sure);
    let mut best: Option<HeaderRow> = None;
    for (index, TextRow { cells, .. }) in rows.iter().enumerate() {
        let has_numbers = has_numbers(cells);
        if let Some(best) = best {
            let is_even = rows[index - 1].cells.len() == cells.len();
            if has_numbers && (best.score > VAGUE_SCORE || is_even) {
                break;
            }
            let is_next = best.index + 1 == index;
            if is_next && is_row_of_units(cells, request) && !cells.iter().any(names_sizes) {
                continue;
            }
        }
        if request.scorer.takes_rows_of_words() && index > first_full(rows) {
            break;
        }
        let score = request.scorer.header_score(cells);
        // "weight,12" is a data row or a setting, unless it names several roles.
        if score > if has_numbers { EXACT_SCORE } else { 0 }
            && best.is_none_or(|best| score >= best.score)
        {
            best = Some(HeaderRow { index, score });
        }
    }
    best
}

/// The first row that is as wide as the next, and so is no title.
fn first_full(rows: &[TextRow]) -> usize {
    let width = |row: &TextRow| row.cells.iter().rposition(|cell| !cell.is_empty());
    let is_full = |pair: &[TextRow]| width(&pair[0]) >= width(&pair[1]).max(Some(1));
    rows.windows(2).position(is_full).unwrap_or(0)
}

/// Whether the headers run down the first column, with an item in each of the others.
pub(crate) fn is_sideways(rows: &[TextRow], request: &Request) -> bool {
    let widths = |field: Field, choice: Option<&str>| -> Vec<usize> {
        let width = |row: &TextRow| {
            let mut filled = row.cells.iter().filter(|cell| !cell.is_empty());
            let head = filled.next()?;
            let is_chosen = choice.is_some_and(|it| same_header(it, head) && !is_number(head));
            let names_field = is_chosen || request.scorer.fit(head, field).is_some();
            (names_field && filled.clone().any(|it| is_number(it))).then(|| filled.count())
        };
        rows.iter().filter_map(width).collect()
    };
    // "length,4" among other names is an item.
    let sizes = widths(Field::Size, request.size_column).into_iter().max();
    let has_counts = !widths(Field::Count, request.count_column).is_empty();
    let is_upright = find_header(rows, request)
        .is_some_and(|it| it.score > VAGUE_SCORE || rows[it.index].cells.len() > 1);
    let is_short = rows.iter().filter(|row| has_numbers(&row.cells)).count() <= MAX_SIDEWAYS_ROWS;
    is_short && !is_upright && sizes.is_some_and(|values| values > 1 || has_counts)
        || !request.expects_headers && is_one_numbered_row(rows)
}

/// Whether it is one row of sizes under headers such as "box 1", "box 2" and "box 3".
fn is_one_numbered_row(rows: &[TextRow]) -> bool {
    let [header, sizes] = rows else { return false };
    let label = usize::from(!is_number(&sizes.cells[0]));
    let headers = header.cells.get(label..).unwrap_or_default();
    let stem =
        headers.first().and_then(|first| first.strip_suffix('1')).filter(|stem| !stem.is_empty());
    stem.is_some_and(|stem| {
        headers.len() > 2
            && !has_numbers(headers)
            && (1..).zip(headers).all(|(number, own)| *own == format!("{stem}{number}"))
    })
}

pub(crate) fn read(grid: &mut impl Grid, reader: &mut Reader) -> Result<()> {
    read_watched(grid, reader, |_| {})
}

/// `on_taken` gets the line of each row that the sink takes.
pub(crate) fn read_watched(
    grid: &mut impl Grid,
    reader: &mut Reader,
    on_taken: impl FnMut(u64),
) -> Result<()> {
    if !is_sideways(&grid.sample(SAMPLE_ROWS), reader.request) {
        return read_upright(grid, reader, on_taken);
    }
    reader.remark(note!(Layout;
        "the headers run down the first column, so each other column was read as [an item]"))?;
    read_upright(&mut transposed(grid)?, reader, on_taken)
}

/// Each column becomes a row, on the line of the grid's first.
fn transposed(grid: &mut impl Grid) -> Result<Rows> {
    let (mut columns, mut rows) = (Rows::new(), 0);
    grid.for_each_row(|line, row| {
        if rows == SAMPLE_ROWS {
            let error = error!(Malformed, "the headers seem to run down the first column, but there are too many";
                "put them in the first row");
            return Err(error.on_line(line));
        }
        columns.resize(columns.len().max(row.width()), (line, Vec::new()));
        for (position, (_, column)) in columns.iter_mut().enumerate() {
            column.resize(rows, Cell::default());
            column.push(row.cell(position).into_owned());
        }
        rows += 1;
        Ok(true)
    })?;
    Ok(columns)
}

fn read_upright<G: Grid>(
    grid: &mut G,
    reader: &mut Reader,
    mut on_taken: impl FnMut(u64),
) -> Result<()> {
    let sample = grid.sample(EVIDENCE_ROWS);
    let mut before_data =
        if sample.is_empty() { 0 } else { send_head(&sample, G::LAYOUT, reader)? };
    grid.for_each_row(|line, row| {
        if let Some(left) = before_data.checked_sub(1) {
            before_data = left;
            return Ok(true);
        }
        if matches!(row, Row::Csv(record) if record.as_slice().as_bytes().contains(&b'\n')) {
            let note = note!(Layout;
                "[line] {}: a quoted cell runs over several lines, which were read as one row", line);
            reader.remark(note.on_line(line))?;
        }
        reader.sink.row(line, row)?.then(|| on_taken(line));
        Ok(true)
    })
}

/// Sends the head of a table that starts with `rows`, and returns how many of them it has taken.
pub(crate) fn send_head(rows: &[TextRow], layout: Layout, reader: &mut Reader) -> Result<usize> {
    let top = &rows[..rows.len().min(SAMPLE_ROWS)];
    let first_data = top.iter().position(|row| has_numbers(&row.cells)).unwrap_or(top.len());
    let last =
        if reader.request.scorer.takes_rows_of_words() { first_full(top) } else { first_data };
    let above_data = first_data.checked_sub(1).map(|it| it.min(last));
    let header = find_header(top, reader.request).map(|it| it.index).or(above_data);
    let (line, taken) = (rows[header.unwrap_or(0)].line, header.map_or(0, |index| index + 1));
    let units = rows.get(taken).map(|row| &row.cells[..]);
    let units = units.filter(|cells| header.is_some() && is_row_of_units(cells, reader.request));
    let width = top.iter().map(|row| row.cells.len()).max().unwrap_or(1);
    let headers = header.map_or_else(|| vec![String::new(); width], |at| rows[at].cells.clone());
    if let Some(titles @ 1..) = header {
        let titles = several(titles, "non-blank line");
        let note = note!(Layout; "the header is on line {}; the {} above it [were] read as a title", line, titles);
        reader.remark(note.on_line(line))?;
    }
    let headers = headers.into_iter().map(Header::from).collect();
    let sample = &rows[taken + usize::from(units.is_some())..];
    let head = Head { layout, fields: &[], headers, sample, units };
    reader.sink.head(head).map(|()| taken).map_err(|error| error.on_line(line))
}
