// The files that the page hands out.

import { element, find } from "./dom";
import { faultOf, solver } from "./engine";
import { fileOf } from "./job";
import { notify } from "./notice";
import { job } from "./state";
import { wordedFault } from "./wording";

/** The end of each download's name, by what the solver calls it. */
const ENDINGS: Record<string, string> = {
  xlsx: "plan.xlsx",
  csv: "plan.csv",
  stock: "stock-left.csv",
  json: "plan.json",
  proof: "proof.json",
  job: "job.json",
};

export const isDownloading = (): boolean => document.querySelector(".writing") !== null;

async function download(what: string): Promise<void> {
  const name = `${job().name.replace(/[^\p{L}\p{N}]+/gu, "-")}-${ENDINGS[what]}`.replace(/^-+|-(?=-)/g, "");
  try {
    const content =
      what === "job" ? fileOf(job()) : new Uint8Array(await solver.call("write", what, job().name));
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    element("a", { href, download: name }).click();
    // A browser may ask where to save before it reads the blob.
    setTimeout(() => URL.revokeObjectURL(href), 600_000);
  } catch (error) {
    notify("fault", `Could not write ${name}. `, ...wordedFault(faultOf(error)));
  }
}

find("#print").addEventListener("click", () => print());
document.querySelectorAll<HTMLElement>("[data-download]").forEach((button) => {
  button.addEventListener("click", () => {
    button.classList.add("writing");
    void download(button.dataset.download ?? "").finally(() => button.classList.remove("writing"));
  });
});
