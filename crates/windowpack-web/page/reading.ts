// The reading in view: roles above the columns, doubts as questions, notes, and a fault at its place.

import { button, type Child, counted, element, fill, find } from "./dom";
import { answersInTheJob, answersTo, inTheJob, question } from "./doubts";
import { reopening } from "./opening";
import type { Column, Message, Reading, Survey, TableName } from "./protocol";
import { showSetting, showSettingFault } from "./settings";
import { edit, isExample, job, work } from "./state";
import { Table } from "./table";
import { choosers, worded, wordedFault } from "./wording";

/** More questions would bury the one that matters. */
const MAX_QUESTIONS = 3;
/** The menus and the job's options have one name for a role in both tables. */
const IN_THE_MENUS: Record<string, string> = { capacity: "size", cost: "penalty" };

export const tables = { items: new Table("items"), stock: new Table("stock") };

const ofLevel = (messages: Message[], level: Message["level"]): Message[] =>
  messages.filter((it) => it.level === level);

/** The reader's answer, by table. */
export function byTable({ columns, rows, pieces, stock, diagnostics }: Survey): Reading {
  const [fault] = ofLevel(diagnostics, "error");
  const part = (table: TableName, own: Column[] = []): Reading[TableName] => ({
    columns: own.some((it) => it.role)
      ? own.map((it) => ({ ...it, role: IN_THE_MENUS[it.role ?? ""] ?? it.role }))
      : [],
    remarks: diagnostics.filter((it) => it.at.table === table && (!fault || table === "stock")),
  });
  return { items: part("items", columns), stock: part("stock", stock[0]?.columns), rows, pieces, fault };
}

function fileRemarks(table: TableName): { questions: Child[]; notes: Child[][] } {
  const { file } = work();
  if (file?.table !== table) return { questions: [], notes: [] };
  const actions = reopening(file);
  const ask = (doubt: Message): Child => {
    // The table shows this reading already, so the file need not be opened again.
    const No = (): void => edit(() => (file.remarks = file.remarks.filter((it) => it !== doubt)));
    return question(doubt, { ...answersTo(doubt, actions), No }, actions);
  };
  const note = ({ text, remedy }: Message): Child[] => [
    `In ${file.name}: `,
    ...worded([...text, ...remedy], actions),
  ];
  return {
    questions: ofLevel(file.remarks, "doubt").map(ask),
    notes: ofLevel(file.remarks, "note").map(note),
  };
}

/** Returns the number of open questions. */
function showRemarks(table: Table, reading: Reading): number {
  const [{ remarks }, { rows, pieces }, ofFile] = [reading[table.name], reading, fileRemarks(table.name)];
  const doubts = ofLevel(remarks, "doubt").slice(0, MAX_QUESTIONS);
  const questions = [
    ...ofFile.questions,
    ...doubts.map((it) => question(it, answersInTheJob(it, reading), inTheJob)),
  ];
  const notes = ofLevel(remarks, "note").map(({ text, remedy }) => worded([...text, ...remedy], inTheJob));
  const all = [...ofFile.notes, ...notes];
  fill(find(".questions", table.section), ...questions);
  fill(find(".notes", table.section), ...all.map((it) => element("li", {}, ...it)));
  const hasExtent = table.name === "items" && pieces > 0;
  find(".extent", table.section).textContent = hasExtent
    ? `${counted(rows, "row")}, ${counted(pieces, "piece")}`
    : "";
  return questions.length;
}

const warning = (text: string, lead: () => void): Child =>
  element("p", {}, `${text} `, button("Show", lead, { class: "inline" }));

function messageFor(fault: Message): Child[] {
  const { code, at, fixes } = fault;
  if (code === "no-capacity") return ["Say how many there are."];
  if (code !== "missing-resource" || fixes.length === 0) return wordedFault(fault, inTheJob);
  const advice = "which the table below limits. Choose it in the menu above a column, rename the limit, or";
  return [`No column gives the ${at.resource}, ${advice}`, ...choosers(fixes, inTheJob), "."];
}

/** Returns what takes the cursor to the fault, if there is one. */
export function showReading(reading: Reading): (() => void) | undefined {
  const { fault } = reading;
  // Only a job for workers has no stock.
  const place = (fault?.code === "no-capacity" ? "bin-count" : fault?.at.setting) ?? undefined;
  const [table, message] = [fault?.at.table, fault ? messageFor(fault) : []];

  const isAtSetting = showSettingFault(place, message);
  let [lead, questions] = [isAtSetting ? () => showSetting(place ?? "") : undefined, 0];
  for (const it of Object.values(tables)) {
    it.showRoles(reading);
    const isHere = fault && !isAtSetting && it.name === table;
    const toCell = it.showFault(isHere ? fault : undefined, message);
    if (isHere) lead = toCell;
    questions += showRemarks(it, reading);
  }
  const toQuestion = (): void => find(".question > div button").focus();
  const hasExampleStock = !isExample("items") && isExample("stock") && job().stock.length > 0;
  fill(
    find("#warnings"),
    questions > 0 &&
      warning(`The plan depends on ${counted(questions, "open question")} about the tables.`, toQuestion),
    hasExampleStock &&
      warning("The stock and its prices are still the example’s.", () =>
        tables.stock.focus({ row: 1, column: 0 }),
      ),
  );
  return lead;
}
