//! The plan as a CSV of bins and items, streamed.

use std::io::{self, Write};

use windowpack_core::Slot;

use super::Report;
use crate::printable;

/// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

fn name_cell(name: &str) -> String {
    let name = printable(name);
    let guard = if name.trim_start().starts_with(FORMULA_STARTS) { "'" } else { "" };
    if name.contains([',', ';', '"']) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

pub(super) fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    // Everything after the bin's number is formatted once for a pattern, however often it repeats.
    let tail = |slot: &Slot, status: &str| {
        let (name, size) = (
            name_cell(report.name(slot.item).unwrap_or("")),
            report.instance.items()[slot.item].size(),
        );
        // A spreadsheet would take 1/3 for a date.
        let size = if size.is_decimal() { size.to_string() } else { format!("'{size}") };
        format!(",{},{name},{size},{},{status}\n", slot.item, slot.count)
    };
    writeln!(out, "bin,item,name,size,count,status")?;
    let mut bins = 0u64..;
    for pattern in &report.solution.packing.patterns {
        let status = |slot: &Slot| {
            if report.instance.is_oversize(&report.instance.items()[slot.item]) {
                "oversize"
            } else {
                "packed"
            }
        };
        let tails: Vec<String> =
            pattern.items.iter().map(|slot| tail(slot, status(slot))).collect();
        for (_, bin) in (0..pattern.repeat).zip(&mut bins) {
            tails.iter().try_for_each(|tail| write!(out, "{bin}{tail}"))?;
        }
    }
    for (status, slots) in report.left_out() {
        slots.iter().try_for_each(|slot| out.write_all(tail(slot, status).as_bytes()))?;
    }
    Ok(())
}
