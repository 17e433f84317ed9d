//! The cut sheet: the plan as a page for someone at a saw, in the words of a workshop.

mod cuts;
mod labels;
mod order;
mod purchase;

use std::io::{self, Write};

use windowpack_core::Quantity;

use super::html::{escape, write_ledger, write_reading};
use super::setups::Setup;
use super::{Report, summary};
use crate::printable;
use crate::reading::counted;
use crate::units::Rule;

struct Sheet<'a> {
    report: &'a Report<'a>,
    setups: Vec<Setup<'a>>,
}

impl Report<'_> {
    /// Whether the plan is for cutting: the sizes have a unit of length or, without a unit, something else
    /// speaks of a saw.
    pub(super) fn is_for_cutting(&self) -> bool {
        let Report { instance, solution, notation, .. } = self;
        let has_saw = !instance.kerf().is_zero()
            || instance.has_trim()
            || instance.min_offcut().is_some()
            || solution.pattern_count.is_some()
            || self.reading.is_some_and(|it| it.is_cut_list());
        !instance.has_several_resources()
            && !self.shows_loads()
            && notation.is_in_lengths().unwrap_or(has_saw)
    }
}

/// Writes a table. A heading that starts with `>` is over figures, and the cells are HTML. Those without a
/// heading are left out.
fn write_table(
    headings: &[&str],
    rows: impl IntoIterator<Item = (&'static str, Vec<String>)>,
    out: &mut impl Write,
) -> io::Result<()> {
    let line = |tag: &str, cells: &mut dyn Iterator<Item = &str>| -> String {
        let class = |heading: &str| if heading.starts_with('>') { " class=\"n\"" } else { "" };
        headings
            .iter()
            .zip(cells)
            .map(|(it, cell)| format!("<{tag}{}>{cell}</{tag}>", class(it)))
            .collect()
    };
    let head = line("th", &mut headings.iter().map(|it| it.trim_start_matches('>')));
    // A screen reader would announce an empty heading for each cell below it.
    let head = head.replace("<th></th>", "<td></td>");
    writeln!(out, "<table><thead><tr>{head}</tr></thead>")?;
    for (class, cells) in rows {
        let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
        writeln!(out, "<tr{class}>{}</tr>", line("td", &mut cells.iter().map(String::as_str)))?;
    }
    writeln!(out, "</table>")
}

/// Writes the sheet with at most so many patterns and, if it `has_labels`, a choice between it and those.
pub(super) fn write(
    report: &Report,
    max_patterns: usize,
    has_labels: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let sheet = Sheet { report, setups: report.setups() };
    let styles = [include_str!("../page.css"), include_str!("sheet.css")].concat();
    writeln!(out, "<div class=\"windowpack cutting\">\n<style>{styles}</style>")?;
    let has_labels = has_labels && !sheet.setups.is_empty();
    if has_labels {
        labels::write_choice(out)?;
    }
    writeln!(out, "<div class=\"sheet\">\n<h1>{}</h1>\n<p>{}</p>", sheet.title(), sheet.rules())?;
    write_reading(report, &["doubt"], out)?;
    if let Some(warning) = report.scheme_warning() {
        writeln!(out, "<p class=\"reading doubt\"><b>warning</b> {}</p>", escape(&warning))?;
    }
    sheet.write_purchase(out)?;
    sheet.write_patterns(max_patterns, out)?;
    sheet.write_order(max_patterns, out)?;
    sheet.write_offcuts(max_patterns, out)?;
    writeln!(out, "<footer>")?;
    write_ledger(report, out)?;
    write_reading(report, &["read", "note"], out)?;
    writeln!(out, "</footer>\n</div>")?;
    if has_labels {
        sheet.write_labels(out)?;
    }
    writeln!(out, "</div>")
}

/// Such as "beams.csv", without its folder.
pub(super) fn job_name<'a>(report: &Report<'a>) -> Option<&'a str> {
    report.reading?.source.rsplit(['/', '\\']).next().filter(|it| *it != "standard input")
}

/// All that returns a `String` here returns HTML.
impl Sheet<'_> {
    fn title(&self) -> String {
        let job = job_name(self.report).map(|it| format!(" <small>{}</small>", escape(it)));
        format!("Cut sheet{}", job.unwrap_or_default())
    }

    fn rules(&self) -> String {
        let Report { instance, notation, solution, .. } = self.report;
        let pieces = self.piece_count();
        let (bars, patterns) = (solution.bin_count, self.setups.len() as u64);
        let fewest = match solution.pattern_count.map(|it| it.lower_bound) {
            Some(least) if least < patterns => format!(" (no plan can have fewer than {least})"),
            Some(1..) => " (the fewest possible)".into(),
            _ => String::new(),
        };
        let [pieces, bars, patterns] =
            [(pieces, "piece"), (bars, "bar"), (patterns, "pattern")].map(|it| counted(it.0, it.1));
        let rule = |rule, value: &Quantity| notation.rule(rule, value);
        let sentences = [
            Some(format!("{pieces} from {bars}, in {patterns}{fewest}.")),
            Some(match instance.kerf() {
                kerf if kerf.is_zero() => "Nothing is allowed for the width of the blade.".into(),
                kerf => format!("The blade takes {} at each cut.", rule(Rule::Kerf, kerf)),
            }),
            summary::trim(self.report).map(|it| format!("New bars lose {it} at each end.")),
            instance.round_up().map(|it| {
                format!("Each piece is cut to the next multiple of {}.", rule(Rule::RoundUp, it))
            }),
        ];
        escape(&sentences.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    fn piece_count(&self) -> u64 {
        self.report.solution.packing.patterns.iter().map(|it| it.item_count() * it.repeat).sum()
    }

    fn length(&self, length: &Quantity) -> String {
        escape(&self.report.notation.amount(length))
    }

    /// The length that a piece of `item` is cut to.
    fn cut_length(&self, item: usize) -> String {
        escape(&self.report.notation.size(item, self.report.instance.items()[item].size()))
    }

    /// A part without a name goes by its length alone.
    fn part(&self, item: usize) -> String {
        self.report.name(item).map(|it| escape(&printable(it))).unwrap_or_default()
    }

    fn material(&self, group: Option<usize>) -> Option<String> {
        let name = &self.report.instance.groups().names()[group?];
        Some(if name.is_empty() { "No material given".into() } else { escape(&printable(name)) })
    }

    fn has_materials(&self) -> bool {
        !self.report.instance.groups().names().is_empty()
    }

    /// Such as "6 m" or "2500 mm (shelf A)".
    fn bar(&self, bin: usize) -> String {
        let name = self.report.bin_name(bin).map(|it| format!(" ({})", printable(it)));
        escape(&(self.report.capacity(bin) + &name.unwrap_or_default()))
    }
}
