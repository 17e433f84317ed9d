//! Files of numbers alone: lists, BPPLIB and VPSolver.

use windowpack_core::Quantity;

use super::collect::Collector;
use super::columns::{Columns, MAX_TITLE_ROWS, Role, is_number};
use super::text::content_lines;
use super::{DecimalMark, Measure};
use crate::error::{ReadError, Result, quoted};

/// A list this long does not start with its own length by chance.
const UNMISTAKABLE_COUNT: u64 = 10;

type Line<'a> = (u64, &'a str);

fn fields(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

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
    let tokens =
        line.split(separator.unwrap_or("\n")).map(|token| token.trim().trim_end_matches(','));
    tokens.filter(|token| !token.is_empty()).collect()
}

/// Whether a text without a header is a list of sizes; an error if it could as well be a table.
pub(super) fn is_list(text: &str, mark: Option<DecimalMark>) -> Result<bool> {
    let lines: Vec<Line> = content_lines(text).take(MAX_TITLE_ROWS).collect();
    let Some(&(line, first)) = lines.first() else { return Ok(true) };
    if first.contains('"') || !tokens(first, mark).into_iter().all(is_number) {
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
        let cause = format!(
            "{} is ambiguous: without a header, any of its numbers could be the size",
            quoted(first)
        );
        let remedy = "add a header, or pass --size-column 1 (and --count-column 2), --input-format list or --decimal-mark comma";
        return Err(ReadError::new(cause, remedy).on_line(line));
    }
    Ok(true)
}

pub(super) fn read_list(text: &str, collector: &mut Collector) -> Result<()> {
    let mark = collector.options.decimal_mark;
    collector.distrust_points = text.contains(';');
    let one_line = content_lines(text).nth(1).is_none();
    for (line, content) in content_lines(text) {
        if content.bytes().all(|byte| byte.is_ascii_digit()) {
            collector.push(line, &[content][..])?;
            continue;
        }
        let tokens = tokens(content, mark);
        // "1 200" among single numbers, or a lone "100,200,300", can be read two ways.
        if mark.is_none()
            && is_number(content)
            && (tokens.len() > 1 && !one_line || one_line && content.matches(',').count() > 1)
        {
            let cause =
                format!("{} is ambiguous: it may be one number or several", quoted(content));
            let remedy =
                "separate several numbers by semicolons, or pass --decimal-mark point if it is one";
            return Err(ReadError::new(cause, remedy).on_line(line));
        }
        if let [label, total] = tokens[..]
            && !is_number(label)
        {
            collector.columns = Columns::fixed(&[Role::Name, Role::Size]);
            let is_total = collector.push_total(line, &[label, total][..]);
            collector.columns = Columns::fixed(&[Role::Size]);
            if is_total {
                continue;
            }
        }
        tokens.into_iter().try_for_each(|token| collector.push(line, &[token][..]))?;
    }
    Ok(())
}

/// Reads the text if its first lines and its length are those of a BPPLIB or VPSolver file.
pub(super) fn read_if_recognised(text: &str, collector: &mut Collector) -> Result<bool> {
    let head: Vec<Vec<&str>> = content_lines(text)
        .take(4)
        .map(|(_, line)| line.split_whitespace().take(99).collect())
        .collect();
    let whole = |index: usize| {
        head.get(index).filter(|it| it.len() == 1).and_then(|it| it[0].parse::<u64>().ok())
    };
    let width = |index: usize| head.get(index).map_or(0, Vec::len) as u64;
    let Some(first) =
        whole(0).filter(|_| head.iter().flatten().all(|it| is_number(it)) && head.len() > 1)
    else {
        return Ok(false);
    };
    let lines = content_lines(text).count() as u64;
    if width(1) == first
        && width(3) == first.saturating_add(1)
        && whole(2).is_some()
        && !head[3].concat().contains('/')
    {
        return read_vbp(text, collector).map(|()| true);
    }
    let Some(capacity) = head[1][0].parse::<Quantity>().ok().filter(|_| width(1) == 1) else {
        return Ok(false);
    };
    let has_demands = width(2) == 2
        && content_lines(text).skip(2).all(|(_, it)| fields(it).len() == 2 && !it.contains('/'));
    if lines - 2 != first && !has_demands {
        collector.capacity_hint = format!(
            " (as BPPLIB, its first line promises {first} items, but {} follow)",
            lines - 2
        );
        return Ok(false);
    }
    if !has_demands
        && collector.options.capacity.as_ref().is_some_and(|given| *given.value() != capacity)
    {
        if first < UNMISTAKABLE_COUNT {
            let cause = format!(
                "this may be a list of {lines} sizes, or BPPLIB with {first} items and capacity {capacity}"
            );
            return Err(ReadError::new(cause, "pass --input-format list or --input-format bpplib")
                .on_line(1));
        }
        collector.notes.push("read as BPPLIB, whose first two lines are no items; pass --input-format list if they are".into());
    } else if !has_demands && collector.options.capacity.is_some() {
        collector.notes.push(
            "read as BPPLIB, with the item count and the capacity on its first two lines".into(),
        );
    }
    read_bpplib(text, collector).map(|()| true)
}

/// The next line, which must hold `width` fields.
fn expect<'a>(
    lines: &mut impl Iterator<Item = Line<'a>>,
    width: usize,
    what: &str,
) -> Result<(u64, Vec<&'a str>)> {
    let remedy = "correct the file, or pass another --input-format";
    let (line, content) = lines
        .next()
        .ok_or_else(|| ReadError::new(format!("the file ends before {what}"), remedy))?;
    let fields = fields(content);
    if fields.len() != width {
        return Err(ReadError::new(format!("expected {what}, found {}", quoted(content)), remedy)
            .on_line(line));
    }
    Ok((line, fields))
}

fn parse<T: std::str::FromStr>(line: u64, field: &str, what: &str) -> Result<T> {
    field.parse().map_err(|_| {
        ReadError::new(format!("{} is not valid as {what}", quoted(field)), "correct that number")
            .on_line(line)
    })
}

fn expect_count<'a>(lines: &mut impl Iterator<Item = Line<'a>>, what: &str) -> Result<(u64, u64)> {
    let (line, fields) = expect(lines, 1, what)?;
    Ok((line, parse(line, fields[0], what)?))
}

fn expect_rows<'a>(
    (line, promised): (u64, u64),
    rows: impl Iterator<Item = Line<'a>>,
) -> Result<()> {
    let found = rows.count() as u64;
    let cause = format!("the file promises {promised} rows, but {found} follow");
    if found == promised {
        Ok(())
    } else {
        Err(ReadError::new(cause, "correct the number, or restore the file").on_line(line))
    }
}

pub(super) fn read_bpplib(text: &str, collector: &mut Collector) -> Result<()> {
    let mut lines = content_lines(text);
    let promised = expect_count(&mut lines, "the number of items")?;
    let (line, capacity) = expect(&mut lines, 1, "the capacity")?;
    collector.stated.capacity = Some(parse(line, capacity[0], "the capacity")?);
    expect_rows(promised, lines.clone())?;
    let has_demands = lines.clone().next().is_some_and(|(_, first)| fields(first).len() > 1);
    let (roles, what): (&[Role], _) = if has_demands {
        (&[Role::Size, Role::Count], "a size and a demand")
    } else {
        (&[Role::Size], "one size")
    };
    collector.columns = Columns::fixed(roles);
    (0..promised.1).try_for_each(|_| {
        let (line, fields) = expect(&mut lines, roles.len(), what)?;
        collector.push(line, &fields[..])
    })
}

pub(super) fn read_vbp(text: &str, collector: &mut Collector) -> Result<()> {
    let mut lines = content_lines(text);
    let only_counts = "windowpack takes one dimension, or two where every item has 1 in the second";
    let (line, dimensions) = expect_count(&mut lines, "the number of dimensions")?;
    if !(1..=2).contains(&dimensions) {
        return Err(ReadError::new(format!("the file has {dimensions} dimensions"), only_counts)
            .on_line(line));
    }
    let (line, capacities) =
        expect(&mut lines, dimensions as usize, "a capacity for each dimension")?;
    collector.stated.capacity = Some(parse::<Measure>(line, capacities[0], "the capacity")?);
    collector.stated.max_items =
        capacities.get(1).map(|limit| parse(line, limit, "the limit on items")).transpose()?;
    let promised = expect_count(&mut lines, "the number of item types")?;
    expect_rows(promised, lines.clone())?;
    collector.columns = Columns::fixed(&[Role::Size, Role::Count]);
    (0..promised.1).try_for_each(|_| {
        let (line, fields) = expect(
            &mut lines,
            dimensions as usize + 1,
            "a weight for each dimension and a demand",
        )?;
        if dimensions == 2 && fields[1].parse() != Ok(Quantity::ONE) {
            let cause = format!(
                "the second weight is {}, so that dimension is no count",
                quoted(fields[1])
            );
            return Err(ReadError::new(cause, only_counts).on_line(line).in_column("2"));
        }
        collector.push(line, &[fields[0], fields[dimensions as usize]][..])
    })
}
