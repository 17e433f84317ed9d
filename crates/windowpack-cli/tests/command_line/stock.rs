//! Several kinds of bin, from one job to the next.

use std::fs;

use serde_json::{Value, json};

use crate::support::{assert_run, folder, repository, run};

fn solved(arguments: &str, input: &str) -> (i32, Value) {
    let finished = run(folder().path(), &format!("solve - --format json {arguments}"), input);
    (finished.code, serde_json::from_str(&finished.stdout).expect(&finished.stderr))
}

#[test]
fn json_names_each_pattern_s_kind_in_the_order_given() {
    let (code, plan) = solved("--bin 1x4200mm@9.50 --bin 6m@24.90", "4m\n4m\n2m\n");
    assert_eq!((code, &plan["version"], &plan["cost"]), (0, &json!(2), &json!(34.4)));
    let patterns = plan["patterns"].as_array().unwrap().iter();
    let mut kinds: Vec<_> =
        patterns.map(|it| (it["bin"].as_u64(), it["items"].as_array().unwrap().len())).collect();
    kinds.sort();
    assert_eq!(kinds, [(Some(0), 1), (Some(1), 2)]);

    assert_eq!(solved("--stock rack.csv --bin 9m@1", "8m\n").1["patterns"][0]["bin"], 3);
    assert_eq!(solved("--bin 9m@1 --stock rack.csv", "8m\n").1["patterns"][0]["bin"], 0);
    assert_eq!(solved("--bin 10@2", "4\n").1["version"], 1);
}

#[test]
fn a_stock_that_falls_short_exits_with_3_and_its_proof_is_checked() {
    let (code, plan) = solved("--bin 2x10", "6\n7\n8\n2\n");
    assert_eq!((code, &plan["status"]), (3, &json!("infeasible")));
    assert_eq!(plan["unplaced"], json!([{"item": 0, "count": 1}]));

    let folder = folder();
    assert_run(
        &folder,
        "solve beams.csv --bin 3x6m -o plan.json",
        3,
        "the stock cannot hold all items",
    );
    assert_run(
        &folder,
        "check beams.csv plan.json --bin 3x6m",
        0,
        "infeasible: the certificate proves",
    );
    assert_run(&folder, "check beams.csv plan.json --bin 99x6m", 1, "not proved");
    assert_run(&folder, "solve beams.csv --bin 3x6m --format csv", 3, ",unplaced,");
    assert_run(&folder, "solve beams.csv --bin 3x6m --format html", 3, "so add 15 bars of 6 m.");
}

#[test]
fn what_one_job_leaves_is_the_stock_of_the_next() {
    let folder = folder();
    fs::write(folder.path().join("first.csv"), "length,material\n1.763m,oak\n4m,\"ash, red\"\n")
        .unwrap();
    let first = "solve first.csv --bin 3x3m@5.125 --bin 6m@20 --kerf 3mm --keep-offcuts 1m --stock-out left.csv";
    assert_run(&folder, first, 0, "offcuts (2): 1.234 m oak, 1.997 m ash, red");
    let expected = "capacity,cost,count,name,group\n3 m,5.1250,2,,\n6 m,20,unlimited,,\n\
        1.2340 m,0,1,offcut 1,oak\n1.9970 m,0,1,offcut 2,\"ash, red\"\n";
    assert_eq!(fs::read_to_string(folder.path().join("left.csv")).unwrap(), expected);

    fs::write(folder.path().join("next.csv"), "length,material\n1234mm,Oak\n1235mm,Oak\n").unwrap();
    assert_run(&folder, "solve next.csv --stock left.csv", 0, "cost         5.125\n");
    assert_run(
        &folder,
        "solve next.csv --stock left.csv --stock-out left.csv",
        2,
        "it is the input file",
    );
}

#[test]
fn the_offcuts_of_a_job_with_one_material_keep_it() {
    let folder = folder();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    write("oak.csv", "length,material\n1000,oak\n");
    write("steel.csv", "length,material\n1000,steel\n");
    let first = "solve oak.csv --bin 3000@7 --keep-offcuts 500 --stock-out left.csv";
    assert_run(&folder, first, 0, "offcuts (1): 2000 oak");
    assert_run(&folder, "solve steel.csv --stock left.csv", 0, "cost         7\n");
    assert_run(&folder, "solve oak.csv --stock left.csv", 0, "cost         0\n");
}

#[test]
fn every_group_reads_back_from_the_stock_and_is_no_formula() {
    let groups =
        ["+A", "-B", "=C", "@D", "'+A", "'", "007", "1/2", "Total", "(no group)", "", "é;"];
    let folder = folder();
    let write = |length: u32| {
        let rows = groups.map(|group| format!("{length},\"{group}\"\n")).concat();
        fs::write(folder.path().join("job.csv"), format!("length,material\n{rows}")).unwrap();
    };
    write(1000);
    let first =
        "solve job.csv --total-rows keep --bin 3000@7 --keep-offcuts 500 --stock-out left.csv";
    assert_run(&folder, first, 0, "offcuts (12)");
    let left = fs::read_to_string(folder.path().join("left.csv")).unwrap();
    assert!([",+", ",-", ",=", ",@", ",007", ",1/2"].iter().all(|it| !left.contains(it)), "{left}");
    write(2000);
    assert_run(&folder, "solve job.csv --total-rows keep --stock left.csv", 0, "cost         0\n");
}

#[test]
fn a_stored_stock_still_meets_its_groups() {
    let arguments = "solve - --stock fixtures/formats/v1-stock.csv";
    let finished = run(repository(), arguments, "length,material\n2m,+A\n1.5m,oak\n1m,=B\n");
    assert!(finished.stdout.contains("cost         0\n"), "{}{}", finished.stdout, finished.stderr);
}

#[test]
fn options_that_do_not_go_together_are_named() {
    let cases = [
        ("--bin 6m --capacity 6m", 2, "'--capacity <C>'"),
        ("--stock rack.csv --capacity 6m", 2, "cannot be used with"),
        ("--bin 6m --bin-cost 2", 2, "'--bin-cost <X>'"),
        ("--bin 6m --method scheme", 2, "the method scheme takes one capacity"),
        ("--bin 2.5x6m", 2, "the count \"2.5\""),
        ("--bin 6m@2kg", 2, "a cost has no unit"),
        ("--bin 6kg", 2, "does not compare"),
        ("--bin 6m --stock-out left.xlsx", 2, "written as CSV"),
        ("--bin 6m --stock-out a.csv -o a.csv", 2, "the same place"),
        ("--capacity 6m,4m", 2, "give --bin for each"),
        ("--capacity 6950,7000 --gap 9%", 0, "pass --bin 6950 --bin 7000"),
        ("--bin 6m@20 --bin 1x5m", 0, "the bin of 5 m is taken to cost 5000.00"),
    ];
    for (options, code, expected) in cases {
        assert_run(folder().path(), &format!("solve beams.csv {options}"), code, expected);
    }
}

#[test]
fn stored_solutions_with_a_stock_are_still_accepted() {
    let formats = repository().join("fixtures/formats");
    for file in ["v2-stock.json", "v2-stock.bin"] {
        let check = format!("check v2-items.csv {file} --bin 1x2m@3 --keep-offcuts 20cm --bin");
        assert_run(&formats, &format!("{check} 2x90cm@1"), 0, "infeasible: the certificate proves");
        assert_run(&formats, &format!("{check} 1x90cm@1"), 1, "out of stock");
    }
}

#[test]
fn outputs_are_written_together_or_not_at_all() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    let solve = "solve beams.csv --bin 40x6m@20";
    assert_run(&folder, &format!("{solve} -o x.json --proof sub/../x.json"), 2, "the same place");
    if cfg!(target_os = "linux") {
        assert_run(&folder, &format!("{solve} -o /dev/full --stock-out left.csv"), 2, "No space");
        assert!(!folder.path().join("left.csv").exists());
    }
}

#[test]
fn a_resource_that_looks_like_a_formula_survives_the_stock() {
    let folder = folder();
    std::fs::write(folder.path().join("in.csv"), "=x,y\n4,1\n").unwrap();
    assert_run(&folder, "solve in.csv --bin 3x=x=5,y=5@2 --stock-out left.csv", 0, "optimal");
    assert_run(&folder, "solve in.csv --stock left.csv --stock-out less.csv", 0, "optimal");
    let less = std::fs::read_to_string(folder.path().join("less.csv")).unwrap();
    assert_eq!(less, "'=x,y,cost,count,name,group\n5,5,2,1,,\n");
}
