// Files on their way into the tables. One with items makes a new job, and one with a stock serves the open job.

import { button, counted, element, find } from "./dom";
import { faultOf, reader, Refusal } from "./engine";
import { isExample } from "./example";
import type { Source } from "./history";
import { begin, forgetContent, forgetTicks, isBlank, isSame, upgraded } from "./job";
import { goTo, titleOf } from "./jobs";
import { MAX_ROWS, refuseBytes, refuseTables } from "./limits";
import { notify, replace } from "./notice";
import { type Cells, type Fault, type Fix, fault, type Opened, type TableName, type Task } from "./protocol";
import type { Work } from "./shelf";
import { add, job, newWork, task, work } from "./state";
import { FORMS, isTask } from "./tasks";
import { type Actions, choosers, worded, wordedFault } from "./wording";

export const PASTED = "the pasted text";

export function refuseIf(fault: Fault | undefined): void {
  if (fault) throw new Refusal(fault);
}

function withFix(source: Source, { edits }: Fix): Source {
  const changes = edits.flatMap((it) => ("set" in it ? [[it.set.setting, it.set.value] as const] : []));
  return { ...source, options: { ...source.options, ...Object.fromEntries(changes) } };
}

export function tellFault(name: string, error: unknown, source?: Source): void {
  const found = faultOf(error);
  const { code, at, text, fixes = [] } = found;
  const actions = source && { apply: (fix: Fix) => void openBytes(withFix(source, fix)) };
  if (actions && code === "no-header" && source.table === "items") {
    // Columns of numbers without a header are the usual paste, so each reading of them is one click.
    const row = text.flatMap((span) => ("quoted" in span ? span.quoted : [])).join("");
    const question = `There is no header in ${name}. What do the numbers in “${row}” mean?`;
    notify("question", question, element("br"), ...choosers(fixes, actions));
    return find("#notice button").focus();
  }
  const message =
    actions && code === "which-sheet"
      ? [...worded(text, actions), " Choose", ...choosers(fixes, actions), ". "]
      : wordedFault(found, actions);
  notify(
    "fault",
    `Could not open ${name}${at?.line ? `, at line ${at.line}` : ""}. `,
    ...message,
    "Nothing was changed.",
  );
}

async function read({ bytes = new Uint8Array(), name, options, table }: Source): Promise<Opened> {
  const opened = await reader.call("open", bytes, name, JSON.stringify(options), table === "stock", MAX_ROWS);
  refuseIf(refuseTables(opened.job));
  return opened;
}

const statesWorkers = ({ options }: Opened["job"]): boolean => "bin-count" in options || "speeds" in options;
const tableOf = ({ job }: Opened): TableName => (job.items.length > 0 ? "items" : "stock");

/** Puts a file's table into a job, whose other tables stay. */
function fillIn(own: Work, opened: Opened, source: Source, cells = opened.job[tableOf(opened)]): void {
  const [table, remarks] = [tableOf(opened), opened.diagnostics];
  const { bytes, ...bare } = source;
  const mayReopen = bytes && remarks.some((remark) => remark.fixes.length > 0);
  Object.assign(own.job.options, opened.job.options);
  own.job[table] = cells;
  own.files = { ...own.files, [table]: { ...bare, ...(mayReopen && { bytes }), remarks } };
}

/** The kind of job that a file is for. Any one kind of size can be split, and a stock that awaits items gets them. */
function taskFor({ job: found, isSaved, resources }: Opened, isWhole: boolean): Task {
  const isMeant = task() === "split" ? resources.length <= 1 : isBlank(job().items) && !isBlank(job().stock);
  const kind = isTask(found.task) && (isWhole || !isMeant) ? found.task : task();
  const lacksWorkers = !isSaved && found.stock.length > 0 && !statesWorkers(found);
  if (kind !== "split" || !lacksWorkers) return kind;
  return found.task || resources.length > 0 ? "load" : "cut";
}

/** The job that a file's items go into: one with the stock and the options of the open job, or of an example. */
function setUp(kind: Task, { job: found, resources }: Opened): Work {
  const isOwn = kind === task();
  const { files, keepsExample, seconds } = work;
  const own = isOwn
    ? newWork(structuredClone({ ...job(), items: [] }), { files, keepsExample, seconds })
    : newWork(begin(kind, "example"));
  forgetTicks(own.job);
  // The example's vehicles are no use for other resources, so the visitor gets an empty table for those.
  const hasOthers = found.task === "load" && !["weight", "volume"].some((it) => resources.includes(it));
  if (
    kind === "load" &&
    hasOthers &&
    (isSame(own.job.stock, FORMS.load.example.stock) || isBlank(own.job.stock))
  )
    own.job.stock = [[...(resources.length > 1 ? resources : ["Capacity"]), "Price", "Available"]];
  return own;
}

function openAsNew(own: Work, done: string): void {
  const { id, revision, job: earlier } = work;
  add(own);
  const back = button(`Back to ${titleOf(earlier.name)}`, () => void goTo(id), { class: "inline" });
  notify("done", `${done} `, revision > 0 && back);
}

function take(opened: Opened, source: Source): void {
  const [{ job: found, isSaved }, table] = [opened, tableOf(opened)];
  const isWhole = isSaved || statesWorkers(found) || (table === "items" && found.stock.length > 0);
  const kind = taskFor(opened, isWhole);
  const name = isSaved ? found.name : source.name === PASTED ? "" : source.name.replace(/\.\w+$/, "");
  const rows = (cells: Cells, what: string): string[] =>
    cells.length > 0 ? [counted(cells.length - 1, "row") + what] : [];
  const extent = `with ${[...rows(found.items, ""), ...rows(found.stock, " of stock")].join(" and ")}.`;
  const asNew = `Opened ${source.name} as a new job, ${extent}`;
  const put = (own: Work): void => {
    forgetContent(own.job.options, table);
    fillIn(own, opened, source);
  };
  if (isWhole) {
    const wanted = isSaved ? undefined : job().options["few-patterns"];
    const options = { ...(wanted && kind === task() && { "few-patterns": wanted }), ...found.options };
    const own = newWork({ ...found, name, task: kind, options });
    if (!isSaved) fillIn(own, opened, source);
    own.job = upgraded(own.job);
    openAsNew(own, asNew);
  } else if (
    kind === task() &&
    (table === "stock" || source.name === PASTED || (isBlank(job().items) && work.revision > 0))
  ) {
    replace(`Opened ${source.name}, ${extent}`, () => {
      if (table === "items" && (isExample("items") || !job().name)) job().name = name;
      put(work);
    });
  } else {
    const own = table === "items" ? setUp(kind, opened) : newWork(begin(kind, "blank"));
    const isLent = kind === task() && work.revision > 0;
    put(own);
    own.job.name = name;
    openAsNew(own, isLent ? `${asNew} The rest is copied from ${titleOf(job().name)}.` : asNew);
  }
}

export async function openBytes(source: Source): Promise<void> {
  try {
    take(await read(source), source);
  } catch (error) {
    tellFault(source.name, error, source);
  }
}

/** The table that a file's `earlier` reading has been `edited` into, with the texts of its `later` reading. */
function carryEdits(edited: Cells, earlier: Cells, later: Cells): Cells {
  const rows = new Map(earlier.map((row, at) => [JSON.stringify(row), later[at] ?? row]));
  const cells = new Map<string, string>();
  earlier.forEach((row, at) =>
    row.forEach((text, column) => {
      const [key, now] = [`${column} ${text}`, later[at]?.[column] ?? text];
      // A text that has become two stays as it is.
      cells.set(key, (cells.get(key) ?? now) === now ? now : text);
    }),
  );
  return edited.map((row) => [
    ...(rows.get(JSON.stringify(row)) ?? row.map((text, column) => cells.get(`${column} ${text}`) ?? text)),
  ]);
}

/** Reads a table's file again in another way. Where the edits since have no place in that, it becomes a new job. */
async function reread(source: Source, next: Source): Promise<void> {
  try {
    const [{ id }, earlier, later] = [work, await read(source), await read(next)];
    const table = tableOf(later);
    const [now, before, after] = [job()[table], earlier.job[table], later.job[table]];
    if (id !== work.id) return;
    if (before.length !== after.length && !isSame(now, before)) return take(later, next);
    const cells = isSame(now, before) ? after : carryEdits(now, before, after);
    replace(`Read ${source.name} again${cells === after ? "" : ", and kept your edits"}.`, () => {
      Object.keys(earlier.job.options).forEach(
        (name) => name in later.job.options || delete job().options[name],
      );
      const options = Object.entries(later.job.options).filter(
        ([name, value]) => earlier.job.options[name] !== value,
      );
      fillIn(work, { ...later, job: { ...later.job, options: Object.fromEntries(options) } }, next, cells);
    });
  } catch (error) {
    tellFault(source.name, error);
  }
}

/** A fix in a remark about a file reads that file again, with the settings that it changes. */
export const rereading = (source: Source): Actions => ({
  apply: (fix) => void reread(source, withFix(source, fix)),
});

export async function openFiles(files: File[], table: TableName): Promise<void> {
  const [file, second] = files;
  if (!file) return;
  try {
    refuseIf(second && fault("the page opens one file at a time"));
    refuseIf(refuseBytes(file.size));
    await openBytes({
      name: file.name,
      table,
      options: {},
      bytes: new Uint8Array(await file.arrayBuffer()),
      remarks: [],
    });
  } catch (error) {
    tellFault(
      file.name,
      error instanceof DOMException ? new Refusal(fault("it is a folder, or cannot be read")) : error,
    );
  }
}
