// The page's loop: a change is stored, read, shown as understood, and solved.

import { button, find } from "./dom";
import { faultOf, reader } from "./engine";
import { LIMITS, refusePieces } from "./limits";
import { clearNotice, replace } from "./notice";
import { forgetContent, openFiles, paste } from "./opening";
import { outdate, search, showNoPlan, showRefusal } from "./plan";
import type { TableName } from "./protocol";
import { byTable, showReading, tables } from "./reading";
import { drawSettings, summariseSettings } from "./settings";
import {
  announce,
  type Change,
  form,
  fresh,
  isBlank,
  isExample,
  job,
  jobText,
  listeners,
  state,
} from "./state";
import { placeOf } from "./table";
import { example, isTask } from "./tasks";

/** Shorter than a pause between words, and longer than one between keys. */
const TYPING_MILLISECONDS = 150;

const nameField = find<HTMLInputElement>("#job-name");
const picker = find<HTMLInputElement>("#picker");
let changes = 0;

async function readAndSolve(change: number): Promise<void> {
  if (change !== changes) return;
  try {
    const reading = byTable(await reader.call("read", jobText()));
    if (change !== changes) return;
    const { table, setting } = reading.fault?.at ?? {};
    if (isBlank("items") && table === "items" && !setting) reading.fault = undefined;
    const toFault = showReading(reading);
    const refusal = refusePieces(reading.pieces);
    if (toFault) {
      const detail = "Something in the job needs correcting.";
      showNoPlan(
        { kind: "fault", headline: "No plan yet", detail },
        button("Show me", toFault, { class: "inline" }),
      );
    } else if (isBlank("items")) {
      showNoPlan({
        kind: "waiting",
        headline: "No plan yet",
        detail: "Type into the table, paste from a spreadsheet, or open a file.",
      });
    } else if (refusal) {
      showRefusal(refusal);
    } else {
      await search();
    }
  } catch (error) {
    if (change === changes) showRefusal(faultOf(error));
  }
}

function draw(): void {
  const focused = document.activeElement;
  const section = focused?.closest("section");
  find<HTMLInputElement>(`[name=task][value=${state.task}]`).checked = true;
  nameField.value = job().name;
  Object.values(tables).forEach((it) => it.draw());
  drawSettings();
  // The keyboard stays where it was, or near it if that control is gone or about to go.
  if (focused?.isConnected === false || focused?.closest(".question, .fault, .notes, #detail")) {
    (document.getElementById(focused.id) ?? section?.querySelector("h2"))?.focus({ preventScroll: true });
  }
}

function refresh(change: Change): void {
  const own = ++changes;
  clearNotice();
  outdate();
  if (change === "changed") draw();
  summariseSettings();
  find("#example-mark").hidden = !isExample("items");
  if (change === "typed") setTimeout(() => void readAndSolve(own), TYPING_MILLISECONDS);
  else void readAndSolve(own);
}

const tableAt = (target: EventTarget | null): TableName =>
  target instanceof Element && target.closest("#stock") ? "stock" : "items";

listeners.onChange = refresh;
listeners.onSave = (isKept) => (find("#unsaved").hidden = isKept);
find("#limits").textContent = LIMITS;

find("#tasks").addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && isTask(target.value)) state.task = target.value;
  announce("changed");
});
nameField.addEventListener("input", () => {
  job().name = nameField.value;
  announce("typed");
});
find("#example").addEventListener("click", () => {
  replace("This is the example.", () => (state.works[state.task] = fresh(example(state.task))));
});

for (const { name, section } of Object.values(tables)) {
  find(".open", section).addEventListener("click", () => {
    [picker.dataset.table, picker.value] = [name, ""];
    picker.click();
  });
  find(".clear", section).addEventListener("click", () => {
    replace("Cleared the table.", () => {
      const own = job();
      own[name] = structuredClone(form().example[name].slice(0, 1));
      forgetContent(own.options, name);
      if (name === "items") own.name = "";
      state.works[state.task] = fresh(own);
    });
    tables[name].focus({ row: 1, column: 0 });
  });
}
picker.addEventListener("change", () => {
  void openFiles([...(picker.files ?? [])], picker.dataset.table === "stock" ? "stock" : "items");
});

document.addEventListener("paste", (event) => {
  const { target, clipboardData } = event;
  const [text, at, table] = [clipboardData?.getData("text/plain") ?? "", placeOf(target), tableAt(target)];
  const isField = target instanceof HTMLInputElement && target.type === "text";
  if (text === "") {
    void openFiles([...(clipboardData?.files ?? [])], table);
  } else if (!isField || (at && /[\t\r\n]/.test(text.replace(/\r?\n$/, "")))) {
    event.preventDefault();
    const role = at && find<HTMLSelectElement>(`#${table}-role-${at.column}`).value;
    void paste(text, table, at, role);
  }
});

function markTarget(table: TableName | undefined): void {
  Object.values(tables).forEach((it) => it.section.classList.toggle("target", it.name === table));
}

document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  markTarget(tableAt(event.target));
});
document.addEventListener("dragleave", () => markTarget(undefined));
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  markTarget(undefined);
  void openFiles([...event.dataTransfer.files], tableAt(event.target));
});

refresh("changed");
