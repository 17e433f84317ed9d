// Version 1 of the browser's storage held sentences where version 2 has diagnostics and options.

import type { Message } from "./protocol";
import type { Work } from "./state";

interface Earlier {
  dismissed?: string[];
  file?: { notes?: string[]; doubts?: { question: string; ifSo: string }[] };
}

function remark(level: Message["level"], plain: string, fixes: Message["fixes"] = []): Message {
  const at = { file: null, line: null, column: null, header: null, setting: null, bin: null, resource: null };
  const texts = { message: plain, text: [{ plain }], remedy: [], otherwise: [] };
  return { code: "passed-over", level, at: { table: "items", ...at }, fixes, ...texts };
}

export function migrate(work: Work): void {
  const earlier = work as Earlier;
  // Every other answer was stored as an option too.
  if (earlier.dismissed?.some((it) => it.includes("Is that the number of bins in stock?")))
    work.job.options["stock-count-column"] ??= "none";
  const { notes = [], doubts = [] } = earlier.file ?? {};
  const asked = doubts.map(({ question, ifSo }) => {
    const [, setting = "", value = ""] = /--(\S+) '?(.*?)'?$/.exec(ifSo) ?? [];
    return remark("doubt", question, [
      { label: ifSo, answer: true, spans: [], edits: [{ set: { setting, value } }] },
    ]);
  });
  if (work.file) work.file.remarks = [...notes.map((it) => remark("note", it)), ...asked];
  delete earlier.dismissed;
}
