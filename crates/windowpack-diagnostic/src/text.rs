//! The words of a diagnostic and the fixes among them. Each front end renders the spans in its own
//! words. [`Text::render`] has those of the command line.

use std::borrow::Cow;
use std::fmt::Display;

use serde::{Deserialize, Serialize};

/// Enough to recognise a value by, and it keeps a message to a line or two.
const MAX_QUOTED_CHARS: usize = 60;

/// The two tables of a problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Table {
    /// What is to be packed.
    #[default]
    Items,
    /// The kinds of bin.
    Stock,
}

/// A part of a [`Text`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Span {
    /// Words that are the same everywhere.
    Plain(String),
    /// The user's own text.
    Quoted(String),
    /// Words such as "bin", for which a front end may have its own.
    Term(String),
    /// A number of things, with the term for one of them.
    Counted { count: u64, term: String },
    /// A setting, by its name on the command line.
    Setting { name: String, value: Option<String> },
    /// An item, counted from 0.
    Item { index: usize, name: Option<String> },
    /// A fix, which reads as its label.
    Fix(Fix),
    /// Further fixes, which a sentence leaves out.
    Choices(Vec<Fix>),
}

/// One change to the input. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Edit {
    /// Sets a setting. An empty value clears it.
    Set { setting: String, value: String },
    /// Gives `columns` the role of a setting, which calls them `value`.
    Role { setting: String, value: String, columns: Vec<usize> },
    /// Writes a header, such as the old one with a unit.
    Header { table: Table, column: usize, text: String },
    /// Replaces the cells of a column that hold `from`.
    Replace { table: Table, column: usize, from: String, to: String },
    /// Leaves a row out.
    LeaveOut { table: Table, line: u64 },
}

/// Edits that together make a diagnostic go.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Fix {
    /// What it does.
    #[serde(rename = "spans")]
    pub label: Text,
    /// In order.
    pub edits: Vec<Edit>,
}

/// A sentence, or a part of one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Text(pub Vec<Span>);

/// A [`Text`] from a template. `{}` takes the next argument, `[bin]` is a term and `[--kerf]` a
/// setting. The arguments are never parsed, so the user's text stays text.
#[doc(hidden)]
#[macro_export]
macro_rules! text {
    ($template:literal $(, $part:expr)* $(,)?) => {
        $crate::Text::fill($template, vec![$($crate::Text::from($part)),*])
    };
}

/// The value of a switch that is on. The command line leaves it out.
const ON: &str = "true";

impl Edit {
    /// The name and the value of the setting that it changes, if it changes one.
    fn setting(&self) -> Option<(&str, &str)> {
        let (Self::Set { setting, value } | Self::Role { setting, value, .. }) = self else {
            return None;
        };
        Some((setting, value))
    }
}

impl Fix {
    /// The words to append to the same command, if options can make all its edits.
    pub fn arguments(&self) -> Option<Vec<String>> {
        let words = |edit: &Edit| {
            let (name, value) = edit.setting()?;
            Some(match edit {
                Edit::Set { .. } if value == ON => vec![format!("--{name}")],
                _ if value.is_empty() || value.starts_with('-') => {
                    vec![format!("--{name}={value}")]
                }
                _ => vec![format!("--{name}"), value.into()],
            })
        };
        self.edits.iter().map(words).collect::<Option<Vec<_>>>().map(|words| words.concat())
    }
}

#[doc(hidden)]
impl Fix {
    pub fn new(label: Text, edits: impl IntoIterator<Item = Edit>) -> Self {
        Self { label, edits: edits.into_iter().collect() }
    }

    /// Its label names the settings that get a value.
    pub fn of(edits: impl IntoIterator<Item = Edit>) -> Self {
        let Self { edits, .. } = Self::new(Text::default(), edits);
        let set = edits.iter().filter_map(Edit::setting).filter(|(_, value)| !value.is_empty());
        let spans = set.map(|(name, value)| Text::setting(name, Some(value)));
        Self { label: Text::join(spans, " "), edits }
    }

    pub fn set(setting: &str, value: impl Display) -> Self {
        Self::of([Edit::Set { setting: setting.into(), value: value.to_string() }])
    }

    pub fn switch_on(setting: &str) -> Self {
        Self::set(setting, ON).labelled(Text::setting(setting, None))
    }

    pub fn and(self, other: Self) -> Self {
        Self::of([self.edits, other.edits].concat())
    }

    pub fn labelled(self, label: impl Into<Text>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// Such as "pass --oversize skip".
    pub fn passed(self) -> Text {
        text!("[pass] {}", self)
    }
}

impl Text {
    /// In the words of the command line, on one line and safe for a terminal.
    pub fn render(&self) -> String {
        self.0.iter().map(Span::render).collect()
    }

    pub(crate) fn fixes(&self) -> impl Iterator<Item = &Fix> {
        self.0.iter().flat_map(|span| match span {
            Span::Fix(fix) => std::slice::from_ref(fix),
            Span::Choices(fixes) => fixes,
            _ => &[],
        })
    }

    /// Makes it about the stock, whose settings have the names that `twin` gives.
    pub(crate) fn move_to_stock(&mut self, twin: &dyn Fn(&str) -> String) {
        let move_fix = |fix: &mut Fix| {
            fix.label.move_to_stock(twin);
            fix.edits.iter_mut().for_each(|edit| match edit {
                Edit::Set { setting, .. } | Edit::Role { setting, .. } => *setting = twin(setting),
                Edit::Header { table, .. }
                | Edit::Replace { table, .. }
                | Edit::LeaveOut { table, .. } => *table = Table::Stock,
            });
        };
        self.0.iter_mut().for_each(|span| match span {
            Span::Setting { name, .. } => *name = twin(name),
            Span::Fix(fix) => move_fix(fix),
            Span::Choices(fixes) => fixes.iter_mut().for_each(move_fix),
            _ => {}
        });
    }
}

#[doc(hidden)]
impl Text {
    pub fn fill(mut template: &'static str, parts: Vec<Self>) -> Self {
        let (mut spans, mut parts) = (Vec::new(), parts.into_iter());
        while let Some((plain, rest)) = template.split_once(['{', '[']) {
            let (within, rest) = rest.split_once(['}', ']']).expect("the bracket is closed");
            let part = match within.strip_prefix("--") {
                _ if within.is_empty() => parts.next().expect("each {} has an argument"),
                Some(setting) => match setting.split_once(' ') {
                    Some((name, value)) => Self::setting(name, Some(value)),
                    None => Self::setting(setting, None),
                },
                None => Span::Term(within.into()).into(),
            };
            spans.extend(Self::from(plain).0.into_iter().chain(part.0));
            template = rest;
        }
        Self([spans, Self::from(template).0].concat())
    }

    pub fn setting(name: &str, value: Option<&str>) -> Self {
        Span::Setting { name: name.into(), value: value.map(String::from) }.into()
    }

    pub fn join<Part: Into<Self>>(parts: impl IntoIterator<Item = Part>, link: &str) -> Self {
        let parts: Vec<_> = parts.into_iter().map(|part| part.into().0).collect();
        Self(parts.join(&Self::from(link).0[..]))
    }

    pub fn choices(fixes: impl IntoIterator<Item = Fix>) -> Self {
        Span::Choices(fixes.into_iter().collect()).into()
    }

    /// Itself if the condition holds, and else nothing.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::default() }
    }
}

impl<T: Display> From<T> for Text {
    fn from(value: T) -> Self {
        let plain = printable(&value.to_string()).into_owned();
        Self(Vec::from_iter((!plain.is_empty()).then_some(Span::Plain(plain))))
    }
}

impl From<Span> for Text {
    fn from(span: Span) -> Self {
        Self(vec![span])
    }
}

impl From<Fix> for Text {
    fn from(fix: Fix) -> Self {
        Span::Fix(fix).into()
    }
}

impl Span {
    /// As [`Text::render`].
    pub fn render(&self) -> String {
        match self {
            Self::Plain(words) | Self::Term(words) => words.clone(),
            Self::Quoted(text) => format!("\"{text}\""),
            Self::Counted { count, term } => format!("{count} {term}(s)"),
            Self::Setting { name, value: None } => format!("--{name}"),
            Self::Setting { name, value: Some(value) } => match printable(value) {
                word if word.split(',').all(is_plain_word) => format!("--{name} {word}"),
                word => format!("--{name} '{}'", word.replace('\'', r"'\''")),
            },
            Self::Item { name: Some(name), .. } => quoted(name).render(),
            Self::Item { index, name: None } => format!("item {index}"),
            Self::Fix(fix) => fix.label.render(),
            Self::Choices(_) => String::new(),
        }
    }
}

/// Whether a shell takes `text` as it stands, and a command as a value.
pub fn is_plain_word(text: &str) -> bool {
    !text.starts_with('-') && text.chars().all(|it| it.is_alphanumeric() || "_.-=".contains(it))
}

/// The user's `text`, made safe and short enough for a message.
pub fn quoted(text: &str) -> Text {
    let start: String = text.chars().take(MAX_QUOTED_CHARS).collect();
    let dots = if start.len() < text.len() { "..." } else { "" };
    Span::Quoted(format!("{}{dots}", printable(&start))).into()
}

/// Such as "3 row(s)", in a message.
pub fn several(count: usize, term: &str) -> Text {
    Span::Counted { count: count as u64, term: term.into() }.into()
}

/// Such as "1 row" or "3 rows".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `text` on one line, without the codes that steer a terminal or reverse the writing direction.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |it: char| {
        it.is_control() || matches!(it, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(steers) {
        return text.into();
    }
    let replacement = |it: char| if it.is_whitespace() { ' ' } else { char::REPLACEMENT_CHARACTER };
    text.chars().map(|it| if steers(it) { replacement(it) } else { it }).collect()
}
