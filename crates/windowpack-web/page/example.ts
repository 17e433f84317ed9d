// What a job still has of the example that it started from. None of that may decide a plan unasked.

import { isBlank, isSame } from "./job";
import type { TableName } from "./protocol";
import { edit, form, job, work } from "./state";

export const isExample = (table: TableName): boolean =>
  job()[table].length > 0 && isSame(job()[table], form().example[table]);

/** The example's options that a new job lacks, if none of them has been changed. */
function exampleOptions(): string[] {
  const { example, blank } = form();
  const names = Object.keys(example.options).filter((name) => !(name in blank.options));
  return names.every((name) => job().options[name] === example.options[name]) ? names : [];
}

const exampleTables = (): TableName[] => (["stock", "workers"] as const).filter(isExample);

export function dropExample(): void {
  if (work.keepsExample) return;
  exampleOptions().forEach((name) => delete job().options[name]);
  exampleTables().forEach((table) => (job()[table] = structuredClone(form().blank[table])));
}

export function dropExampleName(): void {
  if (job().name === form().example.name) job().name = "";
}

/** The question about it, once the items are the visitor's own. */
export function aboutExample(): { text: string; answers: Record<string, () => void> } | undefined {
  const { example, titles } = form();
  const parts = [
    ...exampleTables().map((table) => titles[table]),
    ...(exampleOptions().length > 0 ? [titles.settings] : []),
  ];
  const hasExampleRows = example.items.slice(1).some((row) =>
    job()
      .items.slice(1, example.items.length)
      .some((own) => isSame(own, row)),
  );
  if (parts.length === 0 || work.keepsExample || hasExampleRows || isBlank(job().items)) return undefined;
  return {
    text: `What stands under ${parts.map((title) => `“${title}”`).join(" and ")} is still the example’s. Is it right for your job?`,
    answers: {
      "Yes, keep it": () => edit(() => (work.keepsExample = true)),
      "No, empty it": () => edit(dropExample),
    },
  };
}
