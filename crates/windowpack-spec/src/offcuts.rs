//! Telling the offcuts in a stock from its new bars, which alone are trimmed.

use rustc_hash::{FxHashMap, FxHashSet};
use windowpack_core::{Bin, Quantity};
use windowpack_diagnostic::{Remark, note, several};
use windowpack_units::Notation;

use crate::bins::StatedBin;
use crate::headers::has_word;
use crate::vocabulary::OFFCUTS;

/// Gives the offcuts among `bins` a trim of zero, and says where the trim of the problem does not apply.
pub(crate) fn spare_offcuts(
    stated: &[StatedBin],
    bins: &mut [Bin],
    trim: &Quantity,
    notation: &Notation,
) -> Vec<Remark> {
    let is_free = |bin: &Bin| bin.cost().is_zero() && bin.count().is_some();
    let mut longest = FxHashMap::<Option<&str>, &Quantity>::default();
    for bin in &*bins {
        longest
            .entry(bin.group())
            .and_modify(|it| *it = bin.length().max(it))
            .or_insert(bin.length());
    }
    let sold: FxHashSet<_> = bins.iter().filter(|it| !is_free(it)).map(Bin::length).collect();
    // A bar that is paid for is still new if it is as long as one that is sold, or the longest there is.
    let looks_cut = |bin: &Bin| {
        let is_rival = |group: &Option<&str>| group.zip(bin.group()).is_none_or(|(a, b)| a == b);
        is_free(bin)
            && !sold.contains(bin.length())
            && longest.iter().any(|(group, length)| is_rival(group) && bin.length() < length)
    };
    let is_named = |&at: &usize| {
        let name = stated[at].name.as_deref().unwrap_or("");
        has_word(name, OFFCUTS) || has_word(&name.replace('-', ""), OFFCUTS)
    };
    let open = (0..bins.len()).filter(|&at| stated[at].trim.is_none());
    let (named, guessed): (Vec<usize>, Vec<usize>) =
        open.filter(|at| is_named(at) || looks_cut(&bins[*at])).partition(is_named);
    let differs = |(it, bin): (&StatedBin, &Bin)| {
        it.trim.is_some() && ![&Quantity::ZERO, trim].contains(&bin.trim())
    };
    let mut notes = Vec::new();
    if stated.iter().zip(&*bins).any(differs) {
        notes.push(note!(StockTrim; "the stock states another trim for some bars, and that holds for them"));
    }
    if let Some(&first) = guessed.first() {
        notes.push(note!(StockTrim;
            "{} in stock, such as {}, [are] taken for [offcuts] and not trimmed, since [they are] free and shorter than a new bar; to say otherwise, give the stock a column trim",
            several(guessed.len(), "length"), notation.capacity(first, bins[first].length())));
    }
    named
        .into_iter()
        .chain(guessed)
        .for_each(|it| bins[it] = bins[it].clone().with_trim(Quantity::ZERO));
    notes
}
