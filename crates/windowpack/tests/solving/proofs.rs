//! Proofs of exact search: each kind of damage is refuted, and no damage proves anything false.

use std::sync::Arc;

use fastrand::Rng;
use windowpack::{Bin, Instance, Item, Method, Proof, Quantity, Refutation, SearchProof, Status};
use windowpack::{Solution, check, check_strictly, solve};
use windowpack_core::internal::{Claim, LeafPrices, ProofNode, Split, Total};

use crate::support::{above_the_program, options, with_sizes};

fn claim(units: u128) -> ProofNode {
    ProofNode::Claim(Claim::Cost { units, size_unit: 1.into(), cost_unit: 1.into() }.into())
}

fn pair(first: usize, second: usize) -> ProofNode {
    ProofNode::Split(Split::Pair(first, second))
}

/// A leaf with at most one cut, at the price 1.
fn leaf(items: &[u64], dearest: u64, cut: &[(usize, u64)]) -> ProofNode {
    let cuts = Vec::from_iter((!cut.is_empty()).then(|| (1, cut.to_vec())));
    let prices =
        LeafPrices { items: items.to_vec(), dearest: vec![dearest], cuts, ..Default::default() };
    ProofNode::Prices(prices.into())
}

/// What `nodes` prove beside a greedy solution.
fn verdict(instance: &Instance, nodes: &[ProofNode]) -> Result<Quantity, String> {
    let mut solution = solve(instance, &options(Method::Greedy)).unwrap();
    solution.search_proof = Some(SearchProof::new(instance.fingerprint(), nodes.to_vec()));
    check_strictly(instance, &solution).map_err(|refutation| refutation.to_string())
}

#[track_caller]
fn assert_fails(instance: &Instance, nodes: &[ProofNode], node: usize, fault: &str) {
    let message = verdict(instance, nodes).unwrap_err();
    assert!(message.contains(&format!("node {node}:")) && message.contains(fault), "{message}");
}

fn with_proof(instance: &Instance) -> Solution {
    solve(instance, &options(Method::Auto).proof(true)).unwrap()
}

fn nodes_of(solution: &mut Solution) -> &mut Vec<ProofNode> {
    &mut solution.search_proof.as_mut().unwrap().nodes
}

#[test]
fn each_kind_of_damage_is_refuted_at_its_node() {
    let instance = with_sizes(9, [5, 4, 3]).build().unwrap();
    let all = [(0, 1), (1, 1), (2, 1)];
    let whole = [claim(2), pair(0, 2), leaf(&[1, 1], 1, &[]), leaf(&[1, 1, 1], 1, &all)];
    assert_eq!(verdict(&instance, &whole), Ok(2.into()));

    assert_fails(&instance, &whole[..3], 1, "missing");
    assert_fails(&instance, &[&whole[..], &whole[3..]].concat(), 4, "ends before");
    assert_fails(&instance, &whole[1..], 0, "a claim must stand here");
    let rejected = ProofNode::Split(Split::Rejected { item: 0, at_most: 0 });
    for (changed, damage, node, fault) in [
        (0, claim(3), 2, "do not prove the bound"),
        (2, leaf(&[2, 1], 1, &[]), 2, "holds more than it states"),
        (2, leaf(&[1, 0], 1, &[]), 2, "do not prove the bound"),
        (2, leaf(&[1, 1], 2, &[]), 2, "do not prove the bound"),
        (2, leaf(&[1], 1, &[]), 2, "each type"),
        (2, leaf(&[u64::MAX, 1], 1, &[]), 2, "out of range"),
        (1, pair(0, 3), 1, "no item of type 3"),
        (1, pair(0, 0), 1, "no item of type 0"),
        (1, rejected, 1, "may be rejected"),
        (3, leaf(&[1, 1, 1], 1, &[]), 3, "holds more than it states"),
        (3, leaf(&[1, 1, 1], 1, &all[..2]), 3, "holds more than it states"),
        (3, leaf(&[1, 1, 1], 1, &[(0, 2), (1, 1), (2, 1)]), 3, "do not prove the bound"),
        (3, leaf(&[1, 1, 1], 1, &[(0, 1), (1, 1), (3, 1)]), 3, "a cut has a type"),
    ] {
        let mut nodes = whole.clone();
        nodes[changed] = damage;
        assert_fails(&instance, &nodes, node, fault);
    }
}

#[test]
fn a_leaf_holds_only_under_its_own_splits() {
    let instance = with_sizes(9, [5, 4, 3]).build().unwrap();
    let below = |split| [claim(2), split, leaf(&[1, 1], 1, &[]), leaf(&[1, 0, 1], 1, &[])];
    assert_eq!(verdict(&instance, &below(pair(0, 2))), Ok(2.into()));
    assert_fails(&instance, &below(pair(0, 1)), 3, "holds more than it states");

    let limits = vec![(1, Total::Bins(1), true)];
    let unset = LeafPrices { items: vec![0; 3], dearest: vec![0], limits, ..Default::default() };
    assert_fails(&instance, &[claim(2), ProofNode::Prices(unset.into())], 1, "no split has set");
}

#[test]
fn a_bin_that_is_not_forced_is_refuted() {
    let forcing = |bin: &[usize], rest| [claim(3), ProofNode::Forced(bin.to_vec()), rest];
    let two = with_sizes(20, [10, 9, 7, 5, 5, 4]).build().unwrap();
    assert_fails(&two, &forcing(&[0, 1], leaf(&[7, 5, 4], 19, &[])), 1, "not exactly full");
    // 7 + 3 fills the gap beside the 10 just as 6 + 4 does.
    let either = with_sizes(20, [10, 7, 6, 5, 4, 3, 3, 2]).build().unwrap();
    assert_fails(&either, &forcing(&[0, 2, 4], leaf(&[1; 4], 1, &[])), 1, "fill the bin as well");
    let limited = with_sizes(20, [10, 9, 7, 5, 5, 4]).max_items(2).build().unwrap();
    assert_fails(&limited, &forcing(&[1, 2, 4], leaf(&[1, 1], 2, &[])), 1, "only their sizes");
}

#[test]
fn a_tree_past_the_limit_on_depth_is_refused_before_any_leaf() {
    let instance = with_sizes(9, [5, 4, 3]).build().unwrap();
    let nodes = [vec![claim(2)], vec![pair(0, 1); 10_000], vec![leaf(&[], 0, &[]); 10_001]];
    assert_fails(&instance, &nodes.concat(), 10_000, "deeper");
}

fn needing_a_tree(seed: u64) -> Instance {
    with_sizes(5_000_000, above_the_program(&mut Rng::with_seed(seed), 1_000_000)).build().unwrap()
}

#[test]
fn a_claim_of_search_needs_the_proof_of_its_own_instance() {
    let instance = needing_a_tree(1);
    let mut solution = with_proof(&instance);
    assert_eq!(check(&instance, &solution), Ok(3.into()));
    assert_eq!(check_strictly(&instance, &solution), Ok(4.into()));

    solution.search_proof = with_proof(&needing_a_tree(2)).search_proof;
    assert_eq!(check_strictly(&instance, &solution), Err(Refutation::ProofOfOtherInstance));
    solution.search_proof.as_mut().unwrap().fingerprint = instance.fingerprint();
    assert!(matches!(check_strictly(&instance, &solution), Err(Refutation::WrongProof { .. })));
    solution.search_proof = None;
    let unproved = Refutation::BoundUnchecked { claimed: 4.into(), proved: 3.into() };
    assert_eq!(check_strictly(&instance, &solution), Err(unproved));
}

/// Full bins of three items, around items that need one bin more than their volume.
#[test]
fn forced_bins_are_steps_of_the_proof() {
    let random = &mut Rng::with_seed(3);
    let mut sizes = above_the_program(random, 200_000);
    for _ in 0..10 {
        let (large, small) = (random.u64(520_000..700_000), random.u64(100_000..150_000));
        sizes.extend([large, small, 1_000_000 - large - small]);
    }
    let instance = with_sizes(1_000_000, sizes).build().unwrap();
    let mut solution = with_proof(&instance);
    assert_eq!(check_strictly(&instance, &solution), Ok(14.into()));
    assert!(nodes_of(&mut solution).iter().any(|it| matches!(it, ProofNode::Forced(_))));
}

/// With penalties, a count limit or several kinds of bin, by turns, and from round 150 with two resources.
fn with_costs(random: &mut Rng, round: u64) -> Instance {
    let resources = if round < 150 { 1 } else { 2 };
    let capacities =
        |first: u64| [first, 150 - first / 2].map(Quantity::from).into_iter().take(resources);
    let bin =
        |capacity: u64, cost: u64| Bin::of_capacities(capacities(capacity)).with_cost(cost.into());
    let bins = [bin(100, 100), bin(70, 77).with_count(2), bin(55, 52).with_count(3)];
    let item = |_| {
        let size = random.u64(18..56);
        let penalty = (round % 3 != 2).then(|| (size + random.u64(..12)).into());
        let further: Vec<u64> = (1..resources).map(|_| random.u64(18..56)).collect();
        Item::of_sizes([size].into_iter().chain(further).map(Quantity::from))
            .with_count(random.u64(1..3))
            .with_penalty(penalty)
    };
    Instance::with_bins(bins[..1 + round as usize % 3].to_vec())
        .items((0..9).map(item))
        .max_items((round % 2 == 1).then_some(3))
        .build()
        .unwrap()
}

fn damage(nodes: &mut [ProofNode], random: &mut Rng) {
    let (index, other) = (random.usize(1..nodes.len()), random.usize(1..nodes.len()));
    let mut change = |value: &mut u64| {
        *value = match random.u8(..6) {
            0 => value.saturating_sub(1 + *value / 50),
            1 => value.saturating_add(1 + *value / 50),
            2 => *value / 2,
            3 => u64::MAX >> random.u32(..4),
            _ => *value,
        }
    };
    match &mut nodes[index] {
        ProofNode::Prices(prices) => {
            let LeafPrices { items, dearest, cuts, limits, weights } = Arc::make_mut(prices);
            let charges = cuts.iter_mut().map(|it| &mut it.0);
            let rows = charges
                .chain(limits.iter_mut().map(|it| &mut it.0))
                .chain(weights.iter_mut().flatten());
            items.iter_mut().skip(other % 9).take(1).chain(dearest).chain(rows).for_each(change);
        }
        ProofNode::Split(Split::Rejected { at_most, .. } | Split::Total { at_most, .. }) => {
            change(at_most)
        }
        _ => nodes.swap(index, other),
    }
}

#[test]
fn no_damage_proves_more_than_the_optimum() {
    let (random, mut trees) = (&mut Rng::with_seed(1), [0; 2]);
    for round in 0..300 {
        let instance =
            if round % 25 == 0 { needing_a_tree(round) } else { with_costs(random, round) };
        let mut solution = with_proof(&instance);
        assert_eq!(solution.status, Status::Optimal);
        if solution.proof == Proof::Certificate {
            continue;
        }
        let nodes = nodes_of(&mut solution);
        trees[instance.resource_count() - 1] += usize::from(nodes.len() > 2);
        let ProofNode::Claim(claim) = &mut nodes[0] else { panic!("{nodes:?}") };
        let Claim::Cost { units, .. } = Arc::make_mut(claim) else { panic!("{claim:?}") };
        *units += 1;
        for damages in 0..100 {
            let mut damaged = solution.clone();
            (0..damages % 5).for_each(|_| damage(nodes_of(&mut damaged), random));
            let verdict = check_strictly(&instance, &damaged);
            assert!(matches!(verdict, Err(Refutation::WrongProof { .. })), "{damaged:?}");
        }
    }
    assert!(trees.iter().all(|&it| it > 20), "{trees:?}");
}
