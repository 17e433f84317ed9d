// Giving a column a role. The choice becomes an option of the job, and the reader does the rest.

import type { Column, Job, Reading, TableName } from "./protocol";
import { form, job, setOption } from "./state";

/** Roles that the reader may find, and that no menu offers. */
const FOUND: Record<string, string> = { unit: "Unit", filter: "Row switch", trim: "Trim", per: "Price per" };
const RESOURCE = "resource:";

const optionName = (table: TableName, name: string): string => (table === "stock" ? `stock-${name}` : name);
const entries = (list: string | undefined): string[] => list?.split(",").map((it) => it.trim()) ?? [];
const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** The resources that the stock names, in its order. */
function resources(reading: Reading | undefined): string[] {
  const named = (table: TableName): string[] =>
    reading?.[table].columns.flatMap((it) => it.resource ?? []) ?? [];
  return named("stock").length > 0 ? named("stock") : named("items");
}

/** Whether the visitor has given a column its role. */
export const isChosen = (table: TableName, column: number, role: string): boolean =>
  entries(job().options[optionName(table, `${role}-column`)]).includes(String(column + 1));

/** The menu's value for a column. Without a reading, only the visitor's own choices are known. */
export function roleOf(table: TableName, column: number, reading: Reading | undefined): string {
  const read: Column | undefined = reading?.[table].columns[column];
  if (read) return table === "items" && read.resource ? RESOURCE + read.resource : (read.role ?? "");
  const place = (role: string): number =>
    entries(job().options[optionName(table, `${role}-column`)]).indexOf(String(column + 1));
  const role = Object.keys(form().roles[table]).find((it) => place(it) >= 0) ?? "";
  const resource = table === "items" && role === "size" && resources(reading)[place(role)];
  return resource ? RESOURCE + resource : role;
}

/** The menu's labels by value. */
export function choices(
  table: TableName,
  current: string,
  reading: Reading | undefined,
): Record<string, string> {
  const { size = "", ...others } = form().roles[table];
  const named = table === "items" ? resources(reading) : [];
  const sizes =
    named.length > 0 ? Object.fromEntries(named.map((it) => [RESOURCE + it, capitalised(it)])) : { size };
  const offered: Record<string, string> = { ...sizes, ...others, "": "Not used" };
  return {
    ...offered,
    [current]: offered[current] ?? FOUND[current] ?? capitalised(current.replace(RESOURCE, "")),
  };
}

export function assign(
  { options, items }: Job,
  table: TableName,
  column: number,
  role: string,
  reading?: Reading,
): void {
  const number = String(column + 1);
  const having = (wanted: string): string[] =>
    Array.from(
      { length: Math.max(items[0]?.length ?? 0, reading?.[table].columns.length ?? 0) },
      (_, at) => at,
    )
      .filter((at) => at !== column && roleOf(table, at, reading) === wanted)
      .map((at) => String(at + 1));
  const [groups, named] = [having("group"), table === "items" ? resources(reading) : []];
  // A resource without a column goes by its name, for the reader to find.
  const sizes = named.map((it) => (role === RESOURCE + it ? number : (having(RESOURCE + it)[0] ?? it)));

  for (const [name, value] of Object.entries(options)) {
    if (/-columns?$/.test(name) && name.startsWith("stock-") === (table === "stock")) {
      setOption(
        options,
        name,
        entries(value)
          .filter((it) => it !== number)
          .join(","),
      );
    }
  }
  if (table === "items" && options.where?.startsWith(`${number}=`)) delete options.where;
  if (role.startsWith(RESOURCE) || (sizes.length > 0 && options["size-column"]))
    options["size-column"] = sizes.join(",");

  if (role === "") {
    const unused = optionName(table, "unused-columns");
    options[unused] = [...entries(options[unused]), number].join(",");
  } else if (!role.startsWith(RESOURCE) && !(role in FOUND)) {
    options[optionName(table, `${role}-column`)] = [...(role === "group" ? groups : []), number].join(",");
  }
}
