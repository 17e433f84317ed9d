//! A search's proof as JSON. `docs/certificate.md` is the specification.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use windowpack_core::internal::{Claim, LeafPrices, ProofNode, Split, Total};
use windowpack_core::{PriceList, SearchProof, Step};
use windowpack_diagnostic::{ReadError, Result, error};

use crate::values::{Exact, StoredStep, Text};
use crate::versions::{check_version_up_to, parse_json};

const LATEST_VERSION: u32 = 2;

#[derive(Deserialize)]
struct StoredProof {
    version: u32,
    fingerprint: String,
    nodes: Vec<Node>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Node {
    Groups(usize),
    Share {
        group: usize,
        bin: usize,
        at_most: u64,
    },
    Cost {
        units: u128,
        size_unit: Exact,
        cost_unit: Exact,
    },
    Shortage {
        size_unit: Exact,
    },
    Load {
        bound: Exact,
        size_unit: Exact,
    },
    Pair(usize, usize),
    Rejected {
        r#type: usize,
        at_most: u64,
    },
    Total {
        of: StoredTotal,
        at_most: u64,
    },
    Forced(Vec<usize>),
    Prices {
        items: Vec<u64>,
        dearest: Vec<u64>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        cuts: Vec<Cut>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        limits: Vec<Limit>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        weights: Vec<Vec<u64>>,
    },
    List {
        volume_price: u64,
        item_price: u64,
        steps: Vec<StoredStep>,
    },
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredTotal {
    Bins(usize),
    Rejected(u64),
}

#[derive(Serialize, Deserialize)]
struct Cut {
    price: u64,
    members: Vec<(usize, u64)>,
}

#[derive(Serialize, Deserialize)]
struct Limit {
    price: u64,
    of: StoredTotal,
    from_below: bool,
}

impl From<Total> for StoredTotal {
    fn from(total: Total) -> Self {
        match total {
            Total::Bins(kinds) => Self::Bins(kinds),
            Total::Rejected(size) => Self::Rejected(size),
        }
    }
}

impl From<StoredTotal> for Total {
    fn from(total: StoredTotal) -> Self {
        match total {
            StoredTotal::Bins(kinds) => Self::Bins(kinds),
            StoredTotal::Rejected(size) => Self::Rejected(size),
        }
    }
}

impl From<ProofNode> for Node {
    fn from(node: ProofNode) -> Self {
        match node {
            ProofNode::Groups(groups) => Self::Groups(groups),
            ProofNode::Share { group, bin, at_most } => Self::Share { group, bin, at_most },
            ProofNode::Claim(claim) => match Arc::unwrap_or_clone(claim) {
                Claim::Cost { units, size_unit, cost_unit } => {
                    Self::Cost { units, size_unit: Exact(size_unit), cost_unit: Exact(cost_unit) }
                }
                Claim::Shortage { size_unit } => Self::Shortage { size_unit: Exact(size_unit) },
                Claim::Load { bound, size_unit } => {
                    Self::Load { bound: Exact(bound), size_unit: Exact(size_unit) }
                }
            },
            ProofNode::Split(Split::Pair(first, second)) => Self::Pair(first, second),
            ProofNode::Split(Split::Rejected { item, at_most }) => {
                Self::Rejected { r#type: item, at_most }
            }
            ProofNode::Split(Split::Total { of, at_most }) => {
                Self::Total { of: of.into(), at_most }
            }
            ProofNode::Forced(types) => Self::Forced(types),
            ProofNode::Prices(leaf) => {
                let LeafPrices { items, dearest, cuts, limits, weights } =
                    Arc::unwrap_or_clone(leaf);
                let cuts =
                    cuts.into_iter().map(|(price, members)| Cut { price, members }).collect();
                let limit = |(price, of, from_below): (_, Total, _)| Limit {
                    price,
                    of: of.into(),
                    from_below,
                };
                Self::Prices {
                    items,
                    dearest,
                    cuts,
                    limits: limits.into_iter().map(limit).collect(),
                    weights,
                }
            }
            ProofNode::List(list) => Self::List {
                volume_price: list.volume_price,
                item_price: list.item_price,
                steps: list.steps.iter().map(StoredStep::from).collect(),
            },
        }
    }
}

impl From<Node> for ProofNode {
    fn from(node: Node) -> Self {
        let claim = |claim: Claim| Self::Claim(claim.into());
        match node {
            Node::Groups(groups) => Self::Groups(groups),
            Node::Share { group, bin, at_most } => Self::Share { group, bin, at_most },
            Node::Cost { units, size_unit, cost_unit } => {
                claim(Claim::Cost { units, size_unit: size_unit.0, cost_unit: cost_unit.0 })
            }
            Node::Shortage { size_unit } => claim(Claim::Shortage { size_unit: size_unit.0 }),
            Node::Load { bound, size_unit } => {
                claim(Claim::Load { bound: bound.0, size_unit: size_unit.0 })
            }
            Node::Pair(first, second) => Self::Split(Split::Pair(first, second)),
            Node::Rejected { r#type: item, at_most } => {
                Self::Split(Split::Rejected { item, at_most })
            }
            Node::Total { of, at_most } => Self::Split(Split::Total { of: of.into(), at_most }),
            Node::Forced(types) => Self::Forced(types),
            Node::Prices { items, dearest, cuts, limits, weights } => {
                let cuts = cuts.into_iter().map(|it| (it.price, it.members)).collect();
                let limits =
                    limits.iter().map(|it| (it.price, it.of.into(), it.from_below)).collect();
                Self::Prices(LeafPrices { items, dearest, cuts, limits, weights }.into())
            }
            Node::List { volume_price, item_price, steps } => {
                let steps = steps.iter().map(Step::from).collect();
                Self::List(PriceList::new(1, volume_price, item_price, steps).into())
            }
        }
    }
}

/// The nodes within a certificate. The binary format holds their JSON as a string.
pub(crate) struct Nodes(pub Vec<ProofNode>);

impl Serialize for Nodes {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let nodes: Vec<Node> = self.0.iter().cloned().map(Node::from).collect();
        if serializer.is_human_readable() {
            return nodes.serialize(serializer);
        }
        serde_json::to_string(&nodes).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Nodes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let text = match deserializer.is_human_readable() {
            true => <&RawValue>::deserialize(deserializer)?.get().to_owned(),
            false => Text::deserialize(deserializer)?.0,
        };
        let nodes: Vec<Node> = serde_json::from_str(&text).map_err(serde::de::Error::custom)?;
        Ok(Self(nodes.into_iter().map(Into::into).collect()))
    }
}

/// Writes a search's proof as JSON, with node n on line n + 2.
pub fn write_proof(proof: &SearchProof, out: &mut dyn Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    let has_weights =
        |node: &ProofNode| matches!(node, ProofNode::Prices(it) if !it.weights.is_empty());
    let version = if proof.nodes.iter().any(has_weights) { 2 } else { 1 };
    write!(out, r#"{{"version":{version},"fingerprint":"{:016x}","nodes":["#, proof.fingerprint)?;
    for (index, node) in proof.nodes.iter().enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut out, &Node::from(node.clone()))?;
    }
    writeln!(out, "\n]}}")?;
    out.flush()
}

/// Reads what [`write_proof`] wrote. `name` stands in messages.
pub fn read_proof(bytes: &[u8], name: &str) -> Result<SearchProof> {
    let invalid = |cause: String| error!(Damaged, "this is not a valid proof: {}", cause; "give a file written by solve [--proof]");
    let read = || {
        let StoredProof { version, fingerprint, nodes } =
            parse_json(bytes, LATEST_VERSION, "it is not JSON", invalid)?;
        check_version_up_to(version, LATEST_VERSION)?;
        let fingerprint = u64::from_str_radix(&fingerprint, 16)
            .map_err(|_| invalid("its fingerprint is not 16 hexadecimal digits".into()))?;
        Ok(SearchProof::new(fingerprint, nodes.into_iter().map(Into::into).collect()))
    };
    read().map_err(|error: Box<ReadError>| error.in_file(name))
}
