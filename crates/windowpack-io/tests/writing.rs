//! Reports keep names as text and stay small, and stored solutions come back whole.

use calamine::{Data, Reader, Xlsx};
use windowpack_core::{
    Bin, Certificate, Instance, Item, Ledger, Packing, Pattern, PriceList, SchemeCase, Slot,
    Solution, Stage, Stop,
};
use windowpack_io::{Names, OutputFormat, Report, read_solution};

fn solution(packing: Packing) -> Solution {
    let bins = packing.bin_count().into();
    Solution::new(
        packing,
        bins,
        0.into(),
        Certificate::new(0.into(), "1/3".parse().unwrap(), 1.into(), PriceList::default()),
        Stop::Finished,
    )
}

fn written(report: Report, format: OutputFormat) -> Vec<u8> {
    let mut bytes = Vec::new();
    report.write(format, &mut bytes).unwrap();
    bytes
}

fn text(report: Report, format: OutputFormat) -> String {
    String::from_utf8(written(report, format)).unwrap()
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../../fixtures/formats/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn names_stay_text_in_every_format() {
    let names: Names =
        ["<script>&", "=SUM(A1,\"x\")", "\u{1b}[2J\u{202e}a\nb"].into_iter().collect();
    let instance = Instance::builder(10.into())
        .items([3, 4, 5].map(|size| Item::new(size.into()).with_count(2)))
        .build()
        .unwrap();
    let solution = solution(Packing::new(
        vec![Pattern::new(2, vec![Slot::new(0, 1), Slot::new(1, 1)])],
        vec![Slot::new(2, 2)],
    ));
    let report = Report::new(&instance, &solution).names(&names);
    let html = text(report, OutputFormat::Html);
    assert!(
        html.contains("&lt;script&gt;&amp;") && !html.contains("<script") && !html.contains("http")
    );
    let expected = "bin,item,name,size,count,status\n\
        0,0,<script>&,3,1,packed\n0,1,\"'=SUM(A1,\"\"x\"\")\",4,1,packed\n\
        1,0,<script>&,3,1,packed\n1,1,\"'=SUM(A1,\"\"x\"\")\",4,1,packed\n\
        ,2,\u{fffd}[2J\u{fffd}a b,5,2,rejected\n";
    assert_eq!(text(report, OutputFormat::Csv), expected);
    assert!(
        text(report, OutputFormat::Text)
            .ends_with("rejected (2): 2 x \u{fffd}[2J\u{fffd}a b (5)\n")
    );
}

#[test]
fn pages_and_terminals_stay_short_and_say_what_they_leave_out() {
    let instance = Instance::builder(9000.into())
        .items((0..5000).map(|size| Item::new(size.into())))
        .build()
        .unwrap();
    let solution = solution(Packing::new(
        (0..5000).map(|item| Pattern::new(200, vec![Slot::new(item, 1)])).collect(),
        vec![],
    ));
    let report = Report::new(&instance, &solution);
    let html = text(report, OutputFormat::Html);
    assert!(
        html.len() < 1_000_000
            && html.contains("Bins 201 to 400, each")
            && html.contains("800000 more bins")
    );
    assert!(
        text(report.terminal_width(80), OutputFormat::Text).contains("... and 4975 more patterns")
    );
    assert!(text(report, OutputFormat::Text).lines().count() > 5000);
}

#[test]
fn stored_solutions_come_back_whole() {
    let instance = Instance::builder(1.into()).build().unwrap();
    let mut plain =
        solution(Packing::new(vec![Pattern::new(u64::MAX, vec![Slot::new(7, 2)])], vec![]));
    plain.cost = "123456789012345678901234567890.000000001".parse().unwrap();
    let stored = [
        "v1-scheme.bin",
        "v2-groups.bin",
        "v2-stock.bin",
        "v2-loads.bin",
        "v3-resources.bin",
        "v4-patterns.bin",
        "v5-scheme.bin",
        "v5-fallback.bin",
        "v6-moves.bin",
    ]
    .map(|it| read_solution(&fixture(it), "in").unwrap());
    for solution in stored.into_iter().chain([plain]) {
        for format in [OutputFormat::Json, OutputFormat::Binary] {
            assert_eq!(
                read_solution(&written(Report::new(&instance, &solution), format), "in").as_ref(),
                Ok(&solution)
            );
        }
    }
}

#[test]
fn version_1_files_load_with_every_part() {
    for name in ["v1-scheme", "v1-auto"] {
        let [json, binary] = ["json", "bin"]
            .map(|it| read_solution(&fixture(&format!("{name}.{it}")), "in").unwrap());
        assert_eq!(json, binary);
        assert_eq!((json.packing.skipped.len(), json.scheme.is_some()), (1, name == "v1-scheme"));
        assert!(
            !json.packing.rejected.is_empty()
                && json.fingerprint.is_some()
                && json.first_fit_cost.is_some()
        );
    }
}

#[test]
fn version_5_files_say_what_the_scheme_did() {
    let load = |name: &str| {
        let [json, binary] = ["json", "bin"]
            .map(|it| read_solution(&fixture(&format!("{name}.{it}")), "in").unwrap());
        assert_eq!(json, binary);
        json
    };
    let (scheme, fallback) = (load("v5-scheme"), load("v5-fallback"));
    assert_eq!((scheme.is_fallback, fallback.is_fallback, fallback.scheme), (false, true, None));
    let ledger = scheme.scheme.unwrap();
    assert_eq!(
        (ledger.guarantee.unwrap().inverse_epsilon, &*ledger.stages[0].lemma),
        (4, "Lemma 8")
    );
}

#[test]
fn version_2_files_load_with_their_groups() {
    let [json, binary] =
        ["v2-groups.json", "v2-groups.bin"].map(|it| read_solution(&fixture(it), "in").unwrap());
    assert_eq!(json, binary);
    let parts = json.groups.iter().map(|it| (it.name.as_str(), it.bin_count, it.patterns.len()));
    assert_eq!(parts.collect::<Vec<_>>(), [("Oak", 2, 1), ("Steel", 1, 1)]);
    assert_eq!((json.certificate.groups.len(), json.packing.rejected.len()), (2, 1));
}

#[test]
fn version_2_files_load_with_their_stock() {
    let [json, binary] =
        ["v2-stock.json", "v2-stock.bin"].map(|it| read_solution(&fixture(it), "in").unwrap());
    assert_eq!(json, binary);
    assert_eq!((json.status.name(), json.packing.unplaced.is_empty()), ("infeasible", false));
    assert!(json.packing.patterns.iter().any(|it| it.bin == 1) && !json.offcuts.is_empty());
    assert!(json.certificate.groups.iter().all(|it| it.prices.rate.is_some()));
}

#[test]
fn every_report_shows_the_kinds_of_bin() {
    let bins =
        [Bin::new(10.into()).with_cost("2.5".parse().unwrap()), Bin::new(5.into()).with_count(3)];
    let instance = Instance::with_bins(bins).item(Item::new(4.into()).with_count(4));
    let instance = instance.keep_offcuts(Some(2.into())).build().unwrap();
    let patterns = [(1, 2, 0), (2, 1, 1)]
        .map(|(repeat, count, bin)| Pattern::new(repeat, vec![Slot::new(0, count)]).in_bin(bin));
    let (solution, names) =
        (solution(Packing::new(patterns.to_vec(), vec![])), Names::from_iter(["<long>", ""]));
    let report = Report::new(&instance, &solution).bin_names(&names);
    let expected = [
        (
            OutputFormat::Text,
            "   0  <long> (10)     1        2.5   2.5  unlimited\n   1  5               2          5    10          1\n",
        ),
        (OutputFormat::Text, "1 x <long> (10) [2 x #0 (4)]  offcut 2\n2 x 5 [#0 (4)]  waste 1\n"),
        (
            OutputFormat::Csv,
            "status,kind,kind_name,capacity,offcut\n0,0,,4,2,packed,0,<long>,10,2\n1,0,,4,1,packed,1,,5,\n",
        ),
        (OutputFormat::Html, "<b>1</b></td><td>10 (&lt;long&gt;)</td>"),
        (
            OutputFormat::Html,
            "style=\"width:50.000%\"><i class=\"c0\" style=\"left:0.000%;width:80.000%\"",
        ),
    ];
    for (format, part) in expected {
        assert!(text(report, format).contains(part), "{}", text(report, format));
    }
    let uncut = Instance::with_bins(instance.bins().to_vec()).items(instance.items().to_vec());
    let page =
        text(Report::new(&uncut.build().unwrap(), &solution).bin_names(&names), OutputFormat::Html);
    assert!(page.contains("<b>1</b></td><td>&lt;long&gt; (10)</td>"), "{page}");
    let mut workbook =
        Xlsx::new(std::io::Cursor::new(written(report, OutputFormat::Xlsx))).unwrap();
    assert_eq!(
        workbook.worksheet_range("Stock").unwrap()[2][1..],
        [2.0, 1.0, 5.0, 10.0].map(Data::Float)
    );
}

#[test]
fn a_workbook_has_the_ledger_or_says_why_not() {
    let instance = Instance::builder(1.into()).build().unwrap();
    let cells = |file: &str, sheet: &str| {
        let mut solution = read_solution(&fixture(file), "in").unwrap();
        solution.packing = Packing::default();
        let bytes = written(Report::new(&instance, &solution), OutputFormat::Xlsx);
        let range = Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheet_range(sheet).ok()?;
        Some(range.used_cells().map(|cell| cell.2.to_string()).collect::<Vec<_>>().join("|"))
    };
    let ledger = cells("v5-scheme.bin", "Scheme").unwrap();
    assert!(ledger.contains("ε = 1/4") && ledger.contains("|Lemma 8|"), "{ledger}");
    assert!(cells("v5-fallback.bin", "Summary").unwrap().contains("this is a greedy plan"));
    assert_eq!(cells("v5-fallback.bin", "Scheme"), None);
}

#[test]
fn a_workbook_holds_the_plan_and_a_summary_with_names_as_text() {
    let names: Names = ["=1+1", "007"].into_iter().collect();
    let items = ["3", "0.1234567890123456789"].map(|size| Item::new(size.parse().unwrap()));
    let instance = Instance::builder(10.into()).items(items).build().unwrap();
    let pattern = Pattern::new(1, vec![Slot::new(0, 1), Slot::new(1, 1)]);
    let solution = solution(Packing::new(vec![pattern], vec![]));
    let bytes = written(Report::new(&instance, &solution).names(&names), OutputFormat::Xlsx);
    let mut workbook = Xlsx::new(std::io::Cursor::new(bytes)).unwrap();
    let [plan, summary] = ["Plan", "Summary"].map(|it| workbook.worksheet_range(it).unwrap());
    let text = |it: &str| Data::String(it.into());
    assert_eq!(plan[0][..4], ["Bin no.", "Item", "Qty", "Size each"].map(text));
    assert_eq!(plan[1][..4], [Data::Float(1.0), text("=1+1"), Data::Float(1.0), Data::Float(3.0)]);
    assert_eq!([&plan[2][1], &plan[2][3]], [&text("007"), &text("0.1234567890123456789")]);
    assert_eq!(summary[5][..2], [text("Total"), Data::Float(1.0)]);
}

#[test]
fn damaged_and_newer_files_are_refused() {
    let binary = fixture("v1-auto.bin");
    let huge_length = [&binary[..9], &[253], &(1u64 << 40).to_le_bytes()].concat();
    let cases = [
        (binary[..binary.len() - 1].to_vec(), "cut short"),
        (huge_length, "cut short"),
        ([&binary[..], b"x"].concat(), "other data follows"),
        ([&binary[..8], &[7]].concat(), "format version is 7"),
        (br#"{"version": 7, "bins": []}"#.to_vec(), "format version is 7"),
    ];
    for (bytes, expected) in cases {
        assert!(
            read_solution(&bytes, "in").unwrap_err().to_string().contains(expected),
            "{expected}"
        );
    }
}

#[test]
fn a_scheme_that_loses_to_first_fit_says_why() {
    let instance = Instance::builder(1.into()).build().unwrap();
    for (first_fit, is_said) in [(6, true), (7, false)] {
        let mut solution = solution(Packing::default());
        (solution.cost, solution.first_fit_cost) = (7.into(), Some(first_fit.into()));
        solution.scheme = Some(Ledger::new(SchemeCase::Windows, 7.0, 1, 2));
        for format in [OutputFormat::Text, OutputFormat::Html] {
            assert_eq!(
                text(Report::new(&instance, &solution), format).contains("no fault"),
                is_said
            );
        }
    }
}

#[test]
fn a_stage_above_its_allowance_is_reported() {
    let instance = Instance::builder(1.into()).build().unwrap();
    for (added, is_reported) in [(5.0, false), (943.8, true)] {
        let mut ledger = Ledger::new(SchemeCase::Windows, 0.0, 1, 2);
        ledger.stages.push(Stage::new("round up", added, 5.0));
        let mut solution = solution(Packing::default());
        solution.scheme = Some(ledger);
        let report = Report::new(&instance, &solution);
        let note = report.allowance_note().unwrap_or_default();
        for said in [note, text(report, OutputFormat::Text), text(report, OutputFormat::Html)] {
            assert_eq!(said.contains("added 943.80 where 5.00 is allowed"), is_reported);
            assert_eq!(said.contains("guarantee does not hold"), is_reported);
        }
    }
}
