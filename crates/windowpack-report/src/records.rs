//! The plan as the table for programs, which the CSV, JSON Lines and Parquet share. They rely on its headers and its numbers.

use std::io;

use windowpack_spec::kept::distinct;

use crate::Report;
use crate::assignment::{Cell, Column, Wording};
use crate::parts::LEFT_OUT;

const WORDING: Wording = Wording {
    packed: "packed",
    oversize: "oversize",
    left_out: LEFT_OUT,
    bin: |report, bin| report.bin_id(bin),
};

/// One of the input's columns has none of its own.
fn header(report: &Report, column: Column) -> Option<String> {
    let each = |header: &str, resource| match report.instance.has_several_resources() {
        true => {
            format!("{header}_{}", report.instance.resource_name(resource))
        }
        false => header.into(),
    };
    let header = match column {
        Column::Size(resource) => return Some(each("size", resource)),
        Column::Capacity(resource) => return Some(each("capacity", resource)),
        Column::Fill(resource) => return Some(each("fill", resource)),
        Column::Reserve(resource) => return Some(each("reserve", resource)),
        Column::Label(at) => return Some(report.label_title(at, "_")),
        Column::Item => "item",
        Column::Name => "name",
        Column::Count => "count",
        Column::Status => "status",
        Column::Group => "group",
        Column::Together => "together",
        Column::Apart => "apart",
        Column::Pin => "pin",
        Column::ShownSize => "display_size",
        Column::ShownWaste => "display_waste",
        Column::Kind => "kind",
        Column::KindName => "kind_name",
        Column::Offcut => "offcut",
        Column::Speed => "speed",
        Column::Binds => "binds",
        Column::Trim => "trim",
        Column::Pattern => "pattern",
        Column::Fallback => "fallback",
        Column::Added => "added",
        Column::Moved => "moved",
        Column::MovedFrom => "moved_from",
        Column::Frozen => "frozen",
        Column::Kept(_) => return None,
    };
    Some(header.into())
}

impl Report<'_> {
    /// That of the last column, where the bins have both numbers and names.
    fn last_header(&self) -> Option<&'static str> {
        self.workers.map(|_| "worker").or(self.has_own_names().then_some("bin_index"))
    }

    pub(crate) fn headers(&self) -> Vec<String> {
        let mut own = Vec::from_iter(
            ["bin".into()]
                .into_iter()
                .chain(self.columns().into_iter().filter_map(|it| header(self, it))),
        );
        // A plan that is read again must not have one of the input's columns taken for its own.
        let reserved =
            ["worker", "bin_index", "group", "kind", "kind_name", "capacity"].map(String::from);
        own.extend(distinct(
            own.iter().cloned().chain(reserved),
            self.kept().iter().map(|it| &*it.header),
        ));
        own.extend(self.last_header().map(Into::into));
        own
    }

    /// Calls `visit` with the first cell of each row, with what `prepare` has made of its other cells, and with the
    /// last cell if there is that column. Equal bins share what is prepared.
    pub(crate) fn for_each_record<T>(
        &self,
        mut prepare: impl FnMut(Vec<Cell>) -> T,
        mut visit: impl FnMut(&Cell, &T, Option<&Cell>) -> io::Result<()>,
    ) -> io::Result<()> {
        let (columns, empty) = (self.columns(), Cell::Text(String::new()));
        for (bins, rows) in self.packed(&columns, WORDING) {
            let rows = Vec::from_iter(rows.into_iter().map(&mut prepare));
            for bin in bins {
                let (number, name) = (Cell::Whole(bin), self.name_of_bin(bin).map(Cell::Text));
                let (first, last) = match name {
                    Some(name) if self.has_own_names() => (name, Some(number)),
                    name => (number, name),
                };
                rows.iter().try_for_each(|row| visit(&first, row, last.as_ref()))?;
            }
        }
        self.left_out_rows(&columns, WORDING)
            .try_for_each(|row| visit(&empty, &prepare(row), self.last_header().map(|_| &empty)))
    }
}
