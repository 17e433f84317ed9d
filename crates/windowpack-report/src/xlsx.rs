//! The plan as a workbook for people: in the words, the units and the currency of the job.

use std::io::{self, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use windowpack_core::Quantity;
use windowpack_diagnostic::printable;
use windowpack_spec::kept::distinct;

use crate::assignment::{Cell, Column, Wording};
use crate::costs::{has_prices, in_words};
use crate::parts::LEFT_OUT_IN_WORDS;
use crate::words::{CUTTING, capitalised};
use crate::{Report, markup, scheme, summary};

/// The rows of a sheet below its header, and the characters of a cell.
const MAX_ROWS: u32 = (1 << 20) - 1;
const MAX_TEXT: usize = 32_767;
/// A spreadsheet would round an id of more digits.
const SHEET_DIGITS: usize = 15;
/// Wide enough for a header and for `7' 3 1/2"`, without measuring a million rows.
const COLUMN_WIDTH: u16 = 16;
const NAME_WIDTH: u16 = 32;
const REMARKS: Wording = Wording {
    packed: "",
    oversize: "over the limit",
    left_out: LEFT_OUT_IN_WORDS,
    bin: |report, bin| report.bin_mark(bin),
};

pub(crate) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let build = || {
        let mut workbook = Workbook::new();
        plan(report)?.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
        workbook.push_worksheet(summary(report)?);
        if report.solution.moves.is_some() {
            workbook.push_worksheet(changes(report)?);
        }
        if report.instance.has_stock() {
            workbook.push_worksheet(stock(report)?);
        }
        if report.solution.scheme.is_some() {
            workbook.push_worksheet(ledger(report)?);
        }
        workbook.save_to_buffer()
    };
    out.write_all(&build().map_err(io::Error::other)?)
}

/// The place of a column in the sheet and its header, unless it is only for programs.
fn header(report: &Report, column: Column) -> Option<(u8, String)> {
    let words = report.words();
    let with_unit = |title: &str, resource: usize| match report.notation.of(resource).unit() {
        Some(unit) if !title.ends_with(')') => format!("{title} ({unit})"),
        _ => title.into(),
    };
    let of = |resource, what: &str| format!("{} {what}", report.size_title(resource));
    let is_reworded =
        |item| !report.size(item).starts_with(&format!("{} ", report.instance.stated_size(item)));
    let (place, header) = match column {
        Column::Pattern => (0, "pattern".into()),
        Column::KindName if report.bin_names?.iter().any(|name| !name.is_empty()) => {
            (0, words.kind.into())
        }
        Column::Group => (0, words.group.into()),
        Column::Name => (1, words.item.into()),
        Column::Count => (2, "qty".into()),
        Column::Size(at) => (3, with_unit(&of(at, "each"), at)),
        Column::ShownSize if (0..report.instance.items().len()).any(is_reworded) => {
            (3, "as written".into())
        }
        Column::Together => (4, "keep together".into()),
        Column::Apart => (4, "keep apart".into()),
        Column::Label(at) => (4, report.label_title(at, ": ")),
        Column::Reserve(at) => (5, with_unit(&of(at, "reserve"), at)),
        Column::Capacity(at) if words == CUTTING => (5, with_unit("bar length", at)),
        Column::Capacity(at) => (5, with_unit(&of(at, "limit"), at)),
        Column::Fill(at) => (5, of(at, "used")),
        Column::Trim => (5, with_unit("trim", 0)),
        Column::Offcut => (5, with_unit("offcut", 0)),
        Column::Speed => (5, "speed".into()),
        Column::Item if report.names.is_none_or(|names| names.count() == 0) => (1, "index".into()),
        Column::Fallback => (6, "fallback".into()),
        Column::Status => (7, "remark".into()),
        Column::Added => (6, "added".into()),
        Column::Moved => (6, "moved".into()),
        Column::MovedFrom => (6, "moved from".into()),
        Column::Frozen => (6, "frozen".into()),
        Column::Kept(at) => return Some((8, report.kept()[at].header.clone())),
        _ => return None,
    };
    Some((place, capitalised(&header)))
}

fn new_sheet(name: &str, row: u32, headers: &[String]) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_freeze_panes(row + 1, 0)?.set_repeat_rows(row, row)?;
    sheet.set_landscape().set_print_fit_to_pages(1, 0);
    sheet.set_column_range_width(0, headers.len() as u16 - 1, COLUMN_WIDTH)?;
    sheet.write_row_with_format(row, 0, headers, &Format::new().set_bold().set_text_wrap())?;
    Ok(sheet)
}

/// A row for each item in each bin. Where those would not fit a sheet, equal bins share their rows
/// and a column counts them; what still does not fit goes on further sheets.
fn plan(report: &Report) -> Result<Vec<Worksheet>, XlsxError> {
    let (packing, noun) = (&report.solution.packing, capitalised(report.words().bin));
    let left_out: usize = report.left_out().iter().map(|slots| slots.len()).sum();
    let rows = packing.patterns.iter().map(|it| u128::from(it.repeat) * it.items.len() as u128);
    let by_pattern = rows.sum::<u128>() + left_out as u128 > MAX_ROWS.into();
    let mut shown = Vec::from_iter(
        report.columns().into_iter().filter_map(|column| Some((header(report, column)?, column))),
    );
    shown.sort_by_key(|((place, _), _)| *place);
    let (own, columns): (Vec<_>, Vec<_>) =
        shown.into_iter().map(|((_, header), column)| (header, column)).unzip();
    let mut headers = vec![format!("{noun} no.")];
    headers.extend(
        report
            .workers
            .map(|_| noun.clone())
            .or(report.has_own_names().then(|| format!("{noun} name"))),
    );
    headers.extend(by_pattern.then(|| format!("{noun}s like it")));
    let names =
        headers.len() + columns.iter().position(|&column| column == Column::Name).unwrap_or(0);
    let start = headers.len() as u16;
    let (own, kept) = own.split_at(own.len() - report.kept().len());
    headers.extend_from_slice(own);
    // A plan that is read again must not have one of the input's columns taken for its own.
    let reserved =
        ["Bar", "Bin", "Vehicle", "Worker", "Material", "Group", "Index"].map(String::from);
    headers.extend(distinct(headers.iter().cloned().chain(reserved), kept.iter().map(|it| &**it)));
    let next_sheet = |name: &str| {
        let mut sheet = new_sheet(name, 0, &headers)?;
        sheet.set_column_width(names as u16, NAME_WIDTH)?;
        Ok::<_, XlsxError>(sheet)
    };
    let (mut full, mut sheet, mut row) = (Vec::new(), next_sheet("Plan")?, 0);
    let mut push = |of_bin: &[Cell], cells: &[Cell]| {
        if row == MAX_ROWS {
            full.push(std::mem::replace(
                &mut sheet,
                next_sheet(&format!("Plan {}", full.len() + 2))?,
            ));
            row = 0;
        }
        row += 1;
        let mut cells = (0..).zip(of_bin).chain((start..).zip(cells));
        cells.try_for_each(|(column, cell)| write_cell(&mut sheet, row, column, cell))
    };
    for (bins, rows) in report.packed(&columns, REMARKS) {
        for bin in bins.clone().take(if by_pattern { 1 } else { usize::MAX }) {
            let mut of_bin = vec![Cell::Whole(bin + 1)];
            of_bin.extend(report.name_of_bin(bin).map(Cell::Text));
            of_bin.extend(by_pattern.then_some(Cell::Whole(bins.end - bins.start)));
            rows.iter().try_for_each(|cells| push(&of_bin, cells))?;
        }
    }
    report.left_out_rows(&columns, REMARKS).try_for_each(|cells| push(&[], &cells))?;
    full.push(sheet);
    Ok(full)
}

fn summary(report: &Report) -> Result<Worksheet, XlsxError> {
    let (Report { instance, solution, .. }, words) = (report, report.words());
    let (mut sheet, bold) = (Worksheet::new(), Format::new().set_bold());
    sheet.set_name("Summary")?.set_column_range_width(0, 3, COLUMN_WIDTH)?;
    let job = markup::job_name(report).map(|name| format!(": {name}")).unwrap_or_default();
    sheet.write_string_with_format(0, 0, format!("{}{job}", words.title), &bold)?;
    let (doubts, remarks): (Vec<_>, Vec<_>) =
        summary::reading(report).into_iter().partition(|(heading, _)| *heading == "doubt");
    let write_cost = cost_writer(report);
    let alerts = report
        .problems()
        .into_iter()
        .chain(doubts.into_iter().map(|(_, doubt)| capitalised(&doubt)))
        .chain(report.scheme_warning());
    let sentences = [summary::rules(report)]
        .into_iter()
        .chain(alerts)
        .chain(report.moves_in_words().map(|it| it + "."))
        .chain([format!("{}. {}", report.result(), report.verdict())]);
    let mut row = 1;
    for sentence in sentences {
        write_cell(&mut sheet, row, 0, &Cell::Text(sentence))?;
        row += 1;
    }
    let headers = [
        String::new(),
        format!("{}s", words.bin),
        summary::objective(instance).into(),
        "lower bound".into(),
    ];
    sheet.write_row_with_format(row + 1, 0, headers.map(|header| capitalised(&header)), &bold)?;
    row += 2;
    let groups = solution.groups.iter().map(|group| {
        (summary::group_name(group), group.bin_count, &group.cost, &group.lower_bound)
    });
    for (name, bins, cost, bound) in
        groups.chain([("Total".into(), solution.bin_count, &solution.cost, &solution.lower_bound)])
    {
        write_cell(&mut sheet, row, 0, &Cell::Text(name.into()))?;
        write_cell(&mut sheet, row, 1, &Cell::Whole(bins))?;
        write_cost(&mut sheet, row, 2, cost)?;
        // The bound holds only for packings of all items.
        if solution.packing.unplaced.is_empty() {
            write_cost(&mut sheet, row, 3, bound)?;
        }
        row += 1;
    }

    for (row, (heading, text)) in (row + 1..).zip(remarks) {
        sheet.write_string_with_format(row, 0, capitalised(heading), &bold)?;
        write_cell(&mut sheet, row, 1, &Cell::Text(text))?;
    }
    Ok(sheet)
}

fn stock(report: &Report) -> Result<Worksheet, XlsxError> {
    let headers = [report.words().kind, "used", "left", "each", "cost"].map(capitalised);
    let mut sheet = new_sheet("Stock", 0, &headers)?;
    sheet.set_column_width(0, NAME_WIDTH)?;
    let write_cost = cost_writer(report);
    for (row, kind) in (1..=MAX_ROWS).zip(report.kinds_in_use()) {
        let left = kind.left.map_or(Cell::Text("any number".into()), Cell::Whole);
        let mut cells = (0..).zip([Cell::Text(kind.label), Cell::Whole(kind.used), left]);
        cells.try_for_each(|(column, cell)| write_cell(&mut sheet, row, column, &cell))?;
        write_cost(&mut sheet, row, 3, &kind.each)?;
        write_cost(&mut sheet, row, 4, &kind.cost)?;
    }
    Ok(sheet)
}

fn changes(report: &Report) -> Result<Worksheet, XlsxError> {
    let mut sheet = new_sheet(
        "Changes",
        0,
        &["change", "qty", report.words().item, "from", "to"].map(capitalised),
    )?;
    sheet.set_column_width(2, NAME_WIDTH)?;
    for (row, change) in (1..=MAX_ROWS).zip(report.changes()) {
        let [from, to] = report.ends(&change, |bin| report.bin_title(bin)).map(Cell::Text);
        let mut cells = (0..).zip([
            Cell::Text(change.what.into()),
            Cell::Whole(change.count),
            Cell::Text(change.name),
            from,
            to,
        ]);
        cells.try_for_each(|(column, cell)| write_cell(&mut sheet, row, column, &cell))?;
    }
    Ok(sheet)
}

fn ledger(report: &Report) -> Result<Worksheet, XlsxError> {
    let sentences = scheme::introduction(report);
    let mut sheet =
        new_sheet("Scheme", sentences.len() as u32, &scheme::HEADINGS.map(String::from))?;
    sheet.write_column(0, 0, &sentences)?;
    for (row, line) in (sentences.len() as u32 + 1..).zip(scheme::stages(report)) {
        for (column, figure) in (0..).zip(line) {
            let number = figure.parse().ok().filter(|_| !figure.contains('/'));
            write_cell(&mut sheet, row, column, &number.map_or(Cell::Text(figure), Cell::Size))?;
        }
    }
    Ok(sheet)
}

/// Money stays a number, and shows its currency by the cell's format. Any other cost is written in words.
fn cost_writer(
    report: &Report,
) -> impl Fn(&mut Worksheet, u32, u16, &Quantity) -> Result<(), XlsxError> {
    let (Report { instance, notation, .. }, words) = (report, report.words());
    let is_money = instance.bin_count().is_none() && has_prices(instance, notation);
    let money = notation.money();
    let digits = if money.decimals() == 0 { "0" } else { "0.00##" };
    let [before, after] = money.affixes().map(|affix| format!("\"{}\"", affix.replace('"', "")));
    let format = Format::new().set_num_format(format!("{before}{digits}{after}"));
    move |sheet, row, column, cost| {
        if !is_money {
            return write_cell(
                sheet,
                row,
                column,
                &Cell::Text(in_words(instance, notation, cost, words)),
            );
        }
        write_cell(sheet, row, column, &Cell::Size(cost.clone()))?;
        sheet.set_cell_format(row, column, &format).map(drop)
    }
}

/// Text is never a formula or a number, and a number that a float would change is text.
fn write_cell(sheet: &mut Worksheet, row: u32, column: u16, cell: &Cell) -> Result<(), XlsxError> {
    let written = match cell {
        Cell::Whole(number) => sheet.write_number(row, column, *number as f64),
        Cell::Share(share) => {
            sheet.write_number_with_format(row, column, *share, &Format::new().set_num_format("0%"))
        }
        Cell::Size(size) if Quantity::try_from(size.to_f64()).as_ref() == Ok(size) => {
            sheet.write_number(row, column, size.to_f64())
        }
        Cell::Size(size) => sheet.write_string(row, column, size.to_string()),
        Cell::Written(text) if text.len() <= SHEET_DIGITS || text.contains('.') => {
            sheet.write_number(row, column, text.parse().unwrap_or(0.0))
        }
        Cell::Shown(text) | Cell::Text(text) | Cell::Written(text) => sheet.write_string(
            row,
            column,
            printable(text).chars().take(MAX_TEXT).collect::<String>(),
        ),
    };
    written.map(|_| ())
}
