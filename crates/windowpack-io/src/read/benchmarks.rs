//! The formats of the research literature: BPPLIB and VPSolver.

use windowpack_core::{MAX_RESOURCES, Quantity};

use super::collect::Collector;
use super::columns::Columns;
use super::text::content_lines;
use crate::Role;
use crate::error::{ReadError, Result, quoted};
use crate::units::number::{has_unit, is_number};

/// From this many numbers on, a first number that equals the count of the others is no coincidence.
const UNMISTAKABLE_COUNT: u64 = 10;

type Line<'a> = (u64, &'a str);

fn fields(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Reads the text if its first lines and its length are those of a BPPLIB or VPSolver file.
pub(super) fn read_if_recognised(text: &str, collector: &mut Collector) -> Result<bool> {
    if content_lines(text).next().is_some_and(|(_, first)| first.starts_with("$INSTANCE")) {
        return read_vbp(text, collector).map(|()| true);
    }
    let head: Vec<Vec<&str>> = content_lines(text)
        .take(4)
        .map(|(_, line)| line.split_whitespace().take(99).collect())
        .collect();
    let whole = |index: usize| {
        head.get(index).filter(|it| it.len() == 1).and_then(|it| it[0].parse::<u64>().ok())
    };
    let width = |index: usize| head.get(index).map_or(0, Vec::len) as u64;
    let Some(first) = whole(0).filter(|_| {
        head.iter().flatten().all(|it| is_number(it) && !has_unit(it)) && head.len() > 1
    }) else {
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
    let (numbers, settings) = split_vbp(text);
    read_vbp_numbers(&numbers, collector)?;
    settings.into_iter().try_for_each(|(name, value)| apply_vbp_setting(name, value, collector))
}

/// The numbers, on their own lines still, and the settings such as `BINARY{0};` that follow them.
fn split_vbp(text: &str) -> (String, Vec<(&str, &str)>) {
    let lines = text
        .split_inclusive('\n')
        .scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)));
    let mut content = lines.filter(|(_, line)| !line.trim_start().starts_with('#'));
    let opening = content
        .clone()
        .find(|(_, line)| !line.trim().is_empty())
        .filter(|(_, line)| line.trim_start().starts_with("$INSTANCE"));
    let start = opening.and_then(|(at, _)| Some(at + text[at..].find('{')? + 1)).unwrap_or(0);
    let end = content.find_map(|(at, line)| {
        let from = start.saturating_sub(at).min(line.len());
        let has_setting = line[from..].contains('{');
        let setting =
            line[from..].find(|it: char| "$}".contains(it) || has_setting && it.is_alphabetic());
        Some(at + from + setting?)
    });
    let (numbers, rest) = text[start..].split_at(end.unwrap_or(text.len()) - start);
    let settings = rest.split(';').filter_map(|setting| {
        let (name, value) = setting.split_once('{')?;
        Some((
            name.trim().trim_start_matches('$').trim(),
            value.trim().trim_end_matches('}').trim(),
        ))
    });
    ("\n".repeat(text[..start].matches('\n').count()) + numbers, settings.collect())
}

fn apply_vbp_setting(name: &str, value: &str, collector: &mut Collector) -> Result<()> {
    let setting = quoted(&format!("{name}{{{value}}}"));
    match (name, value) {
        ("BINARY", "1") if collector.items.iter().all(|item| item.count() <= 1) => {}
        ("BINARY", "1") => {
            let cause = format!(
                "{setting} allows one copy of each item in a bin, a rule that windowpack does not have"
            );
            return Err(ReadError::new(cause, "set it to 0 if copies may share a bin"));
        }
        ("VTYPE", "C") => collector
            .notes
            .push(format!("{setting} asks for fractions of bins, but the plan has whole ones")),
        // These steer VPSolver's own model, and leave the best packing as it is.
        ("BINARY", "0") | ("VTYPE", "I") | ("CTYPE" | "METHOD" | "RELAX" | "SORT", _) => {}
        _ => {
            return Err(ReadError::new(
                format!("the setting {setting} is unknown"),
                "correct or delete it",
            ));
        }
    }
    Ok(())
}

fn read_vbp_numbers(text: &str, collector: &mut Collector) -> Result<()> {
    let mut lines = content_lines(text);
    let (line, dimensions) = expect_count(&mut lines, "the number of dimensions")?;
    if !(1..=MAX_RESOURCES as u64).contains(&dimensions) {
        let remedy = format!("windowpack takes 1 to {MAX_RESOURCES}");
        return Err(
            ReadError::new(format!("the file has {dimensions} dimensions"), remedy).on_line(line)
        );
    }
    let dimensions = dimensions as usize;
    let (line, capacities) = expect(&mut lines, dimensions, "a capacity for each dimension")?;
    let promised = expect_count(&mut lines, "the number of item types")?;
    expect_rows(promised, lines.clone())?;
    // A second dimension in which every item has 1 is a count limit, which more of the solver suits.
    let is_count = dimensions == 2
        && collector.options.resources.is_empty()
        && lines
            .clone()
            .all(|(_, row)| fields(row).get(1).is_some_and(|it| it.parse() == Ok(Quantity::ONE)));
    let limit = capacities.get(1).and_then(|it| it.parse().ok()).filter(|_| is_count);
    let resources = dimensions - usize::from(limit.is_some());
    let capacities = capacities[..resources].iter().map(|it| parse(line, it, "the capacity"));
    collector.stated.state_capacities(capacities.collect::<Result<_>>()?);
    collector.stated.max_items = limit;
    collector.use_fixed_resources(resources, &[Role::Count]);
    let what = format!("{dimensions} weight(s) and a demand");
    (0..promised.1).try_for_each(|_| {
        let (line, mut fields) = expect(&mut lines, dimensions + 1, &what)?;
        fields.drain(resources..dimensions);
        collector.push(line, &fields[..])
    })
}
