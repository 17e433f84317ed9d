// The three kinds of job: their words, their options and their examples.

import type { Cells, Field, Job, TableName, Task } from "./protocol";

/** The reader's table of settings, which the build puts here. */
declare const FIELDS: Field[];

/** By the command line's name for each, in the order shown. */
export const SETTINGS: Record<string, Field> = Object.fromEntries(FIELDS.map((it) => [it.name, it]));

export const SEARCH_TIMES: Record<number, string> = {
  5: "5 seconds",
  30: "30 seconds",
  120: "2 minutes",
  600: "10 minutes",
};

const READING = ["size-unit", "decimal-mark", "total-rows"];
const RULES = { together: "Keep together", apart: "Keep apart" };

export interface Form {
  bin: string;
  titles: Record<TableName | "settings", string>;
  hints: Record<TableName, string>;
  /** The roles on offer, each with its label. */
  roles: Record<TableName, Record<string, string>>;
  /** The reader's terms, and this trade's words for the same. */
  words: Record<string, string>;
  settings: string[];
  rareSettings: string[];
  example: Omit<Job, "windowpack_job" | "task">;
}

const cells = (...rows: string[]): Cells => rows.map((row) => row.split("|"));

export const FORMS: Record<Task, Form> = {
  cut: {
    bin: "bar",
    titles: { items: "Parts to cut", stock: "Stock", settings: "Saw" },
    hints: {
      items: 'Lengths such as 1200, 1.2 m, 47\u00a01/4" or 3\'\u00a011" all work.',
      stock: "No quantity means that you can buy any number. Give your own offcuts the price 0.",
    },
    roles: {
      items: {
        size: "Length",
        count: "Quantity",
        name: "Name",
        group: "Material",
        penalty: "Cost if left out",
        ...RULES,
      },
      stock: { size: "Length", penalty: "Price", count: "Quantity", name: "Name", group: "Material" },
    },
    words: {
      size: "length",
      count: "quantity",
      capacity: "stock length",
      bin: "bar",
      item: "part",
      group: "material",
    },
    settings: ["kerf", "trim", "keep-offcuts", "few-patterns"],
    rareSettings: ["max-items", "oversize", "round-up", "currency", ...READING],
    example: {
      name: "Garden shed",
      options: { kerf: "3 mm", trim: "10 mm", "keep-offcuts": "500 mm", "few-patterns": "true" },
      stock: cells(
        "Length|Price|In stock|Material|Name",
        "4.8 m|€14.90",
        "3.6 m|€11.50",
        "2100 mm|0|2||Offcut",
      ),
      items: cells(
        "Part|Length (mm)|Qty|Material",
        "Wall plate|2400|4",
        "Stud|1850|14",
        "Rafter|1480|10",
        "Noggin|555|12",
      ),
    },
  },
  load: {
    bin: "load",
    titles: { items: "Goods to load", stock: "Vehicles or containers", settings: "" },
    hints: {
      items: "The figures are for one piece. Weights and volumes add up; shapes are not laid out.",
      stock: "Each limit needs a column of the same name among the goods. No quantity means any number.",
    },
    roles: {
      items: {
        size: "Size",
        count: "Quantity",
        name: "Name",
        group: "Group",
        penalty: "Cost if left out",
        ...RULES,
      },
      stock: { size: "Limit", penalty: "Price", count: "Quantity", name: "Name", group: "Group" },
    },
    words: { count: "quantity", resource: "limit", bin: "vehicle" },
    settings: [],
    rareSettings: ["max-items", "oversize", "currency", ...READING],
    example: {
      name: "Friday’s delivery",
      options: {},
      stock: cells("Name|Weight|Volume|Price|Available", "Van|1200 kg|12 m3|€75|4", "Lorry|5 t|36 m3|€260"),
      items: cells(
        "Goods|Weight (kg)|Volume (m3)|Qty",
        "Floor tiles|940|1.1|5",
        "Insulation|85|3.8|11",
        "Plasterboard|720|1.9|6",
        "Kitchen units|310|2.6|7",
        "Paint|450|0.9|3",
      ),
    },
  },
  split: {
    bin: "worker",
    titles: { items: "Work to share out", stock: "Stock", settings: "Who does it" },
    hints: { items: "Times such as 45 min, 1h30m or 1:30:00 all work.", stock: "" },
    roles: {
      items: { size: "Amount", count: "Quantity", name: "Name", ...RULES, pin: "Worker, from 0" },
      stock: { size: "Limit", penalty: "Price", count: "Quantity", name: "Name" },
    },
    words: { size: "amount", count: "quantity", bin: "worker", item: "task" },
    settings: ["bin-count"],
    rareSettings: ["speeds", "capacity", "max-items", ...READING],
    example: {
      name: "Fitting week",
      options: { "bin-count": "3" },
      stock: [],
      items: cells(
        "Task|Time|Qty",
        "Hang a door|95 min|7",
        "Fit a window|2h10m|5",
        "Skirting, one room|70 min|6",
        "Build the stairs|7h30m|1",
        "Fit the kitchen|6h15m|1",
      ),
    },
  },
};

/** These are shown only once a file or an answer has set them. */
const SELDOM = [
  "bin-cost",
  "bin-multiple",
  "balance",
  "where",
  "total-columns",
  "skip-lines",
  "headings",
  "rule-cells",
  "uncounted",
  "unpriced",
];

/** Whether no task has a place for a setting, so that all offer it among the rare ones. */
export const isForAll = (name: string): boolean =>
  !SELDOM.includes(name) &&
  Object.values(FORMS).every((it) => ![...it.settings, ...it.rareSettings].includes(name));

export const isTask = (name: string): name is Task => Object.hasOwn(FORMS, name);
export const example = (task: Task): Job =>
  structuredClone({ windowpack_job: 1, task, ...FORMS[task].example });
