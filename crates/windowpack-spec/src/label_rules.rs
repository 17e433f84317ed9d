//! Rules on a column of labels: needs, and limits on the labels in a bin.

use windowpack_core::{Groups, Instance, InstanceBuilder, Need};
use windowpack_diagnostic::{Remark, Result, Text, error, note, quoted};

use crate::bins::StatedBin;
use crate::headers::are_alike;
use crate::names::Names;
use crate::plausibility;
use crate::role::Role;
use crate::setting::whole;
use crate::settings::ReadOptions;
use crate::spec::Spec;
use crate::supply::{counterpart, plain};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LabelRule {
    /// With the stock's column, if an option names that.
    Needs(Option<String>),
    MaxLabels(u64),
    MaxPerLabel(u64),
}

/// A rule, with the items' cells. Those at the end may be lacking.
pub struct LabelColumn {
    pub rule: LabelRule,
    pub header: String,
    pub cells: Names,
}

impl LabelRule {
    pub fn setting(&self) -> &'static str {
        match self {
            Self::Needs(_) => "needs-column",
            Self::MaxLabels(_) => "max-labels",
            Self::MaxPerLabel(_) => "max-per-label",
        }
    }

    pub fn role(&self) -> Role {
        if matches!(self, Self::Needs(_)) { Role::Needs } else { Role::Label }
    }
}

#[doc(hidden)]
impl ReadOptions {
    /// Each with what they call its column.
    pub fn label_rules(&self) -> impl Iterator<Item = (&str, LabelRule)> {
        let needs =
            self.needs_columns.iter().map(|(own, it)| (&**own, LabelRule::Needs(it.clone())));
        let different = self.max_labels.iter().map(|(own, it)| (&**own, LabelRule::MaxLabels(*it)));
        needs
            .chain(different)
            .chain(self.max_per_label.iter().map(|(own, it)| (&**own, LabelRule::MaxPerLabel(*it))))
    }
}

/// Reads `COLUMN[=VALUE],...`, where the last value for a column counts.
fn entries<T>(text: &str, value: impl Fn(Option<&str>) -> Option<T>) -> Option<Vec<(String, T)>> {
    let mut all = Vec::<(String, T)>::new();
    for entry in text.split(',').map(str::trim).filter(|it| *it != "none") {
        let (column, stated) =
            entry.split_once('=').map_or((entry, None), |(own, it)| (own.trim(), Some(it.trim())));
        all.retain(|(earlier, _)| earlier != column);
        all.push((column.into(), value(stated).filter(|_| !column.is_empty())?));
    }
    Some(all)
}

pub(crate) fn needs(text: &str) -> std::result::Result<Vec<(String, Option<String>)>, Text> {
    let of_stock = |it: Option<&str>| (it != Some("")).then(|| it.map(Into::into));
    Ok(entries(text, of_stock)
        .ok_or("name a column, as in gpu, or as in gpu=model if the stock has another header")?)
}

pub(crate) fn limits(text: &str) -> std::result::Result<Vec<(String, u64)>, Text> {
    let most = |it: Option<&str>| whole(it?).ok()?.filter(|&most| most > 0);
    Ok(entries(text, most).ok_or("write a column and a whole number from 1, as in customer=3")?)
}

/// `cell`, with each number in it in its plain form.
fn plain_values(cell: &str) -> String {
    Vec::from_iter(cell.split('|').map(|value| plain(value.trim()))).join("|")
}

impl LabelColumn {
    /// The header of the stock's column for these needs. A stock that windowpack wrote has that of the items.
    fn stock_header<'a>(&self, bins: &'a [StatedBin], chosen: Option<&str>) -> Option<&'a str> {
        let headed = |header: &str| bins.iter().find_map(|bin| bin.row.label(header));
        let numbered = |number: usize| {
            bins.iter().flat_map(|bin| &bin.row.labels).find(|it| it.column == number)
        };
        let Some(chosen) = chosen else {
            let values = Vec::from_iter(self.cells.iter().flat_map(|cell| cell.split('|')));
            return counterpart(bins, &self.header, &values);
        };
        let label = headed(chosen).or_else(|| numbered(chosen.parse().ok()?));
        Some(&label.or_else(|| headed(&self.header).filter(|it| it.header == self.header))?.header)
    }

    /// Finds the column of `bins` that meets its needs, which is then none of groups.
    fn match_stock(&mut self, bins: &mut [StatedBin], notes: &mut Vec<Remark>) -> Result<()> {
        let LabelRule::Needs(chosen) = &self.rule else { return Ok(()) };
        let Some(header) = self.stock_header(bins, chosen.as_deref()).map(String::from) else {
            let error = error!(NoSuchColumn,
                "the [items] have needs under {}, but no [bin] offers anything under {}",
                quoted(&self.header), quoted(chosen.as_ref().unwrap_or(&self.header));
                "[say there what each kind in the stock offers, or name its column after an equals sign]");
            return if self.cells.iter().all(str::is_empty) { Ok(()) } else { Err(error) };
        };
        if chosen.is_none() && !are_alike(&header, &self.header) {
            notes.push(note!(SharedColumn; "the needs under {} are met by the stock's column {}", quoted(&self.header), quoted(&header)));
        }
        for StatedBin { row, group, .. } in bins {
            if let Some(column) = row.label(&header).filter(|it| it.is_group).map(|it| it.column) {
                row.labels.iter_mut().for_each(|it| it.is_group &= it.column != column);
                let parts = row.labels.iter().filter(|it| it.is_group).map(|it| it.cell.clone());
                *group = parts.reduce(|all, next| format!("{all} / {next}"));
            }
        }
        self.rule = LabelRule::Needs(Some(header));
        Ok(())
    }

    /// Adds the rule for so many `items`.
    pub(crate) fn apply(
        self,
        builder: InstanceBuilder,
        items: usize,
        options: &ReadOptions,
        notes: &mut Vec<Remark>,
    ) -> InstanceBuilder {
        let (cells, labels) = (
            (0..items).map(|item| self.cells.get(item).unwrap_or("")),
            Groups::new(options.exact_labels),
        );
        let labels = if self.rule.role() == Role::Needs {
            labels.with(cells.map(plain_values))
        } else {
            labels.with(cells)
        };
        notes.extend(plausibility::merged(&labels));
        match self.rule {
            LabelRule::MaxLabels(most) => builder.max_labels(self.header, labels, most),
            LabelRule::MaxPerLabel(most) => builder.max_per_label(self.header, labels, most),
            // The one bin of a preview stands for any.
            LabelRule::Needs(_) if options.bins.is_none() => {
                builder.need(self.header, labels, ["*"])
            }
            LabelRule::Needs(header) => {
                let offer =
                    |bin: &StatedBin| Some(plain_values(&bin.row.label(header.as_ref()?)?.cell));
                builder.need(
                    self.header,
                    labels,
                    options.bins.iter().flatten().map(|bin| offer(bin).unwrap_or_default()),
                )
            }
        }
    }
}

/// Ties each column of needs to the stock's. It comes before the groups are matched.
pub fn match_needs(Spec { options, placement, remarks, .. }: &mut Spec) -> Result<()> {
    if options.is_preview && !options.has_bins() {
        return Ok(());
    }
    let bins = options.bins.as_deref_mut().unwrap_or_default();
    placement.columns.iter_mut().try_for_each(|column| column.match_stock(bins, remarks))
}

/// The needs that are not pins.
pub fn stated_needs(instance: &Instance) -> impl Iterator<Item = &Need> {
    instance.needs().iter().filter(|need| !need.is_of_pins())
}

/// What an `item` has under each column: its role, its name and the cell.
pub fn cells_of(instance: &Instance, item: usize) -> impl Iterator<Item = (Role, &str, &str)> {
    let limits = || instance.max_labels().iter().chain(instance.max_per_label());
    let distinct = limits()
        .enumerate()
        .filter(move |(at, own)| limits().take(*at).all(|it| it.name() != own.name()));
    let labels =
        distinct.map(move |(_, it)| (Role::Label, it.name(), it.label(item).unwrap_or("")));
    stated_needs(instance)
        .map(move |it| (Role::Needs, it.name(), it.of_item(item).unwrap_or("")))
        .chain(labels)
}
