//! Jobs that the web page has saved.

use std::fs;

use serde_json::Value;

use crate::support::{assert_run, folder, repository, run};

const JOB: &str = "fixtures/formats/v1-job.json";

fn stored_job() -> String {
    fs::read_to_string(repository().join(JOB)).unwrap()
}

fn plan(options: &str) -> Value {
    let solved = run(repository(), &format!("solve {JOB} --format json {options}"), "");
    serde_json::from_str(&solved.stdout).expect(&solved.stderr)
}

#[test]
fn a_job_of_version_1_brings_its_stock_and_options() {
    // The posts take two long bars, the beams two short ones, and the braces the two offcuts.
    assert_eq!(plan("")["cost"].to_string(), "52.8");
    assert_run(repository(), &format!("solve {JOB}"), 0, "patterns     3");
    assert_run(repository(), &format!("read {JOB}"), 0, "3 rows, 10 pieces");
    let fenced = run(repository(), "read -", &format!("```json\n{}```\n", stored_job()));
    assert!(fenced.stdout.contains("3 rows, 10 pieces"), "{}", fenced.stderr);

    let folder = folder();
    fs::write(folder.path().join("job.json"), stored_job()).unwrap();
    assert_run(&folder, "solve job.json -o plan.json --proof proof.json", 0, "");
    assert_run(&folder, "check job.json plan.json --proof proof.json --strict", 0, "optimal");
}

#[test]
fn options_override_those_of_a_job() {
    // Two posts no longer share a bar.
    assert_eq!(plan("--kerf 30mm")["cost"].to_string(), "69");
    for column in ["4", "qty"] {
        assert_eq!(plan(&format!("--count-column {column}"))["cost"].to_string(), "23");
    }
    let replaced = "the options replace the bins that the file states";
    assert_run(repository(), &format!("solve {JOB} --capacity 6m"), 0, replaced);
}

#[test]
fn a_job_takes_a_bin_cost_balance_and_a_multiple() {
    let solve = |options: &str, arguments: &str| {
        let items = r#"[["Size", "Qty"], ["4", "5"], ["1", "2"]]"#;
        let job = format!(
            r#"{{"windowpack_job": 1, "options": {{{options}}}, "stock": [["Capacity"], ["10"]], "items": {items}}}"#
        );
        let finished = run(repository(), &format!("solve - {arguments}"), &job);
        finished.stdout + &finished.stderr
    };
    for (options, arguments, said) in [
        (r#""bin-cost": "€2,50""#, "", "cost         7.5\n"),
        (r#""bin-cost": "2,50""#, "", "was read as the one number 2.5"),
        (r#""bin-cost": "€2.50", "kerf": "0.1""#, "--format html", "€7.50"),
        (r#""bin-cost": "2.50""#, "--bin-cost 4", "cost         12\n"),
        (r#""bin-cost": "2.50""#, "--bin 10@5", "cost         15\n"),
        (r#""bin-cost": "dear""#, "", "bin-cost: \"dear\" is not valid"),
        (r#""balance": "true""#, "", "largest load 8\n"),
        (r#""balance": "yes""#, "", "write true, or leave it out"),
        (r#""bin-multiple": "2""#, "", "bins         4\n"),
        (r#""bin-multiple": "2""#, "--bin-multiple 5", "bins         5\n"),
        (r#""bin-multiple": "2", "bin-count": "4""#, "", "a multiple of bins"),
    ] {
        let output = solve(options, arguments);
        assert!(output.contains(said), "{options} {arguments}: {output}");
    }
}

#[test]
fn a_fault_in_a_job_is_named_with_its_place() {
    for (old, new, expected) in [
        ("\"1030\"", "\"10x\"", "items, line 5, column 2"),
        ("€11.50", "cheap", "stock, line 3, column 2"),
        ("\"3 mm\"", "\"thin\"", "kerf: \"thin\" is not valid"),
        ("\"kerf\"", "\"blade\"", "a job has no such option"),
        ("\"name\"", "\"title\"", "unknown field `title`"),
        ("\"windowpack_job\": 1", "\"windowpack_job\": 4", "the format version is 4"),
        ("\"windowpack_job\": 1", "\"windowpack_job\": null", "must be a version such as 1"),
    ] {
        let refused = run(repository(), "solve -", &stored_job().replace(old, new));
        assert!(refused.code == 2 && refused.stderr.contains(expected), "{}", refused.stderr);
    }
    assert_run(repository(), &format!("solve {JOB} fixtures/examples/cuts.csv"), 2, "a job");
}
