//! Plain numbers in each text format, and the errors and notes that they get.

use windowpack_io::{
    DecimalMark, InputFormat, ReadOptions, TotalRows, read_instance, read_limited,
};

use crate::support::{options, read, workbook};

const CLEAN: &str = "name,size,count,penalty\ncafé,1250.5,3,0.75\nbox,12.375,1200,\n";
const CLEAN_ROWS: &str = "café 1250.5 x3 p0.75; box 12.375 x1200";

#[test]
fn variants_of_a_table_read_like_the_clean_one() {
    let variants = [
        CLEAN,
        "\u{feff}name,size,count,penalty\r\ncafé,1250.5,3,0.75\r\nbox,12.375,1200,\r\n",
        "name,size,count,penalty\rcafé,1250.5,3,0.75\rbox,12.375,1200",
        "Label;Length (mm);QTY;Penalty\ncafé;1.250,5;3;0,75 €\nbox;12,375;1.200;\n",
        "sep=;\nid;weight;demand;penalty\ncafé;1 250,5;3;0,75\nbox;12 3/8;1 200;\n",
        "name\tbytes\tcopies\tpenalty\ncafé\t1,250.5\t3.0\t7.5e-1\nbox\t12⅜\t1,200\t\n",
        "Cut list by size,,,\nMarch 2026\n\n Name , Size , Count , Penalty \n\n café , \"1250.5\" , 3 , $0.75\n,,,\nbox,12-3/8,\"1,200\",\n",
        "colour|name|num_tokens|quantity|rejection cost\nred|café|1'250.5|3|.75\nblue|box|=\"12.375\"|1.2e3|\n",
        "name   size   count penalty\ncafé   1250.5 3     0.75\nbox    12.375 1200\n",
        "name,size,count,penalty\ncafé,1250.5,3,0.75\n# spare\nbox,12.375,1200,\nTotal,1262.875,1203,\n",
        "name,size,count,penalty\ncafé,1250.5,3,0.75\nSubtotal:,3751.5,,\nbox,12.375,1200,\nTOTAL,,1203,\n",
        r#"[{"name": "café", "size": 1250.5, "count": 3, "penalty": 0.75}, {"Size": "12 3/8", "name": "box", "count": 1200}]"#,
        "{\"id\": \"café\", \"length\": 1250.5, \"qty\": 3, \"penalty\": 0.75}\n{\"id\": \"box\", \"length\": 12.375, \"qty\": 1200, \"penalty\": null}",
        r#"{"names": ["café", "box"], "sizes": [1250.5, 12.375], "counts": [3, 1200], "penalties": [0.75, null]}"#,
    ];
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(to_bytes).collect()
    };
    let table: &[&[&str]] = &[
        &["Order 17"],
        &[],
        &["", "Name", "Size", "Qty", "Penalty"],
        &["", "café", "1250.5", "3", "0.75"],
        &["", "box", "12.375", "1 200"],
    ];
    let binary = [
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        CLEAN.chars().map(|it| it as u8).collect(),
        workbook(&[&[&["Read me first"]], table]),
    ];
    for variant in variants.map(Vec::from).into_iter().chain(binary) {
        assert_eq!(
            read(&variant, &options("3000")),
            CLEAN_ROWS,
            "{}",
            String::from_utf8_lossy(&variant)
        );
    }
}

#[test]
fn the_detector_keeps_western_signs_and_knows_other_scripts() {
    let cases: [(&[u8], &str); 4] = [
        (b"length,qty\n12\xbd,4\n7\xbc,3\n", "12.5 x4; 7.25 x3"),
        (b"size,penalty\n6,\xa312.50\n", "6 p12.5"),
        (b"8 \xd7 1250\n", "1250 x8"),
        (b"\xc4\xeb\xe8\xed\xe0;\xca\xee\xeb\xe8\xf7\xe5\xf1\xf2\xe2\xee\n1200;4\n", "1200 x4"),
    ];
    for (bytes, rows) in cases {
        assert_eq!(read(bytes, &options("3000")), rows);
    }
}

#[test]
fn utf_16_without_its_mark_needs_its_name() {
    let bytes: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut options = options("3000");
    assert!(read(&bytes, &options).contains("pass --encoding utf-16le"));
    options.encoding = Some("utf-16le".into());
    assert_eq!(read(&bytes, &options), CLEAN_ROWS);
}

#[test]
fn lists_and_benchmark_formats_are_recognised() {
    let cases = [
        ("", "5", ""),
        ("size\n", "5", ""),
        ("4\n8.5\n\n1e-3\n", "10", "4; 8.5; 0.001"),
        ("4 8 1 4", "10", "4; 8; 1; 4"),
        ("4, 8, 1,\n4, 2", "10", "4; 8; 1; 4; 2"),
        ("4,8,1", "10", "4; 8; 1"),
        ("1,5\n2\n0,25\n", "10", "1.5; 2; 0.25"),
        ("1 1/2\n2 3/4\n", "10", "1.5; 2.75"),
        ("4\n8\nTotal: 12\n", "20", "4; 8"),
        ("size\n1,5\n2,25\n", "10", "1.5; 2.25"),
        ("size\n1,234\n2,000.5\n", "5000", "1234; 2000.5"),
        (
            "size\n0.30000000000000004\n1.2345678901234567e-22\n",
            "1",
            "0.30000000000000004; 0.00000000000000000000012345678901234567",
        ),
        ("Länge\n4\n8\n", "10", "4; 8"),
        ("leg,4\ntop,8\n", "10", "leg 4; top 8"),
        ("1.5GB\tfilm\n256 KiB\tnotes\n", "4.7GB", "film 1500000000; notes 262144"),
        ("Size (MB)\n1.5\n", "4.7GB", "1500000"),
        ("Size (MB)\n1.5\n", "4700", "1.5"),
        ("name,size\nweight,4\nsize,5\n", "10", "weight 4; size 5"),
        ("3\r\n10\r\n4\r\n8\r\n1\r\n", "", "4; 8; 1"),
        ("2\n10\n4\t3\n8\t2\n", "", "4 x3; 8 x2"),
        ("1\n10\n2\n4 3\n8 2\n", "", "4 x3; 8 x2"),
        ("[4, 8.5]", "10", "4; 8.5"),
        (r#"{"capacity": "1kB", "items": {"a": 4, "b": 8}}"#, "", "a 4; b 8"),
    ];
    for (text, capacity, expected) in cases {
        assert_eq!(read(text, &options(capacity)), expected, "{text}");
    }
    let counted = read_instance(b"2\n10 3\n1\n4 1 7\n", "in", &options("")).unwrap().instance;
    assert_eq!(
        (counted.capacity().to_u64(), counted.max_items(), counted.items()[0].count()),
        (Some(10), Some(3), 7)
    );
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_place_value_and_remedy() {
    let cases = [
        (
            "size\n\n\n-4\n",
            r#"in, line 4, column 1 ("size"): the size "-4" is negative; write a number"#,
        ),
        ("id,size\na,NaN\n", r#"line 2, column 2 ("size"): the size "NaN" is not a finite number"#),
        ("id,size\na,\n", r#"the size "" is empty"#),
        ("NaN\n4\n", r#"line 1, column 1: the size "NaN" is not"#),
        ("1O\n4\n", r#"the size "1O" is not"#),
        ("size\n1e999\n", "is out of range"),
        ("size,count\n1,2.5\n", r#"the count "2.5" is not a whole number"#),
        ("size,count\n1,1.500\n", "the count 1.5 is not a whole number"),
        ("size,count\n1,1e15\n2,1\n", "line 3, column 2"),
        ("size,penalty\n1,1/3\n", "costs must be decimal numbers"),
        (
            "size\n4\n9000\n",
            "line 3, column 1 (\"size\"): item 1 has size 9000, more than the capacity 5000; raise",
        ),
        (
            "size\n1,234\n",
            r#""1,234" is ambiguous: its separator may mark thousands or decimals; pass --decimal-mark"#,
        ),
        ("id;size\na;1.234\n", r#""1.234" is ambiguous"#),
        ("10,2\n20,3\n", "--size-column 1"),
        ("1 200\n350\n", "it may be one number or several"),
        ("2\n10\n4\n8\n", "--input-format list or --input-format bpplib"),
        (
            "length,weight\n1,2\n",
            r#"columns 1 ("length"), 2 ("weight") could each be the size; choose one with --size-column"#,
        ),
        ("a,b\n1,2\n", "could each be the size"),
        ("id,size\na,1,234\n", r#"line 2, column 3: the value "234" has no column"#),
        ("size,id\n1,\"a\n2,b\n", "line 2: a quote is opened and never closed"),
        (
            "id,size\na,4\nTotal,5\n",
            "line 3, column 1 (\"id\"): the row \"Total\" looks like a total",
        ),
        ("size\n4\n\u{1b}[2J\n", "\"\u{fffd}[2J\""),
        ("2\n10\n4 3\n", "promises 2 rows, but 1 follow"),
        ("2\n10 5\n1\n4 2 7\n", "no capacity for the resource \"resource 1\""),
        ("[1,\n2,\nnull]", "line 3: expected an item with a size"),
        ("[1, 2", "invalid JSON"),
        (r#"[{"size": 1, "size": 2}]"#, "only once"),
        (r#"{"sizes": [1, 2], "counts": [1]}"#, "2 values, one for each size"),
        ("PK\u{3}\u{4}junk", "not a readable xlsx workbook"),
    ];
    for (text, expected) in cases {
        let message = read(text, &options("5000"));
        assert!(message.contains(expected), "{text:?} gave: {message}");
    }
    assert_eq!(read("size\n4\n", &options("")), "in: the file states no capacity; pass --capacity");
    let sheet: &[&[&str]] = &[&["size"], &["4"]];
    assert!(read(workbook(&[sheet, sheet]), &options("5")).contains("give --sheet one of"));
    assert!(
        read_limited(std::io::empty(), Some(1 << 40), "in")
            .unwrap_err()
            .to_string()
            .contains("limit of 2 GiB")
    );
}

#[test]
fn each_remedy_works() {
    type Remedy = fn(&mut ReadOptions);
    let cases: [(&str, Remedy, &str); 9] = [
        ("size\n1,234\n", |it| it.decimal_mark = Some(DecimalMark::Point), "1234"),
        ("size\n1,234\n", |it| it.decimal_mark = Some(DecimalMark::Comma), "1.234"),
        ("10,2\n20,3\n", |it| it.decimal_mark = Some(DecimalMark::Comma), "10.2; 20.3"),
        (
            "10,2\n20,3\n",
            |it| (it.size_column, it.count_column) = (Some("1".into()), Some("2".into())),
            "10 x2; 20 x3",
        ),
        ("10 2\n20 3\n", |it| it.size_column = Some("2".into()), "2; 3"),
        ("2\n10\n4\n8\n", |it| it.format = Some(InputFormat::List), "2; 10; 4; 8"),
        (
            "length,weight,qty\n1,2,3\n",
            |it| (it.size_column, it.count_column) = (Some("Weight".into()), Some("none".into())),
            "2",
        ),
        ("id,size\na,4\nTotal,5\n", |it| it.total_rows = TotalRows::Skip, "a 4"),
        ("id,size\na,4\nTotal,4\n", |it| it.total_rows = TotalRows::Keep, "a 4; Total 4"),
    ];
    for (text, remedy, expected) in cases {
        let mut options = options("5000");
        remedy(&mut options);
        assert_eq!(read(text, &options), expected, "{text}");
    }
}

#[test]
fn whatever_is_passed_over_gets_a_note() {
    let cases = [
        ("Order 17\nsize\n4\n", "read as a title"),
        ("id,size\na,4\nTotal,4\n", "line 3: left out the row \"Total\""),
        ("size\n1\n2\n3\n6\n", "line 5 is the sum of all above"),
        ("size,cuont\n4,2\n", "pass --count-column cuont"),
        ("size,id\n4,\"a\n5,b\"\n", "runs over several lines"),
        ("", "no items"),
    ];
    for (text, expected) in cases {
        let notes = read_instance(text.as_bytes(), "in", &options("50")).unwrap().notes;
        assert!(notes.iter().any(|note| note.contains(expected)), "{text:?} gave: {notes:?}");
    }
}
