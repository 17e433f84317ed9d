// The plan's side of the page: the search, its verdict and the sheet.

import { button, type Child, element, fill, find } from "./dom";
import { isDownloading } from "./downloads";
import { faultOf, scriptAddress, solver } from "./engine";
import { digest, fileOf } from "./job";
import type { Fault, Plan, Progress, Reading } from "./protocol";
import { storePlans } from "./shelf";
import { job, plans, store, work } from "./state";
import { SEARCH_TIMES } from "./tasks";
import { enableTicks, wasTicked } from "./ticks";
import { onPlan, onProgress, type Verdict } from "./verdict";
import { wordedFault } from "./wording";

/** Most searches end sooner, and a stop button that flashes up is only noise. */
const QUIET_MILLISECONDS = 400;
/** An undo should find the plan again, even after a slip or two. */
const MAX_KEPT = 3;

/** A tick changes no part, so the search only has to confirm the plan. */
const TICK_SECONDS = 1;

const pane = find("#plan");
let signal = "";
let timer: number | undefined;
/** The digest of the problem that is being solved or shown. */
let problem: string | undefined;
let shown: Plan | undefined;
let questions = 0;

function say({ kind, headline, detail }: Verdict, ...more: Child[]): void {
  pane.dataset.state = kind;
  // The same words again would be read out again.
  if (find("#headline").textContent !== headline) find("#headline").textContent = headline;
  fill(find("#detail"), detail, " ", ...more);
  fill(find("#problems"), ...(shown?.problems ?? []).map((sentence) => element("li", {}, sentence)));
  fill(find("#short-verdict"), headline);
  find("#stop").hidden = kind !== "searching";
}

function setReady(isReady: boolean): void {
  pane.querySelectorAll<HTMLButtonElement>("[data-needs-plan]").forEach((it) => (it.disabled = !isReady));
  pane.classList.toggle("outdated", !isReady);
}

/** Gives up the plan and any search for one, since the job has changed. A download that was asked for goes on. */
export function outdate(): void {
  clearTimeout(timer);
  solver.stop(signal);
  if (!isDownloading()) solver.abandon();
  [signal, problem, shown] = ["", undefined, undefined];
  setReady(false);
  delete pane.dataset.cost;
  delete pane.dataset.status;
  [pane.ariaBusy, find("#stop").hidden, find("#refining").hidden] = ["true", true, true];
  find("[data-download=stock]").hidden = job().stock.length === 0;
  find("#earlier").hidden = !job().earlier;
}

export const isUnderWay = (): boolean => problem !== undefined;

export function showNoPlan(verdict: Verdict, ...more: Child[]): void {
  say(verdict, ...more);
  fill(find("#sheet"));
  pane.ariaBusy = "false";
}

export function showRefusal(fault: Fault): void {
  showNoPlan({ kind: "fault", headline: "No plan", detail: "" }, ...wordedFault(fault));
}

/** Searches for at most so many seconds from now on, and at once unless the plan is proved. */
export function searchFor(seconds: number): void {
  const same = problem;
  work.seconds = seconds;
  find<HTMLSelectElement>("#setting-seconds").value = String(seconds);
  if (work.revision > 0) void store();
  if (same === undefined) return;
  outdate();
  void search(same, true);
}

/** The same search would find the same plan, so one that ran out of time is offered more. */
function anotherSearch({ status, stop }: Plan): Child {
  const longer = Object.keys(SEARCH_TIMES)
    .map(Number)
    .find((it) => it > work.seconds);
  const seconds = stop === "cancelled" ? work.seconds : stop === "time-limit" && longer;
  if (!seconds || !["feasible", "unknown"].includes(status)) return undefined;
  return button(`Search for ${SEARCH_TIMES[seconds]}`, () => searchFor(seconds), { class: "inline" });
}

function showVerdict(): void {
  if (shown) say(onPlan(shown, questions), anotherSearch(shown));
}

export function setQuestions(count: number): void {
  questions = count;
  showVerdict();
}

function show(plan: Plan): void {
  clearTimeout(timer);
  shown = plan;
  showVerdict();
  // The report escapes every name.
  const report = new DOMParser().parseFromString(plan.html, "text/html").body;
  const view = pane.querySelector<HTMLInputElement>(".views :checked")?.value;
  fill(find("#sheet"), ...report.children);
  enableTicks();
  pane
    .querySelectorAll<HTMLInputElement>(".views input")
    .forEach((it) => it.value === view && (it.checked = true));
  [pane.dataset.cost, pane.dataset.status] = [plan.exactCost, plan.status];
  find("#refining").hidden = !plan.awaitsPatterns;
  setReady(true);
  void showName();
}

/** Writes the sheet anew if it has another name than the job. */
export async function showName(): Promise<void> {
  const before = shown;
  if (!before || before.name === job().name || before.awaitsPatterns) return;
  const renamed = await solver.call("show", job().name);
  if (shown === before) show(renamed);
}

/** What the cost depends on. Names and unused columns may change without it. */
export function problemOf({ items: { columns } }: Reading): string {
  const { options, stock, workers, items, earlier } = job();
  const matters = (_: string, at: number): boolean => ![null, "name"].includes(columns[at]?.role ?? null);
  const rules = Object.entries(options).filter(
    ([name]) => !["few-patterns", "currency", "keep-columns"].includes(name),
  );
  // An earlier plan goes by the names.
  const rows = earlier ? [items, earlier] : items.map((row) => row.filter(matters));
  return digest([rules.sort(), stock, workers, rows]);
}

/** Shows the plan that is kept for this problem, or finds one. Searching `again` can only improve on it. */
export async function search(own: string, again = false): Promise<void> {
  let progress: Progress | undefined;
  const tell = (): void => {
    say(onProgress(progress));
    if (!wasTicked()) fill(find("#sheet"));
    timer = setTimeout(tell, QUIET_MILLISECONDS / 2);
  };
  solver.onProgress = (it) => (progress = it);
  [problem, signal, timer] = [own, scriptAddress(""), setTimeout(tell, QUIET_MILLISECONDS)];
  const [{ id, seconds, past }, kept, mine] = [work, plans, signal];
  const stored = kept.find((plan) => plan.problem === own || (!plan.problem && past.length === 0)) ?? null;
  const take = (plan: Plan): boolean => {
    if (plan.stored) {
      const others = kept.filter((other) => other.problem && other.problem !== own).slice(0, MAX_KEPT - 1);
      kept.splice(0, Infinity, { ...plan.stored, problem: own }, ...others);
      void storePlans(id, kept);
    }
    if (mine === signal) show(plan);
    return mine === signal;
  };
  try {
    const plan = await solver.call(
      "solve",
      { job: fileOf(job()), seconds: wasTicked() && !again ? TICK_SECONDS : seconds, signal, stored, again },
      job().name,
    );
    if (!take(plan)) return;
    // The benchmarks read these marks.
    performance.mark("checked", { detail: plan.milliseconds });
    if (plan.awaitsPatterns && !take(await solver.call("reducePatterns", job().name))) return;
    pane.ariaBusy = "false";
    performance.mark("finished");
  } catch (error) {
    if (mine !== signal) return;
    outdate();
    showRefusal(faultOf(error));
  }
}

find("#stop").addEventListener("click", () => {
  solver.stop(signal);
  clearTimeout(timer);
  say({ kind: "waiting", headline: "Stopping…", detail: "The checker is going through the best plan." });
  find("#headline").focus();
});

// While the tables are in view and the verdict is not, a bar repeats it.
const inView = new Map<string, boolean>();
const watcher = new IntersectionObserver((entries) => {
  entries.forEach((it) => inView.set(it.target.id, it.isIntersecting));
  find("#to-plan").hidden = !inView.get("job") || Boolean(inView.get("headline"));
});
["#job", "#headline"].forEach((it) => watcher.observe(find(it)));
