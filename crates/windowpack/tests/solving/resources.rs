//! Several resources, in every combination with the other rules.

use std::collections::HashMap;
use std::sync::Arc;

use fastrand::Rng;
use windowpack::{Bin, Error, Instance, InstanceBuilder, Item, Method, Oversize, Packing, Pattern};
use windowpack::{Proof, Quantity, Refutation, Slot, Status, check, check_packing, solve};
use windowpack_core::internal::{Claim, ProofNode};

use crate::support::{number, options, solved};

fn quantities(values: &[u64]) -> Vec<Quantity> {
    values.iter().map(|&it| it.into()).collect()
}

fn plain(capacities: &[u64], items: &[&[u64]]) -> InstanceBuilder {
    Instance::with_capacities(quantities(capacities))
        .items(items.iter().map(|it| Item::of_sizes(quantities(it))))
}

#[derive(Debug)]
struct Case {
    /// Capacities, cost and count.
    bins: Vec<(Vec<u64>, u64, Option<u64>)>,
    /// Sizes, count, penalty and group.
    rows: Vec<(Vec<u64>, u64, Option<u64>, bool)>,
    max_items: Option<u64>,
}

impl Case {
    fn random(random: &mut Rng, kinds: usize, is_plain: bool) -> Self {
        let resources = [2, 2, 3, 5, 16][random.usize(..5)];
        let scales: Vec<u64> = (0..resources).map(|_| [1, 1, 7, 1000][random.usize(..4)]).collect();
        let (has_penalties, has_groups) =
            (!is_plain && random.bool(), !is_plain && random.u8(..4) == 0);
        let mut bin = |kind: usize| {
            let capacity = |scale: &u64| {
                if kind > 0 && random.u8(..12) == 0 { 0 } else { random.u64(8..14) * scale }
            };
            let capacities = scales.iter().map(capacity).collect();
            let count = (!is_plain && random.bool()).then(|| random.u64(..4));
            (capacities, random.u64(u64::from(is_plain)..12), count)
        };
        let bins: Vec<(Vec<u64>, _, _)> = (0..kinds)
            .map(&mut bin)
            .filter(|it: &(Vec<u64>, _, _)| it.0.iter().any(|&it| it > 0))
            .collect();
        let (mut rows, mut left, most) = (Vec::new(), random.u64(..=9), random.u64(3..9));
        while left > 0 {
            let size =
                |scale: &u64| if random.u8(..5) == 0 { 0 } else { random.u64(..=most * scale) };
            let (sizes, count) = (scales.iter().map(size).collect(), random.u64(1..=left.min(3)));
            let penalty = (has_penalties && random.u8(..4) > 0).then(|| random.u64(..9));
            rows.push((sizes, count, penalty, has_groups && random.bool()));
            left -= count;
        }
        Self { bins, rows, max_items: random.bool().then(|| random.u64(1..5)) }
    }

    fn with_items(&self, builder: InstanceBuilder) -> InstanceBuilder {
        let items = self.rows.iter().map(|(sizes, count, penalty, _)| {
            Item::of_sizes(quantities(sizes))
                .with_count(*count)
                .with_penalty(penalty.map(Quantity::from))
        });
        let builder = builder.items(items).max_items(self.max_items);
        match self.rows.iter().any(|row| row.3) {
            true => builder.groups(self.rows.iter().map(|row| row.3.to_string()).collect()),
            false => builder,
        }
    }

    fn with_stock(&self) -> Instance {
        let bins = self.bins.iter().map(|(capacities, cost, count)| {
            Bin::of_capacities(quantities(capacities)).with_cost((*cost).into()).with_count(*count)
        });
        self.with_items(Instance::with_bins(bins)).build().unwrap()
    }

    /// The row of each copy.
    fn copies(&self) -> Vec<usize> {
        self.rows.iter().enumerate().flat_map(|(row, it)| vec![row; it.1 as usize]).collect()
    }

    /// The loads of a `set` of copies, unless they may not share a bin.
    fn loads(&self, set: usize) -> Option<Vec<u64>> {
        let rows: Vec<_> = self
            .copies()
            .into_iter()
            .enumerate()
            .filter(|it| set >> it.0 & 1 == 1)
            .map(|it| &self.rows[it.1])
            .collect();
        let is_allowed = rows.len() as u64 <= self.max_items.unwrap_or(u64::MAX)
            && rows.iter().all(|it| it.3 == rows[0].3);
        is_allowed.then(|| {
            (0..self.bins[0].0.len()).map(|at| rows.iter().map(|it| it.0[at]).sum()).collect()
        })
    }

    /// The least cost of packing `set` from `stock`, by trying every bin for its first copy.
    fn optimum(
        &self,
        set: usize,
        stock: &[u64],
        known: &mut HashMap<(usize, Vec<u64>), Option<u64>>,
    ) -> Option<u64> {
        if set == 0 {
            return Some(0);
        }
        if let Some(&cost) = known.get(&(set, stock.to_vec())) {
            return cost;
        }
        let (first, others) = (set.trailing_zeros() as usize, set & (set - 1));
        let penalty = self.rows[self.copies()[first]].2;
        let mut costs =
            Vec::from_iter(penalty.and_then(|it| Some(it + self.optimum(others, stock, known)?)));
        for partners in subsets(others) {
            let Some(loads) = self.loads(partners | 1 << first) else { continue };
            for (kind, (capacities, cost, count)) in self.bins.iter().enumerate() {
                if stock[kind] > 0
                    && loads.iter().zip(capacities).all(|(load, capacity)| load <= capacity)
                {
                    let mut left = stock.to_vec();
                    left[kind] -= u64::from(count.is_some());
                    costs.extend(
                        self.optimum(others ^ partners, &left, known).map(|rest| rest + cost),
                    );
                }
            }
        }
        *known.entry((set, stock.to_vec())).or_insert(costs.into_iter().min())
    }

    fn least_cost(&self) -> Option<u64> {
        let stock: Vec<u64> = self.bins.iter().map(|it| it.2.unwrap_or(1)).collect();
        self.optimum((1 << self.copies().len()) - 1, &stock, &mut HashMap::new())
    }

    /// The least fullest share of so many `bins` of the first kind, unless that is above 1.
    fn least_share(&self, bins: u64) -> Option<Quantity> {
        let share = |set: usize| {
            let shares = self.loads(set)?.into_iter().zip(&self.bins[0].0);
            shares.filter_map(|(load, &it)| Quantity::from(load).checked_div(&it.into())).max()
        };
        let shares: Vec<_> = (0..1 << self.copies().len()).map(share).collect();
        let mut least = shares.clone();
        for _ in 1..bins {
            let split = |set: usize| {
                subsets(set)
                    .filter_map(|own| Some(shares[own].as_ref()?.max(least[set ^ own].as_ref()?)))
                    .min()
                    .cloned()
            };
            least = (0..shares.len()).map(split).collect();
        }
        least.pop()?.filter(|it| *it <= Quantity::ONE)
    }
}

fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |&it| (it > 0).then(|| (it - 1) & set))
}

#[test]
fn auto_proves_the_optimum_or_the_shortage_and_greedy_brackets_it() {
    let (random, mut seen) = (&mut Rng::with_seed(1), HashMap::new());
    for round in 0..2500 {
        let case = Case::random(random, 1 + round % 4, false);
        let (instance, optimum) = (case.with_stock(), case.least_cost().map(Quantity::from));
        let [auto, greedy] =
            [Method::Auto, Method::Greedy].map(|it| solved(&instance, &options(it)));
        *seen.entry((auto.status.name(), auto.proof.name())).or_insert(0) += 1;
        let Some(optimum) = optimum else {
            assert_eq!(auto.status, Status::Infeasible, "{case:?}");
            continue;
        };
        assert_eq!((&auto.cost, auto.status), (&optimum, Status::Optimal), "{case:?}");
        assert!(greedy.lower_bound <= optimum && greedy.status != Status::Infeasible, "{case:?}");
        assert!(greedy.status == Status::Unknown || greedy.cost >= optimum, "{case:?}");
    }
    assert!(seen.len() == 4 && seen.values().all(|&it| it >= 3), "{seen:?}");
}

#[test]
fn a_fixed_number_of_bins_has_the_least_fullest_share() {
    let random = &mut Rng::with_seed(2);
    for _ in 0..500 {
        let (case, bins) = (Case::random(random, 1, true), random.u64(1..5));
        let builder = Instance::with_capacities(quantities(&case.bins[0].0)).bin_count(bins);
        let instance = case.with_items(builder).build().unwrap();
        let [auto, greedy] =
            [Method::Auto, Method::Greedy].map(|it| solved(&instance, &options(it)));
        match case.least_share(bins) {
            Some(share) => {
                assert_eq!((&auto.cost, auto.status), (&share, Status::Optimal), "{bins} {case:?}");
                assert!(greedy.lower_bound <= share, "{bins} {case:?}");
            }
            None => assert_eq!(auto.status, Status::Infeasible, "{bins} {case:?}"),
        }
    }
}

#[test]
fn a_multiple_of_bins_is_the_next_above_the_fewest_and_can_be_balanced() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..300 {
        let (case, multiple) = (Case::random(random, 1, true), random.u64(1..4));
        let bins = (case.least_cost().unwrap() / case.bins[0].1).next_multiple_of(multiple);
        let builder = Instance::with_capacities(quantities(&case.bins[0].0));
        let instance =
            case.with_items(builder.bin_multiple(multiple).balance(true)).build().unwrap();
        if bins > case.copies().len() as u64 {
            assert!(matches!(
                solve(&instance, &options(Method::Auto)),
                Err(Error::TooFewItems { .. })
            ));
            continue;
        }
        let solution = solved(&instance, &options(Method::Auto));
        assert_eq!((solution.bin_count, solution.status), (bins, Status::Optimal), "{case:?}");
        assert_eq!(
            Some(instance.largest_load(&solution.packing)),
            case.least_share(bins),
            "{case:?}"
        );
    }
}

#[test]
fn no_damage_lets_a_certificate_prove_more_than_the_optimum() {
    let (random, mut damaged) = (&mut Rng::with_seed(4), 0);
    for round in 0..200 {
        let instance = Case::random(random, 1 + round % 3, true).with_stock();
        let mut solution = solved(&instance, &options(Method::Auto));
        let [ProofNode::Claim(claim), ProofNode::Prices(_)] = &mut solution.certificate.nodes[..]
        else {
            continue;
        };
        let Claim::Cost { units, cost_unit, .. } = Arc::make_mut(claim) else {
            panic!("{claim:?}")
        };
        *units = u128::from(solution.cost.checked_div(cost_unit).unwrap().to_u64().unwrap()) + 1;
        for _ in 0..30 {
            let mut certificate = solution.certificate.clone();
            let ProofNode::Prices(leaf) = &mut certificate.nodes[1] else { unreachable!() };
            let leaf = Arc::make_mut(leaf);
            for value in leaf
                .items
                .iter_mut()
                .chain(&mut leaf.dearest)
                .chain(leaf.weights.iter_mut().flatten())
            {
                *value = [
                    *value,
                    *value,
                    *value / 2,
                    value.saturating_mul(3),
                    0,
                    u64::MAX >> random.u32(..40),
                ][random.usize(..6)];
            }
            let verdict = windowpack_check::check_certificate(&instance, &certificate);
            assert!(matches!(verdict, Err(Refutation::WrongPrices(_))), "{certificate:?}");
            damaged += 1;
        }
    }
    assert!(damaged > 2000, "{damaged}");
}

#[test]
fn the_checker_tests_each_resource_and_the_fills() {
    let builder = plain(&[10, 10], &[&[4, 6], &[4, 5]]).resources(["cpu", "memory"]);
    let instance = builder.clone().build().unwrap();
    let together =
        Packing::new(vec![Pattern::new(1, vec![Slot::new(0, 1), Slot::new(1, 1)])], vec![]);
    let message = check_packing(&instance, &together).unwrap_err().to_string();
    assert!(message.contains("holds 11 of memory, more than the capacity 10"), "{message}");

    let mut solution = solved(&instance, &options(Method::Auto));
    assert_eq!(
        (&solution.resources[1].load, &solution.resources[1].capacity),
        (&11.into(), &20.into())
    );
    let other = plain(&[10, 10], &[&[4, 6], &[4, 4]]).build().unwrap();
    assert!(matches!(check(&other, &solution), Err(Refutation::WrongInstance { .. })));
    solution.resources[0].load = 7.into();
    assert_eq!(check(&instance, &solution), Err(Refutation::WrongFills));
}

#[test]
fn an_own_bin_is_only_for_an_item_that_fits_no_kind() {
    let bins = [[10, 2], [2, 10]].map(|it| Bin::of_capacities(quantities(&it)));
    let items = [[5, 5], [1, 9]].map(|it| Item::of_sizes(quantities(&it)));
    let builder = Instance::with_bins(bins).items(items).resources(["cpu", "gpu"]);
    let refusal = builder.clone().build().unwrap_err().to_string();
    assert_eq!(refusal, "item 0 fits no bin, for lack of cpu or gpu");
    let instance = builder.oversize(Oversize::OwnBin).build().unwrap();
    let mut solution = solved(&instance, &options(Method::Auto));
    assert_eq!((&solution.cost, solution.status), (&2.into(), Status::Optimal));
    solution.packing.patterns.iter_mut().for_each(|it| it.bin = 0);
    assert!(matches!(check(&instance, &solution), Err(Refutation::OverfullIn { pattern: 1, .. })));
}

#[test]
fn what_has_no_meaning_is_refused_by_name() {
    let two = || plain(&[10, 10], &[&[4, 6]]);
    for (builder, fault) in [
        (two().kerf(1.into()), "several resources cannot go with a kerf"),
        (two().keep_offcuts(Quantity::ONE), "keeping offcuts"),
        (two().round_up(Quantity::ONE), "rounding sizes up"),
        (two().item(Item::new(1.into())), "item 1 has 1 size(s), but the bins have 2 resource(s)"),
        (two().resources(["cpu"]), "1 name(s) for 2 resource(s)"),
        (plain(&[1; 17], &[]), "1 to 16"),
        (plain(&[], &[]), "1 to 16"),
        (plain(&[0, 0], &[]), "above zero"),
        (
            Instance::with_bin_count(2).item(Item::of_sizes(quantities(&[1, 1]))),
            "without capacities",
        ),
        (
            Instance::with_bins([Bin::new(1.into()), Bin::of_capacities(quantities(&[1, 1]))]),
            "bin 1 has 2",
        ),
    ] {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
    assert_eq!(
        solve(&two().build().unwrap(), &options(Method::Scheme)),
        Err(Error::SchemeWithResources)
    );
}

#[test]
fn a_resource_that_no_bin_has_is_ordinary() {
    let builder = plain(&[0, 10, 10], &[&[0, 6, 1], &[0, 1, 6], &[0, 5, 5], &[0, 0, 0]]);
    let solution = solved(&builder.clone().build().unwrap(), &options(Method::Auto));
    assert_eq!((solution.bin_count, solution.status), (2, Status::Optimal));
    let solution = solved(&builder.bin_count(2).build().unwrap(), &options(Method::Auto));
    assert_eq!((solution.cost, solution.status), (number("0.7"), Status::Optimal));
}

#[test]
fn work_does_not_grow_with_the_counts() {
    let random = &mut Rng::with_seed(5);
    let sizes: Vec<[u64; 3]> = (0..12).map(|_| [(); 3].map(|()| random.u64(5..60))).collect();
    for copies in [1000, 1_000_000_000_000] {
        let items = sizes.iter().map(|it| Item::of_sizes(quantities(it)).with_count(copies));
        let specks = Item::of_sizes(["1e-9", "0", "2e-9"].map(number)).with_count(copies);
        let instance = plain(&[100, 100, 100], &[]).items(items).item(specks).build().unwrap();
        let solution = solved(
            &instance,
            &options(Method::Auto).gap("0.01%".parse().unwrap()).work_limit(300_000_000),
        );
        assert!(solution.gap() <= 1e-3 && solution.packing.patterns.len() < 200, "{solution:?}");
    }
}

#[test]
fn digits_that_the_integers_lose_do_not_overfill_a_bin() {
    let half = Item::of_sizes([number("0.5000000000000000000000001"), number("1/3")]).with_count(4);
    let instance = plain(&[1, 1], &[]).item(half).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!((solution.bin_count, solution.proof), (4, Proof::Certificate));
}
