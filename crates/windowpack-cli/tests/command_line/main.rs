//! The binary as a user meets it.

mod balance;
mod cutting;
mod diagnostics;
mod forgeries;
mod job;
mod labels;
mod lists;
mod placement;
mod proofs;
mod reading;
mod replanning;
mod resources;
mod scheme;
mod stock;
mod support;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Command;

use serde_json::{Value, json};

use support::{finish, folder, repository, run, start};

#[test]
fn the_recipes_print_what_the_docs_show() {
    let (folder, mut commands) = (folder(), 0);
    let page = fs::read_to_string(repository().join("docs/recipes.md")).unwrap();
    for block in page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
        for (command, shown) in
            block.split("$ windowpack ").skip(1).map(|it| it.split_once('\n').unwrap())
        {
            let finished = run(&folder, command, "");
            let shown = shown.strip_suffix("...\n").unwrap_or(shown);
            assert!(
                finished.code == 0 && finished.stdout.starts_with(shown),
                "{command}\n{}{}",
                finished.stdout,
                finished.stderr
            );
            commands += 1;
        }
    }
    assert!(commands >= 4);
}

#[test]
fn json_has_the_fixed_names_and_exact_numbers() {
    let finished = run(
        repository(),
        "solve - --capacity 0.3 --format json",
        "size,count,penalty\n0.1,3,\n0.2,3,\n0.25,1,0.25\n",
    );
    let solution: Value = serde_json::from_str(&finished.stdout).unwrap();
    let expected = json!({
        "version": 1, "status": "optimal", "bin_count": 3, "cost": 3.25, "lower_bound": 3.25, "stop": "proved",
        "patterns": [{"repeat": 3, "items": [{"item": 0, "count": 1}, {"item": 1, "count": 1}]}],
        "rejected": [{"item": 2, "count": 1}],
    });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&solution[key], value, "{key}"));
    assert!(
        solution["certificate"]["bound"] == 3.25
            && solution.get("scheme").is_none()
            && finished.remarks().is_empty()
    );
}

#[test]
fn check_accepts_stored_solutions_and_refutes_them_for_other_rules() {
    let formats = repository().join("fixtures/formats");
    for file in ["v1-auto.json", "v1-auto.bin", "v1-scheme.json", "v1-scheme.bin"] {
        let check = |rules: &str| {
            run(&formats, &format!("check v1-items.csv {file} --oversize skip {rules}"), "")
        };
        let valid = check("--capacity 12");
        assert!(valid.code == 0 && valid.stdout.starts_with("valid"), "{}", valid.stderr);
        for (rules, reason) in [
            ("--capacity 11", "overfull bin"),
            ("--capacity 12 --max-items 1", "too many items"),
            ("--capacity 12 --bin-cost 2", "wrong cost"),
        ] {
            let refuted = check(rules);
            assert!(refuted.code == 1 && refuted.stderr.contains(reason), "{}", refuted.stderr);
        }
    }
}

#[test]
fn check_holds_a_solution_to_its_groups_and_its_rounding() {
    let formats = repository().join("fixtures/formats");
    for file in ["v2-groups.json", "v2-groups.bin"] {
        let check = |rules: &str| {
            run(&formats, &format!("check v2-items.csv {file} --capacity 2m {rules}"), "")
        };
        let valid = check("--round-up 1cm");
        assert!(valid.code == 0 && valid.stdout.contains("optimal"), "{}", valid.stderr);
        for rules in ["--round-up 30cm", "--round-up 1cm --group-column name"] {
            assert_eq!(check(rules).code, 1, "{rules}");
        }
    }
}

#[test]
fn bad_input_and_usage_exit_with_2_and_name_the_cause() {
    let cases = [
        ("solve missing.csv --capacity 9", "cannot open missing.csv"),
        ("solve cuts.csv", "pass --capacity"),
        ("solve cuts.csv --capacity 50", "line 2, column 2 (\"length\"): item 0 has size 71 1/2"),
        ("solve cuts.csv --capacity -5", "negative"),
        ("solve cuts.csv --capacity 96 --round-up 0", "round"),
        ("solve cuts.csv --capacity 96 --size-unit cubit", "expected a unit"),
        ("solve cuts.csv --capacity 96in --kerf 3s", "does not compare"),
        ("solve cuts.csv --capacity 96 --group-column wood", "no single column"),
        ("solve cuts.csv --capacity 1,234", "ambiguous"),
        ("solve cuts.csv --capacity 96 --max-items 0", "at least 1"),
        ("solve cuts.csv --capacity 96 --epsilon 1/2", "from 3"),
        ("solve cuts.csv --capacity 96 --gap 5", "percentage"),
        ("solve cuts.csv --capacity 96 --time-limit nan", "seconds"),
        ("solve parcels.csv --capacity 30 --max-items 2 --method scheme", "not both"),
        ("solve cuts.csv --capacity 96 -o ./cuts.csv", "it is the input file"),
        ("solve cuts.csv --capacity 96 -o nowhere/plan.csv", "folder does not exist"),
        ("solve cuts.csv --capacity 96 -o plan.pdf", "names no format"),
        ("check cuts.csv cuts.csv --capacity 96", "not a valid solution"),
    ];
    let folder = folder();
    for (arguments, cause) in cases {
        let finished = run(&folder, arguments, "");
        assert!(
            finished.code == 2 && finished.stdout.is_empty() && finished.stderr.contains(cause),
            "{arguments}: {}",
            finished.stderr
        );
    }
}

#[test]
fn output_files_follow_their_extension_and_survive_a_failed_run() {
    let folder = folder();
    let starts: [(&str, &[u8]); 5] = [
        ("txt", b"bins"),
        ("JSON", b"{"),
        ("csv", b"bin,"),
        ("html", b"<!doctype"),
        ("bin", b"\x89WPK"),
    ];
    for (extension, start) in starts {
        for (capacity, code) in [(96, 0), (5, 2)] {
            assert_eq!(
                run(
                    &folder,
                    &format!("solve cuts.csv --capacity {capacity} -o plan.{extension}"),
                    ""
                )
                .code,
                code
            );
            assert!(
                fs::read(folder.path().join(format!("plan.{extension}")))
                    .unwrap()
                    .starts_with(start)
            );
        }
    }
    assert!(
        fs::read_dir(&folder).unwrap().all(|entry| !entry
            .unwrap()
            .file_name()
            .to_string_lossy()
            .starts_with('.'))
    );
}

#[test]
fn a_closed_pipe_ends_a_trillion_rows_quietly() {
    let mut child =
        start(repository(), "solve - --capacity 1 --format csv", "size,count\n1,1e12\n");
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap()).lines().nth(2).unwrap().unwrap(),
        "1,0,,1,1,packed"
    );
    let finished = finish(child);
    assert_eq!((finished.code, finished.remarks()), (0, vec![]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_packing_so_far() {
    let sizes: String = (0..20_000u64)
        .map(|index| format!("{}\n", 250_000_000 + index * index * 7919 % 250_000_000))
        .collect();
    let folder = folder();
    let mut child =
        start(&folder, "solve - --capacity 1e9 --time-limit 120 -v -o plan.json", &sizes);
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.contains("greedy")));
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let log = log.collect::<Vec<_>>().join("\n");
    assert_eq!((log.matches("interrupted").count(), finish(child).code), (1, 0), "{log}");
    assert!(
        fs::read_to_string(folder.path().join("plan.json"))
            .unwrap()
            .contains(r#""stop":"cancelled""#)
    );
    assert_eq!(run(&folder, "check - plan.json --capacity 1e9", &sizes).code, 0);
}

#[test]
fn help_has_examples_and_completions_know_the_flags() {
    assert!(run(repository(), "solve --help", "").stdout.contains("Examples:"));
    assert!(run(repository(), "completions bash", "").stdout.contains("--max-items"));
}
