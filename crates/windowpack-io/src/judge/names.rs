//! The column of names, where no header says which it is.

use rustc_hash::FxHashSet;
use windowpack_spec::vocabulary::{IDS, SHIPMENTS};
use windowpack_spec::{Role, headers};

use super::evidence::{Judge, least};

/// A text that is longer than this is a document rather than a name.
const MAX_NAME_BYTES: usize = 300;
/// Shorter numbers may be counts.
const MIN_NAME_DIGITS: usize = 5;

impl Judge<'_> {
    /// A column of labels may be the names too, as when the replicas of each service stay apart. Where
    /// `may_repeat`, it need not tell the rows apart.
    pub(super) fn names_from_labels(&mut self, may_repeat: bool) {
        let may_name = |&position: &usize| {
            let values = &self.values[position];
            let is_filled = values.filled().count() == values.cells.len();
            (values.is_text() || self.columns.rank(position, Role::Name).is_some())
                && is_filled
                && (may_repeat || values.distinct().len() == values.cells.len())
        };
        let labels = [Role::Apart, Role::Together].map(|role| self.columns.position(role));
        let headed = self
            .columns
            .ruled
            .iter()
            .map(|it| it.1)
            .filter(|&it| self.columns.rank(it, Role::Name).is_some());
        let limited =
            self.columns.ruled.iter().filter(|it| it.0 == Role::Label && may_repeat).map(|it| it.1);
        let name = labels.into_iter().flatten().chain(headed).chain(limited).find(may_name);
        if self.columns.position(Role::Name).is_none() && self.columns.is_guessed(Role::Name) {
            self.columns.positions[Role::Name as usize] = name;
        }
    }

    /// The guesses go by which text never repeats, and a row that is added must not change the names.
    pub(super) fn names_from_plan(&mut self) {
        let is_open =
            self.columns.position(Role::Name).is_none() && self.columns.is_guessed(Role::Name);
        let Some(plan) = self.options.earlier.as_ref().filter(|_| is_open && !self.is_stock())
        else {
            return;
        };
        let named = plan.headers.iter().position(|it| it == "name");
        let named = named
            .or_else(|| plan.headers.iter().position(|it| headers::is_word_for(Role::Name, it)));
        let shared = |position: usize| {
            let column = named.or_else(|| {
                plan.headers
                    .iter()
                    .position(|it| headers::are_alike(it, self.head(position).word()))
            })?;
            let mut own = FxHashSet::from_iter(self.values[position].filled());
            let names = plan.rows.iter().filter_map(|(_, row)| row.get(column));
            let found = names.filter(|name| own.remove(name.as_str())).count();
            Some(found).filter(|&found| 2 * found > self.values[position].distinct().len())
        };
        let found = self
            .weighed()
            .filter_map(|position| Some((shared(position)?, position)))
            .max_by_key(|&(found, _)| found);
        found.inspect(|&(_, position)| {
            self.columns.assign(Role::Name, position, "the earlier plan has these names")
        });
    }

    /// Long numbers of one length that never repeat are those of orders or waybills.
    pub(super) fn names_by_numbers(&mut self) {
        let is_name = |&position: &usize| {
            let (values, header) = (&self.values[position], self.head(position).word());
            let digits = values.cells.first().map_or(0, |cell| cell.len());
            let is_code =
                |cell: &&str| cell.len() == digits && cell.bytes().all(|it| it.is_ascii_digit());
            let is_headed = [IDS, SHIPMENTS].iter().any(|list| self.has_word(position, list));
            digits + usize::from(is_headed) >= MIN_NAME_DIGITS
                && values.cells.iter().all(is_code)
                && values.distinct().len() == values.cells.len()
                && (is_headed || Some(position) < self.columns.position(Role::Size))
                && headers::roles_in(self.columns.table, header).is_empty()
                && !headers::names_resource(header)
        };
        let is_wanted = self.columns.position(Role::Name).is_none()
            && self.columns.is_guessed(Role::Name)
            && !self.weighed().any(|it| {
                self.values[it].is_text()
                    && self.values[it].distinct().len() == self.values[it].cells.len()
            });
        let found = self.weighed().find(is_name).filter(|_| is_wanted);
        found.inspect(|&it| {
            self.columns.assign(Role::Name, it, "it holds numbers that never repeat")
        });
    }

    /// Without a header for them, the names are a row's only text, or the one that never repeats.
    pub(super) fn names_by_values(&mut self, has_no_header: bool) {
        if self.columns.position(Role::Name).is_some() || !self.columns.is_guessed(Role::Name) {
            return;
        }
        let is_short =
            |it: &usize| self.values[*it].filled().all(|cell| cell.len() <= MAX_NAME_BYTES);
        let mut texts: Vec<usize> = self
            .weighed()
            .filter(|&it| self.values[it].is_text() && !self.head(it).is_in_path)
            .filter(is_short)
            .collect();
        let mut evidence = "it is the row's only text";
        let never_repeats =
            |it: usize| self.values[it].distinct().len() == self.values[it].cells.len();
        let has_paths = |it: usize| self.values[it].mostly(0.5, |cell| cell.contains(['/', '\\']));
        if texts.len() > 1 {
            texts.retain(|&it| never_repeats(it));
            texts = least(
                texts.into_iter().map(|it| ((self.is_apart(it), !has_paths(it)), it)).collect(),
            );
            evidence = "it is the text that tells the rows apart";
        }
        // If the sizes are the only other column, as from `du`, even a number such as a year is a name.
        let beside = self.weighed().find(|&it| {
            has_no_header
                && !self.head(it).is_in_path
                && self.values[it].filled().next().is_some()
                && !self.numbers_rows(it)
        });
        let name = match texts[..] {
            [only] if beside.is_none_or(|it| it == only || !self.head(it).text.is_empty()) => {
                Some((only, evidence))
            }
            _ => beside.map(|it| (it, "it is the first column beside the sizes")),
        };
        if let Some((position, evidence)) = name {
            self.columns.assign(Role::Name, position, evidence);
            self.columns.has_chance_names = !has_no_header;
        }
    }
}
