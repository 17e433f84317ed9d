//! Stopping early, repeatability, and many sizes.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use windowpack::{Cancel, Gap, Instance, Item, Method, Options, Quantity, Status, Stop};

use crate::support::{options, planted, solved, with_sizes};

/// Too many distinct sizes for an exact program, and out of the heuristics' reach.
fn triples(bins: usize) -> Instance {
    let mut random = fastrand::Rng::with_seed(1);
    let sizes = planted(1, 1_000_000_000, bins, 3, 0.5)
        .into_iter()
        .map(|size| size - random.u64(..100_000));
    with_sizes(1_000_000_000, sizes).max_items(3).build().unwrap()
}

#[test]
fn every_limit_returns_no_worse_than_greedy_and_says_why() {
    let instance = triples(400);
    let greedy = solved(&instance, &options(Method::Greedy));
    let limits = [
        (Options::default().work_limit(0), Stop::WorkLimit),
        (options(Method::Auto).gap(Gap::new(0.01).unwrap()), Stop::Gap),
        (options(Method::Scheme).work_limit(0), Stop::WorkLimit),
    ];
    for ((options, stop), is_fallback) in limits.into_iter().zip([false, false, true]) {
        let solution = solved(&instance, &options);
        assert_eq!((solution.stop, solution.status), (stop, Status::Feasible));
        assert_eq!(solution.is_fallback, is_fallback);
        assert!(solution.cost <= greedy.cost && solution.scheme.is_none());
        assert!(stop != Stop::Gap || solution.gap() <= 0.01);
    }
    let hurried = solved(&instance, &Options::default().time_limit(Duration::ZERO));
    assert!(hurried.stop == Stop::TimeLimit && Some(hurried.cost) <= hurried.first_fit_cost);
}

/// Ctrl-C can come at any moment, and a work limit reaches the same code repeatably.
#[test]
fn a_grid_that_is_stopped_at_any_point_leaves_a_valid_solution() {
    let sizes = (0..6000).map(|index| 250_000_000 + index * index * 7919 % 250_000_000);
    let instance = with_sizes(1_000_000_000, sizes).build().unwrap();
    for work in (0..120).map(|step| (1e6 * 1.04f64.powi(step)) as u64) {
        assert_eq!(solved(&instance, &Options::default().work_limit(work)).stop, Stop::WorkLimit);
    }
}

#[test]
fn an_observer_sees_only_improvements_and_can_cancel() {
    let (cancel, seen) = (Cancel::default(), Arc::new(Mutex::new(Vec::new())));
    let (trigger, log) = (cancel.clone(), seen.clone());
    let options =
        Options::default().work_limit(60_000_000_000).cancel(cancel).observer(move |progress| {
            let mut log = log.lock().unwrap();
            log.push(progress.clone());
            if progress.cost < log[0].cost {
                trigger.cancel();
            }
        });
    let solution = solved(&triples(1500), &options);
    let seen = seen.lock().unwrap();
    assert_eq!(solution.stop, Stop::Cancelled);
    assert!(seen.is_sorted_by(|a, b| a.cost >= b.cost && a.lower_bound <= b.lower_bound));
    assert!(seen[0].cost > solution.cost && seen.last().unwrap().cost == solution.cost);
}

#[test]
fn concurrent_solves_agree_on_any_number_of_threads() {
    let tight = |seed| with_sizes(1000, planted(seed, 1000, 40, 3, 0.6)).build().unwrap();
    for instance in (0..6).map(tight).chain([triples(60), triples(1200)]) {
        let instance = &instance;
        let solve = |threads| {
            move || {
                solved(
                    instance,
                    &options(Method::Auto).work_limit(150_000_000).seed(7).threads(threads),
                )
            }
        };
        let [one, two, many] = std::thread::scope(|scope| {
            [1, 2, 8].map(|threads| scope.spawn(solve(threads))).map(|it| it.join().unwrap())
        });
        assert!(one == two && two == many);
    }
}

#[test]
fn many_sizes_get_a_small_certified_gap_where_volume_and_count_prove_little() {
    let mut random = fastrand::Rng::with_seed(1);
    let awkward: Vec<u64> = (0..9000).map(|_| random.u64(260_000..520_000)).collect();
    let heavy_tailed: Vec<u64> =
        (0..9000)
            .map(|index| {
                if index % 9 == 0 { random.u64(940_000..1_000_000) } else { random.u64(1..30_000) }
            })
            .collect();
    let optional = awkward.iter().chain(&heavy_tailed[..450]).map(|&size| {
        Item::new(size.into()).with_penalty(Quantity::from(size * random.u64(70..170)))
    });
    let builders = [
        with_sizes(1_000_000, awkward.clone()),
        with_sizes(1_000_000, heavy_tailed.clone()).max_items(9),
        Instance::builder(1_000_000.into()).items(optional).bin_cost(100_000_000.into()),
    ];
    for (index, instance) in builders.map(|builder| builder.build().unwrap()).iter().enumerate() {
        let solution = solved(
            instance,
            &options(Method::Auto).work_limit(20_000_000_000).gap(Gap::new(0.006).unwrap()),
        );
        let simple_bound = solved(instance, &options(Method::Greedy)).lower_bound;
        assert!(
            solution.certificate.bound.share_of(&solution.cost) >= 0.994,
            "case {index}: {}",
            solution.gap()
        );
        assert!(simple_bound.share_of(&solution.cost) < 0.99, "case {index}");
    }
}
