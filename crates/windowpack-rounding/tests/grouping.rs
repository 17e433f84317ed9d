//! The inequalities on which the paper's rounding rests.

use windowpack_core::{ItemType, PRICE_SCALE, Problem, SchemeCase, Slot};
use windowpack_rounding::{Grid, Grouping};

const CAPACITY: u64 = 10_000;

fn random_problem(seed: u64, optional: bool) -> Problem {
    let mut random = fastrand::Rng::with_seed(seed);
    let ty = |_| {
        ItemType::new(
            random.u64(0..=CAPACITY),
            random.u64(1..=1 + seed % 9),
            optional.then(|| random.u64(0..1300)),
        )
    };
    Problem::new(CAPACITY, None, 1000, (0..seed * 20).map(ty).collect())
}

fn assert_partition(problem: &Problem, grouping: &Grouping) {
    let mut counts = vec![0; problem.types().len()];
    let members = grouping.large.iter().chain(&grouping.small).flat_map(|class| &class.members);
    members.chain(&grouping.set_aside).for_each(|slot| counts[slot.item] += slot.count);
    assert_eq!(counts, problem.counts());
    for class in grouping.large.iter().chain(&grouping.small) {
        assert!(class.members.iter().all(|it| problem.types()[it.item].size <= class.size));
    }
}

#[test]
fn linear_grouping_matches_the_papers_definition() {
    for seed in 0..40 {
        let problem = random_problem(seed, false);
        let grouping = Grouping::for_scheme(&problem, SchemeCase::SmallK, 3);
        assert_partition(&problem, &grouping);
        let sizes: Vec<u64> =
            problem.types().iter().flat_map(|it| vec![it.size; it.count as usize]).collect();
        let mut expected = Vec::new();
        let mut rest = &sizes[..];
        for class in (0..27).filter(|_| sizes.len() >= 27) {
            let members;
            (members, rest) = rest.split_at(rest.len().div_ceil(27 - class));
            expected.extend(members.iter().filter(|_| class > 0).map(|_| members[0]));
        }
        expected.extend(rest);
        let rounded: Vec<u64> =
            grouping.large.iter().flat_map(|it| vec![it.size; it.count() as usize]).collect();
        assert_eq!(rounded, expected, "seed {seed}");
    }
}

#[test]
fn pitfalls_3_and_7_blocks_penalties_and_largest_classes_stay_within_their_factors() {
    for seed in 1..60 {
        let problem = random_problem(seed, true);
        let grouping = Grouping::for_scheme(&problem, SchemeCase::Rejection, 3);
        assert_partition(&problem, &grouping);
        let ty = |slot: &Slot| problem.types()[slot.item];
        let is_large = |slot: &Slot| {
            3 * ty(slot).size >= CAPACITY && ty(slot).penalty.is_none_or(|it| 3 * it >= 1000)
        };
        for block in &grouping.small {
            assert!(
                block.members.iter().all(|it| !is_large(it) && 9 * block.size <= 10 * ty(it).size)
            );
            let exact = block.members.iter().filter_map(|&it| problem.penalty(&[it])).sum::<u128>()
                as f64
                / 1000.0;
            assert!(
                (exact - 1e-9..=exact * 10.0 / 9.0 + 1e-9)
                    .contains(&block.rounded_penalty(u64::MAX))
            );
        }
        for class in &grouping.large {
            assert!(class.members.iter().all(is_large));
            // Whichever of its members are the cheapest, their penalties lose at most a quarter.
            let penalties = |items: &[Slot]| {
                items.iter().filter_map(|&it| problem.penalty(&[it])).sum::<u128>() as f64 / 1000.0
            };
            for rejected in 1..=class.count() {
                let kept = class.without_cheapest(&problem, rejected);
                let exact = penalties(&class.members) - penalties(&kept);
                let rounded = class.rounded_penalty(rejected);
                assert!((rounded - 1e-9..=rounded * 4.0 / 3.0 + 1e-9).contains(&exact));
            }
        }
        let set_aside: u64 = grouping.set_aside.iter().map(|it| it.count).sum();
        assert!(
            27 * set_aside
                <= 2 * (set_aside + grouping.large.iter().map(|it| it.count()).sum::<u64>())
        );
    }
}

#[test]
fn pitfall_11_merged_types_are_few_and_round_few_items() {
    let mut random = fastrand::Rng::with_seed(1);
    let ty = |_| ItemType::new(random.u64(1000..=CAPACITY), 1, Some(random.u64(100..1000)));
    let problem = Problem::new(CAPACITY, None, 1000, (0..20_000).map(ty).collect());
    let grouping = Grouping::for_scheme(&problem, SchemeCase::Rejection, 10);
    assert_partition(&problem, &grouping);
    assert!((600..=1200).contains(&grouping.large.len()), "{}", grouping.large.len());
    // No class of penalties has a thousand items, so all rounding is that of merging.
    for class in &grouping.large {
        let rounded = class.members.iter().filter(|it| problem.types()[it.item].size < class.size);
        assert!(rounded.map(|it| it.count).sum::<u64>() <= 20_000 / 1200);
        assert!(class.members.is_sorted() && class.tiers.is_sorted_by_key(|tier| tier.penalty));
        assert_eq!(class.tiers.iter().map(|tier| tier.count).sum::<u64>(), class.count());
    }
}

#[test]
fn a_grid_classes_by_cell_and_keeps_the_total_penalty() {
    let (problem, grid) = (random_problem(200, true), Grid::new(CAPACITY, 36));
    let grouping = Grouping::on_grid(&problem, grid, 300, &|_| PRICE_SCALE / 2);
    assert_partition(&problem, &grouping);
    assert_eq!(grouping.large.len(), 35);
    for class in &grouping.large {
        assert!(
            class
                .members
                .iter()
                .all(|it| grid.cover(problem.types()[it.item].size) == grid.cover(class.size))
        );
        let exact = class.members.iter().filter_map(|&it| problem.penalty(&[it])).sum::<u128>()
            as f64
            / 1000.0;
        assert!(class.tiers.len() <= 14 && (class.rounded_penalty(u64::MAX) - exact).abs() < 1e-6);
    }
}
