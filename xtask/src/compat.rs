//! Comparing each library crate's interface with that of an earlier commit, by cargo-semver-checks.
//!
//! Left alone, that tool would build HiGHS twice for each crate above it. So it is handed rustdoc's
//! JSON, made without the default features, which add nothing to an interface.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::shell::{Run, cargo, command, root, scratch, target};

/// Set where Cargo runs this program in place of rustdoc.
pub const AS_RUSTDOC: &str = "XTASK_AS_RUSTDOC";
const JSON_FLAGS: &str = "-Z unstable-options --output-format json --document-private-items --document-hidden-items --cap-lints allow";

/// The latest release. Each holds all names of those before it, so one comparison covers them all.
pub const RELEASE: &str = "8bb98bc";
/// It runs for seconds, and optimising it would take far longer than that.
const INSTALL: &str =
    "install --locked --debug --config profile.dev.debug=false cargo-semver-checks";

pub fn run(commit: &str) -> Result<()> {
    if !cargo("semver-checks --version").succeeds() {
        eprintln!("Missing: cargo-semver-checks. Installing it with cargo.");
        cargo(INSTALL).run()?;
    }
    std::fs::remove_dir_all(scratch("compat")?)?;
    let (sources, archive) = (scratch("compat/sources")?, scratch("compat")?.join("sources.tar"));
    command("git", "archive --output").arg(&archive).arg(commit).run()?;
    // Cargo goes by the files' times, and another commit may have been here before.
    command("tar", "-x -m -f").arg(&archive).current_dir(&sources).run()?;
    // Another profile for its own crates keeps the baseline's builds apart from this workspace's.
    let baseline = describe(&sources, "baseline", &[("CARGO_PROFILE_RELEASE_DEBUG", "limited")])?;
    let current = describe(root(), "current", &[])?;

    let mut broken = Vec::new();
    for entry in std::fs::read_dir(&baseline)? {
        let name = entry?.file_name();
        for (home, released) in by_home(&baseline.join(&name), &current.join(&name))? {
            let part = scratch("compat")?.join("part.json");
            std::fs::write(&part, released.to_string())?;
            let mut check = cargo("semver-checks --release-type minor --baseline-rustdoc");
            check.arg(&part).arg("--current-rustdoc").arg(current.join(format!("{home}.json")));
            broken.extend(check.run().err().map(|_| name.clone()));
        }
    }
    ensure!(broken.is_empty(), "programs written against {commit} could break: {broken:?}");
    Ok(())
}

/// The tool cannot follow a re-export to another crate. So a crate's released names are parted by the crate
/// that now defines them, and each part is made to look like that crate's earlier interface.
fn by_home(baseline: &Path, current: &Path) -> Result<BTreeMap<String, Value>> {
    let load = |path| -> Result<Value> { Ok(serde_json::from_slice(&std::fs::read(path)?)?) };
    let (baseline, current) = (load(baseline)?, load(current)?);
    let root = baseline["root"].to_string();
    let own = baseline["index"][&root]["name"].as_str().unwrap_or_default();
    let (mut parts, present) = (BTreeMap::from([(own.to_owned(), Vec::new())]), exports(&current));
    for Export { id, name, home } in exports(&baseline) {
        let moved = present.iter().find(|it| it.name == name && it.home != home);
        parts.entry(moved.and_then(|it| it.home).unwrap_or(own).to_owned()).or_default().push(id);
    }
    let as_crate = |(home, items): (String, Vec<&Value>)| {
        let mut part = baseline.clone();
        part["index"][&root]["name"] = json!(home);
        part["index"][&root]["inner"]["module"]["items"] = json!(items);
        (home, part)
    };
    Ok(parts.into_iter().map(as_crate).collect())
}

/// A name at the top of a crate, and the sibling that it comes from if it is not the crate's own.
struct Export<'a> {
    id: &'a Value,
    name: Option<&'a str>,
    home: Option<&'a str>,
}

fn exports(rustdoc: &Value) -> Vec<Export<'_>> {
    let item = |id: &Value| &rustdoc["index"][id.to_string()];
    let ids = item(&rustdoc["root"])["inner"]["module"]["items"].as_array().into_iter().flatten();
    let export = |id| {
        let used = &item(id)["inner"]["use"];
        let first = used["source"].as_str().and_then(|path| path.split("::").next());
        let name = used["name"].as_str().or(item(id)["name"].as_str());
        Export { id, name, home: first.filter(|first| first.starts_with("windowpack_")) }
    };
    ids.map(export).collect()
}

/// The folder with the JSON of each library crate in `workspace`.
fn describe(workspace: &Path, name: &str, variables: &[(&str, &str)]) -> Result<PathBuf> {
    let mut doc = cargo(
        "doc --release --workspace --lib --no-deps --no-default-features --exclude xtask --exclude windowpack-python",
    );
    doc.env("RUSTDOC", std::env::current_exe()?)
        .env(AS_RUSTDOC, "1")
        .envs(variables.iter().copied());
    doc.env("CARGO_TARGET_DIR", target()).current_dir(workspace).run()?;
    let folder = scratch(&format!("compat/{name}"))?;
    for entry in std::fs::read_dir(target().join("doc"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|it| it == "json") {
            std::fs::rename(&path, folder.join(path.file_name().unwrap_or_default()))?;
        }
    }
    ensure!(std::fs::read_dir(&folder)?.next().is_some(), "rustdoc wrote no JSON");
    Ok(folder)
}

/// JSON output needs `RUSTC_BOOTSTRAP`. Set for all of Cargo, that would rebuild the dependencies.
pub fn run_as_rustdoc() -> Result<()> {
    let mut rustdoc = Command::new("rustdoc");
    rustdoc.args(std::env::args_os().skip(1)).args(JSON_FLAGS.split(' '));
    rustdoc.env("RUSTC_BOOTSTRAP", "1").run()
}
