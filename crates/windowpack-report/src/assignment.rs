//! The plan as a table with a row for each item in each bin, which the CSV and the workbook share.

use windowpack_core::{Pattern, Quantity, ResourceFill, Slot};
use windowpack_diagnostic::printable;
use windowpack_spec::label_rules::cells_of;
use windowpack_stored::FALLBACK;

use crate::parts::Numbered;
use crate::{Report, summary};

#[derive(Clone)]
pub(crate) enum Cell {
    Whole(u64),
    Size(Quantity),
    /// From 0 to 1.
    Share(f64),
    /// A size in its notation.
    Shown(String),
    Text(String),
}

/// A column beside that of the bin. Some are there once for each resource.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Column {
    Item,
    Name,
    Size(usize),
    Count,
    Status,
    Group,
    Together,
    Apart,
    Pin,
    ShownSize,
    ShownWaste,
    Kind,
    KindName,
    Capacity(usize),
    Offcut,
    Speed,
    Fill(usize),
    Binds,
    Trim,
    Pattern,
    Fallback,
    Reserve(usize),
    /// Among the columns of needs and limited labels.
    Label(usize),
}

/// What the column of the status says.
#[derive(Clone, Copy)]
pub(crate) struct Statuses {
    pub packed: &'static str,
    pub oversize: &'static str,
    /// For each list of [`Report::left_out`].
    pub left_out: [&'static str; 3],
}

fn text(text: &str) -> Cell {
    Cell::Text(printable(text).into_owned())
}

impl<'a> Report<'a> {
    /// The columns that the plan needs, in the order of the CSV.
    pub(crate) fn columns(&self) -> Vec<Column> {
        use Column::*;
        let Report { instance, solution, has_rule: [together, apart, pin], .. } = *self;
        let (is_several, has_stock) = (instance.has_several_resources(), instance.has_stock());
        let each = |column: fn(usize) -> Column| {
            Vec::from_iter((0..instance.resource_count()).map(column))
        };
        let parts = [
            (vec![Item, Name], true),
            (each(Size), true),
            (vec![Count, Status], true),
            (vec![Group], !instance.groups().names().is_empty()),
            (vec![Together], together),
            (vec![Apart], apart),
            (vec![Pin], pin),
            (vec![ShownSize, ShownWaste], self.notation.is_special() && !is_several),
            (vec![Kind, KindName], has_stock),
            (each(Capacity), has_stock),
            (vec![Offcut], instance.min_offcut().is_some()),
            (vec![Speed], instance.speeds().is_some()),
            (each(Fill), is_several),
            (vec![Binds], is_several),
            (vec![Trim], instance.has_trim()),
            (vec![Pattern], solution.pattern_count.is_some()),
            (vec![Fallback], solution.is_fallback),
            (each(Reserve), !instance.reserve().is_empty()),
            ((0..cells_of(instance, 0).count()).map(Label).collect(), true),
        ];
        parts
            .into_iter()
            .filter(|(_, is_needed)| *is_needed)
            .flat_map(|(columns, _)| columns)
            .collect()
    }

    /// Each pattern with the number of its first bin, and the rows of one bin.
    pub(crate) fn packed(
        &self,
        columns: &[Column],
        statuses: Statuses,
    ) -> impl Iterator<Item = (Numbered<'a>, Vec<Vec<Cell>>)> {
        let mut setups = self.setup_of_each().into_iter();
        self.numbered_patterns().map(move |numbered @ (_, pattern)| {
            let (fills, setup) =
                (self.fills(pattern), setups.next().map_or(0, |(_, number)| number));
            let of_bin = Vec::from_iter(
                columns.iter().map(|&column| self.of_bin(column, pattern, &fills, setup)),
            );
            let row = |slot: &Slot| {
                let is_oversize = self.instance.is_oversize(self.instance.joined_item(slot.item));
                let status = if is_oversize { statuses.oversize } else { statuses.packed };
                let cells = columns.iter().zip(&of_bin);
                cells
                    .map(|(&column, cell)| {
                        cell.clone().unwrap_or_else(|| self.of_item(column, slot, status))
                    })
                    .collect()
            };
            (numbered, pattern.items.iter().map(row).collect())
        })
    }

    pub(crate) fn left_out_rows(
        &self,
        columns: &[Column],
        statuses: Statuses,
    ) -> impl Iterator<Item = Vec<Cell>> {
        statuses.left_out.into_iter().zip(self.left_out()).flat_map(move |(status, slots)| {
            slots.iter().map(move |slot| {
                columns.iter().map(|&column| self.of_item(column, slot, status)).collect()
            })
        })
    }

    /// The cell that all rows of a bin of `pattern` share, if the column has one.
    fn of_bin(
        &self,
        column: Column,
        pattern: &Pattern,
        fills: &[ResourceFill],
        setup: usize,
    ) -> Option<Cell> {
        let bin = &self.instance.bins()[pattern.bin];
        Some(match column {
            Column::ShownWaste => Cell::Shown(summary::waste(self, pattern)?),
            Column::Kind => Cell::Whole(pattern.bin as u64),
            Column::KindName => text(self.bin_name(pattern.bin)?),
            Column::Capacity(at) => Cell::Size(bin.lengths()[at].clone()),
            Column::Offcut => Cell::Size(self.offcut(pattern)?),
            Column::Speed => Cell::Size(self.instance.speed(pattern.bin).clone()),
            Column::Fill(at) => Cell::Share(fills[at].load.share_of(&fills[at].capacity)),
            Column::Binds => text(&fills[ResourceFill::binding(fills)?].name),
            Column::Trim => Cell::Size(bin.trim().clone()),
            Column::Reserve(at) => Cell::Size(self.instance.reserve()[at].clone()),
            Column::Pattern => Cell::Whole(setup as u64),
            _ => return None,
        })
    }

    fn of_item(&self, column: Column, &Slot { item, count, .. }: &Slot, status: &str) -> Cell {
        let (instance, groups) = (self.instance, self.instance.groups());
        let label = |label: Option<&str>| text(label.unwrap_or(""));
        match column {
            Column::Item => Cell::Whole(item as u64),
            Column::Name => label(self.name(item)),
            Column::Size(0) => Cell::Size(instance.stated_size(item).clone()),
            Column::Size(at) => Cell::Size(instance.items()[item].sizes()[at].clone()),
            Column::Count => Cell::Whole(count),
            Column::Status => text(status),
            Column::Group => label(groups.of(item).map(|group| &*groups.names()[group])),
            Column::Together => label(instance.together(item)),
            Column::Apart => label(instance.apart(item)),
            Column::Pin => instance.pin(item).map_or(text(""), Cell::Whole),
            Column::ShownSize => Cell::Shown(self.size(item)),
            Column::Fallback => text(FALLBACK),
            Column::Label(at) => label(cells_of(instance, item).nth(at).map(|(.., cell)| cell)),
            _ => text(""),
        }
    }
}
