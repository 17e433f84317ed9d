//! Putting a solution's proof together.

use windowpack_core::internal::{Claim, ProofNode};

use crate::{Proof, SearchProof, Solution};

/// Gives `solution` the proof that `nodes` make.
pub(crate) fn attach(solution: &mut Solution, nodes: Vec<ProofNode>) {
    solution.search_proof = Some(SearchProof::new(0, nodes));
}

pub(crate) fn of_claim(claim: Claim, tree: &[ProofNode]) -> Vec<ProofNode> {
    [&[ProofNode::Claim(claim.into())], tree].concat()
}

/// The sum of what the groups' solutions prove, if they have proofs.
pub(crate) fn of_groups(parts: &[Solution]) -> Option<Vec<ProofNode>> {
    let mut nodes = vec![ProofNode::Groups(parts.len())];
    for part in parts {
        nodes.extend_from_slice(&part.search_proof.as_ref()?.nodes);
    }
    Some(nodes)
}

/// Names the instance, and drops a tree that adds nothing to the certificate.
pub(crate) fn seal(solution: &mut Solution, fingerprint: u64) {
    let needed = solution.search_proof.take().filter(|_| solution.proof == Proof::Search);
    solution.search_proof = Some(SearchProof::new(fingerprint, needed.unwrap_or_default().nodes));
}
