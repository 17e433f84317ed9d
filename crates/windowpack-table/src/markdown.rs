//! Text copied from a chat or a page: a fenced block, or a table drawn with bars.

use windowpack_diagnostic::{ReadError, Result, error, note};

use crate::grid::Rows;
use crate::reader::Reader;
use crate::row::{Cell, SAMPLE_ROWS};

fn is_fence(line: &str) -> bool {
    ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence))
}

/// As `|---|:-:|`, under a table's header.
fn is_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|it| "|-:+ \t".contains(it))
}

fn several(what: &str, line: usize) -> Box<ReadError> {
    error!(SeveralTables, "a second {} starts here", what; "keep only the one with the items")
        .on_line(line as u64 + 1)
}

fn note_prose(outside: [&[&str]; 2], what: &str, reader: &mut Reader) -> Result<()> {
    match outside.concat().iter().any(|line| !line.trim().is_empty() && !is_fence(line)) {
        true => {
            reader.remark(note!(PassedOver; "read the {} and none of the text around it", what))
        }
        false => Ok(()),
    }
}

/// The text of the one fenced block, on its own lines still, if there is one.
pub(crate) fn unfenced(text: &str, reader: &mut Reader) -> Result<Option<String>> {
    let Some(open) = text.lines().take(SAMPLE_ROWS).position(is_fence) else { return Ok(None) };
    let lines: Vec<&str> = text.lines().collect();
    let mut fences = (open + 1..lines.len()).filter(|&index| is_fence(lines[index]));
    let close = fences.next().unwrap_or(lines.len());
    if let Some(second) = fences.next() {
        return Err(several("fenced block", second));
    }
    note_prose([&lines[..open], &lines[close..]], "fenced block", reader)?;
    Ok(Some("\n".repeat(open + 1) + &lines[open + 1..close].join("\n")))
}

/// The rows of the one table, if there is one.
pub(crate) fn table(text: &str, reader: &mut Reader) -> Result<Option<Rows>> {
    let Some(rule @ 1..) = text.lines().take(SAMPLE_ROWS).position(is_rule) else {
        return Ok(None);
    };
    let lines: Vec<&str> = text.lines().collect();
    let end = lines.iter().rposition(|line| line.contains('|')).unwrap_or(rule) + 1;
    let is_next_table = |&index: &usize| is_rule(lines[index]) && !lines[index - 2].contains('|');
    if let Some(second) = (rule + 2..end).find(is_next_table) {
        return Err(several("table", second - 1));
    }
    note_prose([&lines[..rule - 1], &lines[end..]], "table", reader)?;
    let rows = (rule - 1..end).filter(|&index| !is_rule(lines[index]));
    Ok(Some(rows.map(|index| (index as u64 + 1, cells(lines[index]))).collect()))
}

fn cells(line: &str) -> Vec<Cell<'static>> {
    // Decoded text has no NUL, so it can stand in for an escaped bar.
    let line = line.trim().replace("\\|", "\0");
    let line = line.strip_prefix('|').unwrap_or(&line);
    let cell = |text: &str| {
        let plain = ["**", "__", "*", "`"].iter().fold(text.trim(), |text, mark| {
            text.strip_prefix(mark).and_then(|it| it.strip_suffix(mark)).unwrap_or(text)
        });
        Cell::text(plain.replace('\0', "|").replace("\\_", "_").replace("\\\"", "\""))
    };
    line.strip_suffix('|').unwrap_or(line).split('|').map(cell).collect()
}
