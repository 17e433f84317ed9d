//! The columns of several resources. The bins say which resources there are, and the items must have
//! a column for each.

use windowpack_diagnostic::{Code, Fix, Likelihood, Result, Table, Text, error, quoted, text};
use windowpack_spec::Role;
use windowpack_spec::bins::resource_names;
use windowpack_spec::cells::unguarded;
use windowpack_spec::headers::{self, names_resource, resource_key};
use windowpack_spec::resources::{find, unnamed};
use windowpack_spec::vocabulary::{
    COORDINATES, DIMENSIONS, LESSER, PROPERTIES, SWITCHES, TOTALS_OF,
};
use windowpack_units::Measure;
use windowpack_units::costs::without_period;
use windowpack_units::money::without_currency;
use windowpack_units::number::is_number;

use super::evidence::{Judge, Rows, least};
use super::values::is_date;
use crate::sorting::is_unavailable;

impl Judge<'_> {
    /// Returns whether the sizes are now chosen, as resources with names.
    pub(super) fn choose_resources(&mut self) -> Result<bool> {
        let chosen = match (self.columns.table, &self.options.size_column) {
            (Table::Items, _) => self.match_resources()?,
            (_, None) => self.resources_of_bins(),
            (_, Some(choice)) => match &self.columns.look_up(Role::Size, choice)?[..] {
                [_] => Vec::new(),
                several => self.with_names(several),
            },
        };
        for (name, position) in &chosen {
            if self.columns.sizes().any(|it| it == *position) {
                return Err(error!(AmbiguousColumn,
                    "column {} would be two [resources]", self.columns.describe(*position);
                    "name another column for {}", quoted(name)));
            }
            let evidence = match self.head(*position).is_list {
                true => "it is a resource of the bins, and its lists count by their length",
                false => "it is a resource of the bins",
            };
            self.columns.assign(Role::Size, *position, evidence);
        }
        self.columns.units =
            chosen.iter().map(|&(_, at)| headers::unit(self.head(at).word())).collect();
        self.columns.resources = chosen.into_iter().map(|(name, _)| name).collect();
        self.columns.is_settled[Role::Size as usize] |= !self.columns.resources.is_empty();
        Ok(!self.columns.resources.is_empty())
    }

    fn holds_numbers(&self, position: usize) -> bool {
        let mut cells = self.values[position].first();
        cells.any(is_number) || self.values[position].cells.is_empty()
    }

    pub(super) fn holds_money(&self, position: usize) -> bool {
        let has_currency = |cell| {
            let (price, _) = without_period(cell);
            matches!(without_currency(price), (_, Some(_)))
        };
        let mut cells =
            self.values[position].first().filter(|cell| !is_unavailable(cell)).peekable();
        cells.peek().is_some() && cells.all(has_currency)
    }

    /// Price lists head their prices by what they are for, as in "Linux On Demand".
    pub(super) fn costs_by_values(&mut self) {
        let is_wanted = self.is_stock()
            && self.columns.has_several_resources()
            && self.columns.position(Role::Penalty).is_none();
        let prices = self.columns.free().filter(|&it| is_wanted && self.holds_money(it));
        if let [only] = prices.collect::<Vec<_>>()[..] {
            self.columns.assign(Role::Penalty, only, "it is the only column of money");
        }
    }

    /// The columns within a key such as "size", which a list or an object there has become.
    fn nested_sizes(&self) -> Vec<usize> {
        let is_within = |&it: &usize| {
            let key = self.head(it).parent().trim_end_matches('.').rsplit('.').next().unwrap_or("");
            headers::rank(self.columns.table, key, Role::Size).is_some()
        };
        (0..self.values.len()).filter(is_within).collect()
    }

    /// A table of bins has resources if it has several columns of numbers, and none is plainly the capacity.
    fn resources_of_bins(&mut self) -> Vec<(String, usize)> {
        if let nested @ [_, ..] = &self.nested_sizes()[..]
            && nested.iter().all(|&it| self.holds_numbers(it))
        {
            return self.with_names(nested);
        }
        let is_usual = |it: usize| names_resource(self.head(it).word());
        let rank = |it: usize| self.columns.rank(it, Role::Size);
        let is_size = |it: usize| rank(it).is_some();
        let is_other = |it: usize| {
            !headers::roles_in(self.columns.table, self.head(it).word()).is_empty()
                || self.head(it).text.is_empty()
                || self.numbers_rows(it)
                || self.values[it].filled().any(is_date)
                || [COORDINATES, DIMENSIONS, PROPERTIES, SWITCHES[0]]
                    .iter()
                    .any(|list| self.has_word(it, list))
                || self.values[it].all_numbers().is_none()
        };
        let is_cost =
            |it: usize| self.columns.rank(it, Role::Penalty).is_some() || self.holds_money(it);
        // A table of machines lists their GPUs whether or not any job wants one.
        let is_sure = |it: usize| {
            (is_usual(it) || is_size(it)) && resource_key(self.head(it).word()) != "gpu"
        };
        let numeric = self.weighed().filter(|&it| self.holds_numbers(it) && !is_cost(it));
        let numeric = numeric.filter(|&it| is_usual(it) || is_size(it) || !is_other(it));
        let (sure, extras): (Vec<usize>, Vec<usize>) = numeric.partition(|&it| is_sure(it));
        // A trailer's length is one resource among others, if another has as good a claim.
        let is_rivalled = |it: usize| {
            self.has_word(it, "length")
                && sure.iter().any(|&other| is_usual(other) && rank(other) == rank(it))
        };
        let is_plain = |&it: &usize| {
            !is_usual(it) && !is_rivalled(it) && headers::is_word_for_bins(self.head(it).word())
        };
        if sure.len() + extras.len() < 2 || sure.iter().any(is_plain) {
            return Vec::new();
        }
        self.columns.extras = extras.len();
        self.with_names(&[sure, extras].concat())
    }

    /// Each column with the name of its resource: the usual one, as for "Payload (t)", or else its header.
    fn with_names(&self, positions: &[usize]) -> Vec<(String, usize)> {
        let key = |it: usize| resource_key(self.head(it).word());
        let name = |position: usize| {
            let header = unguarded(self.head(position).word());
            let is_only = positions.iter().filter(|&&it| key(it) == key(position)).count() == 1;
            match (key(position).parse::<usize>(), names_resource(header)) {
                (Ok(number @ 1..), _) => unnamed(number - 1),
                // Kubernetes has its own units for "memory", which "mem" does not share.
                (_, true) if is_only && key(position) != "memory" => key(position),
                _ if headers::has_word(header, "memory") && is_only => "memory".into(),
                _ => header.to_owned(),
            }
        };
        positions.iter().map(|&it| (name(it), it)).collect()
    }

    /// The columns that may be the resource `name`: by their header, their position or their meaning.
    fn columns_for(&self, name: &str) -> Vec<usize> {
        if let Ok(found) = self.columns.look_up(Role::Size, name) {
            return found;
        }
        let key = resource_key(name);
        let means = |&it: &usize| {
            let header = self.head(it).word();
            let are_tokens = headers::names_tokens(name) && headers::names_tokens(header);
            (resource_key(header) == key || are_tokens) && self.holds_numbers(it)
        };
        let alike = (0..self.values.len())
            .filter(means)
            .map(|it| ([TOTALS_OF, LESSER].map(|list| self.has_word(it, list)), it));
        least(alike.collect())
    }

    /// Each resource of the bins with its column. Empty if the bins have just a capacity.
    fn match_resources(&self) -> Result<Vec<(String, usize)>> {
        let bins = self.options.kinds();
        let mut names = resource_names(&bins);
        let extras = bins.first().map_or(&[][..], |it| &it.extras).iter().map(|(name, _)| name);
        let is_lenient = names.len() == 1 && extras.len() > 0;
        if names.is_empty() && extras.len() == 0 {
            return Ok(Vec::new());
        }
        if let Some(choice) = &self.options.size_column {
            let choices: Vec<&str> = choice.split(',').map(str::trim).collect();
            let (offered, is_one_each) = (names.iter().chain(extras), choices.len() == names.len());
            let found =
                choices.iter().map(|it| offered.clone().nth(find(it, offered.clone())?).cloned());
            names = match found.collect() {
                Some(found) => found,
                None if is_one_each => names,
                None => {
                    return Err(error!(NoSuchColumn,
                        "[--size-column] does not match the [bins]' [resources], {}", names.join(", ");
                        "give it a column for each of them, in their order"));
                }
            };
            let column = |(name, choice): (&String, &&str)| {
                Ok((name.clone(), self.only_column_for(choice, &names)?))
            };
            return names.iter().zip(&choices).map(column).collect();
        }
        names.extend(extras.filter(|it| !self.columns_for(it).is_empty()).cloned());
        // Columns without names come in the order of the resources, unless those are positions.
        let has_no_header = self.columns.heads.iter().all(|it| it.text.is_empty())
            && !names.iter().any(|it| is_number(it));
        let nested = if has_no_header {
            (0..self.values.len()).filter(|&it| self.holds_numbers(it)).collect()
        } else {
            self.nested_sizes()
        };
        let is_listed = nested.len() == names.len()
            && (has_no_header || nested.iter().all(|&it| is_number(self.head(it).word())));
        match names.len() {
            1 if is_lenient => Ok(Vec::new()),
            0 => Err(
                error!(MissingResource, "none of the [bins]' columns of numbers is a column of the [items]";
                "head their [capacity] \"capacity\", or give each [resource] the same header in both tables"),
            ),
            _ if is_listed => Ok(names.into_iter().zip(nested).collect()),
            _ => names
                .iter()
                .map(|name| Ok((name.clone(), self.only_column_for(name, &names)?)))
                .collect(),
        }
    }

    fn only_column_for(&self, name: &str, names: &[String]) -> Result<usize> {
        let remedy = text!(
            "name the columns of {} with [--size-column][, parted by commas]",
            names.join(", ")
        );
        let all: Vec<usize> = (0..self.values.len()).collect();
        let error = match &self.columns_for(name)[..] {
            [only] => return Ok(*only),
            [] => error!(MissingResource,
                "the [items] have no column for the [resource] {}, among {}", quoted(name), self.columns.list(&all);
                "add it, or {}. A [resource] that [--size-column] leaves out limits nothing", remedy),
            several => error!(AmbiguousColumn,
                "columns {} could each be the [resource] {}", self.columns.list(several), quoted(name);
                "{}", remedy),
        };
        Err(error.at(|at| at.resource = Some(name.into())))
    }

    /// For each limit of the stock that no column counts against, the fix that makes `position` do so. Their units
    /// must agree, and without those the limit's header must say that it is one.
    fn ties(&self, position: usize) -> Vec<Fix> {
        let Some(bin) = self.options.bins.iter().flatten().next() else { return Vec::new() };
        let limits = Vec::from_iter(bin.resources.iter().chain(&bin.extras).zip(&bin.row.limits));
        let column_of = |name: &String| {
            limits.iter().find(|((own, _), _)| own == name).map(|(_, column)| **column)
        };
        let mut tied = Vec::from_iter(self.columns.resources.iter().filter_map(column_of));
        tied.extend(bin.row.limits.first().filter(|_| self.columns.resources.is_empty()));
        let own = headers::dimensions(self.head(position).word());
        let suits = |(name, limit): &(String, Measure)| match limit.unit() {
            Some(unit) if !own.is_empty() => own.contains(&unit.dimension()),
            _ => {
                headers::has_word(name, "max maximum limit capacity space slot place seat")
                    && !self.values[position].counts_up()
            }
        };
        let sizes =
            Text::join(self.columns.sizes().chain([position]).map(|it| it + 1), ",").render();
        let tie = |&(_, column): &(_, &usize)| {
            Fix::set("stock-size-column", Text::join(tied.iter().chain([column]), ",").render())
                .and(Fix::set("size-column", &sizes))
        };
        limits
            .iter()
            .filter(|(limit, column)| !tied.contains(column) && suits(limit))
            .map(tie)
            .collect()
    }

    /// Another column of a usual resource may limit a bin too.
    pub(super) fn doubt_resources(&mut self) {
        let sizes: Vec<usize> = self.columns.sizes().collect();
        let key = |it: usize| resource_key(self.head(it).word());
        let is_usual = |it: usize| names_resource(self.head(it).word());
        if self.options.size_column.is_some() || self.rows() == Rows::Cuts {
            return;
        }
        let has_usual = sizes.iter().any(|&it| is_usual(it));
        let is_left_out = |&it: &usize| {
            (has_usual && is_usual(it) || !self.ties(it).is_empty())
                && self.values[it].all_numbers().is_some()
                && !self.values[it].is_zero()
                && sizes.iter().all(|&size| key(size) != key(it))
        };
        let left_out: Vec<usize> = self.weighed().filter(is_left_out).collect();
        let totals = self.possible_totals();
        let keep = self.keeping_open(self.columns.give(Role::Size, &sizes), &[], &totals);
        if let Some(&first) = left_out.first() {
            let all = match self.ties(first) {
                ties if ties.is_empty() => self.capacities(&[sizes.clone(), left_out].concat()),
                ties => Text::join(ties, " or "),
            };
            let all = text!("[pass] {}", all);
            let question = text!(
                "Does that limit a [bin] too? It is now left out, so a [bin] may hold any amount of it."
            );
            self.columns.doubts.retain(|doubt| doubt.at.column != Some(first + 1));
            let answers = [all, keep.passed()];
            self.doubt_in_words((Code::OtherResource, Likelihood::High), first, question, answers);
        }
    }
}
