//! What a search has proved beyond its certificate. `docs/certificate.md` is the specification.

#![allow(missing_docs, reason = "each variant's text names its fields")]

use std::sync::Arc;

use crate::{PriceList, Quantity};

/// The case distinctions of an exact search, with prices that settle each case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchProof {
    /// The [fingerprint](crate::Instance::fingerprint) of the instance.
    pub fingerprint: u64,
    /// A tree, each node before its children. It is empty where the certificate proves everything.
    #[doc(hidden)]
    pub nodes: Vec<ProofNode>,
}

impl SearchProof {
    /// A proof from its parts.
    #[doc(hidden)]
    pub fn new(fingerprint: u64, nodes: Vec<ProofNode>) -> Self {
        Self { fingerprint, nodes }
    }
}

/// One step of a proof. The first three are about an instance, and the others about a claim's integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProofNode {
    /// One child for each of so many groups.
    Groups(usize),
    /// A group uses at most so many bins of a kind, or more.
    Share { group: usize, bin: usize, at_most: u64 },
    /// Its one child proves it.
    Claim(Arc<Claim>),
    /// Two children that leave out no packing.
    Split(Split),
    /// A full bin of these types, which may as well be in the packing. One child.
    Forced(Vec<usize>),
    /// A leaf with a price for each type.
    Prices(Arc<LeafPrices>),
    /// A leaf that is priced as a certificate is.
    List(Arc<PriceList>),
}

/// What a tree proves, and the units in which its numbers are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// The items that fit a bin cost at least so many units.
    Cost { units: u128, size_unit: Quantity, cost_unit: Quantity },
    /// The stock does not hold all items.
    Shortage { size_unit: Quantity },
    /// One of a fixed number of bins has this load or more.
    Load { bound: Quantity, size_unit: Quantity },
}

/// A question with two answers. The first child has the answer yes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// Does some bin hold an item of each of the two types?
    Pair(usize, usize),
    /// Are at most so many items of a type rejected?
    Rejected { item: usize, at_most: u64 },
    /// Is a total at most this?
    Total { of: Total, at_most: u64 },
}

/// Something that a packing has a number of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Total {
    /// The bins of the first so many kinds.
    Bins(usize),
    /// The rejected items from this size up.
    Rejected(u64),
}

/// Prices by which a case costs too much.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LeafPrices {
    /// For each type.
    pub items: Vec<u64>,
    /// For each kind of bin, the maximum value of its contents.
    pub dearest: Vec<u64>,
    /// Each cut's charge, and its types with their weights.
    pub cuts: Vec<(u64, Vec<(usize, u64)>)>,
    /// The price of each limit that the splits above have set: on which total, and whether from below.
    pub limits: Vec<(u64, Total, bool)>,
    /// With several resources, for each kind of bin: weights whose sum of the sizes bounds its value well.
    pub weights: Vec<Vec<u64>>,
}

/// Notes a branch and bound as it goes, so that a proof of any bound that it reaches can be taken from it.
/// Cases go by numbers, and the first is the whole problem.
#[derive(Clone, Debug)]
pub struct Recording<Bound> {
    cases: Vec<Case<Bound>>,
}

#[derive(Clone, Debug, Default)]
struct Case<Bound> {
    proved: Option<(Bound, Vec<ProofNode>)>,
    split: Option<(ProofNode, [usize; 2])>,
}

impl<Bound> Default for Recording<Bound> {
    fn default() -> Self {
        Self { cases: vec![Case { proved: None, split: None }] }
    }
}

impl<Bound: Ord> Recording<Bound> {
    /// Notes that `nodes` prove `bound` for a case.
    pub fn prove(&mut self, case: usize, bound: Bound, nodes: Vec<ProofNode>) {
        self.cases[case].proved = Some((bound, nodes));
    }

    /// Notes that `node` divides a case, and returns the numbers of its parts.
    pub fn split(&mut self, case: usize, node: ProofNode) -> [usize; 2] {
        let parts = [self.cases.len(), self.cases.len() + 1];
        self.cases.extend(parts.map(|_| Case { proved: None, split: None }));
        self.cases[case].split = Some((node, parts));
        parts
    }

    /// The least tree that proves `bound`, which every branch must have reached.
    pub fn proof_of(&self, bound: &Bound) -> Vec<ProofNode> {
        let (mut nodes, mut pending) = (Vec::new(), vec![0]);
        while let Some(case) = pending.pop() {
            match &self.cases[case] {
                Case { proved: Some((own, proof)), .. } if own >= bound => {
                    nodes.extend_from_slice(proof)
                }
                Case { split: Some((node, [first, second])), .. } => {
                    nodes.push(node.clone());
                    pending.extend([second, first]);
                }
                _ => debug_assert!(false, "case {case} has not reached the bound"),
            }
        }
        nodes
    }
}
