//! Seeded problems whose optimum is planted, and large enough to reach every phase.

use fastrand::Rng;
use windowpack_core::{
    Bin, BinKind, Budget, Instance, InstanceBuilder, Item, ItemType, Problem, Reduction, Stop,
};
use windowpack_search::Phase::{self, *};
use windowpack_search::{Balancer, Counters, Search, Settings};

const SEEDS: u64 = 6;

/// Items that fill so many bins exactly, with `per_bin` in each. The largest of a bin's items is up
/// to `spread` times its smallest.
fn planted(random: &mut Rng, capacity: u64, bins: u64, per_bin: u64, spread: f64) -> Vec<ItemType> {
    let bin = |_| {
        let weights: Vec<f64> = (0..per_bin).map(|_| spread.powf(random.f64())).collect();
        let scale = capacity as f64 / weights.iter().sum::<f64>();
        let mut sizes: Vec<u64> = weights[1..].iter().map(|it| (it * scale) as u64).collect();
        sizes.push(capacity - sizes.iter().sum::<u64>());
        sizes
    };
    (0..bins).flat_map(bin).map(|size| ItemType::new(size, 1, None)).collect()
}

/// A problem, and its optimum.
type Planted = (Problem, u128);

/// A way to plant problems, and how they are solved.
struct Family {
    plant: fn(&mut Rng) -> Planted,
    gap: f64,
    /// Phases that would end the search before the wanted ones have their turn.
    without: &'static [Phase],
    /// Phases that must find a packing or a bound.
    wanted: &'static [Phase],
}

const fn family(wanted: &'static [Phase], plant: fn(&mut Rng) -> Planted) -> Family {
    Family { plant, gap: 0.0, without: &[], wanted }
}

fn plain(capacity: u64, max_items: Option<u64>, items: Vec<ItemType>, bins: u128) -> Planted {
    (Problem::new(capacity, max_items, 1, items), bins)
}

fn reduced(builder: InstanceBuilder, bins: u128) -> Planted {
    (Reduction::relaxed(&builder.build().unwrap()).problem().clone(), bins)
}

fn triplets(random: &mut Rng) -> Planted {
    plain(1000, None, planted(random, 1000, 20, 3, 1.8), 20)
}

fn thousands_of_quartets(random: &mut Rng) -> Planted {
    plain(100_000, Some(4), planted(random, 100_000, 4000, 4, 6.0), 4000)
}

/// Each of the `large` items needs a bin of its own, since nothing fits beside it.
fn with_loners(random: &mut Rng, capacity: u64, bins: u64, large: u64) -> Planted {
    let mut items = planted(random, capacity, bins, 3, 1.5);
    items
        .extend((0..large).map(|_| ItemType::new(random.u64(capacity * 4 / 5..capacity), 1, None)));
    plain(capacity, None, items, (bins + large).into())
}

/// Five full bins of items that are worth packing, and a third of a bin of others, too few to pay for one.
fn optional_parcels(random: &mut Rng) -> Planted {
    let worthy = planted(random, 15_000, 5, 40, 6.0);
    let others = planted(random, 5000, 1, 15, 6.0);
    let optional = |more| move |it: ItemType| ItemType::new(it.size, 1, Some(it.size + more));
    let items = worthy.into_iter().map(optional(1000)).chain(others.into_iter().map(optional(1)));
    (Problem::new(15_000, None, 15_000, items.collect()), 5 * 15_000 + 5000 + 15)
}

/// Items that fill so many bins of 1000 in each of three resources.
fn planted_vectors(random: &mut Rng, bins: u64, per_bin: u64) -> Vec<Item> {
    let columns = [(); 3].map(|()| planted(random, 1000, bins, per_bin, 3.0));
    (0..columns[0].len())
        .map(|row| Item::of_sizes(columns.iter().map(|it| it[row].size.into())))
        .collect()
}

fn with_resources(capacity: u64, items: Vec<Item>, bins: u128) -> Planted {
    let instance = Instance::with_capacities([capacity; 3].map(Into::into)).items(items);
    (Reduction::relaxed(&instance.build().unwrap()).problem().clone(), bins)
}

const FAMILIES: [Family; 18] = [
    family(&[AlignedFill, LocalSearch], |random| {
        with_resources(1020, planted_vectors(random, 40, 8), 40)
    }),
    Family {
        without: &[LocalSearch],
        ..family(&[Diving], |random| with_resources(1000, planted_vectors(random, 20, 3), 20))
    },
    // Any two of these clash, though few do so in the same resource.
    family(&[Cliques], |random| {
        let item = |at: usize| {
            Item::of_sizes(
                (0..3).map(|it| if it == at % 3 { 50 } else { random.u64(510..600) }.into()),
            )
        };
        with_resources(1000, (0..30).map(item).collect(), 30)
    }),
    family(&[ResourceBounds], |random| {
        let item = |_| Item::of_sizes([random.u64(..400), random.u64(340..400), 0].map(Into::into));
        with_resources(1000, (0..60).map(item).collect(), 30)
    }),
    family(&[Cliques], |random| {
        let sizes = (0..60).map(|_| Item::new(random.u64(1..20).into()));
        let pairs = (0..40).flat_map(|a| (0..a).map(move |b| (a, b)));
        reduced(Instance::builder(100.into()).items(sizes).conflicts(pairs), 40)
    }),
    family(&[SpreadFill], |random| {
        let sizes =
            (0..1000).map(|it| Item::new(if it < 200 { 1 } else { random.u64(10..20) }.into()));
        let labels = (0..1000).map(|it| if it < 200 { "replica" } else { "" });
        reduced(Instance::builder(100.into()).items(sizes).apart(labels), 200)
    }),
    family(&[BalancedFill, LocalSearch, Diving], |random| {
        plain(1000, None, planted(random, 1000, 60, 3, 1.8), 60)
    }),
    Family { without: &[LocalSearch], ..family(&[ForcedBins], triplets) },
    Family {
        without: &[LocalSearch, Diving, ForcedBins],
        ..family(&[BranchAndPrice, Cuts], triplets)
    },
    family(&[ColumnGeneration], |random| with_loners(random, 1000, 20, 20)),
    Family { gap: 0.001, ..family(&[L2Bound], |random| with_loners(random, 100_000, 1500, 2000)) },
    Family { gap: 0.0003, ..family(&[Templates], thousands_of_quartets) },
    Family { gap: 0.001, without: &[Templates], ..family(&[Grids], thousands_of_quartets) },
    Family {
        gap: 0.003,
        ..family(&[FrequentSizes], |random| {
            let mut items = planted(random, 100_000, 3, 3, 1.8);
            items.iter_mut().for_each(|item| item.count = 500);
            items.extend(planted(random, 100_000, 1200, 3, 1.8));
            plain(100_000, None, items, 3 * 500 + 1200)
        })
    },
    family(&[CrowdedFill, Squeezing], |random| {
        plain(1_000_000, Some(40), planted(random, 1_000_000, 100, 40, 50.0), 100)
    }),
    family(&[IntegerCover, LocalSearch], optional_parcels),
    family(&[TightFill, DrawnFill, Shortage], |random| {
        let bins = [(1000, 9, 12), (700, 7, 10)];
        let items = bins.map(|(capacity, _, count)| planted(random, capacity, count, 3, 2.0));
        let stock = bins.map(|(capacity, cost, count)| BinKind::new(capacity, cost, Some(count)));
        (Problem::with_stock(stock.into(), None, items.concat()), 9 * 12 + 7 * 10)
    }),
    Family {
        without: &[BalancedFill, TightFill],
        ..family(&[FirstFit], |random| {
            let stock = vec![BinKind::new(1000, 12, None), BinKind::new(700, 7, None)];
            (Problem::with_stock(stock, None, planted(random, 700, 40, 5, 2.0)), 7 * 40)
        })
    },
];

#[track_caller]
fn assert_found(counters: &Counters, phases: &[Phase]) {
    for &phase in phases {
        // Cuts find nothing themselves, but raise the bounds that the tree finds.
        let tally = counters.of(phase);
        let finds = if phase == Cuts { tally.work } else { tally.packings + tally.bounds };
        assert!(finds > 0, "{phase:?} found nothing: {tally:?}");
    }
}

/// Each packing must be feasible and within the gap of the planted optimum, and no bound may be above
/// that optimum.
#[test]
fn each_phase_helps_to_find_a_planted_optimum() {
    for family in FAMILIES {
        let (counters, mut settings) = (Counters::default(), Settings::default());
        settings.phases = family.without.iter().fold(settings.phases, |all, &it| all.without(it));
        (settings.gap, settings.counters) = (family.gap, Some(&counters));
        for seed in 0..SEEDS {
            let (problem, optimum) = (family.plant)(&mut Rng::with_seed(seed));
            let mut search = Search::start(&problem, settings);
            let budget = &mut Budget::new(None, Some(5_000_000_000), Default::default());
            let (stop, case) = (search.improve(budget), (family.wanted, seed));
            assert!(matches!(stop, Stop::Proved | Stop::Gap), "{case:?}: {stop:?}");
            assert!(search.patterns().iter().all(|bin| problem.fits(bin)), "{case:?}");
            assert_eq!(problem.unplaced_size(search.patterns()), 0, "{case:?}");
            assert_eq!(problem.cost(search.patterns()), search.cost(), "{case:?}");
            assert!((search.bound()..=search.cost()).contains(&optimum), "{case:?}");
        }
        assert_found(&counters, family.wanted);
    }
}

#[test]
fn every_phase_has_a_family() {
    let has_family = |phase: &Phase| FAMILIES.iter().any(|family| family.wanted.contains(phase));
    assert!(
        Phase::ALL.iter().all(|phase| has_family(phase) || [Levelling, EvenFill].contains(phase))
    );
}

#[test]
fn a_fixed_number_of_bins() {
    let (counters, mut settings) = (Counters::default(), Settings::default());
    settings.counters = Some(&counters);
    for seed in 0..SEEDS {
        let items = planted(&mut Rng::with_seed(seed), 5000, 12, 6, 10.0);
        let (problem, budget) = (Problem::new(60_000, None, 1, items), &mut Budget::default());
        let mut balancer = Balancer::start(&problem, 12, settings, budget);
        assert_eq!((balancer.improve(budget), balancer.bound()), (Stop::Proved, 5000));
    }
    assert_found(&counters, &[Levelling]);
}

#[test]
fn a_phase_that_is_switched_off_does_nothing() {
    let cases = FAMILIES.iter().flat_map(|it| it.wanted.iter().map(move |&phase| (it, phase)));
    for (family, phase) in cases {
        let (problem, optimum) = (family.plant)(&mut Rng::with_seed(0));
        let (counters, mut settings) = (Counters::default(), Settings::default());
        (settings.phases, settings.counters) = (settings.phases.without(phase), Some(&counters));
        let mut search = Search::start(&problem, settings);
        search.improve(&mut Budget::new(None, Some(100_000_000), Default::default()));
        assert_eq!(counters.of(phase), Default::default(), "{phase:?}");
        assert!((search.bound()..=search.cost()).contains(&optimum), "{phase:?}");
    }
}

/// The phases that rest on the order of the sizes would be unsound there. Each problem has what one
/// of them looks for: few sizes or many, a stock, or a fixed number of bins.
#[test]
fn no_phase_for_one_resource_runs_on_several() {
    let (counters, mut settings) = (Counters::default(), Settings::default());
    settings.counters = Some(&counters);
    let (random, budget) =
        (&mut Rng::with_seed(0), || Budget::new(None, Some(100_000_000), Default::default()));
    let bin = |capacities: [u64; 3]| Bin::of_capacities(capacities.map(Into::into)).with_count(15);
    let stock = Instance::with_bins([bin([1000; 3]), bin([1100, 900, 1000])])
        .items(planted_vectors(random, 28, 4));
    let mut problems =
        vec![Reduction::relaxed(&stock.max_items(4).build().unwrap()).problem().clone()];
    problems.extend(
        [(20, 3), (2000, 3), (100, 70)].map(|(bins, per_bin)| {
            with_resources(1000, planted_vectors(random, bins, per_bin), 0).0
        }),
    );
    for problem in &problems {
        Search::start(problem, settings).try_all_heuristics(&mut budget());
        Search::start(problem, settings).improve(&mut budget());
    }
    Balancer::start(&problems[1], 25, settings, &mut budget()).improve(&mut budget());

    let ran = Phase::ALL.iter().copied().filter(|&it| counters.of(it) != Default::default());
    let suited = [
        FirstFit,
        Shortage,
        IntegerCover,
        LocalSearch,
        ColumnGeneration,
        Diving,
        BranchAndPrice,
        Cuts,
        AlignedFill,
        ResourceBounds,
        Cliques,
    ];
    assert_eq!(ran.filter(|it| !suited.contains(it)).collect::<Vec<_>>(), []);
    assert_found(&counters, &[LocalSearch, AlignedFill]);
}
