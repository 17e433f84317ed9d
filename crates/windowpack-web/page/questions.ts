// The open questions, which stand beside the verdict with a button for each answer.

import { button, type Child, element, fill, find } from "./dom";
import { reader } from "./engine";
import { aboutExample } from "./example";
import { fileOf } from "./job";
import { replace } from "./notice";
import { rereading } from "./opening";
import { outdate } from "./plan";
import type { Fix, Message, Reading, TableName } from "./protocol";
import { addLimit } from "./roles";
import { showSetting } from "./settings";
import { edit, form, job, listeners, work } from "./state";
import { type Actions, labelOf, worded } from "./wording";

/** More questions would bury the one that matters. */
const MAX_SHOWN = 3;

type Answers = Record<string, () => void>;

/** The reader makes the edits. They are dropped if the job has changed meanwhile. */
async function apply({ edits }: Fix): Promise<void> {
  const before = fileOf(job());
  outdate();
  const fixed = await reader.call("fix", before, JSON.stringify(edits)).catch(() => undefined);
  if (!fixed || before !== fileOf(job())) return listeners.onChange("changed");
  const take = (): void => void (work.job = fixed);
  if (edits.some((it) => "leave-out" in it)) replace("Removed the row.", take);
  else edit(take);
}

export const inTheJob: Actions = { apply: (fix) => void apply(fix), show: showSetting };

function question(about: string, words: Child[], answers: Answers): HTMLElement {
  const text = element("p", {}, about && element("b", {}, `${about}: `), ...words);
  const buttons = Object.entries(answers).map(([label, action]) => button(label, action));
  const attributes = { class: "question", role: "group", "aria-label": text.textContent ?? "" };
  return element("div", attributes, text, element("div", {}, ...buttons));
}

/** An answer that no button can give is spelled out. */
function ask(about: string, doubt: Message, actions: Actions, own: Answers = {}): HTMLElement {
  const { text, fixes, remedy, otherwise } = doubt;
  const hasChoice = fixes.filter((fix) => fix.answer).length > 1;
  const label = (fix: Message["fixes"][number]): string =>
    !fix.answer ? "No" : hasChoice ? `Yes: ${labelOf(fix)}` : "Yes";
  const answers = {
    ...Object.fromEntries(fixes.map((fix) => [label(fix), () => actions.apply(fix)])),
    ...own,
  };
  const advice = Object.entries({
    Yes: [{ plain: "if so, " }, ...remedy],
    No: [{ plain: "if not, " }, ...otherwise],
  })
    .filter(([answer]) => !Object.keys(answers).some((label) => label.startsWith(answer)))
    .flatMap(([, words]) => [" ", ...worded(words, actions)]);
  const sorted = Object.entries(answers).sort(
    ([left], [right]) => Number(left === "No") - Number(right === "No"),
  );
  return question(about, [...worded(text, actions), ...advice], Object.fromEntries(sorted));
}

function aboutFiles(): HTMLElement[] {
  return Object.entries(work.files).flatMap(([table, file]) =>
    file.remarks
      .filter((remark) => remark.level === "doubt")
      .map((doubt) => {
        // The table shows this reading already, so the file need not be opened again.
        const remarks = file.remarks.filter((other) => other !== doubt);
        const No = (): void => edit(() => (work.files = { ...work.files, [table]: { ...file, remarks } }));
        return ask(file.name, doubt, rereading(file), { No });
      }),
  );
}

function aboutTable(doubt: Message, reading: Reading): HTMLElement {
  const { code, at, fixes } = doubt;
  const table: TableName = at.bin === null || job().stock.length === 0 ? at.table : "stock";
  // No fix can say how much a bin holds of another resource, so the answer leads to where that is typed.
  const Yes = (): void =>
    job().stock.length === 0
      ? showSetting("capacity")
      : edit((own) => addLimit(own, (at.column ?? 1) - 1, reading));
  const lacksLimit = code === "other-resource" && !fixes.some((fix) => fix.answer);
  return ask(at.setting ? "" : form().titles[table], doubt, inTheJob, lacksLimit ? { Yes } : {});
}

/** Returns how many are open. */
export function showQuestions(reading: Reading): number {
  const doubts = [...reading.items.remarks, ...reading.stock.remarks].filter(
    ({ level }) => level === "doubt",
  );
  const example = aboutExample();
  const all = [
    ...aboutFiles(),
    ...doubts.map((doubt) => aboutTable(doubt, reading)),
    ...(example ? [question("", [example.text], example.answers)] : []),
  ];
  fill(find("#questions"), ...all.slice(0, MAX_SHOWN));
  return all.length;
}
