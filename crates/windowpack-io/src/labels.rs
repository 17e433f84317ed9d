//! The groups and the labels of the items, once all rows are there.

use rustc_hash::{FxHashMap, FxHashSet};
use windowpack_core::Groups;
use windowpack_diagnostic::{Fix, Likelihood, Result, Table, doubt, note, quoted, several};
use windowpack_spec::headers::has_word;
use windowpack_spec::supply::{Parts, match_groups};
use windowpack_spec::vocabulary::{PARTNERS, PLACEHOLDERS};
use windowpack_spec::{Names, Role, RuleCells, Spec};
use windowpack_table::row::SAMPLE_ROWS;

use crate::columns::Columns;

/// Matches the groups that the bins name with those of the items.
pub(crate) fn supply_groups(Spec { options, groups, .. }: &mut Spec, parts: &Parts) -> Result<()> {
    let is_ignored = options.column(Role::Group) == Some("none") && groups.item_count() == 0;
    let of_stock = options.for_table(Table::Stock);
    let is_unreached = of_stock.group_column.as_deref() == Some("none");
    if let Some(bins) = &mut options.bins {
        bins.iter_mut().for_each(|bin| _ = bin.group.take_if(|_| is_ignored));
        if !is_unreached {
            match_groups(bins, groups, parts, &of_stock.unused_columns)?;
        }
    }
    Ok(())
}

/// A single material keeps nothing apart, so it is dropped unless the bins or the offcuts need it.
pub(crate) fn drop_single_group(Spec { options, groups, .. }: &mut Spec) {
    if let [only] = groups.names()
        && options.group_column.is_none()
        && options.bins.iter().flatten().all(|bin| bin.group.is_none())
        && (options.keep_offcuts.is_none() || only.is_empty())
    {
        *groups = Groups::new(options.exact_labels);
    }
}

/// A cell that looks like "no label" would tie all its rows together.
pub(crate) fn note_placeholders(Spec { placement, remarks, .. }: &mut Spec) {
    for (rule, labels) in [("together", &placement.together), ("apart", &placement.apart)] {
        let is_placeholder =
            |label: &&str| PLACEHOLDERS.iter().any(|it| label.eq_ignore_ascii_case(it));
        let Some(label) = labels.iter().find(is_placeholder) else { continue };
        let rows =
            several(labels.iter().filter(|it| it.eq_ignore_ascii_case(label)).count(), "row");
        remarks.push(note!(PlaceholderLabel;
            "{} is taken as a label, which keeps {} {}; only an empty cell is free", quoted(label), rows, rule));
    }
}

/// The names in a cell that may list several.
pub(crate) fn listed_in(cell: &str) -> impl Iterator<Item = &str> + Clone {
    cell.split([',', ';', '|']).map(str::trim).filter(|name| !name.is_empty())
}

struct Pairs<'a> {
    /// Each row with each that its cell names.
    pairs: Vec<(usize, usize)>,
    /// The first name that no row has.
    unknown: Option<&'a str>,
    /// Whether they could as well be labels: no cell lists several, and two rows have the same.
    may_be_labels: bool,
}

/// `None` unless most of the `cells` name rows, and none its own.
fn pairs_in<'a>(cells: &'a Names, names: &Names, is_exact: bool) -> Option<Pairs<'a>> {
    // Labels are far more common, and the first cells show them before all names are indexed.
    let first = cells.iter().filter(|cell| !cell.is_empty()).take(SAMPLE_ROWS);
    let first = Groups::new(is_exact).with(first.flat_map(|cell| listed_in(cell).chain([cell])));
    names.iter().take_while(|_| first.item_count() > 0).find_map(|name| first.number(name))?;
    let (names, mut rows) =
        (Groups::new(is_exact).with(names.iter()), FxHashMap::<usize, Vec<usize>>::default());
    (0..names.item_count())
        .for_each(|row| rows.entry(names.of(row).unwrap_or(0)).or_default().push(row));
    let (mut has_lists, mut repeats, mut seen) = (false, false, FxHashSet::default());
    let (mut pairs, mut known, mut unknown) = (Vec::new(), 0, Vec::new());
    for (row, cell) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let listed =
            if names.number(cell).is_some() { vec![cell] } else { listed_in(cell).collect() };
        has_lists |= listed.len() > 1;
        repeats |= !seen.insert(cell);
        for name in listed {
            match names.number(name) {
                Some(number) if names.of(row) == Some(number) => return None,
                Some(number) => {
                    pairs.extend(rows[&number].iter().map(|&other| (row, other)));
                    known += 1;
                }
                None if PLACEHOLDERS.contains(&&*name.to_lowercase()) => {}
                None => unknown.push(name),
            }
        }
    }
    (known > 0 && known >= unknown.len()).then(|| Pairs {
        pairs,
        unknown: unknown.first().copied(),
        may_be_labels: repeats && !has_lists,
    })
}

/// One label for the rows that `pairs` join, directly or through others.
fn joined(pairs: &[(usize, usize)], names: &Names, rows: usize) -> Names {
    let mut parents = Vec::from_iter(0..rows);
    let root = |parents: &mut [usize], mut row: usize| {
        while parents[row] != row {
            (parents[row], row) = (parents[parents[row]], parents[row]);
        }
        row
    };
    let mut is_paired = vec![false; parents.len()];
    for &(row, other) in pairs {
        let [own, theirs] = [row, other].map(|row| root(&mut parents, row));
        (parents[own], is_paired[row], is_paired[other]) = (theirs, true, true);
    }
    (0..parents.len())
        .map(|row| names.get(root(&mut parents, row)).filter(|_| is_paired[row]).unwrap_or(""))
        .collect()
}

/// Cells that name other rows are pairs, and no labels.
pub(crate) fn read_pairs(
    Spec { placement, items, names, options, remarks, .. }: &mut Spec,
    columns: &Columns,
) {
    for (role, cells) in
        [(Role::Together, &mut placement.together), (Role::Apart, &mut placement.apart)]
    {
        let found = pairs_in(cells, names, options.exact_labels)
            .filter(|_| options.rule_cells != Some(RuleCells::Labels));
        let Some(Pairs { pairs, unknown, may_be_labels }) = found else { continue };
        if may_be_labels
            && options.rule_cells.is_none()
            && !has_word(columns.header(role).unwrap_or(""), PARTNERS)
        {
            // Numbered labels meet numbered rows by chance.
            let are_words = cells.iter().any(|cell| cell.contains(char::is_alphabetic));
            remarks.extend(are_words.then(|| doubt!(MayBePairs, Likelihood::High,
                "the cells that keep rows {} are the names of other rows. Are they pairs? They are now labels.", role.noun();
                ["pairs", "labels"].map(|kind| Fix::set("rule-cells", kind).passed()))));
            continue;
        }
        remarks.push(note!(ReadAsPairs; "the cells that keep rows {} name other rows, so they were read as {}", role.noun(), several(pairs.len(), "pair")));
        remarks.extend(unknown.map(|name| note!(ReadAsPairs; "no row is called {}, so that keeps nothing {}", quoted(name), role.noun())));
        *cells = if role == Role::Together {
            joined(&pairs, names, items.len())
        } else {
            Names::default()
        };
        placement.conflicts.extend(pairs.into_iter().filter(|_| role == Role::Apart));
    }
}

/// A rule does nothing if no two pieces have one label.
pub(crate) fn note_idle_rules(Spec { placement, items, options, remarks, .. }: &mut Spec) {
    for (role, cells) in [(Role::Together, &placement.together), (Role::Apart, &placement.apart)] {
        let (labels, mut seen) = (Groups::new(options.exact_labels), FxHashSet::default());
        let mut labelled =
            (0..items.len()).filter_map(|row| Some((cells.get(row)?, items[row].count())));
        let mut is_idle =
            || labelled.all(|(label, count)| count <= 1 && seen.insert(labels.key(label)));
        if options.column(role).is_some_and(|choice| choice != "none")
            && cells.count() > 0
            && is_idle()
        {
            remarks.push(note!(IdleRule; "no label occurs twice, so no [items] are kept {}; is that the right column?", role.noun()));
        }
    }
}
