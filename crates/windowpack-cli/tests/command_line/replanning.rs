//! An earlier plan, the rack, and the table that comes back.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{assert_run, assert_shows, folder, folder_with, repository, run};

const SHOP: &str = "--stock yard.csv --kerf 3mm --trim 10mm --keep-offcuts 400mm";

#[track_caller]
fn rows(folder: &TempDir, arguments: &str) -> Vec<Value> {
    let done = run(folder, &format!("solve {arguments} --format jsonl"), "");
    assert_eq!(done.code, 0, "{}", done.stderr);
    done.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn cells(rows: &[Value], keys: &[&str]) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), Into::into);
    rows.iter()
        .map(|row| Vec::from_iter(keys.iter().map(|&key| text(&row[key]))).join(" "))
        .collect()
}

#[test]
fn each_table_that_is_written_gives_the_same_plan_back() {
    let folder = folder_with(&[(
        "odd.csv",
        "size,material,name\n4,oak,-rf\n4,Ash,-rf\n5,oak,\n5,oak,\n3,oak,007\n6,Ash,\"a,b\"\n",
    )]);
    let problems = [
        format!("monday.csv {SHOP}"),
        "odd.csv --capacity 9".into(),
        "frame.csv --capacity 8ft --kerf 1/8in --few-patterns".into(),
        "parcels.csv --capacity 30 --bin-cost 12.50".into(),
        "files.tsv --capacity 4.7GB --oversize own-bin".into(),
        "pods.csv --stock machines.csv".into(),
        "test_durations.json --workers ada,bo,cy --speeds 2,1,1".into(),
    ];
    let formats = ["csv", "xlsx", "jsonl"]
        .into_iter()
        .chain(cfg!(feature = "array-formats").then_some("parquet"));
    for (problem, format) in formats.flat_map(|format| problems.iter().map(move |it| (it, format)))
    {
        assert_run(&folder, &format!("solve {problem} --keep-columns -o plan.{format}"), 0, "");
        let again = format!("{problem} --from plan.{format} --seed 7");
        let keys = ["bin", "name", "count", "kind", "status"];
        assert_eq!(
            cells(&rows(&folder, &again), &keys),
            cells(&rows(&folder, problem), &keys),
            "{again}"
        );
        assert_run(
            &folder,
            &format!("read {problem} --from plan.{format}"),
            0,
            ", 0 new, 0 changed and 0 gone",
        );
    }
}

#[test]
fn frozen_bars_stay_and_check_confirms_the_rest() {
    let folder = folder();
    for plan in ["plan.csv", "plan.xlsx"] {
        assert_run(&folder, &format!("solve monday.csv {SHOP} -o {plan}"), 0, "");
    }
    let (before, keys) =
        (rows(&folder, &format!("monday.csv {SHOP}")), ["bin", "name", "count", "kind"]);
    let cut = |rows: &[Value]| {
        cells(
            &Vec::from_iter(rows.iter().filter(|it| it["bin"].as_u64() < Some(4)).cloned()),
            &keys,
        )
    };
    // A workbook counts from 1.
    for from in ["plan.csv --frozen 0-2,3", "plan.xlsx --frozen 1-4"] {
        let problem = format!("{SHOP} --from {from}");
        assert_eq!(cut(&rows(&folder, &format!("wednesday.csv {problem}"))), cut(&before));
        assert_run(
            &folder,
            &format!("solve wednesday.csv {problem} -o new.bin --proof proof.json"),
            0,
            "1 new, 2 changed",
        );
        assert_run(
            &folder,
            &format!("check wednesday.csv new.bin {problem} --proof proof.json"),
            0,
            "that keep the frozen bins\nmoves: ",
        );
    }
    assert_run(
        &folder,
        &format!("check wednesday.csv new.bin {SHOP} --strict"),
        1,
        "the same --from and --frozen",
    );
    let page = run(
        &folder,
        &format!("solve wednesday.csv {SHOP} --from plan.csv --frozen 0-3 --format html"),
        "",
    )
    .stdout;
    assert!(page.matches("box done").count() == 4 && page.contains("Changes to the earlier plan"));

    fs::write(folder.path().join("less.csv"), "Part,Length (mm),Qty\npost,2450,6\n").unwrap();
    for (arguments, error) in [
        (
            "less.csv --from plan.csv --frozen 0",
            "holds 1 piece \"post\" of 2400 mm that the order no longer has",
        ),
        ("monday.csv --from plan.xlsx --frozen 0-3", "call them as it does, from \"1\" to"),
        (
            "monday.csv --from plan.csv --frozen 0 --kerf 30mm",
            "bin 0 of the earlier plan is frozen, but its contents",
        ),
        ("monday.csv --from plan.csv --max-moves 0 --kerf 30mm", "no plan within 0 move(s)"),
        ("monday.csv --max-moves 3", "pass --from"),
        ("monday.csv --from new.bin", "write the plan as CSV"),
        ("monday.csv --from plan.csv -o plan.csv", "it is the input file"),
    ] {
        assert_run(&folder, &format!("solve {SHOP} {arguments}"), 2, error);
    }
}

#[test]
fn any_table_of_names_and_bins_keeps_its_names_or_numbers() {
    let order = ("order.csv", "name,size\na,6\nb,4\nc,7\nd,9\n");
    for (plan, expected) in [
        ("Truck no.;Parcel;Driver\n1;a;Ada\n1;b;Ada\n2;c;Bo\n", "1 1 2 3"),
        ("a,0\nb,0\nc,4\n", "0 0 4 5"),
        ("{\"a\": 0, \"b\": 0, \"c\": 4}", "0 0 4 5"),
        ("{\"a\": \"east\", \"b\": \"east\", \"c\": \"west\"}", "east east west new-2"),
        ("pod,node\nA,east\nb,east\nc,west\nd,\n", "east east west new-2"),
        ("Tuesday\npod,where\na,node-a\nb,node-a\nc,Trailer\n", "node-a node-a Trailer new-2"),
        (
            "NAME   READY   NODE     NOMINATED NODE\na      1/1     east     <none>\nb      1/1     east     <none>\nc      1/1     west     <none>\nd      0/1     <none>   <none>\n",
            "east east west new-2",
        ),
    ] {
        let folder = folder_with(&[order, ("plan", plan)]);
        assert_run(&folder, "solve order.csv --capacity 10 --from plan -o next.csv", 0, "");
        assert_run(&folder, "solve order.csv --capacity 10 --from next.csv -o next.xlsx", 0, "");
        for from in ["plan", "next.csv", "next.xlsx"] {
            let rows = rows(&folder, &format!("order.csv --capacity 10 --from {from}"));
            assert_eq!(cells(&rows, &["bin"]).join(" "), expected, "{plan} by {from}");
        }
    }
}

#[test]
fn rows_of_one_name_are_told_apart_or_asked_about() {
    let folder = folder_with(&[
        ("order.csv", "name,size,material\ndb,6,oak\ndb,7,ash\n"),
        ("sized.csv", "name,size,bin\ndb,7,0\ndb,6,1\n"),
        ("grouped.csv", "name,wood,bin\ndb,ash,0\ndb,oak,1\n"),
        ("bare.csv", "name,bin\ndb,0\ndb,1\n"),
    ]);
    let from = |plan: &str| format!("order.csv --capacity 10 --strict-input --from {plan}");
    for plan in ["sized.csv", "grouped.csv"] {
        assert_eq!(cells(&rows(&folder, &from(plan)), &["bin", "size"]), ["0 7", "1 6"]);
    }
    assert_run(&folder, &format!("solve {}", from("bare.csv")), 2, "which of them is where");
}

#[test]
fn a_node_that_is_gone_moves_its_pods_and_shards_stay_stable() {
    let folder = folder_with(&[(
        "fewer.csv",
        "name,cpu,memory,price,count\nnode-a,8,32Gi,1,1\nnode-b,8,32Gi,1,1\nnode-c,8,32Gi,1,1\n",
    )]);
    let moved = |rows: Vec<Value>| {
        cells(&Vec::from_iter(rows.into_iter().filter(|it| it["moved"] == 1)), &["moved_from"])
    };
    let cluster = "wanted.csv --stock fewer.csv --from running.csv --pin-column pin";
    assert!(moved(rows(&folder, cluster)).iter().filter(|it| *it == "node-d").count() == 2);
    assert_run(&folder, &format!("solve {cluster}"), 0, "\"node-d\", are no longer to be had");
    assert_run(
        &folder,
        "solve wanted.csv --bin cpu=8,memory=32Gi --pin-column pin",
        2,
        "the pin \"node-b\"",
    );

    assert_run(&folder, "solve test_durations.json --bin-count 4 -o four.csv", 0, "");
    let five = "test_durations.json --bin-count 5 --from four.csv --gap 2%";
    // Each of the four shards is too long now, so one test of each must go.
    assert_eq!(moved(rows(&folder, five)).len(), 4);
    assert!(!run(&folder, &format!("solve {five} --print-bin 4"), "").stdout.is_empty());
}

#[test]
fn the_rack_keeps_its_columns_and_its_notation() {
    let stock = "Name,Length,Price,On hand,Heat no.,Location\nmill,20',$48.50,,7731,\"Yard, east\"\nD-4,\"5' 2 1/2\"\"\",0,1,7002,=B2\n";
    let folder =
        folder_with(&[("stock.csv", stock), ("first.csv", "part,length\nleg,\"2' 7 1/4\"\"\"\n")]);
    let job = |stock: &str, left: &str| {
        format!(
            "solve first.csv --stock {stock} --keep-offcuts 0.5in --kerf 1/8in --stock-out {left}"
        )
    };
    assert_run(&folder, &job("stock.csv", "left.csv"), 0, "");
    let left = fs::read_to_string(folder.path().join("left.csv")).unwrap();
    let expected = "capacity,cost,count,name,group,Heat no.,Location\n20',$48.50,unlimited,mill,,7731,\"Yard, east\"\n\
        \"2' 7 1/8\"\"\",0,1,D-4 offcut 1,,7002,'=B2\n";
    assert_eq!(left, expected);
    assert_run(&folder, &job("left.csv", "later.csv"), 0, "");
    let later = fs::read_to_string(folder.path().join("later.csv")).unwrap();
    assert_eq!(
        later.strip_prefix(expected),
        Some("\"17' 4 5/8\"\"\",0,1,mill offcut 1,,7731,\"Yard, east\"\n")
    );
    let sheet = crate::support::sheet(&format!("next_week.csv {SHOP}"), "");
    assert_shows(
        &sheet,
        &[
            "Fetch from the rack Bars Length In the stock 1 950 mm (R-21) Heat: 47702, Shelf: Rack B",
        ],
    );
}

#[test]
fn the_rack_keeps_its_decimal_comma_and_its_empty_columns() {
    let stock = "Name;Länge (mm);Anzahl;Preis;Charge;Notiz;Regal\nneu;6000;2;1.042,50 €;;;Hof\nR1;2500,5;1;0;0071;;F1\n";
    let folder = folder_with(&[("stock.csv", stock), ("order.csv", "name,length\nleg,900 mm\n")]);
    let job = "solve order.csv --stock stock.csv --keep-offcuts 500mm --stock-out left.csv";
    assert_run(&folder, job, 0, "");
    assert_eq!(
        fs::read_to_string(folder.path().join("left.csv")).unwrap(),
        "capacity,cost,count,name,group,Charge,Notiz,Regal\n6000 mm,\"1042,5 €\",2,neu,,,,Hof\n\
        \"1600,5 mm\",0,1,R1 offcut 1,,0071,,F1\n"
    );
}

#[test]
fn the_table_comes_back_with_its_own_columns_and_exact_names() {
    let lines = [
        json!({"path": "-rf", "bytes": 6, "bin": "usr", "id": "007", "score": -0.5, "tags": [1]}),
        json!({"path": " a\tb\n", "bytes": 4, "bin": "opt", "id": "8", "tags": []}),
    ];
    let folder = folder_with(&[("files.jsonl", &format!("{}\n{}\n", lines[0], lines[1]))]);
    let problem = "files.jsonl --capacity 10 --size-column bytes --name-column path --keep-columns";
    let back = rows(&folder, problem);
    for (row, line) in back.iter().zip(&lines) {
        assert_eq!(
            [&row["name"], &row["input_bin"], &row["id"], &row["score"]],
            [&line["path"], &line["bin"], &line["id"], &line["score"]]
        );
    }
    assert_run(
        &folder,
        &format!("solve {problem} --format csv"),
        0,
        "0,0,'-rf,6,1,packed,6 B,0 B,usr,007,-0.5\n",
    );
    if cfg!(feature = "array-formats") {
        assert_run(&folder, &format!("solve {problem} -o plan.parquet"), 0, "\"tags\" holds lists");
        let again = rows(&folder, "plan.parquet --capacity 10 --name-column name --keep-columns");
        assert_eq!(cells(&again, &["name", "id", "score"]), cells(&back, &["name", "id", "score"]));
    }
}

#[test]
fn the_stored_samples_still_open() {
    let formats = repository().join("fixtures/formats");
    for plan in ["v6-moves.json", "v6-moves.bin"] {
        assert_run(
            &formats,
            &format!("check v3-job.json {plan} --strict"),
            0,
            "frozen bins\nmoves: 1,",
        );
    }
    assert_run(
        &formats,
        "solve ../examples/next_week.csv --stock v5-stock.csv --format html",
        0,
        "Shelf: Rack B",
    );
}
