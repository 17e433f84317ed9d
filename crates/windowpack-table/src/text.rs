//! Bytes as text, and text as lines.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use windowpack_diagnostic::{Fix, Remark, Result, error, note, quoted};
use windowpack_units::number::trim;

/// The detector is slow, so it sees this much from the first byte that is not ASCII.
const EVIDENCE_BYTES: usize = 1 << 16;
/// The detector takes a country's domain as a hint. Without a Western one, a lone ½ or £ becomes a Polish letter.
const WESTERN: &[u8] = b"uk";
const USUAL_ENCODINGS: &str =
    "utf-8 windows-1250 windows-1251 windows-1252 shift_jis gbk big5 euc-kr";

/// The encoding with this `label`, or else the one that Firefox's detector finds in `bytes`.
pub(crate) fn encoding_of(bytes: &[u8], label: Option<&str>) -> Result<&'static Encoding> {
    if let Some(label) = label {
        return Encoding::for_label(label.as_bytes()).ok_or_else(|| {
            error!(BadSetting, "the encoding {} is unknown", quoted(label);
                "use a name such as utf-8, windows-1250 or shift_jis")
            .at_setting("encoding")
        });
    }
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + EVIDENCE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    Ok(detector.guess(Some(WESTERN), Utf8Detection::Allow))
}

/// The text of `bytes`, and a note unless that is sure. A byte-order mark overrides the `encoding`.
pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    encoding: &'static Encoding,
    is_given: bool,
) -> (Cow<'a, str>, Option<Remark>) {
    let (text, used, has_replacements) = encoding.decode(bytes);
    let note = if has_replacements {
        note!(BadText; "some bytes are not {} and were replaced; if names look wrong, [pass] [--encoding]",
            used.name())
    } else if !is_given && ![UTF_8, UTF_16LE, UTF_16BE].contains(&used) {
        let others =
            USUAL_ENCODINGS.split(' ').filter(|name| !used.name().eq_ignore_ascii_case(name));
        note!(GuessedEncoding; "the text is not UTF-8 and was read as {}; if names look wrong, [pass] [--encoding]",
            used.name().replace("windows", "Windows"))
        .offering(others.map(|name| Fix::set("encoding", name).labelled(name)))
    } else {
        return (text, None);
    };
    (text, Some(note))
}

/// `text` with `\n` ending every line. The formats rely on its having no NUL.
pub(crate) fn normalized(text: Cow<str>) -> Result<Cow<str>> {
    if text.contains('\0') {
        let [little, big] = ["utf-16le", "utf-16be"].map(|name| Fix::set("encoding", name));
        return Err(
            error!(UnknownFormat, "this is not text, nor an xlsx, npy, Arrow or Parquet file";
            "save it as CSV or xlsx or, if it is UTF-16 without a byte-order mark, [pass] {} or {}",
            little, big),
        );
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    })
}

/// Reads a list of names: one to a line, or each before a NUL. `name` stands in messages.
pub fn read_names(bytes: &[u8], name: &str) -> Result<Vec<String>> {
    let (text, _) = decode(bytes, encoding_of(bytes, None)?, false);
    // Between NULs a name may hold any space, and only a last line break is none.
    let names: Vec<&str> = match text.contains('\0') {
        true => {
            text.split('\0').filter(|name| !name.trim_matches(['\n', '\r']).is_empty()).collect()
        }
        false => text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect(),
    };
    let names: Vec<String> = names.into_iter().map(Into::into).collect();
    // A runner that failed to list its tests must not pass by running none.
    let error = error!(NoRows, "the list has no names"; "did the command that wrote it fail?");
    if names.is_empty() { Err(error.in_file(name)) } else { Ok(names) }
}

/// The lines that are neither blank nor `#` comments, trimmed, each with its number.
pub(crate) fn content_lines(text: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    (1..)
        .zip(text.split('\n').map(trim))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}
