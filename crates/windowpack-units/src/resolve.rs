//! Bringing all numbers of a problem to one unit.
//!
//! One rule settles a number without a unit. It takes the unit declared for the sizes; else the
//! smallest that the sizes are written in; else the smallest of the options. Among units of bytes
//! that is always the byte, and among those of processors the whole one.

use windowpack_core::{Item, Quantity};
use windowpack_diagnostic::{Fix, ReadError, Remark, Span, error, note, quoted, several, text};

use crate::doubts;
use crate::measure::Measure;
use crate::notation::Notation;
use crate::number::Number;
use crate::style::Style;
use crate::table::{Dimension, SizeUnit};

/// How a problem's sizes were written.
#[derive(Clone, Debug, Default)]
pub struct Sizes {
    /// By item, up to the last that is not a plain number.
    styles: Vec<Style>,
    /// Each different style, with the first item that has it.
    distinct: Vec<(Style, usize)>,
    with_unit: usize,
    /// The unit of those that have none, from an option or a header.
    pub declared: Option<SizeUnit>,
    /// Whether they have decimal commas.
    pub decimal_comma: bool,
}

/// A number beside the sizes that is measured like them: a capacity, or a setting such as the kerf.
#[derive(Clone, Debug)]
pub struct Rule {
    pub measure: Measure,
    pub owner: Owner,
    /// What messages call it.
    pub noun: String,
}

/// What a measure belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Header,
    Item(usize),
    Bin(usize),
    Setting(&'static str),
}

/// A unit, and where it stands.
#[derive(Clone, Copy, Debug)]
struct Use<'a> {
    unit: SizeUnit,
    owner: Owner,
    noun: &'a str,
}

/// The error of two units that measure different things, and the owner of the second.
pub struct UnlikeUnits(pub Box<ReadError>, pub Owner);

impl Sizes {
    /// Records how `item` was written, and returns its value in its own unit. Items come in rising
    /// order, and plain numbers may be left out.
    pub fn add(&mut self, item: usize, size: &Measure) -> Quantity {
        self.add_style(item, size.number.style);
        size.number.value.clone()
    }

    /// Whether any has a unit, of its own or declared.
    pub fn has_units(&self) -> bool {
        self.with_unit > 0 || self.declared.is_some()
    }

    pub fn add_style(&mut self, item: usize, style: Style) {
        if style != Style::default() {
            self.styles.resize(item, Style::default());
            self.styles.push(style);
            self.with_unit += usize::from(style.unit.is_some());
            if !self.distinct.iter().any(|&(seen, _)| seen == style) {
                self.distinct.push((style, item));
            }
        }
    }

    /// Gives every unit the meaning that `reread` has for it. Returns whether any has changed.
    pub fn reread(&mut self, reread: impl Fn(SizeUnit) -> SizeUnit) -> bool {
        let before = (self.declared, self.distinct.clone());
        let styles = self.styles.iter_mut().chain(self.distinct.iter_mut().map(|(style, _)| style));
        let units = styles.map(|it| &mut it.unit).chain([&mut self.declared]);
        units.flatten().for_each(|unit| *unit = reread(*unit));
        before != (self.declared, self.distinct.clone())
    }

    /// Converts the sizes of `items`, each in its own unit so far, to one unit that `rules` can have too.
    /// The `notes` say how numbers without a unit were read. One of several resources `is_named`.
    pub fn resolve(
        mut self,
        items: &mut [Item],
        rules: &[Rule],
        is_named: bool,
        notes: &mut Vec<Remark>,
    ) -> Result<Notation, UnlikeUnits> {
        self.read_clocks();
        let uses = self.uses(rules);
        let dimension = common_dimension(&uses)?;
        let bare = dimension.and_then(|dimension| self.bare_unit(dimension, &uses));
        // Where only a header names the unit, the numbers stay as they are.
        let in_bytes = dimension == Some(Dimension::Bytes)
            && uses.len() > usize::from(self.declared.is_some());
        let unit = if in_bytes { Some(SizeUnit::of("B")) } else { bare };
        let bare_sizes = if self.declared.is_none() { items.len() - self.with_unit } else { 0 };
        let beside_feet = bare
            .filter(|_| bare_sizes > 0 && self.with_unit > 0 && !is_named)
            .and_then(|bare| doubts::inches(bare, bare_sizes));
        let bare_sizes = if beside_feet.is_some() { 0 } else { bare_sizes };
        notes.extend(
            bare.iter()
                .flat_map(|&bare| bare_notes(bare, bare_sizes, is_named, rules))
                .chain(beside_feet),
        );
        if dimension == Some(Dimension::Bytes)
            && uses.iter().any(|it| it.unit.is_letter_for_bytes())
        {
            notes.push(note!(ByteLetters;
                "K, M, G and T were read as powers of 1024; kB, MB, GB and TB are powers of 1000"));
        }

        let units = Vec::from_iter(uses.iter().map(|it| it.unit));
        notes.extend(doubts::by_country(&units, self.declared.filter(|_| !is_named)));
        if self.declared.is_none() && !is_named {
            let sizes = Vec::from_iter(self.distinct.iter().map(|&(style, _)| style));
            notes.extend(doubts::hours(&sizes, rules.first().map(|rule| &rule.measure)));
        }

        let mut notation =
            Notation { unit, bare, decimal_comma: self.decimal_comma, ..Notation::default() };
        notation.styles = self.styles;
        for Rule { measure, owner, .. } in rules {
            match owner {
                Owner::Setting(name) => notation.settings.push((name, measure.number.style)),
                _ => notation.capacities.push(measure.number.style),
            }
        }
        notation.common =
            notation.common_style(self.distinct.iter().map(|&(style, _)| style), items);
        if unit.is_some() {
            convert(items, &notation);
        }
        Ok(notation)
    }

    /// Where the sizes are declared to be hours, `1:30` is hours and minutes.
    fn read_clocks(&mut self) {
        let [hour, minute] = ["h", "min"].map(|symbol| Some(SizeUnit::of(symbol)));
        if self.declared == hour {
            let styles =
                self.styles.iter_mut().chain(self.distinct.iter_mut().map(|(style, _)| style));
            let clocks = styles.filter(|style| doubts::is_short_clock(**style));
            clocks.for_each(|style| (style.larger, style.unit) = (hour, minute));
        }
    }

    /// `size` as `item` was written, with the declared unit if it has none.
    pub fn measure(&self, item: usize, size: &Quantity) -> Measure {
        let style = self.styles.get(item).copied().unwrap_or_default();
        let style = Style { unit: style.unit.or(self.declared), ..style };
        Measure::new(Number { style, ..size.clone().into() }, None)
    }

    fn uses<'a>(&self, rules: &'a [Rule]) -> Vec<Use<'a>> {
        let declared =
            self.declared.map(|unit| Use { unit, owner: Owner::Header, noun: "column of sizes" });
        let rules = rules.iter().filter_map(|Rule { measure, owner, noun }| {
            Some(Use { unit: measure.unit()?, owner: *owner, noun })
        });
        let sizes = self.distinct.iter().filter_map(|&(style, item)| {
            Some(Use { unit: style.unit?, owner: Owner::Item(item), noun: "size" })
        });
        declared.into_iter().chain(rules).chain(sizes).collect()
    }

    fn bare_unit(&self, dimension: Dimension, uses: &[Use]) -> Option<SizeUnit> {
        let smallest = |of_sizes: bool| {
            let units = uses.iter().filter(|it| matches!(it.owner, Owner::Item(_)) == of_sizes);
            units.filter_map(|it| it.unit.reading_in(dimension)).min_by_key(|unit| unit.value())
        };
        match self.declared {
            Some(unit) => unit.reading_in(dimension),
            None if dimension == Dimension::Bytes => Some(SizeUnit::of("B")),
            None if dimension == Dimension::Processors => Some(SizeUnit::of("whole CPUs")),
            None => smallest(true).or_else(|| smallest(false)),
        }
    }
}

/// That so many `sizes`, and those of `rules` that have no unit, were read in the unit `bare`.
fn bare_notes(bare: SizeUnit, sizes: usize, is_named: bool, rules: &[Rule]) -> Vec<Remark> {
    let name = || if bare.symbol() == "B" { text!("bytes") } else { quoted(bare.symbol()) };
    let units = bare.usual_kin().iter().map(|unit| Fix::set("size-unit", unit).labelled(unit));
    let (remedy, units) = match is_named {
        true => (text!("write the unit in the header or in each cell"), Vec::new()),
        false => (text!("[pass] [--size-unit]"), units.collect()),
    };
    let of_sizes = note!(BareSizes;
        "{} [have] no unit and [were] read as {}; if that is wrong, {}",
        several(sizes, "size"), name(), remedy);
    let is_bare = |rule: &&Rule| rule.measure.unit().is_none() && !rule.measure.value().is_zero();
    let of_rules = rules.iter().filter(is_bare).map(|Rule { measure, owner, noun }| {
let note = note!(BareSetting; "the {} has no unit and was read as {}", Span::Term(noun.clone()), name());
let Owner::Setting(setting) = owner else { return note };
doubts::large_setting(setting, measure, bare).unwrap_or(note)
});
    let mut notes = Vec::from_iter((sizes > 0).then(|| of_sizes.offering(units)));
    notes.extend(of_rules);
    notes.dedup();
    notes
}

fn unlike(first: Use, second: Use) -> UnlikeUnits {
    let described = |Use { unit, noun, .. }| {
        let measures = match unit.dimension() {
            Dimension::Length => "a length",
            Dimension::Time => "a time",
            Dimension::Weight => "a weight",
            Dimension::Bytes => "bytes",
            Dimension::Volume => "a volume",
            Dimension::Processors => "processors",
        };
        text!("the {} in {} ({})", Span::Term(noun.into()), unit, measures)
    };
    let error = error!(UnlikeUnits, "{} does not compare with {}", described(second), described(first);
        "give all in units of one kind");
    UnlikeUnits(error, second.owner)
}

/// The dimension that every unit can have, and the likeliest if there are several.
fn common_dimension(uses: &[Use]) -> Result<Option<Dimension>, UnlikeUnits> {
    let Some(&(mut narrowest)) = uses.first() else { return Ok(None) };
    let mut possible: Vec<Dimension> = narrowest.unit.readings().map(SizeUnit::dimension).collect();
    for &next in uses {
        let before = possible.len();
        possible.retain(|&dimension| next.unit.reading_in(dimension).is_some());
        if possible.is_empty() {
            return Err(unlike(narrowest, next));
        }
        if possible.len() < before {
            narrowest = next;
        }
    }
    Ok(possible.first().copied())
}

fn convert(items: &mut [Item], notation: &Notation) {
    let mut factors: Vec<(Style, Quantity)> = Vec::new();
    for (index, item) in items.iter_mut().enumerate() {
        let style = notation.styles.get(index).copied().unwrap_or_default();
        let known = factors.iter().position(|&(seen, _)| seen == style).unwrap_or_else(|| {
            let one = Number { style, ..Quantity::ONE.into() };
            factors.push((style, notation.value_of(&one).expect("its unit was compared")));
            factors.len() - 1
        });
        if factors[known].1 != Quantity::ONE {
            *item = item.clone().with_size(item.size() * &factors[known].1);
        }
    }
}
