//! Making a fix's edits in a job.

use windowpack_diagnostic::{Edit, Table};

use super::file::{Cells, Job, is_blank};

impl Job {
    fn cells(&mut self, table: Table) -> &mut Cells {
        if table == Table::Stock { &mut self.stock } else { &mut self.items }
    }

    fn set(&mut self, name: &str, value: String) {
        // A job has always had this name for it.
        let name = if name == "stock-cost-column" { "stock-penalty-column" } else { name };
        _ = if value.is_empty() {
            self.options.remove(name)
        } else {
            self.options.insert(name.into(), value)
        };
    }

    /// Makes one edit. Its lines and columns must be those of this job's tables.
    pub fn apply(&mut self, edit: &Edit) {
        match edit.clone() {
            Edit::Set { setting, value } if setting == "bin" => {
                self.stock.resize(self.stock.len().max(1), vec!["Capacity".into()]);
                self.stock.push(vec![value]);
            }
            Edit::Set { setting, value } => self.set(&setting, value),
            Edit::Role { setting, value, columns } if columns.is_empty() => {
                self.set(&setting, value)
            }
            // Columns go by number, so that their headers may change.
            Edit::Role { setting, value, columns } => {
                let wanted = value
                    .splitn(columns.len(), ',')
                    .map(|it| it.find('=').map_or("", |at| &it[at..]));
                let entries =
                    columns.iter().zip(wanted).map(|(column, wanted)| format!("{column}{wanted}"));
                self.set(&setting, Vec::from_iter(entries).join(","));
            }
            Edit::Header { table, column, text } => {
                let header = self.cells(table).first_mut().and_then(|row| row.get_mut(column - 1));
                header.into_iter().for_each(|header| header.clone_from(&text));
            }
            Edit::Replace { table, column, from, to } => {
                let rows = self.cells(table).iter_mut().skip(1).filter(|row| !is_blank(row));
                let cells = rows.map(|row| {
                    row.resize(row.len().max(column), String::new());
                    &mut row[column - 1]
                });
                let is_meant =
                    |cell: &&mut String| cell.trim().to_lowercase() == from.to_lowercase();
                cells.filter(is_meant).for_each(|cell| cell.clone_from(&to));
            }
            Edit::LeaveOut { table, line } if line as usize <= self.cells(table).len() => {
                self.cells(table).remove(line as usize - 1);
            }
            _ => {}
        }
    }
}
