//! The rounding of the paper's three schemes.

use std::collections::BTreeMap;

use windowpack_core::internal::merge_equal_neighbours;
use windowpack_core::{Problem, SchemeCase, Slot};

use crate::class::{Grouping, SizeClass, Tier, all_items, blocks, geometric_runs};

/// Small items are rounded by epsilon over this, which leaves the oracle half of epsilon.
const SMALL_ITEM_PRECISION: u64 = 3;
/// Merging types raises the optimum by at most epsilon over this. The small items' 1 + epsilon/3 and the
/// oracle's 1 + epsilon/2 leave that much of 1 + epsilon.
const MERGING_PRECISION: u64 = 12;

impl Grouping {
    /// Rounds `problem` for the given scheme with epsilon = 1/`inverse_epsilon`.
    ///
    /// Small items are rounded up, in size and penalty, by a factor of at most 1 + epsilon/3. Where
    /// there would be more than 12/epsilon² large types, neighbours in size share one, whatever their penalties.
    ///
    /// # Panics
    /// If `inverse_epsilon` is zero or above a million.
    pub fn for_scheme(problem: &Problem, case: SchemeCase, inverse_epsilon: u32) -> Self {
        assert!((1..=1_000_000).contains(&inverse_epsilon));
        let n = u64::from(inverse_epsilon);
        let (large, small): (Vec<Slot>, Vec<Slot>) = all_items(problem)
            .partition(|slot| case == SchemeCase::SmallK || is_large(problem, slot, n));
        let mut grouping = Self { small: small_blocks(problem, &small, n), ..Self::default() };
        for (penalty, members) in penalty_classes(problem, large, n) {
            for mut class in linear_grouping(problem, &members, n * n * n, &mut grouping.set_aside)
            {
                class
                    .tiers
                    .extend(penalty.map(|penalty| Tier::precise(class.count(), penalty, n * n)));
                grouping.large.push(class);
            }
        }
        grouping.large.sort_by_key(|class| std::cmp::Reverse(class.size));
        let enough_types = MERGING_PRECISION * n * n;
        if case != SchemeCase::SmallK && grouping.large.len() as u64 > enough_types {
            // Packed or rejected, each large item costs at least epsilon.
            let items: u64 = grouping.large.iter().map(SizeClass::count).sum();
            grouping.large = merge_neighbours(grouping.large, items / enough_types);
        }
        grouping
    }
}

/// Merges `types`, largest first, so that each new one rounds up at most `most_rounded` items.
///
/// That raises the optimum by at most as many bins. Take any packing, and give that many of its largest
/// items a bin each. Every other item then fits, rounded, where the one that many places above it was.
/// The same items stay rejected, so the penalties need not be alike.
fn merge_neighbours(types: Vec<SizeClass>, most_rounded: u64) -> Vec<SizeClass> {
    let (mut merged, mut rounded) = (Vec::<SizeClass>::new(), 0);
    for class in types {
        let is_smaller = merged.last().is_some_and(|last| class.size < last.size);
        rounded += if is_smaller { class.count() } else { 0 };
        match merged.last_mut().filter(|_| rounded <= most_rounded) {
            Some(last) => {
                last.members.extend(class.members);
                last.tiers.extend(class.tiers);
            }
            None => {
                merged.push(class);
                rounded = 0;
            }
        }
    }
    for SizeClass { members, tiers, .. } in &mut merged {
        members.sort_unstable();
        tiers.sort_by_key(|tier| tier.penalty);
        merge_equal_neighbours(
            tiers,
            |a, b| a.cost() == b.cost(),
            |kept, next| kept.count += next.count,
        );
    }
    merged
}

/// Whether the item's size, and its penalty if it has one, are at least 1/`n` of a bin's.
fn is_large(problem: &Problem, slot: &Slot, n: u64) -> bool {
    let ty = problem.types()[slot.item];
    ty.size >= problem.capacity().div_ceil(n)
        && ty.penalty.is_none_or(|penalty| penalty >= problem.bin_cost().div_ceil(n))
}

/// The large items by their penalty, rounded down to a multiple of 1/`n`² of a bin.
fn penalty_classes(
    problem: &Problem,
    large: Vec<Slot>,
    n: u64,
) -> BTreeMap<Option<u64>, Vec<Slot>> {
    let class =
        |penalty| (u128::from(penalty) * u128::from(n * n) / u128::from(problem.bin_cost())) as u64;
    let mut classes = BTreeMap::<_, Vec<Slot>>::new();
    for slot in large {
        classes.entry(problem.types()[slot.item].penalty.map(class)).or_default().push(slot);
    }
    classes
}

/// Blocks of like size, each with tiers of like penalty.
fn small_blocks(problem: &Problem, small: &[Slot], n: u64) -> Vec<SizeClass> {
    let precision = SMALL_ITEM_PRECISION * n;
    let mut blocks = blocks(problem, small, precision);
    for block in &mut blocks {
        let mut highest_first = block.optional(problem);
        highest_first.reverse();
        let tier = |run: &[(u64, usize)]| {
            let count = run.iter().map(|&(_, position)| block.members[position].count).sum();
            Tier::precise(count, run[0].0, problem.bin_cost())
        };
        let runs = geometric_runs(&highest_first, precision, |&(penalty, _)| penalty);
        block.tiers = runs.map(tier).collect();
        block.tiers.reverse();
    }
    blocks
}

/// Cuts `members`, largest first, into `class_count` classes of equal count. The first goes to
/// `set_aside`; the others are rounded up to their largest size, and merge where that is equal.
/// With fewer items than classes nothing is rounded.
fn linear_grouping(
    problem: &Problem,
    members: &[Slot],
    class_count: u64,
    set_aside: &mut Vec<Slot>,
) -> Vec<SizeClass> {
    let total: u64 = members.iter().map(|member| member.count).sum();
    let (short, long_classes) = (total / class_count, total % class_count);
    let first_class = if total < class_count { 0 } else { total.div_ceil(class_count) };
    let next_class_start = |position: u64| match position.checked_sub(long_classes * (short + 1)) {
        Some(past) if past > 0 => position - past + past.next_multiple_of(short),
        _ => position.next_multiple_of(short + 1),
    };

    let mut classes: Vec<SizeClass> = Vec::new();
    let mut position = 0;
    for member in members {
        let boundary = next_class_start(position).max(first_class);
        let continuing = member.count.min(boundary - position);
        if continuing > 0 {
            let members = classes.last_mut().map_or(&mut *set_aside, |class| &mut class.members);
            members.push(Slot::new(member.item, continuing));
        }
        if member.count > continuing {
            let rest = Slot::new(member.item, member.count - continuing);
            match classes.last_mut() {
                Some(class) if class.size == problem.types()[member.item].size => {
                    class.members.push(rest)
                }
                _ => classes.push(SizeClass::new(problem, vec![rest])),
            }
        }
        position += member.count;
    }
    classes
}
