//! The dense simplex's inner loops, each compiled for several instruction sets.
//!
//! No loop lets the compiler reorder a floating-point sum, so all of them give the same bits.
//! Maxima are taken over the bits of non-negative floats, which sort alike and do vectorize.

use multiversion::multiversion;

use crate::tuning::{MIN_PIVOT, OPTIMALITY};

/// Floats in a cache line, and in the widest vector.
pub(super) const LANES: usize = 8;

macro_rules! vectorized {
    ($($function:item)*) => {
        $(#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))] $function)*
    };
}

/// Fills `scores`, and returns the place of the highest if it is positive.
#[inline(always)]
fn highest(scores: &mut [f64], values: impl Iterator<Item = f64>) -> Option<usize> {
    let mut best = 0;
    for (score, value) in scores.iter_mut().zip(values) {
        *score = value;
        best = best.max(value.to_bits() as i64);
    }
    let is_best = |score: &f64| score.to_bits() as i64 == best;
    let chunk = scores
        .chunks(4 * LANES)
        .position(|chunk| chunk.iter().fold(false, |found, it| found | is_best(it)))?;
    scores[chunk * 4 * LANES..]
        .iter()
        .position(is_best)
        .map(|it| chunk * 4 * LANES + it)
        .filter(|_| best > 0)
}

#[inline(always)]
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for (left, right) in left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    (sums[0] + sums[4] + (sums[2] + sums[6])) + (sums[1] + sums[5] + (sums[3] + sums[7]))
}

#[inline(always)]
fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

vectorized! {
    /// `out` = the weighted sum of some columns of `entries`, each as long as `out`. Returns its
    /// squared norm.
    pub(super) fn combine(entries: &[f64], weights: &[(u32, f64)], out: &mut [f64]) -> f64 {
        out.fill(0.0);
        for &(column, weight) in weights {
            add_multiple(out, weight, &entries[column as usize * out.len()..]);
        }
        dot(out, out)
    }

    /// `out[i]` = `vector` times column `i` of `entries`.
    pub(super) fn project(entries: &[f64], vector: &[f64], out: &mut [f64]) {
        for (product, column) in out.iter_mut().zip(entries.chunks_exact(vector.len())) {
            *product = dot(vector, column);
        }
    }

    /// Subtracts a multiple of `direction` from some columns of `entries`.
    pub(super) fn eliminate(entries: &mut [f64], weights: &[(u32, f64)], direction: &[f64]) {
        for &(column, weight) in weights {
            add_multiple(&mut entries[column as usize * direction.len()..], -weight, direction);
        }
    }

    /// `target -= factor * source`.
    pub(super) fn subtract(target: &mut [f64], factor: f64, source: &[f64]) {
        add_multiple(target, -factor, source);
    }

    /// The variable with the steepest descent, if any descends.
    pub(super) fn steepest(costs: &[f64], directions: &[f64], weights: &[f64], scores: &mut [f64]) -> Option<usize> {
        let variables = costs.iter().zip(directions).zip(weights);
        highest(scores, variables.map(|((cost, direction), weight)| if cost * direction < -OPTIMALITY { cost * cost / weight } else { 0.0 }))
    }

    /// The position whose value is furthest outside its bounds for its weight, if any is outside.
    pub(super) fn most_violated(values: &[f64], uppers: &[f64], weights: &[f64], tolerance: f64, scores: &mut [f64]) -> Option<usize> {
        let excess = values.iter().zip(uppers).map(|(&value, upper)| if value < 0.0 { -value } else { value - upper });
        highest(scores, excess.zip(weights).map(|(excess, weight)| if excess > tolerance { excess * excess / weight } else { 0.0 }))
    }

    /// Harris's ratio test. Each gap closes at its rate: of those that close within `slack` of the
    /// first, this is the one with the highest rate.
    pub(super) fn first_to_close(gaps: &[f64], rates: &[f64], slack: f64, scores: &mut [f64]) -> Option<usize> {
        let mut reach = f64::MAX.to_bits() as i64;
        for (&gap, &rate) in gaps.iter().zip(rates) {
            let step = if rate > MIN_PIVOT { (if gap > 0.0 { gap + slack } else { slack }) / rate } else { f64::MAX };
            reach = reach.min(step.to_bits() as i64);
        }
        let reach = f64::from_bits(reach as u64);
        highest(scores, gaps.iter().zip(rates).map(|(&gap, &rate)| if rate > MIN_PIVOT && gap / rate <= reach { rate } else { 0.0 }))
    }

    /// How far each basic value is from the bound that it nears, and how fast it does.
    pub(super) fn primal_gaps(values: &[f64], uppers: &[f64], image: &[f64], direction: f64, gaps: &mut [f64], rates: &mut [f64]) {
        for (((gap, rate), (&value, upper)), entry) in gaps.iter_mut().zip(rates).zip(values.iter().zip(uppers)).zip(image) {
            (*gap, *rate) = (if entry * direction > 0.0 { value } else { upper - value }, entry.abs());
        }
    }

    /// How far each reduced cost is from changing sign, and how fast it nears that.
    pub(super) fn dual_gaps(costs: &[f64], directions: &[f64], row: &[f64], sign: f64, gaps: &mut [f64], rates: &mut [f64]) {
        for (((gap, rate), (cost, direction)), entry) in gaps.iter_mut().zip(rates).zip(costs.iter().zip(directions)).zip(row) {
            (*gap, *rate) = (cost * direction, sign * entry * direction);
        }
    }

    /// Devex: no weight is below `factor` times the square of its entry.
    pub(super) fn raise_weights(weights: &mut [f64], factor: f64, entries: &[f64]) {
        for (weight, entry) in weights.iter_mut().zip(entries) {
            let through_pivot = factor * entry * entry;
            *weight = if through_pivot > *weight { through_pivot } else { *weight };
        }
    }

    /// Goldfarb and Reid's update of the squared edge lengths. `row` is the pivot row before its
    /// division by `pivot`, and `overlaps` are the edges' products with the entering one.
    pub(super) fn update_edges(weights: &mut [f64], row: &[f64], overlaps: &[f64], pivot: f64, entering: f64) {
        let scale = pivot.recip();
        for ((weight, entry), overlap) in weights.iter_mut().zip(row).zip(overlaps) {
            let ratio = entry * scale;
            let (updated, least) = (*weight + ratio * (ratio * entering - 2.0 * overlap), 1.0 + ratio * ratio);
            *weight = if updated > least { updated } else { least };
        }
    }
}
