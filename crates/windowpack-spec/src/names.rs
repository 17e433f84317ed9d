//! The names of items.

/// A name for each item, or none at all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// Adds the name of the next item.
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// The name of `item`, unless it has none or an empty one.
    pub fn get(&self, item: usize) -> Option<&str> {
        let end = *self.ends.get(item)?;
        let start = item.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Some(&self.text[start..end]).filter(|name| !name.is_empty())
    }
}

#[doc(hidden)]
impl Names {
    /// Adds the name of `item`, and empty ones for any before it that have none.
    pub fn set_last(&mut self, item: usize, name: &str) {
        self.ends.resize(item, self.text.len());
        self.push(name);
    }

    pub fn contain(&self, sign: char) -> bool {
        self.text.contains(sign)
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// The names in order, empty ones included.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|item| self.get(item).unwrap_or(""))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}
