// The options beside the tables. The rare ones are folded away.

import { blame, type Child, element, fill, find } from "./dom";
import { setOption } from "./job";
import { searchFor } from "./plan";
import type { Field } from "./protocol";
import { edit, form, job, work } from "./state";
import { isForAll, SEARCH_TIMES, SETTINGS } from "./tasks";

const FAULT = "setting-fault";

function field(
  { name, label, hint, choices, isSwitch }: Field,
  value: string,
  set: (value: string) => void,
): HTMLElement {
  const id = `setting-${name}`;
  const input = element("input", {
    id,
    type: isSwitch ? "checkbox" : "text",
    autocomplete: "off",
    autocapitalize: "off",
  });
  const options = choices.map(([value, text]) => element("option", { value }, text));
  const control = choices.length > 0 ? element("select", { id }, ...options) : input;
  [control.value, input.checked] = [value, value !== ""];
  control.addEventListener("input", () => set(isSwitch ? (input.checked ? "true" : "") : control.value));
  const texts = element(
    "label",
    { for: id },
    element("b", {}, label),
    hint && element("small", {}, ` ${hint}`),
  );
  return element("div", { class: isSwitch ? "field switch" : "field" }, texts, control);
}

function option(name: string): Child {
  const set = (value: string): void =>
    edit(({ options }) => setOption(options, name, value), `setting-${name}`);
  const setting = SETTINGS[name];
  if (!setting) return undefined;
  return field(setting, job().options[name] ?? "", set);
}

export function drawSettings(): void {
  const { settings, rareSettings, titles } = form();
  // A file or an answer may set an option that this task does not offer, and none must act unseen.
  const isRare = (it: string): boolean =>
    !settings.includes(it) && (rareSettings.includes(it) || isForAll(it) || it in job().options);
  const rare = Object.keys(SETTINGS).filter(isRare);
  const seconds = field(
    {
      name: "seconds",
      label: "Longest search",
      hint: "",
      choices: Object.entries(SEARCH_TIMES),
      isSwitch: false,
      hasTwin: false,
    },
    String(work.seconds),
    (value) => searchFor(Number(value)),
  );
  find("#settings").hidden = settings.length === 0;
  find("#settings h2").textContent = titles.settings;
  find("#settings h2").hidden = titles.settings === "";
  fill(find("#settings .fields"), ...settings.map(option));
  fill(find("#rare .fields"), ...rare.map(option), seconds);
}

/** Names the folded options that are set. */
export function summariseSettings(): void {
  const isFolded = (it: string): boolean => !form().settings.includes(it) && it in job().options;
  const labels = Object.entries(SETTINGS).flatMap(([name, it]) => (isFolded(name) ? it.label : []));
  find("#rare summary small").textContent = labels.length > 0 ? `Set: ${labels.join(", ")}` : "";
}

const controlOf = (name: string): HTMLElement | null => document.getElementById(`setting-${name}`);

function unfold(control: HTMLElement | null): void {
  control?.closest("details")?.setAttribute("open", "");
}

export function showSetting(name: string): void {
  unfold(controlOf(name));
  controlOf(name)?.focus();
}

/** Puts a fault under the option that has it, and returns whether there is such a control. */
export function showSettingFault(name: string | undefined, message: Child[]): boolean {
  document.getElementById(FAULT)?.remove();
  document.querySelectorAll(".fields [aria-invalid]").forEach((it) => blame(it, undefined));
  const control = name === undefined ? null : controlOf(name);
  if (!control) return false;
  unfold(control);
  blame(control, FAULT);
  control.parentElement?.after(element("p", { id: FAULT, class: "fault" }, ...message));
  return true;
}
