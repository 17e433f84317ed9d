// `node build.js FILE` joins the page, its scripts and the solver into one file.

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { argv } from "node:process";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const MAX_BYTES = 8_000_000;

/** @type {(entry: string, define?: Record<string, string>, format?: "esm") => string} */
function bundle(entry, define, format) {
  const options = { bundle: true, minify: true, write: false, target: "es2022", define, format };
  // wasm-bindgen lists the host's module once for each function that it imports directly.
  const logOverride = { "duplicate-object-key": "silent" };
  return buildSync({ entryPoints: [entry], ...options, logOverride }).outputFiles[0].text;
}

// The page draws its fields before the solver has loaded, so the table of settings is asked for here.
const wasm = readFileSync("generated/solver_bg.wasm");
const bindings = encodeURIComponent(bundle("generated/solver.js", {}, "esm"));
const solver = await import(`data:text/javascript,${bindings}`);
solver.initSync({ module: wasm });

const WORKER_SOURCE = JSON.stringify(bundle("page/worker.ts"));
const script = bundle("page/main.ts", { WORKER_SOURCE, FIELDS: solver.fields() });
// With no source for connections, frames or forms, nothing can reach a server. Blobs are local: they are the
// worker and its stop signal. The reports position their pieces with style attributes.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval' blob:`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
const parts = {
  POLICY: policy,
  STYLE: bundle("page/style.css"),
  SOLVER: gzipSync(wasm, { level: 9 }).toString("base64"),
  SCRIPT: script,
};
const page = readFileSync("page/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, it) => parts[it]);
if (page.length > MAX_BYTES) {
  throw new Error(`the page has ${page.length} bytes, and may have ${MAX_BYTES}`);
}
writeFileSync(argv[2], page);
