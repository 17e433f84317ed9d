//! The types that a bin may hold, in the order in which a leaf's search tries them.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use windowpack_core::internal::LeafPrices;

use super::case::{Case, Type};
use super::labels::Limit;
use super::model::Kind;
use crate::ties::Ties;

/// A piece tries to join so many of the first cliques, and the last.
const MAX_TRIED_CLIQUES: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Piece<'a> {
    pub size: u64,
    pub sizes: &'a [u64],
    pub places: u64,
    /// Set if it has labels under any limit.
    pub ties: Option<&'a Ties>,
    /// Its label under the limit that the table heeds.
    pub label: Option<usize>,
    pub price: u64,
    pub copies: u64,
    /// The positions of which a bin holds at most one: its clique, or just its own.
    pub rivals: Range<usize>,
    /// Its tags, and those of the pieces that may not join it. Its position is one of its tags.
    pub tags: Vec<usize>,
    pub shuns: Vec<usize>,
    /// Each cut that it is in, with its weight.
    pub cuts: Vec<(usize, u64)>,
    /// What the pieces from this one on are worth together, with one of each clique.
    pub all_worth: u128,
    /// The price and size of the piece with the highest price per size, from this one on.
    pub steepest: (u64, u64),
}

/// `size` or, with several resources, the sum of the `sizes` under `weights`, which count in 2^-32.
pub(super) fn weighed(size: u64, sizes: &[u64], weights: &[u64]) -> u64 {
    let terms = sizes.iter().zip(weights).map(|(&a, &b)| (u128::from(a) * u128::from(b)) >> 32);
    terms.reduce(|a, b| a + b).map_or(size, |sum| sum.try_into().unwrap_or(u64::MAX))
}

fn clash(a: &Type, b: &Type) -> bool {
    a.ties.tags.iter().any(|tag| b.ties.shuns.binary_search(tag).is_ok())
}

/// Divides the types of `indices` into cliques, of which a bin holds one type each by their ties. Those that
/// clash with most come first.
fn cliques(types: &[Type], mut indices: Vec<usize>) -> Vec<Vec<usize>> {
    let key = |index: usize| &types[index].ties.tags;
    let mut alike = HashMap::<_, usize>::new();
    indices.iter().for_each(|&it| *alike.entry(key(it)).or_default() += 1);
    let shunned = |index: usize| types[index].ties.shuns.len();
    indices.sort_by_cached_key(|&it| (Reverse(shunned(it).max(alike[&key(it)])), key(it)));
    // Each clique has its members, and one of them for each run of equal ties.
    let mut cliques = Vec::<(Vec<usize>, Vec<&Type>)>::new();
    for index in indices {
        let mut tried =
            (0..cliques.len().min(MAX_TRIED_CLIQUES)).chain(cliques.len().checked_sub(1));
        let found = tried.find(|&it| cliques[it].1.iter().rev().all(|it| clash(&types[index], it)));
        let found = found.unwrap_or(cliques.len());
        cliques.resize_with(cliques.len().max(found + 1), Default::default);
        let (members, samples) = &mut cliques[found];
        members.push(index);
        samples.extend(
            samples
                .last()
                .is_none_or(|it| it.ties.shuns != types[index].ties.shuns)
                .then_some(&types[index]),
        );
    }
    cliques.into_iter().map(|it| it.0).collect()
}

/// The types that have a price and fit `bin`: first the cliques, and then the others by falling size. Under a
/// `limit` they come by their labels instead.
pub(super) fn pieces<'a>(
    case: &'a Case,
    prices: &LeafPrices,
    bin: &Kind,
    weights: &[u64],
    max_items: u64,
    limit: Option<Limit>,
) -> Vec<Piece<'a>> {
    let (types, capacity) = (&case.types, weighed(bin.capacity, &bin.capacities, weights));
    let sizes: Vec<u64> = types.iter().map(|it| weighed(it.size, &it.sizes, weights)).collect();
    let copies = |(index, it): (usize, &Type)| {
        let is_alone = clash(it, it) || case.conflicts.contains(&(index, index));
        let most = if is_alone { 1 } else { it.count }.min(max_items / it.ties.places);
        let by_labels = it.ties.labels[1].iter().map(|it| it.most / it.copies);
        let most = by_labels.fold(most * u64::from(bin.takes(&it.sizes, &it.ties.needs)), u64::min);
        let limits = bin.capacities.iter().zip(&it.sizes).chain([(&capacity, &sizes[index])]);
        limits.filter_map(|(capacity, &size)| capacity.checked_div(size)).fold(most, u64::min)
    };
    let copies: Vec<u64> = types.iter().enumerate().map(copies).collect();
    let mut others: Vec<usize> =
        (0..types.len()).filter(|&it| prices.items[it] > 0 && copies[it] > 0).collect();
    let label = |index: usize| limit?.label(&types[index].ties);
    others.sort_by_key(|&it| Reverse((label(it), sizes[it])));
    let tied = others
        .iter()
        .copied()
        .filter(|&it| limit.is_none() && copies[it] == 1 && !types[it].ties.tags.is_empty());
    let (mut order, mut place) = (Vec::new(), vec![None; types.len()]);
    let cliques = cliques(types, tied.collect());
    for members in
        cliques.iter().filter(|it| it.len() > 1).map(|it| &it[..]).chain(others.chunks(1))
    {
        let rivals = order.len()..order.len() + members.len();
        for &index in members {
            if place[index].is_none() {
                place[index] = Some(order.len());
                order.push((index, rivals.clone()));
            }
        }
    }

    let (mut pieces, mut numbers) = (vec![Piece::default(); order.len()], HashMap::new());
    let mut steepest = (0, 1);
    for (position, (index, rivals)) in order.iter().cloned().enumerate().rev() {
        let (it, size, price, copies) =
            (&types[index], sizes[index], prices.items[index], copies[index]);
        if u128::from(price) * u128::from(steepest.1) > u128::from(steepest.0) * u128::from(size) {
            steepest = (price, size);
        }
        let from = |position: usize| pieces.get(position).map_or(0, |it| it.all_worth);
        let all_worth =
            from(position + 1).max(from(rivals.end) + u128::from(price) * u128::from(copies));
        let mut number = |tag| {
            let next = order.len() + numbers.len();
            *numbers.entry(tag).or_insert(next)
        };
        let (tags, sizes, places) = (
            it.ties.tags.iter().map(&mut number).chain([position]).collect(),
            &it.sizes,
            it.ties.places,
        );
        pieces[position] = Piece {
            size,
            sizes,
            places,
            ties: it.ties.labels.iter().any(|it| !it.is_empty()).then_some(&it.ties),
            label: label(index),
            price,
            copies,
            rivals,
            tags,
            all_worth,
            steepest,
            ..Piece::default()
        };
    }
    for (piece, (index, _)) in pieces.iter_mut().zip(&order) {
        piece.shuns.extend(types[*index].ties.shuns.iter().filter_map(|tag| numbers.get(tag)));
    }
    for (own, other) in case.conflicts.iter().filter_map(|&(a, b)| place[a].zip(place[b])) {
        pieces[own].shuns.push(other);
    }
    for (cut, (_, members)) in prices.cuts.iter().enumerate() {
        for (member, weight) in members.iter().filter_map(|it| Some((place[it.0]?, it.1))) {
            pieces[member].cuts.push((cut, weight));
        }
    }
    pieces
}
