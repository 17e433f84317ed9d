use proptest::prelude::*;
use windowpack::{Epsilon, Instance, Item, LpEngine, Method, Proof, Quantity, Status};

use crate::support::{above_the_program, config, options, solved};

const BIN_COST: u64 = 100;

#[derive(Clone, Debug)]
struct Case {
    capacity: u64,
    max_items: Option<u64>,
    kerf: u64,
    /// Size and penalty.
    items: Vec<(u64, Option<u64>)>,
}

impl Case {
    fn instance(&self) -> Instance {
        let items = self.items.iter().map(|&(size, penalty)| {
            Item::new(size.into()).with_penalty(penalty.map(Quantity::from))
        });
        let builder =
            Instance::builder(self.capacity.into()).items(items).max_items(self.max_items);
        builder.kerf(self.kerf.into()).bin_cost(BIN_COST.into()).build().unwrap()
    }

    /// By a dynamic program over subsets.
    fn optimum(&self) -> u64 {
        let fits = |set: usize| {
            let sizes = self.items.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
            sizes.map(|(_, item)| item.0 + self.kerf).sum::<u64>() <= self.capacity + self.kerf
                && u64::from(set.count_ones()) <= self.max_items.unwrap_or(u64::MAX)
        };
        let fits: Vec<bool> = (0..1 << self.items.len()).map(fits).collect();
        let mut cost = vec![0; fits.len()];
        for set in 1..fits.len() {
            let (first, others) = (1 << set.trailing_zeros(), set & (set - 1));
            let rejected =
                self.items[set.trailing_zeros() as usize].1.map(|penalty| penalty + cost[others]);
            let partners =
                std::iter::successors(Some(others), |&it| (it > 0).then(|| (it - 1) & others));
            let packed =
                partners.filter(|it| fits[it | first]).map(|it| BIN_COST + cost[others ^ it]);
            cost[set] = packed.chain(rejected).min().unwrap();
        }
        cost[fits.len() - 1]
    }

    fn assert_auto_proves_the_optimum(&self, engine: LpEngine) -> Proof {
        let solution = solved(&self.instance(), &options(Method::Auto).lp_engine(engine));
        assert_eq!(
            (solution.cost, solution.status),
            (self.optimum().into(), Status::Optimal),
            "{self:?}"
        );
        solution.proof
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let capacities =
        prop_oneof![Just(12u64), Just(100), Just(1_000_003), Just(1_000_000_000_000_000)];
    (capacities, any::<bool>(), any::<bool>()).prop_flat_map(|(capacity, optional, awkward)| {
        let size = if awkward { capacity / 6..=capacity * 11 / 20 } else { 0..=capacity };
        let penalty = prop::option::weighted(
            if optional { 0.8 } else { 1e-9 },
            prop_oneof![0..130u64, 20..55u64],
        );
        let kerf = prop_oneof![3 => Just(0), 1 => 0..=capacity / 10];
        (prop::collection::vec((size, penalty), 0..=12), prop::option::of(1..=11u64), kerf)
            .prop_map(move |(items, max_items, kerf)| Case { capacity, max_items, kerf, items })
    })
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn auto_proves_the_optimum(case in cases(), highs in prop::bool::weighted(0.1)) {
        case.assert_auto_proves_the_optimum(if highs { LpEngine::Highs } else { LpEngine::Auto });
    }

    #[test]
    fn greedy_brackets_the_optimum(case in cases()) {
        let (solution, optimum) = (solved(&case.instance(), &options(Method::Greedy)), case.optimum().into());
        prop_assert!(solution.lower_bound <= optimum && optimum <= solution.cost);
        prop_assert!(Some(solution.cost) <= solution.first_fit_cost);
    }

    #[test]
    fn schemes_bracket_the_optimum_and_their_programs_are_within_epsilon(mut case in cases(), n in 3..8u32) {
        case.max_items = case.max_items.filter(|_| case.items.iter().all(|item| item.1.is_none()));
        let options = options(Method::Scheme).epsilon(Epsilon::one_in(n).unwrap());
        let (solution, optimum) = (solved(&case.instance(), &options), case.optimum());
        prop_assert!(solution.lower_bound <= optimum.into() && solution.cost >= optimum.into());
        let ledger = solution.scheme.unwrap();
        prop_assert!(ledger.lp_value <= (1.0 + 1.0 / f64::from(n)) * optimum as f64 + 1e-6);
    }
}

#[test]
fn optima_above_the_rounded_up_program_are_proved_by_search() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..12 {
        let fifth = 1000u64.pow(round % 4 + 2);
        let items = above_the_program(&mut random, fifth)
            .into_iter()
            .map(|size| (size, (round % 3 == 2).then(|| random.u64(70..100))))
            .collect();
        let case =
            Case { capacity: 5 * fifth, max_items: (round % 2 == 1).then_some(5), kerf: 0, items };
        let engine = if round < 9 { LpEngine::Auto } else { LpEngine::Highs };
        assert_eq!(case.assert_auto_proves_the_optimum(engine), Proof::Search, "{case:?}");
    }
}
