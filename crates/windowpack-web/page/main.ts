// The page's loop: a change is stored, read, shown as understood, and solved.

import { button, find } from "./dom";
import { faultOf, reader } from "./engine";
import { isExample } from "./example";
import { fileOf } from "./job";
import { drawJobBar } from "./jobs";
import { LIMITS, refusePieces } from "./limits";
import { migrate } from "./migration";
import { clearNotice } from "./notice";
import {
  isUnderWay,
  outdate,
  problemOf,
  search,
  setQuestions,
  showName,
  showNoPlan,
  showRefusal,
} from "./plan";
import type { Reading } from "./protocol";
import { showQuestions } from "./questions";
import { byTable, showReading, tables } from "./reading";
import { drawSettings, summariseSettings } from "./settings";
import { connect } from "./shelf";
import { type Change, endTyping, form, job, listeners, resume } from "./state";
import "./transfer";

/** Shorter than a pause between words, and longer than one between keys. */
const TYPING_MILLISECONDS = 150;

let changes = 0;
/** The job without its name as it was last read, and what came of that. */
let lastRead = "";
let reading: Reading | undefined;

function showLack({ awaits = "items", fault }: Reading, toFault: (() => void) | undefined): void {
  const lead = button("Show me", toFault ?? (() => tables[awaits].focus({ row: 1, column: 0 })), {
    class: "inline",
  });
  const detail = fault ? "Something in the job needs completing or correcting." : form().prompts[awaits];
  showNoPlan({ kind: fault ? "fault" : "waiting", headline: "No plan yet", detail }, lead);
}

async function readAndSolve(change: number): Promise<void> {
  try {
    const survey = await reader.call("read", fileOf(job()));
    if (change !== changes) return;
    reading = byTable(survey);
    const [toFault, refusal] = [showReading(reading), refusePieces(reading.pieces)];
    setQuestions(showQuestions(reading));
    if (reading.fault || reading.awaits) showLack(reading, toFault);
    else if (refusal) showRefusal(refusal);
    else await search(problemOf(reading));
  } catch (error) {
    if (change === changes) showRefusal(faultOf(error));
  }
}

function draw(change: Change): void {
  const focused = document.activeElement;
  const section = focused?.closest("section");
  for (const table of Object.values(tables)) {
    if (change === "opened") table.reset();
    table.draw();
  }
  drawSettings();
  // The keyboard stays where it was, or near it if that control is gone or about to go.
  if (focused?.isConnected === false || focused?.closest(".question, .fault, .notes, #detail")) {
    (document.getElementById(focused.id) ?? section?.querySelector("h2"))?.focus({ preventScroll: true });
  }
}

function refresh(change: Change): void {
  const [own, stated] = [++changes, fileOf({ ...job(), name: "" })];
  clearNotice();
  // A new name or a settled question leaves the search and its plan alone.
  const kept = change !== "opened" && stated === lastRead && isUnderWay() ? reading : undefined;
  if (!kept) outdate();
  lastRead = stated;
  if (change !== "typed") draw(change);
  drawJobBar(change);
  summariseSettings();
  find("#example-mark").hidden = !isExample("items");
  if (kept) {
    showReading(kept);
    setQuestions(showQuestions(kept));
  }
  const next = (): void => {
    if (own === changes) void (kept ? showName() : readAndSolve(own));
  };
  if (change === "typed") setTimeout(next, TYPING_MILLISECONDS);
  else next();
}

listeners.onChange = refresh;
document.addEventListener("focusout", endTyping);
find("#limits").textContent = LIMITS;
void connect().then(migrate).then(resume);
