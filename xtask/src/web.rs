//! The web page: the solver as WebAssembly, its bindings, and the front end around them, in one file.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{Run, cargo, command, root, scratch};
use crate::tools::{self, Tool, has_program};

pub const PACKAGE: &str = "crates/windowpack-web";
const TARGET: &str = "wasm32-unknown-unknown";
/// The simplex and the knapsack tables gain from vector instructions, which browsers have had since 2023.
const FLAGS: &str = "-C target-feature=+simd128";
/// These are most of the code and little of the time, so they are built for size, and the page opens sooner.
const SMALL: &str = "windowpack-diagnostic windowpack-io windowpack-report windowpack-spec windowpack-stored \
    windowpack-table windowpack-units windowpack-web calamine chardetng rust_xlsxwriter serde_json zip";

const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };
const NODE: Tool = Tool {
    name: "Node.js with npm",
    is_present: || has_program("node") && has_program(NPM),
    packages: ["npm", "npm", "npm", "npm", "npm", "node"],
};

/// Where rustup cannot add the target, Debian's Rust builds it from the standard library's sources.
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_LINKER: &str = "wasm-ld-22";
const DEBIAN_RUST: Tool = Tool {
    name: "a Rust that builds WebAssembly",
    is_present: || {
        let has_sources = Path::new("/usr/lib/rustlib/src/rust/library").exists();
        has_sources && has_program(DEBIAN_CARGO) && has_program(DEBIAN_LINKER)
    },
    packages: ["rustc-web cargo-web rust-web-src lld-22", "", "", "", "", ""],
};

/// `cargo build`, by a Rust that has the target.
fn cargo_for_target() -> Result<Command> {
    let libraries = command("rustc", &format!("--print target-libdir --target {TARGET}")).read();
    let has_target = libraries.is_ok_and(|it| Path::new(it.trim()).exists());
    let mut add_target = command("rustup", &format!("target add {TARGET}"));
    if has_target || !(DEBIAN_RUST.is_present)() && add_target.succeeds() {
        return Ok(cargo("build"));
    }
    ensure!(has_program("apt-get"), "this Rust lacks a target; run: rustup target add {TARGET}");
    tools::ensure(&[DEBIAN_RUST])?;
    let mut build = command(DEBIAN_CARGO, "build -Z build-std=std,panic_abort");
    build.env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
    build.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", DEBIAN_LINKER);
    // Cargo has pointed this at the libraries of the Rust that built xtask.
    build.env_remove("LD_LIBRARY_PATH");
    Ok(build)
}

fn in_package(program: &str, arguments: &str) -> Result<()> {
    let mut command = command(program, arguments);
    // Standard output belongs to the task's result.
    command.current_dir(root().join(PACKAGE)).stdout(std::io::stderr()).run()
}

/// Writes the module and its bindings to the package's `generated`, and installs the front end's tools.
fn prepare() -> Result<()> {
    tools::ensure(&[NODE])?;
    let (package, folder) = (root().join(PACKAGE), scratch("web/cargo")?);
    let mut build = cargo_for_target()?;
    build.args("--locked --release -p windowpack-web --lib --features bindings".split(' '));
    build.args(["--config", "profile.release.lto=true"]);
    for name in SMALL.split(' ') {
        build.arg("--config").arg(format!("profile.release.package.{name}.opt-level='s'"));
    }
    build.args(["--target", TARGET, "--target-dir"]).arg(&folder);
    build.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS", FLAGS).run()?;
    let mut bind = cargo("run --quiet --release -p windowpack-web --features bind --bin bind");
    bind.arg(folder.join(TARGET).join("release/windowpack_web.wasm"));
    bind.arg(package.join("generated")).run()?;

    let changed = |file: &str| package.join(file).metadata().and_then(|it| it.modified()).ok();
    if changed("node_modules/.package-lock.json") < changed("package-lock.json") {
        in_package(NPM, "ci --ignore-scripts --no-audit --no-fund")?;
    }
    Ok(())
}

/// Returns the page's path. It is alone in its folder, which can be published as it is.
pub fn build() -> Result<PathBuf> {
    prepare()?;
    let page = scratch("web/site")?.join("index.html");
    command("node", "build.js").arg(&page).current_dir(root().join(PACKAGE)).run()?;
    Ok(page)
}

pub fn lint() -> Result<()> {
    prepare()?;
    in_package("node", "node_modules/typescript/bin/tsc")?;
    in_package("node", "node_modules/eslint/bin/eslint.js --max-warnings 0")?;
    in_package("node", "node_modules/prettier/bin/prettier.cjs --check page/*.ts *.js")
}
