//! What passes between the page and the module. Each type here is declared in TypeScript too, as are those
//! of the reader.

use std::fmt::Display;

use serde::{Deserialize, Serialize};
use tsify::Tsify;
use windowpack_io::ReadError;
use windowpack_io::internal::{Kind, Scope, Setting, error};

/// A diagnostic in JSON, which the worker catches.
pub type Thrown = String;

pub fn json(value: impl Serialize) -> String {
    serde_json::to_string(&value).expect("its keys are texts")
}

/// An error that is not about the input.
pub fn thrown(cause: impl Display) -> Thrown {
    let error: Box<ReadError> = error!(BeyondThePage, "{}", cause; "");
    json(error)
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Pasted {
    pub cells: Vec<Vec<String>>,
    pub is_whole_table: bool,
}

/// The figures at the top of the page.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    #[tsify(type = r#""optimal" | "feasible" | "infeasible" | "unknown""#)]
    pub status: &'static str,
    pub stop: &'static str,
    pub bins: u64,
    /// What a bin is called.
    pub bin: &'static str,
    /// Whether the cost is the largest load.
    pub is_about_loads: bool,
    pub exact_cost: String,
    pub cost: String,
    pub bound: String,
    pub saving: String,
    pub unplaced: u64,
    /// The pieces that are rejected or skipped.
    pub left_out: u64,
    pub is_overloaded: bool,
    /// What is missing, left out or over its limit, as sentences.
    pub problems: Vec<String>,
}

/// A plan and its proof in their JSON formats.
#[derive(Deserialize, Tsify)]
pub struct Stored {
    pub plan: String,
    pub proof: String,
}

#[derive(Deserialize, Tsify)]
pub struct SearchRequest {
    pub job: String,
    pub seconds: u64,
    /// The best plan so far for this problem.
    pub stored: Option<Stored>,
    /// Whether to look for a better one than that.
    pub again: bool,
}

/// A setting that the page has a field for.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Field {
    name: &'static str,
    label: &'static str,
    hint: &'static str,
    is_switch: bool,
    /// Whether the stock has a twin of it.
    has_twin: bool,
    /// Each value with its label.
    choices: Vec<(&'static str, &'static str)>,
}

impl Field {
    pub fn of(&Setting { name, label, hint, kind, scope, .. }: &Setting) -> Option<Self> {
        let mut choices =
            if let Kind::Choice(_, choices) = kind { choices.to_vec() } else { Vec::new() };
        // A job leaves a default out.
        choices.iter_mut().take(1).for_each(|(value, _)| *value = "");
        (!label.is_empty()).then_some(Self {
            name,
            label,
            hint,
            is_switch: kind == Kind::Switch,
            has_twin: scope == Scope::Table,
            choices,
        })
    }
}
