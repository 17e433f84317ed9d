//! Tables of bins, which pass through the same steps as those of items.

use std::io::Read;
use std::mem::take;

use super::collect::Collector;
use super::vocabulary::{Role, Subject};
use super::{ReadOptions, from_stream, headers};
use crate::StatedBin;
use crate::error::{ReadError, Result};

/// No option chooses a column of bins, so this replaces every remedy that names one.
const HEADERS_REMEDY: &str = "head the columns capacity, cost, count, name and group";

/// What a table of bins held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StockTable {
    /// One kind for each data row, for [`ReadOptions::bins`].
    pub bins: Vec<StatedBin>,
    /// What the reader assumed or passed over. Show these to the user.
    pub notes: Vec<String>,
}

/// Reads a table of bins with the columns capacity, cost, count, name and group, in any format that
/// items have. Of `options`, the encoding, the decimal mark and the sheet apply.
pub fn read_stock(source: impl Read, name: &str, options: &ReadOptions) -> Result<StockTable> {
    let options = ReadOptions { sheet: options.sheet.clone(), ..for_bins(options) };
    let mut collector = Collector::new(&options);
    let read = from_stream(source, 0, name, &mut collector).and_then(|()| {
        for (role, meaning) in
            [(Role::Count, "is unlimited"), (Role::Penalty, "costs its capacity")]
        {
            let noun = Subject::Bins.noun(role);
            let note = format!("there is no column headed {noun}, so each kind of bin {meaning}");
            collector.notes.extend(collector.columns.position(role).is_none().then_some(note));
        }
        collector.finish_bins()
    });
    read.map_err(|error| error.without_option("-column", HEADERS_REMEDY).in_file(name))
}

pub(super) fn for_bins(options: &ReadOptions) -> ReadOptions {
    let (encoding, decimal_mark) = (options.encoding.clone(), options.decimal_mark);
    ReadOptions { encoding, decimal_mark, subject: Subject::Bins, ..ReadOptions::default() }
}

impl Collector<'_> {
    pub fn finish_bins(mut self) -> Result<StockTable> {
        let costs = self.columns.position(Role::Penalty);
        if let Some(column) = costs.filter(|&it| headers::is_rate(&self.columns.headers[it])) {
            let error = ReadError::new(
                "these costs seem to be for each unit of size",
                "give the cost of one whole bin",
            );
            return Err(error.in_column(&self.columns.describe(column)));
        }
        let mark = self.settle_marks()?;
        self.review_totals(&Default::default(), mark)?;
        if let Some(row) = self.items.iter().position(|it| it.size().is_zero()) {
            let error = ReadError::new("the capacity is zero", "correct it or delete the row");
            return Err(self.at_item(row, Role::Size, error));
        }
        self.sizes.declared = self.columns.size_unit;
        let has_counts = self.columns.position(Role::Count).is_some();
        let bins = self.items.iter().enumerate().map(|(row, item)| {
            let group = self.groups.of(row).map(|group| self.groups.names()[group].clone());
            StatedBin {
                cost: item.penalty().cloned().map(Into::into),
                count: (has_counts && self.unlimited.binary_search(&row).is_err())
                    .then(|| item.count()),
                name: self.names.get(row).map(str::to_owned),
                group: group.filter(|name| name.contains(|it: char| it != '/' && it != ' ')),
                ..StatedBin::new(self.sizes.measure(row, item.size()))
            }
        });
        Ok(StockTable { bins: bins.collect(), notes: take(&mut self.notes) })
    }
}
