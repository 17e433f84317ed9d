//! The elements of a list of items, taken one by one: sizes, objects or lists.

use std::borrow::Cow;

use serde_json::value::RawValue;
use windowpack_diagnostic::{Fix, Result, Text, error, note, quoted, text};
use windowpack_units::SizeUnit;
use windowpack_units::number::is_number;

use super::values::{Member, Members, cell, first_element, is_list, is_object};
use super::values::{members, parse, unexpected};
use crate::grid;
use crate::reader::{Fact, Field, Header, Layout, Reader, dotted};
use crate::row::{Cell, CellKind, EVIDENCE_ROWS, Row, SAMPLE_ROWS, TextRow};

/// An object with more keys than this is not taken for an item.
const MAX_KEYS: usize = 1000;
/// Objects within a row may be maps with ever new keys, so only so many of theirs become columns.
const MAX_NESTED_KEYS: usize = 200;
const MAX_NESTING: usize = 4;
/// The header of the keys under which the objects of a map stand.
const KEY: &str = "name (key)";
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
    /// The dotted path to the list.
    collection: String,
    shape: Option<Shape>,
    heads: Vec<Header>,
    nested_keys: usize,
    held: Vec<Held>,
    has_columns: bool,
    /// Keys that an option names, and that no object has had yet.
    awaited: Vec<usize>,
    /// How many sizes a list under a key such as "size" has, if it is one for each resource.
    resources: Option<usize>,
}

impl Elements {
    pub fn at(collection: &str) -> Self {
        Self { collection: collection.into(), ..Self::default() }
    }

    /// `key` is the one that `value` stands under, in a map.
    pub fn push(
        &mut self,
        line: u64,
        key: Option<&str>,
        value: &RawValue,
        reader: &mut Reader,
    ) -> Result<()> {
        let first = if is_object(value) {
            Shape::Objects
        } else if is_list(value) {
            Shape::Lists
        } else {
            Shape::Sizes
        };
        if self.shape.is_none() {
            self.resources = Some(reader.sink.resources()).filter(|&it| it > 0);
        }
        match *self.shape.get_or_insert(first) {
            Shape::Sizes if first != Shape::Sizes || cell(value).text.trim().is_empty() => {
                return Err(unexpected(line, value, "an item with a size"));
            }
            Shape::Sizes => return reader.row(line, &[cell(value)][..]),
            Shape::Sequences if first == Shape::Lists => {
                return reader.row(line, &[cell(value)][..]);
            }
            Shape::Objects => {
                let mut cells = vec![None; self.heads.len()];
                if let Some(key) = key {
                    self.heads.extend(self.heads.is_empty().then(|| KEY.to_owned().into()));
                    cells.resize(self.heads.len(), None);
                    cells[0] = Some(Cell::text(key));
                }
                let members = parse::<Members>(line, value, "an object like the first")?.0;
                let fault = self.add_members("", members, &mut cells, reader);
                fault.map_err(|expected| unexpected(line, value, expected))?;
                if self.has_columns {
                    return push_object(line, cells, reader);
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
                    return reader.row(line, &cells.collect::<Vec<_>>()[..]);
                }
                self.held.push(Held {
                    line,
                    cells: cells.map(|it| Some(it.into_owned())).collect(),
                    length: values.len(),
                });
            }
        }
        // The columns are then chosen. A key that comes later takes a role that is still open.
        let enough = if self.shape == Some(Shape::Objects) { EVIDENCE_ROWS } else { SAMPLE_ROWS };
        if self.held.len() == enough { self.release(reader) } else { Ok(()) }
    }

    pub fn finish(mut self, reader: &mut Reader) -> Result<()> {
        self.release(reader)?;
        self.awaited.first().map_or(Ok(()), |&key| {
            Err(
                error!(NoSuchColumn, "no single column is called {}", quoted(&self.heads[key].text);
                "name one of the objects' keys"),
            )
        })
    }

    /// Puts the values of the record at the path `parent` into `cells`, in the order of the keys seen so
    /// far. The error says what was expected.
    fn add_members<'a>(
        &mut self,
        parent: &str,
        record: Vec<Member<'a>>,
        cells: &mut Vec<Option<Cell<'a>>>,
        reader: &mut Reader,
    ) -> std::result::Result<(), Text> {
        let skips_unused = self.has_columns && !reader.request.keeps_all;
        for Member { key, value } in record {
            let path = if parent.is_empty() {
                key.trim().into()
            } else {
                Cow::from(dotted(parent, key.trim()))
            };
            if let Some(sizes) = self.as_resources(&key, &path, value, reader)? {
                self.add_members(&path, sizes, cells, reader)?;
                continue;
            }
            let known = self.heads.iter().position(|it| it.text.eq_ignore_ascii_case(&path));
            if known.is_none() && is_object(value) {
                let is_within = |&it: &usize| {
                    self.heads[it]
                        .text
                        .get(..path.len())
                        .is_some_and(|it| it.eq_ignore_ascii_case(&path))
                };
                if path.matches('.').count() < MAX_NESTING
                    && (!skips_unused || reader.sink.used().iter().any(is_within))
                {
                    self.add_members(&path, members(value), cells, reader)?;
                }
                continue;
            }
            let position = known.unwrap_or(self.heads.len());
            if known.is_none() {
                let request = reader.request;
                let mut chosen = request.further_columns().chain(request.size_column);
                let is_named = chosen.any(|choice| choice.ends_with(&*path));
                if !parent.is_empty() && !is_named && self.nested_keys >= MAX_NESTED_KEYS {
                    continue;
                } else if position == MAX_KEYS + self.nested_keys {
                    return Err(text!("at most {} different keys", MAX_KEYS));
                }
                self.nested_keys += usize::from(!parent.is_empty());
                self.heads.push(Header::nested(parent, key.trim(), is_list(value)));
                cells.push(None);
                if self.has_columns {
                    let column = Fact::Column(self.heads[position].clone());
                    reader.sink.fact(column).map_err(|error| error.text)?;
                }
            }
            self.heads[position].holds_records |= first_element(value) == Some('{');
            self.awaited.retain(|&it| it != position);
            let cell = match skips_unused && !reader.sink.used().contains(&position) {
                true => Cell::default(),
                // A list in a column of numbers is a mistake, so it must not pass as its length.
                false if is_list(value) && !self.heads[position].is_list => Cell::text(value.get()),
                false => cell(value),
            };
            if cells[position].replace(cell).is_some() && parent.is_empty() {
                return Err(text!("{} only once", quoted(&key)));
            }
        }
        Ok(())
    }

    /// A list of sizes or capacities as the members "1", "2" and so on. The error says what was expected.
    fn as_resources<'a>(
        &mut self,
        key: &str,
        path: &str,
        value: &'a RawValue,
        reader: &Reader,
    ) -> std::result::Result<Option<Vec<Member<'a>>>, Text> {
        let is_stock = reader.request.is_stock;
        let may_be_resources = self.resources.is_some() || is_stock && is_list(value);
        let names = if is_stock { "capacity size" } else { "size sizes" };
        if !may_be_resources || !names.split(' ').any(|it| it.eq_ignore_ascii_case(key.trim())) {
            return Ok(None);
        }
        let values: Vec<&RawValue> = serde_json::from_str(value.get()).unwrap_or_default();
        let was_list = self.heads.iter().any(|it| it.text.strip_prefix(path) == Some(".1"));
        if !is_list(value) && !was_list {
            return Ok(None);
        }
        let wanted = *self.resources.get_or_insert(values.len());
        if values.len() != wanted || values.iter().any(|it| is_list(it) || is_object(it)) {
            return Err(text!("{} number(s) under {}, one for each resource", wanted, quoted(key)));
        }
        let member = |(number, value): (usize, _)| Member { key: number.to_string(), value };
        Ok(Some((1..).zip(values).map(member).collect()))
    }

    /// Chooses the columns by the elements held, and passes those on.
    fn release(&mut self, reader: &mut Reader) -> Result<()> {
        let held = std::mem::take(&mut self.held);
        let Some(first_line) = held.first().map(|it| it.line) else { return Ok(()) };
        let text = |cell: &Option<Cell>| {
            cell.as_ref().map_or(String::new(), |it| it.text.trim().to_owned())
        };
        let sample: Vec<TextRow> = held
            .iter()
            .map(|it| TextRow { line: it.line, cells: it.cells.iter().map(text).collect() })
            .collect();
        self.has_columns = true;
        if self.shape == Some(Shape::Lists) {
            return self.release_lists(held, &sample, reader);
        }
        let within = format!("{}.", self.collection);
        for name in reader.request.further_columns().filter(|it| {
            held.len() == EVIDENCE_ROWS && *it != "none" && !is_number(it) && !it.contains(',')
        }) {
            let name = name.strip_prefix(&within).unwrap_or(name);
            if !self
                .heads
                .iter()
                .any(|it| [&it.text, it.word()].iter().any(|it| it.eq_ignore_ascii_case(name)))
            {
                self.awaited.push(self.heads.len());
                self.heads.push(name.to_owned().into());
            }
        }
        reader
            .head_of_records(self.heads.clone(), &sample)
            .map_err(|error| error.on_line(first_line))?;
        held.into_iter().try_for_each(|it| push_object(it.line, it.cells, reader))
    }

    fn release_lists(
        &mut self,
        held: Vec<Held>,
        sample: &[TextRow],
        reader: &mut Reader,
    ) -> Result<()> {
        let (line, width) = (held[0].line, held[0].length);
        let is_even = held.iter().all(|it| it.length == width);
        let is_text = |cell: &Cell| cell.kind == CellKind::Text;
        let cells = |held: &Held| Vec::from_iter(held.cells.iter().flatten().cloned());
        let rows: Vec<Vec<Cell>> = held.iter().map(cells).collect();
        let all_have = |test: &dyn Fn(&[Cell]) -> bool| rows.iter().all(|row| test(row));
        let has_text = rows[0].iter().any(is_text);
        let has_numbers = Row::Cells(&rows[rows.len() - 1]).cells().any(is_number);
        let choice = reader.request.size_column.filter(|it| **it != self.collection);
        let are_numbers = all_have(&|row| Row::Cells(row).cells().all(is_number));

        let mut before_data = 0;
        if let Some(resources @ 2..) = self.resources.filter(|_| are_numbers) {
            reader.fixed_head(Layout::Separated, &vec![Field::Size; resources])?;
        } else if choice.is_some()
            || has_text && has_numbers && (is_even || !all_have(&|row| row.iter().all(is_text)))
        {
            // In a pair, the quotes tell a name such as "2019" from the size.
            let name = (0..2).find(|&at| {
                all_have(&|row| row.len() == 2 && is_text(&row[at]) && !is_text(&row[1 - at]))
            });
            let has_units = || rows.iter().any(|row| row[1].text.parse::<SizeUnit>().is_ok());
            match name.filter(|_| choice.is_none()) {
                Some(0) => reader.fixed_head(Layout::Separated, &[Field::Name, Field::Size])?,
                Some(_) if !has_units() => {
                    reader.fixed_head(Layout::Separated, &[Field::Size, Field::Name])?
                }
                _ => before_data = grid::send_head(sample, Layout::Separated, reader)?,
            }
        } else if is_even && (1..=MAX_ROW_LIKE).contains(&width) && !has_text {
            let sizes = Fix::set("size-column", 1);
            let with_counts = (width > 1).then(|| sizes.clone().and(Fix::set("count-column", 2)));
            let error = error!(AmbiguousList,
                "each list has {} number(s), which may be columns or the tokens of a sequence", width;
                "{} (and [--count-column 2]) if they are columns", sizes.passed());
            return Err(error.offering(with_counts).on_line(line));
        } else {
            reader.remark(note!(Layout; "took the length of each list as its [size]"))?;
            self.shape = Some(Shape::Sequences);
            return held
                .iter()
                .try_for_each(|it| reader.row(it.line, &[Cell::number(it.length)][..]));
        }
        self.shape = Some(Shape::Rows);
        let mut data = held.iter().zip(&rows).skip(before_data);
        data.try_for_each(|(held, cells)| reader.row(held.line, &cells[..]))
    }
}

fn push_object(line: u64, mut cells: Vec<Option<Cell>>, reader: &mut Reader) -> Result<()> {
    let needed = reader.sink.used().iter().max().map_or(0, |last| last + 1);
    cells.resize(cells.len().max(needed), None);
    let absent = || Cell { text: "".into(), kind: CellKind::Absent };
    reader.row(line, &Vec::from_iter(cells.into_iter().map(|it| it.unwrap_or_else(absent)))[..])
}
