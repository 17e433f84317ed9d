//! An option for each entry in the table of settings, and for its twin.
//!
//! The arguments of a fix are appended to a command, so the last value of an option counts, and an empty one
//! clears an earlier one.

use clap::builder::{PossibleValuesParser, ValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};
use windowpack_io::ReadOptions;
use windowpack_io::internal::{Kind, SETTINGS, Scope, Setting, twin_of};

pub struct Settings(pub ReadOptions);

/// The options that a setting cannot go with, so that this is said before any file is read.
fn conflicts(name: &str) -> &'static [&'static str] {
    match name {
        "bin-count" | "speeds" | "workers" => &["bin", "stock", "bin-cost", "bin-multiple"],
        "bin-cost" => &["bin", "stock"],
        _ => &[],
    }
}

fn option(setting: &Setting) -> Arg {
    let heading = if setting.scope == Scope::Problem { "Problem" } else { "Input" };
    let option = Arg::new(setting.name).long(setting.name).help(setting.help).help_heading(heading);
    let (value_name, parser): (_, ValueParser) = match setting.kind {
        Kind::Switch => return option.action(ArgAction::SetTrue),
        Kind::Choice(name, choices) => {
            let values = choices.iter().map(|(value, _)| *value).filter(|value| !value.is_empty());
            (name, PossibleValuesParser::new(values).into())
        }
        Kind::Value(name) | Kind::Length(name) | Kind::List(name) => (name, ValueParser::string()),
    };
    option
        .value_name(value_name)
        .value_parser(parser)
        .action(ArgAction::Append)
        .conflicts_with_all(conflicts(setting.name))
}

fn twin(setting: &Setting) -> Arg {
    let (name, own) = (twin_of(setting.name), setting.name);
    let twin = option(setting).id(&name).long(&name).help_heading("Stock");
    let twin = twin.help(format!("As --{own}, for the table of the stock"));
    match setting.scope {
        Scope::Items => twin.value_parser(ValueParser::string()).hide(true),
        _ if name != format!("stock-{own}") => twin.alias(format!("stock-{own}")),
        _ => twin,
    }
}

/// Each setting with each name that it has.
fn named() -> impl Iterator<Item = (String, &'static Setting)> {
    let twins = SETTINGS.iter().filter(|setting| setting.scope != Scope::Problem);
    let own = SETTINGS.iter().map(|setting| (setting.name.into(), setting));
    own.chain(twins.map(|setting| (twin_of(setting.name), setting)))
}

impl Args for Settings {
    fn augment_args(command: Command) -> Command {
        let argument =
            |(name, it): (String, &Setting)| if name == it.name { option(it) } else { twin(it) };
        command.args(named().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Settings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut settings = Self(ReadOptions::default());
        settings.update_from_arg_matches(matches).map(|()| settings)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        for (name, setting) in named() {
            let values =
                matches.get_raw(&name).into_iter().flatten().map(|it| it.to_string_lossy());
            let value = match (setting.kind, &Vec::from_iter(values)[..]) {
                (_, []) => continue,
                (Kind::Switch, _) if !matches.get_flag(&name) => continue,
                // Alone, an empty value is more likely a shell's variable that is not set.
                (_, [_, .., last]) if last.is_empty() => continue,
                (Kind::List(_), all) => all.join(","),
                (_, all) if name == "reserve" && all.iter().all(|it| it.contains('=')) => {
                    all.join(",")
                }
                (_, [.., last]) => last.to_string(),
            };
            self.0.set(&name, &value).map_err(|remedy| {
                let (value, remedy) = (windowpack_io::printable(&value), remedy.render());
                let message = format!("invalid value '{value}' for '--{name}': {remedy}\n");
                Error::raw(ErrorKind::ValueValidation, message)
            })?;
        }
        // Clap would see this conflict even where the capacity has been cleared.
        let bins = ["bin", "stock"].into_iter().find(|option| matches.contains_id(option));
        bins.filter(|_| self.0.has_capacity()).map_or(Ok(()), |option| {
            let message =
                format!("the argument '--capacity <C>' cannot be used with '--{option}'\n");
            Err(Error::raw(ErrorKind::ArgumentConflict, message))
        })
    }
}
