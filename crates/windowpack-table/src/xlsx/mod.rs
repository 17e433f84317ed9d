//! Excel workbooks, read cell by cell so that a far-off cell allocates nothing.

mod archive;

use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetType, SheetVisible, Xlsx};
use windowpack_diagnostic::{Fix, Result, Text, error, note, quoted, several, text};

use crate::grid::{self, Grid, find_header, is_sideways};
use crate::reader::{Layout, Reader};
use crate::row::{Cell, CellKind, Row, SAMPLE_ROWS};
use archive::{Archive, Merged, damaged};

/// The format's own limit.
const MAX_COLUMNS: u32 = 16_384;
/// A spreadsheet shows 15 digits. The rest of a computed float is noise.
const DECIMALS_AFTER_THE_FIRST: usize = 14;
const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

struct Sheet<'w, 'a> {
    workbook: &'w mut Workbook<'a>,
    name: &'w str,
    merged: &'w [Merged],
    awaits_computing: bool,
}

fn cell(value: &DataRef, has_formula: bool, awaits_computing: bool) -> Cell<'static> {
    let uncomputed = Cell { text: "0".into(), kind: CellKind::Uncomputed };
    match value {
        DataRef::Empty if has_formula => uncomputed,
        DataRef::Float(0.0) | DataRef::Int(0) if has_formula && awaits_computing => uncomputed,
        DataRef::Float(number) if has_formula => {
            Cell::number(format!("{number:.DECIMALS_AFTER_THE_FIRST$e}").parse().unwrap_or(*number))
        }
        DataRef::Float(number) => Cell::number(number),
        DataRef::Int(number) => Cell::number(number),
        DataRef::String(text) => Cell::text(text.clone()),
        DataRef::SharedString(text) => Cell::text((*text).to_owned()),
        DataRef::Bool(value) => Cell::text(value.to_string()),
        DataRef::Error(error) => Cell::text(error.to_string()),
        DataRef::Empty => Cell::default(),
        // A time such as 4:16 is stored as a fraction of a day.
        DataRef::DateTime(time)
            if time.as_f64() >= 0.0 && (time.is_duration() || time.as_f64() < 1.0) =>
        {
            let milliseconds = (time.as_f64() * MILLISECONDS_PER_DAY).round() as u64;
            let (minutes, seconds) = (milliseconds / 60_000, milliseconds % 60_000);
            Cell::number(format!(
                "{}:{:02}:{:02}.{:03}",
                minutes / 60,
                minutes % 60,
                seconds / 1000,
                seconds % 1000
            ))
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            let clock = (time.as_f64().fract() != 0.0)
                .then(|| format!(" {hour:02}:{minute:02}:{second:02}"));
            Cell::date(format!("{year:04}-{month:02}-{day:02}{}", clock.unwrap_or_default()))
        }
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::date(text.clone()),
    }
}

/// The merged cells that reach down to the present row, each with its value.
struct OpenMerges<'m> {
    coming: &'m [Merged],
    open: Vec<(Merged, Cell<'static>)>,
}

impl OpenMerges<'_> {
    fn fill(&mut self, number: u32, row: &mut Vec<Cell<'static>>) {
        self.open.retain(|(merged, _)| merged.last_row >= number);
        for (merged, cell) in &self.open {
            row.resize(row.len().max(merged.column + 1), Cell::default());
            row[merged.column] = cell.clone();
        }
        let reached;
        (reached, self.coming) =
            self.coming.split_at(self.coming.partition_point(|it| it.first_row <= number));
        let starting = reached.iter().filter(|it| it.first_row == number);
        self.open.extend(
            starting
                .filter_map(|it| Some((*it, row.get(it.column)?.clone())))
                .take(MAX_COLUMNS as usize),
        );
    }
}

impl Grid for Sheet<'_, '_> {
    const LAYOUT: Layout = Layout::Typed;

    fn for_each_row(&mut self, mut visit: impl FnMut(u64, Row) -> Result<bool>) -> Result<()> {
        let mut cells = self.workbook.worksheet_cells_reader(self.name).map_err(damaged)?;
        let mut merges = OpenMerges { coming: self.merged, open: Vec::new() };
        let (mut row, mut number) = (Vec::<Cell>::new(), 0);
        loop {
            let next = cells.next_cell_with_formula().map_err(damaged)?;
            if next.as_ref().is_none_or(|cell| cell.pos.0 != number) {
                if !Row::Cells(&row).is_blank() {
                    merges.fill(number, &mut row);
                    if !visit(u64::from(number) + 1, Row::Cells(&row))? {
                        return Ok(());
                    }
                }
                row.clear();
            }
            let Some(next) = next else { return Ok(()) };
            let column;
            (number, column) = next.pos;
            if column >= MAX_COLUMNS {
                return Err(damaged("a cell lies beyond the last column"));
            }
            if next.value != DataRef::Empty || next.formula.is_some() {
                row.resize(row.len().max(column as usize + 1), Cell::default());
                row[column as usize] =
                    cell(&next.value, next.formula.is_some(), self.awaits_computing);
            }
        }
    }
}

/// The sheet asked for, else the only visible one with content, or with a header of sizes.
fn choose_sheet(workbook: &mut Workbook, reader: &mut Reader) -> Result<Option<String>> {
    let sheets: Vec<_> = workbook
        .sheets_metadata()
        .iter()
        .filter(|it| it.typ == SheetType::WorkSheet)
        .cloned()
        .collect();
    let choose = |name: &str| Fix::set("sheet", name).labelled(quoted(name));
    let all = Text::join(sheets.iter().map(|sheet| choose(&sheet.name)), ", ");
    let remedy = text!("give [--sheet] one of {}", all);
    if let Some(wanted) = reader.request.sheet {
        let found =
            sheets.into_iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let unknown = error!(WhichSheet, "no sheet is called {}", quoted(wanted); "{}", remedy);
        return found.map(|sheet| Some(sheet.name)).ok_or(unknown);
    }
    let (visible, hidden): (Vec<_>, Vec<_>) =
        sheets.into_iter().partition(|it| it.visible == SheetVisible::Visible);
    if !hidden.is_empty() {
        let note = note!(HiddenSheets;
            "passed over {}; [--sheet] reads one", several(hidden.len(), "hidden sheet"));
        reader.remark(note.offering(hidden.iter().map(|sheet| choose(&sheet.name))))?;
    }
    let (mut filled, mut headed) = (Vec::new(), Vec::new());
    for name in visible.into_iter().map(|sheet| sheet.name) {
        let mut sheet = Sheet { workbook, name: &name, merged: &[], awaits_computing: false };
        // A sheet whose first row is damaged must not pass as an empty one.
        sheet.for_each_row(|_, _| Ok(false))?;
        let rows = sheet.sample(SAMPLE_ROWS);
        if find_header(&rows, reader.request).is_some() || is_sideways(&rows, reader.request) {
            headed.push(name.clone());
        }
        filled.extend(rows.first().map(|_| name));
    }
    match (filled.len(), &headed[..]) {
        (0 | 1, _) => Ok(filled.pop()),
        (_, [only]) => {
            reader.remark(note!(PassedOver; "read the sheet {} and no other", quoted(only)))?;
            Ok(headed.pop())
        }
        _ => Err(error!(WhichSheet, "several sheets could hold the [items]"; "{}", remedy)),
    }
}

pub(crate) fn read(bytes: &[u8], reader: &mut Reader) -> Result<()> {
    let mut archive = Archive::open(bytes)?;
    let workbook = &mut Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = choose_sheet(workbook, reader)? else { return Ok(()) };
    let (layout, awaits_computing) = (archive.layout(&name)?, archive.awaits_computing()?);
    let mut sheet = Sheet { workbook, name: &name, merged: &layout.merged, awaits_computing };
    let mut hidden = Vec::new();
    grid::read_watched(&mut sheet, reader, |line| {
        hidden.extend(layout.hidden_rows.binary_search(&line).map(|_| line));
    })?;
    let Some(&first) = hidden.first() else { return Ok(()) };
    let note = note!(HiddenRows; "read {} as [items], [the first on] line {}; delete them if they are none",
        several(hidden.len(), "hidden or filtered row"), first);
    reader.remark(note.on_line(first))
}
