//! The shopping list, and the stock that a plan leaves.

use std::collections::BTreeMap;
use std::io::{self, Write};

use windowpack_core::{Bin, Offcut, Pattern, Quantity, bins_used};
use windowpack_diagnostic::printable;
use windowpack_spec::cells::{NO_GROUP, STOCK_HEADER, TRIM_HEADER, cell, label_cell};

use crate::{Report, summary};

/// A kind of bin that a plan uses.
pub(crate) struct Kind {
    pub bin: usize,
    pub label: String,
    pub used: u64,
    pub each: Quantity,
    pub cost: Quantity,
    /// `None` if there is no limit.
    pub left: Option<u64>,
}

impl Report<'_> {
    pub(crate) fn bin_name(&self, bin: usize) -> Option<&str> {
        self.bin_names?.get(bin)
    }

    /// The group that the stock states for a kind, even if the run ignored it.
    fn bin_group(&self, bin: usize) -> Option<&str> {
        self.instance.bins()[bin].group().or_else(|| self.bin_groups?.get(bin))
    }

    pub(crate) fn capacity(&self, bin: usize) -> String {
        self.by_resource(|at, notation| {
            notation.capacity(bin, &self.instance.bins()[bin].lengths()[at])
        })
    }

    /// Such as "6 m" or "rack B (1250 mm, grade: S355)".
    pub(crate) fn bin_label(&self, bin: usize) -> String {
        let capacity =
            self.offers(bin).fold(self.capacity(bin), |all, offer| format!("{all}, {offer}"));
        self.bin_name(bin)
            .map_or(capacity.clone(), |name| format!("{} ({capacity})", printable(name)))
    }

    /// The remainder of each bin of `pattern`, if it is worth keeping.
    pub(crate) fn offcut(&self, pattern: &Pattern) -> Option<Quantity> {
        let least = self.instance.min_offcut()?;
        Some(self.instance.remainder(pattern)).filter(|length| length >= least)
    }

    /// What the kind `bin` offers under each need.
    fn offered(&self, bin: usize) -> Vec<&str> {
        self.instance.needs().iter().map(|need| need.of_bin(bin)).collect()
    }

    /// The number of new offcuts for each group, length and offer, longest first.
    fn offcuts(&self) -> impl Iterator<Item = (Option<&str>, &Quantity, Vec<&str>, u64)> {
        let (groups, mut counts) = (self.instance.groups(), BTreeMap::<_, u64>::new());
        // Items without groups were taken for the one material of the stock.
        let material = self.instance.bins().iter().find_map(Bin::group);
        for Offcut { pattern, length, .. } in &self.solution.offcuts {
            let pattern = &self.solution.packing.patterns[*pattern];
            let group = self.instance.group_of(pattern);
            let name = group.map(|it| groups.names()[it].as_str());
            let name = name.or(self.bin_group(pattern.bin)).or(material);
            *counts
                .entry((group, std::cmp::Reverse(length), name, self.offered(pattern.bin)))
                .or_default() += pattern.repeat;
        }
        counts
            .into_iter()
            .map(|((_, length, name, offered), count)| (name, length.0, offered, count))
    }

    /// The offcuts, such as "2 x 1250 mm", and how many they are.
    pub(crate) fn offcut_list(&self) -> Vec<(String, u64)> {
        let entry = |(group, length, offered, count): (Option<&str>, _, Vec<&str>, u64)| {
            let group = String::from_iter(
                group
                    .into_iter()
                    .chain(offered)
                    .filter(|it| !it.is_empty())
                    .map(|it| format!(" {}", printable(it))),
            );
            (format!("{}{}{group}", summary::times(count), self.notation.amount(length)), count)
        };
        self.offcuts().map(entry).collect()
    }

    /// It is empty unless the instance has a stock.
    pub(crate) fn kinds_in_use(&self) -> Vec<Kind> {
        let bins = self.instance.bins();
        let used = bins_used(&self.solution.packing.patterns, bins.len());
        let kind = |(bin, used): (usize, u64)| {
            let group = bins[bin]
                .group()
                .map(|group| format!(", {}", printable(group)))
                .unwrap_or_default();
            let (each, left) =
                (bins[bin].cost().clone(), bins[bin].count().map(|count| count - used));
            Kind {
                bin,
                label: self.bin_label(bin) + &group,
                used,
                cost: &each * &used.into(),
                each,
                left,
            }
        };
        let used =
            used.into_iter().enumerate().filter(|&(_, used)| used > 0 && self.instance.has_stock());
        used.map(kind).collect()
    }

    /// Writes the bins that stay in stock and the new offcuts, which cost nothing, as CSV for
    /// [`read_stock`](crate::read_stock).
    pub fn write_stock(&self, out: impl Write) -> io::Result<()> {
        let (bins, notation) = (self.instance.bins(), self.notation);
        let used = bins_used(&self.solution.packing.patterns, bins.len());
        let out = &mut io::BufWriter::new(out);
        let resources = 0..self.instance.resource_count();
        let header = |at: usize| match resources.len() {
            1 => "capacity".into(),
            _ => label_cell(&self.instance.resource_name(at)),
        };
        let has_trim = self.instance.has_trim();
        let needs = self.instance.needs().iter().map(|need| label_cell(need.name()));
        writeln!(
            out,
            "{}{STOCK_HEADER}{}",
            resources.clone().map(header).chain(needs).collect::<Vec<_>>().join(","),
            if has_trim { TRIM_HEADER } else { "" }
        )?;
        let mut write = |capacities: Vec<String>,
                         offered: Vec<&str>,
                         cost,
                         count: Option<u64>,
                         name: Option<&str>,
                         group,
                         trim| {
            // A spreadsheet would take 1/3 for a date.
            let number = |it: String| cell(&it, it.contains('/'));
            let numbers =
                capacities.into_iter().map(number).chain(offered.into_iter().map(label_cell));
            let numbers =
                numbers.chain([number(notation.exact_cost(cost))]).collect::<Vec<_>>().join(",");
            let trim = if has_trim {
                format!(",{}", number(notation.exact(None, trim)))
            } else {
                String::new()
            };
            let count = count.map_or("unlimited".into(), |count| count.to_string());
            let name = label_cell(name.unwrap_or(""));
            let group = match group {
                Some("") => NO_GROUP.into(),
                group => label_cell(group.unwrap_or("")),
            };
            writeln!(out, "{numbers},{count},{name},{group}{trim}")
        };
        for (index, (bin, used)) in bins.iter().zip(used).enumerate() {
            let left = bin.stated_count().map(|count| count - used);
            if left != Some(0) {
                let capacities = bin.lengths().iter().enumerate();
                let capacities = capacities.map(|(at, it)| notation.of(at).exact(Some(index), it));
                write(
                    capacities.collect(),
                    self.offered(index),
                    bin.cost(),
                    left,
                    self.bin_name(index),
                    self.bin_group(index),
                    bin.trim(),
                )?;
            }
        }
        for (group, length, offered, count) in self.offcuts() {
            write(
                vec![notation.exact(None, length)],
                offered,
                &Quantity::ZERO,
                Some(count),
                Some("offcut"),
                group,
                &Quantity::ZERO,
            )?;
        }
        out.flush()
    }
}
