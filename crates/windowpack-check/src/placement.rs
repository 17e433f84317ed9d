//! The placement rules, as they were stated.

use std::collections::HashMap;

use windowpack_core::{Instance, LabelLimit, Pattern, Slot};

use crate::Refutation;
use crate::plan::Plan;
use crate::stated::{copies, is_met};

/// Whether a bin of `pattern` holds just one item, or just one set.
pub(crate) fn is_single(instance: &Instance, pattern: &Pattern) -> bool {
    let mut sets = pattern.items.iter().map(|slot| instance.together(slot.item));
    copies(&pattern.items) == 1
        || sets.next().flatten().is_some_and(|own| sets.all(|it| it == Some(own)))
}

pub(crate) fn check_placement(instance: &Instance, plan: &Plan) -> Result<(), Refutation> {
    if !instance.states_placement_rules() {
        return Ok(());
    }
    let bins = plan.patterns().map(|(_, it)| (&it.items[..], it.repeat));
    let left_out = [plan.rejected(), plan.skipped(), plan.unplaced()].map(|it| (it, 1));
    let mut places = HashMap::new();
    for (place, (slots, repeat)) in bins.chain(left_out).enumerate() {
        for (item, set) in
            slots.iter().filter_map(|it| Some((it.item, instance.together(it.item)?)))
        {
            if *places.entry(set).or_insert(place) != place || repeat > 1 {
                return Err(Refutation::SplitSet { set: set.into(), item });
            }
        }
    }
    for (pattern, &Pattern { ref items, bin, .. }) in plan.patterns() {
        for &Slot { item, .. } in items {
            if let Some(pin) = instance.pin(item).filter(|&pin| pin != bin as u64) {
                return Err(Refutation::Unpinned { item, pin, bin });
            } else if let Some(need) = instance.needs().iter().find(|need| !is_met(need, item, bin))
            {
                return Err(Refutation::NeedNotMet { item, need: need.name().into(), bin });
            }
        }
        if let Some((item, other)) = clash(instance, items) {
            return Err(Refutation::NotApart { pattern, item, other });
        }
        for limit in instance.max_labels() {
            if let (count, most) = (labels(limit, items).len() as u64, limit.most())
                && count > most
            {
                return Err(Refutation::TooManyLabels {
                    pattern,
                    name: limit.name().into(),
                    count,
                    most,
                });
            }
        }
        for (limit, most) in instance.max_per_label().iter().map(|it| (it, it.most())) {
            if let Some((label, count)) =
                labels(limit, items).into_iter().filter(|it| it.1 > most).min()
            {
                return Err(Refutation::TooManyOfALabel {
                    pattern,
                    label: label.into(),
                    count,
                    most,
                });
            }
        }
    }
    Ok(())
}

/// The copies with each label among `slots`.
fn labels<'a>(limit: &'a LabelLimit, slots: &[Slot]) -> HashMap<&'a str, u64> {
    let mut labels = HashMap::new();
    for (label, count) in slots.iter().filter_map(|it| Some((limit.label(it.item)?, it.count))) {
        *labels.entry(label).or_default() += count;
    }
    labels
}

/// Two items among `slots` that have one label or are in conflict.
fn clash(instance: &Instance, slots: &[Slot]) -> Option<(usize, usize)> {
    let (conflicts, mut labelled) = (instance.conflicts(), HashMap::new());
    let copies =
        |item| slots.binary_search_by_key(&item, |it| it.item).map_or(0, |at| slots[at].count);
    slots.iter().find_map(|&Slot { item, count, .. }| {
        let by_label = instance.apart(item).and_then(|label| {
            Some((labelled.insert(label, item).or((count > 1).then_some(item))?, item))
        });
        let pairs = conflicts[conflicts.partition_point(|it| it.0 < item)..].iter();
        let mut pairs = pairs.take_while(|it| it.0 == item);
        by_label.or_else(|| pairs.find(|it| copies(it.1) > u64::from(it.1 == item)).copied())
    })
}
