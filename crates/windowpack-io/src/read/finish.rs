//! From the collected items to an instance: marks, units, totals, validation and plausibility.

use std::mem::take;

use windowpack_core::{Groups, Instance, InstanceError, Quantity};

use super::collect::Collector;
use super::vocabulary::Role;
use super::{DecimalMark, Input, plausibility, totals};
use crate::bins::to_bins;
use crate::error::{ReadError, Result, quoted};
use crate::units::{Resolved, Rules};
use crate::{Measure, Notation, StatedBin};

impl Collector<'_> {
    pub fn finish(mut self) -> Result<Input> {
        let mark = self.settle_marks()?;
        let (bins, capacities) = self.choose_bins()?;
        let Resolved { mut capacities, kerf, round_up, min_offcut, notation, notes: assumptions } =
            self.resolve_units(&capacities, mark)?;
        self.review_totals(&notation, mark)?;
        self.note_doubtful_rows();
        if self.columns.position(Role::Count).is_none()
            && let Some((folder, error)) =
                plausibility::folder_beside_contents(&self.items, &self.names, &notation)
        {
            return Err(self.at_item(folder, Role::Name, error));
        }

        let (options, stated) = (self.options, take(&mut self.stated));
        // One material keeps nothing apart, so the plan is as without that column.
        let has_kept_bins = bins.iter().flatten().any(|bin| bin.group.is_some());
        if options.group_column.is_none() && self.groups.names().len() == 1 && !has_kept_bins {
            self.groups = Groups::default();
        }
        let builder = match &bins {
            Some(bins) => {
                let (bins, notes) = to_bins(bins, capacities);
                self.notes.extend(notes);
                Instance::with_bins(bins)
            }
            None => capacities
                .pop()
                .map_or_else(|| Instance::with_bin_count(1), Instance::builder)
                .bin_cost(options.bin_cost.clone().or(stated.bin_cost).unwrap_or(Quantity::ONE)),
        };
        let built = builder
            .items(take(&mut self.items))
            .groups(take(&mut self.groups))
            .max_items(options.max_items.or(stated.max_items))
            .bin_count(options.bin_count.or(stated.bin_count))
            .balance(options.balance)
            .bin_multiple(options.bin_multiple)
            .kerf(kerf)
            .round_up(round_up)
            .keep_offcuts(min_offcut)
            .oversize(options.oversize)
            .build();
        let instance = built.map_err(|error| self.explain(&error, &notation, &assumptions))?;
        self.notes.extend(assumptions);
        self.notes.extend(plausibility::note(&instance, &notation));
        self.notes.extend(plausibility::stock_notes(&instance));
        let bin_names =
            bins.iter().flatten().map(|bin| bin.name.as_deref().unwrap_or("")).collect();
        Ok(Input { instance, names: self.names, bin_names, notation, notes: self.notes })
    }

    pub(super) fn settle_marks(&mut self) -> Result<Option<DecimalMark>> {
        let (mut items, marks) = (take(&mut self.items), take(&mut self.marks));
        let mark =
            marks.settle(&mut items, |item, error| self.at_item(item, Role::Count, error))?;
        self.items = items;
        Ok(mark)
    }

    pub(super) fn review_totals(
        &mut self,
        notation: &Notation,
        mark: Option<DecimalMark>,
    ) -> Result<()> {
        let notes =
            totals::review(&self.totals, &self.items, notation, mark, self.options.total_rows)?;
        notes.into_iter().for_each(|(line, note)| self.note_row(line, &note));
        Ok(())
    }

    /// The stock, if the options or else the file state one, and the capacities in either case.
    fn choose_bins(&mut self) -> Result<(Option<Vec<StatedBin>>, Vec<Measure>)> {
        let (options, stated) = (self.options, &mut self.stated);
        let is_given = options.capacity.is_some() || options.bins.is_some();
        if is_given && stated.bins.is_some() || options.bins.is_some() && stated.capacity.is_some()
        {
            self.notes.push("the options replace the bins that the file states".into());
        }
        let (capacity, mut bins, has_cost) = if is_given {
            (options.capacity.clone(), options.bins.clone(), false)
        } else {
            (stated.capacity.take(), stated.bins.take(), stated.bin_cost.is_some())
        };
        if bins.is_some() && (capacity.is_some() || has_cost || options.bin_cost.is_some()) {
            let cause = "a stock of bins cannot go with one capacity or one bin cost";
            return Err(ReadError::new(
                cause,
                "give each kind of bin its own, and leave those out",
            ));
        }
        if options.bin_count.is_some() && !is_given && capacity.is_some() {
            self.notes.push("the capacity that the file states caps each load".into());
        }
        let is_fixed = options.bin_count.or(stated.bin_count).is_some();
        if options.group_column.as_deref() == Some("none") {
            bins.iter_mut().flatten().for_each(|bin| bin.group = None);
        }
        let of_bins =
            bins.as_ref().map(|bins| bins.iter().map(|bin| bin.capacity.clone()).collect());
        let capacities = of_bins.or(capacity.map(|capacity| vec![capacity]));
        let capacities = capacities.or(is_fixed.then(Vec::new)).ok_or_else(|| {
            ReadError::new(
                "the file states no capacity",
                format!("pass --capacity{}", self.capacity_hint),
            )
        })?;
        Ok((bins, capacities))
    }

    fn resolve_units(
        &mut self,
        capacities: &[Measure],
        mark: Option<DecimalMark>,
    ) -> Result<Resolved> {
        let (options, stated) = (self.options, &self.stated);
        let rules = Rules {
            capacities,
            min_offcut: options.keep_offcuts.as_ref(),
            kerf: options.kerf.as_ref().or(stated.kerf.as_ref()),
            round_up: options.round_up.as_ref(),
        };
        if let Some((given, headed)) =
            options.size_unit.zip(self.columns.size_unit).filter(|(a, b)| a.value() != b.value())
        {
            self.notes.push(format!(
                "the header says {}, but --size-unit {given} overrides it",
                quoted(headed.symbol())
            ));
        }
        let mut sizes = take(&mut self.sizes);
        sizes.declared = options.size_unit.or(self.columns.size_unit);
        sizes.decimal_comma = mark == Some(DecimalMark::Comma);
        let commas: Vec<String> = rules.comma_notes().collect();
        let mut resolved = sizes.resolve(&mut self.items, rules).map_err(|unlike| {
            let error = ReadError::new(&unlike, "give all in units of one kind");
            unlike
                .item()
                .into_iter()
                .fold(error, |error, item| self.at_item(item, Role::Size, error))
        })?;
        resolved.notes.splice(..0, commas);
        Ok(resolved)
    }

    fn note_doubtful_rows(&mut self) {
        if let Some(first) = self.unused_rows.first() {
            self.notes.push(format!(
                "passed over {} row(s) that hold only their number, the first on line {first}",
                self.unused_rows.len()
            ));
        }
        if self.names.get(self.items.len().wrapping_sub(1)).is_none()
            && totals::ends_in_sum(&self.items)
        {
            let line = self.lines[self.items.len() - 1].into();
            self.note_row(line, "this size is the sum of all above; it was read as an item, so delete it if it is a total");
        }
        let unnamed = self
            .groups
            .names()
            .iter()
            .position(String::is_empty)
            .filter(|_| self.groups.names().len() > 1);
        if let Some(first) = unnamed
            .and_then(|group| (0..self.items.len()).find(|&it| self.groups.of(it) == Some(group)))
        {
            self.note_row(
                self.lines[first].into(),
                "the group is empty; all such rows form one group, so fill it in if they differ",
            );
        }
    }

    /// `assumptions` may be why an item is too large.
    fn explain(
        &self,
        error: &InstanceError,
        notation: &Notation,
        assumptions: &[String],
    ) -> Box<ReadError> {
        let (role, explained) = match error {
            InstanceError::Oversize { item, size, capacity } => {
                let rounded = if self.options.round_up.is_some() { " once rounded up" } else { "" };
                let capacity = notation.capacity(0, capacity);
                let cause = format!(
                    "item {item} has size {}{rounded}, more than the capacity {capacity}",
                    notation.size(*item, size)
                );
                let remedy = "raise the capacity, give the item a penalty, or pass --oversize own-bin or --oversize skip";
                (
                    Role::Size,
                    ReadError::new(
                        cause,
                        assumptions
                            .iter()
                            .fold(remedy.to_owned(), |text, it| format!("{text}. Note that {it}")),
                    ),
                )
            }
            InstanceError::PenaltyNotDecimal { .. } => {
                (Role::Penalty, ReadError::new(error, "write it with a decimal point"))
            }
            InstanceError::TooManyItems { .. } => {
                (Role::Count, ReadError::new(error, "divide all counts by a common factor"))
            }
            InstanceError::ItemsWithoutGroups => {
                let remedy = "name their column with --group-column, or pass --group-column none to use any bin";
                (Role::Group, ReadError::new(error, remedy))
            }
            InstanceError::Unsupported { other, .. } => {
                let remedy = match *other {
                    "groups" => "solve each group alone, or pass --group-column none",
                    "penalties" => "pass --penalty-column none to pack every item",
                    _ => "leave one of them out",
                };
                (Role::Size, ReadError::new(error, remedy))
            }
            InstanceError::NoBins => {
                (Role::Size, ReadError::new(error, "add a row to the stock, or pass --bin"))
            }
            InstanceError::NoOwnBin { .. } => {
                (Role::Size, ReadError::new(error, "pass --oversize skip"))
            }
            _ => (Role::Size, ReadError::new(error, "correct that value")),
        };
        error.item().into_iter().fold(explained, |error, item| self.at_item(item, role, error))
    }

    pub(super) fn at_item(&self, item: usize, role: Role, error: Box<ReadError>) -> Box<ReadError> {
        let column = self.columns.describe(self.columns.position(role).unwrap_or(0));
        error.on_line(self.lines[item].into()).in_column(&column)
    }
}
