//! Test reports in JUnit XML. The size of a test file or class is the time of its cases and their set-up.

use std::ops::Range;
use std::path::Path;

use quick_xml::events::{BytesStart, Event};
use rustc_hash::{FxHashMap, FxHashSet};
use windowpack_core::Quantity;
use windowpack_diagnostic::{Fix, Result, error, note, quoted, several};
use windowpack_units::DecimalMark;
use windowpack_units::number::{self, Hint};

use crate::format::{TestsBy, extension};
use crate::limits::read_limited;
use crate::reader::{Fact, Head, Layout, Reader};
use crate::row::Cell;
use crate::xml::attribute;

const POINTER: &str = "If this is a test runner's log or report, have the runner write JUnit XML, as pytest does with --junitxml";
/// Signs of a test runner's output, in lower case, and how much of a file is searched for them.
const SIGNS: [&str; 12] = [
    "passed",
    "failed",
    "\"test",
    "\"suites\"",
    "\"specs\"",
    "\"examples\"",
    "\"nodeid\"",
    "test session",
    "tests run",
    "--- pass",
    "pass ",
    "tap version",
];
const SEARCHED_BYTES: usize = 4000;
/// The extensions of test files that a suite may be named after, and of others.
const EXTENSIONS: [&str; 2] = [
    "js jsx mjs cjs ts tsx mts py rb php feature exs",
    "java kt scala groovy cs fs go rs swift dart cpp cc",
];

struct Case {
    line: u64,
    file: Option<String>,
    class: String,
    name: String,
    time: Option<String>,
}

/// The cases, and each innermost suite with those of them that it holds.
#[derive(Default)]
struct Report {
    cases: Vec<Case>,
    suites: Vec<(Case, Range<usize>)>,
}

/// An open `testsuite`, as the one case that it stands for if it lists none.
struct Suite {
    whole: Case,
    cases_before: usize,
}

pub(crate) fn is_xml(text: &str) -> bool {
    ["<?xml", "<!--", "<testsuite"].iter().any(|start| text.trim_start().starts_with(start))
}

/// Whether a file of XML is a report. It is `None` for other files, and for those that reading would refuse anyway.
pub(crate) fn is_report(file: &Path) -> Option<bool> {
    let name = file.to_str().filter(|name| extension(name) == "xml" && file.is_file())?;
    let bytes = read_limited(std::fs::File::open(file).ok()?, None, name).ok()?;
    let text = str::from_utf8(&bytes).ok().filter(|text| text.trim_end().ends_with('>'))?;
    Some(text.contains("<testsuite"))
}

/// Lets `read` take a file that starts with `bytes`. If that is a test runner's own output, an error says so.
pub(crate) fn with_pointer(
    bytes: &[u8],
    reader: &mut Reader,
    read: impl FnOnce(&mut Reader) -> Result<()>,
) -> Result<()> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(SEARCHED_BYTES)]).to_lowercase();
    if !SIGNS.iter().any(|sign| start.contains(sign)) {
        return read(reader);
    }
    reader.sink.fact(Fact::AboutTests)?;
    read(reader).map_err(|error| error.adding(POINTER.into()))
}

/// Whether files with this extension may hold tests.
pub fn is_source_extension(extension: &str) -> bool {
    EXTENSIONS.iter().flat_map(|it| it.split(' ')).any(|it| it == extension)
}

/// Playwright, Vitest and others name each suite after its file.
fn is_source_file(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, end)| end);
    !name.contains(' ') && EXTENSIONS[0].split(' ').any(|it| it == extension)
}

fn case(element: &BytesStart, line: u64, suite: Option<&Suite>) -> Case {
    let first = |names: &[&str]| {
        names.iter().filter_map(|it| attribute(element, it)).find(|it| !it.trim().is_empty())
    };
    let suite = suite.map(|it| &it.whole);
    Case {
        line,
        file: first(&["file", "filepath", "filename"]).or_else(|| suite?.file.clone()),
        class: first(&["classname", "class"])
            .or_else(|| Some(suite?.name.clone()))
            .unwrap_or_default(),
        name: first(&["name"]).unwrap_or_default(),
        // A clock that was set back gives a negative time.
        time: first(&["time"]).filter(|time| {
            !time.trim().starts_with('-')
                && !["nan", "undefined", "null", "infinity", "inf"]
                    .contains(&&*time.trim().to_lowercase())
        }),
    }
}

fn parse(text: &str) -> Result<Report> {
    let damaged = |cause: String, line| {
        error!(Damaged, "invalid XML: {}", cause; "have the runner write the report again")
            .on_line(line)
    };
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (Report { mut cases, suites: mut innermost }, mut suites) =
        (Report::default(), Vec::<Suite>::new());
    let (mut line, mut counted, mut depth, mut is_report) = (1, 0, 0usize, false);
    // Mocha names the file in an empty suite before those that have its cases.
    let mut announced_file = None;
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line +=
            text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count() as u64;
        counted = position;
        match reader.read_event().map_err(|error| damaged(error.to_string(), line))? {
            Event::Start(element) => {
                depth += 1;
                match element.local_name().as_ref() {
                    "testsuites" => is_report = true,
                    "testsuite" => {
                        let mut whole = case(&element, line, suites.last());
                        (whole.class, whole.file) =
                            (whole.name.clone(), whole.file.or(announced_file.clone()));
                        whole.file = whole
                            .file
                            .or_else(|| is_source_file(&whole.name).then(|| whole.name.clone()));
                        suites.push(Suite { whole, cases_before: cases.len() });
                        is_report = true;
                    }
                    "testcase" => cases.push(case(&element, line, suites.last())),
                    _ => {}
                }
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                let ended = suites.pop_if(|_| element.local_name().as_ref() == "testsuite");
                let Some(Suite { whole, cases_before }) = ended else { continue };
                if cases_before < cases.len() {
                    if innermost.last().is_none_or(|(_, held)| held.end <= cases_before) {
                        innermost.push((whole, cases_before..cases.len()));
                    }
                } else if whole.name == "Root Suite" {
                    announced_file = whole.file;
                } else if whole
                    .time
                    .as_deref()
                    .is_some_and(|it| number::parse(it).is_ok_and(|it| !it.value.is_zero()))
                {
                    cases.push(whole);
                }
            }
            Event::Eof if depth > 0 => return Err(damaged("it is cut short".into(), line)),
            Event::Eof if is_report => return Ok(Report { cases, suites: innermost }),
            Event::Eof => {
                return Err(
                    error!(UnknownFormat, "this XML is no JUnit report"; "save a table as CSV. {}", POINTER),
                );
            }
            _ => {}
        }
    }
}

impl Case {
    fn label(&self, by: Option<TestsBy>) -> Result<String> {
        Ok(match (by, &self.file) {
            (Some(TestsBy::File) | None, Some(file)) => file.clone(),
            (Some(TestsBy::File), None) => {
                let error = error!(NoTestFiles, "the report names no file for the case {}", quoted(&self.name);
                    "{}", Fix::set("tests-by", "class").passed());
                return Err(error.on_line(self.line));
            }
            (Some(TestsBy::Class) | None, _) if !self.class.is_empty() => self.class.clone(),
            _ if self.class.is_empty() || self.class == self.name => self.name.clone(),
            _ => format!("{}::{}", self.class, self.name),
        })
    }

    /// Some runners write the numbers of their locale. A comma marks thousands if others `have_points`.
    fn seconds(&self, have_points: bool) -> Result<Quantity> {
        let text = self.time.as_deref().unwrap_or("0").trim();
        let number =
            number::parse(text.trim_end_matches('s')).ok().filter(|it| it.style.unit.is_none());
        let number = number.ok_or_else(|| {
            error!(BadCell, "the time {} is not a number of seconds", quoted(text); "correct it")
                .on_line(self.line)
        })?;
        let is_thousands = have_points && number.hint == Hint::Assumes(DecimalMark::Comma);
        Ok(if is_thousands { &number.value * &1000.into() } else { number.value })
    }
}

impl Report {
    /// The time that each case stands for, or `None` for a subtest, which its test includes.
    fn times(&self, has_set_ups: bool, by: Option<TestsBy>) -> Result<Vec<Option<Quantity>>> {
        let Self { cases, suites } = self;
        let have_points =
            cases.iter().any(|it| it.time.as_ref().is_some_and(|it| it.contains('.')));
        let own = cases.iter().map(|case| case.seconds(have_points)).collect::<Result<Vec<_>>>()?;
        // Go lists a test beside its subtests, and its names have no spaces.
        let tests = (0..).zip(cases).filter(|(_, case)| !case.name.contains(' '));
        let tests: FxHashMap<_, usize> =
            tests.map(|(at, case)| ((&*case.class, &*case.name), at)).collect();
        let parent = |case: &Case| {
            let ends = case.name.rmatch_indices('/').map(|(end, _)| end);
            ends.filter_map(|end| tests.get(&(&*case.class, &case.name[..end])).copied()).next()
        };
        // Subtests that run in parallel are not in their parent's time. The longest names are the deepest.
        let (mut within, mut times) = (vec![Quantity::ZERO; cases.len()], vec![None; cases.len()]);
        let mut order = Vec::from_iter(0..cases.len());
        order.sort_by_key(|&at| std::cmp::Reverse(cases[at].name.len()));
        for at in order {
            let time = own[at].clone().max(within[at].clone());
            match parent(&cases[at]) {
                Some(parent) => within[parent] = &within[parent] + &time,
                None => times[at] = Some(time),
            }
        }
        for (suite, held) in suites.iter().filter(|_| has_set_ups) {
            let tops = Vec::from_iter(held.clone().filter(|&at| times[at].is_some()));
            let labels =
                tops.iter().map(|&at| cases[at].label(by)).collect::<Result<FxHashSet<_>>>()?;
            let whole = suite.seconds(have_points).unwrap_or(Quantity::ZERO);
            let set_up =
                whole.saturating_sub(&Quantity::total(tops.iter().map(|&at| (&own[at], 1))));
            // The set-up of a suite of several files belongs to none of them.
            if labels.len() == 1 && !set_up.is_zero() {
                tops.iter().for_each(|&at| times[at] = Some(own[at].clone()));
                times[tops[0]] = Some(&own[tops[0]] + &set_up);
            }
        }
        Ok(times)
    }
}

pub(crate) fn read(text: &str, reader: &mut Reader) -> Result<()> {
    let (report, request) = (parse(text)?, reader.request);
    let (cases, times) =
        (&report.cases, report.times(request.tests_by != Some(TestsBy::Case), request.tests_by)?);
    // Listed names gather the cases that they hold, whether they are files, classes or cases.
    let is_listed = request.has_listed_names && request.tests_by.is_none();
    let by = if is_listed { Some(TestsBy::Case) } else { request.tests_by };
    let header = match by {
        Some(TestsBy::Case) => "case name",
        Some(TestsBy::File) | None if cases.iter().any(|it| it.file.is_some()) => "file name",
        _ => "class name",
    };
    let mut labels = vec!["file", "class"];
    labels.retain(|label| request.other_columns.contains(label));
    let headers = [header, "time"].iter().chain(&labels).map(|it| it.to_string().into()).collect();
    reader.sink.head(Head { layout: Layout::Timings, headers, ..Head::default() })?;

    let (mut rows, mut row_of) = (Vec::<(&Case, String, Quantity)>::new(), FxHashMap::default());
    for (case, seconds) in cases.iter().zip(times).filter_map(|(case, time)| Some((case, time?))) {
        let label = case.label(by)?;
        let stands_alone = is_listed && case.file.is_some();
        let row = if stands_alone {
            rows.len()
        } else {
            *row_of.entry(label.clone()).or_insert(rows.len())
        };
        match rows.get_mut(row) {
            Some((.., sum)) => *sum = &*sum + &seconds,
            None => rows.push((case, label, seconds)),
        }
    }
    for (Case { line, file, class, name, .. }, label, seconds) in rows {
        let of_label =
            |&label: &&str| if label == "class" { class } else { file.as_deref().unwrap_or("") };
        let spelling = file.as_ref().filter(|_| is_listed).map(|file| format!("{file}::{name}"));
        let mut cells = vec![Cell::text(label), Cell::number(seconds)];
        cells.extend(labels.iter().map(of_label).map(Cell::text).chain(spelling.map(Cell::text)));
        reader.row(*line, &cells[..])?;
    }
    let mut untimed = cases.iter().filter(|case| case.time.is_none());
    let Some(&Case { line, .. }) = untimed.next() else { return Ok(()) };
    let note = note!(UntimedTests; "{} [have] no usable time and [count as] 0, [the first on] line {}",
        several(1 + untimed.count(), "case"), line);
    reader.remark(note.on_line(line))
}
