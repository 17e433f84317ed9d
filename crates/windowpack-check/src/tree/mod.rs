//! A search's proof, by the steps of `docs/certificate.md`.

mod case;
mod contents;
mod cover;
mod forced;
mod labels;
mod leaf;
mod model;
mod pieces;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use windowpack_core::internal::{Claim, ProofNode};
use windowpack_core::{Quantity, SearchProof};

use crate::Refutation;
use crate::bound::Proved;
use crate::part::{Grouped, Part};
use crate::stated::Stated;
use model::Model;

/// The format's limits on a tree.
const MAX_NODES: usize = 1 << 24;
const MAX_DEPTH: usize = 10_000;
/// Shares are checked by recursion, so they have a limit of their own.
const MAX_SHARES: usize = 1000;
/// The cases that wait for their turn may have this many types, tiers and conflicts together.
const MAX_PENDING: usize = 1 << 24;

/// Why a node fails.
type Fault = String;

const TOO_HARD: &str = "it needs more work or memory to check than the format allows";

fn ensure(holds: bool, fault: &str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault.into()) }
}

fn at(node: usize) -> impl Fn(Fault) -> Refutation {
    move |fault| Refutation::WrongProof { node, fault }
}

/// What `proof` proves of the instance, and of each group if it treats them one by one.
pub(crate) fn prove(
    stated: &Stated,
    proof: &SearchProof,
) -> Result<(Proved, Vec<Quantity>), Refutation> {
    if proof.fingerprint != stated.instance.fingerprint() {
        return Err(Refutation::ProofOfOtherInstance);
    }
    if proof.nodes.is_empty() {
        return Ok((Proved::NOTHING, Vec::new()));
    }
    check_shape(&proof.nodes)?;
    Walk { nodes: &proof.nodes, next: 0, effort: 0 }.instance_node(
        (stated, &Grouped::new(stated.instance)),
        &Shares::new(),
        0,
    )
}

/// What a claim and its one leaf prove of `part`.
pub(crate) fn prove_leaf(part: &Part, nodes: &[ProofNode]) -> Result<Proved, Refutation> {
    Walk { nodes, next: 0, effort: 0 }.claim_node(part)
}

/// Checks that the nodes make one whole tree within the limits, before any work is spent on them.
fn check_shape(nodes: &[ProofNode]) -> Result<(), Refutation> {
    ensure(nodes.len() <= MAX_NODES, "the proof has more nodes than the format allows")
        .map_err(at(MAX_NODES))?;
    // The nodes above the next one, each with the number of children that it still lacks.
    let mut path = vec![(0, 1)];
    for (index, node) in nodes.iter().enumerate() {
        let parent = path.last_mut().ok_or_else(|| at(index)("the tree ends before it".into()))?;
        parent.1 -= 1;
        let children = match node {
            ProofNode::Groups(groups) => *groups,
            ProofNode::Share { .. } | ProofNode::Split(_) => 2,
            ProofNode::Claim(_) | ProofNode::Forced(_) => 1,
            ProofNode::Prices(_) | ProofNode::List(_) => 0,
        };
        ensure(path.len() <= MAX_DEPTH, "it lies deeper than the format allows")
            .map_err(at(index))?;
        path.push((index, children));
        while path.pop_if(|it| it.1 == 0).is_some() {}
    }
    path.last().map_or(Ok(()), |it| Err(at(it.0)("one of its cases is missing".into())))
}

/// The least and the most bins that a group uses, by kind of bin and group.
type Shares = BTreeMap<(usize, usize), (u64, u64)>;

struct Walk<'a> {
    nodes: &'a [ProofNode],
    next: usize,
    /// How fine a table the last leaf needed.
    effort: u32,
}

impl<'a> Walk<'a> {
    fn take(&mut self) -> (usize, &'a ProofNode) {
        self.next += 1;
        (self.next - 1, &self.nodes[self.next - 1])
    }

    fn instance_node(
        &mut self,
        (stated, grouped): (&Stated, &Grouped),
        shares: &Shares,
        depth: usize,
    ) -> Result<(Proved, Vec<Quantity>), Refutation> {
        match (self.next, &self.nodes[self.next]) {
            (index, &ProofNode::Groups(groups)) => {
                ensure(groups == grouped.0.len(), "the instance has another number of groups")
                    .map_err(at(index))?;
                self.next += 1;
                let (mut sum, mut bounds) = (Proved::NOTHING, Vec::new());
                for group in 0..groups {
                    let own = self.claim_node(
                        &grouped.part(stated, group, |bin| left_for(stated, shares, group, bin)),
                    )?;
                    bounds.push(own.bound.clone());
                    sum = sum.plus(&own);
                }
                Ok((sum, bounds))
            }
            (index, &ProofNode::Share { group, bin, at_most }) => {
                let count = stated.instance.bins().get(bin).and_then(|it| it.count());
                let is_known = group < grouped.0.len() && Some(at_most) < count;
                ensure(is_known, "it divides bins or names a group that the instance lacks")
                    .and(ensure(depth < MAX_SHARES, "it lies deeper than the format allows"))
                    .map_err(at(index))?;
                self.next += 1;
                let (least, most) = shares.get(&(bin, group)).copied().unwrap_or((0, u64::MAX));
                let mut within = |range| {
                    let mut shares = shares.clone();
                    shares.insert((bin, group), range);
                    self.instance_node((stated, grouped), &shares, depth + 1).map(|it| it.0)
                };
                let fewer = within((least, most.min(at_most)))?;
                let more = within((least.max(at_most + 1), most))?;
                Ok((fewer.min(more), Vec::new()))
            }
            _ => Ok((self.claim_node(&Part::whole(stated))?, Vec::new())),
        }
    }

    fn claim_node(&mut self, part: &Part) -> Result<Proved, Refutation> {
        let (index, ProofNode::Claim(claim)) = self.take() else {
            return Err(at(self.next - 1)("a claim must stand here".into()));
        };
        let (model, whole) = Model::new(part, claim).map_err(at(index))?;
        let mut waiting = whole.weight();
        let mut pending = vec![whole];
        while let Some(mut case) = pending.pop() {
            let (index, node) = self.take();
            waiting -= case.weight();
            let children = match node {
                ProofNode::Split(split) => case.split(*split, &model).map(|it| it.into()),
                ProofNode::Forced(types) => {
                    forced::fix(&model, &mut case, types).map(|()| vec![case])
                }
                ProofNode::Prices(prices) => {
                    leaf::check_prices(&model, &case, prices, &mut self.effort).map(|()| Vec::new())
                }
                ProofNode::List(list) => leaf::check_list(&model, &case, list).map(|()| Vec::new()),
                _ => Err("it cannot stand below a claim".into()),
            };
            let children: Vec<_> = children.map_err(at(index))?;
            waiting += children.iter().map(|it| it.weight()).sum::<usize>();
            pending.extend(children.into_iter().rev());
            ensure(pending.len() <= 2 || waiting <= MAX_PENDING, TOO_HARD).map_err(at(index))?;
        }
        Ok(proved_by(part, claim))
    }
}

/// The bins of a limited kind that the others leave a `group`.
fn left_for(stated: &Stated, shares: &Shares, group: usize, bin: usize) -> Option<u64> {
    let count = stated.instance.bins()[bin].count()?;
    let others = shares.range((bin, 0)..(bin + 1, 0)).filter(|it| it.0.1 != group);
    let left = others.fold(count, |left, it| left.saturating_sub(it.1.0));
    Some(shares.get(&(bin, group)).map_or(left, |own| left.min(own.1)))
}

fn proved_by(part: &Part, claim: &Claim) -> Proved {
    match claim {
        Claim::Cost { units, cost_unit, .. } => {
            let cost = model::unit(cost_unit).map_or(Quantity::ZERO, |unit| unit.times(*units));
            part.proved(cost, false)
        }
        Claim::Shortage { .. } => Proved { is_infeasible: true, ..Proved::NOTHING },
        Claim::Load { bound, .. } => Proved { bound: bound.clone(), ..Proved::NOTHING },
    }
}
