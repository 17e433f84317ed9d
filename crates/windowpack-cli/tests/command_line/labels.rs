//! Needs, limits on labels and the reserve, from the options to each output.

use tempfile::TempDir;

use crate::support::{assert_run, assert_shows, folder_with, repository, run, sheet};

const GOODS: &str = "Goods,Weight (kg),Customer,Temperature\nmilk,300,Ada,chilled\nice,200,Bo,frozen\n\
    flour,400,Cy,\nsalt,50,ada,\ncheese,100,Di,Chilled | frozen\n";
const VANS: &str = "Name,Weight (kg),Price,Temperature\nplain,1000,50,\ncool,1000,70,chilled\nreefer,1200,90,chilled|frozen\n";
const RULES: &str =
    "--stock vans.csv --needs-column Temperature --max-labels Customer=2 --reserve 25kg";

fn with(files: &[(&str, &str)]) -> TempDir {
    folder_with(&[&[("goods.csv", GOODS), ("vans.csv", VANS)], files].concat())
}

#[test]
fn the_rules_reach_every_output_and_the_checker() {
    let folder = with(&[]);
    let solve =
        |more: &str| run(&folder, &format!("solve goods.csv {RULES} --strict-input {more}"), "");
    let text = solve("--stock-out left.csv");
    assert_shows(
        &text.stderr,
        &["needs: \"Temperature\"; label: \"Customer\"", "offers: \"Temperature\""],
    );
    assert_shows(
        &text.stdout,
        &[
            "cost         160\n",
            "reserve      25 kg",
            "at most 2 labels under \"Customer\"",
            "cool (1000 kg, Temperature: chilled)",
        ],
    );
    assert_shows(
        &solve("--format csv").stdout,
        &[",reserve,needs_Temperature,label_Customer\n", ",25,frozen,Bo\n"],
    );
    let lists = sheet(
        &format!(
            "- {}",
            RULES.replace("vans.csv", &folder.path().join("vans.csv").to_string_lossy())
        ),
        GOODS,
    );
    assert_shows(
        &lists,
        &["ice needs Temperature: frozen Customer: Bo", "of 1175 kg beside 25 kg in reserve"],
    );
    assert_eq!(solve("-o plan.xlsx").code, 0);
    solve("-o plan.json --proof proof.json");
    let check = format!("check goods.csv plan.json --proof proof.json {RULES}");
    assert_run(&folder, &check, 0, "the packing is optimal");
    assert_run(&folder, &check.replace("vans.csv", "left.csv"), 0, "the packing is optimal");
    assert_run(&folder, &check.replace("=2", "=1"), 1, "Customer");
    assert_run(&folder, &check.replace("25kg", "400kg"), 1, "it has other bins");
}

#[test]
fn a_column_of_the_stock_may_have_another_header_or_one_of_groups() {
    let parts = "Part,Length,Grade,Material\na,600,S235|S355,IPE\nb,400,S355,IPE\nc,900,,IPE\n";
    let bars =
        "Length,Price,Material,Steel grade\n1000,9,IPE,S235\n1000,10,IPE,S355\n1000,1,HEA,*\n";
    let folder = with(&[("parts.csv", parts), ("bars.csv", bars)]);
    for choice in ["Grade", "3", "3=4", "Grade=4"] {
        assert_run(
            &folder,
            &format!("solve parts.csv --stock bars.csv --needs-column {choice}"),
            0,
            "cost         19\n",
        );
    }
    let both =
        "solve parts.csv --stock bars.csv --needs-column Grade --needs-column Material --kerf 1";
    assert_run(&folder, both, 0, "cost         28\n");
    assert_run(
        &folder,
        "solve parts.csv --stock bars.csv --needs-column Grade=Alloy",
        2,
        "no bin offers anything under \"Alloy\"",
    );
    assert_run(
        &folder,
        "solve parts.csv --capacity 1000 --needs-column Grade",
        2,
        "no bin offers anything under \"Grade\"",
    );
}

#[test]
fn what_cannot_be_served_or_may_be_misread_is_named() {
    let one_cool_van = "Name,Weight (kg),Count,Temperature\nplain,1000,9,\ncool,350,1,*\n";
    let folder = with(&[
        ("hot.csv", "Goods,Weight (kg),Temperature\nsoup,10,hot\nsalt,5,\n"),
        ("few.csv", one_cool_van),
        ("commas.csv", &VANS.replace("cool,1000,70,chilled", "cool,1000,70,\"chilled, frozen\"")),
    ]);
    let hot = "solve hot.csv --stock vans.csv --needs-column Temperature";
    assert_run(&folder, hot, 2, "\"soup\" needs Temperature \"hot\", and no bin offers this");
    assert_run(&folder, &format!("{hot} --oversize skip"), 0, "skipped (1): soup");
    assert_run(
        &folder,
        "solve goods.csv --stock few.csv --needs-column Temperature",
        3,
        "like cool (350 kg, Temperature: *)",
    );
    assert_run(
        &folder,
        "solve goods.csv --stock commas.csv --needs-column Temperature",
        0,
        "list several values?",
    );
    assert_run(
        &folder,
        "solve goods.csv --stock vans.csv",
        0,
        "--group-column Temperature, or --needs-column Temperature",
    );
}

#[test]
fn groups_that_may_be_needs_are_asked_about() {
    for (goods, vans) in [("chilled", ",chilled"), ("no", "no,yes"), ("a|b", "a,b")] {
        let (plain, cool) = vans.split_once(',').unwrap();
        let goods = format!("Goods,Weight,Cold\nmilk,300,{cool}\nflour,200,{goods}\n");
        let vans = format!("Van,Weight,Price,Cold\nplain,1000,50,{plain}\ncool,1000,70,{cool}\n");
        let folder = with(&[("in.csv", &goods), ("two.csv", &vans)]);
        assert_run(
            &folder,
            "solve in.csv --stock two.csv --strict-input",
            2,
            "--needs-column Cold",
        );
    }
}

#[test]
fn a_stored_plan_and_its_stock_still_open() {
    let (formats, rules) =
        (repository().join("fixtures/formats"), RULES.replace("vans", "v3-vans"));
    let check =
        format!("check v3-deliveries.csv v3-labels.json --strict {rules} --max-per-label Goods=2");
    assert_run(&formats, &check, 0, "the packing is optimal");
    let again = "solve v3-deliveries.csv --stock v4-stock.csv --needs-column Temperature";
    assert_run(&formats, again, 3, "reefer (1200 kg, Temperature: chilled|frozen)");
}

#[test]
fn a_reserve_has_the_units_and_the_names_of_the_resources() {
    let folder = with(&[("pods.csv", "pod,cpu,memory,count\nweb,950m,1Gi,8\n")]);
    let solve = "solve pods.csv --capacity cpu=4,memory=16Gi";
    assert_run(&folder, &format!("{solve} --reserve cpu=200m,memory=1Gi"), 0, "bins         2\n");
    assert_run(
        &folder,
        &format!("{solve} --reserve cpu=300m --reserve memory=1Gi"),
        0,
        "bins         3\n",
    );
    assert_run(&folder, &format!("{solve} --reserve memory=14Gi"), 0, "bins         4\n");
    assert_run(&folder, &format!("{solve} --max-per-label pod=3"), 0, "[3 x web");
    assert_run(&folder, &format!("{solve} --reserve 1"), 2, "among \"cpu\", \"memory\"");
    assert_run(&folder, &format!("{solve} --reserve cpu=3.5"), 2, "beside the reserve");
    assert_run(&folder, &format!("{solve} --reserve cpu=2kg"), 2, "does not compare");
}

#[test]
fn a_refusal_says_when_the_problem_is_another() {
    let folder = with(&[("in.csv", "size,count,a,b\n6,2,x,x\n3,1,y,z\n")]);
    let limits = ["--max-labels a=1", "--max-labels b=1"];
    run(
        &folder,
        &format!("solve in.csv --bin 2x6 --bin 1x4 {} {} -o plan.json", limits[0], limits[1]),
        "",
    );
    let check =
        |options: &str| format!("check in.csv plan.json {} {} {options}", limits[1], limits[0]);
    assert_run(&folder, &check("--bin 2x6 --bin 1x4"), 0, "optimal");
    assert_run(
        &folder,
        &check("--bin 1x4 --bin 2x6"),
        1,
        "differs from the one that was solved: the kinds of bin are in another order",
    );
    assert_run(&folder, &check("--bin 1x6 --bin 1x4"), 1, "it has other bins");
}
