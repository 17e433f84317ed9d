//! The rounding of the paper's three schemes.

use std::collections::BTreeMap;

use windowpack_core::{Problem, SchemeCase, Slot};

use crate::group::{Group, Grouping, Tier, all_items, blocks, geometric_runs};

impl Grouping {
    /// Rounds `problem` for the given scheme with epsilon = 1/`inverse_epsilon`.
    ///
    /// Small items are rounded up, in size and penalty, by a factor of at most 1 + epsilon/3.
    ///
    /// # Panics
    /// If `inverse_epsilon` is zero or above a million.
    pub fn for_scheme(problem: &Problem, case: SchemeCase, inverse_epsilon: u32) -> Self {
        assert!((1..=1_000_000).contains(&inverse_epsilon));
        let n = u64::from(inverse_epsilon);
        let at_least_epsilon = |part: u64, whole: u64| part >= whole.div_ceil(n);
        let mut by_penalty = BTreeMap::<Option<u64>, Vec<Slot>>::new();
        let mut small = Vec::new();
        for slot in all_items(problem) {
            let kind = problem.kinds()[slot.item];
            let large = at_least_epsilon(kind.size, problem.capacity())
                && kind.penalty.is_none_or(|penalty| at_least_epsilon(penalty, problem.bin_cost()));
            if large || case == SchemeCase::SmallK {
                // Penalties are rounded down to multiples of epsilon squared.
                let class = |penalty| {
                    u128::from(penalty) * u128::from(n * n) / u128::from(problem.bin_cost())
                };
                by_penalty.entry(kind.penalty.map(|it| class(it) as u64)).or_default().push(slot);
            } else {
                small.push(slot);
            }
        }

        let mut grouping = Self { small: blocks(problem, &small, 3 * n), ..Self::default() };
        for block in &mut grouping.small {
            let mut exact = block.exact_tiers(problem);
            exact.reverse();
            let merge =
                |run: &[Tier]| Tier { count: run.iter().map(|it| it.count).sum(), ..run[0] };
            block.tiers = geometric_runs(&exact, 3 * n, |tier| tier.penalty).map(merge).collect();
            block.tiers.reverse();
        }
        for (class, members) in by_penalty {
            for mut group in linear_grouping(problem, &members, n * n * n, &mut grouping.set_aside)
            {
                group.tiers.extend(class.map(|class| Tier::new(group.count(), class, n * n)));
                grouping.large.push(group);
            }
        }
        grouping.large.sort_by_key(|group| std::cmp::Reverse(group.size));
        grouping
    }
}

/// Cuts `members`, largest first, into `classes` classes of equal count. The first goes to
/// `set_aside`; the others are rounded up to their largest size, and merge where that is equal.
/// With fewer items than classes nothing is rounded.
fn linear_grouping(
    problem: &Problem,
    members: &[Slot],
    classes: u64,
    set_aside: &mut Vec<Slot>,
) -> Vec<Group> {
    let total: u64 = members.iter().map(|member| member.count).sum();
    let (short, long_classes) = (total / classes, total % classes);
    let first_class = if total < classes { 0 } else { total.div_ceil(classes) };
    let next_class_start = |position: u64| match position.checked_sub(long_classes * (short + 1)) {
        Some(past) if past > 0 => position - past + past.next_multiple_of(short),
        _ => position.next_multiple_of(short + 1),
    };

    let mut groups: Vec<Group> = Vec::new();
    let mut position = 0;
    for member in members {
        let boundary = next_class_start(position).max(first_class);
        let continuing = member.count.min(boundary - position);
        if continuing > 0 {
            let class = groups.last_mut().map_or(&mut *set_aside, |group| &mut group.members);
            class.push(Slot::new(member.item, continuing));
        }
        if member.count > continuing {
            let rest = Slot::new(member.item, member.count - continuing);
            match groups.last_mut() {
                Some(group) if group.size == problem.kinds()[member.item].size => {
                    group.members.push(rest)
                }
                _ => groups.push(Group::new(problem, vec![rest])),
            }
        }
        position += member.count;
    }
    groups
}
