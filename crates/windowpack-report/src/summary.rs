//! The figures at the top of the text, and the sentences that other formats share with it.

use std::borrow::Cow;

use windowpack_core::{Bin, GroupSolution, Instance, Pattern, Proof, Quantity, Slot, Stop};
use windowpack_diagnostic::{counted, printable};
use windowpack_spec::cells::NO_GROUP;

use crate::parts::Numbered;
use crate::words::Words;
use crate::{Report, placement, resources, shows_loads};

pub(crate) fn percent(share: f64) -> String {
    match share * 100.0 {
        tiny if tiny > 0.0 && tiny < 0.005 => "<0.01%".into(),
        nearly if (99.995..100.0).contains(&nearly) => ">99.99%".into(),
        percent => {
            format!("{}%", format!("{percent:.2}").trim_end_matches('0').trim_end_matches('.'))
        }
    }
}

pub(crate) fn total(slots: &[Slot]) -> u64 {
    slots.iter().map(|slot| slot.count).sum()
}

/// Such as "3 x ", and nothing for one.
pub(crate) fn times(count: u64) -> String {
    if count == 1 { String::new() } else { format!("{count} x ") }
}

/// The share of the bins of `patterns` that items take, where an oversize item fills its bin.
fn fill<'a>(report: &Report, patterns: impl Iterator<Item = &'a Pattern> + Clone) -> String {
    let instance = report.instance;
    if instance.has_several_resources() {
        return resources::in_words(&instance.fills(patterns));
    }
    let contents = patterns
        .clone()
        .flat_map(|bin| bin.items.iter().map(|slot| (slot.item, slot.count * bin.repeat)));
    let sizes = contents
        .map(|(item, count)| (instance.items()[item].size().min(instance.capacity()), count));
    let capacities: Vec<_> = patterns.map(|it| (report.full_load(it.bin), it.repeat)).collect();
    let capacity = Quantity::total(capacities.iter().map(|(load, repeat)| (&**load, *repeat)));
    percent(Quantity::total(sizes).share_of(&capacity))
}

/// Such as "40 items, 16 bins, kerf 1/8."
pub(crate) fn rules(report: &Report) -> String {
    let Report { instance, notation, solution, .. } = report;
    let Words { bin, item, .. } = report.words();
    let bins = counted(instance.bin_count().unwrap_or(solution.bin_count), bin);
    let kerf = Some(instance.kerf()).filter(|kerf| !kerf.is_zero());
    let rules = [
        Some(format!("{}, {bins}", counted(report.piece_count(), item))),
        (instance.has_capacity() && !instance.has_stock())
            .then(|| format!("each up to {}", report.capacity(0))),
        instance.bin_multiple().map(|multiple| format!("a multiple of {multiple} {bin}s")),
        instance.max_items().map(|limit| format!("at most {} to a {bin}", counted(limit, "piece"))),
        kerf.map(|kerf| format!("kerf {}", notation.setting("kerf", kerf))),
        trim(report).map(|trim| format!("trim {trim}")),
        instance.round_up().map(|it| {
            format!("sizes rounded up to multiples of {}", notation.setting("round-up", it))
        }),
        instance
            .min_offcut()
            .map(|it| format!("offcuts kept from {}", notation.setting("keep-offcuts", it))),
    ];
    let reserve = report.reserve().map(|it| format!("a reserve of {it} in each {bin}"));
    rules
        .into_iter()
        .flatten()
        .chain(reserve)
        .chain(report.label_rules())
        .collect::<Vec<_>>()
        .join(", ")
        + "."
}

/// Such as "10 mm" or "5 mm to 20 mm", if any bin loses something at its ends.
pub(crate) fn trim(report: &Report) -> Option<String> {
    let trims = || report.instance.bins().iter().map(Bin::trim).filter(|it| !it.is_zero());
    let [least, most] =
        [trims().min()?, trims().max()?].map(|it| report.notation.setting("trim", it));
    Some(if least == most { most } else { format!("{least} to {most}") })
}

pub(crate) fn group_name(group: &GroupSolution) -> Cow<'_, str> {
    if group.name.is_empty() { NO_GROUP.into() } else { printable(&group.name) }
}

/// A group's totals, as pairs of a heading and its figure.
pub(crate) fn group_figures(
    report: &Report,
    group: &GroupSolution,
    patterns: &[Numbered],
) -> Vec<(&'static str, String)> {
    let patterns = patterns.iter().map(|&(_, pattern)| pattern);
    let wasted = patterns.clone().filter(|it| report.offcut(it).is_none());
    let wastes: Vec<_> = wasted.filter_map(|it| Some((room(report, it)?, it.repeat))).collect();
    let waste = Quantity::total(wastes.iter().map(|(waste, repeat)| (waste, *repeat)));
    let mut figures = vec![("bins", group.bin_count.to_string()), ("cost", group.cost.to_string())];
    let is_complete = report.solution.packing.unplaced.is_empty();
    figures.extend(is_complete.then(|| ("lower bound", group.lower_bound.to_string())));
    figures.push(("fill", fill(report, patterns)));
    let has_waste = !report.instance.has_several_resources();
    figures.extend(has_waste.then(|| ("waste", report.notation.amount(&waste))));
    figures
}

/// What the plan makes as small as it can.
pub(crate) fn objective(instance: &Instance) -> &'static str {
    match instance.speeds() {
        Some(_) => "longest time",
        None if instance.bin_count().is_some() => "largest load",
        None => "cost",
    }
}

/// Pairs of a heading and its figure.
pub(crate) fn figures(report: &Report) -> Vec<(&'static str, String)> {
    let Report { instance, solution, .. } = report;
    let is_about_loads = instance.bin_count().is_some();
    let shown =
        |value: &Quantity| if is_about_loads { report.load(value) } else { value.to_string() };
    let mut bound = shown(&solution.lower_bound);
    if solution.proof == Proof::Search {
        bound += &format!(
            " (by exact search; the certificate proves {})",
            shown(&instance.cost_beside(&instance.frozen(), &solution.certificate.bound))
        );
    }
    let status = match solution.stop {
        Stop::Proved => solution.status.name().to_owned(),
        stop => format!("{} (stopped: {})", solution.status.name(), stop.name()),
    };
    let cost = (objective(instance), shown(&solution.cost));
    let mut figures = vec![("bins", solution.bin_count.to_string()), cost];
    // The bound holds only for packings of all items, so an incomplete plan shows none.
    if solution.packing.unplaced.is_empty() {
        figures.extend([("lower bound", bound), ("gap", percent(solution.gap()))]);
    }
    if shows_loads(report.instance) && instance.speeds().is_none() {
        let packing = &solution.packing;
        figures.extend(
            (!is_about_loads)
                .then(|| ("largest load", report.load(&instance.largest_load(packing)))),
        );
        figures.push(("least load", report.load(&instance.least_load(packing))));
    }
    figures.push(("fill", fill(report, solution.packing.patterns.iter())));
    figures.extend(solution.first_fit_cost.as_ref().map(|first_fit| {
        let (saving, loss) =
            (first_fit.saturating_sub(&solution.cost), solution.cost.saturating_sub(first_fit));
        let (sign, amount) = if loss.is_zero() { ("", saving) } else { ("-", loss) };
        let rival = if is_about_loads {
            "longest-first, which reaches"
        } else {
            "first-fit decreasing, which costs"
        };
        let share = percent(amount.share_of(first_fit));
        (
            "saving",
            format!("{sign}{} ({sign}{share}) over {rival} {}", shown(&amount), shown(first_fit)),
        )
    }));
    figures.extend(solution.pattern_count.map(|it| {
        ("patterns", format!("{} (no plan can have fewer than {})", it.count, it.lower_bound))
    }));
    figures.extend(report.moves_in_words().map(|moves| ("changes", moves)));
    figures.extend(trim(report).map(|trim| ("trim", format!("{trim} (at each end of a new bar)"))));
    figures.extend(report.reserve().map(|it| ("reserve", format!("{it} (taken off each bin)"))));
    let rules = placement::in_words(instance).into_iter().chain(report.label_rules());
    figures
        .extend(rules.reduce(|all, next| format!("{all}, {next}")).map(|rules| ("rules", rules)));
    figures.push(("status", status));
    figures.extend(report.shortage_note().map(|note| ("shortage", note)));
    figures.extend(oversize(report).map(|note| ("oversize", note)));
    figures.extend(report.scheme_warning().map(|note| ("warning", note)));
    figures
}

/// The reading's summary, its doubts and its notes, each under a heading.
pub(crate) fn reading(report: &Report) -> Vec<(&'static str, String)> {
    let Some(reading) = report.reading else { return Vec::new() };
    let doubts = reading.doubts.iter().map(|doubt| ("doubt", doubt.to_string()));
    let notes = reading.notes.iter().map(|note| ("note", note.clone()));
    [("read", reading.to_string())].into_iter().chain(doubts).chain(notes).collect()
}

pub(crate) fn oversize(report: &Report) -> Option<String> {
    let packing = report.instance.oversize_packing();
    let fates = [
        (
            packing.patterns.iter().map(|it| it.repeat * it.item_count()).sum(),
            "given a bin of their own",
        ),
        (total(&packing.rejected), "rejected at their penalty"),
        (total(&packing.skipped), "skipped"),
    ];
    let fates: Vec<String> = fates
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, fate)| format!("{count} {fate}"))
        .collect();
    let in_sets = if report.instance.has_placement_rules() { ", alone or as a set" } else { "" };
    let unserved =
        if report.instance.needs().is_empty() { "" } else { ", or with needs that none meets" };
    (!fates.is_empty())
        .then(|| format!("items larger than a bin{in_sets}{unserved}: {}", fates.join(", ")))
}

/// What is left of a bin of `pattern`, unless its contents are larger than it.
fn room(report: &Report, pattern: &Pattern) -> Option<Quantity> {
    let (load, capacity) =
        (report.instance.load_in(0, &pattern.items), report.full_load(pattern.bin));
    (load <= *capacity).then(|| capacity.saturating_sub(&load))
}

pub(crate) fn waste(report: &Report, pattern: &Pattern) -> Option<String> {
    room(report, pattern).map(|room| report.notation.amount(&room))
}

pub(crate) fn labelled_waste(report: &Report, pattern: &Pattern) -> String {
    match report.offcut(pattern) {
        _ if report.instance.has_several_resources() => resources::in_words(&report.fills(pattern)),
        Some(length) => format!("offcut {}", report.notation.amount(&length)),
        None if shows_loads(report.instance) => {
            format!("load {}", report.notation.amount(&report.instance.load(&pattern.items)))
        }
        None => waste(report, pattern).map_or("oversize".into(), |waste| format!("waste {waste}")),
    }
}
