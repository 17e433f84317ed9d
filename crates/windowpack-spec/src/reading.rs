//! How an input was understood.

use std::fmt;

use windowpack_diagnostic::{Diagnostic, Level, Remark, Table, counted, printable, quoted};
use windowpack_units::Dimension;

use crate::headers;
use crate::role::Role;
use crate::vocabulary::DATA;

/// More doubts would bury the one that matters.
const MAX_DOUBTS: usize = 3;
/// Unused columns that the summary names.
const MAX_UNUSED: usize = 8;

/// A column, and what it was taken for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its header, or its dotted path in nested data. It is empty if there is none.
    pub header: String,
    /// `None` if the column is not used.
    pub role: Option<Role>,
    /// Why it has that role or none, in words. It is empty if nothing spoke for a role.
    pub evidence: String,
    /// The name of the resource that it gives, if it has one.
    pub resource: Option<String>,
}

/// Another plausible reading that would change the plan. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// The index in [`Reading::columns`] of the column that it is about, if it is about one.
    pub column: Option<usize>,
    /// What may be meant instead, and what that would change.
    pub question: String,
    /// What to do if that is meant, such as `pass --count-column Rolls`.
    pub if_so: String,
    /// What confirms the present reading, so that the doubt is not raised again.
    pub if_not: String,
    diagnostic: Remark,
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} If so, {}; if not, {}", self.question, self.if_so, self.if_not)
    }
}

/// How an input was understood. It prints as one line: the rows, the pieces and each role's column.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The name of the file, or of several.
    pub source: String,
    /// The rows that were read as items, or as kinds of bin.
    pub rows: usize,
    /// The items with their copies, or the bins that have a count.
    pub pieces: u64,
    /// The dotted path to the rows in a JSON document. It is empty if they are the whole of it.
    pub collection: String,
    /// Every column in order; of several files, those of the first.
    pub columns: Vec<Column>,
    /// What the reader assumed or passed over.
    pub notes: Vec<String>,
    /// At most three, the likeliest first.
    pub doubts: Vec<Doubt>,
    /// The notes and all doubts as values, of which `notes` and `doubts` are the words.
    pub diagnostics: Vec<Diagnostic>,
    #[doc(hidden)]
    pub table: Table,
    /// Whether the format has no columns to choose from, as a list or a map from name to size.
    #[doc(hidden)]
    pub has_fixed_roles: bool,
}

impl Reading {
    /// Adds `doubts`, such as those about a stock, and keeps the three likeliest of all.
    pub fn add_doubts(&mut self, doubts: impl IntoIterator<Item = Doubt>) {
        for doubt in doubts {
            if !self.diagnostics.contains(&doubt.diagnostic) {
                self.diagnostics.push(*doubt.diagnostic.clone());
            }
            if self.doubts.iter().all(|known| known.if_so != doubt.if_so) {
                self.doubts.push(doubt);
            }
        }
        self.diagnostics.sort_by_key(|it| (it.level == Level::Doubt).then_some(it.likelihood));
        self.doubts.sort_by_key(|doubt| doubt.diagnostic.likelihood);
        self.doubts.truncate(MAX_DOUBTS);
    }
}

#[doc(hidden)]
impl Reading {
    /// Adds notes and doubts. Those about the other table say so in their words.
    pub fn add(&mut self, remarks: impl IntoIterator<Item = Remark>) {
        let mut doubts = Vec::new();
        for diagnostic in remarks {
            let Diagnostic { at, text, remedy, otherwise, level, .. } = &*diagnostic;
            let file =
                (at.table != self.table).then(|| printable(at.file.as_deref().unwrap_or("stock")));
            let [text, if_so, if_not] = [text, remedy, otherwise].map(|text| text.render());
            if *level == Level::Doubt {
                let question = file.map_or(text.clone(), |file| format!("in {file}, {text}"));
                let column = at.column.map(|number| number - 1);
                doubts.push(Doubt { column, question, if_so, if_not, diagnostic });
            } else {
                self.notes.push(file.map_or(text.clone(), |file| format!("{file}: {text}")));
                self.diagnostics.push(*diagnostic);
            }
        }
        self.add_doubts(doubts);
    }

    /// The notes and then the doubts, for a program that shows one list.
    pub fn remarks(&self) -> Vec<String> {
        self.notes.iter().cloned().chain(self.doubts.iter().map(Doubt::to_string)).collect()
    }

    /// Whether the columns are those of a cut list: parts with names, counts, and a length or a width.
    pub fn is_cut_list(&self) -> bool {
        let header =
            |role| self.columns.iter().find(|it| it.role == Some(role)).map(|it| &it.header);
        let is_length = |it: &String| headers::dimensions(it).contains(&Dimension::Length);
        header(Role::Size).is_some_and(is_length)
            && header(Role::Name).and(header(Role::Count)).is_some()
            && !self.columns.iter().any(|it| headers::has_word(&it.header, DATA))
    }

    fn labels(&self, role: Option<Role>) -> Vec<String> {
        let columns = (1..).zip(&self.columns).filter(|(_, column)| column.role == role);
        let label = |(number, column): (usize, &Column)| match column.header.as_str() {
            "" if self.has_fixed_roles => "by the format".into(),
            "" => format!("column {number}"),
            header => quoted(header).render(),
        };
        let mut labels: Vec<String> = columns.map(label).collect();
        labels.dedup_by(|left, right| self.has_fixed_roles && left == right);
        labels
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.source, counted(self.rows as u64, "row"))?;
        if !self.collection.is_empty() {
            write!(out, " under {}", quoted(&self.collection).render())?;
        }
        if self.table == Table::Items {
            write!(out, ", {}", counted(self.pieces, "piece"))?;
        }
        for role in Role::ALL {
            let labels = self.labels(Some(role));
            if !labels.is_empty() {
                write!(out, "; {}: {}", role.noun_in(self.table), labels.join(", "))?;
            }
        }
        let mut unused = self.labels(None);
        if let Some(more @ 2..) = unused.len().checked_sub(MAX_UNUSED) {
            unused.splice(MAX_UNUSED.., [format!("and {more} more")]);
        }
        if unused.is_empty() { Ok(()) } else { write!(out, "; not used: {}", unused.join(", ")) }
    }
}
