// The boxes of the cut sheet's bars. A bar that is ticked is cut, and stays frozen whatever becomes of the order.

import { find } from "./dom";
import { solver } from "./engine";
import { forgetTicks, setOption } from "./job";
import { edit, job } from "./state";

const sheet = find("#sheet");
/** The bar whose box had the keyboard when the sheet was last drawn anew. */
let focused: string | undefined;
/** The plan on show as a table, which the first tick after each drawing asks for. */
let table: Promise<string> | undefined;
let ticked: string | undefined;

const frozen = (): string[] => job().options.frozen?.split(",") ?? [];

/** Whether the last change to the job was a tick, which leaves the order as it was. */
export const wasTicked = (): boolean => ticked !== undefined && ticked === JSON.stringify(job());

async function toggle(box: HTMLElement): Promise<void> {
  const [own, bar = ""] = [job(), box.dataset.bin];
  table ??= solver.call("write", "csv", own.name).then((bytes) => new TextDecoder().decode(bytes));
  const plan = await table;
  if (own !== job()) return;
  const bars = frozen().includes(bar) ? frozen().filter((it) => it !== bar) : [...frozen(), bar];
  focused = bar;
  box.classList.toggle("done", bars.includes(bar));
  edit((job) => {
    setOption(job.options, "frozen", bars.join(","));
    // The plan stays after the last tick is gone, or that would shuffle the bars.
    job.earlier = plan;
    ticked = JSON.stringify(job);
  });
}

/** Makes the boxes of a sheet that has just been drawn into controls. */
export function enableTicks(): void {
  table = undefined;
  for (const box of sheet.querySelectorAll<HTMLElement>("[data-bin]")) {
    const bar = box.dataset.bin ?? "";
    box.role = "checkbox";
    box.tabIndex = 0;
    box.ariaChecked = String(frozen().includes(bar));
    box.ariaLabel = `Bar ${Number(bar) + 1} is cut`;
    if (bar === focused && document.activeElement === document.body) box.focus({ preventScroll: true });
  }
  focused = undefined;
}

function onBox(event: Event): void {
  const box = (event.target as HTMLElement).closest<HTMLElement>("[data-bin]");
  // A sheet that an edit has outdated is not the job's plan any more.
  if (!box || (find("#plan").classList.contains("outdated") && !wasTicked())) return;
  event.preventDefault();
  void toggle(box);
}

sheet.addEventListener("click", onBox);
sheet.addEventListener("keydown", (event) => event.key === " " && onBox(event));
find("#forget").addEventListener("click", () => edit(forgetTicks));
