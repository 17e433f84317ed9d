// The worker's script: it holds the WebAssembly module and answers the page's calls.

import * as solver from "../generated/solver.js";
import { run, send, stop } from "./host";
import { fault as ownFault } from "./protocol";
import type { Fault, Job, Methods, Opened, Pasted, Plan, Request, Summary, Survey } from "./protocol";

/** A reload or an undo should not cost a longer search than this. */
const STORED_FROM_MILLISECONDS = 1000;

let module: solver.InitOutput | undefined;
let found: solver.Plan | undefined;
let milliseconds = 0;
/** Whether the plan is one to keep. */
let isDear = false;

function current(name: string): solver.Plan {
  if (!found) throw new Error("there is no plan");
  found.rename(name);
  return found;
}

function show(name: string): Plan {
  const plan = current(name);
  const text = (what: string): string => new TextDecoder().decode(plan.write(what));
  const summary = JSON.parse(plan.summary()) as Summary;
  const stored =
    isDear || summary.stop === "cancelled" ? { plan: text("json"), proof: text("proof") } : undefined;
  return {
    ...summary,
    html: text("html"),
    awaitsPatterns: plan.awaitsPatterns(),
    name,
    stored,
    milliseconds,
  };
}

const methods: Methods = {
  open: (...parameters) => JSON.parse(solver.open(...parameters)) as Opened,
  split: (...parameters) => JSON.parse(solver.split(...parameters)) as Pasted,
  read: (job) => JSON.parse(solver.read(job)) as Survey,
  fix: (...parameters) => JSON.parse(solver.fix(...parameters)) as Job,
  async solve(search, name) {
    found?.free();
    found = undefined;
    if (!module) throw new Error("the solver did not load");
    const start = performance.now();
    const outcome = await run(module.solve, search);
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- as the module throws its faults
    if (typeof outcome === "string") throw outcome;
    [found, milliseconds] = [outcome, performance.now() - start];
    isDear = search.stored !== null || milliseconds > STORED_FROM_MILLISECONDS;
    return show(name);
  },
  reducePatterns(name) {
    current(name).reducePatterns();
    return show(name);
  },
  show,
  write: (what, name) => current(name).write(what),
};

async function answer(request: Exclude<Request, { stop: string }>): Promise<void> {
  try {
    if ("module" in request) {
      module = await solver.default({ module_or_path: request.module });
    } else {
      const method = methods[request.method].bind(methods) as (...parameters: unknown[]) => unknown;
      send({ result: await method(...request.parameters) });
    }
  } catch (thrown) {
    // The module throws its faults as JSON. Anything else is a trap, after which its memory cannot be trusted.
    const isFatal = typeof thrown !== "string";
    const fault = isFatal
      ? ownFault(`the solver failed in this browser, perhaps for lack of memory (${String(thrown)})`, true)
      : (JSON.parse(thrown) as Fault);
    send({ fault, isFatal });
  }
}

let queue = Promise.resolve();
self.onmessage = ({ data }: MessageEvent<Request>) => {
  if ("stop" in data) stop(data.stop);
  else queue = queue.then(() => answer(data));
};
