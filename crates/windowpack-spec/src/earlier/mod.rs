//! From the table of an earlier plan to the instance's [`EarlierPlan`].

mod bins;
mod columns;
mod items;

use windowpack_core::{EarlierPlan, InstanceError, Quantity};
use windowpack_diagnostic::{
    Fix, Likelihood, Remark, Result, Text, counted, doubt, error, note, quoted, several, text,
};

use crate::input::Input;
use crate::names::Names;
use crate::spec::Spec;

/// With fewer than one piece in so many matched, it is likely the plan of another job.
const USUAL_MATCHES: u64 = 5;

/// The table of an earlier plan, as it was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlanTable {
    /// What messages call it.
    pub source: String,
    pub headers: Vec<String>,
    /// Each with its line.
    pub rows: Vec<(u64, Vec<String>)>,
    pub remarks: Vec<Remark>,
    /// Whether it is a part of a job. People then see its bins on a sheet alone, which counts them from 1.
    pub is_of_job: bool,
}

pub use columns::names_bins;

/// What reports need to know of an earlier plan, beside the instance's.
#[derive(Clone, Debug, Default)]
pub struct Earlier {
    /// By their numbers, what it calls its bins. It is empty if it goes by those numbers.
    pub names: Names,
    /// The pieces that are no longer ordered.
    pub gone: Vec<Gone>,
}

#[derive(Clone, Debug)]
pub struct Gone {
    pub name: String,
    pub count: u64,
    /// Its number, unless it is not known which of the copies go.
    pub bin: Option<u64>,
}

/// A row of the plan.
struct Entry<'a> {
    line: u64,
    /// Its place among the earlier bins, unless it was left out.
    bin: Option<usize>,
    name: &'a str,
    count: u64,
    /// In the problem's units.
    sizes: Option<Vec<Quantity>>,
    group: Option<&'a str>,
    /// The index that its item had.
    item: Option<usize>,
}

/// Gives `input` the earlier plan that the options of `spec` have, if any.
pub(crate) fn start_from(mut input: Input, spec: &mut Spec) -> Result<Input> {
    let options = &spec.options;
    let Some(table) = options.earlier.clone() else {
        let idle =
            [("frozen", options.frozen.is_some()), ("max-moves", options.max_moves.is_some())];
        let Some((name, _)) = idle.into_iter().find(|it| it.1) else { return Ok(input) };
        let error = error!(BadSetting, "{} is about an earlier plan, and there is none", Text::setting(name, None); "[pass] [--from]");
        return Err(error.at_setting(name));
    };
    let in_plan = |error: Box<windowpack_diagnostic::ReadError>| error.in_file(&table.source);
    let columns = columns::Columns::of(&table, &input, spec).map_err(in_plan)?;
    let (mut bins, names, places) =
        bins::find(&table, &columns, &input, options).map_err(in_plan)?;
    let entries = table
        .rows
        .iter()
        .zip(places)
        .map(|((line, row), bin)| columns.entry(*line, row, bin, &input));
    let entries = entries.collect::<Result<Vec<_>>>().map_err(in_plan)?;
    let frozen = Vec::from_iter(
        bins.iter().filter(|it| it.is_frozen).map(|it| (it.number, it.name.clone())),
    );
    let thaw = |number: u64| {
        let others = Vec::from_iter(frozen.iter().filter(|it| it.0 != number).map(|it| &*it.1));
        Fix::set("frozen", others.join(",")).labelled(text!("unfreeze it"))
    };
    if table.is_of_job && names.count() == 0 {
        bins.iter_mut().for_each(|bin| bin.name = (bin.number + 1).to_string());
    }
    let tally = items::place(&entries, &mut bins, &input, options, &thaw).map_err(in_plan)?;
    let guessed = bins::give_kinds(&table, &columns, &entries, &mut bins, &input);

    let source = if table.is_of_job { text!("the earlier plan") } else { quoted(&table.source) };
    spec.remarks.extend(
        table.remarks.iter().map(|it| note!(Changes; "in {}, {}", source.clone(), it.text.clone())),
    );
    spec.remarks.extend(tally.unclear.map(|name| doubt!(UnclearPlan, Likelihood::High,
        "{} is the name of [items] that differ, and {} does not say which of them is where. Does that matter? They are now matched in their order", quoted(name), source.clone();
        [text!("give each a name of its own, or give the plan their sizes"), text!("go on")])));
    // People write the bin beside the first of its items alone.
    let blank = table.rows.iter().find(|(_, row)| columns::cell(row, columns.bin).is_empty());
    let is_sparse = columns.numbers.is_none()
        && entries.first().is_some_and(|it| it.bin.is_some())
        && entries.iter().filter(|it| it.bin.is_some()).count() == bins.len();
    spec.remarks.extend(blank.filter(|_| is_sparse).map(|(line, _)| doubt!(UnclearPlan, Likelihood::High,
        "[line] {} of {} has no [bin]. Does the one above hold for it? It is now taken as left out", *line, source.clone();
        [text!("write the [bin] in every row"), text!("write - there")])));
    spec.remarks.push(note!(Changes; "beside {}: {} as before, {} new, {} changed and {} gone",
        source.clone(), counted(tally.same as u64, "row"), tally.new, tally.changed, tally.gone_rows));
    let lost = Vec::from_iter(bins.iter().filter(|bin| bin.kind.is_none()));
    spec.remarks.extend(lost.first().map(|first| note!(Changes;
        "{} of that plan, such as {}, [are] no longer to be had, so what was there must move", several(lost.len(), "bin"), quoted(&first.name))));
    spec.remarks.extend((guessed > 0).then(|| note!(Changes;
        "that plan does not say of what kind {} [are], so each is taken for the cheapest that holds its contents", several(guessed, "bin"))));
    let (ordered, held): (u64, u64) = (
        input.instance.items().iter().map(|it| it.count()).sum(),
        entries.iter().map(|it| it.count).fold(0, u64::saturating_add),
    );
    if tally.matched.saturating_mul(USUAL_MATCHES) < ordered.min(held).max(1) {
        spec.remarks.push(doubt!(FewMatches, Likelihood::High,
            "of the {} in {}, {} can be found among the [items]. Is it the plan of another job, or are the names spelled differently?",
            counted(held, "piece"), source, tally.matched;
            [text!("give this job's plan, with the names as the [items] have them"), text!("leave [--from] out")]));
    }

    let mut plan = EarlierPlan::default();
    (plan.bins, plan.max_moves, input.earlier) =
        (bins, options.max_moves, Earlier { names, gone: tally.gone });
    input.instance = input.instance.starting_from(plan).map_err(|error| match error {
        InstanceError::BadEarlierBin { .. } => {
            error!(FrozenBin, "{}", error; "give the [bins] as they were for that plan, or {}", Fix::set("frozen", "").labelled(text!("freeze fewer"))).at_setting("frozen")
        }
        _ => error!(Unsupported, "{}", error; "leave one of them out"),
    })?;
    Ok(input)
}
