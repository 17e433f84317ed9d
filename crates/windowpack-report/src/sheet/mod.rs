//! The cut sheet: the plan as a page for someone at a saw, in the words of a workshop.

mod cuts;
mod labels;
mod order;
mod purchase;

use maud::{Markup, html};
use windowpack_core::Quantity;
use windowpack_diagnostic::{counted, printable};

use crate::setups::Setup;
use crate::{Report, markup, summary};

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

/// A box to tick.
fn tick() -> Markup {
    html! { span.box {} }
}

/// The sheet with at most so many patterns and, if it `has_labels`, a choice between it and those.
pub(super) fn sheet(report: &Report, max_patterns: usize, has_labels: bool) -> Markup {
    let sheet = Sheet { report, setups: report.setups() };
    let has_labels = has_labels && !sheet.setups.is_empty();
    html! {
        .windowpack.cutting {
            (markup::style(&[include_str!("../page.css"), include_str!("sheet.css")]))
            @if has_labels { (labels::choice()) }
            .sheet {
                h1 { "Cut sheet" @if let Some(job) = job_name(report) { " " small { (job) } } }
                p { (sheet.rules()) }
                (markup::reading(report, &["doubt"]))
                @if let Some(warning) = report.scheme_warning() { p.reading.doubt { b { "warning" } " " (warning) } }
                (sheet.purchase())
                (sheet.patterns(max_patterns))
                (sheet.order(max_patterns))
                (sheet.offcuts(max_patterns))
                footer { (markup::ledger(report)) (markup::reading(report, &["read", "note"])) }
            }
            @if has_labels { (sheet.labels()) }
        }
    }
}

/// Such as "beams.csv", without its folder.
pub(super) fn job_name<'a>(report: &Report<'a>) -> Option<&'a str> {
    report.reading?.source.rsplit(['/', '\\']).next().filter(|it| *it != "standard input")
}

impl Sheet<'_> {
    fn rules(&self) -> String {
        let Report { instance, notation, solution, .. } = self.report;
        let pieces = self.piece_count();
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
        ];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    fn piece_count(&self) -> u64 {
        self.report.solution.packing.patterns.iter().map(|it| it.item_count() * it.repeat).sum()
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

    /// Such as "6 m" or "2500 mm (shelf A)".
    fn bar(&self, bin: usize) -> String {
        let name = self.report.bin_name(bin).map(|it| format!(" ({})", printable(it)));
        self.report.capacity(bin) + &name.unwrap_or_default()
    }
}
