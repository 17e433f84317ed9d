#![doc = include_str!("../README.md")]

mod assignment;
mod changes;
mod costs;
mod csv;
mod drawing;
mod html;
mod jsonl;
mod lists;
mod markup;
#[cfg(feature = "parquet")]
mod parquet;
mod parts;
mod placement;
mod records;
mod remaining;
mod resources;
mod scheme;
mod setups;
mod sheet;
mod shortage;
mod stock;
mod summary;
mod text;
mod verdict;
mod words;
mod xlsx;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::str::FromStr;

use windowpack_core::{Instance, Quantity, Slot, Solution};
use windowpack_diagnostic::{printable, quoted};
use windowpack_spec::preview::written_sizes;
use windowpack_spec::{Input, Names, Reading};
use windowpack_units::Notation;

#[doc(hidden)]
pub use {costs::in_words as cost_in_words, words::Words};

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
    /// A page with a list for each bin. Where the sizes are lengths, it is a cut sheet with labels.
    Html,
    /// The whole solution, compactly.
    Binary,
    /// A workbook with the plan and a summary.
    Xlsx,
    /// The rows of the CSV as one JSON object on each line, with every name as it came.
    JsonLines,
    /// The same as a Parquet table. It needs the feature `parquet`.
    Parquet,
}

impl OutputFormat {
    /// The format that a file extension stands for.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "txt" => Some(Self::Text),
            "htm" => Some(Self::Html),
            "ndjson" => Some(Self::JsonLines),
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
            "xlsx" => Ok(Self::Xlsx),
            "jsonl" => Ok(Self::JsonLines),
            "parquet" => Ok(Self::Parquet),
            _ => Err("expected text, json, csv, jsonl, parquet, html, xlsx or binary"),
        }
    }
}

/// Whether the plan is about even loads.
fn shows_loads(instance: &Instance) -> bool {
    instance.is_balanced() || instance.bin_multiple().is_some()
}

/// A solution with what is needed to show it.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    instance: &'a Instance,
    solution: &'a Solution,
    names: Option<&'a Names>,
    bin_names: Option<&'a Names>,
    input: Option<&'a Input>,
    workers: Option<&'a Names>,
    task: &'a str,
    reading: Option<&'a Reading>,
    notation: &'a Notation,
    terminal_width: Option<usize>,
    anonymous: bool,
    has_rule: [bool; 3],
}

impl<'a> Report<'a> {
    /// A report on `solution`, whose packing must be valid for `instance`.
    pub fn new(instance: &'a Instance, solution: &'a Solution) -> Self {
        Self {
            instance,
            solution,
            names: None,
            bin_names: None,
            input: None,
            workers: None,
            task: "",
            reading: None,
            notation: Notation::plain(),
            terminal_width: None,
            anonymous: false,
            has_rule: placement::filled_columns(instance),
        }
    }

    /// A report with the names and the notation of `input`. The page and the workbook show its reading.
    pub fn of_input(input: &'a Input, solution: &'a Solution) -> Self {
        let report = Self::new(&input.instance, solution).notation(&input.notation);
        let report = report.names(&input.names).bin_names(&input.bin_names).workers(&input.workers);
        Self { reading: Some(&input.reading), task: &input.task, ..report.beside(input) }
    }

    /// Takes from `input` what it says of the stock's rows, the other columns and the earlier plan.
    #[doc(hidden)]
    pub fn beside(self, input: &'a Input) -> Self {
        Self { input: Some(input), ..self }
    }

    /// Labels the items with `names`. Default: their indices.
    pub fn names(self, names: &'a Names) -> Self {
        Self { names: Some(names), ..self }
    }

    /// Labels the kinds of bin with `names`. Default: their capacities alone.
    pub fn bin_names(self, names: &'a Names) -> Self {
        Self { bin_names: Some(names), ..self }
    }

    /// Labels each of a fixed number of bins with one of `names`. Default: their numbers.
    pub fn workers(self, names: &'a Names) -> Self {
        Self { workers: Some(names).filter(|names| names.count() > 0), ..self }
    }

    /// Writes sizes and waste in `notation`. Default: as plain numbers.
    pub fn notation(self, notation: &'a Notation) -> Self {
        Self { notation, ..self }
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
    pub fn write(&self, format: OutputFormat, mut out: impl Write) -> io::Result<()> {
        self.write_to(format, &mut out)
    }

    /// All formats write to one type, so that they are compiled once and not for each caller.
    fn write_to(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut BufWriter::with_capacity(1 << 16, out);
        match format {
            OutputFormat::Text => text::write(self, out),
            OutputFormat::Json => windowpack_stored::write_json(self.solution, out),
            OutputFormat::Csv => csv::write(self, out),
            OutputFormat::Html => writeln!(out, "{}", html::page(self).into_string()),
            OutputFormat::Binary => windowpack_stored::write_binary(self.solution, out),
            OutputFormat::Xlsx => xlsx::write(self, out),
            OutputFormat::JsonLines => jsonl::write(self, out),
            #[cfg(feature = "parquet")]
            OutputFormat::Parquet => parquet::write(self, out),
            #[cfg(not(feature = "parquet"))]
            OutputFormat::Parquet => {
                Err(io::Error::other("this build has no writer for Parquet; use jsonl or csv"))
            }
        }?;
        out.flush()
    }

    /// The page with at most `max_patterns` patterns, to embed in another page.
    pub fn html_fragment(&self, max_patterns: usize) -> String {
        html::body(self, max_patterns, false).into_string()
    }

    /// What became of the items that are larger than a bin, if there are any.
    pub fn oversize_note(&self) -> Option<String> {
        summary::oversize(self)
    }

    /// Writes the name of each item in the bin with this number, or else its index, once for each copy
    /// and with `end` after it. A name that holds `end` is an error, before anything is written.
    pub fn write_bin(&self, bin: u64, end: char, out: impl Write) -> io::Result<()> {
        let mut patterns = self.numbered_patterns();
        let pattern =
            patterns.find(|(first, pattern)| (*first..first + pattern.repeat).contains(&bin));
        let slots = pattern.map_or(&[][..], |(_, pattern)| &pattern.items);
        if let Some(name) =
            slots.iter().filter_map(|it| self.name(it.item)).find(|it| it.contains(end))
        {
            let cause = format!(
                "the name {} holds the character that ends each name",
                quoted(name).render()
            );
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        let out = &mut BufWriter::new(out);
        for slot in slots {
            let name = self.name(slot.item).map_or_else(|| slot.item.to_string().into(), Cow::from);
            let name =
                if self.terminal_width.is_some() { printable(&name) } else { Cow::from(&*name) };
            (0..slot.count).try_for_each(|_| write!(out, "{name}{end}"))?;
        }
        out.flush()
    }

    /// What it calls the bins and the items.
    #[doc(hidden)]
    pub fn words(&self) -> Words {
        let Self { task, reading, .. } = *self;
        let (has_few_patterns, has_workers) =
            (self.solution.pattern_count.is_some(), self.workers.is_some());
        Words::of(
            self.instance,
            self.notation,
            words::Signs { task, reading, has_few_patterns, has_workers },
        )
    }

    fn piece_count(&self) -> u64 {
        self.solution
            .packing
            .patterns
            .iter()
            .map(|pattern| pattern.item_count() * pattern.repeat)
            .sum()
    }

    /// What a bin of the kind `bin` is drawn as and compared with: without a capacity, what it holds by the
    /// time that the last bin ends.
    fn full_load(&self, bin: usize) -> Cow<'a, Quantity> {
        match self.instance.speeds() {
            _ if self.instance.has_capacity() => {
                Cow::Borrowed(self.instance.bins()[bin].capacity())
            }
            Some(speeds) => Cow::Owned(&self.solution.cost * &speeds[bin]),
            None => Cow::Borrowed(&self.solution.cost),
        }
    }

    fn name(&self, item: usize) -> Option<&str> {
        self.names?.get(item)
    }

    /// An item's name or index, safe for a terminal.
    fn label(&self, item: usize) -> Cow<'_, str> {
        self.name(item).map_or_else(|| format!("#{item}").into(), printable)
    }

    /// An item's size as it was written, before any rounding up.
    fn size(&self, item: usize) -> String {
        written_sizes(self.instance, self.notation, item)
    }

    /// Such as "3 x shelf (12.5)".
    fn describe(&self, slot: &Slot) -> String {
        let copies = summary::times(slot.count);
        let size = self.size(slot.item);
        if self.anonymous {
            let is_several = self.instance.has_several_resources();
            if is_several { format!("{copies}({size})") } else { format!("{copies}{size}") }
        } else {
            format!("{copies}{} ({size})", self.label(slot.item))
        }
    }
}
