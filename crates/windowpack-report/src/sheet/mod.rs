//! The cut sheet: the plan as a page for someone at a saw, in the words of a workshop.

mod cuts;
mod labels;
mod order;
mod purchase;

use maud::{Markup, html};
use windowpack_core::Quantity;
use windowpack_diagnostic::{counted, printable};

use crate::setups::Setup;
use crate::words::capitalised;
use crate::{Report, markup, summary};

/// Of a stock's other columns, these first ones are shown.
const MAX_CELLS: usize = 8;

struct Sheet<'a> {
    report: &'a Report<'a>,
    setups: Vec<Setup<'a>>,
    /// The number of each pattern's first bar.
    firsts: Vec<u64>,
}

/// The sheet with at most so many patterns and, if it `is_whole`, a choice between it and labels.
pub(super) fn sheet(report: &Report, max_patterns: usize, is_whole: bool) -> Markup {
    let sheet = Sheet {
        report,
        setups: report.setups(),
        firsts: report.numbered_patterns().map(|(first, _)| first).collect(),
    };
    let has_labels = is_whole && !sheet.setups.is_empty();
    html! {
        .windowpack.cutting.whole-page[is_whole] {
            (markup::style(&[include_str!("../page.css"), include_str!("sheet.css")]))
            @if has_labels { (labels::choice()) }
            .sheet {
                (markup::title(report))
                p { (sheet.rules()) }
                (report.alerts())
                (sheet.purchase())
                (report.changes_on_a_page())
                (sheet.patterns(max_patterns))
                (sheet.order(max_patterns))
                (sheet.offcuts(max_patterns))
                (markup::footer(report))
            }
            @if has_labels { (sheet.labels()) }
        }
    }
}

impl Sheet<'_> {
    fn rules(&self) -> String {
        let Report { instance, notation, solution, .. } = self.report;
        let pieces = self.report.piece_count();
        let (bars, patterns) = (solution.bin_count, self.setups.len() as u64);
        let fewest = match solution.pattern_count.map(|it| it.lower_bound) {
            Some(least) if least < patterns => format!(" (no plan can have fewer than {least})"),
            Some(1..) => " (the fewest possible)".into(),
            _ => String::new(),
        };
        let [pieces, bars, patterns] = [(pieces, "piece"), (bars, "bar"), (patterns, "pattern")]
            .map(|(count, noun)| counted(count, noun));
        let rule = |rule, value: &Quantity| notation.setting(rule, value);
        let sentences = [
            Some(format!("{pieces} from {bars}, in {patterns}{fewest}.")),
            Some(match instance.kerf() {
                kerf if kerf.is_zero() => "Nothing is allowed for the width of the blade.".into(),
                kerf => format!("The blade takes {} at each cut.", rule("kerf", kerf)),
            }),
            summary::trim(self.report).map(|it| format!("New bars lose {it} at each end.")),
            instance.round_up().map(|it| {
                format!("Each piece is cut to the next multiple of {}.", rule("round-up", it))
            }),
            self.report.reserve().map(|it| format!("Each bar keeps {it} in reserve.")),
            instance.has_frozen_bins().then(|| {
                "The ticked bars are cut already, so the lists and the labels leave them out."
                    .into()
            }),
        ];
        sentences
            .into_iter()
            .flatten()
            .chain(self.report.label_rules().map(|it| capitalised(&it) + "."))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The numbers of the bars of a `setup`.
    fn bars(&self, setup: &Setup) -> impl Iterator<Item = u64> {
        setup
            .patterns
            .iter()
            .flat_map(|&(index, pattern)| self.firsts[index]..self.firsts[index] + pattern.repeat)
    }

    fn length(&self, length: &Quantity) -> String {
        self.report.notation.amount(length)
    }

    /// The length that a piece of `item` is cut to.
    fn cut_length(&self, item: usize) -> String {
        self.report.notation.size(item, self.report.instance.items()[item].size())
    }

    /// A part without a name goes by its length alone.
    fn part(&self, item: usize) -> String {
        self.report.name(item).map(|it| printable(it).into()).unwrap_or_default()
    }

    fn material(&self, group: Option<usize>) -> Option<String> {
        let name = &self.report.instance.groups().names()[group?];
        Some(if name.is_empty() { "No material given".into() } else { printable(name).into() })
    }

    fn has_materials(&self) -> bool {
        !self.report.instance.groups().names().is_empty()
    }

    /// Such as "Shelf: B, Heat: 4711", from the other columns of the stock, if any is filled.
    fn whereabouts(&self, bin: usize) -> Option<Markup> {
        let filled = self.report.bin_cells(bin).iter().filter(|(_, cell)| !cell.is_empty());
        let cells = filled
            .clone()
            .take(MAX_CELLS)
            .map(|(header, cell)| format!("{}: {}", printable(header), printable(cell)));
        (filled.count() > 0).then(|| markup::joined(cells, ", "))
    }

    /// Such as "6 m" or "2500 mm (shelf A)".
    fn bar(&self, bin: usize) -> String {
        let name = self.report.bin_name(bin).map(|it| format!(" ({})", printable(it)));
        self.report.capacity(bin) + &name.unwrap_or_default()
    }
}
