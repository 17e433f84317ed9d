// Files and pasted text, on their way into the tables.

import { counted, element, find } from "./dom";
import { faultOf, reader, Refusal, toBytes } from "./engine";
import { MAX_ROWS, refuseBytes, refuseTables, width } from "./limits";
import { notify, replace } from "./notice";
import { type Cells, type Fault, fault, type Opened, type TableName, type Task } from "./protocol";
import { form, fresh, isBlank, isExample, job, type Source, state, work } from "./state";
import { type Place, setCell } from "./table";
import { example, isTask } from "./tasks";
import { type Actions, choosers, worded, wordedFault } from "./wording";

const PASTED = "the pasted text";
/** These options are about one table's content, and go when it is replaced. */
const OF_CONTENT =
  /-columns?$|^(where|total-rows|skip-lines|headings|uncounted|unpriced|decimal-mark|size-unit)$/;
const OF_STOCK = /^(stock-|uncounted$|unpriced$)/;

function toBase64(bytes: Uint8Array): string {
  const chunk = 1 << 15;
  const parts = Array.from({ length: Math.ceil(bytes.length / chunk) }, (_, at) =>
    bytes.subarray(at * chunk, (at + 1) * chunk),
  );
  return btoa(parts.map((it) => String.fromCharCode(...it)).join(""));
}

function refuseIf(fault: Fault | undefined): void {
  if (fault) throw new Refusal(fault);
}

/** A fix in a message about a file opens that file again, with the settings that it changes. */
export const reopening = ({ name, table, options, bytes }: Source): Actions => ({
  apply({ edits }) {
    const changes = edits.flatMap((it) => ("set" in it ? [[it.set.setting, it.set.value] as const] : []));
    void openBytes(toBytes(bytes), name, table, { ...options, ...Object.fromEntries(changes) });
  },
});

function tellFault(name: string, error: unknown, source?: Source): void {
  const found = faultOf(error);
  const { code, at, text, fixes = [] } = found;
  const actions = source && reopening(source);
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

export function forgetContent(options: Record<string, string>, table: TableName): void {
  const isOwn = (name: string): boolean =>
    OF_CONTENT.test(name.replace(/^stock-/, "")) && OF_STOCK.test(name) === (table === "stock");
  Object.keys(options)
    .filter(isOwn)
    .forEach((name) => delete options[name]);
}

/** A file that states its bins is a whole job. Any other fills one table, and the rest stays. */
function take({ job: opened, isSaved, resources }: Opened): void {
  const statesCount = ["bin-count", "speeds"].some((it) => it in opened.options);
  const table = opened.items.length > 0 ? "items" : "stock";
  const isWhole = isSaved || statesCount || (table === "items" && opened.stock.length > 0);
  // A visitor who has set a task up means the file for that one. Sizes of any one kind can be split.
  const isSetUp =
    (state.task === "split" && resources.length <= 1) ||
    !isExample("stock") ||
    JSON.stringify(job().options) !== JSON.stringify(form().example.options);
  let task: Task = isTask(opened.task) && (isWhole || !isSetUp) ? opened.task : state.task;
  if (task === "split" && !statesCount && opened.stock.length > 0)
    task = isTask(opened.task) ? "load" : "cut";
  state.task = task;

  if (isWhole) {
    const wanted = isSaved ? undefined : job().options["few-patterns"];
    const options = { ...(wanted && { "few-patterns": wanted }), ...opened.options };
    state.works[task] = fresh({
      ...opened,
      task,
      options,
      items: opened.items.length > 0 ? opened.items : [[""]],
    });
    return;
  }
  const own = job();
  forgetContent(own.options, table);
  Object.assign(own.options, opened.options);
  own[table] = opened[table];
  if (table === "items") own.name = opened.name;
  // The example's vehicles are no use for other resources, so the visitor gets an empty table for those.
  const hasOthers = opened.task === "load" && !["weight", "volume"].some((it) => resources.includes(it));
  if (task === "load" && isExample("stock") && hasOthers) {
    own.stock = [[...(resources.length > 1 ? resources : ["Capacity"]), "Price", "Available"]];
  }
  state.works[task] = fresh(own);
}

async function openBytes(
  bytes: Uint8Array,
  name: string,
  table: TableName,
  options: Record<string, string>,
): Promise<void> {
  const source = (): Source => ({ name, table, options, bytes: toBase64(bytes) });
  try {
    const opened: Opened = await reader.call(
      "open",
      bytes,
      name,
      JSON.stringify(options),
      table === "stock",
      MAX_ROWS,
    );
    const { job: found, diagnostics: remarks, isSaved } = opened;
    refuseIf(refuseTables(found));
    if (!isSaved) found.name = name === PASTED ? "" : name.replace(/\.\w+$/, "");
    const rows = (cells: Cells, what: string): string[] =>
      cells.length > 0 ? [counted(cells.length - 1, "row") + what] : [];
    replace(
      `Opened ${name}, with ${[...rows(found.items, ""), ...rows(found.stock, " of stock")].join(" and ")}.`,
      () => {
        take(opened);
        const mayReopen = remarks.some((it) => it.fixes.length > 0);
        work().file = { ...(mayReopen ? source() : { name, table, options, bytes: "" }), remarks };
      },
    );
  } catch (error) {
    tellFault(name, error, source());
  }
}

export async function openFiles(files: File[], table: TableName): Promise<void> {
  const [file, second] = files;
  if (!file) return;
  try {
    refuseIf(second && fault("the page opens one file at a time"));
    refuseIf(refuseBytes(file.size));
    await openBytes(new Uint8Array(await file.arrayBuffer()), file.name, table, {});
  } catch (error) {
    tellFault(
      file.name,
      error instanceof DOMException ? new Refusal(fault("it is a folder, or cannot be read")) : error,
    );
  }
}

function pasteCells(cells: Cells, table: TableName, at: Place): void {
  // What is pasted at the top of the example replaces it, or its other rows would be cut too.
  const isFirst = isExample(table) && at.row <= 1;
  const own = structuredClone(isFirst ? job()[table].slice(0, 1) : job()[table]);
  refuseIf(refuseTables({ ...job(), [table]: cells }));
  cells.forEach((row, down) => {
    for (let across = 0; across < width(cells); across++) {
      setCell(own, { row: at.row + down, column: at.column + across }, row[across] ?? "");
    }
  });
  const header = own[0] ?? [];
  while (header.length < at.column + width(cells)) header.push("");
  refuseIf(refuseTables({ ...job(), [table]: own }));
  replace(`Pasted ${counted(cells.length, "row")}${isFirst ? " in place of the example’s" : ""}.`, () => {
    job()[table] = own;
    if (isFirst && table === "items" && job().name === example(state.task).name) job().name = "";
  });
}

/** A whole table replaces the one that is there. Other cells go where the cursor is, as in a spreadsheet. */
export async function paste(
  text: string,
  table: TableName,
  at: Place | undefined,
  role: string | undefined,
): Promise<void> {
  try {
    refuseIf(refuseBytes(text.length));
    const { cells, isWholeTable } = await reader.call("split", text, table === "stock");
    // A column with its header, or of materials such as "45 x 95", looks like a table of its own.
    const isAtLabels = role === "group" || (role === "name" && at?.column !== 0);
    const isColumn = at && ((at.row === 0 && at.column > 0) || (isAtLabels && width(cells) === 1));
    // People start at the first cell, even if that is for a name and they have only sizes and counts.
    const isAtStart = at?.column === 0 && at.row <= 1 && (isExample(table) || isBlank(table));
    const lacksNames = role === "name" && width(cells) <= 2 && cells.every(([it = "0"]) => /^\d/.test(it));
    if (at && (!isWholeTable || isColumn) && !(isAtStart && lacksNames)) {
      const lacksHeader = at.row === 0 && !isWholeTable && cells[0]?.some((it) => /^\d/.test(it));
      pasteCells(cells, table, lacksHeader ? { ...at, row: 1 } : at);
    } else {
      await openBytes(new TextEncoder().encode(text), PASTED, table, {});
    }
  } catch (error) {
    tellFault(PASTED, error);
  }
}
