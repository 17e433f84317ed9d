//! Several resources, from the options to each report.

use std::fs;

use serde_json::{Value, json};

use crate::support::{assert_run, folder, run};

const PODS: &str = "name,cpu,memory,count\nweb,750m,1Gi,4\ndb,1,12Gi,1\n";
const NODES: &str = "solve - --capacity cpu=4,memory=32GiB";

#[test]
fn every_report_shows_each_fill_and_the_resource_that_binds() {
    let folder = folder();
    let report = |format: &str| run(&folder, &format!("{NODES} --format {format}"), PODS).stdout;
    assert!(report("text").contains("fill         cpu 100% (binds), memory 50%\n"));
    assert!(
        report("text").ends_with(
            "1 x [4 x web (0.75, 1 GiB), db (1, 12 GiB)]  cpu 100% (binds), memory 50%\n"
        )
    );
    let rows = "bin,item,name,size_cpu,size_memory,count,status,fill_cpu,fill_memory,binds\n\
        0,0,web,0.75,1073741824,4,packed,1.0000,0.5000,cpu\n";
    assert!(report("csv").starts_with(rows), "{}", report("csv"));
    assert!(report("html").contains("16 GiB <small>of 32 GiB</small>"), "{}", report("html"));
    let solution: Value = serde_json::from_str(&report("json")).unwrap();
    let cpu = json!({"name": "cpu", "load": 4, "capacity": 4, "fill": 1.0, "binds": true});
    assert_eq!((&solution["version"], &solution["resources"][0]), (&json!(3), &cpu));
}

#[test]
fn check_confirms_a_plan_and_names_the_resource_that_is_overfull() {
    let (folder, problem) = (folder(), "freight.csv --capacity weight=24t,volume=67m3");
    for plan in ["plan.json", "plan.bin"] {
        assert_run(&folder, &format!("solve {problem} -o {plan} --proof proof.json"), 0, "");
        assert_run(&folder, &format!("check {problem} {plan} --proof proof.json"), 0, "is optimal");
    }
    assert_run(
        &folder,
        "check freight.csv plan.json --capacity weight=24t,volume=50m3",
        1,
        " of volume, more than",
    );
    assert_run(&folder, &format!("solve {problem} -o plan.xlsx"), 0, "");
    assert_run(&folder, &format!("solve {problem} --method scheme"), 2, "takes one resource");
    assert_run(&folder, &format!("solve {problem} --kerf 3mm"), 2, "cannot go with a kerf");
    assert_run(&folder, &format!("solve {problem} --bin-count 12"), 0, "largest load ");
}

#[test]
fn the_stock_that_is_left_serves_the_next_job() {
    let folder = folder();
    let bins = "--bin 2xcpu=4,memory=32GiB@0.38 --bin 1xcpu=2,memory=4GiB@0.1";
    assert_eq!(run(&folder, &format!("solve - {bins} --stock-out left.csv"), PODS).code, 0);
    let left = fs::read_to_string(folder.path().join("left.csv")).unwrap();
    assert_eq!(left, "cpu,memory,cost,count,name,group\n4,32 GiB,0.38,1,,\n2,4 GiB,0.1,1,,\n");
    let short = run(&folder, "solve - --stock left.csv", &PODS.replace(",4\n", ",8\n"));
    assert!(short.code == 3 && short.stderr.contains("left unplaced, of cpu "), "{}", short.stderr);
}
