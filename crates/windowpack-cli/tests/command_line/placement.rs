//! Placement rules and lists of names, from the options to each output.

use std::fs;

use crate::support::{assert_run, assert_shows, folder, run, sheet};

const JOBS: &str = "test,time,fixture,device,runner\na,4,db,,\nb,3,,gpu,2\nc,2,db,,\nd,6,,gpu,\n";
const RULES: &str =
    "--speeds 3,0.01,1 --together-column fixture --apart-column device --pin-column runner";

#[test]
fn unlike_bins_keep_their_numbers_in_every_output() {
    let folder = folder();
    fs::write(folder.path().join("jobs.csv"), JOBS).unwrap();
    let solve = |output: &str| run(&folder, &format!("solve jobs.csv {RULES} {output}"), "").stdout;
    let text = solve("");
    assert!(
        text.contains("longest time 4\n") && text.contains("1 set(s) together, 1 label(s) apart")
    );
    assert!(text.ends_with("bin 2 (speed 1) [b (3)]  load 3, time 3\n"), "{text}");
    let table = "bin,item,name,size,count,status,together,apart,pin,speed\n0,0,a,4,1,packed,db,,,3\n\
        0,2,c,2,1,packed,db,,,3\n0,3,d,6,1,packed,,gpu,,3\n2,1,b,3,1,packed,,gpu,2,1\n";
    assert_eq!(solve("--format csv"), table);
    let lists = sheet(&format!("- {RULES}"), JOBS);
    assert_shows(
        &lists,
        &["Worker 3 speed 1", "1 b apart: gpu pinned 3", "Nothing goes to Worker 2."],
    );
    assert_eq!([0, 1, 2].map(|bin| solve(&format!("--print-bin {bin}"))), ["a\nc\nd\n", "", "b\n"]);
    assert_run(&folder, &format!("solve jobs.csv {RULES} -o plan.xlsx"), 0, "");
    for plan in ["plan.json", "plan.bin"] {
        solve(&format!("-o {plan} --proof proof.json"));
        let check = format!("check jobs.csv {plan} --proof proof.json {RULES}");
        assert_run(&folder, &check, 0, "the packing is optimal");
        assert_run(&folder, &check.replace("--pin-column runner", ""), 1, "placement rules");
    }
}

#[test]
fn check_refutes_a_plan_that_ignored_a_rule() {
    let (folder, problem) = (folder(), "services.csv --capacity cpu=8,memory=32GiB");
    assert_run(&folder, &format!("solve {problem} -o plan.json"), 0, "");
    assert_run(
        &folder,
        &format!("check {problem} plan.json --apart-column service"),
        1,
        "not apart",
    );
    assert_run(
        &folder,
        &format!("solve {problem} --apart-column service --bin-count 4"),
        3,
        "1 left unplaced",
    );
}

#[test]
fn each_name_is_in_one_shard_whatever_the_order_of_the_files() {
    let folder = folder();
    let write = |name: &str, text: String| fs::write(folder.path().join(name), text).unwrap();
    for report in 0..2 {
        let case = |it| {
            format!(
                "<testcase classname='t.test_{}' name='x{report}' time='{}'/>",
                it + 9 * report,
                it % 3
            )
        };
        write(
            &format!("{report}.xml"),
            format!("<testsuite>{}</testsuite>", (0..20).map(case).collect::<String>()),
        );
    }
    let mut names: Vec<String> = (3..33).map(|it| format!("t/test_{it}.py")).collect();
    write("forward.txt", names.join("\n"));
    names.reverse();
    write("backward.txt", names.join("\r\n"));
    names.sort();
    for inputs in [
        ["0.xml 1.xml --names forward.txt", "1.xml 0.xml --names backward.txt --threads 1"],
        ["--names forward.txt", "missing/ --names backward.txt"],
    ] {
        let shard = |bin: usize| {
            run(&folder, &format!("solve {} --bin-count 4 --print-bin {bin}", inputs[bin % 2]), "")
                .stdout
        };
        let shards: String = (0..4).map(shard).collect();
        let mut printed: Vec<&str> = shards.lines().collect();
        printed.sort_unstable();
        assert_eq!(printed, names);
    }
    assert_run(
        &folder,
        "solve --names forward.txt --bin-count 4 -o plan.json",
        0,
        "split by count",
    );
    assert_run(&folder, "check plan.json --names backward.txt --bin-count 4", 0, "largest load 8");
    assert_run(&folder, "solve missing/ --bin-count 4", 2, "cannot open missing/");
    assert_run(&folder, "solve 0.xml --names forward.txt --bin-count 4 -o forward.txt", 2, "input");
}
