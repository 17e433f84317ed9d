//! Why a spec makes no instance, in the terms in which it was stated.

use windowpack_core::InstanceError as Error;
use windowpack_diagnostic::{Fix, ReadError, Remark, Span, Text, error, text};
use windowpack_units::Notation;

use crate::bins::StatedBin;
use crate::role::Role;
use crate::settings::ReadOptions;
use crate::spec::{Origin, Spec};

/// The setting behind each rule that the instance may refuse, by the instance's name for that rule.
const SETTINGS_OF_RULES: [(&str, &str); 12] = [
    ("a reserve", "reserve"),
    ("a kerf", "kerf"),
    ("a trim", "trim"),
    ("keeping offcuts", "keep-offcuts"),
    ("rounding sizes up", "round-up"),
    ("a bin cost", "bin-cost"),
    ("the oversize policy own-bin", "oversize"),
    ("a multiple of bins", "bin-multiple"),
    ("a fixed number of bins", "bin-count"),
    ("pins or speeds", "bin-count"),
    ("balancing", "balance"),
    ("bins without capacities", "capacity"),
];

/// `assumptions` may be why an item is too large.
pub(crate) fn explain(
    error: &Error,
    spec: &Spec,
    notation: &Notation,
    assumptions: &[Remark],
    origin: &dyn Origin,
) -> Box<ReadError> {
    let options = &spec.options;
    let item = || Span::Item { index: error.item().unwrap_or(0), name: None };
    let at = |role: Role, explained| origin.locate(explained, error.item(), Some((role, 0)));
    let in_row = |explained| origin.locate(explained, error.item(), None);
    let oversize = |cause: Text| {
        let explained = error!(Oversize, "{}", cause; "{}", oversize_remedy(options));
        assumptions.iter().fold(explained, |all, it| {
            all.adding(text!("Note that {}", it.text.clone()))
                .offering(it.fixes().map(|(fix, _)| fix.clone()))
        })
    };
    let named = |index| Span::Item { index, name: spec.names.get(index).map(Into::into) }.into();
    let broken = |remedy| error!(BrokenRule, "{}", Text::join(error.naming::<Text>(&named), ""); "{}", remedy);
    let bad = |name| error!(BadSetting, "{}", error; "correct that value").at_setting(name);
    let without = |name| Fix::set(name, "none").passed();
    match error {
        Error::Contradiction { .. } => in_row(broken(text!("drop one of the two rules"))),
        Error::OversizeSet { .. } => {
            at(Role::Together, broken(text!("split the set, {}", oversize_remedy(options))))
        }
        Error::OverfullPins { .. } => {
            at(Role::Pin, broken(text!("pin less to it, or raise the limit")))
        }
        Error::UnknownPin { .. } => {
            at(Role::Pin, broken(text!("correct the pin, or use more [bins]")))
        }
        Error::Unserved { .. } => in_row(broken(text!(
            "add such a [bin], or empty the cell if any will do, or {}; several values in a cell are parted by |",
            Fix::set("oversize", "skip").passed()
        ))),
        Error::ReserveTooLarge => bad("reserve"),
        Error::PinsWithoutBinCount => broken(text!("[pass] [--bin-count] or [--speeds]")),
        Error::Oversize { item: index, size, capacity } => {
            let trims = options.bins.iter().flatten().flat_map(|bin| &bin.trim);
            let capacity = match notation.capacity(0, capacity) {
                own if !options.reserve.is_empty() => own + " that the reserve leaves",
                own if trims.chain(&options.trim).any(|it| !it.value().is_zero()) => {
                    own + " once trimmed"
                }
                own => spec.capacity_as_given.clone().unwrap_or(own),
            };
            let rounded = text!(" once rounded up").when(options.round_up.is_some());
            let size = text!("{}{}", notation.size(*index, size), rounded);
            at(
                Role::Size,
                oversize(text!(
                    "{} [has size] {}, more than the [capacity] {}",
                    item(),
                    size,
                    capacity
                )),
            )
        }
        Error::FitsNoBin { resources, .. } => {
            let reserve = text!(" beside the reserve").when(!options.reserve.is_empty());
            in_row(oversize(text!(
                "{} [fits no bin], [for lack of] {}{}",
                item(),
                resources,
                reserve
            )))
        }
        Error::NoOwnBin { .. } => at(
            Role::Size,
            error!(Oversize,
            "{} needs a [bin] of its own, but no largest [bin] is unlimited and for all [groups]", item();
            "{}", Fix::set("oversize", "skip").passed()),
        ),
        Error::PenaltyNotDecimal { penalty, .. } => at(
            Role::Penalty,
            error!(BadCell,
            "{} has penalty {}; costs must be decimal numbers, so round it", item(), penalty;
            "write it with a decimal point"),
        ),
        Error::TooManyItems { .. } => {
            at(Role::Count, error!(TooLarge, "{}", error; "divide all [counts] by a common factor"))
        }
        Error::TrimTooLong { bin, trim, length } => {
            let explained = error!(BadSetting, "a trim of {} at each end leaves nothing of a bar of {}",
                notation.setting("trim", trim), notation.capacity(*bin, length);
                "check the trim's unit, or give that bar a trim of 0 in the stock");
            let has_own = options.bins.as_ref().is_some_and(|bins| bins[*bin].trim.is_some());
            if has_own {
                explained.at(|at| at.bin = Some(*bin))
            } else {
                explained.at_setting("trim")
            }
        }
        Error::ItemsWithoutGroups => error!(StockGroups, "{}", error;
            "name their column with [--group-column], or {} to use any [bin]", without("group-column")),
        Error::Unsupported { other: "groups", .. } => error!(Unsupported, "{}", error;
            "solve each [group] alone, or {}", without("group-column")),
        Error::Unsupported { other: "penalties", .. } => error!(Unsupported, "{}", error;
            "{} to pack every [item]", without("penalty-column")),
        Error::Unsupported { rule, other } => {
            let setting = |rule| SETTINGS_OF_RULES.into_iter().find(|(own, _)| own == rule);
            let setting = setting(other).or(setting(rule)).map(|(_, name)| name.into());
            error!(Unsupported, "{}", error; "leave one of them out").at(|at| at.setting = setting)
        }
        Error::NoBins => error!(NoRows, "{}", error; "add a row to the stock, or [pass] [--bin]"),
        Error::ZeroCapacity => bad("capacity"),
        Error::ZeroMaxItems => bad("max-items"),
        Error::BadBinCost(_) => bad("bin-cost"),
        Error::ZeroRoundUp => bad("round-up"),
        Error::ZeroOffcut => bad("keep-offcuts"),
        Error::ZeroBins if options.bin_multiple == Some(0) => bad("bin-multiple"),
        Error::ZeroBins => bad("bin-count"),
        Error::ZeroSpeed | Error::WrongSpeedCount { .. } => bad("speeds"),
        Error::CostNotDecimal { bin, .. } => {
            error!(BadCell, "{}", error; "correct that value").at(|at| at.bin = Some(*bin))
        }
        _ => at(Role::Size, error!(Malformed, "{}", error; "correct that value")),
    }
}

/// It names only the remedies that the problem's other rules allow.
fn oversize_remedy(options: &ReadOptions) -> Text {
    let is_always_available = |bin: &StatedBin| bin.count.is_none() && bin.group.is_none();
    let bins = options.bins.iter().flatten();
    let largest = bins.max_by_key(|bin| (bin.capacity.in_base_unit(), is_always_available(bin)));
    let has_own_bins = options.fixed_bins().is_none() && largest.is_none_or(is_always_available);
    let [own_bin, skip] = ["own-bin", "skip"].map(|policy| Fix::set("oversize", policy));
    let penalty = text!("[give the item a penalty, ]").when(!options.is_balanced());
    let own_bin = text!("{} or ", own_bin).when(has_own_bins);
    text!("raise the [capacity], {}or [pass] {}{}", penalty, own_bin, skip)
}
