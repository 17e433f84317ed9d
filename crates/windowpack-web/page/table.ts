// One of the two tables: its cells, the roles above them, and a fault at its cell.

import { blame, button, type Child, element, figure, fill, find } from "./dom";
import { width } from "./limits";
import { replace } from "./notice";
import type { Cells, Message, Reading, TableName } from "./protocol";
import { assign, choices, isChosen, roleOf } from "./roles";
import { edit, form, job } from "./state";

/** A browser draws so many fields without a pause. */
const ROWS_ON_A_PAGE = 50;
/** A column's least and most width, in characters. */
const [NARROWEST, WIDEST] = [7, 22];

export interface Place {
  row: number;
  column: number;
}

export function setCell(cells: Cells, { row, column }: Place, text: string): void {
  while (cells.length <= row) cells.push([]);
  const own = cells[row] ?? [];
  while (own.length < column) own.push("");
  own[column] = text;
}

export function placeOf(target: EventTarget | null): Place | undefined {
  const { row, column } =
    target instanceof HTMLInputElement ? target.dataset : { row: undefined, column: "" };
  return row === undefined ? undefined : { row: Number(row), column: Number(column) };
}

export class Table {
  readonly section: HTMLElement;
  #body: HTMLElement;
  #page = 0;
  #columns = 0;
  #reading: Reading | undefined;
  #fault: { place: Place | undefined; message: Child[] } | undefined;

  constructor(readonly name: TableName) {
    this.section = find(`#${name}`);
    this.section.append(find<HTMLTemplateElement>("#table").content.cloneNode(true));
    this.#body = find("tbody", this.section);
    const table = find("table", this.section);
    table.addEventListener("input", (event) => this.#type(event.target));
    table.addEventListener("keydown", (event) => this.#move(event));
    find(".add-column", this.section).addEventListener("click", () => {
      const place = { row: 0, column: this.#columns };
      edit((it) => setCell(it[name], place, ""));
      this.focus(place);
    });
  }

  get #cells(): Cells {
    return job()[this.name];
  }

  /** The last page ends in a blank row to type into. */
  get #lastPage(): number {
    return Math.floor(Math.max(this.#cells.length - 1, 0) / ROWS_ON_A_PAGE);
  }

  draw(): void {
    const cells = this.#cells;
    const title = form().titles[this.name];
    this.section.hidden = cells.length === 0;
    find("h2", this.section).textContent = title;
    find("table", this.section).ariaLabel = title;
    find(".hint", this.section).textContent = form().hints[this.name];
    [this.#page, this.#columns] = [Math.min(this.#page, this.#lastPage), width(cells)];

    const first = 1 + this.#page * ROWS_ON_A_PAGE;
    const rows = Array.from(
      { length: Math.min(ROWS_ON_A_PAGE, cells.length + 1 - first) },
      (_, at) => first + at,
    );
    const columns = Array.from({ length: this.#columns }, (_, at) => at);
    const menus = columns.map((column) => {
      const longest = Math.max(...[0, ...rows].map((row) => cells[row]?.[column]?.length ?? 0));
      const cell = element("td", {}, this.#menu(column));
      cell.style.setProperty("--characters", String(Math.min(Math.max(longest, NARROWEST), WIDEST)));
      return cell;
    });
    fill(
      find("thead", this.section),
      element("tr", { class: "roles" }, element("td"), ...menus, element("td")),
      this.#row(0),
    );
    fill(this.#body, ...rows.map((row) => this.#row(row)));
    this.#drawPager();
    this.showRoles(this.#reading);
    this.#drawFault();
  }

  #menu(column: number): HTMLSelectElement {
    const menu = element("select", {
      id: `${this.name}-role-${column}`,
      "aria-label": `Role of column ${column + 1}`,
    });
    menu.addEventListener("change", () =>
      edit((it) => assign(it, this.name, column, menu.value, this.#reading)),
    );
    return menu;
  }

  #row(row: number): HTMLElement {
    const cells = this.#cells;
    const fields = Array.from({ length: this.#columns }, (_, column) => {
      const label =
        row === 0
          ? `Header of column ${column + 1}`
          : `${cells[0]?.[column] || `Column ${column + 1}`}, row ${row + 1}`;
      const field = element("input", {
        id: this.#id({ row, column }),
        "aria-label": label,
        "data-row": String(row),
        "data-column": String(column),
        autocomplete: "off",
        spellcheck: "false",
        enterkeyhint: "next",
      });
      field.value = cells[row]?.[column] ?? "";
      return element(row === 0 ? "th" : "td", {}, field);
    });
    const remove = (): void => replace(`Removed row ${row + 1}.`, () => job()[this.name].splice(row, 1));
    const attributes = {
      id: `${this.name}-remove-${row}`,
      "aria-label": `Remove row ${row + 1}`,
      class: "remove",
    };
    const end = element("td", {}, row > 0 && row < cells.length && button("×", remove, attributes));
    return element("tr", {}, element("th", { scope: "row" }, String(row + 1)), ...fields, end);
  }

  #drawPager(): void {
    const turn = (label: string, page: number): HTMLElement => {
      const isThere = page >= 0 && page <= this.#lastPage;
      return button(
        label,
        () => isThere && this.focus({ row: 1 + page * ROWS_ON_A_PAGE, column: 0 }),
        isThere ? {} : { disabled: "" },
      );
    };
    const where = element("span", {}, `Page ${this.#page + 1} of ${figure(this.#lastPage + 1)}`);
    const parts = [
      turn("Previous", this.#page - 1),
      where,
      turn("Next", this.#page + 1),
      turn("Last", this.#lastPage),
    ];
    fill(find(".pager", this.section), ...(this.#lastPage > 0 ? parts : []));
  }

  #id({ row, column }: Place): string {
    return `${this.name}-${row}-${column}`;
  }

  #turnTo({ row }: Place): void {
    const page = row === 0 ? this.#page : Math.floor((row - 1) / ROWS_ON_A_PAGE);
    if (page === this.#page) return;
    this.#page = page;
    this.draw();
  }

  focus(place: Place): void {
    this.#turnTo(place);
    const field = document.getElementById(this.#id(place));
    field?.focus();
    if (field instanceof HTMLInputElement) field.select();
  }

  #type(target: EventTarget | null): void {
    const place = placeOf(target);
    if (!place || !(target instanceof HTMLInputElement)) return;
    const isNew = place.row >= this.#cells.length;
    edit((it) => setCell(it[this.name], place, target.value), "typed");
    if (!isNew) return;
    // The field must stay the same element, or a phone's keyboard would close.
    target.closest("tr")?.lastElementChild?.replaceWith(this.#row(place.row).lastElementChild ?? "");
    if (place.row % ROWS_ON_A_PAGE > 0) this.#body.append(this.#row(place.row + 1));
    this.#drawPager();
  }

  /** Enter goes on to the next row, and the arrows go up and down. */
  #move(event: KeyboardEvent): void {
    const place = placeOf(event.target);
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!place || !step || event.isComposing) return;
    event.preventDefault();
    const row = Math.min(Math.max(place.row + step, 0), this.#cells.length);
    const startsRow = event.key === "Enter" && row === this.#cells.length;
    this.focus({ row, column: startsRow ? 0 : place.column });
  }

  showRoles(reading: Reading | undefined): void {
    this.#reading = reading;
    this.section.querySelectorAll<HTMLSelectElement>(".roles select").forEach((menu, column) => {
      const role = roleOf(this.name, column, reading);
      const options = Object.entries(choices(this.name, role, reading));
      // Filling a menu anew would close it while it is open.
      if (menu.dataset.options !== String(options)) {
        fill(menu, ...options.map(([value, label]) => element("option", { value }, label)));
        menu.dataset.options = String(options);
      }
      menu.value = role;
      menu.classList.toggle("unused", role === "");
      const { role: found, evidence = "" } = reading?.[this.name].columns[column] ?? {};
      menu.title = found && isChosen(this.name, column, found) ? "you chose this" : evidence;
    });
  }

  /** Returns what takes the cursor to the fault. */
  showFault(fault: Message | undefined, message: Child[]): () => void {
    const { line, column } = fault?.at ?? {};
    const place = (line ?? column) ? { row: (line ?? 1) - 1, column: (column ?? 1) - 1 } : undefined;
    this.#fault = fault && { place, message };
    if (place && !placeOf(document.activeElement)) this.#turnTo(place);
    this.#drawFault();
    return () => this.focus(place ?? { row: 0, column: 0 });
  }

  #drawFault(): void {
    const id = `${this.name}-fault`;
    this.section.querySelectorAll(`.fault-row, #${id}`).forEach((it) => it.remove());
    this.section.querySelectorAll("[aria-invalid]").forEach((it) => blame(it, undefined));
    if (!this.#fault) return;
    const { place, message } = this.#fault;
    const text = element("p", { id, class: "fault" }, ...message);
    const field = place && document.getElementById(this.#id(place));
    if (field) {
      blame(field, id);
      const cell = element("td", { colspan: String(this.#columns + 2) }, text);
      field.closest("tr")?.after(element("tr", { class: "fault-row" }, cell));
    } else {
      if (place) text.prepend(`Row ${place.row + 1}: `);
      find(".scroller", this.section).after(text);
    }
  }
}
