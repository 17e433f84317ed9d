//! A primal simplex on an explicit inverse, with Devex pricing.
//!
//! It starts from any guess at a basis: a basic variable outside its bounds is swapped for an
//! artificial one, whose cost then drives it out. Basic values are nudged off their bounds against
//! cycling. Its results only steer: bounds are re-derived in integers from the duals.

use multiversion::multiversion;
use windowpack_core::{Budget, Stop};

use super::inverse::Inverse;
use super::{Matrix, Standing, Vertex, retain_flagged};

const OPTIMALITY: f64 = 1e-9;
const MIN_PIVOT: f64 = 1e-7;
const MIN_CRASH_PIVOT: f64 = 1e-5;
const NUDGE: f64 = 1e-7;
/// An artificial variable below this is left over from nudging.
const FEASIBILITY: f64 = 1e-4;
const ARTIFICIAL_COSTS: std::ops::RangeInclusive<f64> = 1.0..=1e6;
const PIVOTS_PER_AUDIT: u64 = 500;
const MAX_DRIFT: f64 = 1e-9;
const MAX_RESTARTS: u32 = 20;

/// Variables are the slacks of the rows, then the program's columns.
#[derive(Debug)]
pub(super) struct Dense {
    inverse: Inverse,
    /// The variable at each position; `None` for an artificial one.
    basis: Vec<Option<usize>>,
    basic_values: Vec<f64>,
    basic_uppers: Vec<f64>,
    /// For each variable, +1 at zero, -1 at its upper bound, 0 in the basis.
    directions: Vec<f64>,
    reduced_costs: Vec<f64>,
    weights: Vec<f64>,
    /// The matrix by rows, as (variable, value).
    rows: Vec<Vec<(u32, f64)>>,
    duals: Vec<f64>,
    artificial_cost: f64,
    random: fastrand::Rng,
    image: Vec<f64>,
    inverse_row: Vec<(u32, f64)>,
    pivot_row: Vec<f64>,
}

impl Default for Dense {
    fn default() -> Self {
        Self {
            inverse: Inverse::default(),
            basis: Vec::new(),
            basic_values: Vec::new(),
            basic_uppers: Vec::new(),
            directions: Vec::new(),
            reduced_costs: Vec::new(),
            weights: Vec::new(),
            rows: Vec::new(),
            duals: Vec::new(),
            artificial_cost: *ARTIFICIAL_COSTS.start(),
            random: fastrand::Rng::with_seed(0),
            image: Vec::new(),
            inverse_row: Vec::new(),
            pivot_row: Vec::new(),
        }
    }
}

/// The variable with the steepest descent, if any descends. `scores` is scratch space.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn steepest(reduced_costs: &[f64], directions: &[f64], weights: &[f64], scores: &mut [f64]) -> Option<usize> {
    let mut best = 0;
    for (((score, cost), direction), weight) in scores.iter_mut().zip(reduced_costs).zip(directions).zip(weights) {
        *score = if cost * direction < -OPTIMALITY { cost * cost / weight } else { 0.0 };
        // The bits of non-negative floats sort like the floats, and this maximum vectorizes.
        best = best.max(score.to_bits() as i64);
    }
    scores.iter().position(|score| score.to_bits() as i64 == best).filter(|_| best > 0)
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn update_prices(reduced_costs: &mut [f64], weights: &mut [f64], pivot_row: &[f64], cost: f64, weight: f64) {
    for ((reduced, own), entry) in reduced_costs.iter_mut().zip(weights).zip(pivot_row) {
        *reduced -= cost * entry;
        let through_pivot = entry * entry * weight;
        *own = if through_pivot > *own { through_pivot } else { *own };
    }
}

impl Dense {
    pub fn solve(
        &mut self,
        matrix: &Matrix,
        vertex: &mut Vertex,
        iteration_limit: u64,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let first_solve = self.directions.is_empty();
        self.index_new_columns(matrix);
        if first_solve {
            self.start_from(matrix, vertex, budget)?;
        }
        let (mut pivots, mut restarts, mut audited) = (0, 0, None);
        loop {
            if self.reprice(matrix, budget) > MAX_DRIFT * self.artificial_cost && restarts < MAX_RESTARTS {
                restarts += 1;
                self.write_basis(vertex);
                self.start_from(matrix, vertex, budget)?;
                self.reprice(matrix, budget);
            }
            while let Some(entering) = steepest(&self.reduced_costs, &self.directions, &self.weights, &mut self.pivot_row) {
                pivots += 1;
                if pivots > iteration_limit {
                    return Err(Stop::LpFailure);
                }
                self.enter(matrix, entering, budget)?;
                if pivots % 32 == 0 {
                    budget.check()?;
                }
                if pivots % PIVOTS_PER_AUDIT == 0 {
                    break;
                }
            }
            // Only prices computed afresh may declare the optimum.
            if audited.replace(pivots).unwrap_or(0) != pivots {
                continue;
            }
            let mut basics = self.basis.iter().zip(&self.basic_values);
            if !basics.any(|(variable, &value)| variable.is_none() && value > FEASIBILITY) {
                break;
            }
            self.artificial_cost *= 4.0;
            if !ARTIFICIAL_COSTS.contains(&self.artificial_cost) {
                return Err(Stop::LpFailure);
            }
        }
        self.write_basis(vertex);
        self.write_solution(matrix, vertex);
        Ok(())
    }

    pub fn retain(&mut self, matrix: &Matrix, keep: &[bool]) {
        let keep = [&vec![true; self.basis.len()], keep].concat();
        let renumbered: Vec<usize> = keep.iter().scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept)))).collect();
        self.basis.iter_mut().flatten().for_each(|variable| *variable = renumbered[*variable]);
        retain_flagged(&mut self.directions, &keep);
        self.reduced_costs.clear();
        self.index_new_columns(matrix);
    }

    fn index_new_columns(&mut self, matrix: &Matrix) {
        let rows = matrix.demands.len();
        if self.reduced_costs.is_empty() {
            self.rows = (0..rows as u32).map(|slack| vec![(slack, -1.0)]).collect();
        }
        for column in self.reduced_costs.len().saturating_sub(rows)..matrix.costs.len() {
            for &(row, value) in matrix.column(column) {
                self.rows[row as usize].push(((rows + column) as u32, value));
            }
        }
        let variables = rows + matrix.costs.len();
        self.directions.resize(variables, 1.0);
        self.reduced_costs.resize(variables, 0.0);
        self.pivot_row.resize(variables, 0.0);
    }

    /// Builds a basis as like that of `guess` as the matrix allows, and makes it feasible.
    fn start_from(&mut self, matrix: &Matrix, guess: &Vertex, budget: &mut Budget) -> Result<(), Stop> {
        let rows = matrix.demands.len();
        self.inverse.reset(rows);
        self.basis = (0..rows).map(Some).collect();
        self.image.resize(rows, 0.0);
        self.duals.resize(rows, 0.0);
        self.directions[..rows].fill(0.0);
        for (direction, standing) in self.directions[rows..].iter_mut().zip(&guess.standings) {
            *direction = if *standing == Standing::Upper { -1.0 } else { 1.0 };
        }
        let mut wanted: Vec<usize> = (0..matrix.costs.len()).filter(|&it| guess.standings[it] == Standing::Basic).collect();
        wanted.sort_by_key(|&column| matrix.column(column).len());
        let mut open: Vec<usize> = (0..rows).filter(|&row| guess.tight[row]).collect();
        for (done, column) in wanted.into_iter().enumerate() {
            self.inverse.times(matrix.column(column), &mut self.image);
            let largest = (0..open.len()).max_by_key(|&index| self.image[open[index]].abs().to_bits());
            if let Some(index) = largest.filter(|&index| self.image[open[index]].abs() > MIN_CRASH_PIVOT) {
                let position = open.swap_remove(index);
                budget.spend(self.inverse.pivot(position, &self.image, &mut self.inverse_row));
                self.basis[position] = Some(rows + column);
                (self.directions[position], self.directions[rows + column]) = (1.0, 0.0);
            }
            if done % 64 == 63 {
                budget.check()?;
            }
        }

        self.basic_values = self.exact_values(matrix);
        self.basic_uppers = self.basis.iter().flatten().map(|&variable| self.upper(matrix, variable)).collect();
        for position in 0..rows {
            let (value, upper) = (self.basic_values[position], self.basic_uppers[position]);
            let nudge = self.nudge().min(upper / 2.0);
            self.basic_values[position] = value.clamp(nudge, upper - nudge);
            if (value < -NUDGE || value > upper + NUDGE) && let Some(variable) = self.basis[position].take() {
                self.basic_uppers[position] = f64::INFINITY;
                self.basic_values[position] = nudge + (-value).max(value - upper);
                self.directions[variable] = -value.signum();
                if value < 0.0 {
                    self.inverse.negate(position);
                }
            }
        }
        Ok(())
    }

    fn nudge(&mut self) -> f64 {
        NUDGE * (1.0 + self.random.f64())
    }

    fn upper(&self, matrix: &Matrix, variable: usize) -> f64 {
        variable.checked_sub(self.basis.len()).map_or(f64::INFINITY, |column| matrix.uppers[column])
    }

    /// The basic values without nudges.
    fn exact_values(&self, matrix: &Matrix) -> Vec<f64> {
        let rows = self.basis.len();
        let mut demands: Vec<(u32, f64)> = (0..).zip(matrix.demands.iter().copied()).collect();
        for column in (0..matrix.costs.len()).filter(|column| self.directions[rows + column] < 0.0) {
            for &(row, value) in matrix.column(column) {
                demands[row as usize].1 -= value * matrix.uppers[column];
            }
        }
        let mut values = vec![0.0; rows];
        self.inverse.times(&demands, &mut values);
        values
    }

    /// Recomputes the duals and reduced costs, and returns the drift: a basic reduced cost is zero.
    fn reprice(&mut self, matrix: &Matrix, budget: &mut Budget) -> f64 {
        let rows = self.basis.len();
        let cost = |variable: usize| variable.checked_sub(rows).map_or(0.0, |column| matrix.costs[column]);
        let costs: Vec<f64> = self.basis.iter().map(|it| it.map_or(self.artificial_cost, cost)).collect();
        self.inverse.price(&costs, &mut self.duals);
        self.reduced_costs[..rows].copy_from_slice(&self.duals);
        for (column, reduced) in self.reduced_costs[rows..].iter_mut().enumerate() {
            *reduced = matrix.reduced_cost(column, &self.duals);
        }
        self.weights.clear();
        self.weights.resize(self.directions.len(), 1.0);
        budget.spend((rows * rows / 3 + 3 * matrix.entries.len()) as u64);
        self.basis.iter().flatten().map(|&variable| self.reduced_costs[variable].abs()).fold(0.0, f64::max)
    }

    /// How far the entering variable can move before the basic one at `position` meets a bound.
    fn headroom(&self, position: usize, rate: f64) -> f64 {
        let value = self.basic_values[position];
        if rate > 0.0 { value } else { self.basic_uppers[position] - value }
    }

    /// Harris's ratio test: the largest pivot among the positions that block at about the same step.
    fn blocking(&self, direction: f64) -> Option<usize> {
        let (mut reach, mut best) = (f64::INFINITY, None);
        for (position, &rate) in self.image.iter().enumerate() {
            let headroom = self.headroom(position, rate * direction).max(0.0) + NUDGE / 100.0;
            if headroom < reach * rate.abs() && rate.abs() > MIN_PIVOT {
                reach = headroom / rate.abs();
            }
        }
        let mut largest = MIN_PIVOT;
        for (position, &rate) in self.image.iter().enumerate().filter(|_| reach.is_finite()) {
            if self.headroom(position, rate * direction) <= reach * rate.abs() && rate.abs() > largest {
                (largest, best) = (rate.abs(), Some(position));
            }
        }
        best
    }

    /// One iteration: moves `entering` until it or a basic variable meets a bound.
    fn enter(&mut self, matrix: &Matrix, entering: usize, budget: &mut Budget) -> Result<(), Stop> {
        let rows = self.basis.len();
        let slack = [(entering as u32, -1.0)];
        self.inverse.times(entering.checked_sub(rows).map_or(&slack, |it| matrix.column(it)), &mut self.image);
        let (direction, upper) = (self.directions[entering], self.upper(matrix, entering));
        let nudge = self.nudge() / 100.0;
        let blocked = self.blocking(direction).map(|position| {
            let rate = self.image[position] * direction;
            (position, self.headroom(position, rate).max(nudge) / rate.abs())
        });
        let step = blocked.map_or(upper, |(_, step)| step.min(upper));
        if !step.is_finite() {
            return Err(Stop::LpFailure);
        }
        self.basic_values.iter_mut().zip(&self.image).for_each(|(value, rate)| *value -= step * direction * rate);
        budget.spend((4 * rows + self.directions.len()) as u64);
        let Some((position, _)) = blocked.filter(|_| step < upper) else {
            self.directions[entering] = -direction;
            return Ok(());
        };

        if let Some(leaving) = self.basis[position].replace(entering) {
            self.directions[leaving] = (self.image[position] * direction).signum();
        }
        self.directions[entering] = 0.0;
        self.basic_values[position] = if direction > 0.0 { step } else { upper - step };
        self.basic_uppers[position] = upper;
        budget.spend(self.inverse.pivot(position, &self.image, &mut self.inverse_row));

        self.pivot_row.fill(0.0);
        for &(row, weight) in &self.inverse_row {
            for &(variable, value) in &self.rows[row as usize] {
                self.pivot_row[variable as usize] += weight * value;
            }
        }
        budget.spend((self.inverse_row.len() * (8 + matrix.entries.len() / rows)) as u64);
        let (cost, weight) = (self.reduced_costs[entering], self.weights[entering].min(1e8));
        update_prices(&mut self.reduced_costs, &mut self.weights, &self.pivot_row, cost, weight);
        self.weights[entering] = 1.0;
        Ok(())
    }

    fn write_basis(&self, vertex: &mut Vertex) {
        let (slacks, columns) = self.directions.split_at(self.basis.len());
        vertex.tight = slacks.iter().map(|&direction| direction != 0.0).collect();
        let standing = |&direction: &f64| match direction {
            0.0 => Standing::Basic,
            1.0 => Standing::Zero,
            _ => Standing::Upper,
        };
        vertex.standings = columns.iter().map(standing).collect();
    }

    fn write_solution(&self, matrix: &Matrix, vertex: &mut Vertex) {
        for (column, value) in vertex.values.iter_mut().enumerate() {
            *value = if vertex.standings[column] == Standing::Upper { matrix.uppers[column] } else { 0.0 };
        }
        for (variable, value) in self.basis.iter().zip(self.exact_values(matrix)) {
            if let Some(column) = variable.and_then(|variable| variable.checked_sub(self.basis.len())) {
                vertex.values[column] = value;
            }
        }
        vertex.duals.clone_from(&self.duals);
    }
}
