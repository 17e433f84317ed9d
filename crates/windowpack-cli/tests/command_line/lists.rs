//! The lists for drivers and workers, and what a shortage says.

use std::fs;

use crate::support::{assert_run, assert_shows, folder, repository, run, sheet};

const GOODS: &str = "Goods,Weight (kg),Volume (m3),Qty\ntiles,900,1,2\nfoam,50,4,3\n";

#[test]
fn each_load_has_a_heading_its_items_and_its_totals_beside_the_limits() {
    let lists = sheet("- --bin weight=1t,volume=10m3@€75 --bin weight=9t,volume=1m3@€999", GOODS);
    assert_shows(
        &lists,
        &[
            "Loading list 5 items, 2 loads.",
            "2 weight 1 t, volume 10 m3 €75.00 €150.00 Total cost: €150.00. No cheaper plan exists. Load 1 ",
            "1 tiles 900 kg 1 m3 2 foam 2 × 50 kg = 100 kg 2 × 4 m3 = 8 m3 3 Total 1000 kg of 1 t 9 m3 of 10 m3",
            "Load 2 ",
        ],
    );
    assert!(!lists.contains("9 t"), "a kind that is not used: {lists}");
}

#[test]
fn every_item_has_its_line() {
    let tasks: String = (0..300).map(|task| format!("task{task}.,{} min\n", task + 1)).collect();
    let lists = sheet("- --bin-count 2", &format!("name,time\n{tasks}"));
    assert!((0..300).all(|task| lists.contains(&format!("1 task{task}. {} min", task + 1))));
}

#[test]
fn workers_and_their_pins_go_by_name_in_every_output() {
    let tasks = "task,time,who\nstairs,6h,LATHE\ndoor,2h,\nshelf,1h,\n";
    let solve = |more: &str| run(repository(), &format!("solve - --pin-column who {more}"), tasks);
    assert!(solve("--workers mill,lathe").stdout.ends_with("lathe [stairs (6 h)]  load 6 h\n"));
    let table = solve("--workers mill,lathe --format csv").stdout;
    assert!(
        table.starts_with("bin,item,name,size,count,status,pin,")
            && table.contains("\n1,0,stairs,6,1,packed,1,6 h,0 h,lathe\n"),
        "{table}"
    );
    assert_shows(
        &sheet("- --pin-column who --workers mill,lathe --speeds 1,2", tasks),
        &["lathe speed 2", "Total, which takes 3 h"],
    );
    for (options, error) in [
        ("--workers mill,saw", "\"LATHE\" is not the name of a worker"),
        ("--workers lathe,Lathe", "\"Lathe\" does not tell one worker from the others"),
        ("--workers mill,lathe --bin-count 3", "the bins are 3, but the names of workers are 2"),
    ] {
        assert!(solve(options).stderr.contains(error), "{}", solve(options).stderr);
    }
}

#[test]
fn a_job_of_version_2_has_its_workers() {
    let said = "Apprentice (speed 0.5) [Sweep up (1 h)]";
    assert_run(repository(), "solve fixtures/formats/v2-job.json", 0, said);
}

#[test]
fn a_shortage_names_the_parts_their_cause_and_what_to_add() {
    let (folder, order) = (
        folder(),
        "Part,Length (mm),Qty,Material\nbeam,5000,2,oak\npost,1600,5,oak\nslat,900,1,ash\nrail,5000,1,pine\n",
    );
    fs::write(folder.path().join("order.csv"), order).unwrap();
    fs::write(
        folder.path().join("yard.csv"),
        "Length (mm),Qty,Material\n3000,2,oak\n6000,9,pine\n",
    )
    .unwrap();
    for said in [
        "Missing: 2 x beam (5000 mm); no bar for oak is that long, so add one of at least 5020 mm.",
        "Missing: 3 x post (1600 mm); the stock for oak runs out, so add 3 bars of 3000 mm.",
        "Missing: slat (900 mm); the stock has no bar for ash, so add one.",
        "<b>2</b> too long",
    ] {
        assert_run(&folder, "solve order.csv --stock yard.csv --trim 10mm --format html", 3, said);
    }
}

#[test]
fn a_sheet_with_a_doubt_vouches_for_one_reading_alone() {
    let lists = sheet("- --capacity 3m", "Length (mm),Wanted\n1900,9\n1200,7\n800,11\n");
    assert_shows(
        &lists,
        &["Not settled, with 1 open question above. As the input was read, no cheaper"],
    );
}

#[test]
fn a_limit_under_any_header_is_tied_to_its_column() {
    let folder = folder();
    fs::write(folder.path().join("goods.csv"), GOODS).unwrap();
    for (header, options, said) in [
        ("Max load (kg)", "", "bins         2"),
        ("Zul. Last (kg)", "", "If so, pass --stock-size-column 2,1 --size-column 3,2;"),
        ("Zul. Last (kg)", " --stock-size-column 2,1 --size-column 3,2", "bins         2"),
    ] {
        fs::write(folder.path().join("vans.csv"), format!("{header},Volume (m3)\n1000,20\n"))
            .unwrap();
        assert_run(&folder, &format!("solve goods.csv --stock vans.csv{options}"), 0, said);
    }
}
