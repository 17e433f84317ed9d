//! What passes between a format and its caller. The caller's [`Request`] says what to look for, and its
//! [`Sink`] takes a head and then the rows.

use windowpack_diagnostic::{Remark, Result, Text};
use windowpack_units::{DecimalMark, Measure};

use crate::format::{InputFormat, TestsBy};
use crate::row::{Row, TextRow};

/// What a cell adds to the score of a header, if it names a column vaguely or exactly.
pub const VAGUE_SCORE: usize = 1;
pub const EXACT_SCORE: usize = 2;

/// What a format without headers has in a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Size,
    Count,
    Name,
}

/// How well a word names a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fit {
    /// Whether the word is a sure one, as "length" is and "l" is not.
    pub is_sure: bool,
    /// Whether it stands alone, and not among others as in "num_tokens".
    pub is_alone: bool,
}

/// What a format asks about words, when it chooses a separator, a sheet, a header or a collection.
pub trait Scorer {
    /// How much a row looks like a header. It is 0 unless it names the sizes.
    fn header_score(&self, cells: &[String]) -> usize;
    fn fit(&self, word: &str, field: Field) -> Option<Fit>;
    /// Whether it is a usual name for a sequence's tokens.
    fn names_tokens(&self, word: &str) -> bool;
    fn is_unit(&self, cell: &str) -> bool;
    fn is_total(&self, cell: &str) -> bool;
    /// Whether rows may be words alone, as "web,node-a" is, and so look like headers.
    fn takes_rows_of_words(&self) -> bool {
        false
    }
}

/// What the user has said about a file.
pub struct Request<'a> {
    pub scorer: &'a dyn Scorer,
    pub format: Option<InputFormat>,
    pub encoding: Option<&'a str>,
    pub sheet: Option<&'a str>,
    pub decimal_mark: Option<DecimalMark>,
    pub tests_by: Option<TestsBy>,
    /// Whether listed names will gather a report's cases.
    pub has_listed_names: bool,
    /// The columns that are chosen for sizes, counts, names, and anything else.
    pub size_column: Option<&'a str>,
    pub count_column: Option<&'a str>,
    pub name_column: Option<&'a str>,
    pub other_columns: Vec<&'a str>,
    /// Whether the headers of the sizes are known, so that the file must be a table.
    pub expects_headers: bool,
    pub capacity: Option<&'a Measure>,
    pub resources: &'a [(String, Measure)],
    /// Whether the rows are kinds of bin, which come without a problem around them.
    pub is_stock: bool,
    /// Whether the cells of unused columns are wanted too.
    pub keeps_all: bool,
}

/// What a format says of a column before its values.
#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The header or, in nested data, the dotted path.
    pub text: String,
    /// Where the last key of a path starts.
    leaf: usize,
    /// Whether the cells are the lengths of lists.
    pub is_list: bool,
    /// Whether those are lists of objects, such as the messages of a chat.
    pub holds_records: bool,
    /// Whether it stands in the path of the file, and so has one value in each.
    pub is_in_path: bool,
}

/// Who laid the rows out, which decides what else may stand among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    /// A program wrote them.
    #[default]
    Records,
    /// People did, perhaps with comments, blank rows of a form, and remarks beside the table.
    Typed,
    /// The same, but a cell beyond the header shows that a separator was misread.
    Separated,
    /// Times of tests in seconds, which add up by their names over several files. Where a name has a second
    /// spelling, that follows the last column, and the row stands alone.
    Timings,
}

/// What comes before the rows. Without one, each row is a record with one size.
#[derive(Default)]
pub struct Head<'a> {
    pub layout: Layout,
    /// What the columns hold, if the format settles that. It then has no headers.
    pub fields: &'a [Field],
    pub headers: Vec<Header>,
    /// The first rows, as evidence.
    pub sample: &'a [TextRow],
    /// The very first row, if it may be one of units. The sample lacks it.
    pub units: Option<&'a [String]>,
}

/// What a file holds beside its head and rows.
pub enum Fact {
    Remark(Remark),
    /// A column that first appears after the head.
    Column(Header),
    /// The dotted path to the rows in a JSON document.
    Collection(String),
    /// Semicolons suggest a country where `1.234` may be a thousand and more.
    Semicolons,
    /// The file starts like a test runner's log or report.
    AboutTests,
    /// A setting, by its name on the command line, and its value.
    Setting(&'static str, String),
    /// One capacity, or one for each resource, perhaps with its name.
    Capacities(Vec<(Option<String>, Measure)>),
    /// Why the file is not taken to state a capacity.
    NoCapacity(Text),
    /// A table of bins in JSON, on its own lines still.
    Bins(String),
    /// Pairs of rows, counted from 0, that may not share a bin. They follow the rows.
    Conflicts(Vec<(usize, usize)>),
}

/// Takes what a format finds.
pub trait Sink {
    /// Whether the caller reads this text itself, in a format of its own.
    fn claims(&mut self, text: &str) -> bool;
    fn fact(&mut self, fact: Fact) -> Result<()>;
    fn head(&mut self, head: Head) -> Result<()>;
    /// Returns whether the row was taken, and not passed over.
    fn row(&mut self, line: u64, row: Row) -> Result<bool>;
    /// The columns that the head has shown to be needed, with that of the sizes first.
    fn used(&self) -> &[usize];
    /// The number of resources with names, by the options or the facts so far.
    fn resources(&self) -> usize;
}

/// Both sides, as each format gets them.
pub struct Reader<'a> {
    pub request: &'a Request<'a>,
    pub sink: &'a mut dyn Sink,
}

impl Reader<'_> {
    pub(crate) fn row<'r>(&mut self, line: u64, row: impl Into<Row<'r>>) -> Result<()> {
        self.sink.row(line, row.into()).map(drop)
    }

    pub(crate) fn remark(&mut self, remark: Remark) -> Result<()> {
        self.sink.fact(Fact::Remark(remark))
    }

    pub(crate) fn fixed_head(&mut self, layout: Layout, fields: &[Field]) -> Result<()> {
        self.sink.head(Head { layout, fields, ..Head::default() })
    }

    pub(crate) fn head_of_records(
        &mut self,
        headers: Vec<Header>,
        sample: &[TextRow],
    ) -> Result<()> {
        self.sink.head(Head { headers, sample, ..Head::default() })
    }
}

impl Request<'_> {
    /// Whether `word` is just a word for counts, such as "pcs".
    pub(crate) fn means_pieces(&self, word: &str) -> bool {
        self.scorer.fit(word, Field::Count).is_some_and(|fit| fit.is_alone)
    }

    /// The chosen columns other than that of the sizes.
    pub(crate) fn further_columns(&self) -> impl Iterator<Item = &str> {
        self.count_column.into_iter().chain(self.name_column).chain(self.other_columns.clone())
    }
}

impl Header {
    /// The column `key` within the record at the path `parent`, which is empty at the top.
    pub fn nested(parent: &str, key: &str, is_list: bool) -> Self {
        let text = dotted(parent, key);
        Self { leaf: text.len() - key.len(), text, is_list, ..Self::default() }
    }

    pub(crate) fn of_path(key: &str) -> Self {
        Self { text: key.into(), is_in_path: true, ..Self::default() }
    }

    /// The part that may name a role.
    pub fn word(&self) -> &str {
        &self.text[self.leaf..]
    }

    /// The path before that, with its last dot.
    pub fn parent(&self) -> &str {
        &self.text[..self.leaf]
    }
}

impl From<String> for Header {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

pub(crate) fn dotted(parent: &str, key: &str) -> String {
    if parent.is_empty() { key.to_owned() } else { format!("{parent}.{key}") }
}

pub fn same_header(left: &str, right: &str) -> bool {
    left.trim().to_lowercase() == right.to_lowercase()
}
