//! Joining the files of the items into one spec, and building the instance from it.

use std::mem::take;

use windowpack_core::{Item, Quantity};
use windowpack_diagnostic::{Code, Level, Likelihood, Remark, Result, Table, Text};
use windowpack_diagnostic::{doubt, error, note, quoted, text};
use windowpack_spec::bins::resource_names;
use windowpack_spec::build::build;
use windowpack_spec::kept::Kept;
use windowpack_spec::label_rules::match_needs;
use windowpack_spec::{Input, ReadOptions, Role};
use windowpack_units::DecimalMark;

use crate::columns::Columns;
use crate::intake::{Feed, Schema, take_in};
use crate::items::ItemRows;
use crate::marks::Figure;
use crate::outcome::Outcome;
use crate::review::Files;
use crate::source::Source;
use crate::{labels, plausibility};

/// More notes on the files of a folder would bury the ones that matter.
const MAX_NOTES: usize = 30;

pub(crate) struct Assembly {
    pub rows: ItemRows,
    pub files: Files,
}

impl Assembly {
    pub fn new(options: &ReadOptions) -> Self {
        Self { rows: ItemRows::new(options), files: Files::default() }
    }

    /// Adds the rows of one file.
    pub fn add(&mut self, name: &str, feed: Feed) -> Result<()> {
        let (stated, rows) = (self.rows.stated.clone(), &mut self.rows);
        self.files.sources.push(Source::new(name, Table::Items, rows.spec.items.len()));
        let (source, earlier) = self.files.sources.split_last_mut().expect("it was just added");
        take_in(rows, source, feed)?;
        if stated != ReadOptions::default() && rows.stated != stated {
            let error = error!(UnlikeFiles, "the file states other [bins] or rules than those before it";
                "solve each file alone");
            return Err(error.in_file(name));
        }
        if let Some(first) =
            earlier.iter().find(|it| !it.lines.is_empty() && !source.lines.is_empty())
        {
            compare(first, source, &rows.given).map_err(|error| error.in_file(name))?;
        }
        divide_totals(rows, source);
        let known = rows.spec.kept.len();
        for (_, own) in take(&mut source.kept)
            .into_iter()
            .filter(|(_, it)| !it.header.is_empty() || it.cells.iter().any(|it| !it.is_empty()))
        {
            let joined = Kept::find(&mut rows.spec.kept, &own.header, known);
            let is_free = joined.cells.count() <= source.first_row;
            own.cells
                .iter()
                .zip(source.first_row..)
                .filter(|_| is_free)
                .for_each(|(cell, row)| joined.push(row, cell, own.has_text));
        }
        Ok(())
    }

    /// The outcome after the files were `added`. `name` is what messages call them as a whole.
    pub fn finish(mut self, name: &str, added: Result<()>) -> Outcome {
        if self.files.sources.is_empty() {
            self.files.sources.push(Source::new("", Table::Items, 0));
        }
        let mut reading = self.files.source_of(0).reading(name, self.rows.spec.items.len());
        if added.is_err() && reading.has_fixed_roles && reading.rows == 0 {
            // The file may have failed before its head.
            reading.columns.clear();
        }
        let input = added.and_then(|()| self.build().map_err(|error| error.in_file(name)));
        reading.pieces =
            input.as_ref().map_or(0, |it| it.instance.items().iter().map(Item::count).sum());
        reading.add(self.remarks_of_files());
        reading.add(self.rows.spec.remarks.drain(..).map(|remark| remark.in_file(name)));
        let stock = self.rows.stock.map(|stock| stock.reading);
        Outcome::new(reading, input).with_stocks(stock, &self.rows.given)
    }

    /// Of several files, each note names the first that it is about.
    fn remarks_of_files(&mut self) -> Vec<Remark> {
        let (is_several, mut all, mut texts) =
            (self.files.sources.len() > 1, Vec::new(), Vec::new());
        for Source { name, remarks, columns, .. } in &mut self.files.sources {
            for mut remark in take(remarks).into_iter().chain(take(&mut columns.doubts)) {
                if is_several && remark.level == Level::Note {
                    if texts.len() == MAX_NOTES || texts.contains(&remark.text) {
                        continue;
                    }
                    texts.push(remark.text.clone());
                    remark.text = text!("{}: {}", &name, remark.text);
                }
                all.push(remark.in_file(name));
            }
        }
        all
    }

    fn build(&mut self) -> Result<Input> {
        let ItemRows { spec, given, stated, no_capacity, other_names, parts, .. } = &mut self.rows;
        self.files.other_names = take(other_names);
        let (sources, columns) = (&self.files.sources, self.files.source_of(0).columns.clone());
        // A guess or a filter that leaves nothing to pack is a mistake.
        let zeros = if spec.items.is_empty() {
            sources
                .iter()
                .find_map(|source| source.ensure_unfiltered(given.filter.as_deref()).err())
        } else if spec.items.iter().all(|item| item.size().is_zero()) {
            columns.only_zeros(Role::Size)
        } else {
            spec.items
                .iter()
                .all(|item| item.count() == 0)
                .then(|| columns.only_zeros(Role::Count))
                .flatten()
        };
        zeros.map_or(Ok(()), Err)?;
        spec.resources = resources(&columns, &spec.options, spec.items.is_empty())?;
        spec.remarks.extend(notes_on_options(given, stated, &columns));
        spec.size_header =
            columns.position(Role::Size).map(|size| columns.heads[size].word().into());
        parts.headers = columns.groups().map(|group| columns.heads[group].word().into()).collect();
        match_needs(spec)?;
        labels::supply_groups(spec, parts)?;

        let has_commas = sources.iter().find_map(|source| source.mark) == Some(DecimalMark::Comma);
        spec.sizes.resize(spec.resources.len().max(1), Default::default());
        for (resource, sizes) in spec.sizes.iter_mut().enumerate() {
            (sizes.declared, sizes.decimal_comma) =
                (given.size_unit.or(columns.unit_of(resource)), has_commas);
        }
        let bare: Vec<usize> =
            (0..spec.sizes.len()).filter(|&at| !spec.sizes[at].has_units()).collect();
        let unsure =
            sources.iter().filter(|_| given.names.is_none()).flat_map(|it| &it.unsure_sizes);
        let unsure: Vec<usize> = unsure.copied().collect();
        let input = build(spec, &mut self.files).map_err(|mut error| {
            error.remedy.0.extend(take(no_capacity).when(error.code == Code::NoCapacity).0);
            error
        })?;

        // Each of these doubts takes the place of a note that says less.
        let capacity = given.capacity.as_ref().filter(|_| given.bin_count.is_none() && !has_commas);
        if let Some(doubt) = capacity.and_then(plausibility::several_capacities) {
            spec.remarks.retain(|note| note.code != Code::Comma || note.at.bin.is_none());
            spec.remarks.push(doubt);
        }
        let blocks =
            || bare.iter().find_map(|&it| plausibility::larger_than_bytes(&input, it, &columns));
        if let Some(doubt) = plausibility::thousands(&input.instance, &unsure).or_else(blocks) {
            spec.remarks.retain(|note| note.code != Code::TinyItems);
            spec.remarks.push(doubt);
        }
        for doubt in bare.iter().filter_map(|&it| plausibility::unknown_unit(&input, it, &columns))
        {
            spec.remarks.retain(|note| {
                note.code != Code::BareSizes || note.at.resource != doubt.at.resource
            });
            spec.remarks.push(doubt);
        }
        Ok(input)
    }
}

/// The names of the resources, or none if there is one without a name.
fn resources(columns: &Columns, options: &ReadOptions, is_empty: bool) -> Result<Vec<String>> {
    let (stated, own) = (resource_names(&options.kinds()), &columns.resources);
    if options.size_unit.is_some() && own.len() > 1 {
        let error = error!(Unsupported, "[--size-unit] cannot go with several [resources]";
            "write each unit in its column's header, as in memory_MiB, or in each cell");
        return Err(error.at_setting("size-unit"));
    }
    match own.is_empty() && stated.len() > 1 {
        true if is_empty => Ok(stated),
        true => Err(
            error!(MissingResource, "each [item] has one [size], but the [bins] have {} [resources]", stated.len();
            "give the [items] as a table with a column for each"),
        ),
        false => Ok(own.clone()),
    }
}

/// Where the `given` options override a file, or meet what it has `stated` in a way that may surprise.
fn notes_on_options(given: &ReadOptions, stated: &ReadOptions, columns: &Columns) -> Vec<Remark> {
    let mut notes = Vec::new();
    if given.has_bins() && stated.bins.is_some() || given.bins.is_some() && stated.has_capacity() {
        notes.push(note!(ReplacedBins; "the options replace the [bins] that the file states"));
    }
    if given.fixed_bins().is_some() && !given.has_bins() && stated.has_capacity() {
        notes.push(note!(ReplacedBins; "the [capacity] that the file states caps each load"));
    }
    let units = given.size_unit.zip(columns.unit_of(0));
    if let Some((given, headed)) = units.filter(|(a, b)| a.value() != b.value()) {
        notes.push(note!(OverriddenUnit; "the header says {}, but {} overrides it",
            quoted(headed.symbol()), Text::setting("size-unit", Some(given.symbol()))));
    }
    notes
}

/// Turns the sizes in the columns of totals from those of a whole row into those of one piece.
fn divide_totals(rows: &mut ItemRows, source: &Source) {
    for (resource, position) in (0..).zip(source.columns.sizes()) {
        let is_total = rows.spec.options.total_columns.contains(&(position + 1));
        for row in (source.first_row..rows.spec.items.len()).take_while(|_| is_total) {
            let share = Quantity::ONE.checked_div(&rows.spec.items[row].count().into());
            share.inspect(|share| {
                rows.scale(Figure { row: row as u32, role: Role::Size, resource }, share)
            });
        }
    }
}

/// Refuses a file that cannot join the `first`, and doubts one that has other columns.
fn compare(first: &Source, source: &mut Source, options: &ReadOptions) -> Result<()> {
    let both = [&first.columns, &source.columns];
    let [usual, own] = both.map(|it| (&it.resources, it.more_sizes.len()));
    if usual != own {
        return Err(error!(UnlikeFiles, "it has other [resources] than {}", quoted(&first.name);
            "give all files the same columns"));
    }
    let unit = |columns: &Columns, at| columns.unit_of(at).map(|it| (it.dimension(), it.value()));
    let differs = |at| unit(&first.columns, at) != unit(&source.columns, at);
    if (0..=first.columns.more_sizes.len()).any(differs) && options.size_unit.is_none() {
        return Err(
            error!(UnlikeFiles, "its header names another unit than that of {}", quoted(&first.name);
            "give all files one unit, or write the unit in each cell"),
        );
    }
    for role in [Role::Size, Role::Count, Role::Penalty, Role::Group] {
        let [usual, own] = both.map(|it| it.header(role).map(str::to_lowercase));
        if usual != own && both.iter().all(|it| it.is_guessed(role)) {
            let [usual, own] = [usual, own].map(|it| it.map_or(text!("none"), |it| quoted(&it)));
            source.remarks.push(doubt!(UnlikeColumns, Likelihood::High,
                "the column of the {} is {} in {}, but {} in {}. Do the files mean different things?",
                role.noun(), usual, quoted(&first.name), own, quoted(&source.name);
                [text!("solve each alone"), text!("give them the same headers")]));
        }
    }
    Ok(())
}
