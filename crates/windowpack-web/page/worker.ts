// The worker's script: it holds the WebAssembly module and answers the page's calls.

import * as solver from "../generated/solver.js";
import { run, send, stop } from "./host";
import { fault as ownFault } from "./protocol";
import type { Fault, Job, Methods, Opened, Pasted, Plan, Request, Summary, Survey } from "./protocol";

let module: solver.InitOutput | undefined;
let found: solver.Plan | undefined;

function current(): solver.Plan {
  if (!found) throw new Error("there is no plan");
  return found;
}

const text = (what: string): string => new TextDecoder().decode(current().write(what));

function shown(): Plan {
  const plan = current();
  const summary = JSON.parse(plan.summary()) as Summary;
  return { ...summary, html: text("html"), awaitsPatterns: plan.awaitsPatterns() };
}

const methods: Methods = {
  open: (...parameters) => JSON.parse(solver.open(...parameters)) as Opened,
  split: (...parameters) => JSON.parse(solver.split(...parameters)) as Pasted,
  read: (job) => JSON.parse(solver.read(job)) as Survey,
  fix: (...parameters) => JSON.parse(solver.fix(...parameters)) as Job,
  async solve(search) {
    found?.free();
    found = undefined;
    if (!module) throw new Error("the solver did not load");
    const start = performance.now();
    const outcome = await run(module.solve, search);
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- as the module throws its faults
    if (typeof outcome === "string") throw outcome;
    found = outcome;
    return { milliseconds: performance.now() - start, ...shown() };
  },
  reducePatterns() {
    current().reducePatterns();
    return shown();
  },
  store: () => ({ plan: text("json"), proof: text("proof") }),
  write: (what) => current().write(what),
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
