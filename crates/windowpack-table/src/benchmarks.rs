//! The formats of the research literature: BPPLIB and VPSolver.

use windowpack_core::{MAX_RESOURCES, Quantity};
use windowpack_diagnostic::{Fix, Result, error, note, quoted, text};
use windowpack_units::number::{has_unit, is_number};

use crate::reader::{Fact, Field, Layout, Reader};
use crate::text::content_lines;

/// From this many numbers on, a first number that equals the count of the others is no coincidence.
const UNMISTAKABLE_COUNT: u64 = 10;

type Line<'a> = (u64, &'a str);

fn fields(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

/// Reads the text if its first lines and its length are those of a BPPLIB or VPSolver file.
pub(crate) fn read_if_recognised(text: &str, reader: &mut Reader) -> Result<bool> {
    if content_lines(text).next().is_some_and(|(_, first)| first.starts_with("$INSTANCE")) {
        return read_vbp(text, reader).map(|()| true);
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
        return read_vbp(text, reader).map(|()| true);
    }
    let Some(capacity) = head[1][0].parse::<Quantity>().ok().filter(|_| width(1) == 1) else {
        return Ok(false);
    };
    let has_demands = width(2) == 2
        && content_lines(text).skip(2).all(|(_, it)| fields(it).len() == 2 && !it.contains('/'));
    if lines - 2 != first && !has_demands {
        let why = text!(
            " (as BPPLIB, its first line promises {} items, but {} follow)",
            first,
            lines - 2
        );
        return reader.sink.fact(Fact::NoCapacity(why)).map(|()| false);
    }
    let [list, bpplib] = ["list", "bpplib"].map(|format| Fix::set("input-format", format));
    match reader.request.capacity.filter(|_| !has_demands) {
        None => {}
        Some(given) if *given.value() == capacity => reader.remark(note!(Layout;
            "read as BPPLIB, with the item count and the capacity on its first two lines"))?,
        Some(_) if first >= UNMISTAKABLE_COUNT => reader.remark(note!(GuessedFormat;
            "read as BPPLIB, whose first two lines are no items; {} if they are", list.passed()))?,
        Some(_) => {
            let error = error!(AmbiguousFormat,
                "this may be a list of {} sizes, or BPPLIB with {} items and capacity {}", lines, first, capacity;
                "[pass] {} or {}", list, bpplib);
            return Err(error.on_line(1));
        }
    }
    read_bpplib(text, reader).map(|()| true)
}

/// The next line, which must hold `width` fields.
fn expect<'a>(
    lines: &mut impl Iterator<Item = Line<'a>>,
    width: usize,
    what: &str,
) -> Result<(u64, Vec<&'a str>)> {
    let malformed = |cause| error!(Malformed, "{}", cause; "correct the file, or [pass] another [--input-format]");
    let (line, content) =
        lines.next().ok_or_else(|| malformed(text!("the file ends before {}", what)))?;
    match fields(content) {
        fields if fields.len() == width => Ok((line, fields)),
        _ => Err(malformed(text!("expected {}, found {}", what, quoted(content))).on_line(line)),
    }
}

fn parse<T: std::str::FromStr>(line: u64, field: &str, what: &str) -> Result<T> {
    field.parse().map_err(|_| {
        error!(Malformed, "{} is not valid as {}", quoted(field), what; "correct that number")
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
    let error = error!(Malformed, "the file promises {} rows, but {} follow", promised, found;
        "correct the number, or restore the file");
    if found == promised { Ok(()) } else { Err(error.on_line(line)) }
}

pub(crate) fn read_bpplib(text: &str, reader: &mut Reader) -> Result<()> {
    let mut lines = content_lines(text);
    let promised @ (_, rows) = expect_count(&mut lines, "the number of items")?;
    let (line, capacity) = expect(&mut lines, 1, "the capacity")?;
    reader.sink.fact(Fact::Capacities(vec![(None, parse(line, capacity[0], "the capacity")?)]))?;
    expect_rows(promised, lines.clone())?;
    let has_demands = lines.clone().next().is_some_and(|(_, first)| fields(first).len() > 1);
    let (columns, what): (&[Field], _) = if has_demands {
        (&[Field::Size, Field::Count], "a size and a demand")
    } else {
        (&[Field::Size], "one size")
    };
    reader.fixed_head(Layout::Typed, columns)?;
    (0..rows).try_for_each(|_| {
        let (line, fields) = expect(&mut lines, columns.len(), what)?;
        reader.row(line, &fields[..])
    })
}

pub(crate) fn read_vbp(text: &str, reader: &mut Reader) -> Result<()> {
    let (numbers, settings) = split_vbp(text);
    let has_copies = read_vbp_numbers(&numbers, reader)?;
    settings
        .into_iter()
        .try_for_each(|(name, value)| apply_vbp_setting(name, value, has_copies, reader))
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

fn apply_vbp_setting(name: &str, value: &str, has_copies: bool, reader: &mut Reader) -> Result<()> {
    let setting = quoted(&format!("{name}{{{value}}}"));
    match (name, value) {
        ("BINARY", "1") if has_copies => Err(error!(Unsupported,
            "{} allows one copy of each item in a bin, a rule that windowpack does not have", setting;
            "set it to 0 if copies may share a bin")),
        ("VTYPE", "C") => reader.remark(note!(PassedOver;
            "{} asks for fractions of bins, but the plan has whole ones", setting)),
        // These steer VPSolver's own model, and leave the best packing as it is.
        ("BINARY", "0" | "1") | ("VTYPE", "I") | ("CTYPE" | "METHOD" | "RELAX" | "SORT", _) => {
            Ok(())
        }
        _ => Err(error!(Malformed, "the setting {} is unknown", setting; "correct or delete it")),
    }
}

/// Returns whether any demand is above 1.
fn read_vbp_numbers(text: &str, reader: &mut Reader) -> Result<bool> {
    let mut lines = content_lines(text);
    let (line, dimensions) = expect_count(&mut lines, "the number of dimensions")?;
    if !(1..=MAX_RESOURCES as u64).contains(&dimensions) {
        let error = error!(Unsupported, "the file has {} dimensions", dimensions;
            "windowpack takes 1 to {}", MAX_RESOURCES);
        return Err(error.on_line(line));
    }
    let dimensions = dimensions as usize;
    let (line, capacities) = expect(&mut lines, dimensions, "a capacity for each dimension")?;
    let promised @ (_, rows) = expect_count(&mut lines, "the number of item types")?;
    expect_rows(promised, lines.clone())?;
    // A second dimension in which every item has 1 is a count limit, which more of the solver suits.
    let is_count = dimensions == 2
        && reader.request.resources.is_empty()
        && lines
            .clone()
            .all(|(_, row)| fields(row).get(1).is_some_and(|it| it.parse() == Ok(Quantity::ONE)));
    let limit = capacities.get(1).filter(|it| is_count && it.parse::<u64>().is_ok());
    let resources = dimensions - usize::from(limit.is_some());
    let capacity = |text: &&str| Ok((None, parse(line, text, "the capacity")?));
    let stated = capacities[..resources].iter().map(capacity).collect::<Result<_>>()?;
    reader.sink.fact(Fact::Capacities(stated))?;
    limit.map(|it| reader.sink.fact(Fact::Setting("max-items", it.to_string()))).transpose()?;
    reader
        .fixed_head(Layout::Typed, &[vec![Field::Size; resources], vec![Field::Count]].concat())?;
    let what = format!("{dimensions} weight(s) and a demand");
    (0..rows).try_fold(false, |has_copies, _| {
        let (line, mut fields) = expect(&mut lines, dimensions + 1, &what)?;
        fields.drain(resources..dimensions);
        reader.row(line, &fields[..])?;
        Ok(has_copies || fields[resources].parse().map_or(true, |it: Quantity| it > Quantity::ONE))
    })
}
