// The plan's side of the page: the search, its verdict, the sheet and the downloads.

import { button, type Child, element, fill, find } from "./dom";
import { Engine, faultOf, scriptAddress } from "./engine";
import { notify } from "./notice";
import type { Fault, Plan, Progress } from "./protocol";
import { edit, form, job, jobText, save, state, work } from "./state";
import { SEARCH_TIMES } from "./tasks";
import { onPlan, onProgress, type Verdict } from "./verdict";
import { wordedFault } from "./wording";

/** Most searches end sooner, and a stop button that flashes up is only noise. */
const QUIET_MILLISECONDS = 400;
/** A reload or a new name should not cost a longer search than this. */
const STORED_FROM_MILLISECONDS = 1000;
/** The report's figures that the verdict gives in plain words. */
const IN_THE_VERDICT = ["cost", "lower bound", "gap", "saving", "status"];
/** The end of each download's name, by what the solver calls it. */
const ENDINGS: Record<string, string> = {
  xlsx: "plan.xlsx",
  csv: "plan.csv",
  stock: "stock-left.csv",
  json: "plan.json",
  proof: "proof.json",
  job: "job.json",
};

const solver = new Engine();
const pane = find("#plan");
let signal = "";
let timer: number | undefined;

function say({ kind, headline, detail }: Verdict, ...more: Child[]): void {
  pane.dataset.state = kind;
  // The same words again would be read out again.
  if (find("#headline").textContent !== headline) find("#headline").textContent = headline;
  fill(find("#detail"), detail, " ", ...more);
  fill(find("#short-verdict"), headline);
  find("#stop").hidden = kind !== "searching";
}

function setReady(isReady: boolean): void {
  pane.querySelectorAll<HTMLButtonElement>("[data-needs-plan]").forEach((it) => (it.disabled = !isReady));
  pane.classList.toggle("outdated", !isReady);
}

/** Gives up the plan and any search for one, since the job has changed. */
export function outdate(): void {
  clearTimeout(timer);
  solver.stop(signal);
  solver.abandon();
  setReady(false);
  pane.querySelectorAll(".writing").forEach((it) => it.classList.remove("writing"));
  delete pane.dataset.cost;
  [pane.ariaBusy, find("#stop").hidden, find("#refining").hidden] = ["true", true, true];
  find("[data-download=stock]").hidden = job().stock.length === 0;
}

export function showNoPlan(verdict: Verdict, ...more: Child[]): void {
  say(verdict, ...more);
  fill(find("#sheet"));
  pane.ariaBusy = "false";
}

export function showRefusal(fault: Fault): void {
  showNoPlan({ kind: "fault", headline: "No plan", detail: "" }, ...wordedFault(fault));
}

/** The same search would find the same plan, so one that ran out of time is offered more. */
function anotherSearch(stop: string): Child {
  const longer = Object.keys(SEARCH_TIMES)
    .map(Number)
    .find((it) => it > state.seconds);
  const seconds = stop === "cancelled" ? state.seconds : stop === "time-limit" && longer;
  if (!seconds) return undefined;
  return button(`Search for ${SEARCH_TIMES[seconds]}`, () => edit(() => (state.seconds = seconds)), {
    class: "inline",
  });
}

function show(plan: Plan): void {
  clearTimeout(timer);
  const oversize = plan.oversize && element("strong", {}, `Mind the ${plan.oversize}. `);
  say(onPlan(plan), oversize, ["feasible", "unknown"].includes(plan.status) && anotherSearch(plan.stop));
  // The report escapes every name. Its remarks on the reading name options, and stand beside the tables instead.
  const report = new DOMParser().parseFromString(plan.html, "text/html").body;
  report.querySelectorAll(".reading").forEach((it) => it.remove());
  report
    .querySelectorAll("dt")
    .forEach((it) => IN_THE_VERDICT.includes(it.textContent ?? "") && it.parentElement?.remove());
  // Only the cut sheet names the job itself.
  if (job().name) report.querySelector(":not(.sheet) > h1")?.append(`: ${job().name}`);
  const view = pane.querySelector<HTMLInputElement>(".views :checked")?.value;
  fill(find("#sheet"), ...report.children);
  pane
    .querySelectorAll<HTMLInputElement>(".views input")
    .forEach((it) => it.value === view && (it.checked = true));
  pane.dataset.cost = plan.exactCost;
  find("#refining").hidden = !plan.awaitsPatterns;
  setReady(true);
}

export async function search(): Promise<void> {
  let progress: Progress | undefined;
  const tell = (): void => {
    say(onProgress(progress));
    fill(find("#sheet"));
    timer = setTimeout(tell, QUIET_MILLISECONDS / 2);
  };
  solver.onProgress = (it) => (progress = it);
  timer = setTimeout(tell, QUIET_MILLISECONDS);
  const own = work();
  try {
    signal = scriptAddress("");
    const plan = await solver.call("solve", {
      job: jobText(),
      seconds: state.seconds,
      bin: form().bin,
      signal,
      stored: own.stored ?? null,
    });
    show(plan);
    // The benchmarks read these marks.
    performance.mark("checked", { detail: plan.milliseconds });
    if (plan.awaitsPatterns) show(await solver.call("reducePatterns"));
    if (plan.stop === "cancelled" || plan.milliseconds > STORED_FROM_MILLISECONDS) {
      own.stored = await solver.call("store");
      save();
    }
    pane.ariaBusy = "false";
    performance.mark("finished");
  } catch (error) {
    outdate();
    showRefusal(faultOf(error));
  }
}

async function download(what: string): Promise<void> {
  const name = `${job().name.replace(/[^\p{L}\p{N}]+/gu, "-")}-${ENDINGS[what]}`.replace(/^-+|-(?=-)/g, "");
  try {
    const content = what === "job" ? jobText() : new Uint8Array(await solver.call("write", what));
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    element("a", { href, download: name }).click();
    // A browser may ask where to save before it reads the blob.
    setTimeout(() => URL.revokeObjectURL(href), 600_000);
  } catch (error) {
    notify("fault", `Could not write ${name}. `, ...wordedFault(faultOf(error)));
  }
}

find("#stop").addEventListener("click", () => {
  solver.stop(signal);
  clearTimeout(timer);
  say({ kind: "waiting", headline: "Stopping…", detail: "The checker is going through the best plan." });
  find("#headline").focus();
});
find("#print").addEventListener("click", () => print());
pane.querySelectorAll<HTMLElement>("[data-download]").forEach((it) => {
  it.addEventListener("click", () => {
    it.classList.add("writing");
    void download(it.dataset.download ?? "").finally(() => it.classList.remove("writing"));
  });
});

// While the tables are in view and the verdict is not, a bar repeats it.
const inView = new Map<string, boolean>();
const watcher = new IntersectionObserver((entries) => {
  entries.forEach((it) => inView.set(it.target.id, it.isIntersecting));
  find("#to-plan").hidden = !inView.get("job") || Boolean(inView.get("headline"));
});
["#job", "#headline"].forEach((it) => watcher.observe(find(it)));
