//! Lines without a header or a separator, as tools print them and people type them.

use windowpack_diagnostic::{Result, error, note, quoted};
use windowpack_units::number::{self, has_unit, is_number, is_whole};
use windowpack_units::{Form, SizeUnit};

use crate::reader::{Field, Layout, Reader, Request};
use crate::row::SAMPLE_ROWS;
use crate::text::content_lines;
use crate::words;

/// What stands between a name and its size.
const LINKS: [char; 5] = [':', '：', '=', '-', '–'];

/// The form that all lines have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// `ls -l`.
    Long,
    /// `2026-03-02 08:15:09 612000 film.mkv`, as stores of objects list them.
    Dated,
    /// `900.5 MiB film.mkv`.
    SizeFirst,
    /// `4 b`, where some other line shows that a single letter is a name.
    SizeThenLetter,
    /// `rail 900 mm`.
    SizeLast,
    /// `tests/a.py:41.5`.
    Linked,
}

struct Entry<'a> {
    name: &'a str,
    size: &'a str,
}

fn is_clock(size: &str) -> bool {
    number::parse(size).is_ok_and(|it| it.style.form == Form::Clock)
}

impl Shape {
    fn split(self, line: &str) -> Option<Entry<'_>> {
        let words = if matches!(self, Self::Long | Self::SizeThenLetter | Self::Linked) {
            line.split_whitespace().collect()
        } else {
            words::with_units(line)
        };
        let text = |words: &[&str]| {
            words
                .first()
                .zip(words.last())
                .map_or("", |(first, last)| words::span(line, first, last))
        };
        let (name, size) = match self {
            Self::Long => {
                let mode = words.first()?.as_bytes();
                (mode.len() >= 10 && mode[1..10].iter().all(|it| b"-rwxsStT".contains(it)))
                    .then_some(())?;
                // The owner or the group may be left out, and the date has two words or three.
                let size = (2..=4).rfind(|&it| words.get(it).is_some_and(|it| is_number(it)))?;
                let date = if words.get(size + 1)?.matches('-').count() == 2 { 2 } else { 3 };
                (text(words.get(size + 1 + date..)?), words[size])
            }
            Self::Dated => {
                let [date, time, size, name @ ..] = &words[..] else { return None };
                (date.matches('-').count() == 2 && is_clock(time)).then_some((text(name), *size))?
            }
            Self::SizeFirst | Self::SizeThenLetter => {
                words.split_first().map(|(size, name)| (text(name), *size))?
            }
            Self::SizeLast => words
                .split_last()
                .map(|(size, name)| (text(name).trim_end_matches(LINKS), *size))?,
            Self::Linked => line
                .match_indices([':', '：', '='])
                .map(|(at, link)| (&line[..at], line[at + link.len()..].trim()))
                .find(|(_, size)| is_number(size))?,
        };
        let name = if self == Self::SizeFirst {
            name.strip_prefix("- ").or(name.strip_prefix("– ")).unwrap_or(name)
        } else {
            name
        };
        (is_number(size) && (!name.is_empty() || has_unit(size))).then_some(Entry { name, size })
    }

    /// Whether `entries` leave no doubt which number is the size, and hold no count.
    fn is_sure(self, entries: &[Entry], request: &Request) -> bool {
        let has_number = |entry: &Entry| {
            let mut words = entry.name.split_whitespace();
            let is_bare = !has_unit(entry.size);
            let beside = if self == Self::SizeLast {
                words.clone().next_back()
            } else {
                words.clone().next()
            };
            beside.is_some_and(is_number) && !is_clock(entry.size)
                || is_bare && words.any(is_number)
        };
        let has_count = |entry: &Entry| {
            let is_times = |word: &str| {
                word.strip_prefix(['x', '×'])
                    .or(word.strip_suffix(['x', '×']))
                    .is_some_and(is_whole)
            };
            let words: Vec<&str> = entry.name.split_whitespace().collect();
            words.iter().any(|it| is_times(it))
                || words.windows(2).any(|pair| is_whole(pair[0]) && request.means_pieces(pair[1]))
        };
        let is_named = entries.iter().any(|it| !it.name.is_empty());
        match self {
            Self::Long | Self::Dated => true,
            // In "260:4,270:1" all before the last colon is no name.
            Self::Linked => {
                let is_figures =
                    |name: &str| name.contains([',', ';']) && !name.contains(char::is_alphabetic);
                !entries.iter().any(|it| is_number(it.name) || is_figures(it.name))
            }
            Self::SizeThenLetter => {
                let is_unit = |it: &Entry| {
                    it.name
                        .split_whitespace()
                        .next()
                        .is_some_and(|it| it.parse::<SizeUnit>().is_ok())
                };
                let (units, others): (Vec<_>, Vec<_>) = entries.iter().partition(|it| is_unit(it));
                !units.is_empty()
                    && !others.is_empty()
                    && units.iter().all(|it| it.name.len() == 1)
                    && !entries.iter().any(|it| has_unit(it.size) || has_number(it))
            }
            _ if entries.iter().all(|it| has_unit(it.size)) => {
                is_named && !entries.iter().all(has_number) && !entries.iter().any(has_count)
            }
            _ => {
                is_named
                    && !entries
                        .iter()
                        .any(|it| has_number(it) && !has_unit(it.size) || has_count(it))
            }
        }
    }
}

/// Reads the text if all its first lines have one shape. With `only_units`, for a text that could
/// be a table too, each line must start with a size in a unit.
pub(crate) fn read_if_recognised(
    text: &str,
    only_units: bool,
    reader: &mut Reader,
) -> Result<bool> {
    let mut lines = content_lines(text).peekable();
    // `ls` starts with the blocks that its files take.
    let total = lines.next_if(|(_, first)| first.strip_prefix("total ").is_some_and(is_number));
    let sample: Vec<&str> = lines.clone().take(SAMPLE_ROWS).map(|(_, line)| line).collect();
    let fits = |shape: &Shape| {
        let entries: Option<Vec<Entry>> = sample.iter().map(|line| shape.split(line)).collect();
        let has_units = |entries: &[Entry]| {
            *shape == Shape::SizeFirst && entries.iter().all(|it| has_unit(it.size))
        };
        entries.is_some_and(|it| {
            !it.is_empty()
                && shape.is_sure(&it, reader.request)
                && (!only_units || *shape == Shape::Long || has_units(&it))
        })
    };
    let shapes = [
        Shape::Long,
        Shape::Dated,
        Shape::SizeThenLetter,
        Shape::SizeFirst,
        Shape::SizeLast,
        Shape::Linked,
    ];
    let found = shapes
        .into_iter()
        .find(fits)
        .filter(|it| total.is_none() || matches!(it, Shape::Long | Shape::SizeFirst));
    let Some(shape) = found else { return Ok(false) };

    if let Some((line, _)) = total {
        let note = note!(PassedOver; "[line] {}: left out the total that ls prints", line);
        reader.remark(note.on_line(line))?;
    }
    if shape == Shape::SizeThenLetter {
        reader.remark(note!(Layout;
            "the letters after the [sizes] were read as names, since some are no units"))?;
    }
    reader.fixed_head(Layout::Typed, &[Field::Size, Field::Name])?;
    for (line, content) in lines {
        if shape == Shape::Long && content.starts_with('d') {
            let error = error!(NestedFolder, "this is a folder, and ls does not show the size of its contents";
                "list the sizes with `du -sh *`");
            return Err(error.on_line(line));
        }
        let Entry { name, size } = shape.split(content).ok_or_else(|| {
            error!(Malformed, "{} is not [a size] and a name like the lines above", quoted(content);
                "correct or delete the line")
            .on_line(line)
        })?;
        reader.row(line, &[size, name][..])?;
    }
    Ok(true)
}
