//! The rows of all files together: where each came from, and which add nothing or add something twice.

use rustc_hash::{FxHashMap, FxHashSet};
use windowpack_core::{Groups, Item, Quantity};
use windowpack_diagnostic::{Fix, Likelihood, ReadError, Remark, Result, Text};
use windowpack_diagnostic::{doubt, error, note, quoted, several, text};

use windowpack_spec::{Names, Origin, Role, Spec, TotalRows};
use windowpack_units::Notation;

use crate::source::Source;
use crate::sums::{self, Sum};
use crate::totals::Summand;
use crate::{labels, listed};

const SEPARATORS: [char; 2] = ['/', '\\'];

/// The files of the items.
#[derive(Default)]
pub(crate) struct Files {
    pub sources: Vec<Source>,
    /// A second spelling of a test's name, by its file.
    pub other_names: Names,
    /// Once the listed names have replaced the rows: the first row of each, if it has one.
    origins: Option<Vec<Option<usize>>>,
}

impl Origin for Files {
    fn locate(
        &self,
        error: Box<ReadError>,
        item: Option<usize>,
        column: Option<(Role, usize)>,
    ) -> Box<ReadError> {
        let row = item.and_then(|item| self.origins.as_ref().map_or(Some(item), |rows| rows[item]));
        let (source, columns) = (self.source_of(row.unwrap_or(0)), &self.source_of(0).columns);
        // Without a row, the column is at fault only if its header has a say.
        let has_say =
            item.is_none() && (columns.unit_of(0).is_some() || !columns.resources.is_empty());
        if row.is_some() || has_say { source.locate(error, row, column) } else { error }
    }

    fn review(&mut self, spec: &mut Spec, notation: &mut Notation) -> Result<()> {
        let summand = |row: usize| Summand {
            size: spec.items[row].size().to_f64(),
            count: spec.items[row].count() as f64,
        };
        for source in &mut self.sources {
            source.review_totals(summand, notation, spec.options.total_rows)?;
        }
        self.note_idle_rows(spec);
        self.review_sums(spec, notation);
        self.note_empty_group(spec);
        labels::read_pairs(spec, &self.source_of(0).columns);
        self.refuse_nested_folders(spec, notation)?;
        self.origins = listed::keep_listed(spec, &self.other_names, notation)?;
        labels::note_placeholders(spec);
        labels::note_idle_rules(spec);
        labels::drop_single_group(spec);
        Ok(())
    }
}

impl Files {
    /// The file that has `row`, or the last.
    pub fn source_of(&self, row: usize) -> &Source {
        &self.sources[self.sources.partition_point(|source| source.first_row <= row) - 1]
    }

    /// The remark that `word` makes of the place of `row`, such as "line 3".
    fn about(&self, row: usize, word: impl FnOnce(Text) -> Remark) -> Remark {
        let Source { name, lines, first_row, .. } = self.source_of(row);
        let (line, file) =
            (lines[row - first_row], text!(" of {}", name).when(self.sources.len() > 1));
        word(text!("[line] {}{}", line, file)).on_line(line.into()).in_file(name)
    }

    fn note_idle_rows(&self, Spec { items, remarks, .. }: &mut Spec) {
        let mut unordered = (0..items.len()).filter(|&row| items[row].count() == 0);
        remarks.extend(unordered.next().map(|first| {
            let rows = several(1 + unordered.count(), "row");
            self.about(first, |place| note!(PassedOver; "left out {} with a [count] of 0, [the first on] {}", rows, place))
        }));
    }

    fn note_empty_group(&self, Spec { items, groups, remarks, .. }: &mut Spec) {
        let unnamed =
            groups.names().iter().position(String::is_empty).filter(|_| groups.names().len() > 1);
        let first =
            unnamed.and_then(|group| (0..items.len()).find(|&row| groups.of(row) == Some(group)));
        remarks.extend(first.map(|first| self.about(first, |place| note!(EmptyGroup;
            "{}: the [group] is empty; all such rows form one [group], so fill it in if they differ", place))));
    }

    /// Leaves out the rows that sum those above whatever their label, or asks about them.
    fn review_sums(&self, spec: &mut Spec, notation: &Notation) {
        let (policy, mut totals) = (spec.options.total_rows, FxHashSet::default());
        for source in self.sources.iter().filter(|it| it.may_have_sums && policy != TotalRows::Keep)
        {
            for Sum { row, is_sure } in sums::find(spec, source, notation) {
                spec.remarks.push(if is_sure || policy == TotalRows::Skip {
let zeros = spec.items[row].sizes().iter().map(|_| Quantity::ZERO);
spec.items[row] = Item::of_sizes(zeros).with_count(0);
totals.insert(row);
self.about(row, |place| note!(PassedOver; "{}: left out a total, which is the sum of the rows above; if it is [an item], {}", place, Fix::set("total-rows", "keep").passed()))
} else {
self.about(row, |place| doubt!(MayBeTotalRow, Likelihood::Medium,
                "the [size] on {} is the sum of all above. Is it a total? It is now packed as [an item].", place;
                ["skip", "keep"].map(|policy| Fix::set("total-rows", policy).passed()))) });
            }
        }
        // The cell of a total names no group, so the row joins that of the row above.
        if !totals.is_empty() {
            let Spec { groups, options, .. } = spec;
            let group = |row: usize| groups.of((0..=row).rfind(|above| !totals.contains(above))?);
            let names =
                (0..groups.item_count()).filter_map(group).map(|group| &groups.names()[group]);
            *groups = Groups::new(options.exact_labels).with(names);
        }
    }

    /// A folder that is listed beside something within it would be packed twice.
    fn refuse_nested_folders(
        &self,
        Spec { items, names, .. }: &Spec,
        notation: &Notation,
    ) -> Result<()> {
        let columns = &self.source_of(0).columns;
        let may_be_paths = columns.position(Role::Count).is_none()
            && !columns.has_chance_names
            && (notation.unit().is_none() || notation.is_in_bytes())
            && SEPARATORS.iter().any(|&separator| names.contain(separator));
        let Some((folder, inside)) = may_be_paths.then(|| nested(items, names)).flatten() else {
            return Ok(());
        };
        let [outer, inner] = [folder, inside].map(|item| quoted(names.get(item).unwrap_or("")));
        let error = error!(NestedFolder,
            "the folder {} is listed beside {}, which it contains, so that would be packed twice", outer, inner;
            "list one level only, as `du -s *` does, or {} if these are no paths", columns.give(Role::Name, &[]).passed());
        Err(self.locate(error, Some(folder), Some((Role::Name, 0))))
    }
}

/// A folder, and an item within it.
fn nested(items: &[Item], names: &Names) -> Option<(usize, usize)> {
    let paths = || names.iter().map(|name| name.trim_end_matches(SEPARATORS)).enumerate();
    let mut contents = FxHashMap::<&str, usize>::default();
    for (item, mut path) in paths() {
        while let Some((folder, _)) = path.rsplit_once(SEPARATORS)
            && !contents.contains_key(folder)
        {
            contents.insert(folder, item);
            path = folder;
        }
    }
    // A part may be called "door/left" beside a smaller "door", but a folder is never the smaller.
    paths().filter(|&(item, _)| names.get(item).is_some()).find_map(|(item, path)| {
        let inside = *contents.get(path)?;
        (items[item].size() >= items[inside].size()).then_some((item, inside))
    })
}
