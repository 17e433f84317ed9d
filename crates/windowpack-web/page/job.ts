// A job as a value: its tables, its file, and the forms that earlier versions gave it.

import type { Cells, Job, TableName, Task } from "./protocol";
import { FORMS } from "./tasks";

export const TABLES: TableName[] = ["items", "stock", "workers"];
const WORKERS = FORMS.split.blank.workers;

/** These options are about one table's content, and go when it is replaced. */
const OF_CONTENT =
  /-columns?$|^(where|total-rows|skip-lines|headings|uncounted|unpriced|decimal-mark|size-unit|max-labels|max-per-label)$/;
const OF_STOCK = /^(stock-|uncounted$|unpriced$)/;

export const isSame = (left: unknown, right: unknown): boolean =>
  JSON.stringify(left) === JSON.stringify(right);
export const isBlank = (cells: Cells): boolean =>
  cells.every((row, at) => at === 0 || row.every((cell) => cell.trim() === ""));

export const begin = (task: Task, start: "example" | "blank"): Job =>
  structuredClone({ windowpack_job: 1, task, ...FORMS[task][start] });

export const nameOfCopy = (name: string): string => `${name} (copy)`.trim();

export function setOption(options: Job["options"], name: string, value: string): void {
  if (value === "") delete options[name];
  else options[name] = value;
}

export function forgetTicks(job: Job): void {
  delete job.earlier;
  delete job.options.frozen;
}

export function forgetContent(options: Record<string, string>, table: TableName): void {
  if (table === "workers") return;
  const isOwn = (name: string): boolean =>
    OF_CONTENT.test(name.replace(/^stock-/, "")) && OF_STOCK.test(name) === (table === "stock");
  Object.keys(options)
    .filter(isOwn)
    .forEach((name) => delete options[name]);
}

/** Gives a job of version 1 its table of workers. There the speeds were an option, and the pins counted from 0. */
export function upgraded(found: Omit<Job, "workers"> & { workers?: Cells }): Job {
  const job = {
    ...found,
    workers: found.workers ?? [],
    items: found.items.length > 0 ? found.items : [[""]],
  };
  if (job.task !== "split" || job.workers.length > 0) return job;
  const { speeds, workers, "pin-column": pins = "", ...options } = job.options;
  const [names = [], rates = []] = [workers?.split(","), speeds?.split(/[,;]/)];
  const rows = Array.from({ length: Math.max(names.length, rates.length) }, (_, at) => [
    names[at]?.trim() ?? `Worker ${at + 1}`,
    rates[at]?.trim() ?? "",
  ]);
  const named = job.items[0]?.findIndex((header) => header.trim().toLowerCase() === pins.toLowerCase()) ?? -1;
  const column = pins && named >= 0 ? named : Number(pins) - 1;
  const renamed = (cell: string, at: number): string =>
    at === column && !workers && /^\s*\d+([.,]0*)?\s*$/.test(cell) ? `Worker ${parseInt(cell) + 1}` : cell;
  setOption(options, "pin-column", pins);
  const items = job.items.map((row, at) => (at === 0 ? row : row.map(renamed)));
  return { ...job, options, items, workers: [...structuredClone(WORKERS), ...rows] };
}

/** The job's file, in the lowest version that holds it and with a line for each row. */
export function fileOf({ name, task, options, stock, workers, items, earlier }: Job): string {
  const version = earlier ? 3 : workers.length > 0 ? 2 : 1;
  const head = JSON.stringify({ windowpack_job: version, task, name, options, earlier }, null, 2);
  const tables = Object.entries({ stock, ...(workers.length > 0 && { workers }), items }).map(
    ([key, cells]) => `  "${key}": [${cells.map((row) => `\n    ${JSON.stringify(row)}`).join(",")}\n  ]`,
  );
  return `${[head.slice(0, -2), ...tables].join(",\n")}\n}\n`;
}

/** A short name for a long value, by the hash FNV-1a. */
export function digest(value: unknown): string {
  const text = JSON.stringify(value);
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return `${text.length}-${hash >>> 0}`;
}
