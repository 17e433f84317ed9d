//! Every diagnostic is provoked, and each fix that it offers makes it go.

use std::fs;
use std::path::Path;
use std::process::Command;

use rust_xlsxwriter::Workbook;
use serde_json::{Value, json};
use tempfile::TempDir;
use windowpack_io::internal::{Job, open_as_job};
use windowpack_io::{Code, Edit, ReadOptions, read_instance};

/// A code, the content of the file `in`, and the arguments of `read`.
#[rustfmt::skip]
const CASES: &[(&str, &[u8], &str)] = &[
    ("unreadable", b"", "missing.csv"),
    ("too-large", b"size,count\n1,1e15\n1,1\n", "in"),
    ("damaged", b"[1, 2,]", "in"),
    ("unknown-format", b"4\0\n\x005\0", "in"),
    ("newer-version", br#"{"windowpack_job": 9}"#, "in"),
    ("bad-text", b"name,size\ncaf\xe9,4\n", "in --encoding utf-8"),
    ("guessed-encoding", b"name,size\ncaf\xe9,4\n", "in"),
    ("no-files", b"", "empty"),
    ("repeated-file", b"4\n", "in in"),
    ("unlike-files", b"length (m)\n4\n", "in parts.csv"),
    ("unlike-columns", b"length (mm)\n4\n", "in parts.csv"),
    ("passed-over", b"size\n4\n# spare\n5\n", "in"),
    ("several-tables", br#"{"a": [4, 5], "b": {"c": [1]}, "d": {"sizes": [1]}, "e": {"sizes": [2]}}"#, "in"),
    ("other-collection", br#"{"a": {"x": 4, "y": 5, "z": 6}, "b": {"u": 1, "v": 2}}"#, "in"),
    ("which-sheet", b"", "two.xlsx"),
    ("which-sheet", b"", "parts.csv --stock two.xlsx"),
    ("hidden-sheets", b"", "hidden.xlsx"),
    ("hidden-rows", b"", "hidden.xlsx"),
    ("layout", b"Order 7\nname,size\na,4\n", "in"),
    ("no-header", b"1250\t8\n2100\t5\n", "in"),
    ("no-header", b"4000,5\n3000,5\n", "in"),
    ("no-header", b"6000\t8\n5000\t5\n", "parts.csv --stock in"),
    ("ambiguous-format", b"2\n10\n4\n8\n", "in --capacity 20"),
    ("guessed-format", b"10\n9\n1\n2\n3\n4\n5\n6\n7\n8\n9\n1\n", "in --capacity 20"),
    ("ambiguous-order", b"1200 x 5\n", "in"),
    ("guessed-order", b"5 x 1200\n", "in"),
    ("swapped-order", b"3 x 900\n1200 x 5\n4 x 3000\n", "in"),
    ("malformed", b"name,size\n\"a,4\n", "in"),
    ("ambiguous-list", b"[[4, 2], [5, 3]]", "in"),
    ("ambiguous-list", br#"[{"size": [4, 2]}]"#, "in"),
    ("no-test-files", b"<testsuite><testcase name='a' classname='B' time='1'/></testsuite>", "in --tests-by file"),
    ("untimed-tests", b"<testsuite><testcase name='a'/></testsuite>", "in"),
    ("no-such-column", b"size\n4\n", "in --count-column qty"),
    ("no-such-column", b"4\n5\n", "in --input-format list --apart-column service"),
    ("ambiguous-column", b"size,weight\n4,5\n", "in"),
    ("ambiguous-column", b"length,price,cost\n6m,5,7\n", "parts.csv --stock in"),
    ("no-sizes", b"name,colour\na,red\n", "in"),
    ("only-zeros", b"size,actual\n0,4\n0,5\n", "in --capacity 9"),
    ("other-sizes", b"length,cut\n9000,400\n8000,500\n", "in --capacity 6000"),
    ("other-counts", b"Length (mm),Wanted\n1900,9\n1200,7\n", "in"),
    ("other-counts", b"Length (mm),Price,Bundle\n2000,1,3\n2100,5,9\n", "parts.csv --stock in"),
    ("may-be-no-counts", b"part,length (mm),knot_count\na,900,3\nb,800,2\n", "in"),
    ("may-be-groups", b"Length (mm),Qty,Description\n900,1,SHS 50x50\n800,1,RHS 80x40\n", "in"),
    ("spelled-apart", b"Material,Length (mm)\n2x4,700\n2 x 4,700\n2 X 4,700\n", "in"),
    ("may-be-rule", b"name,size,anti-affinity\na,4,web\nb,5,web\n", "in"),
    ("may-be-switch", b"Length (mm),Qty,Enabled\n1900,9,yes\n1200,7,no\n", "in"),
    ("missing-resource", b"Weight (kg)\n900\n", "in --stock vans.csv"),
    ("other-resource", b"weight,volume\n900,2\n", "in --capacity 1000kg"),
    ("may-be-totals", b"Total weight (kg),Total volume (m3),Qty\n900,4,5\n", "in --stock vans.csv"),
    ("stock-default", b"capacity\n6m\n", "parts.csv --stock in"),
    ("bad-cell", b"name,size\na,4\nb,four\n", "in"),
    ("bad-cell", b"size,qty\n4,2\n5,\n", "in"),
    ("stray-cell", b"name,size\na,4\nb,5,6\n", "in"),
    ("ambiguous-number", b"name;size\na;1,250\n", "in"),
    ("ambiguous-number", b"100,200,300\n", "in"),
    ("ambiguous-number", b"length;price\n6 m;1.250\n", "parts.csv --stock in"),
    ("wrong-total", b"name,size\na,4\nb,5\nTotal,7\n", "in"),
    ("wrong-total", b"4\n5\nTotal: 7\n", "in"),
    ("wrong-total", b"name,length\na,6m\nTotal,7m\n", "parts.csv --stock in"),
    ("may-be-total-row", b"size\n4\n5\n6\n15\n", "in"),
    ("nested-folder", b"4\ta/b\n9\ta\n", "in"),
    ("no-rows", b"size,kind\n4,a\n", "in --where kind=b"),
    ("empty-group", b"size,material\n4,oak\n5,\n", "in"),
    ("placeholder-label", b"size,set\n4,-\n5,-\n", "in --together-column set --capacity 20"),
    ("guessed-sizes", b"name,size\na,4\n", "in --names names.txt"),
    ("unmatched-names", b"name,size\nz,4\n", "in --names names.txt"),
    ("unlike-rows", b"name,size,material\na::x,4,oak\na::y,5,ash\n", "in --names names.txt"),
    ("unlike-units", b"size\n4 kg\n", "in --capacity 6m"),
    ("bare-sizes", b"size\n4\n", "in --capacity 6m"),
    ("bare-setting", b"", "parts.csv --capacity 6m --kerf 3"),
    ("byte-letters", b"4.0K\ta\n", "in --capacity 1M"),
    ("overridden-unit", b"", "parts.csv --size-unit cm"),
    ("comma", b"size\n1\n", "in --capacity 2,05"),
    ("may-be-thousands", b"size\n1.250\n2.400\n", "in --capacity 6000"),
    ("may-be-blocks", b"size\n400\n500\n", "in --capacity 1GB"),
    ("may-be-blocks", b"cpu,memory\n2,4\n", "in --capacity cpu=8,memory=32GiB"),
    ("tiny-items", b"size\n1\n", "in --capacity 6000"),
    ("unusable-rate", b"", "parts.csv --bin 6m@4/kg"),
    ("mixed-currencies", b"", "parts.csv --bin 6m@$4 --bin 5m@3EUR"),
    ("bad-setting", b"", "parts.csv --capacity 6m --max-items 0"),
    ("passed-over", b"", "parts.csv --capacity 6m --stock-sheet A"),
    ("may-be-capacities", b"", "parts.csv --capacity 6950,7000"),
    ("replaced-bins", br#"{"bins": [{"capacity": 9}], "items": [4]}"#, "in --capacity 8"),
    ("idle-limit", b"weight,volume,doors\n900,12,2\n1200,9,4\n", "goods.csv --stock in"),
    ("unpriced", b"", "parts.csv --bin 6m@20 --bin 5m"),
    ("stock-trim", b"", "parts.csv --bin 6m@20 --bin 1x2m@0 --trim 1cm"),
    ("stock-groups", b"length,material\n6m,oak\n6m,ash\n", "parts.csv --stock in"),
    ("oversize", b"", "parts.csv --capacity 1m"),
    ("oversize", b"", "parts.csv --bin 9x1m --oversize own-bin"),
    ("broken-rule", b"size,set\n4,a\n5,a\n", "in --together-column set --capacity 6"),
    ("not-a-table", b"- 2 shelves of oak, 900 long and 250 deep\n- 1 top of ash, 1200 long and 400 deep\n", "in --capacity 6000"),
    ("shared-column", b"Length (mm),Qty,Alloy\n900,2,6082\n", "in --stock bars.csv"),
    ("shared-column", b"Length (mm),Qty,Alloy\n900,2,6082|6060\n800,1,6060\n", "in --stock bars.csv"),
    ("no-such-column", b"4\n5\n", "in --input-format list --max-labels customer=2"),
    ("placeholder-label", b"size,customer\n4,-\n5,Ada\n", "in --max-labels customer=1 --capacity 20"),
    ("broken-rule", b"Length (mm),Alloy\n900,7075\n", "in --stock bars.csv --needs-column Alloy"),
    ("uncounted", b"plate,capacity\nAB 12,6m\nCD 34,7m\n", "parts.csv --stock in"),
    ("uncounted", b"id,length\nR1,6m\nR2,7m\n", "parts.csv --stock in"),
    ("uncounted", b"length,price\n6m,20\n2m,0\n", "parts.csv --stock in"),
    ("unpriced", b"length,price\n6m,20\n2m,\n", "parts.csv --stock in"),
    ("unpriced", b"length,Betrag\n6m,20.5\n2m,9\n", "parts.csv --stock in"),
    ("may-be-headings", b"Part,Length (mm),Qty\nOak,,\na,900,2\nAsh,,\nb,800,1\n", "in"),
    ("merged-labels", b"size,material\n4,Oak\n5,oak\n5,ash\n", "in"),
    ("idle-rule", b"size,set\n4,a\n5,b\n", "in --apart-column set"),
    ("may-be-pairs", b"name,size,foe\na,4,b\nb,5,\nc,5,b\n", "in --apart-column foe"),
    ("read-as-pairs", b"name,size,foe\na,4,b\nb,5,\n", "in --apart-column foe"),
    ("unsure-unit", b"Weight (tons)\n4\n", "in --capacity 9000kg"),
    ("unsure-unit", b"Volume (bbl)\n4\n", "in --capacity 90l"),
    ("unsure-unit", b"Weight (cwt),Volume (m3)\n4,1\n", "in --stock vans.csv"),
    ("unsure-unit", b"Length (rods)\n6000\n", "parts.csv --stock in"),
    ("large-setting", b"Length\n1.2\n", "in --capacity 6 --kerf 3"),
    ("may-be-hours", b"time\n1:10\n25 min\n", "in --capacity 2h"),
    ("large-setting", b"Length (m)\n1.2\n", "in --capacity 6m --kerf 3"),
    ("not-a-plan", b"Part,Colour,Finish\nrail,red,matt\n", "parts.csv --capacity 6m --from in"),
    ("changes", b"name,bin\nrail,0\n", "parts.csv --capacity 6m --from in"),
    ("few-matches", b"name,bin\npost,0\n", "parts.csv --capacity 6m --from in"),
    ("unclear-plan", b"name,bin\nrail,0\nrail,\n", "parts.csv --capacity 6m --from in"),
    ("frozen-bin", b"name,bin\nrail,0\npost,0\n", "parts.csv --capacity 6m --from in --frozen 0"),
    ("unsupported", b"size,penalty\n4,1\n", "in --bin-count 2"),
    ("unsupported", b"size,material\n4,oak\n5,ash\n", "in --bin-count 2"),
];

fn folder(content: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    let files: [(&str, &[u8]); 6] = [
        ("bars.csv", b"Length (mm),Alloy,Price\n6000,6060,31\n"),
        ("in", content),
        ("parts.csv", b"Part,Length (mm),Qty\nrail,1900,8\n"),
        ("goods.csv", b"Weight,Volume\n400,2\n"),
        ("vans.csv", b"Weight,Volume,Price\n1200 kg,12 m3,75\n"),
        ("names.txt", b"a\nb\n"),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    fs::create_dir(folder.path().join("empty")).unwrap();
    for (file, is_hidden) in [("two.xlsx", false), ("hidden.xlsx", true)] {
        let mut workbook = Workbook::new();
        for name in ["A", "2\" pipe"] {
            let sheet = workbook.add_worksheet().set_name(name).unwrap();
            sheet.write_column(0, 0, ["Length", "6 m", "5 m"]).unwrap();
            if is_hidden {
                sheet.set_row_hidden(2).unwrap().set_hidden(name != "A");
            }
        }
        workbook.save(folder.path().join(file)).unwrap();
    }
    folder
}

fn reading(folder: &Path, arguments: &[&str]) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_windowpack"));
    let output = command.args(["read", "--format", "json"]).args(arguments).current_dir(folder);
    let output = output.output().unwrap();
    let reading: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{arguments:?}: {}", String::from_utf8_lossy(&output.stderr)));
    let is_refused = reading["diagnostics"][0]["level"] == "error";
    assert_eq!(output.status.code(), Some(if is_refused { 2 } else { 0 }), "{arguments:?}");
    reading
}

fn find(reading: &Value, code: &str) -> Option<Value> {
    reading["diagnostics"].as_array().unwrap().iter().find(|it| it["code"] == code).cloned()
}

/// Makes the edits of a fix that no options can make, in the job that the file `in` becomes.
fn edit(folder: &Path, content: &[u8], edits: &Value) {
    let mut job: Job = open_as_job(content, "in", Default::default(), false, 99).unwrap().job;
    let edits: Vec<Edit> = serde_json::from_value(edits.clone()).unwrap();
    edits.iter().for_each(|edit| job.apply(edit));
    fs::write(folder.join("in"), json!(job).to_string()).unwrap();
}

#[test]
fn each_fix_makes_its_diagnostic_go() {
    let (mut failures, mut fixes_made) = (Vec::new(), 0);
    for &(code, content, arguments) in CASES {
        let (folder, arguments) = (folder(content), Vec::from_iter(arguments.split(' ')));
        let before = reading(folder.path(), &arguments);
        let Some(found) = find(&before, code) else {
            failures.push(format!("no {code} in {}", before["diagnostics"]));
            continue;
        };
        for fix in found["fixes"].as_array().unwrap() {
            fs::write(folder.path().join("in"), content).unwrap();
            let words = fix["arguments"].as_array().into_iter().flatten();
            let words: Vec<&str> = words.map(|word| word.as_str().unwrap()).collect();
            if words.is_empty() {
                edit(folder.path(), content, &fix["edits"]);
            }
            let after = reading(folder.path(), &[&arguments[..], &words].concat());
            // Another column may raise a question of the same kind.
            if find(&after, code)
                .is_some_and(|again| again["at"]["column"] == found["at"]["column"])
            {
                failures.push(format!("{} leaves {code}: {}", fix["label"], found["message"]));
            }
            // An answer to a doubt or a note must not lead to a refusal of the options themselves.
            let error = &after["diagnostics"][0];
            if ["no-such-column", "bad-setting"].iter().any(|code| error["code"] == *code) {
                failures.push(format!("{} gives {}", fix["label"], error["message"]));
            }
            fixes_made += 1;
        }
    }
    assert!(failures.is_empty() && fixes_made > CASES.len(), "{}", failures.join("\n"));
}

#[test]
fn every_code_is_provoked() {
    // `read` needs no capacity, and is no page.
    let without_capacity = read_instance(b"4\n", "in", &ReadOptions::default()).unwrap_err();
    let too_long = open_as_job(b"4\n5\n", "in", Default::default(), false, 1).unwrap_err();
    assert!([&without_capacity, &too_long].iter().all(|error| error.fixes().count() == 0));
    for code in
        Code::ALL.iter().filter(|code| ![without_capacity.code, too_long.code].contains(code))
    {
        assert!(CASES.iter().any(|(name, ..)| json!(code) == *name), "{code:?} has no case");
    }
}

#[test]
fn a_refused_input_still_has_its_reading() {
    let folder = folder(b"Part,Length (mm),Qty\nrail,1900,8\npost,19x0,2\n");
    let reading =
        reading(folder.path(), &["in", "--stock", "two.xlsx", "--stock-sheet", "2\" pipe"]);
    let roles = |table: &Value| {
        Vec::from_iter(table["columns"].as_array().unwrap().iter().map(|it| it["role"].clone()))
    };
    assert_eq!(roles(&reading), ["name", "size", "count"]);
    assert_eq!(roles(&reading["stock"][0]), ["capacity"]);
    let Value::Object(at) = &reading["diagnostics"][0]["at"] else { panic!("{reading}") };
    assert_eq!([&at["file"], &at["line"], &at["column"]], [&json!("in"), &json!(3), &json!(2)]);
}

#[test]
fn the_stock_has_a_twin_of_each_option_about_its_table() {
    let stock = "Kind;A;B;C;Sort;Open\nlong;6;9;3;oak;yes\nshort;2;1;5;oak;no\n";
    let options = "--stock-size-column A --stock-cost-column B --stock-count-column C --stock-name-column Kind \
                   --stock-group-column Sort --stock-size-unit m --stock-where Open=yes";
    let folder = folder(b"");
    let solve = |options: &str| {
        let arguments = format!("solve parts.csv --stock - {options} --format csv");
        crate::support::run(&folder, &arguments, stock)
    };
    let plan = solve(options);
    assert!(plan.code == 0 && plan.stdout.ends_with(",long,6000\n"), "{}", plan.stderr);
    let roles =
        r#"capacity: "A"; count: "C"; cost: "B"; group: "Sort"; name: "Kind"; filter: "Open""#;
    assert!(plan.stderr.contains(roles), "{}", plan.stderr);
    assert!(solve("--stock-apart-column Sort").stderr.contains("only the items have that"));
}

#[test]
fn the_last_value_counts_and_an_empty_one_only_clears() {
    let folder = folder(b"");
    let run =
        |options: &str| crate::support::run(&folder, &format!("solve parts.csv {options}"), "");
    assert!(run("--capacity 2m --capacity 4m").stdout.starts_with("bins         4\n"));
    assert!(run("--capacity 2m --capacity= --bin 4m").stdout.starts_with("bins         4\n"));
    assert!(run("--capacity 4m --kerf=").stderr.contains("invalid value '' for '--kerf'"));
}
