//! What the command line says of the approximation schemes.

use serde_json::{Value, json};

use crate::support::{assert_run, folder, repository, run};

const PARCELS: &str = "solve parcels.csv --capacity 30 --bin-cost 12.5 --method scheme";
const STOPPED: &str = "the work limit stopped the scheme before it had a plan";

fn json_of(command: &str) -> Value {
    serde_json::from_str(&run(folder().path(), &format!("{command} --format json"), "").stdout)
        .unwrap()
}

#[test]
fn a_scheme_that_was_stopped_says_so_in_every_output() {
    let (folder, stopped) = (folder(), format!("{PARCELS} --work-limit 0"));
    for (options, said) in [
        ("--format text", STOPPED),
        ("--format html", STOPPED),
        ("--format html --kerf 1", STOPPED),
        ("--format json", r#""fallback":"greedy""#),
        ("--format csv", ",fallback\n"),
        ("--format csv", "packed,greedy\n"),
        ("--format csv", "rejected,greedy\n"),
    ] {
        let finished = run(&folder, &format!("{stopped} {options}"), "");
        assert!(finished.stdout.contains(said), "{options}: {}", finished.stdout);
        assert!(finished.stderr.contains(&format!("warning: {STOPPED}")));
        let finished = run(&folder, &format!("{PARCELS} {options}"), "");
        assert!(!finished.stdout.contains(said) && !finished.stderr.contains(STOPPED));
    }
    assert_run(&folder, &format!("{stopped} -o plan.bin"), 0, STOPPED);
    assert_run(&folder, "check parcels.csv plan.bin --capacity 30 --bin-cost 12.5", 0, "valid");
    assert!(json_of(&stopped).get("scheme").is_none());

    let groups = "size,count,material\n4,9,oak\n6,9,ash\n";
    let finished = run(&folder, "solve - --capacity 10 --method scheme --work-limit 0", groups);
    assert!(
        finished.stdout.contains("before it had a plan for every group"),
        "{}",
        finished.stdout
    );
}

#[test]
fn the_ledger_has_epsilon_the_theorem_and_the_lemmas() {
    let command = format!("{PARCELS} --epsilon 1/4");
    let solution = json_of(&command);
    let (ledger, number) = (&solution["scheme"], |value: &Value| value.as_f64().unwrap());
    let additive =
        12.5 * 4.0 * (number(&ledger["item_types"]) + number(&ledger["main_windows"]) + 1.0);
    let theorem = "Theorem 11: cost ≤ (1 + 10ε) OPT + 4 (H + W + 1) bins";
    let bound = 3.5 * number(&solution["lower_bound"]) + additive;
    assert_eq!(
        ledger["guarantee"],
        json!({"epsilon": "1/4", "theorem": theorem, "factor": 3.5, "additive": additive, "bound": bound})
    );
    assert_eq!(
        (&solution["version"], &ledger["stages"][0]["lemma"]),
        (&json!(1), &json!("Lemma 8"))
    );
    for format in ["text", "html", "html --kerf 1"] {
        for said in ["ε = 1/4", theorem, "3.5 OPT + ", "Lemma 9"] {
            assert_run(folder().path(), &format!("{command} --format {format}"), 0, said);
        }
    }
}

#[test]
fn epsilon_without_the_scheme_gets_a_note() {
    for (options, is_noted) in
        [("--epsilon 1/5", true), ("--epsilon 1/5 --method scheme", false), ("", false)]
    {
        let finished = run(repository(), &format!("solve - --capacity 9 {options}"), "4\n5\n");
        assert_eq!(finished.stderr.contains("note: --epsilon has no effect"), is_noted);
    }
}
