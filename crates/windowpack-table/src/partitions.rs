//! Columns that live in a file's path, as `material` does in `material=oak/part-0.parquet`.

use windowpack_diagnostic::Result;

use crate::reader::{Fact, Head, Header, Layout, Sink, same_header};
use crate::row::{Cell, Row};

/// How Hive and Spark write a missing value.
const MISSING: &str = "__HIVE_DEFAULT_PARTITION__";

/// A sink whose rows get those columns after the file's own.
pub(crate) struct Partitioned<'a> {
    sink: &'a mut dyn Sink,
    /// Each header with its cell.
    columns: Vec<(&'a str, &'a str)>,
    /// The columns of the file's head. Any that appear later follow those of the path.
    width: usize,
    used: Vec<usize>,
}

impl<'a> Partitioned<'a> {
    /// `None` if `path` holds no columns.
    pub(crate) fn new(path: &'a str, sink: &'a mut dyn Sink) -> Option<Self> {
        let folders = path.rsplit_once(['/', '\\'])?.0.split(['/', '\\']);
        let columns = folders.filter_map(|folder| folder.split_once('='));
        let columns = Vec::from_iter(
            columns.map(|(key, value)| (key, if value == MISSING { "" } else { value })),
        );
        (!columns.is_empty()).then(|| Self { used: sink.used().to_vec(), sink, columns, width: 0 })
    }

    fn update_used(&mut self) {
        let added = self.width..self.width + self.columns.len();
        let own = self.sink.used().iter().filter(|position| !added.contains(position));
        self.used = own.map(|&at| if at < added.start { at } else { at - added.len() }).collect();
        // A format reads at least one column, to count its rows.
        self.used.resize(self.used.len().max(1), 0);
    }
}

impl Sink for Partitioned<'_> {
    fn claims(&mut self, text: &str) -> bool {
        self.sink.claims(text)
    }

    fn fact(&mut self, fact: Fact) -> Result<()> {
        self.sink.fact(fact).map(|()| self.update_used())
    }

    fn head(&mut self, mut head: Head) -> Result<()> {
        let takes_more = head.fields.is_empty() && head.layout != Layout::Timings;
        self.columns.retain(|(key, _)| {
            takes_more && !head.headers.iter().any(|own| same_header(key, &own.text))
        });
        self.width = head.headers.len();
        head.headers.extend(self.columns.iter().map(|(key, _)| Header::of_path(key)));
        let mut sample = head.sample.to_vec();
        for row in sample.iter_mut().filter(|_| takes_more) {
            row.cells.resize(self.width, String::new());
            row.cells.extend(self.columns.iter().map(|&(_, value)| value.to_owned()));
        }
        self.sink.head(Head { sample: &sample, ..head }).map(|()| self.update_used())
    }

    fn row(&mut self, line: u64, row: Row) -> Result<bool> {
        if self.width == 0 || row.is_blank() {
            return self.sink.row(line, row);
        }
        let own = |at: usize| row.cell(at);
        let added = self.columns.iter().map(|&(_, value)| Cell::text(value));
        let cells = (0..self.width).map(own).chain(added).chain((self.width..row.width()).map(own));
        self.sink.row(line, Row::Cells(&Vec::from_iter(cells)))
    }

    fn used(&self) -> &[usize] {
        &self.used
    }

    fn resources(&self) -> usize {
        self.sink.resources()
    }
}
