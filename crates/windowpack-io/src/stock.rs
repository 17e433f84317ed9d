//! Tables of bins.

use std::io::{Cursor, Read};

use windowpack_core::{Groups, Quantity};
use windowpack_diagnostic::{
    Code, Edit, Fix, ReadError, Remark, Result, Table, error, note, quoted, text,
};
use windowpack_spec::bins::{Label, StockRow};
use windowpack_spec::cells::{NO_GROUP, unguarded};
use windowpack_spec::vocabulary::UNLIMITED;
use windowpack_spec::{
    ReadOptions, Reading, Role, StatedBin, Uncounted, Unpriced, headers, twin_of,
};
use windowpack_table::outputs::Output;
use windowpack_table::reader::Fact;
use windowpack_table::row::CellKind;
use windowpack_table::{detect, read_limited};
use windowpack_units::costs::{rate_in_cell, without_period, without_rate};
use windowpack_units::money::{Money, currency_in, without_currency};
use windowpack_units::number::has_unit;
use windowpack_units::resolve::Sizes;
use windowpack_units::{DecimalMark, Dimension, Measure, Notation, SizeUnit};

use crate::fields::Fields;
use crate::intake::{Feed, Schema, take_in};
use crate::marks::Figure;
use crate::source::Source;
use crate::totals::Summand;
use crate::{fleet, plausibility};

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
/// Of `options`, the encoding, the decimal mark, the sheet and the settings with `stock-` before them apply.
pub fn read_stock(source: impl Read, name: &str, options: &ReadOptions) -> Result<StockTable> {
    let mut own = options.for_table(Table::Stock);
    own.sheet = own.sheet.or(options.sheet.clone());
    let Stock { reading, bins, .. } = Stock::of_file(&read_limited(source, None, name)?, name, own);
    Ok(StockTable { bins: bins?, notes: reading.remarks(), reading })
}

/// A table of bins as far as it could be read.
pub(crate) struct Stock {
    pub source: Source,
    pub reading: Reading,
    pub bins: Result<Vec<StatedBin>>,
}

impl Stock {
    /// `options` are the stock's own.
    pub fn of_file(bytes: &[u8], name: &str, mut options: ReadOptions) -> Self {
        // The encoding may be given for the items, and windowpack writes UTF-8 whatever it read.
        options
            .encoding
            .take_if(|_| Output::of(&mut Cursor::new(bytes), name) == Some(Output::Stock));
        let has_policy = options.uncounted.is_some();
        let mut stock =
            Self::read(name, options, &mut |reader| detect::from_bytes(bytes, name, reader));
        stock.bins = stock.bins.map_err(|error| match error.code {
            Code::NoHeader | Code::NoSizes | Code::AmbiguousColumn => error.adding(text!(
                "Or head the columns capacity, cost, count, name, group and trim, one of each"
            )),
            _ => error,
        });
        let columns = &stock.source.columns;
        let cost = match columns.more_sizes.is_empty() {
            true => "costs its capacity",
            false => "costs 1, or its capacity if the items have one resource",
        };
        for (role, meaning) in [(Role::Count, "is unlimited"), (Role::Penalty, cost)] {
            let note = note!(StockDefault;
                "there is no column headed {}, so each kind of bin {}", columns.noun(role), meaning);
            let is_settled = role == Role::Count && (has_policy || columns.are_single);
            let is_lacking = stock.bins.is_ok() && columns.position(role).is_none() && !is_settled;
            stock.reading.add(is_lacking.then(|| in_stock(note, name)));
        }
        stock
    }

    pub fn read(name: &str, options: ReadOptions, feed: Feed) -> Self {
        let (mut rows, mut source) = (BinRows::new(options), Source::new(name, Table::Stock, 0));
        let bins = take_in(&mut rows, &mut source, feed).and_then(|()| rows.finish(&mut source));
        let mut reading = source.reading(name, source.lines.len());
        let counts = bins.iter().flatten().filter_map(|bin| bin.count);
        reading.pieces = counts.fold(0, u64::saturating_add);
        let remarks = source.remarks.iter().chain(&source.columns.doubts);
        reading.add(remarks.map(|remark| in_stock(remark.clone(), name)));
        Self { source, reading, bins: bins.map_err(|error| in_stock(error, name)) }
    }
}

/// The steps that both tables share name the settings of the items, and the stock has twins of those.
pub(crate) fn in_stock(diagnostic: Remark, file: &str) -> Remark {
    diagnostic.in_stock(&twin_of).in_file(file)
}

/// A kind of bin, before the units and the decimal mark of its table are known.
struct BinRow {
    capacities: Vec<Quantity>,
    count: Option<u64>,
    /// Whether it has a count, or says that it has no limit.
    is_counted: bool,
    cost: Option<Quantity>,
    cost_per: Option<Measure>,
    trim: Option<Measure>,
    name: Option<String>,
    group: Option<String>,
    row: StockRow,
}

#[derive(Default)]
pub(crate) struct BinRows {
    options: ReadOptions,
    rows: Vec<BinRow>,
    /// How the capacities were written, by resource.
    written: Vec<Sizes>,
    /// The first that a cost names.
    currency: Option<&'static str>,
    period: Option<&'static str>,
}

fn unusable_rate() -> Box<ReadError> {
    error!(UnusableRate, "these costs seem to be for each unit of size";
        "give the cost of one whole [bin], or that of a length under a header such as \"price per m\"")
}

/// The cells that are no figures of the bin, and that the items may have too.
fn row_of(Fields { row, line, columns, .. }: &Fields) -> StockRow {
    let label = |position: usize| Label {
        header: columns.heads[position].word().into(),
        cell: unguarded(row.text(position)).into(),
        column: position + 1,
        is_group: columns.groups().any(|group| group == position),
    };
    let mut positions =
        Vec::from_iter(columns.groups().chain(columns.position(Role::Name)).chain(columns.free()));
    positions.extend(columns.ruled.iter().map(|&(_, position)| position));
    positions.retain(|&position| !columns.is_fixed() && !row.text(position).is_empty());
    let has_empty_price = columns
        .position(Role::Penalty)
        .is_some_and(|at| row.text(at).is_empty() && row.kind(at) != CellKind::Absent);
    let mut sizes = columns.sizes().filter(|&at| !has_unit(row.text(at)));
    let unknown_unit =
        sizes.find_map(|at| headers::unknown_unit(&columns.heads[at].text)).map(Into::into);
    StockRow {
        line: Some(*line),
        others: Vec::new(),
        unknown_unit,
        has_empty_price,
        limits: columns.sizes().map(|position| position + 1).collect(),
        labels: positions.into_iter().map(label).collect(),
    }
}

impl Schema for BinRows {
    fn options(&self) -> &ReadOptions {
        &self.options
    }

    fn state(&mut self, _: Fact, _: &mut Source) -> Result<()> {
        Ok(())
    }

    fn push(&mut self, fields: &mut Fields, _: Option<(u64, u64)>) -> Result<bool> {
        let resources = 0..=fields.columns.more_sizes.len();
        let capacities =
            resources.map(|at| fields.size(at, &mut self.written)).collect::<Result<_>>()?;
        let count = fields.counts().filter(|cell| !UNLIMITED.contains(&&*cell.text.to_lowercase()));
        let count = count.map(|cell| {
            fields.count(cell, || text!("write a whole number, or nothing for no limit"))
        });
        let (count, mut cost, mut cost_per) = (count.transpose()?, None, None);
        if let Some(cell) = fields.filled(Role::Penalty) {
            let (price, period) = without_period(cell.text);
            let (price, rate) = without_rate(price);
            let (number, currency) = without_currency(price);
            let number = if number.eq_ignore_ascii_case("free") { "0" } else { number };
            if period.is_some_and(|own| *self.period.get_or_insert(own) != own) {
                return Err(cell.fault("is for another period than those above", "convert it"));
            }
            if currency.is_some_and(|own| *self.currency.get_or_insert(own) != own) {
                return Err(cell.fault("has another currency than those above", "convert it"));
            }
            let remedy = || text!("write a number of zero or more, or {}", cell.deletion());
            (cost, cost_per) = (Some(fields.number(cell, number, remedy)?), rate);
        }
        if let Some(cell) = fields.get(Role::Per) {
            let rate = rate_in_cell(cell.text);
            if rate.is_none() && headers::hints_at_rate(&format!("per {}", cell.text), |_| false) {
                return Err(cell.place(unusable_rate()));
            }
            cost_per = rate.or(cost_per);
        }
        let trim = fields.filled(Role::Trim).map(|cell| {
            let remedy =
                "write what is lost at each end, 0 for none, or nothing for the trim of the job";
            cell.text.parse().map_err(|_| cell.fault("is not one length", remedy))
        });
        let name = fields.filled(Role::Name).map(|cell| unguarded(cell.text).to_owned());
        let group = fields.group().filter(|group| !group.is_empty());
        let group =
            group.map(|it| if it == NO_GROUP { String::new() } else { unguarded(&it).into() });
        let (row, is_counted) = (row_of(fields), fields.filled(Role::Count).is_some());
        self.rows.push(BinRow {
            capacities,
            count,
            is_counted,
            row,
            cost,
            cost_per,
            trim: trim.transpose()?,
            name,
            group,
        });
        Ok(true)
    }

    fn scale(&mut self, Figure { row, role, resource }: Figure, factor: &Quantity) {
        let BinRow { capacities, count, cost, .. } = &mut self.rows[row as usize];
        match role {
            Role::Size => {
                capacities[usize::from(resource)] = &capacities[usize::from(resource)] * factor
            }
            Role::Count => *count = count.and_then(|count| (factor * &count.into()).to_u64()),
            _ => *cost = cost.as_ref().map(|cost| cost * factor),
        }
    }
}

impl BinRows {
    pub fn new(options: ReadOptions) -> Self {
        Self { options, ..Self::default() }
    }

    fn finish(self, source: &mut Source) -> Result<Vec<StatedBin>> {
        let Self { options, rows, mut written, currency, .. } = self;
        if rows.is_empty() {
            source.ensure_unfiltered(options.filter.as_deref())?;
        }
        let summand = |row: usize| {
            let BinRow { capacities, count, .. } = &rows[row];
            Summand { size: capacities[0].to_f64(), count: count.unwrap_or(1) as f64 }
        };
        source.review_totals(summand, Notation::plain(), options.total_rows)?;
        if let Some(row) = rows.iter().position(|row| row.capacities.iter().all(Quantity::is_zero))
        {
            let edit = Edit::LeaveOut { table: Table::Stock, line: source.lines[row].into() };
            let error = error!(BadCell, "the [capacity] is zero";
                "correct it or {}", Fix::new(text!("delete the row"), [edit]));
            return Err(source.locate(error, Some(row), Some((Role::Size, 0))));
        }

        source.remarks.extend(plausibility::thousands_among(
            rows.iter().map(|row| &row.capacities[0]),
            source.unsure_sizes.iter().map(|&row| &rows[row].capacities[0]),
        ));
        let columns = &source.columns;
        let header =
            columns.position(Role::Penalty).map_or("", |costs| columns.heads[costs].word());
        // Machines are rented by the hour, whatever they hold.
        let is_several = columns.has_several_resources();
        let is_rent = |unit: SizeUnit| unit.dimension() == Dimension::Time && is_several;
        let rate = headers::rate(header).filter(|_| !is_several);
        if let Some(costs) = columns.position(Role::Penalty)
            && rate.is_none()
            && headers::hints_at_rate(header, is_rent)
        {
            return Err(columns.at(costs, unusable_rate()));
        }
        let currency = currency.or(currency_in(header)).map(String::from);
        let money = Money { currency, decimal_comma: source.mark == Some(DecimalMark::Comma) };
        written.resize(1 + columns.more_sizes.len(), Sizes::default());
        (0..)
            .zip(&mut written)
            .for_each(|(at, it)| it.declared = options.size_unit.or(columns.unit_of(at)));

        let (trim_unit, mut borrowed_unit) =
            (columns.header(Role::Trim).and_then(headers::unit), None);
        let to_bin = |(index, row): (usize, BinRow)| {
            let capacities =
                written.iter().zip(&row.capacities).map(|(it, size)| it.measure(index, size));
            let capacities: Vec<Measure> = capacities.collect();
            let (mut bin, of_bar) = (StatedBin::new(capacities[0].clone()), capacities[0].unit());
            bin.resources = columns.resources.iter().cloned().zip(capacities).collect();
            bin.extras = bin.resources.split_off(bin.resources.len() - columns.extras);
            if row
                .trim
                .as_ref()
                .is_some_and(|it| it.unit().or(trim_unit).is_none() && !it.value().is_zero())
            {
                borrowed_unit = borrowed_unit.or(of_bar);
            }
            bin.trim = row.trim.map(|trim| trim.with_unit(|own| own.or(trim_unit).or(of_bar)));
            // A kind that is paid for is free, and its count is then in question too.
            let is_paid = row.row.has_empty_price && options.unpriced == Some(Unpriced::Free);
            bin.cost = row
                .cost
                .or(is_paid.then_some(Quantity::ZERO))
                .map(|cost| Measure::from(cost).in_money(money.clone()));
            bin.cost_per = row.cost_per.or(rate.clone());
            (bin.count, bin.name) = (row.count, row.name);
            (bin.group, bin.row) = (row.group, row.row);
            let others = source.kept.iter().map(|(_, it)| {
                (it.header.clone(), unguarded(it.cells.get(index).unwrap_or("").trim()).into())
            });
            bin.row.others = others.collect();
            bin
        };
        let uncounted = Vec::from_iter((0..rows.len()).filter(|&row| !rows[row].is_counted));
        let mut bins: Vec<StatedBin> = rows.into_iter().enumerate().map(to_bin).collect();
        let policy = options.uncounted.or(columns.are_single.then_some(Uncounted::One));
        source.remarks.extend(fleet::count(&mut bins, &uncounted, policy));
        // Spellings of one group become the first.
        let groups = Groups::new(options.exact_labels)
            .with(bins.iter().filter_map(|bin| bin.group.as_deref()));
        for group in bins.iter_mut().filter_map(|bin| bin.group.as_mut()) {
            groups.number(group).inspect(|&number| group.clone_from(&groups.names()[number]));
        }
        source.remarks.extend(borrowed_unit.map(|unit| {
            note!(BareSetting; "a trim without a unit was read in that of its bar, {}", quoted(unit.symbol()))
        }));
        Ok(bins)
    }
}
