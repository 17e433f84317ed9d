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
        let switches = self.weighed().filter_map(|position| {
            let leaves_out =
                SWITCHES.iter().position(|list| self.has_word(position, list)).map(|it| it == 1);
            let sides = self.sides(position, leaves_out.is_some())?;
            let likelihood = match leaves_out {
                Some(_) => Likelihood::High,
                // Among data and jobs, such columns are as common as they are harmless.
                None if self.rows() == Rows::Data => return None,
                None => Likelihood::Low,
            };
            Some((likelihood, position, sides[usize::from(leaves_out != Some(true))].to_owned()))
        });
        if let Some((likelihood, position, kept)) =
            switches.min().filter(|_| self.columns.is_guessed(Role::Filter))
        {
            let value = format!("{}={kept}", self.columns.choice(position));
            let filter = Edit::Role { setting: "where".into(), value, columns: vec![position + 1] };
            let fixes = [Fix::of([filter]), self.columns.give(Role::Filter, &[])];
            let question = text!("Does it switch rows off? All rows are now packed.");
            self.doubt((Code::MayBeSwitch, likelihood), position, question, fixes);
        }
    }
}
