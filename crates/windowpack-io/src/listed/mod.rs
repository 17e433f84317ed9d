//! Packing just the listed names, such as the tests that exist now, with the sizes that the rows have for them.
//!
//! The items come in the order of their names. So neither the order of the list nor that of the files can
//! change a split, and each runner finds the same.

mod matching;

use std::mem::take;

use windowpack_core::{Groups, Item, Quantity, Unit};
use windowpack_diagnostic::{Likelihood, Result, doubt, error, note, quoted, several, text};
use windowpack_spec::label_rules::LabelColumn;
use windowpack_spec::{Names, Spec};
use windowpack_units::Notation;

use matching::Matcher;

/// If fewer than one name in this many has a size, the two are probably spelled differently.
const USUAL_MATCHES: usize = 4;
/// The median of more sizes is rounded up to their unit. Half a unit in one item lets the mean load lie where
/// no packing does, and a search of many sizes spends all its time on ruling that out.
const MAX_FOR_HALF_UNITS: usize = 50;

/// The mean of the two middle values, or 1 if there are none.
fn median(mut values: Vec<&Quantity>) -> Quantity {
    values.sort_unstable();
    let Some(last) = values.len().checked_sub(1) else { return Quantity::ONE };
    let mean = (values[last / 2] + values[last.div_ceil(2)]).checked_div(&2.into());
    let unit = Unit::measuring(values[last], values.iter().copied());
    let mean = mean.expect("two is not zero");
    if values.len() > MAX_FOR_HALF_UNITS { unit.times(unit.ceil(&mean).into()) } else { mean }
}

/// Replaces the rows by an item for each listed name, if there is a list, and returns the first row of each.
/// Their sizes must be in one unit by now.
pub(crate) fn keep_listed(
    spec: &mut Spec,
    other_names: &Names,
    notation: &mut Notation,
) -> Result<Option<Vec<Option<usize>>>> {
    let Some(listed) = spec.options.names.take() else { return Ok(None) };
    let mut names: Vec<&str> = listed.iter().map(String::as_str).collect();
    names.sort_unstable();
    names.dedup();
    let rows = rows_of(spec, other_names, &names)?;
    let known: Vec<Option<Item>> = rows.iter().map(|rows| sum_of(spec, rows)).collect();
    let usual = (0..spec.resources.len().max(1)).map(|at| {
        median(
            known.iter().flatten().filter(|it| it.count() > 0).map(|it| &it.sizes()[at]).collect(),
        )
    });
    let usual = Item::of_sizes(usual);
    let origins: Vec<_> = rows.iter().map(|rows| rows.first().copied()).collect();
    let dropped = several(spec.items.len() - rows.iter().map(Vec::len).sum::<usize>(), "stale row");
    carry_over(spec, &names, &rows)?;
    notation.keep(&origins);
    for kept in &mut spec.kept {
        kept.cells =
            origins.iter().map(|row| row.and_then(|it| kept.cells.get(it)).unwrap_or("")).collect();
    }

    let (matched, all) = (known.iter().flatten().count(), || several(names.len(), "name"));
    spec.remarks.push(match matched {
        0 => note!(GuessedSizes; "none of the {} has a size, so they are split by count; dropped {}", all(), dropped),
        _ => note!(GuessedSizes; "guessed {} of {}, at the median {}; dropped {}",
            names.len() - matched, all(), notation.sizes(names.len(), usual.sizes()), dropped),
    });
    if let Some(example) = spec.names.iter().min().filter(|_| matched * USUAL_MATCHES < names.len())
    {
        spec.remarks.push(doubt!(UnmatchedNames, Likelihood::High,
            "only {} of {} match a row. The names look like {}, and the rows like {}. Are they spelled differently?",
            matched, all(), quoted(names[0]), quoted(example);
            [text!("list them as the rows do"), text!("store new timings")]));
    }
    spec.items = known.into_iter().map(|it| it.unwrap_or_else(|| usual.clone())).collect();
    spec.names = names.into_iter().collect();
    Ok(Some(origins))
}

/// For each name, the rows that it holds. Of those that fit it in different ways, only the best count, so
/// that a file's own timing is not added to those of its cases.
fn rows_of(spec: &Spec, other_names: &Names, names: &[&str]) -> Result<Vec<Vec<usize>>> {
    if spec.names.count() == 0 && !spec.items.is_empty() {
        return Err(error!(NoSuchColumn, "the rows have no names to match those of [--names]";
            "give timings with names, or choose their column with [--name-column]"));
    }
    let (matcher, mut held) = (Matcher::new(names), vec![Vec::new(); names.len()]);
    for row in 0..spec.items.len() {
        let spellings: Vec<&str> =
            spec.names.get(row).into_iter().chain(other_names.get(row)).collect();
        matcher.find(&spellings).inspect(|&(name, fit)| held[name].push((fit, row)));
    }
    let best = |rows: Vec<_>| {
        let least = rows.iter().map(|&(fit, _): &(_, usize)| fit).min();
        rows.into_iter().filter_map(|(fit, row)| (Some(fit) == least).then_some(row)).collect()
    };
    Ok(held.into_iter().map(best).collect())
}

/// One row stays as it is, and several are one item.
fn sum_of(spec: &Spec, rows: &[usize]) -> Option<Item> {
    let first = &spec.items[*rows.first()?];
    if rows.len() == 1 || rows.iter().all(|&row| spec.items[row].count() == 0) {
        return Some(first.clone());
    }
    let items = rows.iter().map(|&row| &spec.items[row]);
    let size = |at: usize| Quantity::total(items.clone().map(|it| (&it.sizes()[at], it.count())));
    let penalties: Option<Vec<_>> =
        items.clone().map(|it| Some((it.penalty()?, it.count()))).collect();
    let sum = Item::of_sizes((0..first.sizes().len()).map(size));
    Some(sum.with_penalty(penalties.map(Quantity::total)))
}

/// Gives each of `names` the group and the placement rules of its `rows`, which must agree.
fn carry_over(spec: &mut Spec, names: &[&str], rows: &[Vec<usize>]) -> Result<()> {
    let disagreement = |name: usize, what: &str| {
        error!(UnlikeRows, "the rows for {} have {}", quoted(names[name]), what;
            "list its parts in [--names], each on its own")
    };
    let is_exact = spec.options.exact_labels;
    let agreed = |what: &str, of_row: &dyn Fn(usize) -> Option<String>| -> Result<Names> {
        let of_name = |(name, rows): (usize, &Vec<usize>)| {
            let values = Groups::new(is_exact).with(rows.iter().filter_map(|&row| of_row(row)));
            match values.names() {
                [_, _, ..] => Err(disagreement(name, what)),
                values => Ok(values.concat()),
            }
        };
        rows.iter().enumerate().map(of_name).collect()
    };
    let (groups, stated) = (take(&mut spec.groups), take(&mut spec.placement));
    let group_names =
        agreed("different groups", &|row| Some(groups.names()[groups.of(row)?].clone()))?;
    spec.groups =
        Groups::new(is_exact).with(group_names.iter().filter(|_| groups.item_count() > 0));
    let kept_apart = |rows: &Vec<usize>| -> u64 {
        rows.iter()
            .filter(|&&row| stated.apart.get(row).is_some())
            .map(|&row| spec.items[row].count())
            .sum()
    };
    if let Some(name) = rows.iter().position(|rows| rows.len() > 1 && kept_apart(rows) > 1) {
        return Err(disagreement(name, "labels that keep them apart"));
    }
    spec.placement.together =
        agreed("different labels", &|row| stated.together.get(row).map(Into::into))?;
    spec.placement.apart =
        agreed("different labels", &|row| stated.apart.get(row).map(Into::into))?;
    for column in stated.columns {
        let cells = agreed("different labels", &|row| column.cells.get(row).map(Into::into))?;
        spec.placement.columns.push(LabelColumn { cells, ..column });
    }
    let pins = agreed("different pins", &|row| Some((*stated.pins.get(row)?)?.to_string()))?;
    spec.placement.pins = pins.iter().map(|it| it.parse().ok()).collect();

    let mut name_of = vec![None; spec.items.len()];
    (0..).zip(rows).for_each(|(name, rows)| rows.iter().for_each(|&row| name_of[row] = Some(name)));
    for (a, b) in stated.conflicts {
        match name_of[a].zip(name_of[b]) {
            Some((name, other)) if name == other && a != b => {
                return Err(disagreement(name, "a conflict"));
            }
            pair => spec.placement.conflicts.extend(pair),
        }
    }
    Ok(())
}
