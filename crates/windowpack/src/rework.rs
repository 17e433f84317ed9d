//! Going over a solution group by group, with the same items in other bins.

use windowpack_core::internal::Part;
use windowpack_core::{Budget, Instance, Packing, Pattern, Solution, bins_used};

use crate::error::Error;
use crate::translate::replace_packing;

/// Reducing, translating back and checking take about this long for each item of a pattern.
const SLOT_WORK: u64 = 3000;
/// The same for looking at one kind of bin.
const KIND_WORK: u64 = 100;

/// Which bins a group may use.
pub(crate) struct Offer<'a> {
    /// Whether it may take more of a kind than it has.
    pub is_open: &'a dyn Fn(usize) -> bool,
    /// It is shown so many such kinds, of perhaps thousands.
    pub max_kinds: usize,
}

/// Gives `better` each group as an instance that must pack just the group's items, with its packing and its share of
/// `budget`. The bins of an earlier plan take no part.
pub(crate) fn by_group(
    instance: &Instance,
    solution: &mut Solution,
    offer: Offer,
    budget: &mut Budget,
    better: impl Fn(&Part, &Packing, &mut Budget) -> Option<Packing>,
) -> Result<(), Error> {
    let (mut packing, bins) = (solution.packing.clone(), instance.bins());
    let used = bins_used(&packing.patterns, bins.len()).into_iter().enumerate();
    let left = |(bin, used): (usize, u64)| {
        if (offer.is_open)(bin) { Some(bins[bin].count()? - used) } else { Some(0) }
    };
    let mut spare: Vec<Option<u64>> = used.map(left).collect();
    let mut next = instance.first_new_number();
    packing.numbers.retain(|&first| first < next);
    next = packing
        .numbers
        .last()
        .map_or(next, |first| next.max(first + packing.patterns[packing.numbers.len() - 1].repeat));
    let mut groups = vec![Vec::new(); instance.groups().names().len().max(1)];
    let mut waiting = (packing.patterns.len() - packing.numbers.len()) as u64;
    packing
        .patterns
        .drain(packing.numbers.len()..)
        .for_each(|it| groups[instance.group_of(&it).unwrap_or(0)].push(it));

    let mut has_changed = false;
    for mut patterns in groups.into_iter().filter(|it| !it.is_empty()) {
        let work =
            (u128::from(budget.work_left()) * patterns.len() as u128 / u128::from(waiting)) as u64;
        let fixed = SLOT_WORK * patterns.iter().map(|it| it.items.len() as u64).sum::<u64>();
        waiting -= patterns.len() as u64;
        let has_time = budget.time_left().is_none_or(|it| it.as_nanos() > fixed.into());
        if work > fixed && has_time && budget.check().is_ok() {
            let group = instance.group_of(&patterns[0]);
            let is_usable = |&bin: &usize| {
                spare[bin] != Some(0) && group.is_none_or(|it| instance.serves(bin, it))
            };
            let (part, items, own) = instance.part_for(
                &patterns,
                (0..bins.len()).filter(is_usable).take(offer.max_kinds),
                &spare,
            );
            let found = budget.lend(work, |budget| {
                budget.spend(fixed + KIND_WORK * part.bins.len() as u64);
                better(&part, &own, budget)
            });
            if let Some(found) = found {
                let mut count = |patterns: &[Pattern], sign: i64| {
                    for it in patterns.iter().filter(|it| (offer.is_open)(it.bin)) {
                        spare[it.bin].iter_mut().for_each(|left| {
                            *left = left.wrapping_add_signed(sign * it.repeat as i64)
                        });
                    }
                };
                count(&patterns, 1);
                patterns = found
                    .patterns
                    .iter()
                    .map(|it| it.renumbered(|it| items[it], |it| part.bins[it]))
                    .collect();
                count(&patterns, -1);
                has_changed = true;
            }
        }
        for pattern in patterns {
            packing.numbers.extend(solution.moves.as_ref().map(|_| next));
            next += pattern.repeat;
            packing.patterns.push(pattern);
        }
    }
    if has_changed { replace_packing(instance, solution, packing) } else { Ok(()) }
}
