// The reading in view: roles above the columns, notes under them, and a fault at its place.

import { button, type Child, counted, element, fill, find } from "./dom";
import { isBlank } from "./job";
import { rereading } from "./opening";
import type { Column, Message, Reading, Survey, TableName } from "./protocol";
import { inTheJob } from "./questions";
import { assign } from "./roles";
import { showSetting, showSettingFault } from "./settings";
import { edit, form, job, work } from "./state";
import { Table } from "./table";
import { worded, wordedFault } from "./wording";

/** The menus and the job's options have one name for a role in both tables. */
const IN_THE_MENUS: Record<string, string> = { capacity: "size", cost: "penalty" };

export const tables = { items: new Table("items"), stock: new Table("stock"), workers: new Table("workers") };

const ofLevel = (messages: Message[], level: Message["level"]): Message[] =>
  messages.filter((it) => it.level === level);

/** The table that the visitor has yet to fill, if that is all that is wrong. */
function awaited(fault: Message | undefined): TableName | undefined {
  const { items, stock, workers } = job();
  if (isBlank(items)) return "items";
  if (fault && stock.length > 0 && isBlank(stock)) return "stock";
  return fault?.code === "no-capacity" && workers.length > 0 ? "workers" : undefined;
}

/** The reader's answer, by table. */
export function byTable({ columns, rows, pieces, stock, diagnostics }: Survey): Reading {
  const [error] = ofLevel(diagnostics, "error");
  const part = (table: TableName, own: Column[] = []): Reading[TableName] => ({
    columns: own.some((it) => it.role)
      ? own.map((it) => ({ ...it, role: IN_THE_MENUS[it.role ?? ""] ?? it.role }))
      : [],
    remarks: diagnostics.filter(
      (it) => it.at.table === table && (!error || table === "stock") && !isBlank(job()[table]),
    ),
  });
  const awaits = awaited(error);
  // An empty table is no fault, but what is typed beside it may have one.
  const isOwn = error && (error.code === "bad-cell" || error.code === "bad-setting");
  const parts = {
    items: part("items", columns),
    stock: part("stock", stock[0]?.columns),
    workers: part("workers"),
  };
  return { ...parts, rows, pieces, awaits, fault: !awaits || isOwn ? error : undefined };
}

function showNotes({ name, section }: Table, reading: Reading): void {
  const [{ rows, pieces }, file] = [reading, work.files[name]];
  const ofFile = ofLevel(file?.remarks ?? [], "note").map(({ text, remedy }) =>
    file ? [`In ${file.name}: `, ...worded([...text, ...remedy], rereading(file))] : [],
  );
  const own = ofLevel(reading[name].remarks, "note").map(({ text, remedy }) =>
    worded([...text, ...remedy], inTheJob),
  );
  fill(find(".notes", section), ...[...ofFile, ...own].map((note) => element("li", {}, ...note)));
  const hasExtent = name === "items" && pieces > 0;
  find(".extent", section).textContent = hasExtent
    ? `${counted(rows, "row")}, ${counted(pieces, "piece")}`
    : "";
}

function messageFor(fault: Message, reading: Reading): Child[] {
  if (fault.code !== "missing-resource" || job().stock.length === 0) return wordedFault(fault, inTheJob);
  const { resource } = fault.at;
  const column = reading.stock.columns.findIndex((limit) => resource !== null && limit.resource === resource);
  const advice = "Choose it in the menu above a column";
  if (column < 0) return [`No column counts against a limit under “${form().titles.stock}”. ${advice}.`];
  const ignore = (): void => edit((own) => assign(own, "stock", column, "", reading));
  return [
    `No column counts against the limit “${resource}”. ${advice}, or `,
    button(`Ignore ${resource}`, ignore, { class: "inline" }),
  ];
}

/** Returns what takes the cursor to the fault, if there is one. */
export function showReading(reading: Reading): (() => void) | undefined {
  const { fault } = reading;
  const [setting, message] = [fault?.at.setting ?? undefined, fault ? messageFor(fault, reading) : []];
  const table = setting === "workers" ? setting : fault?.at.table;
  const isAtSetting = showSettingFault(setting, message);
  let lead = isAtSetting ? () => showSetting(setting ?? "") : undefined;
  for (const it of Object.values(tables)) {
    it.showRoles(reading);
    const isHere = fault && !isAtSetting && it.name === table;
    const toCell = it.showFault(isHere ? fault : undefined, message);
    if (isHere) lead = toCell;
    showNotes(it, reading);
  }
  return lead;
}
