// Pasted text, which is a whole table or some cells.

import { counted } from "./dom";
import { reader } from "./engine";
import { dropExampleName, isExample } from "./example";
import { isBlank } from "./job";
import { refuseBytes, refuseTables, width } from "./limits";
import { replace } from "./notice";
import { openBytes, PASTED, refuseIf, tellFault } from "./opening";
import type { Cells, TableName } from "./protocol";
import { tables } from "./reading";
import { reconsider } from "./roles";
import { form, job } from "./state";
import { type Place, setCell } from "./table";

function pasteCells(cells: Cells, table: TableName, at: Place): void {
  // What is pasted at the top of the example replaces it, or its other rows would be cut too.
  const isFirst = isExample(table) && at.row <= 1;
  const own = structuredClone(isFirst ? form().blank[table] : job()[table]);
  refuseIf(refuseTables({ ...job(), [table]: cells }));
  cells.forEach((row, down) => {
    for (let across = 0; across < width(cells); across++) {
      setCell(own, { row: at.row + down, column: at.column + across }, row[across] ?? "");
    }
  });
  const header = own[0] ?? [];
  while (header.length < at.column + width(cells)) header.push("");
  refuseIf(refuseTables({ ...job(), [table]: own }));
  replace(`Pasted ${counted(cells.length, "row")}${isFirst ? " in place of the example’s" : ""}.`, () => {
    cells[0]?.forEach((text, across) =>
      reconsider(job(), table, at.column + across, text, tables[table].reading),
    );
    job()[table] = own;
    if (isFirst && table === "items") dropExampleName();
  });
}

/** A whole table replaces the one that is there. Other cells go where the cursor is, as in a spreadsheet. */
export async function paste(
  text: string,
  table: TableName,
  at: Place | undefined,
  role: string | undefined,
): Promise<void> {
  try {
    refuseIf(refuseBytes(text.length));
    const { cells, isWholeTable } = await reader.call("split", text, table === "stock");
    if (table === "workers")
      return pasteCells(cells, table, { row: Math.max(at?.row ?? 1, 1), column: at?.column ?? 0 });
    // A column with its header, or of materials such as "45 x 95", looks like a table of its own.
    const isAtLabels = role === "group" || (role === "name" && at?.column !== 0);
    const isColumn = at && ((at.row === 0 && at.column > 0) || (isAtLabels && width(cells) === 1));
    // People start at the first cell, even if that is for a name and they have only sizes and counts.
    const isAtStart = at?.column === 0 && at.row <= 1 && (isExample(table) || isBlank(job()[table]));
    const lacksNames = role === "name" && width(cells) <= 2 && cells.every(([it = "0"]) => /^\d/.test(it));
    if (at && (!isWholeTable || isColumn) && !(isAtStart && lacksNames)) {
      const lacksHeader = at.row === 0 && !isWholeTable && cells[0]?.some((it) => /^\d/.test(it));
      pasteCells(cells, table, lacksHeader ? { ...at, row: 1 } : at);
    } else {
      await openBytes({
        name: PASTED,
        table,
        options: {},
        bytes: new TextEncoder().encode(text),
        remarks: [],
      });
    }
  } catch (error) {
    tellFault(PASTED, error);
  }
}
