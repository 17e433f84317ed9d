// Building elements. Texts become text nodes, so no name can turn into markup.

export type Child = Node | string | false | null | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((it): it is Node | string => Boolean(it)));
}

export function button(
  label: string,
  action: () => void,
  attributes: Record<string, string> = {},
): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", action);
  return made;
}

export function find<Found extends HTMLElement = HTMLElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`the page lacks ${selector}`);
  return found;
}

/** Marks `field` as at fault and ties the message with this id to it, or clears that. */
export function blame(field: Element, message: string | undefined): void {
  for (const [name, value] of [
    ["aria-invalid", "true"],
    ["aria-describedby", message],
  ] as const) {
    if (message && value) field.setAttribute(name, value);
    else field.removeAttribute(name);
  }
}

/** `toLocaleString` would first load its locale, which delays the opening. */
export const figure = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
export const counted = (count: number, noun: string): string =>
  `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
