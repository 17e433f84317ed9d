//! The plan as a table with a row for each item in each bin, which the CSV and the workbook share.

use std::ops::Range;

use windowpack_core::{Pattern, Quantity, ResourceFill, Slot};
use windowpack_spec::label_rules::cells_of;
use windowpack_stored::FALLBACK;

use crate::changes::Arrivals;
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
    /// A number as the input had it.
    Written(String),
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
    /// After an earlier plan: the copies that were in no bin, those that come from other bins, and those bins.
    Added,
    Moved,
    MovedFrom,
    Frozen,
    /// Among the input's other columns.
    Kept(usize),
}

/// What the column of the status says, and what a cell calls a bin.
#[derive(Clone, Copy)]
pub(crate) struct Wording {
    pub packed: &'static str,
    pub oversize: &'static str,
    /// For each list of [`Report::left_out`].
    pub left_out: [&'static str; 3],
    pub bin: fn(&Report, u64) -> String,
}

fn text(text: &str) -> Cell {
    Cell::Text(text.into())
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
            (vec![Added, Moved, MovedFrom], solution.moves.is_some()),
            (vec![Frozen], instance.has_frozen_bins()),
            ((0..self.kept().len()).map(Kept).collect(), true),
        ];
        parts
            .into_iter()
            .filter(|(_, is_needed)| *is_needed)
            .flat_map(|(columns, _)| columns)
            .collect()
    }

    pub(crate) fn kept(&self) -> &'a [windowpack_spec::kept::Kept] {
        self.input.map_or(&[], |it| &it.kept)
    }

    /// Bins that have the same rows, and those rows.
    pub(crate) fn packed(
        &self,
        columns: &[Column],
        wording: Wording,
    ) -> impl Iterator<Item = (Range<u64>, Vec<Vec<Cell>>)> {
        let (setups, arrivals) = (self.setup_of_each(), self.arrivals());
        self.runs().map(move |(run, index, pattern)| {
            let (fills, setup) =
                (self.fills(pattern), setups.get(index).map_or(0, |&(_, number)| number));
            let of_bin = Vec::from_iter(
                columns.iter().map(|&column| self.of_bin(column, pattern, &fills, setup)),
            );
            let row = |slot: &Slot| {
                let is_oversize = self.instance.is_oversize(self.instance.joined_item(slot.item));
                let status = if is_oversize { wording.oversize } else { wording.packed };
                let cells = columns.iter().zip(&of_bin);
                cells
                    .map(|(&column, cell)| {
                        cell.clone().unwrap_or_else(|| {
                            self.of_item(
                                column,
                                slot,
                                status,
                                (&arrivals, Some(run.start), wording),
                            )
                        })
                    })
                    .collect()
            };
            let rows = pattern.items.iter().map(row).collect();
            (run, rows)
        })
    }

    pub(crate) fn left_out_rows(
        &self,
        columns: &[Column],
        wording: Wording,
    ) -> impl Iterator<Item = Vec<Cell>> {
        let (arrivals, lists) =
            (self.arrivals(), wording.left_out.into_iter().zip(self.left_out()));
        lists.flat_map(|(status, slots)| slots.iter().map(move |slot| (status, slot))).map(
            move |(status, slot)| {
                columns
                    .iter()
                    .map(|&column| self.of_item(column, slot, status, (&arrivals, None, wording)))
                    .collect()
            },
        )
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

    fn of_item(
        &self,
        column: Column,
        slot: &Slot,
        status: &str,
        (arrivals, bin, wording): (&Arrivals, Option<u64>, Wording),
    ) -> Cell {
        let &Slot { item, count, .. } = slot;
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
            Column::Pin => instance.stated_pin(item).map_or(text(""), Cell::Whole),
            Column::ShownSize => Cell::Shown(self.size(item)),
            Column::Fallback => text(FALLBACK),
            Column::Label(at) => label(cells_of(instance, item).nth(at).map(|(.., cell)| cell)),
            Column::Added => Cell::Whole(bin.map_or(0, |bin| arrivals.added(bin, slot))),
            Column::Moved => {
                Cell::Whole(arrivals.moves(bin, item).iter().map(|it| it.slot.count).sum())
            }
            Column::MovedFrom => text(
                &Vec::from_iter(
                    arrivals.moves(bin, item).iter().map(|it| (wording.bin)(self, it.from)),
                )
                .join("|"),
            ),
            Column::Frozen if bin.is_some_and(|bin| self.is_frozen(bin)) => text("yes"),
            Column::Kept(at) => match self.kept()[at].cells.get(item) {
                Some(number) if !self.kept()[at].has_text => Cell::Written(number.into()),
                cell => label(cell),
            },
            _ => text(""),
        }
    }
}
