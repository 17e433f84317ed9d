//! Weights that turn several resources into one: the duals of a program in which items may be split.
//!
//! Any weights give a valid bound, and these give a good one.
//!
//! Glover (1968), "Surrogate constraints".

use windowpack_core::internal::UNIT_WEIGHT;
use windowpack_core::{Budget, Problem};

use crate::master::Master;
use crate::prices::Prices;
use crate::program::{BasisStatus, Engine, Program, RowState, Vertex};
use crate::tuning::{
    DEFAULT_ITERATION_LIMIT, MAX_WEIGHED_TYPES, MIN_WEIGHTED_CAPACITY, SHORTAGE_COST,
};

/// A cost, the most that may be taken, and what one covers of each row.
type Offer = (f64, f64, Vec<f64>);

/// The cheapest cover of `demands`. Its duals are all zero if it cannot be found.
fn cover(demands: Vec<f64>, offers: Vec<Offer>, start: BasisStatus, budget: &mut Budget) -> Vertex {
    let rows = demands.len();
    let states = vec![RowState::default(); rows];
    let mut program = Program::new(demands, states, Engine::BySize, DEFAULT_ITERATION_LIMIT);
    for (cost, most, covered) in offers {
        program.add_column(cost, most, &(0..).zip(covered).collect::<Vec<_>>(), start);
    }
    // The result must not depend on the clock, since a proof repeats it.
    let mut unlimited = Budget::default();
    let solved = program.solve(&mut unlimited);
    budget.spend(unlimited.spent());
    solved.map_or(Vertex { duals: vec![0.0; rows], ..Vertex::default() }, |()| program.vertex)
}

/// `duals` are for whole `capacities`. The weights are for one unit of each, and the highest is exact.
fn to_weights(duals: &[f64], capacities: &[u64]) -> Vec<u64> {
    let has_duals = duals.iter().zip(capacities).any(|(&dual, &it)| dual > 0.0 && it > 0);
    let dual = |resource: usize| if has_duals { duals[resource].max(0.0) } else { 1.0 };
    let per_unit = |(at, &it): (usize, &u64)| if it > 0 { dual(at) / it as f64 } else { 0.0 };
    let per_unit: Vec<f64> = capacities.iter().enumerate().map(per_unit).collect();
    let highest = per_unit.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let whole: f64 =
        per_unit.iter().zip(capacities).map(|(unit, &it)| unit / highest * it as f64).sum();
    let scale = (MIN_WEIGHTED_CAPACITY / whole.max(1.0)).ceil() * UNIT_WEIGHT as f64;
    per_unit.iter().map(|unit| (unit / highest * scale) as u64).collect()
}

fn shares(sizes: &[u64], capacities: &[u64], copies: u64) -> Vec<f64> {
    let share = |(&size, &it): (&u64, &u64)| size as f64 * copies as f64 / it.max(1) as f64;
    sizes.iter().zip(capacities).map(share).collect()
}

/// The weights under which the total size of the items of `problem` gives the best bound on its cost.
#[doc(hidden)]
pub fn volume_weights(problem: &Problem, budget: &mut Budget) -> Vec<u64> {
    let (stock, volumes, scales) =
        (problem.stock(), problem.volumes(), problem.largest_capacities());
    let in_bins = |cost: u64| cost as f64 / problem.bin_cost() as f64;
    let bins = stock.iter().enumerate().map(|(bin, kind)| {
        let count = kind.count.map_or(f64::INFINITY, |count| count as f64);
        (in_bins(kind.cost), count, shares(problem.capacities(bin), &scales, 1))
    });
    let types = problem.types().iter().enumerate();
    let optional = types.filter_map(|(index, ty)| Some((index, ty.count, ty.penalty?)));
    let step = optional.clone().count().div_ceil(MAX_WEIGHED_TYPES).max(1);
    let rejections = optional.step_by(step).map(|(index, count, penalty)| {
        (in_bins(penalty), count as f64 * step as f64, shares(problem.sizes(index), &scales, 1))
    });
    let shortages = (0..scales.len()).map(|lacking| {
        (
            SHORTAGE_COST,
            f64::INFINITY,
            (0..scales.len()).map(|at| f64::from(at == lacking)).collect(),
        )
    });
    let demands =
        volumes.iter().zip(&scales).map(|(&volume, &it)| volume as f64 / it.max(1) as f64);
    let offers = bins.chain(rejections).chain(shortages).collect();
    to_weights(&cover(demands.collect(), offers, BasisStatus::Zero, budget).duals, &scales)
}

/// The weights for the knapsack of the kind `bin`, and the copies of each item in its best filling if
/// they may be split. The items that stay out must cover what all items together exceed the bin by.
pub(crate) fn knapsack_weights(
    master: &Master,
    prices: &Prices,
    bin: usize,
    budget: &mut Budget,
) -> (Vec<u64>, Vec<(usize, f64)>) {
    let capacities = master.stock[bin].capacities();
    let (mut offers, mut items) = (Vec::<Offer>::new(), Vec::new());
    for (index, &price) in prices.large.iter().enumerate().filter(|it| *it.1 > 0) {
        let (demand, copies) = (&master.large[index], master.most_within(index, bin));
        let mut covered = shares(demand.sizes(), capacities, copies);
        covered.extend(master.max_items.map(|limit| (demand.slots * copies) as f64 / limit as f64));
        items.extend((copies > 0).then_some((index, copies as f64)));
        offers.extend((copies > 0).then_some((price as f64 * copies as f64, 1.0, covered)));
    }
    let highest = offers.iter().map(|it| it.0).fold(1.0, f64::max);
    offers.iter_mut().for_each(|offer| offer.0 /= highest);
    let rows = 0..capacities.len() + usize::from(master.max_items.is_some());
    let excesses = rows.map(|row| offers.iter().map(|it| it.2[row]).sum::<f64>() - 1.0).collect();
    let Vertex { duals, values, .. } = cover(excesses, offers, BasisStatus::Upper, budget);
    let inside =
        items.into_iter().zip(values).map(|((index, copies), out)| (index, copies * (1.0 - out)));
    (to_weights(&duals, capacities), inside.filter(|it| it.1 > 0.0).collect())
}
