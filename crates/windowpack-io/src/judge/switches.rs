//! Columns of yes and no, which may switch rows off. No guess drops a row, so they only raise a doubt.

use windowpack_diagnostic::{Code, Edit, Fix, Likelihood, text};
use windowpack_spec::Role;
use windowpack_spec::vocabulary::SWITCHES;

use super::evidence::{Judge, Rows};
use super::values::switch;

impl Judge<'_> {
    /// A cell of each side of a switch, off and on. Only under a telling header are 0 and 1 such cells.
    fn sides(&self, position: usize, is_headed: bool) -> Option<[&str; 2]> {
        let mut sides = [None; 2];
        for &cell in &self.values[position].cells {
            let is_on = match cell {
                "0" | "1" | "" if is_headed => cell == "1",
                "" => continue,
                _ => switch(cell)?,
            };
            sides[usize::from(is_on)].get_or_insert(cell);
        }
        Some([sides[0]?, sides[1]?])
    }

    pub(super) fn doubt_switches(&mut self) {
        let switches =
            self.weighed().filter(|&it| self.is_open(Role::Filter, it)).filter_map(|position| {
                let leaves_out = SWITCHES
                    .iter()
                    .position(|list| self.has_word(position, list))
                    .map(|it| it == 1);
                let sides = self.sides(position, leaves_out.is_some())?;
                let likelihood = match leaves_out {
                    Some(_) => Likelihood::High,
                    // Among data and jobs, such columns are as common as they are harmless.
                    None if self.rows() == Rows::Data || self.is_stock() => return None,
                    None => Likelihood::Low,
                };
                Some((
                    likelihood,
                    position,
                    sides[usize::from(leaves_out != Some(true))].to_owned(),
                ))
            });
        let switches = Vec::from_iter(switches);
        if let Some((likelihood, position, kept)) = switches.iter().min().cloned() {
            let open = Vec::from_iter(switches.iter().map(|&(_, position, _)| position));
            let value = format!("{}={kept}", self.columns.choice(position));
            let filter = Edit::Role { setting: "where".into(), value, columns: vec![position + 1] };
            // One column at most can be the filter, so a yes ends the questions.
            let fixes = [
                self.keeping_open(Fix::of([filter]), &open, &[]),
                self.keeping_open(self.columns.give(Role::Filter, &[]), &[position], &open),
            ];
            let question = text!("Does it switch rows off? All rows are now used.");
            self.doubt((Code::MayBeSwitch, likelihood), position, question, fixes);
        }
    }
}
