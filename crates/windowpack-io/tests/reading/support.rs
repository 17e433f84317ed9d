//! Reading to a short text that a test can compare.

use rust_xlsxwriter::Workbook;
use windowpack_io::internal::open_as_job;
use windowpack_io::{Code, Input, ReadError, ReadOptions, read_instance};

const MAX_ROWS: usize = 5000;

pub fn options(capacity: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.capacity = capacity.parse().ok();
    options
}

pub fn rows(input: &Input) -> String {
    let row = |(index, item): (usize, &windowpack_core::Item)| {
        let name = input.names.get(index).map(str::to_owned);
        let count = (item.count() != 1).then(|| format!("x{}", item.count()));
        let groups = input.instance.groups();
        let group = groups.of(index).map(|it| format!("[{}]", groups.names()[it]));
        let penalty = item.penalty().map(|it| format!("p{it}"));
        let parts = [name, Some(item.size().to_string()), count, penalty, group];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    input.instance.items().iter().enumerate().map(row).collect::<Vec<_>>().join("; ")
}

/// The rows, or the error. The web page's table must give the same rows, if it can hold them.
pub fn read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    let input = match read_instance(bytes.as_ref(), "in", options) {
        Ok(input) => input,
        Err(error) => return error.to_string(),
    };
    let (own, job) = (rows(&input), as_job(bytes.as_ref(), options));
    let is_beyond = !input.instance.conflicts().is_empty() || input.reading.rows > MAX_ROWS;
    match job {
        Ok(job) => assert_eq!(own, job, "as a job"),
        Err(error) if error.code == Code::BeyondThePage => assert!(is_beyond, "{error}"),
        Err(error) => assert!(error.code == Code::NoRows && own.is_empty(), "as a job: {error}"),
    }
    own
}

/// The rows of the job that a file becomes.
fn as_job(bytes: &[u8], options: &ReadOptions) -> Result<String, Box<ReadError>> {
    let mut options = options.clone();
    let word = |it: &dyn std::fmt::Debug| format!("{it:?}").to_lowercase();
    let of_file = [
        ("sheet", options.sheet.take()),
        ("encoding", options.encoding.take()),
        ("size-column", options.size_column.take()),
        ("count-column", options.count_column.take()),
        ("input-format", options.format.map(|it| word(&it))),
        ("decimal-mark", options.decimal_mark.map(|it| word(&it))),
        ("tests-by", options.tests_by.map(|it| word(&it))),
    ];
    let of_file = of_file.into_iter().filter_map(|it| Some((it.0.to_owned(), it.1?))).collect();
    Ok(rows(&open_as_job(bytes, "in", of_file, false, MAX_ROWS)?.job.read(&options).input?))
}

pub fn workbook(sheets: &[&[&[&str]]]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for rows in sheets {
        let sheet = workbook.add_worksheet();
        for (row, cells) in (0..).zip(*rows) {
            for (column, &cell) in (0..).zip(*cells) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number),
                    Err(_) => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

/// The notes and the doubts, one to a line.
pub fn notes(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    read_instance(bytes.as_ref(), "in", options).unwrap().notes.join("\n")
}

#[track_caller]
pub fn assert_says(message: &str, expected: &str) {
    assert!(message.contains(expected), "{expected:?} is not in: {message}");
}

pub fn fixture(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../fixtures/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}

/// The options for `settings` such as `capacity=9 kerf=1`.
pub fn set(settings: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (name, value) in settings.split_whitespace().filter_map(|it| it.split_once('=')) {
        options.set(name, value).unwrap();
    }
    options
}
