// A doubt as a question, with a button for each of its fixes.

import { button, element } from "./dom";
import { reader } from "./engine";
import { replace } from "./notice";
import { outdate } from "./plan";
import type { Fix, Job, Message, Reading } from "./protocol";
import { showSetting } from "./settings";
import { announce, edit, job, jobText, work } from "./state";
import { type Actions, labelOf, worded } from "./wording";

export type Answers = Record<string, () => void>;

/** The reader makes the edits. They are dropped if the job has changed meanwhile. */
async function apply({ edits }: Fix): Promise<void> {
  const before = jobText();
  outdate();
  const fixed = await reader.call("fix", before, JSON.stringify(edits)).catch(() => undefined);
  if (!fixed || before !== jobText()) return announce("changed");
  const take = (): void => void (work().job = fixed);
  if (edits.some((it) => "leave-out" in it)) replace("Removed the row.", take);
  else edit(take);
}

export const inTheJob: Actions = { apply: (fix) => void apply(fix), show: showSetting };

export function question(doubt: Message, answers: Answers, actions: Actions): HTMLElement {
  const text = element("p", {}, ...worded(doubt.text, actions));
  const buttons = Object.entries(answers).map(([label, action]) => button(label, action));
  const attributes = { class: "question", role: "group", "aria-label": text.textContent ?? "" };
  return element("div", attributes, text, element("div", {}, ...buttons));
}

export function answersTo({ fixes }: Message, actions: Actions): Answers {
  const hasChoice = fixes.filter((fix) => fix.answer).length > 1;
  const label = (fix: Message["fixes"][number]): string =>
    !fix.answer ? "No" : hasChoice ? `Yes, in ${labelOf(fix)}` : "Yes";
  return Object.fromEntries(fixes.map((fix) => [label(fix), () => actions.apply(fix)]));
}

/** Gives the stock a column for another resource, and names the one that it has as the items do. */
function addLimit(
  { stock: [limits = []], items: [headers = []] }: Job,
  column: number,
  reading: Reading,
): void {
  const [size, own] = [reading.stock, reading.items].map((it) =>
    it.columns.findIndex((it) => it.role === "size"),
  );
  const name = headers[own ?? 0]?.split(/[([]/)[0]?.trim();
  if (size !== undefined && !reading.stock.columns[size]?.resource)
    limits[size] = limits[size]?.replace(/^[^([]*/, () => `${name} `).trim() ?? "";
  limits.push(headers[column - 1] ?? "");
}

/** No fix can say how much a bin holds of another resource, so the answer leads to where that is typed. */
export function answersInTheJob(doubt: Message, reading: Reading): Answers {
  const Yes = (): void =>
    job().stock.length === 0
      ? showSetting("capacity")
      : edit((it) => addLimit(it, doubt.at.column ?? 1, reading));
  return { ...(doubt.code === "other-resource" && { Yes }), ...answersTo(doubt, inTheJob) };
}
