//! What each crate may depend on. `docs/architecture.md` gives the reasons.

use anyhow::Result;

use crate::shell::{Run, cargo};

/// Each crate's permitted direct dependencies among the workspace's, without their prefix.
const LAYERS: [(&str, &[&str]); 24] = [
    ("windowpack-cli", &["windowpack", "io"]),
    ("windowpack-python", &["windowpack", "io"]),
    ("windowpack-web", &["windowpack", "io"]),
    (
        "windowpack",
        &["groups", "moves", "patterns", "scheme", "search", "lp", "fill", "check", "core"],
    ),
    ("windowpack-groups", &["core"]),
    ("windowpack-moves", &["core"]),
    ("windowpack-patterns", &["search", "core"]),
    ("windowpack-scheme", &["lp", "windows", "fill", "rounding", "core"]),
    ("windowpack-search", &["lp", "windows", "fill", "rounding", "knapsack", "core"]),
    ("windowpack-lp", &["windows", "fill", "rounding", "knapsack", "core"]),
    ("windowpack-windows", &["fill", "rounding", "core"]),
    ("windowpack-fill", &["core"]),
    ("windowpack-rounding", &["core"]),
    ("windowpack-knapsack", &[]),
    ("windowpack-io", &["report", "spec", "stored", "table", "units", "diagnostic", "core"]),
    ("windowpack-report", &["spec", "stored", "units", "diagnostic", "core"]),
    ("windowpack-spec", &["table", "units", "diagnostic", "core"]),
    ("windowpack-table", &["units", "diagnostic", "core"]),
    ("windowpack-units", &["diagnostic", "core"]),
    ("windowpack-stored", &["diagnostic", "core"]),
    ("windowpack-diagnostic", &[]),
    ("windowpack-check", &["core"]),
    ("windowpack-core", &[]),
    ("xtask", &[]),
];

/// Outside crates, and the only ones here that may use them directly.
const CONFINED: [(&[&str], &[&str]); 9] = [
    (&["highs", "highs-sys"], &["windowpack-lp"]),
    (&["csv", "calamine", "zip", "npyz", "arrow-ipc"], &["windowpack-table", "xtask"]),
    (&["parquet"], &["windowpack-report", "windowpack-table", "xtask"]),
    (&["rust_xlsxwriter", "maud"], &["windowpack-report"]),
    (&["bincode"], &["windowpack-stored"]),
    (
        &["serde", "serde_json"],
        &[
            "windowpack-diagnostic",
            "windowpack-io",
            "windowpack-report",
            "windowpack-stored",
            "windowpack-table",
            "windowpack-web",
            "xtask",
        ],
    ),
    // The types of the page's messages are declared in TypeScript where they are defined.
    (&["wasm-bindgen", "tsify"], &["windowpack-web", "windowpack-io", "windowpack-diagnostic"]),
    (&["clap", "indicatif", "ctrlc", "tracing-subscriber"], &["windowpack-cli", "xtask"]),
    (&["pyo3", "numpy"], &["windowpack-python"]),
];

fn is_allowed(user: &str, used: &str) -> bool {
    if used.starts_with("windowpack") {
        let short = used.strip_prefix("windowpack-").unwrap_or(used);
        return LAYERS.iter().any(|(name, allowed)| *name == user && allowed.contains(&short));
    }
    CONFINED.iter().all(|(crates, users)| !crates.contains(&used) || users.contains(&user))
}

/// The number of dependencies checked, and a line for each that breaks a rule.
pub fn check() -> Result<(usize, Vec<String>)> {
    let metadata: serde_json::Value =
        serde_json::from_str(&cargo("metadata --no-deps --format-version 1").read()?)?;
    let list = |value: &serde_json::Value| value.as_array().cloned().unwrap_or_default();
    let name = |value: &serde_json::Value| value["name"].as_str().unwrap_or_default().to_owned();
    let mut edges = Vec::new();
    for package in list(&metadata["packages"]) {
        let built_with =
            list(&package["dependencies"]).into_iter().filter(|it| it["kind"] != "dev");
        edges.extend(built_with.map(|dependency| (name(&package), name(&dependency))));
    }
    let broken = edges.iter().filter(|(user, used)| !is_allowed(user, used));
    Ok((
        edges.len(),
        broken.map(|(user, used)| format!("{user} must not depend on {used}")).collect(),
    ))
}

#[test]
fn the_rules_refuse_what_the_architecture_forbids() {
    assert!(is_allowed("windowpack-lp", "highs") && is_allowed("windowpack-cli", "windowpack"));
    assert!(!is_allowed("windowpack-check", "windowpack-knapsack"));
    assert!(!is_allowed("windowpack-windows", "highs-sys"));
    assert!(!is_allowed("windowpack", "serde") && !is_allowed("windowpack-stored", "calamine"));
    assert!(!is_allowed("windowpack-unlisted", "windowpack-core"));
}
