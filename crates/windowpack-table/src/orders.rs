//! Orders as people type them: `8 x 1250`.

use windowpack_diagnostic::{Fix, Likelihood, Result, doubt, error, note, quoted, text};
use windowpack_units::number::{self, is_number, is_whole};

use crate::reader::{Field, Layout, Reader, Request};
use crate::row::SAMPLE_ROWS;
use crate::text::content_lines;
use crate::words;

const TIMES: [char; 9] = ['x', 'X', '×', '✕', 'х', 'ｘ', '*', '@', 'à'];

struct Order<'a> {
    /// Before and after the sign.
    numbers: [&'a str; 2],
    name: String,
    /// Which of the two is the count, where the line shows it.
    count: Option<usize>,
}

fn parse<'a>(line: &'a str, request: &Request) -> Option<Order<'a>> {
    if is_number(line) {
        return Some(Order { numbers: ["1", line], name: String::new(), count: Some(0) });
    }
    let mut readings = line
        .match_indices(TIMES)
        .filter_map(|(at, sign)| split(&line[..at], &line[at + sign.len()..], request));
    readings.next().filter(|_| readings.next().is_none())
}

fn split<'a>(before: &'a str, after: &'a str, request: &Request) -> Option<Order<'a>> {
    let (mut left, right) = (words::with_units(before), words::with_units(after));
    let has_pieces = left.pop_if(|word| request.means_pieces(word)).is_some();
    let numbers = [left.pop()?, *right.first()?];
    let others: Vec<&str> = left.into_iter().chain(right[1..].iter().copied()).collect();
    if !numbers.iter().all(|it| is_number(it)) || others.iter().any(|it| is_number(it)) {
        return None;
    }
    // The sign clings to the count, as in "8x 1250" and "1250 x8".
    let clings = [!before.ends_with(' ') || has_pieces, !after.starts_with(' ')];
    let only = |sides: [bool; 2]| (sides[0] != sides[1]).then_some(usize::from(sides[1]));
    let name = others.join(" ").trim_matches([':', '-', ' ']).to_owned();
    Some(Order { numbers, name, count: only(numbers.map(is_whole)).or(only(clings)) })
}

struct Line<'a> {
    number: u64,
    text: &'a str,
    order: Order<'a>,
}

/// Each line with its order, if every line is an order or a single size, and the first few show an order.
fn orders_in<'a>(text: &'a str, request: &Request) -> Option<Vec<Line<'a>>> {
    let lines = content_lines(text);
    let mut first = lines.clone().take(SAMPLE_ROWS);
    first.find(|(_, line)| !is_number(line) && parse(line, request).is_some())?;
    lines.map(|(number, text)| Some(Line { number, text, order: parse(text, request)? })).collect()
}

pub(crate) fn is_likely(text: &str, request: &Request) -> bool {
    orders_in(text, request).is_some()
}

pub(crate) fn read_if_recognised(text: &str, reader: &mut Reader) -> Result<bool> {
    let request = reader.request;
    let Some(lines) = orders_in(text, request) else { return Ok(false) };
    let has_names = lines.iter().any(|line| !line.order.name.is_empty());
    let fields = &[Field::Count, Field::Size, Field::Name][..2 + usize::from(has_names)];
    reader.fixed_head(Layout::Typed, fields)?;

    let side = |choice: Option<&str>| ["1", "2"].into_iter().position(|it| Some(it) == choice);
    let chosen = side(request.count_column).or(side(request.size_column).map(|size| 1 - size));
    let open = || lines.iter().filter(|line| line.order.count.is_none());
    let value = |text: &str| number::parse(text).ok().map(|it| it.value);
    let larger_first =
        || open().filter(|line| value(line.order.numbers[0]) > value(line.order.numbers[1]));
    // The doubt quotes the line whose count and size are most likely to be swapped.
    if let (None, Some(line)) = (chosen, larger_first().chain(open()).next()) {
        let [first, second] = [1, 2].map(|side| Fix::set("count-column", side));
        let reading = text!("{} was read as a [count] and then [a size]", quoted(line.text));
        let remark = match larger_first().count() {
            0 => note!(GuessedOrder; "{}; if it is the other way, {}", reading, second.passed()),
            swapped if 2 * swapped <= open().count() => doubt!(SwappedOrder, Likelihood::High,
                "{}. Is the [size] first in every line?", reading; [second.passed(), first.passed()]),
            _ => {
                let error = error!(AmbiguousOrder,
                    "{} is ambiguous: either number could be the [count]", quoted(line.text);
                    "[pass] {} or {}", first, second);
                return Err(error.on_line(line.number));
            }
        };
        reader.remark(remark.on_line(line.number))?;
    }
    for Line { number, order: Order { numbers, name, count }, .. } in &lines {
        let count = count.or(chosen).unwrap_or(0);
        reader.row(*number, &[numbers[count], numbers[1 - count], name][..])?;
    }
    Ok(true)
}
