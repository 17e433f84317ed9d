//! Tables of bins, which pass through the same steps as those of items.

use std::io::Read;

use windowpack_core::Quantity;

use super::collect::Collector;
use super::row::Row;
use super::{DecimalMark, ReadOptions, from_stream, headers, read_limited};
use crate::cells::{NO_GROUP, unguarded};
use crate::error::{ReadError, Result, quoted};
use crate::money::{Money, currency_in, rate_in_cell};
use crate::reading::Subject;
use crate::units::Dimension;
use crate::{Measure, Reading, Role, SizeUnit, StatedBin};

/// The first line of a stock that windowpack wrote, after the capacities.
pub(crate) const STOCK_HEADER: &str = ",cost,count,name,group";
/// What follows that if any bar has a trim.
pub(crate) const TRIM_HEADER: &str = ",trim";

/// These options are for the items alone, so a remedy that names one gives way to another.
const REMEDIES: [(&str, &str); 3] = [
    ("-column", "head the columns capacity, cost, count, name, group and trim, one of each"),
    ("--input-format", "save the stock as a table with a header"),
    ("--total-rows", "delete the row if it is a total, or else rename it"),
];

/// What a table of bins held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StockTable {
    /// One kind for each data row, for [`ReadOptions::bins`].
    pub bins: Vec<StatedBin>,
    /// How the table was understood.
    pub reading: Reading,
    /// The reading's notes and doubts as one list. Show the user either these or the reading.
    pub notes: Vec<String>,
}

/// Reads a table of bins with the columns capacity, cost, count, name, group and trim, in any format that
/// items have. For several resources it has a column for each in place of the capacity.
/// Of `options`, the encoding, the decimal mark and the sheet apply.
pub fn read_stock(source: impl Read, name: &str, options: &ReadOptions) -> Result<StockTable> {
    let bytes = read_limited(source, None, name)?;
    let mut options = ReadOptions { sheet: options.sheet.clone(), ..for_bins(options) };
    // The encoding is given for the items, and windowpack writes UTF-8 whatever it read.
    if is_written_stock(&bytes) {
        options.encoding = None;
    }
    let mut collector = Collector::new(&options);
    let read = collector
        .read_source(name, false, |it| from_stream(&mut &bytes[..], bytes.len(), name, it));
    let for_stock = |remedy: &str| match REMEDIES.iter().find(|it| remedy.contains(it.0)) {
        Some((_, other)) => other.to_string(),
        None => remedy.replace("--sheet", "--stock-sheet"),
    };
    let table = read.and_then(|()| {
        let has_resources = !collector.source_of(0).columns.more_sizes.is_empty();
        let cost = if has_resources {
            "costs 1, or its capacity if the items have one resource"
        } else {
            "costs its capacity"
        };
        for (role, meaning) in [(Role::Count, "is unlimited"), (Role::Penalty, cost)] {
            let noun = Subject::Bins.noun(role);
            let note = format!("there is no column headed {noun}, so each kind of bin {meaning}");
            collector
                .notes
                .extend(collector.source_of(0).columns.position(role).is_none().then_some(note));
        }
        collector
            .notes
            .iter_mut()
            .for_each(|note| *note = note.replace("--sheet", "--stock-sheet"));
        collector.finish_bins(name)
    });
    table.map_err(|error| error.with_remedy(for_stock).in_file(name))
}

pub(super) fn is_written_stock(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok_and(|it| {
        it.lines().next().unwrap_or("").trim_end_matches(TRIM_HEADER).ends_with(STOCK_HEADER)
    })
}

pub(super) fn for_bins(options: &ReadOptions) -> ReadOptions {
    let (encoding, decimal_mark) = (options.encoding.clone(), options.decimal_mark);
    ReadOptions { encoding, decimal_mark, subject: Subject::Bins, ..ReadOptions::default() }
}

fn unusable_rate() -> Box<ReadError> {
    let remedy = "give the cost of one whole bin, or that of a length under a header such as \"price per m\"";
    ReadError::new("these costs seem to be for each unit of size", remedy)
}

impl Collector<'_> {
    /// Adds what the cost of the next kind of bin is for, if a column says that it is not the whole bin.
    pub fn push_rate(&mut self, row: &(impl Row + ?Sized)) -> Result<()> {
        let Some(position) = self.columns.position(Role::Per) else { return Ok(()) };
        let cell = row.text(position);
        let rate = rate_in_cell(cell);
        if rate.is_none() && headers::hints_at_rate(&format!("per {cell}"), |_| false) {
            return Err(unusable_rate().in_column(&self.columns.describe(position)));
        }
        self.rates.extend(rate.map(|rate| (self.items.len(), rate)));
        Ok(())
    }

    /// Adds the trim of the next kind of bin, if its cell states one.
    pub fn push_trim(&mut self, row: &(impl Row + ?Sized)) -> Result<()> {
        let position = self.columns.position(Role::Trim).filter(|&it| !row.text(it).is_empty());
        let Some(position) = position else { return Ok(()) };
        let trim = row.text(position).parse().map_err(|_| {
            let cause = format!("the trim {} is not one length", quoted(row.text(position)));
            let remedy =
                "write what is lost at each end, 0 for none, or nothing for the trim of the job";
            ReadError::new(cause, remedy).in_column(&self.columns.describe(position))
        })?;
        self.trims.insert(self.items.len(), trim);
        Ok(())
    }

    /// The amount that the header says each cost is for, if it is not a whole bin.
    fn rate(&self) -> Result<Option<Measure>> {
        let columns = &self.sources[0].columns;
        let Some(costs) = columns.position(Role::Penalty) else { return Ok(None) };
        let (header, is_several) = (columns.heads[costs].word(), columns.has_several_resources());
        // Machines are rented by the hour, whatever they hold.
        let is_rent = |unit: SizeUnit| unit.dimension() == Dimension::Time && is_several;
        match headers::rate(header).filter(|_| !is_several) {
            None if headers::hints_at_rate(header, is_rent) => {
                Err(unusable_rate().in_column(&columns.describe(costs)))
            }
            rate => Ok(rate),
        }
    }

    pub fn finish_bins(mut self, source: &str) -> Result<StockTable> {
        self.review_totals(&Default::default())?;
        let (mut reading, columns) = (self.reading(source), &self.sources[0].columns);
        let (header, rate) = (
            columns.position(Role::Penalty).map_or("", |it| columns.heads[it].word()),
            self.rate()?,
        );
        let currency = self.currency.or(currency_in(header)).map(String::from);
        let money = Money { currency, decimal_comma: self.mark == Some(DecimalMark::Comma) };
        if let Some(row) = self.items.iter().position(|it| it.sizes().iter().all(Quantity::is_zero))
        {
            let error = ReadError::new("the capacity is zero", "correct it or delete the row");
            return Err(self.at_item(row, Role::Size, error));
        }
        self.sizes.iter_mut().enumerate().for_each(|(at, it)| it.declared = columns.unit_of(at));
        let with_capacities = |row: usize| {
            let sizes = self.sizes.iter().zip(self.items[row].sizes());
            let capacities: Vec<_> = sizes.map(|(it, size)| it.measure(row, size)).collect();
            let mut bin = StatedBin::new(capacities[0].clone());
            bin.resources = columns.resources.iter().cloned().zip(capacities).collect();
            bin.extras = bin.resources.split_off(bin.resources.len() - columns.extras);
            bin
        };
        let has_counts = columns.position(Role::Count).is_some();
        let trim_unit = columns.header(Role::Trim).and_then(headers::unit);
        let mut borrowed_unit = None;
        let mut trim = |row: usize| {
            let (trim, of_bar) = (self.trims.get(&row)?, with_capacities(row).capacity.unit());
            if trim.unit().or(trim_unit).is_none() && !trim.value().is_zero() {
                borrowed_unit = borrowed_unit.or(of_bar);
            }
            Some(trim.with_unit(|own| own.or(trim_unit).or(of_bar)))
        };
        let bins = self.items.iter().enumerate().map(|(row, item)| StatedBin {
            cost: item.penalty().map(|it| Measure::from(it.clone()).in_money(money.clone())),
            cost_per: self.rates.get(&row).or(rate.as_ref()).cloned(),
            trim: trim(row),
            count: (has_counts && self.unlimited.binary_search(&row).is_err())
                .then(|| item.count()),
            name: self.names.get(row).map(|name| unguarded(name).to_owned()),
            group: self.groups.of(row).and_then(|group| {
                match self.groups.names()[group].as_str() {
                    "" => None,
                    NO_GROUP => Some(String::new()),
                    name => Some(unguarded(name).to_owned()),
                }
            }),
            ..with_capacities(row)
        });
        let bins: Vec<StatedBin> = bins.collect();
        self.notes.extend(borrowed_unit.map(|unit| {
            format!("a trim without a unit was read in that of its bar, {}", quoted(unit.symbol()))
        }));
        reading.pieces = bins.iter().filter_map(|bin| bin.count).fold(0, u64::saturating_add);
        reading.notes = self.notes;
        Ok(StockTable { bins, notes: reading.remarks(), reading })
    }
}
