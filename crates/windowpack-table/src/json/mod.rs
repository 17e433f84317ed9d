//! JSON: finding the items and the settings in a document.

mod elements;
mod lines;
mod search;
mod settings;
mod values;

use serde_json::value::RawValue;
use windowpack_diagnostic::{Fix, Likelihood, Remark, Result, Text, doubt, error, note, quoted};

use crate::reader::{Fact, Field, Header, Layout, Reader};
use crate::row::{Cell, EVIDENCE_ROWS, Row, TextRow};
use elements::Elements;
use search::{Collection, MAX_LISTED, Merit, Rows, Search};
use values::{Lines, Member, cell, first_element, invalid, is_list, is_object, members};
use values::{parse, unexpected};

pub(crate) use lines::{has_lines, read_lines};

struct Document<'a, 'r, 's> {
    lines: Lines<'a>,
    /// The dotted path to the rows.
    collection: String,
    reader: &'r mut Reader<'s>,
}

/// Whether the text opens like JSON, and not like a table under a title such as "[Draft]".
/// Records below a comment count too, so that they are refused and not read as a table.
pub(crate) fn is_likely(text: &str) -> bool {
    let (mut text, mut has_comment) = (text.trim_start(), false);
    while ["//", "/*", "#"].iter().any(|mark| text.starts_with(mark)) {
        let end = if text.starts_with("/*") { "*/" } else { "\n" };
        (text, has_comment) =
            (text.split_once(end).map_or("", |(_, rest)| rest.trim_start()), true);
    }
    text.strip_prefix(['[', '{']).map(str::trim_start).is_some_and(|rest| {
        let is_value = !rest.starts_with(char::is_alphabetic)
            || rest.starts_with("NaN")
            || rest.starts_with("null");
        if has_comment { rest.starts_with(['"', '{']) } else { is_value }
    })
}

/// With `is_lines`, a single value is one record too.
pub(crate) fn read(text: &str, is_lines: bool, reader: &mut Reader) -> Result<()> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values =
        values.collect::<serde_json::Result<Vec<_>>>().map_err(|error| invalid(&error, 0))?;
    let mut document = Document { lines: Lines::new(text), collection: String::new(), reader };
    match values[..] {
        [object] if is_object(object) => document.object(object, is_lines),
        [items] if is_list(items) => document.list(items),
        _ => document.elements(values.iter().map(|&value| (None, value))),
    }
}

impl<'a> Document<'a, '_, '_> {
    /// Reads the best collection in an object, with the settings around it.
    fn object(&mut self, object: &'a RawValue, is_lines: bool) -> Result<()> {
        let search = Search { request: self.reader.request, is_lines };
        let mut found = search.within(object, "", 0);
        found.sort_by_key(|it| std::cmp::Reverse(it.rank()));
        let doubt = doubt_between(&found, &search)?;
        let Collection { rows, path, settings, ignored, .. } = found.swap_remove(0);
        let facts = settings::facts(&settings, &mut self.lines)?.into_iter();
        let (later, first): (Vec<_>, _) =
            facts.partition(|(_, it)| matches!(it, Fact::Conflicts(_)));
        for (line, fact) in first {
            self.reader
                .sink
                .fact(fact)
                .map_err(|error| error.at(|at| _ = at.line.get_or_insert(line)))?;
        }
        if !ignored.is_empty() {
            let keys = Text::join(ignored.iter().take(MAX_LISTED).map(|key| quoted(key)), ", ");
            self.reader.remark(note!(PassedOver; "ignored [key(s)] {}", keys))?;
        }
        self.reader.sink.fact(Fact::Collection(path.clone()))?;
        self.collection = path;
        match rows {
            Rows::List(list) => self.list(list),
            Rows::Record(record) => self.elements([(None, record)]),
            Rows::Numbers(members) => self.named_sizes(members),
            Rows::Objects(members) => {
                self.elements(members.iter().map(|it| (Some(&*it.key), it.value)))
            }
            Rows::Columns(members) => self.columns(members),
        }?;
        let mut facts = later.into_iter().map(|(_, fact)| fact).chain(doubt.map(Fact::Remark));
        facts.try_for_each(|fact| self.reader.sink.fact(fact))
    }

    fn list(&mut self, list: &'a RawValue) -> Result<()> {
        let elements: Vec<&RawValue> = parse(self.lines.of(list), list, "an array of items")?;
        self.elements(elements.into_iter().map(|it| (None, it)))
    }

    /// Each element may have the key that it stands under.
    fn elements<'k>(
        &mut self,
        values: impl IntoIterator<Item = (Option<&'k str>, &'a RawValue)>,
    ) -> Result<()> {
        let mut elements = Elements::at(&self.collection);
        for (key, value) in values {
            elements.push(self.lines.of(value), key, value, self.reader)?;
        }
        elements.finish(self.reader)
    }

    fn named_sizes(&mut self, members: Vec<Member>) -> Result<()> {
        self.reader.fixed_head(Layout::Records, &[Field::Size, Field::Name])?;
        members.into_iter().try_for_each(|Member { key: name, value: size }| {
            let row =
                [if is_list(size) { Cell::text(size.get()) } else { cell(size) }, Cell::text(name)];
            self.reader.row(self.lines.of(size), &row[..])
        })
    }

    /// The values of a column, which must have the `labels` of the first if it is a map.
    fn column(&mut self, column: &'a RawValue, labels: &[Member]) -> Result<Vec<&'a RawValue>> {
        if is_list(column) {
            return parse(self.lines.of(column), column, "an array");
        }
        let members = members(column);
        if !members.iter().map(|it| &it.key).eq(labels.iter().map(|it| &it.key)) {
            return Err(unexpected(
                self.lines.of(column),
                column,
                "the keys of the first column, in their order",
            ));
        }
        Ok(members.into_iter().map(|it| it.value).collect())
    }

    /// Columns of equal length.
    fn columns(&mut self, named: Vec<Member<'a>>) -> Result<()> {
        let (headers, values): (Vec<String>, Vec<&RawValue>) =
            named.into_iter().map(|it| (it.key, it.value)).unzip();
        let labels = members(values[0]);
        let columns =
            values.iter().map(|it| self.column(it, &labels)).collect::<Result<Vec<_>>>()?;
        let lists: Vec<usize> =
            (0..values.len()).filter(|&it| first_element(values[it]) == Some('[')).collect();
        let row = |index: usize| -> Vec<Cell> {
            let cell = |(position, value): (usize, Option<&&'a RawValue>)| match value {
                Some(value) if is_list(value) && !lists.contains(&position) => {
                    Cell::text(value.get())
                }
                value => value.map(|it| cell(it)).unwrap_or_default(),
            };
            columns.iter().map(|column| column.get(index)).enumerate().map(cell).collect()
        };
        let (line, longest) =
            (self.lines.of(values[0]), columns.iter().map(Vec::len).max().unwrap_or(0));
        let sample: Vec<TextRow> = (0..longest.min(EVIDENCE_ROWS))
            .map(|it| TextRow { line, cells: Row::Cells(&row(it)).to_sample() })
            .collect();
        let heads = headers
            .iter()
            .enumerate()
            .map(|(at, key)| Header::nested("", key, lists.contains(&at)));
        self.reader
            .head_of_records(heads.collect(), &sample)
            .map_err(|error| error.on_line(line))?;

        let fullest = || columns.iter().position(|it| it.len() == longest);
        let used = self.reader.sink.used();
        let sizes = &columns[used.first().copied().or_else(fullest).unwrap_or(0)];
        if let Some(&uneven) = used.iter().find(|&&at| columns[at].len() != sizes.len()) {
            let expected = format!("{} values, one for each size", sizes.len());
            return Err(unexpected(self.lines.of(values[uneven]), values[uneven], expected));
        }
        sizes
            .iter()
            .enumerate()
            .try_for_each(|(index, size)| self.reader.row(self.lines.of(size), &row(index)[..]))
    }
}

/// An error if two of the collections, best first, are equally good, and a doubt if the second comes near.
fn doubt_between(found: &[Collection], search: &Search) -> Result<Option<Remark>> {
    let [best, second, ..] = found else { return Ok(None) };
    let choose =
        |collection: &Collection| Some(Fix::set("size-column", collection.choice(search)?));
    if best.rank() == second.rank() {
        let equal = found.iter().take_while(|it| it.rank() == best.rank()).take(MAX_LISTED);
        let paths = equal.clone().map(|it| quoted(&it.choice(search).unwrap_or_default()));
        let mut fixes = equal.filter_map(choose);
        let error = error!(SeveralTables, "{} could each hold the [items]", Text::join(paths, ", ");
            "choose one, as with {}", Text::join(fixes.next(), ""));
        return Err(error.offering(fixes));
    }
    let is_near = second.merit == best.merit
        && second.merit != Merit::Doubtful
        && second.merit != Merit::Named
        && (best.length == 0 || 2 * second.length > best.length);
    let answers = choose(second).zip(choose(best));
    Ok(answers.filter(|_| is_near && search.request.size_column.is_none()).map(|(yes, no)| {
        doubt!(OtherCollection, Likelihood::Medium,
            "{} was left out. Does it hold the [items]?", quoted(&second.path); [yes.passed(), no.passed()])
    }))
}
