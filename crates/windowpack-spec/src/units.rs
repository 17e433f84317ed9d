//! Bringing the sizes and the bins to one unit for each resource.

use std::mem::take;

use windowpack_core::{Item, Quantity};
use windowpack_diagnostic::{Remark, Result, note, quoted, text};
use windowpack_units::resolve::{Owner, Rule, Sizes, UnlikeUnits};
use windowpack_units::{Dimension, Notation, SizeUnit};

use crate::bins::{StatedBin, capacities_in};
use crate::headers;
use crate::reserve;
use crate::role::Role;
use crate::spec::{Origin, Spec};

const RESERVE: Owner = Owner::Setting("reserve");

pub(crate) struct Resolved {
    /// By kind of bin, and then by resource.
    pub capacities: Vec<Vec<Quantity>>,
    /// By resource.
    pub reserve: Vec<Quantity>,
    pub notation: Notation,
    /// How numbers without a unit, or with a comma, were read.
    pub assumptions: Vec<Remark>,
}

/// Converts the sizes of `spec`, and the capacities of its `kinds` of bin.
pub(crate) fn resolve(
    spec: &mut Spec,
    kinds: &[StatedBin],
    origin: &dyn Origin,
) -> Result<Resolved> {
    let Spec { options, items, resources, size_header, .. } = spec;
    // Processors have their own units even where they are the only resource.
    let processors = size_header.as_ref().filter(|header| headers::names_processors(header));
    let (count, mut written) = (resources.len().max(1), take(&mut spec.sizes).into_iter());
    let (mut capacities, mut assumptions) = (vec![Vec::new(); kinds.len()], Vec::new());
    let (mut notations, mut columns) = (Vec::new(), Vec::new());
    let names = if resources.is_empty() { size_header.as_slice() } else { &resources[..] };
    let (stated, mut reserve) = (reserve::by_resource(&options.reserve, names)?, Vec::new());
    for (resource, amount) in stated.into_iter().enumerate() {
        let (name, sizes) = (resources.get(resource), written.next().unwrap_or_default());
        let own = match name {
            Some(name) => capacities_in(kinds, name, count == 1)?,
            None => kinds.iter().map(|kind| kind.capacity.clone()).collect(),
        };
        let rule = |measure, owner, noun: &str| Rule { measure, owner, noun: noun.to_lowercase() };
        let of_bins = (0..).zip(own).map(|(bin, it)| rule(it, Owner::Bin(bin), "capacity"));
        // With several resources the instance refuses these by name, whatever their units.
        let lengths = options.lengths().filter(|_| count == 1);
        let lengths =
            lengths.map(|(it, length)| rule(length.clone(), Owner::Setting(it.name), it.label));
        let mut rules: Vec<Rule> = of_bins.chain(lengths).collect();
        rules.extend(amount.map(|it| rule(it, RESERVE, "reserve")));
        assumptions.extend(rules.iter().filter_map(comma_note));

        let apart = |item: &Item| Item::new(item.sizes()[resource].clone());
        columns.extend((count > 1).then(|| Vec::from_iter(items.iter().map(apart))));
        let column = columns.last_mut().unwrap_or(items);
        let notation = match name.or(processors) {
            Some(name) => resolve_named(name, sizes, column, &mut rules, &mut assumptions),
            None => sizes.resolve(column, &rules, false, &mut assumptions),
        };
        let notation = notation.map_err(|UnlikeUnits(error, owner)| {
            let locate = |error, item| origin.locate(error, item, Some((Role::Size, resource)));
            match owner {
                Owner::Item(item) => locate(error, Some(item)),
                Owner::Bin(bin) => {
                    locate(error.at(|at| (at.bin, at.resource) = (Some(bin), name.cloned())), None)
                }
                Owner::Setting(name) => locate(error.at_setting(name), None),
                Owner::Header => locate(error, None),
            }
        })?;
        for (all, Rule { measure, .. }) in capacities.iter_mut().zip(&rules) {
            all.push(notation.value_of(&measure.number).expect("its unit was compared"));
        }
        let own = rules.last().filter(|rule| matches!(rule.owner, RESERVE));
        reserve.push(
            own.and_then(|rule| notation.value_of(&rule.measure.number)).unwrap_or(Quantity::ZERO),
        );
        // A bare number is a number of processors, which takes no unit to say.
        let is_plain = name.or(processors).is_some() && counts_processors(&notation);
        notations.push(if is_plain { Notation::default() } else { notation });
    }
    for (row, item) in items.iter_mut().enumerate().filter(|_| count > 1) {
        *item = item.clone().with_sizes(columns.iter().map(|column| column[row].size().clone()));
    }
    let mut notation = notations.remove(0);
    notation.further = notations;
    Ok(Resolved { capacities, reserve, notation, assumptions })
}

fn comma_note(Rule { measure, owner, noun }: &Rule) -> Option<Remark> {
    let mut note = measure.comma_remark(noun)?;
    match *owner {
        Owner::Setting(name) => note.at.setting = Some(name.into()),
        Owner::Bin(bin) => {
            note.at.bin = Some(bin);
            note.text = text!("{}; for several, [give] [--bin] for each", note.text);
        }
        _ => {}
    }
    Some(note)
}

fn counts_processors(notation: &Notation) -> bool {
    notation.unit().is_some_and(|unit| unit.dimension() == Dimension::Processors)
}

/// The name may give the capacities a unit. Processors and memory are read as Kubernetes reads them.
fn resolve_named(
    name: &str,
    mut sizes: Sizes,
    items: &mut [Item],
    rules: &mut [Rule],
    assumptions: &mut Vec<Remark>,
) -> std::result::Result<Notation, UnlikeUnits> {
    let is_processors = headers::names_processors(name);
    let is_kubernetes = is_processors || headers::has_word(name, "memory storage");
    let reread =
        |unit: SizeUnit| if is_kubernetes { unit.in_kubernetes(is_processors) } else { unit };
    let (mut has_letters, is_declared) = (sizes.reread(reread), sizes.declared.is_some());
    for Rule { measure, .. } in
        rules.iter_mut().filter(|rule| matches!(rule.owner, Owner::Bin(_) | RESERVE))
    {
        has_letters |= measure.unit() != measure.unit().map(reread);
        *measure = measure.with_unit(|own| own.or(headers::unit(name)).map(reread));
    }
    let mut notes = Vec::new();
    let notation = sizes.resolve(items, rules, true, &mut notes)?;
    if counts_processors(&notation) {
        notes.retain(|_| is_declared);
    } else if has_letters {
        notes.push(note!(ByteLetters;
            "k, M, G and T were read as powers of 1000, as in Kubernetes; Ki, Mi, Gi and Ti are powers of 1024"));
    }
    assumptions.extend(notes.into_iter().map(|mut note| {
        note.text = text!("{}: {}", quoted(name), note.text);
        note.at(|at| at.resource = Some(name.into()))
    }));
    Ok(notation)
}
