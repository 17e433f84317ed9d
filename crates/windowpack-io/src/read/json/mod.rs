//! JSON: finding the items and the settings in a document.

mod elements;
mod lines;
mod values;

use serde_json::value::RawValue;

use super::collect::Collector;
use super::columns::Columns;
use super::row::{Cell, Row, SAMPLE_ROWS, TextRow};
use super::vocabulary::{Role, Strength, Subject};
use super::{headers, stock};
use crate::Measure;
use crate::error::{ReadError, Result, quoted};
use elements::Elements;
use values::{Lines, Members, cell, invalid, is_list, is_object, unexpected};

pub(super) use lines::{has_lines, read_lines};

/// Keys named in one note.
const MAX_LISTED: usize = 20;
/// Objects around the list of items. Each level is parsed again.
const MAX_DEPTH: usize = 4;

type Member<'a> = (String, &'a RawValue);

struct Reader<'a, 'c, 'o> {
    lines: Lines<'a>,
    collector: &'c mut Collector<'o>,
}

/// Whether the text opens like JSON, and not like a table under a title such as "[Draft]".
/// Records below a comment count too, so that they are refused and not read as a table.
pub(super) fn is_likely(text: &str) -> bool {
    let (mut text, mut has_comment) = (text.trim_start(), false);
    while ["//", "/*", "#"].iter().any(|mark| text.starts_with(mark)) {
        let end = if text.starts_with("/*") { "*/" } else { "\n" };
        (text, has_comment) = (text.split_once(end).map_or("", |it| it.1.trim_start()), true);
    }
    text.strip_prefix(['[', '{']).map(str::trim_start).is_some_and(|rest| {
        let is_value = !rest.starts_with(char::is_alphabetic)
            || rest.starts_with("NaN")
            || rest.starts_with("null");
        if has_comment { rest.starts_with(['"', '{']) } else { is_value }
    })
}

/// With `is_lines`, a single value is one record too.
pub(super) fn read(text: &str, is_lines: bool, collector: &mut Collector) -> Result<()> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values =
        values.collect::<serde_json::Result<Vec<_>>>().map_err(|error| invalid(&error, 0))?;
    let mut reader = Reader { lines: Lines::new(text), collector };
    match values[..] {
        [document] if is_object(document) => reader.document(document, is_lines, 0),
        [items] if is_list(items) => reader.items(items),
        _ => reader.elements(&values),
    }
}

/// The first element of a list, as far as its text shows.
fn first_sign(list: &RawValue) -> Option<char> {
    list.get()[1..].trim_start().chars().next()
}

fn holds_list(object: &RawValue) -> bool {
    is_object(object) && object.get().contains('[')
}

impl<'a> Reader<'a, '_, '_> {
    fn parse<T: serde::Deserialize<'a>>(
        &mut self,
        value: &'a RawValue,
        expected: &str,
    ) -> Result<T> {
        values::parse(self.lines.of(value), value, expected)
    }

    fn unexpected(&mut self, value: &RawValue, expected: &str) -> Box<ReadError> {
        unexpected(self.lines.of(value), value, expected)
    }

    fn setting(&mut self, key: &str, value: &RawValue) -> Result<Option<Measure>> {
        let text = if is_list(value) { value.get().into() } else { cell(value).text };
        let invalid =
            |why: String| ReadError::new(format!("the {key} {} is not valid", quoted(&text)), why);
        let measure = (!text.is_empty()).then(|| text.parse().map_err(invalid)).transpose();
        measure.map_err(|error| error.on_line(self.lines.of(value)))
    }

    fn whole_setting(&mut self, key: &str, value: &RawValue) -> Result<Option<u64>> {
        let whole =
            self.setting(key, value)?.map(|it| it.to_cost().ok().and_then(|it| it.to_u64()));
        whole.map(|it| it.ok_or_else(|| self.unexpected(value, "a whole number"))).transpose()
    }

    /// Takes the settings from an object. Returns its `items`, and its other members.
    fn take_settings(
        &mut self,
        document: &'a RawValue,
    ) -> Result<(Option<&'a RawValue>, Vec<Member<'a>>)> {
        let (mut items, mut rest, mut seen) = (None, Vec::new(), Vec::new());
        let members = self.parse::<Members>(document, "an object")?.0;
        if self.collector.options.subject == Subject::Bins {
            return Ok((None, members));
        }
        let has = |name: &str| members.iter().any(|it| it.0.trim().eq_ignore_ascii_case(name));
        let (has_capacity, has_items) = (has("capacity"), has("items"));
        let lists = members.iter().filter(|it| is_list(it.1)).count();
        // Otherwise "bins" is the list of items, or something that a program has noted.
        let is_stock = |value: &RawValue| {
            is_list(value)
                && (has_items || lists > 1)
                && (!has_capacity || first_sign(value) == Some('{'))
        };
        for (key, value) in members {
            let name = key.trim().to_lowercase().replace(['-', '_', ' '], "");
            match name.as_str() {
                _ if seen.contains(&name) => {
                    return Err(self.unexpected(value, &format!("{} only once", quoted(&key))));
                }
                "capacity" => self.collector.stated.capacity = self.setting(&key, value)?,
                "kerf" => self.collector.stated.kerf = self.setting(&key, value)?,
                "bincost" => {
                    let cost = self.setting(&key, value)?.map(|it| it.to_cost()).transpose();
                    self.collector.stated.bin_cost =
                        cost.map_err(|_| self.unexpected(value, "a cost without a unit"))?;
                }
                "maxitems" => self.collector.stated.max_items = self.whole_setting(&key, value)?,
                "bincount" => self.collector.stated.bin_count = self.whole_setting(&key, value)?,
                "bins" if is_stock(value) => self.bins(value)?,
                "items" => items = Some(value),
                _ => {
                    rest.push((key, value));
                    continue;
                }
            }
            seen.push(name);
        }
        Ok((items, rest))
    }

    fn bins(&mut self, bins: &'a RawValue) -> Result<()> {
        let options = stock::for_bins(self.collector.options);
        let mut collector = Collector::new(&options);
        Reader { lines: self.lines.clone(), collector: &mut collector }.items(bins)?;
        let table = collector.finish_bins()?;
        self.collector.notes.extend(table.notes.iter().map(|note| format!("bins: {note}")));
        self.collector.stated.bins = Some(table.bins);
        Ok(())
    }

    /// An object: one record, settings beside a list of items, columns, or names with sizes.
    fn document(&mut self, document: &'a RawValue, is_lines: bool, depth: usize) -> Result<()> {
        let (items, mut rest) = self.take_settings(document)?;
        let is_flat = |value| is_list(value) && first_sign(value) != Some('[');
        // {"tokens": [5, 3]} alone is a list of sizes.
        let is_sequence = |(key, value): &Member<'a>| {
            is_flat(value)
                && headers::names_tokens(key)
                && (is_lines || key.to_lowercase().ends_with("ids"))
        };
        let lists: Vec<usize> = (0..rest.len()).filter(|&it| is_list(rest[it].1)).collect();
        let subject = self.collector.options.subject;
        let has_size = || {
            rest.iter().any(|(key, _)| {
                subject
                    .rank(key, Role::Size)
                    .is_some_and(|it| !it.is_compound && it.strength != Strength::Weak)
            })
        };
        let nested: Vec<usize> =
            (0..rest.len()).filter(|&it| holds_list(rest[it].1) && depth < MAX_DEPTH).collect();
        if items.is_none() && (rest.iter().any(is_sequence) || lists.is_empty() && has_size()) {
            return self.elements(&[document]);
        }
        let only = |found: &[usize]| Some(found).filter(|it| it.len() == 1).map(|it| it[0]);
        let of_records: Vec<usize> = lists
            .iter()
            .copied()
            .filter(|&it| matches!(first_sign(rest[it].1), Some('{' | '[')))
            .collect();
        let has_column = lists.iter().any(|&it| {
            subject.rank(&rest[it].0, Role::Size).is_some()
                && (lists.len() > 1 || headers::names_tokens(&rest[it].0) && !of_records.is_empty())
        });
        let chosen =
            only(&lists).or(only(&of_records)).or(only(&nested).filter(|_| lists.is_empty()));
        match (items, chosen.filter(|_| !has_column)) {
            (Some(items), _) => {
                self.note_ignored(&rest);
                self.items(items)
            }
            (None, Some(index)) => {
                let (key, value) = rest.remove(index);
                self.note_ignored(&rest);
                self.collector.columns.size_unit = headers::unit(&key);
                if is_list(value) {
                    self.items(value)
                } else {
                    self.document(value, false, depth + 1)
                }
            }
            _ if lists.is_empty() => self.named_sizes(rest),
            _ if !has_column && of_records.len() > 1 => {
                let keys: Vec<String> =
                    of_records.iter().take(MAX_LISTED).map(|&it| quoted(&rest[it].0)).collect();
                Err(ReadError::new(
                    format!("the lists {} could each hold the items", keys.join(", ")),
                    "call the right one \"items\"",
                ))
            }
            _ => {
                let (lists, others): (Vec<_>, Vec<_>) =
                    rest.into_iter().partition(|it| is_list(it.1));
                self.note_ignored(&others);
                self.columns(lists)
            }
        }
    }

    fn note_ignored(&mut self, members: &[Member]) {
        let keys: Vec<String> =
            members.iter().take(MAX_LISTED).map(|(key, _)| quoted(key)).collect();
        self.collector
            .notes
            .extend((!keys.is_empty()).then(|| format!("ignored key(s) {}", keys.join(", "))));
    }

    fn items(&mut self, items: &'a RawValue) -> Result<()> {
        if is_object(items) {
            let members = self.parse::<Members>(items, "an object")?.0;
            return self.named_sizes(members);
        }
        let elements: Vec<&RawValue> = self.parse(items, "an array of items")?;
        self.elements(&elements)
    }

    fn elements(&mut self, values: &[&'a RawValue]) -> Result<()> {
        let mut elements = Elements::default();
        values
            .iter()
            .try_for_each(|value| elements.push(self.lines.of(value), value, self.collector))?;
        elements.finish(self.collector)
    }

    fn named_sizes(&mut self, members: Vec<Member>) -> Result<()> {
        let has_names = self.collector.options.name_column.as_deref() != Some("none");
        self.collector.columns =
            Columns::fixed(if has_names { &[Role::Size, Role::Name] } else { &[Role::Size] });
        members.into_iter().try_for_each(|(name, size)| {
            let row =
                [if is_list(size) { Cell::text(size.get()) } else { cell(size) }, Cell::text(name)];
            self.collector.push_record(self.lines.of(size), &row[..])
        })
    }

    /// Lists of equal length, one for each column.
    fn columns(&mut self, members: Vec<Member<'a>>) -> Result<()> {
        let (headers, values): (Vec<String>, Vec<&RawValue>) = members.into_iter().unzip();
        let columns = values
            .iter()
            .map(|it| self.parse::<Vec<&RawValue>>(it, "an array"))
            .collect::<Result<Vec<_>>>()?;
        let lists: Vec<usize> =
            (0..values.len()).filter(|&it| first_sign(values[it]) == Some('[')).collect();
        let row = |index: usize| -> Vec<Cell> {
            let cell = |(position, value): (usize, Option<&&'a RawValue>)| match value {
                Some(value) if is_list(value) && !lists.contains(&position) => {
                    Cell::text(value.get())
                }
                value => value.map(|it| cell(it)).unwrap_or_default(),
            };
            columns.iter().map(|column| column.get(index)).enumerate().map(cell).collect()
        };
        let (line, longest) =
            (self.lines.of(values[0]), columns.iter().map(Vec::len).max().unwrap_or(0));
        let sample: Vec<TextRow> =
            (0..longest.min(SAMPLE_ROWS)).map(|it| (line, row(it).to_strings())).collect();
        let named = Columns::named(
            headers,
            lists.clone(),
            &sample,
            self.collector.options,
            &mut self.collector.notes,
        );
        self.collector.columns = named.map_err(|error| error.on_line(line))?;

        let sizes = &columns[self.collector.columns.position(Role::Size).unwrap_or(0)];
        let uneven = self.collector.columns.used().find(|&it| columns[it].len() != sizes.len());
        if let Some(uneven) = uneven {
            return Err(self.unexpected(
                values[uneven],
                &format!("{} values, one for each size", sizes.len()),
            ));
        }
        sizes.iter().enumerate().try_for_each(|(index, size)| {
            self.collector.push_record(self.lines.of(size), &row(index)[..])
        })
    }
}
