//! Running the binary.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

pub struct Finished {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// The lines of standard error, other than the one that says what was read.
    pub fn remarks(&self) -> Vec<&str> {
        self.stderr.lines().filter(|line| !line.starts_with("read: ")).collect()
    }
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A folder with a copy of the examples.
pub fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    for entry in fs::read_dir(repository().join("fixtures/examples")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

/// The same with these further files.
pub fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = folder();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

pub fn start(folder: impl AsRef<Path>, arguments: &str, input: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_windowpack"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A usage error ends the program before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

pub fn finish(child: Child) -> Finished {
    let output = child.wait_with_output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Finished {
        code: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

pub fn run(folder: impl AsRef<Path>, arguments: &str, input: &str) -> Finished {
    finish(start(folder, arguments, input))
}

/// The run must end with `code`, and say `expected` on one of its streams.
#[track_caller]
pub fn assert_run(folder: impl AsRef<Path>, arguments: &str, code: i32, expected: &str) {
    let Finished { code: found, stdout, stderr } = run(folder, arguments, "");
    let said = stdout + &stderr;
    assert!(found == code && said.contains(expected), "{arguments} ended with {found}:\n{said}");
}

/// The words of the page for `input`.
pub fn sheet(arguments: &str, input: &str) -> String {
    let folder = folder();
    let page = run(&folder, &format!("solve {arguments} --format html"), input).stdout;
    let texts = page
        .split_once("</style>")
        .unwrap()
        .1
        .split('<')
        .filter_map(|it| Some(it.split_once('>')?.1));
    texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[track_caller]
pub fn assert_shows(sheet: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(sheet.contains(part), "{part:?} is not in: {sheet}"));
}
