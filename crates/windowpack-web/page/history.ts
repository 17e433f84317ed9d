// Undo and redo. A step holds only the rows that changed, so a large job can have a long history.

import { isSame, TABLES } from "./job";
import type { Cells, Job, Message, TableName } from "./protocol";

const MAX_STEPS = 200;
/** The history is stored with each key that is typed, so its oldest steps go beyond so many rows. */
const MAX_ROWS = 45_000;

/** A file as it was opened. */
export interface Source {
  name: string;
  table: TableName;
  options: Record<string, string>;
  /** They are kept only while a remark offers to open the file in another way. */
  bytes?: Uint8Array;
  remarks: Message[];
}

/** All that an undo brings back. */
export interface Draft {
  job: Job;
  /** Where the tables came from. It is replaced and never changed, so steps can share it. */
  files: Partial<Record<TableName, Source>>;
  /** Whether the visitor has said that what is left of the example suits the job. */
  keepsExample: boolean;
}

/** The `rows` take the place of `count` rows from `at`. */
interface Splice {
  table: TableName;
  at: number;
  count: number;
  rows: Cells;
}

export interface Step extends Omit<Draft, "job"> {
  head: Pick<Job, "name" | "options" | "earlier">;
  splices: Splice[];
  /** The id of the field that was typed into. */
  field?: string | undefined;
}

const isSameRow = (left: string[] = [], right: string[] = []): boolean =>
  left.length === right.length && left.every((cell, at) => cell === right[at]);

function spliceBack(table: TableName, before: Cells, after: Cells): Splice[] {
  const shared = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shared && isSameRow(before[start], after[start])) start++;
  while (start + end < shared && isSameRow(before.at(-1 - end), after.at(-1 - end))) end++;
  const [count, rows] = [after.length - start - end, before.slice(start, before.length - end)];
  return count + rows.length > 0 ? [{ table, at: start, count, rows }] : [];
}

/** Runs an `action` on `draft`, and returns the step that takes it back, unless it changed nothing. */
export function record(draft: Draft, action: () => void): Step | undefined {
  const headOf = ({ name, options, earlier }: Job): Step["head"] => ({
    name,
    options: { ...options },
    earlier,
  });
  const [{ files, keepsExample }, head] = [draft, headOf(draft.job)];
  const before = TABLES.map((table) => [table, draft.job[table].map((row) => [...row])] as const);
  action();
  const splices = before.flatMap(([table, cells]) => spliceBack(table, cells, draft.job[table]));
  const isUnchanged =
    splices.length === 0 &&
    isSame(head, headOf(draft.job)) &&
    files === draft.files &&
    keepsExample === draft.keepsExample;
  return isUnchanged ? undefined : { head, splices, files, keepsExample };
}

export function take(draft: Draft, { head, splices, files, keepsExample }: Step): void {
  Object.assign(draft, { files, keepsExample });
  Object.assign(draft.job, { earlier: undefined }, head);
  for (const { table, at, count, rows } of splices) {
    draft.job[table] = [...draft.job[table].slice(0, at), ...rows, ...draft.job[table].slice(at + count)];
  }
}

export function push(steps: Step[], step: Step): void {
  steps.push(step);
  const rows = (): number =>
    steps.flatMap(({ splices }) => splices).reduce((sum, { rows }) => sum + rows.length, 0);
  while (steps.length > MAX_STEPS || (steps.length > 1 && rows() > MAX_ROWS)) steps.shift();
}
