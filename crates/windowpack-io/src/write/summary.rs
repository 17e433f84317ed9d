//! The figures at the top of the text and of the page.

use std::borrow::Cow;

use windowpack_core::{GroupSolution, Pattern, Proof, Quantity, Slot, Stop, bin_count};

use super::Report;
use super::parts::Numbered;
use crate::error::quoted;
use crate::printable;

fn percent(share: f64) -> String {
    match share * 100.0 {
        tiny if tiny > 0.0 && tiny < 0.005 => "<0.01%".into(),
        nearly if (99.995..100.0).contains(&nearly) => ">99.99%".into(),
        percent => {
            format!("{}%", format!("{percent:.2}").trim_end_matches('0').trim_end_matches('.'))
        }
    }
}

pub(super) fn total(slots: &[Slot]) -> u64 {
    slots.iter().map(|slot| slot.count).sum()
}

/// The total size in `patterns`, where an oversize item fills its bin.
fn packed<'a>(report: &Report, patterns: impl IntoIterator<Item = &'a Pattern>) -> Quantity {
    let instance = report.instance;
    let contents = patterns
        .into_iter()
        .flat_map(|bin| bin.items.iter().map(|slot| (slot.item, slot.count * bin.repeat)));
    Quantity::total(
        contents
            .map(|(item, count)| (instance.items()[item].size().min(instance.capacity()), count)),
    )
}

/// Such as "Capacity 96, kerf 1/8."
pub(super) fn rules(report: &Report) -> String {
    let instance = report.instance;
    let multiple = instance.round_up().unwrap_or(&Quantity::ZERO);
    let [capacity, kerf, multiple] =
        report.notation.rules([instance.capacity(), instance.kerf(), multiple]);
    let rules = [
        Some(format!("Capacity {capacity}")),
        instance.max_items().map(|limit| format!("at most {limit} items a bin")),
        (!instance.kerf().is_zero()).then(|| format!("kerf {kerf}")),
        instance.round_up().map(|_| format!("sizes rounded up to multiples of {multiple}")),
    ];
    rules.into_iter().flatten().collect::<Vec<_>>().join(", ") + "."
}

pub(super) fn group_name(group: &GroupSolution) -> Cow<'_, str> {
    if group.name.is_empty() { "(no group)".into() } else { printable(&group.name) }
}

/// A group's totals, as pairs of a heading and its figure.
pub(super) fn group_figures(
    report: &Report,
    group: &GroupSolution,
    patterns: &[Numbered],
) -> [(&'static str, String); 5] {
    let (instance, patterns) = (report.instance, || patterns.iter().map(|it| it.1));
    let wastes: Vec<_> = patterns()
        .map(|it| (instance.capacity().saturating_sub(&instance.load(&it.items)), it.repeat))
        .collect();
    let waste = Quantity::total(wastes.iter().map(|(waste, repeat)| (waste, *repeat)));
    [
        ("bins", group.bin_count.to_string()),
        ("cost", group.cost.to_string()),
        ("lower bound", group.lower_bound.to_string()),
        (
            "fill",
            percent(
                packed(report, patterns())
                    .share_of(&(instance.capacity() * &group.bin_count.into())),
            ),
        ),
        ("waste", report.notation.amount(&waste)),
    ]
}

/// Pairs of a heading and its figure.
pub(super) fn figures(report: &Report) -> Vec<(&'static str, String)> {
    let Report { instance, solution, .. } = report;
    let packed = packed(report, &solution.packing.patterns);
    let bound = match solution.proof {
        Proof::Search => format!(
            "{} (by exact search; the certificate proves {})",
            solution.lower_bound, solution.certificate.bound
        ),
        _ => solution.lower_bound.to_string(),
    };
    let status = match solution.stop {
        Stop::Proved => solution.status.name().to_owned(),
        stop => format!("{} (stopped: {})", solution.status.name(), stop.name()),
    };
    let mut figures = vec![
        ("bins", solution.bin_count.to_string()),
        ("cost", solution.cost.to_string()),
        ("lower bound", bound),
        ("gap", percent(solution.gap())),
        ("fill", percent(packed.share_of(&(instance.capacity() * &solution.bin_count.into())))),
    ];
    figures.extend(solution.first_fit_cost.as_ref().map(|first_fit| {
        let (saving, loss) =
            (first_fit.saturating_sub(&solution.cost), solution.cost.saturating_sub(first_fit));
        let (sign, amount) = if loss.is_zero() { ("", saving) } else { ("-", loss) };
        (
            "saving",
            format!(
                "{sign}{amount} ({sign}{}) over first-fit decreasing, which costs {first_fit}",
                percent(amount.share_of(first_fit))
            ),
        )
    }));
    figures.push(("status", status));
    figures.extend(oversize(report).map(|note| ("oversize", note)));
    figures.extend(exceeded_allowances(report).map(|note| ("warning", note)));
    figures
}

pub(super) fn oversize(report: &Report) -> Option<String> {
    let packing = report.instance.oversize_packing();
    let fates = [
        (bin_count(&packing.patterns), "given a bin of their own"),
        (total(&packing.rejected), "rejected at their penalty"),
        (total(&packing.skipped), "skipped"),
    ];
    let fates: Vec<String> = fates
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, fate)| format!("{count} {fate}"))
        .collect();
    (!fates.is_empty()).then(|| format!("items larger than a bin: {}", fates.join(", ")))
}

pub(super) fn exceeded_allowances(report: &Report) -> Option<String> {
    let stages = report.solution.scheme.iter().flat_map(|ledger| &ledger.stages);
    let exceeded: Vec<String> = stages
        .filter(|stage| stage.exceeds_allowance())
        .map(|it| {
            format!("{} added {:.2} where {:.2} is allowed", quoted(&it.name), it.added, it.allowed)
        })
        .collect();
    (!exceeded.is_empty()).then(|| {
        format!(
            "the scheme's guarantee does not hold for this run: {}. The packing and its bound are valid all the same",
            exceeded.join(", ")
        )
    })
}

/// What is left of a bin with `contents`, unless they are larger than it.
pub(super) fn waste(report: &Report, contents: &[Slot]) -> Option<String> {
    let (load, capacity) = (report.instance.load(contents), report.instance.capacity());
    (load <= *capacity).then(|| report.notation.amount(&capacity.saturating_sub(&load)))
}

pub(super) fn labelled_waste(report: &Report, contents: &[Slot]) -> String {
    waste(report, contents).map_or("oversize".into(), |waste| format!("waste {waste}"))
}
