// The visitor's jobs, one for each task. Every change is stored at once, so a reload loses nothing.

import { migrate } from "./migration";
import type { Job, Message, Stored, TableName, Task } from "./protocol";
import { example, FORMS, type Form, isTask } from "./tasks";

/** A file as it was opened. */
export interface Source {
  name: string;
  table: TableName;
  options: Record<string, string>;
  /** In base 64. It is kept only while a remark offers to open it in another way. */
  bytes: string;
}

export interface Work {
  job: Job;
  file?: Source & { remarks: Message[] };
  /** A plan that solving again would not repeat, or not soon. */
  stored?: Stored;
}

interface State {
  task: Task;
  seconds: number;
  works: Record<Task, Work>;
}

/** Typing leaves the controls as they are. Any other change draws them anew. */
export type Change = "typed" | "changed";

const KEY = "windowpack-2";
const EARLIER_KEY = "windowpack-1";
const DEFAULT_SECONDS = 30;
/** Each tab keeps its own jobs over a reload, and a new tab starts with the last that were changed. */
const STORAGES = ["sessionStorage", "localStorage"] as const;

export const fresh = (job: Job): Work => ({ job });

function load(): State {
  for (const storage of STORAGES) {
    try {
      const text = window[storage].getItem(KEY);
      const found = JSON.parse(text ?? window[storage].getItem(EARLIER_KEY) ?? "") as State;
      if (text === null) Object.values(found.works).forEach(migrate);
      if (isTask(found.task) && Object.keys(FORMS).every((it) => found.works[it as Task].job.items[0]))
        return found;
    } catch {
      // It is empty, or the browser forbids it.
    }
  }
  const works = { cut: fresh(example("cut")), load: fresh(example("load")), split: fresh(example("split")) };
  return { task: "cut", seconds: DEFAULT_SECONDS, works };
}

export const state = load();
export const work = (): Work => state.works[state.task];
export const job = (): Job => work().job;
export const form = (): Form => FORMS[state.task];

export const listeners = {
  onChange: (change: Change): void => void change,
  onSave: (isKept: boolean): void => void isKept,
};

export function save(): void {
  const store = (storage: (typeof STORAGES)[number], text: string): boolean => {
    try {
      // An older job must not come back if this one is too large.
      [KEY, EARLIER_KEY].forEach((it) => window[storage].removeItem(it));
      window[storage].setItem(KEY, text);
      return true;
    } catch {
      return false;
    }
  };
  // Where room is short, the jobs alone may still fit.
  const bare = (): string =>
    JSON.stringify(state, (key, it: unknown) => (["stored", "file"].includes(key) ? undefined : it));
  const whole = JSON.stringify(state);
  listeners.onSave(STORAGES.map((it) => store(it, whole) || store(it, bare())).includes(true));
}

export function announce(change: Change): void {
  save();
  listeners.onChange(change);
}

/** Changes the job, which outdates its plan. */
export function edit(action: (job: Job) => void, change: Change = "changed"): void {
  action(job());
  delete work().stored;
  announce(change);
}

export function setOption(options: Record<string, string>, name: string, value: string): void {
  if (value === "") delete options[name];
  else options[name] = value;
}

/** Returns what brings the present state back. */
export function checkpoint(): () => void {
  const before = structuredClone(state);
  return () => {
    Object.assign(state, before);
    announce("changed");
  };
}

export function isExample(table: TableName): boolean {
  return JSON.stringify(job()[table]) === JSON.stringify(form().example[table]);
}

export function isBlank(table: TableName): boolean {
  return job()[table].every((cells, row) => row === 0 || cells.every((it) => it.trim() === ""));
}

/** The job as its file, with a line for each row. */
export function jobText(): string {
  const { stock, items, ...rest } = job();
  const rows = (cells: string[][]): string =>
    `[${cells.map((row) => `\n    ${JSON.stringify(row)}`).join(",")}\n  ]`;
  return `${JSON.stringify(rest, null, 2).slice(0, -2)},\n  "stock": ${rows(stock)},\n  "items": ${rows(items)}\n}\n`;
}
