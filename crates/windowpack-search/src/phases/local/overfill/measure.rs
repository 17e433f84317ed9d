//! What items take and bins offer: a resource, the places, a label, or the best prices. Each rules out
//! choices of bins, by the bound that it gives where items may be split.

use crate::bounds;
use crate::search::Search;
use crate::tuning::overfill::{MAX_COUNTED_LABELS, ROUND_OFF};

pub(super) struct Measure {
    /// For each kind of bin.
    pub capacities: Vec<f64>,
    total: f64,
    /// The room that rejections free and their penalties, summed from the cheapest room on.
    rejections: Vec<[f64; 2]>,
}

impl Measure {
    /// The measures for copies of these `types`, the prices first.
    pub fn all(search: &Search, types: &[usize]) -> Vec<Self> {
        let (problem, list) = (search.problem, search.prices());
        let new = |size: &dyn Fn(usize) -> u64, capacity: &dyn Fn(usize) -> u64| {
            let optional = |&ty: &usize| Some([size(ty), problem.types()[ty].penalty?]);
            let optional = types.iter().filter_map(optional).filter(|it| it[0] > 0);
            let mut sums = Vec::from_iter(optional.map(|it| it.map(|it| it as f64)));
            sums.sort_by_key(|[size, penalty]| (penalty / size).to_bits());
            sums.insert(0, [0.0; 2]);
            (1..sums.len())
                .for_each(|at| sums[at] = [0, 1].map(|it| sums[at - 1][it] + sums[at][it]));
            let total = types.iter().map(|&ty| size(ty) as f64).sum::<f64>() * (1.0 - ROUND_OFF);
            let capacities = (0..problem.stock().len()).map(|it| capacity(it) as f64).collect();
            Self { capacities, total, rejections: sums }
        };
        let prices: Vec<u64> = list.of_types(problem).map(|it| it.1 as u64).collect();
        let dearest = |kind| *list.dearest_bins.get(kind).unwrap_or(&list.bin_price);
        let mut all = vec![new(&|ty| prices[ty], &dearest)];
        for at in 0..problem.resource_count() {
            all.push(new(&|ty| problem.sizes(ty)[at], &|kind| problem.capacities(kind)[at]));
        }
        all.extend(problem.max_items().map(|most| new(&|ty| problem.ties(ty).places, &|_| most)));
        for label in bounds::labels(problem).iter().take(MAX_COUNTED_LABELS) {
            all.push(new(&|ty| problem.ties(ty).tags.contains(label).into(), &|_| 1));
        }
        all
    }

    /// What is left of `room` beside the items that must be packed.
    pub fn spare(&self, room: f64) -> f64 {
        room - self.total + self.rejections[self.rejections.len() - 1][0]
    }

    /// The least penalties with so much `room`, unless no rejections make it suffice.
    pub fn penalties(&self, room: f64) -> Option<f64> {
        let lacking = self.total - room;
        let at = self.rejections.partition_point(|it| it[0] < lacking);
        let Some([freed, paid]) = self.rejections[..at].last() else { return Some(0.0) };
        let [next, dearer] = self.rejections.get(at)?;
        Some(paid + (dearer - paid) * (lacking - freed) / (next - freed))
    }
}
