//! The kinds of bin that a plan uses.

use windowpack_core::{Pattern, Quantity, bins_used};
use windowpack_diagnostic::printable;

use crate::Report;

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

    /// The headers and the cells of the other columns in the stock's row for a kind, such as its shelf.
    pub(crate) fn bin_cells(&self, bin: usize) -> &[(String, String)] {
        self.input.and_then(|it| it.bin_cells.get(bin)).map_or(&[], |it| it)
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
}
