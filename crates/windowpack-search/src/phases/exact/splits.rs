//! Ways to split a node so that its fractional solution is feasible in neither child.

use rustc_hash::FxHashMap;
use windowpack_core::Problem;
use windowpack_core::internal::{Split, Total};
use windowpack_lp::{Demand, Master};

use super::branch::bin_limit;
use super::node::Node;
use crate::tuning::exact::INTEGRAL;
use crate::tuning::tree::{MAX_QUOTAS, SAME_CLASS_WEIGHT};

/// A split, and the more promising answer to it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub split: Split,
    pub likely: bool,
}

/// A pair of types, by their sizes.
pub(super) type Pair = (u64, u64);

/// The distance to the nearest integer, unless that is negligible.
pub(super) fn fractionality(value: f64) -> Option<f64> {
    Some((value - value.round()).abs()).filter(|&distance| distance > INTEGRAL)
}

fn around(value: f64, split: impl Fn(u64) -> Split) -> Candidate {
    Candidate { split: split(value as u64), likely: value.fract() < 0.5 }
}

fn around_total(value: f64, of: Total) -> Candidate {
    around(value, |at_most| Split::Total { of, at_most })
}

/// Splits on a fractional count where there is one. Items of like size replace each other, so a
/// split on a pair seldom moves the bound where one on a count does.
pub(super) fn choose(
    node: &Node,
    problem: &Problem,
    successes: &FxHashMap<Pair, u32>,
) -> Option<Candidate> {
    let on_bins = if problem.is_uniform() { on_bins(node) } else { on_large_bins(node) };
    on_bins.or_else(|| on_rejections(node)).or_else(|| on_pair(node, successes))
}

/// The split on the number of bins, where that is fractional.
fn on_bins(node: &Node) -> Option<Candidate> {
    let (least, most) = node.master.bin_range.clone()?.into_inner();
    let bins: f64 = node.master.columns.iter().map(|column| column.bins).sum();
    fractionality(bins).filter(|_| (least..most).contains(&(bins as u64)))?;
    Some(around_total(bins, Total::Bins(1)))
}

/// The split on the number of bins from some capacity up that may change the cost most. The bins
/// cost the sum of these numbers, each times the step in cost to the next kind.
fn on_large_bins(node: &Node) -> Option<Candidate> {
    let Master { stock, columns, bin_limits, .. } = &node.master;
    let mut used = vec![0.0; stock.len()];
    columns.iter().for_each(|column| used[column.bin] += column.bins);
    let (mut splits, mut bins) = (Vec::new(), 0.0);
    for (kinds, (supply, used)) in (1..).zip(stock.iter().zip(used)) {
        bins += used;
        let step = supply.cost.abs_diff(stock.get(kinds).map_or(0, |next| next.cost));
        let Some(distance) = fractionality(bins).filter(|_| step > 0) else { continue };
        let sides = [true, false].map(|answer| bin_limit(kinds, bins as u64, answer));
        // The node has this limit already, and the solution breaks it through an artificial
        // variable.
        if sides.iter().any(|side| bin_limits.iter().any(|limit| limit.implies(side))) {
            continue;
        }
        splits.push((distance * step as f64, around_total(bins, Total::Bins(kinds))));
    }
    splits.into_iter().min_by(|left, right| right.0.total_cmp(&left.0)).map(|it| it.1)
}

/// The split on the number of rejected items: of as many sizes together as have a fractional total,
/// or else of a single size.
fn on_rejections(node: &Node) -> Option<Candidate> {
    let optional = |demand: &Demand| demand.tiers.iter().map(|tier| tier.count).sum::<u64>() as f64;
    let (mut singles, mut widest, mut total) = (Vec::new(), None, 0.0);
    // Types with tiers are never merged ones, so they still come by falling size.
    for (item, demand) in node.master.large.iter().enumerate() {
        total += demand.rejected;
        let Some(own) = fractionality(demand.rejected)
            .filter(|_| (0.0..optional(demand)).contains(&demand.rejected))
        else {
            continue;
        };
        let split = around(demand.rejected, |at_most| Split::Rejected { item, at_most });
        singles.push((own * (demand.size as f64 + 1.0), split));
        if fractionality(total).is_some() && singles.len() > 1 {
            widest = Some(around_total(total, Total::Rejected(demand.size)));
        }
    }
    let single = singles.into_iter().max_by(|left, right| left.0.total_cmp(&right.0));
    widest.filter(|_| node.master.quotas.len() < MAX_QUOTAS).or(single.map(|it| it.1))
}

/// Ryan and Foster's split on a pair of types. Pairs with `successes` come first, then large pairs
/// that the solution is most divided about.
fn on_pair(node: &Node, successes: &FxHashMap<Pair, u32>) -> Option<Candidate> {
    let mut together = FxHashMap::<(usize, usize), f64>::default();
    for column in node.support().filter(|column| fractionality(column.bins).is_some()) {
        for (position, a) in column.contents.iter().enumerate() {
            for b in &column.contents[position..] {
                let (own, other) = (a.count as f64, b.count as f64);
                let pairs = if a.item == b.item { own * (own - 1.0) / 2.0 } else { own * other };
                if pairs > 0.0 {
                    *together.entry((a.item, b.item)).or_default() += pairs * column.bins;
                }
            }
        }
    }
    let size = |item: usize| node.master.large[item].size;
    let share = |item: usize| (size(item) as f64 + 1.0) / (node.master.capacity as f64 + 1.0);
    let classes = |item: usize| {
        node.master.large[item]
            .likeness()
            .1
            .into_iter()
            .flat_map(|it| &it.classes)
            .map(|it| it.key())
    };
    let share_a_class = |a: usize, b: usize| classes(a).any(|own| classes(b).any(|it| it == own));
    let scored = together.into_iter().map(|((a, b), pairs)| {
        let successes = f64::from(successes.get(&(size(a), size(b))).copied().unwrap_or(0));
        // With repeated items, every pair can be whole while the bins are not.
        let score = fractionality(pairs).map_or(share(a) * share(b) - 2.0, |fractionality| {
            successes
                + fractionality
                    * share(a)
                    * share(b)
                    * if share_a_class(a, b) { SAME_CLASS_WEIGHT } else { 1.0 }
        });
        (score, (a, b))
    });
    let (_, (a, b)) =
        scored.max_by(|left, right| left.0.total_cmp(&right.0).then(left.1.cmp(&right.1)))?;
    Some(Candidate { split: Split::Pair(a, b), likely: true })
}
