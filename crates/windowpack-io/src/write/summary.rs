//! The figures at the top of the text and of the page.

use windowpack_core::{Proof, Quantity, Slot, Stop, bin_count};

use super::Report;
use crate::error::quoted;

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

/// Pairs of a heading and its figure.
pub(super) fn figures(report: &Report) -> Vec<(&'static str, String)> {
    let Report { instance, solution, .. } = report;
    let contents = solution
        .packing
        .patterns
        .iter()
        .flat_map(|bin| bin.items.iter().map(|slot| (slot.item, slot.count * bin.repeat)));
    let packed = Quantity::total(
        contents
            .map(|(item, count)| (instance.items()[item].size().min(instance.capacity()), count)),
    );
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

/// What is left of a bin with `contents`.
pub(super) fn waste(report: &Report, contents: &[Slot]) -> String {
    let (load, capacity) = (report.instance.load(contents), report.instance.capacity());
    if load > *capacity {
        "oversize".into()
    } else {
        format!("waste {}", capacity.saturating_sub(&load))
    }
}
