//! A fixed number of bins, and printing one of them.

use serde_json::{Value, json};

use crate::support::{assert_run, folder, repository, run};

#[test]
fn json_is_about_the_largest_load() {
    let finished =
        run(repository(), "solve - --format json", r#"{"bin_count": 2, "items": [3, 3, 2, 2, 2]}"#);
    let plan: Value = serde_json::from_str(&finished.stdout).unwrap();
    let figures =
        ["version", "bin_count", "cost", "lower_bound", "first_fit_cost"].map(|key| &plan[key]);
    assert_eq!(
        (json!(figures), &plan["certificate"]["bound"]),
        (json!([2, 2, 6, 6, 7]), &json!(6))
    );
    assert_eq!((&plan["objective"], finished.remarks()), (&json!("largest-load"), vec![]));
}

#[test]
fn the_printed_bins_hold_every_name_once_on_any_number_of_threads() {
    let folder = folder();
    let print = |bin: u64| {
        let arguments = format!(
            "solve test_durations.json --bin-count 6 --print-bin {bin} -0 --threads {}",
            1 + bin % 2
        );
        run(&folder, &arguments, "").stdout
    };
    let printed: String = (0..6).map(print).collect();
    let mut names: Vec<&str> = printed.split_terminator('\0').collect();
    names.sort_unstable();
    let file = std::fs::read(folder.path().join("test_durations.json")).unwrap();
    let durations: std::collections::BTreeMap<String, f64> = serde_json::from_slice(&file).unwrap();
    assert!(durations.keys().eq(names));
}

#[test]
fn a_printed_bin_has_one_name_for_each_copy() {
    let print = |options: &str, input| run(repository(), &format!("solve - {options}"), input);
    assert_eq!(
        print("--bin-count 1 --print-bin 0", "name,size,count\na b,1,2\nc,1,1\n").stdout,
        "a b\na b\nc\n"
    );
    assert_eq!(print("--capacity 9 --print-bin 1", "8\n7\n").stdout, "1\n");
    let spare = print("--bin-count 3 --print-bin 2", "8\n7\n");
    assert_eq!((spare.code, spare.stdout.as_str()), (0, ""));
    let broken = print("--bin-count 1 --print-bin 0", r#"{"a": 1, "b\nc": 2}"#);
    assert!(
        broken.code == 2 && broken.stdout.is_empty() && broken.stderr.contains("ends each name")
    );
}

#[test]
fn each_limit_and_refusal_is_named() {
    let cases = [
        ("beams.csv --bin-count 4 --print-bin 4", 2, "there is no bin 4"),
        ("beams.csv --bin-count 0", 2, "at least 1"),
        ("beams.csv --bin-count 4 --capacity 6m", 3, "the bins cannot hold all items"),
        ("beams.csv --bin-count 4 --max-items 3", 3, "infeasible"),
        ("beams.csv --bin-count 4 --bin 6m", 2, "cannot be used with"),
        ("beams.csv --bin-count 4 --method scheme", 2, "the method scheme takes no fixed number"),
        ("beams.csv --bin 6m --balance", 2, "cannot go with several kinds of bin"),
        ("beams.csv --capacity 6m --bin-multiple 64", 2, "too few items"),
        ("beams.csv --capacity 6m --bin-multiple 8", 0, "bins         24\n"),
        ("beams.csv --bin-count 4 --format html", 0, "<b>Largest load: 23470 mm.</b>"),
        ("frame.csv --bin-count 4", 2, "cannot go with groups; solve each group alone"),
        ("parcels.csv --bin-count 4", 2, "cannot go with penalties"),
    ];
    for (arguments, code, expected) in cases {
        assert_run(folder().path(), &format!("solve {arguments}"), code, expected);
    }
}

#[test]
fn stored_solutions_about_loads_are_still_accepted() {
    for file in ["v2-loads.json", "v2-loads.bin"] {
        let check = format!(
            "check v2-items.csv {file} --penalty-column none --group-column none --bin-count 3"
        );
        assert_run(repository().join("fixtures/formats"), &check, 0, "valid: 3 bins, largest load");
    }
}
