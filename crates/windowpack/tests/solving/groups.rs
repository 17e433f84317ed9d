//! Groups, and sizes that are rounded up.

use std::sync::{Arc, Mutex};

use windowpack::{Bin, Cancel, Refutation, Slot, Solution, Status, Stop, check};
use windowpack::{Groups, Instance, InstanceError, Item, Method, Options, Oversize, Quantity};

use crate::support::{METHODS, number, options, planted, solved, with_sizes};

fn oak_and_steel() -> Instance {
    let groups = ["Oak", "steel", " oak ", "STEEL"].into_iter().collect();
    with_sizes(10, [6, 4, 6, 4]).groups(groups).build().unwrap()
}

#[test]
fn groups_cost_what_they_cost_alone() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let item = |_| {
            let item = Item::new(random.u64(0..120).into()).with_count(random.u64(0..4));
            (
                item.with_penalty((random.u8(..3) == 0).then(|| random.u64(0..12).into())),
                random.usize(..4),
            )
        };
        let rows: Vec<(Item, usize)> = (0..24).map(item).collect();
        let rules = Instance::builder(100.into()).bin_cost(10.into()).kerf(1.into());
        let rules = rules.oversize(if seed % 2 == 0 { Oversize::Skip } else { Oversize::OwnBin });
        let alone = |group: usize| {
            let items = rows.iter().filter(|row| row.1 == group).map(|row| row.0.clone());
            solved(&rules.clone().items(items).build().unwrap(), &options(Method::Auto)).cost
        };
        let optimum = (0..4).map(alone).fold(Quantity::ZERO, |sum, cost| &sum + &cost);
        let groups = rows.iter().map(|row| row.1.to_string()).collect();
        let instance =
            rules.items(rows.into_iter().map(|row| row.0)).groups(groups).build().unwrap();
        for method in METHODS {
            let solution = solved(&instance, &options(method));
            assert!(solution.lower_bound <= optimum && optimum <= solution.cost, "seed {seed}");
            assert!(method != Method::Auto || solution.status == Status::Optimal, "seed {seed}");
            assert_eq!(solution.scheme.is_some(), method == Method::Scheme);
        }
    }
}

#[test]
fn case_and_outer_spaces_do_not_separate_groups() {
    let solution = solved(&oak_and_steel(), &options(Method::Auto));
    let parts: Vec<_> = solution.groups.iter().map(|it| (it.name.as_str(), it.bin_count)).collect();
    assert_eq!(parts, [("Oak", 2), ("steel", 1)]);
    assert_eq!(
        ["Fuß", "FUSS", "ДУБ", "дуб"].into_iter().collect::<Groups>().names(),
        ["Fuß", "ДУБ"]
    );

    let sizes = with_sizes(10, [6, 4]);
    let single = sizes.clone().groups(["a", "A"].into_iter().collect()).build().unwrap();
    assert_eq!(solved(&single, &options(Method::Auto)).groups.len(), 1);
    let ungrouped = solved(&sizes.clone().build().unwrap(), &options(Method::Auto));
    assert_eq!(check(&single, &ungrouped), Ok(1.into()));
    let error = sizes.groups(["a"].into_iter().collect()).build();
    assert_eq!(error, Err(InstanceError::WrongGroupCount { items: 2, grouped: 1 }));
}

#[test]
fn every_false_claim_about_groups_is_refuted() {
    let instance = oak_and_steel();
    let solution = solved(&instance, &options(Method::Auto));
    type Damage = fn(&mut Solution);
    let cases: [(Damage, &str); 9] = [
        (
            |it| {
                let steel = it.packing.patterns.pop().unwrap().items;
                it.packing
                    .patterns
                    .iter_mut()
                    .zip(steel)
                    .for_each(|(bin, slot)| bin.items.push(slot));
            },
            r#"pattern 0 holds items of "Oak" and of "steel""#,
        ),
        (|it| it.groups.truncate(1), "the solution has 1, but the instance has 2"),
        (|it| it.groups[1].name = "pine".into(), "wrong name"),
        (|it| it.groups[1].patterns = vec![0], "wrong patterns"),
        (|it| it.groups[0].bin_count = 1, "wrong bin count for the group"),
        (|it| it.groups[0].cost = 3.into(), "wrong cost for the group"),
        (|it| it.groups[1].lower_bound = 2.into(), "wrong lower bound"),
        (|it| it.certificate.groups.swap(0, 1), "certificate"),
        (|it| it.certificate.groups.truncate(1), "the solution has 1"),
    ];
    for (damage, reason) in cases {
        let mut damaged = solution.clone();
        damage(&mut damaged);
        let refutation = check(&instance, &damaged).unwrap_err().to_string();
        assert!(refutation.contains(reason), "{refutation}");
    }
    let ungrouped = with_sizes(10, [6, 4, 6, 4]).build().unwrap();
    assert!(matches!(check(&ungrouped, &solution), Err(Refutation::WrongGroupCount { .. })));
}

#[test]
fn a_hard_group_starves_no_other_and_the_observer_sees_totals() {
    let mut random = fastrand::Rng::with_seed(1);
    let hard = (0..5000).map(|_| (random.u64(250_000_000..500_000_000), 0));
    let easy = (1..4).flat_map(|group| {
        planted(group, 1000, 20, 3, 0.6).into_iter().map(move |it| (it * 1_000_000, group))
    });
    let (sizes, groups): (Vec<u64>, Vec<u64>) = hard.chain(easy).unzip();
    let instance =
        with_sizes(1_000_000_000, sizes).groups(groups.iter().map(u64::to_string).collect());
    let (instance, seen) = (instance.build().unwrap(), Arc::new(Mutex::new(Vec::new())));
    let log = seen.clone();
    let limited = Options::default().work_limit(400_000_000);
    let solution = solved(
        &instance,
        &limited.clone().threads(2).observer(move |it| log.lock().unwrap().push(it.cost.clone())),
    );
    assert_eq!(solution.stop, Stop::WorkLimit);
    assert!(solution.groups[1..].iter().all(|group| group.bin_count == 20));
    assert!(
        solved(&instance, &options(Method::Greedy)).groups[1..].iter().any(|it| it.bin_count > 20)
    );
    assert_eq!(solved(&instance, &limited.threads(1)), solution);
    let seen = seen.lock().unwrap();
    assert_eq!(
        (seen.first(), seen.last()),
        (solution.first_fit_cost.as_ref(), Some(&solution.cost))
    );
}

#[test]
fn sizes_count_as_the_next_multiple() {
    let sizes = ["0", "1", "2048", "2048.5", "1e30"].map(|size| Item::new(number(size)));
    let builder = Instance::builder(4096.into()).items(sizes).oversize(Oversize::Skip);
    let instance = builder.clone().round_up(number("2048")).build().unwrap();
    let counted: Vec<String> = instance.items().iter().map(|it| it.size().to_string()).collect();
    assert_eq!(counted[..4], ["0", "2048", "2048", "4096"]);
    assert_eq!((instance.items()[4].size(), instance.stated_size(1)), (&number("1e30"), &1.into()));
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!((solution.bin_count, solution.packing.skipped), (2, vec![Slot::new(4, 1)]));

    let thirds = with_sizes(9, [1]).round_up(number("2/3")).build().unwrap();
    assert_eq!(thirds.items()[0].size(), &number("4/3"));
    assert_eq!(builder.round_up(Quantity::ZERO).build(), Err(InstanceError::ZeroRoundUp));
}

/// So many `groups` of six pieces, beside new bars and five offcuts for each group.
fn at_one_rack(groups: u64) -> Instance {
    let random = &mut fastrand::Rng::with_seed(1);
    let offcut = |_| Bin::new(random.u64(300..5000).into()).with_cost(0.into()).with_count(1);
    let bins: Vec<Bin> = (0..5 * groups).map(offcut).collect();
    Instance::with_bins(bins.into_iter().chain([Bin::new(6000.into())]))
        .items((0..6 * groups).map(|_| Item::new(random.u64(2000..4000).into())))
        .groups((0..6 * groups).map(|item| (item / 6).to_string()).collect())
        .build()
        .unwrap()
}

#[test]
fn a_run_that_ends_early_solves_no_group_with_the_whole_rack() {
    let (instance, cancel) = (at_one_rack(400), Cancel::default());
    cancel.cancel();
    for (options, stop) in [
        (Options::default().cancel(cancel), Stop::Cancelled),
        (Options::default().time_limit(std::time::Duration::ZERO), Stop::TimeLimit),
        (Options::default().work_limit(50_000_000), Stop::WorkLimit),
    ] {
        let solution = solved(&instance, &options);
        assert_eq!((solution.stop, solution.certificate.groups.len()), (stop, 0));
        let offcuts = solution.packing.patterns.iter().filter(|it| it.bin < 2000).count();
        assert!(offcuts > 300 && !solution.lower_bound.is_zero(), "{offcuts}");
    }
}

#[test]
fn groups_at_one_rack_can_be_stopped_anywhere() {
    let instance = at_one_rack(4);
    let stops =
        (0..60).map(|step| solved(&instance, &Options::default().work_limit(step * step * 10_000)));
    let certified: Vec<usize> = stops.map(|it| it.certificate.groups.len()).collect();
    assert!(certified.contains(&0) && certified.contains(&4), "{certified:?}");
}

#[test]
fn groups_at_one_rack_come_within_a_bar_of_the_bound() {
    let bar = Bin::new(6000.into()).with_cost(1.into());
    let own_bars = (0..20).map(|order| bar.clone().with_group(format!("order {order}"))).collect();
    for bars in [own_bars, vec![bar]] {
        let mut random = fastrand::Rng::with_seed(1);
        let offcut = |_| Bin::new(random.u64(300..5000).into()).with_cost(0.into()).with_count(1);
        let stock = Vec::from_iter((0..100).map(offcut).chain(bars));
        let items = (0..700).map(|_| Item::new(random.u64(200..2800).into()));
        let groups = (0..700).map(|it| format!("order {}", it / 35)).collect();
        let instance = Instance::with_bins(stock).items(items).groups(groups).build().unwrap();
        let solution = solved(&instance, &options(Method::Auto).work_limit(1_500_000_000));
        assert!(solution.cost <= &solution.lower_bound + &1.into(), "{}", solution.cost);
    }
}
