//! Test reports in JUnit XML.

use windowpack_io::TestsBy;

use crate::support::{assert_says, options, read};

const REPORT: &str = r#"<?xml version="1.0"?>
<testsuites><testsuite name="all" time="99">
  <testcase file="a.py" classname="A" name="one" time="0.1"/>
  <testcase file="b.py" classname="B" name="x &amp; y" time="2"><failure><![CDATA[<testcase time="9"/>]]></failure></testcase>
  <testcase file="a.py" classname="C" name="two" time="0.2"><skipped/></testcase>
</testsuite></testsuites>"#;

#[test]
fn the_items_are_files_where_they_are_named_and_else_classes() {
    let mut options = options("60");
    assert_eq!(read(REPORT, &options), "a.py 0.3; b.py 2");
    assert_eq!(read(REPORT.replace("file=", "id="), &options), "A 0.1; B 2; C 0.2");
    options.tests_by = Some(TestsBy::Case);
    assert_eq!(read(REPORT, &options), "A::one 0.1; B::x & y 2; C::two 0.2");
}

#[test]
fn the_habits_of_runners_count_each_second_once() {
    let cases = [
        (
            r#"<testsuite file="a.php"><testsuite name="A"><testcase name="t" time="2"/></testsuite></testsuite>"#,
            "a.php 2",
        ),
        (
            r#"<testsuite name="e2e/a.spec.ts"><testcase classname="A" name="t" time="2"/></testsuite>"#,
            "e2e/a.spec.ts 2",
        ),
        (
            r#"<testsuite name="p"><testcase name="T" time="2"/><testcase name="T/sub" time="2"/></testsuite>"#,
            "p 2",
        ),
        (
            r#"<testsuite name="A"><testcase time="1,250"/><testcase time="0.5"/></testsuite>"#,
            "A 1250.5",
        ),
        (r#"<testsuite name="A"><testcase time="1,250"/></testsuite>"#, "A 1.25"),
        (r#"<testsuites><testsuite name="A" time="3"/></testsuites>"#, "A 3"),
    ];
    for (report, expected) in cases {
        assert_eq!(read(report, &options("6000")), expected, "{report}");
    }
}

#[test]
fn the_declared_encoding_is_used() {
    let report = b"<?xml version='1.0' encoding='KOI8-R'?><testsuite name='\xc4\xc1' time='3'/>";
    assert_eq!(read(report, &options("60")), "да 3");
}

#[test]
fn what_is_no_whole_report_is_refused() {
    let cases = [
        (REPORT.strip_suffix("</testsuites>").unwrap(), "cut short"),
        (r#"<testsuite><testcase name="a" time="soon"/></testsuite>"#, "not a number of seconds"),
        (r#"<?xml version="1.0"?><TestRun/>"#, "write JUnit XML"),
        ("=== test session starts ===\ntests/a.py ..\n=== all passed ===\n", "write JUnit XML"),
        (r#"{"tests": [{"start": 1, "end": 2}, {"start": 2, "end": 4}]}"#, "write JUnit XML"),
    ];
    for (text, expected) in cases {
        assert_says(&read(text, &options("60")), expected);
    }
}
