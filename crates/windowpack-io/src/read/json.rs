//! JSON and JSON Lines. Numbers are read from their text, so they stay exact.

use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Measure;
use super::collect::Collector;
use super::columns::{Columns, Role};
use super::row::{Cell, Row};
use crate::error::{ReadError, Result, quoted};

const MAX_KEYS: usize = 1000;

/// An object's members, in order and with any duplicates.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct InOrder;
        impl<'de> Visitor<'de> for InOrder {
            type Value = Members<'de>;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(
                self,
                mut map: A,
            ) -> std::result::Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose())
                    .collect::<std::result::Result<_, _>>()
                    .map(Members)
            }
        }
        deserializer.deserialize_map(InOrder)
    }
}

struct Reader<'a, 'c, 'o> {
    text: &'a str,
    collector: &'c mut Collector<'o>,
    /// The last offset whose line was asked for, and that line.
    cursor: (usize, u64),
}

/// Whether the text opens like JSON, and not like a table under a title such as "[Draft]".
pub(super) fn is_likely(text: &str) -> bool {
    let after = text.trim_start().strip_prefix(['[', '{']).map(str::trim_start);
    after.is_some_and(|rest| {
        !rest.starts_with(char::is_alphabetic)
            || rest.starts_with("NaN")
            || rest.starts_with("null")
    })
}

fn opens_with(value: &RawValue, bracket: char) -> bool {
    value.get().starts_with(bracket)
}

fn cell(value: &RawValue) -> Cell<'_> {
    let is_text = value.get().starts_with(['"', 'n']);
    match is_text.then(|| serde_json::from_str::<Option<String>>(value.get()).ok()).flatten() {
        Some(text) => Cell { text: text.unwrap_or_default().into(), is_number: false },
        None => Cell { text: value.get().into(), is_number: true },
    }
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<()> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values = values.collect::<serde_json::Result<Vec<_>>>().map_err(|error| {
        ReadError::new(
            format!("invalid JSON: {error}"),
            "correct it; JSON has no comments, trailing commas or NaN",
        )
        .on_line(error.line() as u64)
    })?;
    let mut reader = Reader { text, collector, cursor: (0, 1) };
    match values[..] {
        [document] if opens_with(document, '{') => reader.document(document),
        [items] if opens_with(items, '[') => reader.items(items),
        _ => reader.elements(&values),
    }
}

impl<'a> Reader<'a, '_, '_> {
    fn line(&mut self, value: &RawValue) -> u64 {
        let offset = value.get().as_ptr() as usize - self.text.as_ptr() as usize;
        let (from, line) = if self.cursor.0 <= offset { self.cursor } else { (0, 1) };
        self.cursor = (offset, line + self.text[from..offset].matches('\n').count() as u64);
        self.cursor.1
    }

    fn parse<T: Deserialize<'a>>(&mut self, value: &'a RawValue, expected: &str) -> Result<T> {
        serde_json::from_str(value.get()).map_err(|_| self.unexpected(value, expected))
    }

    fn unexpected(&mut self, value: &RawValue, expected: &str) -> Box<ReadError> {
        ReadError::new(
            format!("expected {expected}, found {}", quoted(value.get())),
            "correct that value",
        )
        .on_line(self.line(value))
    }

    fn push(&mut self, value: &RawValue, row: &[Cell]) -> Result<()> {
        let line = self.line(value);
        if row.is_blank() {
            return Err(self.unexpected(value, "an item with a size"));
        }
        self.collector.push(line, row)
    }

    fn setting(&mut self, key: &str, value: &RawValue) -> Result<Option<Measure>> {
        let cell = cell(value);
        let invalid = |why: String| {
            ReadError::new(format!("the {key} {} is not valid", quoted(&cell.text)), why)
        };
        let measure =
            (!cell.text.is_empty()).then(|| cell.text.parse().map_err(invalid)).transpose();
        measure.map_err(|error| error.on_line(self.line(value)))
    }

    /// An object: settings beside a list of items, columns of equal length, or names with sizes.
    fn document(&mut self, document: &'a RawValue) -> Result<()> {
        let (mut items, mut rest, mut seen) = (None, Vec::new(), Vec::new());
        for (key, value) in self.parse::<Members>(document, "an object")?.0 {
            let name = key.trim().to_lowercase().replace(['-', '_', ' '], "");
            match name.as_str() {
                _ if seen.contains(&name) => {
                    return Err(self.unexpected(value, &format!("{} only once", quoted(&key))));
                }
                "capacity" => self.collector.stated.capacity = self.setting(&key, value)?,
                "kerf" => self.collector.stated.kerf = self.setting(&key, value)?,
                "bincost" => {
                    self.collector.stated.bin_cost = self.setting(&key, value)?.map(|it| it.value)
                }
                "maxitems" => {
                    let limit = self.setting(&key, value)?.map(|it| it.value.to_u64());
                    self.collector.stated.max_items = limit
                        .map(|it| it.ok_or_else(|| self.unexpected(value, "a whole number")))
                        .transpose()?;
                }
                "items" => items = Some(value),
                _ => {
                    rest.push((key, value));
                    continue;
                }
            }
            seen.push(name);
        }
        let (arrays, others): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|(_, value)| items.is_none() && opens_with(value, '['));
        if items.is_none() && arrays.is_empty() {
            let is_item = others.iter().any(|(key, _)| Role::of(key) == Some((Role::Size, 0)));
            return if is_item { self.elements(&[document]) } else { self.named_sizes(others) };
        }
        let ignored: Vec<String> = others.iter().take(20).map(|(key, _)| quoted(key)).collect();
        self.collector.notes.extend(
            (!ignored.is_empty()).then(|| format!("ignored key(s) {}", ignored.join(", "))),
        );
        match (items, &arrays[..]) {
            (Some(items), _) => self.items(items),
            (None, [(_, only)]) => self.items(only),
            _ => self.columns(arrays),
        }
    }

    fn items(&mut self, items: &'a RawValue) -> Result<()> {
        if opens_with(items, '{') {
            let members = self.parse::<Members>(items, "an object")?.0;
            return self.named_sizes(members);
        }
        let elements: Vec<&RawValue> = self.parse(items, "an array of items")?;
        self.elements(&elements)
    }

    fn named_sizes(&mut self, members: Vec<(String, &RawValue)>) -> Result<()> {
        self.collector.columns = Columns::fixed(&[Role::Name, Role::Size]);
        members.into_iter().try_for_each(|(name, size)| {
            self.push(size, &[Cell { text: name.into(), is_number: false }, cell(size)])
        })
    }

    fn use_headers(&mut self, headers: Vec<String>, first: &RawValue) -> Result<()> {
        let columns =
            Columns::named(headers, &[], self.collector.options, &mut self.collector.notes);
        self.collector.columns = columns.map_err(|error| error.on_line(self.line(first)))?;
        Ok(())
    }

    fn columns(&mut self, arrays: Vec<(String, &'a RawValue)>) -> Result<()> {
        let (headers, values): (Vec<String>, Vec<&RawValue>) = arrays.into_iter().unzip();
        self.use_headers(headers, values[0])?;
        let columns = values
            .iter()
            .map(|it| self.parse::<Vec<&RawValue>>(it, "an array"))
            .collect::<Result<Vec<_>>>()?;
        let used = Role::ALL.map(|role| self.collector.columns.position(role));
        let sizes = &columns[used[Role::Size as usize].unwrap_or(0)];
        if let Some(uneven) =
            used.into_iter().flatten().find(|&it| columns[it].len() != sizes.len())
        {
            return Err(self.unexpected(
                values[uneven],
                &format!("{} values, one for each size", sizes.len()),
            ));
        }
        sizes.iter().enumerate().try_for_each(|(index, size)| {
            let row: Vec<Cell> = columns
                .iter()
                .map(|it| it.get(index).map(|it| cell(it)).unwrap_or_default())
                .collect();
            self.push(size, &row)
        })
    }

    /// Sizes, or objects whose keys are the columns.
    fn elements(&mut self, elements: &[&'a RawValue]) -> Result<()> {
        if !elements.first().is_some_and(|first| opens_with(first, '{')) {
            return elements.iter().try_for_each(|size| self.push(size, &[cell(size)]));
        }
        let mut headers: Vec<String> = Vec::new();
        let position = |headers: &[String], key: &str| {
            headers.iter().position(|it| it.eq_ignore_ascii_case(key.trim()))
        };
        for element in elements {
            for (key, _) in self.parse::<Members>(element, "an object like the first")?.0 {
                headers.extend(position(&headers, &key).is_none().then(|| key.trim().to_owned()));
                if headers.len() > MAX_KEYS {
                    return Err(
                        self.unexpected(element, &format!("at most {MAX_KEYS} different keys"))
                    );
                }
            }
        }
        self.use_headers(headers.clone(), elements[0])?;
        let counts = self.collector.columns.position(Role::Count);
        elements.iter().try_for_each(|element| {
            let mut row = vec![None; headers.len()];
            for (key, value) in self.parse::<Members>(element, "an object")?.0 {
                if position(&headers, &key).is_some_and(|it| row[it].replace(cell(value)).is_some())
                {
                    return Err(self.unexpected(element, &format!("{} only once", quoted(&key))));
                }
            }
            // Unlike an empty cell, an absent key means the default.
            if let Some(counts) = counts {
                row[counts].get_or_insert(Cell { text: "1".into(), is_number: true });
            }
            self.push(element, &row.into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>())
        })
    }
}
