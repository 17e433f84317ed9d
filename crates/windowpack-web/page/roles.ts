// Giving a column a role. The choice becomes an option of the job, and the reader does the rest.

import { capitalised } from "./dom";
import { setOption } from "./job";
import type { Column, Job, Reading, TableName } from "./protocol";
import { form, job, task } from "./state";

/** Roles that the reader may find, and that no menu offers. */
const FOUND: Record<string, string> = {
  unit: "Unit",
  filter: "Row switch",
  trim: "Trim",
  per: "Price per",
  offers: "Offers",
  label: "Limited",
};
/** Before the number of a column in the other table, this is the role of being tied to it. */
const TIED = "tied:";

/** A limit of the stock, and the column of the items that counts against it. */
interface Tie {
  stock: number;
  items: number | undefined;
}

const optionName = (table: TableName, name: string): string => (table === "stock" ? `stock-${name}` : name);
const entries = (list: string | undefined): string[] => list?.split(",").map((it) => it.trim()) ?? [];
/** The column that an entry is about, which may go on with an equals sign. */
const numberIn = (entry: string): string | undefined => entry.split("=")[0];
const otherThan = (table: TableName): "items" | "stock" => (table === "stock" ? "items" : "stock");
const hasLimits = (reading?: Reading): boolean =>
  job().stock.length > 0 && (task() === "load" || Boolean(reading?.stock.columns.some((it) => it.resource)));

/** Whether the visitor has given a column its role. */
export const isChosen = (table: TableName, column: number, role: string): boolean =>
  entries(job().options[optionName(table, `${role}-column`)])
    .map(numberIn)
    .includes(String(column + 1));

/** Without a reading, only the visitor's own choices are known. */
export function plainRole(table: TableName, column: number, reading?: Reading): string {
  const read: Column | undefined = reading?.[table].columns[column];
  return read
    ? (read.role ?? "")
    : (Object.keys(form().roles[table]).find((role) => isChosen(table, column, role)) ?? "");
}

const having = (table: TableName, role: string, reading?: Reading): number[] =>
  (job()[table][0] ?? []).flatMap((_, column) => (plainRole(table, column, reading) === role ? column : []));

function ties(reading?: Reading): Tie[] {
  const [limits, sizes] = [job().options["stock-size-column"], job().options["size-column"]].map(entries);
  const resourceOf = (table: TableName, column: number): unknown =>
    reading?.[table].columns[column]?.resource;
  return having("stock", "size", reading).map((stock, at) => {
    const counts = (column: number): boolean =>
      resourceOf("items", column) ? resourceOf("items", column) === resourceOf("stock", stock) : at === 0;
    const chosen = Number(sizes?.[limits?.indexOf(String(stock + 1)) ?? -1]) - 1;
    const found = reading?.items.columns.length ? having("items", "size", reading).find(counts) : undefined;
    return { stock, items: chosen >= 0 ? chosen : found };
  });
}

/** The menu's value for a column. */
export function roleOf(table: TableName, column: number, reading?: Reading): string {
  const tie = hasLimits(reading)
    ? ties(reading).find((tie) => tie[table as keyof Tie] === column)
    : undefined;
  const other = tie?.[otherThan(table)];
  return other === undefined ? plainRole(table, column, reading) : TIED + other;
}

/** The menu's labels by value. Where there are limits, any free column of the other table is on offer. */
export function choices(table: TableName, current: string, reading?: Reading): Record<string, string> {
  const [{ size = "", ...others }, other] = [form().roles[table], otherThan(table)];
  const partners = hasLimits(reading)
    ? [...having(other, "size", reading), ...having(other, "", reading)]
    : [];
  const tied = partners.map((column): [string, string] => {
    const header = job()[other][0]?.[column] || `column ${column + 1}`;
    const name = reading?.stock.columns[column]?.resource ?? header;
    return [TIED + column, table === "stock" ? `${header} limit` : capitalised(name)];
  });
  const offered: Record<string, string> = {
    ...(tied.length > 0 ? Object.fromEntries(tied) : { size }),
    ...others,
    // Where the reader gave out no roles, nothing is known to be unused.
    "": reading?.[table].columns.length === 0 ? "Choose…" : "Not used",
  };
  return {
    ...offered,
    [current]: offered[current] ?? FOUND[current] ?? (current === "size" ? size : capitalised(current)),
  };
}

/** Takes a column out of every option that names it. */
function release(options: Job["options"], table: TableName, column: number): void {
  const number = String(column + 1);
  for (const [name, value] of Object.entries(options)) {
    if (/-columns?$/.test(name) && name.startsWith("stock-") === (table === "stock"))
      setOption(
        options,
        name,
        entries(value)
          .filter((it) => numberIn(it) !== number)
          .join(","),
      );
  }
  if (table === "items" && options.where?.startsWith(`${number}=`)) delete options.where;
}

/** A limit without a column goes by its name, for the reader to find or to miss. */
function stateTies(options: Job["options"], all: Tie[], reading?: Reading): void {
  const nameOf = (stock: number): string => (all.length > 1 && reading?.stock.columns[stock]?.resource) || "";
  setOption(options, "stock-size-column", all.map(({ stock }) => stock + 1).join(","));
  setOption(
    options,
    "size-column",
    all
      .map(({ stock, items }) => (items === undefined ? nameOf(stock).replaceAll(",", " ") : items + 1))
      .join(","),
  );
}

export function assign(
  { options, items: rows, stock: kinds }: Job,
  table: TableName,
  column: number,
  role: string,
  reading?: Reading,
): void {
  const groups = having(table, "group", reading).filter((other) => other !== column);
  const before = hasLimits(reading) ? ties(reading) : [];
  const partner = role.startsWith(TIED) ? Number(role.slice(TIED.length)) : undefined;
  const [stock, items] = table === "stock" ? [column, partner] : [partner, column];
  release(options, table, column);
  if (partner !== undefined) release(options, otherThan(table), partner);
  if (partner !== undefined || before.some((tie) => tie[table as keyof Tie] === column)) {
    const kept = before
      .filter((tie) => tie.stock !== stock)
      .map((tie) => (tie.items === items ? { ...tie, items: undefined } : tie));
    const added = partner === undefined || stock === undefined ? [] : [{ stock, items }];
    stateTies(
      options,
      [...kept, ...added].sort((left, right) => left.stock - right.stock),
      reading,
    );
  }
  if (role === "") {
    const unused = optionName(table, "unused-columns");
    options[unused] = [...entries(options[unused]), column + 1].join(",");
  } else if (role === "needs") {
    options["needs-column"] = [...entries(options["needs-column"]), column + 1].join(",");
    const [header = "", [headers]] = [rows[0]?.[column], kinds];
    if (headers?.every((it) => it.trim().toLowerCase() !== header.trim().toLowerCase())) headers.push(header);
  } else if (partner === undefined && !(role in FOUND)) {
    options[optionName(table, `${role}-column`)] = [...(role === "group" ? groups : []), column]
      .map((it) => it + 1)
      .join(",");
  }
}

/** Gives the stock a new limit on a `column` of the items. */
export function addLimit(own: Job, column: number, reading: Reading): void {
  const [headers = []] = own.stock;
  stateTies(own.options, [...ties(reading), { stock: headers.length, items: column }], reading);
  headers.push(own.items[0]?.[column] ?? "");
}

/**
 * "There is no such column" was said of the cells at that time. It is taken back when an empty column gets its
 * first cell, and for the quantities when any column without a role gets a whole number.
 */
export function reconsider(
  own: Job,
  table: TableName,
  column: number,
  text: string,
  reading?: Reading,
): void {
  if (plainRole(table, column, reading) !== "") return;
  const isFirst = own[table].every((row, at) => at === 0 || !row[column]?.trim());
  for (const role of Object.keys(form().roles[table])) {
    const name = optionName(table, `${role}-column`);
    if (own.options[name] === "none" && (isFirst || (role === "count" && /^\s*\d+\s*$/.test(text))))
      delete own.options[name];
  }
}
