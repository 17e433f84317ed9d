// The three kinds of job: their words, their options and their examples.

import type { Cells, Field, Job, TableName, Task } from "./protocol";

/** The reader's table of settings, which the build puts here. */
declare const FIELDS: Field[];

/** By the command line's name for each, in the order shown. */
export const SETTINGS: Record<string, Field> = Object.fromEntries(
  FIELDS.flatMap(withTwin).map((it) => [it.name, it]),
);

function withTwin(field: Field): Field[] {
  return field.hasTwin
    ? [field, { ...field, name: `stock-${field.name}`, label: `${field.label}, in the stock` }]
    : [field];
}

export const SEARCH_TIMES: Record<number, string> = {
  5: "5 seconds",
  30: "30 seconds",
  120: "2 minutes",
  600: "10 minutes",
};

const READING = ["size-unit", "decimal-mark", "total-rows"];
const STOCK_READING = ["stock-size-unit", "stock-decimal-mark"];
const RULES = { together: "Keep together", apart: "Keep apart" };

const NEEDS = "Needs";

type Start = Omit<Job, "windowpack_job" | "task">;

export interface Form {
  name: string;
  titles: Record<TableName | "settings", string>;
  hints: Record<TableName, string>;
  /** What the verdict says while a table is empty. */
  prompts: Record<TableName, string>;
  /** What the cells of each placement rule mean, by its role. */
  rules: Record<string, string>;
  /** The roles on offer, each with its label. */
  roles: Record<TableName, Record<string, string>>;
  /** The reader's terms, and this trade's words for the same. */
  words: Record<string, string>;
  settings: string[];
  rareSettings: string[];
  example: Start;
  /** A new job. Its headers name no unit, since that is for the visitor to choose. */
  blank: Start;
}

const cells = (...rows: string[]): Cells => rows.map((row) => row.split("|"));

const TYPE = "Type into the table, paste from a spreadsheet, or open a file.";
const rules = (where: string): Form["rules"] => ({
  together: `Rows with the same word under “${RULES.together}” go ${where}, with all their copies.`,
  apart: `No two pieces with the same word under “${RULES.apart}” go ${where}. That holds for the copies of one row too.`,
});

const needs = (bin: string): string =>
  `A row with a word under “${NEEDS}” goes only ${bin} that has it under the same heading. Part several words with |.`;

export const FORMS: Record<Task, Form> = {
  cut: {
    name: "Cutting",
    rules: { ...rules("on one bar"), needs: needs("on a bar") },
    prompts: {
      items: TYPE,
      stock: "Now fill in the stock: the length of the bars that you cut from.",
      workers: "",
    },
    titles: { items: "Parts to cut", stock: "Stock", workers: "", settings: "Saw" },
    hints: {
      items: 'Lengths such as 1200, 1.2 m, 47\u00a01/4" or 3\'\u00a011" all work.',
      stock: "No quantity means that you can buy any number. Give your own offcuts the price 0.",
      workers: "",
    },
    roles: {
      items: {
        size: "Length",
        count: "Quantity",
        name: "Name",
        group: "Material",
        penalty: "Cost if left out",
        ...RULES,
        needs: NEEDS,
      },
      stock: { size: "Length", penalty: "Price", count: "Quantity", name: "Name", group: "Material" },
      workers: {},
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
    rareSettings: ["max-items", "oversize", "round-up", "currency", ...READING, ...STOCK_READING],
    blank: {
      name: "",
      options: { "few-patterns": "true" },
      stock: cells("Length|Price|In stock|Material|Name"),
      workers: [],
      items: cells("Part|Length|Qty|Material"),
    },
    example: {
      name: "Garden shed",
      workers: [],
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
    name: "Loading",
    rules: { ...rules("in one vehicle"), needs: needs("in a vehicle") },
    prompts: {
      items: TYPE,
      stock: "Now fill in the vehicles, with the most that each can take.",
      workers: "",
    },
    titles: { items: "Goods to load", stock: "Vehicles or containers", workers: "", settings: "" },
    hints: {
      items: "The figures are for one piece. Weights and volumes add up; shapes are not laid out.",
      stock:
        "The menu above a limit says which column of the goods counts against it. No quantity means any number.",
      workers: "",
    },
    roles: {
      items: {
        size: "Size",
        count: "Quantity",
        name: "Name",
        group: "Group",
        penalty: "Cost if left out",
        ...RULES,
        needs: NEEDS,
      },
      stock: { size: "Limit", penalty: "Price", count: "Quantity", name: "Name", group: "Group" },
      workers: {},
    },
    words: { count: "quantity", resource: "limit", bin: "vehicle" },
    settings: [],
    rareSettings: ["max-items", "oversize", "currency", ...READING, ...STOCK_READING],
    blank: {
      name: "",
      options: {},
      stock: cells("Name|Weight|Volume|Price|Available"),
      workers: [],
      items: cells("Goods|Weight|Volume|Qty"),
    },
    example: {
      name: "Friday’s delivery",
      workers: [],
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
    name: "Splitting",
    rules: {
      ...rules("to one worker"),
      pin: "A name under “Worker” gives the row to that worker, with all its copies.",
    },
    prompts: {
      items: TYPE,
      stock: "",
      workers: "Now say who does it: name the workers, or give their number.",
    },
    titles: { items: "Work to share out", stock: "Stock", workers: "Who does it", settings: "" },
    hints: {
      items: "Times such as 45 min, 1h30m or 1:30:00 all work.",
      stock: "",
      workers: "People or machines. The speed 2 takes half the time, and an empty cell means 1.",
    },
    roles: {
      items: { size: "Amount", count: "Quantity", name: "Name", ...RULES, pin: "Worker" },
      stock: { size: "Limit", penalty: "Price", count: "Quantity", name: "Name" },
      workers: {},
    },
    words: { size: "amount", count: "quantity", bin: "worker", item: "task" },
    settings: ["bin-count"],
    rareSettings: ["capacity", "max-items", ...READING],
    blank: { name: "", options: {}, stock: [], workers: cells("Name|Speed"), items: cells("Task|Time|Qty") },
    example: {
      name: "Fitting week",
      options: {},
      workers: cells("Name|Speed", "First fitter", "Second fitter", "Apprentice|0.5"),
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
  "speeds",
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
  !name.startsWith("stock-") &&
  Object.values(FORMS).every((it) => ![...it.settings, ...it.rareSettings].includes(name));

export const isTask = (name: string): name is Task => Object.hasOwn(FORMS, name);
