// The job that is open. Every change goes into its history and is stored at once, so nothing is lost.

import { type Draft, push, record, type Step, take } from "./history";
import { begin, nameOfCopy } from "./job";
import type { Job, Task } from "./protocol";
import * as shelf from "./shelf";
import type { Kept, Work } from "./shelf";
import { FORMS, type Form, isTask } from "./tasks";

/** Typing leaves the controls as they are. Any other change draws them anew. */
export type Change = "typed" | "changed" | "opened";

/** What a tab had open. A job is stored from its first change, and until then its start says it all. */
interface Bookmark {
  id?: string | undefined;
  task: Task;
  start: "example" | "blank";
}

const BOOKMARK = "windowpack-open";
const DEFAULT_SECONDS = 30;

const newId = (): string => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

export function newWork(job: Job, more: Partial<Work> = {}): Work {
  const draft: Draft = { job, files: {}, keepsExample: false };
  return { ...draft, id: newId(), revision: 0, seconds: DEFAULT_SECONDS, past: [], future: [], ...more };
}

export let work = newWork(begin("cut", "example"));
/** Those of the open job, the latest first. */
export let plans: Kept[] = [];
/** The field that the last step was typed into, while the cursor is still there. */
let typingIn: string | undefined;

export const job = (): Job => work.job;
export const task = (): Task => (isTask(work.job.task) ? work.job.task : "cut");
export const form = (): Form => FORMS[task()];

export const listeners = {
  onChange: (change: Change): void => void change,
  onStore: (): void => undefined,
  onFork: (): void => undefined,
};

function mark(start: Bookmark["start"] = "example"): void {
  try {
    sessionStorage.setItem(BOOKMARK, JSON.stringify({ id: work.id, task: task(), start } satisfies Bookmark));
  } catch {
    // The browser forbids it, and a reload then opens the latest job.
  }
}

export async function store(own = work): Promise<void> {
  const { id } = own;
  // Two tabs changed one job at the same moment, so this version goes on as a job of its own.
  if ((await shelf.store(own)) === "outdated" && own.id === id) {
    [own.id, own.job.name] = [newId(), nameOfCopy(own.job.name)];
    if (own === work) open(own, plans);
    listeners.onFork();
    return store(own);
  }
  listeners.onStore();
}

export function open(next: Work, kept: Kept[] = [], start?: Bookmark["start"]): void {
  [work, plans, typingIn] = [next, kept, undefined];
  mark(start);
  listeners.onChange("opened");
}

/** Opens a job that is not in the storage, and puts it there with its plans. */
export function add(next: Work, kept: Kept[] = []): void {
  open(next, kept);
  void store();
  if (kept.length > 0) void shelf.storePlans(next.id, kept);
}

export function openNew(task: Task, start: Bookmark["start"]): void {
  open(newWork(begin(task, start)), [], start);
}

/** Opens the job that has this id, or else a new one. */
export async function reopen({ id = "", task, start }: Bookmark): Promise<void> {
  const found = await shelf.load(id);
  if (found) open(...found);
  else openNew(task, start);
}

/** Opens what this tab had open, or else the job that was changed last. */
export async function resume(): Promise<void> {
  let bookmark: Bookmark | null = null;
  try {
    bookmark = JSON.parse(sessionStorage.getItem(BOOKMARK) ?? "null") as Bookmark | null;
  } catch {
    // The browser forbids it.
  }
  await reopen(bookmark ?? { id: (await shelf.list())[0]?.id, task: "cut", start: "example" });
}

/** Takes over what another tab has made of the open job. */
export async function catchUp(): Promise<void> {
  const [found, kept = []] = (await shelf.load(work.id)) ?? [];
  if (found?.id !== work.id || found.revision <= work.revision) return;
  [work, plans, typingIn] = [found, kept, undefined];
  listeners.onChange("changed");
}

/** Changes the job. The keys that are typed into one `field` are one step of the history. */
export function edit(action: (job: Job) => void, field?: string): void {
  const step = record(work, () => action(work.job));
  if (step) {
    if (!field || field !== typingIn) push(work.past, { ...step, field });
    [work.future, typingIn] = [[], field];
    void store();
  }
  listeners.onChange(field ? "typed" : "changed");
}

export function endTyping(): void {
  typingIn = undefined;
}

/** Takes a step into the past or into the future, and returns it. */
export function travel(to: "past" | "future"): Step | undefined {
  const step = work[to].pop();
  if (!step) return undefined;
  const back = record(work, () => take(work, step));
  if (back) push(work[to === "past" ? "future" : "past"], { ...back, field: step.field });
  endTyping();
  void store();
  listeners.onChange("changed");
  return step;
}
