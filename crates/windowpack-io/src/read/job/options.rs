//! A job's options, which are texts under the names that the command line has for them.

use std::fmt::Display;
use std::str::FromStr;

use windowpack_core::Oversize;

use super::Job;
use crate::bins::parse_capacity;
use crate::error::{ReadError, quoted};
use crate::money::parse_cost;
use crate::{Measure, ReadOptions, Role, TotalRows};

pub(super) const FEW_PATTERNS: &str = "few-patterns";
const BIN_COST: &str = "bin-cost";
/// As a decimal mark: `1.234` needs evidence, as it does in a file with semicolons.
pub(super) const ASK: &str = "ask";

/// The options that each of the two tables has for itself.
#[derive(Default)]
pub(super) struct TableOptions {
    chosen: Vec<(Role, String)>,
    /// The columns that are read as if they were empty.
    pub unused: Vec<usize>,
    /// The columns whose sizes are for all pieces of a row together.
    pub totals: Vec<usize>,
    pub distrusts_points: bool,
}

impl TableOptions {
    /// Gives `options` the columns that it does not choose itself.
    pub fn choose_columns(&self, options: &mut ReadOptions) {
        for (role, choice) in &self.chosen {
            options.column_mut(*role).map(|it| it.get_or_insert_with(|| choice.clone()));
        }
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let position = |it: &str| it.trim().parse::<usize>().ok()?.checked_sub(1);
        let positions = || value.split(',').map(position).collect::<Option<_>>();
        let expected = "expected the numbers of columns, from 1";
        match name {
            "unused-columns" => self.unused = positions().ok_or(expected)?,
            "total-columns" => self.totals = positions().ok_or(expected)?,
            _ => {
                let is_named = |it: &Role| {
                    ReadOptions::flag(*it)[2..] == *name
                        && ReadOptions::default().column_mut(*it).is_some()
                };
                let role = Role::ALL.into_iter().find(is_named);
                self.chosen.push((role.ok_or("a job has no such option")?, value.into()));
            }
        }
        Ok(())
    }
}

impl Job {
    /// The job's cost of a bin, unless what is `given` states the costs.
    pub(super) fn bin_cost(&self, given: &ReadOptions) -> Option<Measure> {
        let applies = given.bin_cost.is_none() && given.bins.is_none();
        parse_cost(self.options.get(BIN_COST).filter(|_| applies)?.trim()).ok()
    }

    /// Sets what `options` leaves open, and returns the options of the items and of the stock. It goes on
    /// after a `fault`, so that the tables can still be shown.
    pub(super) fn apply_options(
        &self,
        options: &mut ReadOptions,
        fault: &mut Option<Box<ReadError>>,
    ) -> [TableOptions; 2] {
        let [mut items, mut stock] = <[TableOptions; 2]>::default();
        for (name, value) in self.options.iter().filter(|it| !it.1.trim().is_empty()) {
            let result = match name.strip_prefix("stock-") {
                Some(name) => stock.set(name, value),
                None => set(options, &mut items, name, value.trim()),
            };
            if let Err(remedy) = result {
                let error = ReadError::new(format!("{} is not valid", quoted(value)), remedy);
                fault.get_or_insert(error.in_file(name));
            }
        }
        if let Some(cost) = self.bin_cost(options) {
            options.bin_cost = Some(cost.value().clone());
            options.currency = options.currency.take().or(cost.currency().map(String::from));
        }
        // A column that the caller chooses is in use, whatever the job says.
        let given = Role::ALL.map(|it| options.column_mut(it).and_then(|it| it.clone()));
        for choice in given.iter().flatten().flat_map(|it| it.split(',')).map(str::trim) {
            let header = |at: usize| self.items.first()?.get(at).map(|it| it.trim().to_lowercase());
            let is_chosen =
                |at| choice.parse() == Ok(at + 1) || header(at) == Some(choice.to_lowercase());
            items.unused.retain(|&at| !is_chosen(at));
        }
        items.choose_columns(options);
        [items, stock]
    }
}

fn fill<T: FromStr<Err: Display>>(option: &mut Option<T>, value: &str) -> Result<(), String> {
    option.get_or_insert(value.parse().map_err(|error: T::Err| error.to_string())?);
    Ok(())
}

fn set(
    options: &mut ReadOptions,
    items: &mut TableOptions,
    name: &str,
    value: &str,
) -> Result<(), String> {
    let whole = |option| fill(option, value).map_err(|_| "write a whole number, such as 4");
    match name {
        "kerf" => fill(&mut options.kerf, value)?,
        "trim" => fill(&mut options.trim, value)?,
        "keep-offcuts" => fill(&mut options.keep_offcuts, value)?,
        "round-up" => fill(&mut options.round_up, value)?,
        "currency" => fill(&mut options.currency, value)?,
        "size-unit" => fill(&mut options.size_unit, value)?,
        "decimal-mark" if value == ASK => items.distrusts_points = true,
        "decimal-mark" => fill(&mut options.decimal_mark, value)?,
        "encoding" => fill(&mut options.encoding, value)?,
        "sheet" => fill(&mut options.sheet, value)?,
        "input-format" => fill(&mut options.format, value)?,
        "tests-by" => fill(&mut options.tests_by, value)?,
        "max-items" => whole(&mut options.max_items)?,
        "bin-count" => whole(&mut options.bin_count)?,
        "bin-multiple" => whole(&mut options.bin_multiple)?,
        // It is set last, since the option `currency` comes before its sign.
        BIN_COST => _ = parse_cost(value)?,
        "speeds" => {
            let speeds = value.split([',', ';']).map(|it| it.trim().parse().ok());
            let speeds = speeds.collect::<Option<_>>();
            options.speeds.get_or_insert(speeds.ok_or("write a number for each, such as 2, 1, 1")?);
        }
        "capacity" if !options.has_bins() => options.state_capacity(parse_capacity(value)?),
        "oversize" if options.oversize == Oversize::default() => {
            options.oversize = value.parse()?
        }
        "total-rows" if options.total_rows == TotalRows::default() => {
            options.total_rows = value.parse()?
        }
        "balance" | FEW_PATTERNS if value != "true" => {
            return Err("write true, or leave it out".into());
        }
        "balance" => options.balance = true,
        "capacity" | "oversize" | "total-rows" | FEW_PATTERNS => {}
        _ => items.set(name, value)?,
    }
    Ok(())
}
