//! Telling the user which columns were taken on a hint, and which were left.

use super::{Columns, MAX_LISTED};
use crate::read::row::{TextRow, column};
use crate::read::vocabulary::{Role, Strength, Subject};
use crate::read::{ReadOptions, headers};
use crate::units::number::{is_number, is_whole};

/// More different words than this are names, and no groups.
const MAX_HINTED_GROUPS: usize = 12;

impl Columns {
    pub(super) fn note_on_choice(&self, role: Role, positions: &[usize]) -> Option<String> {
        let header = &self.headers[*positions.first()?];
        let is_weak = headers::rank(header, role).is_some_and(|it| it.strength == Strength::Weak);
        let list = self.list(positions);
        match role {
            Role::Group if self.subject == Subject::Items => Some(format!(
                "items that differ in column {list} never share a bin; --group-column none turns that off"
            )),
            Role::Size if is_weak && !self.lists.contains(&positions[0]) => {
                Some(format!("took column {list} as the sizes"))
            }
            _ => None,
        }
    }

    /// Lists the unused columns, and asks after those that look like counts or groups.
    pub(super) fn note_ignored(
        &self,
        sample: &[TextRow],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) {
        let has_content =
            |&it: &usize| !self.headers[it].is_empty() || column(sample, it).next().is_some();
        let ignored: Vec<usize> = self.free().filter(has_content).collect();
        notes.extend(
            (!ignored.is_empty()).then(|| format!("ignored column(s) {}", self.list(&ignored))),
        );
        if self.subject == Subject::Bins {
            return;
        }
        let lacks = |role| self.position(role).is_none() && options.column(role).is_none();
        for &position in ignored.iter().filter(|it| !self.lists.contains(it)).take(MAX_LISTED) {
            let mut cells: Vec<String> = column(sample, position).map(str::to_lowercase).collect();
            let (rows, name, number) = (cells.len(), self.describe(position), position + 1);
            cells.sort();
            cells.dedup();
            if lacks(Role::Count) && rows > 0 && cells.iter().all(|it| is_whole(it)) {
                notes.push(format!("is column {name} the count? If so, pass --count-column {number}; each row now counts once"));
            } else if options.group_column.is_none()
                && (2..rows.min(MAX_HINTED_GROUPS + 1)).contains(&cells.len())
                && !cells.iter().any(|it| is_number(it))
            {
                notes.push(format!("column {name} has a few repeated words; if such items must not share a bin, pass --group-column {number}"));
            }
        }
    }
}
