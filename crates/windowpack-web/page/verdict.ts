// What the page says about a search and its plan. Only a plan that is proved, whole and settled is green.

import { counted } from "./dom";
import type { Progress, Summary } from "./protocol";

export interface Verdict {
  kind: "waiting" | "searching" | "proved" | "open" | "unsettled" | "fault";
  headline: string;
  detail: string;
}

export function onProgress(progress: Progress | undefined): Verdict {
  const best = progress ? `Best so far: ${progress.cost}. No plan can do better than ${progress.bound}.` : "";
  return { kind: "searching", headline: "Searching…", detail: best };
}

/** So many `questions` are open. */
export function onPlan(summary: Summary, questions: number): Verdict {
  const { status, stop, bin, bins, cost, bound, saving, unplaced, leftOut, isAboutLoads } = summary;
  const used = counted(bins, bin);
  const result = isAboutLoads ? `no ${bin} has more than ${cost}` : cost === used ? used : `${used}, ${cost}`;
  const ended =
    { cancelled: "You stopped the search. ", "time-limit": "The search ran out of time. " }[stop] ?? "";
  const missing = `${counted(unplaced, "piece")} missing`;
  const asked = questions > 0 ? `The plan depends on ${counted(questions, "open question")}. ` : "";
  if (status === "infeasible") {
    const detail = `${asked}The checker has confirmed that no plan fits it all. This one covers the rest.`;
    return { kind: "fault", headline: `Not everything fits: ${missing}`, detail };
  }
  if (status === "unknown") {
    const detail = `${asked}${ended}A plan that fits it all may still exist.`;
    return { kind: "unsettled", headline: `No complete plan found: ${missing}`, detail };
  }
  const none = isAboutLoads ? "no split has a lower peak" : "no cheaper plan exists";
  const gap = `none can do better than ${bound}, so another could save at most ${saving}`;
  const caveat =
    (questions > 0 && "Not settled") ||
    (summary.isOverloaded && "Over the limit") ||
    (leftOut > 0 && `${counted(leftOut, "piece")} left out`);
  if (caveat) {
    const detail = `${asked}${ended}For the job as it stands, ${status === "optimal" ? none : gap}.`;
    return { kind: "unsettled", headline: `${caveat}: ${result}`, detail };
  }
  const confirmed = "A separate checker has confirmed the plan, and that";
  return status === "optimal"
    ? { kind: "proved", headline: `Proved best: ${result}`, detail: `${confirmed} ${none}.` }
    : { kind: "open", headline: `Not proved best: ${result}`, detail: `${ended}${confirmed} ${gap}.` };
}
