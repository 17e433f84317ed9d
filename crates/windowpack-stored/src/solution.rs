//! The two formats that keep a whole solution: JSON, and bincode behind a magic number.
//!
//! Stored files must load for good. The binary form follows the order in `fields.rs` and
//! `certificate.rs`, so any change there needs a new version, read beside the old ones.

use std::io::{self, Write};

use windowpack_core::{Ledger, Solution, Stage};
use windowpack_diagnostic::Result;

use crate::fields::{Stored, version_of};
use crate::versions::{LATEST_VERSION, check_version, invalid, parse_json};

const MAGIC: &[u8; 8] = b"\x89WPK\r\n\x1a\n";
/// As for any input file.
const MAX_DECODED_BYTES: usize = 1 << 31;

fn binary_config() -> impl bincode::config::Config {
    bincode::config::standard().with_limit::<MAX_DECODED_BYTES>()
}

/// Version 5 only says more about a scheme. JSON needs no version for that, since its readers pass over
/// keys that they do not know.
fn binary_version_of(solution: &Solution) -> u32 {
    let is_explained = |stage: &Stage| !stage.lemma.is_empty() || !stage.purpose.is_empty();
    let says_more = |it: &Ledger| it.guarantee.is_some() || it.stages.iter().any(is_explained);
    let needs_5 = solution.is_fallback || solution.scheme.as_ref().is_some_and(says_more);
    version_of(solution).max(if needs_5 { 5 } else { 1 })
}

/// Writes a solution as one line of JSON.
pub fn write_json(solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    serde_json::to_writer(&mut out, &Stored::<true, 1>::new(solution))?;
    writeln!(out)?;
    out.flush()
}

/// Writes a solution in the binary format.
pub fn write_binary(solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let body = match binary_version_of(solution) {
        1 => bincode::serde::encode_to_vec(Stored::<false, 1>::new(solution), binary_config()),
        2 => bincode::serde::encode_to_vec(Stored::<false, 2>::new(solution), binary_config()),
        3 => bincode::serde::encode_to_vec(Stored::<false, 3>::new(solution), binary_config()),
        4 => bincode::serde::encode_to_vec(Stored::<false, 4>::new(solution), binary_config()),
        5 => bincode::serde::encode_to_vec(Stored::<false, 5>::new(solution), binary_config()),
        _ => bincode::serde::encode_to_vec(Stored::<false, 6>::new(solution), binary_config()),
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
    [decode::<1>, decode::<2>, decode::<3>, decode::<4>, decode::<5>, decode::<6>]
        [version as usize - 1](body)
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
