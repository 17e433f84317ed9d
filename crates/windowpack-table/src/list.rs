//! Sizes alone, on one line or many.

use windowpack_diagnostic::{Fix, Result, error, quoted, text};
use windowpack_units::DecimalMark;
use windowpack_units::number::{self, is_number};

use crate::reader::{Fact, Field, Layout, Reader};
use crate::row::SAMPLE_ROWS;
use crate::text::content_lines;
use crate::words;

/// The numbers on a line of a list.
fn tokens(line: &str, mark: Option<DecimalMark>) -> Vec<&str> {
    let spaces_group =
        mark.is_some() || line.contains(|it: char| !it.is_ascii_digit() && it != ' ' && it != '.');
    if is_number(line) && (spaces_group || !line.contains(' ')) {
        return vec![line];
    }
    let separator = ["\t", ";", ", ", " ", ","]
        .into_iter()
        .find(|it| line.contains(it) && (*it != "," || mark != Some(DecimalMark::Comma)));
    if separator == Some(" ") {
        return words::with_units(line)
            .into_iter()
            .map(|word| word.trim_end_matches(','))
            .collect();
    }
    let tokens =
        line.split(separator.unwrap_or("\n")).map(|token| token.trim().trim_end_matches(','));
    tokens.filter(|token| !token.is_empty()).collect()
}

/// Whether a text without a header is a list of sizes; an error if it could as well be a table.
pub(crate) fn is_list(text: &str, mark: Option<DecimalMark>) -> Result<bool> {
    let lines: Vec<_> = content_lines(text).take(SAMPLE_ROWS).collect();
    let Some(&(line, first)) = lines.first() else { return Ok(true) };
    if first.starts_with('"') || !tokens(first, mark).into_iter().all(is_number) {
        return Ok(false);
    }
    let width = tokens(first, mark).len();
    let is_table =
        lines.len() > 1 && width > 1 && lines.iter().all(|(_, it)| tokens(it, mark).len() == width);
    let is_pair = |it: &str| {
        it.split_once(',').is_some_and(|(a, b)| {
            [a, b].iter().all(|it| it.parse::<u64>().is_ok_and(|n| n > 0) && !it.starts_with('0'))
                && b.len() != 3
        })
    };
    if is_table || mark.is_none() && content_lines(text).all(|(_, it)| is_pair(it)) {
        let columns =
            |size, count| Fix::set("size-column", size).and(Fix::set("count-column", count));
        let readings = [
            columns(1, 2).labelled(text!("[size], then [count]")),
            columns(2, 1).labelled(text!("[count], then [size]")),
            Fix::set("input-format", "list").labelled(text!("all are [sizes]")),
        ];
        let comma = Fix::set("decimal-mark", "comma").labelled("the comma marks decimals");
        let comma = (first.contains(',') && is_number(first)).then_some(comma);
        let error = error!(NoHeader,
            "{} is ambiguous: without a header, any of its numbers could be the [size]", quoted(first);
            "add a header, or [pass] [--size-column 1] (and [--count-column 2]), [--input-format list] or [--decimal-mark comma]");
        return Err(error.offering(readings.into_iter().chain(comma)).on_line(line));
    }
    Ok(true)
}

pub(crate) fn read(text: &str, reader: &mut Reader) -> Result<()> {
    let mark = reader.request.decimal_mark;
    if text.contains(';') {
        reader.sink.fact(Fact::Semicolons)?;
    }
    reader.fixed_head(Layout::Typed, &[Field::Size])?;
    let one_line = content_lines(text).nth(1).is_none();
    for (line, content) in content_lines(text) {
        if content.bytes().all(|byte| byte.is_ascii_digit()) {
            reader.row(line, &[content][..])?;
            continue;
        }
        let tokens = tokens(content, mark);
        // "1 200" among single numbers, a lone "100,200,300" and "2m 40cm 30cm" can be read two ways.
        let is_compound = |token: &&str| {
            token.contains(' ') && number::parse(token).is_ok_and(|it| it.style.larger.is_some())
        };
        let may_be_one = mark.is_none()
            && is_number(content)
            && (tokens.len() > 1 && !one_line || one_line && content.matches(',').count() > 1);
        let is_spaced = tokens.len() > 1 && !content.contains(['\t', ';', ',']);
        if may_be_one || is_spaced && tokens.iter().any(is_compound) {
            let as_one = text!(", or {} if it is one", Fix::set("decimal-mark", "point").passed());
            let error = error!(AmbiguousNumber,
                "{} is ambiguous: it may be one number or several", quoted(content);
                "separate several numbers by semicolons{}", as_one.when(may_be_one));
            return Err(error.on_line(line));
        }
        if let [label, total] = tokens[..]
            && reader.request.scorer.is_total(label)
        {
            reader.row(line, &[total, label][..])?;
            continue;
        }
        tokens.into_iter().try_for_each(|token| reader.row(line, &[token][..]))?;
    }
    Ok(())
}
