// Under a table: a button for each placement rule that it lacks, and the meaning of those that it has.

import { button, type Child, element, fill, find } from "./dom";
import { width } from "./limits";
import { assign } from "./roles";
import { edit, form, job } from "./state";
import { setCell, type Table } from "./table";

function addColumn(table: Table, role?: string): void {
  const column = width(job()[table.name]);
  edit((own) => {
    setCell(own[table.name], { row: 0, column }, form().roles.items[role ?? ""] ?? "");
    if (role) assign(own, table.name, column, role, table.reading);
  });
  table.focus({ row: role ? 1 : 0, column });
}

export function drawOffers(table: Table): void {
  const [{ name, section }, { rules, roles }] = [table, form()];
  const has = (role: string): boolean =>
    (job()[name][0] ?? []).some((_, column) => table.roleAt(column) === role);
  const all = name === "items" ? Object.entries(rules) : [];
  const lacking = all.flatMap(([role]) => (has(role) ? [] : [role]));
  const [offers, state] = [find(".offers", section), `${form().name} ${lacking.join()}`];
  // Drawing them anew would swallow a click.
  if (offers.dataset.state === state) return;
  [offers.dataset.state, offers.hidden] = [state, name === "workers"];
  const add = (label: string, role?: string): Child =>
    button(label, () => addColumn(table, role), { class: "inline" });
  const named = lacking.map((role) => add(roles.items[role] ?? "", role));
  fill(
    offers,
    ...(named.length > 0
      ? [element("span", {}, "Add a column:"), ...named, add("Other")]
      : [add("Add a column")]),
  );
  fill(
    find(".rules", section),
    ...all.map(([role, meaning]) => has(role) && element("p", { class: "hint" }, meaning)),
  );
}
