//! What is known of a file once its rows are taken.

use windowpack_diagnostic::{
    Level, ReadError, Remark, Result, Table, error, note, printable, quoted,
};
use windowpack_spec::kept::Kept;
use windowpack_spec::{Reading, Role, TotalRows, headers};
use windowpack_units::{DecimalMark, Notation};

use crate::columns::Columns;
use crate::totals::{self, Summand, TotalRow};

/// More notes on single lines would bury the ones that matter.
const MAX_NOTES: usize = 20;

#[derive(Default)]
pub(crate) struct Source {
    pub name: String,
    /// The items or kinds of bin that the files before it have given.
    pub first_row: usize,
    /// The line of each row that was taken.
    pub lines: Vec<u32>,
    /// The dotted path to the rows in a JSON document.
    pub collection: String,
    pub columns: Columns,
    pub totals: Vec<TotalRow>,
    /// Whether a row may sum others without a label that says so. A test report has none.
    pub may_have_sums: bool,
    /// Whether the filter has left out rows, which its totals then include.
    pub is_filtered: bool,
    pub mark: Option<DecimalMark>,
    /// The rows whose size has a point that was taken for a decimal mark without evidence.
    pub unsure_sizes: Vec<usize>,
    pub remarks: Vec<Remark>,
    /// The columns without a role of their own, by position, where they are kept.
    pub kept: Vec<(usize, Kept)>,
    /// The text of the file, if it is a job.
    pub job: Option<String>,
}

impl Source {
    pub fn new(name: &str, table: Table, first_row: usize) -> Self {
        let columns = Columns { table, ..Columns::fixed(&[Role::Size]) };
        Self { name: name.into(), first_row, columns, ..Self::default() }
    }

    /// Adds a remark, unless it is known or is one more of many notes on single lines.
    pub fn remark(&mut self, remark: Remark) {
        let on_lines = || self.remarks.iter().filter(|known| known.at.line.is_some()).count();
        let remark = match remark.at.line {
            Some(_) if remark.level == Level::Note && on_lines() >= MAX_NOTES => {
                note!(PassedOver; "further notes on single lines are left out")
            }
            _ => remark,
        };
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    /// Sizes without a header may have their unit in the key above them, as in "seconds".
    pub fn apply_unit_of_collection(&mut self) {
        if self.columns.is_fixed() && self.columns.unit_of(0).is_none() {
            self.columns.units = vec![self.collection.rsplit('.').next().and_then(headers::unit)];
        }
    }

    /// Refuses a file without rows, if it is the `filter` that has left it none.
    pub fn ensure_unfiltered(&self, filter: Option<&str>) -> Result<()> {
        let error = error!(NoRows, "no row has {}", quoted(filter.unwrap_or(""));
            "give [--where] a value that the column holds");
        if self.is_filtered { Err(error.at_setting("where")) } else { Ok(()) }
    }

    /// Gives `error` the place of a `row` among those of all files, of the column of a role and a resource, or
    /// of their cell.
    pub fn locate(
        &self,
        error: Box<ReadError>,
        row: Option<usize>,
        column: Option<(Role, usize)>,
    ) -> Box<ReadError> {
        let position = column.and_then(|(role, resource)| match role {
            Role::Size => self.columns.sizes().nth(resource),
            _ => self.columns.position(role),
        });
        let error = error.at(|at| at.line = row.map(|row| self.lines[row - self.first_row].into()));
        let in_column =
            |error, position| self.columns.with_rivals(self.columns.at(position, error));
        position.into_iter().fold(error, in_column).in_file(&self.name)
    }

    /// Notes each total, or refuses one that may be a row like the others. `summand` gives each row's figures.
    pub fn review_totals(
        &mut self,
        summand: impl Fn(usize) -> Summand,
        notation: &Notation,
        policy: TotalRows,
    ) -> Result<()> {
        let rows =
            (self.first_row..).take(if self.totals.is_empty() { 0 } else { self.lines.len() });
        let rows: Vec<Summand> = rows.map(summand).collect();
        let policy = if self.is_filtered { TotalRows::Skip } else { policy };
        let notes =
            totals::review(&self.totals, (&rows, &self.columns), (notation, self.mark), policy);
        notes
            .map_err(|error| error.in_file(&self.name))?
            .into_iter()
            .for_each(|note| self.remark(note));
        Ok(())
    }

    /// Its columns as a reading of so many `rows`, under this `name` and without remarks.
    pub fn reading(&self, name: &str, rows: usize) -> Reading {
        let mut reading = Reading::default();
        (reading.source, reading.rows) = (printable(name).into(), rows);
        (reading.columns, reading.collection) = (self.columns.shown(), self.collection.clone());
        (reading.table, reading.has_fixed_roles) = (self.columns.table, self.columns.is_fixed());
        reading
    }
}
