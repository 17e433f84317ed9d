//! Texts that are no tables, and are refused as what they are.

use windowpack_diagnostic::{ReadError, Result, error, quoted};

use crate::row::{SAMPLE_BYTES, SAMPLE_ROWS};
use crate::text::content_lines;
use crate::words;

/// A line with so many words is a sentence, if the lines do not line up.
const SENTENCE_WORDS: usize = 5;

/// A manifest spreads a pod's figures over replicas, containers and defaults, so no column of it is right.
/// A list of records in YAML would be taken for a table on its side.
pub(crate) fn refuse_manifest(text: &str) -> Result<()> {
    let top = text.get(..SAMPLE_BYTES).unwrap_or(text);
    let has_key = |key: &str| {
        top.contains(&format!("\"{key}\":"))
            || top
                .lines()
                .any(|line| line.trim_start_matches(['-', ' ']).starts_with(&format!("{key}: ")))
    };
    if top.contains("apiVersion") && has_key("apiVersion") && has_key("kind") {
        return Err(error!(NotATable, "this is a Kubernetes manifest, and not a table";
            "list the pods with their requests, as `kubectl get pods -o custom-columns=NAME:.metadata.name,CPU:{}` does", ".spec.containers[*].resources.requests.cpu"));
    }
    let lines = Vec::from_iter(content_lines(top).take(SAMPLE_ROWS));
    let is_entry = |line: &str| {
        line.strip_prefix("- ")
            .and_then(|rest| rest.split(' ').next())
            .is_some_and(|key| key.ends_with(':'))
    };
    let is_nested = |pair: &[(u64, &str)]| {
        is_entry(pair[0].1) && !pair[1].1.starts_with('-') && pair[1].1.contains(": ")
    };
    if let Some(pair) = lines.windows(2).find(|pair| is_nested(pair)) {
        return Err(not_a_table("YAML", pair[0]));
    }
    Ok(())
}

/// If a `text` without a header or a separator is YAML or free text, that says more than its `error`.
pub(crate) fn explain(text: &str, error: Box<ReadError>) -> Box<ReadError> {
    let lines: Vec<_> = content_lines(text).take(SAMPLE_ROWS).collect();
    let most = |test: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|(_, line)| test(line)).count() > lines.len()
    };
    let is_key = |line: &str| {
        let first = line.trim_start_matches("- ").split(' ').next();
        first.is_some_and(|word| word.ends_with(':'))
    };
    let is_sentence = |line: &str| {
        let words = words::with_units(line);
        !line.contains("  ")
            && (words.len() >= SENTENCE_WORDS || ["*", "-", "•"].contains(&words[0]))
    };
    let what = match most(&is_key) && lines.iter().any(|(_, line)| line.ends_with(':')) {
        true => "YAML",
        false if most(&is_sentence) => "free text",
        false => return error,
    };
    not_a_table(what, lines[lines.len() / 2])
}

fn not_a_table(what: &str, (line, example): (u64, &str)) -> Box<ReadError> {
    error!(NotATable, "this is {}, and not a table, as {} shows", what, quoted(example);
        "write a row for each [item], under a header such as name,length,qty")
    .on_line(line)
}
