//! Mutation fuzzing of the readers: whatever the bytes, they return and their messages are safe to
//! print. `FUZZ_ROUNDS` sets a longer run.

use windowpack_io::{ReadOptions, read_instance, read_solution};

const SAMPLES: [&str; 9] = [
    "Title\nname,size,count,penalty\n\"a,b\",\"1,250.5\",3,0.75\nbox,12 3/8,2,\nTotal,1262.875,5,\n",
    "sep=;\nLänge (MB);Qty\n1.234,5;1.000\n4,7GB;2\n",
    "size count\n1e-3 2.0\n½ 1\n",
    "4, 8, 1\n2 3/4\nSum: 15.75\n",
    "3\n10\n4\n8\n1\n",
    "2\n10\n4 3\n8 2\n",
    "2\n10 3\n2\n4 1 7\n5 1 1\n",
    r#"{"capacity": 10, "max_items": 2, "items": [{"name": "é", "size": 1.5, "count": 2}, {"size": "1/3"}]}"#,
    r#"{"sizes": [1, 2], "penalties": [null, 0.5], "kerf": 0.1}"#,
];
const TOKENS: [&str; 24] = [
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
];

fn mutate(random: &mut fastrand::Rng, sample: &[u8]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.u32(1..6) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..4).pow(3)).min(bytes.len());
        let replacement = match random.u8(..5) {
            0 => Vec::new(),
            1 => vec![random.u8(..)],
            2 => bytes[start..end].repeat(2),
            _ => TOKENS[random.usize(..TOKENS.len())].into(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}

fn fuzz(
    samples: &[&[u8]],
    read: impl Fn(&[u8], &mut fastrand::Rng) -> Result<Vec<String>, String>,
) {
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(20_000, |rounds| rounds.parse().unwrap());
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
    fuzz(&SAMPLES.map(str::as_bytes), |bytes, random| {
        let mut options = ReadOptions::default();
        options.capacity = ["", "10", "9GB"][random.usize(..3)].parse().ok();
        options.format = ["csv", "list", "json", "bpplib", "vbp"]
            .get(random.usize(..20))
            .map(|it| it.parse().unwrap());
        options.decimal_mark =
            ["point", "comma"].get(random.usize(..8)).map(|it| it.parse().unwrap());
        options.size_column = ["1", "2", "size"].get(random.usize(..16)).map(|it| it.to_string());
        read_instance(bytes, "in", &options)
            .map(|input| input.notes)
            .map_err(|error| error.to_string())
    });
}

#[test]
fn solution_readers_survive_mutations() {
    let stored = ["json", "bin"].map(|it| {
        std::fs::read(format!(
            "{}/../../fixtures/formats/v1-scheme.{it}",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap()
    });
    fuzz(&[&stored[0], &stored[1]], |bytes, _| {
        read_solution(bytes, "in").map(|_| Vec::new()).map_err(|error| error.to_string())
    });
}
