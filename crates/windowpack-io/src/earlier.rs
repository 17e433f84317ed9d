//! Reading the table of an earlier plan. What its cells mean is settled once the items are known.

use std::io::Cursor;

use windowpack_diagnostic::{Code, Result, Table, error, text};
use windowpack_spec::earlier::{PlanTable, names_bins};
use windowpack_spec::{ReadOptions, Role, headers};
use windowpack_table::outputs::Output;
use windowpack_table::reader::{
    EXACT_SCORE, Fact, Field, Fit, Head, Reader, Request, Scorer, Sink,
};
use windowpack_table::row::Row;
use windowpack_table::{MAX_ROWS, detect, too_many_rows};

use crate::request::Words;

/// A header is a row that names the bins, or else the items.
struct PlanWords;

impl Scorer for PlanWords {
    fn header_score(&self, cells: &[String]) -> usize {
        let has = |is_meant: fn(&str) -> bool| {
            usize::from(cells.len() > 1 && cells.iter().any(|cell| is_meant(cell)))
        };
        EXACT_SCORE * (2 * has(names_bins) + has(|cell| headers::is_word_for(Role::Name, cell)))
    }

    fn fit(&self, _: &str, _: Field) -> Option<Fit> {
        None
    }

    fn names_tokens(&self, _: &str) -> bool {
        false
    }

    fn is_unit(&self, _: &str) -> bool {
        false
    }

    fn is_total(&self, _: &str) -> bool {
        false
    }

    fn takes_rows_of_words(&self) -> bool {
        true
    }
}

#[derive(Default)]
struct Cells {
    table: PlanTable,
    all: Vec<usize>,
}

impl Sink for Cells {
    fn claims(&mut self, _: &str) -> bool {
        false
    }

    fn fact(&mut self, fact: Fact) -> Result<()> {
        match fact {
            Fact::Column(header) => {
                self.all.push(self.all.len());
                self.table.headers.push(header.text);
            }
            Fact::Remark(remark) => self.table.remarks.push(remark),
            _ => {}
        }
        Ok(())
    }

    fn head(&mut self, Head { fields, headers, .. }: Head) -> Result<()> {
        // A format of names and numbers has the bins where it would have sizes.
        let fixed =
            fields.iter().map(|&field| if field == Field::Name { "name" } else { "bin" }.into());
        self.table.headers = headers.into_iter().map(|header| header.text).chain(fixed).collect();
        self.all = (0..self.table.headers.len()).collect();
        Ok(())
    }

    fn row(&mut self, line: u64, row: Row) -> Result<bool> {
        if self.table.rows.len() == MAX_ROWS {
            return Err(too_many_rows());
        }
        self.table.rows.push((line, row.to_strings()));
        Ok(true)
    }

    fn used(&self) -> &[usize] {
        &self.all
    }

    fn resources(&self) -> usize {
        0
    }
}

/// Reads any table of names and bins.
pub fn read_plan(bytes: &[u8], name: &str) -> Result<PlanTable> {
    let is_own = Output::of(&mut Cursor::new(bytes), name) == Some(Output::Plan);
    let is_table = [&b"bin,"[..], b"{\"bin\"", b"PK", b"\xef\xbb\xbf"]
        .iter()
        .any(|start| bytes.starts_with(start));
    if is_own && !is_table || bytes.starts_with(b"\x89WPK") {
        return Err(error!(NotAPlan, "this form of a plan is no table of names and [bins]"; "write the plan as CSV or as a workbook, and give that").in_file(name));
    }
    let (options, mut cells) = (ReadOptions::default(), Cells::default());
    let words = Words::new(Table::Items, &options);
    let sheet = is_own.then_some("Plan");
    let request = &Request {
        scorer: &PlanWords,
        sheet,
        expects_headers: true,
        keeps_all: true,
        ..words.request(&options)
    };
    detect::from_bytes(bytes, name, &mut Reader { request, sink: &mut cells }).map_err(
        |mut error| {
            // The options that would choose are for the items.
            if matches!(error.code, Code::WhichSheet | Code::SeveralTables | Code::NotATable) {
                error.remedy = text!("give the plan as one table, with the columns name and bin");
            }
            error.in_file(name)
        },
    )?;
    // The title of a workbook that windowpack wrote is no news.
    cells.table.remarks.retain(|_| !is_own);
    Ok(PlanTable { source: name.into(), ..cells.table })
}
