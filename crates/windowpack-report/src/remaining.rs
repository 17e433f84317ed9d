//! The stock that a plan leaves: the bins that it does not use, and its offcuts.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};
use windowpack_core::{Bin, Offcut, Quantity, bins_used};
use windowpack_diagnostic::printable;
use windowpack_spec::cells::{NO_GROUP, STOCK_HEADER, TRIM_HEADER, cell, is_formula, label_cell};
use windowpack_spec::kept::distinct;
use windowpack_spec::label_rules::stated_needs;
use windowpack_units::Measure;
use windowpack_units::costs::parse_cost;

use crate::{Report, summary};

const OFFCUT: &str = "offcut";

/// Equal offcuts from one kind of bar.
pub(crate) struct Leftover<'a> {
    pub bin: usize,
    pub group: Option<usize>,
    pub length: &'a Quantity,
    pub count: u64,
    /// No other piece in the stock has it.
    pub name: String,
}

impl<'a> Report<'a> {
    /// By group, and then the longest first. Each is called after its bar, as in "R7 offcut 1".
    pub(crate) fn leftovers(&self) -> Vec<Leftover<'a>> {
        let mut counts = BTreeMap::<_, u64>::new();
        for Offcut { pattern, length, .. } in &self.solution.offcuts {
            let pattern = &self.solution.packing.patterns[*pattern];
            *counts
                .entry((self.instance.group_of(pattern), Reverse(length), pattern.bin))
                .or_default() += pattern.repeat;
        }
        let (taken, mut numbers) = (
            FxHashSet::from_iter(self.bin_names.iter().flat_map(|it| it.iter())),
            FxHashMap::default(),
        );
        let leftover = |((group, Reverse(length), bin), count)| {
            // An offcut of an offcut is called after the first bar too.
            let bar = self.bin_name(bin).unwrap_or("");
            let bar = bar
                .trim_end_matches(|it: char| it.is_ascii_digit() || it == ' ')
                .strip_suffix(OFFCUT)
                .unwrap_or(bar)
                .trim_end();
            let mut names = numbers
                .entry(bar)
                .or_insert(1..)
                .map(|number: u64| format!("{bar} {OFFCUT} {number}").trim_start().to_owned());
            let name = names.by_ref().find(|name| !taken.contains(&**name)).unwrap_or_default();
            Leftover { bin, group, length, count, name }
        };
        counts.into_iter().map(leftover).collect()
    }

    /// The group that the stock states for a kind, even if the run ignored it.
    fn bin_group(&self, bin: usize) -> Option<&str> {
        self.instance.bins()[bin].group().or_else(|| self.input?.bin_groups.get(bin))
    }

    fn material(&self, &Leftover { group, bin, .. }: &Leftover) -> Option<&str> {
        let own = group.map(|it| self.instance.groups().names()[it].as_str());
        // Items without groups were taken for the one material of the stock.
        own.or(self.bin_group(bin)).or_else(|| self.instance.bins().iter().find_map(Bin::group))
    }

    /// What the kind `bin` offers under each need.
    fn offered(&self, bin: usize) -> impl Iterator<Item = &'a str> {
        stated_needs(self.instance).map(move |need| need.of_bin(bin))
    }

    /// The offcuts, such as "2 x 1250 mm", and how many they are.
    pub(crate) fn offcut_list(&self) -> Vec<(String, u64)> {
        let mut counts = BTreeMap::<_, u64>::new();
        for own in self.leftovers() {
            let words = self
                .material(&own)
                .into_iter()
                .chain(self.offered(own.bin))
                .filter(|it| !it.is_empty());
            let words = String::from_iter(words.map(|it| format!(" {}", printable(it))));
            *counts.entry((own.group, Reverse(own.length), words)).or_default() += own.count;
        }
        let entry = |((_, Reverse(length), words), count)| {
            (format!("{}{}{words}", summary::times(count), self.notation.amount(length)), count)
        };
        counts.into_iter().map(entry).collect()
    }

    /// A capacity of the kind `bin`, or else a length, as a cell. Feet and fractions stay if they read back the same.
    fn length_cell(&self, resource: usize, bin: Option<usize>, value: &Quantity) -> String {
        let notation = self.notation.of(resource);
        let shown = bin.map_or_else(|| notation.amount(value), |bin| notation.capacity(bin, value));
        let is_same = || {
            shown
                .parse::<Measure>()
                .is_ok_and(|it| notation.value_of(&it.number).as_ref() == Some(value))
        };
        if shown.ends_with(['\'', '"']) && !shown.contains(['.', ',']) && is_same() {
            return cell(&shown, false);
        }
        // A spreadsheet would take 1/3 for a date.
        let exact = notation.exact(bin, value);
        cell(&exact, exact.contains('/'))
    }

    /// A price as reports show it, if that reads back the same.
    fn cost_cell(&self, cost: &Quantity) -> String {
        let (shown, exact) = (self.price(cost), self.notation.exact_cost(cost));
        let is_same =
            parse_cost(&shown).is_ok_and(|it| it.value() == cost && it.currency().is_some());
        let is_plain =
            cost.is_zero() || *cost >= 1000.into() || (cost * &100.into()).to_u64().is_none();
        cell(if is_same && !is_plain { &shown } else { &exact }, false)
    }

    /// Writes the bins that stay in stock and the new offcuts, which cost nothing, as CSV for
    /// [`read_stock`](crate::read_stock). An offcut has the other cells of its bar.
    pub fn write_stock(&self, out: impl Write) -> io::Result<()> {
        let (instance, out) = (self.instance, &mut io::BufWriter::new(out));
        let (bins, resources, mut others) =
            (instance.bins(), 0..instance.resource_count(), Vec::<&str>::new());
        for (header, _) in (0..bins.len()).flat_map(|bin| self.bin_cells(bin)) {
            others.extend(Some(&**header).filter(|it| !others.contains(it)));
        }
        let header = |at: usize| {
            if resources.len() == 1 {
                "capacity".into()
            } else {
                instance.resource_name(at).into_owned()
            }
        };
        let first = Vec::from_iter(
            resources
                .clone()
                .map(header)
                .chain(stated_needs(instance).map(|need| need.name().into())),
        );
        let own =
            [STOCK_HEADER, TRIM_HEADER].into_iter().flat_map(|it| it.split(',')).map(String::from);
        let last = distinct(first.iter().cloned().chain(own), others.iter().copied());
        let trim = if instance.has_trim() { TRIM_HEADER } else { "" };
        let [first, last] = [first, last].map(|headers| {
            String::from_iter(headers.iter().map(|it| format!(",{}", label_cell(it))))
        });
        writeln!(out, "{}{STOCK_HEADER}{trim}{last}", &first[1..])?;

        let mut write = |bin: usize,
                         mut cells: Vec<String>,
                         cost,
                         count: Option<u64>,
                         [name, group]: [Option<&str>; 2],
                         trim| {
            cells.extend(self.offered(bin).map(label_cell));
            cells.extend([
                self.cost_cell(cost),
                count.map_or("unlimited".into(), |count| count.to_string()),
                label_cell(name.unwrap_or("")),
            ]);
            cells.push(if group == Some("") {
                NO_GROUP.into()
            } else {
                label_cell(group.unwrap_or(""))
            });
            cells.extend(instance.has_trim().then(|| self.length_cell(0, None, trim)));
            let own = |header: &&str| {
                self.bin_cells(bin).iter().find(|it| it.0 == *header).map_or("", |it| &it.1)
            };
            cells.extend(others.iter().map(own).map(carried_cell));
            writeln!(out, "{}", cells.join(","))
        };
        for (index, (bin, used)) in
            bins.iter().zip(bins_used(&self.solution.packing.patterns, bins.len())).enumerate()
        {
            let left = bin.stated_count().map(|count| count - used);
            if left != Some(0) {
                let capacities = bin
                    .lengths()
                    .iter()
                    .enumerate()
                    .map(|(at, it)| self.length_cell(at, Some(index), it));
                write(
                    index,
                    capacities.collect(),
                    bin.cost(),
                    left,
                    [self.bin_name(index), self.bin_group(index)],
                    bin.trim(),
                )?;
            }
        }
        for own in self.leftovers() {
            let labels = [Some(&*own.name), self.material(&own)];
            write(
                own.bin,
                vec![self.length_cell(0, None, own.length)],
                &Quantity::ZERO,
                Some(own.count),
                labels,
                &Quantity::ZERO,
            )?;
        }
        out.flush()
    }
}

/// A date or a weight is meant to be one in a spreadsheet too, so only a formula gets a guard.
fn carried_cell(text: &str) -> String {
    cell(&printable(text), is_formula(text))
}
