//! Jobs that mix the rules: the cost over time, beside the assignment model in two general solvers.

use anyhow::Result;

use super::generate::mixed;
use super::{Bench, peers, percent_above};
use crate::table;

const JOBS: u64 = 20;
/// Each job also runs for these shares of the time limit.
const SHARES: [f64; 2] = [0.01, 0.1];
const PEERS: [&str; 2] = ["HiGHS", "CP-SAT"];
/// A cost counts as another's within this share.
const TIE: f64 = 1e-3;

pub fn run(bench: &Bench, is_choosy: bool) -> Result<()> {
    let (limit, first) = (bench.arguments.time_limit, bench.arguments.seed);
    let environment = bench.arguments.peers.then(peers::environment).transpose()?;
    let mut names: Vec<String> =
        SHARES.iter().chain(&[1.0]).map(|it| format!("{} s", it * limit)).collect();
    names.extend(PEERS.iter().filter(|_| environment.is_some()).map(|it| it.to_string()));
    // For each job, the bound at the limit and the cost under each name.
    let (mut lines, mut jobs) = (Vec::new(), Vec::<(f64, Vec<Option<f64>>)>::new());
    for seed in first..first + bench.arguments.sample.map_or(JOBS, |it| it as u64) {
        let (row, words) = mixed::job(seed, is_choosy)?;
        eprintln!("running {}", row.name());
        let mut costs = Vec::new();
        for share in SHARES {
            costs.push(Some(bench.measure(&row, &format!("--time-limit {}", share * limit))?.cost));
        }
        let own = bench.in_time(&row, "")?;
        costs.push(Some(own.cost));
        for (environment, name) in environment.iter().flat_map(|it| PEERS.map(|name| (it, name))) {
            let cost =
                peers::score(name, environment.python("xtask/scripts/assignment.py"), &row, limit)?
                    .cost;
            anyhow::ensure!(
                cost.is_none_or(|it| it >= own.lower_bound),
                "{name} beats the bound on {}",
                row.name()
            );
            costs.push(cost);
        }
        let cells = costs.iter().map(|cost| cost.map_or("-".into(), |it| it.to_string()));
        let last = [own.lower_bound.to_string(), percent_above(own.cost, Some(own.lower_bound))];
        lines.push([seed.to_string(), words].into_iter().chain(cells).chain(last).collect());
        jobs.push((own.lower_bound, costs));
    }
    table::print(&format!("seed|job|{}|bound|above it", names.join("|")), &lines);

    let summary = names.into_iter().enumerate().map(|(at, name)| {
        let found = || {
            jobs.iter()
                .filter_map(|(bound, costs)| Some((costs[at]?, *bound, costs[SHARES.len()]?)))
        };
        let mut above: Vec<f64> =
            found().map(|(cost, bound, _)| 100.0 * (cost - bound) / bound).collect();
        above.sort_by(f64::total_cmp);
        let median = above.get(above.len() / 2).map_or("-".into(), |it| format!("{it:.2}%"));
        let mean = format!("{:.2}%", above.iter().sum::<f64>() / above.len() as f64);
        let cheaper = found().filter(|(cost, _, own)| cost * (1.0 + TIE) < *own).count();
        let dearer = found().filter(|(cost, _, own)| *cost > own * (1.0 + TIE)).count();
        vec![name, above.len().to_string(), median, mean, cheaper.to_string(), dearer.to_string()]
    });
    table::print(
        &format!("run|plans|median above bound|mean|cheaper than at {limit} s|dearer"),
        &summary.collect::<Vec<_>>(),
    );
    Ok(())
}
