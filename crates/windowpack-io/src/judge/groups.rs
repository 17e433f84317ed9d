//! Columns that keep pieces apart although no header says "material" or "profile".

use rustc_hash::FxHashMap;
use windowpack_diagnostic::{Code, Edit, Fix, Likelihood, Text, doubt, quoted, text};
use windowpack_spec::vocabulary::{DIMENSIONS, PARTITIONS, REMARKS, SECTIONS, Strength};
use windowpack_spec::{Role, headers};

use super::evidence::{Judge, Rows};
use super::values::cross_section;

/// More different words than this are names, and no groups.
const MAX_LABELS: usize = 12;
/// Up to this many labels are compared in pairs, to find two spellings of one group.
const MAX_COMPARED_LABELS: usize = 50;
/// A longer text is a remark.
const MAX_LABEL_WORDS: usize = 4;
/// The share of the rows that must have a cross-section, or a label.
const MOST: f64 = 0.5;
const NEARLY_ALL: f64 = 0.8;

impl Judge<'_> {
    /// The group of each row so far, in lower case.
    pub(super) fn labels(&self) -> Vec<String> {
        let label = |row: usize| {
            let parts: Vec<&str> =
                self.columns.groups().map(|it| self.values[it].cells[row]).collect();
            parts.join(" / ").to_lowercase()
        };
        (0..self.sizes().cells.len()).map(label).collect()
    }

    /// Whether two rows that may now share a bin differ in the `key` of a column.
    fn parts_rows(&self, position: usize, key: impl Fn(&str) -> Option<String>) -> bool {
        let mut first = FxHashMap::default();
        let keys = self.values[position].cells.iter().map(|cell| key(cell));
        self.labels().into_iter().zip(keys).any(|(label, key)| {
            key.is_some_and(|key| *first.entry(label).or_insert(key.clone()) != key)
        })
    }

    fn holds_sections(&self, position: usize) -> bool {
        let values = &self.values[position];
        let has_plain_numbers = values.numbers.iter().all(Option::is_some);
        !has_plain_numbers && values.mostly(MOST, |cell| cross_section(cell).is_some())
    }

    /// A "section" may be a chapter and a "size" a T-shirt's, so such a column must hold cross-sections.
    pub(super) fn sections_by_values(&mut self) {
        let is_section = |&it: &usize| {
            let is_size = self.columns.rank(it, Role::Size).is_some() && self.rows() == Rows::Cuts;
            (is_size || self.has_word(it, SECTIONS)) && self.holds_sections(it)
        };
        let found = self.weighed().find(is_section);
        let Some(position) =
            found.filter(|_| self.columns.is_guessed(Role::Group) && self.options.takes_groups())
        else {
            return;
        };
        // A stock that names only a material must still match the items of that material.
        let (labels, mut kept_for) = (
            self.labels(),
            self.options.bins.iter().flatten().filter_map(|it| it.group.as_deref()).peekable(),
        );
        let matters = self.values[position].distinct().len() > 1
            || self.columns.position(Role::Group).is_none()
            || !self.is_stock()
                && (self.options.keep_offcuts.is_some() || kept_for.peek().is_some());
        if matters && !kept_for.any(|group| labels.contains(&group.to_lowercase())) {
            self.columns.assign(
                Role::Group,
                position,
                "its header and its values are those of cross-sections",
            );
        }
    }

    /// Whether a column has a few words that recur, as a finish or a colour would.
    fn repeats_words(&self, position: usize) -> bool {
        let values = &self.values[position];
        let labels = values.distinct().len();
        values.is_text()
            && labels <= MAX_LABELS
            && 3 * labels <= 2 * values.cells.len()
            && values.mostly(NEARLY_ALL, |cell| cell.split_whitespace().count() <= MAX_LABEL_WORDS)
            && !self.has_word(position, REMARKS)
    }

    pub(super) fn doubt_groups(&mut self) {
        if !self.options.takes_groups() {
            return;
        }
        let shared = self.shared_columns();
        let is_open = |it: &usize| {
            self.is_open(Role::Group, *it) && shared.iter().all(|own| own.position != *it)
        };
        let (rows, name) = (self.rows(), self.columns.position(Role::Name));
        // A bare "length" or "size" is as often that of a sequence, whose source keeps nothing apart.
        let are_goods = rows != Rows::Data
            && (self.stated_unit().is_some()
                || self.options.kerf.is_some()
                || [Role::Count, Role::Group]
                    .iter()
                    .any(|&it| self.columns.position(it).is_some()));
        let are_bars = matches!(rows, Rows::Cuts | Rows::Unknown);
        let differs = |it: usize| {
            self.parts_rows(it, |cell| Some(cell.to_lowercase()).filter(|it| !it.is_empty()))
        };
        let is_dimension = |&it: &usize| {
            let is_width =
                self.columns.rank(it, Role::Size).is_some_and(|it| it.strength == Strength::Second)
                    && headers::dimensions(self.head(it).word()).len() == 1;
            let is_letter =
                ["w", "b", "t", "h", "d"].contains(&self.head(it).word().to_lowercase().as_str());
            (is_width || is_letter || self.has_word(it, DIMENSIONS))
                && are_bars
                && !self.values[it].is_text()
                && differs(it)
        };
        let dimensions: Vec<usize> = self.weighed().filter(is_open).filter(is_dimension).collect();
        let sections =
            self.weighed().chain(name).filter(is_open).find(|&it| {
                are_bars && self.holds_sections(it) && self.parts_rows(it, cross_section)
            });
        let is_headed = |it: usize| {
            self.has_word(it, PARTITIONS)
                && self.values[it].distinct().len() < self.values[it].cells.len()
        };
        let labels = self.weighed().chain(name.filter(|_| self.columns.has_chance_names));
        let is_in_path = |it: usize| {
            self.head(it).is_in_path && rows == Rows::Cuts && are_goods && self.values[it].is_text()
        };
        let labels = labels.filter(is_open).filter(|&it| {
            ((is_headed(it) || are_goods && self.repeats_words(it)) && differs(it)
                || is_in_path(it))
                && Some(it) != sections
        });
        let mut labels = Vec::from_iter(labels);
        labels.sort_by_key(|&it| (!is_headed(it), self.values[it].distinct().len()));
        let label = labels
            .first()
            .map(|&it| (if is_headed(it) { Likelihood::High } else { Likelihood::Low }, it));
        let open = [sections.as_slice(), &dimensions, &labels].concat();

        if self.columns.is_guessed(Role::Group) {
            self.doubt_spellings(&open);
            self.doubt_needs(self.keeping_open(self.group_by(&[]), &[], &open));
        }
        for own in &shared {
            self.doubt_shared(
                own,
                self.keeping_open(self.group_by(&[own.position]), &[own.position], &open),
            );
        }
        for (likelihood, columns) in
            [(Likelihood::High, sections.as_slice()), (Likelihood::Medium, &dimensions)]
        {
            let [_, others @ ..] = columns else { continue };
            let others = text!(" or in {}", self.columns.list(others)).when(!others.is_empty());
            let question = text!(
                "Are pieces that differ in it{} cut from different stock? They now share [bins].",
                others
            );
            self.doubt_parting(likelihood, columns, &open, question);
        }
        if let Some((likelihood, label)) = label {
            let question = text!("Must rows that differ in it stay apart? They now share [bins].");
            self.doubt_parting(likelihood, &[label], &open, question);
        }
    }

    /// Labels such as "2x4" and "2 x 4", or a cross-section with a remark after it, may mean one group.
    fn doubt_spellings(&mut self, open: &[usize]) {
        let plain = |label: &str| {
            label.to_lowercase().replace(|it: char| it.is_whitespace() || "-_".contains(it), "")
        };
        let are_alike = |a: &str, b: &str| {
            let is_remarked = b.strip_prefix(a).is_some_and(|rest| rest.starts_with(' '));
            a != b && plain(a) == plain(b)
                || is_remarked && cross_section(a).is_some() && cross_section(a) == cross_section(b)
        };
        let found = self.columns.groups().find_map(|position| {
            let labels = self.values[position].distinct();
            let labels = &labels[..labels.len().min(MAX_COMPARED_LABELS)];
            let mut pairs = labels.iter().flat_map(|&a| labels.iter().map(move |&b| [a, b]));
            Some((position, pairs.find(|[a, b]| are_alike(a, b))?))
        });
        let Some((position, [kept, other])) = found else { return };
        let (table, column) = (self.columns.table, position + 1);
        let edit = Edit::Replace { table, column, from: other.into(), to: kept.into() };
        let answers = [
            Fix::new(text!("spell them alike"), [edit]).into(),
            self.keeping_open(self.group_by(&[]), &[], open).passed(),
        ];
        let doubt = doubt!(SpelledApart, Likelihood::Medium,
            "column {} has {} and {}. Are those one [group]? They now stay apart.",
            self.columns.describe(position), quoted(kept), quoted(other); answers);
        self.columns.doubts.push(self.columns.at(position, doubt));
    }

    /// The fix that groups the rows by the present columns and by `more`.
    fn group_by(&self, more: &[usize]) -> Fix {
        self.columns.give(Role::Group, &Vec::from_iter(self.columns.groups().chain(more.to_vec())))
    }

    fn doubt_parting(
        &mut self,
        likelihood: Likelihood,
        positions: &[usize],
        open: &[usize],
        question: Text,
    ) {
        // A no may be "none", which would also end the questions about the stock's columns.
        let shared = self.shared_columns().into_iter().map(|own| own.position);
        let with_shared = Vec::from_iter(open.iter().copied().chain(shared));
        let fixes = [
            self.keeping_open(self.group_by(positions), positions, open),
            self.keeping_open(self.group_by(&[]), positions, &with_shared),
        ];
        self.doubt((Code::MayBeGroups, likelihood), positions[0], question, fixes);
    }
}
