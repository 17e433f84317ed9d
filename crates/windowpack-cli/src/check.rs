//! The `check` command.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::ArgMatches;
use windowpack::{Difference, Instance, Proof, Quantity, Refutation, Solution, Status};
use windowpack_io::internal::read_whole;
use windowpack_io::{read_proof, read_solution};

use crate::arguments::Check;
use crate::input::{Doubts, is_stdin, read_input};
use crate::tell;

const REFUTED: u8 = 1;
const REMEDY: &str = "to check that, give --proof to both solve and check";

const FROM: &str = "give check the same --from and --frozen as solve";

pub fn run(mut arguments: Check, matches: &ArgMatches, doubts: &mut Doubts) -> Result<ExitCode> {
    let (source, proof) = (&mut arguments.source, arguments.proof.as_deref());
    let paths = source
        .files
        .iter()
        .chain(&source.stock)
        .chain(&source.names)
        .chain(&source.from)
        .chain(&arguments.proof);
    ensure!(
        paths.filter(|path| is_stdin(path)).count() <= 1,
        "only one of the files can be standard input"
    );
    let stored = source.files.pop().filter(|_| !source.files.is_empty() || source.names.is_some());
    let stored = stored.context("<SOLUTION> is missing: give the items, and then the solution")?;
    let input = read_input(source, matches, doubts)?;
    let mut solution = read_whole(&stored, read_solution)?;
    solution.search_proof = proof.map(|it| read_whole(it, read_proof)).transpose()?;
    let is_strict = arguments.strict || proof.is_some();
    let check = if is_strict { windowpack::check_strictly } else { windowpack::check };
    let proved = match tracing::info_span!("check").in_scope(|| check(&input.instance, &solution)) {
        Ok(proved) => proved,
        Err(refutation) => {
            let lacks_proof = proof.is_none()
                && matches!(
                    refutation,
                    Refutation::BoundUnchecked { .. } | Refutation::InfeasibilityUnchecked
                );
            let remedy = if lacks_proof { format!("; {REMEDY}") } else { String::new() };
            let cause = difference(&solution, &input.instance, &refutation);
            tell("refuted", &format!("{refutation}{remedy}{cause}"));
            return Ok(ExitCode::from(REFUTED));
        }
    };
    let objective = input.instance.speeds().map_or(solution.objective.name(), |_| "longest time");
    let cost = format!("{} {}", objective.replace('-', " "), solution.cost);
    let (finding, verdict) =
        match solution.packing.unplaced.iter().map(|slot| slot.count).sum::<u64>() {
            0 => (
                format!("certified lower bound {proved}"),
                on_optimality(&solution, &proved, &input.instance),
            ),
            unplaced => (format!("{unplaced} item(s) unplaced"), on_shortage(&solution, is_strict)),
        };
    writeln!(io::stdout(), "valid: {} bins, {cost}, {finding}\n{verdict}", solution.bin_count)?;
    match (&solution.moves, input.instance.earlier()) {
        (Some(moves), Some(_)) => writeln!(
            io::stdout(),
            "moves: {}, and no plan as good has fewer than {}",
            moves.count(),
            moves.lower_bound
        )?,
        (Some(_), None) => writeln!(io::stdout(), "not checked: the moves; {FROM}")?,
        _ => {}
    }
    Ok(ExitCode::SUCCESS)
}

/// A true plan is refuted by another problem, which is the likelier cause than a false plan.
fn difference(solution: &Solution, instance: &Instance, refutation: &Refutation) -> String {
    let what = match solution.setting.difference(instance) {
        _ if solution.moves.is_some() != instance.earlier().is_some() => {
            return format!("; {FROM}");
        }
        _ if matches!(refutation, Refutation::WrongInstance { .. }) => return String::new(),
        Some(Difference::OrderOfBins) => {
            "the kinds of bin are in another order, so give --bin and --stock as solve got them"
        }
        Some(Difference::Bins) => "it has other bins",
        Some(_) => "it has other options",
        None if solution.setting.0.is_none() && instance.bins().len() > 1 => {
            return "; mind that the bins must be those that were solved, in the same order".into();
        }
        None => return String::new(),
    };
    format!("; but the problem differs from the one that was solved: {what}")
}

fn on_optimality(solution: &Solution, proved: &Quantity, instance: &Instance) -> String {
    let claimed = &solution.lower_bound;
    if *proved == solution.cost && instance.has_frozen_bins() {
        "the packing is optimal among those that keep the frozen bins".into()
    } else if *proved == solution.cost {
        "the packing is optimal".into()
    } else if proved >= claimed {
        "optimality is neither claimed nor proved: a better packing may exist".into()
    } else {
        format!(
            "not checked: the lower bound {claimed} rests on the solver's exact search, so optimality is not shown; {REMEDY}"
        )
    }
}

fn on_shortage(solution: &Solution, is_strict: bool) -> String {
    let claim = "that the bins cannot hold all items";
    match (solution.status, solution.proof) {
        (Status::Infeasible, Proof::Certificate) => {
            format!("infeasible: the certificate proves {claim}")
        }
        (Status::Infeasible, _) if is_strict => format!("infeasible: the proof shows {claim}"),
        (Status::Infeasible, _) => {
            format!("not checked: {claim} rests on the solver's exact search; {REMEDY}")
        }
        _ => "unknown: the solution does not claim that the bins fall short".into(),
    }
}
