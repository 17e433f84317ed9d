//! What programs print: aligned tables, quantities and test reports.

use crate::support::{assert_says, read, set};

#[test]
fn aligned_tables_and_quantities_are_read() {
    let cases = [
        (
            "Part name     Cut length   Qty   Note\n----------    ----------   ---   ----\ntop rail      900          2\nend post      750          4     sand it\n",
            "capacity=6000",
            "top rail 900 x2; end post 750 x4",
        ),
        (
            "Part   Note      Length\na                900\nb      as drawn  750\n",
            "capacity=6000",
            "a 900; b 750",
        ),
        (
            "NAME   CPU\nweb    1,250m\njob    <none>\nlog    40000000n\n",
            "capacity=4",
            "web 1.25; job 0; log 0.04",
        ),
        ("pod,memory\nweb,\"1Gi,512Mi\"\n", "capacity=memory=2Gi", "web 1610612736"),
        ("2026-01-09 10:00:01   700 logs/a b.gz\n", "capacity=900", "logs/a b.gz 700"),
        ("box 1,box 2,box 3\n4,9,6\n", "capacity=9", "box 1 4; box 2 9; box 3 6"),
        ("'7',30\n'9',45.5\n", "capacity=90", "'7' 30; '9' 45.5"),
        ("stop,lat,lon,demand\nmill,4.6,7.1,13\n", "capacity=90", "mill 13"),
        ("order,quantity_kg,priority\nA7,40,2\n", "capacity=90", "A7 40"),
        ("Order,Weight\n550127,4\n550342,6\n", "capacity=9", "550127 4; 550342 6"),
    ];
    for (text, settings, expected) in cases {
        assert_eq!(read(text, &set(settings)), expected, "{text}");
    }
}

#[test]
fn manifests_and_prose_are_refused_as_what_they_are() {
    let cases = [
        ("apiVersion: v1\nkind: Pod\nspec:\n  priority: 4\n", "Kubernetes manifest"),
        (
            r#"{"apiVersion": "v1", "kind": "Pod", "containers": [{"size": 4}]}"#,
            "Kubernetes manifest",
        ),
        ("parts:\n  - name: rail\n    length: 900\n    qty: 2\n", "not a table"),
        ("We need 4 legs of 720 by 45\nand then 2 rails of 900 by 70\n", "free text"),
    ];
    for (text, expected) in cases {
        assert_says(&read(text, &set("capacity=6000")), expected);
    }
}

#[test]
fn a_report_gives_the_time_that_a_file_takes() {
    let report = |suite: &str, cases: &[(&str, &str, &str)]| {
        let case = |(class, name, time): &(&str, &str, &str)| {
            format!("<testcase classname='{class}' name='{name}' time='{time}'/>")
        };
        let cases: String = cases.iter().map(case).collect();
        read(format!("<testsuite time='{suite}'>{cases}</testsuite>"), &set("capacity=99"))
    };
    assert_eq!(report("7", &[("A", "x", "0.5"), ("A", "y", "1")]), "A 7");
    assert_eq!(report("7", &[("A", "x", "0.5"), ("B", "y", "1")]), "A 0.5; B 1");
    assert_eq!(
        report("0", &[("p", "TestA", "0"), ("p", "TestA/x", "3"), ("p", "TestA/y", "2")]),
        "p 5"
    );
    assert_eq!(
        report("3", &[("p", "TestA", "0"), ("p", "TestA/x", "3"), ("p", "TestA/y", "2")]),
        "p 3"
    );
    assert_eq!(report("0", &[("p", "TestA", "5"), ("p", "TestA/x", "3")]), "p 5");
    assert_eq!(report("0", &[("api", "PUT cart", "1"), ("api", "PUT cart/:id", "2")]), "api 3");
    assert_eq!(report("NaN", &[("A", "x", "-0.2"), ("A", "y", "NaN"), ("A", "z", "2")]), "A 2");
}
