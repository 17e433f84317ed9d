//! Writing a solution.

mod assignment;
mod html;
mod summary;
mod text;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::str::FromStr;

use windowpack_core::{Instance, Pattern, Slot, Solution};

use crate::{Names, printable, stored};

/// The formats of solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// A summary and the patterns, for people.
    #[default]
    Text,
    /// The whole solution, for programs.
    Json,
    /// One row for each item in each bin.
    Csv,
    /// A page that draws the patterns.
    Html,
    /// The whole solution, compactly.
    Binary,
}

impl OutputFormat {
    /// The format that a file extension stands for.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "txt" => Some(Self::Text),
            "htm" => Some(Self::Html),
            "bin" | "wpk" => Some(Self::Binary),
            name => name.parse().ok(),
        }
    }
}

impl FromStr for OutputFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "text" => Ok(Self::Text),
            "json" => Ok(Self::Json),
            "csv" => Ok(Self::Csv),
            "html" => Ok(Self::Html),
            "binary" => Ok(Self::Binary),
            _ => Err("expected text, json, csv, html or binary"),
        }
    }
}

/// A solution with what is needed to show it.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    instance: &'a Instance,
    solution: &'a Solution,
    names: Option<&'a Names>,
    terminal_width: Option<usize>,
    anonymous: bool,
}

impl<'a> Report<'a> {
    /// A report on `solution`, whose packing must be valid for `instance`.
    pub fn new(instance: &'a Instance, solution: &'a Solution) -> Self {
        Self { instance, solution, names: None, terminal_width: None, anonymous: false }
    }

    /// Labels the items with `names`. Default: their indices.
    pub fn names(self, names: &'a Names) -> Self {
        Self { names: Some(names), ..self }
    }

    /// Labels the items by their sizes alone, where their indices would mean nothing to the reader.
    pub fn anonymous(self) -> Self {
        Self { anonymous: true, ..self }
    }

    /// Shortens the text format for a terminal of this many columns. Default: nothing is cut.
    pub fn terminal_width(self, columns: impl Into<Option<usize>>) -> Self {
        Self { terminal_width: columns.into(), ..self }
    }

    /// Writes the report.
    pub fn write(&self, format: OutputFormat, out: impl Write) -> io::Result<()> {
        let out = &mut BufWriter::with_capacity(1 << 16, out);
        match format {
            OutputFormat::Text => text::write(self, out),
            OutputFormat::Json => stored::write_json(self.solution, out),
            OutputFormat::Csv => assignment::write(self, out),
            OutputFormat::Html => html::write_page(self, out),
            OutputFormat::Binary => stored::write_binary(self.solution, out),
        }?;
        out.flush()
    }

    /// The summary and a drawing of at most `max_patterns` patterns, to embed in another page.
    pub fn html_fragment(&self, max_patterns: usize) -> String {
        let mut bytes = Vec::new();
        html::write_fragment(self, max_patterns, &mut bytes).expect("writing to memory succeeds");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// What became of the items that are larger than a bin, if there are any.
    pub fn oversize_note(&self) -> Option<String> {
        summary::oversize(self)
    }

    /// Which stages of a scheme added more than they may, if any did.
    pub fn allowance_note(&self) -> Option<String> {
        summary::exceeded_allowances(self)
    }

    fn name(&self, item: usize) -> Option<&str> {
        self.names?.get(item)
    }

    /// An item's name or index, safe for a terminal.
    fn label(&self, item: usize) -> Cow<'_, str> {
        self.name(item).map_or_else(|| format!("#{item}").into(), printable)
    }

    /// Such as "3 x shelf (12.5)".
    fn describe(&self, slot: &Slot) -> String {
        let copies = if slot.count == 1 { String::new() } else { format!("{} x ", slot.count) };
        let size = self.instance.items()[slot.item].size();
        if self.anonymous {
            format!("{copies}{size}")
        } else {
            format!("{copies}{} ({size})", self.label(slot.item))
        }
    }

    /// Each pattern with the number of its first bin, the most repeated first.
    fn patterns_by_repeat(&self) -> Vec<(u64, &'a Pattern)> {
        let numbered = self
            .solution
            .packing
            .patterns
            .iter()
            .scan(0, |next, it| Some((std::mem::replace(next, *next + it.repeat), it)));
        let mut patterns: Vec<_> = numbered.collect();
        patterns.sort_by_key(|(_, pattern)| std::cmp::Reverse(pattern.repeat));
        patterns
    }

    /// The items that are in no bin, under their headings.
    fn left_out(&self) -> impl Iterator<Item = (&'static str, &'a [Slot])> {
        let packing = &self.solution.packing;
        [("rejected", &packing.rejected[..]), ("skipped", &packing.skipped[..])]
            .into_iter()
            .filter(|(_, slots)| !slots.is_empty())
    }
}
