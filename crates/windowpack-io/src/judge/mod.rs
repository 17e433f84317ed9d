//! Giving out the roles: by the options, then by the headers, then by the values. Items and bins are two
//! schemas for this one judge. Each role's module gives its choice and its doubts.

mod counts;
mod evidence;
mod groups;
mod label_rules;
mod names;
mod placement;
mod rates;
mod resources;
mod shared;
mod singles;
mod sizes;
mod switches;
mod totals;
mod values;

use windowpack_diagnostic::Result;
use windowpack_spec::{ReadOptions, Role, headers};
use windowpack_table::row::TextRow;
use windowpack_units::number::is_number;

use crate::columns::{BY_HEADER, Columns, EMPTY};
use evidence::{Judge, Rows, least};
use values::Values;

pub(crate) use values::switch;

/// Gives `columns` their roles. `sample` is the first rows of data, which lie at the path `collection`.
pub(crate) fn choose_roles(
    columns: Columns,
    sample: &[TextRow],
    collection: &str,
    options: &ReadOptions,
) -> Result<Columns> {
    let is_entry = |row: &&TextRow| {
        !row.cells.iter().any(|cell| headers::is_total(cell))
            && !columns.is_header(row.cells.iter().map(String::as_str))
            && !row.cells.first().is_some_and(|cell| cell.starts_with("# "))
    };
    let mut rows: Vec<_> = sample.iter().filter(is_entry).collect();
    rows.pop_if(|last| last.cells.iter().any(|cell| headers::mentions_total(cell)));
    let rows = if rows.is_empty() { sample.iter().collect() } else { rows };
    let values = (0..columns.heads.len()).map(|at| {
        Values::new(rows.iter().map(|row| row.cells.get(at).map_or("", |it| it)).collect())
    });
    let largest =
        options.bins.iter().flatten().map(|bin| &bin.capacity).max_by_key(|it| it.in_base_unit());
    let capacity = options.capacity.as_ref().or(largest);
    let mut judge = Judge { values: values.collect(), columns, options, capacity };
    if judge.choose_resources()? {
        judge.capacity = None;
    }
    judge.follow_options(collection)?;
    judge.follow_label_rules(collection)?;
    judge.choose()?;
    Ok(judge.columns)
}

impl Judge<'_> {
    /// An option may lead through the `collection` that holds the rows, or name just that.
    fn follow_options(&mut self, collection: &str) -> Result<()> {
        for role in Role::ALL {
            let choice = self.options.column(role).filter(|_| self.columns.is_guessed(role));
            let Some(mut choice) = choice else { continue };
            if !collection.is_empty() && self.columns.named(choice).is_empty() {
                match choice.strip_prefix(collection) {
                    Some("") => continue,
                    rest => choice = rest.and_then(|it| it.strip_prefix('.')).unwrap_or(choice),
                }
            }
            self.columns.is_settled[role as usize] = true;
            if choice != "none" || role == Role::Size {
                for position in self.columns.look_up(role, choice)? {
                    self.columns.assign(role, position, "an option names it");
                }
            }
        }
        Ok(())
    }

    fn choose(&mut self) -> Result<()> {
        // The column of a filter may have another role too, as in --where material=oak.
        let filter = self.columns.positions[Role::Filter as usize].take();
        if self.columns.is_guessed(Role::Size) {
            self.sizes_by_header()?;
        }
        for role in [Role::Count, Role::Penalty, Role::Group, Role::Name, Role::Trim] {
            if self.columns.is_guessed(role) {
                self.by_header(role)?;
            }
        }
        self.columns.positions[Role::Filter as usize] = filter;
        let has_no_header = self.columns.position(Role::Size).is_none();
        if has_no_header {
            self.sizes_by_values()?;
        }
        self.keep_rows_with_sizes();
        if self.columns.resources.is_empty() {
            self.find_rates();
            self.find_units();
        }
        self.costs_by_values();
        self.names_from_plan();
        self.names_by_numbers();
        self.review_counts();
        self.sections_by_values();
        self.match_shared();
        self.names_from_labels(false);
        self.names_by_values(has_no_header);
        self.names_from_labels(true);
        self.review_sizes()?;
        if self.is_stock() {
            self.doubt_unread_counts();
            self.doubt_costs();
            self.review_singles();
        } else {
            self.doubt_placement();
            self.doubt_resources();
            self.doubt_totals();
            self.doubt_groups();
        }
        self.doubt_switches();
        self.doubt_label_cells();
        let names = self.columns.position(Role::Name).map(|it| &self.values[it]);
        self.columns.has_small_names =
            names.is_some_and(|it| it.mostly(1.0, |name| name.contains(char::is_lowercase)));
        self.columns.may_be_bars = self.rows() == Rows::Cuts;
        self.explain_unused();
        Ok(())
    }

    /// Gives `role` to the column whose header names it best, or to all that name a group.
    fn by_header(&mut self, role: Role) -> Result<()> {
        let mut ranked = self.candidates(role);
        ranked.retain(|&(_, position)| match role {
            Role::Count => self.may_be_copies(position),
            // "Trim" may also head the name of a moulding.
            Role::Trim => {
                let mut cells = self.values[position].first();
                cells.clone().all(|it| !it.starts_with(char::is_alphabetic)) || cells.any(is_number)
            }
            _ => true,
        });
        let mut best = match role {
            Role::Group => ranked.iter().map(|&(_, position)| position).collect(),
            _ => least(ranked),
        };
        if role == Role::Name {
            best.sort_by_key(|&it| headers::preference(self.head(it).word()));
            best.truncate(1);
        } else if best.len() > 1 && role != Role::Group {
            return Err(self.ambiguous(role, &best));
        }
        best.into_iter().for_each(|position| self.columns.assign(role, position, BY_HEADER));
        Ok(())
    }

    /// Blank rows of a form, and records of other kinds, are no evidence.
    fn keep_rows_with_sizes(&mut self) {
        let has_size: Vec<bool> = self.sizes().cells.iter().map(|cell| !cell.is_empty()).collect();
        for values in
            self.values.iter_mut().filter(|_| has_size.contains(&true) && has_size.contains(&false))
        {
            let kept = values.cells.iter().zip(&has_size).filter(|(_, has_size)| **has_size);
            *values = Values::new(kept.map(|(cell, _)| *cell).collect());
        }
    }

    fn explain_unused(&mut self) {
        for position in self.weighed().collect::<Vec<_>>() {
            let values = &self.values[position];
            self.columns.evidence[position] = match self.columns.evidence[position] {
                "" if values.filled().next().is_none() => EMPTY,
                "" if values.cells.len() > 1 && values.distinct().len() == 1 => {
                    "it has one value throughout"
                }
                "" if values.cells.len() > 1 && values.counts_up() => "it counts up like an id",
                known => known,
            };
        }
    }
}
