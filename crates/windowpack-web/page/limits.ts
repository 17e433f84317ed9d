// What the page takes on. Beyond this, the table, the browser's storage or the downloads would give out.

import { figure } from "./dom";
import { type Cells, type Fault, fault, type Job } from "./protocol";

export const MAX_ROWS = 20_000;
const MAX_COLUMNS = 100;
/** The workbook for so many takes about 600 MB to write. */
const MAX_PIECES = 250_000;
const MAX_MEGABYTES = 10;

export const LIMITS =
  `This page takes files of up to ${MAX_MEGABYTES} MB, and tables of up to ${figure(MAX_ROWS)} rows, ` +
  `${MAX_COLUMNS} columns and ${figure(MAX_PIECES)} pieces.`;

function beyond(amount: number, most: number, what: string): Fault | undefined {
  const cause = `${figure(amount)} ${what} are more than the ${figure(most)} that this page takes`;
  return amount > most ? fault(cause, true) : undefined;
}

export const width = (cells: Cells): number => cells.reduce((most, row) => Math.max(most, row.length), 0);
export const refuseBytes = (bytes: number): Fault | undefined =>
  beyond(Math.ceil(bytes / 1e6), MAX_MEGABYTES, "MB");
export const refusePieces = (pieces: number): Fault | undefined => beyond(pieces, MAX_PIECES, "pieces");

export function refuseTables({ items, stock, workers }: Job): Fault | undefined {
  const rows = Math.max(items.length, stock.length, workers.length) - 1;
  return (
    beyond(rows, MAX_ROWS, "rows") ?? beyond(Math.max(width(items), width(stock)), MAX_COLUMNS, "columns")
  );
}
