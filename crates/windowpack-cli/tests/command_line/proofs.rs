//! `--proof` and `--strict`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{assert_run, folder, repository, run};

const ITEMS: &str = "items.csv --capacity 10000";

fn folder_that_needs_a_tree() -> tempfile::TempDir {
    let (folder, items) = (folder(), repository().join("fixtures/classic/above_the_program.csv"));
    fs::copy(items, folder.path().join("items.csv")).unwrap();
    folder
}

#[test]
fn the_last_line_says_whether_optimality_was_checked() {
    let folder = folder_that_needs_a_tree();
    assert_run(&folder, &format!("solve {ITEMS} -o plan.json --proof proof.json"), 0, "");
    let check = |options: &str| run(&folder, &format!("check {ITEMS} plan.json {options}"), "");
    assert!(check("").stdout.lines().last().unwrap().starts_with("not checked"));
    let strict = check("--strict");
    assert!(strict.code == 1 && strict.stderr.contains("give --proof"), "{}", strict.stderr);
    for options in ["--proof proof.json", "--proof proof.json --strict"] {
        assert!(check(options).stdout.ends_with("lower bound 4\nthe packing is optimal\n"));
    }
}

#[test]
fn a_greedy_solution_that_is_edited_to_say_optimal_is_refuted() {
    let (folder, items) = (folder(), "trap.txt --capacity 12");
    fs::write(folder.path().join("trap.txt"), "6,6,4,4,4\n").unwrap();
    let solved = run(&folder, &format!("solve {items} --format json --proof proof.json"), "");
    let mut plan: Value = serde_json::from_str(&solved.stdout).unwrap();
    let bins = [[0, 2].as_slice(), &[1, 3], &[4]];
    let slots = |bin: &[u8]| Vec::from_iter(bin.iter().map(|it| json!({"item": it, "count": 1})));
    plan["patterns"] = bins.iter().map(|bin| json!({"repeat": 1, "items": slots(bin)})).collect();
    ["bin_count", "cost", "lower_bound"].iter().for_each(|key| plan[key] = 3.into());
    plan["proof"] = "search".into();
    fs::write(folder.path().join("plan.json"), plan.to_string()).unwrap();
    let check = format!("check {items} plan.json");
    assert_run(&folder, &check, 0, "optimality is not shown");
    for options in ["--strict", "--proof proof.json"] {
        assert_run(&folder, &format!("{check} {options}"), 1, "only 2 is proved");
    }
}

#[test]
fn files_that_are_no_proof_of_this_instance_are_named() {
    let folder = folder_that_needs_a_tree();
    assert_run(&folder, &format!("solve {ITEMS} -o plan.json --proof proof.json"), 0, "");
    assert_run(&folder, "solve cuts.csv --capacity 96 --proof other.json", 0, "");
    let proof = fs::read_to_string(folder.path().join("proof.json")).unwrap();
    fs::write(folder.path().join("cut.json"), &proof[..proof.len() / 2]).unwrap();
    let newer = proof.replacen(r#""version":1"#, r#""version":99"#, 1);
    fs::write(folder.path().join("newer.json"), newer).unwrap();
    for (file, code, cause) in [
        ("other.json", 1, "made for other items"),
        ("cut.json", 2, "not a valid proof"),
        ("plan.json", 2, "not a valid proof"),
        ("newer.json", 2, "version is 99"),
        ("missing.json", 2, "cannot open"),
    ] {
        assert_run(&folder, &format!("check {ITEMS} plan.json --proof {file}"), code, cause);
    }
    assert_run(&folder, &format!("solve {ITEMS} --proof items.csv"), 2, "input file");
    assert_run(&folder, &format!("solve {ITEMS} -o both.json --proof both.json"), 2, "--proof");
}

#[test]
fn the_example_of_the_specification_holds() {
    let folder = folder();
    let page = fs::read_to_string(repository().join("docs/certificate.md")).unwrap();
    let example = page.split("```json\n").last().unwrap().split("```").next().unwrap();
    fs::write(folder.path().join("proof.json"), example).unwrap();
    fs::write(folder.path().join("items.csv"), "size\n5\n4\n3\n").unwrap();
    assert_run(&folder, "solve items.csv --capacity 9 -o plan.json", 0, "");
    assert_run(&folder, "check items.csv plan.json --capacity 9 --proof proof.json", 0, "optimal");
}
