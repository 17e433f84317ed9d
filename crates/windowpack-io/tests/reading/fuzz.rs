//! Mutation fuzzing of the readers: whatever the bytes, they return and their messages are safe to
//! print. `FUZZ_ROUNDS` sets a longer run.

use std::io::{Cursor, Read, Write};

use windowpack_io::{ReadOptions, read_instance, read_proof, read_solution, read_stock};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::proofs;
use crate::support::{fixture, gzip, options, read, workbook};

const SAMPLES: [&str; 22] = [
    "Title\nname,size,count,penalty\n\"a,b\",\"1,250.5\",3,0.75\nbox,12 3/8,2,\nTotal,1262.875,5,\n",
    "sep=;\nLänge (MB);Qty\n1.234,5;1.000\n4,7GB;2\n",
    "size count\n1e-3 2.0\n½ 1\n",
    "4, 8, 1\n2 3/4\nSum: 15.75\n",
    "3\n10\n4\n8\n1\n",
    "2\n10\n4 3\n8 2\n",
    "2\n10 3\n2\n4 1 7\n5 1 1\n",
    r#"{"capacity": 10, "max_items": 2, "items": [{"name": "é", "size": 1.5, "count": 2}, {"size": "1/3"}]}"#,
    r#"{"sizes": [1, 2], "penalties": [null, 0.5], "kerf": 0.1}"#,
    "Part,Length,Material\n,in,\na,7' 3 1/2\",oak\nb,3’-2”,Ash\n",
    "a: 4:16\nb: 7m30s\nc: 1:02:30\n",
    "1.2G\t./a\n4,0K\t./b/c\n",
    "total 2K\n-rw-r--r-- 1 a b 1.5K Jan  3 10:00 my notes\n",
    "Text\n```\n| 長さ (mm) | 本数 |\n|--|--:|\n| １２ | **3** |\n```\n",
    "Name,a,b\nLänge,1,2\nStk,3,4\n",
    "8 x 1.25m door\n900mm ×3\n",
    "$INSTANCE{\n1\n10\n1\n4 3\n};\n$BINARY{0};VTYPE{I};\n",
    "{\"id\": \"a\", \"input_ids\": [7, 8]}\n{\"input_ids\": [], \"more\": {\"a\": [1]}}\n",
    r#"{"jobs": [["a", "90s"], ["b", 5]]}"#,
    r#"{"v": 1, "data": {"files": {"a": {"stats": {"size": 3}}, "b": {"stats": {"size": 4}}}}}"#,
    "<testsuites><testsuite name='s.js'><testcase classname='A' name='a/b' time='1,5'/></testsuite></testsuites>",
    "No,Section,Length,Sets,Each,Total,Use\n1,IPE 200,4,2,3,6,yes\n2,40x40,5,1,2,2,no\n",
];
const TOKENS: [&str; 34] = [
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\"",
    ".",
    "-",
    "/",
    "0",
    "e400",
    "e-400",
    "18446744073709551615",
    "size",
    "total",
    "é",
    "\u{feff}",
    "\u{1b}",
    "# ",
    "[",
    "{",
    "KiB",
    ",000",
    ":",
    "'",
    "m",
    "x",
    "|",
    "}",
    "ft",
    "１",
    "<",
    "99999999",
];

fn mutate(random: &mut fastrand::Rng, sample: &[u8]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.u32(1..6) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..4).pow(3)).min(bytes.len());
        let replacement = match random.u8(..5) {
            0 => Vec::new(),
            // A binary format notices most changes of length at once.
            1 => (start..end.max(start + 1)).map(|_| random.u8(..)).collect(),
            2 => bytes[start..end].repeat(2),
            _ => TOKENS[random.usize(..TOKENS.len())].into(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

fn fuzz(
    samples: &[&[u8]],
    rounds: usize,
    read: impl Fn(&[u8], &mut fastrand::Rng) -> Result<Vec<String>, String>,
) {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(rounds, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let bytes = mutate(&mut random, samples[round % samples.len()]);
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&bytes, &mut random)));
        let outcome = outcome.unwrap_or_else(|_| panic!("panic on b\"{}\"", bytes.escape_ascii()));
        accepted += usize::from(outcome.is_ok());
        let messages = outcome.unwrap_or_else(|error| vec![error]);
        assert!(!messages.concat().contains(char::is_control), "{messages:?}");
    }
    assert!(accepted > rounds / 500 && accepted < rounds, "the mutations reach both outcomes");
}

#[test]
fn instance_readers_survive_mutations() {
    fuzz(&SAMPLES.map(str::as_bytes), 20_000, |bytes, random| {
        let mut options = ReadOptions::default();
        options.capacity = ["", "10", "9GB", "99m"][random.usize(..4)].parse().ok();
        options.round_up = ["3", "1/8in"].get(random.usize(..16)).map(|it| it.parse().unwrap());
        options.size_unit = ["m", "K"].get(random.usize(..16)).map(|it| it.parse().unwrap());
        options.format = ["csv", "list", "json", "bpplib", "vbp"]
            .get(random.usize(..20))
            .map(|it| it.parse().unwrap());
        options.decimal_mark =
            ["point", "comma"].get(random.usize(..8)).map(|it| it.parse().unwrap());
        options.size_column = ["1", "2", "size"].get(random.usize(..16)).map(|it| it.to_string());
        messages(bytes, &options)
    });
}

#[test]
fn a_job_has_the_rows_of_its_file() {
    fuzz(&SAMPLES.map(str::as_bytes), 10_000, |bytes, _| {
        let options = options("1e30");
        read(bytes, &options);
        messages(bytes, &options)
    });
}

#[test]
fn stock_readers_survive_mutations() {
    let samples = [
        "name,capacity,price,in stock,material\na,6m,\"24,90 €\",,oak\nb,4200,0,3,\nTotal,,,3,\n",
        r#"{"bins": [{"capacity": "1/3", "cost": 2, "count": 3}, {"capacity": 4}], "items": [0.25]}"#,
    ];
    fuzz(&samples.map(str::as_bytes), 6000, |bytes, random| {
        let mut options = ReadOptions::default();
        if random.bool() {
            return messages(bytes, &options);
        }
        let table = read_stock(bytes, "in", &options).map_err(|error| error.to_string())?;
        options.bins = Some(table.bins);
        Ok([table.notes, messages(b"size,material\n1,oak\n", &options)?].concat())
    });
}

/// The notes and each size as it is written back, or the error.
fn messages(bytes: &[u8], options: &ReadOptions) -> Result<Vec<String>, String> {
    let input = read_instance(bytes, "in", options).map_err(|error| error.to_string())?;
    let sizes = input.instance.items().iter().enumerate().flat_map(|(index, item)| {
        [input.notation.size(index, item.size()), input.notation.amount(item.size())]
    });
    Ok(sizes.chain(input.notes.iter().cloned()).collect())
}

#[test]
#[cfg(all(feature = "arrow", feature = "npy", feature = "parquet"))]
fn binary_readers_survive_mutations() {
    let names = [
        "tenths-f4.npy",
        "tokens-snappy.parquet",
        "tokens-gzip.parquet",
        "table.parquet",
        "tokens.arrow",
        "table-lz4.feather",
    ];
    let mut samples = names.map(|name| fixture(&format!("inputs/{name}"))).to_vec();
    samples.push(gzip(SAMPLES[17].as_bytes()));
    let samples: Vec<&[u8]> = samples.iter().map(Vec::as_slice).collect();
    fuzz(&samples, 10_000, |bytes, _| messages(bytes, &options("10")));
}

/// The sheet is changed inside the archive, whose checksums would otherwise catch everything.
#[test]
fn the_workbook_reader_survives_mutations() {
    const SHEET: &str = "xl/worksheets/sheet1.xml";
    let clean = workbook(&[&[&["Size", "Material"], &["4", "oak"], &["5", "ash"]]]);
    let mut sheet = String::new();
    let open = || ZipArchive::new(Cursor::new(&clean)).unwrap();
    open().by_name(SHEET).unwrap().read_to_string(&mut sheet).unwrap();
    let merged = r#"</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells>"#;
    let sheet = sheet.replace("</sheetData>", merged).replace("<v>4", "<f>2*2</f><v>4");
    let sheet = sheet.replace(r#"<row r="3""#, r#"<row hidden="1" r="3""#);
    fuzz(&[sheet.as_bytes()], 2000, |bytes, _| {
        let (mut source, mut changed) = (open(), ZipWriter::new(Cursor::new(Vec::new())));
        for index in 0..source.len() {
            let part = source.by_index_raw(index).unwrap();
            if part.name_raw() != SHEET.as_bytes() {
                changed.raw_copy_file(part).unwrap();
            }
        }
        let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        changed.start_file(SHEET, stored).unwrap();
        changed.write_all(bytes).unwrap();
        messages(changed.finish().unwrap().get_ref(), &options("10"))
    });
}

#[test]
fn solution_readers_survive_mutations() {
    let names = [
        "v1-scheme.json",
        "v1-scheme.bin",
        "v2-groups.json",
        "v2-stock.json",
        "v2-stock.bin",
        "v3-resources.json",
        "v3-resources.bin",
        "v5-scheme.json",
        "v5-scheme.bin",
        "v6-moves.json",
        "v6-moves.bin",
    ];
    let stored = names.map(|name| fixture(&format!("formats/{name}")));
    fuzz(&stored.each_ref().map(Vec::as_slice), 20_000, |bytes, _| {
        read_solution(bytes, "in").map(|_| Vec::new()).map_err(|error| error.to_string())
    });
}

/// What the reader accepts goes on to the checker, which must survive it too.
#[test]
fn the_proof_reader_and_the_checker_survive_mutations() {
    for name in proofs::SAMPLES {
        let (instance, solution, proof) = proofs::sample(name);
        fuzz(&[&proof], 4000, |bytes, _| {
            let mut solution = solution.clone();
            solution.search_proof = Some(read_proof(bytes, "in").map_err(|it| it.to_string())?);
            let verdict = windowpack_check::check_strictly(&instance, &solution);
            let is_placed = solution.packing.unplaced.is_empty();
            assert!(verdict.iter().all(|proved| !is_placed || *proved <= solution.cost));
            Ok(Vec::from_iter(verdict.err().map(|it| it.to_string())))
        });
    }
}
