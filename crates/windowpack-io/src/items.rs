//! Tables of items, whose rows fill a [`Spec`].

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use windowpack_core::{Groups, Item, Quantity};
use windowpack_diagnostic::{Result, Table, Text, error, quoted, text};
use windowpack_spec::label_rules::LabelColumn;
use windowpack_spec::resources::unnamed;
use windowpack_spec::supply::Parts;
use windowpack_spec::{Names, ReadOptions, Role, Spec};
use windowpack_table::reader::{Fact, Layout};
use windowpack_table::row::CellKind;
use windowpack_table::{InputFormat, detect};
use windowpack_units::number;

use crate::fields::Fields;
use crate::intake::Schema;
use crate::marks::Figure;
use crate::source::Source;
use crate::stock::Stock;

#[derive(Default)]
pub(crate) struct ItemRows {
    /// Its options are those that are `given`, and for the rest those that are `stated`.
    pub spec: Spec,
    pub given: ReadOptions,
    pub stated: ReadOptions,
    /// The settings among those, as they were written.
    pub written: BTreeMap<String, String>,
    /// The table of bins within a file.
    pub stock: Option<Stock>,
    /// Why a file is not taken to state a capacity.
    pub no_capacity: Text,
    pub is_about_tests: bool,
    /// A second spelling of a test's name, by its file.
    pub other_names: Names,
    pub parts: Parts,
    /// The item of each test file or class, which several reports may add to.
    tests: FxHashMap<String, usize>,
    /// The names that pins go by, once a row needs them, and the bins that have each.
    pin_names: Option<(Groups, Vec<Vec<u64>>)>,
}

impl ItemRows {
    pub fn new(given: &ReadOptions) -> Self {
        let spec = Spec { options: given.clone(), ..Spec::default() };
        Self {
            spec: Spec { groups: Groups::new(given.exact_labels), ..spec },
            given: given.clone(),
            ..Self::default()
        }
    }

    fn state_bins(&mut self, json: &str) -> Result<()> {
        let mut options = self.given.for_table(Table::Stock);
        (options.format, options.encoding) = (Some(InputFormat::Json), None);
        let stock = Stock::read("", options, &mut |it| detect::from_bytes(json.as_bytes(), "", it));
        self.stated.bins = Some(self.stock.insert(stock).bins.clone()?);
        Ok(())
    }

    /// The pairs count the items of the file from 0.
    fn add_conflicts(&mut self, pairs: Vec<(usize, usize)>, source: &Source) -> Result<()> {
        let (first, items) = (source.first_row, source.lines.len());
        if let Some((a, b)) = pairs.iter().find(|(a, b)| *a.max(b) >= items) {
            return Err(error!(Malformed,
                "the conflict {} names [an item] that is not among the {}", format!("[{a}, {b}]"), items;
                "count the [items] from 0"));
        }
        self.spec
            .placement
            .conflicts
            .extend(pairs.into_iter().map(|(a, b)| (first + a, first + b)));
        Ok(())
    }

    /// Adds the row's name, group and rules. Their columns may have appeared after earlier rows.
    #[inline(always)]
    fn push_labels(&mut self, fields: &Fields) -> Result<()> {
        let (Spec { names, groups, placement, options, .. }, item) = (&mut self.spec, fields.index);
        if let Some((cell, column)) =
            fields.get(Role::Name).zip(fields.columns.position(Role::Name))
        {
            // The spaces around a name that a program wrote are its own, as in that of a file.
            let is_exact = fields.layout == Layout::Records && !cell.text.is_empty()
                || fields.row.kind(column) == CellKind::Date;
            names.set_last(item, if is_exact { fields.row.raw(column) } else { cell.text });
        }
        let labels = [&mut placement.together, &mut placement.apart];
        for (role, labels) in [Role::Together, Role::Apart].into_iter().zip(labels) {
            fields.get(role).inspect(|cell| labels.set_last(item, cell.text));
        }
        if placement.columns.len() < fields.columns.ruled.len() {
            let column = |((_, rule), &(_, position)): (_, &(_, usize))| LabelColumn {
                rule,
                header: fields.columns.heads[position].word().into(),
                cells: Names::default(),
            };
            placement.columns =
                options.label_rules().zip(&fields.columns.ruled).map(column).collect();
        }
        for (column, &(_, position)) in placement.columns.iter_mut().zip(&fields.columns.ruled) {
            column.cells.set_last(item, fields.row.text(position));
        }
        if let Some(group) = fields.group() {
            (groups.item_count()..item).for_each(|_| groups.push(""));
            let cells = &mut self.parts.cells;
            cells.resize(groups.names().len(), Vec::new());
            groups.push(&group);
            cells.resize_with(groups.names().len(), || {
                fields.group_parts().map(Into::into).collect()
            });
        }
        let Some(cell) = fields.get(Role::Pin) else { return Ok(()) };
        let kinds = options.bins.iter().flatten().map(|kind| kind.name.as_deref().unwrap_or(""));
        let (names, bins) = self.pin_names.get_or_insert_with(|| {
            let names = Groups::new(options.exact_labels)
                .with(options.workers.iter().flatten().map(|it| &**it).chain(kinds));
            let mut bins = vec![Vec::new(); names.names().len()];
            (0..)
                .map_while(|bin| Some((names.of(bin)?, bin as u64)))
                .for_each(|(name, bin)| bins[name].push(bin));
            (names, bins)
        });
        let first = names.names().iter().find(|name| !name.is_empty());
        let pin = match (first, names.number(cell.text).map(|name| &bins[name][..])) {
            _ if cell.text.is_empty() => None,
            (Some(_), Some([_, _, ..])) if options.workers.is_none() => {
                return Err(cell
                    .fault(text!("is the name of several [bins]"), "give each a name of its own"));
            }
            (Some(_), found) => found.map(|it| it[0]),
            (None, _) => number::parse(cell.text)
                .ok()
                .filter(|it| it.style.unit.is_none())
                .and_then(|it| it.value.to_u64()),
        };
        if pin.is_none() && !cell.text.is_empty() {
            let (fault, remedy) = match first {
                Some(first) => (
                    if options.workers.is_some() {
                        text!("is not the name of a worker")
                    } else {
                        text!("is not the name of a [bin] in the stock")
                    },
                    text!("write a name such as {}", quoted(first)),
                ),
                _ => (text!("is not the number of a [bin]"), text!("count the [bins] from 0")),
            };
            return Err(
                cell.fault(fault, text!("{}, and leave the cell empty for any [bin]", remedy))
            );
        }
        placement.pins.resize(item, None);
        placement.pins.push(pin);
        Ok(())
    }

    /// Adds a test's time to that from an earlier report, and returns whether there is one.
    fn add_timing(&mut self, fields: &Fields, seconds: &Quantity) -> bool {
        let (name, spelling) = (fields.row.text(0), fields.row.text(fields.columns.heads.len()));
        if !spelling.is_empty() {
            self.other_names.set_last(fields.index, spelling);
            return false;
        }
        let earlier =
            self.spec.items.get_mut(*self.tests.entry(name.into()).or_insert(fields.index));
        earlier.map(|item| *item = item.clone().with_size(item.size() + seconds)).is_some()
    }
}

impl Schema for ItemRows {
    fn options(&self) -> &ReadOptions {
        &self.spec.options
    }

    fn state(&mut self, fact: Fact, source: &mut Source) -> Result<()> {
        match fact {
            Fact::Setting(name, text) => {
                self.stated.set(name, &text).map_err(|remedy| {
                    error!(BadSetting, "the {} {} is not valid", name.replace('-', " "), quoted(&text); "{}", remedy)
                })?;
                self.written.insert(name.into(), text);
            }
            Fact::Capacities(capacities) => match &capacities[..] {
                [(None, only)] => self.stated.capacity = Some(only.clone()),
                _ => {
                    let named =
                        |(at, (name, it)): (_, (Option<_>, _))| (name.unwrap_or(unnamed(at)), it);
                    self.stated.resources = capacities.into_iter().enumerate().map(named).collect();
                }
            },
            Fact::Bins(json) => self.state_bins(&json)?,
            Fact::Conflicts(pairs) => self.add_conflicts(pairs, source)?,
            Fact::NoCapacity(why) => self.no_capacity = why,
            Fact::AboutTests => self.is_about_tests = true,
            _ => {}
        }
        self.spec.options = self.given.clone().or(self.stated.clone());
        Ok(())
    }

    fn push(&mut self, fields: &mut Fields, plain: Option<(u64, u64)>) -> Result<bool> {
        // Most rows of a large file take this short way.
        if let Some((size, count)) = plain {
            self.push_labels(fields)?;
            self.spec.items.push(Item::new(size.into()).with_count(count));
            return Ok(true);
        }
        let mut item = Item::new(fields.size(0, &mut self.spec.sizes)?);
        if fields.layout == Layout::Timings && self.add_timing(fields, item.size()) {
            return Ok(false);
        }
        if let further @ 1.. = fields.columns.more_sizes.len() {
            let further = (1..=further).map(|resource| fields.size(resource, &mut self.spec.sizes));
            let sizes = [Ok(item.size().clone())].into_iter().chain(further);
            item = Item::of_sizes(sizes.collect::<Result<Vec<_>>>()?);
        }
        if let Some(cell) = fields.counts() {
            let remedy = || text!("write a number of zero or more, or {}", cell.deletion());
            item = item.with_count(fields.count(cell, remedy)?);
        }
        if let Some(cell) = fields.filled(Role::Penalty) {
            let remedy = || {
                text!(
                    "write a number of zero or more, or nothing for [an item] that must be packed"
                )
            };
            item = item.with_penalty(fields.number(cell, cell.text, remedy)?);
        }
        self.push_labels(fields)?;
        self.spec.items.push(item);
        Ok(true)
    }

    fn scale(&mut self, Figure { row, role, resource }: Figure, factor: &Quantity) {
        let item = &mut self.spec.items[row as usize];
        *item = match role {
            Role::Size => {
                let mut sizes = item.sizes().to_vec();
                sizes[usize::from(resource)] = &sizes[usize::from(resource)] * factor;
                item.clone().with_sizes(sizes)
            }
            Role::Count => {
                item.clone().with_count((factor * &item.count().into()).to_u64().unwrap_or(0))
            }
            _ => item.clone().with_penalty(item.penalty().map(|penalty| penalty * factor)),
        };
    }
}
