//! Items that must not share a bin.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// A soft hyphen, a space without width, the marks of direction, a word joiner and a byte-order mark.
const INVISIBLE: [char; 6] = ['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}'];

/// The group of each item. Items of different groups never share a bin.
///
/// Letter case and spaces do not separate groups, and nor do two ways to encode one letter. They are
/// numbered in order of appearance, and named by their first spelling.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Groups {
    names: Vec<String>,
    of_item: Vec<u32>,
    /// Every spelling seen, and its key.
    numbers: HashMap<String, u32>,
    is_exact: bool,
    /// The first spelling that joined a group of another name.
    merged: Option<String>,
}

impl Groups {
    /// No groups yet. If it `is_exact`, names are compared as they are written, but for outer spaces.
    pub fn new(is_exact: bool) -> Self {
        Self { is_exact, ..Self::default() }
    }

    /// No groups yet, and names are compared as they are here.
    pub(crate) fn alike(&self) -> Self {
        Self::new(self.is_exact)
    }

    /// These groups, and one of `names` for each further item.
    pub fn with(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        names.into_iter().for_each(|name| self.push(name.as_ref()));
        self
    }

    /// Puts the next item in the group `name`.
    pub fn push(&mut self, name: &str) {
        let name = name.trim();
        let number = self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = *self.numbers.entry(self.key(name)).or_insert(self.names.len() as u32);
            self.names.extend((number as usize == self.names.len()).then(|| name.to_owned()));
            self.numbers.insert(name.to_owned(), number);
            number
        });
        self.of_item.push(number);
        if self.merged.is_none() && self.names[number as usize] != name {
            self.merged = Some(name.into());
        }
    }

    /// The name of each group.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of the group of `item`, if it has one.
    pub fn of(&self, item: usize) -> Option<usize> {
        self.of_item.get(item).map(|&group| group as usize)
    }

    /// The number of the group `name`, in any spelling.
    pub fn number(&self, name: &str) -> Option<usize> {
        self.numbers.get(&self.key(name)).map(|&group| group as usize)
    }

    /// The number of items.
    pub fn item_count(&self) -> usize {
        self.of_item.len()
    }

    /// Two spellings that were taken as one group, if there are such.
    #[doc(hidden)]
    pub fn merged(&self) -> Option<[&str; 2]> {
        let other = self.merged.as_ref()?;
        Some([&self.names[self.number(other)?], other])
    }

    /// What is the same in all spellings of `name`.
    #[doc(hidden)]
    pub fn key(&self, name: &str) -> String {
        if self.is_exact {
            return name.trim().into();
        }
        if name.bytes().all(|byte| byte.is_ascii_graphic()) {
            return name.to_ascii_lowercase();
        }
        let plain: String = name.nfkc().filter(|letter| !INVISIBLE.contains(letter)).collect();
        // Through upper case, so that "Fuß" meets "FUSS".
        Vec::from_iter(plain.split_whitespace()).join(" ").to_uppercase().to_lowercase()
    }
}

impl<S: AsRef<str>> FromIterator<S> for Groups {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        Self::default().with(names)
    }
}
