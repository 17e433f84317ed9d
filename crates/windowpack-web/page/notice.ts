// The line that says what just happened to the tables, with a way back.

import { button, type Child, element, fill, find } from "./dom";
import { edit, travel } from "./state";

/** Long enough to read a line. The history keeps the way back after that. */
const SHOWN_MILLISECONDS = 10_000;

export function notify(kind: "done" | "question" | "fault", ...message: Child[]): void {
  const close = button("×", clearNotice, { "aria-label": "Close this message", class: "remove" });
  fill(find("#notice"), element("div", { "data-kind": kind }, element("p", {}, ...message), close));
}

export function clearNotice(): void {
  fill(find("#notice"));
}

/** Makes a change that overwrites something, and says so. */
export function replace(done: string, action: () => void): void {
  edit(action);
  notify(
    "done",
    `${done} `,
    button("Undo", () => void travel("past"), { class: "inline" }),
  );
  const line = find("#notice > div");
  setTimeout(() => line.matches(":hover, :focus-within") || line.remove(), SHOWN_MILLISECONDS);
}
