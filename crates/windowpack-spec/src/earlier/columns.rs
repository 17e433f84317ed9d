//! Which column of an earlier plan holds what.

use rustc_hash::FxHashSet;
use windowpack_core::Quantity;
use windowpack_diagnostic::{Result, Text, error, quoted, text};
use windowpack_units::Measure;

use super::{Entry, PlanTable};
use crate::headers::{self, are_alike, has_only, has_word};
use crate::input::Input;
use crate::role::Role;
use crate::setting::whole;
use crate::spec::Spec;
use crate::vocabulary::{BESIDE_BINS, BINS};

/// Whether `header` is a word for the bin that an item is in, such as "Truck no.".
pub fn names_bins(header: &str) -> bool {
    has_word(header, BINS) && has_only(header, &[BINS, BESIDE_BINS].join(" "))
}

#[derive(Default)]
pub(super) struct Columns<'a> {
    headers: &'a [String],
    /// What the file calls each bin.
    pub bin: usize,
    /// In a table that windowpack wrote: the bins' numbers, and the first of those.
    pub numbers: Option<(usize, u64)>,
    /// There, their names.
    pub bin_name: Option<usize>,
    pub kind: Option<usize>,
    pub kind_name: Option<usize>,
    pub capacities: Vec<usize>,
    name: Option<usize>,
    count: Option<usize>,
    sizes: Vec<usize>,
    group: Option<usize>,
    item: Option<usize>,
}

pub(super) fn cell(row: &[String], column: impl Into<Option<usize>>) -> &str {
    column.into().and_then(|at| row.get(at)).map_or("", |cell| cell.trim())
}

impl<'a> Columns<'a> {
    pub fn of(table: &'a PlanTable, input: &Input, spec: &Spec) -> Result<Self> {
        let headers = &table.headers[..];
        let all = |is_meant: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..headers.len()).filter(|&at| is_meant(&headers[at])))
        };
        let first = |words: &[&str]| all(&|header| words.contains(&header)).first().copied();
        let each = |word: &str| {
            all(&|header| {
                header == word || header.strip_prefix(word).is_some_and(|it| it.starts_with('_'))
            })
        };
        let own = Self { headers, ..Self::default() };
        let mut own = match (
            first(&["bin"]),
            first(&["item"]),
            first(&["status"]),
            headers.first().and_then(|it| it.strip_suffix(" no.")),
        ) {
            (Some(bin), item @ Some(_), Some(_), _) => Self {
                bin,
                numbers: Some((first(&["bin_index"]).unwrap_or(bin), 0)),
                bin_name: first(&["worker"]).or(first(&["bin_index"]).map(|_| bin)),
                kind: first(&["kind"]),
                kind_name: first(&["kind_name"]),
                capacities: each("capacity"),
                name: first(&["name"]),
                count: first(&["count"]),
                sizes: each("size"),
                group: first(&["group"]),
                item,
                ..own
            },
            (.., Some(noun)) if first(&["Remark"]).and(first(&["Qty"])).is_some() => {
                if first(&[&format!("{noun}s like it")]).is_some() {
                    return Err(
                        error!(NotAPlan, "this workbook does not list each bin"; "give the plan as CSV"),
                    );
                }
                Self {
                    numbers: Some((0, 1)),
                    bin_name: first(&["Worker", &format!("{noun} name")]),
                    kind_name: first(&["Bar", "Bin", "Vehicle"]),
                    capacities: all(&|header| {
                        header.starts_with("Bar length") || header.contains(" limit")
                    }),
                    name: first(&["Part", "Item", "Task"]),
                    count: first(&["Qty"]),
                    sizes: all(&|header| header.contains(" each")),
                    group: first(&["Material", "Group"]),
                    item: first(&["Index"]),
                    ..own
                }
            }
            _ => own.of_any_table(table, input, spec)?,
        };
        for columns in [&mut own.sizes, &mut own.capacities] {
            columns.truncate(if columns.len() < input.instance.resource_count() {
                0
            } else {
                input.instance.resource_count()
            });
        }
        Ok(own)
    }

    /// The names are where most of the items' are, and the bins where a header or the names of bins say.
    fn of_any_table(mut self, table: &PlanTable, input: &Input, spec: &Spec) -> Result<Self> {
        let (headers, width) = (
            self.headers,
            table.rows.iter().map(|(_, row)| row.len()).fold(self.headers.len(), usize::max),
        );
        let header = |at: usize| cell(headers, at);
        let most_of = |names: &mut dyn Iterator<Item = &str>, other: Option<usize>| {
            let names = FxHashSet::from_iter(names.map(str::trim).filter(|it| !it.is_empty()));
            let found = |at: usize| {
                FxHashSet::from_iter(
                    table.rows.iter().map(|(_, row)| cell(row, at)).filter(|it| names.contains(it)),
                )
                .len()
            };
            let columns =
                (0..width).rev().filter(|&at| Some(at) != other).map(|at| (found(at), at));
            columns.max_by_key(|&(found, _)| found).filter(|it| it.0 > 0).map(|it| it.1)
        };
        let headed = Vec::from_iter((0..width).filter(|&at| names_bins(header(at))));
        let by_role = |role: Role| {
            (0..width).find(|at| !headed.contains(at) && headers::is_word_for(role, header(*at)))
        };
        self.name = most_of(&mut input.names.iter(), None).or(by_role(Role::Name));
        let others = Vec::from_iter((0..width).filter(|&at| Some(at) != self.name));
        let headed = Vec::from_iter(headed.iter().copied().filter(|at| others.contains(at)));
        let named = most_of(&mut input.bin_names.iter().chain(input.workers.iter()), self.name);
        let sized =
            spec.size_header.iter().filter(|_| spec.resources.is_empty()).chain(&spec.resources);
        self.sizes = sized
            .filter_map(|own| others.iter().copied().find(|&at| are_alike(header(at), own)))
            .collect();
        let plain = headed.iter().copied().find(|&at| header(at).eq_ignore_ascii_case("bin"));
        let bin = match (&headed[..], &others[..]) {
            ([only], _) => Some(*only),
            ([], [only]) if self.sizes.is_empty() => Some(*only),
            _ => plain.or(named),
        };
        let lacks_header = self
            .name
            .is_some_and(|at| input.names.iter().any(|it| !it.is_empty() && it == header(at)))
            && by_role(Role::Name) != self.name;
        let (Some(bin), Some(_), false) =
            (bin, self.name.or(self.sizes.first().copied()), lacks_header)
        else {
            let among = text!(", among {}", Text::join(headers.iter().map(|it| quoted(it)), ", "));
            return Err(
                error!(NotAPlan, "it is not clear which columns hold the [items] and their [bins]{}", among.when(!headers.concat().is_empty());
                "head them name and bin"),
            );
        };
        // Any column may hold a number that is also a group's label.
        let labels = input.instance.groups().names().iter().map(|it| &**it);
        self.group = most_of(&mut labels.filter(|it| it.parse::<u64>().is_err()), self.name)
            .filter(|&at| at != bin);
        let is_count = |&at: &usize| at != bin && headers::is_word_for(Role::Count, header(at));
        (self.bin, self.kind_name, self.count) =
            (bin, named, others.iter().copied().find(is_count));
        Ok(self)
    }

    /// The cells of a `row` under these `columns`, one for each resource, in the problem's units.
    pub fn measures(
        &self,
        row: &[String],
        columns: &[usize],
        input: &Input,
    ) -> Option<Vec<Quantity>> {
        let measure = |(resource, &at): (usize, &usize)| {
            let text = cell(row, at).trim_start_matches('\'');
            let (stated, notation) =
                (headers::unit(&self.headers[at]), input.notation.of(resource));
            // A point in what windowpack wrote is a decimal point, and its CSV is in the problem's unit.
            match text.parse::<Quantity>() {
                Ok(plain) if self.numbers.is_some_and(|it| it.1 == 0) || stated.is_none() => {
                    Some(plain)
                }
                _ => {
                    let measure = text.parse::<Measure>().ok()?.with_unit(|own| own.or(stated));
                    if measure.unit().is_some() {
                        notation.value_of(&measure.number)
                    } else {
                        Some(measure.value().clone())
                    }
                }
            }
        };
        columns
            .iter()
            .enumerate()
            .map(measure)
            .collect::<Option<Vec<_>>>()
            .filter(|it| !it.is_empty())
    }

    pub fn entry<'r>(
        &self,
        line: u64,
        row: &'r [String],
        bin: Option<usize>,
        input: &Input,
    ) -> Result<Entry<'r>> {
        let count =
            Some(cell(row, self.count)).filter(|it| !it.is_empty()).map_or(Ok(Some(1)), whole);
        let count = count.map_err(|remedy| error!(BadCell, "the [count] {} is not valid", quoted(cell(row, self.count)); "{}", remedy).on_line(line))?;
        Ok(Entry {
            line,
            bin,
            name: cell(row, self.name),
            count: count.unwrap_or(1),
            sizes: self.measures(row, &self.sizes, input),
            group: self.group.map(|at| cell(row, at)),
            item: cell(row, self.item).parse().ok(),
        })
    }
}
