// Versions 1 and 2 of the browser's storage held one job of each kind, all in one text.

import { toBytes } from "./engine";
import type { Source } from "./history";
import { begin, digest, fileOf, upgraded } from "./job";
import type { Job, Message, Stored, Task } from "./protocol";
import * as shelf from "./shelf";
import { newWork } from "./state";

const KEYS = ["windowpack-1", "windowpack-2"];

/** Version 1 has sentences where version 2 has remarks and options. */
interface EarlierWork {
  job: Job;
  stored?: Stored;
  dismissed?: string[];
  file?: Omit<Source, "bytes" | "remarks"> & {
    bytes: string;
    remarks?: Message[];
    notes?: string[];
    doubts?: { question: string; ifSo: string }[];
  };
}

interface Earlier {
  task: Task;
  seconds: number;
  works: Record<Task, EarlierWork>;
}

function remark(level: Message["level"], plain: string, fixes: Message["fixes"] = []): Message {
  const at = { file: null, line: null, column: null, header: null, setting: null, bin: null, resource: null };
  const texts = { message: plain, text: [{ plain }], remedy: [], otherwise: [] };
  return { code: "passed-over", level, at: { table: "items", ...at }, fixes, ...texts };
}

function toSource({
  notes = [],
  doubts = [],
  remarks,
  bytes,
  ...file
}: NonNullable<EarlierWork["file"]>): Source {
  const asked = doubts.map(({ question, ifSo }) => {
    const [, setting = "", value = ""] = /--(\S+) '?(.*?)'?$/.exec(ifSo) ?? [];
    return remark("doubt", question, [
      { label: ifSo, answer: true, spans: [], edits: [{ set: { setting, value } }] },
    ]);
  });
  return {
    ...file,
    bytes: toBytes(bytes),
    remarks: remarks ?? [...notes.map((note) => remark("note", note)), ...asked],
  };
}

/** Returns whether the job is now stored. Its id comes from its content, so no job is taken over twice. */
async function adopt(
  { job, stored, dismissed, file }: EarlierWork,
  seconds: number,
  changed: number,
): Promise<boolean> {
  // Every other answer was stored as an option too.
  if (dismissed?.some((question) => question.includes("Is that the number of bins in stock?")))
    job.options["stock-count-column"] ??= "none";
  const files = file ? { [file.table]: toSource(file) } : {};
  const work = newWork(upgraded(job), { id: digest(job), files, seconds });
  const outcome = await shelf.store(work, changed);
  if (stored && outcome === "stored") await shelf.storePlans(work.id, [stored]);
  return outcome !== "failed";
}

/** Makes jobs of what earlier versions stored. That is removed only once all of it has been taken over. */
export async function migrate(): Promise<void> {
  for (const storage of ["localStorage", "sessionStorage"] as const) {
    for (const key of KEYS) {
      try {
        const { task, seconds, works } = JSON.parse(window[storage].getItem(key) ?? "") as Earlier;
        // The job that was open becomes the latest.
        const now = Date.now();
        const adopted = Object.entries(works)
          .filter(
            ([own, { job }]) =>
              own === task || fileOf(upgraded(job)) !== fileOf(begin(own as Task, "example")),
          )
          .map(([own, work]) => adopt(work, seconds, now - Number(own !== task)));
        if (!(await Promise.all(adopted)).includes(false)) window[storage].removeItem(key);
      } catch {
        // There is nothing under this key, or the browser forbids storage.
      }
    }
  }
}
