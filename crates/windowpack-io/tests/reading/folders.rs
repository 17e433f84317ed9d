//! Folders that say which of their files count, and what their paths mean.

use std::fs;

use tempfile::TempDir;
use windowpack_io::read_files;

use crate::support::{assert_says, rows, set};

fn read(files: &[(&str, &str)], settings: &str) -> String {
    let folder = TempDir::new().unwrap();
    for (path, text) in files {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    read_files(&[folder.path()], &set(settings))
        .map_or_else(|error| error.to_string(), |input| rows(&input))
}

#[test]
fn a_partition_is_a_column() {
    let files = [
        ("lang=de/0.jsonl", "{\"size\": 4}\n{\"size\": 5, \"count\": 2}\n"),
        ("lang=fr/0.jsonl", "{\"size\": 6}\n{\"size\": 7}\n"),
    ];
    assert_eq!(read(&files, "capacity=9 group-column=lang"), "4 [de]; 5 x2 [de]; 6 [fr]; 7 [fr]");
    assert_eq!(read(&files, "capacity=9 where=lang=fr"), "6; 7");
}

#[test]
fn outputs_and_summaries_are_no_input() {
    let plan = ("plan.csv", "bin,item,name,size,count,status\n0,0,,4,1,packed\n");
    assert_eq!(read(&[("parts.csv", "size\n4\n"), plan], "capacity=9"), "4");
    let report =
        ("TEST-a.xml", "<testsuite><testcase classname='A' name='x' time='2'/></testsuite>");
    let summaries = [
        ("summary.xml", "<summary><completed>1</completed></summary>"),
        ("times.csv", "time\n2\n"),
    ];
    assert_eq!(read(&[report, summaries[0], summaries[1]], "capacity=9"), "A 2");
}

#[test]
fn versioned_tables_and_several_splits_are_refused_by_name() {
    let cases = [
        ([("0.csv", "4\n"), ("_delta_log/0.json", "{}")], "Delta"),
        ([("data/0.csv", "4\n"), ("metadata/v1.metadata.json", "{}")], "Iceberg"),
        ([("train-0.csv", "4\n"), ("validation-0.csv", "5\n")], "several splits"),
    ];
    for (files, expected) in cases {
        assert_says(&read(&files, "capacity=9"), expected);
    }
}

#[test]
fn a_saved_data_set_lists_its_live_files() {
    let state = ("state.json", r#"{"_data_files": [{"filename": "new.arrow"}]}"#);
    // A file's content decides its format, so text can stand in for Arrow.
    assert_eq!(
        read(&[("new.arrow", "size\n4\n"), ("old.arrow", "size\n5\n"), state], "capacity=9"),
        "4"
    );
}
