//! Few patterns, the trim and the cut sheet.

use std::fs;

use crate::support::{assert_run, assert_shows, folder, repository, run, sheet};

const BEAMS: &str = "beams.csv --bin 6m@€24.90 --bin 4200mm@€16.50 --stock rack.csv --kerf 3mm --trim 10mm --keep-offcuts 500mm";

#[test]
fn the_sheet_speaks_to_someone_at_a_saw() {
    let sheet = sheet(&format!("{BEAMS} --few-patterns"), "");
    assert_shows(
        &sheet,
        &[
            "Buy Bars Length Each Cost 3 6 m €24.90 €74.70 17 4200 mm €16.50 €280.50 Fetch from the rack Bars Length 2 2500 mm (shelf A)",
            "Total cost: €355.20. No cheaper plan exists.",
            "10 mm Trim cut up to 10 mm 2380 mm joist cut at 2390 mm 2380 mm joist cut at 4773 mm 1120 mm brace cut at 5896 mm 101 mm Scrap",
            "3650 mm rafter cut at 3660 mm 527 mm Offcut to keep trim at 4190 mm",
            "2380 mm joist cut at 2380 mm",
            "rafter 3650 mm 8 8",
            "Total 50 50 Offcuts to keep Count Length From pattern Mark it 8 527 mm",
        ],
    );
    assert!(["bin", "bound", "kind"].iter().all(|word| !sheet.contains(word)), "{sheet}");
    assert_eq!(sheet.matches(", cut ").count(), 50);
    let numbers: Vec<_> =
        (1..=7).map(|it| sheet.find(&format!("Pattern {it} ")).unwrap()).collect();
    assert!(numbers.is_sorted());
}

#[test]
fn the_sheet_has_the_users_money_and_notation() {
    let order = "part,length,qty\n<b>,1m,3\n";
    let cases = [
        ("--bin 3m@24,90€", "Total cost: 24,90 €."),
        ("--bin 3m@$3.99/m", "Total cost: $11.97."),
        ("--bin 3m@980円", "Total cost: 980 円."),
        ("--bin 3m@7 --currency CHF", "Total cost: 7.00 CHF."),
        ("--capacity 3m --bin-cost £1", "Total cost: £1.00."),
        ("--bin 3m@7€ --bin 2m@$9", "Total cost: 7.00."),
        ("--bin 3m@$7 --bin 2m@9CAD", "Total cost: $7.00."),
        ("--bin 3m@$7 --bin 2m@9CAD --bin 1m@9USD", "Total cost: 7.00."),
        ("--bin 3m --bin 2m", "1 bar to buy. No cheaper plan exists."),
        ("--bin 3m --kerf 1/8in --size-unit mm", "cut at 2003.175 mm"),
        ("--bin 1x2m", "Missing: &lt;b&gt; (1 m); the stock runs out, so add 1 bar of 2 m."),
        ("--bin 1x2m", "&lt;b&gt; 1 m 3 2 1 1 for lack of stock"),
        ("--capacity 90cm --oversize own-bin", "Needs a longer bar"),
        (
            "--capacity 90cm --oversize skip",
            "Left out, as too long for any bar: 3 x &lt;b&gt; (1 m).",
        ),
    ];
    for (arguments, expected) in cases {
        assert_shows(&sheet(&format!("- {arguments}"), order), &[expected]);
    }
    assert_shows(
        &sheet(
            "cuts.csv --capacity 96 --kerf 1/8 --method greedy --work-limit 0 --without tight-fill,balanced-fill,even-fill,drawn-fill,crowded-fill",
            "",
        ),
        &["it could save at most 2 bars."],
    );
    assert_shows(
        &sheet("frame.csv --capacity 8ft --kerf 1/8in", ""),
        &["6 8 ft Oak", "apron cut at 5' 7&quot;"],
    );
    assert_shows(&sheet("requests.csv --capacity 256KiB", ""), &["Packing list"]);
    assert_shows(&sheet("- --capacity 512", "length,count\n100,3\n"), &["Packing list"]);
}

#[test]
fn names_share_a_pattern_and_crowded_bars_stay_short() {
    let order = "part,length,qty\nleft,50cm,3\nright,50cm,1\nshelf,40cm,4\n";
    assert_shows(
        &sheet("- --capacity 1m --few-patterns", order),
        &[
            "in 1 pattern (the fewest possible)",
            "50 cm left (bars 1–3) , right (bar 4) cut at 50 cm",
            "right 50 cm Pattern 1, bar 4, cut 1",
        ],
    );
    let csv =
        run(repository(), "solve - --capacity 1m --trim 1cm --few-patterns --format csv", order)
            .stdout;
    assert!(
        csv.contains(",trim,pattern\n") && csv.lines().skip(1).all(|it| it.ends_with(",1,1")),
        "{csv}"
    );
    let dowels = sheet("- --capacity 6m --kerf 2mm", "part,length,qty\ndowel,28mm,2000000000\n");
    assert_shows(
        &dowels,
        &[
            "200 × 28 mm dowel cut at 28 mm , then every 30 mm up to 5998 mm",
            "first 5000 of 2000000000 labels",
        ],
    );
}

#[test]
fn check_and_the_next_job_know_the_trim() {
    let folder = folder();
    assert_run(
        &folder,
        &format!(
            "solve {BEAMS} --few-patterns -o plan.json --proof proof.json --stock-out left.csv"
        ),
        0,
        "",
    );
    assert_run(
        &folder,
        &format!("check {BEAMS} plan.json --proof proof.json"),
        0,
        "the packing is optimal",
    );
    assert_run(
        &folder,
        &format!("check {} plan.json", BEAMS.replace("10mm", "60mm")),
        1,
        "overfull",
    );
    fs::write(folder.path().join("next.csv"), "527mm\n").unwrap();
    assert_run(&folder, "solve next.csv --stock left.csv --trim 10mm", 0, "cost         0\n");

    let refusals = [
        ("beams.csv --capacity 3660mm --trim 10mm", "more than the capacity 3640 mm once trimmed"),
        ("beams.csv --bin-count 2 --trim 10mm", "a trim cannot go with bins without a capacity"),
        (
            "beams.csv --bin-count 2 --few-patterns",
            "few patterns cannot go with a fixed number of bins",
        ),
        ("pods.csv --stock machines.csv --trim 1", "several resources cannot go with a trim"),
    ];
    refusals
        .into_iter()
        .for_each(|(it, said)| assert_run(&folder, &format!("solve {it}"), 2, said));
}

#[test]
fn stored_plans_and_stocks_with_patterns_and_trims_still_open() {
    let job = BEAMS
        .replace("beams.csv", "fixtures/examples/beams.csv")
        .replace("rack.csv", "fixtures/examples/rack.csv");
    for plan in ["v4-patterns.json", "v4-patterns.bin"] {
        assert_run(
            repository(),
            &format!("check {job} fixtures/formats/{plan}"),
            0,
            "valid: 26 bins",
        );
    }
    for (version, total) in [(2, "Total cost: 24.90."), (3, "Total cost: €24.90.")] {
        let solve = format!("solve - --stock fixtures/formats/v{version}-stock.csv --format html");
        let next = run(repository(), &solve, "527mm\n4181mm\n");
        assert!(next.stdout.contains(total), "{}{}", next.stdout, next.stderr);
    }
}
