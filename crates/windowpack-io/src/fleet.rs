//! How many bins there are of the kinds whose count a table does not give.

use windowpack_diagnostic::{Fix, Likelihood, Remark, doubt, several, text};
use windowpack_spec::{StatedBin, Uncounted};

/// Gives a count to the `bins` that are `uncounted`, by their indices. A free kind beside priced ones is mostly an
/// offcut, and any number of those would leave nothing to buy.
pub(crate) fn count(
    bins: &mut [StatedBin],
    uncounted: &[usize],
    policy: Option<Uncounted>,
) -> Option<Remark> {
    let is_free = |bin: &StatedBin| bin.cost.as_ref().is_some_and(|cost| cost.value().is_zero());
    let has_others = !bins.iter().all(is_free);
    let is_one = |bin: &StatedBin| match policy {
        Some(Uncounted::One) => true,
        Some(Uncounted::OneIfFree) => is_free(bin),
        Some(_) => false,
        None => is_free(bin) && has_others,
    };
    let ones = Vec::from_iter(uncounted.iter().copied().filter(|&bin| is_one(&bins[bin])));
    ones.iter().for_each(|&bin| bins[bin].count = Some(1));
    let line = bins[*ones.first().filter(|_| policy.is_none())?].row.line?;
    let [unlimited, one] =
        ["unlimited", "one-if-free"].map(|it| Fix::set("uncounted", it).passed());
    let doubt = doubt!(Uncounted, Likelihood::High,
        "{} of [bin] [are] free and [have] no [count], [the first on] [line] {}. Is there any number of each? One is now used at most.",
        several(ones.len(), "kind"), line;
        [unlimited, text!("write the [count], or {}", one)]);
    Some(doubt.on_line(line))
}
