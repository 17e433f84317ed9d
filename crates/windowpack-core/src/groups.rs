//! Items that must not share a bin.

use std::collections::HashMap;

/// The group of each item. Items of different groups never share a bin.
///
/// Letter case and outer spaces do not separate groups. They are numbered in order of appearance,
/// and named by their first spelling.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Groups {
    names: Vec<String>,
    of_item: Vec<u32>,
    /// Every spelling seen, and its form in lower case.
    numbers: HashMap<String, u32>,
}

impl Groups {
    /// Puts the next item in the group `name`.
    pub fn push(&mut self, name: &str) {
        let name = name.trim();
        let number = self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = *self.numbers.entry(folded(name)).or_insert(self.names.len() as u32);
            self.names.extend((number as usize == self.names.len()).then(|| name.to_owned()));
            self.numbers.insert(name.to_owned(), number);
            number
        });
        self.of_item.push(number);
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
        self.numbers.get(&folded(name.trim())).map(|&group| group as usize)
    }

    /// The number of items.
    pub fn item_count(&self) -> usize {
        self.of_item.len()
    }
}

/// Through upper case, so that "Fuß" meets "FUSS".
fn folded(name: &str) -> String {
    name.to_uppercase().to_lowercase()
}

impl<S: AsRef<str>> FromIterator<S> for Groups {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut groups = Self::default();
        names.into_iter().for_each(|name| groups.push(name.as_ref()));
        groups
    }
}
