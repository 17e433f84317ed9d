//! Stored proofs.

use windowpack_check::check_strictly;
use windowpack_core::{Instance, Solution};
use windowpack_io::{ReadOptions, read_instance, read_proof, read_solution, write_proof};

use crate::support::fixture;

/// Together they have every kind of node.
pub const SAMPLES: [&str; 5] = ["forced", "load", "shares", "shortage", "splits"];

pub fn sample(name: &str) -> (Instance, Solution, Vec<u8>) {
    let part = |part: &str| fixture(&format!("formats/proofs/{name}-{part}.json"));
    let input = read_instance(&part("items"), "items.json", &ReadOptions::default()).unwrap();
    (input.instance, read_solution(&part("plan"), "plan.json").unwrap(), part("v1"))
}

#[test]
fn version_1_proofs_hold_and_come_back_whole() {
    for name in SAMPLES {
        let (instance, mut solution, stored) = sample(name);
        assert!(check_strictly(&instance, &solution).is_err(), "{name} needs no proof");
        let (proof, mut written) = (read_proof(&stored, name).unwrap(), Vec::new());
        write_proof(&proof, &mut written).unwrap();
        assert_eq!(read_proof(&written, name).as_ref(), Ok(&proof));
        solution.search_proof = Some(proof);
        assert_eq!(check_strictly(&instance, &solution).as_ref(), Ok(&solution.lower_bound));
    }
}
