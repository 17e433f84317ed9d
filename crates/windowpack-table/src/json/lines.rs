//! JSON Lines as a stream, so that no more than a line of tokens is ever in memory.

use std::io::BufRead;

use serde::de::IgnoredAny;
use serde_json::value::RawValue;
use windowpack_diagnostic::Result;

use super::elements::Elements;
use super::values::{Lines, invalid};
use crate::limits::unreadable;
use crate::reader::Reader;
use crate::text;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Whether `source` has a whole object or list on its first line, and more after it. `head` gets
/// what was read to find out.
pub(crate) fn has_lines(source: &mut impl BufRead, head: &mut Vec<u8>) -> Result<bool> {
    source.read_until(b'\n', head).map_err(unreadable)?;
    let first_line = head.len();
    let opens = |line: &[u8]| matches!(line.trim_ascii_start().first(), Some(b'{' | b'['));
    let start = if head.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    if !opens(&head[start..]) {
        return Ok(false);
    }
    loop {
        let line = head.len();
        if source.read_until(b'\n', head).map_err(unreadable)? == 0 {
            return Ok(false);
        }
        if !head[line..].trim_ascii().is_empty() {
            return Ok(opens(&head[line..])
                && serde_json::from_slice::<IgnoredAny>(&head[start..first_line]).is_ok());
        }
    }
}

pub(crate) fn read_lines(mut source: impl BufRead, reader: &mut Reader) -> Result<()> {
    let (mut elements, mut bytes, mut pending) = (Elements::default(), Vec::new(), String::new());
    let (mut lines_before, mut next_try, mut encoding) = (0, 0, None);
    loop {
        bytes.clear();
        let is_last = source.read_until(b'\n', &mut bytes).map_err(unreadable)? == 0;
        // Lines in ASCII are the same in any encoding, so the first other one decides.
        if encoding.is_none() && !bytes.is_ascii() {
            encoding = Some(text::encoding_of(&bytes, None)?);
        }
        let (line, note) = text::decode(&bytes, encoding.unwrap_or(encoding_rs::UTF_8), false);
        pending.push_str(&line);
        note.map(|note| reader.remark(note)).transpose()?;
        if pending.len() < next_try && !is_last {
            continue;
        }
        let (mut values, mut lines) = (
            serde_json::Deserializer::from_str(&pending).into_iter::<&RawValue>(),
            Lines::new(&pending),
        );
        for value in values.by_ref() {
            match value {
                Ok(value) => elements.push(lines_before + lines.of(value), None, value, reader)?,
                Err(error) if error.is_eof() && !is_last => break,
                Err(error) => return Err(invalid(&error, lines_before)),
            }
        }
        if is_last {
            return elements.finish(reader);
        }
        let done = values.byte_offset();
        lines_before += pending[..done].matches('\n').count() as u64;
        pending.drain(..done);
        // A value over many lines is parsed again only when its text has doubled.
        next_try = 2 * pending.len();
    }
}
