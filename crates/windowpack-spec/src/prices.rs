//! Kinds of bin that have no price, beside others that have one.

use windowpack_core::{Bin, Quantity};
use windowpack_diagnostic::{Fix, Likelihood, Remark, doubt, note, quoted, several, text};
use windowpack_units::Notation;
use windowpack_units::money::rounded;

use crate::bins::StatedBin;
use crate::setting::Unpriced;

/// A price that is worked out has this many decimals, unless it would then be nothing.
const DECIMALS: [u32; 2] = [2, 6];

/// What `bin` would cost at the dearest rate of the `priced`, by the resource in which it is largest.
fn at_dearest_rate(bin: &Bin, priced: &[Bin]) -> Option<Quantity> {
    let costs = priced.iter().flat_map(|other| {
        let capacities = bin.lengths().iter().zip(other.lengths());
        capacities.filter_map(|(own, theirs)| (own * other.cost()).checked_div(theirs))
    });
    let cost = costs.max()?;
    DECIMALS.into_iter().map(|decimals| rounded(&cost, decimals)).find(|cost| !cost.is_zero())
}

/// Prices them by the `policy`, and asks if there is none. Until it is answered, a row with an empty cell costs
/// as the dearest, and any other kind keeps its usual default.
pub(crate) fn fill_in(
    stock: &[StatedBin],
    bins: &mut [Bin],
    policy: Option<Unpriced>,
    notation: &Notation,
) -> Option<Remark> {
    let (priced, unpriced): (Vec<usize>, Vec<usize>) =
        (0..stock.len()).partition(|&bin| stock[bin].cost.is_some());
    let first = *unpriced.first().filter(|_| !priced.is_empty())?;
    let priced = Vec::from_iter(priced.into_iter().map(|bin| bins[bin].clone()));
    for &bin in &unpriced {
        let cost = match policy {
            Some(Unpriced::Free) => Some(Quantity::ZERO),
            None if !stock[bin].row.has_empty_price => None,
            _ => at_dearest_rate(&bins[bin], &priced),
        };
        bins[bin] = cost.into_iter().fold(bins[bin].clone(), Bin::with_cost);
    }
    let (kinds, cost) = (several(unpriced.len(), "kind"), bins[first].cost());
    let named = match (&stock[first].name, stock[first].row.line) {
        (Some(name), _) => quoted(name),
        (_, Some(line)) => text!("the [bin] on [line] {}", line),
        _ => text!("the [bin] of {}", notation.capacity(first, bins[first].length())),
    };
    let remark = match priced.iter().all(|bin| bin.cost().is_zero()) {
        _ if policy.is_some() => return None,
        // Beside free offcuts alone, the capacity is as good a price as any.
        true => note!(Unpriced;
            "{} of [bin] [have] no [cost], so each costs {}, which is {} for {}; give 0 for [bins] that are paid for",
            kinds, if bins[first].lengths().len() == 1 { text!("its [capacity]") } else { text!("the same") }, cost, named),
        false => doubt!(Unpriced, Likelihood::High,
            "{} of [bin] [have] no [cost], beside others that have one. So {} is taken to cost {}, a figure that you did not give. Is it paid for already?",
            kinds, named, notation.money().write(cost);
            [Fix::set("unpriced", "free").passed(), text!("write its price, or {}", Fix::set("unpriced", "dearest").passed())]),
    };
    Some(remark.at(|at| at.bin = Some(first)))
}
