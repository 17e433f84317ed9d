//! The order in which the search takes the items.
//!
//! It is by falling size, except that cliques of items that exclude each other come first. The table takes at
//! most one item of each, as in a multiple-choice knapsack, and would otherwise prune little.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Limit, Query};
use crate::tuning::{MAX_TRIED_CLIQUES, MIN_CLIQUE};

pub(super) struct Order<'a> {
    /// The index of each item that is worth choosing.
    pub items: Vec<usize>,
    /// For each position in a clique, the one after that clique.
    pub clique_ends: Vec<usize>,
    /// Set if the items come by their labels under it. Those without one are last.
    pub limit: Option<&'a Limit>,
}

#[derive(Default)]
struct Clique<'a> {
    members: Vec<usize>,
    /// What the members shun. Those that shun the same need only one test.
    shunned: Vec<&'a [usize]>,
}

impl<'a> Order<'a> {
    /// By the labels of the query's `limit`, if it has so many.
    pub fn new(query: &Query<'a>, limit: usize) -> Self {
        let mut others = query.knapsack.useful();
        others.sort_by_key(|&index| Reverse(query.knapsack.items[index].size));
        let mut order =
            Self { items: Vec::new(), clique_ends: Vec::new(), limit: query.limits.get(limit) };
        order.limit.inspect(|limit| others.sort_by_key(|&index| Reverse(limit.labels[index])));
        if query.tags.is_empty() || order.limit.is_some() {
            return Self { items: others, ..order };
        }
        let mut is_member = vec![false; query.tags.len()];
        for Clique { members, .. } in cliques(query, &others) {
            members.iter().for_each(|&index| is_member[index] = true);
            order.items.extend(members);
            order.clique_ends.resize(order.items.len(), order.items.len());
        }
        order.items.extend(others.into_iter().filter(|&index| !is_member[index]));
        order
    }

    /// The first position that a selection may still take after the one at `position`.
    pub fn after(&self, position: usize) -> usize {
        self.clique_ends.get(position).copied().unwrap_or(position + 1)
    }
}

/// Puts each item into the first clique that takes it, starting with the items that exclude most.
fn cliques<'a>(query: &Query<'a>, items: &[usize]) -> Vec<Clique<'a>> {
    let is_candidate =
        |&it: &usize| query.knapsack.items[it].copies == 1 && !query.tags[it][0].is_empty();
    let (tags, mut candidates) =
        (query.tags, Vec::from_iter(items.iter().copied().filter(is_candidate)));
    let mut alike = BTreeMap::<&[usize], usize>::new();
    candidates.iter().for_each(|&it| *alike.entry(tags[it][0]).or_default() += 1);
    candidates.sort_by_cached_key(|&it| {
        (Reverse(tags[it][1].len().max(alike[tags[it][0]])), tags[it][0])
    });

    let mut cliques = Vec::<Clique>::new();
    for index in candidates {
        let [own, shuns] = tags[index];
        let excludes =
            |shunned: &&[usize]| own.iter().any(|tag| shunned.binary_search(tag).is_ok());
        let mut tried =
            (0..cliques.len().min(MAX_TRIED_CLIQUES)).chain(cliques.len().checked_sub(1));
        let found = tried.find(|&it| cliques[it].shunned.iter().rev().all(excludes));
        let found = found.unwrap_or(cliques.len());
        cliques.resize_with(cliques.len().max(found + 1), Clique::default);
        let Clique { members, shunned } = &mut cliques[found];
        members.push(index);
        shunned.extend((shunned.last() != Some(&shuns)).then_some(shuns));
    }
    cliques.retain(|it| it.members.len() >= MIN_CLIQUE);
    cliques
}
