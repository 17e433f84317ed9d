// The reader's diagnostics in the page's words. Terms become those of the task, a fix becomes a button, and a
// setting leads to its control.

import { button, capitalised, type Child, counted } from "./dom";
import type { Fault, Fix, Span, Text } from "./protocol";
import { form, job } from "./state";
import { SETTINGS } from "./tasks";

/** What a message can do. */
export interface Actions {
  apply(fix: Fix): void;
  /** Leads to a setting's control. A file that is being opened has none. */
  show?: (name: string) => void;
}

const TERMS: Record<string, string> = {
  "a finite number": "a number",
  "fits no bin": "fits nowhere",
  cost: "price",
  "for lack of": "as it has too much",
  "give the item a penalty, ": "",
  ", parted by commas": "",
  "key(s)": "keys",
  "use the command line": "use the command line, which has no such limit: windowpack solve FILE",
  "build with the feature array-formats of windowpack-cli, or with arrow, npy and parquet of windowpack-io":
    "use the command line",
};
/** After a count of 1. */
const SINGULARS: Record<string, string> = {
  have: "has",
  hold: "holds",
  lack: "lacks",
  were: "was",
  are: "is",
  "they are": "it is",
  "count as": "counts as",
  "the first on": "on",
  offcuts: "an offcut",
};
/** The settings that are about opening a file. */
const OF_FILES: Record<string, string> = { encoding: "another encoding", sheet: "a click on its name" };

function termsOfTask(): Record<string, string> {
  const forms = Object.entries(form().words).flatMap(([term, word]) => {
    const one = `${/^[aeiou]/.test(word) ? "an" : "a"} ${word}`;
    return Object.entries({
      [term]: word,
      [`${term}s`]: `${word}s`,
      [`a ${term}`]: one,
      [`an ${term}`]: one,
    });
  });
  return { ...TERMS, ...Object.fromEntries(forms), "has size": `${form().words.size ?? "size"} is` };
}

/** What a button says that gives a setting this value. */
function choiceOf(name: string, value: string): string {
  const roles = Object.entries(form().roles).flatMap(([table, own]) =>
    Object.entries(own).map(([role, label]) => [table === "stock" ? `stock-${role}` : role, label] as const),
  );
  const role = roles
    .find(([role]) => `${role}-column` === name.replace("cost", "penalty"))?.[1]
    .toLowerCase();
  if (role)
    return value === "none" ? `No ${role} column` : `Column ${value.replace(/=[^,]*/g, "")} as ${role}`;
  if (SETTINGS[name]?.isSwitch) return SETTINGS[name].label;
  return SETTINGS[name]?.choices.find(([own]) => own === value)?.[1] ?? `Read as ${value}`;
}

export function labelOf({ spans }: Fix): string {
  // A fix that ties a column to a limit names that limit last.
  const [limits] = spans.flatMap((span) =>
    "setting" in span && span.setting.name === "stock-size-column" ? (span.setting.value ?? []) : [],
  );
  if (limits && spans.length > 1) return `“${job().stock[0]?.[Number(limits.split(",").at(-1)) - 1]}”`;
  const words = spans.map((span) => {
    // Which questions stay open is no part of the answer.
    if ("setting" in span && span.setting.name === "open-columns") return "";
    if ("setting" in span) return choiceOf(span.setting.name, span.setting.value ?? "");
    if ("term" in span) return termsOfTask()[span.term] ?? span.term;
    return "quoted" in span ? span.quoted : "plain" in span ? span.plain : "";
  });
  // A unit or a sheet's name stays as it is written.
  const isName = spans.length === 1 && (spans.some((it) => "quoted" in it) || !words[0]?.includes(" "));
  return isName ? words.join("") : capitalised(words.join("").trim());
}

const chooser = (fix: Fix, actions: Actions): Child =>
  button(labelOf(fix), () => actions.apply(fix), { class: "inline" });

export const choosers = (fixes: Fix[], actions: Actions): Child[] =>
  fixes.flatMap((fix) => [" ", chooser(fix, actions)]);

function control(name: string, { show }: Actions): Child {
  if (!show) return OF_FILES[name] ?? `the command line’s --${name}`;
  if (/-columns?$/.test(name)) return "the menus above the columns";
  const isStock = name === "bin" || (name === "capacity" && !form().rareSettings.includes(name));
  if (isStock) return `the table “${form().titles.stock}”`;
  const label = SETTINGS[name]?.label;
  return label ? button(label, () => show(name), { class: "inline" }) : `the command line’s --${name}`;
}

/** A sentence with a capital and a full stop, and then its further fixes. The `only` item is the one at hand. */
export function worded(text: Text, actions: Actions, only = false): Child[] {
  const terms = { ...termsOfTask(), ...(actions.show && { line: "row" }) } as Record<string, string>;
  const further = text.flatMap((span) => ("choices" in span ? span.choices : []));
  let isOne = false;
  const render = (span: Span, at: number): Child => {
    if ("plain" in span) return span.plain;
    if ("quoted" in span) return span.quoted && `“${span.quoted}”`;
    if ("setting" in span) return control(span.setting.name, actions);
    if ("fix" in span) return chooser(span.fix, actions);
    if ("item" in span) {
      const { name, index } = span.item;
      return only ? "this" : name === null ? `${terms.item ?? "item"} ${index}` : `“${name}”`;
    }
    if ("counted" in span) {
      isOne = span.counted.count === 1;
      return counted(span.counted.count, terms[span.counted.term] ?? span.counted.term);
    }
    if ("choices" in span) return undefined;
    if (["pass", "give"].includes(span.term)) return "fix" in (text[at + 2] ?? {}) ? "choose" : "use";
    return (isOne ? SINGULARS[span.term] : undefined) ?? terms[span.term] ?? span.term;
  };
  const [first, ...others] = text.map(render).filter(Boolean);
  if (!first) return choosers(further, actions);
  const last = others.at(-1) ?? first;
  const stop = typeof last === "string" && /[.?]$/.test(last) ? "" : ".";
  return [
    typeof first === "string" ? capitalised(first) : first,
    ...others,
    stop,
    ...choosers(further, actions),
  ];
}

export function wordedFault(
  { code, text, remedy }: Fault,
  actions: Actions = { apply: () => undefined },
): Child[] {
  return [...worded(text, actions, code === "oversize"), " ", ...worded(remedy, actions), " "];
}
