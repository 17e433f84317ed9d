//! The bins of an earlier plan: their numbers, which are frozen, and their kinds.

use rustc_hash::FxHashMap;
use windowpack_core::{EarlierBin, Groups, Quantity};
use windowpack_diagnostic::{Result, Text, error, printable, quoted, text};

use super::columns::{Columns, cell};
use super::{Entry, PlanTable};
use crate::cells::without_guard;
use crate::input::Input;
use crate::names::Names;
use crate::settings::ReadOptions;

/// A larger number is taken for a name, as an id is.
const MAX_NUMBER: u64 = 10_000_000;

/// A program may have written 3 as 3.0.
fn number_in(cell: &str) -> Option<u64> {
    cell.strip_suffix(".0").unwrap_or(cell).parse().ok()
}

/// The bins, without their items and kinds. Also returns their names by number, unless they go by those numbers or
/// by their workers, and for each row the place of its bin.
pub(super) fn find(
    table: &PlanTable,
    columns: &Columns,
    input: &Input,
    options: &ReadOptions,
) -> Result<(Vec<EarlierBin>, Names, Vec<Option<usize>>)> {
    // Python leaves an item out by -1, and kubectl by <none>.
    let is_bin = |cell: &str| !["", "-", "-1", "<none>"].contains(&cell);
    let (mut labels, mut firsts) =
        (Groups::new(options.exact_labels || columns.numbers.is_some()), Vec::new());
    let place = |(index, (_, row)): (usize, &(u64, Vec<String>))| {
        let label = Some(cell(row, columns.bin)).filter(|it| is_bin(it))?;
        labels.push(
            &number_in(label)
                .filter(|_| label.ends_with(".0"))
                .map_or(without_guard(label).into(), |it| it.to_string()),
        );
        firsts.extend((labels.names().len() > firsts.len()).then_some(&table.rows[index]));
        labels.of(labels.item_count() - 1)
    };
    let places: Vec<_> = table.rows.iter().enumerate().map(place).collect();
    let (labels, count) = (labels.names(), input.instance.bin_count());
    let name_of = |at: usize| {
        columns
            .numbers
            .map_or(&*labels[at], |_| without_guard(cell(&firsts[at].1, columns.bin_name)))
    };

    let as_numbers: Option<Vec<u64>> = labels
        .iter()
        .map(|it| number_in(it).filter(|number| *number < MAX_NUMBER && number.to_string() == *it))
        .collect();
    let workers = Groups::new(options.exact_labels).with(input.workers.iter().map(printable));
    let (mut is_named, mut spare) =
        (columns.numbers.is_none() || columns.bin_name.is_some(), count.unwrap_or(0)..);
    let numbers: Vec<u64> = match (columns.numbers, as_numbers) {
        _ if (0..labels.len()).any(|at| workers.number(name_of(at)).is_some()) => (0..labels.len())
            .filter_map(|at| {
                workers.number(name_of(at)).map(|it| it as u64).or_else(|| spare.next())
            })
            .collect(),
        (Some((column, first)), _) => {
            let number = |(line, row): &(u64, Vec<String>)| {
                let number = number_in(cell(row, column))
                    .and_then(|it| it.checked_sub(first))
                    .filter(|&it| it < MAX_NUMBER);
                number.ok_or_else(|| error!(BadCell, "{} is not the number of a [bin]", quoted(cell(row, column)); "write a whole number from {}", first).on_line(*line))
            };
            firsts.iter().copied().map(number).collect::<Result<_>>()?
        }
        (_, Some(numbers)) if numbers.contains(&0) => {
            is_named = false;
            numbers
        }
        (_, Some(numbers)) if numbers.iter().max().copied() <= count => {
            numbers.into_iter().map(|it| it - 1).collect()
        }
        _ => {
            // So that node-2 comes before node-10.
            let (mut order, mut numbers) = (Vec::from_iter(0..labels.len()), vec![0; labels.len()]);
            order.sort_by_key(|&at| (labels[at].len(), &labels[at]));
            order.into_iter().zip(0..).for_each(|(at, number)| numbers[at] = number);
            numbers
        }
    };
    let mut bins =
        Vec::from_iter(numbers.iter().map(|&number| EarlierBin::new(number, None, Vec::new())));
    bins.iter_mut().zip(labels).for_each(|(bin, label)| bin.name.clone_from(label));
    for entry in options.frozen.iter().flatten().filter(|it| !it.is_empty()) {
        freeze(entry, &mut bins, name_of)?;
    }
    let (mut names, mut by_number) =
        (Names::default(), Vec::from_iter((0..labels.len()).filter(|_| is_named)));
    by_number.sort_by_key(|&at| numbers[at]);
    by_number.dedup_by_key(|at| numbers[*at]);
    by_number.into_iter().for_each(|at| names.set_last(numbers[at] as usize, name_of(at)));
    Ok((bins, names, places))
}

/// Freezes the bin with this label or name, or those in a range such as 0-4.
fn freeze<'a>(
    entry: &str,
    bins: &mut [EarlierBin],
    name_of: impl Fn(usize) -> &'a str,
) -> Result<()> {
    let named = (0..bins.len()).find(|&at| bins[at].name == entry || name_of(at) == entry);
    let range = entry
        .split_once(['-', '–'])
        .and_then(|(first, last)| Some(number_in(first.trim())?..=number_in(last.trim())?));
    let number = |at: usize| number_in(&bins[at].name);
    // A range from 0 in a plan that counts from 1 would be one bin short.
    let range = range.filter(|it| {
        *it.start() > 0 || (0..bins.len()).any(|at| number(at) == Some(bins[at].number))
    });
    let in_range = (0..bins.len()).filter(|&at| {
        range.as_ref().zip(number(at)).is_some_and(|(range, it)| range.contains(&it))
    });
    let chosen = named.map_or_else(|| in_range.collect(), |at| vec![at]);
    if chosen.is_empty() {
        let ends = [bins.iter().min_by_key(|it| it.number), bins.iter().max_by_key(|it| it.number)];
        let known = text!(
            ", from {}",
            Text::join(ends.into_iter().flatten().map(|it| quoted(&it.name)), " to ")
        )
        .when(!bins.is_empty());
        return Err(error!(FrozenBin, "the plan has no [bin] {} to freeze", quoted(entry); "call them as it does{}", known).at_setting("frozen"));
    }
    chosen.into_iter().for_each(|at| bins[at].is_frozen = true);
    Ok(())
}

/// Gives each of the `bins`, which have their items, its kind if that is still there. Returns for how many that was a guess.
pub(super) fn give_kinds(
    table: &PlanTable,
    columns: &Columns,
    entries: &[Entry],
    bins: &mut [EarlierBin],
    input: &Input,
) -> usize {
    let (instance, kinds) = (&input.instance, input.instance.bins());
    if !instance.has_stock() {
        bins.iter_mut().for_each(|bin| {
            bin.kind =
                Some(0).filter(|_| instance.bin_count().is_none_or(|count| bin.number < count))
        });
        return 0;
    }
    let mut alike = FxHashMap::<(Option<String>, Option<&[Quantity]>), Vec<usize>>::default();
    for (index, kind) in kinds.iter().enumerate() {
        let name = || Some(printable(input.bin_names.get(index).unwrap_or("").trim()).into_owned());
        let keys = [
            (name(), Some(kind.lengths())),
            (name(), None),
            (None, Some(kind.lengths())),
            (None, None),
        ];
        keys.into_iter().for_each(|key| alike.entry(key).or_default().push(index));
    }
    let mut rows = vec![&[][..]; bins.len()];
    entries
        .iter()
        .zip(&table.rows)
        .filter_map(|(entry, (_, row))| Some((entry.bin?, row)))
        .for_each(|(bin, row)| rows[bin] = row);
    let (mut left, mut guessed) =
        (Vec::from_iter(kinds.iter().map(|kind| kind.count().unwrap_or(u64::MAX))), 0);
    let mut order = Vec::from_iter(0..bins.len());
    order.sort_by_cached_key(|&at| {
        (!bins[at].is_frozen, std::cmp::Reverse(instance.load(&bins[at].items)))
    });
    for at in order {
        let (bin, row) = (&mut bins[at], rows[at]);
        let (name, lengths) = (
            columns.kind_name.map(|it| without_guard(cell(row, it)).to_owned()),
            columns.measures(row, &columns.capacities, input),
        );
        // A bin with a name may have got another size.
        let keys = [
            Some((name.clone(), lengths.as_deref())),
            name.clone().filter(|it| !it.is_empty()).map(|it| (Some(it), None)),
        ];
        let group = bin.items.first().and_then(|slot| instance.groups().of(slot.item));
        let found =
            keys.iter().flatten().find_map(|key| alike.get(key)).into_iter().flatten().copied();
        let loads = Vec::from_iter(
            (0..instance.resource_count()).map(|at| instance.load_in(at, &bin.items)),
        );
        let stated = cell(row, columns.kind).parse::<usize>().ok();
        let rank = |&kind: &usize| {
            let holds =
                loads.iter().zip(kinds[kind].capacities()).all(|(load, capacity)| load <= capacity);
            let serves = bin.items.iter().all(|slot| instance.meets_needs(kind, slot.item));
            (
                left[kind] == 0,
                !(holds && serves),
                stated != Some(kind),
                kinds[kind].cost(),
                kinds[kind].capacities(),
            )
        };
        bin.kind =
            found.filter(|&kind| group.is_none_or(|it| instance.serves(kind, it))).min_by_key(rank);
        bin.kind.inspect(|&kind| left[kind] = left[kind].saturating_sub(1));
        guessed += usize::from(name.is_none() && lengths.is_none() && kinds.len() > 1);
    }
    guessed
}
