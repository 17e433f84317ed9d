//! The plan as a list for each bin, to hand to whoever fills it.

use maud::{Markup, html};
use rustc_hash::FxHashMap;
use windowpack_core::{Pattern, Quantity, ResourceFill, Slot};
use windowpack_diagnostic::{counted, printable};
use windowpack_spec::Role;
use windowpack_spec::label_rules::cells_of;

use crate::costs::has_prices;
use crate::drawing::Drawing;
use crate::markup::{self, joined, tick};
use crate::parts::LEFT_OUT_IN_WORDS;
use crate::words::{PACKING, Words, capitalised};
use crate::{Report, summary};

/// The page may have this many lines for each list, which keeps it within a few megabytes.
const LINES_PER_LIST: usize = 50;
/// The items that one mark names, and the bins that one sentence does.
const MAX_NAMED: usize = 5;

/// So many bins with the same contents, from the one with the number `first`.
#[derive(Clone, Copy)]
struct List<'a> {
    first: u64,
    bins: u64,
    pattern: &'a Pattern,
}

struct Lists<'a> {
    report: &'a Report<'a>,
    words: Words,
    /// By resource.
    size_titles: Vec<String>,
    /// The length that takes the page's width.
    longest: Quantity,
    /// For each item, those that it may not share a bin with.
    rivals: FxHashMap<usize, Vec<usize>>,
}

/// The page with at most so many lists. One that `is_whole` offers to print each on its own paper.
pub(crate) fn lists(report: &Report, most: usize, is_whole: bool) -> Markup {
    let Report { instance, solution, .. } = report;
    let mut rivals = FxHashMap::<_, Vec<_>>::default();
    for &(left, right) in instance.conflicts() {
        rivals.entry(left).or_default().push(right);
        rivals.entry(right).or_default().extend((left != right).then_some(left));
    }
    let longest =
        solution.packing.patterns.iter().map(|pattern| report.drawn_length(pattern.bin)).max();
    let words = report.words();
    let size_titles =
        (0..instance.resource_count()).map(|resource| report.size_title(resource)).collect();
    let page =
        Lists { report, words, size_titles, longest: longest.unwrap_or(Quantity::ONE), rivals };
    let max_lines = most.saturating_mul(LINES_PER_LIST);
    html! {
        .windowpack.whole-page[is_whole] {
            (markup::style(&[include_str!("page.css"), include_str!("lists.css")]))
            @if is_whole {
                fieldset.views {
                    legend { "Print" }
                    label { input type="checkbox" name="view" value="pages"; " A page for each " (words.bin) }
                }
            }
            .sheet {
                (markup::title(report))
                p { (summary::rules(report)) }
                (report.alerts())
                (page.kinds(most))
                p.verdict { b { (report.result()) "." } " " span { (report.verdict()) } }
                (report.changes_on_a_page())
                (page.all(most, max_lines))
                (page.left_out(max_lines))
                (page.offcuts(max_lines))
                (markup::footer(report))
            }
        }
    }
}

impl Lists<'_> {
    /// The kinds of bin that are used.
    fn kinds(&self, most: usize) -> Markup {
        let (report, kinds) = (self.report, self.report.kinds_in_use());
        let has_prices = has_prices(report.instance, report.notation);
        html! {
            @if !kinds.is_empty() { .list { table {
                thead { tr {
                    th.n { "Used" } th { (capitalised(self.words.kind)) }
                    @if has_prices { th.n { "Each" } th.n { "Cost" } }
                } }
                @for kind in kinds.iter().take(most) { tr {
                    td.n { b { (kind.used) } } td { (kind.label) }
                    @if has_prices { td.n { (report.price(&kind.each)) } td.n { (report.money(&kind.cost)) } }
                } }
            } } }
            @if kinds.len() > most { p { "The workbook lists " (counted((kinds.len() - most) as u64, "more kind")) "." } }
        }
    }

    /// Each bin has its own list. Where those would be too many, equal bins share one.
    fn all(&self, most: usize, mut lines: usize) -> Markup {
        let Report { instance, solution, .. } = self.report;
        let each_lines = solution
            .packing
            .patterns
            .iter()
            .map(|pattern| pattern.repeat.saturating_mul(pattern.items.len() as u64));
        let is_each = solution.bin_count <= most as u64
            && each_lines.fold(0, u64::saturating_add) <= lines as u64;
        let mut lists = Vec::new();
        for (first, pattern) in self.report.numbered_patterns() {
            let (copies, bins) = if is_each { (pattern.repeat, 1) } else { (1, pattern.repeat) };
            lists.extend((first..first + copies).map(|first| List { first, bins, pattern }));
        }
        let group = |list: &List| instance.group_of(list.pattern);
        lists.sort_by_key(|list| (group(list), list.first));
        let mut shown = Vec::new();
        for (at, list) in lists.iter().enumerate().take(most) {
            if lines == 0 {
                break;
            }
            let is_new = at == 0 || group(&lists[at - 1]) != group(list);
            let heading =
                group(list).filter(|_| is_new).and_then(|group| solution.groups.get(group));
            shown.push(html! {
                article { @if let Some(group) = heading { h2.group { (summary::group_name(group)) } } (self.one(list, lines)) }
            });
            lines = lines.saturating_sub(list.pattern.items.len());
        }
        let omitted: u64 = lists[shown.len()..].iter().map(|list| list.bins).sum();
        html! {
            @for list in shown { (list) }
            @if omitted > 0 {
                p.alert { "Not on this page: " (counted(omitted, &format!("more {}", self.words.bin))) ". The workbook and the CSV have them all." }
            }
            (self.idle(&lists))
        }
    }

    /// The bins of a fixed number that stay empty.
    fn idle(&self, lists: &[List]) -> Markup {
        let count = self.report.instance.bin_count().unwrap_or(0);
        let number = count.saturating_sub(lists.iter().map(|list| list.bins).sum());
        // The lists are in order, so the empty bins lie between them.
        let starts = lists.iter().map(|list| list.first).chain([count]);
        let ends = [0].into_iter().chain(lists.iter().map(|list| list.first + list.bins));
        let idle = ends.zip(starts).flat_map(|(from, to)| from..to).take(MAX_NAMED);
        html! {
            @if number > 0 { p {
                "Nothing goes to " (joined(idle.map(|bin| self.report.bin_title(bin)), ", "))
                @if number > MAX_NAMED as u64 { ", and " (number - MAX_NAMED as u64) " more" } "."
            } }
        }
    }

    fn one(&self, &List { first, bins, pattern }: &List, max_lines: usize) -> Markup {
        let (report, instance) = (self.report, self.report.instance);
        let title = match bins {
            1 => report.bin_title(first),
            _ => {
                format!(
                    "{}s {} to {}, each",
                    capitalised(self.words.bin),
                    report.bin_mark(first),
                    report.bin_mark(first + bins - 1)
                )
            }
        };
        let kind = report.bin_name(pattern.bin).map(|name| printable(name).into_owned());
        let speed = instance.speeds().map(|speeds| format!("speed {}", speeds[pattern.bin]));

        let mut slots = pattern.items.clone();
        slots.sort_by_key(|slot| slot.item);
        let fills = report.fills(pattern);
        let totals = html! {
            tr.total {
                td {} td.n { (pattern.item_count()) @if let Some(most) = instance.max_items() { " " small { "of " (most) } } }
                td { "Total" @if let Some(time) = report.time(pattern).filter(|_| *instance.speed(pattern.bin) != Quantity::ONE) { ", which takes " (time) } }
                @for resource in 0..instance.resource_count() { td.n { (self.total(pattern, resource, &fills)) } }
            }
        };
        html! {
            header {
                h2 { (title) }
                p { (joined(kind.into_iter().chain(report.offers(pattern.bin)).chain(speed).chain(report.is_frozen(first).then(|| "frozen".into())), ", ")) }
                p.job { (markup::job_name(report).unwrap_or_default()) }
            }
            @if !instance.has_several_resources() {
                (Drawing { pattern, slots: &report.longest_first(pattern), longest: &self.longest, has_names: true }.draw(report))
            }
            (self.table(&slots, max_lines, true, totals))
        }
    }

    /// The load of one resource beside its limit. Of several, each has a gauge.
    fn total(&self, pattern: &Pattern, resource: usize, fills: &[ResourceFill]) -> Markup {
        let (instance, notation) = (self.report.instance, self.report.notation.of(resource));
        let load = instance.load_in(resource, &pattern.items);
        let limit =
            instance.has_capacity().then(|| &instance.bins()[pattern.bin].capacities()[resource]);
        html! {
            (notation.amount(&load))
            @if let Some(limit) = limit {
                " " small { "of " (notation.capacity(pattern.bin, limit)) }
                @if let Some(reserve) = instance.reserve().get(resource).filter(|it| !it.is_zero()) { " " small { "beside " (notation.setting("reserve", reserve)) " in reserve" } }
                @if load > *limit { " " mark { "over the limit" } }
            }
            @if let Some(fill) = fills.get(resource) {
                span.gauge style=(format!("--fill:{:.1}%", 100.0 * fill.load.share_of(&fill.capacity))) {}
            }
        }
    }

    /// A line for each of `slots`, with the figures for all its copies.
    fn table(&self, slots: &[Slot], max_lines: usize, has_boxes: bool, last: Markup) -> Markup {
        let Report { instance, notation, .. } = self.report;
        let (shown, omitted) = slots.split_at(slots.len().min(max_lines));
        let figure = |slot: &Slot, resource: usize| {
            let (size, notation) =
                (&instance.items()[slot.item].sizes()[resource], notation.of(resource));
            let each = notation.size(slot.item, size);
            html! {
                @if slot.count == 1 { (each) } @else { small { (slot.count) " × " (each) " =" } " " (notation.amount(&(size * &slot.count.into()))) }
            }
        };
        html! {
            .list { table.items {
                thead { tr {
                    td {} th.n { "Qty" } th { (capitalised(self.words.item)) }
                    @for title in &self.size_titles { th.n { (title) } }
                } }
                @for slot in shown { tr {
                    td { @if has_boxes { (tick()) } } td.n { (slot.count) }
                    td { (self.name(slot.item)) @for mark in self.marks(slot.item) { " " mark { (mark) } } }
                    @for resource in 0..instance.resource_count() { td.n { (figure(slot, resource)) } }
                } }
                (last)
            } }
            @if !omitted.is_empty() {
                p.alert { "Not on this list: " (counted(summary::total(omitted), "more piece")) ". The workbook and the CSV have them all." }
            }
        }
    }

    /// A program knows an item without a name by its index. People go by its size.
    fn name(&self, item: usize) -> String {
        let is_known =
            self.report.name(item).is_some() || self.words == PACKING && !self.report.anonymous;
        if is_known { self.report.label(item).into() } else { String::new() }
    }

    /// The rules that hold for an item, so that nobody moves it by mistake.
    fn marks(&self, item: usize) -> impl Iterator<Item = String> {
        let instance = self.report.instance;
        let rivals = self.rivals.get(&item).map(|rivals| {
            let names = Vec::from_iter(
                rivals.iter().take(MAX_NAMED).map(|&rival| self.report.label(rival)),
            );
            format!(
                "not with {}{}",
                names.join(", "),
                if rivals.len() > MAX_NAMED { ", …" } else { "" }
            )
        });
        let together =
            instance.together(item).map(|label| format!("together: {}", printable(label)));
        let apart = instance.apart(item).map(|label| format!("apart: {}", printable(label)));
        let labels = cells_of(instance, item).filter(|(.., cell)| !cell.is_empty()).map(
            |(role, name, cell)| {
                printable(&format!(
                    "{}{name}: {cell}",
                    if role == Role::Needs { "needs " } else { "" }
                ))
                .into()
            },
        );
        [together, apart, rivals, instance.stated_pin(item).map(|_| "pinned".into())]
            .into_iter()
            .flatten()
            .chain(labels)
    }

    fn left_out(&self, max_lines: usize) -> Markup {
        let headings = LEFT_OUT_IN_WORDS.map(capitalised);
        html! {
            @for (slots, heading) in self.report.left_out().into_iter().zip(headings) {
                @if !slots.is_empty() {
                    article {
                        header { h2 { (heading) } p { (counted(summary::total(slots), "piece")) } }
                        (self.table(slots, max_lines, false, html! {}))
                    }
                }
            }
        }
    }

    fn offcuts(&self, most: usize) -> Markup {
        let offcuts = self.report.offcut_list();
        html! {
            @if !offcuts.is_empty() {
                h2 { "Left to keep" }
                p { (joined(offcuts.iter().take(most).map(|(offcut, _)| offcut), ", ")) @if offcuts.len() > most { ", …" } }
            }
        }
    }
}
