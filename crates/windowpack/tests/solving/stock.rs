//! Several kinds of bin: against brute force, at huge counts, and with damaged proofs.

use fastrand::Rng;
use windowpack::{Bin, Error, Instance, InstanceError, Item, Method, Oversize, Proof, Quantity};
use windowpack::{Rate, Refutation, Slot, Solution, Status, check};

use crate::support::{number, options, solved};

const GROUPS: [&str; 3] = ["oak", "ash", "elm"];

/// Mixes every feature, in whole numbers.
fn random_instance(seed: u64) -> Instance {
    let random = &mut Rng::with_seed(seed);
    let (groups, top) = (random.usize(..=GROUPS.len()), [12, 40, 1000][random.usize(..3)]);
    let (is_short, has_penalties) = (random.bool(), random.u8(..3) == 0);
    let bin = |_| {
        let capacity = random.u64(top / 3..=top);
        let cost =
            [0, capacity, capacity, random.u64(..20), random.u64(..2 * top)][random.usize(..5)];
        let count = (is_short || random.bool()).then(|| random.u64(..4));
        let bin = Bin::new(capacity.into()).with_cost(cost.into()).with_count(count);
        if groups > 0 && random.u8(..3) == 0 {
            bin.with_group(GROUPS[random.usize(..groups)])
        } else {
            bin
        }
    };
    let bins: Vec<Bin> = (0..1 + seed % 4).map(bin).collect();
    let (mut items, mut names, mut left) = (Vec::new(), Vec::new(), random.u64(1..=9));
    while left > 0 {
        let count = random.u64(1..=left.min(3));
        let penalty = (has_penalties && random.u8(..4) > 0).then(|| random.u64(..top).into());
        items.push(
            Item::new(random.u64(..=top * 2 / 3).into()).with_count(count).with_penalty(penalty),
        );
        names.extend((groups > 0).then(|| GROUPS[random.usize(..groups)]));
        left -= count;
    }
    Instance::with_bins(bins)
        .items(items)
        .groups(names.into_iter().collect())
        .max_items((random.u8(..3) == 0).then(|| random.u64(1..4)))
        .kerf([0, 0, 1, 2][random.usize(..4)].into())
        .round_up((random.u8(..6) == 0).then(|| 3.into()))
        .keep_offcuts(random.bool().then(|| (top / 5).into()))
        .oversize(Oversize::Skip)
        .build()
        .unwrap()
}

fn whole(value: &Quantity) -> u64 {
    value.to_u64().unwrap()
}

/// The least unplaced size, where an item of size zero counts a little, and the least cost with it.
fn brute_force(instance: &Instance) -> (u64, u64) {
    let rows = instance.items().iter().enumerate();
    let copies: Vec<usize> = rows.flat_map(|(row, it)| vec![row; it.count() as usize]).collect();
    let members =
        |set: usize| (0..copies.len()).filter(move |it| set >> it & 1 == 1).map(|it| copies[it]);
    let sets = 1usize << copies.len();
    let slots = |set| members(set).map(|row| Slot::new(row, 1)).collect::<Vec<_>>();
    let loads: Vec<Quantity> = (0..sets).map(|set| instance.load(&slots(set))).collect();
    let mut least = vec![None::<u64>; sets];
    least[0] = Some(0);
    for (index, bin) in instance.bins().iter().enumerate() {
        let holds = |set: usize| {
            let group = members(set).next().and_then(|row| instance.groups().of(row));
            loads[set] <= *bin.capacity()
                && u64::from(set.count_ones()) <= instance.max_items().unwrap_or(u64::MAX)
                && members(set).all(|row| instance.groups().of(row) == group)
                && group.is_none_or(|group| instance.serves(index, group))
        };
        let holding: Vec<usize> = (1..sets).filter(|&set| holds(set)).collect();
        for _ in 0..bin.count().unwrap_or(copies.len() as u64) {
            for set in (0..sets).rev() {
                let parts = holding.iter().filter(|&&part| part & set == part);
                let costs = parts.filter_map(|part| Some(least[set ^ part]? + whole(bin.cost())));
                least[set] = costs.chain(least[set]).min();
            }
        }
    }
    let outcome = |(set, cost): (usize, Option<u64>)| {
        let left = members(!set).map(|row| &instance.items()[row]);
        let mandatory =
            left.clone().filter(|it| it.penalty().is_none() && !instance.is_oversize(it));
        let penalties: u64 = left.filter_map(Item::penalty).map(whole).sum();
        Some((mandatory.map(|it| whole(it.size()).max(1)).sum(), cost? + penalties))
    };
    least.into_iter().enumerate().filter_map(outcome).min().unwrap()
}

#[test]
fn auto_agrees_with_brute_force_and_greedy_claims_nothing_false() {
    let rounds = std::env::var("STOCK_ROUNDS").map_or(1500, |it| it.parse().unwrap());
    let (mut infeasible, mut searched) = (0, 0);
    for seed in 0..rounds {
        let instance = random_instance(seed);
        let (unplaced, optimum) = brute_force(&instance);
        let [auto, greedy] =
            [Method::Auto, Method::Greedy].map(|it| solved(&instance, &options(it)));
        let context = format!("seed {seed}: {instance:?}\n{auto:?}");
        if unplaced > 0 {
            assert_eq!(auto.status, Status::Infeasible, "{context}");
            assert!(!greedy.packing.unplaced.is_empty(), "{context}");
            // With a kerf each item counts with it, and groups that share bins are served in turn.
            if instance.kerf().is_zero() && instance.groups().names().len() < 2 {
                let size = |it: &Slot| whole(instance.items()[it.item].size()).max(1) * it.count;
                let has_dust = instance.items().iter().any(|it| it.size().is_zero());
                assert!(
                    has_dust || auto.packing.unplaced.iter().map(size).sum::<u64>() == unplaced,
                    "{context}"
                );
            }
        } else {
            assert_eq!((auto.status, whole(&auto.cost)), (Status::Optimal, optimum), "{context}");
            assert!(
                greedy.status != Status::Infeasible && whole(&greedy.lower_bound) <= optimum,
                "{context}"
            );
        }
        infeasible += u64::from(unplaced > 0);
        searched += u64::from(auto.proof == Proof::Search);
    }
    assert!(infeasible > rounds / 10 && infeasible < rounds * 3 / 4 && searched > rounds / 20);
}

/// Whatever is done to a certificate, what `check` accepts is true.
#[test]
fn no_damaged_certificate_proves_what_is_false() {
    let mut refuted = 0;
    for seed in 0..400 {
        let (instance, random) = (random_instance(seed), &mut Rng::with_seed(seed));
        let (0, optimum) = brute_force(&instance) else { continue };
        let solution = solved(&instance, &options(Method::Auto));
        for _ in 0..30 {
            let mut certificate = solution.certificate.clone();
            let part = certificate.groups.len().checked_sub(random.usize(1..3));
            let prices = match part {
                Some(part) => &mut certificate.groups[part].prices,
                None => &mut certificate.prices,
            };
            let mut change = |value: &mut u64| {
                *value = [0, *value, *value + 1, *value * 2, *value / 2][random.usize(..5)]
            };
            prices.steps.iter_mut().for_each(|step| change(&mut step.price));
            [&mut prices.volume_price, &mut prices.item_price, &mut prices.bin_price]
                .into_iter()
                .for_each(&mut change);
            prices.rate.iter_mut().for_each(|rate| change(&mut rate.price));
            certificate.bound = Quantity::ZERO;
            certificate.groups.iter_mut().for_each(|it| it.bound = Quantity::ZERO);

            let mut forged = with_nothing_placed(&instance, &solution);
            forged.certificate = certificate;
            let proved = check(&instance, &forged);
            assert!(
                proved.as_ref().is_err() || proved.as_ref().is_ok_and(|it| *it <= optimum.into()),
                "seed {seed}"
            );
            refuted += u64::from(proved.is_err());
            forged.status = Status::Infeasible;
            assert!(check(&instance, &forged).is_err(), "seed {seed}");
        }
    }
    assert!(refuted > 500);
}

fn with_nothing_placed(instance: &Instance, solution: &Solution) -> Solution {
    let mut packing = solution.packing.clone();
    let can_run_short = !instance.bins()[instance.largest_bin()].is_always_available();
    for pattern in packing.patterns.extract_if(.., |_| can_run_short).collect::<Vec<_>>() {
        for slot in pattern.items {
            let is_optional = instance.items()[slot.item].penalty().is_some();
            let list = if is_optional { &mut packing.rejected } else { &mut packing.unplaced };
            list.push(Slot::new(slot.item, slot.count * pattern.repeat));
        }
    }
    let cost = instance.cost(&packing);
    let mut forged =
        Solution::new(packing, cost, Quantity::ZERO, solution.certificate.clone(), solution.stop);
    forged.proof = Proof::Certificate;
    forged
}

fn bin(capacity: u64, cost: &str, count: impl Into<Option<u64>>) -> Bin {
    Bin::new(capacity.into()).with_cost(number(cost)).with_count(count)
}

fn items(rows: &[(u64, u64)]) -> Vec<Item> {
    rows.iter().map(|&(size, count)| Item::new(size.into()).with_count(count)).collect()
}

#[test]
fn false_claims_about_the_stock_are_refuted_by_name() {
    let with_count = |count| {
        let bins = [bin(100, "10", count), bin(50, "4", None)];
        Instance::with_bins(bins)
            .items(items(&[(60, 3), (45, 1)]))
            .keep_offcuts(Quantity::from(30))
            .build()
            .unwrap()
    };
    let (enough, short) = (with_count(3), with_count(2));
    let [complete, partial] = [&enough, &short].map(|it| solved(it, &options(Method::Auto)));
    assert_eq!((&complete.cost, complete.offcuts.len()), (&34.into(), 1));
    assert_eq!((partial.status, partial.proof), (Status::Infeasible, Proof::Certificate));
    assert_eq!(
        (&partial.packing.unplaced[..], &partial.cost),
        (&[Slot::new(0, 1)][..], &24.into())
    );
    assert_eq!(partial.certificate.prices.rate, Some(Rate::COSTLESS));

    assert_eq!(check(&short, &complete), Err(Refutation::OutOfStock { bin: 0, used: 3, count: 2 }));
    assert_eq!(check(&enough, &partial), Err(Refutation::InfeasibilityNotProved));
    let damaged = |instance, solution: &Solution, damage: fn(&mut Solution)| {
        let mut solution = solution.clone();
        damage(&mut solution);
        check(instance, &solution).unwrap_err().to_string()
    };
    assert!(damaged(&enough, &complete, |it| it.packing.patterns[0].bin = 1).contains("overfull"));
    assert!(
        damaged(&enough, &complete, |it| it.packing.patterns[0].bin = 2).contains("unknown bin")
    );
    assert!(
        damaged(&enough, &complete, |it| it.offcuts[0].length = 41.into()).contains("wrong offcut")
    );
    assert!(
        damaged(&enough, &complete, |it| it.status = Status::Infeasible).contains("wrong status")
    );
    assert!(
        damaged(&enough, &complete, |it| it.certificate.prices.rate = Some(Rate::new(1, 9)))
            .contains("unlimited kind 1")
    );
    assert!(damaged(&short, &partial, |it| it.status = Status::Feasible).contains("wrong status"));
    assert!(
        damaged(&short, &partial, |it| it.certificate.prices.steps.clear()).contains("not proved")
    );
}

#[test]
fn counts_in_the_trillions_cost_no_time() {
    let many = 10u64.pow(12);
    let bins = [bin(100, "10", None), bin(70, "5", many), bin(30, "0", 7)];
    let instance = Instance::with_bins(bins)
        .items(items(&[(70, 3 * many), (30, 2 * many + 7)]))
        .build()
        .unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!((solution.status, whole(&solution.cost)), (Status::Optimal, 25 * many));

    let instance =
        Instance::with_bins([bin(100, "1", many)]).items(items(&[(51, many + 1)])).build().unwrap();
    let solution = solved(&instance, &options(Method::Greedy));
    assert_eq!(
        (solution.status, &solution.packing.unplaced[..]),
        (Status::Infeasible, &[Slot::new(0, 1)][..])
    );
}

#[test]
fn a_dear_penalty_is_paid_when_the_stock_runs_out() {
    let parcel =
        |size: u64, penalty: u64| Item::new(size.into()).with_penalty(Quantity::from(penalty));
    let parcels = [parcel(9, 500), parcel(5, 300), parcel(5, 300)];
    let instance = Instance::with_bins([bin(10, "1", 1)]).items(parcels).build().unwrap();
    assert_eq!(solved(&instance, &options(Method::Auto)).cost, 501.into());
}

#[test]
fn equal_kinds_are_used_up_in_the_order_given() {
    let bins = [bin(10, "1", 2), bin(4, "9", None), bin(10, "1", 5)];
    let instance = Instance::with_bins(bins).items(items(&[(10, 6)])).build().unwrap();
    let patterns = solved(&instance, &options(Method::Auto)).packing.patterns;
    assert_eq!(patterns.iter().map(|it| (it.bin, it.repeat)).collect::<Vec<_>>(), [(0, 2), (2, 4)]);
}

#[test]
fn waste_is_gathered_into_offcuts_at_the_same_cost() {
    let order = || Instance::builder(100.into()).items(items(&[(45, 4), (27, 4)]));
    let plain = solved(&order().build().unwrap(), &options(Method::Greedy));
    let instance = order().keep_offcuts(Quantity::from(10)).build().unwrap();
    let gathered = solved(&instance, &options(Method::Greedy));
    let kept = gathered
        .offcuts
        .iter()
        .map(|it| whole(&it.length) * gathered.packing.patterns[it.pattern].repeat);
    assert_eq!((&gathered.cost, kept.sum::<u64>()), (&plain.cost, 10));

    let instance =
        Instance::builder(100.into()).items(items(&[(60, 1), (55, 1), (23, 1), (20, 1), (20, 1)]));
    let solution =
        solved(&instance.keep_offcuts(Quantity::from(21)).build().unwrap(), &options(Method::Auto));
    assert_eq!(solution.offcuts.iter().map(|it| whole(&it.length)).collect::<Vec<_>>(), [22]);
}

#[test]
fn what_cannot_work_is_refused_by_name() {
    let stock = || Instance::with_bins([bin(10, "1", 2)]);
    let instance = stock().items(items(&[(5, 1)])).build().unwrap();
    assert_eq!(windowpack::solve(&instance, &options(Method::Scheme)), Err(Error::SchemeWithStock));
    assert_eq!(Instance::with_bins([]).build(), Err(InstanceError::NoBins));
    let own_bin = stock().items(items(&[(11, 1)])).oversize(Oversize::OwnBin);
    assert_eq!(own_bin.build(), Err(InstanceError::NoOwnBin { item: 0 }));
    let kept = GROUPS.map(|group| bin(10, "1", None).with_group(group));
    assert_eq!(
        Instance::with_bins(kept).items(items(&[(5, 1)])).build(),
        Err(InstanceError::ItemsWithoutGroups)
    );
}
