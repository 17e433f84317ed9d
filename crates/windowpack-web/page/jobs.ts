// The controls above the tables: the kind of job, its name, its history, and the list of all jobs.

import { button, counted, element, fill, find } from "./dom";
import { isBlank, nameOfCopy, TABLES } from "./job";
import { notify } from "./notice";
import { outdate } from "./plan";
import type { Task } from "./protocol";
import { tables } from "./reading";
import * as shelf from "./shelf";
import {
  add,
  catchUp,
  type Change,
  edit,
  job,
  listeners,
  newWork,
  openNew,
  reopen,
  task,
  travel,
  work,
} from "./state";
import { FORMS, isTask } from "./tasks";

const nameField = find<HTMLInputElement>("#job-name");
const list = find<HTMLDetailsElement>("#jobs");
/** The job of each kind that this tab showed last. */
const lastShown: Partial<Record<Task, string>> = {};

export const titleOf = (name: string): string => (name.trim() ? `“${name}”` : "the job without a name");

export async function goTo(id: string | undefined, kind = task()): Promise<void> {
  outdate();
  await reopen({ id, task: kind, start: "example" });
}

async function copy(id: string): Promise<void> {
  outdate();
  const [{ job, files, keepsExample, seconds }, kept] = (await shelf.load(id)) ?? [work, []];
  const own = structuredClone({ ...job, name: nameOfCopy(job.name) });
  add(newWork(own, { files, keepsExample, seconds }), kept);
  nameField.select();
}

async function remove(id: string): Promise<void> {
  const [removed, kept] = (await shelf.load(id)) ?? [];
  if (!removed) return;
  await shelf.remove(id);
  if (id === work.id) openNew(task(), "blank");
  await drawList();
  const restore = (): void => add(removed, kept);
  notify(
    "done",
    `Deleted ${titleOf(removed.job.name)}. `,
    button("Bring it back", restore, { class: "inline" }),
  );
  find("#notice button").focus();
}

function line({ id, name, task, rows, changed }: shelf.Entry): HTMLElement {
  const title = name.trim() || "Without a name";
  const when = new Date(changed).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const action = (label: string, act: typeof copy): HTMLElement =>
    button(label, () => void act(id), {
      id: `${label}-${id}`,
      class: "inline",
      "aria-label": `${label} ${title}`,
    });
  return element(
    "li",
    id === work.id ? { "aria-current": "true" } : {},
    button(title, () => void goTo(id), { id: `open-${id}`, class: "open-job" }),
    element("small", {}, `${isTask(task) ? FORMS[task].name : ""}, ${counted(rows, "row")}, ${when}`),
    action("Copy", copy),
    action("Delete", remove),
  );
}

async function drawList(): Promise<void> {
  const entries = await shelf.list();
  const focused = list.contains(document.activeElement) ? document.activeElement?.id : undefined;

  find("summary small", list).textContent =
    entries.length > 0 ? `${entries.length} in this browser` : "None yet";
  // Writing a date loads the locale, which would delay the opening of the page.
  fill(find("ul", list), ...(list.open ? entries.map(line) : []));
  if (focused) document.getElementById(focused)?.focus();
  find("#unsaved").hidden = shelf.unsaved.size === 0;
}

export function drawJobBar(change: Change): void {
  find<HTMLInputElement>(`[name=task][value=${task()}]`).checked = true;
  if (nameField.value !== job().name) nameField.value = job().name;
  find("#undo").ariaDisabled = String(work.past.length === 0);
  find("#redo").ariaDisabled = String(work.future.length === 0);
  if (change === "opened") void drawList();
  lastShown[task()] = work.id;
}

/** Undoes or redoes a step, and shows where that was. */
function step(to: "past" | "future", hasKeyboard: boolean): void {
  const { splices: [splice] = [], field } = travel(to) ?? {};
  if (splice) tables[splice.table].turnTo(splice.at);
  if (field && hasKeyboard) document.getElementById(field)?.focus();
}

async function choose(kind: Task): Promise<void> {
  if (work.revision === 0 && TABLES.every((table) => isBlank(job()[table]))) return openNew(kind, "blank");
  outdate();
  const entries = (await shelf.list()).filter((entry) => entry.task === kind);
  await goTo((entries.find(({ id }) => id === lastShown[kind]) ?? entries[0])?.id, kind);
}

listeners.onStore = () => void drawList();
listeners.onFork = () =>
  notify("question", "Another tab changed this job at the same time, so your version is now a copy.");
shelf.tabs.onmessage = ({ data: id }: MessageEvent<string>) => {
  if (id === work.id) void catchUp();
  void drawList();
};
// A browser may freeze a tab that is out of view.
document.addEventListener("visibilitychange", () => void catchUp());
addEventListener("beforeunload", (event) => shelf.unsaved.size > 0 && event.preventDefault());

list.addEventListener("toggle", () => void drawList());
find("#tasks").addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && isTask(target.value)) void choose(target.value);
});
nameField.addEventListener("input", () => edit((own) => (own.name = nameField.value), nameField.id));
find("#example").addEventListener("click", () => openNew(task(), "example"));
find("#new-job").addEventListener("click", () => {
  openNew(task(), "blank");
  nameField.focus();
});
find("#undo").addEventListener("click", () => step("past", false));
find("#redo").addEventListener("click", () => step("future", false));
document.addEventListener("keydown", (event) => {
  const { ctrlKey, metaKey, altKey, shiftKey, target } = event;
  // On a keyboard without Latin letters, the place of the key counts.
  const key = /^[a-z]$/i.test(event.key)
    ? event.key.toLowerCase()
    : event.code.replace("Key", "").toLowerCase();
  const isSearch = target instanceof HTMLInputElement && target.type === "search";
  if (!(ctrlKey || metaKey) || altKey || isSearch || !["z", "y"].includes(key)) return;
  event.preventDefault();
  step(key === "z" && !shiftKey ? "past" : "future", true);
});
