//! What a reader has to say, as a value.

use std::fmt;

use serde::Serialize;

use crate::code::Code;
use crate::text;
use crate::text::{Fix, Table, Text, printable, quoted};

/// A doubt or a note.
pub type Remark = Box<Diagnostic>;
/// The error is large, so it is boxed.
pub type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// How much a diagnostic weighs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// The input is refused.
    #[default]
    Error,
    /// Another plausible reading would change the plan.
    Doubt,
    /// Something was assumed or passed over.
    Note,
}

/// How likely the other reading of a doubt is. The likeliest is least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "the names say it")]
pub enum Likelihood {
    #[default]
    High,
    Medium,
    Low,
}

/// What a diagnostic points to, as far as it is known.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Place {
    /// The table.
    pub table: Table,
    /// The file.
    pub file: Option<String>,
    /// The line of a text or the row of a sheet, from 1.
    pub line: Option<u64>,
    /// The column, from 1.
    pub column: Option<usize>,
    /// That column's header.
    pub header: Option<String>,
    /// The setting, by its name on the command line.
    pub setting: Option<String>,
    /// The kind of bin, from 0.
    pub bin: Option<usize>,
    /// The name of the resource.
    pub resource: Option<String>,
}

/// An error, a doubt or a note: where, what was there, and what to do about it. It prints as one line,
/// and serialises as `docs/input.md` describes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(into = "Message")]
#[non_exhaustive]
pub struct Diagnostic {
    /// What it is about.
    pub code: Code,
    /// How much it weighs.
    pub level: Level,
    /// Where it belongs.
    pub at: Place,
    /// The cause, the question or the note.
    pub text: Text,
    /// What to do about an error, or if the answer to a doubt is yes.
    pub remedy: Text,
    /// What confirms the present reading, if the answer to a doubt is no.
    pub otherwise: Text,
    #[doc(hidden)]
    pub likelihood: Likelihood,
}

/// An error from its code, its cause and its remedy, each written as for [`text!`].
#[doc(hidden)]
#[macro_export]
macro_rules! error {
    ($code:ident, $cause:literal $(, $part:expr)*; $($remedy:tt)+) => {{
        let (cause, remedy) = ($crate::text!($cause $(, $part)*), $crate::text!($($remedy)+));
        $crate::Diagnostic::new($crate::Code::$code, $crate::Level::Error, cause, remedy)
    }};
}

/// A note from its code and, after a semicolon, its text.
#[doc(hidden)]
#[macro_export]
macro_rules! note {
    ($code:ident; $($text:tt)+) => {{
        let (text, none) = ($crate::text!($($text)+), $crate::Text::default());
        $crate::Diagnostic::new($crate::Code::$code, $crate::Level::Note, text, none)
    }};
}

/// A doubt from its code, its likelihood, its question and the two answers.
#[doc(hidden)]
#[macro_export]
macro_rules! doubt {
    ($code:ident, $likelihood:expr, $question:literal $(, $part:expr)*; $answers:expr) => {{
        let question = $crate::text!($question $(, $part)*);
        $crate::Diagnostic::doubt($crate::Code::$code, $likelihood, question, $answers)
    }};
}

impl Diagnostic {
    /// The line of a text or the row of a sheet, counted from 1, if it has one.
    pub fn line(&self) -> Option<u64> {
        self.at.line
    }

    /// Each way to make it go, with the answer that it gives if this is a doubt.
    pub fn fixes(&self) -> impl Iterator<Item = (&Fix, Option<bool>)> {
        let answer = |is_yes| (self.level == Level::Doubt).then_some(is_yes);
        let yes = self.text.fixes().chain(self.remedy.fixes()).map(move |fix| (fix, answer(true)));
        yes.chain(self.otherwise.fixes().map(move |fix| (fix, answer(false))))
    }
}

#[doc(hidden)]
impl Diagnostic {
    pub fn new(code: Code, level: Level, text: Text, remedy: Text) -> Box<Self> {
        Box::new(Self { code, level, text, remedy, ..Self::default() })
    }

    /// `answers` say what to do if so, and if not.
    pub fn doubt(code: Code, likelihood: Likelihood, text: Text, answers: [Text; 2]) -> Remark {
        let ([remedy, otherwise], at) = (answers, Place::default());
        Box::new(Self { code, level: Level::Doubt, at, text, remedy, otherwise, likelihood })
    }

    pub fn at(mut self: Box<Self>, change: impl FnOnce(&mut Place)) -> Box<Self> {
        change(&mut self.at);
        self
    }

    pub fn on_line(self: Box<Self>, line: u64) -> Box<Self> {
        self.at(|at| at.line = Some(line))
    }

    pub fn at_setting(self: Box<Self>, name: &str) -> Box<Self> {
        self.at(|at| at.setting = Some(name.into()))
    }

    /// Names the file, unless one of several was named already.
    pub fn in_file(self: Box<Self>, file: &str) -> Box<Self> {
        self.at(|at| at.file = at.file.take().or((!file.is_empty()).then(|| file.into())))
    }

    /// Adds a sentence to the remedy.
    pub fn adding(mut self: Box<Self>, sentence: Text) -> Box<Self> {
        self.remedy = text!("{}. {}", self.remedy, sentence);
        self
    }

    /// Adds fixes that the sentence leaves out.
    pub fn offering(mut self: Box<Self>, fixes: impl IntoIterator<Item = Fix>) -> Box<Self> {
        self.remedy.0.extend(Text::choices(fixes).0);
        self
    }

    /// Makes it about the stock, whose settings have the names that `twin` gives.
    pub fn in_stock(mut self: Box<Self>, twin: &dyn Fn(&str) -> String) -> Box<Self> {
        for text in [&mut self.text, &mut self.remedy, &mut self.otherwise] {
            text.move_to_stock(twin);
        }
        self.at(|at| (at.table, at.setting) = (Table::Stock, at.setting.as_deref().map(twin)))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [text, remedy, otherwise] =
            [&self.text, &self.remedy, &self.otherwise].map(Text::render);
        match self.level {
            Level::Note => return write!(out, "{text}"),
            Level::Doubt => return write!(out, "{text} If so, {remedy}; if not, {otherwise}"),
            Level::Error => {}
        }
        let Place { file, line, column, header, .. } = &self.at;
        let header = header.iter().map(|header| format!(" ({})", quoted(header).render()));
        let place = [
            file.as_ref().map(|file| printable(file).into_owned()),
            line.map(|line| format!("line {line}")),
            column.map(|column| format!("column {column}{}", header.collect::<String>())),
        ];
        let place = Vec::from_iter(place.into_iter().flatten()).join(", ");
        write!(out, "{place}{}{text}; {remedy}", if place.is_empty() { "" } else { ": " })
    }
}

impl std::error::Error for Diagnostic {}

/// A diagnostic as it is serialised.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
struct Message {
    code: Code,
    level: Level,
    at: Place,
    message: String,
    fixes: Vec<Offer>,
    text: Text,
    remedy: Text,
    otherwise: Text,
}

/// A fix as it is serialised.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
struct Offer {
    label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    arguments: Option<Vec<String>>,
    answer: Option<bool>,
    #[serde(flatten)]
    fix: Fix,
}

impl From<Diagnostic> for Message {
    fn from(diagnostic: Diagnostic) -> Self {
        let offer = |(fix, answer): (&Fix, _)| {
            let (label, arguments) = (fix.label.render(), fix.arguments());
            Offer { label, arguments, answer, fix: fix.clone() }
        };
        let (message, fixes) = (diagnostic.to_string(), diagnostic.fixes().map(offer).collect());
        let Diagnostic { code, level, at, text, remedy, otherwise, .. } = diagnostic;
        Self { code, level, at, message, fixes, text, remedy, otherwise }
    }
}
