//! JSON values, kept as their text so that numbers stay exact.

use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;
use windowpack_diagnostic::{ReadError, Result, Text, error, quoted};

use crate::row::{Cell, CellKind};

/// An object's members, in order and with any duplicates.
pub(super) struct Members<'a>(pub Vec<Member<'a>>);

#[derive(Clone)]
pub(super) struct Member<'a> {
    pub key: String,
    pub value: &'a RawValue,
}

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
                // Raw keys cannot fail, as one with half of a surrogate pair would as a string.
                std::iter::from_fn(|| map.next_entry::<&RawValue, _>().transpose())
                    .map(|entry| {
                        entry.map(|(key, value)| Member { key: cell(key).text.into_owned(), value })
                    })
                    .collect::<std::result::Result<_, _>>()
                    .map(Members)
            }
        }
        deserializer.deserialize_map(InOrder)
    }
}

/// The members of `value`, or none if it is no object.
pub(super) fn members(value: &RawValue) -> Vec<Member<'_>> {
    serde_json::from_str(value.get()).map_or(Vec::new(), |Members(members)| members)
}

/// How the first element of a list starts, if it has one.
pub(super) fn first_element(list: &RawValue) -> Option<char> {
    list.get().strip_prefix('[')?.trim_start().chars().next().filter(|&it| it != ']')
}

pub(super) fn is_list(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

pub(super) fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

/// A list stands for its length.
pub(super) fn cell(value: &RawValue) -> Cell<'_> {
    let text = value.get();
    match text.as_bytes().first() {
        Some(b'[') => serde_json::from_str::<Vec<IgnoredAny>>(text)
            .map_or(Cell::text(text), |list| Cell::number(list.len())),
        Some(b'"' | b'n') => match serde_json::from_str::<&str>(text) {
            Ok(plain) => Cell::text(plain),
            Err(_) => serde_json::from_str::<Option<String>>(text)
                .map_or(Cell::text(text), |it| Cell::text(it.unwrap_or_default())),
        },
        _ => Cell { text: text.into(), kind: CellKind::Number },
    }
}

pub(super) fn unexpected(line: u64, value: &RawValue, expected: impl Into<Text>) -> Box<ReadError> {
    error!(Malformed, "expected {}, found {}", expected.into(), quoted(value.get()); "correct that value")
        .on_line(line)
}

pub(super) fn parse<'a, T: Deserialize<'a>>(
    line: u64,
    value: &'a RawValue,
    expected: &str,
) -> Result<T> {
    serde_json::from_str(value.get()).map_err(|_| unexpected(line, value, expected))
}

/// `lines_before` are those before the text that `error` is about.
pub(super) fn invalid(error: &serde_json::Error, lines_before: u64) -> Box<ReadError> {
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or("");
    error!(Damaged, "invalid JSON: {} at column {}", cause, error.column();
        "correct it; JSON has no comments, trailing commas or NaN")
    .on_line(lines_before + error.line() as u64)
}

/// The lines on which the values of one text start.
pub(super) struct Lines<'a> {
    text: &'a str,
    /// The last offset that was asked for, and its line.
    offset: usize,
    line: u64,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub fn of(&mut self, value: &RawValue) -> u64 {
        let offset = value.get().as_ptr() as usize - self.text.as_ptr() as usize;
        let (from, line) = if self.offset <= offset { (self.offset, self.line) } else { (0, 1) };
        (self.offset, self.line) =
            (offset, line + self.text[from..offset].matches('\n').count() as u64);
        self.line
    }
}
