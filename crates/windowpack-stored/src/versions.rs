//! Refusing a file that is of a later version, or no valid one of any.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use windowpack_diagnostic::{ReadError, Result, Text, error};

pub(crate) const LATEST_VERSION: u32 = 6;

pub(crate) fn invalid(cause: impl Into<Text>) -> Box<ReadError> {
    error!(Damaged, "this is not a valid solution: {}", cause.into();
        "give a file written with [--format json] or [--format binary]")
}

pub(crate) fn check_version(version: u32) -> Result<()> {
    check_version_up_to(version, LATEST_VERSION)
}

/// Refuses a `version` that is not from 1 to the `latest`.
pub fn check_version_up_to(version: u32, latest: u32) -> Result<()> {
    let known = if latest == 1 { "only 1".into() } else { format!("1 to {latest}") };
    (1..=latest).contains(&version).then_some(()).ok_or_else(|| {
        error!(NewerVersion, "the format version is {}, and this program reads {}", version, known;
            "use a newer windowpack")
    })
}

pub(crate) fn parse_json<T: DeserializeOwned>(
    bytes: &[u8],
    latest: u32,
    not_text: &str,
    invalid: impl Fn(String) -> Box<ReadError>,
) -> Result<T> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    // A shell on Windows redirects to UTF-16, which its byte-order mark shows.
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    if text.contains('\0') {
        return Err(invalid(not_text.into()));
    }
    serde_json::from_str(&text).or_else(|error| {
        // A later version may differ in any way, and should be named as the cause.
        serde_json::from_str::<Versioned>(&text)
            .map_or(Ok(()), |it| check_version_up_to(it.version, latest))?;
        Err(invalid(error.to_string()))
    })
}
