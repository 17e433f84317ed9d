//! From a [`Spec`] to an instance. Files, jobs and Python all pass through here.

use std::mem::take;

use windowpack_core::{Bin, Instance, InstanceBuilder, Item, Quantity};
use windowpack_diagnostic::{Remark, Result, Text, error, note, quoted};
use windowpack_units::{Measure, Notation};

use crate::bins::StatedBin;
use crate::explain::explain;
use crate::headers::are_alike;
use crate::input::Input;
use crate::names::Names;
use crate::offcuts::spare_offcuts;
use crate::reading::Reading;
use crate::setting::Unpriced;
use crate::settings::ReadOptions;
use crate::spec::{Origin, Spec};
use crate::units::{Resolved, resolve};
use crate::{earlier, placement, plausibility, prices};

/// Builds the instance, or says why there is none. The remarks stay in `spec`, so the reading is empty.
pub fn build(spec: &mut Spec, origin: &mut dyn Origin) -> Result<Input> {
    let kinds = spec.options.kinds();
    ensure_bins(&spec.options)?;
    placement::ensure_workers(&spec.options)?;
    let extras = kinds.first().map_or(&[][..], |kind| &kind.extras);
    for (name, _) in extras.iter().filter(|(name, _)| !spec.resources.contains(name)) {
        spec.remarks.push(note!(IdleLimit;
            "the [bins]' {} limits nothing, since no column of the [items] is read for it", quoted(name)));
    }
    let Resolved { capacities, reserve, mut notation, assumptions } =
        resolve(spec, &kinds, origin)?;
    if spec.groups.item_count() > 0 {
        (spec.groups.item_count()..spec.items.len()).for_each(|_| spec.groups.push(""));
    }
    spec.remarks.extend(plausibility::merged(&spec.groups));
    origin.review(spec, &mut notation)?;

    let Spec { options, remarks, .. } = spec;
    let costs = kinds.iter().filter_map(|kind| kind.cost.as_ref()).chain(&options.written_bin_cost);
    remarks.extend(notation.adopt_money(costs, options.currency.as_deref()));
    let length = |measure: &Option<Measure>| {
        let measure = measure.as_ref()?;
        notation.value_of(&measure.number).or_else(|| Some(measure.value().clone()))
    };
    let trim = length(&options.trim).unwrap_or(Quantity::ZERO);
    let builder = match (&options.bins, capacities.first(), options.fixed_bins()) {
        (Some(stock), ..) => Instance::with_bins(to_bins(
            stock,
            &capacities,
            &trim,
            options.unpriced,
            &notation,
            remarks,
        )?),
        (None, Some(capacities), _) => Instance::with_capacities(capacities.clone()),
        (None, None, Some(count)) => Instance::with_bin_count(count),
        // Only a preview has no capacity here, and any that holds the items will do.
        (None, None, None) => {
            let largest = spec.items.iter().map(Item::size).max().filter(|it| !it.is_zero());
            Instance::builder(largest.map_or(Quantity::ONE, |largest| largest + largest))
        }
    };
    let builder = options.bin_cost.clone().into_iter().fold(builder, InstanceBuilder::bin_cost);
    let builder = options.speeds.clone().into_iter().fold(builder, InstanceBuilder::speeds);

    let built = take(&mut spec.placement)
        .apply(builder, spec.items.len(), options, remarks)
        .items(take(&mut spec.items))
        .groups(take(&mut spec.groups))
        .resources(&spec.resources)
        .max_items(options.max_items)
        .bin_count(options.fixed_bins())
        .balance(options.balance)
        .bin_multiple(options.bin_multiple)
        .oversize(options.oversize)
        .kerf(length(&options.kerf).unwrap_or(Quantity::ZERO))
        .round_up(length(&options.round_up))
        .keep_offcuts(length(&options.keep_offcuts))
        .trim(trim)
        .reserve(reserve)
        .build();

    remarks
        .extend(options.written_bin_cost.iter().filter_map(|cost| cost.comma_remark("bin cost")));

    let instance = built.map_err(|error| explain(&error, spec, &notation, &assumptions, origin))?;
    spec.remarks.extend(assumptions.into_iter().chain(plausibility::notes(&instance, &notation)));

    spec.remarks.extend(plausibility::unknown_unit(&spec.options, &notation));
    spec.remarks.extend(plausibility::long_bars(&spec.options, &notation));

    let labels = |of: fn(&StatedBin) -> Option<&str>| -> Names {
        let stock = kinds.iter().filter(|_| instance.has_stock());
        stock.map(|kind| of(kind).unwrap_or("")).collect()
    };
    let is_used = |header: &String| {
        let needs = instance.needs().iter().map(|need| need.name());
        spec.resources.iter().map(|it| &**it).chain(needs).any(|own| are_alike(own, header))
    };
    let others = |kind: &StatedBin| {
        Vec::from_iter(kind.row.others.iter().filter(|(header, _)| !is_used(header)).cloned())
    };
    let input = Input {
        bin_cells: kinds.iter().map(others).collect(),
        kept: take(&mut spec.kept),
        earlier: Default::default(),
        names: take(&mut spec.names),
        bin_names: labels(|kind| kind.name.as_deref()),
        bin_groups: labels(|kind| kind.group.as_deref()),
        workers: spec.options.workers.iter().flatten().collect(),
        task: String::new(),
        instance,
        notation,
        reading: Reading::default(),
        notes: Vec::new(),
        wants_few_patterns: spec.options.few_patterns,
    };
    earlier::start_from(input, spec)
}

fn ensure_bins(options: &ReadOptions) -> Result<()> {
    if options.bins.is_some() && (options.has_capacity() || options.bin_cost.is_some()) {
        let setting = if options.has_capacity() { "capacity" } else { "bin-cost" };
        let error = error!(Unsupported, "a stock of [bins] cannot go with one [capacity] or one [bin] cost";
            "give each kind of [bin] its own, and leave {} out", Text::setting(setting, None));
        return Err(error.at_setting(setting));
    }
    if !options.has_bins() && options.fixed_bins().is_none() && !options.is_preview {
        let error = error!(NoCapacity, "the file states no [capacity]"; "[pass] [--capacity]");
        return Err(error.at_setting("capacity"));
    }
    Ok(())
}

/// The bins of a `stock` that has these `capacities`, where new bars lose this `trim`.
fn to_bins(
    stock: &[StatedBin],
    capacities: &[Vec<Quantity>],
    trim: &Quantity,
    unpriced: Option<Unpriced>,
    notation: &Notation,
    notes: &mut Vec<Remark>,
) -> Result<Vec<Bin>> {
    let to_bin = |bin: usize| {
        let built = stock[bin].to_bin(&capacities[bin], notation);
        built.map_err(|error| error.at(|at| at.bin = Some(bin)))
    };
    let mut bins: Vec<Bin> = (0..stock.len()).map(to_bin).collect::<Result<_>>()?;
    let costs = || stock.iter().filter_map(|kind| kind.cost.as_ref());
    notes.extend(costs().find_map(|cost| cost.comma_remark("cost")));
    notes.extend(prices::fill_in(stock, &mut bins, unpriced, notation));
    if !trim.is_zero() {
        notes.extend(spare_offcuts(stock, &mut bins, trim, notation));
    }
    Ok(bins)
}
