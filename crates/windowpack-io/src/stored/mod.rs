//! The two formats that keep a whole solution: JSON, and bincode behind a magic number.
//!
//! Stored files must load for good. The binary form follows the order in `fields.rs` and
//! `certificate.rs`, so any change there needs a new version, read beside the old ones.

mod certificate;
mod fields;
mod proof;
mod values;

use std::fmt;
use std::io::{self, Write};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use windowpack_core::{Ledger, Objective, Solution, Stage};

use crate::error::{ReadError, Result};
use crate::read::text;
use fields::Stored;

pub use proof::{read_proof, write_proof};

const MAGIC: &[u8; 8] = b"\x89WPK\r\n\x1a\n";
const LATEST_VERSION: u32 = 5;
/// The method whose packing stands in for that of a scheme that was stopped.
pub(crate) const FALLBACK: &str = "greedy";
/// As for any input file.
const MAX_DECODED_BYTES: usize = 1 << 31;

fn invalid(cause: impl fmt::Display) -> Box<ReadError> {
    ReadError::new(
        format!("this is not a valid solution: {cause}"),
        "give a file written with --format json or --format binary",
    )
}

fn check_version(version: u32) -> Result<()> {
    check_version_up_to(version, LATEST_VERSION)
}

pub(crate) fn check_version_up_to(version: u32, latest: u32) -> Result<()> {
    let known = if latest == 1 { "only 1".into() } else { format!("1 to {latest}") };
    let newer = || {
        ReadError::new(
            format!("the format version is {version}, and this program reads {known}"),
            "use a newer windowpack",
        )
    };
    (1..=latest).contains(&version).then_some(()).ok_or_else(newer)
}

fn binary_config() -> impl bincode::config::Config {
    bincode::config::standard().with_limit::<MAX_DECODED_BYTES>()
}

/// A solution is written in the lowest version that holds it, so that its readers keep working.
fn version_of(solution: &Solution) -> u32 {
    let Solution { packing, groups, offcuts, certificate, .. } = solution;
    let is_plain = solution.objective == Objective::Cost
        && groups.is_empty()
        && offcuts.is_empty()
        && packing.unplaced.is_empty()
        && packing.patterns.iter().all(|pattern| pattern.bin == 0);
    let own = if solution.resources.is_empty() { 2 - u32::from(is_plain) } else { 3 };
    let own = if solution.pattern_count.is_some() { 4 } else { own };
    own.max(certificate::version_of(certificate))
}

/// Version 5 only says more about a scheme. JSON needs no version for that, since its readers pass over
/// keys that they do not know.
fn binary_version_of(solution: &Solution) -> u32 {
    let is_explained = |stage: &Stage| !stage.lemma.is_empty() || !stage.purpose.is_empty();
    let says_more = |it: &Ledger| it.guarantee.is_some() || it.stages.iter().any(is_explained);
    let needs_5 = solution.is_fallback || solution.scheme.as_ref().is_some_and(says_more);
    if needs_5 { 5 } else { version_of(solution) }
}

pub(crate) fn write_json(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &Stored::<true, 1>::new(solution))?;
    writeln!(out)
}

pub(crate) fn write_binary(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let body = match binary_version_of(solution) {
        1 => bincode::serde::encode_to_vec(Stored::<false, 1>::new(solution), binary_config()),
        2 => bincode::serde::encode_to_vec(Stored::<false, 2>::new(solution), binary_config()),
        3 => bincode::serde::encode_to_vec(Stored::<false, 3>::new(solution), binary_config()),
        4 => bincode::serde::encode_to_vec(Stored::<false, 4>::new(solution), binary_config()),
        _ => bincode::serde::encode_to_vec(Stored::<false, 5>::new(solution), binary_config()),
    };
    out.write_all(MAGIC)?;
    out.write_all(&body.map_err(io::Error::other)?)
}

/// Reads a solution in the JSON or the binary format. `name` stands in messages.
pub fn read_solution(bytes: &[u8], name: &str) -> Result<Solution> {
    bytes
        .strip_prefix(MAGIC)
        .map_or_else(|| read_json(bytes), read_binary)
        .map_err(|error| error.in_file(name))
}

fn read_binary(body: &[u8]) -> Result<Solution> {
    let (version, _) =
        bincode::serde::borrow_decode_from_slice(body, binary_config()).map_err(invalid)?;
    check_version(version)?;
    [decode::<1>, decode::<2>, decode::<3>, decode::<4>, decode::<5>][version as usize - 1](body)
}

fn decode<const V: u8>(body: &[u8]) -> Result<Solution> {
    let decoded =
        bincode::serde::borrow_decode_from_slice::<Stored<false, V>, _>(body, binary_config());
    let (stored, length) =
        decoded.map_err(|error| invalid(format!("it is cut short or damaged ({error})")))?;
    if length < body.len() {
        return Err(invalid("other data follows it"));
    }
    stored.load()
}

fn read_json(bytes: &[u8]) -> Result<Solution> {
    let not_text = "it is neither JSON nor in the binary format";
    parse_json::<Stored<true, 1>>(bytes, LATEST_VERSION, not_text, invalid)?.load()
}

fn parse_json<T: DeserializeOwned>(
    bytes: &[u8],
    latest: u32,
    not_text: &str,
    invalid: impl Fn(String) -> Box<ReadError>,
) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let text = text::decode(bytes, None, &mut Vec::new()).map_err(|_| invalid(not_text.into()))?;
    serde_json::from_str(&text).or_else(|error| {
        // A later version may differ in any way, and should be named as the cause.
        serde_json::from_str::<Versioned>(&text)
            .map_or(Ok(()), |it| check_version_up_to(it.version, latest))?;
        Err(invalid(error.to_string()))
    })
}
