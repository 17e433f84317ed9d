//! The elements of a list of items, taken one by one: sizes, objects or lists.

use serde_json::value::RawValue;

use super::values::{Members, cell, is_list, is_object, parse, unexpected};
use crate::SizeUnit;
use crate::error::{ReadError, Result, quoted};
use crate::read::collect::Collector;
use crate::read::columns::Columns;
use crate::read::row::{Cell, CellKind, Row, SAMPLE_ROWS, TextRow};
use crate::read::table;
use crate::read::vocabulary::{Role, Subject};
use crate::units::number::is_number;

/// An object with more keys is no item.
const MAX_KEYS: usize = 1000;
/// The columns are chosen after this many elements. A key that comes later takes a role still open.
const HELD_ELEMENTS: usize = 1000;
/// Lists of numbers that are all this short and equally long may be rows, and not sequences.
const MAX_ROW_LIKE: usize = 4;

/// What the first element was, and then all must be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Sizes,
    Objects,
    /// Not yet known to be rows or sequences.
    Lists,
    Rows,
    /// Lists that count by their length.
    Sequences,
}

/// An element that waits for the columns to be chosen. An absent key has no cell.
struct Held {
    line: u64,
    cells: Vec<Option<Cell<'static>>>,
    length: usize,
}

#[derive(Default)]
pub(super) struct Elements {
    shape: Option<Shape>,
    keys: Vec<String>,
    lists: Vec<usize>,
    held: Vec<Held>,
    has_columns: bool,
    /// Keys that an option names, and that no object has had yet.
    awaited: Vec<usize>,
}

impl Elements {
    pub fn push(&mut self, line: u64, value: &RawValue, collector: &mut Collector) -> Result<()> {
        let first = if is_object(value) {
            Shape::Objects
        } else if is_list(value) {
            Shape::Lists
        } else {
            Shape::Sizes
        };
        match *self.shape.get_or_insert(first) {
            Shape::Sizes if first != Shape::Sizes || cell(value).text.trim().is_empty() => {
                return Err(unexpected(line, value, "an item with a size"));
            }
            Shape::Sizes => return collector.push_record(line, &[cell(value)][..]),
            Shape::Sequences if first == Shape::Lists => {
                return collector.push_record(line, &[cell(value)][..]);
            }
            Shape::Objects => {
                let cells = self.by_key(line, value, collector)?;
                if self.has_columns {
                    return push_object(line, cells, collector);
                }
                let cells = cells.into_iter().map(|it| it.map(Cell::into_owned)).collect();
                self.held.push(Held { line, cells, length: 0 });
            }
            shape => {
                let values: Vec<&RawValue> = parse(line, value, "a list like the first")?;
                let cells = values
                    .iter()
                    .take(MAX_KEYS)
                    .map(|it| if is_list(it) { Cell::text(it.get()) } else { cell(it) });
                if shape == Shape::Rows {
                    return push_row(line, &cells.collect::<Vec<_>>(), collector);
                }
                self.held.push(Held {
                    line,
                    cells: cells.map(|it| Some(it.into_owned())).collect(),
                    length: values.len(),
                });
            }
        }
        let enough = if self.shape == Some(Shape::Objects) { HELD_ELEMENTS } else { SAMPLE_ROWS };
        if self.held.len() == enough { self.release(collector) } else { Ok(()) }
    }

    pub fn finish(mut self, collector: &mut Collector) -> Result<()> {
        self.release(collector)?;
        self.awaited.first().map_or(Ok(()), |&key| {
            Err(ReadError::new(
                format!("no single column is called {}", quoted(&self.keys[key])),
                "name one of the objects' keys",
            ))
        })
    }

    /// An object's values, in the order of the keys seen so far.
    fn by_key<'a>(
        &mut self,
        line: u64,
        object: &'a RawValue,
        collector: &mut Collector,
    ) -> Result<Vec<Option<Cell<'a>>>> {
        let mut cells = vec![None; self.keys.len()];
        for (key, value) in parse::<Members>(line, object, "an object like the first")?.0 {
            let known = self.keys.iter().position(|it| it.eq_ignore_ascii_case(key.trim()));
            let position = known.unwrap_or(self.keys.len());
            if position == MAX_KEYS {
                return Err(unexpected(
                    line,
                    object,
                    &format!("at most {MAX_KEYS} different keys"),
                ));
            }
            if known.is_none() {
                self.keys.push(key.trim().to_owned());
                self.lists.extend(is_list(value).then_some(position));
                cells.push(None);
                if self.has_columns {
                    collector.columns.adopt(
                        key.trim(),
                        is_list(value),
                        collector.options,
                        &mut collector.notes,
                    );
                }
            }
            self.awaited.retain(|&it| it != position);
            let cell = match self.has_columns && collector.columns.used().all(|it| it != position) {
                true => Cell::default(),
                // A list among numbers is a mistake, which its length must not hide.
                false if is_list(value) && !self.lists.contains(&position) => {
                    Cell::text(value.get())
                }
                false => cell(value),
            };
            if cells[position].replace(cell).is_some() {
                return Err(unexpected(line, object, &format!("{} only once", quoted(&key))));
            }
        }
        Ok(cells)
    }

    /// Chooses the columns by the elements held, and passes those on.
    fn release(&mut self, collector: &mut Collector) -> Result<()> {
        let held = std::mem::take(&mut self.held);
        let Some(first_line) = held.first().map(|it| it.line) else { return Ok(()) };
        let text = |cell: &Option<Cell>| {
            cell.as_ref().map_or(String::new(), |it| it.text.trim().to_owned())
        };
        let sample: Vec<TextRow> =
            held.iter().map(|it| (it.line, it.cells.iter().map(text).collect())).collect();
        self.has_columns = true;
        if self.shape == Some(Shape::Lists) {
            return self.release_lists(held, &sample, collector);
        }
        let named = Role::ALL
            .into_iter()
            .filter_map(|role| collector.options.column(role).filter(|_| role != Role::Size));
        for name in named.filter(|it| {
            held.len() == HELD_ELEMENTS && *it != "none" && !is_number(it) && !it.contains(',')
        }) {
            if !self.keys.iter().any(|key| key.eq_ignore_ascii_case(name)) {
                self.awaited.push(self.keys.len());
                self.keys.push(name.to_owned());
            }
        }
        let columns = Columns::named(
            self.keys.clone(),
            self.lists.clone(),
            &sample,
            collector.options,
            &mut collector.notes,
        );
        collector.columns = columns.map_err(|error| error.on_line(first_line))?;
        held.into_iter().try_for_each(|it| push_object(it.line, it.cells, collector))
    }

    fn release_lists(
        &mut self,
        held: Vec<Held>,
        sample: &[TextRow],
        collector: &mut Collector,
    ) -> Result<()> {
        let (line, width) = (held[0].line, held[0].length);
        let is_even = held.iter().all(|it| it.length == width);
        let is_text = |cell: &Cell| cell.kind == CellKind::Text;
        let rows: Vec<(u64, usize, Vec<Cell>)> = held
            .into_iter()
            .map(|it| (it.line, it.length, it.cells.into_iter().flatten().collect()))
            .collect();
        let all_have = |test: &dyn Fn(&[Cell]) -> bool| rows.iter().all(|it| test(&it.2));
        let has_text = rows[0].2.iter().any(is_text);
        let has_numbers = rows[rows.len() - 1].2.cells().any(is_number);

        let mut before_data = 0;
        if collector.options.size_column.is_some()
            || has_text && has_numbers && (is_even || !all_have(&|row| row.iter().all(is_text)))
        {
            // In a pair, the quotes tell a name such as "2019" from the size.
            let name = (0..2).find(|&at| {
                all_have(&|row| row.len() == 2 && is_text(&row[at]) && !is_text(&row[1 - at]))
            });
            match name.filter(|_| collector.options.size_column.is_none()) {
                Some(at)
                    if at == 0
                        || !rows.iter().any(|it| it.2[1].text.parse::<SizeUnit>().is_ok()) =>
                {
                    collector.columns = Columns::fixed(&if at == 0 {
                        [Role::Name, Role::Size]
                    } else {
                        [Role::Size, Role::Name]
                    });
                }
                _ => before_data = table::use_header(sample, collector)?,
            }
            self.shape = Some(Shape::Rows);
            return rows[before_data..]
                .iter()
                .try_for_each(|(line, _, row)| push_row(*line, row, collector));
        }
        if is_even && (1..=MAX_ROW_LIKE).contains(&width) && !has_text {
            let cause = format!(
                "each list has {width} number(s), which may be columns or the tokens of a sequence"
            );
            return Err(ReadError::new(
                cause,
                "pass --size-column 1 (and --count-column 2) if they are columns",
            )
            .on_line(line));
        }
        collector.notes.push("took the length of each list as its size".into());
        self.shape = Some(Shape::Sequences);
        rows.iter().try_for_each(|(line, length, _)| {
            collector.push_record(*line, &[Cell::number(length)][..])
        })
    }
}

fn push_row(line: u64, row: &[Cell], collector: &mut Collector) -> Result<()> {
    table::check_width(line, row, collector.columns.headers.len())?;
    collector.push_record(line, row)
}

fn push_object(line: u64, mut cells: Vec<Option<Cell>>, collector: &mut Collector) -> Result<()> {
    // Unlike an empty cell, an absent key means the default.
    if let Some(counts) = collector.columns.position(Role::Count) {
        cells.resize(cells.len().max(counts + 1), None);
        let is_bin = collector.options.subject == Subject::Bins;
        cells[counts].get_or_insert(Cell::text(if is_bin { "" } else { "1" }));
    }
    collector.push_record(
        line,
        &cells.into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>()[..],
    )
}
