//! What conflicts weigh. Each pair of copies that clash has a weight, which grows while they are stuck
//! together. A table sums those weights for each copy and bin.
//!
//! Hertz and de Werra (1987), "Using tabu search techniques for graph coloring", for the table.

use rustc_hash::FxHashMap;
use windowpack_core::Problem;

use super::loading::{LANES, Row};
use crate::tuning::overfill::{MAX_PAIR_WEIGHT, PAIR_WEIGHT};

/// The weights are whole numbers, so that their sums are exact.
pub(super) struct Pairs {
    /// For each copy, its weight with each other. A copy without tags has no entries.
    pub weights: Vec<Vec<Row>>,
    /// The pairs that weigh more than at the start.
    heavy: Vec<[usize; 2]>,
}

/// For each bin, and then for each copy: the weight of its pairs with the bin's contents.
pub(super) struct Clashes(pub Vec<Vec<Row>>);

impl Pairs {
    /// It is empty if no copy has a tag.
    pub fn new(problem: &Problem, types: &[usize]) -> Self {
        let mut holders = FxHashMap::<usize, Vec<usize>>::default();
        for (copy, &ty) in types.iter().enumerate() {
            problem
                .ties(ty)
                .tags
                .iter()
                .for_each(|&tag| holders.entry(tag).or_default().push(copy));
        }
        let row = |(copy, &ty): (usize, &usize)| {
            let shuns = &problem.ties(ty).shuns;
            let mut row =
                vec![[0.0; LANES]; if shuns.is_empty() { 0 } else { types.len().div_ceil(LANES) }];
            let others = shuns.iter().filter_map(|tag| holders.get(tag)).flatten();
            others
                .filter(|&&it| it != copy)
                .for_each(|&it| row.as_flattened_mut()[it] = PAIR_WEIGHT);
            row
        };
        let weights =
            types.iter().enumerate().take_while(|_| !holders.is_empty()).map(row).collect();
        Self { weights, heavy: Vec::new() }
    }

    #[inline(always)]
    pub fn weight(&self, [a, b]: [usize; 2]) -> f32 {
        self.weights[a].as_flattened().get(b).copied().unwrap_or(0.0)
    }

    fn set(&mut self, [a, b]: [usize; 2], weight: f32, homes: &[usize], table: &mut Clashes) {
        let more = weight - self.weight([a, b]);
        for [copy, other] in [[a, b], [b, a]] {
            self.weights[copy].as_flattened_mut()[other] = weight;
            table.0[homes[copy]].as_flattened_mut()[other] += more;
        }
    }

    /// Makes each pair among `copies` that clashes weigh more.
    pub fn grow(&mut self, copies: &[usize], homes: &[usize], table: &mut Clashes) {
        for (at, &a) in copies.iter().enumerate() {
            for &b in &copies[..at] {
                let weight = self.weight([a, b]);
                if weight > 0.0 {
                    self.heavy.extend((weight == PAIR_WEIGHT).then_some([a, b]));
                    self.set([a, b], (weight + PAIR_WEIGHT).min(MAX_PAIR_WEIGHT), homes, table);
                }
            }
        }
    }

    /// Lets each pair keep a `share` of the weight that it has gained. Returns how many had any.
    pub fn decay(&mut self, share: f32, homes: &[usize], table: &mut Clashes) -> usize {
        let mut heavy = std::mem::take(&mut self.heavy);
        let count = heavy.len();
        heavy.retain(|&pair| {
            let gained = ((self.weight(pair) - PAIR_WEIGHT) * share) as u32;
            self.set(pair, PAIR_WEIGHT + gained as f32, homes, table);
            gained > 0
        });
        self.heavy = heavy;
        count
    }
}

impl Clashes {
    pub fn new(pairs: &Pairs, bins: usize) -> Self {
        let bins = if pairs.weights.is_empty() { 0 } else { bins };
        Self(vec![vec![[0.0; LANES]; pairs.weights.len().div_ceil(LANES)]; bins])
    }

    #[inline(always)]
    pub fn of(&self, copy: usize, bin: usize) -> f32 {
        self.0.get(bin).and_then(|it| it.as_flattened().get(copy)).copied().unwrap_or(0.0)
    }

    /// Counts `copy` into `bin`, or with the sign -1 out of it.
    #[inline(always)]
    pub fn count(&mut self, pairs: &Pairs, copy: usize, bin: usize, sign: f32) {
        if let Some(weights) = pairs.weights.get(copy) {
            let sums = self.0[bin].as_flattened_mut().iter_mut();
            sums.zip(weights.as_flattened()).for_each(|(sum, weight)| *sum += sign * weight);
        }
    }
}
