//! A leaf's search, against trying every bin.

use windowpack_core::internal::LeafPrices;

use super::case::{Case, Type};
use super::contents::overpriced_kind;
use super::model::{Kind, Model};
use crate::ties::{Label, Ties};

#[test]
fn it_agrees_with_trying_every_bin() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..6000 {
        let scale = [1, 997, 1 << 40][round % 3];
        let (resources, max_items) = ([0, 2, 3][round / 3 % 3], random.u64(1..9));
        let mut sized = |range: std::ops::Range<u64>| {
            let sizes: Box<[u64]> = (0..resources).map(|_| random.u64(range.clone())).collect();
            (if resources == 0 { random.u64(range) } else { sizes.iter().sum() }, sizes)
        };
        let (capacity, capacities) = sized(20 * scale..40 * scale);
        let sizes: Vec<_> = (0..5).map(|_| sized(0..20 * scale)).collect();
        let weights = vec![(0..resources).map(|_| random.u64(..3) << random.u32(28..34)).collect()];
        let mosts = [random.u64(1..4), random.u64(2..5)];
        let of_type = |(size, sizes)| {
            let (places, count) = (random.u64(1..3), random.u64(1..4));
            let tags = Vec::from_iter(random.usize(..4).checked_sub(2).map(|it| (1, it)));
            let labels = mosts.map(|most| {
                let own =
                    (0..3).filter(|_| round % 2 == 1 && random.u8(..3) == 0).collect::<Vec<_>>();
                Vec::from_iter(own.into_iter().map(|it| Label {
                    key: (0, it),
                    most,
                    copies: random.u64(1..3),
                }))
            });
            let ties = Ties { places, shuns: tags.clone(), tags, labels, ..Ties::default() }.into();
            Type { size, sizes, ties, count, tiers: Vec::new() }
        };
        let mut case = Case::new(sizes.into_iter().map(of_type).collect());
        let (a, b) = (random.usize(..5), random.usize(..5));
        case.conflicts.extend([(a, b), (b, a)]);
        let members: Vec<_> = (0..3).map(|_| (random.usize(..5), random.u64(1..3))).collect();
        let (items, charge): (Vec<u64>, _) =
            ((0..5).map(|_| random.u64(..50)).collect(), random.u64(..30));

        let worth = |code: u64| {
            let copies = |it: usize| code >> (2 * it) & 3;
            let total =
                |of: &dyn Fn(usize) -> u64| (0..5).map(|it| of(it) * copies(it)).sum::<u64>();
            let with = |at: usize, label: usize| {
                total(&|it| {
                    case.types[it].ties.labels[at]
                        .iter()
                        .filter(|it| it.key.1 == label)
                        .map(|it| it.copies)
                        .sum()
                })
            };
            let fits = (0..5).all(|it| copies(it) <= case.types[it].count)
                && total(&|it| case.types[it].size) <= capacity
                && (0..resources).all(|at| total(&|it| case.types[it].sizes[at]) <= capacities[at])
                && total(&|it| case.types[it].ties.places) <= max_items
                && (0..2)
                    .all(|tag| total(&|it| u64::from(case.types[it].ties.tags == [(1, tag)])) <= 1)
                && (0..3).filter(|&label| with(0, label) > 0).count() as u64 <= mosts[0]
                && (0..3).all(|label| with(1, label) <= mosts[1])
                && (copies(a) <= u64::from(a == b) || copies(b) == 0);
            let weight: u64 = members.iter().map(|it| it.1 * copies(it.0)).sum();
            fits.then(|| total(&|it| items[it]).saturating_sub(weight / 2 * charge))
        };
        let dearest = (0..1024).filter_map(worth).max().unwrap();
        let model = Model {
            kinds: vec![Kind { capacity, capacities, offers: Vec::new(), cost: 1, count: None }],
            max_items,
            target: 1,
        };
        let verdict = |dearest| {
            let (items, cuts) = (items.clone(), vec![(charge, members.clone())]);
            let prices = LeafPrices {
                items,
                dearest: vec![dearest],
                cuts,
                limits: Vec::new(),
                weights: weights.clone(),
            };
            overpriced_kind(&model, &case, &prices, &mut (round as u32 % 4))
        };
        assert_eq!(verdict(dearest), Ok(None));
        assert!(dearest == 0 || verdict(dearest - 1) == Ok(Some(0)));
    }
}
