// One of the tables: its cells, the roles above them, and a fault at its cell.

import { blame, button, type Child, counted, element, figure, fill, find } from "./dom";
import { dropExample, dropExampleName } from "./example";
import { forgetContent } from "./job";
import { width } from "./limits";
import { drawOffers } from "./offers";
import { replace } from "./notice";
import type { Cells, Message, Reading, TableName } from "./protocol";
import { assign, choices, isChosen, plainRole, reconsider, roleOf } from "./roles";
import { edit, form, job, work } from "./state";

/** A browser draws so many fields without a pause. */
const ROWS_ON_A_PAGE = 50;
/** A shorter table is taken in at a glance. */
const SEARCHED_FROM = 20;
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
  #search: HTMLInputElement;
  /** The rows that are on show, over all pages. */
  #rows: number[] = [];
  /** The row that is being typed. Its fault is no fault yet. */
  #typed: number | undefined;
  reading: Reading | undefined;
  #fault: { place: Place | undefined; message: Child[] } | undefined;

  constructor(readonly name: TableName) {
    this.section = find(`#${name}`);
    this.section.append(find<HTMLTemplateElement>("#table").content.cloneNode(true));
    this.#body = find("tbody", this.section);
    const table = find("table", this.section);
    table.addEventListener("input", (event) => this.#type(event.target));
    table.addEventListener("keydown", (event) => this.#move(event));
    table.addEventListener("focusout", ({ relatedTarget }) => {
      if (
        this.#typed === undefined ||
        (table.contains(relatedTarget as Node) && placeOf(relatedTarget)?.row === this.#typed)
      )
        return;
      this.#typed = undefined;
      this.#markFault();
    });
    this.#search = find("[type=search]", this.section);
    this.#search.addEventListener("input", () => {
      this.#page = 0;
      this.draw();
    });
    find(".clear", this.section).addEventListener("click", () => this.#clear());
    find(".open", this.section).hidden = name === "workers";
  }

  get #cells(): Cells {
    return job()[this.name];
  }

  get #lastPage(): number {
    return Math.floor(Math.max(this.#rows.length - 1, 0) / ROWS_ON_A_PAGE);
  }

  /** Forgets what it showed of another job. */
  reset(): void {
    [this.#page, this.#search.value, this.reading, this.#fault] = [0, "", undefined, undefined];
  }

  /** Empties the table. Items take with them all that is left of the example. */
  #clear(): void {
    replace("Cleared the table.", () => {
      if (this.name === "items") [dropExample, dropExampleName].forEach((drop) => drop());
      job()[this.name] = structuredClone(form().blank[this.name]);
      forgetContent(job().options, this.name);
      work.files = Object.fromEntries(Object.entries(work.files).filter(([table]) => table !== this.name));
    });
    this.focus({ row: 1, column: 0 });
  }

  /** Without a search, the rows end in a blank one to type into. */
  #findRows(): void {
    const [cells, words] = [this.#cells, this.#search.value.toLowerCase().split(/\s+/).filter(Boolean)];
    const matches = (row: number): boolean => {
      const text = words.length > 0 ? (cells[row]?.join(" ").toLowerCase() ?? "") : "";
      return words.every((word) => text.includes(word));
    };
    this.#rows = cells.map((_, at) => at + 1).filter(matches);
  }

  draw(): void {
    const cells = this.#cells;
    const title = form().titles[this.name];
    this.section.hidden = cells.length === 0;
    find("h2", this.section).textContent = title;
    find("table", this.section).ariaLabel = title;
    find(".hint", this.section).textContent = form().hints[this.name];
    this.#search.hidden = cells.length <= SEARCHED_FROM && this.#search.value === "";
    this.#search.ariaLabel = `Search in ${title}`;
    this.#findRows();
    [this.#page, this.#columns] = [Math.min(this.#page, this.#lastPage), width(cells)];

    const rows = this.#rows.slice(this.#page * ROWS_ON_A_PAGE, (this.#page + 1) * ROWS_ON_A_PAGE);
    const columns = Array.from({ length: this.#columns }, (_, at) => at);
    const menus = columns.map((column) => {
      const longest = Math.max(...[0, ...rows].map((row) => cells[row]?.[column]?.length ?? 0));
      const cell = element("td", {}, this.name !== "workers" && this.#menu(column));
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
    this.showRoles(this.reading);
    this.#drawFault();
  }

  #menu(column: number): HTMLSelectElement {
    const menu = element("select", {
      id: `${this.name}-role-${column}`,
      "aria-label": `Role of column ${column + 1}`,
    });
    menu.addEventListener("change", () =>
      edit((it) => assign(it, this.name, column, menu.value, this.reading)),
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
      field.readOnly = row === 0 && this.name === "workers";
      return element(row === 0 ? "th" : "td", {}, field);
    });

    const attributes = {
      id: `${this.name}-remove-${row}`,
      "aria-label": `Remove row ${row + 1}`,
      class: "remove",
      title: "Remove the row (Alt+Delete)",
      // Tab must lead from one row to the next, or a typed space would press this.
      tabindex: "-1",
    };
    const end = element(
      "td",
      {},
      row > 0 && row < cells.length && button("×", () => this.#remove(row), attributes),
    );
    return element("tr", {}, element("th", { scope: "row" }, String(row + 1)), ...fields, end);
  }

  #remove(row: number): void {
    replace(`Removed row ${row + 1}.`, () => this.#cells.splice(row, 1));
  }

  #drawPager(): void {
    const turn = (label: string, page: number): HTMLElement => {
      const isThere = page >= 0 && page <= this.#lastPage;
      return button(
        label,
        () => isThere && this.focus({ row: this.#rows[page * ROWS_ON_A_PAGE] ?? 1, column: 0 }),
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
    const found =
      this.#search.value.trim() && element("span", {}, `${counted(this.#rows.length, "row")} found`);
    fill(find(".pager", this.section), ...(this.#lastPage > 0 ? parts : []), found);
  }

  #id({ row, column }: Place): string {
    return `${this.name}-${row}-${column}`;
  }

  /** Brings a row into view, even one that the search hides. */
  turnTo(row: number): void {
    if (row === 0 || document.getElementById(this.#id({ row, column: 0 }))) return;
    if (!this.#rows.includes(row)) this.#search.value = "";
    this.#findRows();
    this.#page = Math.floor(Math.max(this.#rows.indexOf(row), 0) / ROWS_ON_A_PAGE);
    this.draw();
  }

  focus(place: Place): void {
    this.turnTo(place.row);
    const field = document.getElementById(this.#id(place));
    field?.focus();
    if (field instanceof HTMLInputElement) field.select();
  }

  #type(target: EventTarget | null): void {
    const place = placeOf(target);
    if (!place || !(target instanceof HTMLInputElement)) return;
    const isNew = place.row >= this.#cells.length;
    this.#typed = place.row;
    edit((own) => {
      reconsider(own, this.name, place.column, target.value, this.reading);
      setCell(own[this.name], place, target.value);
    }, target.id);
    if (!isNew) return;
    this.#findRows();
    // The field must stay the same element, or a phone's keyboard would close.
    target.closest("tr")?.lastElementChild?.replaceWith(this.#row(place.row).lastElementChild ?? "");
    if (place.row % ROWS_ON_A_PAGE > 0) this.#body.append(this.#row(place.row + 1));
    this.#drawPager();
  }

  /** The arrows and Enter go from row to row. Without a keyboard there is no Tab, so Enter goes to the next cell. */
  #move(event: KeyboardEvent): void {
    const place = placeOf(event.target);
    if (!place || event.isComposing) return;
    const { row, column } = place;
    if (event.key === "Delete" && event.altKey && row > 0 && row < this.#cells.length)
      return this.#remove(row);
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const isAcross = event.key === "Enter" && step > 0 && matchMedia("(pointer: coarse)").matches;
    if (isAcross && column + 1 < this.#columns) return this.focus({ row, column: column + 1 });
    const next = this.#rows[this.#rows.indexOf(row) + step] ?? (step < 0 ? 0 : row);
    const startsRow = isAcross || (event.key === "Enter" && next === this.#cells.length);
    this.focus({ row: next, column: startsRow ? 0 : column });
  }

  roleAt(column: number): string {
    return plainRole(this.name, column, this.reading);
  }

  showRoles(reading: Reading | undefined): void {
    this.reading = reading;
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
      this.section.querySelectorAll(`tbody [data-column="${column}"]`).forEach((field) => {
        field.classList.toggle("unused", role === "" && Boolean(reading?.[this.name].columns.length));
        if (role === "pin") field.setAttribute("list", "worker-names");
        else field.removeAttribute("list");
      });
    });
    drawOffers(this);
    if (this.name === "workers")
      fill(
        find("#worker-names"),
        ...this.#cells.slice(1).map(([value = ""]) => element("option", { value })),
      );
  }

  /** Returns what takes the cursor to the fault. */
  showFault(fault: Message | undefined, message: Child[]): () => void {
    const { line, column } = fault?.at ?? {};
    const place = (line ?? column) ? { row: (line ?? 1) - 1, column: (column ?? 1) - 1 } : undefined;
    this.#fault = fault && { place, message };
    if (place && !placeOf(document.activeElement)) this.turnTo(place.row);
    this.#drawFault();
    return () => this.focus(place ?? { row: 0, column: 0 });
  }

  #drawFault(): void {
    const id = `${this.name}-fault`;
    this.section.querySelectorAll(`.fault-row, #${id}`).forEach((it) => it.remove());
    if (!this.#fault) return this.#markFault();
    const { place, message } = this.#fault;
    const text = element("p", { id, class: "fault" }, ...message);
    const field = place && document.getElementById(this.#id(place));
    if (field) {
      const cell = element("td", { colspan: String(this.#columns + 2) }, text);
      field.closest("tr")?.after(element("tr", { class: "fault-row" }, cell));
    } else {
      if (place) text.prepend(`Row ${place.row + 1}: `);
      find(".scroller", this.section).after(text);
    }
    this.#markFault();
  }

  #markFault(): void {
    const [id, place] = [`${this.name}-fault`, this.#fault?.place];
    const isPending = place !== undefined && place.row === this.#typed;
    const field = place && document.getElementById(this.#id(place));
    this.section.querySelectorAll("[aria-invalid]").forEach((it) => blame(it, undefined));
    document.getElementById(id)?.classList.toggle("pending", isPending);
    if (field && !isPending) blame(field, id);
  }
}
