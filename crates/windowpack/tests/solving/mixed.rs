//! Jobs that mix the rules, with many items in a bin.

use std::sync::{Arc, Mutex};

use fastrand::Rng;
use windowpack::{Bin, Instance, InstanceBuilder, Item, Method, Phase, Status};

use crate::support::{options, solved};

/// `count` sizes that add up to `whole`.
fn parts(random: &mut Rng, whole: u64, count: usize) -> Vec<u64> {
    let mut cuts: Vec<u64> = (1..count).map(|_| random.u64(..whole)).chain([0, whole]).collect();
    cuts.sort_unstable();
    cuts.windows(2).map(|it| it[1] - it[0]).collect()
}

/// Twelve items that fill each of `rooms` in every resource. Item i belongs into bin i / 12.
fn planted(random: &mut Rng, rooms: &[u64], resources: usize) -> Vec<Item> {
    let bin = |&room: &u64| {
        let columns: Vec<_> = (0..resources).map(|_| parts(random, room, 12)).collect();
        Vec::from_iter((0..12).map(|at| Item::of_sizes(columns.iter().map(|it| it[at].into()))))
    };
    rooms.iter().flat_map(bin).collect()
}

/// Conflicts between so many in a hundred of the pairs that the planted bins keep apart.
fn clashing(random: &mut Rng, builder: InstanceBuilder, items: usize, percent: u8) -> Instance {
    let pairs = (0..items).flat_map(|a| (0..a / 12 * 12).map(move |b| (a, b)));
    builder.conflicts(Vec::from_iter(pairs.filter(|_| random.u8(..100) < percent))).build().unwrap()
}

fn kind(room: u64, resources: usize, cost: u64) -> Bin {
    Bin::of_capacities(vec![room.into(); resources]).with_cost(cost.into())
}

/// Six bins, whose planted items are dear to reject. The other items are cheap, and so large that each would
/// put out one of those. Returns the optimum too.
fn short_fleet(random: &mut Rng) -> (Instance, u64) {
    let mut items = planted(random, &[1000, 1000, 1000, 1000, 600, 600], 2);
    items = items.into_iter().map(|it| it.with_penalty(Some(90.into()))).collect();
    let others = (0..30).map(|_| Item::of_sizes([0; 2].map(|_| random.u64(200..300).into())));
    items.extend(others.map(|it| it.with_penalty(Some(40.into()))));
    let stock = [kind(1030, 2, 100).with_count(4), kind(630, 2, 70).with_count(2)];
    (clashing(random, Instance::with_bins(stock).items(items), 72, 10), 540 + 30 * 40)
}

fn local_search_alone(instance: &Instance) -> windowpack::Solution {
    let options = options(Method::Auto).without(Phase::ColumnGeneration);
    solved(instance, &options.work_limit(300_000_000))
}

#[test]
fn local_search_chooses_what_to_reject() {
    for seed in 0..3 {
        let (instance, optimum) = short_fleet(&mut Rng::with_seed(seed));
        assert!(solved(&instance, &options(Method::Greedy)).cost > optimum.into());
        assert!(local_search_alone(&instance).cost <= optimum.into(), "seed {seed}");
    }
}

#[test]
fn local_search_chooses_the_kinds() {
    for seed in 0..3 {
        let random = &mut Rng::with_seed(seed);
        let items = planted(random, &[1000, 1000, 700, 700, 700, 400], 3);
        let stock = [kind(1020, 3, 102), kind(714, 3, 72), kind(408, 3, 42)];
        let instance = clashing(random, Instance::with_bins(stock).items(items), 72, 5);
        assert!(solved(&instance, &options(Method::Greedy)).cost > 462.into());
        assert!(local_search_alone(&instance).cost <= 462.into(), "seed {seed}");
    }
}

#[test]
fn local_search_finds_a_hidden_colouring() {
    let random = &mut Rng::with_seed(1);
    let items = Vec::from_iter((0..144).map(|_| Item::new(random.u64(1..50).into())));
    let instance = clashing(random, Instance::builder(1000.into()).items(items), 144, 60);
    assert!(solved(&instance, &options(Method::Greedy)).cost > 14.into());
    assert_eq!(local_search_alone(&instance).cost, 12.into());
}

/// It has too many items to be searched at once, and a program that outlasts several rounds.
#[test]
fn rounds_and_samples_give_one_result_on_any_number_of_threads() {
    let random = &mut Rng::with_seed(1);
    let mut item = |_| {
        let sizes = [0; 3].map(|_| random.u64(20..200).into());
        Item::of_sizes(sizes).with_count(6).with_penalty(Some(random.u64(10..50).into()))
    };
    let items = Vec::from_iter((0..250).map(&mut item));
    let stock = [kind(1000, 3, 100).with_count(80), kind(600, 3, 70).with_count(60)];
    let instance = clashing(random, Instance::with_bins(stock).items(items), 250, 5);
    let on = |threads| {
        solved(&instance, &options(Method::Auto).work_limit(1_200_000_000).threads(threads))
    };
    let alone = on(1);
    assert!(alone.status == Status::Feasible && alone.gap() < 0.03, "{}", alone.gap());
    assert_eq!(alone, on(2));
}

#[test]
fn many_kinds_get_a_bound_that_the_checker_confirms() {
    let random = &mut Rng::with_seed(1);
    let pod = |_| {
        let sizes = [random.u64(1000..16_000), random.u64(2000..64_000), random.u64(..2)];
        Item::of_sizes(sizes.map(Into::into)).with_count(random.u64(1..80))
    };
    let pods = Vec::from_iter((0..50).map(pod));
    let machine = |_| {
        let cores = 8 << random.u64(..5);
        let (memory, gpus) = (cores << random.u64(1..4), cores / 16 * random.u64(..2));
        let cost = (30 * cores + 4 * memory + 500 * gpus) * random.u64(100..130);
        let capacities = [1000 * cores - 370, 950 * memory, gpus];
        Bin::of_capacities(capacities.map(Into::into)).with_cost(cost.into())
    };
    let instance = Instance::with_bins(Vec::from_iter((0..60).map(machine))).items(pods);
    let options = options(Method::Auto).work_limit(1_000_000_000);
    let solution = solved(&instance.build().unwrap(), &options);
    assert!(solution.certificate.bound.to_f64() > 0.99 * solution.cost.to_f64());
}

#[test]
fn sixty_four_resources_are_solved_and_proved() {
    let items = planted(&mut Rng::with_seed(1), &[1000; 4], 64);
    let instance = Instance::with_capacities(vec![1300.into(); 64]).items(items).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!((solution.status, solution.cost), (Status::Optimal, 4.into()));
}

#[test]
fn groups_give_one_result_on_any_number_of_threads_and_report_on_the_callers() {
    let items = planted(&mut Rng::with_seed(1), &[1000; 30], 4);
    let groups = (0..items.len()).map(|it| format!("group {}", it / 72)).collect();
    let instance = Instance::with_capacities(vec![1030.into(); 4]).items(items).groups(groups);
    let (instance, seen) = (instance.build().unwrap(), Arc::new(Mutex::new(Vec::new())));
    let on = |threads| {
        let seen = seen.clone();
        let options = options(Method::Auto).work_limit(60_000_000).threads(threads);
        let note = move |_: &_| seen.lock().unwrap().push(std::thread::current().id());
        solved(&instance, &options.observer(note))
    };
    let alone = on(1);
    assert!(alone.cost < solved(&instance, &options(Method::Greedy)).cost, "{}", alone.cost);
    assert_eq!([on(2), on(8)], [alone.clone(), alone]);
    let seen = seen.lock().unwrap();
    assert!(!seen.is_empty() && seen.iter().all(|&it| it == std::thread::current().id()));
}
