// The ways in which files and text reach the page: the picker, the clipboard, and dropping.

import { find } from "./dom";
import { TABLES } from "./job";
import { openFiles } from "./opening";
import { paste } from "./pasting";
import type { TableName } from "./protocol";
import { tables } from "./reading";
import { placeOf } from "./table";

const picker = find<HTMLInputElement>("#picker");

const tableAt = (target: EventTarget | null): TableName =>
  TABLES.find((table) => target instanceof Element && target.closest(`#${table}`)) ?? "items";
/** No file is a table of workers. */
const forFile = (table: string | undefined): TableName => (table === "stock" ? "stock" : "items");

function markTarget(table: TableName | undefined): void {
  Object.values(tables).forEach((it) => it.section.classList.toggle("target", it.name === table));
}

for (const { name, section } of Object.values(tables)) {
  find(".open", section).addEventListener("click", () => {
    [picker.dataset.table, picker.value] = [name, ""];
    picker.click();
  });
}
picker.addEventListener(
  "change",
  () => void openFiles([...(picker.files ?? [])], forFile(picker.dataset.table)),
);

document.addEventListener("paste", (event) => {
  const { target, clipboardData } = event;
  const [text, at, table] = [clipboardData?.getData("text/plain") ?? "", placeOf(target), tableAt(target)];
  const isField = target instanceof HTMLInputElement && ["text", "search"].includes(target.type);
  if (text === "") {
    void openFiles([...(clipboardData?.files ?? [])], forFile(table));
  } else if (!isField || (at && /[\t\r\n]/.test(text.replace(/\r?\n$/, "")))) {
    event.preventDefault();
    void paste(text, table, at, at && tables[table].roleAt(at.column));
  }
});

document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  markTarget(forFile(tableAt(event.target)));
});
document.addEventListener("dragleave", () => markTarget(undefined));
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  markTarget(undefined);
  void openFiles([...event.dataTransfer.files], forFile(tableAt(event.target)));
});
