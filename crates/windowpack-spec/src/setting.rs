//! What the table of settings says of each, and how values are read.

use std::fmt::Display;
use std::str::FromStr;

use windowpack_core::Quantity;
use windowpack_diagnostic::Text;
use windowpack_units::Measure;

/// An option that states a problem, or how to read it.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    /// On the command line and in a job. Python has it with underscores.
    pub name: &'static str,
    pub scope: Scope,
    pub kind: Kind,
    pub help: &'static str,
    /// What the web page calls it. It is empty if the page has no field for it.
    pub label: &'static str,
    pub hint: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Problem,
    /// It is about the file of the items, and the stock's file has a twin of it.
    Table,
    /// The same, but the twin takes only `none`, since a stock has nothing of the kind.
    Items,
}

/// What a setting takes. The first field is what help calls the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Switch,
    Value(&'static str),
    /// It is measured like the sizes.
    Length(&'static str),
    /// Values parted by commas.
    List(&'static str),
    /// Each value with its label in the page. The first is the default, which is empty if it has no name.
    Choice(&'static str, &'static [(&'static str, &'static str)]),
}

impl Setting {
    pub(crate) const fn new(name: &'static str, scope: Scope, kind: Kind) -> Self {
        Self { name, scope, kind, help: "", label: "", hint: "" }
    }

    pub(crate) const fn shown(self, label: &'static str, hint: &'static str) -> Self {
        Self { label, hint, ..self }
    }
}

/// What to do with rows labelled "Total" or the like.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TotalRows {
    /// Leave out those that sum the rows above, with a note, and refuse the others.
    #[default]
    Check,
    /// Leave them all out, with a note. If there are none, leave out a last row that sums the others.
    Skip,
    /// Read them as items.
    Keep,
}

impl FromStr for TotalRows {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "check" => Ok(Self::Check),
            "skip" => Ok(Self::Skip),
            "keep" => Ok(Self::Keep),
            _ => Err("expected check, skip or keep"),
        }
    }
}

/// How many bins there are of a kind whose count a table does not give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Uncounted {
    /// Any number.
    Unlimited,
    /// One, as in a list of vehicles.
    One,
    /// One if it costs nothing, as an offcut does, and else any number.
    OneIfFree,
}

/// What a kind of bin costs that has no price, beside others that have one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unpriced {
    /// Nothing, since it is paid for.
    Free,
    /// What the dearest of the others costs for as much capacity.
    Dearest,
}

/// What rows that hold only a heading mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Headings {
    /// Each names the group of the rows under it.
    Groups,
    /// Nothing.
    Skip,
}

/// What the cells of a placement rule hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleCells {
    /// Labels, even if rows are called so.
    Labels,
    /// The names of other rows.
    Pairs,
}

/// Reads the one of `values` that has the name `text`.
pub(crate) fn among<T: Copy, const N: usize>(
    values: [(&'static str, T); N],
) -> impl Fn(&str) -> Result<Option<T>, Text> {
    move |text| {
        let &(_, value) = values
            .iter()
            .find(|(name, _)| *name == text)
            .ok_or_else(|| format!("expected {}", values.map(|(name, _)| name).join(" or ")))?;
        Ok(Some(value))
    }
}

pub(crate) fn parsed<T: FromStr<Err: Display>>(text: &str) -> Result<T, Text> {
    Ok(text.parse()?)
}

pub(crate) fn some<T: FromStr<Err: Display>>(text: &str) -> Result<Option<T>, Text> {
    parsed(text).map(Some)
}

pub(crate) fn whole(text: &str) -> Result<Option<u64>, Text> {
    let number = text.parse::<Measure>().ok().and_then(|it| it.to_cost().ok()?.to_u64());
    Ok(Some(number.ok_or("write a whole number, such as 4")?))
}

pub(crate) fn switch(text: &str) -> Result<bool, Text> {
    if text == "true" { Ok(true) } else { Err("write true, or leave it out".into()) }
}

pub(crate) fn numbers(text: &str) -> Result<Option<Vec<Quantity>>, Text> {
    let numbers: Option<_> = text.split([',', ';']).map(|it| it.trim().parse().ok()).collect();
    Ok(Some(numbers.ok_or("write a number for each, such as 2, 1, 1")?))
}

pub(crate) fn names(text: &str) -> Result<Option<Vec<String>>, Text> {
    Ok(Some(text.split(',').map(|name| name.trim().into()).collect()))
}

pub(crate) fn columns(text: &str) -> Result<Vec<usize>, Text> {
    let number = |it: &str| it.trim().parse().ok().filter(|&number| number > 0);
    let numbers: Option<_> = text.split(',').filter(|it| *it != "none").map(number).collect();
    Ok(numbers.ok_or("expected numbers from 1, such as 3,4")?)
}
