//! The checker rests on no more than `docs/certificate.md` says.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let read = |path: PathBuf| {
        if path.is_dir() {
            sources(&path)
        } else {
            vec![(path.clone(), fs::read_to_string(path).unwrap())]
        }
    };
    paths.filter(|path| !path.ends_with("tests.rs")).flat_map(read).collect()
}

#[test]
fn it_calls_only_the_files_that_are_listed_and_they_are_no_longer_than_stated() {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(own.join("../../docs/certificate.md")).unwrap();
    let section =
        page.split_once("## What you must trust").unwrap().1.split_once("\n## ").unwrap().0;
    let core = own.join("../windowpack-core/src");
    let is_listed = |path: &Path| {
        section.contains(&format!("`{}`", path.strip_prefix(&core).unwrap().display()))
    };
    let (listed, others): (Vec<_>, Vec<_>) =
        sources(&core).into_iter().partition(|it| is_listed(&it.0));
    let checker = sources(&own.join("src"));

    let stated =
        section.split_once(" lines").unwrap().0.rsplit(' ').next().unwrap().replace(',', "");
    let lines: usize = checker.iter().chain(&listed).map(|it| it.1.lines().count()).sum();
    assert!(lines <= stated.parse().unwrap() && listed.len() > 10, "{lines}");

    let calls = String::from_iter(checker.iter().flat_map(|it| it.1.split_whitespace()));
    for (path, text) in &others {
        let blocks =
            text.split("\nimpl Instance {").skip(1).filter_map(|it| it.split("\n}").next());
        let names = blocks
            .flat_map(|it| it.split("pub fn ").skip(1))
            .filter_map(|it| it.split(['(', '<']).next());
        // A fingerprint can only cause a refusal.
        for name in names.filter(|&name| name != "fingerprint") {
            assert!(!calls.contains(&format!("instance.{name}(")), "{name} of {path:?}");
        }
    }
}
