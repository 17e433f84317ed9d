//! Telling the files that windowpack wrote from those that state a problem.

use std::io::{Read, Seek};

use calamine::{Reader, Xlsx};

use crate::format::extension;

const SIGN_BYTES: u64 = 1000;
/// How each text of a plan starts, and what follows within so many bytes.
const PLANS: [[&str; 2]; 5] = [
    ["{\"bin\":", ",\"item\":"],
    ["bin,item,name,size", ",count,status"],
    ["{\"version\":", ",\"fingerprint\":"],
    ["bins  ", "\nfill  "],
    ["<!doctype html>", "class=\"windowpack"],
];
/// The first line of a stock after the capacities, and what follows that if any bar has a trim. Other columns come last.
pub const STOCK_HEADER: &str = ",cost,count,name,group";
pub const TRIM_HEADER: &str = ",trim";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// A plan in any format, or its proof.
    Plan,
    /// The stock that a plan leaves.
    Stock,
}

impl Output {
    /// What the `file` with this `name` is, if windowpack wrote it.
    pub fn of(file: &mut (impl Read + Seek), name: &str) -> Option<Self> {
        if extension(name) == "xlsx" {
            let mut sheets = Xlsx::new(file).ok()?.sheet_names();
            sheets.retain(|sheet| {
                !["Stock", "Scheme", "Changes"].contains(&&**sheet) && !sheet.starts_with("Plan ")
            });
            return (sheets == ["Plan", "Summary"]).then_some(Self::Plan);
        }
        let mut start = Vec::new();
        file.take(SIGN_BYTES).read_to_end(&mut start).ok()?;
        let start = String::from_utf8_lossy(&start);
        let start = start.trim_start_matches('\u{feff}');
        if format!("{},", start.lines().next()?).contains(&format!("{STOCK_HEADER},")) {
            return Some(Self::Stock);
        }
        PLANS
            .iter()
            .any(|[first, later]| start.starts_with(first) && start.contains(later))
            .then_some(Self::Plan)
    }
}
